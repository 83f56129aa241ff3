"""The size of a new sample, and its allocation among the strata.

Every expected value is worked by hand from the formulas of `plan` in docs/methods.md.
"""

import math

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import DesignError, plan_sample
from accuracy_estimate.planning.allocation import allocation_shares, whole_numbers, within_budget
from accuracy_estimate.planning.size import most_units
from accuracy_estimate.units import Areas
from tests.helpers import ignore_warnings

pytestmark = ignore_warnings

# W = 0.2 and 0.8, and S = 0.4 and 0.3. So W S = 0.08 and 0.24, and Neyman's shares are 1/4 and 3/4.
SHARES = {"a": 0.2, "b": 0.8}
EXPECTED = {"a": 0.8, "b": 0.1}


@pytest.fixture(autouse=True)
def _no_simulation(monkeypatch):
    """Skip the expected bounds, which take most of a plan's time and have their own tests."""
    monkeypatch.setattr("accuracy_estimate.workflow.plan.with_expected_bounds", lambda p, _: p)


def for_area(areas=SHARES, expected=EXPECTED, **options):
    """By default SE = 0.16 × 0.2/2 = 0.016, so the sample has (0.32/0.016)² = 400 units."""
    options = {"margin": 0.16, "z": 2} | options
    return plan_sample(areas, target="a", expected=expected, **options)


def in_pixels(a, b, **options):
    return for_area({"a": a, "b": b}, area_unit="pixels", **options)


def warned(plan):
    return {warning.key: warning.values for warning in plan.warnings}


def refusal(function, *arguments, **options):
    with pytest.raises(DesignError) as caught:
        function(*arguments, **options)
    (problem,) = caught.value.problems
    return problem.key, problem.option, problem.choices


@pytest.mark.parametrize(
    ("method", "shares"),
    [
        ("proportional", [0.2, 0.8]),
        ("equal", [0.5, 0.5]),
        ("mean", [0.35, 0.65]),
        ("neyman", [0.25, 0.75]),
    ],
)
def test_the_shares_of_each_allocation(method, shares):
    found = allocation_shares(method, np.array([0.2, 0.8]), np.array([0.4, 0.3]))
    assert found == pytest.approx(shares)


@pytest.mark.parametrize(
    ("amounts", "counts"),
    [
        ([1.7, 5.1, 3.2], [2, 5, 3]),
        ([6.6, 1.7, 1.7], [6, 2, 2]),
        ([2.5, 2.5, 5], [3, 2, 5]),  # a tie goes to the first stratum
        ([2.9999999999999996, 7], [3, 7]),
    ],
)
def test_the_largest_remainders_are_rounded_up(amounts, counts):
    assert whole_numbers(np.array(amounts), 10).tolist() == counts


@pytest.mark.parametrize(
    ("shares", "least", "most", "counts"),
    [
        ([0.1, 0.3, 0.6], 0, np.inf, [10, 30, 60]),
        ([0.1, 0.3, 0.6], 19, np.inf, [19, 27, 54]),  # the other 81 are shared 1 to 2
        ([0.1, 0.3, 0.6], 0, [99, 99, 20], [20, 60, 20]),  # the other 80 are shared 1 to 3
        ([0, 0.4, 0.6], 2, np.inf, [2, 39, 59]),  # 98 × 0.4 = 39.2
        ([0, 0.4, 0.6], 2, [99, 10, 20], [70, 10, 20]),  # only the first stratum has room
    ],
)
def test_a_budget_is_shared_within_the_limits(shares, least, most, counts):
    assert within_budget(np.array(shares), 100, np.array(least), np.array(most)).tolist() == counts


def test_a_plan_for_an_area():
    plan = for_area()
    assert (plan.allocation, plan.total, plan.existing) == ({"a": 100, "b": 300}, 400, None)
    assert [plan.required, plan.target_se, plan.expected_se] == pytest.approx([400, 0.016, 0.016])
    assert [plan.target_margin, plan.expected_margin] == pytest.approx([0.16, 0.16])
    # q = 0.2 × 0.8 + 0.8 × 0.1 = 0.24.
    assert plan.simple_random_size == pytest.approx(0.24 * 0.76 / 0.016**2)
    assert (plan.meets_target, plan.warnings) == (True, ())
    plain = plan.to_dict()
    assert (plain["total"], plain["expected_bounds"], plain["to_narrow"]) == (400, None, None)
    assert "strata" not in plain
    assert repr(plan).startswith("400 units (400.00 required)")


def test_a_plan_for_the_overall_accuracy():
    plan = plan_sample(SHARES, expected={"a": 0.8, "b": 0.9}, standard_error=0.016)
    assert plan.allocation == {"a": 100, "b": 300}
    assert (plan.target_margin, plan.expected_margin) == (None, None)


