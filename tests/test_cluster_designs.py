"""Clusters within and across strata. The samples are synthetic, and counted in the comments."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import assess
from tests.helpers import ignore_warnings, write_map
from tests.plot_tables import by_formula, refusal, share, table, warned

pytestmark = ignore_warnings

CLOUD = 9
AREAS = {"A": 300, "B": 100}
SPANNING = {"design": "two-stage", "cluster_ids": "global", "area_unit": "ha"}


def on_a_cloudy_map(**strata):
    """Each stratum is a row of 100 cells of 0.09 ha. Every tenth column is a cluster."""
    cells = np.array(list(strata.values()))
    write_map("map.tif", cells, nodata=CLOUD)
    row, column = np.repeat(range(len(cells)), 10), np.tile(np.arange(0, 100, 10), len(cells))
    return pd.DataFrame(
        {
            "x": 500_015.0 + 30 * column,
            "y": 899_985.0 - 30 * row,
            "stratum": np.array(list(strata))[row],
            "cluster": column,
            "reference": ["" if code == CLOUD else str(code) for code in cells[row, column]],
        }
    )


def test_blank_plots_leave_their_area_in_their_stratum_beside_a_gap():
    plots = on_a_cloudy_map(N=[1] * 20 + [2] * 40 + [CLOUD] * 40, S=[2] * 100)
    plots.loc[[0, 2, 3], "reference"] = ""
    result = assess(plots, {"N": 9, "S": 9}, map="map.tif", **SPANNING)
    # Six of N's ten plots are on the map, and one of the three with a label is of class 1.
    expected = {"1": 9 * 6 / 10 * 1 / 3, "2": 9 * 6 / 10 * 2 / 3 + 9}
    assert result.area["estimate"].to_dict() == pytest.approx(expected)
    assert "lost_without_weight" not in warned(result)  # no plot has a weight of its own


@pytest.mark.parametrize("step", [1, -1])
def test_plots_in_a_gap_add_no_map_class_to_their_stratum(step):
    plots = on_a_cloudy_map(north_1=[1] * 100, south_2=[2] * 20 + [CLOUD] * 80)[::step]
    result = assess(plots, {"north_1": 9, "south_2": 9}, map="map.tif", **SPANNING)
    # Class 1 has one stratum, with 10 correct plots of 10: Clopper and Pearson give 0.025^(1/10).
    assert result.users_accuracy.loc["1", "lower"] == pytest.approx(0.025 ** (1 / 10))
    # With the strata as classes, a plot can be omitted from class 1 only in the other stratum.
    other_order = assess(plots[::-1], {"north_1": 9, "south_2": 9}, map="map.tif", **SPANNING)
    pd.testing.assert_frame_equal(result.producers_accuracy, other_order.producers_accuracy)


@pytest.mark.parametrize("first_row", [0, 10])
def test_a_stratum_with_every_plot_in_a_gap_can_hold_any_map_class(first_row):
    plots = on_a_cloudy_map(a_1=[1] * 100, b_2=[2] * 100, c_1=[CLOUD, 2] * 50)[:22]
    plots = pd.concat([plots[first_row:], plots[:first_row]])
    result = assess(plots, {"a_1": 9, "b_2": 9, "c_1": 9}, map="map.tif", **SPANNING)
    # One more plot in c_1 would stand for 9/3 ha. If it were wrongly mapped as class 2, the
    # accuracy would be 9/12 with a wide interval. Stratum b_2 alone gives 0.025^(1/10) = 0.69.
    assert result.users_accuracy.loc["2", "lower"] < 0.5


def crossing():
    """Four clusters of three plots. Stratum A has 7 plots and stratum B has 5."""
    return pd.DataFrame(
        {
            "cluster": list("pppqqqrrrsss"),
            "stratum": list("AABABBAAAABB"),
            "reference": ["loss" if y == "1" else "forest" for y in "101011000110"],
        }
    )


@pytest.mark.parametrize("cluster_ids", ["global", "by-stratum", None])
def test_the_variance_follows_what_the_cluster_ids_mean(cluster_ids):
    plots = crossing()
    result = assess(plots, AREAS, "two-stage", cluster_ids=cluster_ids)
    weight = plots["stratum"].map({"A": 300 / 7, "B": 100 / 5})
    restart = cluster_ids == "by-stratum"
    drawn_in = plots["stratum"] if restart else 0
    loss = plots["reference"] == "loss"
    assert share(result) == by_formula(loss, weight, plots["cluster"], drawn_in, plots["stratum"])
    assert list(result.strata["primary_units"]) == ([4, 3] if restart else [4])
    assert ("method_clusters_span" in [s.key for s in result.method]) == (not restart)
    assert ("clusters_span" in warned(result)) == (cluster_ids is None)


@pytest.mark.parametrize(
    ("in_a", "in_b", "guess", "named"),
    [
        ([2, 2, 2], [0, 0, 0, 2, 2], None, None),  # no id is in both strata
        ([2, 2, 2], [2, 2, 2], "by-stratum", "'0', '1', '2'"),  # the pieces all have one size
        ([2, 2, 2, 2], [2, 3, 3, 0, 3], "by-stratum", "'0', '1', '2'"),  # the pieces are more alike
        ([1, 2, 3], [1, 2, 3], "by-stratum", "'0', '1', '2'"),  # neither is more regular
        ([4] * 10 + [1], [0] * 10 + [3, 4, 4], "by-stratum", "'10'"),  # 12 of 14 pieces are alike
        ([4, 1, 2], [0, 3, 2, 4], "global", "'1', '2'"),  # only the whole clusters have one size
    ],
)
def test_the_sizes_of_the_clusters_show_whether_they_span_strata(in_a, in_b, guess, named):
    groups = [(n, s, c) for s, sizes in (("A", in_a), ("B", in_b)) for c, n in enumerate(sizes)]
    plots = table("stratum cluster", *groups).assign(reference="forest")
    result = assess(plots, AREAS, "two-stage")
    choices = [choice for choice in result.assumptions if choice.option == "cluster_ids"]
    if guess is None:
        assert choices == []
        return
    (choice,) = choices
    assert (choice.value, set(choice.choices)) == (guess, {"global", "by-stratum"})
    assert warned(result)["clusters_span" if guess == "global" else "clusters_restart"] == {
        "clusters": named
    }
    assert len(result.strata) == (1 if guess == "global" else 2)


def test_clusters_across_strata_use_their_own_weights():
    plots = crossing().assign(weight=np.arange(1.0, 13))
    result = assess(plots, **SPANNING | {"area_unit": None})
    loss = plots["reference"] == "loss"
    assert share(result) == by_formula(loss, plots["weight"], plots["cluster"])


@pytest.mark.parametrize(("unit", "keeps_area"), [("ha", True), ("share", True), ("pixels", False)])
def test_plots_of_unequal_area_in_clusters_across_strata(unit, keeps_area):
    plots = crossing().assign(plot_ha=np.arange(1.0, 13))
    sizes = {"A": 0.75, "B": 0.25} if unit == "share" else AREAS
    options = SPANNING | {"area_unit": unit, "pixel_size": 0.5 if unit == "ha" else None}
    result = assess(plots, sizes, size_column="plot_ha", **options)
    # Loss has plots of 1 + 10 ha among A's 41 ha, and of 3 + 5 + 6 + 11 ha among B's 37 ha.
    if keeps_area:
        assert share(result)[0] == pytest.approx(0.75 * 11 / 41 + 0.25 * 25 / 37)
    else:
        assert result.area.loc["loss", "estimate"] == pytest.approx(300 * 11 / 7 + 100 * 25 / 5)


def test_a_stratum_that_no_cluster_reaches_is_refused():
    areas = AREAS | {"C": 500}
    assert refusal(crossing(), areas, **SPANNING) == ["empty_stratum"]
    assert refusal(crossing(), areas, merge={"C": "B"}, **SPANNING) == ["empty_across_clusters"]


def test_a_stratum_with_plots_in_only_one_cluster_must_be_merged():
    plots, areas = crossing().assign(stratum=list("AABACCAAAABB")), AREAS | {"C": 500}
    assert refusal(plots, areas, **SPANNING) == ["thin_stratum"]
    result = assess(plots, areas, merge={"C": "B"}, **SPANNING)
    weight = plots["stratum"].map({"A": 300 / 7, "B": 100 / 3, "C": 500 / 2})
    loss, joined = plots["reference"] == "loss", plots["stratum"] == "A"
    assert share(result) == by_formula(loss, weight, plots["cluster"], known=joined)


def test_what_a_cluster_design_cannot_do_without():
    assert refusal(crossing(), **SPANNING) == ["needs_sizes"]
    assert refusal(crossing().drop(columns="cluster"), AREAS, "two-stage") == ["needs_clusters"]
    counted = crossing().value_counts().reset_index()
    assert refusal(counted, AREAS, **SPANNING) == ["clusters_with_counts"]
    within = crossing().assign(stratum=list("AAAAAABBBBBB"))
    assert refusal(within, design="two-stage") == ["needs_sizes"]
    assert refusal(within.assign(stratum="A"), design="two-stage") == ["needs_sizes"]


@pytest.mark.parametrize(("clusters", "warns"), [(11, True), (12, False)])
def test_under_ten_degrees_of_freedom_give_a_warning(clusters, warns):
    plots = table("cluster stratum", *[(2, c, "AB"[c % 2]) for c in range(clusters)])
    result = assess(plots.assign(reference="forest"), AREAS, "two-stage")
    assert ("few_clusters" in warned(result)) == warns


def test_another_design_warns_that_it_ignores_the_clusters():
    plots = crossing()
    result = assess(plots, AREAS, "stratified", cluster_column="cluster")
    weight = plots["stratum"].map({"A": 300 / 7, "B": 100 / 5})
    assert share(result) == by_formula(plots["reference"] == "loss", weight, None, plots["stratum"])
    assert "clusters_ignored" in warned(result)
