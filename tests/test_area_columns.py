"""Which columns of a synthetic table hold the classes, the areas, the pixels and the means."""

import pytest

from tests.area_tables import read, refusal

SIZES = {"A": 20, "B": 80}


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("class;ha;%|A;20;50|B;80;50", "ha"),
        ("class;km2;ha|A;0.2;20|B;0.8;80", "ha"),
        ("class;km2;ha|A;0;20|B;0;80", "ha"),
        ("class;area;ha|A;2;20|B;8;80", "ha"),
        ("class;area;pixels|A;2;20|B;8;80", "pixels"),
        ("class;%;area|A;20;20|B;80;80", "unknown"),
        ("class;count;ha|A;50;20|B;50;80", "ha"),
        ("class;CI (ha);area (ha)|A;5;20|B;6;80", "ha"),
        ("class;pixel size (m2);pixels|A;900;20|B;900;80", "pixels"),
        ("class;pixel area (ha);%|A;20;20|B;80;80", "ha"),
        ("class;mean area (ha);pixels|A;5;20|B;6;80", "pixels"),
        ("class;mean area (ha)|A;20|B;80", "ha"),
        ("class;area type;area|A;land;20|B;water;80", "unknown"),
        ("class;patches over 5 ha;pixels|A;2;20|B;8;80", "pixels"),
        ("class;2015;ha|A;5;20|B;6;80", "ha"),
        ("class;2015;count|A;x;20|B;y;80", "pixels"),
        ("class;lat;count|A;5;20|B;6;80", "pixels"),
        ("class;|A;20|B;80", "unknown"),
    ],
)
def test_the_most_direct_column_holds_the_areas(text, unit):
    assert read(text, "AB")[:4] == (SIZES, unit, [], {})


@pytest.mark.parametrize(
    ("text", "pixels"),
    [
        ("class;ha;pixels|A;20;200|B;80;800", {"A": 200, "B": 800}),
        ("class;pixels;ha|A;220;20|B;800;80", {"A": 220, "B": 800}),  # they vary with latitude
        ("class;ha;%;pixels|A;20;20;200|B;80;80;800", {"A": 200, "B": 800}),
        ("class;pixel area (ha);pixels|A;20;200|B;80;800", {"A": 200, "B": 800}),
        ("class;ha;pixels;cells|A;20;200;2|B;80;800;8", None),
        ("class;ha;area|A;20;200|B;80;800", None),
        ("class;ha;count|A;20;50|B;80;50", None),
    ],
)
def test_pixels_are_kept_if_they_are_in_proportion_to_the_areas(text, pixels):
    found = read(text, "AB")
    assert (found.sizes, found.pixels) == (SIZES, pixels)


@pytest.mark.parametrize(
    ("text", "key", "choices"),
    [
        ("class;ha 2015;ha 2020|A;20;20|B;80;80", "which_area_column", ("ha 2015", "ha 2020")),
        ("class;ha;km2|A;20;0.22|B;80;0.78", "which_area_column", ("ha", "km2")),
        ("class;ha;km2|A;0.2;0.003|B;0.3;0.002", "which_area_column", ("ha", "km2")),
        ("class;ha;pixels|A;20;400|B;80;600", "which_area_column", ("ha", "pixels")),
        ("class;ha;pixels|A;20;400|B;80;600|C;0;", "which_area_column", ("ha", "pixels")),
        ("class;pixels;area|A;20;400|B;80;600", "which_area_column", ("pixels", "area")),
        ("class;count;area|A;20;400|B;80;600", "which_area_column", ("count", "area")),
        ("class;count;2020|A;50;20|B;50;80", "which_area_column", ("count", "2020")),
        ("class;2015;2020|A;50;20|B;50;80", "which_area_column", ("2015", "2020")),
        ("class;n;2020|A;50;20|B;50;80", "which_area_column", ("n", "2020")),
        ("class;pixel m2;count|A;900;5000", "which_area_column", ("pixel m2", "count")),
        ("class;mean|A;20|B;80", "only_mean", ("mean",)),
        ("class;xbar|A;20|B;80", "only_mean", ("xbar",)),
        ("class;remark|A;x|B;y", "no_area_column", ()),
        (";class;remark|1;A;x|2;B;y", "no_area_column", ()),
    ],
)
def test_columns_that_could_each_hold_the_areas_are_a_question(text, key, choices):
    problem = refusal(text, "AB")
    assert (problem.key, problem.option) == (f"areas_{key}", "area_column")
    assert problem.choices == choices


@pytest.mark.parametrize(
    "text",
    [
        "class;extent|A;20|B;80",
        "extent;class|20;A|80;B",
        "n;class;extent|1;A;20|2;B;80",
        "n;class;extent|0;A;20|1;B;80",
        ";class;extent|7;A;20|9;B;80",
        "id;class;extent|7;A;20|9;B;80",
        "class;mean;extent|A;5;20|B;6;80",
        "class;remark;extent|A;x;20|B;y;80",
    ],
)
def test_the_only_column_of_other_numbers_is_assumed_to_hold_the_areas(text):
    assert read(text, "AB")[:4] == (SIZES, "unknown", [], {"area_column": "extent"})


