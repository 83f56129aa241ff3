"""Shares, measurements and labels in the rows of plots.

The tables are synthetic. Every expected value can be read off the table beside it.
"""

import numpy as np
import pytest

from accuracy_estimate.readers.samples.off_map import OFF_MAP
from accuracy_estimate.readers.samples.read import Request
from tests.tiny_plots import read, refusal

SHARES = {"F": "f", "W": "w"}
EXPORT = "plotid,flagged,cover:F,cover:N"


def shares(found):
    """The share of each class, for each row of the file that is used."""
    result = {}
    for row, name, share in zip(*map(found.column, ("row", "reference", "share")), strict=True):
        result.setdefault(row, {})[name] = round(share, 6)
    return list(result.values())


def on_map(*classes, **request):
    located = np.array(classes, dtype=object)
    return Request(locate=lambda _: located, takes_measurements=True, **request)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("20,30 100,0", [{"F": 0.2, "W": 0.3, "other": 0.5}, {"F": 1}]),
        ("20, 0,0", [{"F": 0.2, "other": 0.8}, {"other": 1}]),
        # Rounded shares are scaled to the whole: 33 / 99 and 50.5 / 101.
        ("33,66 50.5,50.5", [{"F": 0.333333, "W": 0.666667}, {"F": 0.5, "W": 0.5}]),
        ("50.5,50.5 10,80", [{"F": 0.5, "W": 0.5}, {"F": 0.1, "W": 0.8, "other": 0.1}]),
        ("40,60 -9999,60 -1,-1", [{"F": 0.4, "W": 0.6}]),
    ],
)
def test_what_the_shares_leave_over_is_another_class(rows, expected):
    assert shares(read(f"f,w {rows}", shares=SHARES, reference_as="percent")) == expected


def test_the_rest_is_added_to_a_class_that_is_already_called_other():
    found = read("f,w 20,30 50,50", shares={"F": "f", "other": "w"}, reference_as="percent")
    assert shares(found) == [{"F": 0.2, "other": 0.8}, {"F": 0.5, "other": 0.5}]


def test_a_blank_share_is_zero_also_for_the_class_called_other():
    found = read("f,w 20, ,30", shares={"F": "f", "other": "w"}, reference_as="percent")
    assert shares(found) == [{"F": 0.2, "other": 0.8}, {"other": 1}]


def test_the_rest_of_a_single_share_is_kept_however_small():
    found = read("id,ref 1,0.99 2,1")
    assert shares(found) == [{"ref": 0.99, "other": 0.01}, {"ref": 1}]


def test_a_plot_with_no_share_is_blank():
    found = read("id,f,w 1,20,30 2,, 3,0,0", shares=SHARES, reference_as="percent")
    assert found.sample.left_out == {"blank": 1}


@pytest.mark.parametrize("row", ["60,45", "-5,50"])
def test_impossible_shares_are_refused(row):
    problem = refusal(f"f,w 20,30 {row}", shares=SHARES, reference_as="percent")
    assert (problem.key, problem.values["row"]) == ("shares_out_of_range", 3)
    assert f"'{row.split(',')[1]}" in problem.values["shares"]


def test_collect_earth_plots_that_are_partly_answered_or_not_answered():
    found = read(f"{EXPORT} 1,false,100,0 2,false,25,75 3,false,0,100 4,false,10,30 5,false,0,0")
    assert shares(found)[3:] == [{"F": 0.25, "N": 0.75}]
    assert found.told("partly_answered").values["rows"] == "5"
    assert found.sample.left_out == {"blank": 1}


def test_a_plot_that_nobody_looked_at_is_not_partly_answered():
    assert read(f"{EXPORT} 1,false,100,0 2,false,33,66 3,false,0,0").warned == ["left_blank"]


def test_files_that_seem_to_have_different_scales_are_refused():
    fractions, percent, zeros = "f,w 0.2,0.3 0.1,0", "f,w 20,60 10,0", "f,w 0,0 0,0"
    assert refusal(fractions, percent, shares=SHARES).key == "scales_differ"
    assert shares(read(fractions, zeros, shares=SHARES))[0] == {"F": 0.2, "W": 0.3, "other": 0.5}
    assert shares(read(fractions, "f,w 0.6,0", shares=SHARES))[2] == {"F": 0.6, "other": 0.4}


