"""Numbers as people type them. Each expected value is what a person reads in the cell."""

import numpy as np
import pytest

from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.numbers import check_amounts, column_numbers, readings
from accuracy_estimate.readers.table import Table

NAN = float("nan")


def numbers(cells, delimiter=";", decimal=None, beside=(), counts=False):
    """The values of a column, the keys of its problems, and what the user was told."""
    columns = [np.array(column, dtype=object) for column in (cells, beside) if len(column)]
    rows = np.arange(2, len(cells) + 2)
    table = Table("t.csv", columns, rows, ["a", "b"][: len(columns)], delimiter=delimiter)
    notices = Notices()
    more = {"counts": True} if counts else {}
    found, _ = column_numbers(table, 0, decimal, notices, **more)
    return found.values.tolist(), found.problems, notices


def keys(notices):
    return [notice.key for notice in notices]


@pytest.mark.parametrize(
    ("cell", "with_point", "with_comma"),
    [
        ("12", 12, 12),
        ("-12", -12, -12),
        ("−12", -12, -12),
        ("1.2345", 1.2345, NAN),
        ("1.234", 1.234, 1234),
        ("1,234", 1234, 1.234),
        ("0,551", NAN, 0.551),
        ("12 590 594", 12_590_594, 12_590_594),
        ("1’133’153", 1_133_153, 1_133_153),
        ("1.133.153,5", NAN, 1_133_153.5),
        ("1,133,153.5", 1_133_153.5, NAN),
        ("1.271E+03", 1271, NAN),
        ("25 %", 0.25, 0.25),
        ("12,5%", NAN, 0.125),
        ("12 34", NAN, NAN),
        ("", NAN, NAN),
        (7, 7, 7),
        (np.float32(2.5), 2.5, 2.5),
        (True, NAN, NAN),
        (None, NAN, NAN),
    ],
)
def test_a_cell_is_read_in_both_styles(cell, with_point, with_comma):
    assert readings(cell) == pytest.approx((with_point, with_comma), nan_ok=True)


@pytest.mark.parametrize(
    ("cells", "how", "values"),
    [
        (["1,234", "2,5"], {}, [1.234, 2.5]),
        (["1,234", "2.5"], {}, [1234, 2.5]),
        (["1.234", "2,5"], {}, [1234, 2.5]),
        (["1.234", "1.000.000"], {}, [1234, 1e6]),
        (["1,234", "7"], {"decimal": "comma"}, [1.234, 7]),
        (["1,234", "7"], {"decimal": "point"}, [1234, 7]),
        (["12", "7"], {"beside": ["2,5", "3"]}, [12, 7]),
        (["1,234", "2.5"], {"beside": ["2,5", "3"]}, [1234, 2.5]),
        (["1.234", "7"], {"beside": ["2.5", "3"], "delimiter": ","}, [1.234, 7]),
    ],
)
def test_a_decimal_mark_that_is_certain_needs_no_message(cells, how, values):
    found, problems, told = numbers(cells, **how)
    assert (found, problems, told.assumed) == (values, [], {})


@pytest.mark.parametrize(
    ("cell", "how", "value", "choices", "warns"),
    [
        ("1,234", {"beside": ["2,5", "3"]}, 1.234, ("comma", "point"), False),
        ("1,234", {"beside": ["2.5", "3"]}, 1234, ("point", "comma"), False),
        ("1.234", {"beside": ["2,5", "3"], "delimiter": ","}, 1234, ("comma", "point"), False),
        ("1,234", {"counts": True}, 1234, ("point", "comma"), False),
        ("1.234", {"counts": True}, 1234, ("comma", "point"), False),
        ("1,234", {"counts": True, "delimiter": ","}, 1234, ("point", "comma"), False),
        ("1.234", {"delimiter": ","}, 1.234, ("point", "comma"), True),
        ("1.234", {"delimiter": None}, 1.234, ("point", "comma"), True),
    ],
)
def test_a_likely_decimal_mark_is_an_assumption(cell, how, value, choices, warns):
    found, problems, told = numbers([cell, "7"], **how)
    assert (found, problems) == ([value, 7], [])
    (choice,) = told.assumed.values()
    assert (choice.option, choice.choices, bool(told.warnings)) == ("decimal", choices, warns)


