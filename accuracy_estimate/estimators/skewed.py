"""Confidence bounds for the mean of a measurement, which is often far from normal."""

import numpy as np
import pandas as pd

from accuracy_estimate.estimators.design import Design, Floats
from accuracy_estimate.estimators.intervals import student_quantile

# A sample that misses the long tail underestimates both the mean and the skewness. So the
# theoretical correction is multiplied. benchmarks/measurements.py measures the coverage.
_SKEWNESS_MULTIPLE = 3
_LOPSIDED = 1.6


def skewed_bounds(
    design: Design,
    estimate: float,
    variance: float,
    influence: Floats,
    values: Floats,
    *,
    confidence: float,
    degrees_of_freedom: float,
    whole: float = 1,
) -> tuple[float, float]:
    """Student's bounds, lengthened on the side of the long tail.

    With u the `influence` of each primary unit on the estimate, centred in its stratum:

        g = Σ u³ / (Σ u²)^1.5        ν = 2 / (Σ u⁴ / (Σ u²)² − 1 / n)

    are the skewness of the estimate, and the degrees of freedom of its variance (Satterthwaite
    1946), which are at most the design's. The bound on the side of g lies t + 3 |g| (2 t² + 1) / 6
    standard errors away: three times the Edgeworth term of a studentised mean (Hall 1992, The
    Bootstrap and Edgeworth Expansion, section 2.6). The other bound is not shortened.

    `values` are the measurements by part, NaN outside a region, and `whole` is the share of the
    population that the estimate is a mean of. If no value is negative, neither is the lower bound.
    """
    centre = np.bincount(design.stratum, design.copies * influence) / design.sampled
    own = (influence - centre[design.stratum]) * np.sqrt(design.scale_of_bounds[design.stratum])
    skewness, squares = 0.0, float(design.copies @ own**2)
    if squares > 0 and variance > 0:
        standard = own / np.sqrt(squares)
        skewness = float(design.copies @ standard**3)
        unsteadiness = design.copies @ standard**4 - 1 / design.sampled.sum()
        degrees_of_freedom = min(degrees_of_freedom, 2 / max(unsteadiness, 1e-12))
    t = student_quantile(confidence, degrees_of_freedom)
    extra = _SKEWNESS_MULTIPLE * skewness * (2 * t**2 + 1) / 6
    error = np.sqrt(max(variance, squares))
    below, above = error * (t + max(-extra, 0)), error * (t + max(extra, 0))

    # A Poisson count of 0 has the upper bound −ln(α / 2), which is 3.7 at 95%.
    unseen = -np.log((1 - confidence) / 2) * _unseen_unit(design, values) / whole
    if unseen > 0:
        above = np.hypot(above, unseen)
    else:
        below = np.hypot(below, unseen)
    lower, upper = float(estimate - below), float(estimate + above)
    if estimate >= 0 and not (values < 0).any():
        lower = max(lower, 0)
    return lower, upper


def _unseen_unit(design: Design, values: Floats) -> float:
    """What one more unit that is not zero would add, in the stratum where it adds most.

    A stratum whose sample is all zeros has no variance and no skewness, but may hide such units.
    The imaginary unit has the typical value Σ y |y| / Σ |y|. Its weight is multiplied by the
    share of zeros in its stratum.
    """
    seen = np.nan_to_num(values)
    if values.all() or not seen.any():
        return 0.0
    copies, stratum = design.copies[design.primary], design.stratum[design.primary]
    typical = (copies * seen) @ np.abs(seen) / (copies @ np.abs(seen))
    in_zeros = np.bincount(stratum, design.weight * copies * (values == 0))
    return float(typical * (in_zeros / design.sampled * np.sqrt(design.scale_of_bounds)).max())


def are_doubtful(row: "pd.Series[float] | dict[str, float]") -> bool:
    """Whether the bounds are unreliable, because the sample is very skewed or never varies."""
    shorter, longer = sorted([row["estimate"] - row["lower"], row["upper"] - row["estimate"]])
    return bool(row["se"] == 0 or longer > _LOPSIDED * shorter)
