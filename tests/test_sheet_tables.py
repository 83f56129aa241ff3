"""How a sheet is cut into tables, and which row is the header. The tables are synthetic.

Each sheet is drawn as text, with commas between its cells. The expected addresses and headers are
those that a person sees in the drawing.
"""

from dataclasses import replace

import pytest

from accuracy_estimate import InputError
from accuracy_estimate.readers import total_names
from accuracy_estimate.readers.blocks import find_blocks, holds_no_areas, labelled_rows
from accuracy_estimate.readers.header import with_header
from accuracy_estimate.readers.ranges import address
from accuracy_estimate.readers.table import from_rows

MATRIX = ",F,W\nF,9,2\nW,4,6"
AREAS = "class,area\nF,300\nW,500"


def sheet(drawing):
    return from_rows("s.xlsx", [line.split(",") for line in drawing.split("\n")], padding="")


def cut(drawing):
    """The addresses of the tables, and whether their headers and their rows differ."""
    blocks = find_blocks(sheet(drawing))
    return " ".join(map(address, blocks.tables)), blocks.headers_differ, blocks.rows_differ


@pytest.mark.parametrize(
    ("drawing", "tables", "differ"),
    [
        (f"{MATRIX}\n\n{AREAS}", "A1:C3 A5:B7", True),
        (f"{AREAS}\n\n{MATRIX}", "A1:B3 A5:C7", True),
        (f"{MATRIX}\n\n{AREAS}\n\n{MATRIX}", "A1:C3 A5:B7 A9:C11", True),
        (
            f"{MATRIX}\n\nMapped areas\n\n{AREAS}",
            "A1:C3 A5:B9",
            True,
        ),  # a title goes with its table
        (f"{AREAS}\n\nCLASS,AREA\nU,7\nV,8", "A1:B3 A5:B7", False),  # the header is repeated
        (f"{AREAS}\n\nclass,area\n\nU,7\nV,8", "A1:B3 A5:B8", False),
        (f"{AREAS}\n\nclass,area\nU,7", "A1:B3 A5:B6", False),
        (f"{AREAS}\n\nU,7\nV,8", "A1:B6", False),
        (f"{AREAS}\n\nU,none\nV,8\nX,9", "A1:B7", False),  # one word above numbers
        (f"{AREAS}\n\nU,7\nclass,area\nV,8", "A1:B7", False),  # the data have begun
        (f"{AREAS}\n\nsome,words\nmore,words\nclass,area\nU,7", "A1:B3 A5:B8", False),
        (f"Author,Unit 4\nDate,May\nSite,North\n\n{AREAS}", "A1:B7", False),
        (f"F,1\nW,2\nU,3\nV,4\n\n{AREAS}", "A1:B4 A6:B8", True),  # too long for a title
        ("F,1\nW,2\n\nU,3\nV,4", "A1:B5", False),
    ],
)
def test_tables_below_each_other(drawing, tables, differ):
    assert cut(drawing) == (tables, differ, False)


@pytest.mark.parametrize(
    ("below", "is_table"),
    [
        ("id,ref\na,F\nb,W", True),
        ("stratum,map\na,F\nb,W", True),
        ("code name,ha\na,F\nb,W", True),
        ("wet,dry\n1,2\n3,4", True),
        ("wet,dry\n1,F\n3,W", False),
        ("wet,ref\na,F\nb,W", False),  # one usual name may be a class
        ("%,ref\na,F\nb,W", False),
        ("map,ref\nmap,F\nb,W", False),  # a header is not among its own values
        ("wet,dry\n1,,5\n3,,6", False),
        ("wet,dry,1,2\n1,2,3,4\n5,6,7,8", True),
        ("wet,dry,1,2,3\n1,2,3,4,5\n5,6,7,8,9", False),  # mostly numbers
        (",1,2\n1,9,3\n2,4,6", True),
        (",,1,2\n,1,9,3\n,2,4,6", True),
        (",,1,2\nMap,1,9,3\n,2,4,6", True),
        (",,,1,2\na,c,1,9,3\nb,d,2,4,6", False),
        ("7,1,2\n1,9,3\n2,4,6", False),  # a corner is no number
        (",1,2\n1,9,3\n2,4,6\n1,5,5", False),  # the labels of a matrix do not repeat
        (",1,5\n1,9,3\n2,4,6", False),
        (",1,2\n" + "\n".join(f"{n},9,9" for n in range(1, 7)), True),  # a third of the labels
        (",1,2\n" + "\n".join(f"{n},9,9" for n in range(1, 9)), False),
    ],
)
def test_what_follows_a_gap_is_a_table_only_if_it_has_a_header(below, is_table):
    assert len(find_blocks(sheet(f"{AREAS}\n\n{below}")).tables) == 1 + is_table


