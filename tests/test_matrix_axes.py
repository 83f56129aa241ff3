"""Which axis of a matrix is the reference, and whether the user is warned. Counts are synthetic.

Each expected axis is what a person reads in the text. COUNTS has the row accuracies 84%, 76%, 81%
and the column accuracies 79%, 84%, 76%, as worked out in test_read_matrix.py.
"""

import numpy as np
import pandas as pd
import pytest

from tests.test_read_matrix import COUNTS, TURNED, read, text

BODY = "A,26,3,2\nB,5,32,5\nC,2,3,22\n"


def axis(source, **options):
    """Where the reference was taken to be, and "stated", "assumed" or "warned"."""
    matrix, notices = read(source, **options)
    side = ["columns", "rows"][[COUNTS, TURNED].index(matrix.counts.to_numpy().tolist())]
    for how, told in (
        ("warned", notices.warnings),
        ("assumed", notices.assumed),
        ("stated", notices.notes),
    ):
        for said in told:
            if said.option == "reference_in":
                assert said.choices[0] == side
                if "side" in said.values:
                    assert said.values["side"].key == f"matrix_{side}"
                return side, how
    return side, None


@pytest.mark.parametrize(
    ("corner", "side", "how"),
    [
        ("Map \\ Reference", "columns", "stated"),
        ("Reference \\ Map", "rows", "stated"),
        ("Reference Map", "rows", "stated"),
        ("Field reference \\ Our map", "rows", "stated"),
        ("Field reference / Our map", "rows", "stated"),
        ("Reference against our map", "rows", "warned"),
        ("Carte", "columns", "stated"),
        ("Reference", "rows", "warned"),  # it may also head the columns to its right
        ("Our field reference", "rows", "warned"),
        ("Checked against field reference", "columns", "assumed"),
        ("Reference land cover class", "rows", "warned"),
        ("Classes \\ Reference", "columns", "stated"),
        ("Classes / Reference", "columns", "warned"),
        ("Use/type \\ Reference", "columns", "stated"),
        ("Use/type/Reference", "columns", "warned"),
        ("Classes \\ Map", "rows", "warned"),
        ("Land use/cover map", "columns", "assumed"),
        ("Reference \\ Classes", "rows", "warned"),
        ("Plots \\ Our reference", "rows", "warned"),
        ("Rows: reference", "rows", "stated"),
    ],
)
def test_the_corner(corner, side, how):
    assert axis(text(corner=corner)) == (side, how)


@pytest.mark.parametrize(
    "corner",
    [
        "{across} →",
        "{across} ->",
        "{across} → →",
        "→ {across}",
        "{down} ↓ {across} →",
        "{across} → {down} ↓",
        "↓ {down} → {across}",
        "→ {across} ↓ {down}",
        "{down} ↓ → {across}",
        "↓ {down} / {across} →",
        "↓{down} \\ →{across}",
        "{across} → / {down}",
        "{down} / → {across}",
    ],
)
def test_an_arrow_to_the_right_marks_the_name_of_the_columns(corner):
    assert axis(text(corner=corner.format(down="Map", across="Reference"))) == ("columns", "stated")
    assert axis(text(corner=corner.format(down="Référence", across="Carte"))) == ("rows", "stated")


@pytest.mark.parametrize(
    "corner",
    [
        "{across} → / {down} ↓",
        "{across} → {down} ↓",
        "→ {across} ↓ {down}",
        "↓ {down} → {across}",
        "{down} ↓ {across} →",
        "{down} ↓ / {across} →",
        "{down} ↓ → {across}",
    ],
)
@pytest.mark.parametrize(
    ("down", "across", "side"),
    [
        ("Carte", "Photo-interprétation", "columns"),
        ("GFC", "Reference", "columns"),
        ("Reference", "GFC", "rows"),
        ("Campo", "Mapa", "rows"),
    ],
)
def test_an_arrow_may_mark_a_name_that_is_not_known(corner, down, across, side):
    assert axis(text(corner=corner.format(down=down, across=across))) == (side, "stated")


