"""Which coordinate systems need a datum shift."""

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
