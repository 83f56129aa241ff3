"""Compare two workbooks cell by cell, with openpyxl alone and none of the package's readers."""

from contextlib import closing

import openpyxl

# The one deliberate difference: R stores these intervals as text.
TEXT_IN_R = {"CI_adj_proparea", "CI_adj_area", "CI_PA"}


def cells(path, *, from_r=False):
    found = {}
    with closing(openpyxl.load_workbook(path, read_only=True)) as book:
        for position, sheet in enumerate(book):
            sheet.reset_dimensions()
            rows = [[(cell.value, cell.data_type) for cell in row] for row in sheet.iter_rows()]
            for at, row in enumerate(rows):
                for column, (value, kind) in enumerate(row):
                    if from_r and at and kind == "s" and rows[0][column][0] in TEXT_IN_R:
                        value, kind = float(value), "n"
                    if value not in (None, ""):
                        found[position, sheet.title, at, column] = value, kind
    return found


def assert_same(theirs, ours):
    """The number of equal cells."""
    expected, found = cells(theirs, from_r=True), cells(ours)
    wrong = {
        k: (expected.get(k), found.get(k))
        for k in expected | found
        if expected.get(k) != found.get(k)
    }
    assert expected
    assert not wrong, f"{theirs} and {ours} differ: {wrong}"
    return len(expected)
