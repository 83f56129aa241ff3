"""Whether `sheet` and `range` apply to the sample or to a joined file.

The tables are synthetic. Every expected value can be read off the tables beside it.
"""

from pathlib import Path

import pytest

from tests.helpers import write, write_book
from tests.tiny_plots import read, refusal

PLOTS = {"id": [1, 2, 3], "ref": list("ABB")}
PLOTS_FILE = "id,note,ref 1,,A 2,shade,B 3,,B"
OLD = [["id", "map"], [1, "A"], [2, "A"], [3, "A"]]
NEW = [["id", "map"], [1, "A"], [2, "A"], [3, "B"]]
RENAMED = [["plot", "carte"], *NEW[1:]]
TWO_TABLES = [
    ([*OLD, [], *NEW], "A6:B9"),
    ([*OLD, [], *RENAMED], "A6:B9"),
    ([[*old, None, *new] for old, new in zip(OLD, NEW, strict=True)], "D1:E4"),
]


def plots_twice():
    return Path(write("plots.csv", "id,ref\n1,B\n2,B\n3,B\n\nid,ref\n1,A\n2,B\n3,B\n"))


def book(rows):
    return write_book("drawn.xlsx", drawn=rows)


@pytest.mark.parametrize(("rows", "second"), TWO_TABLES)
@pytest.mark.parametrize(("plots", "warned"), [(PLOTS, []), (PLOTS_FILE, ["range_read"])])
def test_range_chooses_one_of_two_joined_tables(rows, second, plots, warned):
    for cells, classes in (("A1:B4", "AAA"), (second, "AAB")):
        found = read(plots, join=book(rows), range=cells)
        assert (found.column("map"), found.column("reference")) == (list(classes), list("ABB"))
        assert found.warned == warned


@pytest.mark.parametrize(("rows", "second"), TWO_TABLES)
@pytest.mark.parametrize("cells", [None, "A1:H20", "G1:H4"])
def test_two_joined_tables_are_offered_if_range_chooses_neither(rows, second, cells):
    problem = refusal(PLOTS_FILE, join=book(rows), range=cells)
    assert (problem.key, problem.option) == ("table_several", "range")
    assert (problem.source.startswith("drawn.xlsx"), problem.choices) == (True, ("A1:B4", second))


@pytest.mark.parametrize(
    "rows",
    [
        NEW,
        [[*row, None, row[0], extra] for row, extra in zip(NEW, ["note", *"xyz"], strict=True)],
        [[*row, None, *row] for row in NEW],
    ],
)
def test_a_range_that_is_meant_for_the_sample_leaves_the_joined_file_whole(rows):
    found = read(plots_twice(), join=book(rows), range="A6:B9")
    assert (found.column("map"), found.column("reference")) == (list("AAB"), list("ABB"))


def test_range_applies_to_both_files_if_both_have_two_tables():
    found = read(plots_twice(), join=book([*OLD, [], *NEW]), range="A6:B9")
    assert (found.column("map"), found.column("reference")) == (list("AAB"), list("ABB"))
    assert found.warned == ["range_read"]


def test_where_can_choose_between_two_joined_tables():
    old, new = (
        [[*rows[0], "pays"], *([*row, country] for row in rows[1:])]
        for rows, country in ((OLD, "X"), (NEW, "Y"))
    )
    found = read(PLOTS, join=book([*old, [], *new]), where={"pays": "Y"})
    assert found.column("map") == list("AAB")


def test_sheet_can_be_for_the_joined_file_while_range_is_for_the_sample():
    drawn = write_book("drawn.xlsx", old=OLD, new=NEW)
    found = read(plots_twice(), join=drawn, sheet="new", range="A6:B9")
    assert (found.column("map"), found.column("reference")) == (list("AAB"), list("ABB"))


def test_sheet_and_range_can_both_be_for_the_joined_file():
    drawn = write_book("drawn.xlsx", first=OLD, second=[*OLD, [], *NEW])
    assert read(PLOTS, join=drawn, sheet="second", range="A6:B9").column("map") == list("AAB")


def test_a_joined_workbook_with_two_sheets_of_plots_needs_a_sheet():
    assert refusal(PLOTS, join=write_book("drawn.xlsx", old=OLD, new=NEW)).option == "sheet"