@pytest.mark.parametrize("unit", ["share", "pixels"])
def test_a_class_with_no_area_is_no_stratum(unit):
    areas = {"a": 2000, "none": 0, "b": 8000} if unit == "pixels" else {"none": 0} | SHARES
    assert for_area(areas, area_unit=unit).allocation == {"a": 100, "b": 300}


def test_a_missed_margin_comes_with_the_size_that_would_meet_it():
    # SE² = 0.08²/50 + 0.24²/50 = 0.00128. It falls as 1/n, so SE = 0.015 takes 568.9 units.
    plan = for_area(margin=0.15, allocation="equal", budget=100)
    reached = 2 * math.sqrt(0.00128) / 0.2
    assert (plan.meets_target, plan.target_margin) == (False, 0.15)
    assert warned(plan) == {
        "margin_missed": pytest.approx({"target": 0.15, "reached": reached, "needed": 569})
    }


@pytest.mark.parametrize(("margin", "needed"), [(0.16, 325), (0.24, 200), (0.01, 500)])
def test_the_size_that_would_meet_a_margin_never_exceeds_the_pixels(margin, needed):
    # With all its 100 pixels, a has no error. SE = 0.016 then takes (0.24/0.016)² = 225 units in
    # b, SE = 0.024 takes 100, and SE = 0.001 takes all its 400 pixels.
    pixels = {"a": 100, "b": 400}
    plan = for_area(pixels, area_unit="pixels", margin=margin, allocation="equal", budget=100)
    assert warned(plan)["margin_missed"]["needed"] == needed


def test_a_missed_standard_error_with_a_stratum_that_is_certain():
    # Only b and c vary: SE = 0.24/√98, and 0.007 takes (0.24/0.007)² = 1175.5 units.
    areas, expected = {"a": 0.2, "b": 0.4, "c": 0.4}, {"a": 1, "b": 0.9, "c": 0.9}
    plan = plan_sample(areas, expected=expected, standard_error=0.007, budget=100)
    assert plan.allocation == {"a": 2, "b": 49, "c": 49}
    assert warned(plan)["se_missed"] == pytest.approx(
        {"target": 0.007, "reached": 0.24 / math.sqrt(98), "needed": 1176}
    )


def test_rounding_alone_does_not_miss_the_target():
    # The standard error is √(400/399) = 1.001 times the target, and then √(400/392) = 1.01 times.
    assert for_area(budget=399).meets_target
    assert not for_area(budget=392).meets_target


def test_a_stratum_with_one_unit_has_its_whole_variance():
    plan = for_area(budget=4, minimum=1)
    assert plan.allocation == {"a": 1, "b": 3}
    assert plan.expected_se == pytest.approx(math.sqrt(0.08**2 + 0.24**2 / 3))


def test_a_stratum_whose_pixels_are_all_taken_has_no_variance():
    # Equal allocation wants 200 and 200, but a has only 100 pixels.
    plan = in_pixels(100, 400, allocation="equal")
    assert plan.allocation == {"a": 100, "b": 200}
    assert plan.expected_se == pytest.approx(0.24 / math.sqrt(200))
    assert warned(plan)["stratum_full"] == {"strata": "'a'"}
    assert warned(in_pixels(100, 400)) == {}  # Neyman's allocation wants exactly 100


def test_a_budget_that_fills_a_stratum_gets_the_same_warning():
    plan = in_pixels(100, 400, allocation="equal", budget=400)
    assert plan.allocation == {"a": 100, "b": 300}
    assert warned(plan) == {"stratum_full": {"strata": "'a'"}}
    assert warned(in_pixels(100, 400, budget=400)) == {}


def test_the_minimum_gives_way_to_a_smaller_stratum():
    plan = in_pixels(1, 999, budget=100, minimum=30)
    assert plan.allocation == {"a": 1, "b": 99}
    assert "stratum_full" in warned(plan)
    assert "thin_plan" not in warned(plan)


def test_strata_with_under_twenty_units_are_named():
    assert warned(for_area(budget=76))["thin_plan"] == {"strata": "'a'"}  # 19 and 57
    assert "thin_plan" not in warned(for_area(budget=80))


@pytest.mark.parametrize(
    ("areas", "options", "doubted"),
    [
        ({"a": 99, "b": 396}, {}, True),
        ({"a": 100, "b": 400}, {}, False),
        ({"a": 20.5, "b": 82}, {}, False),  # these cannot be pixels
        ({"a": 20, "b": 80}, {"area_unit": "ha"}, False),
    ],
)
def test_sizes_with_no_unit_set_no_limit_but_may_be_doubted(areas, options, doubted):
    plan = for_area(areas, **options)
    assert plan.allocation == {"a": 100, "b": 300}
    assert ("maybe_full" in warned(plan)) == doubted


