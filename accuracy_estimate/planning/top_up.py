"""How many units to add to each stratum of a sample that has been labelled."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignError, DesignWarning, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.allocation import Floats, Ints, allocation_shares, within_budget
from accuracy_estimate.planning.result import Plan
from accuracy_estimate.planning.size import MOST_UNITS, Goal, check_counts, most_units
from accuracy_estimate.units import Areas


@dataclass(frozen=True)
class Labelled:
    """What a sample shows in each stratum of `areas`.

    Attributes:
        areas: The strata that have an area.
        units: The number of labelled units.
        hits: The number of units of the target class or, with no target, mapped correctly.
        left_out: The number of rows that were drawn but left out, in all strata together.
    """

    areas: Areas
    units: Ints
    hits: Floats
    left_out: int = 0

    @property
    def most(self) -> Floats:
        """The largest number of labelled units that each stratum can have after a top-up.

        A pixel that was left out cannot be drawn again. It may lie in any stratum, so it is
        subtracted from all of them.
        """
        return np.maximum(most_units(self.areas) - self.left_out, self.units)


def smoothed_shares(hits: Floats, units: Ints) -> Floats:
    """Compute (x + ½) / (n + 1). A stratum with no hit in the sample may still have the class."""
    return (hits + 0.5) / (units + 1)


def topped_up(weights: Floats, shares: Floats, total: int, least: Floats, most: Floats) -> Ints:
    """Allocate `total` old and new units in proportion to W_h √(q_h (1 − q_h)), within limits."""
    neyman = allocation_shares("neyman", weights, np.sqrt(shares * (1 - shares)))
    return within_budget(neyman, total, least, most)


def _check_budget(budget: int, needed: float, room: float) -> None:
    if budget > MOST_UNITS:
        raise DesignError.of("plan_too_large", option="budget", n=budget)
    if budget < needed:
        raise DesignError.of(
            "top_up_too_small", option="budget", choices=[int(needed)], budget=budget, n=needed
        )
    if budget > room:
        choices = [int(room)] if room else []
        raise DesignError.of(
            "top_up_too_large", option="budget", choices=choices, budget=budget, n=room
        )


def plan_top_up(
    labelled: Labelled, goal: Goal, notices: Notices, *, minimum: int, budget: int | None
) -> Plan:
    """Allocate new units by Neyman's rule (Cochran 1977, section 5.5), from smoothed shares.

        q_h = (x_h + ½) / (n_h + 1)
        SE² = Σ W_h² q_h (1 − q_h) / (n_h + added_h)

    Without a budget, it adds the fewest units that reach the goal. A margin is relative to the
    sample's own estimate, as it is in `assess`.
    """
    areas, units, most = labelled.areas, labelled.units, labelled.most
    weights = (areas.sizes / areas.sizes.sum()).to_numpy()
    shares = smoothed_shares(labelled.hits, units)
    smoothed = float(weights @ shares)
    estimate = float(weights @ (labelled.hits / np.maximum(units, 1))) or smoothed
    target_se = goal.standard_error if goal.target is None else goal.margin * estimate / goal.z
    least = np.clip(minimum, units, most)
    terms = weights**2 * shares * (1 - shares)

    def standard_error(total: int) -> float:
        counts = topped_up(weights, shares, total, least, most)
        return math.sqrt((terms / np.maximum(counts, 1))[counts < most_units(areas)].sum())

    existing = int(units.sum())
    totals = range(int(least.sum()), int(min(most.sum(), existing + MOST_UNITS)) + 1)
    position = bisect_left(totals, True, key=lambda total: standard_error(total) <= target_se)
    enough = totals[min(position, len(totals) - 1)]
    if budget is not None:
        _check_budget(budget, least.sum() - existing, most.sum() - existing)
    elif enough - existing >= MOST_UNITS:
        needed = (np.sqrt(terms).sum() / target_se) ** 2
        raise DesignError.of("plan_too_large", option=goal.option, n=needed)
    total = enough if budget is None else existing + budget
    counts, reached = topped_up(weights, shares, total, least, most), standard_error(total)

    if (full := counts >= most).any():
        notices.warn(DesignWarning, "top_up_full", strata=listed(areas.sizes.index[full]))
    check_counts(areas, counts, most, notices)
    meets = reached <= target_se
    if total == existing and meets:
        notices.note("top_up_needless")
    elif not meets and position < len(totals):
        notices.warn(DesignWarning, "top_up_missed", n=enough - existing)
    strata = {"n": counts - units, "size": areas.sizes, "share": weights, "expected": shares}
    return Plan(
        design="stratified",
        method="neyman",
        target=goal.target,
        z=goal.z,
        required=float(enough - existing),
        total=total - existing,
        strata=pd.DataFrame(strata | {"existing": units, "hits": labelled.hits}),
        area_unit=areas.unit,
        target_se=target_se,
        expected_se=reached,
        target_margin=None if goal.target is None else goal.margin,
        expected_margin=None if goal.target is None else goal.z * reached / estimate,
        meets_target=meets,
        simple_random_size=estimate * (1 - estimate) / target_se**2,
        **notices.told(),
    )
