"""Edited, damaged and unusual files of other programs. The counts are synthetic.

The texts are typed after each program's layout, and every expected count can be read in them.
"""

from pathlib import Path

import pandas as pd
import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.matrix import read_matrix
from accuracy_estimate.readers.options import Options
from tests.helpers import write, write_book
from tests.test_read_exports import ARCGIS, THREE, TWO, envi, pairs, plainly, read, refusal, square

GRASS = "cat#\t1\t2\tRowSum\n1\t9\t2\t11\n2\t4\t6\t10\nColSum\t13\t8\t21\n"
ORFEO = "#Reference labels (rows):1,2\n#Produced labels (columns):1,2\n9,4\n2,6\n"
DZETSAKA = "# Columns=prediction,Lines=reference.\n9,4\n2,6\n"
SCP = "V_Classified,1,2,Total\n1,9,2,11\n2,4,6,10\nTotal,13,8,21\n"


def damaged_row(source):
    with pytest.raises(InputError) as caught:
        read(source)
    (problem,) = caught.value.problems
    assert problem.key == "export_damaged"
    return problem.values["row"]


@pytest.mark.parametrize(
    ("source", "side", "other"),
    [(GRASS, "columns", "rows"), (SCP, "columns", "rows"), (ORFEO, "rows", "columns")],
)
def test_the_axes_of_a_program_are_noted_and_can_be_overruled(source, side, other):
    counts, notices = read(source)
    (note,) = [said for said in notices.notes if said.key == "export_axes"]
    assert counts == square([1, 2], TWO)
    assert (note.values["side"].key, note.choices) == (f"matrix_{side}", (side, other))
    assert read(source, reference_in=other)[0] == square([1, 2], [[9, 4], [2, 6]])


@pytest.mark.parametrize(
    ("source", "row"),
    [
        (ORFEO.split("\n")[0], 2),
        (ORFEO.replace("#Produced labels (columns):1,2\n", ""), 2),
        (ORFEO + "1,1\n", 5),
        (ORFEO.replace("9,4", "9"), 3),
        (GRASS.replace("9\t2\t11", "9"), 2),
        (GRASS.replace("2\t4\t6\t10\n", ""), 3),
        ("Panel #1 of 1\ncat# 1 2\n1 9 2\n2 4 6\n", 4),
        (ARCGIS.replace("1;C_20;4,000000;6,000000;10,000000;0,600000;0,000000", "1"), 3),
    ],
)
def test_a_damaged_file_is_refused_with_its_row(source, row):
    assert damaged_row(source) == row


@pytest.mark.parametrize("source", [SCP, DZETSAKA, ARCGIS])
def test_two_matrices_in_one_file_are_refused(source):
    assert refusal(source + source) == "export_several"


def test_arcgis_without_its_row_of_totals_or_with_rows_after_it():
    lines = ARCGIS.splitlines(keepends=True)
    expected = square(["C_10", "C_20"], TWO)
    assert plainly("".join(lines[:3] + lines[4:])) == expected
    assert plainly("".join(lines[:4]) + "3;IoU;0,6;0,5;0;0;0\n") == expected
    assert refusal(lines[0]) == "matrix_all_zero"


def test_arcgis_in_a_frame():
    frame = pd.read_csv(write("a.csv", ARCGIS), sep=";", decimal=",")
    assert plainly(frame) == square(["C_10", "C_20"], TWO)


def test_arcgis_with_only_its_own_columns_and_then_with_areas():
    source = "ClassValue,C_1,C_2,Total,U_Accuracy,Kappa{}\nC_1,9,2,11,0.82,0{}\nC_2,4,6,10,0.6,0{}"
    assert plainly(source.format("", "", "")) == square(["C_1", "C_2"], TWO)
    file = write("m.csv", source.format(",Area (ha)", ",300", ",500"))
    assert read_matrix(file, Options(), Notices()).areas.names == ["class", "Area (ha)"]


