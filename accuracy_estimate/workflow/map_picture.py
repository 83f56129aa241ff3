"""Reduce a map to a small picture that a report can draw."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from rasterio.crs import CRS

from accuracy_estimate.labels import label
from accuracy_estimate.raster.counts import labels_of
from accuracy_estimate.raster.grids import to_map
from accuracy_estimate.raster.grouping import encode
from accuracy_estimate.raster.lookup import cells_at
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tags import code_labels
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import (
    Array,
    Mask,
    Reader,
    Window,
    as_codes,
    block_shape,
    has_data,
)
from accuracy_estimate.reports.model import MapPicture
from accuracy_estimate.workflow.map_source import MapSource

# It takes one array of codes for each layer, and labels each row. None is drawn as nodata.
Labeller = Callable[[list[Array]], Sequence[str | None]]

_CELLS_ACROSS = 900
_MOST_BLOCKS_ACROSS = 100
_CELLS_A_READ = 2**22


def _middles(start: int, end: int, step: float) -> Array:
    """Cut a range into equal bands about `step` wide, and give each one's middle row or column."""
    count = max(1, round((end - start) / step))
    return start + ((np.arange(count) + 0.5) * (end - start) / count).astype(np.int64)


def _in_few_blocks(lines: Array, block: int) -> tuple[Array, bool]:
    """Move the rows or columns to read into every n-th block, and say whether any had to move.

    A block is always decoded whole, so on a huge map only some blocks are read. No row or column
    moves by more than about a hundredth of the map.
    """
    start = lines[0] - lines[0] % block
    every = math.ceil((lines[-1] + 1 - start) / block / _MOST_BLOCKS_ACROSS)
    if every == 1:
        return lines, False
    group, within = np.divmod(lines - start, every * block)
    moved = start + (group * every + every // 2) * block + within // every
    return np.minimum(moved, lines[-1]), True


def _bands(lines: Array, size: int) -> list[slice]:
    """Group the rows or columns that lie in the same band of this size, as slices of `lines`."""
    cuts = [0, *(np.flatnonzero(np.diff(lines // size)) + 1).tolist(), len(lines)]
    return [slice(*ends) for ends in pairwise(cuts)]


def _thinned(stack: Stack, rows: Array, columns: Array, runner: Runner) -> tuple[list[Array], Mask]:
    """Read the cells at these rows and columns.

    Return each layer's codes in the cells that have data, and the mask of these cells.
    """
    height, width = block_shape(stack)
    if width < stack.width:  # of a map in strips, only the wanted rows are decoded anyway
        rows, _ = _in_few_blocks(rows, height)
        columns, spaced = _in_few_blocks(columns, width)
        if not spaced:
            width *= max(1, _CELLS_A_READ // (height * width))
    height = min(height, max(1, _CELLS_A_READ // min(width, stack.width)))
    places = {}
    for down in _bands(rows, height):
        for across in _bands(columns, width):
            ends = rows[down][0], rows[down][-1] + 1, columns[across][0], columns[across][-1] + 1
            window = Window(*map(int, ends))
            if stack.boundary is None or stack.boundary.touches(window):
                places[window] = down, across

    def look(reader: Reader, window: Window) -> tuple[list[Array], Mask]:
        down, across = places[window]
        where = np.ix_(rows[down] - window.top, columns[across] - window.left)
        cells, shown = reader.read(window)
        values = [layer[where] for layer in cells]
        return values, has_data(stack.layers, values, None if shown is None else shown[where])

    valid = np.zeros((len(rows), len(columns)), dtype=bool)
    codes = [np.zeros(valid.shape, dtype=np.int64) for _ in stack.layers]
    with runner.results(stack, look, list(places)) as results:
        for place, (values, has_value) in zip(places.values(), results, strict=True):
            valid[place] = has_value
            for layer, grid, seen in zip(stack.layers, codes, values, strict=True):
                grid[place][has_value] = as_codes(layer, seen[has_value])
    return [grid[valid] for grid in codes], valid


def _metres(stack: Stack, extent: Window) -> tuple[float, float] | None:
    """Measure the map's middle cell on the ground: its width and height in metres, or None."""
    if stack.crs is None or stack.transform.is_identity:
        return None
    from pyproj import Geod, Transformer
    from pyproj.exceptions import ProjError

    column, row = (extent.left + extent.right) / 2, (extent.top + extent.bottom) / 2
    x, y = to_map(stack.transform, column + np.array([0, 1, 0]), row + np.array([0, 0, 1]))
    try:
        lon, lat = Transformer.from_crs(stack.crs, "EPSG:4326", always_xy=True).transform(x, y)
        sides = Geod(ellps="WGS84").inv(lon[[0, 0]], lat[[0, 0]], lon[1:], lat[1:])[2]
    except ProjError:  # a local system, which is not tied to the Earth
        sides = np.hypot(x[1:] - x[0], y[1:] - y[0]) * CRS.from_wkt(stack.crs).units_factor[1]
    if not (np.isfinite(sides) & (sides > 0)).all():
        return None
    return float(sides[0]), float(sides[1])


def _classes(codes: list[Array], valid: Mask, labeller: Labeller) -> tuple[Array, list[str]]:
    """Return the index of each cell's label (-1 for none), and the list of labels."""
    cells = np.full(valid.shape, -1, dtype=np.int32)
    if not valid.any():
        return cells, []
    distinct, places = encode(codes).distinct()
    labels = labeller(list(distinct))
    positions = {name: index for index, name in enumerate(dict.fromkeys(filter(None, labels)))}
    cells[valid] = np.array([positions.get(name or "", -1) for name in labels])[places]
    return cells, list(positions)


def picture_of(
    stack: Stack,
    labeller: Labeller | str,
    plots_x: Any = (),
    plots_y: Any = (),
    jobs: int | None = None,
) -> MapPicture:
    """Picture the map, or the transitions of its layers, within its boundary and with north up.

    `labeller` is a function, or the separator that joins the dates in a label. The plots are in
    the map's coordinates, as `codes_at_plots` records them. Plots off the picture are left out.
    """
    extent: Window = getattr(stack.boundary, "extent", Window(0, stack.height, 0, stack.width))
    step = max(1, max(extent.shape) / _CELLS_ACROSS)
    rows = _middles(extent.top, extent.bottom, step)
    columns = _middles(extent.left, extent.right, step)
    codes, valid = _thinned(stack, rows, columns, Runner(jobs))
    if isinstance(labeller, str):
        separator, stored_labels = labeller, code_labels(stack)
        cells, classes = _classes(
            codes,
            valid,
            lambda columns_of_codes: labels_of(columns_of_codes, separator, stored_labels),
        )
    else:
        cells, classes = _classes(codes, valid, labeller)

    size = np.array([len(columns), len(rows)])
    steps = np.array(extent.shape[::-1]) / size
    x, y = np.asarray(plots_x, dtype=float), np.asarray(plots_y, dtype=float)
    plot_rows, plot_columns, on_grid = cells_at(stack, x, y)
    plots = (np.c_[plot_columns - extent.left, plot_rows - extent.top][on_grid] + 0.5) / steps
    plots = plots[((plots > 0) & (plots < size)).all(axis=1)]
    if stack.transform.e > 0 and not stack.transform.is_identity:  # stored from south to north
        cells, plots[:, 1] = cells[::-1], len(rows) - plots[:, 1]
    if stack.transform.a < 0:
        cells, plots[:, 0] = cells[:, ::-1], len(columns) - plots[:, 0]
    metres = _metres(stack, extent)
    cell_size = metres and (float(metres[0] * steps[0]), float(metres[1] * steps[1]))
    return MapPicture(cells, classes, plots, cell_size)


def map_picture(source: MapSource, recode: Mapping[Any, Any] | None = None) -> MapPicture:
    """The map with the plots that were looked up on it. `recode` joins or renames its classes."""
    rules = {label(old): label(new) for old, new in (recode or {}).items()}

    def labeller(codes: list[Array]) -> list[str]:
        labels = labels_of(codes, source.separator, code_labels(source.stack))
        return [rules.get(name, name) for name in labels]

    # A plot that is in several tables or rows is drawn once.
    x, y = np.unique(np.concatenate([np.empty((0, 2)), *source.plots]), axis=0).T
    return picture_of(source.stack, labeller, x, y, source.runner.jobs)
