"""The units to add to a labelled sample.

Every expected value is worked by hand from "Topping up" in docs/methods.md.
"""

import math

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import DesignError
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.size import Goal
from accuracy_estimate.planning.top_up import Labelled, plan_top_up
from accuracy_estimate.units import Areas

# With 12 and 0 hits in 24 units each, q = 12.5/25 = 0.5 and 0.5/25 = 0.02, so S = 0.5 and 0.14.
# The weights are 0.1 and 0.9, so W S = 0.05 and 0.126. The sample's estimate is 0.05.
UNITS, HITS = (24, 24), (12, 0)


def top_up(pixels=None, units=UNITS, hits=HITS, *, target="a", precision=0.4, **options):
    """By default the goal is SE = 0.4 × 0.05/2 = 0.01."""
    sizes = pd.Series(pixels or (10, 90), ["a", "b"], dtype=float)
    areas = Areas("areas", sizes, "pixels" if pixels else "ha").converted(None)
    labelled = Labelled(areas, np.array(units), np.array(hits, float), options.pop("left_out", 0))
    goal = Goal(target, {}, margin=precision, standard_error=precision, z=2)
    return plan_top_up(labelled, goal, Notices(), **{"minimum": 2, "budget": None} | options)


def told(plan):
    return {notice.key: notice.values for notice in (*plan.warnings, *plan.notes)}


def refusal(*arguments, **options):
    with pytest.raises(DesignError) as caught:
        top_up(*arguments, **options)
    return caught.value.problems[0]


def test_the_fewest_units_that_reach_a_margin():
    # (0.176/0.01)² = 309.8, and 310 units are shared as 88.07 and 221.93.
    plan = top_up()
    assert (plan.allocation, plan.total, plan.required) == ({"a": 64, "b": 198}, 262, 262)
    se = math.sqrt(0.05**2 / 88 + 0.126**2 / 222)
    assert [plan.target_se, plan.expected_se] == pytest.approx([0.01, se])
    assert [plan.target_margin, plan.expected_margin] == pytest.approx([0.4, 2 * se / 0.05])
    assert plan.simple_random_size == pytest.approx(0.05 * 0.95 / 0.01**2)
    assert (plan.meets_target, told(plan)) == (True, {})
    assert repr(plan).startswith("262 new units")


def test_the_fewest_units_that_reach_a_standard_error_of_the_accuracy():
    plan = top_up(hits=(12, 24), target=None, precision=0.01)  # q = 0.5 and 0.98
    assert plan.allocation == {"a": 64, "b": 198}
    assert (plan.target_se, plan.target_margin, plan.expected_margin) == (0.01, None, None)


def test_a_budget_that_is_too_small_for_the_goal():
    plan = top_up(budget=128)  # 176 units in all
    assert (plan.allocation, plan.required) == ({"a": 26, "b": 102}, 262)
    assert plan.expected_se == pytest.approx(math.sqrt(0.176**2 / 176))
    assert (plan.meets_target, told(plan)) == (False, {"top_up_missed": {"n": 262}})


def test_a_sample_that_is_precise_enough_gets_nothing():
    # SE = √((0.05² + 0.126²)/24) = 0.0277.
    plan = top_up(target=None, precision=0.03)
    assert (plan.total, list(told(plan))) == (0, ["top_up_needless"])


def test_a_sample_with_no_hit_aims_at_the_smoothed_share():
    assert top_up(hits=(0, 0)).target_se == pytest.approx(0.4 * 0.02 / 2)


def test_strata_with_one_unit_or_none():
    # The estimate is 0.1 × 1/1. The shares are 1.5/2 and 0.5/1, and b gets the only new unit.
    plan = top_up(units=(1, 0), hits=(1, 0), minimum=1, budget=1)
    assert (plan.allocation, plan.target_se) == ({"a": 0, "b": 1}, pytest.approx(0.02))
    assert plan.expected_se == pytest.approx(math.sqrt(0.01 * 0.75 * 0.25 + 0.81 * 0.25))


def test_a_stratum_whose_pixels_are_all_labelled_has_no_variance():
    plan = top_up((30, 270), budget=176)
    assert plan.allocation == {"a": 6, "b": 170}
    assert plan.expected_se == pytest.approx(0.126 / math.sqrt(194))
    assert told(plan) == {"top_up_full": {"strata": "'a'"}}


def test_a_goal_that_takes_every_pixel():
    plan = top_up((30, 270), precision=0.01)
    assert (plan.allocation, plan.expected_se, plan.meets_target) == ({"a": 6, "b": 246}, 0, True)


def test_rows_that_were_left_out_are_taken_from_every_stratum():
    # Stratum a keeps its 24 units and b stops at 260, so the goal is out of reach.
    plan = top_up((30, 270), precision=0.01, left_out=10)
    assert (plan.allocation, plan.meets_target) == ({"a": 0, "b": 236}, False)
    assert plan.expected_se == pytest.approx(math.sqrt(0.05**2 / 24 + 0.126**2 / 260))
    assert list(told(plan)) == ["top_up_full"]


def test_the_limits_of_a_budget():
    assert top_up(minimum=30, budget=12).allocation == {"a": 6, "b": 6}
    problem = refusal(minimum=30, budget=11)
    assert (problem.key, problem.choices) == ("top_up_too_small", (12,))
    assert top_up((30, 270), budget=252).total == 252
    problem = refusal((30, 270), budget=253)
    assert (problem.key, problem.choices) == ("top_up_too_large", (252,))
    problem = refusal(UNITS, budget=1)
    assert (problem.key, problem.choices) == ("top_up_too_large", ())


def test_a_top_up_of_over_a_billion_units_is_refused():
    problem = refusal(target=None, precision=1e-6)
    assert (problem.key, problem.option) == ("plan_too_large", "standard_error")
    assert problem.values["n"] == pytest.approx((0.176 / 1e-6) ** 2)
    assert refusal(budget=10**9 + 1).key == "plan_too_large"
    assert top_up(budget=10**9).total == 10**9
