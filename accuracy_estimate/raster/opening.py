"""Open maps, and put them on one grid."""

import copy
import warnings
from collections.abc import Sequence
from typing import Any

from rasterio.errors import NotGeoreferencedWarning, RasterioError

from accuracy_estimate.errors import InputError, MapError, MapWarning, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.bands import check_nodata_fits, layers_of, nodata_values
from accuracy_estimate.raster.crs import crs_of
from accuracy_estimate.raster.extents import OpenedMap, common_grid, place_of
from accuracy_estimate.raster.grids import Grid
from accuracy_estimate.raster.maps import Layer, MapOptions, Stack, open_dataset, unreadable
from accuracy_estimate.raster.mosaics import Part, Tile, joined_layer, mosaics_of
from accuracy_estimate.raster.overlaps import check_overlaps
from accuracy_estimate.raster.sources import Map, Source, map_sources
from accuracy_estimate.raster.tile_files import open_tiles, tile_paths


def _tile(dataset: Any, name: str, source: Source, options: MapOptions, notices: Notices) -> Tile:
    """Read the description of one file as a tile.

    Errors name the file. Notes name the whole map, so that each appears once for all its tiles.
    """
    try:
        layers = layers_of(dataset, source, options, notices)
    except RasterioError as error:
        raise unreadable(name, error) from error
    except MapError as error:
        if name == source.name:
            raise
        raise MapError(*(problem.changed(source=name) for problem in error.problems)) from error
    crs = crs_of(dataset, source.name, options, notices)
    return Tile(name, Grid(dataset.transform, dataset.height, dataset.width, crs), layers)


def _check_tiles_alike(name: str, tiles: Sequence[Tile], notices: Notices) -> None:
    first = tiles[0]
    for tile in tiles:
        if len(tile.layers) != len(first.layers):
            counts = {"n": len(tile.layers), "wanted": len(first.layers)}
            raise MapError.of("tile_bands_differ", source=tile.name, first=first.name, **counts)
        if [layer.breaks for layer in tile.layers] != [layer.breaks for layer in first.layers]:
            raise MapError.of("tile_scale_differs", source=tile.name, first=first.name)
    declared = {f"{value:.10g}" for tile in tiles for value in tile.layers[0].nodata}
    without_nodata = [t.name for t in tiles if not (t.layers[0].nodata or t.layers[0].marks_gaps)]
    if declared and without_nodata:
        values = listed(sorted(declared), quote=False)
        notices.warn(
            MapWarning, "tiles_lack_nodata", file=name, tiles=listed(without_nodata), values=values
        )


def _open_map(source: Source, options: MapOptions, notices: Notices) -> OpenedMap:
    paths = tile_paths(source)
    if paths is None:
        with open_dataset(source.opened_as, source.name) as dataset:
            tile = _tile(dataset, source.name, source, options, notices)
            return OpenedMap(source.name, mosaics_of([tile]), source.files_on_disk(dataset))
    tiles, files = [], []
    for path, dataset in open_tiles(source.name, paths, notices):
        own = copy.copy(source)
        own.path = Source(path).path
        tiles.append(_tile(dataset, path, own, options, notices))
        files += own.files_on_disk(dataset)
    _check_tiles_alike(source.name, tiles, notices)
    return OpenedMap(source.name, mosaics_of(tiles), files)


def _layers_on(grid: Grid, opened: OpenedMap) -> Sequence[Layer]:
    """A map's dates, as they are read on the stack's grid."""
    places = [(mosaic, place_of(grid, mosaic.grid)) for mosaic in opened.mosaics]
    if sum(len(mosaic.tiles) for mosaic in opened.mosaics) == 1 and places[0][1] == grid.box:
        return opened.layers
    return [
        joined_layer([Part(mosaic, date, box) for mosaic, box in places])
        for date in range(len(opened.layers))
    ]


def open_maps(maps: Map | Sequence[Map], options: MapOptions, notices: Notices) -> Stack:
    """Every band of every map, in order. A folder or a pattern is one map in tiles."""
    given = nodata_values(options.nodata)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)  # reported when areas are computed
        sources = map_sources(maps)
        if not sources:
            raise InputError.of("map_not_given")
        opened = [_open_map(source, options, notices) for source in sources]
        grid = common_grid(opened, options.align, notices)
        layers = [layer for opened_map in opened for layer in _layers_on(grid, opened_map)]
        check_nodata_fits(given or (), layers, notices)
        stack = Stack(
            tuple(layers),
            grid.height,
            grid.width,
            grid.transform,
            grid.crs,
            tuple(dict.fromkeys(file for opened_map in opened for file in opened_map.files)),
            without_nodata=given == (),
            in_memory=tuple(source for source in sources if source.in_memory),
        )
        check_overlaps(stack, notices)
        return stack
