"""The bounds that a plan predicts, and the units that it advises to add.

The rules are those of "Expected bounds" in docs/methods.md.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from accuracy_estimate import assess, plan_sample
from accuracy_estimate.planning.result import Bounds
from accuracy_estimate.workflow import plan_bounds
from tests.helpers import ignore_warnings

pytestmark = ignore_warnings


def clopper_pearson(hits, n, confidence=0.95):
    """The distances from the sample's share to the bounds of scipy's exact binomial test."""
    return np.array(stats.binomtest(hits, n).proportion_ci(confidence)) - hits / n


def distances(bounds):
    return [bounds.lower, bounds.upper]


def simple(share, n, **options):
    return plan_sample(design="simple", expected={"a": share}, budget=n, **options)


def plots(**strata):
    """A sample from each stratum's hits of class a, and its units."""
    rows = [(h, "a" if i < x else "b") for h, (x, n) in strata.items() for i in range(n)]
    return pd.DataFrame(rows, columns=["map", "reference"])


@pytest.mark.parametrize(
    ("z", "confidence"), [(1.645, 0.9), (2, 0.95), (2.576, 0.99), (4, 0.999), (0.001, 0.01)]
)
def test_the_level_of_the_bounds_follows_z(z, confidence):
    bounds = simple(0.1, 100, target="a", z=z, margin=1).expected_bounds
    assert bounds.confidence == confidence
    assert distances(bounds) == pytest.approx(clopper_pearson(10, 100, confidence) / 0.1)


def test_the_bounds_of_an_accuracy_are_not_relative_and_are_at_95_percent():
    bounds = simple(0.9, 100, z=1, standard_error=0.1).expected_bounds
    assert distances(bounds) == pytest.approx(clopper_pearson(90, 100))


def test_the_bounds_are_those_of_the_median_sample():
    # With 100 units and a share of 1%, 37% of samples have no hit and 74% have at most one.
    # A sample with no hit counts as having the widest bounds.
    bounds = simple(0.01, 100, target="a").expected_bounds
    assert distances(bounds) == pytest.approx(clopper_pearson(1, 100) / 0.01)
    assert simple(0.006, 100, target="a").expected_bounds is None  # 55% have no hit


@pytest.mark.parametrize(
    ("n", "share"), [(0, 0.3), (2, 0.5), (50, 0.002), (30, 0.99), (400, 0.5), (10**6, 0.2)]
)
def test_the_likely_samples_follow_the_binomial_law(n, share):
    (hits,) = plan_bounds._likely_hits(np.array([n]), np.array([share]))
    levels = np.linspace(0, 1, 2 * 1001 + 1)[1::2]
    assert np.sort(hits).tolist() == stats.binom.ppf(levels, n, share).tolist()


def test_a_stratum_that_is_certain_is_the_same_in_every_sample():
    never, always = plan_bounds._likely_hits(np.array([30, 30]), np.array([0.0, 1.0]))
    assert (set(never), set(always)) == ({0}, {30})


def test_the_likely_samples_of_two_strata_are_independent():
    hits = plan_bounds._likely_hits(np.array([100, 100]), np.array([0.5, 0.5]))
    assert abs(np.corrcoef(hits)[0, 1]) < 0.13  # four standard errors


def test_a_stratum_needs_two_units_for_bounds():
    options = {"expected": {"a": 0.8, "b": 0.9}, "allocation": "proportional", "budget": 100}
    assert plan_sample({"a": 0.01, "b": 0.99}, minimum=1, **options).expected_bounds is None
    assert plan_sample({"a": 0.01, "b": 0.99}, minimum=2, **options).expected_bounds is not None


def test_a_top_up_that_adds_nothing_predicts_the_bounds_of_the_sample():
    sample, areas = plots(a=(24, 30), b=(12, 60)), {"a": 0.3, "b": 0.7}
    plan = plan_sample(areas, samples=sample, target="a", margin=0.9)
    share = assess(sample, areas).proportion.loc["a"]
    assert plan.total == 0
    assert distances(plan.expected_bounds) == pytest.approx(
        [share["lower"] / share["estimate"] - 1, share["upper"] / share["estimate"] - 1]
    )


def test_a_top_up_joins_the_labelled_units_and_the_likely_new_ones():
    # The smoothed share is 2.5/25, so the median of 100 new units has 10 hits.
    sample = plots(a=(2, 24))
    plan = plan_sample({"a": 500.5}, samples=sample, target="a", budget=100, area_unit="ha")
    assert distances(plan.expected_bounds) == pytest.approx(clopper_pearson(12, 124) * 124 / 12)


