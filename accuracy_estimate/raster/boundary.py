"""Polygons that limit a map to the cells whose centre lies inside them."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from rasterio import Affine
from rasterio.features import rasterize

from accuracy_estimate.errors import InputError, MapWarning
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.lookup import cells_at, reproject
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.windows import Array, Mask, Window
from accuracy_estimate.raster.zones import Zones, place_zones

_SMALLEST_SQUARE = 32
_MOST_SQUARES = 2**20


@dataclass(frozen=True)
class Boundary:
    """A boundary on a map's grid.

    A coarse grid of squares shows that most windows are wholly inside or wholly outside, so their
    cells need no test. Unlike a prepared geometry, this grid can be shared by threads.

    Attributes:
        zones: The polygons, as one zone.
        extent: The cells that the squares cover. No other cell is inside.
        side: The side of a square, in cells.
        touched, covered: The squares that may have a cell inside, and those that have none outside.
    """

    zones: Zones
    extent: Window
    side: int
    touched: Mask
    covered: Mask

    def _squares(self, window: Window) -> tuple[slice, slice]:
        top, bottom = window.top - self.extent.top, window.bottom - self.extent.top
        left, right = window.left - self.extent.left, window.right - self.extent.left
        return (
            slice(max(0, top // self.side), max(0, math.ceil(bottom / self.side))),
            slice(max(0, left // self.side), max(0, math.ceil(right / self.side))),
        )

    def touches(self, window: Window) -> bool:
        """Whether any cell of the window may lie inside."""
        return bool(self.touched[self._squares(window)].any())

    def inside(self, window: Window) -> Mask | None:
        """A mask of the cells whose centre lies inside, or None if all do."""
        if not self.touches(window):
            return np.zeros(window.shape, dtype=bool)
        if window.within(self.extent) == window and self.covered[self._squares(window)].all():
            return None
        cells: Mask = self.zones(window) > 0
        return None if cells.all() else cells


def _with_neighbours(squares: Mask) -> Mask:
    padded = np.pad(squares, 1)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]


def _index_boundary(zones: Zones, polygons: Array, stack: Stack) -> Boundary:
    left, top, right, bottom = shapely.total_bounds(polygons)
    extent = Window(math.floor(top), math.ceil(bottom), math.floor(left), math.ceil(right))
    extent = extent.within(Window(0, stack.height, 0, stack.width))
    height, width = extent.shape
    side = max(_SMALLEST_SQUARE, math.ceil(math.sqrt(height * width / _MOST_SQUARES)))
    grid = {
        "out_shape": (math.ceil(height / side), math.ceil(width / side)),
        "transform": Affine(side, 0, extent.left, 0, side, extent.top),
        "dtype": "uint8",
    }
    filled = rasterize(polygons, **grid) > 0
    # GDAL can miss a square that a line barely touches, so the neighbours of each edge square count
    # as edges too. So do the outermost squares, whose neighbours are off the grid.
    edges = _with_neighbours(rasterize(shapely.boundary(polygons), all_touched=True, **grid) > 0)
    edges[[0, -1], :] = edges[:, [0, -1]] = True
    return Boundary(zones, extent, side, filled | edges, filled & ~edges)


def _polygons(shapes: Array) -> Array:
    """Split shapes into valid single polygons. A repair can nest multipolygons in a collection."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    return np.asarray(parts[shapely.area(parts) > 0])


def _reaches_beyond(stack: Stack, given: Array, crs: str | None, placed: Array) -> bool:
    """Whether some ground inside the boundary is more than a cell away from the map."""
    frame = shapely.box(-1, -1, stack.width + 1, stack.height + 1)
    if shapely.area(shapely.difference(placed, frame)).sum() >= 1:
        return True
    # An island far from the map is not among the placed polygons.
    x, y = shapely.get_coordinates(shapely.point_on_surface(given)).T
    islands_off_map = ~cells_at(stack, *reproject(x, y, crs, stack))[2]
    cell_area = shapely.area(given[~islands_off_map]).sum() / shapely.area(placed).sum()
    return bool(shapely.area(given[islands_off_map]).sum() > cell_area)


def place_boundary(
    stack: Stack, source: str, shapes: Array, crs: str | None, notices: Notices
) -> Boundary:
    """The boundary that these polygons, in any CRS, make together on the map's grid."""
    zone_notices = Notices()
    zones = place_zones(
        stack, source, [source] * len(shapes), shapely.to_wkb(shapes), crs, zone_notices
    )
    zone_notices.noted = {note: None for note in zone_notices.noted if note.key != "zones_joined"}
    notices.extend(zone_notices)
    placed = _polygons(zones.shapes)
    whole_map = shapely.box(0, 0, stack.width, stack.height)
    on_map = placed[shapely.area(shapely.intersection(placed, whole_map)) > 0]
    if not len(on_map):
        raise InputError.of("zones_off_map", source=source)
    if _reaches_beyond(stack, _polygons(shapes), crs, placed):
        notices.warn(MapWarning, "boundary_beyond_map", file=source, map=stack.name)
    return _index_boundary(zones, on_map, stack)
