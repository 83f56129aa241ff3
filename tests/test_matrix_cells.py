"""Where the labels and counts of a matrix are, and how its cells are read. Counts are synthetic.

Every expected count can be read in the text of its table.
"""

from pathlib import Path

import pandas as pd
import pytest

from accuracy_estimate.readers.matrix import areas_beside
from accuracy_estimate.readers.options import Options
from tests.helpers import write_book
from tests.test_matrix_margins import refusal
from tests.test_read_matrix import read

TWO = [[9, 2], [4, 6]]


def labelled(source, **options):
    counts = read(source, **options)[0].counts
    return list(counts.index), list(counts.columns), counts.to_numpy().tolist()


@pytest.mark.parametrize(
    ("source", "names"),
    [
        (",X1,X2\n1,9,2\n2,4,6", ["1", "2"]),  # as R's make.names writes them
        (",a.b,c.d\na b,9,2\nc-d,4,6", ["a b", "c-d"]),
        (",oak,PINE\nOak,9,2\nPine,4,6", ["Oak", "Pine"]),
        (",Oak (n = 13),Pine*\nOak,9,2\nPine,4,6", ["Oak", "Pine"]),
        (",ref_1,ref_2\nmap_1,9,2\nmap_2,4,6", ["1", "2"]),
        (",ref_1,ref_2,Total\n1,9,2,11\n2,4,6,10", ["1", "2"]),
        ("F N\nF 9 2\nN 4 6", ["F", "N"]),  # R's write.table leaves out the corner
        ("F;N\nF;9;2\nN;4;6", ["F", "N"]),
        ("Title\nF;N\nF;9;2\nN;4;6", ["F", "N"]),
        ("No,Note,Code,F,N\n1,wet,F,9,2\n2,dry,N,4,6", ["F", "N"]),
        ("7,,F,N\n8,F,9,2\n9,N,4,6", ["F", "N"]),
        ("F,N,,Total,Note\n9,2,F,11,good\n4,6,N,10,poor", ["F", "N"]),
        ("Title,,,\n,F,N,\nF,9,2,\nN,4,6,\n,,,", ["F", "N"]),
        (",F,N,Total\nF,9,2,=B2+C2\nN,4,6,-\nTotal,13,,21", ["F", "N"]),
    ],
)
def test_the_columns_get_the_labels_of_the_rows(source, names):
    assert labelled(source) == (names, names, TWO)


def test_a_changed_spelling_is_noted():
    notes = read(",oak,Pine\nOak,9,2\nPine,4,6")[1].notes
    assert [said.values["used"] for said in notes if said.key == "spelling"] == ["'Oak'"]


@pytest.mark.parametrize(
    "columns",
    [["Oak (wet)", "Oak(dry)", "Pine"], ["Oak", "Oak (dry)", "Pine"]],
)
def test_a_remark_that_tells_two_classes_apart_is_kept(columns):
    assert labelled(f",{','.join(columns)}\nOak,9,2,1\nPine,4,6,7")[1] == columns


def test_the_labels_of_a_frame_keep_their_remarks():
    frame = pd.DataFrame(TWO, ["Oak", "Pine"], ["Oak (dry)", "Pine"])
    assert labelled(frame)[1] == ["Oak (dry)", "Pine"]


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        (["Oak", "nu", "bâti", "Eau"], ["Oak", "Terrain nu", "Terrain bâti", "Eau"]),  # only half
        (["Oak", "A", "B"], ["Oak", "map A", "ref B"]),  # two different axes
        (["Oak", "A", "B", "C"], ["Oak", "Real wet A", "Real wet B", "Real wet C"]),
    ],
)
def test_a_word_that_only_looks_like_a_prefix_is_kept(rows, columns):
    counts = [
        [9 if row == column else 0 for column in range(len(rows))] for row in range(len(rows))
    ]
    assert labelled(pd.DataFrame(counts, rows, columns).to_csv()) == (rows, columns, counts)


def test_a_matrix_with_one_map_class():
    assert labelled(",F,N\nF,9,2") == (["F"], ["F", "N"], [[9, 2]])
    assert labelled(",F\nF,9\nN,4") == (["F", "N"], ["F"], [[9], [4]])


def test_a_crosstab_of_pandas_with_one_map_class():
    assert labelled("Reference,F,N\nMap,,\nF,9,2") == (["F"], ["F", "N"], [[9, 2]])


def test_a_header_without_its_corner_above_a_blank_or_another_class():
    assert labelled("F;N\nF;9;2\nN;;6") == (["F", "N"], ["F", "N"], [[9, 2], [0, 6]])
    assert labelled("F;W\nF;9;2\nN;4;6") == (["F", "N"], ["F", "W"], TWO)


