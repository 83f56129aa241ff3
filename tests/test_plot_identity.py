"""Which rows are one plot, as in "Plots that were labelled more than once" in docs/inputs.md.

Positions are in metres, so the distances can be read from the tables.
"""

import numpy as np
import pytest

from accuracy_estimate.readers.samples.places import split_by_place, split_pieces_by_place
from tests.plot_reading import read, refusal


def at(*metres):
    """Columns of positions along a line."""
    return {"x": [500_000 + m for m in metres], "y": 900_000}


def plots(ids, *metres, **columns):
    return {"plotid": ids, "ref": "a", **(at(*metres) if metres else {}), **columns}


@pytest.mark.parametrize(
    ("metres", "units", "warned"),
    [
        (50, [0], ["left_repeated"]),
        (58, [0, 1], ["ids_nearby"]),
        (1999, [0, 1], ["ids_nearby"]),
        (2001, [0, 1], []),
        (np.nan, [0], ["left_repeated"]),
    ],
)
def test_one_id_at_two_places(metres, units, warned):
    result = read(plots([7, 7], 0, metres))
    assert (result.units, result.warned) == (units, warned)
    assert ("ids_apart" in result.noted) == (len(units) == 2)


# A degree of latitude is 111.2 km. At 60° north, a degree of longitude is half of that.
@pytest.mark.parametrize(
    ("east", "north", "metres"),
    [(0, 0.0004, 44), (0, 0.0009, 100), (0.0008, 0, 44), (0.0018, 0, 100)],
)
@pytest.mark.parametrize("names", [("lon", "lat"), ("x", "y")])
def test_degrees_are_compared_in_metres(names, east, north, metres):
    result = read(plots([7, 7], **{names[0]: [30, 30 + east], names[1]: [60, 60 + north]}))
    if metres < 50:
        assert result.units == [0]
    else:
        assert result.said("ids_nearby").values["metres"] == pytest.approx(metres, abs=0.2)


@pytest.mark.parametrize(
    ("x", "y", "units"),
    [
        ([360, 359], [0, 0], [0, 1]),
        ([360.5, 359], [0, 0], [0]),
        ([0, 0], [180, 179], [0, 1]),
        ([0, 0], [180.5, 179], [0]),
    ],
)
def test_coordinates_too_large_for_degrees_are_metres(x, y, units):
    assert read(plots([7, 7], x=x, y=y)).units == units


def test_files_in_different_systems_are_compared_on_the_globe():
    # By definition, UTM zone 31 north puts 3° east on the equator at (500000, 0).
    degrees = plots([1, 2], lon=[3, 3], lat=[0, 1])
    utm = plots([1, 2], x=[500_000, 500_000], y=[0, 5000], epsg=32631)
    assert read(degrees, utm).column("row") == ["1 (sample 1)", "2 (sample 1)", "2 (sample 2)"]


def test_metres_of_an_unknown_system_are_not_compared_with_degrees():
    assert read(plots([1], lon=[3], lat=[0]), plots([1], 0)).units == [0]


def test_unreadable_coordinates_do_not_stop_the_reading():
    assert read(plots([7, 7], lon=["east", "west"], lat=[1, 2])).units == [0]


def line(*metres):
    return np.c_[metres, np.zeros((len(metres), 2))]


@pytest.mark.parametrize(
    ("groups", "metres", "sites"),
    [
        ([0, 0, 0], [0, 40, 80], [0, 0, 0]),  # each step is short
        ([0, 0, 0], [0, 50, 100], [0, 0, 0]),
        ([0, 0, 0], [0, 40, 95], [0, 0, 1]),
        ([0, 0, 0], [0, 500, np.nan], [0, 0, 0]),
        ([0, 0, 1, 1], [0, 80, 40, 500], [0, 1, 2, 3]),  # another plot is no bridge
        ([0, 0, 1, 1], [0, 10, 0, 500], [0, 0, 1, 2]),
    ],
)
def test_short_steps_link_the_rows_of_one_site(groups, metres, sites):
    assert split_by_place(np.array(groups), line(*metres), 50).tolist() == sites


@pytest.mark.parametrize(
    ("extent", "gap", "is_split"),
    [(100, 1900, False), (100, 2200, True), (1000, 2900, False), (1000, 3300, True)],
)
def test_large_clusters_must_be_further_apart_to_be_two(extent, gap, is_split):
    places = line(0, extent, gap, gap + extent)
    sites = split_pieces_by_place(np.zeros(4, dtype=int), np.array([0, 0, 1, 1]), places)
    assert sites.tolist() == [0, 0, is_split, is_split]


