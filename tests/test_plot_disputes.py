"""Plots that were labelled more than once: which label counts, and what is kept for review.

The tables are synthetic. Every expected value can be read off the tables beside it.
"""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.samples.interpreters import interpreter_columns, same_cells
from accuracy_estimate.readers.samples.rows import Rows
from tests.helpers import write_vector
from tests.tiny_plots import csv, read, refusal, table

# Plot 1 has A, B, B, C. Plot 2 has A, B. Plot 3 has C twice, and plot 4 has D once.
DISPUTED = "id,ref 4,D 1,A 1,B 1,B 1,C 2,A 2,B 3,C 3,C"
RECORD = (
    "sample_design,stratum,stratum_area_ha,stratum_pixels,total_area_ha,total_pixels,cell_area_ha",
    "stratified,S,9,100,9,100,0.09",
)


def drawn(text):
    """The table with the columns in which `draw` records its design."""
    header, *rows = text.split()
    return " ".join([f"{header},{RECORD[0]}", *(f"{row},{RECORD[1]}" for row in rows)])


def joined(*batches, **options):
    return read(*batches, join=csv("drawn.csv", "id,map 1,A 2,B"), **options)


@pytest.mark.parametrize(
    ("rule", "labels", "conflicts"),
    [("first", "DAAC", 4), ("last", "DCBC", 4), ("majority", "DBC", 5), ("drop", "DC", 6)],
)
def test_each_rule_keeps_its_own_label(rule, labels, conflicts):
    found = read(DISPUTED, repeats=rule)
    assert found.column("reference") == list(labels)
    assert found.sample.left_out == {"repeated": 1, "conflict": conflicts}
    assert found.warned == ["left_repeated", "left_conflict"]


@pytest.mark.parametrize(
    ("text", "key", "first_choice"),
    [
        (
            DISPUTED.replace("4,D", "4,D 5,D 6,D 7,D 8,D 9,D 10,D 11,D 12,D"),
            "plot_conflict",
            "first",
        ),
        ("id,ref 1,A 1,B 1,B 2,A", "plot_conflict", "majority"),
        # The first ids all come again, or most rows do: the numbering seems to start again.
        ("id,ref 1,A 2,A 3,A 4,A 5,A 6,A 7,A 1,B 2,B", "ids_restart", "keep"),
        ("id,ref 1,A 2,A 3,A 2,B 3,B", "ids_restart", "keep"),
        ("id,ref 1,A 2,A 3,A 4,A 5,A 6,A 7,A 2,B 3,B", "plot_conflict", "first"),
        ("id,map,ref 1,A,A 2,A,A 2,B,B", "ids_restart", "keep"),
        ("id,map,ref 1,A,A 2,B,A 1,A,B 2,B,B", "ids_restart", "keep"),
        # The places, or map classes that agree in a shuffled order, show that these are repeats.
        ("id,lon,lat,ref 1,1,1,A 2,2,2,A 1,1,1,B 2,2,2,B", "plot_conflict", "first"),
        (
            "id,map,ref " + " ".join(f"{n},{'AB'[n % 2]},{r}" for r in "AB" for n in range(4)),
            "plot_conflict",
            "first",
        ),
    ],
)
def test_labels_that_differ_need_a_rule(text, key, first_choice):
    problem = refusal(text)
    assert (problem.key, problem.option, problem.choices[0]) == (key, "repeats", first_choice)
    assert problem.values.get("rule", "keep") == first_choice


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,map,ref 1,A,A 1,B,A", {}),
        ("id,ref 1,1.5 1,2.5", {"reference_as": "measurements"}),
        ("id,ref 1,0.501 1,0.502", {}),
        ("id,stratum,map,ref 1,S,0.501,0.5 1,S,0.502,0.5", {}),
        ("id,ref,ha 1,A,1.001 1,A,1.002", {"size_column": "ha"}),
    ],
)
def test_any_difference_between_the_rows_of_a_plot_needs_a_rule(text, options):
    assert refusal(text, **options).option == "repeats"


def test_an_area_that_is_only_written_differently_is_no_difference():
    files = ({"id": [1], "ref": ["A"], "ha": [area]} for area in ("0,5", "0.50000000000001"))
    assert read(*files, size_column="ha").sample.left_out == {"repeated": 1}


