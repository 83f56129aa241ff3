"""The coordinate system of a map."""

import re
import warnings
from functools import lru_cache
from typing import Any

import rasterio
from rasterio.crs import CRS

from accuracy_estimate.errors import InputError, MapError, quoted
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.maps import MapOptions

# The spellings that the CF conventions allow, in their sections 4.1 and 4.2.
_LATITUDE_UNIT = re.compile(r"degrees?_?(north|n)", re.IGNORECASE)
_LONGITUDE_UNIT = re.compile(r"degrees?_?(east|e)", re.IGNORECASE)
_OTHER_AXES = {"projection_x_coordinate", "grid_longitude"}
_UNNAMED = re.compile(r"unknown|unnamed|not.specified|custom|user", re.IGNORECASE)
_NOT_PROJECTION = {"datum", "ellps", "a", "b", "rf", "f", "R", "towgs84", "no_defs", "type"}


def _given_crs(given: Any) -> str:
    text = given.to_wkt() if hasattr(given, "to_wkt") else str(given).strip()
    try:
        with rasterio.Env():  # it keeps GDAL's own complaint off the terminal
            crs = CRS.from_user_input(f"EPSG:{text}" if text.isdigit() else text)
    except ValueError:
        crs = None
    if not _is_on_earth(crs):
        raise InputError.of("map_crs_unknown", option="map_crs", value=quoted(given))
    return str(crs.to_wkt())


def _is_on_earth(crs: Any) -> bool:
    return bool(crs and (crs.is_geographic or crs.is_projected))


def _has_degree_axes(dataset: Any) -> bool:
    """Whether the axes of a NetCDF grid are longitude and latitude."""
    tags = dataset.tags()
    if dataset.transform.is_identity or _OTHER_AXES & set(tags.values()):
        return False
    units = [unit.strip() for key, unit in tags.items() if key.endswith("#units")]
    latitude = max(abs(dataset.bounds.top), abs(dataset.bounds.bottom))
    return (
        any(map(_LATITUDE_UNIT.fullmatch, units))
        and any(map(_LONGITUDE_UNIT.fullmatch, units))
        and latitude <= 90 + dataset.res[1]
    )


def crs_of(dataset: Any, name: str, options: MapOptions, notices: Notices) -> str | None:
    """A dataset's coordinate system as WKT, or None if it has none."""
    own = str(dataset.crs.to_wkt()) if dataset.crs else None
    if options.map_crs is not None:
        given = _given_crs(options.map_crs)
        if not _is_on_earth(dataset.crs):
            return given
        if not same_crs(own, given):
            systems = {"own": dataset.crs.to_string()[:60], "given": quoted(options.map_crs)}
            raise MapError.of("map_crs_differs", source=name, option="map_crs", **systems)
    if own is None and _has_degree_axes(dataset):
        notices.note("degree_axes", file=name)
        return str(CRS.from_epsg(4326).to_wkt())
    return own


def _horizontal(wkt: str) -> tuple[Any, tuple[float, ...]]:
    """Return the horizontal part of a CRS, and its stated shift to WGS 84, if it has one."""
    import pyproj  # slow to load, and most maps spell their system in one way

    crs: Any = pyproj.CRS.from_wkt(wkt)
    shift: tuple[float, ...] = ()
    while crs.is_bound or crs.is_compound:
        if crs.is_bound:
            shift = tuple(value for value in crs.coordinate_operation.towgs84 if value)
            crs = crs.source_crs
        else:
            crs = crs.sub_crs_list[0]
    return crs.to_2d(), shift


def _definition(crs: Any) -> tuple[Any, ...]:
    """Return the numbers that define a CRS, without its names or its axis order."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # pyproj warns that the names are lost
        terms = crs.to_dict()
    projection = {
        key: round(value, 9) if isinstance(value, float) else value
        for key, value in terms.items()
        if key not in _NOT_PROJECTION
    }
    axes = round(crs.ellipsoid.semi_major_metre, 3), round(crs.ellipsoid.semi_minor_metre, 3)
    return projection, axes, round(crs.axis_info[0].unit_conversion_factor, 12)


@lru_cache(maxsize=64)
def same_crs(first: str | None, other: str | None) -> bool:
    """Return whether two CRSs put the same coordinates at the same place."""
    if first is None or other is None or first == other:
        return first == other
    systems = CRS.from_wkt(first), CRS.from_wkt(other)
    if systems[0] == systems[1]:
        return True
    if not all(map(_is_on_earth, systems)):
        return False
    (one, shift), (two, other_shift) = _horizontal(first), _horizontal(other)
    if any(_UNNAMED.search(crs.datum.name) for crs in (one, two)):
        same_datum = shift == other_shift
    else:
        same_datum = one.geodetic_crs.equals(two.geodetic_crs, ignore_axis_order=True)
    if not same_datum:
        return False
    if one.equals(two, ignore_axis_order=True):
        return True
    definition = _definition(one)
    return bool(definition[0]) and definition == _definition(two)
