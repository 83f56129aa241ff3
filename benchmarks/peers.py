"""What `count` and `buffer` are measured against: python -m benchmarks.peers NAME ARGUMENT..."""

import os
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import rasterio

THREADS = min(len(os.sched_getaffinity(0)), 8)


def decode(paths):
    """Read every block once and do nothing with it, on as many threads as `count` uses."""

    def share(thread):
        for path in paths:
            with rasterio.open(path) as dataset:
                rows, columns = dataset.block_shapes[0]
                rows, columns = (128, dataset.width) if rows == 1 else (rows, 4 * columns)
                for top in range(thread * rows, dataset.height, THREADS * rows):
                    for left in range(0, dataset.width, columns):
                        dataset.read(1, window=((top, top + rows), (left, left + columns)))

    with rasterio.Env(GDAL_CACHEMAX=2**24), ThreadPoolExecutor(THREADS) as pool:
        list(pool.map(share, range(THREADS)))


def unique(paths):
    """The usual way in Python: whole arrays and numpy.unique."""
    key, valid = 0, True
    for path in paths:
        with rasterio.open(path) as dataset:
            cells = dataset.read(1)
            valid = valid & (cells != dataset.nodata)
        key = key * 10 + cells
    print(np.unique(key[valid], return_counts=True))


def uncompressed(arguments):
    """The command itself, writing its map raw, which shows what compression costs."""
    open_map = rasterio.open
    rasterio.open = lambda *args, **options: open_map(
        *args, **{name: options[name] for name in options.keys() - {"compress", "zlevel"}}
    )
    sys.argv[1:] = arguments
    runpy.run_module("accuracy_estimate", run_name="__main__")


if __name__ == "__main__":
    {"decode": decode, "unique": unique, "uncompressed": uncompressed}[sys.argv[1]](sys.argv[2:])
