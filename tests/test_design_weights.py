"""The weights and variances of each design, against the formulas of docs/methods.md.

The samples are synthetic. Each expected value is counted, or comes from `by_formula`.
"""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.designs.weights import with_weights
from accuracy_estimate.sample import Recorded, Sample
from accuracy_estimate.units import Areas
from tests.helpers import ignore_warnings
from tests.plot_tables import by_formula, noted, refusal, share, table, warned

pytestmark = ignore_warnings

AREAS = {"A": 30, "B": 10}


def plots(**columns):
    """Loss has 1 of the 4 plots of stratum A, and 4 of the 6 plots of stratum B."""
    groups = (1, "A", "loss"), (3, "A", "forest"), (4, "B", "loss"), (2, "B", "forest")
    return table("stratum reference", *groups).assign(**columns)


LOSS, STRATUM = plots()["reference"] == "loss", plots()["stratum"]
STRATIFIED = 0.75 * 1 / 4 + 0.25 * 4 / 6
IN_A, IN_B = (1 / 4) * (3 / 4) * 4 / 3, (4 / 6) * (2 / 6) * 6 / 5  # s_h² = n p (1 − p) / (n − 1)
TERM_A, TERM_B = 0.75**2 * IN_A / 4, 0.25**2 * IN_B / 6


@pytest.mark.parametrize(
    ("design", "fpc", "estimate", "variance"),
    [
        ("stratified", False, STRATIFIED, TERM_A + TERM_B),
        ("stratified", True, STRATIFIED, TERM_A * (1 - 4 / 30) + TERM_B * (1 - 6 / 10)),
        ("post-stratified", False, STRATIFIED, (0.75 * IN_A + 0.25 * IN_B) / 10),
        ("post-stratified", True, STRATIFIED, (0.75 * IN_A + 0.25 * IN_B) / 10 * (1 - 10 / 40)),
        ("simple", False, 0.5, 0.25 / 9),
        ("systematic", True, 0.5, 0.25 / 9 * (1 - 10 / 40)),
    ],
)
def test_each_design_has_its_own_variance(design, fpc, estimate, variance):
    result = assess(plots(), AREAS, design, fpc=fpc, area_unit="pixels")
    assert share(result) == pytest.approx([estimate, variance**0.5])
    assert result.area.loc["loss", "estimate"] == pytest.approx(40 * estimate)
    assert ("strata_ignored" in warned(result)) == (estimate == 0.5)
    assert ("thin_post_strata" in warned(result)) == (design == "post-stratified")
    assert "sizes_as_counts" not in warned(result)
    assert result.sample_size == 10


def test_with_no_areas_a_simple_sample_gives_shares():
    result = assess(plots(stratum="A"), design="simple")
    assert (result.area.loc["loss", "estimate"], result.area_unit) == (pytest.approx(0.5), "share")
    assert "strata_ignored" not in warned(result)
    assert refusal(plots(stratum="A"), design="stratified") == ["needs_sizes"]


@pytest.mark.parametrize("fpc", [False, True])
@pytest.mark.parametrize("design", ["simple", "post-stratified"])
def test_the_bounds_shrink_only_with_the_finite_population_correction(design, fpc):
    sample = table("stratum reference", (10, "A", "forest"))
    result = assess(sample, {"A": 20}, design, area_unit="pixels", fpc=fpc)
    lower = result.proportion.loc["forest", "lower"]
    if fpc:  # half of the units are known to be forest
        assert 0.025 ** (1 / 10) + 0.05 < lower < 0.9
    else:  # Clopper and Pearson, for 10 of 10
        assert lower == pytest.approx(0.025 ** (1 / 10))


def test_a_simple_sample_has_the_exact_binomial_bounds():
    sample = table("reference", (3, "loss"), (7, "forest"))
    bounds = assess(sample, design="simple").proportion.loc["loss", ["lower", "upper"]]
    assert list(bounds) == pytest.approx([0.06673951, 0.65245285])  # R: binom.test(3, 10)