def test_the_advice_for_a_simple_sample():
    # With 10 hits in 100, the upper bound is +76%. It is +59% with 15 in 150, and +50% with 20 in
    # 200, which is the first within 1.1 × 50%.
    plan = simple(0.1, 100, target="a", margin=0.5)
    lower, upper = clopper_pearson(20, 200) / 0.1
    assert plan.to_dict()["to_narrow"] == {
        "add": {"all": 100},
        "bounds": pytest.approx({"lower": lower, "upper": upper, "confidence": 0.95}),
    }
    assert plan.to_dict()["expected_bounds"]["upper"] == plan.expected_bounds.upper
    assert plan.to_narrow.bounds.width == pytest.approx(upper - lower)
    assert repr(plan).startswith("100 units (138.30 required); typical bounds -51.0% to +76.2%")


def advice(monkeypatch, bounds_of, most=np.inf, labelled=None, **goal):
    """The advice for 20 and 80 units, if `bounds_of(a, b)` gives the bounds of a and b units.

    The areas are as 1 to 4, and Neyman's shares are as 0.2 × 0.4 to 0.8 × 0.3, or 1 to 3.
    """

    def typical(_, new_units):
        found = bounds_of(*new_units + np.array(labelled or 0))
        return found and Bounds(*found, confidence=0.95)

    monkeypatch.setattr(plan_bounds, "_typical_bounds", typical)
    plan = plan_sample(
        {"a": 0.2, "b": 0.8},
        expected={"a": 0.8, "b": 0.1},
        allocation="proportional",
        budget=100,
        **(goal or {"target": "a", "margin": 0.2}),
    )
    if labelled:
        strata = plan.strata.assign(existing=labelled, hits=0, n=plan.strata["n"] - labelled)
        plan = replace(plan, strata=strata, total=100 - sum(labelled), to_narrow=None)
    narrowing = plan_bounds.with_expected_bounds(plan, np.full(2, most)).to_narrow
    return narrowing and narrowing.add


def step(units, before, after):
    """Bounds that change when the sample reaches a number of units."""
    return lambda a, b: before if a + b < units else after


@pytest.mark.parametrize(
    ("goal", "limit"),
    [({"target": "a", "margin": 0.2}, 1.1 * 0.2), ({"standard_error": 0.02}, 1.1 * 1.96 * 0.02)],
)
def test_no_advice_is_given_for_bounds_near_the_goal(monkeypatch, goal, limit):
    near, far = 0.99 * limit, 1.01 * limit
    assert advice(monkeypatch, step(101, (-near, near), (0, 0)), **goal) is None
    assert advice(monkeypatch, step(101, (-far, near), (0, 0)), **goal)
    assert advice(monkeypatch, step(101, (-near, far), (0, 0)), **goal)


@pytest.mark.parametrize(
    ("before", "after", "advised"),
    [
        ((-0.23, 0.23), (-0.21, 0.21), True),  # both are within 1.1 × 20%
        ((-0.23, 0.23), (-0.23, 0.21), False),
        ((-0.23, 0.23), (-0.21, 0.23), False),
        ((-0.5, 1), (-0.4, 0.59), True),  # 0.99 is under two thirds of 1.5
        ((-0.5, 1), (-0.4, 0.61), False),
    ],
)
def test_an_addition_must_reach_the_goal_or_narrow_by_a_third(monkeypatch, before, after, advised):
    assert bool(advice(monkeypatch, step(101, before, after))) == advised


@pytest.mark.parametrize(
    ("enough", "added"),
    [(101, 10), (111, 25), (126, 50), (151, 100), (201, 150), (251, 200), (301, 300), (401, 500)],
)
@pytest.mark.parametrize("labelled", [None, [10, 30]])
def test_the_smallest_addition_that_helps_is_advised(monkeypatch, enough, added, labelled):
    found = advice(monkeypatch, step(enough, (-0.5, 1), (0, 0)), labelled=labelled)
    assert sum(found.values()) == added


def test_the_advice_stops_at_six_times_the_sample_and_at_the_last_pixel(monkeypatch):
    assert advice(monkeypatch, step(601, (-0.5, 1), (0, 0))) is None
    assert advice(monkeypatch, step(200, (-0.5, 1), (0, 0)), most=100) == {"a": 80, "b": 20}
    assert advice(monkeypatch, step(151, (-0.5, 1), (0, 0)), most=99) is None


def test_an_addition_that_gives_no_bounds_is_passed_over(monkeypatch):
    by_size = {100: (-0.5, 1), 125: (0, 0)}
    assert advice(monkeypatch, lambda a, b: by_size.get(a + b)) == {"a": 5, "b": 20}


@pytest.mark.parametrize(
    ("units", "added"), [((40, 160), {"a": 20, "b": 80}), ((50, 150), {"a": 30, "b": 70})]
)
def test_units_are_added_by_area_or_by_neymans_rule(monkeypatch, units, added):
    assert advice(monkeypatch, lambda *n: (0, 0) if n == units else (-0.5, 1)) == added
