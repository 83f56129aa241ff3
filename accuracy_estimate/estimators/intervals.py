"""Confidence bounds that hold for rare classes and for accuracies near 0 or 1."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.estimators.design import Design, Floats, WorstUnits
from accuracy_estimate.estimators.variance import Ratios, paired

Possible = NDArray[np.bool_] | bool


@dataclass(frozen=True)
class Imagined:
    """The imaginary unit: its y and its x, and the strata where it is `possible`.

    Each field is one value, or an array of strata × estimates.
    """

    y: Floats | float
    x: Floats | float = 1.0
    possible: Possible = True


HIT, MISS = Imagined(1.0), Imagined(0.0)


def normal_quantile(confidence: float) -> float:
    """z for a two-sided interval: 1.959964 at 0.95."""
    from statistics import NormalDist

    return NormalDist().inv_cdf((1 + confidence) / 2)


def student_quantile(confidence: float, degrees_of_freedom: float) -> float:
    """Student's t for a two-sided interval."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, (1 + confidence) / 2))


def bounds(
    design: Design,
    ratios: Ratios,
    worst: WorstUnits,
    confidence: float,
    hit: Imagined = HIT,
    miss: Imagined = MISS,
) -> tuple[Floats, Floats]:
    """Bounds for ratios between 0 and 1, from a beta distribution with one unit added.

    The usual interval fails when the sample of a large stratum has no unit of a class, because
    that stratum then adds nothing to the variance. So the upper bound adds one imaginary unit, a
    `hit` (y = x = 1) with the largest weight of its stratum. The bound is the upper quantile of
    the beta distribution with the new mean and variance. The lower bound adds a `miss` (y = 0,
    x = 1) in the same way. If the denominator varies from sample to sample, a second bound is
    computed from two gamma variables, and the wider bound is kept.

    For a simple random sample, these are the bounds of Clopper and Pearson (1934). The idea of
    adding a unit with the largest weight comes from Fay and Feuer (1997, Statistics in Medicine
    16). With clusters, the variance is multiplied by (t / z)², as in Korn and Graubard (1998,
    Survey Methodology 24).
    """
    estimate = np.clip(ratios.estimate, 0, 1)
    limits = []
    for unit, sign in ((miss, -1), (hit, 1)):
        with np.errstate(divide="ignore", invalid="ignore"):
            mean, variance, weight = _with_one_more(design, ratios, worst, confidence, unit, sign)
            probability = (1 + sign * confidence) / 2
            limit = _beta_quantile(mean, variance, 1 - mean, probability)
            if _is_random(ratios):
                from_hits = _variance_from_hits(design, ratios, *weight)
                other = _beta_quantile(mean, variance, from_hits, probability)
                limit = sign * np.fmax(sign * limit, sign * other)
        limits.append(limit)
    return np.minimum(limits[0], estimate), np.maximum(limits[1], estimate)


def _with_one_more(
    design: Design, ratios: Ratios, worst: WorstUnits, confidence: float, unit: Imagined, sign: int
) -> tuple[Floats, Floats, tuple[Floats, Floats]]:
    """The mean and variance of each ratio with `unit` added, and that unit's weighted y and x.

    The unit is tried in each stratum. The stratum that is kept has the largest mean + standard
    deviation if `sign` is 1, and the smallest mean − standard deviation if `sign` is −1.

    For a share of a stratified sample, the variance is Σ W_h² p_h (1 − p_h) / (m_h + 1). Here
    p_h and the number of units m_h include the imaginary unit.
    """
    y, x = ratios.numerator.by_origin, ratios.denominator.by_origin[:, ratios.over]
    total_y, total_x = _with_unsampled(design, ratios, worst, unit)
    n, n_merged = worst.sampled[:, None], design.sampled[design.merged_into, None]
    # The sample's n/(n − 1) becomes the beta distribution's n/(n + 1).
    shrinking = (design.sampled - 1) / (design.sampled + 1)
    scale = design.scale_of_bounds
    shrinking *= np.divide(scale, design.scale, out=np.ones(len(scale)), where=design.scale > 0)
    terms: Floats = ratios.terms * shrinking[:, None] * _widening(design, confidence)
    if not worst.sampled.all():
        terms = _rescaled(design, ratios, terms, total_y / total_x, total_x)
    step = np.minimum(scale, 1)[design.merged_into, None] / (n + 1)
    weight = worst.weight[:, None] * n

    new_x = total_x + step * (weight * unit.x - x)
    mean = (total_y + step * (weight * unit.y - y)) / new_x
    # The added unit's deviation from its stratum's mean of y − R x.
    gap = (weight * (unit.y - mean * unit.x) - (y - mean * x)) / new_x
    sampled = terms.sum(axis=0) - terms[design.merged_into] * 2 / (n_merged + 2)
    variance = sampled * (total_x / new_x) ** 2 + step * gap**2 * n / (n + 1) / (n + 2)

    reach = np.where(unit.possible & (n > 0), sign * mean + np.sqrt(variance), -np.inf)
    best = np.nan_to_num(reach, nan=-np.inf).argmax(axis=0), np.arange(len(total_y))
    anywhere = np.isfinite(reach[best])
    added_y, added_x = (
        np.where(anywhere, np.broadcast_to(step * weight * value, mean.shape)[best], 0)
        for value in (unit.y, unit.x)
    )
    return (
        np.clip(np.where(anywhere, mean[best], total_y / total_x), 0, 1),
        np.where(anywhere, variance[best], terms.sum(axis=0)),
        (added_y, added_x),
    )


