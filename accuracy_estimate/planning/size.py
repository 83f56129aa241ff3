"""The sample size for a target precision, and the precision of an allocation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import DesignError, DesignWarning, listed, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.allocation import (
    Floats,
    Ints,
    allocation_shares,
    whole_numbers,
    within_budget,
)
from accuracy_estimate.planning.result import Plan
from accuracy_estimate.units import UNKNOWN, Areas

_ADVISED_UNITS = 20
MOST_UNITS = 10**9


@dataclass(frozen=True)
class Goal:
    """The precision that a plan aims at.

    With a `target`, it is the `margin` of error of that class's area. With no target, it is the
    `standard_error` of the overall accuracy.
    """

    target: str | None
    expected: Mapping[str, float]
    margin: float
    standard_error: float
    z: float

    @property
    def option(self) -> str:
        """The option that sets the precision."""
        return "standard_error" if self.target is None else "margin"


def most_units(areas: Areas) -> Floats:
    """Count the pixels of each stratum that has an area. An unknown count is infinite."""
    strata = areas.sizes.index[areas.sizes > 0]
    if areas.pixels is None or areas.unit == UNKNOWN:  # whole numbers may be percentages
        return np.full(len(strata), np.inf)
    return np.asarray(np.maximum(np.floor(areas.pixels[strata].to_numpy(float)), 1))


def check_counts(areas: Areas, counts: Ints, most: Floats, notices: Notices) -> None:
    """Warn about strata that get few units, or perhaps more units than they have pixels."""
    sizes = areas.sizes
    if areas.unit == UNKNOWN and areas.pixels is not None and (counts > sizes).any():
        notices.warn(DesignWarning, "maybe_full", strata=listed(sizes.index[counts > sizes]))
    if (thin := (counts < _ADVISED_UNITS) & (counts < most)).any():
        notices.warn(DesignWarning, "thin_plan", strata=listed(sizes.index[thin]))


def _share_of_whole(
    weights: "pd.Series[float]", target: str, expected: Mapping[str, float], notices: Notices
) -> float:
    """Give the target's expected share for a simple random sample, or else its mapped share."""
    share = expected.get(target, float(weights.get(target, math.nan)))
    if expected.keys() - {target} or math.isnan(share):
        raise DesignError.of("expected_share_needed", option="expected", target=quoted(target))
    mapped = float(weights.get(target, share))
    if target not in expected:
        reason = Notice("expected_as_mapped", target=quoted(target), share=share)
        notices.decide(Choice("expected", {target: share}, Basis.ASSUMED, reason))
    elif len(weights) > 1 and not mapped / 2 <= share <= mapped * 2:
        notices.warn(DesignWarning, "expected_of_whole", expected=share, mapped=mapped)
    return share


def _planning_values(
    weights: "pd.Series[float]", goal: Goal, design: str, notices: Notices
) -> tuple["pd.Series[float]", float]:
    """Give each stratum's expected share q_h, and the share p to which the margin is relative."""
    expected = pd.Series(goal.expected, dtype=float).reindex(weights.index)
    missing = list(expected.index[expected.isna()])
    if goal.target is None:
        if missing:
            raise DesignError.of(
                "expected_accuracy_needed", option="expected", strata=listed(missing)
            )
        return expected, float(weights @ expected)
    if design == "simple" and (missing or len(weights) == 1):
        share = _share_of_whole(weights, goal.target, goal.expected, notices)
        return pd.Series(share, weights.index), share
    if goal.target in missing:
        raise DesignError.of("expected_target_needed", option="expected", strata=listed(missing))
    expected = expected.fillna(0)
    if missing:
        reason = Notice("expected_missing", strata=listed(missing))
        zeros = Choice("expected", expected.to_dict(), Basis.DOUBTFUL, reason)
        notices.decide(zeros, warning=DesignWarning)
    mean, share = float(weights @ expected), float(weights[goal.target])
    if mean < share * 0.8:
        notices.warn(DesignWarning, "expected_smaller", expected=mean, mapped=share)
    return expected, share


def _check_budget(budget: int, minimum: int, least: Floats, most: Floats) -> None:
    """Refuse a budget that cannot give each stratum its minimum, or that exceeds the pixels."""
    if budget < least.sum():
        details = {"budget": budget, "strata": len(least), "minimum": minimum}
        raise DesignError.of(
            "budget_too_small", option="budget", choices=[int(least.sum())], **details
        )
    if budget > most.sum():
        pixels = int(most.sum())
        raise DesignError.of(
            "budget_too_large", option="budget", choices=[pixels], budget=budget, pixels=pixels
        )


