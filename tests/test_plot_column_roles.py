"""Which column of a table of plots gets which role.

The tables are synthetic, and the rules are those of docs/inputs.md.
"""

import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.columns import check_not_ids, detect_columns
from accuracy_estimate.readers.samples.read import Request
from tests.tiny_plots import read, refusal, table

PLOTS = {"map": list("AABB"), "ref": list("AABA")}
CROSS_TABLE = {"map": list("AABB"), "ref": list("ABAB")}
COUNTS = [40, 10, 1, 99]
IDS = [1, 2, 3, 4]


def detected(columns, options=None, **arguments):
    """The header of each role, the keys of the warnings, and the options of the assumptions."""
    plots, notices = table(columns), Notices()
    arguments = {"taken": set()} | arguments
    roles, _ = detect_columns(plots, Options(options), notices, **arguments)
    return (
        {role: plots.names[index] for role, index in roles.items()},
        [notice.key for notice in notices.warnings],
        [choice.option for choice in notices.assumed.values()],
    )


@pytest.mark.parametrize(
    ("columns", "roles", "assumed"),
    [
        ({"psu": "1122"}, {"cluster": "psu"}, []),
        ({"cluster": "1122"}, {"cluster": "cluster"}, ["cluster_column"]),
        ({"cluster": "1122", "psu": "aabb"}, {"cluster": "cluster"}, []),
        ({"stratum (new)": "1122"}, {"stratum": "stratum (new)"}, ["stratum_column"]),
        ({"stratum (old)": "1112", "stratum": "1122"}, {"stratum": "stratum"}, []),
        ({"Stratum (ha)": "5577"}, {}, []),
        ({"poids": "1122"}, {"weight": "poids"}, ["weight_column"]),
        ({"sampling_weight": "1122"}, {"weight": "sampling_weight"}, []),
        ({"id": IDS, "plotid": IDS}, {"id": "plotid"}, []),
        ({"pl_plotid": IDS, "id": IDS}, {"id": "id"}, []),
        ({"point": IDS, "parcela": IDS}, {"id": "parcela"}, []),
        ({"id": IDS, "plot_code": IDS}, {"id": "plot_code"}, []),
        ({"id (new)": IDS}, {"id": "id (new)"}, ["id_column"]),
        ({"plotid (old)": IDS, "id": IDS}, {"id": "id"}, []),
        ({"sampleid": IDS}, {"id": "sampleid"}, []),
        ({"sampleid": IDS, "plotid": "1122"}, {"id": "plotid", "subsample": "sampleid"}, []),
        ({"flagged": "0001"}, {"flagged": "flagged"}, []),
        ({"flag (cloud)": "0001"}, {}, []),
    ],
)
def test_the_columns_of_the_design(columns, roles, assumed):
    plots = PLOTS | {name: list(cells) for name, cells in columns.items()}
    assert detected(plots) == ({"map": "map", "reference": "ref"} | roles, [], assumed)


def test_of_two_spellings_of_the_strata_the_one_in_the_areas_is_used():
    plots = PLOTS | {"strate": list("xxyy"), "stratum": list("1122")}
    for classes, header in (("xy", "strate"), ("12", "stratum")):
        assert detected(plots, classes=list(classes))[0]["stratum"] == header


@pytest.mark.parametrize(
    ("headers", "option"),
    [(("strate", "stratum"), "stratum_column"), (("psu", "grappe"), "cluster_column")],
)
def test_two_different_groupings_are_refused(headers, option):
    problem = refusal(PLOTS | {headers[0]: list("1122"), headers[1]: list("1112")})
    assert (problem.option, problem.choices) == (option, headers)


def test_none_says_that_no_column_has_the_role():
    plots, options = PLOTS | {"stratum": list("1122")}, {"stratum_column": "None"}
    assert detected(plots, options) == ({"map": "map", "reference": "ref"}, [], [])
    assert detected(plots | {"none": list("1112")}, options)[0]["stratum"] == "none"
    assert refusal(plots, reference_column="none").key == "table_no_column"


