"""Name and check the files of a draw before the work starts, then write all of them or none."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from accuracy_estimate.errors import (
    InputError,
    InputWarning,
    OutputError,
    check_choice,
    listed,
)
from accuracy_estimate.files import Outputs, output_files, staged
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.read import read_plots
from accuracy_estimate.readers.table import texts
from accuracy_estimate.reports.points_file import (
    MOST_WORKBOOK_ROWS,
    SUFFIXES,
    VECTOR_SUFFIXES,
    Rings,
    side_files,
    stale_files,
    write_points,
)
from accuracy_estimate.workflow.draw_batches import Batch

_FORMATS = [suffix.removeprefix(".") for suffix in SUFFIXES]


@dataclass(frozen=True)
class DrawFiles:
    """The files of the whole sample, those of each batch, and the side files to remove."""

    drawn: list[Path]
    batches: list[list[Path]]
    stale: list[Path]


def plan_files(
    output: Outputs,
    shape: str,
    interpreters: int,
    batch_format: str | Sequence[str] | None,
    inputs: Sequence[object],
    notices: Notices,
) -> DrawFiles:
    """Name every file, and check that it can be written and is not an input."""
    check_choice("shape", shape, ("point", "square"))
    drawn = output_files(output, SUFFIXES, inputs)
    suffixes = _batch_suffixes(batch_format)
    if suffixes and not drawn:
        raise InputError.of("batch_needs_output", option="output")
    batches = [_batch_files(drawn, number + 1, suffixes) for number in range(interpreters)]
    blind = output_files([file for batch in batches for file in batch], SUFFIXES, inputs)
    targets = [*drawn, *blind]
    if shape == "square" and not any(file.suffix.lower() in VECTOR_SUFFIXES for file in targets):
        raise InputError.of("draw_square_needs_layer", option="output")

    stale = [file for target in targets for file in stale_files(target)]
    for file in (*stale, *(file for target in targets for file in side_files(target))):
        output_files(file, [file.suffix.lower()], inputs)
    for file in blind:
        if file in drawn:
            raise OutputError.of("batch_name_taken", source=file, option="output")
        if _has_labels(file):
            raise OutputError.of("batch_has_labels", source=file, option="output")
    if left_over := _earlier_batches(drawn, targets):
        notices.warn(InputWarning, "batch_left_over", files=listed(left_over))
    return DrawFiles(drawn, batches, stale)


def _batch_suffixes(batch_format: str | Sequence[str] | None) -> list[str]:
    given = batch_format if isinstance(batch_format, list | tuple) else [batch_format]
    formats = [str(name).lower().removeprefix(".") for name in given if name is not None]
    for name in formats:
        check_choice("batch_format", name, _FORMATS)
    return [f".{name}" for name in formats]


def _batch_files(drawn: list[Path], number: int, suffixes: list[str]) -> list[Path]:
    files = (
        file.with_name(f"{file.stem}_batch_{number}{suffix}")
        for file in drawn
        for suffix in suffixes or [file.suffix]
    )
    return list(dict.fromkeys(files))


def _has_labels(file: Path) -> bool:
    """Whether this file has labels. Interpreters return a batch under its original name."""
    if not file.exists():
        return False
    try:
        table = read_plots(file, Options({}), Notices(), lambda table, _: table, None)
    except InputError:
        return False
    columns = zip(table.names, table.columns, strict=True)
    return any(any(texts(cells)) for name, cells in columns if name.lower() == "reference")


def _earlier_batches(drawn: list[Path], targets: list[Path]) -> list[str]:
    """List the older batch files that are named after this draw and that it will not replace."""
    left_over = set()
    for file in drawn:
        pattern = re.compile(re.escape(file.stem) + r"_batch_\d+")
        for other in file.parent.iterdir():
            is_batch = pattern.fullmatch(other.stem) and other.suffix.lower() in SUFFIXES
            if is_batch and other not in targets:
                left_over.add(str(other))
    return sorted(left_over)


def write_files(
    files: DrawFiles, points: pd.DataFrame, batches: Sequence[Batch], outlines: Rings | None
) -> tuple[Path, ...]:
    """Write the sample and its batches, and return their files."""
    tables = dict.fromkeys(files.drawn, points)
    tables |= {file: batch.points for batch in batches for file in batch.files}
    for file, plots in tables.items():
        if file.suffix.lower() == ".xlsx" and len(plots) > MOST_WORKBOOK_ROWS:
            raise OutputError.of(
                "draw_workbook_full", source=file, n=len(plots), limit=MOST_WORKBOOK_ROWS
            )
    beside = [file for target in tables for file in side_files(target)]
    with staged(*tables, *beside, stale=files.stale) as scratch:
        for file, plots in tables.items():
            rings = None if outlines is None else outlines[plots.index.to_numpy()]
            write_points(file, scratch, plots, rings)
    return tuple(tables)
