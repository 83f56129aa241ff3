"""A map that gives each unit a share of each class. Every error matrix is counted by hand."""

import pandas as pd
import pytest

from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.share_columns import map_partners, paired_reference_shares
from accuracy_estimate.readers.table import from_frame
from tests.plot_reading import read

REF = [0, 0.5, 1, 0.25]
ABC = {name: f"ref_{name}" for name in "abc"}


def cells(result):
    return pytest.approx(result.shares("map", "reference"))


def one_class(on_map, ref=REF, **options):
    return read({"map": on_map, "ref": ref, "stratum": "s"}, **options)


def three_classes(on_map, ref):
    """A table from the shares of classes a, b and c in each row."""
    sides = {"map": on_map, "ref": ref}
    columns = {
        f"{side}_{name}": [row[index] for row in rows]
        for side, rows in sides.items()
        for index, name in enumerate("abc")
    }
    return {**columns, "stratum": "s"}


def paired_shares(table):
    return paired_reference_shares(Contents(from_frame("plots", pd.DataFrame(table))))


def test_what_does_not_agree_is_spread_in_proportion():
    # Pontius and Cheuk (2006). Row 1 agrees by 0.2, 0.3 and 0.1; a's other 0.4 goes to b and c,
    # which lack 0.1 and 0.3. In row 2, a and b have 0.3 and 0.2 too much, and only c lacks any.
    table = three_classes([(0.6, 0.3, 0.1), (0.5, 0.5, 0)], [(0.2, 0.4, 0.4), (0.2, 0.3, 0.5)])
    result = read(table)
    assert cells(result) == {
        ("a", "a"): 0.2 + 0.2,
        ("a", "b"): 0.1,
        ("a", "c"): 0.3 + 0.3,
        ("b", "b"): 0.3 + 0.3,
        ("b", "c"): 0.2,
        ("c", "c"): 0.1,
    }
    assert not result.warned + result.assumed


def test_the_samples_of_one_plot_share_its_unit():
    table = {"plotid": [1, 1, 2], "sampleid": [1, 2, 3], "map": [0.5, 0.5, 0.2], "ref": [1, 0, 0]}
    # Each sample of plot 1 is half of it, and the map gives it half of each class.
    expected = {("1", "1"): 0.25, ("0", "1"): 0.25, ("1", "0"): 0.25 + 0.2, ("0", "0"): 0.25 + 0.8}
    assert cells(read(table, design="simple")) == expected


@pytest.mark.parametrize(
    ("on_map", "assumed"),
    [([0.2, 0.5, 0.6, 0], []), ([20, 50, 60, 0.0001], ["map_percent_assumed"])],
)
def test_one_column_on_each_side(on_map, assumed):
    result = one_class(on_map, reference_as="fractions")
    expected = {
        ("ref", "ref"): 0.5 + 0.6,
        ("ref", "other"): 0.2,
        ("other", "ref"): 0.4 + 0.25,
        ("other", "other"): 0.8 + 0.5 + 0.75,
    }
    assert result.shares("map", "reference") == pytest.approx(expected, abs=1e-5)
    assert (result.assumed, result.warned) == (assumed, [])


@pytest.mark.parametrize(
    ("on_map", "ref", "are_shares"),
    [
        ([0, 40, 100], [0, 50, 90], True),
        ([0, 40, 50], [0, 50, 90], True),
        ([0, 40, 100], [0, 2, 3], True),
        ([0, 40, 100], [0, 0, 90], True),
        ([0, 40, 100, 0], [0, 50, 90, -9999], True),
        ([1, 2, 2.5], [90, 50, 0], True),
        # Whole numbers are classes, unless they start at 0, reach 50 and follow the reference.
        ([1, 40, 100], [0, 50, 90], False),
        ([0, 40, 49], [0, 50, 90], False),
        ([0, 40, 101], [0, 50, 90], False),
        ([0, 40, 100], [90, 50, 0], False),
        ([0, 40, 100], [50, 50, 50], False),
        ([0, 40, 100], [0, 1, 2], False),
        ([0, 1.5, 2], [0, 50, 90], False),
        (["a", "b", "b"], [0, 50, 90], False),
    ],
)
def test_percentages_on_the_map_are_told_from_class_codes(on_map, ref, are_shares):
    result = one_class(on_map, ref, reference_as="percent")
    if are_shares:
        assert result.shares("map")["ref"] == pytest.approx(sum(on_map) / 100)
    else:
        assert set(result.column("map")) == {f"{code}" for code in on_map}


