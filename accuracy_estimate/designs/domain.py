"""A map that covers only a part, or domain, of the population that was sampled.

The units off the map count as zeros in every total (Cochran 1977, Sampling Techniques, sections
2.13 and 5A.14). Their parts have `on_map` false, and their labels mean nothing.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_estimate.designs.strata import Strata
from accuracy_estimate.estimators.accuracy import Estimator
from accuracy_estimate.estimators.design import Floats


def on_map(parts: pd.DataFrame) -> pd.DataFrame:
    """The parts that have a class on the map."""
    return parts[parts["on_map"]] if "on_map" in parts else parts


def strata_on_map(parts: pd.DataFrame, strata: Strata) -> Strata:
    """The strata, for the parts that `on_map` gives."""
    if "on_map" not in parts:
        return strata
    return replace(strata, of_part=strata.of_part[parts["on_map"].to_numpy()])


def for_response(parts: pd.DataFrame, strata: Strata, weights: Floats) -> Floats:
    """Adjust the weights so that the area of the unlabelled plots stays on the map.

    A plot off the map needs no label, so it is never left out. Its weight is therefore multiplied
    by the response rate of the plots on the map. Each stratum is then scaled back to its total
    weight (Särndal, Swensson and Wretman 1992, Model Assisted Survey Sampling, section 15.6).
    """
    if "on_map" not in parts:
        return weights
    adjusted = weights * np.where(parts["on_map"], 1.0, parts["response"])
    units, stratum = (parts["share"] * parts["count"]).to_numpy(), strata.of_part
    before, after = (np.bincount(stratum, w * units)[stratum] for w in (weights, adjusted))
    return np.asarray(adjusted * before / after)


def fitted_to_map(estimator: Estimator, parts: pd.DataFrame, map_area: float) -> Estimator:
    """For strata of which only the shares are known: area = map area × Σ w y / Σ w [on the map]."""
    design, inside = estimator.whole, parts["on_map"].to_numpy(float)
    share = float(design.weight * parts["count"].to_numpy() @ inside)
    return Estimator(
        design, estimator.worst, map_area / share, estimator.confidence, inside / share
    )
