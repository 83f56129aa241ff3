"""How `join` finds the ids of two tables.

The tables are synthetic. Every expected value can be read off the tables beside it.
"""

import pytest

from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.join_ids import Link, find_link, id_candidates, matching_rows
from tests.tiny_plots import table


@pytest.mark.parametrize(
    ("own", "other", "rows"),
    [
        ("007 b 0 9", "B 7 00", [1, 0, 2, -1]),
        ("007 7", "7 8", [-1, 0]),
        ("7 8", "007 7", [1, -1]),
        ("0a 1", "a 1", [-1, 1]),
        ("NA 1 2", "NA 2 1 2", [-1, 2, 1]),
    ],
)
def test_which_ids_match(own, other, rows):
    assert matching_rows(table(f"id {own}"), table(f"id {other}"), Link(0, 0)).tolist() == rows


@pytest.mark.parametrize(
    ("header", "cells", "could"),
    [
        ("site", "abc", True),
        ("site", [1, 2, 3], True),
        ("code", "abc", True),
        ("site", "abcdeabcde", True),
        ("site", "abc" * 5, False),
        ("site", "aaa", False),
        ("site", [1.5, 2, 3], False),
        ("fid", [1, 2, 3], False),
        ("ref", "abc", False),
    ],
)
def test_a_column_with_no_usual_name_may_hold_ids(header, cells, could):
    assert id_candidates(table({header: list(cells)}), Options()) == [0] * could


@pytest.mark.parametrize(
    ("own", "other", "options", "link", "offered"),
    [
        ("id 1 2 3", "plotid 3 2 1", {}, (0, 0), None),
        ("site a b c", "site c b a", {}, (0, 0), None),
        ("site a b c", "lieu c b a", {}, (0, 0), ("site",)),
        ("site a b c", "id c b a", {}, (0, 0), ("site",)),
        ("site a b c", "lieu c b a", {"id_column": "site"}, (0, 0), None),
        ("id,plot 1,1 2,2", "punto 2 1", {}, (0, 0), None),
        # Collect Earth Online gives the first ids back as pl_plotid.
        ("plotid,pl_plotid 1,2 2,1", "plotid 1 2", {}, (1, 0), ("pl_plotid", "plotid")),
        ("id,plot 1,2 2,1", "plot 1 2", {}, (1, 0), ("plot", "id")),
        ("plot 1 2", "id,plot 1,2 2,1", {}, (0, 1), ("plot", "id")),
        ("id,plot 1,2 2,1", "plot 1 2", {"id_column": "id"}, (0, 0), None),
        # The number of matches outweighs the names.
        ("id,plot 1,1 2,8 3,9", "plot 1 2 3", {}, (0, 0), None),
        ("id,site 1,a 2,b 3,c", "id,site 7,c 8,b 9,a", {}, (1, 1), None),
        ("id,site 1,a 2,b 3,c", "id,site 1,c 2,b 3,a", {"id_column": "id"}, (0, 0), None),
        ("id,site 1,a 2,b 3,c", "id,site 1,c 2,b 3,a 4,a", {}, (0, 0), None),
        ("id,ref 1,a 2,b 3,c", "id,ref 1,c 2,b 3,a", {}, (0, 0), None),
    ],
)
def test_the_columns_that_link_two_tables(own, other, options, link, offered):
    notices = Notices()
    assert find_link(table(own), table(other), Options(options), notices) == Link(*link)
    assert [notice.choices for notice in notices.warnings] == ([offered] if offered else [])