@pytest.mark.parametrize(
    ("cell", "how", "likeliest"),
    [
        ("1,234", {}, "comma"),
        ("1.234", {}, "comma"),
        ("1,234", {"delimiter": ","}, "point"),
        ("1,234", {"beside": ["2,5", "3.5"]}, "comma"),
        ("1,000", {"counts": True}, "comma"),  # 1 and 1000 are both whole
        ("1.200", {"delimiter": ","}, "point"),  # a program would have written 1.2
        ("1.234", {"delimiter": ",", "counts": True}, "point"),
    ],
)
def test_a_decimal_mark_that_nothing_shows_is_asked_for(cell, how, likeliest):
    found, (problem,), _ = numbers(["7", cell], **how)
    assert found == pytest.approx([7, NAN], nan_ok=True)
    assert (problem.key, problem.option) == ("cell_either_mark", "decimal")
    assert problem.choices[0] == likeliest
    assert sorted(problem.choices) == ["comma", "point"]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "2,5", "3.5", "4"], [1.5, 2.5, NAN, 4]),
        (["1.5", "2.5", "3,5", "4"], [1.5, 2.5, NAN, 4]),
    ],
)
def test_the_rarer_decimal_mark_is_the_mistake(cells, values):
    found, problems, _ = numbers(cells)
    assert found == pytest.approx(values, nan_ok=True)
    assert keys(problems) == ["cell_other_mark"]


@pytest.mark.parametrize(
    ("cell", "decimal", "key", "option", "choices"),
    [
        ("many", None, "cell_not_number", None, ()),
        ("1e35", None, "cell_not_number", None, ()),
        (float("inf"), None, "cell_not_number", None, ()),
        (True, None, "cell_not_number", None, ()),
        ("=B2+B3", None, "cell_formula", None, ()),
        ("2,5", "point", "cell_not_with_mark", "decimal", ("comma",)),
        ("2.5", "comma", "cell_not_with_mark", "decimal", ("point",)),
        ("many", "comma", "cell_not_with_mark", None, ()),
    ],
)
def test_a_cell_that_is_no_number_has_no_value(cell, decimal, key, option, choices):
    found, (problem,), _ = numbers(["7", "", None, cell], decimal=decimal)
    assert found == pytest.approx([7, NAN, NAN, NAN], nan_ok=True)
    assert (problem.key, problem.option, problem.choices) == (key, option, choices)


@pytest.mark.parametrize(
    ("cell", "how", "problems"),
    [
        ("0", {"whole": True}, []),
        ("3", {"whole": True}, []),
        ("1e15", {"whole": True}, []),
        ("2.5", {}, []),
        ("2e15", {}, []),
        ("", {}, ["cell_missing"]),
        ("-0.5", {}, ["cell_negative"]),
        ("-0.5", {"whole": True}, ["cell_negative"]),
        ("0.5", {"whole": True}, ["cell_not_whole"]),
        ("2e15", {"whole": True}, ["cell_too_large"]),
        ("many", {}, ["cell_not_number"]),
    ],
)
def test_an_amount_is_present_and_not_negative_and_a_count_is_whole(cell, how, problems):
    cells = np.array([cell], dtype=object)
    found, where = column_numbers(Table("t.csv", [cells], np.array([2]), ["a"]), 0, None, Notices())
    assert keys(check_amounts(found, cells, where, "count", **how)) == problems


@pytest.mark.parametrize(("rows_above", "is_read"), [(900, True), (1100, False)])
def test_only_the_first_rows_of_other_columns_show_the_decimal_mark(rows_above, is_read):
    cells, beside = ["7"] * rows_above + ["1,234"], ["3"] * rows_above + ["2,5"]
    assert keys(numbers(cells, beside=beside)[1]) == ([] if is_read else ["cell_either_mark"])
