"""How many cells, and how much area, each combination of codes has."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from accuracy_estimate.errors import MapError
from accuracy_estimate.raster.cell_area import CellAreas
from accuracy_estimate.raster.grouping import runs, sums_by_row
from accuracy_estimate.raster.maps import Layer, Stack
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import (
    Array,
    Mask,
    Reader,
    Window,
    as_codes,
    has_data,
    windows,
)

if TYPE_CHECKING:
    from accuracy_estimate.raster.scanline import Runs

MOST_CODES = 1000
MOST_TRANSITIONS = 5_000_000

Divider = Callable[[Window], Array]


@dataclass(frozen=True)
class Tally:
    """The number of pixels and the area of each combination of codes.

    `columns` has the codes of each layer, then any division of the map such as its zones.
    `square_metres` is None unless cells differ in area.
    """

    columns: list[Array]
    pixels: Array
    square_metres: Array | None

    def grouped(self, columns: Sequence[Array]) -> "Tally":
        """Group the same cells by other columns, and add up the rows that are equal."""
        return _summed(columns, self.pixels, self.square_metres)

    def only(self, which: Array) -> "Tally":
        areas = None if self.square_metres is None else self.square_metres[which]
        return Tally([column[which] for column in self.columns], self.pixels[which], areas)

    def recoded(self, recode: Mapping[int, int], layers: int) -> "Tally":
        if not recode:
            return self
        columns = [recoded(column, recode) for column in self.columns[:layers]]
        return self.grouped(columns + self.columns[layers:])

    def hectares(self, cells: CellAreas) -> Array | None:
        """Return the areas in hectares. Multiply first and then divide, as the R script does."""
        areas = self.square_metres if cells.uniform is None else self.pixels * cells.uniform
        return None if areas is None else areas / 10_000


def recoded(codes: Array, recode: Mapping[int, int]) -> Array:
    """Recode the codes. Every rule applies to the original codes, so two classes can swap."""
    result = codes.astype(np.int64)
    for old, new in recode.items():
        result[codes == old] = new
    return result


def _summed(columns: Sequence[Array], pixels: Array | None, areas: Array | None) -> Tally:
    rows, sums = sums_by_row(columns, [pixels] if areas is None else [pixels, areas])
    return Tally(rows, sums[0].astype(np.int64), None if areas is None else sums[1])


def _check_classes(layers: Sequence[Layer], tally: Tally) -> None:
    if len(tally.pixels) <= MOST_CODES:
        return
    for layer, codes in zip(layers, tally.columns, strict=False):
        if int(codes.max()) - int(codes.min()) >= MOST_CODES < len(np.unique(codes)):
            raise MapError.of("map_continuous", source=layer.name, n=MOST_CODES)


def tally_cells(
    layers: Sequence[Layer],
    values: list[Array],
    shown: Mask | None,
    row_areas: Array | None,
    division: Array | None = None,
    zones: "Runs | None" = None,
) -> Tally:
    """Tally one window. Neighbouring cells are often equal, so runs of cells are counted together.

    `division` has a number for each cell or, if it has one dimension, for each row. `zones` is a
    division that is given as runs.
    """
    width = values[0].shape[1]
    by_row = division is not None and division.ndim == 1
    of_rows, of_cells = (division, None) if by_row else (None, division)
    arrays = [a for a in (*values, of_cells, shown) if a is not None]
    within_rows = row_areas is not None or by_row
    cuts = None if zones is None else zones.starts
    starts, lengths = runs(arrays, within_rows=within_rows, cuts=cuts) or (None, None)
    flat = [array.reshape(-1) if starts is None else array.take(starts) for array in arrays]
    shown = None if shown is None else flat.pop()
    if of_rows is not None:
        flat.append(of_rows.repeat(width) if starts is None else of_rows[starts // width])
    if zones is not None:
        flat.append(zones.cells(len(values[0])).ravel() if starts is None else zones.at(starts))
    valid = has_data(layers, flat[: len(layers)], shown)
    areas = None
    if row_areas is not None:
        areas = row_areas.repeat(width) if starts is None else row_areas[starts // width] * lengths
    if not valid.all():
        flat = [array[valid] for array in flat]
        lengths, areas = (None if a is None else a[valid] for a in (lengths, areas))
    flat[: len(layers)] = map(as_codes, layers, flat)
    tally = _summed(flat, lengths, areas)
    _check_classes(layers, tally)
    return tally


def _merge_tallies(layers: Sequence[Layer], parts: list[Tally]) -> Tally:
    columns = [np.concatenate(same) for same in zip(*(p.columns for p in parts), strict=True)]
    areas = [part.square_metres for part in parts if part.square_metres is not None]
    pixels = np.concatenate([part.pixels for part in parts])
    parts.clear()
    tally = _summed(columns, pixels, np.concatenate(areas) if areas else None)
    _check_classes(layers, tally)
    if len(tally.pixels) > MOST_TRANSITIONS:
        raise MapError.of("map_many_combinations", source=layers[0].name, n=MOST_TRANSITIONS)
    return tally


def add_up(layers: Sequence[Layer], tallies: Iterable[Tally]) -> Tally:
    """Merge many tallies. Merging each time the backlog doubles keeps time and memory linear."""
    parts: list[Tally] = []
    backlog = 0
    for part in tallies:
        parts.append(part)
        backlog += len(part.pixels) + 100
        if backlog > 2 * len(parts[0].pixels) + 20_000:
            parts = [_merge_tallies(layers, parts)]
            backlog = len(parts[0].pixels)
    return _merge_tallies(layers, parts)


@dataclass(frozen=True)
class _TallyTask:
    row_areas: Array | None
    divider: Divider | None
    zones: "Runs | None"

    def __call__(self, reader: Reader, window: Window) -> Tally:
        areas = None if self.row_areas is None else self.row_areas[window.top : window.bottom]
        division = self.divider(window) if self.divider else None
        zones = self.zones.within(window) if self.zones else None
        return tally_cells(reader.stack.layers, *reader.read(window), areas, division, zones)


def tally_map(
    stack: Stack, cells: CellAreas, runner: Runner, divider: Divider | None = None
) -> Tally:
    """Tally the whole stack in one pass. A cell that is nodata at any date is left out."""
    zones = getattr(divider, "runs", None)  # a divider that has runs need not give every cell
    task = _TallyTask(cells.by_row, None if zones else divider, zones)
    with runner.results(stack, task, windows(stack)) as tallies:
        return add_up(stack.layers, tallies)