def test_counts_that_equal_the_codes_are_no_header():
    counts = [[1, 2], *TWO]
    assert labelled(",1,2\nEdge,1,2\n1,9,2\n2,4,6") == (["Edge", "1", "2"], ["1", "2"], counts)
    counts = [[1, 2, 3], [9, 2, 0], [4, 6, 1], [0, 1, 5]]
    assert labelled(pd.DataFrame(counts, ["Edge", 1, 2, 3], [1, 2, 9]))[2] == counts


def test_the_codes_in_the_index_of_a_frame_are_no_counts():
    counts = [*TWO, [1, 3]]
    assert labelled(pd.DataFrame(counts, [1, 2, 3], [1, 2])) == (list("123"), list("12"), counts)


def test_areas_after_labels_that_are_right_of_the_counts():
    matrix, notices = read("F,W,,Area (ha)\n9,2,F,300\n4,6,W,500")
    assert areas_beside(matrix, Options(), notices).sizes.to_dict() == {"F": 300, "W": 500}


def test_a_matrix_that_is_too_far_from_the_corner_is_refused():
    assert refusal("a,b,c,d,e,F,W,x,y,z\n1,1,1,1,F,9,2,1,1,1\n2,2,2,2,W,4,6,2,2,2")
    assert refusal("Remark\n" * 20 + "9,2\n4,6", labels=["F", "W"])
    assert refusal("Remark\n" * 60 + ",F,W\nF,9,2\nW,4,6")


def test_a_first_class_called_map_is_no_heading():
    assert labelled(",Map,N\nMap,,\nN,4,6") == (["Map", "N"], ["Map", "N"], [[0, 0], [4, 6]])
    assert labelled(",F,N\nMap,1,3\nF,9,2\nN,4,6")[2] == [[1, 3], *TWO]


@pytest.mark.parametrize(
    ("source", "key"),
    [
        (",F,N,N\nF,9,2,1\nN,4,6,1", "matrix_reference_repeated"),
        (",F,N\nF,9,2\nN,4,6\nN,1,1", "matrix_map_repeated"),
        (",F,,N\nF,9,1,2\nN,4,3,6", "matrix_reference_unnamed"),
        ("F,x,\n9,2,F\n4,6,N", "matrix_not_found"),  # one shared label may be chance
        ("F\n9\n4", "matrix_one_column"),
        ("map,reference,plot\nF,F,1\nF,N,2", "matrix_without_counts"),
        ("map,reference,wet,dry" + "\nF,W,1,2" * 20, "matrix_without_counts"),
        ("map,reference,n\nF,F,9\nF,N,2\nF,F,1", "matrix_pair_repeated"),
    ],
)
def test_labels_that_cannot_be_trusted_are_refused(source, key):
    assert refusal(source) == [key]


@pytest.mark.parametrize(
    "source", [",F,N\nF,9,2.5\nN,4,6", "map,reference,n\nF,F,9\nF,N,\nN,F,4\nN,N,6"]
)
def test_a_fraction_or_a_missing_count_is_refused(source):
    assert len(refusal(source)) == 1


def test_a_count_has_no_decimals_so_its_mark_separates_thousands():
    assert labelled(";F;N\nF;1.250;2\nN;4;6")[2] == [[1250, 2], [4, 6]]


@pytest.mark.parametrize(
    ("source", "counts", "is_warned"),
    [
        (",F,N\nF,9,\nN,-,6", [[9, 0], [0, 6]], False),
        (",F,N\nF,9,\nN,0,6", [[9, 0], [0, 6]], True),  # the other zero is written out
        (",F,N\nF,9,2\nN,4,", [[9, 2], [4, 0]], True),  # on the diagonal
        (",F,N,Total\nF,9,2,11\nN,4,,4", [[9, 2], [4, 0]], False),
        (",F,N\nF,9,2\nN,4,\nTotal,13,2", [[9, 2], [4, 0]], False),
        (",F,N,Total\nF,9,2,\nN,4,,\nTotal,,,15", [[9, 2], [4, 0]], False),
        (",F,N,Total\nF,9,2,11\nN,4,,", [[9, 2], [4, 0]], True),  # no total includes the blank
        (",F,N\nF,9,2\nN,4,\nTotal,13,", [[9, 2], [4, 0]], True),
    ],
)
def test_a_blank_is_zero_with_a_warning_if_it_may_be_a_forgotten_count(source, counts, is_warned):
    matrix, notices = read(source)
    assert matrix.counts.to_numpy().tolist() == counts
    assert ("blank_counts" in [said.key for said in notices.warnings]) is is_warned


