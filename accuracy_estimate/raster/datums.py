"""Which coordinate systems need a datum shift, and whether PROJ knows one."""

from typing import Any

_GPS_RADIUS = 6_378_137


def has_local_ellipsoid(crs: Any) -> bool:
    """Return whether the datum may be far from WGS 84.

    Datums on the ellipsoid of GPS agree to a metre or two.
    A sphere does not count, because global products on a sphere use the latitudes of WGS 84.
    """
    shape = crs.ellipsoid
    if shape is None or shape.semi_major_metre == shape.semi_minor_metre:
        return False
    return bool(abs(shape.semi_major_metre - _GPS_RADIUS) > 1)


def has_no_shift_at(transformer: Any, x: float, y: float) -> bool:
    """Return whether PROJ knows no datum shift at a point. It calls such a step "ballpark"."""
    from pyproj.exceptions import ProjError  # slow to load

    transformer.transform(x, y)
    try:
        operation = transformer.get_last_used_operation()
    except ProjError:  # PROJ had only one operation to choose from
        operation = transformer
    return "ballpark geo" in operation.description.lower()
