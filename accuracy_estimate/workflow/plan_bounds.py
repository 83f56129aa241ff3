"""Predict the bounds that `assess` will give for a plan, and find what would narrow them.

A "hit" is a sample unit of the target class or, with no target, a unit that is mapped correctly.
"""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from accuracy_estimate.estimators.design import build, heaviest_units
from accuracy_estimate.estimators.intervals import bounds, normal_quantile
from accuracy_estimate.estimators.variance import ratios, totals
from accuracy_estimate.planning.allocation import Floats, Ints, within_budget
from accuracy_estimate.planning.result import Bounds, Narrowing, Plan

_SAMPLES = 1001
_GROWTH = (0.1, 0.25, 0.5, 1, 1.5, 2, 3, 5)  # more units, as multiples of the sample
_NEAR_GOAL = 1.1
_WORTH_HAVING = 2 / 3  # an addition is useful if it cuts the width to this share


def bounds_of_samples(
    weights: Floats, units: Ints, hits: Ints, confidence: float
) -> tuple[Floats, Floats, Floats]:
    """Estimate a share and its bounds for each column of `hits` (strata × samples).

    For speed, all the samples share one design. Each sample is a variable that is 1 on the first
    units of each stratum, as many as it has hits. The units between two successive numbers of
    hits then have the same values in every sample, so they are stored as one entry.
    """
    cuts = [np.unique([0, n, *np.unique(row)]) for n, row in zip(units, hits, strict=True)]
    ends = np.concatenate([cut[1:] for cut in cuts])
    copies = np.concatenate([np.diff(cut) for cut in cuts]).astype(float)
    strata = np.arange(len(units))
    stratum = np.repeat(strata, [len(cut) - 1 for cut in cuts])
    design = build(np.arange(len(ends)), stratum, (weights / units)[stratum], copies, strata)

    entry, sample = np.nonzero(ends[:, None] <= hits[stratum])
    only_hits = replace(design, primary=entry, weight=design.weight[entry])
    shares = ratios(design, totals(only_hits, sample, hits.shape[1]), totals(design, 0, 1))
    worst = heaviest_units(design, np.ones((len(units), 1), dtype=bool))
    return shares.estimate, *bounds(design, shares, worst, confidence)


def _likely_hits(units: Ints, shares: Floats) -> Ints:
    """Simulate the hits (strata × samples) as evenly spaced quantiles of the binomial law.

    Each stratum's quantiles are shuffled in a fixed random order. This is a Latin hypercube. It
    changes smoothly with the number of units, so that two plans can be compared.
    """
    from scipy.special import bdtr

    generator = np.random.default_rng(0)
    levels = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    rows = []
    for n, share in zip(units.tolist(), shares, strict=True):
        reach = 5 * math.sqrt(n * share * (1 - share)) + 5
        counts = np.arange(max(int(n * share - reach), 0), min(int(n * share + reach), n) + 1)
        quantiles = counts[np.searchsorted(bdtr(counts[:-1], n, share), levels)]
        rows.append(generator.permutation(quantiles))
    return np.array(rows)


def _existing(plan: Plan, column: str) -> Ints:
    """Count the units or the hits that are already labelled. A plan for a new sample has none."""
    if plan.existing is None:
        return np.zeros(len(plan.strata), dtype=np.int64)
    return plan.strata[column].round().to_numpy(np.int64)


def _confidence(plan: Plan) -> float:
    """Turn the plan's z into a confidence level, rounded to a whole percent so that 2 gives 95%."""
    if plan.target is None:
        return 0.95
    return min(max(round(2 * NormalDist().cdf(plan.z) - 1, 2), 0.01), 0.999)


def _typical_bounds(plan: Plan, new_units: Ints) -> Bounds | None:
    """Take the median bounds of the simulated samples, or None if most lack the target class."""
    confidence = _confidence(plan)
    hits = _likely_hits(new_units, plan.strata["expected"].to_numpy())
    estimate, lower, upper = bounds_of_samples(
        plan.strata["share"].to_numpy(),
        _existing(plan, "existing") + new_units,
        _existing(plan, "hits")[:, None] + hits,
        confidence,
    )
    below, above = lower - estimate, upper - estimate
    if plan.target is not None:
        seen = estimate > 0
        below = np.divide(below, estimate, out=np.full(_SAMPLES, -1.0), where=seen)
        above = np.divide(above, estimate, out=np.full(_SAMPLES, np.inf), where=seen)
    typical = Bounds(float(np.median(below)), float(np.median(above)), confidence)
    return typical if math.isfinite(typical.upper) else None


def _best_addition(plan: Plan, more: int, most: Floats) -> Narrowing | None:
    """Try two ways to add `more` units, and return the one that gives narrower bounds.

    One way is Neyman's allocation. The other adds units where each unit stands for the most area.
    The bounds allow for one missed unit of the greatest weight, so lowering that weight helps most
    for a rare class.
    """
    weights, expected = plan.strata["share"].to_numpy(), plan.strata["expected"].to_numpy()
    planned = plan.strata["n"].to_numpy()
    units = _existing(plan, "existing") + planned
    ways = []
    for shares in (weights, weights * np.sqrt(expected * (1 - expected))):
        added = within_budget(shares, int(units.sum()) + more, units.astype(float), most) - units
        if typical := _typical_bounds(plan, planned + added):
            pairs = zip(plan.strata.index, added.tolist(), strict=True)
            ways.append(Narrowing({name: n for name, n in pairs if n}, typical))
    return min(ways, key=lambda way: way.bounds.width, default=None)


def _narrowing(plan: Plan, typical: Bounds, most: Floats) -> Narrowing | None:
    """Find the first addition that brings the bounds near the goal, or narrows them by a third."""
    goal = _NEAR_GOAL * (plan.target_margin or normal_quantile(typical.confidence) * plan.target_se)
    if max(-typical.lower, typical.upper) <= goal:
        return None
    total = plan.total + int(_existing(plan, "existing").sum())
    for growth in _GROWTH:
        more = math.ceil(total * growth)
        if total + more > most.sum():
            break
        way = _best_addition(plan, more, most)
        if way is None:
            continue
        near_goal = max(-way.bounds.lower, way.bounds.upper) <= goal
        if near_goal or way.bounds.width <= typical.width * _WORTH_HAVING:
            return way
    return None


def with_expected_bounds(plan: Plan, most: Floats) -> Plan:
    """Add the typical bounds to a plan. `most` is the most units that each stratum can have."""
    planned = plan.strata["n"].to_numpy()
    if (_existing(plan, "existing") + planned < 2).any():  # `assess` would refuse the sample
        return plan
    typical = _typical_bounds(plan, planned)
    if typical is None:
        return plan
    return replace(plan, expected_bounds=typical, to_narrow=_narrowing(plan, typical, most))
