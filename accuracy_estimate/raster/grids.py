"""Places on a map's grid, and how two grids differ."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from rasterio import Affine
from rasterio.crs import CRS

from accuracy_estimate.messages import Notice

_CELL_TOLERANCE = 1e-3  # in cells; a smaller offset is rounding in a header, not a real shift


class Box(NamedTuple):
    """Rows `top` to `bottom` and columns `left` to `right`, ends excluded."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    @property
    def ranges(self) -> tuple[tuple[int, int], tuple[int, int]]:
        return (self.top, self.bottom), (self.left, self.right)

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def within(self, other: "Box") -> "Box":
        """The same cells, counted from the first corner of `other`."""
        top, left = other.top, other.left
        return Box(self.top - top, self.bottom - top, self.left - left, self.right - left)

    def shared(self, other: "Box") -> "Box | None":
        """The cells that are in both, if there are any."""
        top, bottom = max(self.top, other.top), min(self.bottom, other.bottom)
        left, right = max(self.left, other.left), min(self.right, other.right)
        return Box(top, bottom, left, right) if top < bottom and left < right else None


def hull(boxes: Iterable[Box]) -> Box:
    """Return the smallest box that contains all the boxes."""
    tops, bottoms, lefts, rights = zip(*boxes, strict=True)
    return Box(min(tops), max(bottoms), min(lefts), max(rights))


class Grid(NamedTuple):
    """Where the cells of a raster lie."""

    transform: Any
    height: int
    width: int
    crs: str | None

    @property
    def box(self) -> Box:
        return Box(0, self.height, 0, self.width)

    @property
    def cell_size(self) -> tuple[float, float]:
        t = self.transform
        return math.hypot(t.a, t.d), math.hypot(t.b, t.e)

    @property
    def x_range(self) -> tuple[float, float]:
        columns, rows = np.meshgrid([0, self.width], [0, self.height])
        x, _ = to_map(self.transform, columns, rows)
        return float(x.min()), float(x.max())

    def cut(self, box: Box) -> "Grid":
        """The same cells over another extent, which may also be larger."""
        t = self.transform
        x, y = to_map(t, box.left, box.top)
        return Grid(Affine(t.a, t.b, x, t.d, t.e, y), *box.shape, self.crs)

    def moved_east(self, distance: float) -> "Grid":
        t = self.transform
        return self._replace(transform=Affine(t.a, t.b, t.c + distance, t.d, t.e, t.f))


def to_map(grid: Any, columns: Any, rows: Any) -> tuple[Any, Any]:
    """Convert columns and rows to map coordinates.

    Affine's own operator is not used, because it differs between releases of that library.
    """
    return grid.c + grid.a * columns + grid.b * rows, grid.f + grid.d * columns + grid.e * rows


def to_cells(grid: Any, x: Any, y: Any) -> tuple[Any, Any]:
    """The columns and rows of map coordinates, with their fractions."""
    x, y = x - grid.c, y - grid.f
    return (grid.e * x - grid.b * y) / grid.determinant, (
        grid.a * y - grid.d * x
    ) / grid.determinant


def _crs_name(grid: Grid) -> str:
    return str(CRS.from_wkt(grid.crs).to_string()[:60]) if grid.crs else Notice("grid_no_crs")


@lru_cache(maxsize=64)
def same_system(first: str | None, other: str | None) -> bool:
    """Call `same_crs` with a cache, since many tiles share one CRS."""
    from accuracy_estimate.raster.crs import same_crs

    return first == other or same_crs(first, other)


@lru_cache(maxsize=64)
def full_turn(crs: str | None) -> float | None:
    """360 degrees in the unit of a geographic system, and None for any other system."""
    if crs is None or not (system := CRS.from_wkt(crs)).is_geographic:
        return None
    return round(2 * math.pi / float(system.units_factor[1]), 6)


def _corners(first: Grid, other: Grid) -> Any:
    """The columns and rows in `first` of three corners of `other`."""
    corners = np.array([0, other.width, 0]), np.array([0, 0, other.height])
    return np.array(to_cells(first.transform, *to_map(other.transform, *corners)))


def _corner_offset(first: Grid, other: Grid) -> float:
    """Return how far, in cells, the corners of `other` are from the cell corners of `first`."""
    corners = _corners(first, other)
    sides = np.array([[0, other.width, 0], [0, 0, other.height]])
    directions = np.sign(corners[:, 1:].diagonal() - corners[:, 0])
    return float(abs(corners - corners[:, :1].round() - sides * directions[:, None]).max())


def box_on(first: Grid, other: Grid) -> Box | None:
    """Where `other` lies in `first`, if their cells coincide. Its rows may run the other way."""
    if not same_system(first.crs, other.crs) or _corner_offset(first, other) > _CELL_TOLERANCE:
        return None
    columns, rows = _corners(first, other).round().astype(int).tolist()
    return Box(min(rows), max(rows), min(columns), max(columns))


def same_direction(first: Grid, other: Grid) -> bool:
    """Whether the rows and columns of two grids whose cells coincide run the same way."""
    columns, rows = _corners(first, other)
    return bool(columns[1] > columns[0] and rows[2] > rows[0])


def grid_difference(first: Grid, other: Grid) -> Notice:
    """Why the cells of `other` do not coincide with those of `first`."""
    if not same_system(first.crs, other.crs):
        return Notice("grid_crs", found=_crs_name(other), wanted=_crs_name(first))
    tolerance = _CELL_TOLERANCE / max(other.height, other.width)
    if not np.allclose(first.cell_size, other.cell_size, rtol=tolerance, atol=0):
        actual, expected = ("{:.10g} × {:.10g}".format(*g.cell_size) for g in (other, first))
        return Notice("grid_pixel_size", found=actual, wanted=expected)
    actual, expected = (origin(g.transform) for g in (other, first))
    return Notice("grid_shift", cells=_corner_offset(first, other), found=actual, wanted=expected)


def origin(grid: Any) -> str:
    """A grid's first corner, as GIS programs show it."""
    return f"{grid.c:.10g}, {grid.f:.10g}"
