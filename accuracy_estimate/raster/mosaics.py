"""Tiles on one grid, and how they are laid on the grid of a stack."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.raster.grids import Box, Grid, box_on, full_turn, hull, same_direction
from accuracy_estimate.raster.maps import Layer

_BLOCK_CELLS = 2**20
_WIDEST_WINDOW = 2**16


class Tile(NamedTuple):
    """One file of a map, with a layer for each of its dates."""

    name: str
    grid: Grid
    layers: Sequence[Layer]


@dataclass(frozen=True, eq=False)
class Mosaic:
    """Tiles whose cells coincide. `boxes` has a row for each: its `Box` in `grid`."""

    grid: Grid
    tiles: tuple[Tile, ...]
    boxes: NDArray[np.int64]

    def touching(self, box: Box) -> list[tuple[Tile, Box]]:
        """The tiles that have cells in `box`, in order, with their own boxes."""
        top, bottom, left, right = self.boxes.T
        touches = (top < box.bottom) & (bottom > box.top) & (left < box.right) & (right > box.left)
        return [
            (self.tiles[index], Box(*self.boxes[index].tolist()))
            for index in np.flatnonzero(touches)
        ]


class Part(NamedTuple):
    """One date of a mosaic. `box` is its place in the stack, or None if it must be resampled."""

    mosaic: Mosaic
    date: int
    box: Box | None


def _across_the_date_line(tiles: Sequence[Tile]) -> Sequence[Tile]:
    """Put tiles on both sides of 180° next to each other, and not a whole world apart."""
    turn = full_turn(tiles[0].grid.crs)
    if turn is None or not all(full_turn(tile.grid.crs) == turn for tile in tiles):
        return tiles
    west, east = np.transpose([tile.grid.x_range for tile in tiles])
    shifts = turn * np.round((west.max() - west) / turn)
    if (east + shifts).max() - (west + shifts).min() > turn / 2:
        return tiles
    if shifts.any() and (west + shifts).min() >= turn / 2:  # as with 350° to 360°, beside 0° to 10°
        shifts -= turn
    return [
        tile._replace(grid=tile.grid.moved_east(float(shift)))
        for tile, shift in zip(tiles, shifts, strict=True)
    ]


def mosaics_of(tiles: Sequence[Tile]) -> list[Mosaic]:
    """A mosaic for each grid that the tiles are on."""
    groups: list[list[tuple[Tile, Box]]] = []
    for tile in _across_the_date_line(tiles):
        for group in groups:
            first = group[0][0].grid
            if (box := box_on(first, tile.grid)) and same_direction(first, tile.grid):
                group.append((tile, box))
                break
        else:
            groups.append([(tile, tile.grid.box)])
    mosaics = []
    for group in groups:
        members, boxes = zip(*group, strict=True)
        whole = hull(boxes)
        index = np.array([box.within(whole) for box in boxes], dtype=np.int64)
        mosaics.append(Mosaic(members[0].grid.cut(whole), members, index))
    return mosaics


def _window_shape(part: Part) -> tuple[int, int]:
    """Choose a window shape that opens few files and decodes few blocks twice."""
    tile = part.mosaic.tiles[0]
    height, width = tile.layers[part.date].block
    if part.box is None:
        return 512, 512
    if width >= tile.grid.width:  # strips
        if len(part.mosaic.tiles) == 1:
            return height, width
        # A strip is decoded by every window that touches it, so a window spans many tiles.
        across = min(part.mosaic.grid.width, max(width, min(16 * width, _WIDEST_WINDOW)))
        return max(height, min(64, _BLOCK_CELLS // across)), across
    tops, lefts = part.mosaic.boxes[:, 0] + part.box.top, part.mosaic.boxes[:, 2] + part.box.left
    if (tops % height).any() or (lefts % width).any():
        return max(height, min(4 * height, 2048)), width
    return height, width


def joined_layer(parts: Sequence[Part]) -> Layer:
    """Join one date of all the tiles into a layer.

    A mask marks the cells without data, unless all tiles share their nodata value and data type.
    """
    layers = [tile.layers[part.date] for part in parts for tile in part.mosaic.tiles]
    first = layers[0]
    nodata = tuple(
        value for value in first.nodata if all(value in layer.nodata for layer in layers)
    )
    is_plain = all(
        (layer.nodata, layer.dtype) == (nodata, first.dtype) and not (layer.masked or layer.alpha)
        for layer in layers
    )
    dtype: Any = np.result_type(*{layer.dtype for layer in layers})
    return replace(
        first,
        dtype=dtype.name,
        nodata=nodata,
        masked=not (is_plain and nodata),
        alpha=None,
        block=_window_shape(parts[0]),
        marks_gaps=all(layer.marks_gaps for layer in layers),
        parts=tuple(parts),
    )
