"""Means and totals of measurements, their regressions, and their bounds."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import AccuracyError, assess
from accuracy_estimate.units import Areas
from benchmarks.measurements import ESTIMATORS, measure

pytestmark = pytest.mark.filterwarnings("ignore::accuracy_estimate.AccuracyWarning")

# By hand. In a: slope 1.4, ȳ = 4, x̄ = 2.5, so 4.7 at X̄ = 3; Σ e² = 0.2. In b: no spread in x,
# ȳ = 2; Σ e² = 2. The total is 100 × 4.7 + 200 × 2.
PLOTS = pd.DataFrame(
    {"stratum": list("aaaabbb"), "xi": [1, 2, 3, 4, 0.1, 0.1, 0.1], "yi": [2, 3, 5, 6, 1, 2, 3]}
)
STRATA = pd.DataFrame({"stratum": ["b", "a"], "pixels": [200, 100], "Xh": [0.1, 3]})
TOTAL, ERROR = 870, (100**2 * 0.2 / 2 / 4 + 200**2 * 2 / 1 / 3) ** 0.5


@pytest.mark.parametrize(
    "areas",
    [
        STRATA,
        STRATA.assign(area_ha=[5000, 2500]),
        STRATA.assign(stratum=["B", "A"]),
        STRATA.rename(columns={"pixels": "Nh"}),
        [STRATA[:1], STRATA[1:]],
        pd.concat([STRATA, pd.DataFrame({"stratum": ["Total"], "pixels": [300]})]),
    ],
)
@pytest.mark.parametrize("design", [None, "regression"])
def test_stratified_regression(areas, design):
    found = assess(PLOTS, areas, design, mean_column="Xh")
    assert list(found.area.loc["yi", ["estimate", "se"]]) == pytest.approx([TOTAL, ERROR])
    assert found.mapped_area["yi"] == pytest.approx(320)


@pytest.mark.parametrize(
    ("plots", "areas", "options", "message"),
    [
        (PLOTS, STRATA, {"merge": {"a": "b"}}, "cannot be used with a regression"),
        (PLOTS.assign(zone=list("NSNSNSN")), STRATA, {"by": "zone"}, "each region separately"),
        (PLOTS[:6], STRATA, {}, "needs at least 3"),
        (PLOTS, STRATA.assign(Xh=[1.5, None]), {}, "'a' has no mean"),
        (PLOTS, STRATA, {"design": "simple"}, "another design"),
        (PLOTS, None, {}, "a mean for each stratum"),
        (PLOTS, STRATA, {"area_column": "Xh"}, "names the column"),
    ],
)
def test_refusals(plots, areas, options, message):
    with pytest.raises(AccuracyError, match=message):
        assess(plots, areas, mean_column="Xh", **options)


def test_a_known_mean_outside_the_sample_is_warned_of():
    found = assess(PLOTS, STRATA.assign(Xh=[0.1, 30]), mean_column="Xh")
    assert "strata 'a', the known mean" in " ".join(found.warnings)


@pytest.mark.parametrize("header", ["Xh", "mean_loss_ha", "Moyenne"])
def test_a_mean_is_not_taken_for_the_areas(header):
    plots = {"map": list("aabb"), "reference": list("aabb")}
    areas = STRATA.rename(columns={"Xh": header})
    assert list(assess(plots, areas).area["estimate"][["a", "b"]]) == pytest.approx([100, 200])


def test_a_mean_alone_is_a_question():
    with pytest.raises(AccuracyError, match="looks like a mean"):
        assess({"map": list("aabb"), "reference": list("aabb")}, STRATA[["stratum", "Xh"]])


def test_means_follow_their_areas():
    areas = Areas("", pd.Series({"a": 1.0, "b": 3.0}), "km2", None, pd.Series({"a": 8, "b": 4}))
    assert areas.converted(None).renamed({"a": "b"}).means.to_dict() == {"b": 5}


def _mean_of(values):
    return assess(
        {"yi": values},
        design="simple",
        population_size=10**6,
        reference_column="yi",
        reference_as="measurements",
    )


def test_only_skewed_values_are_warned_of():
    rng = np.random.default_rng(0)
    assert "skewed" in " ".join(_mean_of(rng.lognormal(0, 1.5, 40)).warnings)
    assert "skewed" not in " ".join(_mean_of(rng.normal(50, 5, 40)).warnings)


def test_bounds_of_a_small_sample():
    """By hand: SE = √(12 / 3 / 4) = 1, g = 24 / 12^1.5 = 1 / √3, and t = 3.182446 on 3 degrees."""
    t = 3.182446
    found = _mean_of([11, 11, 11, 15]).proportion.iloc[0]
    expected = [12 - t, 12 + t + (2 * t**2 + 1) / 2 / 3**0.5]
    assert [found["lower"], found["upper"]] == pytest.approx(expected)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_bounds_hold_on_skewed_values_and_stay_narrow_on_normal_ones(estimator):
    for shape in ("lognormal", "zero-inflated"):
        assert measure(shape, estimator, 30, 0, 400)["coverage"] >= 0.93
    assert measure("normal", estimator, 100, 0, 100)["width"] <= 1.1


def test_the_total_of_a_share_uses_the_areas_and_says_so():
    shares = PLOTS.assign(yi=PLOTS["yi"] / 10)
    found = assess(shares, STRATA.assign(area_ha=[5000, 2500]), mean_column="Xh")
    assert found.area.loc["yi", "estimate"] == pytest.approx(TOTAL / 10 * 25)
    assert "read as a share" in " ".join(found.warnings)