def test_each_file_has_its_own_scale_if_the_sums_show_it():
    found = read("f,w 0.2,0.8", "f,w 30,70", shares=SHARES)
    assert shares(found) == [{"F": 0.2, "W": 0.8}, {"F": 0.3, "W": 0.7}]


@pytest.mark.parametrize(
    ("text", "named", "mapped", "expected"),
    [
        # One share, and a map of two classes: the rest is the map's other class.
        ("map,f F,0.75 N,0.25", {"F": "f"}, ["F", "N"], {"F": 0.75, "N": 0.25}),
        ("map,f F,0.75 N,0.25 W,0", {"F": "f"}, ["F", "N", "W"], {"F": 0.75, "other": 0.25}),
        ("map,f N,0.75 N,0.25", {"F": "f"}, ["N"], {"F": 0.75, "other": 0.25}),
        ("map,f N,0.75 W,0.25", {"F": "f"}, ["N", "W"], {"F": 0.75, "other": 0.25}),
        # The user's own class may be called "other".
        ("map,f F,0.75 other,0", {"other": "f"}, ["F", "other"], {"other": 0.75, "F": 0.25}),
        ("map,f F,0.75 F,0.25", {"Other": "f"}, ["F"], {"Other": 0.75, "rest": 0.25}),
        (
            "map,use:F,use:other F,75,25 other,0,100 W,0,100",
            None,
            ["F", "other", "W"],
            {"F": 0.75, "other": 0.25},
        ),
        # A map of 0 and 1 shows the class whose share is given.
        ("map,f 1,0.75 0,0.25", {"F": "f"}, ["F", "other"], {"F": 0.75, "other": 0.25}),
        ("map,f 1,0.75 0,0.25", {"0": "f"}, ["1", "0"], {"0": 0.75, "1": 0.25}),
        ("map,f 1,0.75 1,0.25", {"1": "f"}, ["1"], {"1": 0.75, "other": 0.25}),
        ("map,ref 1,0.75 0,0.25", None, ["1", "0"], {"1": 0.75, "0": 0.25}),
        ("map,ref 1,0.75 2,0.25", None, ["1", "2"], {"ref": 0.75, "other": 0.25}),
        ("map,f,w 1,0.75,0.25 0,0,1", SHARES, ["1", "0"], {"F": 0.75, "W": 0.25}),
    ],
)
def test_the_classes_of_shares_are_matched_with_the_map(text, named, mapped, expected):
    found = read(text, shares=named)
    assert list(dict.fromkeys(found.column("map"))) == mapped
    assert shares(found)[0] == expected


@pytest.mark.parametrize(
    ("text", "options", "classes"),
    [
        ("f,w 0,0 0,0", {"shares": SHARES}, {"F", "W", "other"}),
        ("id,ref 1,0 2,0", {"reference_as": "fractions"}, {"ref", "other"}),
        ("id,ref 1,1 2,1", {"reference_as": "fractions"}, {"ref"}),
        (f"{EXPORT} 1,false,100,0 2,false,100,0", {}, {"F"}),
    ],
)
def test_a_share_that_was_asked_for_is_a_class_even_if_it_is_zero(text, options, classes):
    assert set(read(text, **options).sample.parts["reference"].cat.categories) == classes


@pytest.mark.parametrize(
    ("cells", "auxiliary", "classes"),
    [
        (["1.5", "2", ""], [1.5, 2], None),
        (["1", "2", ""], [1, 2], ["1", "2"]),
        (["F", "N", ""], None, ["F", "N"]),
    ],
)
def test_the_map_beside_measurements(cells, auxiliary, classes):
    found = read({"map": cells, "ref": [10.5, 20.5, 30.5]}, reference_as="measurements")
    parts = found.sample.parts
    assert found.column("value") == [10.5, 20.5]
    assert found.column("reference") == ["ref", "ref"]
    assert (found.column("auxiliary") if "auxiliary" in parts else None) == auxiliary
    assert (found.column("map_as_read") if "map_as_read" in parts else None) == classes


@pytest.mark.parametrize(("codes", "are_classes"), [(400, True), (600, False)])
def test_a_map_with_too_many_codes_is_read_only_as_numbers(codes, are_classes):
    found = read({"map": range(codes), "ref": [1.5] * codes}, reference_as="measurements")
    assert ("map_as_read" in found.sample.parts) is are_classes


