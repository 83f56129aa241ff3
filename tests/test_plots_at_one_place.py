"""Plots with different ids, or with none, at the very same place. The rows are counted by hand."""

import pytest
import shapely

from tests.helpers import write_vector
from tests.plot_reading import drawn, read


def plots(metres, ref="a", first_id=1, **columns):
    ids = {} if first_id is None else {"id": range(first_id, first_id + len(metres))}
    x = [None if m is None else 500_000 + m for m in metres]
    return {**ids, "x": x, "y": 900_000, "ref": list(ref) if len(ref) > 1 else ref, **columns}


@pytest.mark.parametrize(
    ("table", "rows", "warned"),
    [
        (plots([0, 100, 0]), [1, 2], ["left_same_place"]),
        (plots([0, 0, 0]), [1], ["left_same_place"]),
        (plots([0, 0, 100, 100]), [1, 3], ["left_same_place"]),
        (plots([0, 0], "ab"), [1], ["left_same_place_conflict"]),
        (plots([0, 100, 0, 100], "aaab"), [1, 2], ["left_same_place", "left_same_place_conflict"]),
        (plots([None, None, 0]), [1, 2, 3], []),
        # Four plots at one place show a code for "no position".
        (plots([0, 0, 0, 0]), [1, 2, 3, 4], ["same_place_kept"]),
        # Rows that follow each other and differ are the parts of larger plots.
        (plots([0, 0, 100, 100], "aaab"), [1, 2, 3, 4], ["same_place_kept"]),
        # One place cannot have two strata or two classes on the map.
        (plots([0, 0], stratum=["A", "B"]), [1, 2], ["same_place_kept"]),
        (plots([0, 100, 0], map=list("aab")), [1, 2, 3], ["same_place_kept"]),
        (plots([0, 0], map=["a", "a"], stratum=["A", "A"]), [1], ["left_same_place"]),
        (plots([0] * 4, map="a"), [1, 2, 3, 4], ["same_place_kept"]),
        # The plots of a cluster may all have the coordinates of its centre.
        (plots([0, 0], cluster=[1, 1]), [1, 2], []),
        (plots([0, 0], cluster=[1, 2]), [1, 2], ["same_place_kept"]),
        (plots([0, 100], cluster=[1, 2]), [1, 2], []),
    ],
)
def test_a_place_counts_once_if_it_is_surely_one_plot(table, rows, warned):
    result = read(table)
    assert (result.column("row"), result.warned) == (rows, warned)


@pytest.mark.parametrize(
    ("metres", "rows"),
    [([0, 0, 100, 100, 200, 100], [1, 2, 3, 4, 5, 6]), ([0, 0, 100, 200, 100, 200], [1, 3, 4])],
)
def test_rows_are_parts_of_plots_only_if_many_follow_each_other(metres, rows):
    assert read(plots(metres, "abaaaa")).column("row") == rows


@pytest.mark.parametrize(
    ("repeats", "rows"),
    [("last", [2, 4]), ("majority", [2, 3]), ("drop", [2]), ("keep", [1, 2, 3, 4])],
)
def test_the_rule_chooses_among_the_answers_of_one_place(repeats, rows):
    result = read(plots([0, 100, 0, 0], "aabb"), repeats=repeats)
    assert result.column("row") == rows
    if repeats != "keep":
        notice = result.said("left_same_place_conflict")
        assert notice.values["rule"] == repeats
        assert repeats not in notice.choices


def test_the_warning_names_the_later_rows():
    notice = read(plots([0, 100, 0, 0, 0])).said("same_place_kept")
    assert notice.values["rows"] == "3, 4, 5"


@pytest.mark.parametrize(
    ("lon", "lat", "rows"),
    [(1.234, 8.567, [1, 2]), (1.2345, 8.567, [1]), (1.234, 8.5675, [1]), (1.23401, 8.567, [1])],
)
def test_different_plots_may_share_coordinates_with_three_decimals(lon, lat, rows):
    assert read({"id": [1, 2], "lon": lon, "lat": lat, "ref": "a"}).column("row") == rows


def test_one_place_in_two_regions_counts_in_each():
    result = read(plots([0, 0], zone=["north", "south"]), by="zone")
    assert (result.column("row"), result.warned) == ([1, 2], [])


def test_every_sample_of_the_second_plot_is_left_out():
    table = plots([0, 10, 0, 10], first_id=None, plotid=[1, 1, 2, 2], sampleid=[1, 2, 3, 4])
    assert read(table).column("row") == [1, 2]


def test_the_samples_of_one_plot_may_share_its_coordinates():
    result = read(plots([0, 0], first_id=None, plotid=[1, 1], sampleid=[1, 2]))
    assert (result.column("row"), result.warned) == ([1, 2], [])


