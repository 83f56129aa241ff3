"""Make this folder's synthetic maps and plots: python examples/synthetic/make.py

Nothing here is real. A made-up forest is cleared and regrows, a made-up classifier maps it with
errors, and the plots get their reference labels from the made-up truth.
"""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from rasterio.transform import from_origin, xy
from scipy.ndimage import gaussian_filter

HERE = Path(__file__).parent
SHAPE, GRID, YEARS = (400, 300), from_origin(300_000, 900_000, 30, 30), (2003, 2015, 2018)
rng = np.random.default_rng(2003)


def patches(share, size):
    field = gaussian_filter(rng.normal(size=SHAPE), size)
    return field < np.quantile(field, share)


rows, columns = np.indices(SHAPE)
inside = ((rows - 200) / 200) ** 2 + ((columns - 150) / 150) ** 2 < 1
forest, truth, maps = patches(0.45, 12), [], []
for year in YEARS:
    mapped = np.where(forest ^ patches(0.025, 1.5), 1, np.where(patches(0.1, 3), 2, 3))
    truth.append(forest)
    maps.append(mapped == 1)
    profile = {"height": SHAPE[0], "width": SHAPE[1], "count": 1, "dtype": "uint8", "nodata": 255}
    profile |= {"crs": "EPSG:32631", "transform": GRID, "compress": "deflate"}
    with rasterio.open(HERE / f"synthetic_{year}.tif", "w", **profile) as file:
        file.write(np.where(inside, mapped, 255).astype("uint8"), 1)
    forest = np.where(forest, ~patches(0.14, 4), patches(0.06, 4))

strata = sum(10**place * np.where(m, 1, 3) for place, m in enumerate(reversed(maps))) * inside
codes, pixels = np.unique(strata[inside], return_counts=True)
sizes = np.maximum(40, pixels * 600 // pixels.sum())
cells = [
    rng.choice(np.flatnonzero(strata == c), n, replace=False)
    for c, n in zip(codes, sizes, strict=True)
]
cells = rng.permutation(np.concatenate(cells))
x, y = xy(GRID, rows.take(cells), columns.take(cells))
plots = pd.DataFrame(
    {"id": range(1, len(cells) + 1), "x": x, "y": y, "stratum": strata.take(cells)}
)
for year, real in zip(YEARS, truth, strict=True):
    plots[f"lc_{year}"] = np.where(real.take(cells), "forest", "non-forest")
plots.to_csv(HERE / "synthetic_plots.csv", index=False)
pd.DataFrame({"stratum": codes, "pixels": pixels}).to_csv(
    HERE / "synthetic_strata.csv", index=False
)
subprocess.run(["Rscript", "make_matrices.R"], cwd=HERE, check=True)
