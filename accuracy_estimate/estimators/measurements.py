"""The mean and the total of a quantity that was measured at each unit."""

import numpy as np
import pandas as pd

from accuracy_estimate.estimators.accuracy import Estimator, Observed, without_map
from accuracy_estimate.estimators.design import Design, Floats, Ints
from accuracy_estimate.estimators.result import Estimates, estimates, scaled
from accuracy_estimate.estimators.skewed import skewed_bounds
from accuracy_estimate.estimators.variance import Ratios, ratios, totals


def mean_and_total(
    estimator: Estimator, observed: Observed, values: Floats, which: Ints | None
) -> Estimates:
    """ȳ = Σ w y / Σ w over the region that `which` picks out, and the total N Σ w y.

    Cochran (1977), Sampling Techniques, sections 5.3 and 5A.14. `values` are given by part.
    """
    design, name = estimator.whole, observed.classes[0]
    inside = np.ones(len(values))
    if which is not None:
        inside = np.bincount(which, minlength=len(values)).astype(float)
    measured = totals(design, 0, 1, values * inside)
    mean = ratios(design, measured, totals(design, 0, 1, inside))
    of_all = ratios(design, measured, estimator.known)

    def table(ratio_estimate: Ratios) -> pd.DataFrame:
        lower, upper = skewed_bounds(
            design,
            ratio_estimate.estimate[0],
            ratio_estimate.variance[0],
            _influence(design, ratio_estimate),
            np.where(inside > 0, values, np.nan),
            confidence=estimator.confidence,
            degrees_of_freedom=design.sampled.sum() - len(design.sampled),
            whole=ratio_estimate.denominator.sums[0],
        )
        error = np.sqrt(ratio_estimate.variance)
        return estimates([name], ratio_estimate.estimate, error, [lower], [upper], estimator.z)

    no_strata = pd.DataFrame(columns=[name])
    total = scaled(table(of_all), estimator.total_area)
    return without_map(estimator.z, table(mean), total, no_strata, no_strata)


def _influence(design: Design, ratio_estimate: Ratios) -> Floats:
    """Each primary unit's total of w (y − R x) / X, centred in any groups of known size."""
    y, x, ratio = ratio_estimate.numerator, ratio_estimate.denominator, ratio_estimate.estimate[0]
    units = len(design.stratum)
    own = np.bincount(y.primary, y.values, units) - ratio * np.bincount(x.primary, x.values, units)
    if design.known_sizes and y.by_known_group is not None and x.by_known_group is not None:
        own -= design.known_sizes.shares @ (y.by_known_group - ratio * x.by_known_group)[:, 0]
    return np.asarray(own / x.sums[0])
