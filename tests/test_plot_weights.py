"""The weights, probabilities and counts of plots, and the plots that have no label.

The tables are synthetic. Every expected value can be read off the table beside it.
"""

import pytest

from accuracy_estimate import assess
from tests.helpers import ignore_warnings
from tests.tiny_plots import csv, read, refusal

FOUR = {"map": list("AABB"), "ref": list("ABBB")}
CHANCES = [0.5, 0.5, 0.01, 0.01]
WEIGHTS = [2, 2, 100, 100]


@ignore_warnings
@pytest.mark.parametrize("header", ["inclusion_probability", "pi", "prob_selection"])
def test_a_named_column_of_probabilities_is_inverted(header):
    # Horvitz-Thompson: A has 1 / 0.5 = 2, and B has 1 / 0.5 + 2 / 0.01 = 202.
    path = csv("plots.csv", f"map,ref,{header} A,A,0.5 A,B,0.5 B,B,0.01 B,B,0.01")
    result = assess(path, weight_column=header)
    assert result.area["estimate"].tolist() == pytest.approx([2, 202])


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("w", CHANCES),
        ("factor", CHANCES),
        ("inv_prob", CHANCES),
        ("prob_weight", CHANCES),
        ("prob", WEIGHTS),
    ],
)
def test_a_named_column_of_weights_is_not_inverted(header, values):
    others = {"inclusion_probability": [0.1] * 4}
    found = read(FOUR | {header: values} | others, weight_column=header)
    assert found.column("weight") == values
    assert "probability" not in found.sample.parts


def test_named_probabilities_have_priority_over_the_usual_columns():
    others = {"inclusion_probability": [0.1] * 4, "weight": [10] * 4}
    found = read(FOUR | others | {"pi": CHANCES}, weight_column="pi")
    assert found.column("probability") == CHANCES
    assert "weight" not in found.sample.parts


def test_named_probabilities_in_percent_are_refused():
    plots = FOUR | {"inclusion_probability": [50, 50, 1, 1]}
    assert refusal(plots, weight_column="inclusion_probability").key == "impossible_probability"


@pytest.mark.parametrize(
    ("columns", "role", "header"),
    [
        ({"weight": WEIGHTS, "inclusion_prob": CHANCES}, "probability", "inclusion_prob"),
        ({"inclusion_prob (p)": CHANCES}, "probability", "inclusion_prob (p)"),
        ({"inclusion_prob (%)": [50, 50, 1, 1]}, None, None),
        (
            {"inclusion_prob": [1 / 3] * 4, "pl_inclusion_prob": [0.333] * 4},
            "probability",
            "inclusion_prob",
        ),
        ({"weight": [1, 2, 3, 4], "sampling_weight": WEIGHTS}, "weight", "sampling_weight"),
        ({"poids": WEIGHTS}, "weight", "poids"),
        ({"poids": WEIGHTS, "peso": WEIGHTS}, "weight", "poids"),
        ({"poids": ["lourd", "lourd", "léger", "léger"]}, None, None),
        ({"Weight (kg)": WEIGHTS}, None, None),
        ({"sampling_w": WEIGHTS}, "weight", "sampling_w"),
    ],
)
def test_the_column_that_weights_the_plots(columns, role, header):
    used = read(FOUR | columns).sample.columns
    assert used == {"map": "map", "reference": "ref"} | ({role: header} if role else {})


@pytest.mark.parametrize(
    "columns",
    [
        {"poids": WEIGHTS, "peso": [2, 2, 100, 50]},
        {"inclusion_prob (stage 1)": CHANCES, "inclusion_prob (stage 2)": [0.5, 0.5, 0.01, 0.011]},
    ],
)
def test_two_columns_that_weight_differently_are_refused(columns):
    problem = refusal(FOUR | columns)
    assert (problem.option, problem.choices) == ("weight_column", tuple(columns))


@pytest.mark.parametrize(
    ("header", "value", "key"),
    [
        ("weight", "0", "impossible_weight"),
        ("weight", "-2", "cell_negative"),
        ("inclusion_prob", "0", "impossible_probability"),
        ("inclusion_prob", "1.5", "impossible_probability"),
        ("freq", "2.5", "cell_not_whole"),
    ],
)
def test_an_impossible_amount_is_refused(header, value, key):
    assert refusal(f"map,ref,{header} A,A,1 B,B,{value}").key == key


@pytest.mark.parametrize(
    ("header", "role", "values"),
    [
        ("weight", "weight", [1, 2.5]),
        ("inclusion_prob", "probability", [1, 0.25]),
        ("freq", "count", [0, 3]),
    ],
)
def test_possible_amounts_are_read(header, role, values):
    assert read(f"map,ref,{header} A,A,{values[0]} B,B,{values[1]}").column(role) == values