@pytest.mark.parametrize(
    ("labels", "kept", "rule", "ties"),
    [
        (["AA", "BA", "BA"], "AB", "majority", 0),
        (["AA", "AB", "BC", "AD"], "AA", "first", 1),
        (["AA", "BB", "BC"], "AB", "majority", 1),
        (["AA", "AB", "CA"], "AA", "majority", 0),
    ],
)
def test_the_majority_of_blind_batches_decides_and_then_the_first(labels, kept, rule, ties):
    found = joined(*(f"id,ref,note 1,{a},b{n} 2,{b},b{n}" for n, (a, b) in enumerate(labels)))
    assert sorted(found.column("reference")) == list(kept)
    assert found.assumed["repeats"] == rule
    assert found.warned == ["disputes_settled"]
    assert found.told("disputes_settled").values["ties"] == ties


def test_one_file_can_hold_the_labels_of_several_interpreters():
    found = joined("id,ref,user 1,A,p 1,B,q 1,B,r 2,B,p")
    assert found.column("reference") == ["B", "B"]
    assert found.told("disputes_settled").choices == ("majority", "first", "last", "drop")


def test_a_copy_of_a_batch_has_no_vote():
    copied = "id,ref 1,B 2,B"
    found = joined("id,ref 1,A 2,B", copied, copied)
    assert found.column("reference") == ["A", "B"]
    assert "left_repeated" in found.warned


def test_batches_of_a_drawn_sample_need_no_join():
    found = read(drawn("id,ref 1,A 2,A 3,B"), drawn("id,ref 2,B"))
    assert (found.column("reference"), found.warned) == (list("AAB"), ["disputes_settled"])


@pytest.mark.parametrize(
    "batches",
    [
        ["id,ref 1,A 2,A", "id,ref 1,B 2,B"],  # the ids may start again
        ["id,ref 1,A 2,A 2,B"],  # one interpreter gave two answers
    ],
)
def test_a_drawn_sample_does_not_settle_what_interpreters_do_not_explain(batches):
    assert refusal(*map(drawn, batches)).option == "repeats"


def test_batches_that_differ_on_the_map_are_not_settled():
    batches = "id,map,ref 1,A,A 2,A,A", "id,map,ref 2,B,A"
    assert refusal(*batches, join=csv("ids.csv", "id,note 1,a 2,b")).option == "repeats"


def test_a_planned_second_label_that_agrees_gives_no_warning():
    for found in (
        joined("id,ref 1,A 2,B", "id,ref 2,B"),
        read("id,ref,interpreter 1,A,p 2,B,p 2,B,q"),
    ):
        assert (found.warned, found.sample.left_out) == ([], {"repeated": 1})
        assert found.told("labels_confirmed").values["n"] == 1
    assert read("id,ref 1,A 2,B", "id,ref 2,B").warned == ["left_repeated"]
    assert read("id,ref,interpreter 1,A,p 2,B,p 2,B,p").warned == ["left_repeated"]


def test_the_columns_that_name_an_interpreter():
    people = ["Interpreter", "user name", "E-mail"]
    others = ["name", "user accuracy", "pl_email", "expert"]
    plots = table({name: ["a"] for name in (*people, *others)})
    assert interpreter_columns(Rows(plots, Notices(), {"reference": 6}, {})) == [0, 1, 2]


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["id,ref,user 1,A,p 1,B,q 2,A,Q 2,A,r"], [1, 2, 2, 3]),
        (["id,ref,email,user 1,A,team,p 1,B,team,q"], [1, 2]),
        (["id,ref 1,A", "id,ref 1,B", "id,ref 1,A"], [1, 2, 1]),
        (["id,ref,user 1,A,team", "id,ref,user 1,B,team"], [1, 2]),
        (
            ["id,ref,user 1,A,p 1,B,q", "id,ref,user 1,C,p", "id,ref 1,A", "id,ref 1,B"],
            [1, 2, 1, 3, 4],
        ),
    ],
)
def test_interpreters_are_told_apart_by_name_or_else_by_file(texts, numbers):
    labels = read(*texts, repeats="first").sample.labelling.labels
    assert labels["interpreter"].tolist() == numbers


