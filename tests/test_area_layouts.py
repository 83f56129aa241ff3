"""Synthetic tables of areas as people lay them out. A person reads the same areas in each."""

import pandas as pd
import pytest

from tests.area_tables import read, refusal

SIZES = {"A": 20, "B": 80}


@pytest.mark.parametrize("wanted", ["AB", ""])
@pytest.mark.parametrize(
    ("text", "unit"),
    [
        # There is no header.
        ("A;20|B;80", "unknown"),
        ("Areas in km2|A;20|B;80", "km2"),
        ("A;20 km2|B;80 km2", "km2"),
        # The unit is in the cells, or in a row of its own.
        ("class;extent|A;20 ha|B;80 ha", "ha"),
        ("class;km2|A;20 km2|B;80 km2", "km2"),
        ("area;class|20 ha;A|80 ha;B", "ha"),
        ("class;area;pixels|A;20 ha;200 px|B;80 ha;800 px", "ha"),
        ("class;area|;1000 ha|A;20|B;80", "kha"),
        # The header has two rows.
        ("class;area;|;ha;%|A;20;20|B;80;80", "ha"),
        ("class;area;area|class;ha;%|A;20;20|B;80;80", "ha"),
        ("Areas in ha|class;result;|;area;rank|A;20;2|B;80;1", "ha"),
        ("class;extent;;area|;min;max;|A;1;2;20|B;3;4;80", "unknown"),
        ("land;area (km2);|;A;B|Togo;20;80", "km2"),
        ("land;;area (km2);|;year;A;B|Togo;2020;20;80", "km2"),
        # The classes run across.
        ("A;B|20;80", "unknown"),
        ("class;A;B|ha;20;80", "ha"),
        (";A;B|1;20;80", "unknown"),
        ("class;A;B|ha;20;80|%;20;80", "ha"),
        ("class;A;B|pixels;200;800|ha;20;80|%;20;80", "ha"),
        ("A (km2);B (km2)|20;80", "km2"),
        ("A in km2;B in km2|20;80", "km2"),
        ("A_thousand_ha;B_thousand_ha|20;80", "kha"),
        ("A_pct;B_pct;A_px;B_px|50;50;20;80", "pixels"),
        ("A_px;B_px;A_ha;B_ha|200;800;20;80", "ha"),
        ("A (ha);B (ha);Total|20;80;100", "ha"),
        ("year;A (ha);B (ha)|2020;20;80", "ha"),
        ("A (ha);B (ha);year|20;80;2020", "ha"),
        ("n;A (ha);B (ha)|1;20;80", "ha"),
        ("n;A (ha);B (ha)|0;20;80", "ha"),
        (";A (ha);B (ha)|7;20;80", "ha"),
        ("land;what;A;B|Togo;area (km2);20;80", "km2"),
        # Something else ends the table.
        ("class;ha|A;20|B;80|Overall accuracy;0.74|Kappa;0.6", "ha"),
        ("class;ha|A;20|B;80|Overall accuracy;100", "ha"),
        ("class;ha|A;20|B;80|Overall accuracy;70||Source: survey", "ha"),
        ("class;ha|A;20|B;80|Source: survey", "ha"),
        ("class;ha|A;20|B;80||Draft|Do not quote", "ha"),
        ("A (ha);B (ha)|20;80||Draft", "ha"),
    ],
)
def test_layouts_of_one_set_of_areas(text, unit, wanted):
    assert read(text, wanted)[:3] == (SIZES, unit, [])


