"""Which rows and cells `join` keeps.

The tables are synthetic. Every expected value can be read off the tables beside it.
"""

from dataclasses import replace

import numpy as np
import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.join import join_tables
from accuracy_estimate.readers.samples.join_columns import disagreeing
from accuracy_estimate.readers.table import texts
from tests.helpers import write_book
from tests.tiny_plots import csv, read, refusal, table


def join(own, *others, **options):
    """The joined tables, and the keys of the warnings."""

    def tables(given):
        return [table(t, f"t{n}") if isinstance(t, str) else t for n, t in enumerate(given)]

    notices, own = Notices(), own if isinstance(own, list) else [own]
    joined = join_tables(tables(own), tables(others), Options(options), notices)
    return joined, [notice.key for notice in notices.warnings]


def as_text(plots):
    rows = [plots.names, *zip(*map(texts, plots.columns), strict=True)]
    return " ".join(map(",".join, rows))


def joined_text(own, *others, **options):
    tables, warned = join(own, *others, **options)
    return " / ".join(map(as_text, tables)), warned


@pytest.mark.parametrize(
    ("own", "other", "key"),
    [
        ("id 1 2", "id 3 4", "join_no_common_id"),
        ("ref A B", "id 3 4", "join_no_common_id"),
        ("id,plot 1,2 2,1", "punto 1 2", "join_which_id"),
        ("id,site 1,a 2,b 3,c", "id,site 1,c 2,b 3,a", "join_which_id"),
        ("id,ref 1,A 2,B", "id,map 1,A 2,B 2,A", "join_repeated_id"),
        ("id,ref 1,A 2,B", "id,x 1,5 2,6 2,7", "join_repeated_id"),
        ("id,ref 1,A 2,B", "id,note 1,a 2,b 2,c", "join_repeated_id"),
    ],
)
def test_a_join_that_is_not_clear_is_refused(own, other, key):
    with pytest.raises(InputError) as error:
        join(own, other)
    assert error.value.problems[0].key == key


def test_whether_two_cells_disagree():
    same = [("F", "f"), ("F", ""), (None, "F"), ("NA", "F"), ("1,5", 1.5), ("1.234", "1.23")]
    same += [("1.235", "1,24"), ("250.4", "250"), (0.1 + 0.2, 0.3), ("01", 1)]
    different = [("F", "N"), ("1", "2"), ("1.4", "1"), ("1.236", "1.23"), ("251", "250")]
    different += [("1", "F"), ("1,2", "1,3"), ("500000.1", "500000.2"), ("0", "1")]
    own, other = np.array(same + different, dtype=object).T
    assert disagreeing(own, other).tolist() == [False] * len(same) + [True] * len(different)


@pytest.mark.parametrize(
    ("own", "other", "expected", "warned"),
    [
        ("id,ref 1,A 2,B", "fid,map,id 1,B,2 2,A,1", "id,ref,map 1,A,A 2,B,B", []),
        ("id,ref 1,A 2,B", "id,plot,x 1,8,5 2,9,6", "id,ref,x 1,A,5 2,B,6", []),
        ("id,ref 1,A 2,B", "fid,id,map 1,1,A 2,2,B 3,2,B 4,,A 5,,B", "id,ref,map 1,A,A 2,B,B", []),
        ("id,ref 1,A 1,B", "id,map 1,A", "id,ref,map 1,A,A 1,B,A", []),
        ("id,ref 1,A 2,B", "id,map 1,A", "id,ref,map 1,A,A 2,B,", ["join_only_own"]),
        ("id,ref 2,B", "id,map 1,A 1,A 2,B", "id,ref,map 2,B,B 1,,A", ["join_only_joined"]),
        ("site,ref a,A b,B c,A", "site c b a", "site,ref,id a,A,a b,B,b c,A,c", []),
        (
            "id,ref a,A b,B c,A",
            "site,map c,C b,B a,A",
            "id,ref,map a,A,A b,B,B c,A,C",
            ["join_id_assumed"],
        ),
        # A column that both tables have
        ("id,MAP 1,A 2, 3,C", "id,map 1,A 2,B 3,", "id,MAP 1,A 2,B 3,C", []),
        ("id,pl_map 1,A 2,", "id,map 1,A 2,B", "id,pl_map 1,A 2,B", []),
        ("id,pl_ref 1,A 2,", "id,ref 1,A 2,B", "id,pl_ref,ref 1,A,A 2,,B", []),
        ("id,class 1,A 2,", "id,class 1,A 2,B", "id,class,class (2) 1,A,A 2,,B", []),
        ("id,map 1,A 2,", "id,map 1,B 2,B", "id,map,map (2) 1,A,B 2,,B", ["join_differs"]),
        (
            "id,map 1,A",
            "id,map 1,B 2,C",
            "id,map,map (2) 1,A,B 2,C,C",
            ["join_only_joined", "join_differs"],
        ),
        (
            "id,class 1,A",
            "id,class 1,B 2,C",
            "id,class,class (2) 1,A,B 2,,C",
            ["join_only_joined", "join_differs"],
        ),
        # What `draw` wrote has priority over a copy.
        (
            "id,pl_stratum,lon 1,A,5 2,B,6",
            "id,stratum,lon,sample_design 1,C,7,simple 2,,6,simple",
            "id,stratum,lon,sample_design 1,C,7,simple 2,B,6,simple",
            ["join_differs_drawn"] * 2,
        ),
    ],
)
def test_the_joined_table(own, other, expected, warned):
    assert joined_text(own, other) == (expected, warned)


