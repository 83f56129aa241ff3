"""The exact bounds of shares, areas and accuracies, on small synthetic samples.

The expected values come from R, from the arithmetic shown, or from tests/worked_bounds.py.
"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from accuracy_estimate import assess
from tests.helpers import ignore_warnings
from tests.worked_bounds import Worked, beta_quantile, limits, plots

pytestmark = ignore_warnings

SAMPLE = plots(AA=7, AB=2, AC=1, BB=5, BA=1, CC=8)
AREAS = {"A": 100, "B": 300, "C": 600}


def worked(sample, areas, column="map", **options):
    strata = sample[column]
    return Worked(strata, strata.map(areas) / strata.map(strata.value_counts()), **options)


def check_all_figures(found, sample, expected, holds, *, other_strata=False, clusters=False):
    """`holds` gives the map classes that each stratum can have."""
    mapped, reference = sample["map"], sample["reference"]
    agree = mapped == reference
    overall = expected.bounds(agree, second=clusters)
    assert limits(found.overall_accuracy) == pytest.approx(overall)
    for name in found.area.index:
        own = [stratum for stratum, classes in holds.items() if name in classes]
        others = [stratum for stratum, classes in holds.items() if classes != name]
        correct, true = agree & (mapped == name), reference == name
        share = expected.bounds(true, second=clusters)
        users = expected.bounds(correct, mapped == name, hit=own, miss=own, second=other_strata)
        producers = expected.bounds(correct, true, hit=own, miss=others, second=True)
        assert limits(found.proportion.loc[name]) == pytest.approx(share)
        assert limits(found.area.loc[name]) == pytest.approx(1000 * np.array(share))
        assert limits(found.users_accuracy.loc[name]) == pytest.approx(users)
        assert limits(found.producers_accuracy.loc[name]) == pytest.approx(producers)


@pytest.mark.parametrize(
    ("hits", "n", "confidence", "expected"),
    [
        (0, 10, 0.95, [0, 0.3084971078]),
        (1, 10, 0.95, [0.002528578544, 0.445016117]),
        (3, 10, 0.95, [0.06673951118, 0.6524528501]),
        (3, 10, 0.9, [0.08726443391, 0.6066242161]),
        (10, 10, 0.95, [0.6915028922, 1]),
        (1, 2, 0.95, [0.01257911709, 0.9874208829]),
        (2, 100_000, 0.95, [2.422101963e-06, 7.224498937e-05]),
    ],
)
def test_a_simple_sample_has_the_bounds_of_clopper_and_pearson(hits, n, confidence, expected):
    """R: binom.test(hits, n, conf.level = confidence)$conf.int."""
    matrix = {"A": {"A": hits, "B": 0}, "B": {"A": 0, "B": n - hits}}
    found = assess(matrix=matrix, design="simple", confidence=confidence)
    assert limits(found.proportion.loc["A"]) == pytest.approx(expected)


def test_users_accuracy_has_the_bounds_of_the_plots_of_its_stratum():
    """R: binom.test(7, 9)$conf.int and binom.test(10, 10)$conf.int."""
    users = assess(plots(AA=7, AB=2, BB=10), {"A": 100, "B": 900}).users_accuracy
    assert limits(users.loc["A"]) == pytest.approx([0.3999064263, 0.9718550265])
    assert limits(users.loc["B"]) == pytest.approx([0.6915028922, 1])


def test_a_large_stratum_with_no_plot_of_a_class_raises_its_upper_bound():
    """A has 3 plots of the class in 4, and B has 0 in 9. A share p of m has V = p (1 − p)/(m + 1).

    For the upper bound, B has 1 in 10. For the lower bound, A has 3 in 5.
    """
    found = assess(plots(AA=3, AB=1, BB=9), {"A": 100, "B": 900}).proportion.loc["A"]
    lower = beta_quantile(0.1 * 0.6, 0.1**2 * 0.6 * 0.4 / 6, 0.025)
    variance = 0.1**2 * 0.75 * 0.25 / 5 + 0.9**2 * 0.1 * 0.9 / 11
    upper = beta_quantile(0.1 * 0.75 + 0.9 * 0.1, variance, 0.975)
    assert limits(found) == pytest.approx([lower, upper])


def test_the_imaginary_unit_goes_where_the_bound_moves_most():
    """One more plot of A raises the mean by 0.6 × 0.5/5 in A, and by 0.4 × 1/7 in B.

    The mean rises more in A, but the variance rises only in B.
    """
    found = assess(plots(AA=2, AB=2, BB=6), {"A": 600, "B": 400}).proportion.loc["A"]
    in_a = beta_quantile(0.6 * 3 / 5, 0.6**2 * 6 / 25 / 6, 0.975)
    in_b = beta_quantile(0.3 + 0.4 / 7, 0.6**2 / 4 / 5 + 0.4**2 * 6 / 49 / 8, 0.975)
    assert in_b > in_a
    assert found["upper"] == pytest.approx(in_b)


@pytest.mark.parametrize("confidence", [0.95, 0.8])
def test_strata_that_are_the_map_classes(confidence):
    found = assess(SAMPLE, AREAS, confidence=confidence)
    expected = worked(SAMPLE, AREAS, confidence=confidence)
    check_all_figures(found, SAMPLE, expected, {name: name for name in AREAS})


def test_other_strata_can_have_any_map_class():
    sample = plots(XAA=6, XAB=2, XBB=3, YBB=7, YBA=1)
    areas = {"X": 200, "Y": 800}
    expected = worked(sample, areas, "stratum")
    holds = dict.fromkeys(areas, "AB")
    check_all_figures(assess(sample, areas), sample, expected, holds, other_strata=True)


def test_the_finite_population_correction_narrows_the_bounds():
    """c_h = 1 − n_h/N_h."""
    found = assess(SAMPLE, AREAS, area_unit="pixels", fpc=True)
    expected = worked(SAMPLE, AREAS, scale={"A": 1 - 10 / 100, "B": 1 - 6 / 300, "C": 1 - 8 / 600})
    check_all_figures(found, SAMPLE, expected, {name: name for name in AREAS})


def test_a_stratum_that_was_drawn_whole_adds_nothing_to_the_bounds():
    sample, areas = plots(AA=7, AB=3, BB=5, BA=1), {"A": 10, "B": 30}
    found = assess(sample, areas, area_unit="pixels", fpc=True)
    expected = worked(sample, areas, scale={"A": 0, "B": 1 - 6 / 30})
    share = expected.bounds(sample["reference"] == "A")
    assert limits(found.proportion.loc["A"]) == pytest.approx(share)
    assert limits(found.users_accuracy.loc["A"]) == pytest.approx([0.7, 0.7])


def test_a_post_stratum_is_never_more_precise_than_its_own_plots():
    """c_h = n_h/(n W_h) is 10/2.4 in A. In B and C it is below 1, so the bounds use 1."""
    found = assess(SAMPLE, AREAS, "post-stratified")
    expected = worked(SAMPLE, AREAS, scale={"A": 10 / 2.4})
    check_all_figures(found, SAMPLE, expected, {name: name for name in AREAS})


def test_the_imaginary_unit_has_the_largest_weight():
    sample = plots(AA=4, AB=2, BB=5, BA=1)
    weights = [50, 50, 100, 100, 50, 150, 50, 50, 100, 100, 100, 100]
    found = assess(sample.assign(weight=weights), {"A": 500, "B": 500}, "stratified")
    expected = Worked(sample["map"], weights)
    holds = {"A": "A", "B": "B"}
    check_all_figures(found, sample, expected, holds, other_strata=True, clusters=True)


def test_the_imaginary_unit_is_a_whole_cluster_and_few_clusters_widen_the_bounds():
    """Six clusters leave 5 degrees of freedom. R: qt(0.975, 5) / qnorm(0.975)."""
    sample = plots(AA=7, AB=2, BB=7, BA=2)
    clusters = [1, 1, 2, 3, 4, 5, 6, 1, 2, 1, 2, 3, 3, 4, 5, 6, 4, 5]
    found = assess(sample.assign(cluster=clusters), {"all": 1000}, "two-stage")
    expected = Worked(["all"] * 18, [1] * 18, clusters, widening=(2.570581836 / 1.959963985) ** 2)
    check_all_figures(found, sample, expected, {"all": "AB"}, other_strata=True, clusters=True)


def test_two_clusters_still_count_as_one_unit():
    """With t = 12.7, the variance is more than a share can have. The beta then has a + b = 1."""
    found = assess({"cluster": [1, 1, 2, 2], "reference": list("AABB")}, design="two-stage")
    expected = [stats.beta.ppf(0.025, 1 / 3, 2 / 3), stats.beta.ppf(0.975, 2 / 3, 1 / 3)]
    assert limits(found.proportion.loc["A"]) == pytest.approx(expected)


def test_shares_of_a_plot_get_an_imaginary_share_of_0_or_1():
    """The values are 0.2, 0.4 and 0.9. With a 0 or a 1, the mean squares are 1.01/4 and 2.01/4."""
    found = assess({"forest": [20, 40, 90]}, design="simple", shares={"forest": "forest"})
    lower = beta_quantile(0.375, (1.01 / 4 - 0.375**2) / 5, 0.025)
    upper = beta_quantile(0.625, (2.01 / 4 - 0.625**2) / 5, 0.975)
    assert limits(found.proportion.loc["forest"]) == pytest.approx([lower, upper])


def test_a_cell_lies_in_the_stratum_of_its_map_class():
    found, expected = assess(SAMPLE, AREAS), worked(SAMPLE, AREAS)
    assert len(found.cells) == 6
    for (row, column), cell in found.cells.iterrows():
        inside = (SAMPLE["map"] == row) & (SAMPLE["reference"] == column)
        lower, upper = expected.bounds(inside, hit=[row])
        assert limits(cell) == pytest.approx([lower, min(upper, AREAS[row] / 1000)])


def test_a_cell_is_no_larger_than_its_stratum():
    """Stratum A is a tenth of the area. The beta distribution alone would go beyond that."""
    found = assess(plots(AA=3, AB=1, BB=9), {"A": 100, "B": 900})
    assert beta_quantile(0.1 * 0.8, 0.1**2 * 0.8 * 0.2 / 6, 0.975) > 0.1
    assert found.cells.loc[("A", "A"), "upper"] == pytest.approx(0.1)


def test_a_cell_can_exceed_a_stratum_whose_area_is_only_estimated():
    """The strata's sizes count units of unequal area, so the share of stratum A is an estimate."""
    sample, sizes = plots(AA=6, BB=5, BA=1), np.array([1, 5, 2, 8, 1, 3, 2, 2, 4, 1, 6, 3])
    found = assess(sample.assign(s=sizes), {"A": 60, "B": 180}, area_unit="pixels", size_column="s")
    expected = Worked(sample["map"], np.repeat([10, 30], 6) * sizes)
    bounds = expected.bounds(sample["map"] == "A", hit="A", second=True)
    assert limits(found.cells.loc[("A", "A")]) == pytest.approx(bounds)


