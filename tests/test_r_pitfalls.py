"""Joining a matrix with its areas as R does, and checking a workbook that R wrote.

The cases are small enough to check by eye.
"""

import math

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import InputError
from accuracy_estimate.compat.align import align, class_order
from accuracy_estimate.compat.compare import Comparison, differences
from accuracy_estimate.compat.forensics import implied_pixel_size, misplaced_rows
from accuracy_estimate.notices import Notices


def matrix(counts, rows="AB", columns=None):
    return pd.DataFrame(counts, list(rows), list(columns or rows))


def aligned(counts, sizes):
    """Return the matrix, the areas and the warnings, for pixels of half a hectare."""
    notices = Notices()
    square, areas = align(counts, pd.Series(sizes, dtype=float), 0.5, "matrix.csv", notices)
    return square, areas, [(notice.key, notice.values) for notice in notices.warnings]


@pytest.mark.parametrize(
    ("rows", "columns", "order"), [("BA", "AB", "AB"), ("ABC", "AC", "ABC"), ("CBA", "AB", "ABC")]
)
def test_the_order_of_the_classes(rows, columns, order):
    assert class_order(matrix(0, rows, columns)) == list(order)


def test_rows_and_areas_are_joined_by_name():
    counts = matrix([[1, 8, 0], [7, 2, 0], [0, 3, 6]], "BAC", "ABC")
    square, areas, warnings = aligned(counts, {"C": 30, "B": 20, "A": 10})
    assert square.to_numpy().tolist() == [[7, 2, 0], [1, 8, 0], [0, 3, 6]]
    assert list(areas.items()) == [("A", 10), ("B", 20), ("C", 30)]
    assert warnings == [("r_row_order", {"classes": "'B', 'A'"})]


def test_a_class_of_the_reference_alone_has_no_area_and_no_units():
    square, areas, warnings = aligned(matrix([[7, 2, 1], [1, 8, 0]], "AB", "ABC"), {"A": 1, "B": 2})
    assert square.loc["C"].tolist() == [0, 0, 0]
    assert areas.to_dict() == {"A": 1, "B": 2, "C": 0}
    assert warnings == [("reference_only", {"classes": "'C'"})]


def test_an_x_is_dropped_only_from_a_label_that_has_no_area():
    counts = matrix([[7, 2], [1, 8]], ["x1", "2x"])
    _, areas, _ = aligned(counts, {"x1": 10, "1": 0, "2": 20})
    assert areas.to_dict() == {"x1": 10, "2": 20}


def test_another_spelling_of_a_class_is_noted():
    notices = Notices()
    sizes = pd.Series({"a": 1.0, "B": 2.0})
    _, areas = align(matrix([[7, 2], [1, 8]]), sizes, 1, "matrix.csv", notices)
    assert areas.to_dict() == {"A": 1, "B": 2}
    assert [note.values for note in notices.notes] == [{"found": "'a'", "used": "'A'"}]


@pytest.mark.parametrize(
    ("row", "sizes", "warnings"),
    [
        ([1, 1], {"A": 1}, []),
        ([1, 0], {"A": 1}, [("r_one_sample", {"name": "'A'"})]),
        ([0, 0], {"A": 1}, [("r_no_sample", {"name": "'A'", "ha": 0.5})]),
        ([0, 0], {"A": 0}, []),
        (
            [1, 0],
            {"A": 0},
            [("r_one_sample", {"name": "'A'"}), ("r_no_area", {"name": "'A'", "n": 1})],
        ),
        ([1, 1], {"A": 1, "C": 1, "D": 0}, [("r_not_in_matrix", {"name": "'C'", "ha": 0.5})]),
    ],
)
def test_classes_that_lack_units_or_area(row, sizes, warnings):
    assert aligned(matrix([row, [1, 8]]), sizes | {"B": 1})[2] == warnings


@pytest.mark.parametrize(
    ("names", "sizes", "key"),
    [
        ("AB", {"A": 1}, "r_class_without_area"),
        (["x1", "1x"], {"1": 1}, "r_classes_share_area"),
        ("AB", {"A": 0, "B": 0, "C": 1}, "r_nothing_has_area"),
    ],
)
def test_areas_that_cannot_be_joined(names, sizes, key):
    with pytest.raises(InputError) as caught:
        aligned(matrix([[7, 2], [1, 8]], names), sizes)
    assert [problem.key for problem in caught.value.problems] == [key]


def tables(**figures):
    return {"OVERALL_ACC": pd.DataFrame({"accuracy": figures})}


