"""Read the polygons of a boundary. Unlike zones, they need no names."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely

from accuracy_estimate.errors import InputError, InputWarning, listed
from accuracy_estimate.files import is_open_file, name_of, open_input
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats.detect import format_of
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import is_file, open_parts
from accuracy_estimate.readers.table import Cells

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Polygons:
    """Shapely polygons, and the files on disk that hold them."""

    source: str
    shapes: Cells
    crs: str | None
    files: list[str]


def _files_on_disk(name: str) -> list[str]:
    files = [name]
    if name.lower().endswith(".shp"):
        suffixes = [*_SHAPEFILE_PARTS, *map(str.upper, _SHAPEFILE_PARTS)]
        files += [str(Path(name).with_suffix(suffix)) for suffix in suffixes]
    return [file for file in files if os.path.isfile(file)]


def read_boundary(file: Any, notices: Notices) -> Polygons:
    """The polygons of a vector file, which must have them in one layer only."""
    if not is_file(file):
        raise InputError.of("boundary_not_file", option="boundary", kind=type(file).__name__)
    source, layers = name_of(file), {}
    # Without this check, a map given by mistake would be reported as a damaged table. Streams are
    # not checked, because they can be read only once.
    if not is_open_file(file) and format_of(open_input(file, limits.FILE_MB)) == "text":
        raise InputError.of("boundary_no_polygon", source=source, option="boundary")
    for name, load in open_parts(file, Options(), notices).items():
        table = load()
        if table.geometry is not None:
            shapes = shapely.from_wkb(table.geometry, on_invalid="ignore")
            is_polygon = shapely.get_dimensions(shapes) == 2
            if is_polygon.any():
                layers[name] = shapes[is_polygon], table.crs, int((~is_polygon).sum())
    if not layers:
        raise InputError.of("boundary_no_polygon", source=source, option="boundary")
    if len(layers) > 1:
        raise InputError.of(
            "boundary_several_layers", source=source, option="boundary", layers=listed(layers)
        )
    ((polygons, crs, other_shape_count),) = layers.values()
    if other_shape_count:
        notices.warn(InputWarning, "boundary_other_shapes", file=source, n=other_shape_count)
    return Polygons(source, polygons, crs, _files_on_disk(source))