def test_a_cell_can_exceed_the_sum_of_the_weights_of_unequal_clusters():
    """Eight clusters in two strata leave 6 degrees of freedom. R: qt(0.975, 6) / qnorm(0.975)."""
    sample, clusters = plots(AAA=8, BBB=7, BBA=1), [1, 2, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8]
    found = assess(sample.assign(cluster=clusters, weight=10))
    expected = Worked(sample["map"], [10] * 16, clusters, widening=(2.446911851 / 1.959963985) ** 2)
    bounds = expected.bounds(sample["map"] == "A", hit="A", second=True)
    assert limits(found.cells.loc[("A", "A")]) == pytest.approx(bounds)


def test_an_estimated_total_does_not_limit_the_area_of_a_class():
    """All plots are A, so its area is 100 × the mean size of 3, with SE = 100 × √(14/3/4)."""
    sample = pd.DataFrame({"reference": list("AAAA"), "s": [1, 2, 3, 6]})
    found = assess(sample, design="simple", population_size=100, size_column="s")
    assert found.area.loc["A", "upper"] == pytest.approx(300 + 1.959964 * 100 * (14 / 12) ** 0.5)


def test_a_matrix_of_counts_has_the_bounds_of_its_plots():
    matrix = pd.crosstab(SAMPLE["map"], SAMPLE["reference"])
    found = assess(matrix=matrix, areas=AREAS)
    check_all_figures(found, SAMPLE, worked(SAMPLE, AREAS), {name: name for name in AREAS})
