"""Write a map of classes as a compressed, tiled GeoTIFF, and its legend."""

import colorsys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.windows import TILE

Colour = tuple[int, ...]


def legend_files(path: Path) -> tuple[Path, Path]:
    """QGIS's style file, and GDAL's side file with the names of the classes."""
    return path.with_suffix(".qml"), path.with_name(f"{path.name}.aux.xml")


def allow_no_georeference(stack: Stack) -> None:
    """Silence rasterio's warning about a map without georeferencing. We report that ourselves.

    The filter is never removed. `catch_warnings` would restore the filters of the whole process on
    exit, and so undo the filters of any job on another thread.
    """
    grid = stack.transform
    if (abs(grid.a), abs(grid.e), grid.c, grid.f) == (1, 1, 0, 0):
        warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)


@contextmanager
def new_map(
    path: Path, stack: Stack, dtype: Any, nodata: float | None, threads: int
) -> Iterator[Any]:
    """An empty map on the stack's grid. Failures are OSErrors, as for any other output."""
    allow_no_georeference(stack)
    try:
        # Older GDALs put a mask in a second file, which would be left behind.
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True):
            with rasterio.open(
                path,
                "w",
                driver="GTiff",
                height=stack.height,
                width=stack.width,
                count=1,
                dtype=np.dtype(dtype).name,
                nodata=nodata,
                crs=stack.crs,
                transform=stack.transform,
                tiled=True,
                blockxsize=TILE,
                blockysize=TILE,
                compress="deflate",
                zlevel=1,
                bigtiff="if_safer",
                num_threads=threads,
            ) as dataset:
                yield dataset
            # GDAL only logs a failure to flush, as on a full disk, so read the end back.
            with rasterio.open(path) as written:
                written.read(1, window=((stack.height - 1, stack.height), (0, stack.width)))
    except RasterioError as error:
        raise OSError(f"{error.__cause__ or error}") from error


def colour(position: int, *, muted: bool) -> Colour:
    """Return the colour at a position in a legend.

    The hue advances by the golden ratio, so that neighbouring entries look different.
    """
    hue = (0.33 + position * 0.618034) % 1
    rgb = colorsys.hsv_to_rgb(hue, *((0.3, 0.85) if muted else (0.9, 0.95 - position % 3 * 0.15)))
    return (*(round(255 * part) for part in rgb), 255)


def write_legend(qml: Path, aux: Path, entries: Mapping[int, tuple[str, Colour]]) -> None:
    """Write the name and colour of each value to the two files of `legend_files`."""
    style = ElementTree.Element("qgis", version="3.22", styleCategories="Symbology")
    pipe = ElementTree.SubElement(style, "pipe")
    renderer = ElementTree.SubElement(
        pipe, "rasterrenderer", type="paletted", band="1", opacity="1"
    )
    palette = ElementTree.SubElement(renderer, "colorPalette")
    for value, (name, rgb) in entries.items():
        code = "#{:02x}{:02x}{:02x}".format(*rgb)
        ElementTree.SubElement(
            palette, "paletteEntry", value=str(value), label=name, color=code, alpha="255"
        )
    ElementTree.ElementTree(style).write(qml, encoding="utf-8")

    dataset = ElementTree.Element("PAMDataset")
    band = ElementTree.SubElement(dataset, "PAMRasterBand", band="1")
    categories = ElementTree.SubElement(band, "CategoryNames")
    for value in range(max(entries, default=0) + 1):
        ElementTree.SubElement(categories, "Category").text = entries.get(value, ("",))[0]
    ElementTree.ElementTree(dataset).write(aux, encoding="utf-8")
