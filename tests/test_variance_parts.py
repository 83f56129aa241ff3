"""Where the variance of an area comes from, and how areas vary together. Samples are synthetic."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.estimators import variance
from accuracy_estimate.estimators.covariance import stratified_covariance
from accuracy_estimate.estimators.drivers import far_upper_bounds, variance_drivers
from tests.helpers import ignore_warnings
from tests.worked_bounds import beta_quantile, gamma_quantile, limits, plots

pytestmark = ignore_warnings

Z = 1.959963985  # R: qnorm(0.975)


@pytest.fixture(scope="module")
def counted():
    """The variance of the area of A is 100² × 3/16 / 3 in A, and 300² × 4/25 / 4 in B."""
    return assess(plots(AA=3, AB=1, BA=1, BB=4, CC=2), {"A": 100, "B": 300, "C": 600}, years=4)


def test_each_stratum_has_its_share_of_the_variance(counted):
    assert list(counted.variance_shares["A"]) == pytest.approx([625 / 4225, 3600 / 4225, 0])
    assert counted.stratum_counts.to_numpy().tolist() == [[3, 1, 0], [1, 4, 0], [0, 0, 2]]


def test_the_stratum_with_most_of_the_variance_is_named(counted):
    """A is 135 with SE = √4225 = 65. C has no variance, so it has no row."""
    drivers = variance_drivers(counted)
    assert list(drivers.index) == ["A", "B"]
    expected = {"largest": "B", "share": 3600 / 4225, "hits": 1, "units": 5, "margin": Z * 65 / 135}
    assert drivers.loc["A"].to_dict() == pytest.approx(expected)


def test_a_yearly_area_has_the_same_margin_of_error(counted):
    yearly = counted.area_per_year.loc["A", ["estimate", "se", "half_width", "margin_of_error"]]
    assert list(yearly) == pytest.approx([135 / 4, 65 / 4, Z * 65 / 4, Z * 65 / 135])


def test_a_yearly_difference_has_a_positive_margin_of_error():
    """A − B is 2 A − 400 = 270 − 400, with SE = 2 × 65."""
    sample, areas = plots(AA=3, AB=1, BA=1, BB=4), {"A": 100, "B": 300}
    found = assess(sample, areas, difference={"net": ("A", "B")}, years=4)
    yearly = found.to_dict()["combined"]["net"]["area_per_year"]
    assert [yearly["estimate"], yearly["margin_of_error"]] == pytest.approx([-130 / 4, Z])


def test_counts_are_whole_numbers_unless_plots_are_shared(counted):
    assert counted.counts.to_numpy().tolist() == [[3, 1, 0], [1, 4, 0], [0, 0, 2]]
    assert counted.counts.to_numpy().dtype.kind == "i"
    shares = {"map": [1, 1, 0], "reference": [1, 0.5, 0]}
    shared = assess(shares, design="simple", reference_as="fractions")
    assert shared.counts.loc["1", "1"] == 1.5


def test_mapped_areas_are_estimated_if_only_the_total_is_known():
    found = assess(plots(AA=3, AB=1, BB=6), {"all": 500}, "simple")
    assert list(found.mapped_area) == pytest.approx([200, 300])


def test_upper_bounds_beyond_twice_the_half_width_are_pointed_out(counted):
    """A plot of stratum C stands for 600/2 ha. A class that was never seen has no ± to exceed."""
    area = pd.DataFrame(
        [[0.5, 10, 25.5], [600, 10, 615], [399.5, 0, 399.5], [0, 0, 50]],
        ["far", "near", "exact", "unseen"],
        ["estimate", "half_width", "upper"],
    )
    assert far_upper_bounds(replace(counted, area=area)) == (["far"], "C", pytest.approx(300))


def test_the_covariance_of_an_error_matrix_skips_rows_with_under_two_units():
    """Olofsson et al. (2014), equation 10: 10² × 1/4 / 1 and 20² × 3/16 / 3."""
    counts = np.array([[1.0, 1], [1, 3], [1, 0], [0, 0]])
    found = stratified_covariance(counts, np.array([10.0, 20, 30, 40]))
    assert found == pytest.approx(np.array([[50, -50], [-50, 50]]))


CLUSTERS = pd.DataFrame(
    {
        "stratum": list("XXXXXXXYYYYYY"),
        "cluster": [1, 1, 1, 2, 2, 3, 3, 4, 4, 4, 5, 6, 6],
        "map": list("AABABACBBCBCC"),
        "reference": list("AABBBACBACBCA"),
    }
)
STRATA = {"X": 700, "Y": 300}


def symmetric(aa, ab, ac, bb, bc, cc):
    return np.array([[aa, ab, ac], [ab, bb, bc], [ac, bc, cc]])


def test_clusters_with_their_own_weights():
    """R: d <- svydesign(~cluster, strata = ~stratum, weights = ~weight), then
    vcov(svymean(~reference, d)) * 1000^2, and svyratio for the producer's accuracy of B.
    """
    found = assess(CLUSTERS.assign(weight=[100] * 7 + [50] * 6), STRATA)
    expected = symmetric(20300, -20950, 650, 35300, -14350, 13700)
    assert found.covariance.to_numpy() == pytest.approx(expected)
    assert found.producers_accuracy.loc["B", "se"] == pytest.approx(0.1682864002)


@pytest.mark.parametrize("cells", [None, 7, 1])
def test_clusters_in_strata_of_known_area(cells, monkeypatch):
    """R: the same, after postStratify(d, ~stratum, areas). Large samples are worked in blocks."""
    if cells:
        monkeypatch.setattr(variance, "_CELLS_AT_ONCE", cells)
    found = assess(CLUSTERS, STRATA)
    expected = symmetric(
        19812.92517, -21258.5034, 1445.578231, 35170.06803, -13911.56463, 12465.9864
    )
    assert found.covariance.to_numpy() == pytest.approx(expected)
    assert found.producers_accuracy.loc["B", "se"] == pytest.approx(0.1759479911)


def test_a_stratum_of_known_area_counts_as_so_many_of_its_heaviest_clusters():
    """X is 7/3 clusters of 3 plots, so one more such cluster is 3/10 of X. Y is 2 such clusters.

    Each stratum has one class, so the sample has no variance. A share p of m clusters then has the
    variance p (1 − p)/(m + 1), as in tests/worked_bounds.py.
    """
    sample = CLUSTERS[["stratum", "cluster"]].assign(reference=CLUSTERS["stratum"])
    found = assess(sample, STRATA).proportion.loc["X"]
    lower = 0.7 * 0.7, 0.7**2 * 0.3 * 0.7 / (10 / 3 + 1)
    upper = 0.7 + 0.3 / 3, 0.3**2 * 2 / 9 / (3 + 1)
    # The clusters differ in size, so the bound of two gamma variables applies too.
    hits, misses = [0.3, 0.2, 0.2], [0.15, 0.05, 0.1]
    lower = beta_quantile(*lower, 0.025), gamma_quantile(*lower, hits, [*misses, 0.21], 0.025)
    upper = beta_quantile(*upper, 0.975), gamma_quantile(*upper, [*hits, 0.1], misses, 0.975)
    assert found["se"] == 0
    assert limits(found) == pytest.approx([min(lower), max(upper)])


@pytest.mark.parametrize("value", [0.1, -0.7, 1e-9, 1e9 / 3])
@pytest.mark.parametrize(
    "weights", [{}, {"weight": np.arange(1, 14) / 7}], ids=["areas", "weights"]
)
def test_a_measurement_that_never_varies_has_no_standard_error(value, weights):
    """The program warns of a standard error of 0, so no rounding error may be left of it."""
    sample = CLUSTERS[["stratum", "cluster"]].assign(yi=value, **weights)
    found = assess(sample, STRATA, reference_column="yi", reference_as="measurements")
    assert found.proportion["se"].iloc[0] == 0


@pytest.mark.parametrize(("offset", "unit"), [(0, 1e-9), (1e7, 1), (0, 1e9)])
@pytest.mark.parametrize("clusters", [{}, {"cluster": range(6)}], ids=["plots", "clusters"])
def test_a_small_variation_is_not_taken_for_rounding_error(offset, unit, clusters):
    """The values 1, 2 and 6 have s² = 7 in each stratum, so V = (0.7² + 0.3²) × 7/3."""
    values = offset + unit * np.array([1, 2, 6] * 2)
    sample = pd.DataFrame({"stratum": list("XXXYYY"), "yi": values, **clusters})
    found = assess(sample, STRATA, reference_column="yi", reference_as="measurements")
    assert found.proportion["se"].iloc[0] / unit == pytest.approx((0.58 * 7 / 3) ** 0.5)


@pytest.mark.parametrize("value", [0.1, -0.7, -1e9 / 3])
def test_equal_plots_have_no_standard_error(value):
    sample = {"stratum": list("XXXXXXXYYYYYYYYYYY"), "yi": [value] * 18}
    found = assess(sample, STRATA, reference_column="yi", reference_as="measurements")
    assert found.proportion["se"].iloc[0] == 0
