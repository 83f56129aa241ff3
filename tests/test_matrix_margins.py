"""Totals, accuracies and areas beside a matrix are told apart from its classes.

The counts are synthetic, and every sum and ratio is worked out by hand. In COUNTS, the rows add up
to 31, 42, 27 and the columns to 33, 38, 29. The overall accuracy is (26 + 32 + 22) / 100 = 80%.
Down the columns, the accuracies are 26/33 = 0.7879, 32/38 = 0.8421 and 22/29 = 0.7586.
Along the rows, they are 26/31 = 0.8387, 32/42 = 0.7619 and 22/27 = 0.8148.
"""

import numpy as np
import pytest

from accuracy_estimate import InputError
from accuracy_estimate.readers.matrix.layout import Headings, Layout
from accuracy_estimate.readers.matrix.margins import Margins, values_of
from tests.test_read_matrix import COUNTS, read, text

TOTALS = {"Total": [33, 38, 29]}


def doubts(notices, option="labels"):
    """The warnings and assumptions about one option, as {key: "warned" or "assumed"}."""
    found = {said.key: "assumed" for said in notices.assumed if said.option == option}
    return found | {said.key: "warned" for said in notices.warnings if said.option == option}


def classes(source, **options):
    """The classes of the rows and of the columns, and the doubts about them."""
    matrix, notices = read(source, **options)
    return "".join(matrix.counts.index), "".join(matrix.counts.columns), doubts(notices)


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        read(source, **options)
    return [problem.key for problem in caught.value.problems]


def margins(counts, line, decimal=None):
    """The margins of some counts, with one more line under them, which has the index -1."""
    cells = np.array([*counts, line], dtype=object)
    rows, columns = [*"ABC"[: len(counts)], "x"], list("ABC"[: len(line)])
    layout = Layout("m.csv", rows, columns, cells, np.zeros(cells.shape), Headings())
    return Margins(values_of(layout, decimal), list(range(len(counts))), list(range(len(line))))


EIGHTHS = [[1, 5], [7, 3]]  # 1/8 = 0.125 and 3/8 = 0.375 down the columns


@pytest.mark.parametrize(
    ("counts", "line", "fits"),
    [
        (COUNTS, ["0.79", "0.84", "0.76"], True),
        (COUNTS, ["0.78", "0.84", "0.75"], True),  # cut short
        (COUNTS, ["0.79", "0.84", "0.75"], False),  # one is rounded up and one is cut
        (COUNTS, ["0.80", "0.80", "0.80"], False),
        (COUNTS, [0.8, 0.8, 0.8], True),  # the numbers of a workbook do not show their zeros
        (COUNTS, ["79%", "84%", "76%"], True),
        (COUNTS, ["78.0%", "84.0%", "76.0%"], False),
        (COUNTS, [79, 85, 76], False),
        (COUNTS, [78, 85, 76], False),
        (COUNTS, [1, 1, 1], False),  # these are counts, although each accuracy rounds to 1
        (EIGHTHS, ["0.13", "0.38"], True),
        (EIGHTHS, ["13%", "38%"], True),
        ([[2, 1], [2, 2]], [50, 66], True),  # 2/4, and 2/3 cut short
        ([[2, 3], [2, 1]], [49, 24], False),  # 2/4 and 1/4 are never cut to less
        ([[9, 0], [0, 8]], [0, 0], False),  # zeros prove nothing, even where there are no errors
        ([[9, 0], [1, 0]], [90, ""], False),  # one figure proves nothing
        ([[9, 2, 0], [1, 8, 0], [0, 0, 0]], [90, 80, ""], True),  # C has no accuracy
        ([[9, 2, 0], [1, 8, 0], [0, 0, 1]], [90, 80, 7], False),  # C has 1/1
        ([[9, 2, 3], [1, 8, 4]], [90, 80, 0], True),  # C is never mapped, so it has 0/7
    ],
)
def test_accuracies_must_agree_to_their_last_digit(counts, line, fits):
    assert ("columns" in margins(counts, line).accuracy_axes(-1)) is fits


