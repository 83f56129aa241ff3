"""Which rows of a table of areas are totals. The synthetic figures can be added by eye."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.areas import areas_from
from accuracy_estimate.readers.areas.totals import adds_up
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import from_frame
from tests.area_tables import read, refusal

KEPT, LEFT_OUT, NAMED = "areas_sum_kept", "areas_sum_doubtful", "areas_named_total_kept"


@pytest.mark.parametrize(
    ("parts", "total", "is_sum"),
    [
        # Each part and the total may be rounded by half of their last digit.
        ([10, 20], 31, True),  # up to 0.5 + 0.5 + 0.5
        ([10, 20], 32, False),
        ([10, 20], 28, False),
        ([10, 20, 30], 62, True),  # up to 2
        ([10, 20, 30], 63, False),
        ([1.1, 2.2], 3.4, True),  # up to 0.15
        ([1.1, 2.2], 3.5, False),
        ([1.1, 2.2], 3, False),  # a small total is not rounded more than its parts
        ([100.1, 200.2], 300, True),  # a large total may be: up to 0.05 + 0.05 + 0.5
        ([100.1, 201.2], 301, True),
        ([100.1, 200.2], 301, False),
        ([100.1, 200.2], 300.6, False),
        ([0.100001, 0.200001], 0.300003, True),
        ([0.100001, 0.200001], 0.300004, False),
        ([1 / 3, 1 / 7], 0.4761905, True),  # 10/21, to seven decimals
        ([1 / 3, 1 / 7], 0.476191, False),
        ([1e12 / 3, 1e12 / 7], 4.76190476e11, True),  # 10/21, to nine digits
        ([1e12 / 3, 1e12 / 7], 4.7619e11, False),
    ],
)
def test_a_total_may_differ_from_the_sum_by_rounding_only(parts, total, is_sum):
    assert adds_up(np.array(parts, dtype=float), total) is is_sum


@pytest.mark.parametrize(
    ("rows", "wanted", "classes", "warnings"),
    [
        # The row is called a total, or has no name.
        ("A;20|B;80|Total;100", "AB", "A B", []),
        ("A;20|B;80|;100", "AB", "A B", []),
        (";100|A;20|B;80", "AB", "A B", []),
        ("A;20|B;80|Total;", "AB", "A B", []),
        ("A;20|B;80|Total;=SUM(B2:B3)", "AB", "A B", []),
        ("Totalité;5|Total;", "", "Totalité", []),
        ("Total;100", "AB", "Total", []),
        ("A;20|Total;20", "AB", "A", []),
        ("A;20|B;80|Total;100", ["A", "B", "Total"], "A B Total", []),
        ("A;20|B;80|Total land;100", "AB", "A B", []),
        ("A;20|B;80|Ensemble;100", "", "A B", []),
        ("A;20|B;80|Totalité;100", "", "A B", []),
        ("A;20|B;80|Totalité;95", "AB", "A B Totalité", [NAMED]),
        ("A;20|B;80|Totalité;120", "AB", "A B Totalité", [NAMED]),
        ("A;20|B;80|Totalité;85", "AB", "A B Totalité", []),
        ("A;20|Totalité;20", "A", "A", []),
        # Only the figures show it. Four significant digits do not add up by chance.
        ("A;1234|B;2000|Togo;3234", "", "A B", []),
        ("Togo;3234|A;1234|B;2000", "", "A B", []),
        ("A;1234|Togo;3234|B;2000", "", "A B", [LEFT_OUT]),
        ("A;1234|B;2000|Togo;3234|C;500|D;0", "", "A B Togo C D", []),
        ("A;1234|Togo;3734|B;2000|C;500", "", "A B C", [LEFT_OUT]),
        ("A;1234|B;2000|Togo;3734|C;500", "", "A B C", [LEFT_OUT]),
        ("A;1234|B;2000|Togo;3235", "", "A B", []),
        ("A;1234|B;2000|Togo;3236", "", "A B Togo", []),
        ("A;123|B;200|Togo;323", "", "A B", [LEFT_OUT]),
        ("A;123|B;200|Togo;324", "", "A B Togo", []),
        ("A;123000|B;200000|Togo;323000", "", "A B", [LEFT_OUT]),
        ("A;0.1|B;0.2|Togo;0.3", "", "A B Togo", [KEPT]),
        # Round figures may add up by chance, so the names and the place of the row decide.
        ("A;120|B;200|Togo;320", "", "A B Togo", [KEPT]),
        ("A;120|B;200|Togo;320", "AB", "A B", [LEFT_OUT]),
        ("A;120|B;200|C;0|Togo;320", "AB", "A B C", [LEFT_OUT]),
        ("Togo;320|A;120|B;200|C;0", "AB", "A B C", [LEFT_OUT]),
        ("A;1|B;20|Togo;21", "AB", "A B", [LEFT_OUT]),
        ("1;120|2;200|Togo;320", "", "1 2", [LEFT_OUT]),
        ("1;120|2;200|3;320", "12", "1 2 3", [KEPT]),
        ("A;120|B;200|3;320", "AB", "A B", [LEFT_OUT]),
        ("A;10|B;20|C;30|Togo;60", "", "A B C", [LEFT_OUT]),
        ("Togo;60|A;10|B;20|C;30", "", "Togo A B C", [KEPT]),
        ("A;120|B;200|Togo;320|Total;320", "", "A B", []),
        ("A;120|B;200|Togo;320|Total;640", "", "A B Togo", []),
        ("A;120|B;200|Togo;320|Pays;320|Total;320", "", "A B", []),
        # Classes may have one size.
        ("A;50|B;50", "", "A B", []),
        ("A;50|B;50|C;50", "", "A B C", []),
        ("A;50|B;50|Totalité;50", "", "A B Totalité", []),
        ("A;50|B;50", "A", "A B", [KEPT]),
        ("A;50|Togo;50|Total;50", "A", "A", []),
        ("A;50|Togo;50|Total;50", "", "A", []),
        ("A;50|B;0|C;0", "A", "A B C", []),
    ],
)
def test_totals_are_left_out_and_classes_are_kept(rows, wanted, classes, warnings):
    found = read(f"class;ha|{rows}", wanted)
    assert (list(found.sizes), found.warnings) == (classes.split(), warnings)


@pytest.mark.parametrize(
    ("rows", "wanted", "classes"),
    [
        ("A;1234|B;2000|Wood;3234|C;9000", "ABC", "A B C"),
        ("Wood;3234|A;1234|B;2000|C;9000", "ABC", "A B C"),
        ("C;9000|Wood;3234|A;1234|B;2000", "ABC", "C A B"),
        ("C;9000|A;1234|B;2000|Wood;3234", "ABC", "C A B"),
        ("A;1234|B;2000|Wood;3234|C;9000|D;1111|Open;10111|Total;13345", "ABCD", "A B C D"),
        ("A;10|B;20|Subtotal;30|C;90", "", "A B C"),
        ("A;10|B;20|Subtotal;30|C;90|Subtotal 2;90|Total;120", "", "A B C"),
        ("Subtotal;30|A;10|B;20|Subtotal 2;20|C;5|D;15", "", "A B C D"),
        # These rows are classes: the sum may be chance, or is not that of their neighbours.
        ("A;123|B;200|Wood;323|C;900", "ABC", "A B Wood C"),
        ("A;0|Totalité;0|B;5", "", "A Totalité B"),
        ("A;1234|Wood;1234|C;9000", "AC", "A Wood C"),
        ("A;1234|B;2000|Wood;3234|C;9000", "", "A B Wood C"),
        ("A;1234|B;2000|Wood;3234|C;9000", "BC", "A B Wood C"),
        ("A;1234|B;2000|D;3234|C;9000", "ABCD", "A B D C"),
        ("A;1234|B;2000|D;77|Wood;3234|C;9000", "ABC", "A B D Wood C"),
    ],
)
def test_a_subtotal_is_the_sum_of_the_rows_next_to_it(rows, wanted, classes):
    found = read(f"class;ha|{rows}", wanted)
    assert (list(found.sizes), found.warnings) == (classes.split(), [])


@pytest.mark.parametrize(
    ("rows", "classes"),
    [
        ("A;20|B;30|C;50", "A B C"),
        ("A;0.2|B;0.3|C;0.5", "A B C"),
        ("A;19|B;30.5|C;49.5", "A B C"),
        ("A;19|B;30.25|C;49.25", "A B C"),
        ("A;20|B;80|Togo;100", "A B"),
        ("A;0.2|B;0.8|Togo;1", "A B"),
    ],
)
def test_shares_have_a_total_only_if_they_add_up_to_two_wholes(rows, classes):
    found = read(f"class;share|{rows}", "AB")
    assert (list(found.sizes), found.warnings) == (classes.split(), [])


def test_a_total_may_be_named_in_the_first_column():
    assert read("code;name;ha|Total;Togo;100|1;A;20|2;B;80", "AB")[:3] == (
        {"A": 20, "B": 80},
        "ha",
        [],
    )


@pytest.mark.parametrize("unit", ["ha", "share"])
def test_the_areas_beside_a_matrix_are_read_like_a_single_file(unit):
    frame = pd.DataFrame({"class": ["A", "B", "C", "Togo"], unit: [10, 20, 70, 100]})
    areas = areas_from(from_frame("matrix.csv", frame), Options(), Notices())
    assert (areas.sizes.to_dict(), areas.unit) == ({"A": 10, "B": 20, "C": 70}, unit)


def test_the_last_entry_of_a_dict_is_not_taken_for_a_total():
    sizes = {"A": 10, "B": 20, "C": 30, "D": 60}
    assert read(sizes)[:3] == (sizes, "unknown", [KEPT])


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("class;ha|A;20|B;80|Total;110", "areas_wrong_total"),
        ("class;ha|A;20|B;80|;110", "areas_wrong_total"),
        ("class;ha|Total;|A;20|B;80|Sum;110", "areas_wrong_total"),
        ("class;ha|A;20|B;80|Subtotal;100|C;7|Total;110", "areas_wrong_total"),
        ("class;ha;pixels|A;20;200|B;80;800|Total;100;1100", "areas_wrong_total"),
        ("class;ha|A;20|;110|B;80", "areas_row_without_class"),
        ("class;ha|A;20|B;|Total;100", "cell_missing"),
        ("class;ha|A;20|B;-5", "cell_negative"),
        ("class;ha|A;20|a;80", "areas_class_repeated"),
        ("class;ha|A;0|B;0", "areas_all_zero"),
        ("class;ha|Total;5|Sum;5", "areas_wrong_total"),
    ],
)
def test_rows_that_contradict_each_other_are_refused(text, key):
    assert refusal(text, "AB").key == key


@pytest.mark.parametrize(
    ("rows", "wanted", "choices"),
    [
        ("A;120|B;200|C;320", "AB", (["A", "B"], ["A", "B", "C"])),
        ("A;120|B;200|C;320", "AD", (["A", "B", "C", "D"], ["A", "B", "D"])),
    ],
)
def test_labels_settle_a_doubtful_total_either_way(rows, wanted, choices):
    text = f"class;ha|{rows}"
    assert read(text, wanted).notices.warnings[0].choices == choices
    for labels in choices:
        found = read(text, wanted, labels=labels)
        assert (list(found.sizes), found.warnings) == ([n for n in labels if n != "D"], [])


def test_labels_can_leave_out_a_total_that_is_not_the_sum():
    found = read("class;ha|A;20|B;80|Totalité;120", labels=["A", "B"])
    assert found[:3] == ({"A": 20, "B": 80}, "ha", [])


@pytest.mark.parametrize("labels", [["A"], ["X", "Y"]])
def test_labels_that_miss_a_class_do_not_settle_a_total(labels):
    found = read("class;ha|A;120|B;200|C;320", labels=labels)
    assert (list(found.sizes), found.warnings) == (["A", "B", "C"], [KEPT])
