"""Whether a reference holds classes, fractions, percentages or measurements.

The expected readings are those of "Shares and measurements" in docs/inputs.md.
"""

import pytest

from tests.plot_reading import read, refusal

CODES = [11.1, 11.2, 12.1]  # a legend with two levels
WHOLE = list(range(201, 222))  # 21 different whole numbers


def reading_of(result):
    """The kind of reference, and how it was announced."""
    if "value" in result.sample.parts:
        kind = "measurements"
    else:
        kind = "shares" if "shares_read" in result.noted else "classes"
    said = [notice for notice in result.notices.assumed if notice.option == "reference_as"]
    if not said:
        return kind, "plain"
    return kind, "warned" if said[0] in result.notices.warned else "assumed"


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0, 1, 1, 0], ("classes", "plain")),
        ([0, 0.5, 1], ("shares", "assumed")),
        ([0, 0.5, 1, -1, -9999], ("shares", "assumed")),
        ([0, 0.5, None], ("shares", "assumed")),
        ([0.5, 1.5, 0.7], ("measurements", "warned")),
        ([0, 12.5, 100], ("measurements", "warned")),
        ([0, 12.5, 100.5], ("measurements", "assumed")),
        ([-0.5, 0.5, 0.7], ("measurements", "assumed")),
        ([0] * 20 + [112.5, 130.2], ("measurements", "assumed")),
        (WHOLE[:20], ("classes", "plain")),
        (WHOLE, ("classes", "warned")),
        (WHOLE * 3, ("classes", "warned")),
        (WHOLE * 3 + WHOLE[:1], ("classes", "plain")),
        (CODES * 2, ("measurements", "warned")),
        (CODES * 3, ("classes", "warned")),
        ([11.1] * 8 + [15.5, 16.5], ("classes", "warned")),
        ([11.1] * 7 + [14.5, 15.5, 16.5], ("measurements", "warned")),
        ([n + 0.5 for n in WHOLE[:20]] * 3, ("classes", "warned")),
        ([n + 0.5 for n in WHOLE] * 3, ("measurements", "assumed")),
        ([1.5, 2.5, "cloud"], ("classes", "plain")),
        ([1.5, 2.5, 3.5, 4.5, "cloud", "water"], ("classes", "plain")),
    ],
)
def test_the_values_show_what_the_reference_holds(values, expected):
    assert reading_of(read({"ref": values})) == expected


@pytest.mark.parametrize("remarks", [["cloud"], ["cloud", "shadow"]])
def test_a_remark_among_measurements_is_refused_and_makes_no_classes(remarks):
    values = [101.5 + n for n in range(2 * len(remarks) + 1)]
    assert remarks[0] in refusal({"ref": values + remarks})


def test_the_errors_of_a_spreadsheet_do_not_turn_shares_into_classes():
    assert "#REF!" in refusal({"ref": [0, 0.5, "#REF!", "#DIV/0!"]})


def test_a_few_measurements_are_found_in_a_long_column_of_remarks():
    values = ["cloud"] * 1001
    values[1], values[3], values[5] = 101.5, 102.5, 103.5
    assert "cloud" in refusal({"ref": values})


@pytest.mark.parametrize(
    ("columns", "arguments"),
    [
        ({}, {"classes": ["11.1", "11.2", "12.1"]}),
        ({}, {"recode": {11.1: "a", 11.2: "a", 12.1: "b"}}),
        ({"map": CODES * 2}, {}),
        ({"stratum": CODES * 2}, {}),
        ({"map": CODES * 2, "stratum": ["a", "b"] * 3}, {}),
    ],
)
def test_decimal_codes_are_classes_if_something_else_has_them(columns, arguments):
    assert reading_of(read({"ref": CODES * 2, **columns}, **arguments)) == ("classes", "plain")


def test_a_map_whose_values_do_not_recur_is_measured_too():
    assert reading_of(read({"ref": CODES, "map": CODES})) == ("measurements", "warned")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1.5] * 8 + [7, 8, 0], ("classes", "plain")),
        ([1.5] * 8 + [0] * 20, ("classes", "plain")),
        ([1.5] * 8 + [7, 8.5], ("classes", "warned")),
        ([1.5] * 7 + [7, 8, 9], ("measurements", "warned")),
        ([1.5, 2.5, 3.5, 4.5, 8.5], ("classes", "warned")),
    ],
)
def test_most_rows_must_have_a_known_class(values, expected):
    assert reading_of(read({"ref": values}, classes=["1.5", "2.5", "3.5", "4.5"])) == expected


def test_zeros_do_not_make_percentages_look_like_the_classes_of_the_map():
    result = read({"ref_pct": [0] * 9 + [40]}, classes=["0", "1"], reference_column="ref_pct")
    assert result.shares("reference") == pytest.approx({"ref_pct": 0.4, "other": 9.6})


