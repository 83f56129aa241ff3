"""Where the weight of a plot with no label goes. The samples are synthetic, and counted here."""

import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.designs.nonresponse import check_spread, reweighted, with_lost_weights
from accuracy_estimate.notices import Notices
from tests.helpers import ignore_warnings
from tests.plot_tables import noted, table, warned

pytestmark = ignore_warnings

AREAS = {"small": 100, "large": 1000}


def two_strata(weight_of_blanks):
    """With the weights of the blank plots, loss is 100 × 8/10 + 1,000 × 1/5 = 280."""
    return table(
        "stratum reference weight",
        (8, "small", "loss", 10),
        (2, "small", "forest", 10),
        (1, "large", "loss", 100),
        (4, "large", "forest", 100),
        (5, "large", "", weight_of_blanks),
    )


@pytest.mark.parametrize(
    ("weight", "areas", "loss", "warning"),
    [(100, None, 280, None), (None, AREAS, 280, None), (None, None, 80 + 100, {"n": 5})],
)
def test_blank_weights_give_the_right_area_or_a_warning(weight, areas, loss, warning):
    result = assess(two_strata(weight), areas)
    assert result.area.loc["loss", "estimate"] == pytest.approx(loss)
    assert warned(result).get("lost_without_weight") == warning


@pytest.mark.parametrize(
    ("change", "warns"),
    [
        ({}, True),  # the areas give only the total, so the heavy plots lose their share of it
        ({"weight": [10] * 15 + [None] * 5}, False),
        ({"weight": [10] * 15 + [None] * 5, "cluster": list("abcd") * 5}, True),
    ],
)
def test_blank_weights_in_a_sample_with_no_strata(change, warns):
    plots = two_strata(None).drop(columns="stratum").assign(**change)
    result = assess(plots, {"all": 1100}, "two-stage" if "cluster" in change else "simple")
    assert ("lost_without_weight" in warned(result)) == warns


@pytest.mark.parametrize(
    ("weights", "total", "warning"),
    [
        ([50, 50], 1200, None),
        ([50, None], 1150, "lost_without_weight"),
        ([None, None], 1100, "strata_dropped"),
    ],
)
def test_the_weights_of_a_stratum_with_no_label(weights, total, warning):
    hills = pd.DataFrame({"stratum": "hills", "reference": "", "weight": weights}, dtype=object)
    merge = {"hills": "small"} if total > 1100 else None
    result = assess(pd.concat([two_strata(100).astype(object), hills]), merge=merge)
    assert result.area["estimate"].sum() == pytest.approx(total)
    assert warned(result).keys() & {"lost_without_weight", "strata_dropped"} == {warning} - {None}


def test_the_note_gives_the_share_of_the_weight_that_moved():
    values = noted(assess(two_strata(100)))["weights_passed_on"]
    assert values == pytest.approx({"n": 5, "share": 500 / 1100})


def test_the_map_classes_are_the_strata_of_the_blank_plots():
    plots = two_strata(100).rename(columns={"stratum": "map"})
    plots["map"] = plots["map"].map({"small": "loss", "large": "forest"})
    plots["weight"] = [100] * 20  # so the weights cannot show which plots are alike
    # Each class has ten plots of 100: 1,000 × 8/10 + 1,000 × 1/5.
    assert assess(plots).area.loc["loss", "estimate"] == pytest.approx(1000)


def test_a_simple_sample_does_not_share_weight_by_its_column_of_strata():
    plots = two_strata(10).assign(weight=10)
    # All 15 labelled plots share the total of 200, and nine of them are loss.
    assert assess(plots, design="simple").area.loc["loss", "estimate"] == pytest.approx(120)


def units(columns, *groups):
    return table(columns, *groups).pipe(lambda f: f.assign(**{"share": 1.0, "count": 1} | {**f}))


@pytest.mark.parametrize(
    ("columns", "labelled", "lost", "stratum", "expected"),
    [
        pytest.param(
            "cluster stratum weight",
            [(1, "p", "A", 2), (1, "q", "A", 2), (1, "p", "B", 2)],
            [(1, "p", "a", 2)],
            "stratum",
            [4, 2, 2],
            id="the same cluster of the same stratum, in any case",
        ),
        pytest.param(
            "cluster stratum weight",
            [(1, "p", "A", 1), (1, "q", "A", 3), (1, "r", "B", 2)],
            [(1, "r", "A", 2)],
            "stratum",
            [1.5, 4.5, 2],
            id="then the same stratum",
        ),
        pytest.param(
            "map_as_read weight",
            [(5, "F", 1), (5, "N", 0.25)],
            [(1, "N", 1)],
            None,
            [1.2] * 5 + [0.25] * 5,
            id="then the same weight, if many plots share it",
        ),
        pytest.param(
            "map_as_read weight",
            [(1, "F", 1), (1, "N", 2), (1, "N", 6)],
            [(1, "N", 1)],
            None,
            [1, 2.25, 6.75],
            id="then the same map class",
        ),
        pytest.param(
            "map_as_read weight",
            [(1, "F", 1), (1, "N", 2)],
            [(1, "N", 1)],
            None,
            [1, 3],
            id="two plots with two weights form no groups",
        ),
        pytest.param(
            "map_as_read weight",
            [(1, "F", 1), (1, "N", 1)],
            [(1, "N", 4)],
            None,
            [3, 3],
            id="equal weights stay equal",
        ),
        pytest.param(
            "cluster map_as_read weight",
            [(1, "p", "F", 1), (1, "q", "N", 3)],
            [(1, "r", "N", 4)],
            None,
            [2, 6],
            id="a lost cluster goes to all the others",
        ),
        pytest.param(
            "stratum weight share count",
            [(1, "A", 0.1, 0.5, 3), (1, "A", 0.3, 0.5, 3)],
            [(1, "A", 0.2, 1, 3)],
            "stratum",
            [0.2, 0.6],
            id="rows with counts and shares: 0.6 is added to 0.6",
        ),
    ],
)
def test_the_plots_that_take_a_weight(columns, labelled, lost, stratum, expected):
    adjusted = with_lost_weights(units(columns, *labelled), units(columns, *lost), stratum)
    assert list(adjusted["weight"]) == pytest.approx(expected)


