"""Bounds and variances in samples of an unusual form. The samples are synthetic."""

import numpy as np
import pytest

from accuracy_estimate import assess
from accuracy_estimate.estimators.combinations import quadratic_form
from accuracy_estimate.estimators.intervals import _beta_quantile
from tests.helpers import ignore_warnings
from tests.worked_bounds import Worked, beta_quantile, limits, plots

pytestmark = ignore_warnings


def test_a_region_made_of_strata_with_unequal_clusters_has_no_known_area():
    """All plots of the north are A, but another sample would give the north another total weight.

    Eight clusters in two strata leave 6 degrees of freedom. R: qt(0.975, 6) / qnorm(0.975).
    """
    sample, clusters = plots(NAA=8, SBB=7, SBA=1), [1, 2, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8]
    sample = sample.assign(cluster=clusters, weight=10, region=sample["stratum"])
    north = assess(sample, by="region").regions["N"]
    widening = (2.446911851 / 1.959963985) ** 2
    expected = Worked(sample["stratum"], [10] * 16, clusters, widening=widening)
    bounds = expected.bounds(sample["stratum"] == "N", hit="N", second=True)
    assert limits(north.area.loc["A"]) == pytest.approx(160 * np.array(bounds))


def test_a_region_of_clusters_in_strata_of_known_area():
    """R: d <- svydesign(~cluster, strata = ~stratum), then postStratify(d, ~stratum, areas), and
    svymean(~reference, subset(d, region == "n")) or svytotal.
    """
    sample = {
        "stratum": list("XXXXXXXYYYYYY"),
        "cluster": [1, 1, 1, 2, 2, 3, 3, 4, 4, 4, 5, 6, 6],
        "reference": list("AABBBACBACBCA"),
        "region": list("nsnnnsnnnsnsn"),
    }
    north = assess(sample, {"X": 700, "Y": 300}, by="region").regions["n"]
    assert list(north.proportion["se"]) == pytest.approx([0.1458527476, 0.191364127, 0.1663618095])
    assert list(north.area["se"]) == pytest.approx([90.44485673, 187.53684445, 107.85477765])


def test_the_covariance_of_a_matrix_with_a_stratum_of_two_plots():
    """Olofsson et al. (2014), equation 10, with −p_k p_l in place of p_k (1 − p_k)."""
    matrix = [[1, 1, 0], [1, 3, 1], [0, 0, 4]]
    found = assess(matrix=matrix, labels=list("ABC"), areas={"A": 10, "B": 50, "C": 40})
    assert found.covariance.loc["A", "B"] == pytest.approx(-(10**2) / 4 - 50**2 * 3 / 25 / 4)
    assert found.covariance.loc["A", "C"] == pytest.approx(-(50**2) / 25 / 4)


def test_weights_give_the_mapped_areas_if_no_areas_are_given():
    found = assess(plots(AA=2, BB=2).assign(weight=[10, 20, 30, 50]), design="simple")
    assert list(found.mapped_area) == pytest.approx([30, 80])


@pytest.mark.parametrize(
    "inputs",
    [
        {"matrix": {"A": {"A": 3, "B": 1}, "B": {"A": 2, "B": 3}}},
        {"samples": plots(AA=3, AB=1, BA=2, BB=3).assign(s=2), "size_column": "s"},
    ],
    ids=["matrix", "sizes"],
)
def test_a_stratum_with_no_plot_in_other_forms_of_input(inputs):
    """C may be all of the class A. The imaginary unit changes B's 2 plots in 5 to 3 in 6."""
    areas = {"A": 300, "B": 600, "C": 100}
    found = assess(**inputs, areas=areas, area_unit="ha", merge={"C": "B"})
    mean = 0.3 * 0.75 + 0.6 * 0.4 + 0.1 + 0.7 * (3 / 6 - 0.4)
    upper = beta_quantile(mean, 0.3**2 * 0.75 * 0.25 / 5 + 0.7**2 / 4 / 7, 0.975)
    assert found.proportion.loc["A", "upper"] == pytest.approx(upper)


def test_a_stratum_with_no_plot_may_be_all_wrong_for_kappa():
    """All 18 plots are right, so κ = 1. Stratum C has no plot, and may be all of the class A.

    1 − κ is a ratio whose y is 1 for an error. With E = 0.48, its x is 0.32 for a correct plot of
    A, 0.72 for one of B, 0.52 for an error in A, and 0.92 for one in C. The errors are then all of
    C, and one plot in ten of A.
    """
    found = assess(plots(AA=9, BB=9), {"A": 600, "B": 300, "C": 100}, merge={"C": "B"})
    x = 0.6 * (0.9 * 0.32 + 0.1 * 0.52) + 0.3 * 0.72 + 0.1 * 0.92
    ratio = (0.1 + 0.06) / x
    distance = 0.6 * (1 - ratio * (0.52 - 0.32)) / x
    most = beta_quantile(ratio, distance**2 * 0.1 * 0.9 / 11, 0.975)
    assert limits(found.kappa) == pytest.approx([1 - most, 1])


def test_a_class_that_no_stratum_can_omit_has_no_imaginary_miss():
    """The map has only the class A, so its producer's accuracy is 1 and that of B is 0."""
    found = assess(plots(AA=6, AB=2), {"A": 100}, "stratified").producers_accuracy
    assert limits(found.loc["A"]) == pytest.approx([1, 1])
    assert limits(found.loc["B"]) == pytest.approx([0, 0])


def test_a_variance_that_is_only_rounding_error_gives_no_width():
    mean, variance = np.array([0.3, 0.5, 0.3]), np.array([1e-34, 1e-20, 0.21 / 11])
    found = _beta_quantile(mean, variance, 1 - mean, 0.025)
    # R: qbeta(0.025, 3, 7).
    assert list(found[:2]) == [0.3, 0.5]
    assert found[2] == pytest.approx(0.07485463142)


@pytest.mark.parametrize("size", [1e-12, 1, 1e12])
def test_the_sum_of_all_areas_has_no_variance_despite_rounding(size):
    """In floating point, 0.1 + 0.2 is not 0.3."""
    covariance = size * np.array([[0.1 + 0.2, -0.3], [-0.3, 0.1 + 0.2]])
    assert quadratic_form(covariance, np.array([1.0, 1])) == 0
    assert quadratic_form(covariance, np.array([1.0, -1])) == pytest.approx(1.2 * size, 1e-9, 0)


def test_a_class_whose_stratum_has_no_plot_may_be_mapped_correctly_there():
    """C has 0.1 of the area, and 2 of the 5 plots of B (0.6) are truly C. Each plot weighs 0.14."""
    areas = {"A": 300, "B": 600, "C": 100}
    found = assess(plots(AA=3, AB=1, BC=2, BB=3), areas, merge={"C": "B"})
    true = 0.1 + 0.6 * 2 / 5
    variance = (0.1 / true) ** 2 * 0.14**2 * 6 / 5 / true**2
    upper = beta_quantile(0.1 / true, variance, 0.975)
    assert limits(found.producers_accuracy.loc["C"]) == pytest.approx([0, upper])


def test_the_covariance_of_areas_whose_total_is_estimated():
    """The 100 units have the mean of y = size × [class], so V = 100² × cov(y) / 4."""
    sample = {"reference": list("AABB"), "s": [1, 2, 3, 6]}
    found = assess(sample, design="simple", population_size=100, size_column="s")
    expected = 100**2 * np.cov([[1, 2, 0, 0], [0, 0, 3, 6]]) / 4
    assert found.covariance.to_numpy() == pytest.approx(expected)