@pytest.mark.parametrize(
    ("text", "wanted", "sizes"),
    [
        # A first row with a number is a header or a class.
        ("kind;2020|A;20|B;80", "AB", SIZES),
        ("kind;0|A;20|B;80", "AB", SIZES),
        (";5|A;20|B;80", "AB", SIZES),
        ("class;5|A;20|B;80", "", SIZES),
        ("A;2020|B;80", "AB", {"A": 2020, "B": 80}),
        ("A;2020|B;80", "", {"A": 2020, "B": 80}),
        ("A;0|B;80", "AB", {"A": 0, "B": 80}),
        ("A;1000 ha|B;80 ha", "AB", {"A": 1000, "B": 80}),
        ("kind;1000 ha|A;20|B;80", "AB", SIZES),
        ("1;2|20;80", "12", {"1": 20, "2": 80}),
        ("1;2|2;80|3;5", "123", {"1": 2, "2": 80, "3": 5}),
        ("1;20|2;80", "12", {"1": 20, "2": 80}),
        # A class may look like something else.
        ("class;ha|A;20|Kappa;80", ["A", "Kappa"], {"A": 20, "Kappa": 80}),
        ("class;ha|A;20|Kappa;800", "", {"A": 20, "Kappa": 800}),
        ("class;ha|A;20|Omission error;80", "", {"A": 20, "Omission error": 80}),
        ("class;ha|A;20|Precision farming;80", "", {"A": 20, "Precision farming": 80}),
        ("class;ha;px|A;20;200|Kappa;80;800", "", {"A": 20, "Kappa": 80}),
        ("patch;pixels|5 ha;20|10 ha;80", "", {"5 ha": 20, "10 ha": 80}),
        ("pixels;class|20;5 ha|80;10 ha", "", {"5 ha": 20, "10 ha": 80}),
        ("pixels;patch|20;5 ha|80;10 ha", ["5 ha", "10 ha"], {"5 ha": 20, "10 ha": 80}),
        ("class;area|A;20 ha", "", {"A": 20}),
        ("extent;class|20 ha;A", "", {"A": 20}),
        ("patch;area|5 ha;20 ha|10 ha;80 ha", "", {"5 ha": 20, "10 ha": 80}),
        ("class;ha|Kappa;80", "", {"Kappa": 80}),
        ("class;ha|A;20|Kappa;100.5", "", {"A": 20, "Kappa": 100.5}),
        ("class;ha|1;20|Kappa;1", "12", {"1": 20}),
        ("class;area;|A;2015;2020|B;80;1", "", {"A": 2015, "B": 80}),
        ("id;kind;extent|7;A;20", "A", {"A": 20}),
        ("zone;extent|1;20|2;80", "12", {"1": 20, "2": 80}),
        ("land;ha;other|Togo;500;3", ["Other", "A"], {"Togo": 500}),
        ("A;Urban area|20;80", ["A", "Urban area"], {"A": 20, "Urban area": 80}),
        ("x;A;B area|ha;20;80|%;20;80", ["A", "B area"], {"A": 20, "B area": 80}),
        ("N;A;B|50;20;80", "AB", {"N": 50, **SIZES}),
        ("A;B;C (ha)|20;80;5", "AB", {**SIZES, "C": 5}),
        ("A_1_thousand_ha;A_2_thousand_ha|20;80", "", {"A_1": 20, "A_2": 80}),
        ("class;area|A;20 ha|B;80 ha|C;0", "", {**SIZES, "C": 0}),
        ("N;F|1;80", "", {"N": 1, "F": 80}),
        ("A (ha);B (ha)|2020;80", "", {"A": 2020, "B": 80}),
        ("A (ha);First year (ha)|20;80", "", {"A": 20, "First year": 80}),
        ("A (dry);A (wet)|20;80", "", {"A (dry)": 20, "A (wet)": 80}),
        ("A ha;B ha|20;80", ["A ha", "B ha"], {"A ha": 20, "B ha": 80}),
        ("A_1000_ha;B_1000_ha|20;80", ["A_1000", "B_1000"], {"A_1000": 20, "B_1000": 80}),
        ("Dry wood ha;Wet wood ha|20;80", "", {"Dry wood": 20, "Wet wood": 80}),
        # R writes X before a name that is a number.
        ("X1;X2|20;80", "12", {"1": 20, "2": 80}),
        ("X1;X2|20;80", ["X1", "X2"], {"X1": 20, "X2": 80}),
        ("year;X1;X2|2020;20;80", "12", {"1": 20, "2": 80}),
        ("year;X1;X2|2020;20;80", "", {"X1": 20, "X2": 80}),
    ],
)
def test_a_class_is_told_from_a_header_a_unit_and_a_remark(text, wanted, sizes):
    found = read(text, wanted)
    assert (found.sizes, found.warnings) == (sizes, [])


