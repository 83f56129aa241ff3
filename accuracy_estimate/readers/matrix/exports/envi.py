"""ENVI's text report of a confusion matrix, with the reference in columns.

Its columns have a fixed width, so long names are cut and may touch. A wide matrix comes in
panels. The same matrix follows in percentages, which are not read.
"""

import re
from dataclasses import replace

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers.matrix.exports.export import (
    TOTAL,
    Counts,
    Export,
    damaged,
    layout_of,
    mentions,
    only_one,
    rows_of,
    side_by_side,
    stated_axes,
    without_unused,
)
from accuracy_estimate.readers.matrix.layout import Layout
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table

_PROGRAM = "ENVI"
_PIXELS = "Ground Truth (Pixels)"
_UNCLASSIFIED = "Unclassified"
_WIDTH = 13
_COLOUR = re.compile(r"\s+\[.*")  # a region's name goes on as in "Forest [Green] 120 points"

Line = tuple[int, str]


def recognise(table: Table, options: Options) -> Export | None:
    """The matrix, if ENVI's heading stands above lines of text."""
    if not mentions(table, "Ground Truth (P"):
        return None
    rows = rows_of(table)
    lines = [(row.number, (table.delimiter or "  ").join(row.cells)) for row in rows]
    # A report that someone has split into cells is read as any other matrix.
    headers = [
        index for index, row in enumerate(rows) if index and row.cells[0].startswith("Class  ")
    ]
    starts = [index for index in headers if lines[index - 1][1] == _PIXELS]
    if not starts:
        if any(lines[index - 1][1] == "Ground Truth (Percent)" for index in headers):
            raise InputError.of("export_envi_percent", source=table.source)
        return None
    panels = [_panel(table.source, lines[index:]) for index in starts]
    ends = [index for index, panel in enumerate(panels) if panel.columns[-1] == TOTAL]
    if not ends:
        raise damaged(table.source, _PROGRAM, lines[-1][0])
    only_one(table.source, ends)
    layout, choices = _paired(side_by_side(_PROGRAM, panels))
    layout = without_unused(layout, [_UNCLASSIFIED])
    return Export(layout, stated_axes(table.source, _PROGRAM, "columns"), choices)


def _panel(source: str, lines: list[Line]) -> Layout:
    """The lines from a header down to the totals, which show how many columns there are."""
    totals = (
        index for index, (_, text) in enumerate(lines) if re.fullmatch(r"Total(\s+\d+)+", text)
    )
    end = next(totals, None)
    if end is None:
        raise damaged(source, _PROGRAM, lines[-1][0])
    width = len(lines[end][1].split()) - 1
    counts = []
    for number, text in lines[1 : end + 1]:
        name, *cells = text.rsplit(maxsplit=width)
        counts.append(Counts(number, _COLOUR.sub("", name), cells))
    columns = _column_names(lines[0][1].removeprefix("Class"), width)
    if len(columns) != width:
        raise damaged(source, _PROGRAM, lines[0][0])
    return layout_of(source, _PROGRAM, [_COLOUR.sub("", name) for name in columns], counts)


def _column_names(header: str, count: int) -> list[str]:
    """Split a header at its gaps. If long names touch, split it by the width of the columns."""
    names = re.split(r"\s{2,}", header.strip())
    if len(names) != count:
        fields = header.rjust(count * _WIDTH)[-count * _WIDTH :]
        names = [fields[start : start + _WIDTH].strip() for start in range(0, len(fields), _WIDTH)]
    return [name for name in names if name]


def _paired(layout: Layout) -> tuple[Layout, tuple[Choice, ...]]:
    """Give each reference class the name of its map class.

    The user pairs them in ENVI, whatever their names, and ENVI puts the pairs on the diagonal.
    """
    rows = layout.rows
    if _UNCLASSIFIED not in layout.columns:
        rows = [name for name in rows if name != _UNCLASSIFIED]
    if len(rows) != len(layout.columns):
        return layout, ()
    renamed = {old: new for old, new in zip(layout.columns, rows, strict=True) if old != new}
    if not renamed or set(renamed) & set(rows):
        return layout, ()
    reason = Notice(
        "export_envi_pairs",
        file=layout.source,
        reference=listed(renamed),
        map=listed(renamed.values()),
    )
    return replace(layout, columns=rows), (Choice("labels", rows[:-1], Basis.STATED, reason),)