def test_a_header_can_say_that_the_map_has_percentages():
    table = {"map_pct": [10, 20, 30], "ref": [0.9, 0.5, 0.1], "stratum": "s"}
    result = read(table, map_column="map_pct", reference_as="fractions")
    assert result.shares("map")["ref"] == pytest.approx(0.6)
    assert not result.warned + result.assumed


@pytest.mark.parametrize("shares", [{"40": "a"}, {"forest": "a", "crop": "b"}])
def test_the_map_has_classes_if_the_shares_name_one_or_are_several(shares):
    table = {"map": [0, 40, 100], "a": [0, 50, 90], "b": [100, 50, 10], "stratum": "s"}
    assert read(table, shares=shares).shares("map") == {"0": 1, "40": 1, "100": 1}


def test_decimal_codes_on_the_map_stay_classes_beside_reference_classes():
    assert one_class([11.5, 12.5], ["a", "b"]).column("map") == ["11.5", "12.5"]
    assert one_class([0.1, 0.2], [0.1, 0.2], reference_as="classes").column("map") == ["0.1", "0.2"]


@pytest.mark.parametrize(
    ("name", "values", "options", "warned", "assumed"),
    [
        ("map", [0.1, 0.5], {"reference_as": "percent"}, ["map_scale_doubtful"], []),
        ("map_pct", [0.1, 0.5], {"map_column": "map_pct"}, ["map_scale_doubtful"], []),
        ("map", ["10%", "50%"], {"reference_as": "percent"}, [], []),
        ("map", [10.5, 49.5], {"reference_as": "percent"}, [], []),
        ("map", [10.5, 49.5], {"map_column": "map"}, [], []),
    ],
)
def test_a_doubt_on_the_scale_of_the_map_is_told(name, values, options, warned, assumed):
    result = read({name: values, "ref": ["20%", "40%"], "stratum": "s"}, **options)
    assert result.shares("map")["ref"] == pytest.approx(0.6)
    assert (result.warned, result.assumed) == (warned, assumed)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ({"map": [0.2, 0.5], "ref": [0.1, 0.5]}, {}),
        ({"map": [0.2, 0.5], "ref": ["a", "b"], "stratum": "s"}, {}),
        ({"map": [0.2, 0.5], "ref": [0, 2], "stratum": "s"}, {}),
        (
            {"map": [0.2, 0.5], "a": [0.5, 1], "b": [0.5, 0], "stratum": "s"},
            {"shares": {"a": "a", "b": "b"}},
        ),
    ],
)
def test_shares_of_the_map_that_cannot_be_used_give_a_warning(table, options):
    result = read(table, **options)
    assert result.warned == ["map_shares"]
    assert "map" not in result.sample.parts


@pytest.mark.parametrize(
    "row", [(0.5, 0.5, 0.03), (0.5, 0.6, -0.1), (0.5, 0.47, None), (0.5, 1.5, 0), (2, 0, 0)]
)
def test_a_row_with_impossible_shares_gives_a_warning(row):
    result = read(three_classes([(1, 0, 0), row], [(1, 0, 0), (0, 0.5, 0.5)]), shares=ABC)
    assert result.said("map_shares_unusable").values["rows"] == "2"
    assert "map" not in result.sample.parts


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ((0.5, 0.5, None), {"a": 1.5, "b": 0.5}),
        ((0.495, 0.495, None), {"a": 1.5, "b": 0.5}),
        ((0.505, 0.505, 0), {"a": 1.5, "b": 0.5}),
        ((0.5, 0.4, 0), {"a": 1.5, "b": 0.4, "other": 0.1}),
    ],
)
def test_rounded_shares_are_scaled_and_a_real_rest_is_a_class(row, expected):
    result = read(three_classes([(1, 0, 0), row], [(1, 0, 0), (0, 0.5, 0.5)]), shares=ABC)
    assert result.shares("map") == pytest.approx(expected)