def _units_needed(terms: Floats, shares: Floats, most: Floats, target_se: float) -> int:
    """Give the sample size that reaches `target_se` if the strata keep their shares of the units.

    SE² = Σ terms_h / (n × shares_h). A stratum stops growing when all its pixels are in the
    sample, and then has no sampling error.
    """
    with np.errstate(divide="ignore"):
        full_at = most / shares
    varies = terms > 0
    least = 0.0
    for limit in np.unique([*full_at, np.inf]):
        growing = varies & (full_at >= limit)
        size = max(least, (terms[growing] / shares[growing]).sum() / target_se**2)
        if size < limit:
            break
        least = limit
    return math.ceil(round(float(np.minimum(size * shares, most).sum()), 6))


def plan(
    areas: Areas,
    goal: Goal,
    notices: Notices,
    *,
    design: str,
    allocation: str,
    minimum: int,
    budget: int | None,
) -> Plan:
    """Size and allocate a sample (Olofsson et al. 2014, equation 13; Cochran 1977, eq. 5.25).

        simple random    n = q (1 − q) / SE², with q = Σ W_h q_h
        stratified       n = (Σ W_h S_h / SE)², with S_h = √(q_h (1 − q_h))
        reached          SE² = Σ W_h² S_h² / n_h

    For an area, q_h is the expected share of the target class in stratum h, p its mapped share,
    and SE = margin × p / z. For overall accuracy, q_h is the expected user's accuracy.
    """
    sizes = areas.sizes[areas.sizes > 0]
    weights = sizes / sizes.sum()
    expected, p = _planning_values(weights, goal, design, notices)
    target_se = goal.standard_error if goal.target is None else goal.margin * p / goal.z
    overall, most = float(weights @ expected), most_units(areas)
    if design == "simple":
        sizes, weights, expected = (
            pd.Series({"all": value}) for value in (sizes.sum(), 1.0, min(overall, 1.0))
        )
        most = most.sum(keepdims=True)
    w, deviations = weights.to_numpy(), np.sqrt((expected * (1 - expected)).to_numpy())
    if not (w @ deviations > 0 and target_se > 0):
        raise DesignError.of("expected_all_certain", option="expected")
    required = float(w @ deviations / target_se) ** 2
    if (budget or required) > MOST_UNITS:
        raise DesignError.of(
            "plan_too_large", option="budget" if budget else goal.option, n=budget or required
        )

    shares = allocation_shares(allocation, w, deviations)
    least = np.minimum(minimum, most)
    if budget is None:
        wanted = whole_numbers(round(required) * shares, round(required))
        counts = np.clip(wanted, least, most).astype(np.int64)
    else:
        _check_budget(budget, minimum, least, most)
        wanted = within_budget(shares, budget, least, np.full(len(most), np.inf))
        counts = within_budget(shares, budget, least, most)
    if (full := np.maximum(wanted, minimum) > most).any():
        notices.warn(DesignWarning, "stratum_full", strata=listed(sizes.index[full]))
    check_counts(replace(areas, sizes=sizes), counts, most, notices)

    terms = (w * deviations) ** 2
    reached = math.sqrt((terms / np.maximum(counts, 1))[counts < most].sum())
    meets = reached <= target_se * 1.005  # whole numbers alone can cost this much
    margins = (None, None) if goal.target is None else (goal.margin, goal.z * reached / p)
    if not meets:
        needed = _units_needed(terms, shares, most, target_se)
        key, values = (
            ("margin_missed", margins) if goal.target else ("se_missed", (target_se, reached))
        )
        notices.warn(DesignWarning, key, target=values[0], reached=values[1], needed=needed)
    return Plan(
        design=design,
        method=allocation,
        target=goal.target,
        z=goal.z,
        required=required,
        total=int(counts.sum()),
        strata=pd.DataFrame({"n": counts, "size": sizes, "share": weights, "expected": expected}),
        area_unit=areas.unit,
        target_se=target_se,
        expected_se=reached,
        target_margin=margins[0],
        expected_margin=margins[1],
        meets_target=meets,
        simple_random_size=overall * (1 - overall) / target_se**2,
        **notices.told(),
    )