def test_hundreds_of_gaps_are_the_spacing_of_one_table():
    assert len(find_blocks(sheet("\n\n".join([AREAS] * 300))).tables) == 1


def test_a_table_is_found_under_a_long_one():
    plots = "id,map,ref\n" + "\n".join(f"{n},F,W" for n in range(100))
    assert cut(f"{plots}\n\n{AREAS}") == ("A1:C101 A103:B105", True, False)


@pytest.mark.parametrize(
    ("drawing", "tables", "differ"),
    [
        (",F,W,,class,area\nF,9,2,,F,300\nW,4,6,,W,500", "A1:C3 E1:F3", False),
        (",F,W,,class,area\nF,9,2,,W,500\nW,4,6,,F,300", "A1:C3 E1:F3", True),
        (",F,W\nF,9,2,,class,area\nW,4,6,,F,300\n,,,,W,500", "A1:C3 E2:F4", True),
        (",F,W,,ha,pixels\nF,9,2,,27,300\nW,4,6,,45,500", "A1:F3", False),  # no labels of its own
        (",F,W,,Note\nF,9,2,,F\nW,4,6,,W", "A1:E3", False),
        (",F,W,,a,b\nF,9,2,,F,c\nW,4,6,,W,d", "A1:F3", False),  # no header of its own
        (",F,W,,class,area\nF,9,2,,F,300\nW,4,6,,U,500", "A1:F3", False),  # only half are shared
        (",F,W,,class,area\nF,9,2,,F,3\nW,4,6,,W,5\nV,1,1,,U,7", "A1:C4 E1:F4", True),
        ("id,map,,ref,area\n1,F,,F,3\n2,W,,F,5\n3,W,,W,5", "A1:E4", False),  # plots repeat labels
        ("id,map,,class,area\n1,F,,F,3", "A1:E2", False),
        ("id,map,,class,area\n1,W,,F,3\n2,W,,W,5\n3,F", "A1:B4 D1:E3", True),
        ("class,area,,id,map\nF,3,,1,W\nW,5,,2,W\n,,,3,F", "A1:B3 D1:E4", True),
        ("id,map,,class,area\n1,W,,F,3\n2,W,,W,5\n3,F,,,8\n4,F,,F,1", "A1:B5 D1:E5", True),
        ("id,map,,class,area\n1,W,,F,3\n2,W,,W,5\n3,F\n4,F,,F,1", "A1:B5 D1:E5", True),
        ("id,map,,class,area\n1,W\n2,W,,F,5\n3,F,,W,1", "A1:B4 D1:E4", True),
        (
            ",F,W,,Note,,class,area\nF,9,2,,good,,F,300\nW,4,6,,poor,,W,500",
            "A1:E3 G1:H3",
            False,
        ),
        (
            ",F,W,,class,area,,class,ha\nF,9,2,,W,5,,W,1\nW,4,6,,F,3,,F,2",
            "A1:C3 E1:F3 H1:I3",
            True,
        ),
    ],
)
def test_tables_beside_each_other(drawing, tables, differ):
    assert cut(drawing) == (tables, False, differ)


def test_a_part_of_a_sheet_is_cut_again():
    drawing = f",F,W,,class,area\nF,9,2,,W,500\nW,4,6,,F,300\n\n{AREAS}"
    assert cut(drawing) == ("A1:C3 E1:F3 A5:B7", True, True)


@pytest.mark.parametrize(
    ("drawing", "expected"),
    [
        (MATRIX, True),
        (",1,2\n1,9,2\n2,4,6", True),
        ("id,reference\n1,F\n2,W", True),
        ("class,accuracy\nF,82\nW,60", True),
        (AREAS, False),
        ("class,2020 map\nF,300\nW,500", False),
        (",F,W,Area (ha)\nF,9,2,300\nW,4,6,500", False),
        ("F,300\nW,500", False),
    ],
)
def test_tables_that_cannot_be_the_areas(drawing, expected):
    assert holds_no_areas(sheet(drawing)) is expected


def test_the_rows_of_a_small_table_by_their_labels():
    assert labelled_rows(sheet(f"Title\n{MATRIX}")) == {"F": ["9", "2"], "W": ["4", "6"]}
    assert labelled_rows(sheet("F,300\nW,500")) == {}
    assert labelled_rows(sheet(AREAS + "\nU,1" * 100)) == {}