@pytest.mark.parametrize("fpc", [False, True])
def test_a_post_stratum_with_few_plots_has_the_bounds_of_a_stratum(fpc):
    sample = table("stratum reference", (1, "A", "loss"), (3, "A", "forest"), (36, "B", "forest"))
    after, before = (
        assess(sample, {"A": 90, "B": 50}, design, area_unit="pixels", fpc=fpc).area["upper"]
        for design in ("post-stratified", "stratified")
    )
    assert after["loss"] == pytest.approx(before["loss"])


def test_a_census_has_no_uncertainty():
    result = assess(plots(), {"A": 4, "B": 6}, area_unit="pixels", fpc=True)
    assert list(result.area.loc["loss", ["se", "lower", "upper"]]) == pytest.approx([0, 5, 5])
    assert "zero_error" not in warned(result)


@pytest.mark.parametrize(
    ("areas", "unit", "keys"),
    [
        ({"A": 3, "B": 6}, "pixels", ["more_units_than_size"]),
        (AREAS, "ha", ["fpc_needs_counts"]),
    ],
)
def test_the_correction_needs_numbers_of_units(areas, unit, keys):
    assert refusal(plots(), areas, area_unit=unit, fpc=True) == keys


@pytest.mark.parametrize(("size_of_b", "warns"), [(119, True), (120, False)])
def test_a_large_correction_from_sizes_with_no_unit_is_doubtful(size_of_b, warns):
    # Six plots are 5% of 120 units.
    result = assess(plots(), {"A": 1000, "B": size_of_b}, fpc=True)
    assert ("sizes_as_counts" in warned(result)) == warns


def test_a_population_size_is_a_number_of_units():
    result = assess(plots(stratum="A"), design="simple", population_size=20, fpc=True)
    assert "sizes_as_counts" not in warned(result)


UNEQUAL = np.array([3.0, 6, 9, 12, 1, 1, 1, 1, 2, 4])  # they add up to the areas


@pytest.mark.parametrize("areas", [None, AREAS])
def test_unequal_weights_are_used(areas):
    result = assess(plots(weight=UNEQUAL), areas)
    assert share(result) == by_formula(LOSS, UNEQUAL, None, STRATUM)
    assert result.area.loc["loss", "estimate"] == pytest.approx(3 + 4)
    assert not warned(result).keys() & {"weights_differ", "weights_replaced"}
    assert refusal(plots(weight=UNEQUAL), AREAS, "post-stratified") == ["needs_equal_weights"]


@pytest.mark.parametrize(
    ("design", "warns"), [("stratified", True), ("post-stratified", False), ("simple", False)]
)
def test_the_areas_replace_weights_that_are_equal_in_each_stratum(design, warns):
    result = assess(plots(weight=[1.0005] + [1] * 9), AREAS, design)
    assert share(result)[0] == pytest.approx(0.5 if design == "simple" else STRATIFIED)
    assert ("weights_replaced" in warned(result)) == warns


def test_tiny_weights_that_differ_are_not_taken_for_equal():
    assert share(assess(plots(weight=UNEQUAL / 1000), AREAS))[0] == pytest.approx(7 / 40)


def test_clusters_keep_weights_that_contradict_the_areas():
    sample = plots(weight=1, cluster=list("ppqqrrrsss"))
    result = assess(sample, AREAS, "two-stage")
    assert share(result) == by_formula(LOSS, 1.0, sample["cluster"], STRATUM)
    assert "weights_differ" in warned(result)


def test_weights_are_scaled_to_the_areas_once_rows_are_left_out():
    blank = pd.DataFrame({"stratum": ["B"], "reference": [""], "weight": [10.0]})
    sample = pd.concat([plots(weight=UNEQUAL), blank])
    result = assess(sample, {"A": 60, "B": 10})
    weights = UNEQUAL * np.where(STRATUM == "A", 2, 1)
    assert share(result) == by_formula(LOSS, weights, None, STRATUM, known=STRATUM)
    assert "weights_scaled" in noted(result)
    assert "weights_scaled" not in noted(assess(sample))
    assert "weights_scaled" not in noted(assess(sample, AREAS, "simple"))


