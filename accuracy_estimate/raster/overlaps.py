"""Find tiles of one map that give different values to the same cell."""

from collections.abc import Iterator
from contextlib import closing
from itertools import combinations

import numpy as np
import rasterio

from accuracy_estimate.errors import MapWarning
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.extents import footprint
from accuracy_estimate.raster.grids import Box, Grid
from accuracy_estimate.raster.maps import Layer, Stack
from accuracy_estimate.raster.mosaics import Mosaic, Part, Tile
from accuracy_estimate.raster.pixels import OpenFiles, with_data

_SIDE = 2048


def _pieces(box: Box) -> Iterator[Box]:
    for top in range(box.top, box.bottom, _SIDE):
        for left in range(box.left, box.right, _SIDE):
            yield Box(top, min(top + _SIDE, box.bottom), left, min(left + _SIDE, box.right))


def _single_tile_part(part: Part, tile: Tile, place: Box) -> Part:
    """The part as it would be with only this tile."""
    return part._replace(mosaic=Mosaic(part.mosaic.grid, (tile,), np.array([place])))


def _overlaps(layer: Layer, grid: Grid) -> Iterator[tuple[Part, Part, Box]]:
    """Pairs of tiles, or of whole mosaics, with the box of the stack that they may share."""
    for part in layer.parts:
        mosaic = part.mosaic
        for tile, row in zip(mosaic.tiles, mosaic.boxes.tolist(), strict=True):
            place = Box(*row)
            for other, other_place in mosaic.touching(place):
                if other is tile:
                    break
                shared = mosaic.grid.cut(place.shared(other_place) or place)
                if box := footprint(grid, shared).shared(grid.box):
                    yield (
                        _single_tile_part(part, other, other_place),
                        _single_tile_part(part, tile, place),
                        box,
                    )
    if len(layer.parts) > 1:
        boxes = [footprint(grid, part.mosaic.grid).shared(grid.box) for part in layer.parts]
        for (first, one), (second, two) in combinations(zip(layer.parts, boxes, strict=True), 2):
            if one and two and (box := one.shared(two)):
                yield first, second, box


def _disagree(files: OpenFiles, layer: Layer, first: Part, second: Part, box: Box) -> bool:
    for piece in _pieces(box):
        one, other = (files.read_part(layer, part, piece) for part in (first, second))
        if (with_data(layer, *one) & with_data(layer, *other) & (one[0] != other[0])).any():
            return True
    return False


def check_overlaps(stack: Stack, notices: Notices) -> None:
    """Warn of the first two tiles of each layer that disagree. Only their overlaps are read."""
    grid = Grid(stack.transform, stack.height, stack.width, stack.crs)
    with rasterio.Env(GDAL_CACHEMAX=2**25), closing(OpenFiles(stack)) as files:
        for layer in stack.layers:
            for first, second, box in _overlaps(layer, grid):
                if _disagree(files, layer, first, second, box):
                    one, other = (part.mosaic.tiles[0].name for part in (first, second))
                    notices.warn(
                        MapWarning, "tiles_disagree", file=layer.name, first=one, other=other
                    )
                    break