@pytest.mark.parametrize(
    ("drawing", "named", "first_row"),
    [
        ("Title\nwet,dry\n1,2", (), 3),
        ("Title\nSubtitle\nDate\nwet,dry\n1,2", (), 5),
        ("wet\n1\n2", (), 2),
        ("Site,North\na1,b1,c1,d1,e1\n1,2,3,4,5\n1,2,3,4,6", (), 3),  # under half the usual width
        ("Site,North\nDate,May\na1,b1,c1,d1,e1\n1,2,3,4,5\n1,2,3,4,6", (), 4),
        ("Site,North\nx,id,ha,2020\n1,2,3,4", (), 3),
        ("Remark\n" * 30 + "map,ref\nF,W", (), 32),
        ("wet,dry\n" + "F,W\n" * 60 + "map,ref\nF,W", (), 2),  # too far down for a header
        ("a1,b1\n1,2,3,4\n1,2,3,5", (), 2),
        ("a1,b1,c1\n1,2,3,4,5\n1,2,3,4,6", (), 2),
        ("a1,b1\n1,2\n1,2\n1,2,3,4,5,6", (), 2),
        ("Site,North\nmap,ref\nF,W", (), 3),
        ("Site,North\nid,area\n1,2", (), 3),
        ("Site,North\ncode name,ha\nF,2", (), 3),
        ("Site,North\nwet,dry\nF,W", ("wet", "dry"), 3),
        ("Site,North\nwet,ref\nF,W", ("wet", None), 3),
        ("cover,extent\nSurface water,5\nForest,7", (), 2),  # one known name may be a class
        ("wet,dry\nmap,ref\nmap,F\nW,ref", (), 2),  # a header is not among its own values
        ("Site,North\nmap,ref\nF,W\nmap,ref\nW,W", (), 3),  # stacked files repeat their header
        ("Site,North\nx,y\n1,2", (), 3),
        ("Site,North\n,x,y\n1,2,3", (), 3),
        ("Site,North\nid,ha,2020\n1,2,3", (), 3),
        ("wet,dry,old\nx,y,7\na,b,c", (), 2),  # single letters in a row of data are marks
        ("wet,dry,old\nx,y,y\na,b,c", (), 2),
        ("wet,dry\nx,y\ny,x", (), 2),
    ],
)
def test_the_header_is_found_under_a_title(drawing, named, first_row):
    table = with_header(sheet(drawing), named)
    assert table.rows[0] == first_row
    assert ",".join(table.names).rstrip(",") == drawing.split("\n")[first_row - 2]


def text_table(drawing, separator):
    rows = [line.split(",") for line in drawing.split("\n")]
    return replace(from_rows("s.txt", rows, padding=None), delimiter=separator)


def test_a_header_without_the_name_of_r_row_names_is_shifted():
    table = with_header(text_table("class,area\n1,F,300\n2,W,500", ";"))
    assert table.names == ["", "class", "area"]
    assert with_header(text_table(AREAS, ";")).names == ["class", "area"]


@pytest.mark.parametrize(
    ("drawing", "separator", "row"),
    [
        ("class,area\nF,300,5\nW,500,5", ",", 2),  # decimal commas
        ("class,area\nF,300\nW,500,5\nU,1,5", ";", 3),
        ("class,area\nF,300,5,1\nW,500,5,1", ";", 2),
    ],
)
def test_any_other_row_that_is_longer_than_the_header_is_refused(drawing, separator, row):
    with pytest.raises(InputError) as caught:
        with_header(text_table(drawing, separator))
    (problem,) = caught.value.problems
    assert (problem.key, problem.values["row"]) == ("table_row_too_long", row)


@pytest.mark.parametrize(
    ("name", "is_total", "only_accuracy", "axis"),
    [
        ("Total", True, False, None),
        ("Grand total", True, False, None),
        ("Total reference", True, False, None),
        ("Total carte", True, False, None),
        ("Total loss", False, False, None),
        ("Row", False, False, None),
        ("User's accuracy", False, True, "map"),
        ("Omission error", False, True, "reference"),
        ("PA", False, False, "reference"),
        ("Precision farming", False, False, None),
        ("Overall error", False, False, None),
        ("UA / PA", False, True, None),
    ],
)
def test_names_of_totals_and_accuracies(name, is_total, only_accuracy, axis):
    assert total_names.is_total(name) is is_total
    assert total_names.names_only_accuracy(name) is only_accuracy
    assert total_names.axis_of_accuracy(name) == axis