def _with_unsampled(
    design: Design, ratios: Ratios, worst: WorstUnits, unit: Imagined
) -> tuple[Floats, Floats]:
    """The totals of y and x, if each stratum with no sample had only units like `unit`."""
    total_y, total_x = ratios.numerator.sums, ratios.denominator.sums[ratios.over]
    if worst.sampled.all():
        return total_y, total_x
    unsampled = np.where(worst.sampled == 0, worst.weight, 0)[:, None]
    lent = unsampled / worst.group_size[:, None]
    y = ratios.numerator.by_stratum[design.merged_into]
    x = ratios.denominator.by_stratum[design.merged_into][:, ratios.over]
    filled = unsampled * unit.possible
    return (
        total_y + (filled * unit.y - lent * y).sum(axis=0),
        total_x + (filled * unit.x - lent * x).sum(axis=0),
    )


def _rescaled(
    design: Design, ratios: Ratios, terms: Floats, ratio: Floats, total_x: Floats
) -> Floats:
    """The terms of the variance, for the `ratio` and `total_x` that `_with_unsampled` gives."""
    x = ratios.denominator
    moved = (ratio - ratios.estimate) ** 2 * x.squares[:, ratios.over] * design.scale[:, None]
    return np.asarray((terms * x.sums[ratios.over] ** 2 + moved) / total_x**2)


def _widening(design: Design, confidence: float) -> float:
    if not np.isfinite(design.degrees_of_freedom):
        return 1.0
    student = student_quantile(confidence, design.degrees_of_freedom)
    return (student / normal_quantile(confidence)) ** 2


def _is_random(ratios: Ratios) -> bool:
    """Whether another sample would give other denominators."""
    x = ratios.denominator
    return bool((x.squares.sum(axis=0) > 1e-20 * x.sums**2).any())


def _variance_from_hits(design: Design, ratios: Ratios, added_y: Floats, added_x: Floats) -> Floats:
    """The share of the relative variance of the odds, hits / misses, that comes from the hits.

    The hits and the misses each contribute Σ t² / (Σ t)², where t is the total of a primary unit.
    For n equal units, that is 1 / n.
    """
    y, x = ratios.numerator, ratios.denominator
    size, copies = len(ratios.estimate), design.copies[y.primary]
    of_y = np.bincount(y.variable, copies * y.values**2, size)
    of_both = np.bincount(y.variable, copies * y.values * paired(y, x, ratios.over), size)
    of_x = np.bincount(x.variable, design.copies[x.primary] * x.values**2, len(x.sums))[ratios.over]
    added_miss = added_x - added_y
    hits = (of_y + added_y**2) / (y.sums + added_y) ** 2
    misses = (of_x - 2 * of_both + of_y + added_miss**2) / (
        x.sums[ratios.over] - y.sums + added_miss
    ) ** 2
    return np.asarray(hits / (hits + misses))


def _beta_quantile(mean: Floats, variance: Floats, from_hits: Floats, probability: float) -> Floats:
    """A quantile of H / (H + M) with these moments, where H and M have gamma distributions.

    `from_hits` is the share of the relative variance that comes from H. If it is 1 − mean, H and
    M have the same scale, and the ratio has a beta distribution. Other values allow for one miss
    with a large weight among many hits with small weights.
    """
    from scipy.special import betaincinv

    size = np.maximum(mean * (1 - mean) / variance - 1, 1)
    hits, misses = (size * mean * (1 - mean) / share for share in (from_hits, 1 - from_hits))
    quantile = betaincinv(hits, misses, probability)
    scaled = mean * quantile / hits
    quantile = scaled / (scaled + (1 - mean) * (1 - quantile) / misses)
    # A variance that is only rounding error gives a size beyond what scipy can invert.
    usable = (hits + misses < 1e15) & (mean > 0) & (mean < 1) & np.isfinite(quantile)
    return np.where(usable, quantile, mean)