@pytest.mark.parametrize(
    "corner", ["2015→2020 map", "Carte 2015 → 2020", "Change 2015->2020 (map)", "Class/Ref 2019/20"]
)
def test_the_years_of_a_period_do_not_turn_the_matrix(corner):
    assert axis(text(corner=corner))[0] == "columns"


@pytest.mark.parametrize("corner", ["Map → Reference", "Reference -> Map"])
def test_an_arrow_between_the_two_names_is_warned_of(corner):
    assert axis(text(corner=corner))[1] == "warned"


@pytest.mark.parametrize(
    ("title", "side", "how"),
    [
        ("Reference in rows", "rows", "stated"),
        ("Reference in columns", "columns", "stated"),
        ("Map in rows", "columns", "stated"),
        ("Map in columns", "rows", "stated"),
        ("Rows reference columns map", "rows", "stated"),
        ("Map of 2020 with the reference in rows", "rows", "stated"),
        ("Rows and columns are sorted", "columns", "assumed"),
        ("Map against reference", "columns", "assumed"),
        ("Reference against map", "columns", "warned"),
        ("Rows hold our own reference", "rows", "warned"),
        ("Columns hold our own reference", "columns", "warned"),
        ("Reference plots fill rows, sorted like columns", "rows", "warned"),
        ("Accuracy of our map, whose reference plots fill rows", "rows", "warned"),
        ("Reference in rows, columns sorted", "rows", "warned"),
        ("Reference in rows, never trust a map", "rows", "warned"),
    ],
)
def test_the_title(title, side, how):
    assert axis(text(title=title)) == (side, how)


@pytest.mark.parametrize(
    ("source", "side", "how"),
    [
        (",Map,,\n,A,B,C\n" + BODY, "rows", "stated"),
        (",,,Reference\n,A,B,C\n" + BODY, "columns", "stated"),
        (",Map class of 2020,,\n,A,B,C\n" + BODY, "rows", "stated"),
        (",Our new map,,\n,A,B,C\n" + BODY, "rows", "warned"),
        (",Our own new map,,\n,A,B,C\n" + BODY, "rows", "warned"),
        (",Accuracy of our new map,,\n,A,B,C\n" + BODY, "columns", "assumed"),
        ("Title\nSubtitle\n,Map,,\n,A,B,C\n" + BODY, "rows", "stated"),
        ("Reference,,,\n,A,B,C\n" + BODY, "rows", "warned"),
        (",,A,B,C\nReference,A,26,3,2\n,B,5,32,5\n,C,2,3,22", "rows", "stated"),
        (",,A,B,C\n,A,26,3,2\nMap,B,5,32,5\n,C,2,3,22", "columns", "stated"),
        ("Map,A,B,C\nReference,,,\n" + BODY, "rows", "stated"),  # as pandas writes a crosstab
        ("Reference,A,B,C\nMap,,,\n" + BODY, "columns", "stated"),
        (",A,B,C\n" + BODY + "Reference in rows", "rows", "stated"),
        (",A,B,C\n" + BODY + "Reference in rows\nDraft", "rows", "stated"),
        (",A,B,C\n" + BODY + ",Source: our map", "columns", "assumed"),
        (",A,B,C\n" + BODY + "Rows hold our own reference", "columns", "warned"),
    ],
)
def test_text_around_the_matrix(source, side, how):
    assert axis(source) == (side, how)


def test_the_name_of_an_index_is_the_name_of_the_rows():
    frame = pd.DataFrame(COUNTS, list("ABC"), list("ABC"))
    assert axis(frame.rename_axis("reference")) == ("rows", "stated")


@pytest.mark.parametrize(
    ("name", "how"),
    [("Total map", "warned"), ("Total reference", "assumed"), ("Total", "assumed")],
)
def test_the_name_of_a_total_raises_a_doubt_but_does_not_turn_the_matrix(name, how):
    assert axis(text(rows={name: [33, 38, 29]})) == ("columns", how)


