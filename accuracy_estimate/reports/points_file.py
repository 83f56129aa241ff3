"""Plots as a CSV for Collect Earth Online, a workbook, a GeoPackage, a shapefile or KML."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.reports.cells import put_text
from accuracy_estimate.reports.csv_file import write_csv
from accuracy_estimate.reports.points_kml import write_kml

Rings = NDArray[np.float64]  # for each plot, five corners as longitude and latitude

VECTOR_SUFFIXES = (".gpkg", ".shp", ".kml")
SUFFIXES = (".csv", ".xlsx", *VECTOR_SUFFIXES)
MOST_WORKBOOK_ROWS = 1_048_575

_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")
# GIS programs add these indexes and descriptions. An old index would hide some of the new shapes.
_ADDED_FILES = (".qix", ".sbn", ".sbx", ".fbn", ".fbx", ".idm", ".ind", ".qpj", ".shp.xml")
_SHAPEFILE_LETTERS = 10
_ROUNDED_FROM = 10**15  # spreadsheets keep 15 digits


def side_files(target: Path) -> list[Path]:
    """The other files that are written with this one."""
    if target.suffix.lower() != ".shp":
        return []
    return [target.with_suffix(suffix) for suffix in _SIDE_FILES]


def stale_files(target: Path) -> list[Path]:
    """Return the files of an earlier shapefile of this name that the new one would not replace."""
    if target.suffix.lower() != ".shp":
        return []
    written = {file.name for file in (target, *side_files(target))}
    return [
        file
        for file in target.parent.iterdir()
        if file.name.startswith(target.stem)
        and file.name.removeprefix(target.stem).lower() in (".shp", *_SIDE_FILES, *_ADDED_FILES)
        and file.name not in written
    ]


def write_points(
    target: Path, scratch: Mapping[Path, Path], plots: pd.DataFrame, rings: Rings | None = None
) -> None:
    """Write plots in the format of the target's extension. Shapes are in WGS 84, like LON and LAT.

    Args:
        target: The file that the user asked for.
        scratch: Where to write it, and each of its side files.
        plots: The columns. None is an empty cell of text.
        rings: The outlines to write in place of points.
    """
    path, suffix = scratch[target], target.suffix.lower()
    if suffix == ".csv":
        write_csv(path, list(plots.columns), plots.itertuples(index=False))
    elif suffix == ".gpkg":
        # The QGIS releases in use warn about later versions.
        _write_layer(path, plots, rings, driver="GPKG", layer="samples", VERSION="1.2")
    elif suffix == ".kml":
        write_kml(path, _long_numbers_as_text(plots), rings)
    elif suffix == ".xlsx":
        _write_workbook(path, _long_numbers_as_text(plots))
    else:
        made = path.with_name("made.shp")  # GDAL would change the case of the extension
        _write_shapefile(made, _long_numbers_as_text(plots), rings)
        for file in (target, *side_files(target)):
            made.with_suffix(file.suffix.lower()).replace(scratch[file])


def _long_numbers_as_text(plots: pd.DataFrame) -> pd.DataFrame:
    """Convert long integers to text, because a rounded seed would not give the same sample."""
    whole = plots.select_dtypes("integer")
    return plots.astype({name: str for name in whole if whole[name].max() >= _ROUNDED_FROM})


def _write_shapefile(path: Path, plots: pd.DataFrame, rings: Rings | None) -> None:
    short = plots.rename(columns=lambda name: name[:_SHAPEFILE_LETTERS])
    # A numeric field has 24 characters, so a large number loses only some of its 15 decimals. The
    # filter is never removed, because `catch_warnings` is not safe with jobs on other threads.
    warnings.filterwarnings("ignore", "Value .* not successfully written", module="pyogrio")
    _write_layer(path, short, rings, driver="ESRI Shapefile", encoding="UTF-8")


def _write_layer(path: Path, plots: pd.DataFrame, rings: Rings | None, **settings: Any) -> None:
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyogrio.raw import write

    if rings is None:
        kind, shapes = "Point", shapely.points(plots["LON"], plots["LAT"])
    else:
        kind, shapes = "Polygon", shapely.polygons(rings)
    fields = [plots[name].to_numpy() for name in plots]
    try:
        write(
            path,
            shapely.to_wkb(shapes),
            fields,
            list(plots.columns),
            geometry_type=kind,
            crs="EPSG:4326",
            **settings,
        )
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error)) from error


def _write_workbook(path: Path, plots: pd.DataFrame) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("samples")
    sheet.freeze_panes = "A2"
    for number, name in enumerate(plots.columns, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(name) + 2, 14)

    def cell_of(value: Any) -> Any:
        if value is not None and not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet)
        put_text(cell, value or "")
        cell.number_format = "@"  # so that a label typed as 01 or 1-3 is no number or date
        return cell

    sheet.append([cell_of(name) for name in plots.columns])
    for row in plots.itertuples(index=False):
        sheet.append([cell_of(value) for value in row])
    book.save(path)
