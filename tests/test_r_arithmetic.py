"""The sums, the rounding and the formulas of the R script. These tests need no R."""

import math

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import accuracy_estimate
from accuracy_estimate.compat.arithmetic import r_round, r_sum
from tests.helpers import ignore_warnings

pytestmark = ignore_warnings


@pytest.mark.parametrize(
    ("values", "total"),
    [
        ([0.1, 0.2, 0.3], 0.6),
        ([1, 2**-53, 2**-53], 1 + 2**-52),
        ([1, 2**-63, -1], 2**-63),
        ([1, 2**-64, -1], 0),
        ([1, 3 * 2**-64, -1], 2**-62),
        ([1, 2**-63, 2**-64, -1], 2**-62),
        ([1, 2**-64 + 2**-100, -1], 2**-63),
        ([1, 2**-64 - 2**-100, -1], 0),
        ([-1, -3 * 2**-64, 1], -(2**-62)),
        ([2**-1074, 2**-1074], 2**-1073),
        ([2**-1010, 2**-1074, -(2**-1010)], 0),
        ([2**-1011, 2**-1074, -(2**-1011)], 2**-1074),
        ([2**-1009, 3 * 2**-1074, -(2**-1009)], 2**-1072),
    ],
)
def test_sums_keep_64_bits_and_round_ties_to_even(values, total):
    """The totals are those of `sum(c(...))` in R 4.2.2 on x86-64."""
    assert r_sum(values) == total


def test_an_undefined_term_spoils_a_sum_unless_it_is_skipped():
    assert math.isnan(r_sum([1, math.nan]))
    assert r_sum([1, math.nan, 2], skip_nan=True) == 3
    assert r_sum([1, math.inf], skip_nan=True) == math.inf


@pytest.mark.parametrize(
    ("value", "rounded"),
    [
        (0, 0),
        (0.00049, 0),
        (0.0005, 0),
        (0.0015, 0.002),
        (0.0025, 0.002),
        (0.0055, 0.005),
        (0.0085, 0.009),
        (0.0625, 0.062),
        (0.1875, 0.188),
        (-0.0055, -0.005),
        (2.0005, 2.001),
        (1234.5675, 1234.568),
        (2**40 - 0.9375, 1099511627775.062),
        (2**40 + 0.0625, 2**40 + 0.0625),
        (math.inf, math.inf),
    ],
)
def test_rounding(value, rounded):
    """The results are those of `round(x, 3)` in R 4.2.2."""
    assert r_round(value) == rounded


def estimate(sizes, counts):
    names = list("ABC")[: len(sizes)]
    areas = dict(zip(names, sizes, strict=True))
    return accuracy_estimate(areas, pd.DataFrame(counts, names, names), pixelsize=0.5)


def test_the_figures_before_rounding():
    """By hand, from equations 1 to 10 of Olofsson et al. (2014).

    W = 0.2 and 0.8, and the cells are 0.16, 0.04, 0.08 and 0.72. So A covers 0.24 of 500 ha.
    """
    result = estimate([200, 800], [[4, 1], [1, 9]])
    terms = np.array([0.2**2 * 0.8 * 0.2 / 4, 0.8**2 * 0.1 * 0.9 / 9])  # 0.0016 and 0.0064
    variances = {
        "adj_proparea": 0.008,
        "adj_area": 0.008 * 500**2,
        "UA": 0.8 * 0.2 / 4,
        "PA": ((1 / 3) ** 2 * terms[0] + (2 / 3) ** 2 * terms[1]) / 0.24**2,
    }
    assert result.variances.loc["A"].to_dict() == pytest.approx(variances)
    assert result.variance_shares["A"].tolist() == pytest.approx([0.2, 0.8])
    figures = {"adj_proparea": 0.24, "adj_area": 120, "UA": 0.8, "PA": 2 / 3}
    figures |= {f"CI_{name}": 1.96 * math.sqrt(variance) for name, variance in variances.items()}
    assert result.unrounded["CLASSES_ACC"].loc["A"].to_dict() == pytest.approx(
        {"maparea": 100, "prop_maparea": 0.2, **figures}
    )
    chance = 0.2 * 0.24 + 0.8 * 0.76
    overall = result.unrounded["OVERALL_ACC"]
    assert overall["accuracy"].tolist() == pytest.approx([0.88, (0.88 - chance) / (1 - chance)])
    assert overall.loc["OA", "CI"] == pytest.approx(1.96 * math.sqrt(0.008))


def test_a_class_with_no_units_is_dropped_from_the_sums():
    """C has half of the area and no units, so every share of the case above is halved."""
    result = estimate([200, 800, 1000], [[4, 1, 0], [1, 9, 0], [0, 0, 0]])
    assert result.overall_variance == pytest.approx(0.008 / 4)
    assert result.variances.loc["A", "PA"] == pytest.approx((0.0016 + 4 * 0.0064) / 9 / 0.24**2)
    assert [f"{share:.1f}" for share in result.variance_shares["A"]] == ["0.2", "0.8", "0.0"]


def test_a_class_with_one_unit_makes_the_variance_of_every_area_zero():
    """The script replaces an undefined variance with 0. A warning says that this is false."""
    result = estimate([200, 800], [[1, 0], [1, 9]])
    assert result.variances["adj_area"].tolist() == [0, 0]
    assert result.variances.loc["A", "PA"] == 0
    assert result.variance_shares.isna().all(axis=None)


def test_kappa_and_omissions_with_three_classes():
    """The cells of the diagonal are 0.1, 0.3 and 0.25. The columns add to 0.35, 0.4 and 0.25."""
    result = estimate([200, 300, 500], [[2, 2, 0], [0, 4, 0], [3, 0, 3]])
    chance = 0.2 * 0.35 + 0.3 * 0.4 + 0.5 * 0.25
    kappa = result.unrounded["OVERALL_ACC"].loc["Kappa", "accuracy"]
    assert kappa == pytest.approx((0.65 - chance) / (1 - chance))
    # B's own row has no error, so only the 2 units of 4 in row A add to its variance.
    variance = (0.3 / 0.4) ** 2 * 0.2**2 * 0.5 * 0.5 / 3 / 0.4**2
    assert result.variances.loc["B", "PA"] == pytest.approx(variance)


def test_the_tables_as_plain_data():
    result = estimate([200.5, 801], [[4, 1], [1, 9]])
    plain = result.to_dict()
    assert repr(plain["PREDICTED_PX"]) == "{'A': 200.5, 'B': 801}"
    assert plain["ERROR_MATRIX"] == {"A": {"A": 4, "B": 1}, "B": {"A": 1, "B": 9}}
    assert plain["OVERALL_ACC"]["Kappa"]["CI"] is None
    assert result.get("variances") is None