def test_a_row_that_was_left_out_hides_no_twin():
    table = plots([0, 0, 100, 100], "abaa", id=[1, 1, 2, 3])
    assert read(table, repeats="first").column("row") == [1, 3]
    table = plots([0, 0, 0], "bab", id=[1, 1, 2])
    assert read(table, repeats="drop").column("row") == [3]


def test_points_of_a_vector_file_are_compared_too():
    points = shapely.points([500_000, 500_100, 500_000], [900_000] * 3)
    name = write_vector("plots.gpkg", points, id=[1, 2, 3], ref=["a"] * 3)
    assert read(name).sample.left_out == {"same_place": 1}


@pytest.mark.parametrize(("metres", "count"), [(0.3, 1), (0.9, 2)])
def test_places_in_two_files_are_compared_to_the_metre(metres, count):
    assert len(read(plots([0]), plots([metres], first_id=2)).units) == count


@pytest.mark.parametrize("lon", [("1°2'3\"E", "1°2'9\"E"), ("1.123E", "1.2E")])
def test_repeats_of_coordinates_that_are_not_numbers_are_warned_of(lon):
    table = {"lon": [*lon, lon[0]], "lat": "8°N", "ref": list("aba")}
    assert read(table).warned == ["same_place"]


def test_in_one_file_only_equal_coordinates_are_one_place():
    assert read(plots([0, 0.3])).column("row") == [1, 2]


def test_the_rows_of_a_copied_file_are_reported_once():
    table = plots([0, 100], first_id=None)
    assert read(table, table).warned == ["left_repeated"]


def test_a_doubtful_twin_in_another_file_has_its_own_warning():
    result = read(plots([0], map="a"), plots([0], first_id=2, map="b"))
    assert (result.units, result.warned) == ([0, 1], ["same_place_other_id"])


@pytest.mark.parametrize(
    ("hectares", "metres", "count"),
    [(0.09, 0.3, 1), (0.09, 0.9, 2), (0.0001, 0.3, 2), (0.0001, 0.1, 1)],
)
def test_neighbouring_cells_of_a_fine_map_are_different_plots(hectares, metres, count):
    first, second = (
        drawn("a", hectares) | plots([m], first_id=n) for n, m in enumerate([0, metres])
    )
    assert len(read(first, second).units) == count


@pytest.mark.parametrize("columns", [{}, {"primary_unit": 1}])
def test_a_cell_that_was_drawn_again_always_counts_once(columns):
    result = read(drawn("aaaa") | plots([0] * 4, first_id=None, **columns))
    assert (result.column("row"), result.warned) == ([1], ["left_same_place"])


def test_without_ids_the_rows_at_one_place_all_count_with_a_warning():
    table = plots([0, 100, 0, None, None], first_id=None)
    result = read(table)
    assert (len(result.units), result.said("same_place").values["rows"]) == (5, "3")
    assert not read(table, repeats="keep").warned


def test_without_ids_the_points_of_a_vector_file_are_compared():
    points = shapely.points([500_000, 500_100, 500_000], [900_000] * 3)
    result = read(write_vector("plots.gpkg", points, ref=["a"] * 3))
    assert result.said("same_place").values["n"] == 1


def test_the_shapes_of_earth_engine_are_compared():
    shapes = [f'{{"type":"Point","coordinates":[{x},8.12345]}}' for x in (1.1, 1.2, 1.1)]
    assert read({"ref": "a", ".geo": shapes}).warned == ["same_place"]
    assert read({"id": [1, 2, 3], "ref": "a", ".geo": shapes}).column("row") == [1, 2]
    no_shapes = ['{"type":"MultiPoint","coordinates":[]}'] * 3
    assert not read({"ref": "a", ".geo": no_shapes}).warned


def test_a_file_with_no_coordinates_does_not_hide_the_twins_of_the_next():
    assert read({"id": [9], "ref": "a"}, plots([0, 0])).sample.left_out == {"same_place": 1}


def test_metres_are_never_taken_for_rounded_degrees():
    assert read(plots([0, 0], y=0)).column("row") == [1]


def test_without_ids_the_places_of_several_files_are_compared():
    result = read(plots([0, None, 100], first_id=None), plots([None, 200, 0.2], first_id=None))
    assert (len(result.units), result.said("same_place").values["rows"]) == (6, "3")


def test_the_x_and_y_of_a_regression_are_no_position():
    table = {"x": [1, 1, 2], "y": [1, 1, 2]}
    columns = {"map_column": "x", "reference_column": "y"}
    assert not read(table, **columns).warned
    result = read(table | {"id": [1, 2, 3]}, table | {"id": [4, 5, 6]}, **columns)
    assert (len(result.units), result.warned) == (6, [])