def test_what_was_checked_and_left_out_is_noted():
    source = ",F,N,Note,Spare\nF,9,2,good,\nN,4,6,poor,\nTotal,13,8,,\nF1,0.75,0.67,,\nDraft,,,,"
    notes = {said.key: said.values for said in read(source)[1].notes}
    assert notes["not_counts"]["names"] == "'F1', 'Note', 'Spare'"
    assert notes["footer"]["rows"] == "6"
    assert "totals_checked" in notes


@pytest.mark.parametrize(
    "totals",
    ["F,Total,11", "Total,N,8", "F,,11", ",N,8", "Total,Total,21", "F,Total,11\nTotal,N,8"],
)
def test_a_long_table_may_give_only_some_totals(totals):
    source = "map,reference,n\nF,F,9\nF,N,2\nN,F,4\nN,N,6\n" + totals
    assert labelled(source) == (["F", "N"], ["F", "N"], TWO)
    assert set(refusal(source + "0")) == {"matrix_wrong_total"}


def test_a_class_of_a_long_table_may_have_the_name_of_its_counts():
    assert labelled("map,reference,N\nN,N,9\nN,F,2\nF,N,4\nF,F,6") == (["N", "F"], ["N", "F"], TWO)


def test_a_pair_that_a_long_table_omits_is_zero():
    matrix, notices = read("map,reference,n\nF,N,2\nF,F,9\nN,F,4")
    assert (matrix.counts.to_numpy().tolist(), notices.warnings) == ([[9, 2], [4, 0]], ())
    assert labelled("map,reference,n\nF,F,9\nF,W,2\nN,F,4") == (
        ["F", "N"],
        ["F", "W"],
        [[9, 2], [4, 0]],
    )


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("Code,Reference,F,N\n1,F,9,2\n2,N,4,6", ["F", "N"]),  # N is not the column of counts
        ("Map,Reference,X1,X2\n,1,9,2\n,2,4,6", ["1", "2"]),
        (",Mapped,Observed\nMapped,9,2\nObserved,4,6", ["Mapped", "Observed"]),
    ],
)
def test_a_wide_matrix_that_names_both_axes_is_no_long_table(source, names):
    assert labelled(source, reference_in="columns") == (names, names, TWO)


@pytest.mark.parametrize(
    "above", ["Counts", "Plots checked,May 2020", "\n".join(f"Remark {n}" for n in "abcdefghij")]
)
def test_bare_counts_under_remarks(above):
    assert labelled(f"{above}\n9,2\n4,6", labels=["F", "N"]) == (["F", "N"], ["F", "N"], TWO)


def test_labels_never_overrule_a_header_above_bare_counts():
    assert refusal("N,F\n9,2\n4,6", labels=["F", "N"]) == ["matrix_not_found"]


def test_the_limit_on_classes_does_not_count_totals_or_remarks(monkeypatch):
    monkeypatch.setattr("accuracy_estimate.readers.matrix.layout.MAX_CLASSES", 2)
    assert labelled("Title\n,F,N,Total\nF,9,2,11\nN,4,6,10\nTotal,13,8,21")[2] == TWO
    assert labelled("V_Classified,F,N,Total\nF,9,2,11\nN,4,6,10\nTotal,13,8,21")[2] == TWO
    assert labelled("Title\n9,2\n4,6", labels=["F", "N"])[2] == TWO
    assert refusal(",F,N\nF,9,2\nN,4,6\nW,1,3") == ["matrix_too_many_classes"]


@pytest.mark.parametrize(
    ("title", "header", "unit"),
    [
        ("Areas in km2", "Area", "km2"),
        ("Areas in km2", "Area (ha)", "ha"),
        ("Sample size in pixels", "Area", "unknown"),  # these describe the counts
        ("Area proportions in percent", "Area", "unknown"),
    ],
)
def test_the_title_may_give_the_unit_of_the_areas(title, header, unit):
    matrix, notices = read(f"{title}\n,F,N,{header}\nF,9,2,300\nN,4,6,500")
    areas = areas_beside(matrix, Options(), notices)
    assert (areas.sizes.tolist(), areas.unit) == ([300, 500], unit)


def test_areas_beside_two_rows_of_totals():
    rows = [["", "F", "N", "Area (ha)"], ["F", 9, 2, 300], ["N", 4, 6, 500]]
    write_book("m.xlsx", matrix=[*rows, ["Total", 13, 8, 800], ["Sum", 13, 8, 800]])
    matrix, notices = read(Path("m.xlsx"))
    assert areas_beside(matrix, Options(), notices).sizes.to_dict() == {"F": 300, "N": 500}