def test_a_frame_loses_the_x_of_r_only_if_the_sample_has_the_codes():
    frame = pd.DataFrame({"X1": [20], "X2": [80]})
    assert read(frame, "12").sizes == {"1": 20, "2": 80}


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("class;ha|A;20|B;80|C", "cell_missing"),
        ("class;ha|A;20||B", "cell_missing"),
        ("class;ha|A;20|B;80||7", "cell_missing"),
        ("class;ha|A;none|B;80", "cell_not_number"),
        ("class;ha;px|;2000;2020|A;20;21|B;80;81", "areas_row_without_class"),
        ("class;area|A;20 ha|B;80", "cell_not_number"),
        ("class;area|A;20 ha|B;80 km2", "areas_several_units"),
        ("class;area|A;20 miles|B;80 miles", "cell_not_number"),
        ("A (ha);B (km2)|20;80", "areas_units_across"),
    ],
)
def test_an_area_that_is_missing_or_in_another_unit_is_refused(text, key):
    assert refusal(text, "AB").key == key


def test_a_unit_in_the_cells_that_contradicts_the_header_is_a_warning():
    found = read("class;area (ha)|A;20 km2|B;80 km2", "AB")
    assert found.warnings == ["areas_unit_doubtful"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("class;area (ha);|;2015;2020|A;5;20|B;6;80", {"area_column": "area (ha) 2020"}),
        ("class;area (ha);|;gross;net|A;5;20|B;6;80", {"area_column": "net (area ha)"}),
        ("class;old;;new;|;ha;%;ha;%|A;5;9;20;20|B;6;9;80;80", {"area_column": "new ha"}),
        ("kind;old;;new;|;ha;%;ha;%|A;5;9;20;20|B;6;9;80;80", {"area_column": "new ha"}),
    ],
)
def test_a_column_under_a_header_of_two_rows_can_be_named(text, options):
    assert read(text, "AB", **options)[:3] == (SIZES, "ha", [])


def test_numbered_classes_may_be_the_second_row_of_a_header():
    found = read("land;area (km2);|;1;2|Togo;20;80", "12")
    assert found[:3] == ({"1": 20, "2": 80}, "km2", [])


@pytest.mark.parametrize(
    "text",
    [
        "class;area|A;20|B;80||Unit: km2",
        "year;A;B|2020;20;80||Unit: km2",
        "A;B|20;80||Unit: km2",
        "class;A;B|area;20;80||Unit: km2",
        "class;area|A;20|B;80|Overall accuracy;0.7||Unit: km2",
    ],
)
def test_a_unit_under_the_table_is_not_lost(text):
    assert read(text, "AB")[:3] == (SIZES, "unknown", ["areas_unit_in_footer"])


@pytest.mark.parametrize("rows", ["|A;5;9;20;20", "|A;5;9;20;20|B;6;9;0;0"])
def test_the_upper_row_of_a_header_may_have_no_usual_name(rows):
    assert refusal(f"kind;old;;new;|;ha;px;ha;px{rows}", "AB").choices == ("old ha", "new ha")


def test_classes_across_need_no_assumption():
    assert read("A;B|20;80", "AB")[:4] == (SIZES, "unknown", [], {})


@pytest.mark.parametrize(
    ("text", "wanted", "options", "option"),
    [
        ("class;A;B|A;40;10|B;1;99", "AB", {}, "area_column"),  # an error matrix
        ("kind;2015;2020|A;20;80", "", {}, "area_column"),
        ("kind;extent;rank|A;20;2|B;80;1", "", {}, "area_column"),
        ("lot;kind;u;v|x;A;20;2|x;B;80;1", "", {"where": {"lot": "x"}}, "area_column"),
        ("what;A;B|ha;20;80|px;2;8|%;20;80|km2;0.2;0.8", "AB", {}, "where"),
    ],
)
def test_a_table_with_several_sets_of_numbers_is_a_question(text, wanted, options, option):
    assert refusal(text, wanted, **options).option == option


def test_named_columns_have_priority_over_classes_in_the_header():
    found = read("zone;A;B|x;10;25|y;300;410", "AB", class_column="zone", area_column="A")
    assert found.sizes == {"x": 10, "y": 300}


def test_a_header_alone_is_refused():
    assert refusal("class;ha;px").source == "areas.csv"


def test_the_limit_on_strata_leaves_room_for_a_header(monkeypatch):
    monkeypatch.setattr("accuracy_estimate.readers.limits.STRATA", 20)
    rows = ["class;ha", *(f"c{n};{n}" for n in range(200))]
    assert len(read("|".join(rows[:21])).sizes) == 20
    assert refusal("|".join(rows)).key == "areas_too_many_rows"
