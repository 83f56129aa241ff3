"""The exact bounds for merged strata and for regions, on small synthetic samples.

The expected values come from the arithmetic shown, or from tests/worked_bounds.py.
"""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import assess
from tests.helpers import ignore_warnings
from tests.worked_bounds import Worked, beta_quantile, gamma_quantile, limits, plots

pytestmark = ignore_warnings


def test_the_imaginary_unit_has_the_weight_of_its_stratum_before_merging():
    """C (0.4 of the area, one plot) is merged with B (0.4, four plots). A has 0.2 and four plots.

    The plots of the class A weigh 0.05 in A and 0.1 in B. One more in C makes half of C that class.
    """
    sample, areas = plots(AA=3, AB=1, BA=1, BB=3, CC=1), {"A": 200, "B": 400, "C": 400}
    found = assess(sample, areas, merge={"C": "B"})
    in_a = 0.2**2 * 0.75 * 0.25 / 5
    # The estimate is R = 0.25. These are 5 w (y − R) for the five merged plots.
    values = np.array([0.375, -0.125, -0.125, -0.125, -0.5])
    in_merged = 5 * values.var() / (6 * 7)
    in_c = 0.4**2 * 0.5 * 0.5 / 3
    upper = beta_quantile(0.15 + 0.1 + 0.2, in_a + in_merged + in_c, 0.975)
    # The merged plots differ in weight, so the second bound applies too.
    hits, misses = [0.05] * 3 + [0.1, 0.2], [0.05, 0.1, 0.1, 0.1, 0.4]
    second = gamma_quantile(0.45, in_a + in_merged + in_c, hits, misses, 0.975)
    assert found.proportion.loc["A", "upper"] == pytest.approx(max(upper, second))


@pytest.fixture
def with_empty_stratum():
    """C has 0.1 of the area and no plot. It is merged with B, whose plots then weigh 0.7/5 each."""
    sample, areas = plots(AA=3, AB=1, BA=2, BB=3), {"A": 300, "B": 600, "C": 100}
    return assess(sample, areas, merge={"C": "B"})


def test_a_stratum_with_no_plot_may_be_all_of_a_class_or_have_none(with_empty_stratum):
    """The imaginary unit then changes A's 3 plots in 4 to 3 in 5, or B's 2 in 5 to 3 in 6."""
    without_c, in_a = 0.3 * 0.75 + 0.6 * 0.4, 0.3**2 * 0.75 * 0.25 / 5
    lower = beta_quantile(without_c + 0.3 * (3 / 5 - 0.75), (0.3**2 + 0.7**2) * 0.24 / 6, 0.025)
    upper = beta_quantile(without_c + 0.1 + 0.7 * (3 / 6 - 0.4), in_a + 0.7**2 / 4 / 7, 0.975)
    assert limits(with_empty_stratum.proportion.loc["A"]) == pytest.approx([lower, upper])


@pytest.mark.parametrize("fpc", [False, True])
def test_a_stratum_with_no_plot_may_be_all_omitted_from_a_class(fpc):
    """The lower bound of the producer's accuracy of A, if all of C (0.1 of the area) is truly A."""
    sample, areas = plots(AA=3, AB=1, BA=2, BB=3), {"A": 30, "B": 60, "C": 10}
    found = assess(sample, areas, merge={"C": "B"}, area_unit="pixels", fpc=fpc)
    # The variance has 1 − n/N of the merged strata. The bounds use the 1 − 0/10 of C.
    c_a, c_merged = (1 - 4 / 30, 1 - 5 / 70) if fpc else (1, 1)
    correct, true = 0.225, 0.225 + 0.6 * 0.4 + 0.1
    ratio = correct / (0.225 + 0.7 * 0.4)
    # A plot adds w (y − R x). The sums of squares of w x are 0.075² × 3/4 and 0.14² × 6/5.
    moved = (correct / true - ratio) ** 2
    in_a = c_a * 0.075**2 * 3 / 4 * ((1 - ratio) ** 2 * 4 / 5 + moved)
    in_b = 0.14**2 * 6 / 5 * (ratio**2 * 5 / 6 + c_merged * moved)
    # One more omitted plot in B changes its 2 in 5 to 3 in 6.
    true += 0.7 * (3 / 6 - 2 / 5)
    mean = correct / true
    added = (mean * 0.7 * (1 - 2 / 5)) ** 2 * 5 / 6 / (6 * 7)
    variance = (in_a + in_b * 5 / 7 + added) / true**2
    second = gamma_quantile(mean, variance, [0.075] * 3, [0.14, 0.14, 0.7 / 6], 0.025)
    lower = min(beta_quantile(mean, variance, 0.025), second)
    assert found.producers_accuracy.loc["A", "lower"] == pytest.approx(lower)


def test_a_stratum_with_no_plot_is_not_of_another_map_class(with_empty_stratum):
    """R: binom.test(3, 4)$conf.int. Stratum C says nothing about the plots that are mapped as A."""
    users = with_empty_stratum.users_accuracy.loc["A"]
    assert limits(users) == pytest.approx([0.1941204497, 0.9936905368])


