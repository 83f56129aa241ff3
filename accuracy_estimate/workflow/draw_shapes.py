"""The outlines of drawn cells, in WGS 84."""

import numpy as np
import pandas as pd

from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.lookup import to_lon_lat
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.reports.points_file import Rings

# The columns and rows from a cell's centre to its corners, and back to the first.
_ACROSS = np.array([-0.5, -0.5, 0.5, 0.5, -0.5])
_DOWN = np.array([-0.5, 0.5, 0.5, -0.5, -0.5])


def cell_outlines(stack: Stack, points: pd.DataFrame) -> Rings:
    """The corners of each plot's cell. They run anticlockwise, as KML asks."""
    grid = stack.transform
    x = points[["x"]].to_numpy() + grid.a * _ACROSS + grid.b * _DOWN
    y = points[["y"]].to_numpy() + grid.d * _ACROSS + grid.e * _DOWN
    corners = to_lon_lat(stack, x.ravel(), y.ravel(), Notices())  # warned with the centres
    lon, lat = (values.reshape(x.shape) for values in corners)
    # A cell on the 180th meridian keeps its corners on the side of its centre.
    lon = lon - 360 * np.round((lon - points[["LON"]].to_numpy()) / 360)
    rings = np.stack([lon, lat], axis=-1)
    return rings if grid.determinant < 0 else rings[:, ::-1]