def test_a_repeated_row_is_no_reason_to_scale_the_weights():
    sample = plots(weight=UNEQUAL, plotid=range(10))
    result = assess(pd.concat([sample, sample[:1]]), {"A": 60, "B": 10})
    assert share(result)[0] == pytest.approx(7 / 40)


@pytest.mark.parametrize("weights", [{}, {"weight": UNEQUAL}])
def test_a_stratum_with_no_plot_lends_its_area_to_the_one_it_is_merged_with(weights):
    areas = {"A": 30, "C": 25, "B": 10}
    result = assess(plots(**weights), areas, merge={"C": "B"})
    in_a, in_b = (3 / 30, 4 / 10) if weights else (1 / 4, 4 / 6)
    assert result.area.loc["loss", "estimate"] == pytest.approx(30 * in_a + 35 * in_b)
    assert result.strata["share"].to_dict() == pytest.approx({"A": 30 / 65, "C + B": 35 / 65})
    assert warned(result)["strata_merged"] == {"strata": "'C + B'"}


@pytest.mark.parametrize("weights", [{}, {"weight": [5, 7.5, 7.5, 10, 1, 1, 2, 2, 2, 9]}])
def test_a_stratum_with_one_plot_keeps_its_weight_when_merged(weights):
    sample, areas = plots(stratum=list("AAAABBBBBC"), **weights), {"A": 30, "B": 8, "C": 9}
    assert refusal(sample, areas) == ["thin_stratum"]
    assert refusal(sample, areas, merge={"C": "D"}) == ["merge_unknown"]
    weight = weights.get("weight", [30 / 4] * 4 + [8 / 5] * 5 + [9])
    assert share(assess(sample, areas, merge={"C": "B"})) == by_formula(LOSS, weight, None, STRATUM)


def test_too_few_plots_are_refused_in_every_stratum():
    sample = table("stratum reference", (1, "A", "loss"), (2, "B", "loss"))
    assert refusal(sample, {"A": 1, "B": 2, "C": 7}) == ["thin_stratum", "empty_stratum"]
    assert refusal(sample[:1], {"A": 1}) == ["thin_sample"]
    assert refusal(sample, {"B": 2, "C": 7}) == ["stratum_unknown"]
    assert refusal(sample, {"A": 0, "B": 0, "C": 7}) == ["no_stratum_has_area"]


def test_a_stratum_of_area_zero_is_left_out_and_a_tiny_one_is_kept():
    counts = [[1, 3, 0], [4, 2, 0], [3, 0, 2]]
    options = {"matrix": counts, "labels": ["loss", "forest", "water"], "area_unit": "ha"}
    result = assess(areas={"loss": 0.3, "forest": 0.1, "water": 0}, **options)
    assert share(result)[0] == pytest.approx(STRATIFIED)
    assert warned(result)["stratum_no_area"] == {"name": "'water'", "n": 5}
    assert result.sample_size == 10


SIZES = np.array([2.0, 1, 1, 4, 1, 2, 3, 4, 5, 5])  # 8 ha in stratum A, and 20 ha in B


def test_strata_in_hectares_keep_their_area_when_plots_differ_in_area():
    result = assess(plots(ha=SIZES), AREAS, size_column="ha", area_unit="ha", pixel_size=0.1)
    weight = SIZES * np.where(STRATUM == "A", 30 / 8, 10 / 20)
    assert share(result) == by_formula(LOSS, weight, None, STRATUM, known=STRATUM)
    assert result.area.loc["loss", "estimate"] == pytest.approx(30 * 2 / 8 + 10 * 10 / 20)


@pytest.mark.parametrize("unit", ["pixels", None])
def test_numbers_of_units_give_the_total_of_their_areas(unit):
    result = assess(plots(area_ha=SIZES), AREAS, size_column="area_ha", area_unit=unit)
    # The mean loss of a plot is 2/4 ha in A and 10/6 ha in B, with variances 1 and 8/3.
    expected = [30 * 2 / 4 + 10 * 10 / 6, (30**2 * 1 / 4 + 10**2 * (8 / 3) / 6) ** 0.5]
    assert list(result.area.loc["loss", ["estimate", "se"]]) == pytest.approx(expected)
    assert result.area_unit == "ha"
    assert ("sizes_count_units" in warned(result)) == (unit is None)


