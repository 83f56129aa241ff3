"""Warnings and refusals for a sample that does not fit its design. The samples are synthetic."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.designs.checks import check_equal_probability, check_weights
from accuracy_estimate.notices import Notices
from tests.helpers import ignore_warnings
from tests.plot_tables import noted, refusal, table, warned

pytestmark = ignore_warnings

SIZES = pd.Series({"A": 50.0, "B": 50.0})


# All n units fall in one half of the area with a chance of 2 × 0.5ⁿ. That is 1.5e-5 for 17 units
# and 7.6e-6 for 18, around the limit of 1e-5. It is 2e-3 for 10 clusters and 9.8e-4 for 11.
@pytest.mark.parametrize(
    ("n", "clustered", "key"),
    [
        (17, False, None),
        (18, False, "not_simple"),
        (10, True, None),
        (11, True, "not_simple_clusters"),
    ],
)
def test_a_sample_that_equal_chances_would_hardly_give(n, clustered, key):
    parts = table("map share count cluster", *[(2, "A", 0.5, 1, c) for c in range(n)])
    notices = Notices()
    parts = parts if clustered else parts.drop(columns="cluster")
    check_equal_probability(parts, "map", SIZES, notices)
    assert list(warned(notices)) == ([key] if key else [])


@pytest.mark.parametrize(("in_rare", "warns"), [(2, False), (3, True)])
def test_too_many_plots_in_a_rare_class(in_rare, warns):
    # Among 10 plots, a class of 0.1% gets two or more with a chance of 45e-6, and three or more
    # with a chance of 120e-9.
    parts = table(
        "map share count", (1, "rare", 1, in_rare), (1, "A", 1, 3), (1, "B", 1, 7 - in_rare)
    )
    notices = Notices()
    check_equal_probability(parts, "map", pd.Series({"A": 499, "B": 500, "rare": 1}), notices)
    expected = {"name": "'rare'", "sample": 0.3, "map": 0.001}
    assert warned(notices) == ({"not_simple": expected} if warns else {})


@pytest.mark.parametrize(
    ("design", "columns", "warns"),
    [
        ("simple", {}, True),
        ("post-stratified", {}, True),
        ("stratified", {}, False),
        ("simple", {"weight": [1] * 30 + [99] * 30}, False),
        ("two-stage", {"cluster": np.arange(60) // 2}, True),
        ("two-stage", {"cluster": np.arange(60) // 2, "stratum": ["A"] * 30 + ["B"] * 30}, False),
    ],
)
def test_a_stratified_sample_given_as_another_design(design, columns, warns):
    plots = table("map reference", (30, "A", "A"), (30, "B", "B")).assign(**columns)
    result = assess(plots, {"A": 10, "B": 990}, design)
    assert any(key.startswith("not_simple") for key in warned(result)) == warns


def weights_checked(in_a, in_b, size_of_a, *, used, clusters=None):
    """Stratum B has an area of 100. Each unit is in two rows, each with half of two units."""
    parts = pd.DataFrame({"weight": in_a + in_b, "stratum": ["A"] * len(in_a) + ["B"] * len(in_b)})
    parts = parts.assign(unit=parts.index, share=0.5, count=2)
    if clusters:
        parts["cluster"] = list(clusters)
    notices = Notices()
    check_weights(parts, pd.Series({"A": size_of_a, "B": 100, "C": 70}), notices, used=used)
    return warned(notices)


@pytest.mark.parametrize(
    ("size_of_a", "used", "key"),
    [
        (97, True, None),  # the weights give A 50%, and the areas 49.2%: 1.5% less
        (95, True, "weights_differ"),  # 48.7%: 2.6% less
        (68, False, None),  # 50% is 1.235 times 40.5%
        (65, False, "weights_replaced"),  # 50% is 1.27 times 39.4%
    ],
)
def test_equal_weights_that_contradict_the_areas(size_of_a, used, key):
    values = {"name": "'A'", "given": 0.5, "area": pytest.approx(size_of_a / (size_of_a + 100))}
    assert weights_checked([5, 5], [10], size_of_a, used=used) == ({key: values} if key else {})


# A's weights add up to 20 with a relative error of 0.1, and B's to 60 with one of 0.05. So A's
# share of 0.25 has a relative error of 0.75 √(0.1² + 0.05²) = 0.0839. The limit is
# exp(0.02 + 3 × 0.0839) = 1.312, which allows the areas to give A a share of 0.1906.
@pytest.mark.parametrize(("share_of_a", "warns"), [(0.192, False), (0.189, True)])
def test_unequal_weights_may_differ_from_the_areas_by_chance(share_of_a, warns):
    size_of_a = 100 * share_of_a / (1 - share_of_a)
    assert bool(weights_checked([9, 11], [28.5, 31.5], size_of_a, used=True)) == warns
    in_clusters = weights_checked([1, 8, 11], [28.5, 31.5], size_of_a, used=True, clusters="ppqrs")
    assert bool(in_clusters) == warns


def of_matrix(counts, areas, **options):
    return assess(
        matrix=counts, labels=list("ABC"), areas=dict(zip("ABC", areas, strict=True)), **options
    )


@pytest.mark.parametrize(
    ("counts", "areas", "expected"),
    [
        ([[3, 1, 0], [1, 3, 0], [0, 0, 0]], [5, 6, 0], {}),
        ([[3, 1, 1], [1, 3, 0], [0, 0, 0]], [5, 6, 0], {"reference_only": "'C'"}),
        ([[3, 1, 1], [1, 3, 0], [0, 0, 0]], [5, 6, 0.5], {}),
        ([[3, 1, 0], [1, 3, 0], [0, 0, 0]], [5, 6, 0.5], {"map_only": "'C'"}),
        ([[3, 1, 0], [1, 3, 0], [1, 0, 0]], [5, 6, 2], {"map_only": "'C'"}),
        ([[1, 1, 0], [0, 0, 0], [0, 0, 0]], [5, 0, 0], {"reference_only": "'B'"}),
        ([[0, 0, 0], [1, 3, 0], [0, 0, 1]], [5, 6, 0], {}),
    ],
)
def test_classes_that_are_only_on_the_map_or_only_in_the_reference(counts, areas, expected):
    warnings = warned(of_matrix(counts, areas, design="simple"))
    keys = warnings.keys() & {"reference_only", "map_only"}
    assert {key: warnings[key]["classes"] for key in keys} == expected


def test_a_map_and_a_reference_with_no_class_in_common_are_refused():
    counts = [[0, 0, 3], [0, 0, 3], [0, 0, 0]]
    areas = {"A": 5, "B": 6, "C": 0}
    assert refusal(matrix=counts, labels=list("ABC"), areas=areas) == ["no_common_class"]


def test_a_standard_error_of_zero_is_named():
    result = of_matrix([[3, 1, 0], [1, 3, 0], [0, 0, 4]], [5, 6, 2])
    assert warned(result)["zero_error"] == {"classes": "'C'"}
    assert "zero_error" not in warned(of_matrix([[3, 1, 0], [1, 3, 0], [1, 3, 0]], [5, 6, 2]))


def test_thin_post_strata_and_thin_regions_are_named():
    plots = table(
        "stratum zone reference count",
        (1, "A", "north", "forest", 19),
        (1, "B", "north", "forest", 10),
        (1, "B", "south", "loss", 10),
        (1, "C", "south", "forest", 20),
    )
    warnings = warned(assess(plots, {"A": 19, "B": 20, "C": 21}, "post-stratified", by="zone"))
    assert warnings["thin_post_strata"] == {"strata": "'A'"}
    assert warnings["thin_regions"] == {"regions": "'north'"}


def measured(values, **columns):
    return pd.DataFrame({"volume": values, **columns})


AS_MEASURED = {"reference_column": "volume", "reference_as": "measurements"}
EVEN = np.tile([0.2, 0.4, 0.6, 0.8, 1.0], 8)


@pytest.mark.parametrize(
    ("factor", "unit", "warns"), [(1, "ha", False), (1.5, "ha", True), (1.5, "pixels", False)]
)
def test_hectares_times_a_measurement_over_one_are_no_area(factor, unit, warns):
    result = assess(measured(EVEN * factor), {"all": 900}, "simple", area_unit=unit, **AS_MEASURED)
    assert list(warned(result)) == (["not_a_share"] if warns else [])


@pytest.mark.parametrize("census", [False, True])
def test_skewed_measurements_are_named_unless_all_units_were_measured(census):
    plots = measured([*EVEN, *[0.0] * 39, 900], zone=["even"] * 40 + ["skewed"] * 40)
    options = {"population_size": 80, "fpc": census, "by": "zone", **AS_MEASURED}
    warnings = warned(assess(plots, design="simple", **options))
    assert list(warnings) == ([] if census else ["skewed_measurement", "skewed_in_regions"])
    assert census or warnings["skewed_in_regions"]["regions"] == "'skewed'"


REGRESSION = {"design": "regression", "map_column": "mapped", "reference_column": "volume"}
LINE = {"volume": [2.0, 5, 5, 8], "mapped": [1.0, 2, 3, 4]}  # y = 0.5 + 1.8 x


@pytest.mark.parametrize(
    ("mean", "keys"),
    [
        (1, []),
        (4, []),
        (4.5, ["mean_outside"]),
        (0, ["mean_outside"]),
        (-1, ["mean_outside", "regression_unfit"]),
    ],
)
def test_a_regression_beyond_the_sample(mean, keys):
    result = assess(pd.DataFrame(LINE), population_mean=mean, **REGRESSION)
    assert result.proportion["estimate"].iloc[0] == pytest.approx(0.5 + 1.8 * mean)
    assert [key for key in warned(result) if not key.startswith("skewed")] == keys


@pytest.mark.parametrize(
    ("volume", "warns"),
    [
        ([2.0, 4, 6, 8], True),
        ([0.0, 0, 0, 8], True),
        ([-2.0, 0, 0, 8], False),
        ([0, 1, 1, 2], False),
    ],
)
def test_a_regression_with_no_error_or_an_impossible_mean(volume, warns):
    # At x = 1 the lines give 2 with no residual, −1.6, −3 and 0.1.
    result = assess(pd.DataFrame(LINE | {"volume": volume}), population_mean=1, **REGRESSION)
    assert ("regression_unfit" in warned(result)) == warns


def test_what_a_regression_cannot_do():
    plots, options = pd.DataFrame(LINE), REGRESSION | {"population_mean": 2}
    assert refusal(plots.assign(zone=list("aabb")), by="zone", **options) == [
        "regression_by_region"
    ]
    sized = options | {"size_column": "ha"}
    assert refusal(plots.assign(ha=[1, 1, 2, 2]), **sized) == ["regression_with_sizes"]
    assert assess(plots.assign(ha=2), **sized).proportion.iloc[0, 0] == pytest.approx(4.1)
    assert refusal(plots.assign(weight=[1, 1, 2, 2]), **options) == ["needs_equal_weights"]
    assert refusal(plots, **REGRESSION, reference_as="measurements") == [
        "regression_needs_population"
    ]
    classes = table("map reference", (3, "A", "A"), (3, "B", "B"))
    assert refusal(classes, design="regression") == ["regression_needs_population"]


def test_a_regression_on_classes_uses_the_mapped_shares():
    plots = table("map reference", (3, "A", "A"), (1, "A", "C"), (1, "B", "A"), (4, "B", "B"))
    result = assess(plots, {"A": 60, "B": 40}, "regression")
    # With x = 0 or 1, the line passes through the two means of y. C is not on the map.
    expected = {"A": 60 * 3 / 4 + 40 * 1 / 5, "B": 40 * 4 / 5, "C": 100 * 1 / 9}
    assert result.area["estimate"].to_dict() == pytest.approx(expected)
    assert "regression_by_class" in noted(result)


def by_strata(means, rows=slice(None), **options):
    plots = pd.concat([pd.DataFrame(LINE).assign(stratum=name) for name in "AB"])[rows]
    areas = pd.DataFrame({"stratum": list("ABC"), "area": [0.5, 1.5, 0], "mean": [*means, 0]})
    names = {"mean_column": "mean", "area_column": "area", "area_unit": "ha"}
    return {"samples": plots, "areas": areas, **REGRESSION, **names, **options}


@pytest.mark.parametrize(("means", "named"), [([1, 4], None), ([0.5, 2], "'A'"), ([2, 5], "'B'")])
def test_a_regression_in_each_stratum(means, named):
    result = assess(**by_strata(means))
    expected = 0.5 + 1.8 * (0.25 * means[0] + 0.75 * means[1])
    assert result.proportion["estimate"].iloc[0] == pytest.approx(expected)
    assert warned(result).get("stratum_mean_outside", {}).get("strata") == named


def test_a_regression_needs_three_plots_in_each_stratum():
    assert assess(**by_strata([2, 2], slice(1, None))).sample_size == 7
    counted = by_strata([2, 2], slice(2, None))
    counted["samples"] = counted["samples"].assign(count=2)
    assert assess(**counted).sample_size == 12
    assert refusal(**by_strata([2, 2], slice(2, None))) == ["regression_thin_stratum"]
    assert refusal(**by_strata([2, 2], slice(4, None))) == ["regression_thin_stratum"]
    assert refusal(**by_strata([2, 2], merge={"A": "B"})) == ["regression_merged"]


ALWAYS = {"method_half_width", "method_no_fpc", "method_bounds"}
STRATIFIED = ALWAYS | {"method_stratified"}


@pytest.mark.parametrize(
    ("columns", "options", "keys"),
    [
        ({}, {}, STRATIFIED),
        ({"map": list("AAABBB")}, {}, STRATIFIED | {"method_map_strata", "method_accuracy"}),
        ({"map": list("AABBBB")}, {}, STRATIFIED | {"method_other_strata", "method_accuracy"}),
        (
            {
                "weight": range(1, 7),
                "ha": range(2, 8),
                "zone": list("aabbaa"),
                "cluster": list("ppqrrs"),
            },
            {"size_column": "ha", "by": "zone", "fpc": True, "design": "two-stage"},
            {f"method_{word}" for word in ("two_stage", "weights", "sizes", "regions", "fpc")}
            | {"method_half_width", "method_bounds", "method_bounds_clusters"},
        ),
    ],
)
def test_the_report_says_what_was_done(columns, options, keys):
    plots = pd.DataFrame({"stratum": list("AAABBB"), "reference": list("ABAABB"), **columns})
    method = assess(plots, {"A": 30, "B": 70}, confidence=0.9, area_unit="pixels", **options).method
    assert {sentence.key for sentence in method} == keys
    assert (method[0].values["n"], method[0].values["level"]) == (6, 90)