def test_a_word_among_the_numbers_of_a_map_is_refused():
    assert "'cloud'" in refusal("map,ref 1.5,1 cloud,2 2.5,3", reference_as="measurements")
    assert "'cloud'" in refusal("map,ref 1,1 cloud,2 2,3", request=Request(measured=True))


def test_minus_one_is_a_measurement_only_in_a_regression():
    text = "map,ref 1,4.5 2,-1 3,-9999 4, 5,0"
    assert read(text, request=Request(measured=True)).column("value") == [4.5, -1, 0]
    found = read(text, reference_as="measurements")
    assert found.column("value") == [4.5, 0]
    assert found.sample.left_out == {"no_number": 2, "blank": 1}


def test_a_map_that_is_numbers_in_only_one_file_is_not_used_as_numbers():
    found = read("map,ref 1,1.5 2,2.5", "map,ref F,3.5 2,4.5", reference_as="measurements")
    assert found.column("map_as_read") == ["1", "2", "F", "2"]
    assert "auxiliary" not in found.sample.parts


def test_a_raster_gives_the_classes_beside_measurements():
    found = read("map,ref 1,1.5 2,2.5", reference_as="measurements", request=on_map("7", "8"))
    assert found.column("map_as_read") == ["7", "8"]


def test_a_map_column_is_checked_against_the_raster():
    text = "map,ref,flagged A,A,no B,A,no ,A,no B,A,no C,A,no"
    found = read(text, request=on_map("A", "A", "A", "", "A"), recode={"C": "A"})
    assert found.column("map") == list("AAAA")
    assert found.told("map_differs").values["rows"] == "3"
    assert found.sample.left_out == {"off_map": 1}


def test_a_raster_gives_the_class_of_a_blank_plot_and_shows_the_plots_off_the_map():
    found = read("id,ref 1,A 2, 3,", request=on_map("A", "B", OFF_MAP))
    assert found.sample.lost["map_as_read"].tolist() == ["B"]
    assert found.column("on_map") == [True, False]


def test_decimal_codes_on_the_map_are_classes_if_the_user_says_so():
    text = "map,ref 0.1,A 0.2,B 0.3,B"
    assert read(text, reference_as="classes").column("map") == ["0.1", "0.2", "0.3"]
    found = read(text)
    assert "map" not in found.sample.parts
    assert "map_shares" in found.warned


def test_a_class_is_spelt_as_the_map_most_often_spells_it():
    found = read("map,ref forest,FOREST Forest,FOREST Forest,FOREST")
    assert {*found.column("map"), *found.column("reference")} == {"Forest"}
    told = [note.values["found"] for note in found.notices.notes if note.key == "spelling"]
    assert told == ["'forest'", "'FOREST'"]


def test_recoding_keeps_the_map_class_as_it_was_read():
    found = read("map,ref a,b b,c", recode={"a": "b", "c": "d"})
    assert [found.column(name) for name in ("map_as_read", "map", "reference")] == [
        ["a", "b"],
        ["b", "b"],
        ["b", "d"],
    ]


@pytest.mark.parametrize(
    ("rows", "options", "left_out"),
    [
        ("1,NA", {}, {"no_value": 1}),
        ("NA,NA", {}, {}),
        (",1", {}, {"blank": 1}),
        ("1,-9999", {}, {"unlabelled": 1}),
        ("1,-1", {"recode": {-1: -1}}, {}),
        ("1,-1", {"request": Request(classes=["1", "2", "-1"])}, {}),
    ],
)
def test_rows_without_a_class_are_left_out(rows, options, left_out):
    assert read(f"map,ref 1,1 2,2 {rows}", **options).sample.left_out == left_out


def test_a_code_that_may_mean_unlabelled_is_counted_with_a_warning():
    found = read("map,ref 1,1 2,2 2,99 1,99 1,")
    assert found.column("reference") == ["1", "2", "99", "99"]
    assert found.told("maybe_unlabelled").values["n"] == 2


@pytest.mark.parametrize("header", ["stratum", "psu"])
def test_a_plot_without_its_stratum_or_cluster_is_refused(header):
    problem = refusal(f"{header},ref a,A ,B b,B")
    assert (problem.key, problem.values["row"]) == ("row_lacks", 3)


def test_an_empty_column_of_clusters_is_ignored():
    found = read({"block": ["", ""], "ref": ["A", "B"]}, cluster_column="block")
    assert "cluster" not in found.sample.parts
