"""Areas that are chosen or added up, by region, year or file. The synthetic sums are by hand."""

import pandas as pd
import pytest

from tests.area_tables import read, refusal
from tests.helpers import write

REGIONS = "region;class;ha|N;A;10|N;B;25|S;A;300|S;B;410"
SOUTH = {"A": 300, "B": 410}
BOTH = {"A": 10 + 300, "B": 25 + 410}
TWICE = "areas_added_twice"


def files(*texts):
    return [write(f"{n}.csv", text.replace("|", "\n")) for n, text in enumerate(texts)]


@pytest.mark.parametrize("wanted", ["AB", ""])
@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("year;class;ha|2015;A;10|;B;25|2020;A;300|;B;410", {"year": 2020}),
        ("year;class;ha|2015;A;10|;B;25|2020;A;300|;B;410||Draft", {"year": 2020}),
        ("year;class;ha|2010;A;1|;B;2|2015;A;10|;B;25|2020;A;300|;B;410", {"year": 2020}),
        ("land;year;class;ha|T;2015;A;10|T;;B;25|T;2020;A;300|T;;B;410", {"year": 2020}),
        ("year;class;extent|2015;A;10|2015;B;25|2020;A;300|2020;B;410", {"year": 2020}),
        ("u;v;year;class;ha|T;T;2015;A;10|T;T;;B;25|T;T;2020;A;300|T;T;;B;410", {"year": 2020}),
        ("note;year;class;ha|x;2015;A;10|;;B;25|y;2020;A;300|;;B;410", {"year": 2020}),
        ("year;A;B|2015;10;25|2020;300;410", {"year": 2020}),
        ("zone;A;B|1;10;25|2;300;410", {"zone": 2}),
        ("A;B;zone|10;25;7|300;410;9", {"zone": 9}),
    ],
)
def test_where_chooses_one_set_of_rows(text, where, wanted):
    found = read(text, wanted, where=where)
    assert (found.sizes, found.warnings) == (SOUTH, [])


def test_where_may_choose_a_unit_or_a_single_class():
    text = "class;unit;area|A;km2;3|B;km2;4|A;ha;300|B;ha;400"
    assert read(text, "AB", where={"unit": "km2"})[:2] == ({"A": 3, "B": 4}, "km2")
    assert read("code;kind;ha|1;A;3|2;B;4", "AB", where={"kind": "B"}).sizes == {"B": 4}
    found = read("code;kind;ha|1;A;3|2;B;4", where={"kind": "B"}, class_column="kind")
    assert found.sizes == {"B": 4}


def test_a_year_that_where_chose_is_not_taken_for_an_area():
    assert read("year;class;extent|2015;A;1|2020;A;300", where={"year": 2020}).sizes == {"A": 300}
    text = "year;zone;class;extent|2020;N;A;10|2020;S;A;300|2015;S;A;1"
    assert read(text, where={"zone": ["N", "S"], "year": 2020}).sizes == {"A": 310}


def test_where_does_not_hide_a_missing_area():
    text = "year;class;ha|2015;A;10|;B;25|2020;A;300|;B;"
    assert refusal(text, "AB", where={"year": 2020}).key == "cell_missing"


def test_rows_of_classes_across_are_added():
    text = "zone;A;B|1;10;25|2;300;410"
    assert read(text, where={"zone": [1, 2]}).sizes == BOTH
    assert read(text, "AB", add_areas=True, class_column="class").sizes == BOTH


def test_where_keeps_the_unit_under_the_table():
    found = read(REGIONS.replace("ha", "area") + "||Unit: km2", "AB", where={"region": "N"})
    assert found[:3] == ({"A": 10, "B": 25}, "unknown", ["areas_unit_in_footer"])


@pytest.mark.parametrize(
    "text",
    [
        "region;class;ha|N;A;10|;B;25|S;C;300|;D;410",
        "region;class;ha|N;A;10|;B;25|;A;7|S;A;300|;B;410",
        "region;class;ha|N;A;10|S;A;300|;B;410",
        "region;class;ha|S;A;300|;B;410",
        "region;class;ha|;B;7|N;A;10|;B;25|S;A;300|;B;410",
    ],
)
def test_a_blank_region_is_not_filled_unless_the_classes_start_again_at_each_region(text):
    assert list(read(text, where={"region": "S"}).sizes.values()) == [300]


