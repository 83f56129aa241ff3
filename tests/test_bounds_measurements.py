"""The exact bounds of measurements, with or without a regression, on small synthetic samples.

The expected values come from the formulas in the docstrings of `skewed_bounds` and `separate`,
which are worked here with numpy's own line fit and scipy's distributions.
"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from accuracy_estimate import DesignError, assess
from accuracy_estimate.estimators.skewed import are_doubtful
from tests.helpers import ignore_warnings
from tests.worked_bounds import limits

pytestmark = ignore_warnings

MEASURED = {"reference_column": "yi", "reference_as": "measurements"}
NONE_SEEN = 3.688879454  # R: poisson.test(0)$conf.int[2]


def students_bounds(estimate, variance, influence, freedom, unseen=0, confidence=0.95):
    """`influence` is centred in each stratum. `unseen` is what one missed unit would add."""
    u = np.asarray(influence)
    skewness = (u**3).sum() / (u**2).sum() ** 1.5
    unsteadiness = (u**4).sum() / (u**2).sum() ** 2 - 1 / len(u)
    if unsteadiness > 1e-9:
        freedom = min(freedom, 2 / unsteadiness)
    t = stats.t.ppf(0.5 + confidence / 2, freedom)
    error = max(variance, (u**2).sum()) ** 0.5
    longer = t + 3 * abs(skewness) * (2 * t**2 + 1) / 6
    distances = error * np.array([t, longer] if skewness > 0 else [longer, t])
    distances[int(unseen > 0)] = np.hypot(distances[int(unseen > 0)], NONE_SEEN * unseen)
    return [estimate - distances[0], estimate + distances[1]]


def mean_of(values, **options):
    return assess({"yi": values}, design="simple", **MEASURED, **options).proportion.iloc[0]


def simple_bounds(values, **options):
    y = np.array(values, dtype=float)
    n = len(y)
    return students_bounds(y.mean(), y.var(ddof=1) / n, (y - y.mean()) / n, n - 1, **options)


@pytest.mark.parametrize(
    "values",
    [
        [21, 22, 22, 23, 25, 30],
        [29, 28, 28, 27, 25, 20],
        [20, 21, 22] * 4 + [40],
        [19, 21] * 3,
        [-3, 1, 2, 4],
        [0.21, 0.22, 0.22, 0.23, 0.25, 0.3],
    ],
    ids=["long right", "long left", "one outlier", "two values", "both signs", "small values"],
)
@pytest.mark.parametrize("confidence", [0.95, 0.8])
def test_students_bounds_are_longer_on_the_side_of_the_tail(values, confidence):
    expected = simple_bounds(values, confidence=confidence)
    assert limits(mean_of(values, confidence=confidence)) == pytest.approx(expected)


def test_equal_values_have_no_width():
    assert limits(mean_of([2.5] * 4)) == pytest.approx([2.5, 2.5])
    assert limits(mean_of([0.0] * 4)) == [0, 0]


@pytest.mark.parametrize("factor", [1, 0.01, -1])
def test_zeros_may_hide_more_values(factor):
    """The typical value is (2² + 6²)/(2 + 6) = 5. Three units in five are 0, and each weighs 1/5.

    The lower bound of values that are never negative stops at 0.
    """
    values = [0, 0, 0, 2 * factor, 6 * factor]
    lower, upper = simple_bounds(values, unseen=factor * 5 * 3 / 5 / 5)
    assert lower < 0
    assert limits(mean_of(values)) == pytest.approx([0 if factor > 0 else lower, upper])


def test_small_positive_values_have_no_negative_bound():
    values = [0.01, 0.02, 0.5]
    assert limits(mean_of(values)) == pytest.approx([0, simple_bounds(values)[1]])


STRATIFIED = pd.DataFrame(
    {"stratum": list("aaaaabbbb"), "yi": [0, 22, 23, 25, 40, 0, 0, 0, 10.0]},
)
SIZES = {"a": 20, "b": 30}


def by_strata(values, scale):
    """The mean of these values, its variance, and the influence of each unit."""
    strata = STRATIFIED["stratum"]
    weighted = strata.map({"a": 0.4 / 5, "b": 0.6 / 4}) * values
    grouped = weighted.groupby(strata)
    variance = (grouped.var() * grouped.size() * pd.Series(scale)).sum()
    influence = (weighted - grouped.transform("mean")) * strata.map(scale) ** 0.5
    return weighted.sum(), variance, influence


@pytest.mark.parametrize("fpc", [False, True])
def test_the_mean_and_total_of_a_stratified_sample(fpc):
    """A missed unit adds most in b, where it weighs 0.6/4 and three units in four are 0."""
    scale = {"a": 1 - fpc * 5 / 20, "b": 1 - fpc * 4 / 30}
    y = STRATIFIED["yi"]
    unseen = (y**2).sum() / y.sum() * 0.6 / 4 * 3 / 4 * scale["b"] ** 0.5
    expected = students_bounds(*by_strata(y, scale), 9 - 2, unseen)
    found = assess(STRATIFIED, SIZES, area_unit="pixels", fpc=fpc, **MEASURED)
    assert limits(found.proportion.iloc[0]) == pytest.approx(expected)
    assert limits(found.area.iloc[0]) == pytest.approx(50 * np.array(expected))


def test_the_mean_and_total_of_a_region():
    """The region has 4 units of a, and 2 of b. One of its units is 0, and that unit is in b."""
    inside = np.array([0, 1, 1, 1, 1, 0, 0, 1, 1])
    sample = STRATIFIED.assign(region=np.where(inside, "north", "south"))
    north = assess(sample, SIZES, area_unit="pixels", by="region", **MEASURED).regions["north"]
    y, scale, share = sample["yi"] * inside, {"a": 1, "b": 1}, 0.4 * 4 / 5 + 0.6 * 2 / 4
    unseen = (y**2).sum() / y.sum() * 0.6 / 4 * 1 / 4
    total, *spread = by_strata(y, scale)
    expected = students_bounds(total, *spread, 7, unseen)
    assert limits(north.area.iloc[0]) == pytest.approx(50 * np.array(expected))
    _, *spread = by_strata((y - total / share * inside) / share, scale)
    expected = students_bounds(total / share, *spread, 7, unseen / share)
    assert limits(north.proportion.iloc[0]) == pytest.approx(expected)


def test_the_mean_of_a_region_is_no_more_precise_than_the_plots_of_its_post_strata():
    """c_h = n_h/(n W_h) is 3/8/0.1 in a, and 5/8/0.9 in b. The bounds raise the second to 1."""
    y, inside = np.array([50, 51, 49, 40, 45, 70, 48, 52]), np.array([1, 1, 0, 1, 1, 1, 0, 0])
    sample = {"stratum": list("aaabbbbb"), "yi": y, "region": np.where(inside, "north", "south")}
    found = assess(sample, {"a": 10, "b": 90}, "post-stratified", by="region", **MEASURED)
    weights = np.repeat([0.1 / 3, 0.9 / 5], [3, 5]) * inside
    mean = np.average(y, weights=weights)
    a, b = (u - u.mean() for u in np.split(weights * (y - mean) / weights.sum(), [3]))
    variance = 3.75 * 3 / 2 * a @ a + 5 / 7.2 * 5 / 4 * b @ b
    expected = students_bounds(mean, variance, [*3.75**0.5 * a, *b], 8 - 2)
    assert limits(found.regions["north"].proportion.iloc[0]) == pytest.approx(expected)


def test_clusters_in_strata_of_known_size_are_centred_in_each_stratum():
    """The strata have the means 24 and 51. A cluster adds w Σ (y − the mean of its stratum)."""
    sample = pd.DataFrame(
        {
            "stratum": list("aaaaabbbb"),
            "cluster": [1, 1, 2, 3, 3, 4, 5, 5, 6],
            "yi": [20, 22, 31, 23, 24, 60, 47, 49, 48],
        }
    )
    influence = np.array([-6 * 0.08, 7 * 0.08, -1 * 0.08, 9 * 0.15, -6 * 0.15, -3 * 0.15])
    expected = students_bounds(0.4 * 24 + 0.6 * 51, 3 / 2 * influence @ influence, influence, 4)
    found = assess(sample, SIZES, area_unit="pixels", **MEASURED)
    assert limits(found.proportion.iloc[0]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("lower", "upper", "se", "doubtful"),
    [(8, 13, 1, False), (7, 12, 1, False), (8, 14, 1, True), (6, 12, 1, True), (10, 10, 0, True)],
)
def test_lopsided_or_empty_intervals_are_doubtful(lower, upper, se, doubtful):
    assert are_doubtful({"estimate": 10, "se": se, "lower": lower, "upper": upper}) is doubtful


def worked_line(x, y, known, share=1):
    """A stratum's part of the estimate and of its variance, and the influence of its units.

    A unit's influence is its weight in the estimate, times its residual from the other units' line.
    """
    x, y, n = np.array(x, dtype=float), np.array(y, dtype=float), len(x)
    line = np.polyfit(x, y, 1)
    variance = ((y - np.polyval(line, x)) ** 2).sum() / (n - 2) / n
    weights = np.array([known, 1]) @ np.linalg.pinv(np.vander(x, 2))
    others = [np.polyfit(np.delete(x, i), np.delete(y, i), 1) for i in range(n)]
    influence = share * weights * [y[i] - np.polyval(others[i], x[i]) for i in range(n)]
    return share * np.polyval(line, known), share**2 * variance, influence - influence.mean()


X, Y = [1, 2, 3, 4, 6, 9], [52, 53, 57, 56, 60, 69]


@pytest.mark.parametrize("factor", [1, 1e-3])
def test_a_regressed_measurement(factor):
    x, y = np.array(X) * factor, np.array(Y) * factor
    found = assess({"xi": x, "yi": y}, design="regression", population_mean=5 * factor)
    expected = students_bounds(*worked_line(x, y, 5 * factor), 6 - 2)
    assert limits(found.proportion.iloc[0]) == pytest.approx(expected)


@pytest.mark.parametrize("fpc", [False, True])
def test_a_regression_in_each_stratum(fpc):
    x, y = [2, 3, 5, 8], [31, 35, 34, 41]
    sample = {"stratum": list("aaaaaabbbb"), "xi": X + x, "yi": Y + y}
    strata = pd.DataFrame({"stratum": ["a", "b"], "pixels": [20, 30], "Xh": [5, 4]})
    found = assess(sample, strata, mean_column="Xh", fpc=fpc)
    a, b = worked_line(X, Y, 5, 0.4), worked_line(x, y, 4, 0.6)
    c_a, c_b = 1 - fpc * 6 / 20, 1 - fpc * 4 / 30
    variance, influence = c_a * a[1] + c_b * b[1], [*c_a**0.5 * a[2], *c_b**0.5 * b[2]]
    expected = [variance**0.5, *students_bounds(a[0] + b[0], variance, influence, 4 + 2)]
    assert list(found.area.iloc[0][["se", "lower", "upper"]] / 50) == pytest.approx(expected)
    assert found.mapped_area["yi"] == pytest.approx(20 * 5 + 30 * 4)


def test_a_regression_needs_three_units():
    options = {"design": "regression", "population_mean": 2}
    # The line through (1, 1), (2, 3) and (3, 2) passes through their mean, which is (2, 2).
    found = assess({"xi": [1, 2, 3], "yi": [1, 3, 2]}, **options)
    assert found.proportion["estimate"].iloc[0] == pytest.approx(2)
    with pytest.raises(DesignError) as stop:
        assess({"xi": [1, 3], "yi": [1, 2]}, **options)
    assert [problem.key for problem in stop.value.problems] == ["regression_too_few"]


@pytest.mark.parametrize("intercept", [1e3, -1e3])
def test_a_perfect_line_has_no_error_and_gives_a_warning(intercept):
    x = np.array([0.1, 0.7, 1.3, 2.9])
    found = assess({"xi": x, "yi": intercept + x / 3}, design="regression", population_mean=1)
    assert found.proportion["se"].iloc[0] == 0
    assert "regression_unfit" in [warning.key for warning in found.warnings]


def test_zeros_may_hide_more_values_in_a_regression():
    """The typical value is (2² + 6²)/(2 + 6) = 5. Half of the four units are 0."""
    x, y = [1, 2, 3, 5], [0, 0, 2, 6]
    found = assess({"xi": x, "yi": y}, design="regression", population_mean=3)
    _, upper = students_bounds(*worked_line(x, y, 3), 4 - 2, unseen=5 / 2 / 4)
    assert found.proportion["upper"].iloc[0] == pytest.approx(upper)


@pytest.mark.parametrize("x", [0.1, -2])
def test_an_x_that_never_varies_corrects_nothing(x):
    found = assess({"xi": [x] * 3, "yi": [1, 2, 6]}, design="regression", population_mean=2)
    assert list(found.proportion.iloc[0][["estimate", "se"]]) == pytest.approx([3, (14 / 3) ** 0.5])