@pytest.mark.parametrize(
    ("plots", "count", "warned", "assumed"),
    [
        (CROSS_TABLE | {"Freq": COUNTS}, "Freq", [], []),
        (CROSS_TABLE | {"n": COUNTS}, "n", [], ["matrix"]),
        (CROSS_TABLE | {"n": [5, 6, 7, 9], "Freq": COUNTS}, "Freq", [], []),
        (CROSS_TABLE | {"Freq": list("abcd")}, None, [], []),
        (CROSS_TABLE | {"Freq": [""] * 4}, None, [], []),
        (CROSS_TABLE | {"cases": COUNTS}, None, ["maybe_counts"], []),
        (CROSS_TABLE | {"cases": [2, 1, 1, 2]}, None, ["maybe_counts"], []),
        (CROSS_TABLE | {"cases": [2, 4, 6, 8]}, None, ["maybe_counts"], []),
        (CROSS_TABLE | {"cases": IDS}, None, [], []),
        (CROSS_TABLE | {"x": [500, 530, 590, 710], "y": [90, 30, 60, 0]}, None, [], []),
        (CROSS_TABLE | {"x": COUNTS}, None, ["maybe_counts"], []),  # R's aggregate() writes `x`
        (CROSS_TABLE | {"cases": [1, 1, 1, 1]}, None, [], []),
        (CROSS_TABLE | {"cases": [1.5, 7, 2, 3]}, None, [], []),
        (CROSS_TABLE | {"time": [1700000000000, 1700000050000] * 2}, None, [], []),
        # The same pair of classes comes twice, so the rows look like plots.
        (PLOTS | {"Freq": COUNTS}, "Freq", ["rows_as_counts"], []),
        (PLOTS | {"n": COUNTS}, None, ["maybe_counts"], []),
        (PLOTS | {"cases": COUNTS}, None, [], []),
        (PLOTS | {"n": COUNTS, "stratum": list("1222")}, "n", [], []),
        (PLOTS | {"Freq": COUNTS, "id": IDS}, None, ["maybe_counts"], []),
        ({"ref": list("ABCD"), "stratum": list("1122"), "n": COUNTS}, "n", [], []),
    ],
)
def test_a_column_that_counts_plots(plots, count, warned, assumed):
    roles, *told = detected(plots)
    assert (roles.get("count"), *told) == (count, warned, assumed)


def test_beside_shares_a_count_is_the_number_of_points_in_a_plot():
    assert read("f,n 0.2,25 0.4,49", shares={"F": "f"}).column("count") == [1] * 4


def test_the_named_map_has_priority_over_a_column_called_map():
    assert detected(PLOTS | {"old": list("ABBB")}, {"map_column": "old"})[0]["map"] == "old"


def test_a_column_with_a_general_name_is_the_map_only_if_there_is_no_raster():
    plots = {"class": PLOTS["map"], "ref": PLOTS["ref"]}
    assert detected(plots)[0].get("map") == "class"
    assert "map" not in detected(plots, has_map=True)[0]


@pytest.mark.parametrize(
    ("has_map", "measured", "told"), [(False, False, 2), (True, False, 1), (True, True, 2)]
)
def test_the_map_column_is_named_in_the_notes_only_if_it_is_used(has_map, measured, told):
    notices, plots = Notices(), table("map,ref 1,1 2,2")
    detect_columns(plots, Options(), notices, taken=set(), has_map=has_map, measured=measured)
    assert [note.key for note in notices.notes] == ["column_used"] * told


def test_counts_can_be_given_by_region():
    roles, *told = detected({"zone": list("1222")} | PLOTS | {"n": COUNTS}, taken={0})
    assert (roles["count"], *told) == ("n", [], [])


@pytest.mark.parametrize(
    ("columns", "warned"),
    [
        ({"stratum_2020": list("1112")}, ["maybe_strata"]),
        ({"note": list("aaab"), "stratum_2020": list("1112")}, ["maybe_strata"]),
        ({"stratum_2019": [""] * 4, "stratum_2020": list("1112")}, ["maybe_strata"]),
        ({"stratum_2020": list("1122")}, []),  # it only renames the map's classes
        ({"stratum_2020": [""] * 4}, []),
        ({"stratum_area_ha": list("5557")}, []),
        ({"stratum_2020": list("1112"), "stratum": list("1222")}, []),
    ],
)
def test_unused_strata_give_a_warning(columns, warned):
    assert detected(PLOTS | columns)[1] == warned


