"""Polygons as runs of cells, found from their edges alone."""

from dataclasses import dataclass

import numpy as np
import shapely

from accuracy_estimate.raster.windows import Array, Window

_BAND_ROWS = 1024  # traced at a time, which bounds the memory


def _ranges(firsts: Array, lengths: Array) -> Array:
    """Concatenate `range(first, first + length)` for each first and length."""
    steps: Array = np.arange(lengths.sum())
    steps += np.repeat(firsts - (np.cumsum(lengths) - lengths), lengths)
    return steps


@dataclass(frozen=True)
class Runs:
    """A value for every cell of a grid, with the cells numbered in reading order.

    Each value holds from its start to the next start. The first start is 0.
    """

    width: int
    starts: Array
    values: Array

    def within(self, window: Window) -> "Runs":
        """Return the runs of a window, with cells numbered from the window's own corner."""
        height, width = window.shape
        lefts = np.arange(window.top, window.bottom) * self.width + window.left
        firsts = np.searchsorted(self.starts, lefts, side="right") - 1
        counts = np.searchsorted(self.starts, lefts + width) - firsts
        chosen = _ranges(firsts, counts)
        columns = np.maximum(self.starts[chosen] - lefts.repeat(counts), 0)
        return Runs(width, columns + np.arange(height).repeat(counts) * width, self.values[chosen])

    def cells(self, height: int) -> Array:
        lengths = np.diff(self.starts, append=height * self.width)
        return self.values.repeat(lengths).reshape(height, self.width)

    def at(self, cells: Array) -> Array:
        """Return the values at these cell numbers, which must ascend and include every start."""
        lengths = np.diff(np.searchsorted(cells, self.starts), append=len(cells))
        return self.values.repeat(lengths)


class _Edges:
    """The edges that cross the middle of some row, each from its upper to its lower end."""

    def __init__(self, polygons: Array, height: int) -> None:
        rings, polygon_of = shapely.get_rings(polygons, return_index=True)
        points, ring_of = shapely.get_coordinates(rings, return_index=True)
        self.x, self.y = points.T
        rows = np.ceil(self.y - 0.5).clip(0, height).astype(np.int32)
        edges = np.flatnonzero((ring_of[:-1] == ring_of[1:]) & (rows[:-1] != rows[1:]))
        rises = rows[edges] > rows[edges + 1]
        self.upper, self.lower = edges + rises, edges + ~rises
        self.first_row, self.end_row = rows[self.upper], rows[self.lower]
        self.polygon = polygon_of[ring_of[edges]]

    def spans(self, top: int, bottom: int, width: int) -> tuple[Array, Array, Array]:
        """The first cell, end and polygon of each stretch inside a polygon, in these rows."""
        edges = np.flatnonzero((self.first_row < bottom) & (self.end_row > top))
        first = np.maximum(self.first_row[edges], top)
        counts = np.minimum(self.end_row[edges], bottom) - first
        rows, edges = _ranges(first, counts), edges.repeat(counts)
        upper, lower = self.upper[edges], self.lower[edges]
        x, y = self.x[upper], self.y[upper]
        x += (rows + 0.5 - y) * (self.x[lower] - x) / (self.y[lower] - y)
        columns = np.floor(x + 0.5).clip(0, width).astype(np.int64)
        # A polygon crosses each row an even number of times, so sorted crossings pair up.
        size = (bottom - top) * width + 1
        keys = np.sort(self.polygon[edges] * size + (rows - top) * width + columns)
        solid = keys[::2] < keys[1::2]
        polygons, starts = np.divmod(keys[::2][solid], size)
        ends = keys[1::2][solid] - polygons * size
        order = np.argsort(starts, kind="stable")
        return starts[order] + top * width, ends[order] + top * width, polygons[order]


def _last_on_top(
    starts: Array, ends: Array, polygons: Array, values: Array
) -> tuple[tuple[Array, Array, Array], set[int]]:
    """Give each overlap to the last polygon. Return the new spans, and the values that overlap."""
    cuts = np.sort(np.concatenate([starts, ends]))
    cuts = cuts[np.diff(cuts, prepend=-1) > 0]
    firsts = np.searchsorted(cuts, starts)
    counts = np.searchsorted(cuts, ends) - firsts
    pieces, owners = _ranges(firsts, counts), polygons.repeat(counts)
    winners = np.full(len(cuts), -1)
    np.maximum.at(winners, pieces, owners)
    under, over = values[owners], values[winners[pieces]]
    conflicting = {*under[under != over].tolist(), *over[under != over].tolist()}
    covered = np.flatnonzero(winners >= 0)
    return (cuts[covered], cuts[covered + 1], winners[covered]), conflicting


def trace(shapes: Array, values: Array, height: int, width: int) -> tuple[Runs, set[int]]:
    """Rasterize shapes into runs. Also return the values of the shapes that overlap.

    A cell gets the value of the last shape that covers its centre, or 0. Shapes are in columns and
    rows. The rule is GDAL's, with one exception: a centre exactly on a horizontal edge belongs only
    to the shape below it, so that neighbours never share a cell.
    """
    polygons, shape_of = shapely.get_parts(shapes, return_index=True)
    values = values[shape_of].astype(np.uint16 if values.max(initial=0) < 2**16 else np.int32)
    edges = _Edges(polygons, height)
    all_starts, all_values = [], []
    overlapping: set[int] = set()
    for top in range(0, height, _BAND_ROWS):
        bottom = min(top + _BAND_ROWS, height)
        starts, ends, owners = edges.spans(top, bottom, width)
        if (starts[1:] < ends[:-1]).any():
            (starts, ends, owners), conflicting = _last_on_top(starts, ends, owners, values)
            overlapping |= conflicting
        cuts = np.full(2 * len(starts) + 1, top * width)
        cuts[1::2], cuts[2::2] = starts, ends
        run_values = np.zeros(len(cuts), dtype=values.dtype)
        run_values[1::2] = values[owners]
        has_cells = np.diff(cuts, append=bottom * width) > 0
        all_starts.append(cuts[has_cells])
        all_values.append(run_values[has_cells])
    return Runs(width, np.concatenate(all_starts), np.concatenate(all_values)), overlapping