@pytest.mark.parametrize(
    ("values", "expected"),
    [([0, 30, 100], ("shares", "assumed")), ([0, 30, 101], ("classes", "plain"))],
)
def test_a_header_that_says_percent_needs_values_from_0_to_100(values, expected):
    assert reading_of(read({"pct": values}, reference_column="pct")) == expected


@pytest.mark.parametrize(
    ("name", "values", "takes", "choices"),
    [
        ("pct", [0, 30], True, ("percent", "classes", "measurements")),
        ("pct", [0, 30], False, ("percent", "classes")),
        ("ref", [0, 12.5], True, ("measurements", "percent", "classes")),
        ("ref", CODES * 3, True, ("classes", "measurements", "percent")),
    ],
)
def test_the_other_readings_are_offered(name, values, takes, choices):
    result = read({name: values}, reference_column=name, takes_measurements=takes)
    assert [notice.choices for notice in result.notices.assumed] == [choices]


def test_a_command_that_takes_no_measurements_asks():
    problem = refusal({"ref": [3, 12.5]}, takes_measurements=False)
    assert (problem.key, problem.choices) == ("reference_which", ("percent", "classes"))
    assert problem.values["values"] == "'12.5'"
    problem = refusal({"ref": [3, 12.5]}, takes_measurements=False, reference_as="measurements")
    assert problem.key == "measurements_not_taken"


def test_measurements_are_not_stacked_with_shares():
    shares = {"ref_a": [1, 0], "ref_b": [0, 1], "map_a": [1, 0], "map_b": [0, 1]}
    assert refusal({"ref": [130.5, 12.5]}, shares).key == "measurements_not_taken"


def test_a_file_of_zeros_is_read_like_the_other_files():
    result = read({"ref": [0, 0]}, {"ref": [0.25, 0.5]})
    assert result.shares("reference") == pytest.approx({"ref": 0.75, "other": 3.25})


@pytest.mark.parametrize(
    ("header", "values", "whole", "told"),
    [
        ("cover", [0.2, 0.8], 1, "assumed"),
        ("cover", [0.2, 1.02], 1, "assumed"),
        ("cover", [1, 1], 1, "assumed"),
        ("cover", [100, 100], 100, "assumed"),
        ("cover", [20, 50], 100, "assumed"),
        ("cover", [20, 49], 100, "warned"),  # these may be points out of 49
        ("cover", [1, 2.5], 100, "warned"),
        ("cover", [0, 0], 100, "plain"),
        ("fraction", [0.2, 0.8], 1, "plain"),
        ("fraction", [20, 80], 100, "warned"),
        ("percent", [20, 80], 100, "plain"),
        ("percent", [0.2, 1.5], 100, "plain"),
        ("percent", [0.2, 0.8], 100, "warned"),
        ("percent", [0, 1], 100, "warned"),
        ("percent", [0.2, 1], 1, "warned"),  # a spreadsheet stores 100% as 1
    ],
)
def test_the_scale_of_one_column_of_shares(header, values, whole, told):
    result = read({header: values, "plot": [1, 2]}, shares={"forest": header})
    forest = sum(min(value / whole, 1) for value in values)
    assert result.shares("reference").get("forest", 0) == pytest.approx(forest)
    assert reading_of(result) == ("shares", told)


@pytest.mark.parametrize("largest", [1.03, 2])
def test_a_share_a_little_above_1_has_no_likely_scale(largest):
    problem = refusal({"cover": [0.2, largest]}, shares={"forest": "cover"})
    assert (problem.key, problem.choices) == ("scale_which", ("percent",))


@pytest.mark.parametrize(
    ("largest", "choices"),
    [(1, ("fractions", "percent")), (1.02, ("fractions", "percent")), (60, ("percent",))],
)
def test_fractions_are_offered_only_if_they_are_possible(largest, choices):
    result = read({"cover": [0.2, largest]}, shares={"forest": "cover"})
    assert [notice.choices for notice in result.notices.assumed] == [choices]


@pytest.mark.parametrize(
    ("a", "b", "forest"),
    [
        ([0.25, 0.5, 0], [0.75, 0.5, 0], 0.75),
        ([25, 49, 0], [75, 49.1, 0], 0.25 + 49 / 98.1),
    ],
)
def test_columns_that_add_up_show_their_scale(a, b, forest):
    result = read({"a": a, "b": b}, shares={"forest": "a", "crop": "b"})
    assert result.shares("reference")["forest"] == pytest.approx(forest, abs=0.01)
    assert reading_of(result) == ("shares", "plain")


def test_the_scale_that_the_user_gives_has_priority():
    result = read({"ref": [0.5, 1]}, reference_as="percent")
    assert result.shares("reference")["ref"] == pytest.approx(0.015)
    assert not result.assumed


def test_cells_with_a_percent_sign_are_divided_only_once():
    result = read({"ref": ["25%", "50%", 0]}, reference_as="percent", shares={"ref": "ref"})
    assert result.shares("reference")["ref"] == pytest.approx(0.75)
    result.options.warn_of_unused(result.notices)
    assert not result.warned
