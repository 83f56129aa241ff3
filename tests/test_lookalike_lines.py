"""Rows and columns that look like margins, ids or strata, but are something else.

The tables are synthetic. Every expected value can be read off the table beside it.
"""

import pandas as pd
import pytest

from accuracy_estimate import InputError, assess
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.matrix import read_matrix
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.contents import Contents
from tests.helpers import ignore_warnings, write
from tests.tiny_plots import csv, read, table

pytestmark = ignore_warnings


def matrix(text):
    return read_matrix(csv("matrix.csv", text), Options({"reference_in": "columns"}), Notices())


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        # The counts 1 and 1 are also the accuracies of A and B, but the totals include them.
        (",A,B A,5,0 B,0,7 Cloud,1,1 Total,6,8", [[5, 0], [0, 7], [1, 1]]),
        (",A,B,Water,Total A,5,0,1,6 B,0,7,1,8", [[5, 0, 1], [0, 7, 1]]),
        (
            ",A,B,C,Total A,5,0,1,6 B,0,7,1,8 C,1,1,4,6 Total,6,8,6,20",
            [[5, 0, 1], [0, 7, 1], [1, 1, 4]],
        ),
        (",A,B Cloud,1,1 A,5,0 B,0,7 Plots,6,8", [[1, 1], [5, 0], [0, 7]]),
        # The counts 1 and 0 are also the accuracies of a matrix that has only the row A.
        (",A,B Cloud,1,0 A,8,2", [[1, 0], [8, 2]]),
    ],
)
def test_a_rare_class_is_not_taken_for_accuracies(text, counts):
    assert matrix(text).counts.to_numpy().tolist() == counts


def test_errors_and_accuracies_are_both_left_out_of_a_matrix_of_pixels():
    """The counts are so large that the row of errors would not change the accuracies."""
    found = matrix(
        ",A,B,Error,Accuracy A,900000,100000,10,90 B,200500,799500,20.05,80 "
        "Error,18.2,11.1,0,0 Accuracy,82,89,0,0"
    )
    assert found.counts.to_numpy().tolist() == [[900_000, 100_000], [200_500, 799_500]]


def test_totals_with_no_label_do_not_shift_the_header():
    found = matrix(",A,B A,5,1 B,2,7,9 ,7,8,15")
    assert found.counts.to_dict("index") == {"A": {"A": 5, "B": 1}, "B": {"A": 2, "B": 7}}


def test_only_the_first_row_of_totals_is_read_with_the_areas():
    found = matrix(",A,B,Area_ha A,5,1,30 B,2,7,70 Total,7,8,100 Sum,7,8,15")
    assert [str(cell) for cell in found.areas.columns[1]] == ["30", "70", "100"]


def test_a_table_with_the_classes_on_both_axes_is_not_turned():
    """The name of the class "Burned area" does not make its row the row of the areas."""
    areas = write("areas.csv", "class,Forest,Burned area,ha\nForest,60,10,70\nBurned area,5,25,30")
    classes = ["Forest", "Forest", "Burned area", "Burned area"]
    found = assess({"map": classes, "reference": classes}, areas, area_column="ha")
    assert found.mapped_area.to_dict() == {"Forest": 70, "Burned area": 30}


def test_clusters_are_read_from_the_complete_column_even_if_the_other_looks_like_classes():
    plots = {
        "map": [1, 1, 2, 2, 1, 1, 2, 2],
        "reference": [1, 2, 2, 2, 1, 1, 2, 1],
        "cluster": [1, 1, 2, 2, None, None, None, None],
        "psu": list("aabbccdd"),
    }
    found = assess(plots, pd.DataFrame({"class": [1, 2], "ha": [50, 50]}))
    # The shares of class 1 in the four clusters are 1/2, 0, 1 and 1/2. Their variance is 1/6.
    assert found.area.loc["1", "se"] == pytest.approx(100 * (1 / 6 / 4) ** 0.5)


def test_a_joined_column_whose_name_was_cut_is_not_taken_for_ids():
    """A shapefile cuts `pl_identification` to ten letters, as it cuts `pl_identifiant`."""
    labels = pd.DataFrame({"id": [1, 2, 3], "pl_identif": list("ABB")})
    found = read("id,map 1,A 2,A 3,B", join=labels, reference_column="pl_identif")
    assert found.column("reference") == list("ABB")


def test_age_classes_do_not_decide_how_transitions_are_spelt():
    """A shapefile cuts `pl_clase_edad` to ten letters, as it cuts `pl_clase_estrato`."""
    plots = "m1,m2,r1,r2,pl_clase_e 1,1,1,1,1-2 1,1,1,2,1-2 1,2,1,2,3-5 1,2,1,2,3-5"
    found = read(plots, map_column=["m1", "m2"], reference_column=["r1", "r2"])
    assert found.column("reference") == ["11", "12", "12", "12"]


def test_the_ids_of_a_long_table_do_not_seem_to_repeat():
    assert not Contents(table({"code": range(6_000)})).repeats(0)


def test_totals_with_no_names_do_not_shift_the_header():
    counts = matrix(",A,B A,5,1,6 B,2,7,9 ,7,8,15").counts
    assert counts.to_numpy().tolist() == [[5, 1], [2, 7]]


def test_an_id_that_is_written_in_two_ways_is_one_plot():
    assert read("id,map,ref 1,A,A 2,B,B 3,B,B 1.0,A,A").column("map") == list("ABB")


def test_a_coordinate_is_not_taken_for_the_maps_value():
    plots = pd.DataFrame({"x": [5e5, 6e5, 7e5, 8e5], "y": 9e5, "yi": [1.5, 2.5, 3, 5]})
    with pytest.raises(InputError) as error:
        assess(plots, design="regression", population_mean=3, population_size=100)
    assert error.value.problems[0].option == "map_column"