def test_a_cell_may_also_have_the_area_of_a_stratum_with_no_plot():
    """The cell is at most stratum A and stratum C, which are 0.1 and 0.01 of the area."""
    found = assess(plots(AA=3, AB=1, BB=9), {"A": 100, "B": 890, "C": 10}, merge={"C": "B"})
    assert beta_quantile(0.1 * 0.8, 0.1**2 * 0.8 * 0.2 / 6, 0.975) > 0.11
    assert found.cells.loc[("A", "A"), "upper"] == pytest.approx(0.11)


def regional(**counts):
    """The stratum N lies in the north, and the strata S and T lie in the south."""
    sample = plots(**counts)
    return sample.assign(region=np.where(sample["stratum"] == "N", "north", "south"))


def test_a_region_made_of_strata_has_the_bounds_of_its_own_plots():
    """R: binom.test(3, 10)$conf.int. The large southern stratum cannot reach into the north."""
    sample = regional(NAA=3, NAB=4, NBB=3, SAA=1, SBB=3)
    north = assess(sample, {"N": 100, "S": 900}, by="region").regions["north"]
    assert limits(north.proportion.loc["A"]) == pytest.approx([0.06673951118, 0.6524528501])
    own = sample[sample["region"] == "north"]
    expected, on_map = Worked(own["stratum"], [1] * 10), own["map"] == "A"
    correct = own["map"] == own["reference"]
    assert limits(north.overall_accuracy) == pytest.approx(expected.bounds(correct))
    users = expected.bounds(correct & on_map, on_map, second=True)
    assert limits(north.users_accuracy.loc["A"]) == pytest.approx(users)
    # As a share of the whole area, the class has 3 or 4 plots in 11 of a stratum of 0.1.
    variances = 0.1**2 * 3 * 8 / 11**2 / 12, 0.1**2 * 4 * 7 / 11**2 / 12
    lower = beta_quantile(0.1 * 3 / 11, variances[0], 0.025)
    upper = beta_quantile(0.1 * 4 / 11, variances[1], 0.975)
    assert limits(north.area.loc["A"]) == pytest.approx([1000 * lower, 1000 * upper])


def test_a_class_is_no_larger_than_a_region_made_of_strata():
    sample = regional(NAA=3, NBB=1, SAA=1, SBB=3)[["stratum", "reference", "region"]]
    north = assess(sample, {"N": 100, "S": 900}, by="region").regions["north"]
    assert beta_quantile(0.1 * 0.8, 0.1**2 * 0.8 * 0.2 / 6, 0.975) > 0.1
    assert north.area.loc["A", "upper"] == pytest.approx(100)


def test_a_stratum_with_no_plot_may_lie_in_any_region():
    """All plots of the north are A. So A may cover its 100 ha, and the 50 ha of stratum T too."""
    sample = regional(NAA=4, SAA=1, SBB=3)
    found = assess(sample, {"N": 100, "S": 850, "T": 50}, merge={"T": "S"}, by="region")
    assert found.regions["north"].area.loc["A", "upper"] == pytest.approx(150)


def test_a_stratum_may_reach_into_a_region_where_it_has_no_plot():
    """Stratum X has plots in both regions, so the strata do not follow the regions."""
    sample = plots(XAA=5, XAB=1, XBB=4, XBA=2, YBB=5, YAA=1)
    inside = np.array([1, 1, 1, 1, 0, 1, 1, 1, 1, 0, 1, 0] + [0] * 6, dtype=bool)
    sample["region"] = np.where(inside, "north", "south")
    north = assess(sample, {"X": 400, "Y": 600}, by="region").regions["north"]
    expected = Worked(sample["stratum"], [400 / 12] * 12 + [100] * 6)
    true = inside & (sample["reference"] == "A")
    correct = inside & (sample["map"] == sample["reference"])
    assert limits(north.area.loc["A"]) == pytest.approx(1000 * np.array(expected.bounds(true)))
    share = expected.bounds(true, inside, second=True)
    assert limits(north.proportion.loc["A"]) == pytest.approx(share)
    overall = expected.bounds(correct, inside, second=True)
    assert limits(north.overall_accuracy) == pytest.approx(overall)
    # A cell is a share of the region, so the share of its strata in the whole map is no limit.
    cell = expected.bounds(correct & true, inside, second=True)
    assert limits(north.cells.loc[("A", "A")]) == pytest.approx(cell)


def test_a_region_of_unknown_area_does_not_limit_the_area_of_a_class():
    """R: binom.test(3, 10)$conf.int. All three plots of the north are A."""
    sample = pd.DataFrame({"reference": list("AAAABBBBBB"), "region": list("nnnsssssss")})
    north = assess(sample, {"all": 1000}, "simple", by="region").regions["n"]
    assert limits(north.area.loc["A"]) == pytest.approx([66.73951118, 652.4528501])
