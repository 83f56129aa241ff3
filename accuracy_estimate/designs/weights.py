"""Sampling weights that come with the sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.estimators.design import Floats
from accuracy_estimate.labels import fold
from accuracy_estimate.sample import Recorded, Sample


def with_weights(sample: Sample) -> Sample:
    """Compute the weights from the inclusion probabilities, if the design needs them."""
    parts, recorded = sample.parts, sample.recorded
    if "probability" not in parts:
        return sample
    if recorded and "cluster" not in parts:
        weight = _weights_of_cells(parts, recorded)
        return sample if weight is None else replace(sample, parts=parts.assign(weight=weight))
    weights = parts.get("cell_area", 1) / parts["probability"]
    return replace(sample, parts=parts.assign(weight=weights))


def _weights_of_cells(parts: pd.DataFrame, recorded: Recorded) -> Floats | None:
    """The area that each drawn cell represents, or None if it is the stratum's area over n_h.

    Inclusion probabilities are proportional to area, so the cells of a stratum have equal weights
    unless some were certain to be drawn. The recorded probabilities cannot give the weights,
    because each belongs to one draw and the sample may join several draws.
    """
    cell, units = parts["cell_area"].to_numpy(), (parts["share"] * parts["count"]).to_numpy()
    if np.ptp(cell) == 0:
        return None
    certain = parts["probability"].to_numpy() >= 1
    strata = [(recorded.total.sizes.sum(), np.arange(len(parts)))]
    if recorded.design == "stratified":
        sizes = recorded.strata.sizes.groupby(fold).sum()
        members = parts.groupby("stratum", observed=True).indices
        strata = [(sizes[fold(str(name))], np.asarray(rows)) for name, rows in members.items()]
    weight = np.zeros(len(parts))
    for area, rows in strata:
        weight[rows] = _shared_out(area, cell[rows], units[rows], certain[rows])
    return weight if any(np.ptp(weight[rows]) > 0 for _, rows in strata) else None


def _shared_out(area: float, cell: Floats, units: Floats, certain: NDArray[np.bool_]) -> Floats:
    """Divide a stratum's area among its drawn cells.

    A cell that was certain to be drawn gets its own area. The other cells get equal parts of the
    rest, but no cell gets less than its own area.
    """
    while not certain.all():
        each = (area - cell[certain] @ units[certain]) / units[~certain].sum()
        larger = ~certain & (cell > each)
        if not larger.any():
            return np.where(certain, cell, each)
        certain = certain | larger
    return np.asarray(cell * area / (cell @ units))


def amounts(parts: pd.DataFrame) -> "pd.Series[float]":
    """The amount of the population that each part represents: weight × share × count."""
    return parts["weight"] * parts["share"] * parts["count"]


def equal_within_strata(parts: pd.DataFrame) -> bool:
    """Whether the units of each stratum have one weight, apart from rounding."""
    spread = parts.groupby("stratum", observed=True)["weight"].agg(["min", "max"])
    return bool(np.allclose(spread["min"], spread["max"], rtol=1e-3, atol=0))


def scaled_to_strata(parts: pd.DataFrame, sizes: "pd.Series[float]") -> pd.DataFrame:
    """The parts, with weights that add up to the size of each stratum."""
    sums = amounts(parts).groupby(parts["stratum"], observed=True).transform("sum")
    size = parts["stratum"].map(sizes.to_dict()).astype(float)
    return parts.assign(weight=parts["weight"] * size / sums)
