"""Nearest-neighbour resampling: the cell of one grid under each cell centre of another."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.raster.datums import has_local_ellipsoid, has_no_shift_at
from accuracy_estimate.raster.grids import Box, Grid, full_turn, same_system, to_cells, to_map

Array = NDArray[Any]

_STEP = 16  # cells between the points that are always projected
_ON_EDGE = 1e-9  # in cells; a centre on an edge goes to the next cell, as in GDAL
_WIDEST_MARGIN = 0.2


@lru_cache(maxsize=32)
def transformer(source: str | None, target: str | None) -> Any:
    import pyproj  # slow to load, and only other projections need it

    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def lacks_datum_shift(source: Grid, target: Grid) -> bool:
    """Return whether PROJ knows no datum shift. It then applies none, and calls that "ballpark"."""
    if same_system(target.crs, source.crs):
        return False
    from pyproj import CRS

    if not any(has_local_ellipsoid(CRS(grid.crs)) for grid in (source, target)):
        return False
    centre = to_map(target.transform, target.width / 2, target.height / 2)
    return has_no_shift_at(transformer(target.crs, source.crs), *centre)


def _wrap_longitudes(x: Array, source: Grid) -> Array:
    """Convert longitudes to the range that the source uses, which starts at -180° or at 0°."""
    if turn := full_turn(source.crs):
        west, east = source.x_range
        start = (west + east - turn) / 2
        return np.where((x >= west) & (x < east), x, start + (x - start) % turn)
    return x


def places_in(source: Grid, target: Grid, columns: Array, rows: Array) -> tuple[Array, Array]:
    """The columns and rows in `source` of places in `target`, with their fractions."""
    x, y = to_map(target.transform, columns, rows)
    if not same_system(target.crs, source.crs):
        x, y = transformer(target.crs, source.crs).transform(x, y)
    with np.errstate(invalid="ignore"):  # places off the projection are infinite
        return to_cells(source.transform, _wrap_longitudes(x, source), y)


def _cell_numbers(places: Array) -> Array:
    """Round positions down to cell numbers. An invalid position gets -1, which is on no grid."""
    return np.floor(np.where(abs(places) < 2**30, places + _ON_EDGE, -1)).astype(np.int32)


def _interpolated(coarse: Array, shape: tuple[int, int]) -> Array:
    """Bilinear values for every cell, from those at every `_STEP`th."""
    shares = np.arange(_STEP) / _STEP
    across = coarse[:, :-1, None] + np.diff(coarse, axis=1)[:, :, None] * shares
    across = across.reshape(len(coarse), -1)[:, : shape[1]]
    down: Array = np.diff(across, axis=0)[:, None] * shares[:, None]
    down += across[:-1, None]
    return down.reshape(-1, shape[1])[: shape[0]]


def _error_bound(coarse: Array) -> float:
    """Return a safe bound on the error of bilinear interpolation, in cells.

    The error is about 1/8 of the second differences, so the bound is eight times the error.
    """
    if not (abs(coarse) < 2**30).all():
        return np.inf
    return float(sum(abs(np.diff(coarse, 2, axis=axis)).max() for axis in (0, 1))) + 1e-6


def source_cells(source: Grid, target: Grid, box: Box) -> tuple[Array, Array]:
    """The column and row in `source` for each cell of `box`, as arrays that broadcast.

    The result is that of projecting every centre. To save time, places are interpolated, and
    only those that come nearer to a cell's edge than the possible error are projected.
    """
    columns, rows = np.arange(box.left, box.right) + 0.5, np.arange(box.top, box.bottom) + 0.5
    is_rotated = any(grid.transform.b or grid.transform.d for grid in (source, target))
    if same_system(target.crs, source.crs) and not is_rotated:
        across, _ = places_in(source, target, columns, np.zeros_like(columns))
        _, down = places_in(source, target, np.zeros_like(rows), rows)
        return _cell_numbers(across)[None, :], _cell_numbers(down)[:, None]
    knots = (axis[0] + _STEP * np.arange(len(axis) // _STEP + 3) for axis in (columns, rows))
    lattice = places_in(source, target, *np.meshgrid(*knots))
    margin = max(map(_error_bound, lattice))
    if margin > _WIDEST_MARGIN:
        across, down = places_in(source, target, *np.meshgrid(columns, rows))
        return _cell_numbers(across), _cell_numbers(down)
    cells, doubtful = [], np.zeros(box.shape, dtype=bool)
    for coarse in lattice:
        places = _interpolated(coarse + margin, box.shape)
        whole = np.floor(places)
        places -= whole
        doubtful |= places < 2 * margin
        cells.append(whole.astype(np.int32))
    row, column = np.divmod(np.flatnonzero(doubtful), len(columns))
    if len(row):
        exact = places_in(source, target, columns[column], rows[row])
        cells[0][row, column], cells[1][row, column] = map(_cell_numbers, exact)
    return cells[0], cells[1]