@pytest.mark.parametrize(("far", "warned"), [(0, ["ids_nearby"]), (1, ["ids_nearby"]), (2, [])])
def test_nearby_rows_give_a_warning_if_most_ids_are_so(far, warned):
    metres = [0, 100, 10_000, 10_100, 20_000, 29_000, 30_000, 39_000][: 4 + 2 * far]
    assert read(plots([n // 2 for n in range(len(metres))], *metres)).warned == warned


@pytest.mark.parametrize("name", ["stratum", "cluster", "zone"])
def test_ids_may_start_again_in_each_group(name):
    table = plots([1, 2, 1, 2], **{name: list("AABB")})
    result = read(table, by="zone" if name == "zone" else None)
    assert (result.units, result.warned) == ([0, 1, 2, 3], [])


def test_one_id_at_one_place_cannot_be_in_two_strata():
    assert refusal(plots([1, 1], 0, 0, stratum=["A", "B"])).key == "plot_conflict"


@pytest.mark.parametrize("nothing", [None, "", "NA"])
def test_rows_with_no_id_are_different_plots(nothing):
    assert read(plots([nothing, nothing, "p", "p", nothing])).column("row") == [1, 2, 3, 5]


def test_an_id_is_the_same_as_a_number_and_as_text():
    assert read(plots([1, 2]), plots(["1", "3"])).units == [0, 1, 2]
    assert read(plots(["1", "1.0", "2", "2"])).column("row") == [1, 3]


@pytest.mark.parametrize("tables", [[plots([1, 1])], [plots([1]), plots([1])]])
def test_keep_counts_every_row(tables):
    result = read(*tables, repeats="keep")
    assert (result.units, result.warned) == ([0, 1], [])
    assert "plots_pooled" not in result.noted


def test_the_samples_of_a_plot_share_one_unit():
    result = read(plots([1, 1, 1, 1, 2], sampleid=[1, 2, 3, 4, 1], ref=list("aaabb")))
    assert result.shares("reference") == {"a": 0.75, "b": 0.25 + 1}
    assert result.said("plots_pooled").values["units"] == 2


def test_keep_warns_that_the_samples_of_a_plot_are_not_independent():
    table = plots([1, 1, 2, 2], sampleid=[1, 2, 3, 4])
    result = read(table, repeats="keep")
    assert (result.units, result.warned) == ([0, 1, 2, 3], ["samples_not_pooled"])
    assert result.said("samples_not_pooled").choices == ("plotid",)
    result = read(table, repeats="keep", cluster_column="plotid")
    assert (result.column("cluster"), result.warned) == (list("1122"), [])
    assert not read(table | {"cluster": 1}, repeats="keep").warned


def test_a_plot_may_have_samples_in_two_regions():
    assert read(plots([1, 1], sampleid=[1, 2], zone=["north", "south"]), by="zone").units == [0, 0]


def test_the_labels_of_a_repeated_plot_are_kept_for_the_agreement():
    result = read(plots([1, 2], ref=["a", "b"]), plots([1], ref="b"), repeats="first")
    assert result.sample.labelling.labels["label"].tolist() == ["a", "b"]


def test_a_sample_that_is_written_twice_counts_once():
    result = read(plots([1, 1, 1], sampleid=[1, 2, 2], ref=list("abb")))
    assert result.shares("reference") == {"a": 0.5, "b": 0.5}


@pytest.mark.parametrize(
    ("ids", "metres", "units"),
    [
        ([1, 2, 1], [0, 50_000, 100], [0, 1, 0]),
        ([1, 2, 1], [0, 50_000, 9000], [0, 1, 2]),
        ([1, 1, 2], [0, 9000, 50_000], [0, 0, 1]),  # rows that follow each other are one plot
    ],
)
def test_an_id_that_comes_back_far_away_is_another_plot(ids, metres, units):
    assert read(plots(ids, *metres, sampleid=[1, 2, 3])).units == units


@pytest.mark.parametrize(("metres", "units"), [(100, [0, 0]), (9000, [0, 1])])
def test_the_places_show_whether_two_files_share_a_plot(metres, units):
    assert read(plots([1], 0, sampleid=[1]), plots([1], metres, sampleid=[2])).units == units


def test_without_places_the_user_says_whether_two_files_share_a_plot():
    tables = plots([1, 1], sampleid=[1, 2]), plots([1, 1], sampleid=[3, 4])
    assert refusal(*tables).key == "id_in_several_files"
    assert read(*tables, repeats="first").units == [0, 0, 0, 0]
    assert read(*tables, repeats="keep").units == [0, 0, 1, 1]


def test_keep_leaves_together_the_samples_at_one_place():
    tables = plots([1], 0, sampleid=[1]), plots([1], 100, sampleid=[2])
    assert read(*tables, repeats="keep").units == [0, 0]


def test_keep_makes_a_second_plot_of_samples_that_come_again():
    assert read(plots([1] * 4, sampleid=[1, 2, 1, 2]), repeats="keep").units == [0, 0, 1, 1]


def test_a_copy_of_a_file_with_samples_counts_once_with_no_question():
    table = plots([1, 1], sampleid=[1, 2])
    assert read(table, table).units == [0, 0]


def test_a_copy_of_a_file_with_no_ids_counts_once():
    table, other = {"ref": ["a", "b"]}, {"ref": ["b", "b"]}
    result = read(table, other, table)
    assert (result.column("reference"), result.warned) == (list("abbb"), ["left_repeated"])
    assert read(table, other, table, repeats="keep").column("reference") == list("abbbab")


def clusters(names, *metres, ref="a"):
    return {"cluster": list(names), "ref": ref, **(at(*metres) if metres else {})}


@pytest.mark.parametrize("repeats", [None, "keep"])
def test_the_places_show_whether_two_files_share_a_cluster(repeats):
    result = read(clusters("12", 0, 50_000), clusters("12", 100, 90_000), repeats=repeats)
    assert result.column("cluster") == ["1", "2 (1)", "1", "2 (2)"]


def test_without_places_the_user_says_whether_two_files_share_a_cluster():
    tables = clusters("12"), clusters("23")
    problem = refusal(*tables)
    assert (problem.key, problem.values["ids"]) == ("cluster_in_several_files", "'2'")
    assert read(*tables, repeats="first").column("cluster") == list("1223")
    assert read(*tables, repeats="keep").column("cluster") == ["1", "2 (1)", "2 (2)", "3"]


def test_files_with_their_own_clusters_or_with_copies_need_no_question():
    assert read(clusters("12"), clusters("34")).column("cluster") == list("1234")
    assert read(clusters("12"), clusters("12")).column("cluster") == list("12")