def test_two_columns_of_rounded_percentages_leave_no_rest_and_no_doubt():
    table = {"map_a": [49.5, 99], "map_b": [49.5, 0], "ref_a": [50, 0], "ref_b": [50, 100]}
    result = read(table, design="simple")
    assert result.shares("map") == pytest.approx({"a": 1.5, "b": 0.5})
    assert not result.assumed


def test_a_small_rest_of_a_single_column_is_kept():
    assert one_class([0.99, 0.99], [0.5, 0.5]).shares("map")["other"] == pytest.approx(0.02)


def test_a_row_with_no_reference_needs_no_shares_on_the_map():
    result = one_class([0.2, None, 0.5], [0.5, None, 0.5])
    assert result.shares("map") == pytest.approx({"ref": 0.7, "other": 1.3})


def test_recoding_joins_the_classes_of_both_sides():
    table = three_classes([(0.6, 0.3, 0.1)] * 2, [(0.2, 0.4, 0.4)] * 2)
    expected = {("a", "a"): 1.2, ("a", "c"): 0.6, ("c", "c"): 0.2}
    assert cells(read(table, recode={"b": "a"})) == expected


def test_the_files_are_judged_together():
    first = {"map": [0, 1], "ref": [0, 1], "stratum": "s"}
    second = {"map": [0.5, 0.25], "ref": [0.5, 0.5], "stratum": "s"}
    assert read(first, second).shares("map") == pytest.approx({"ref": 1.75, "other": 2.25})


def test_a_class_that_one_file_lacks_has_no_share_there():
    whole = three_classes([(0.5, 0.5, 0)] * 2, [(1, 0, 0)] * 2)
    two = {name: column for name, column in whole.items() if not name.endswith("c")}
    third = three_classes([(0, 0, 1)] * 2, [(0, 0.5, 0.5)] * 2)
    assert read(two, third).shares("map") == pytest.approx({"a": 1, "b": 1, "c": 2})


def test_no_map_is_read_if_the_user_says_that_there_is_none():
    table = three_classes([(0.6, 0.3, 0.1)] * 2, [(0.2, 0.4, 0.4)] * 2)
    assert "map" not in read(table, map_column="none").sample.parts


@pytest.mark.parametrize(
    ("headers", "shares", "partners"),
    [
        ("ref_a ref_b map_b map_a", {"a": 0, "b": 1}, [3, 2]),
        ("ref_a ref_b map_b_pct map_a_pct", {"forest": 0, "crop": 1}, [3, 2]),
        ("ref_a map_a map_forest", {"forest": 0}, [2]),
        ("ref_a ref_b map_a", {"a": 0, "b": 1}, []),
        ("ref_a map_a carte_a", {"a": 0}, []),
        ("ref_a ref_a_pct map_a", {"a": 0, "b": 1}, []),
        ("map_a", {"a": 0}, []),
        ("ref map", {"a": 0}, []),
    ],
)
def test_each_class_has_its_own_column_on_the_map(headers, shares, partners):
    assert map_partners(headers.split(), shares) == partners


@pytest.mark.parametrize("whole", [1, 100])
@pytest.mark.parametrize(("odd_rows", "are_shares"), [(0, True), (1, True), (2, False)])
def test_pairs_of_columns_are_shares_if_nearly_all_rows_add_up(whole, odd_rows, are_shares):
    forest = [0.25 * whole] * odd_rows + [0.485 * whole] * (20 - odd_rows) + [0] * 2
    crop = [0.5 * whole] * 20 + [0] * 2
    table = {"RefForest": forest, "RefCrop": crop, "MapForest": forest, "MapCrop": crop}
    expected = {"Forest": 0, "Crop": 1} if are_shares else {}
    assert paired_shares(table) == expected


@pytest.mark.parametrize(
    "table",
    [
        {"ref_a": [1, 1], "map_a": [1, 1]},
        {"ref_a": [1, 1], "map_a": [1, 1], "ref_b": [0, 0]},
        {"ref_a": [0, 0], "map_a": [1, 1], "ref_b": [0, 0], "map_b": [0, 0]},
        {"ref_2000": [1, 2], "ref_2010": [2, 2], "map_2000": [1, 2], "map_2010": [1, 2]},
    ],
)
def test_other_pairs_of_columns_are_not_shares(table):
    assert paired_shares(table) == {}
