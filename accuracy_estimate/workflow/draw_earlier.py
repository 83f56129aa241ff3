"""Read the earlier samples that a draw adds to, and check that they fit the map."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from accuracy_estimate.errors import DesignError, DesignWarning, InputError, MapError, listed
from accuracy_estimate.labels import match
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.counts import labels_of
from accuracy_estimate.raster.drawing import Frame
from accuracy_estimate.raster.tags import code_labels
from accuracy_estimate.raster.taken import NONE_TAKEN, Taken
from accuracy_estimate.raster.windows import Array
from accuracy_estimate.readers import names, words
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.points import coordinate_columns, read_points
from accuracy_estimate.readers.samples.read import read_plots
from accuracy_estimate.readers.samples.recorded import read_recorded, recorded_columns
from accuracy_estimate.readers.source import WrongTableError
from accuracy_estimate.readers.table import Table, texts
from accuracy_estimate.sample import Recorded
from accuracy_estimate.workflow.draw_cells import cells_of_drawn, cells_of_other, map_coordinates

_CANNOT_GROW = {"systematic": "add_not_systematic", "two-stage": "add_not_two_stage"}
# A longer id is a code, not a serial number. A spreadsheet would round new ids of that length.
_SERIAL_NUMBER = re.compile(r"[0-9]{1,14}")


@dataclass(frozen=True)
class Earlier:
    """The cells that were drawn before, and the highest id in use."""

    taken: Taken
    last_id: int


def read_earlier(
    sources: Sequence[Any], frame: Frame, design: str, options: Options, notices: Notices
) -> Earlier:
    """Read the samples that a draw of this design adds to. Every row counts, labelled or not."""
    if not sources:
        return Earlier(NONE_TAKEN, 0)
    if design in _CANNOT_GROW:
        raise DesignError.of(_CANNOT_GROW[design])

    def with_places(table: Table, _: Notices) -> Table:
        has_shapes = table.geometry is not None or ".geo" in table.names
        if not (has_shapes or map_coordinates(table) or coordinate_columns(table, options)):
            try:
                read_points(table, options, Notices())
            except InputError as error:  # so that the other sheets of a workbook are tried
                raise WrongTableError(*error.problems) from error
        return table

    cells, last_id, all_recorded = [], 0, True
    for number, source in enumerate(sources, 1):
        place = number if len(sources) > 1 else None
        table = read_plots(source, options, notices, with_places, place)
        recorded = read_recorded(table, options.get("decimal"), notices)
        _check_design(table, design)
        if recorded is None:
            cells.append(cells_of_other(table, frame, options, notices))
            notices.note("add_unrecorded", file=table.source)
            all_recorded = False
        else:
            _check_sizes(table.source, recorded, frame)
            cells.append(cells_of_drawn(table, _strata(table, frame), frame, options, notices))
        last_id = max(last_id, _last_id(table, options))

    taken = Taken.of(np.concatenate(cells))
    if all_recorded and last_id > len(taken):
        notices.warn(DesignWarning, "add_ids_missing", last=str(last_id), n=len(taken))
    last_id = max(last_id, len(taken))
    notices.note("add_done", n=len(taken), first=str(last_id + 1))
    return Earlier(taken, last_id)


def _check_design(table: Table, design: str) -> None:
    """Refuse an earlier sample of another design, since the two would not make one sample."""
    position = recorded_columns(table).get("sample_design")
    if position is None:
        return
    for earlier in sorted({name.lower() for name in table.labels(position).unique()} - {design}):
        if earlier in _CANNOT_GROW:
            raise DesignError.of(_CANNOT_GROW[earlier], source=table.source)
        if earlier == "stratified":
            raise DesignError.of("add_needs_plan", source=table.source, option="plan")
        if earlier == "simple":
            raise DesignError.of("add_needs_size", source=table.source, option="size")


def _class_positions(strata: Iterable[str], frame: Frame) -> dict[str, int]:
    """Find the position of each stratum among the map's classes. A stratum may have none.

    The stratum 1 also matches the class 01, because a spreadsheet drops leading zeros.
    """
    map_labels = list(labels_of(frame.classes.columns, "", code_labels(frame.stack)))
    spellings = {name.lstrip("0") or "0": index for index, name in enumerate(map_labels)}
    spellings |= {name: index for index, name in enumerate(map_labels)}
    return {name: spellings[spelling] for name, spelling in match(list(strata), spellings).items()}


def _strata(table: Table, frame: Frame) -> Array:
    """The code of each row's recorded stratum."""
    strata = list(table.labels(recorded_columns(table)["stratum"]))
    positions = _class_positions(set(strata), frame)
    return frame.classes.columns[0][[positions[name] for name in strata]]


def _check_sizes(source: str, recorded: Recorded, frame: Frame) -> None:
    """Refuse a map whose strata have other sizes than those that the sample records."""
    classes, strata = frame.classes, recorded.strata
    hectares: Any = classes.hectares(frame.cells)
    pixels: Any = strata.pixels
    positions = _class_positions(strata.sizes.index, frame)

    def fits(name: str) -> bool:
        if name not in positions or pixels[name] != classes.pixels[positions[name]]:
            return False
        # A spreadsheet may have rounded the hectares.
        return bool(np.isclose(strata.sizes[name], hectares[positions[name]], 1e-4, 0.5))

    where = {"source": source, "map": frame.stack.name}
    if differing := [name for name in strata.sizes.index if not fits(name)]:
        raise MapError.of("add_map_differs", strata=listed(differing), **where)
    total, cells = recorded.total.pixels, int(classes.pixels.sum())
    if total is not None and total.sum() != cells:
        raise MapError.of("add_total_differs", recorded=int(total.sum()), cells=cells, **where)


def _last_id(table: Table, options: Options) -> int:
    """The highest plot id that is a number. Other ids cannot clash with the new ones."""
    if name := options.get("id_column"):
        positions = [table.position(name, "--id-column")]
    else:
        headers = list(enumerate(table.names))
        positions = [index for index, header in headers if words.key(header) == "plotid"]
        positions = positions or [index for index, header in headers if names.role(header) == "id"]
    ids = (text for index in positions for text in texts(table.columns[index]))
    return max((int(text) for text in ids if _SERIAL_NUMBER.fullmatch(text)), default=0)