def test_a_comma_in_a_count_marks_thousands():
    found = read({"map": list("ABB"), "ref": ["A", "B", ""], "freq": ["1,200", "30", "2,500"]})
    assert found.column("count") == [1200, 30]
    assert found.sample.lost["count"].tolist() == [2500]


def lost(*tables, column="weight", **options):
    units = read(*tables, **options).sample.lost
    return None if units is None else units[column].tolist()


@pytest.mark.parametrize(
    ("header", "cell", "weight"),
    [
        ("weight", "0.25", 0.25),
        ("weight", "", 0),
        ("weight", "-3", 0),
        ("weight", "cloud", 0),
        ("inclusion_prob", "0.25", 4),
        ("inclusion_prob", "1", 1),
        ("inclusion_prob", "1.5", 0),
        ("inclusion_prob", "0", 0),
        ("inclusion_prob", "", 0),
    ],
)
def test_the_weight_of_a_blank_plot(header, cell, weight):
    text = f"map,ref,{header} A,A,0.5 B,B,0.5 B,,{cell}"
    units = read(text).sample.lost
    assert units[["weight", "count", "map_as_read"]].to_numpy().tolist() == [[weight, 1, "B"]]


def test_the_weight_of_a_blank_plot_is_its_cell_over_its_probability():
    text = "map,ref,inclusion_prob,cell_area_ha A,A,0.5,3 B,B,0.5,3 B,,0.25,3"
    assert lost(text) == [3 / 0.25]
    assert read(text).column("cell_area") == [3, 3]


def test_an_ambiguous_weight_of_a_blank_plot_is_not_guessed():
    assert lost({"map": list("ABB"), "ref": ["A", "B", ""], "weight": ["2", "3", "1,234"]}) == [0]


def test_a_flagged_plot_keeps_its_map_class():
    text = "map,ref,flagged A,A,no B,B,no C,B,yes"
    assert lost(text, column="map_as_read") == ["C"]


@pytest.mark.parametrize(
    ("rows", "counts"),
    [("B,,1", [1]), ("B,,0", None), ("B,,4 ,,16", [4]), (",,12", None), (",,13", [13])],
)
def test_a_total_or_a_count_of_zero_is_no_missing_plot(rows, counts):
    # The labelled rows count 5 + 7 = 12 plots.
    assert lost(f"map,ref,freq A,A,5 B,B,7 {rows}", column="count") == counts


def test_a_total_of_small_weights_is_told_from_a_plot():
    plots = "map,ref,weight A,A,0.2 B,B,0.3"
    assert lost(f"{plots} B,,0.1 ,,0.6") == [0.1]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        # Plot 2 has a label in another row. Plot 3 is blank twice.
        ("id,ref,weight 1,A,10 2,B,20 2,,20 3,,7 3,,7", [7]),
        ("id,ref,weight 1,A,10 2,B,20 ,,7 ,,8 NA,,9 NA,,4", [7, 8, 9, 4]),
        ("id,ref,weight ,A,10 ,B,20 3,B,5 3,,5", None),
        ("lon,lat,ref,weight 1,1,A,10 2,2,B,20 2,2,,20 3,3,,7 3,3,,7", [7]),
        ("lon,lat,ref,weight 1,1,A,10 2,2,B,20 ,,,7 ,,,8", [7, 8]),
        # Two labelled plots share a place, so a place does not identify a plot.
        ("id,lon,lat,ref,weight 1,1,1,A,10 2,1,1,B,20 3,1,1,,7", [7]),
        # Ids start again in each stratum, or in each cluster.
        ("id,stratum,ref,weight 1,a,A,10 1,b,B,20 2,a,A,10 2,b,,7 2,a,,10", [7]),
        ("id,psu,ref,weight 1,a,A,10 1,b,B,20 2,a,A,10 2,b,,7 2,a,,10", [7]),
        # Ids do not start again, so a row with no stratum is still plot 2.
        ("id,stratum,ref,weight 1,a,A,10 2,b,B,20 2,,,20", None),
    ],
)
def test_a_missing_plot_counts_once_and_only_if_it_has_no_label(text, weights):
    assert lost(text) == weights


def test_a_missing_plot_follows_its_cluster_when_numbers_start_again():
    first = "psu,ref,weight 1,A,10 1,,3 2,B,10"
    second = "psu,ref,weight 1,B,20 1,,4 3,,5"
    found = read(first, second, repeats="keep")
    one, _, other = found.column("cluster")
    assert one != other
    assert found.sample.lost["cluster"].tolist() == [one, other, ""]


def test_a_cluster_with_no_label_keeps_its_name():
    assert lost("psu,ref,weight 1,A,10 2,B,10 3,,5", column="cluster") == ["3"]
