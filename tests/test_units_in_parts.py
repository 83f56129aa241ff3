"""Sample units that have several classes, a count or an area. The samples are synthetic."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.designs.checks import check_equal_probability, check_weights
from accuracy_estimate.designs.domain import fitted_to_map, for_response
from accuracy_estimate.designs.strata import group_strata
from accuracy_estimate.estimators.accuracy import Estimator, Observed
from accuracy_estimate.estimators.design import build, heaviest_units
from accuracy_estimate.notices import Notices
from accuracy_estimate.units import Areas
from tests.helpers import ignore_warnings
from tests.plot_tables import by_formula, refusal, share, table, warned

pytestmark = ignore_warnings

AREAS = {"A": 30, "B": 10}


@pytest.mark.parametrize(
    ("unit", "loss"), [("ha", 30 * 1 / 7 + 10 * 6 / 9), ("pixels", 30 * 1 / 4 + 10 * 6 / 3)]
)
def test_counted_plots_of_unequal_area(unit, loss):
    plots = table(
        "stratum reference area_ha count",
        (1, "A", "loss", 1, 1),
        (1, "A", "forest", 2, 3),
        (1, "B", "loss", 3, 2),
        (1, "B", "forest", 3, 1),
    )
    result = assess(plots, AREAS, size_column="area_ha", area_unit=unit)
    assert result.area.loc["loss", "estimate"] == pytest.approx(loss)
    one_by_one = plots.loc[plots.index.repeat(plots.pop("count"))]
    same = assess(one_by_one, AREAS, size_column="area_ha", area_unit=unit)
    pd.testing.assert_frame_equal(result.area, same.area)


def test_shares_of_plots_of_unequal_area():
    plots = pd.DataFrame({"stratum": list("AABB"), "part": [0.25, 1, 0.5, 0], "ha": [1, 2, 4, 1]})
    options = {"shares": {"loss": "part"}, "size_column": "ha", "area_unit": "ha"}
    result = assess(plots, AREAS, pixel_size=0.1, **options)
    assert share(result) == by_formula(
        plots["part"], [10, 20, 8, 2], None, plots["stratum"], known=plots["stratum"]
    )


def test_many_plots_of_which_all_have_two_classes():
    plots = table("stratum part", (1300, "A", 0.25), (1300, "A", 0.5))
    result = assess(plots, {"A": 30}, shares={"loss": "part"})
    assert share(result) == by_formula(plots["part"], 1.0)


def test_the_check_of_the_weights_counts_whole_units():
    # Each stratum has two units of weight 5. One row stands for both units of stratum B.
    parts = table(
        "stratum unit weight share count",
        (2, "A", 0, 5, 0.5, 1),
        (1, "A", 1, 5, 1, 1),
        (1, "B", 2, 5, 1, 2),
    )
    notices = Notices()
    check_weights(parts, pd.Series(AREAS), notices, used=False)
    assert warned(notices)["weights_replaced"] == {"name": "'B'", "given": 0.5, "area": 0.25}


def test_the_plots_of_a_cluster_count_once_as_evidence_against_the_design():
    # Four clusters all fall in one half of the area with a chance of 2 × 0.5⁴.
    parts = table("map share count cluster", *[(10, "A", 1, 1, c) for c in range(4)])
    notices = Notices()
    check_equal_probability(parts, "map", pd.Series({"A": 50, "B": 50}), notices)
    assert warned(notices) == {}


def test_an_empty_row_of_a_matrix_is_no_stratum():
    counts = [[3, 1, 0], [0, 4, 1], [0, 0, 0]]
    result = assess(matrix=counts, labels=list("ABC"), areas=AREAS)
    assert result.area["estimate"].to_dict() == pytest.approx({"A": 22.5, "B": 15.5, "C": 2})
    assert result.mapped_area.to_dict() == {"A": 30, "B": 10, "C": 0}


def test_classes_of_the_map_and_of_the_reference_all_get_a_row():
    plots = table("stratum map reference", (2, "A", "x", "x"), (2, "B", "buffer", "water"))
    assert sorted(assess(plots, AREAS).area.index) == ["buffer", "water", "x"]


def test_the_bounds_of_a_stratum_with_one_plot_follow_its_weight():
    plots = table(
        "stratum reference weight", (5, "A", "forest", 1), (5, "A", "loss", 2), (1, "B", "loss", 5)
    )
    # The weights are used in place of the areas, so the area of B must not change the bounds.
    first, second = (assess(plots, {"A": 15, "B": b}, merge={"B": "A"}) for b in (5, 50))
    pd.testing.assert_frame_equal(first.proportion, second.proportion)


def test_clusters_without_weights_are_centred_on_the_known_areas():
    plots = table(
        "stratum cluster reference",
        (3, "A", "p", "loss"),
        (1, "A", "q", "forest"),
        (2, "B", "r", "forest"),
        (3, "B", "s", "forest"),
    )
    weight = plots["stratum"].map({"A": 30 / 4, "B": 10 / 5})
    given = plots["reference"] == "loss", weight, plots["cluster"], plots["stratum"]
    assert share(assess(plots, AREAS)) == by_formula(*given, known=plots["stratum"])
    assert share(assess(plots.assign(weight=weight), AREAS)) == by_formula(*given)


def test_a_stratum_of_area_zero_does_not_widen_the_bounds_of_a_region():
    plots = table("stratum zone reference", (9, "A", "n", "forest"), (9, "B", "s", "loss"))
    extra = table("stratum zone reference", (2, "C", "s", "loss"))
    first, second = (
        assess(sample, AREAS | {"C": 0}, by="zone").regions["n"].area
        for sample in (plots, pd.concat([plots, extra]))
    )
    pd.testing.assert_frame_equal(first, second)


def test_the_area_of_unlabelled_plots_stays_on_the_map():
    # Of ten plots, four are off the map. Three of the six on the map have a label.
    parts = table(
        "stratum on_map response share count",
        (2, "A", True, 0.5, 0.5, 3),
        (1, "A", False, 0.5, 1, 4),
    ).astype({"stratum": "category"})
    strata = group_strata(parts, Areas("areas", pd.Series({"A": 70.0}), "ha"), {})
    weights = for_response(parts, strata, np.full(3, 70 / 7))
    assert list(weights) == pytest.approx([70 * 0.6 / 3] * 2 + [70 * 0.4 / 4])


def test_the_plots_on_the_map_share_the_area_of_the_map():
    parts = table("on_map count", (1, True, 1), (1, True, 3), (1, False, 6))
    zeros, counts = np.zeros(3, dtype=int), parts["count"].to_numpy(float)
    design = build(np.arange(3), zeros, np.ones(3), counts, zeros[:1])
    whole = Estimator(design, heaviest_units(design, np.ones((1, 2), dtype=bool)), 1.0, 0.95)
    observed = Observed(["loss", "forest"], ["all"], np.array([0, 1, 0]), None, counts)
    fitted = fitted_to_map(whole, parts, 80.0)
    assert fitted.total_area == pytest.approx(80 * 10 / 4)
    estimates = fitted.estimate(observed, np.arange(2))
    assert list(estimates.area["estimate"]) == pytest.approx([80 * 1 / 4, 80 * 3 / 4])


def test_a_plot_with_two_classes_adds_its_weight_once():
    plots = pd.DataFrame({"part": [0.25, 1, 0], "weight": [4, 10, 6]})
    result = assess(plots, design="simple", shares={"loss": "part"})
    assert result.area.loc["loss", "estimate"] == pytest.approx(4 * 0.25 + 10)


def test_a_stratum_of_area_zero_does_not_make_equal_weights_unequal():
    plots = table(
        "stratum reference weight", (2, "A", "loss", 1), (2, "B", "forest", 1), (2, "C", "loss", 1)
    )
    assert assess(plots, AREAS | {"C": 0}).area.loc["loss", "estimate"] == pytest.approx(30)


def test_a_regression_in_each_stratum_needs_the_known_means():
    plots = table("stratum mapped volume weight", *[(1, "A", x + 0.5, x * x, 2) for x in range(4)])
    options = {"map_column": "mapped", "reference_column": "volume", "mean_column": "mean"}
    assert refusal(plots, **options) == ["bad_mean_column"]


def test_strata_in_shares_keep_them_when_plots_differ_in_area():
    plots = table("stratum reference ha", (2, "A", "loss", 1), (2, "B", "forest", 9))
    result = assess(plots, {"A": 0.75, "B": 0.25}, size_column="ha", area_unit="share")
    assert share(result)[0] == pytest.approx(0.75)