@pytest.mark.parametrize(
    ("text", "sizes", "warnings"),
    [
        (REGIONS + "|N;Togo;35|S;Togo;710", BOTH, ["areas_sum_doubtful"] * 2),
        (REGIONS + "|Total;A;310|Total;B;435", BOTH, []),
        (REGIONS + "|Togo;Total;745", BOTH, []),
        (REGIONS + "|Togo;A;310|Togo;B;435|Togo;Total;745", BOTH, ["areas_group_is_total"]),
        (REGIONS + "|N;Total;35|Togo;A;310|Togo;B;435", BOTH, ["areas_group_is_total"]),
        (REGIONS + "|E;A;310|E;B;100", {"A": 620, "B": 535}, []),
        (
            REGIONS + "|N;C;4|Togo;A;310|Togo;B;435|Togo;C;4",
            {**BOTH, "C": 4},
            ["areas_group_is_total"],
        ),
        ("region;class;ha|N;A;10|N;B;25|S;A;10|S;B;25", {"A": 20, "B": 50}, []),
        ("region;class;ha|N;A;10|N;B;25|S;A;10|S;B;25|E;A;0|E;B;0", {"A": 20, "B": 50}, []),
        ("region;class;ha|N;A;10|N;B;25|S;a;300|S;b;410", BOTH, []),
        ("class;ha|A;10|A;300|B;435|Total;745", BOTH, []),
        ("class;ha|A;10|A;10|B;435", {"A": 20, "B": 435}, [TWICE]),
        ("class;ha|A;0|A;0|A;310|B;435", BOTH, []),
        (REGIONS.replace("N;", "2015;").replace("S;", "2020;"), BOTH, ["areas_years_added"]),
        (REGIONS.replace("N;", "1;").replace("S;", "2;"), BOTH, []),
        ("when;A;B|2015;10;25|2020;300;410", BOTH, ["areas_years_added"]),
        ("zone;A;B|7;10;25|9;300;410", BOTH, []),
        ("A;B|10;25|300;410", BOTH, []),
        ("n;zone;A;B|1;x;10;25|2;y;300;410", BOTH, []),
        ("when;zone;A;B|2015;x;10;25|2020;y;300;410", BOTH, ["areas_years_added"]),
        ("year;class;ha|Total;A;310|Total;B;435|2020;A;310|2020;B;435|2020;Total;745", BOTH, []),
        ("zone;class;ha|N;A;1234|N;B;2000|N;Togo;3234|S;A;1", {"A": 1235, "B": 2000}, []),
        (
            REGIONS + "|N;C;0.5|Togo;A;310|Togo;B;435|Togo;C;0.5",
            {**BOTH, "C": 0.5},
            ["areas_group_is_total"],
        ),
    ],
)
def test_rows_are_added_without_their_totals(text, sizes, warnings):
    found = read(text, "AB", add_areas=True)
    assert (found.sizes, found.warnings) == (sizes, warnings)


def test_one_year_of_several_regions_is_added_with_no_warning():
    text = "year;region;class;ha|2020;N;A;10|2020;N;B;25|2020;S;A;300|2020;S;B;410|2015;S;B;1"
    assert read(text, "AB", where={"year": 2020, "region": ["N", "S"]})[:3] == (BOTH, "ha", [])


def test_the_last_row_of_a_region_may_be_its_total():
    found = read("zone;class;ha|N;A;10|N;B;20|N;C;30|N;Togo;60|S;A;1", add_areas=True)
    assert found[:3] == ({"A": 11, "B": 20, "C": 30}, "ha", ["areas_sum_doubtful"])


def test_a_total_that_is_written_twice_is_not_a_repeated_class():
    text = "part;class;ha|top;Total;100|x;A;20|x;B;80|end;Total;100"
    assert read(text, "AB").sizes == {"A": 20, "B": 80}


def test_row_numbers_do_not_explain_a_repeated_class():
    assert refusal("id;class;ha|1;A;10|2;A;20", "AB").key == "areas_class_repeated"


@pytest.mark.parametrize(
    ("count", "cells", "key"),
    [(15, "xxxx", "which_rows"), (8, "xyxy", "which_rows"), (15, "xyxy", "class_repeated")],
)
def test_the_column_of_regions_is_sought_among_the_first_columns_that_vary(count, cells, key):
    others = {f"note {n}": list(cells) for n in range(count)}
    frame = pd.DataFrame(
        {**others, "zone": list("NNSS"), "class": list("ABAB"), "ha": [1, 2, 4, 8]}
    )
    assert refusal(frame, "AB").key == f"areas_{key}"


def test_added_classes_keep_the_order_of_the_file():
    assert list(read("class;ha|B;1|A;2|B;4", add_areas=True).sizes.items()) == [("B", 5), ("A", 2)]


def test_pixels_are_added_with_the_areas():
    text = "region;class;ha;pixels|N;A;1;10|N;B;2;20|S;A;30;300|S;B;40;400"
    assert read(text, add_areas=True).pixels == {"A": 310, "B": 420}


