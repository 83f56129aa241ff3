"""The true area of a grid's cells."""

import math
import re
from dataclasses import dataclass

import numpy as np
from rasterio.crs import CRS

from accuracy_estimate.errors import MapError, MapWarning
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.grids import origin, to_map
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.windows import Array

_WGS84 = 6378137.0, 298.257223563
_DISTORTION = 0.01
# Beyond this latitude, in radians, a cell's four corners may be a poor outline of it.
_NEAR_POLE = 1.55
_POLE = math.pi / 2 + 1e-6  # with room for rounding in a map's header
# In these projections a row of cells follows a parallel, so all its cells have one true area.
_CYLINDRICAL = re.compile(
    r'(?:PROJECTION|METHOD)\["(?:Mercator|Popular.Visuali|Equirectangular|Equidistant.Cyl|Miller)'
)


@dataclass(frozen=True)
class CellAreas:
    """The square metres of every cell, or of a cell in each row. Both are None if unknown."""

    uniform: float | None = None
    by_row: Array | None = None

    def rows(self, height: int) -> Array:
        return np.full(height, self.uniform) if self.by_row is None else self.by_row


def _zone_area(latitudes: Array, radius: float, inverse_flattening: float) -> Array:
    """The ellipsoid's area between the equator and a latitude, per radian of longitude.

    It is a² q / 2, with q as in Snyder (1987, Map Projections: A Working Manual, equation 3-12).
    """
    sine = np.sin(latitudes)
    area: Array = radius**2 * sine
    if inverse_flattening:
        e = math.sqrt((2 - 1 / inverse_flattening) / inverse_flattening)
        area = (
            radius**2 / 2 * (1 - e**2) * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e)
        )
    return area


def _in_degrees(stack: Stack, crs: CRS) -> Array:
    grid, radians = stack.transform, crs.units_factor[1]
    edges = (grid.f + grid.e * np.arange(stack.height + 1)) * radians
    if grid.b or grid.d:
        raise MapError.of("map_rotated", source=stack.name)
    if abs(edges).max() > math.pi / 2 + abs(grid.e) * radians or abs(grid.e) * radians > 0.2:
        raise MapError.of("map_not_degrees", source=stack.name, origin=origin(grid))
    stated = re.search(r'(?:SPHEROID|ELLIPSOID)\["[^"]*",([\d.]+),([\d.]+)', stack.crs or "")
    ellipsoid = (float(stated[1]), float(stated[2])) if stated else _WGS84
    zones = _zone_area(np.clip(edges, -math.pi / 2, math.pi / 2), *ellipsoid)
    areas: Array = abs(np.diff(zones) * grid.a * radians)
    return areas


def _true_areas(stack: Stack, columns: Array, rows: Array, max_latitude: float) -> Array:
    """Measure these cells on the WGS 84 ellipsoid.

    The area is NaN for a cell that is off the Earth, or beyond `max_latitude` (in radians).
    """
    from rasterio.warp import transform

    corners = columns + np.array([[0], [1], [1], [0]]), rows + np.array([[0], [0], [1], [1]])
    x, y = to_map(stack.transform, *corners)
    try:
        degrees = transform(stack.crs, "EPSG:4326", x.ravel(), y.ravel())
    except Exception:  # rasterio passes on GDAL's errors as private classes
        if len(rows) == 1:
            return np.array([np.nan])
        halves = zip(np.array_split(columns, 2), np.array_split(rows, 2), strict=True)
        return np.concatenate([_true_areas(stack, *half, max_latitude) for half in halves])
    with np.errstate(invalid="ignore"):
        lon, lat = np.radians(degrees).reshape(2, 4, -1)
        u = (lon - lon[0] + math.pi) % (2 * math.pi)
        v = _zone_area(lat, *_WGS84)
        areas: Array = abs((u[2] - u[0]) * (v[3] - v[1]) - (u[3] - u[1]) * (v[2] - v[0])) / 2
    return np.where(abs(lat).max(axis=0) < max_latitude, areas, np.nan)


def cell_areas(stack: Stack, notices: Notices) -> CellAreas:
    """Compute the area of a map's cells.

    Maps in degrees, and in cylindrical projections such as Mercator, are measured on the
    ellipsoid. Other projected maps get the area of their grid, with a warning if it is distorted.
    """
    if stack.transform.is_identity:
        notices.warn(MapWarning, "no_grid", file=stack.name)
        return CellAreas()
    if stack.crs is None:
        notices.warn(MapWarning, "no_crs", file=stack.name, option="map_crs")
        return CellAreas()
    crs = CRS.from_wkt(stack.crs)
    if crs.is_geographic:
        notices.note("ellipsoid_areas", file=stack.name)
        return CellAreas(by_row=_in_degrees(stack, crs))
    # Headers often hold 29.999999999999996 for 30, and R's script multiplies by exactly 900.
    nominal = float(f"{abs(stack.transform.determinant) * crs.units_factor[1] ** 2:.12g}")
    if not crs.is_projected:
        notices.warn(MapWarning, "local_crs", file=stack.name, size=nominal / 10_000)
        return CellAreas(nominal)
    grid = stack.transform
    if nominal < 0.01 and abs(grid.c) <= 360 and abs(grid.f) <= 90:
        raise MapError.of("map_like_degrees", source=stack.name, origin=origin(grid))
    if _CYLINDRICAL.search(stack.crs) and not (grid.b or grid.d):
        # These cells are bounded by parallels and meridians, so they are exact up to the poles.
        by_row = _true_areas(stack, np.zeros(stack.height), np.arange(stack.height), _POLE)
        if np.isfinite(by_row).all():
            notices.note("ellipsoid_areas", file=stack.name)
            return CellAreas(by_row=by_row)
    places = np.meshgrid(*(np.linspace(0, n - 1, 5) for n in (stack.width, stack.height)))
    errors = nominal / _true_areas(stack, places[0].ravel(), places[1].ravel(), _NEAR_POLE) - 1
    errors = errors[np.isfinite(errors)]
    if (abs(errors) > _DISTORTION).any():
        notices.warn(MapWarning, "distorted", file=stack.name, low=errors.min(), high=errors.max())
    return CellAreas(nominal)
