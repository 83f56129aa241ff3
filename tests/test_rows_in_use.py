"""Which rows of a sample count, as in "Rows that are left out" in docs/inputs.md."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate.readers.samples.off_map import OFF_MAP
from tests.helpers import write
from tests.plot_reading import read, refusal

REF = {"ref": list("abab")}


@pytest.mark.parametrize(
    ("name", "marks", "rows"),
    [
        ("flagged", ["false", "VRAI", "", "sí"], [1, 3]),
        ("actively_saved", ["true", "FAUX", "", "0"], [1, 3]),
        ("actively_s", ["true", "false", "true", "true"], [1, 3, 4]),
        ("pl_actively_saved", ["true", "false", "true", "true"], [1, 2, 3, 4]),
        ("cloudy", ["true", "false", "true", "true"], [1, 2, 3, 4]),
    ],
)
def test_flagged_and_unsaved_rows_are_left_out(name, marks, rows):
    result = read(REF | {name: marks})
    assert result.column("row") == rows
    assert sum(result.sample.left_out.values()) == 4 - len(rows)
    assert result.said("rows_used").values["n"] == len(rows)


@pytest.mark.parametrize(
    ("marks", "choices"),
    [
        (["no", "no", "no", "cloud"], ({"flagged": "cloud"},)),
        (["no", "no", "cloud", "cloud"], ({"flagged": "cloud"},)),
        (["no", "ok", "ok", "ok"], None),
        (["cloud", "ok", "ok", "ok"], ({"flagged": "cloud"},)),
        (["no", "NA", "", "no"], None),
    ],
)
def test_a_rare_mark_that_is_neither_yes_nor_no_gives_a_warning(marks, choices):
    result = read(REF | {"flagged": marks})
    assert result.column("row") == [1, 2, 3, 4]
    assert [notice.choices for notice in result.notices.warnings] == ([choices] if choices else [])


@pytest.mark.parametrize(
    ("values", "rows", "warned"),
    [
        ("LOW", [2, 3, 4], []),
        (["low", "mid"], [3, 4], ["many_excluded"]),
        ("lwo", [1, 2, 3, 4], ["exclude_unused"]),
    ],
)
def test_excluded_rows(values, rows, warned):
    result = read(REF | {"quality": ["low", "mid", "high", "high"]}, exclude={"quality": values})
    assert (result.column("row"), result.warned) == (rows, warned)


def test_lost_units_say_whether_the_user_excluded_them():
    table = {"map": list("abcdef"), "ref": ["a", "b", "", "d", "e", "f"], "quality": list("010001")}
    lost = read(table, exclude={"quality": 1}).sample.lost
    excluded = dict(zip(lost["map_as_read"], lost["excluded"], strict=True))
    assert excluded == {"b": True, "c": False, "f": True}


def test_a_header_between_two_pasted_files_is_no_plot():
    result = read(write("plots.csv", "map,ref\na,a\nmap,ref\nb,ref\nb,b\n"))
    assert (result.column("row"), result.sample.left_out) == ([2, 4, 5], {"header": 1})
    assert result.sample.lost is None


def test_a_single_column_may_have_a_class_named_like_its_header():
    table = {"forest": ["forest", "other"], "plot": [1, 2]}
    assert read(table, reference_column="forest").column("reference") == ["forest", "other"]


def test_a_sample_with_no_row_left_is_refused():
    assert refusal(REF | {"flagged": "yes"}).key == "no_row_left"
    assert refusal({"map": ["a", "b"], "ref": ["a", "b"], "freq": 0}).key == "sample_counts_zero"


def test_the_rows_of_several_files_are_counted_together():
    result = read({"ref": ["a", ""], "team": "x"}, {"ref": ["", "b", ""], "team": "x"})
    assert result.column("row") == ["1 (sample 1)", "2 (sample 2)"]
    assert result.sample.left_out == {"blank": 3}


@pytest.mark.parametrize("name", ["map", "stratum", "cluster", "weight", "inclusion_probability"])
def test_every_file_must_have_the_same_roles(name):
    problem = refusal(REF, {"ref": ["a", "b"], name: 1})
    assert (problem.key, problem.source) == ("file_lacks_role", "sample 1")


def test_a_role_that_all_files_have_does_not_hide_one_that_is_missing():
    assert (
        refusal({"id": [1], "ref": "a"}, {"id": [2], "ref": "a", "stratum": 1}).key
        == "file_lacks_role"
    )


def test_labels_are_stacked_with_shares():
    shares = {"plotid": [3], "flagged": "no", "Cover:a": [25], "Cover:b": [75]}
    result = read({"plotid": [1, 2], "ref": ["a", "c"]}, shares)
    assert result.shares("reference") == {"a": 1.25, "b": 0.75, "c": 1}


def test_recoding_joins_the_shares_of_several_files():
    tables = {"a": [0.25], "b": [0.75]}, {"a": [0.5], "b": [0.5]}
    result = read(*tables, shares={"a": "a", "b": "b"}, recode={"b": "a"})
    assert result.shares("reference") == {"a": 2}


@pytest.mark.parametrize(
    ("drawn", "blank"),
    [
        ({"stratum": ["A", "A", "A", ""]}, 1),
        ({"stratum": ["A", "A", "A", ""], "map": ["a", "a", "", "b"]}, 2),
        ({"slope": [1.5, 2.5, 3.5, 4.5]}, 2),
    ],
)
def test_a_plot_of_the_joined_table_is_blank_only_if_it_was_drawn(drawn, blank):
    result = read(
        {"id": [1, 2], "ref": ["a", "b"]}, join=pd.DataFrame({"id": [1, 2, 3, 4], **drawn})
    )
    assert (result.column("reference"), result.sample.left_out) == (["a", "b"], {"blank": blank})


def test_the_columns_are_judged_on_the_plots_that_came_back():
    drawn = pd.DataFrame({"id": range(40), "code": list("ab" * 2 + "z" * 36)})
    result = read({"id": range(4), "ref": list("baba")}, join=drawn)
    assert result.column("map") == list("abab")


def test_a_plot_of_the_joined_table_is_blank_if_it_has_no_shares():
    shares = {"id": [1, 2], "a": [0.25, 0.5], "b": [0.75, 0.5]}
    drawn = pd.DataFrame({"id": [1, 2, 3], "stratum": "A"})
    result = read(shares, join=drawn, shares={"a": "a", "b": "b"})
    assert (result.shares("reference"), result.sample.left_out) == (
        {"a": 0.75, "b": 1.25},
        {"blank": 1},
    )


def test_the_warning_names_the_rows_that_were_left_out():
    values = read({"ref": ["a", "", "b", ""]}).said("left_blank").values
    assert (values["n"], values["rows"]) == (2, "2, 4")


def test_each_excluded_value_adds_to_the_count():
    result = read(REF | {"quality": [1, 2, 3, 3]}, exclude={"quality": [1, 2]})
    assert result.sample.left_out == {"excluded": 2}


def test_a_lost_unit_has_the_class_that_the_map_gives_it():
    lost = read({"at": ["f", "g"], "ref": ["f", ""]}, locate=on_map).sample.lost
    assert lost["map_as_read"].tolist() == ["g"]


def test_a_raster_has_priority_over_a_column_of_shares_or_a_weak_name():
    table = {"at": ["1", "0"], "ref": [0.5, 1], "stratum": "A"}
    result = read(table | {"map": [0.25, 0.5]}, locate=on_map)
    assert (result.shares("map"), result.warned) == ({"1": 1, "0": 1}, ["map_shares"])
    result = read({"at": list("abab"), "class": list("abab")}, locate=on_map)
    assert result.column("reference") == list("abab")


def test_measurements_may_have_classes_on_the_map():
    result = read({"map": ["forest", "crop", "forest"], "ref": [120.5, 3.5, -1]})
    assert (result.column("value"), result.column("map_as_read")) == (
        [120.5, 3.5],
        ["forest", "crop"],
    )


def on_map(table):
    """The class that a map gives each row, from the column `at`. `-` is off the map."""
    cells = table.columns[table.names.index("at")]
    return np.array([OFF_MAP if cell == "-" else cell for cell in cells], dtype=object)


def test_a_plot_off_the_map_needs_no_label_and_has_the_response_rate_of_its_stratum():
    table = {
        "stratum": list("AAAAaBBC"),
        "at": ["f", "f", "f", "", "-", "f", "-", "-"],
        "ref": ["f", "f", "", "", "", "g", "cloud", ""],
    }
    result = read(table, locate=on_map)
    assert result.column("row") == [1, 2, 5, 6, 7, 8]
    assert result.column("on_map") == [True, True, False, True, False, False]
    # In A, two of the three plots on the map have a label. C has no plot on the map.
    assert result.column("response") == pytest.approx([2 / 3] * 3 + [1] * 3)
    assert set(result.column("reference")) == {"f", "g"}
    assert result.said("rows_used").values["n"] == 3


def test_plots_off_the_map_do_not_speak_for_a_stratum_with_no_label():
    table = {"stratum": list("AABB"), "at": ["f", "-", "f", "-"], "ref": ["f", "", "", ""]}
    result = read(table, locate=on_map)
    assert (result.column("row"), result.sample.left_out) == ([1, 2], {"blank": 1, "off_map": 1})


@pytest.mark.parametrize("missing", ["stratum", "weight"])
def test_a_plot_off_the_map_with_no_place_in_the_design_is_left_out(missing):
    table = {"stratum": ["A"] * 3, "weight": [2] * 3, "at": ["f", "-", "-"], "ref": "f"}
    table[missing][2] = None
    assert read(table, locate=on_map).column("row") == [1, 2]


def test_a_flagged_plot_off_the_map_stays_out():
    table = {"flagged": ["no", "yes", "no"], "at": ["f", "-", "-"], "ref": "f"}
    assert read(table, locate=on_map).column("row") == [1, 3]


def test_a_sample_that_is_all_on_the_map_has_no_response_rates():
    assert "response" not in read({"at": ["f", "g"], "ref": "f"}, locate=on_map).sample.parts


def test_a_plot_off_the_map_needs_no_share_and_no_region():
    table = {"at": ["-", "1", "0"], "ref": [None, 0.25, 0.5], "zone": ["", "north", "south"]}
    parts = read(table, locate=on_map, by="zone").sample.parts
    assert parts.groupby("row")["share"].sum().to_dict() == {1: 1, 2: 1, 3: 1}
    mapped = parts[parts["on_map"] & (parts["reference"] == "1")]
    assert dict(zip(mapped["region"], mapped["share"], strict=True)) == {
        "north": 0.25,
        "south": 0.5,
    }


def test_a_plot_off_the_map_keeps_its_region():
    table = {"at": ["f", "-"], "ref": "f", "zone": ["north", "south"]}
    assert read(table, locate=on_map, by="zone").column("region") == ["north", "south"]


def test_a_plot_off_the_map_keeps_its_region_beside_one_that_has_none():
    table = {"at": ["f", "-", "-"], "ref": "f", "zone": ["north", "south", ""]}
    assert read(table, locate=on_map, by="zone").column("region")[:2] == ["north", "south"]