@pytest.mark.parametrize(("decimal", "is_sum"), [(None, True), ("point", True), ("comma", False)])
def test_a_total_is_read_with_the_given_decimal_mark(decimal, is_sum):
    assert margins([[1000, 5], [200, 6]], ["1,200", "11"], decimal).is_sum(-1) is is_sum


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ([16, ""], True),
        ([63, ""], True),  # (7 + 3) / 16 = 62.5%, which may be rounded either way
        (["", 62], True),
        ([64, ""], False),
        ([16, 63], False),
    ],
)
def test_the_sample_size_or_the_overall_accuracy_stands_alone(line, expected):
    assert margins([[7, 2], [4, 3]], line).is_overall_figure(-1) is expected


def test_a_matrix_of_zeros_has_no_overall_figure():
    assert not margins([[0, 0], [0, 0]], [0, ""]).is_overall_figure(-1)


@pytest.mark.parametrize(
    ("rows", "left", "doubt"),
    [
        ({"D": [4, 1, 7]}, "ABCD", {}),
        ({"D": [4, "", ""]}, "ABCD", {}),
        ({"D": [80, "", ""]}, "ABCD", {"matrix_maybe_total": "warned"}),  # the overall accuracy
        ({"D": ["", "", 100]}, "ABCD", {"matrix_maybe_total": "warned"}),  # the sample size
        ({"Kappa coefficient": [70, 60, 50]}, "ABC", {}),
        ({"UA": [70.5, 60, 50]}, "ABC", {}),
        ({"UA": [0, 0, 0]}, "ABC", {}),
        ({"F1": [0.81, 0.8, 0.79]}, "ABC", {}),
        ({"F1": [0.81, 1, 1]}, "ABC", {}),
        ({"F1": [81.3, 80, 78.6]}, "ABC", {}),
        ({"F1": [0.8, "", ""]}, "ABC", {}),
        ({"Vu": ["OK", "ok", "-"]}, "ABC", {}),
        ({"Vu": ["good", "poor", "good"]}, "ABC", {}),
        ({"x": [79, 84, 76]}, "ABC", {"matrix_maybe_margin": "assumed"}),
        ({"PA": [79, 84, 76]}, "ABC", {}),
        ({"Omission buffer": [4, 1, 7]}, "ABCOmission buffer", {}),
        ({"Urban area": [4, 1, 7]}, "ABCUrban area", {}),
        (TOTALS | {"x": [79, 84, 76]}, "ABC", {}),
        (TOTALS | {"D": [4, 1, 7]}, "ABC", {"matrix_beyond_total": "warned"}),
        (TOTALS | {"F1": [81.3, 80, 79]}, "ABC", {}),
        (TOTALS | {"OA": [80, "", ""]}, "ABC", {}),
        (TOTALS | {"OA": ["", "", 100]}, "ABC", {}),
        (TOTALS | {"D": [4, "", ""]}, "ABC", {"matrix_beyond_total": "warned"}),
        ({"Total général des points": [33, 38, 29]}, "ABC", {}),
        ({"Σ": [33, 38, 29]}, "ABC", {"matrix_maybe_class": "assumed"}),
        ({"": [33, 38, 29]}, "ABC", {}),
    ],
)
def test_a_row_under_the_classes(rows, left, doubt):
    assert classes(text(rows=rows)) == (left, "ABC", doubt)


@pytest.mark.parametrize("line", [[4.5, 1, 7], [1.5, 2, 1], [4.5, 3, ""], ["n/a"] * 3, ["NA"] * 3])
def test_a_mistyped_row_of_counts_is_refused_and_not_left_out(line):
    assert refusal(text(rows={"D": line}))


def test_a_last_row_with_no_name_must_be_the_total():
    assert refusal(text(rows={"": [33, 38, 30]})) == ["matrix_wrong_total"]
    assert refusal(",A,B\nA,9,1\n,3,4\nB,2,8") == ["matrix_map_unnamed"]


@pytest.mark.parametrize(
    ("source", "doubt"),
    [
        (",A,B\nA,9,2\nB,1,8\nx,90,80", "warned"),  # two figures can agree by chance
        (",A,B,C\nA,9,0,0\nB,0,8,0\nC,0,0,7\nx,1,1,1", "warned"),
        (",A,B,C\nA,98,1,0\nB,1,99,1\nC,1,0,99\nx,2,1,1", "assumed"),  # errors in percent
    ],
)
def test_weak_evidence_of_accuracies_is_warned_of(source, doubt):
    rows, columns, found = classes(source)
    assert (rows, found) == (columns, {"matrix_maybe_margin": doubt})


