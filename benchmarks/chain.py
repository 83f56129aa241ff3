"""Draw, label and assess a synthetic map again and again: python -m benchmarks.chain [DRAWS]"""

import sys
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
from rasterio import Affine
from scipy import stats

from accuracy_estimate import assess, count_pixels, draw_sample
from benchmarks.measure import header, row

DESIGNS = {
    "stratified": {"plan": {1: 50, 2: 30}},
    "simple": {"size": 80},
    "systematic": {"size": 80, "design": "systematic"},
    "two-stage": {"size": 80, "design": "two-stage", "per_cluster": 4, "block_size": 4},
}


class Repeated(NamedTuple):
    bias: float
    bias_in_errors: float
    error_over_spread: float
    coverage: float
    inclusion_p_value: float


def _write(path, cells, grid, crs):
    height, width = cells.shape
    profile = {"height": height, "width": width, "count": 1, "dtype": "uint8", "nodata": 0}
    with rasterio.open(path, "w", transform=grid, crs=crs, **profile) as file:
        file.write(cells.astype("uint8"), 1)
    return path


def repeat(folder, design, draws, *, degrees):
    """The map has a ragged edge, and the truth differs from it in a sixth of the cells."""
    rng = np.random.default_rng(5)
    mapped = rng.choice([1, 1, 1, 2], (14, 13)).repeat(3, 0).repeat(3, 1)
    truth = np.where(rng.random(mapped.shape) < 1 / 6, 3 - mapped, mapped)
    inside = np.add(*np.indices(mapped.shape)) > 12
    grid, crs = Affine(30, 0, 5e5, 0, -30, 9e5), "EPSG:32631"
    if degrees:
        grid, crs = Affine(1, 0, 0, 0, -1, 70), "EPSG:4326"
    path = _write(folder / "map.tif", mapped * inside, grid, crs)
    area = count_pixels(_write(folder / "truth.tif", truth * inside, grid, crs)).area_ha["2"]

    times, chances, results = np.zeros(mapped.shape), np.full(mapped.shape, np.nan), []
    for seed in range(draws):
        points = draw_sample(path, seed=seed, jobs=1, **DESIGNS[design]).points
        at = tuple(
            ((points[n] - o) // s).astype(int)
            for n, o, s in (("y", grid.f, grid.e), ("x", grid.c, grid.a))
        )
        times[at] += 1
        chances[at] = points["inclusion_probability"]
        results.append(assess(points.assign(reference=truth[at])).area.loc["2"])
    estimate, error, lower, upper = np.array(
        [r[["estimate", "se", "lower", "upper"]] for r in results]
    ).T

    # A cell that was never drawn stated no probability; it must be rare, and gets its row's least.
    chances = np.where(np.isnan(chances), np.nanmin(chances, axis=1, keepdims=True), chances)[
        inside
    ]
    expected = draws * chances
    squares = ((times[inside] - expected) ** 2 / (expected * (1 - chances))).mean()
    # Cells of one cluster or grid are drawn together, which leaves fewer independent counts.
    freedom = inside.sum() / {"systematic": 80, "two-stage": 2}.get(design, 1)
    return Repeated(
        estimate.mean() / area - 1,
        (estimate.mean() - area) / stats.sem(estimate),
        np.sqrt((error**2).mean()) / estimate.std(ddof=1),
        ((lower <= area) & (area <= upper)).mean(),
        stats.chi2.sf(squares * freedom, freedom) * (times[~inside].sum() == 0),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    header(
        "Design",
        "Grid",
        "Bias",
        "Bias, in its SEs",
        "SE over spread",
        "Bounds cover",
        "Inclusion, p",
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in DESIGNS:
            for degrees in (False, True):
                found = repeat(
                    Path(scratch),
                    name,
                    int(sys.argv[-1]) if sys.argv[1:] else 2000,
                    degrees=degrees,
                )
                specs = ("+.2%", "+.1f", ".2f", ".1%", ".2f")
                row(name, "degrees" if degrees else "metres", *map(format, found, specs))