@pytest.mark.parametrize(
    ("theirs", "ours", "cells", "differing"),
    [
        ({"a": 0.5, "b": math.nan}, {"a": 0.5, "b": math.inf}, 2, []),
        ({"a": 0.5}, {"a": math.nan}, 1, [("a", 0.5, None)]),
        ({"a": 0.3}, {"a": 0.1 + 0.2}, 1, [("a", 0.3, 0.1 + 0.2)]),
        ({"a": 0.5}, {"b": 0.5}, 2, [("b", None, 0.5), ("a", 0.5, None)]),
        ({"a": "#N/A"}, {"a": 0.5}, 1, [("a", "#N/A", 0.5)]),
    ],
)
def test_cells_are_compared_with_no_tolerance(theirs, ours, cells, differing):
    count, found = differences(tables(**theirs), tables(**ours))
    assert (count, [(cell.row, cell.r, cell.python) for cell in found]) == (cells, differing)
    assert Comparison(count, found, None, (), (), ()).identical == (not differing)


def test_every_column_is_compared():
    theirs, ours = ({"ERROR_MATRIX": matrix([[7, n], [1, 8]])} for n in (2, 3))
    assert differences(theirs, ours) == (4, (("ERROR_MATRIX", "A", "B", 2, 3),))


def test_a_workbook_is_compared_to_fifteen_digits():
    theirs, ours = tables(a=0.3, b=math.nan), tables(a=0.1 + 0.2, b=math.nan)
    assert differences(theirs, ours, stored=True) == (2, ())


def test_the_pixels_are_compared_whatever_their_column_is_called():
    theirs = {"PREDICTED_PX": pd.DataFrame({"x": {"A": 10}, "note": {"A": 1}})}
    assert differences(theirs, {"PREDICTED_PX": pd.Series({"A": 10})}) == (1, ())


def test_a_script_that_failed_is_not_identical():
    assert not Comparison(0, (), "Error", (), (), ()).identical


@pytest.mark.parametrize(
    ("size", "pixels"),
    [
        (0.09, [11, 3]),
        (20**2 / 10_000, [1, 3]),
        (27**2 / 10_000, [1, 0]),  # 0.073 would also fit, but a side of 27 m is as short
        (0.02, [1, 0]),  # a side of 14 m would also fit, but it has two digits
        (28.5**2 / 10_000, [1001, 37]),
        (231.656358264**2 / 10_000, [10**10, 37]),
        (0.5, [0, 7]),
        (0.0812, [1001, 37]),
    ],
)
def test_the_pixel_size_is_recovered_from_rounded_hectares(size, pixels):
    pixels = pd.Series(pixels, dtype=float)
    assert implied_pixel_size(pixels, (pixels * size).round(3).to_frame("maparea"), 0.09) == size


def test_hectares_that_no_pixel_size_explains_give_that_of_the_largest_class():
    classes = pd.DataFrame({"maparea": [1.0, 100.0]})
    assert implied_pixel_size(pd.Series([2.0, 300.0]), classes, 0.09) == 100 / 300


@pytest.mark.parametrize(
    ("counts", "suspects"),
    [
        ([[9, 1, 0], [1, 9, 0], [0, 1, 9]], ""),
        ([[1, 9, 0], [9, 1, 0], [0, 1, 90]], "AB"),
        ([[1, 9, 0], [0, 1, 9], [9, 1, 0]], "ABC"),
        ([[4, 6, 0], [0, 4, 6], [6, 4, 0]], "ABC"),
        ([[4, 6, 0], [6, 4, 0], [0, 1, 9]], "AB"),
        ([[4, 5, 1], [6, 4, 0], [0, 1, 9]], ""),  # half of the units is no majority
        ([[1, 9, 0], [1, 9, 0], [0, 1, 9]], ""),  # A is only a poor class
        ([[1, 9, 0], [9, 1, 0], [9, 0, 1]], "AB"),
        ([[1, 4, 4], [4, 1, 4], [3, 3, 4]], ""),  # 6 units agree, where at most 12 could
        ([[0, 4, 4], [4, 1, 4], [3, 3, 4]], "AB"),
    ],
)
def test_rows_that_look_relabelled(counts, suspects):
    assert misplaced_rows(matrix(counts, "ABC")) == list(suspects)


def test_a_long_chain_of_relabelled_rows():
    counts = np.eye(6)[[1, 2, 3, 4, 0, 5]] * [9, 9, 9, 9, 9, 900]
    assert misplaced_rows(matrix(counts, "ABCDEF")) == list("ABCDE")