@pytest.mark.parametrize(
    ("source", "doubt"),
    [
        (",A,B,C\nA,3,1,0\nB,1,3,1\nC,0,1,2\nΣ,4,5,3", "warned"),  # only 12 sample units
        (",A,B,C\nA,30,1,0\nB,1,30,0\nC,2,1,0\nΣ,33,32,0", "warned"),  # only two sums
        (",A,B,C\nA,30,1,0\nB,1,30,0\nC,2,1,1\nΣ,33,32,1", "assumed"),
        (",A,B,Σ\nA,19,1,20\nB,2,18,20\nΣ,21,19,40", "assumed"),  # Σ could be a class
        (",A,B,Σ\nA,19,1,20\nB,2,18,20\nn.j,21,19,40", None),
    ],
)
def test_weak_evidence_of_a_total_is_warned_of(source, doubt):
    rows, columns, found = classes(source)
    assert (rows, found) == (columns, {"matrix_maybe_class": doubt} if doubt else {})


def test_a_copy_of_the_only_sampled_class_is_no_total():
    assert not margins([[9, 1], [0, 0]], [9, 1]).is_sum(-1)


@pytest.mark.parametrize(
    ("source", "is_warned"),
    [
        (",A,B\nA,9,1\nB,2,8\nx,11,10", True),  # 1 + 8 is mistyped
        (",A,B\nA,9,1\nB,2,8\nx,12,10", False),
        (",A,B\nA,1,1\nB,1,8\nx,2,1", True),  # 1 + 1 = 2
        (",A,B\nA,1,1\nB,0,8\nx,1,5", False),  # a single sample unit proves nothing
        (",A,B\nA,9,1\nB,2,8\nx,11,0", False),
        (",A,B\nA,9,1\nB,9,1", False),
        (",A,B,C\nA,9,1,0\nB,2,8,0\nC,,,20", False),  # the sample size, but C has a column
        (",A,B,C\nA,9,1,2\nB,2,8,1\nC,1,1,7\nx,12,3,4", False),  # one sum of three
        (",A,B,C,D\nA,9,1,0,0\nB,2,8,0,0\nC,0,0,7,1\nD,0,0,1,6\nx,11,9,2,3", True),  # two of four
        (",A,B,C,D,E\nA,9,1,0,0,0\nB,2,8,0,0,0\nE,0,0,7,1,5\nx,11,9,2,3,1", False),  # two of five
        (",A,B,C\nA,30,9,9\nB,2,8,1\nC,1,1,7\nx,3,9,8", True),  # the subtotal B + C
        (",A,B,C\nA,30,9,9\nB,0,0,0\nx,30,9,9\nC,1,1,7", False),  # a copy of A alone
    ],
)
def test_a_row_that_is_nearly_a_sum_is_counted_with_a_warning(source, is_warned):
    rows, _, found = classes(source)
    assert rows == "".join(line[0] for line in source.split("\n")[1:])
    assert found == ({"matrix_maybe_total": "warned"} if is_warned else {})


def test_margins_with_one_name_on_both_axes():
    accuracies = {"x": [84, 76, 81, 80]}, {"x": [79, 84, 76]}
    assert classes(text(*accuracies))[:2] == ("ABC", "ABC")
    # Errors in whole percentages could be a class, unless the totals or a fraction say otherwise.
    errors = {"x": [16, 24, 19, 21]}, {"x": [21, 16, 24]}
    assert classes(text(*errors))[:2] == ("ABCx", "ABCx")
    errors = {"x": [16, 24, 19, 20.5]}, {"x": [21, 16, 24]}
    assert classes(text(*errors))[:2] == ("ABC", "ABC")
    errors = {"x": [16.1, 23.8, 18.5, 20]}, {"x": [21.2, 15.8, 24.1]}
    assert classes(text(*errors))[:2] == ("ABC", "ABC")
    source = (
        ",A,B,C,Total,x\nA,26,3,2,31,16\nB,5,32,5,42,24\nC,2,3,22,27,19\n"
        "Total,33,38,29,100,\nx,21,16,24,,20"
    )
    assert classes(source) == ("ABC", "ABC", {})


