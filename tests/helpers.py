"""Small files for tests. They are written to the current folder, which is a scratch one."""

from pathlib import Path

import numpy as np
import openpyxl
import pyogrio.raw
import pytest
import rasterio
import shapely
from rasterio import Affine

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
TOGO = ["--matrix", EXAMPLES / "togo/matrix.csv", "--areas", EXAMPLES / "togo/areas.csv"]
UTM = Affine(30, 0, 500_000, 0, -30, 900_000)

ignore_warnings = pytest.mark.filterwarnings("ignore::accuracy_estimate.AccuracyWarning")


def write(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def write_map(name, cells, dtype="uint8", *, mask=None, **profile):
    cells = np.asarray(cells, dtype=dtype)
    bands = cells.reshape(-1, *cells.shape[-2:])
    profile = {"driver": "GTiff", "crs": "EPSG:32631", "transform": UTM} | profile
    count, height, width = bands.shape
    with rasterio.open(
        name, "w", count=count, height=height, width=width, dtype=dtype, **profile
    ) as file:
        file.write(bands)
        if mask is not None:
            file.write_mask(np.asarray(mask, dtype=bool))
    return name


def read_map(name):
    with rasterio.open(name) as file:
        return file.read(1)


def write_vector(name, shapes, /, crs="EPSG:32631", **fields):
    columns = [
        np.array(v, dtype=object if isinstance(v[0], str) else None) for v in fields.values()
    ]
    geometry = shapely.to_wkb(shapes)
    pyogrio.raw.write(
        name, geometry, columns, list(fields), crs=crs, geometry_type=shapes[0].geom_type
    )
    return name


def write_book(name, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return name


def patchy(seed, shape, classes, size=7):
    """A synthetic map of square patches."""
    coarse = np.random.default_rng(seed).choice(classes, [-(-n // size) for n in shape])
    return coarse.repeat(size, 0).repeat(size, 1)[: shape[0], : shape[1]]


def files_here():
    return sorted(path.name for path in Path().iterdir())
