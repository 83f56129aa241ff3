"""Read the classes of a map at given points."""

from typing import Any

import numpy as np

from accuracy_estimate.errors import InputError, MapError, MapWarning, quoted
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.datums import has_local_ellipsoid, has_no_shift_at
from accuracy_estimate.raster.grids import to_cells
from accuracy_estimate.raster.maps import Stack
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

_WGS84 = "EPSG:4326"
_DATUM_PROBES = 20  # PROJ chooses a datum shift for each point, by the region that it is in


def _warn_of_missing_shift(
    source: str, target: str, x: Array, y: Array, stack: Stack, notices: Notices
) -> None:
    """Warn if PROJ knows no datum shift. It then applies none, and calls that "ballpark"."""
    from pyproj import CRS, Transformer

    systems = [CRS(source), CRS(target)]
    local = [crs for crs in systems if has_local_ellipsoid(crs)]
    if not local:
        return
    transformer = Transformer.from_crs(systems[0], systems[1], always_xy=True)
    places = np.c_[np.ravel(x), np.ravel(y)]
    places = places[np.isfinite(places).all(axis=1)]
    for place in places[:: max(1, len(places) // _DATUM_PROBES)].tolist():
        if has_no_shift_at(transformer, *place):
            name = quoted(local[0].name)
            notices.warn(MapWarning, "datum_shift_missing", map=stack.name, crs=name)
            return


def to_lon_lat(stack: Stack, x: Any, y: Any, notices: Notices) -> tuple[Array, Array]:
    """Convert map coordinates to WGS 84, with longitudes within ±180°.

    Warn if no datum shift is known.
    """
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    if stack.crs is None:
        raise MapError.of("draw_off_earth", source=stack.name)
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    try:
        transformer = Transformer.from_crs(stack.crs, _WGS84, always_xy=True)
        lon, lat = _transformed(transformer, x, y)
    except ProjError as error:
        raise MapError.of("draw_off_earth", source=stack.name) from error
    if not np.isfinite([lon, lat]).all() or (abs(lat) > 90).any():
        raise MapError.of("draw_off_earth", source=stack.name)
    _warn_of_missing_shift(stack.crs, _WGS84, x, y, stack, notices)
    return np.where(abs(lon) > 180, (lon + 180) % 360 - 180, lon), lat


def reproject(
    x: Array, y: Array, crs: str | None, stack: Stack, notices: Notices | None = None
) -> tuple[Array, Array]:
    """Coordinates in the map's system. With no `crs` they are taken to be in it already."""
    if crs is None or crs == stack.crs:
        return x, y
    if stack.crs is None:
        raise MapError.of("map_cannot_place", source=stack.name)
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        moved = _transformed(Transformer.from_crs(crs, stack.crs, always_xy=True), x, y)
    except ProjError as error:
        raise InputError.of(
            "map_crs_unfit", option="crs", crs=quoted(crs), map=stack.name
        ) from error
    if notices is not None:
        _warn_of_missing_shift(crs, stack.crs, x, y, stack, notices)
    return moved


def _transformed(transformer: Any, x: Array, y: Array, way: str = "FORWARD") -> tuple[Array, Array]:
    if x.size == 1:  # pyproj treats a one-element array as a number, and NumPy warns
        x_new, y_new = transformer.transform(x.item(), y.item(), direction=way)
        return np.full(x.shape, x_new), np.full(y.shape, y_new)
    x, y = transformer.transform(x, y, direction=way)
    return x, y


def _round_the_earth(crs: str, x: Array, y: Array) -> list[tuple[Array, Array]]:
    """Return the points moved 360° west and 360° east, for a map that extends past 180°."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    system = CRS(crs)
    if system.geodetic_crs is None:
        return []
    turn = round(2 * np.pi / system.geodetic_crs.axis_info[0].unit_conversion_factor, 6)
    if system.is_geographic:
        x = np.where(abs(x) <= 1.5 * turn, x, np.nan)  # larger numbers are no longitudes
        return [(x - turn, y), (x + turn, y)]
    try:
        projection = Transformer.from_crs(
            system.geodetic_crs, system, always_xy=True, force_over=True
        )
        lon, lat = _transformed(projection, x, y, "INVERSE")
    except ProjError:  # the projection has no inverse
        return []
    # Far from its zone a projection is not reversible, so drop points that do not come back.
    x_back, y_back = _transformed(projection, lon, lat)
    lon = np.where(np.hypot(x_back - x, y_back - y) < 1, lon, np.nan)
    return [_transformed(projection, lon + shift, lat) for shift in (-turn, turn)]


def _on_grid(stack: Stack, x: Array, y: Array) -> tuple[Array, Array, Mask]:
    columns, rows = np.floor(to_cells(stack.transform, x, y))
    inside = (rows >= 0) & (rows < stack.height) & (columns >= 0) & (columns < stack.width)
    return np.where(inside, rows, 0).astype(int), np.where(inside, columns, 0).astype(int), inside


def cells_at(stack: Stack, x: Array, y: Array) -> tuple[Array, Array, Mask]:
    """The row and column of each point, and whether it is on the grid, on either side of 180°."""
    with np.errstate(invalid="ignore"):
        rows, columns, inside = _on_grid(stack, x, y)
        outside = np.flatnonzero(~inside & np.isfinite(x) & np.isfinite(y))
        if stack.crs is not None and len(outside):
            for place in _round_the_earth(stack.crs, x[outside], y[outside]):
                other_rows, other_columns, on_grid = _on_grid(stack, *place)
                indices = outside[on_grid]
                rows[indices], columns[indices], inside[indices] = (
                    other_rows[on_grid],
                    other_columns[on_grid],
                    True,
                )
    return rows, columns, inside


def codes_at(stack: Stack, rows: Array, columns: Array, runner: Runner) -> tuple[list[Array], Mask]:
    """Each layer's code at these cells, and whether every layer has data there."""
    height, width = windows(stack)[0].shape
    keys = rows // height * stack.width + columns // width
    order = np.argsort(keys, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(rows) else []
    members = {
        Window(
            *(int(n) for a in (rows[indices], columns[indices]) for n in (a.min(), a.max() + 1))
        ): indices
        for indices in groups
    }

    def read_points(reader: Reader, window: Window) -> tuple[list[Array], Mask]:
        where = rows[members[window]] - window.top, columns[members[window]] - window.left
        cells, shown = reader.read(window)
        values = [layer[where] for layer in cells]
        return values, has_data(stack.layers, values, None if shown is None else shown[where])

    codes = [np.zeros(len(rows), dtype=np.int64) for _ in stack.layers]
    valid = np.zeros(len(rows), dtype=bool)
    with runner.results(stack, read_points, list(members)) as results:
        for indices, (values, with_data) in zip(groups, results, strict=True):
            valid[indices] = with_data
            for layer, column, layer_values in zip(stack.layers, codes, values, strict=True):
                column[indices[with_data]] = as_codes(layer, layer_values[with_data])
    return codes, valid