@pytest.mark.parametrize(
    ("own", "others", "expected", "warned"),
    [
        # Batches of labels become the sample. Other pieces are put one below another.
        ("id,map 1,A 2,B", ["id,ref 1,A", "REF,id B,2"], "id,ref,map 1,A,A / REF,id,map B,2,B", []),
        (
            "id,map 1,A 2,B",
            ["id,ref 1,A 2,B", "id,ref,note 2,A,x"],
            "id,ref,map 1,A,A 2,B,B / id,ref,note,map 2,A,x,B",
            [],
        ),
        (
            "id,ref 1,A 1,B 2,B 3,A",
            ["id,map 1,A 3,C", "map,id,note,who B,2,x,y"],
            "id,ref,map,note,who 1,A,A,, 1,B,A,, 2,B,B,x,y 3,A,C,,",
            [],
        ),
        # Tables with other columns are put side by side.
        ("id,ref 1,A", ["id,map 1,B", "id,psu 1,7"], "id,ref,map,psu 1,A,B,7", []),
        ("id,ref 1,A", ["id,map 1,B", "id,map,psu 1,B,7"], "id,ref,map,psu 1,A,B,7", []),
        (
            "id,ref 1,A 2,B",
            ["id,map 1,B", "id,map,psu,u,v 1,B,7,a,b 2,A,8,c,d"],
            "id,ref,map,psu,u,v 1,A,B,7,a,b 2,B,A,8,c,d",
            ["join_only_own"],
        ),
        (
            "id,ref 1,A 2,B",
            ["id,lon 1,5", "id,lon,map 1,5,A 2,6,B"],
            "id,ref,lon,map 1,A,5,A 2,B,6,B",
            ["join_only_own"],
        ),
        (
            "id,ref 1,A",
            ["id,map 1,A 2,B", "id,psu 1,7"],
            "id,ref,map,psu 1,A,A,7 2,,B,",
            ["join_only_joined"],
        ),
        (
            "id,map 1,A 2,B",
            ["id,psu 1,7 2,8", "id,ref 1,A", "id,ref 2,B"],
            "id,ref,map,psu 1,A,A,7 / id,ref,map,psu 2,B,B,8",
            [],
        ),
        # A plot is missing only if no batch has it.
        (
            ["id,ref 1,A", "ref,id B,2"],
            ["id,map 1,A 2,B 3,C"],
            "id,ref,map 1,A,A / ref,id,map B,2,B ,3,C",
            ["join_only_joined"],
        ),
    ],
)
def test_several_tables(own, others, expected, warned):
    assert joined_text(own, *others) == (expected, warned)


@pytest.mark.parametrize(
    ("second", "design", "kept"),
    [
        ("id,lon,ref 2,6,", "sample_design", 1),
        ("id,name,ref 2,2,", "sample_design", 1),
        ("id,ref 2,B", "sample_design", 2),
        ("id,note,ref 2,cloud,", "sample_design", 2),
        ("id,other 2,", "sample_design", 2),
        ("id,ref 2,", "note", 2),
    ],
)
def test_a_blind_batch_with_no_label_counts_as_not_returned(second, design, kept):
    tables, warned = join(["id,ref 1,A", second], f"id,{design} 1,simple 2,simple")
    assert (len(tables), warned) == (kept, ["join_only_joined"] if kept == 1 else [])


@pytest.mark.parametrize(
    ("own", "other", "expected"),
    [
        ("id,ref 1,A 2,B", "id,zone 1,N 2,S", "id,ref,zone 1,A,N"),
        ("id,ref 2,B 1,A", "id,zone 2,S 1,N", "id,ref,zone 1,A,N"),
        ("id,zone 1,N 2,S", "id,ref 1,A 2,B 3,A", "id,zone,ref 1,N,A"),
        ("id,zone 1,N 2,S", "id,zone,ref 1,N,A 2,N,B 3,N,A 4,S,B", "id,zone,ref 1,N,A 3,N,A"),
    ],
)
def test_plots_that_a_filter_removes_are_not_missing(own, other, expected):
    assert joined_text(own, other, where={"zone": "N"})[0] == expected