def test_plots_off_the_map_take_no_weight():
    parts = units("stratum weight on_map response", (1, "A", 2.0, True, 0.5))
    parts = pd.concat([parts, parts.assign(on_map=False)])
    adjusted = with_lost_weights(parts, units("stratum weight", (1, "A", 2)), "stratum")
    assert adjusted[["weight", "response"]].to_numpy().tolist() == [[4, 1], [2, 1]]
    assert list(parts["weight"]) == [2, 2]


def test_lost_rows_with_counts_and_with_no_stratum():
    parts = units("stratum weight count", (1, "A", 0.5, 1), (1, "B", 0.5, 0))
    lost = units("stratum weight count excluded", (1, "", 0.5, 1, False), (1, "B", 2, 3, False))
    adjusted, unlabelled = reweighted(parts, lost, "stratum", Notices(), has_areas=False)
    assert adjusted["weight"].iloc[0] == 1
    assert unlabelled.to_dict() == {"B": 2 * 3}


@pytest.mark.parametrize(("areas", "warns"), [(None, True), (AREAS, False)])
def test_excluded_plots_keep_their_weight_with_a_warning(areas, warns):
    plots = two_strata(100).replace("", "cloud")
    result = assess(plots, areas, exclude={"reference": "cloud"})
    assert ("excluded_keep_weight" in warned(result)) == warns


def test_clusters_across_strata_warn_of_a_stratum_with_no_label():
    plots = table(
        "cluster stratum reference weight",
        *[(1, c, s, "loss", 10) for c in "pq" for s in "AB"],
        (2, "r", "C", "", 10),
    )
    result = assess(plots, design="two-stage", cluster_ids="global")
    assert warned(result)["strata_dropped"] == {"strata": "'C'"}
    assert "strata_dropped" not in warned(assess(plots, design="simple"))


# A tenth of the plots are in Loss. Two lost plots both fall there with a chance of 0.1² = 0.01,
# and three of four with a chance of 4 × 0.1³ × 0.9 + 0.1⁴ = 0.0037.
@pytest.mark.parametrize(
    ("in_loss", "in_forest", "warns"), [(3, 1, True), (2, 1, False), (1, 0, False), (0, 0, False)]
)
def test_lost_plots_that_gather_in_one_map_class(in_loss, in_forest, warns):
    columns = "map_as_read share count"
    parts = units(columns, (2, "loss", 0.5, 10 - in_loss), (2, "forest", 0.5, 90 - in_forest))
    lost = units(columns, (1, "", 1, 7), (in_forest, "Forest", 1, 1), (in_loss, "Loss", 1, 1))
    notices = Notices()
    check_spread(parts, lost, notices)
    expected = {"name": "'Loss'", "lost": 0.75, "drawn": 0.1}
    assert warned(notices) == ({"lost_in_one_class": expected} if warns else {})


@pytest.mark.parametrize(("weight", "warns"), [(5, True), (50, False)])
def test_only_equal_weights_are_biased_by_blanks_in_one_class(weight, warns):
    plots = table(
        "map reference weight",
        (5, "loss", "loss", 5),
        (5, "loss", "", 5),
        (40, "forest", "forest", weight),
    )
    assert ("lost_in_one_class" in warned(assess(plots, design="simple"))) == warns


def test_a_class_with_no_labelled_plot_is_named():
    # Loss has 2 of the 100 plots, so both lost plots fall there with a chance of 0.02².
    parts = units("map_as_read count", (1, "forest", 98))
    notices = Notices()
    check_spread(parts, units("map_as_read count", (1, "Loss", 2)), notices)
    assert warned(notices) == {"lost_in_one_class": {"name": "'Loss'", "lost": 1, "drawn": 0.02}}


def test_rows_with_no_weight_move_no_weight():
    parts, notices = units("stratum weight", (2, "A", 5)), Notices()
    lost = units("stratum weight excluded", (1, "A", 0, False), (1, "B", 5, False))
    reweighted(parts, lost, "stratum", notices, has_areas=False)
    assert (warned(notices), noted(notices)) == ({"lost_without_weight": {"n": 1}}, {})


def test_a_stratum_with_no_label_keeps_the_area_that_was_given():
    parts, notices = units("stratum weight", (2, "A", 5)), Notices()
    lost = units("stratum weight excluded", (1, "B", 5, True))
    assert reweighted(parts, lost, "stratum", notices, has_areas=True)[1] is None
    assert warned(notices) == {}