@pytest.mark.parametrize(
    ("text", "where"),
    [
        (REGIONS, {"region": "N"}),
        ("id;region;class;ha|1;N;A;10|2;N;B;25|3;S;A;300|4;S;B;410", {"region": "N"}),
        ("%;region;class;ha|5;N;A;10|5;N;B;25|45;S;A;300|45;S;B;410", {"region": "N"}),
        ("lot;region;class;ha|x;N;A;10|y;N;B;25|z;S;A;300|z;S;B;410", {"region": "N"}),
        ("u;v;class;ha|x;x;A;1|x;y;A;2|y;x;A;4|x;x;B;8", {"u": "x", "v": "x"}),
        ("u;v;w;class;ha|x;x;x;A;1|x;x;y;A;2|x;y;x;A;4|y;x;x;A;9", dict.fromkeys("uvw", "x")),
    ],
)
def test_the_fewest_columns_that_tell_the_rows_apart_are_offered(text, where):
    problem = refusal(text, "AB")
    assert (problem.key, problem.choices[0]) == ("areas_which_rows", where)


@pytest.mark.parametrize(
    ("text", "options", "key"),
    [
        (REGIONS.replace("ha", "%"), {}, "areas_cannot_add"),
        ("class;ha;m|A;10;1|A;20;2", {"mean_column": "m"}, "areas_cannot_add"),
        (REGIONS + "|N;Total;99", {}, "areas_wrong_total"),
        ("zone;class;ha|N;A;10|N;C;10|S;A;3|S;B;4|S;Total;99", {}, "areas_wrong_total"),
        (REGIONS + "|N;;7|N;C;1", {}, "areas_row_without_class"),
    ],
)
def test_rows_that_cannot_be_added_are_refused(text, options, key):
    assert refusal(text, "AB", add_areas=True, **options).key == key


def test_strata_of_two_columns():
    strata = {"N_A": 10, "N_B": 25, "S_A": 300, "S_B": 410}
    columns = ["region", "class"]
    assert read(REGIONS + "|Total;A;310", class_column=columns).sizes == strata
    assert read("region;A;B|N;10;25|S;300;410", strata, class_column=columns).sizes == strata
    assert "All_A" in read(REGIONS + "|All;A;7", ["All_A"], class_column=columns).sizes
    alike = "region;class;ha|N_E;A;10|N;E_A;25"
    assert refusal(alike, class_column=columns).key == "areas_strata_alike"
    blank = "region;class;ha|N;;10|S;;25|S;A;7"
    assert refusal(blank, class_column=columns).key == "areas_row_without_class"


@pytest.mark.parametrize(
    ("texts", "options", "expected"),
    [
        (["class;km2|A;3", "class;km2|B;4"], {}, ({"A": 3, "B": 4}, "km2", [], {})),
        (["class;km2|A;3", "class;ha|B;410"], {}, (SOUTH, "ha", [], {})),
        (["class;km2|A;3", "class;area|B;410"], {"area_unit": "ha"}, (SOUTH, "ha", [], {})),
        (
            ["class;area|A;300", "class;area|B;410"],
            {},
            (SOUTH, "unknown", [], {"area_unit": "unknown"}),
        ),
        (
            ["class;ha|A;10|B;0", "class;ha|A;300|B;0"],
            {"add_areas": True},
            ({"A": 310, "B": 0}, "ha", [], {}),
        ),
        (
            ["class;ha|A;0.5", "class;ha|A;0.5"],
            {"add_areas": True},
            ({"A": 1}, "ha", [TWICE], {}),
        ),
    ],
)
def test_files_are_joined_in_one_unit(texts, options, expected):
    assert read(files(*texts), **options)[:4] == expected


def test_pixels_and_means_are_kept_only_if_every_file_has_them():
    first, second, bare = files(
        "class;ha;px;m|A;3;30;0.5", "class;ha;px;m|B;4;40;0.25", "class;ha|C;5"
    )
    found = read([first, second], mean_column="m")
    assert (found.pixels, found.means) == ({"A": 30, "B": 40}, {"A": 0.5, "B": 0.25})
    assert read([first, bare]).pixels is None
    assert read([first, first], add_areas=True).pixels == {"A": 60}
    assert refusal([first, first], add_areas=True, mean_column="m").key == "areas_cannot_add"


@pytest.mark.parametrize(("unit", "first_choice"), [("pixels", "pixels"), ("km2", "km2")])
def test_a_file_with_no_unit_is_offered_that_of_the_others(unit, first_choice):
    problem = refusal(files(f"class;{unit}|A;3", "class;area|B;4"))
    assert (problem.key, problem.choices[0]) == ("areas_stack_no_unit", first_choice)


def test_a_class_in_two_frames_is_refused_in_any_spelling():
    frames = [pd.DataFrame({"class": [name], "ha": [1]}) for name in "Aa"]
    assert refusal(frames).key == "areas_stack_class_twice"
