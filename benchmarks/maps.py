"""Synthetic maps on a grid of Togo's size, made once and kept in benchmarks/data."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import from_origin

DATA = Path(__file__).with_name("data")
WIDTH, HEIGHT = 7395, 18917
NODATA = 65535
_BAND = 512
STRIPS = {"compress": "lzw", "blockysize": 1}
TILES = {"compress": "deflate", "tiled": True, "blockxsize": 512, "blockysize": 512}


def _patches(rng, rows, size):
    """Random numbers that are constant over ragged patches about `size` cells across."""
    coarse = rng.random((rows // size + 2, WIDTH // size + 2), dtype=np.float32)
    wobble = rng.integers(0, size, WIDTH // 8 + 1).repeat(8)[:WIDTH]
    shifts = rng.integers(0, size, rows)
    down = (np.arange(rows)[:, None] + wobble) // size
    return coarse[down, (np.arange(WIDTH) + shifts[:, None]) // size]


def _band(rng, top, rows, dates, classes, patch):
    """Each date's cells. About 63 million a map lie inside the country, as in Togo."""

    def field():
        return _patches(rng, rows, patch) if patch > 1 else rng.random((rows, WIDTH), np.float32)

    middle = WIDTH * (0.5 + 0.2 * np.sin((top + np.arange(rows)) / 2500))
    outside = abs(np.arange(WIDTH) - middle[:, None]) > 0.225 * WIDTH
    cells = (field() * classes).astype(np.uint16) + 1
    for _ in range(dates):
        yield np.where(outside, NODATA, cells).astype(np.uint16)
        draw = field()
        rate = 0.08 if patch > 1 else 1
        cells = np.where(draw < rate, (draw / rate * classes).astype(np.uint16) + 1, cells)


def make(paths, layout, *, classes=3, patch=40, height=HEIGHT):
    """Write one map for each path, unless they exist. `patch=1` is pure noise."""
    paths = [DATA / path for path in paths]
    if all(path.exists() for path in paths):
        return paths
    paths[0].parent.mkdir(parents=True, exist_ok=True)
    profile = {"driver": "GTiff", "width": WIDTH, "height": height, "count": 1, "dtype": "uint16"}
    profile |= {"nodata": NODATA, "crs": "EPSG:32631", "bigtiff": "if_safer", **layout}
    profile["transform"] = from_origin(151_155, 670_665 + 30 * height, 30, 30)
    rng = np.random.default_rng(2003)
    with rasterio.Env(GDAL_CACHEMAX=2**27), ExitStack() as stack:
        files = [
            stack.enter_context(rasterio.open(p.with_suffix(".part"), "w", **profile))
            for p in paths
        ]
        for top in range(0, height, _BAND):
            rows = min(_BAND, height - top)
            for file, cells in zip(
                files, _band(rng, top, rows, len(paths), classes, patch), strict=True
            ):
                file.write(cells, 1, window=((top, top + rows), (0, WIDTH)))
    for path in paths:
        path.with_suffix(".part").rename(path)
    return paths