@pytest.mark.parametrize(
    ("prefix", "how"),
    [
        ("pred_", "stated"),
        ("map class ", "stated"),
        ("map class code ", "stated"),
        ("map land cover class ", "stated"),
        ("map reference ", "stated"),  # the first word names the axis
    ],
)
def test_a_prefix_of_one_to_four_words(prefix, how):
    assert axis(f",{prefix}A,{prefix}B,{prefix}C\n" + BODY) == ("rows", how)


def doubted(counts):
    """Whether the axes of these counts, which have no heading, are warned of."""
    names = list("ABCD"[: len(counts)])
    keys = [said.key for said in read(pd.DataFrame(counts, names, names))[1].warnings]
    return "matrix_round_columns" in keys


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        # The totals of the columns, and then those of the rows, are beside each matrix.
        ([[18, 3], [2, 27]], True),  # 20, 30 and 21, 29
        ([[23, 3], [2, 72]], True),  # 25, 75 and 26, 74
        ([[13, 3], [2, 32]], False),  # 15, 35 and 16, 34
        ([[15, 3], [2, 14]], True),  # 17, 17 and 18, 16
        ([[8, 3], [2, 7]], True),  # 10, 10 and 11, 9
        ([[3, 1], [2, 4]], False),  # 5, 5 and 4, 6
        ([[18, 0], [2, 0]], False),  # 20 alone
        ([[13, 3, 0], [2, 32, 0], [0, 0, 15]], True),  # 15, 35, 15 and 16, 34, 15
        ([[18, 3, 0], [2, 27, 0], [0, 0, 0]], True),  # 20, 30, 0 and 21, 29, 0
        ([[18, 3, 0], [2, 27, 0], [0, 0, 1]], False),  # 20, 30, 1 and 21, 29, 1
        ([[18, 7], [2, 33]], False),  # 20, 40 and 25, 35: both could be allocated
        ([[18, 3, 0], [2, 25, 0], [0, 2, 0]], True),  # 20, 30, 0 and 21, 27, 2
        ([[9, 2, 0, 0], [0, 9, 2, 0], [2, 0, 9, 0], [0, 0, 0, 0]], False),  # 11, 11, 11, 0 twice
        ([[13, 12], [0, 1]], True),  # 13, 13 and 25, 1
        ([[18, 2, 0], [2, 17, 0], [0, 1, 0]], True),  # 20, 20, 0 and 20, 19, 1
    ],
)
def test_totals_that_someone_chose_belong_to_the_map(counts, expected):
    assert doubted(counts) is expected


def test_a_doubt_is_no_warning_if_turning_the_matrix_changes_nothing():
    _, notices = read("Reference,A,B\nA,9,2\nB,2,8")
    assert ([said.key for said in notices.assumed], notices.warnings) == (
        ["matrix_axes_unclear"],
        (),
    )
    # The counts are symmetric only in the order of the file: A, B has 9 and B, A has 8.
    _, notices = read("Reference,B,A\nA,9,2\nB,2,8")
    assert [said.key for said in notices.warnings] == ["matrix_axes_unclear"]


def long(header):
    cells = np.ndenumerate(np.array(COUNTS))
    return header + "".join(f"\n{'ABC'[row]},{'ABC'[column]},{n}" for (row, column), n in cells)


@pytest.mark.parametrize(
    ("header", "options", "side", "how"),
    [
        ("Prediction,Reference,Freq", {}, "columns", "stated"),
        ("Var1,Reference,Freq", {}, "columns", "stated"),
        ("Var1,Var2,Freq", {}, "columns", "assumed"),  # R's names do not say which is the map
        ("Var1,Var2,Freq", {"reference_in": "rows"}, "rows", None),
        ("Var1,Var2,Freq", {"map_column": "Var1", "reference_column": "Var2"}, "columns", "stated"),
    ],
)
def test_the_header_of_a_long_table(header, options, side, how):
    assert axis(long(header), **options) == (side, how)
