"""Reproject polygons to a map's CRS, anywhere on Earth.

The polygons are first converted to longitude and latitude. There, a polygon that crosses 180° is
joined into one piece, moved by 360° to the map's range of longitudes, and clipped to the map's
surroundings. The clipping is needed because a projection such as UTM is wrong far from its zone: a
polygon on another continent could land on the map.
"""

import math
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from shapely.affinity import translate

from accuracy_estimate.errors import InputError, MapWarning, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.datums import has_local_ellipsoid, has_no_shift_at
from accuracy_estimate.raster.grids import to_map
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.windows import Array

# A straight edge bends in another projection. At this length it bends by a few centimetres at most.
_EDGE_DEGREES = 0.01
_EDGE_METRES = 1000
_MOST_STEPS = 100_000
_SEAM = 1e-9  # degrees kept clear of a world map's edge, where rounding could change sides


def polygons_of(shapes: Array) -> tuple[Array, Array]:
    """Split shapes of any kind into polygons. Also return the index of each polygon's shape."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, inner = shapely.get_parts(parts, return_index=True)
        owners = owners[inner]
    solid = (shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)
    return parts[solid], owners[solid]


def _in_degrees(crs: CRS) -> bool:
    return crs.is_geographic and math.isclose(
        crs.axis_info[0].unit_conversion_factor, math.radians(1)
    )


def _degrees_between(own: CRS, target: CRS) -> CRS:
    """Choose an intermediate CRS in degrees that adds no datum change between these two."""
    for crs in (own, target):
        if _in_degrees(crs):
            return crs
    base = target.geodetic_crs
    return base if base and _in_degrees(base) and not target.is_bound else CRS(4326)


def _central_meridian(crs: CRS) -> float:
    plain = crs.to_2d()
    projection = plain.source_crs if plain.is_bound and plain.source_crs else plain
    operation = projection.coordinate_operation
    for parameter in operation.params if operation else []:
        if parameter.name.startswith("Longitude of"):
            return math.degrees(float(parameter.value) * parameter.unit_conversion_factor)
    return 0


def _longitudes_near(longitudes: Array, wanted: Any) -> Array:
    """Shift longitudes by multiples of 360°, so that they are within 180° of `wanted`."""
    moved: Array = longitudes + 360 * np.round((wanted - longitudes) / 360)
    return moved


def _surroundings(stack: Stack, target: CRS, degrees: CRS) -> Any:
    """Return a box in degrees around the map. Its longitudes go past 180° if the map's do."""
    places = np.meshgrid(np.linspace(0, stack.width, 41), np.linspace(0, stack.height, 41))
    x, y = to_map(stack.transform, places[0].ravel(), places[1].ravel())
    back = Transformer.from_crs(target, degrees, always_xy=True, force_over=True)
    lon, lat = back.transform(x, y)
    on_earth = np.isfinite(lon) & np.isfinite(lat)
    if not on_earth.any():
        return shapely.Polygon()
    lon, lat = lon[on_earth], lat[on_earth]
    if _in_degrees(target):
        lon = _longitudes_near(lon, x[on_earth])
    elif np.ptp(_longitudes_near(lon, lon[0])) < 180:
        lon = _longitudes_near(lon, lon[len(lon) // 2])
    margin = max(min(np.ptp(lon), 90), np.ptp(lat)) / 10
    west, east = lon.min() - margin, lon.max() + margin
    if not _in_degrees(target) and (east - west > 360 or not on_earth.all()):
        middle = _central_meridian(target)
        west, east = middle - 180 + _SEAM, middle + 180 - _SEAM
    return shapely.box(west, max(lat.min() - margin, -90), east, min(lat.max() + margin, 90))


def _joined_ring(ring: Any) -> Any:
    """The inside of a ring whose every edge takes the short way round the Earth."""
    lon, lat = shapely.get_coordinates(ring).T
    lon = np.unwrap(lon, period=360)
    if abs(lon[-1] - lon[0]) > 180:  # it goes round a pole
        pole = math.copysign(90, lat.mean())
        lon, lat = np.append(lon, [lon[-1], lon[0]]), np.append(lat, [pole, pole])
    return shapely.make_valid(shapely.Polygon(np.column_stack([lon, lat])))


def _joined(polygon: Any) -> Any:
    """Join a polygon whose longitudes jump at 180° into one piece."""
    shape, *holes = map(_joined_ring, shapely.get_rings(polygon))
    for hole in holes:
        for turn in (-360, 0, 360):
            shape = shape.difference(translate(hole, turn))
    return shape


def _with_long_edges(polygons: Array, longest: float = math.inf) -> Array:
    """Return the indices of the polygons with an edge that spans over 180° but under `longest`."""
    west, _, east, _ = shapely.bounds(polygons).T
    wide = np.flatnonzero(east - west > 180)
    rings, polygon_of = shapely.get_rings(polygons[wide], return_index=True)
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    steps = abs(np.diff(points[:, 0]))
    jumps = (steps > 180) & (steps < longest) & (np.diff(ring_of) == 0)
    return wide[sorted(set(polygon_of[ring_of[1:][jumps]]))]


def _longitude_shifts(shape: Any, box: Any) -> range:
    """Return the shifts of longitude, in multiples of 360°, that may bring a shape into a box."""
    if shape.is_empty or box.is_empty:
        return range(0)
    (west, _, east, _), (left, _, right, _) = shape.bounds, box.bounds
    first, last = math.ceil((left - east) / 360), math.floor((right - west) / 360)
    return range(360 * max(first, -2), 360 * min(last, 2) + 1, 360)


def _join_across_180(polygons: Array, box: Any) -> tuple[list[int], list[int]]:
    """Join, in place, the polygons that cross 180°.

    An edge from 178 to -178 may cross 180°, or go round the world as GIS programs draw it. It is
    taken to cross 180° if the polygon would otherwise intersect itself, or if the map is of that
    region.

    Return the indices of the doubtful polygons: those that were joined, and those that were not.
    """
    joined, kept = [], []
    for index in _with_long_edges(polygons, longest=359.999):
        short = _joined(polygons[index])
        if not polygons[index].is_valid and short.geom_type == "Polygon":
            polygons[index] = short
        elif any(translate(short, turn).intersects(box) for turn in _longitude_shifts(short, box)):
            west, _, east, _ = box.bounds
            if east - west < 180 and math.floor((west - 180) / 360) < (east - 180) // 360:
                polygons[index] = short
                joined.append(index)
            else:
                kept.append(index)
    return joined, kept


def _cut_to(box: Any, shapes: Array) -> tuple[Array, Array]:
    """Clip shapes to the box, at its longitudes. Also return the index of each piece's shape."""
    pieces, owners = [], []
    for index, shape in enumerate(shapes):
        for turn in _longitude_shifts(shape, box):
            piece = translate(shape, turn) if turn else shape
            if not box.covers(piece.envelope):
                piece = shapely.intersection(shapely.make_valid(piece), box)
            pieces.append(piece)
            owners.append(index)
    polygons, piece_of = polygons_of(np.array(pieces, dtype=object))
    return polygons, np.array(owners, dtype=int)[piece_of]


def _reproject_polygons(polygons: Array, own: CRS, target: CRS, source: str) -> Array:
    """Reproject polygons. Long edges are split first, so that they stay in place on the ground."""
    if own.equals(target, ignore_axis_order=True):
        return polygons
    step = math.radians(_EDGE_DEGREES) if own.is_geographic else _EDGE_METRES
    step /= own.axis_info[0].unit_conversion_factor
    polygons = shapely.segmentize(polygons, np.fmax(step, shapely.length(polygons) / _MOST_STEPS))
    transformer = Transformer.from_crs(own, target, always_xy=True, force_over=_in_degrees(own))
    keeps_longitudes = _in_degrees(own) and _in_degrees(target)

    def move(points: Array) -> Array:
        x, y = transformer.transform(*points.T)
        if not (np.isfinite(x).all() and np.isfinite(y).all()):
            raise InputError.of("zones_not_placed", source=source)
        return np.column_stack([_longitudes_near(x, points[:, 0]) if keeps_longitudes else x, y])

    return np.asarray(shapely.transform(polygons, move))


def _lacks_datum_shift(stack: Stack, own: CRS, target: CRS) -> bool:
    """Return whether the datums differ and PROJ knows no shift between them at the map's centre."""
    if own.datum == target.datum or not own.ellipsoid or not target.ellipsoid:
        return False
    if not (has_local_ellipsoid(own) or has_local_ellipsoid(target)):
        return False
    transformer = Transformer.from_crs(target, own, always_xy=True)
    return has_no_shift_at(transformer, *to_map(stack.transform, stack.width / 2, stack.height / 2))


def to_map_crs(
    stack: Stack, source: str, names: list[str], shapes: Array, crs: str, notices: Notices
) -> tuple[Array, Array]:
    """Return the polygons near the map, in its CRS, and the index of each polygon's shape."""
    polygons, owners = polygons_of(shapes)
    own, target = CRS(crs), CRS(stack.crs)
    if not own.is_geographic and own.equals(target, ignore_axis_order=True):
        return polygons, owners
    if _lacks_datum_shift(stack, own, target):
        notices.warn(MapWarning, "zones_no_datum_shift", file=source, map=stack.name)
    degrees = _degrees_between(own, target)
    box = _surroundings(stack, target, degrees)
    if _in_degrees(own):
        if abs(shapely.bounds(polygons)).max(initial=0) > 720:
            raise InputError.of("zones_not_placed", source=source)
        joined, kept = _join_across_180(polygons, box)
        for key, doubtful in (("zones_short_way", joined), ("zones_long_way", kept)):
            if doubtful:
                zones = listed(dict.fromkeys(names[owners[index]] for index in doubtful))
                notices.warn(MapWarning, key, file=source, zones=zones)
    else:
        polygons = _reproject_polygons(polygons, own, degrees, source)
        for index in _with_long_edges(polygons):
            polygons[index] = _joined(polygons[index])
    pieces, polygon_of = _cut_to(box, polygons)
    return _reproject_polygons(pieces, degrees, target, source), owners[polygon_of]