@pytest.mark.parametrize(
    ("text", "wanted", "sizes", "assumed"),
    [
        ("code;name;ha|1;A;20|2;B;80", "AB", SIZES, {}),
        ("code;name;ha|1;A;20|2;B;80", "12", {"1": 20, "2": 80}, {}),
        ("code;name;ha|1;A;20|2;B;80", "", {"1": 20, "2": 80}, {"class_column": "code"}),
        ("kind;class;ha|x;A;20|y;B;80", "", SIZES, {}),
        ("pixels;kind;ha|200;A;20|800;B;80", "", SIZES, {}),
        ("kind;ha;pixels|A;20;200", "", {"A": 20}, {}),
        ("id;kind;ha|1;A;20|2;B;80", "", SIZES, {}),
        (";id;ha|x;A;20|y;B;80", "", SIZES, {}),
        ("kind;sort;ha|A;x;20|B;y;80", "", SIZES, {"class_column": "kind"}),
        ("kind;sort;ha|A;A;20|B;B;80", "AB", SIZES, {}),
        ("kind;class;ha|B;A;20|A;B;80", "AB", SIZES, {}),
        ("class;kind;ha|A;A;20|x;B;80", "AB", SIZES, {}),
        ("id;kind;ha|1;2;20|2;1;80", "12", {"2": 20, "1": 80}, {}),
        ("id;kind;ha|1;2;20|2;9;80", "12", {"1": 20, "2": 80}, {}),
        ("id;kind;ha|1;2;20|2;3;80|3;9;5", "123", {"2": 20, "3": 80, "9": 5}, {}),
        ("kind;ha|x;1|y;2", "12", {"x": 1, "y": 2}, {}),
        ("kind;area|1;2|2;1", "12", {"1": 2, "2": 1}, {}),
        ("kind;area|x;1|y;50", "12", {"x": 1, "y": 50}, {}),
    ],
)
def test_the_column_with_the_classes_of_the_sample_holds_the_classes(text, wanted, sizes, assumed):
    found = read(text, wanted)
    assert (found.sizes, found.assumptions) == (sizes, assumed)


def test_half_of_the_areas_may_equal_codes_of_the_sample():
    found = read("kind;area|a;1|b;2|c;3|d;40|e;50|f;60", "123")
    assert list(found.sizes.values()) == [1, 2, 3, 40, 50, 60]


def test_two_columns_of_classes_that_differ_are_a_question():
    text = "kind;sort;ha|A;B;20|B;A;80"
    problem = refusal(text, "AB")
    assert (problem.option, problem.choices) == ("class_column", ("kind", "sort"))
    assert read(text, "AB", class_column="sort").sizes == {"B": 20, "A": 80}


def test_a_named_column_of_classes_does_not_hold_the_areas():
    assert read("size;area|1;20|2;80", class_column="size").sizes == {"1": 20, "2": 80}


def test_means_are_read_beside_the_areas():
    text = "cover (ha);kind;pixels|0.5;A;20|-2;B;80|;C;0|;Total;100"
    found = read(text, mean_column="cover (ha)")
    assert (found.sizes, found.assumptions) == ({**SIZES, "C": 0}, {})
    assert found.means == pytest.approx({"A": 0.5, "B": -2, "C": float("nan")}, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "options", "key"),
    [
        ("class;ha;m|A;20;5|B;0.5;", {"mean_column": "m"}, "areas_mean_missing"),
        ("class;ha;m|A;20;5|B;80;x", {"mean_column": "m"}, "cell_not_number"),
        ("class;ha|A;20|B;80", {"mean_column": "ha", "area_column": "ha"}, "areas_mean_twice"),
        ("class;ha|A;20", {"class_column": "ha", "area_column": "ha"}, "areas_one_column_twice"),
        ("ha|20|80", {}, "areas_no_class_column"),
        ("area|1|2", {"wanted": "12"}, "areas_no_class_column"),
        ("class;ha;km2|A;0;2|B;0;8", {}, "areas_all_zero"),
    ],
)
def test_columns_that_cannot_serve_are_refused(text, options, key):
    assert refusal(text, **options).key == key


def test_other_amounts_show_the_decimal_mark_and_class_codes_do_not():
    assert read("class;ha;slope|A;1,234;2,5|B;80;3", "AB").sizes == {"A": 1.234, "B": 80}
    assert refusal("class;ha|1.1;1,234|1.2;80").key == "cell_either_mark"


def test_a_lone_row_may_give_the_area_of_all_its_pixels():
    # 1,000 pixels of 30 m have 90 ha.
    assert read("class;pixels;pixel area (ha)|A;1000;90", "A")[:2] == ({"A": 90}, "ha")
