"""The exact figures of a regression on the map's classes, on small synthetic samples.

The estimates follow Cochran (1977), Sampling Techniques, chapter 7. The bounds follow
docs/methods.md, as in tests/worked_bounds.py.
"""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import assess
from tests.helpers import ignore_warnings
from tests.worked_bounds import beta_quantile, limits, plots

pytestmark = ignore_warnings

CLASSES = plots(AA=6, AB=2, BB=7, BA=1, BC=1, CC=5, CA=2)
SHARES = {"A": 0.25, "B": 0.45, "C": 0.3}


def worked_class(name, sample=CLASSES, shares=SHARES):
    """A class's share, its residuals, and how far one more unit could raise and lower the share.

    The line passes through the share of the class among the plots mapped as it, and the others.
    """
    y, x = ((sample[side] == name).to_numpy() for side in ("reference", "map"))
    sides = (x, shares[name]), (~x, 1 - shares[name])
    mean = sum(known * y[own].mean() for own, known in sides)
    residuals = y - np.where(x, y[x].mean(), y[~x].mean())
    rise = max(known / own.mean() * (1 - y[own].mean()) for own, known in sides)
    fall = max(known / own.mean() * y[own].mean() for own, known in sides)
    return mean, residuals, rise, fall


def regressed_bounds(mean, residuals, rise, fall):
    """The bounds of a mean of n + 1 values. The last is the mean − fall, or the mean + rise."""
    n = len(residuals)
    squares = (residuals @ residuals) * (n - 1) / (n - 2)
    return [
        beta_quantile(mean + d / (n + 1), (squares + d**2 * n / (n + 1)) / (n + 1) / (n + 2), p)
        for d, p in ((-fall, 0.025), (rise, 0.975))
    ]


def regressed(sample=CLASSES, shares=SHARES, **options):
    areas = {name: round(200 * share) for name, share in shares.items()}
    return assess(sample, areas, "regression", area_unit="pixels", **options)


@pytest.mark.parametrize(
    ("sample", "shares"),
    [(CLASSES, SHARES), (plots(AA=9, AB=1, BA=3, BB=4), {"A": 0.4, "B": 0.6})],
    ids=["three classes", "two classes"],
)
def test_each_class_has_bounds_about_its_regression(sample, shares):
    found = regressed(sample, shares)
    for name in shares:
        worked = worked_class(name, sample, shares)
        assert found.area.loc[name, "estimate"] == pytest.approx(200 * worked[0])
        variance = worked[1] @ worked[1] / (len(sample) - 2) / len(sample)
        assert found.proportion.loc[name, "se"] == pytest.approx(variance**0.5)
        assert limits(found.proportion.loc[name]) == pytest.approx(regressed_bounds(*worked))


def test_a_class_that_is_not_on_the_map_keeps_its_share_of_the_sample():
    """D has 2 plots in 10. One more plot of D lies 0.8 above that share, and another 0.2 below."""
    found = regressed(plots(AA=4, AD=1, BB=4, BD=1), {"A": 0.5, "B": 0.5})
    residuals = np.array([0.8] * 2 + [-0.2] * 8)
    expected = regressed_bounds(0.2, residuals, 0.8, 0.2)
    assert limits(found.proportion.loc["D"]) == pytest.approx(expected)
    # The residuals of A are 0.2 at its four correct plots, and −0.8 at the plot that is D.
    products = 4 * 0.2 * -0.2 - 0.8 * 0.8
    assert found.covariance.loc["A", "D"] == pytest.approx(200**2 * products / 8 / 10)


@pytest.mark.parametrize("fpc", [False, True])
def test_the_covariance_is_that_of_the_residuals(fpc):
    residuals = np.array([worked_class(name)[1] for name in SHARES])
    expected = 200**2 * (1 - fpc * 24 / 200) * residuals @ residuals.T / 22 / 24
    assert regressed(fpc=fpc).covariance.to_numpy() == pytest.approx(expected)


def test_a_weighted_sum_of_classes():
    """2 A + B is bounded as twice A + B/2. One more unit moves only one of the two classes."""
    a, b = worked_class("A"), worked_class("B")
    mean, residuals = a[0] + b[0] / 2, a[1] + b[1] / 2
    expected = regressed_bounds(mean, residuals, max(a[2], b[2] / 2), max(a[3], b[3] / 2))
    found = regressed().combine({"A": 2, "B": 1})
    assert found["se"] == pytest.approx(400 * (residuals @ residuals / 22 / 24) ** 0.5)
    assert limits(found) == pytest.approx(400 * np.array(expected))


def test_classes_that_add_up_to_more_than_the_whole_are_bounded_as_the_whole():
    shares = {"A": 0.1, "B": 0.8, "C": 0.1}
    means, residuals, rises, falls = zip(
        *(worked_class(k, shares=shares) for k in "ABC"), strict=True
    )
    assert sum(means) > 1
    lower, _ = regressed_bounds(1, sum(residuals), max(rises), max(falls))
    found = regressed(shares=shares).combine(dict.fromkeys("ABC", 1))
    assert limits(found) == pytest.approx([200 * lower, 200 * sum(means)])


def test_the_covariance_with_a_class_that_one_plot_in_thousands_has_on_the_map():
    sample = plots(AA=1, BA=30, BB=1500, BC=200, CC=1000, CB=100, CA=20)
    residuals = np.array([worked_class(name, sample)[1] for name in SHARES])
    matrix = pd.crosstab(sample["map"], sample["reference"])
    found = assess(matrix=matrix, areas=SHARES, design="regression")
    expected = residuals @ residuals.T / (len(sample) - 2) / len(sample)
    total = found.mapped_area.sum()
    assert found.covariance.to_numpy() / total**2 == pytest.approx(expected)