def test_whether_a_file_is_a_copy():
    def rows(text, shapes=None):
        geometry = shapes and np.array(shapes, dtype=object)
        return Rows(replace(table(text), geometry=geometry), Notices(), {}, {})

    original = rows("a,b 1,2", [b"here"])
    copies = [rows("b,a 2,1"), rows("a,b 1,2", [b"here"])]
    others = [rows("a,b 1,3"), rows("a,c 1,2"), rows("a,b 1,2 1,2"), rows("a,b 1,2", [b"there"])]
    assert [same_cells(original, other) for other in copies + others] == [True] * 2 + [False] * 4


def test_the_verdict_of_a_review_is_not_another_label():
    batches = "id,ref 1,A 2,B 3,A", "id,ref 1,B 2,B"
    review = "id,interpreter_1,interpreter_2,reference 1,A,B,C 3,A,A,B"
    found = read(*batches, review, repeats="last")
    assert found.column("reference") == ["B", "C", "B"]
    labels = found.sample.labelling.labels
    assert labels[["label", "disputed"]].to_numpy().tolist() == [
        ["A", True],
        ["B", False],
        ["B", True],
        ["B", False],
    ]
    assert read(batches[0], review, repeats="last").sample.labelling is None


def test_files_that_all_list_interpreters_are_not_reviews():
    files = (f"id,ref,interpreter_1 1,{label},x" for label in "AB")
    assert read(*files, repeats="last").sample.labelling.labels["label"].tolist() == ["A", "B"]


def review(*tables, **options):
    return read(*tables, repeats="first", **options).sample.labelling.review.to_dict("list")


def test_the_review_has_the_disputed_plots_and_no_names():
    header = "note,id,lon,lat,map,ref,flagged,email"
    first, second = f"{header} x,1,5,6,A,A,no,p x,2,7,8,B,B,no,p", f"{header} x,2,7,8,B,C,no,q"
    assert review(first, second, exclude={"note": "y", "map": "Z"}) == {
        "id": ["2"],
        "lon": ["7"],
        "lat": ["8"],
        "map": ["B"],
        "interpreter_1": ["B"],
        "interpreter_2": ["C"],
        "note": [""],
        "reference": [""],
    }


def test_the_review_keeps_the_design_unless_a_join_brings_it_back():
    batches = "id,ref 1,A", "id,ref 1,B"
    blind = {"id", "interpreter_1", "interpreter_2", "reference"}
    design = csv("drawn.csv", drawn("id,seed 1,7"))
    assert set(review(*batches, join=design)) == blind
    assert set(review(*batches, join=csv("map.csv", "id,map 1,A"))) == {*blind, "map"}
    whole = [drawn(f"id,seed,map,ref 1,7,A,{label}") for label in "AB"]
    assert set(review(*whole)) == {*blind, "seed", "map", *RECORD[0].split(",")}


def test_the_review_has_no_names_even_if_they_are_the_strata():
    assert "user" not in review("id,user,ref 1,p,A 1,p,B", stratum_column="user")


def test_the_review_has_an_empty_column_for_each_date():
    found = review("id,a,b 1,F,F", "id,a,b 1,F,N", reference_column=["a", "b"])
    assert (found["interpreter_2"], found["a"], found["b"]) == (["FN"], [""], [""])


def test_shares_are_compared_by_their_largest_class():
    files = "id,f,w 1,0.875,0.125", "id,f,w 1,0,1"
    labelling = read(*files, shares={"F": "f", "W": "w"}, repeats="first").sample.labelling
    assert (labelling.labels["label"].tolist(), labelling.has_classes) == (["F", "W"], True)
    assert labelling.review.iloc[0].tolist() == ["1", "F 87.5%, W 12.5%", "W 100%", "", ""]


def test_measurements_are_compared_as_numbers():
    found = read("id,ref 1,12.5 1,13.25", reference_as="measurements", repeats="first")
    labelling = found.sample.labelling
    assert (labelling.labels["label"].tolist(), labelling.has_classes) == (["12.5", "13.25"], False)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize(
    ("crs", "place"),
    [("EPSG:4326", {"lon": 1.25, "lat": -8.5}), (None, {"x": 500_000, "y": 900_000})],
)
def test_the_review_of_a_vector_file_has_coordinates(crs, place, tmp_path):
    points = shapely.points([list(place.values())] * 2)
    write_vector("plots.gpkg", points, crs=crs, plotid=[1, 1], ref=["A", "B"])
    found = review(tmp_path / "plots.gpkg")
    assert {name: found[name][0] for name in place} == pytest.approx(place)