def test_the_ids_of_a_second_join_can_come_from_the_first():
    own, first = "id,ref 1,A 2,B 3,A", "id,site 1,a 2,b 3,c"
    expected = "id,ref,site,map 1,A,a,A 2,B,b,B 3,A,c,B"
    assert joined_text(own, first, "site,map c,B b,B a,A") == (expected, [])


def test_the_named_ids_may_be_in_either_table():
    for name in ("site", "lieu"):
        (plots,), _ = join("site,ref a,A b,B c,A", "lieu,map c,B b,B a,A", id_column=name)
        assert plots.names.count(name) == 1
        assert texts(plots.columns[plots.names.index(name)]) == ["a", "b", "c"]
    assert joined_text("id,ref 1,A", "id,map 1,B", id_column="id")[0] == "id,ref,map 1,A,B"


def placed(text, shapes, crs="EPSG:4326"):
    return replace(table(text), geometry=np.array(shapes, dtype=object), crs=crs)


@pytest.mark.parametrize(
    ("own", "shapes", "crs"),
    [
        (table("id,ref 1,A"), [b"one", b"two"], "EPSG:4326"),
        (placed("id,ref 1,A", [b"own"]), [b"own", b"two"], "EPSG:4326"),
        (placed("id,ref 1,A", [b"own"], "EPSG:32631"), [b"own", None], "EPSG:32631"),
    ],
    ids=["no places", "same CRS", "other CRS"],
)
def test_places_are_joined_but_never_mixed_across_crss(own, shapes, crs):
    (plots,), _ = join(own, placed("id,map 2,B 1,A", [b"two", b"one"]))
    assert (plots.geometry.tolist(), plots.crs) == (shapes, crs)


@pytest.mark.parametrize(
    ("crs", "shapes"), [("EPSG:4326", [b"b", b"b", b"a"]), ("EPSG:3857", None)]
)
def test_pieces_keep_their_places_if_they_have_one_crs(crs, shapes):
    pieces = placed("id,map 1,A", [b"a"]), placed("id,map 2,B", [b"b"], crs)
    (plots,), _ = join("id,ref 2,A 2,B 1,A", *pieces)
    assert (None if plots.geometry is None else plots.geometry.tolist()) == shapes


def test_one_id_at_two_places_is_refused():
    with pytest.raises(InputError) as error:
        join("id,ref 1,A", placed("id,map 1,A 1,A", [b"here", b"there"]))
    assert error.value.problems[0].key == "join_repeated_id"


@pytest.mark.parametrize(("other", "delimiter"), [(";", ";"), (",", None)])
def test_a_separator_shows_the_decimal_mark_only_if_both_files_use_it(other, delimiter):
    own = replace(table("id,ref 1,A"), delimiter=";")
    (plots,), _ = join(own, replace(table("id,map 1,A"), delimiter=other))
    assert plots.delimiter == delimiter


def test_an_empty_list_joins_nothing():
    assert read("map,ref A,A B,B", join=[]).column("map") == ["A", "B"]


def test_the_joined_tables_can_be_a_list():
    others = [csv("maps.csv", "id,map 1,B"), csv("clusters.csv", "id,psu 1,7")]
    found = read("id,ref 1,A", join=others)
    assert (found.column("map"), found.column("cluster")) == (["B"], ["7"])


def test_the_warning_names_the_second_copy_of_a_column():
    found = read("id,ref,map 1,A,A", join=csv("drawn.csv", "id,map 1,B"))
    assert found.told("join_differs").values["second"] == "'map (2)'"


def test_a_filter_may_leave_no_row_of_one_batch():
    drawn = csv("drawn.csv", "id,map,zone 1,A,N 2,B,S")
    assert read("id,ref 1,A", "id,ref 2,B", join=drawn, where={"zone": "S"}).column("map") == ["B"]


def test_a_joined_table_needs_ids():
    assert refusal("id,ref 1,A 2,B", join=csv("drawn.csv", "map A A")).key == "join_no_id"


def test_sheet_applies_to_a_joined_workbook_that_needs_it():
    sheets = {name: [["id", "map"], [1, name], [2, name]] for name in "AB"}
    book = write_book("drawn.xlsx", **sheets)
    assert read({"id": [1, 2], "ref": ["A", "B"]}, join=book, sheet="B").column("map") == ["B"] * 2
