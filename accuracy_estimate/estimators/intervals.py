"""Confidence bounds that hold for rare classes and for accuracies near 0 or 1."""

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.estimators.design import Design, Floats
from accuracy_estimate.estimators.variance import Ratios, paired

Possible = NDArray[np.bool_] | bool


def normal_quantile(confidence: float) -> float:
    """z for a two-sided interval: 1.959964 at 0.95."""
    from statistics import NormalDist

    return NormalDist().inv_cdf((1 + confidence) / 2)


def student_quantile(confidence: float, degrees_of_freedom: float) -> float:
    """Student's t for a two-sided interval."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, (1 + confidence) / 2))


def _beta_quantile(mean: Floats, variance: Floats, probability: float) -> Floats:
    """A quantile of the beta distribution with these moments."""
    from scipy.special import betaincinv

    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.maximum(mean * (1 - mean) / variance - 1, 1)
        quantile = betaincinv(mean * size, (1 - mean) * size, probability)
    # A variance that is only rounding error gives a size beyond what scipy can invert.
    return np.where((size < 1e15) & (mean > 0) & (mean < 1), quantile, mean)


def _extremes(found: Ratios) -> tuple[Floats, Floats]:
    """The lowest and highest ratio within any one primary unit: 0 and 1, unless units are mixed."""
    y, x = found.numerator, found.denominator
    size = len(found.estimate)
    within = paired(y, x, found.over)
    within = np.divide(y.values, within, out=np.zeros(len(within)), where=within > 0)
    lowest, highest = np.ones(size), np.zeros(size)
    np.minimum.at(lowest, y.variable, within)
    np.maximum.at(highest, y.variable, within)
    units = np.bincount(x.variable, minlength=x.by_stratum.shape[1])[found.over]
    lowest[np.bincount(y.variable, minlength=size) < units] = 0
    alike = highest - lowest < 1e-9  # then the sample says nothing of how far units can differ
    return np.where(alike, 0, lowest), np.where(alike, 1, highest)


def bounds(
    design: Design,
    found: Ratios,
    unit_weight: Floats,
    confidence: float,
    *,
    can_hit: Possible = True,
    can_miss: Possible = True,
) -> tuple[Floats, Floats]:
    """Bounds for ratios between 0 and 1, from a beta distribution with one unit added.

    The usual interval fails when a heavy stratum happens to show no unit of a class, since it
    then adds nothing to the variance. So the upper bound supposes one more unit that is a hit
    (y = x = 1), in the stratum where that raises the bound most, and takes the upper quantile of
    the beta distribution with the mean and variance that follow. The lower bound does the same
    with one more miss (y = 0, x = 1). For a simple random sample these are the bounds of Clopper
    and Pearson (1934). The added unit of heaviest weight is the idea of Fay and Feuer (1997,
    Statistics in Medicine 16). Few clusters widen the variance by (t / z)², as in Korn and
    Graubard (1998, Survey Methodology 24).

    `unit_weight` is the mean weight of a primary unit, by stratum. `can_hit` and `can_miss`
    (strata × estimates) say where such a unit can exist.
    """
    n = design.sampled[:, None]
    y, x = found.numerator.by_stratum, found.denominator.by_stratum[:, found.over]
    total_y, total_x = y.sum(axis=0), x.sum(axis=0)
    widening = 1.0
    if np.isfinite(design.degrees_of_freedom):
        student = student_quantile(confidence, design.degrees_of_freedom)
        widening = (student / normal_quantile(confidence)) ** 2
    # The sample's n/(n − 1) becomes the beta distribution's n/(n + 1).
    terms = found.terms * (n - 1) / (n + 1) * widening
    step = np.minimum(design.scale, 1)[:, None] / (n + 1)
    weight = unit_weight[:, None] * n
    columns = np.arange(len(total_y))

    def bound(value: Floats, possible: Possible, sign: int) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            new_x = total_x + step * (weight - x)
            mean = (total_y + step * (weight * value - y)) / new_x
            # The added unit's deviation from its stratum's mean of y − R x, and the stratum's
            # variance with it.
            gap = (weight * (value - mean) - (y - mean * x)) / new_x
            own = terms * n / (n + 2) * (total_x / new_x) ** 2 + step * gap**2 * n / (n + 1) / (
                n + 2
            )
            variance = (terms.sum(axis=0) - terms) * (total_x / new_x) ** 2 + own
            reach = np.where(possible, sign * mean + np.sqrt(variance), -np.inf)
        best = np.nan_to_num(reach, nan=-np.inf).argmax(axis=0), columns
        anywhere = np.isfinite(reach[best])
        return _beta_quantile(
            np.clip(np.where(anywhere, mean[best], found.estimate), 0, 1),
            np.where(anywhere, variance[best], terms.sum(axis=0)),
            (1 + sign * confidence) / 2,
        )

    lowest, highest = _extremes(found)
    estimate = np.clip(found.estimate, 0, 1)
    lower, upper = bound(lowest, can_miss, -1), bound(highest, can_hit, 1)
    return np.minimum(lower, estimate), np.maximum(upper, estimate)
