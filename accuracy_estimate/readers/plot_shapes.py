"""Choose the point where the map is read, for a plot that is given as a shape."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray


def _is_in_degrees(crs: str | None) -> bool:
    import pyproj

    try:
        return crs is None or pyproj.CRS(crs).is_geographic
    except pyproj.exceptions.CRSError:  # an invalid CRS is refused later
        return False


def _unwrap_longitudes(shape: Any) -> Any:
    """Add 360° to the western longitudes of a shape that crosses 180°, to make it continuous."""
    east = shapely.bounds(shape)[2]
    return shapely.transform(shape, lambda xy: xy + np.outer(xy[:, 0] < east - 180, [360, 0]))


def _point_on(shape: Any) -> Any:
    """Return a point on the part of the shape that is nearest to the shape's centroid."""
    pieces = shapely.get_parts(shape)
    piece = pieces[np.nanargmin(shapely.distance(pieces, shape.centroid))]
    return piece.centroid if piece.intersects(piece.centroid) else shapely.point_on_surface(piece)


def plot_centres(shapes: Any, crs: str | None) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Return the x and y of each shape, and which multipart shapes exclude their centroid.

    The point is the centroid. If the centroid is outside the plot, a point on the plot is used
    instead. An outline that is drawn as a single line always uses its centroid.
    """
    shapes = np.array(shapes, dtype=object)
    west, south, east, north = shapely.bounds(shapes).T
    crossing = (east - west > 180) & (east - west <= 360) & (south >= -90) & (north <= 90)
    if crossing.any() and _is_in_degrees(crs):
        shapes[crossing] = [_unwrap_longitudes(shape) for shape in shapes[crossing]]
    centres = shapely.centroid(shapes)
    is_multipart = shapely.get_num_geometries(shapes) > 1
    centroid_outside = np.isfinite(west) & (is_multipart | (shapely.get_dimensions(shapes) == 2))
    centroid_outside[centroid_outside] = ~shapely.intersects(
        shapes[centroid_outside], centres[centroid_outside]
    )
    for index in np.flatnonzero(centroid_outside):
        centres[index] = _point_on(shapes[index])
    return shapely.bounds(centres)[:, :2], centroid_outside & is_multipart