@pytest.mark.parametrize(
    "source",
    [
        "# Columns=prediction\n,F,N\nF,9,4\nN,2,6\n",
        "# Columns=prediction\nx,1,2\n1,9,4\n2,2,6\n",
    ],
)
def test_dzetsaka_with_labels_added(source):
    assert sorted(read(source, reference_in="rows")[0].values()) == [2, 4, 6, 9]


def test_a_class_that_only_one_axis_uses_is_kept():
    counts, _ = read("[[9, 0, 1], [4, 0, 0], [0, 0, 0]]")
    assert counts == {("0", "0"): 9, ("2", "0"): 1, ("0", "1"): 4}
    assert refusal("[[0, 0], [0, 0]]") == "matrix_all_zero"


def test_a_year_with_no_matrix_does_not_get_that_of_another_year():
    source = 'year,matrix\n2019,"[[9, 4], [2, 6]]"\n2020,\n'
    assert read(source, where={"year": 2019})[0] == square([0, 1], TWO)
    assert refusal(source, where={"year": 2020}) == "export_no_matrix_kept"


@pytest.mark.parametrize("source", ["[[9, 4], [2, 6]]", "[[9, 4],\n[2, 6]]", "[\n[9, 4],\n[2, 6]]"])
def test_a_filter_for_the_areas_leaves_a_bare_list_alone(source):
    assert read(source, where={"year": 2020})[0] == square([0, 1], TWO)


def test_envi_keeps_names_that_are_only_in_another_order():
    assert plainly(envi("ABC", "BAC", THREE)) == pairs("ABC", "BAC", THREE)


def test_envi_with_a_map_class_that_has_no_reference_class():
    counts = [[9, 2], [4, 6], [1, 3]]
    assert plainly(envi("ABC", "AB", counts)) == pairs("ABC", "AB", counts)


def test_envi_notes_how_it_paired_the_names():
    def paired(observed):
        notes = read(envi("AB", observed, TWO))[1].notes
        return [said.choices for said in notes if said.key == "export_envi_pairs"]

    assert paired("XY") == [(["A", "B"],)]
    assert paired("AB") == []


def test_an_envi_report_that_is_cut_or_doubled_is_refused():
    two = envi("AB", "AB", TWO)
    assert refusal(two + two) == "export_several"
    assert damaged_row(two.rpartition("        Total")[0]) == 9
    named = envi(["Dry land", "Wet land"], ["Dry land", "Wet land"], TWO)
    assert damaged_row(named.replace("     Dry land     Wet land", "     Dry land")) == 6
    five = envi("ABCDE", "ABCDE", [[1] * 5] * 5)  # its totals are in a second panel
    assert damaged_row(five.rpartition("Ground Truth")[0]) == 13
    first, _, second = five.rpartition("            A")
    assert damaged_row(f"{first}            Z{second}") == 17


def test_envi_names_that_touch_are_cut_by_their_width():
    names, counts = ["Dense dry for", "Open woodland", "Crop"], [[9, 2], [4, 6], [1, 3]]
    assert plainly(envi(names, names[:2], counts)) == pairs(names, names[:2], counts)


def test_an_envi_report_pasted_into_a_workbook():
    write_book("m.xlsx", report=[[line] for line in envi("AB", "AB", TWO).splitlines()])
    assert plainly(Path("m.xlsx")) == square("AB", TWO)


def test_grass_with_a_space_in_the_name_of_its_totals():
    assert plainly(GRASS.replace("Sum", " Sum")) == square([1, 2], TWO)


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("cat#,1,2\n1,9,2\n2,4,6\n", [1, 2]),
        ("cat#,Dry land,2\nDry land,9,2\n2,4,6\nColSum,13,8\n", ["Dry land", 2]),
        ("cat#,1,Wet land\n1,9,2\nWet land,4,6\nColSum,13,8\n", [1, "Wet land"]),
    ],
)
def test_an_edited_matrix_of_grass_is_read_as_any_other(source, names):
    assert read(source)[0] == square(names, TWO)