def test_only_the_strata_that_would_lack_pixels_are_doubted():
    plan = for_area({"a": 50, "b": 200}, allocation="equal")  # 200 units each
    assert warned(plan)["maybe_full"] == {"strata": "'a'"}


def test_a_stratum_has_as_many_units_as_whole_pixels_and_at_least_one():
    hectares = pd.Series({"a": 0.25, "b": 0.01, "c": 0})
    assert most_units(Areas("areas", hectares, "ha", hectares / 0.09)).tolist() == [2, 1]


def test_the_limits_of_a_budget():
    assert in_pixels(20, 80, budget=60, minimum=40).allocation == {"a": 20, "b": 40}
    too_small = refusal(in_pixels, 20, 80, budget=59, minimum=40)
    assert too_small == ("budget_too_small", "budget", (60,))
    assert in_pixels(20, 80, budget=100).allocation == {"a": 20, "b": 80}
    assert refusal(in_pixels, 20, 80, budget=101) == ("budget_too_large", "budget", (100,))


def test_a_simple_sample_is_limited_by_all_the_pixels_together():
    assert in_pixels(20, 80, design="simple").allocation == {"all": 100}


def test_a_plan_of_over_a_billion_units_is_refused():
    with pytest.raises(DesignError) as caught:
        for_area(margin=1e-4)
    (problem,) = caught.value.problems
    assert (problem.option, problem.values["n"]) == ("margin", pytest.approx((0.32 / 1e-5) ** 2))
    accuracy = refusal(plan_sample, SHARES, expected=EXPECTED, standard_error=1e-5)
    assert accuracy[:2] == ("plan_too_large", "standard_error")
    assert refusal(for_area, budget=10**9 + 1)[:2] == ("plan_too_large", "budget")
    assert for_area(budget=10**9).total == 10**9
    assert for_area(margin=1e-4, budget=400).total == 400


@pytest.mark.parametrize(
    ("areas", "options", "key"),
    [
        (SHARES, {"expected": {"a": 1, "b": 0}}, "expected_all_certain"),
        (SHARES, {"expected": {"b": 0.1}}, "expected_target_needed"),
        (SHARES, {"expected": {"b": 0.1}, "design": "simple"}, "expected_share_needed"),
        (None, {"expected": {"a": 0}, "design": "simple"}, "expected_all_certain"),
    ],
)
def test_expected_shares_that_give_no_plan(areas, options, key):
    assert refusal(for_area, areas, **options)[:2] == (key, "expected")


def test_a_missing_expected_share_is_zero_with_a_warning():
    plan = for_area(expected={"a": 0.9})  # (0.2 × 0.3/0.016)² = 14.06
    assert plan.allocation == {"a": 14, "b": 2}
    assert plan.strata["expected"].tolist() == [0.9, 0]
    assert warned(plan)["expected_missing"] == {"strata": "'b'"}


def test_a_target_that_is_expected_far_below_its_mapped_share():
    # 0.2 × 0.7 + 0.8 × 0.02 = 0.156 is 78% of the mapped share. With 0.03, 0.164 is 82%.
    found = warned(for_area(expected={"a": 0.7, "b": 0.02}))
    assert found["expected_smaller"] == pytest.approx({"expected": 0.156, "mapped": 0.2})
    assert "expected_smaller" not in warned(for_area(expected={"a": 0.7, "b": 0.03}))


def test_a_simple_sample_takes_the_mapped_share_if_none_is_given():
    plan = for_area(expected={}, design="simple")
    assert (plan.total, plan.expected_se) == (625, pytest.approx(0.016))  # 0.2 × 0.8/0.016²
    assert {"a": 0.2} in [choice.value for choice in plan.assumptions]


@pytest.mark.parametrize(
    ("share", "doubted"), [(0.09, True), (0.1, False), (0.4, False), (0.41, True)]
)
def test_a_simple_sample_doubts_a_share_beyond_half_or_double_the_mapped_one(share, doubted):
    plan = for_area(expected={"a": share}, design="simple")
    assert plan.required == pytest.approx(share * (1 - share) / (0.08 * share) ** 2)
    assert ("expected_of_whole" in warned(plan)) == doubted


def test_a_simple_sample_with_no_areas_has_no_mapped_share_to_doubt():
    plan = for_area(None, {"a": 0.2}, design="simple")
    assert (plan.total, plan.warnings) == (625, ())
