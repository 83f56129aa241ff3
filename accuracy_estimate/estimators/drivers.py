"""Which strata make each class's area uncertain."""

import pandas as pd

from accuracy_estimate.estimators.result import Assessment


def variance_drivers(assessment: Assessment) -> pd.DataFrame:
    """For each class with any variance, the stratum that gives most of it.

    Do not use this to choose where to add units. A stratum would get more units when chance made
    its estimate of a rare class too high, and none when chance made it too low. The area of the
    class would then be too low on average.
    """
    units = assessment.strata["units"]
    rows = {}
    for name, shares in assessment.variance_shares.dropna(axis=1, how="all").items():
        largest = str(shares.idxmax())
        rows[name] = {
            "largest": largest,
            "share": shares[largest],
            "hits": assessment.stratum_counts[name][largest],
            "units": units[largest],
            "margin": assessment.area["margin_of_error"][str(name)],
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def far_upper_bounds(assessment: Assessment) -> tuple[list[str], str, float]:
    """The classes whose upper bound is more than two half-widths above their estimate.

    It also gives the stratum in which a unit stands for the largest area, and that area.
    """
    area, strata = assessment.area, assessment.strata
    far = area["upper"] - area["estimate"] > 2 * area["half_width"]
    weights = strata["share"] / strata["units"] * area["estimate"].sum()
    return list(area.index[far & (area["estimate"] > 0)]), str(weights.idxmax()), weights.max()