def test_six_margins_with_unknown_names():
    rows = {"s": [33, 38, 29], "t": [79, 84, 76], "u": [21, 16, 24]}
    rows |= {"v": [84, 76, 81], "w": [16, 24, 19], "x": [80, "", ""]}
    assert classes(text(rows=rows))[:2] == ("ABC", "ABC")
    many = rows | {name: [79, 84, 76] for name in "mnopq"}
    assert classes(text(rows=many))[2]  # so many are not all recognised, and the user is told


@pytest.mark.parametrize(
    "source",
    [
        ",A,B,s,e\nA,17,1,18,6\nB,1,13,14,7",  # totals, then errors: 1/18 = 6% and 1/14 = 7%
        ",A,B,C,e\nA,18,1,1,10\nB,1,16,0,6\nC,1,0,13,7",  # 2/20, 1/17 and 1/14
    ],
)
def test_errors_in_whole_percentages_are_no_class(source):
    names = "".join(line[0] for line in source.split("\n")[1:])
    assert classes(source)[:2] == (names, names)


def test_a_column_of_remarks_does_not_hide_the_accuracies():
    source = text({"Note": ["good", "poor", "good"]}, {"x": [79, 84, 76]})
    assert classes(source)[:2] == ("ABC", "ABC")


def test_a_total_with_an_unknown_name_may_come_first():
    source = ",A,B,C\nΣ,33,38,29\nA,26,3,2\nB,5,32,5\nC,2,3,22"
    assert classes(source) == ("ABC", "ABC", {"matrix_maybe_class": "assumed"})


@pytest.mark.parametrize("own", [21, 22])
def test_a_class_may_have_the_name_of_an_accuracy(own):
    assert classes(f",A,PA\nA,26,3\nPA,5,{own}") == ("APA", "APA", {})


def test_accuracies_with_one_name_and_no_count_where_they_meet():
    source = text({"Accuracy": [70, 60, 50.5, 0.8]}, {"Accuracy": [71, 61, 51.5]})
    assert classes(source) == ("ABC", "ABC", {})


def test_a_class_with_no_sample_keeps_its_blank_row():
    assert classes(",A,B,C\nA,9,1,2\nB,2,8,1\nC,,,") == ("ABC", "ABC", {})
    assert classes(",A,B,C\nA,9,1,\nB,2,8,\nC,,,") == ("ABC", "ABC", {})
    assert classes(",A,B,C\nA,9,1,\nB,2,8,\nTotal,11,9,\nC,,,")[0] == "AB"


def test_a_missing_count_does_not_hide_its_class():
    assert refusal(",A,B,C\nA,9,1,2\nB,2,8,1\nC,none,none,none")


@pytest.mark.parametrize(
    ("columns", "header", "doubt"),
    [
        ({"Superficie (ha)": [10, 20, 70]}, "Superficie (ha)", {}),
        ({"Plantations (ha)": [10, 20, 70]}, "Plantations (ha)", {"taken_for_areas": "warned"}),
        ({"Pixels": [31, 42, 27], "Area (ha)": [10, 20, 70]}, "Area (ha)", {}),
        ({"Checked pixels": [31, 42, 27]}, None, {}),  # the totals of the rows
        ({"%": [84, 76, 81]}, None, {}),  # the accuracies of the rows
    ],
)
def test_a_column_that_names_a_unit(columns, header, doubt):
    matrix, notices = read(text(columns))
    assert matrix.counts.to_numpy().tolist() == COUNTS
    assert (matrix.areas and matrix.areas.names[1:]) == (header and [header])
    assert doubts(notices) == doubt


@pytest.mark.parametrize("shares", [(60, 40), (0.6, 0.4)])
def test_shares_that_add_up_are_areas_even_if_they_equal_the_accuracies(shares):
    source = ",A,B,{}\nA,6,4,{}\nB,6,4,{}"  # along the rows, 6/10 and 4/10 are correct
    assert read(source.format("Area (%)", *shares))[0].areas is not None
    assert read(source.format("Correct (%)", *shares))[0].areas is None


def test_only_shares_that_add_up_to_about_100_are_areas():
    thirds = ",A,B,C,Area (%)\nA,2,3,1,33\nB,1,2,3,33\nC,3,1,2,33"  # each row has 2/6 correct
    assert read(thirds)[0].areas is not None
    assert read(",A,B,Area (%)\nA,7,3,70\nB,2,8,80")[0].areas is None