@pytest.mark.parametrize("change", ["nothing", "weights", "halves"])
def test_thousands_of_plots_give_the_same_formula(change):
    sample = pd.concat([plots()] * 500, ignore_index=True)
    loss, weight = np.tile(LOSS, 500) * 1.0, np.tile([30 / 4] * 4 + [10 / 6] * 6, 500)
    options = {}
    if change == "weights":
        sample["weight"] = weight = np.tile(UNEQUAL, 500)
    if change == "halves":
        loss[::2] = 0.5
        sample, options = sample[["stratum"]].assign(part=loss), {"shares": {"loss": "part"}}
    result = assess(sample, AREAS, **options)
    assert share(result) == by_formula(loss, weight, None, sample["stratum"])
    assert result.sample_size == 5000


def drawn(design, cells, certain, strata):
    """Cells of a drawn sample. Stratum A has 20 ha, and stratum B has 10 ha."""
    sizes = Areas("drawn", pd.Series({"A": 20.0, "B": 10.0}), "ha")
    record = Recorded(design, sizes, sizes.renamed({"A": "all", "B": "all"}))
    parts = pd.DataFrame({"cell_area": cells, "stratum": pd.Categorical(list(strata))})
    probability = [1 if index in certain else 0.5 for index in range(len(cells))]
    parts = parts.assign(probability=probability, share=1.0, count=1)
    return Sample("drawn", parts, recorded=record)


@pytest.mark.parametrize(
    ("design", "cells", "certain", "strata", "expected"),
    [
        ("stratified", [1, 1, 1, 1], [0], "AABB", None),
        ("stratified", [1, 2, 1, 2], [], "AABB", None),
        # A cell that was certain to be drawn weighs its own area. The others share the rest.
        ("stratified", [8, 1, 2, 1, 2], [0], "AAABB", [8, 6, 6, 5, 5]),
        ("stratified", [1, 2, 4.5, 4], [2], "AABB", [10, 10, 4.5, 5.5]),
        ("stratified", [1, 2, 4.9, 4], [2], "AABB", [10, 10, 4.9, 5.1]),
        ("simple", [12, 1, 2, 1], [0], "AABB", [12, 6, 6, 6]),
        # An equal part of the rest would be 4 ha, which is less than the second cell's 5 ha.
        ("stratified", [8, 5, 1, 1, 1, 2], [0], "AAAABB", [8, 5, 3.5, 3.5, 5, 5]),
        # If every cell is certain, the cells share the stratum by their areas.
        ("stratified", [4, 6, 1, 2], [0, 1], "AABB", [8, 12, 5, 5]),
    ],
)
def test_the_weights_of_drawn_cells_of_unequal_area(design, cells, certain, strata, expected):
    sample = drawn(design, cells, certain, strata)
    weights = with_weights(sample).parts.get("weight")
    assert weights is None if expected is None else list(weights) == pytest.approx(expected)
    if expected:  # the same cells, each with half of two classes
        halves = pd.concat([sample.parts.assign(share=0.5)] * 2, ignore_index=True)
        weights = with_weights(Sample("drawn", halves, recorded=sample.recorded)).parts["weight"]
        assert list(weights) == pytest.approx(expected * 2)


def test_drawn_cells_with_counts_in_one_of_two_strata():
    sample = drawn("stratified", [8, 1, 1], [0], "AAB")
    parts = sample.parts[:2].assign(count=[1, 3])
    weights = with_weights(Sample("drawn", parts, recorded=sample.recorded)).parts["weight"]
    assert list(weights) == [8, (20 - 8) / 3]


def test_a_weight_is_the_area_of_a_cell_over_its_inclusion_probability():
    sample = drawn("two-stage", [1, 3], [0], "AB")
    clustered = Sample("drawn", sample.parts.assign(cluster=[0, 1]), recorded=sample.recorded)
    assert list(with_weights(clustered).parts["weight"]) == [1, 6]
    own = Sample("plots", sample.parts.drop(columns="cell_area"))
    assert list(with_weights(own).parts["weight"]) == [1, 2]