@pytest.mark.parametrize("options", [{"reference_column": "map"}, {"shares": {"A": "map"}}])
def test_the_map_cannot_be_its_own_reference(options):
    problem = refusal(PLOTS | {"empty": [""] * 4}, map_column="map", **options)
    assert (problem.key, problem.choices) == ("map_is_reference", ("ref",))


def test_a_question_can_be_named_as_the_reference():
    text = "use:F,use:N,fire:y,fire:n 100,0,0,100 0,100,0,100"
    assert read(text, reference_column="use").column("reference") == ["F", "N"]


def test_a_question_with_a_column_for_each_date_is_not_shares():
    problem = refusal("use:2003,use:2018 F,N F,F", reference_column="use")
    assert (problem.option, problem.choices) == ("reference_column", ("use:2003", "use:2018"))
    found = read("use:2003,use:2018,use F,N,FN F,F,FF", reference_column="use")
    assert found.column("reference") == ["FN", "FF"]


def test_shares_on_both_sides_are_not_read_if_a_column_holds_the_reference():
    pairs = "map_F,map_N,ref_F,ref_N 1,0,0.5,0.5 0.25,0.75,0,1"
    assert "map" not in detected(pairs)[0]
    assert "reference" not in detected(pairs)[0]
    roles = detected("map_F,map_N,ref_F,ref_N,ref,map 1,0,0.5,0.5,F,F 0.25,0.75,0,1,N,N")[0]
    assert roles == {"map": "map", "reference": "ref"}
    assert detected("map_F,map_N,ref_F,ref_N,map 1,0,0.5,0.5,F 0.25,0.75,0,1,N")[0]["map"] == "map"


def numbers(headers):
    """Columns of numbers that all group the rows differently."""
    return {name: [n + 0.5 * (row == n) for row in range(5)] for n, name in enumerate(headers)}


@pytest.mark.parametrize(
    ("headers", "reference", "mapped", "assumed"),
    [
        ("x y", "y", "x", ["reference_column", "map_column"]),
        ("x y xi yi", "yi", "xi", []),
        ("xi yi ref map", "ref", "map", []),
        ("x y value", "y", "x", ["reference_column", "map_column"]),
        ("x y ref value", "ref", "value", ["map_column"]),
        ("x ref value", "ref", "value", ["map_column"]),
        ("x ref", "ref", "x", ["map_column"]),
        ("y band1", "y", "band1", ["reference_column", "map_column"]),
    ],
)
def test_the_columns_of_a_regression(headers, reference, mapped, assumed):
    found = detected(numbers(headers.split()), measured=True)
    assert found == ({"map": mapped, "reference": reference}, [], assumed)


@pytest.mark.parametrize(
    ("columns", "options", "key"),
    [
        (numbers(["x", "value"]), {}, "which_measured_reference"),
        (numbers(["ref", "height"]), {}, "which_measured_map"),
        (numbers(["ref"]) | {"x": list("abcde")}, {}, "which_measured_map"),
        (numbers(["ref"]) | {"x": [""] * 5}, {}, "which_measured_map"),
        (numbers(["ref", "height"]), {"map_column": "none"}, "which_measured_map"),
        (numbers(["ref", "map", "predicted"]), {}, "columns_differ_map"),
    ],
)
def test_a_regression_does_not_guess_its_columns(columns, options, key):
    assert refusal(columns, request=Request(measured=True), **options).key == key


def test_the_named_columns_of_a_regression_are_used():
    plots = numbers(["a", "b", "x", "y"])
    assert detected(plots, {"reference_column": "a"}, measured=True)[0]["map"] == "x"
    roles = detected(plots, {"reference_column": "a", "map_column": "b"}, measured=True)[0]
    assert roles == {"reference": "a", "map": "b"}


@pytest.mark.parametrize(
    ("distinct", "rows", "most", "refused"),
    [
        (25, 25, 500, False),
        (40, 40, 500, True),
        (40, 42, 500, True),
        (40, 50, 500, False),
        (40, 400, 40, False),
        (41, 400, 40, True),
    ],
)
def test_ids_are_not_taken_for_classes(distinct, rows, most, refused):
    plots = table({"a": [n % distinct for n in range(rows)], "b": ["F"] * rows})
    try:
        check_not_ids(plots, 0, plots.labels(0), "--map-column", most)
        offered = None
    except InputError as error:
        offered = error.problems[0].choices
    assert offered == (("b",) if refused else None)
