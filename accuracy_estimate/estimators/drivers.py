"""Which strata make each class's area uncertain."""

import numpy as np
import pandas as pd

from accuracy_estimate.estimators.result import Assessment


def variance_drivers(found: Assessment) -> pd.DataFrame:
    """For each class with any variance: the stratum that gives most, and the best to enlarge.

    A stratum's term V_h of the variance falls as 1 / n_h, so one more unit takes V_h / (n_h + 1)
    off it, and doubling n_h takes off V_h / 2 (Cochran 1977, Sampling Techniques, chapter 5).
    """
    units = found.strata["units"]
    rows = {}
    for name, shares in found.variance_shares.dropna(axis=1, how="all").items():
        largest, best = str(shares.idxmax()), str((shares / (units + 1)).idxmax())
        margin = found.area["margin_of_error"][str(name)]
        rows[name] = {
            "largest": largest,
            "share": shares[largest],
            "hits": found.stratum_counts[name][largest],
            "units": units[largest],
            "best": best,
            "margin": margin,
            "margin_if_doubled": margin * np.sqrt(1 - shares[best] / 2),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def far_upper_bounds(found: Assessment) -> tuple[list[str], str, float]:
    """Classes whose upper bound is beyond twice ±, the heaviest stratum, and its unit's area."""
    area, strata = found.area, found.strata
    far = area["upper"] - area["estimate"] > 2 * area["half_width"]
    weights = strata["share"] / strata["units"] * area["estimate"].sum()
    return list(area.index[far & (area["estimate"] > 0)]), str(weights.idxmax()), weights.max()
