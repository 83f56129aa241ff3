"""Find the tiles that a folder or a pattern names."""

import glob
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rasterio
from rasterio.errors import RasterioError

from accuracy_estimate.errors import MapError, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.maps import open_dataset
from accuracy_estimate.raster.sources import Source

# GDAL opens some of these as rasters: overviews, masks, headers and tables of three columns.
_SIDE_FILES = {".ovr", ".msk", ".aux", ".rrd", ".xml", ".hdr", ".prj", ".tfw", ".wld", ".qml"}
_SIDE_FILES |= {".dbf", ".cpg", ".clr", ".csv", ".xlsx", ".json", ".toml", ".pdf", ".kml", ".kmz"}
# A file of these kinds that does not open is a damaged tile, and must not become a gap.
_RASTERS = {".tif", ".tiff", ".gtiff", ".img", ".jp2", ".asc", ".bil", ".rst", ".nc", ".vrt"}


def _is_pattern(name: str) -> bool:
    """GDAL's own names, such as addresses and NETCDF:"a.nc":b, are not patterns."""
    name = name.removeprefix("\\\\?\\")
    return any(sign in name for sign in "*?[") and ":" not in name[2:] and name[:4] != "/vsi"


def _matches(pattern: str) -> list[str]:
    """Folders that exist are taken literally, even with brackets in their names."""
    for folder in Path(pattern).parents:
        if folder.is_dir():
            rest = str(Path(pattern).relative_to(folder))
            names = glob.glob(rest, root_dir=folder, recursive=True)
            return [str(folder / name) for name in names]
    return []


def _opened(path: str) -> Any:
    try:
        return rasterio.open(path)
    except RasterioError:
        return None


def tile_paths(source: Source) -> list[str] | None:
    """The files that may be tiles of this map, in order of name. None if it is one raster."""
    name = source.name
    if source.in_memory:
        return None
    if os.path.isdir(name):
        if (dataset := _opened(name)) is not None:  # an ArcInfo grid or a Zarr store
            dataset.close()
            return None
        paths = [os.path.join(name, file) for file in os.listdir(name)]
    elif not os.path.exists(name) and _is_pattern(name):
        paths = _matches(name)
    else:
        return None
    return sorted(
        path
        for path in paths
        if Path(path).suffix.lower() not in _SIDE_FILES and not Path(path).name.startswith(".")
    )


def open_tiles(name: str, paths: list[str], notices: Notices) -> Iterator[tuple[str, Any]]:
    """Each tile's path and dataset. Only one is open at a time."""
    known = {os.path.abspath(path) for path in paths}
    others, side_files, count = [], set(), 0
    for path in paths:
        must_be_tile = Path(path).suffix.lower() in _RASTERS
        dataset = open_dataset(path, path) if must_be_tile else _opened(path)
        if dataset is None:
            others.append(path)
            continue
        with dataset:
            own_files = {os.path.abspath(file) for file in dataset.files[1:]}
            is_placed = not (dataset.count and dataset.transform.is_identity)
            if must_be_tile and not is_placed:
                raise MapError.of("tile_not_placed", source=path)
            if not is_placed or (dataset.driver == "VRT" and own_files & known):
                others.append(path)  # a preview, or a mosaic of these same tiles
                continue
            side_files |= own_files
            count += 1
            yield path, dataset
    if not count:
        raise MapError.of("tiles_none", source=name)
    notices.note("tiles_read", file=name, n=count)
    if others := [path for path in others if os.path.abspath(path) not in side_files]:
        notices.note("tiles_skipped", file=name, files=listed(map(os.path.basename, others)))
