"""A column with the area of each sample unit: how it is read, and when it is pointed out."""

import pytest

from tests.plot_reading import drawn, read, refusal

REF = {"ref": list("abab")}


@pytest.mark.parametrize(
    ("name", "values", "warned"),
    [
        ("plot_area", [1, 2, 3, 4], True),
        ("Pixarea", [900, 800, 700, 600], True),
        ("plot_ha", [1, 2, 3, 4], True),
        ("plot_area", [100, 100, 100, 102], True),
        ("plot_area", [0.1, 0.2, None, 0.4], True),
        ("plot_area", [100, 100, 100, 100.5], False),
        ("plot_area", [0, 2, 3, 4], False),
        ("plot_area", ["big", "small", "big", "small"], False),
        ("plot_area", ["big", "small", 1, 2], True),
        ("plot_area", [None] * 4, False),
        ("plot_slope", [1, 2, 3, 4], False),
        ("forest_area", [10, 20, 30, 40], False),
        # Small whole numbers under a bare "Area" may number the study areas.
        ("area", [1, 2, 3, 20], False),
        ("area", [1, 2, 3, 21], True),
        ("area", [1, 2, 3, 4.5], True),
        ("area_ha", [1, 2, 3, 4], True),
    ],
)
def test_an_unused_column_of_areas_gives_a_warning(name, values, warned):
    assert read(REF | {name: values}).warned == (["maybe_sizes"] if warned else [])


def test_a_few_zeros_do_not_hide_a_column_of_areas():
    assert read({"ref": "a", "plot_area": range(20)}).warned == ["maybe_sizes"]


@pytest.mark.parametrize("role", ["stratum", "map"])
@pytest.mark.parametrize(
    ("name", "values", "warned"),
    [
        ("area", [100, 300, 100, 300], False),
        ("area", [100, 300, 200, 300], True),
        ("plot_area", [100, 300, 100, 300], True),
    ],
)
def test_the_area_of_each_stratum_is_not_that_of_a_unit(role, name, values, warned):
    assert ("maybe_sizes" in read(REF | {role: list("abab"), name: values}).warned) == warned


def test_none_removes_the_warning():
    assert not read(REF | {"plot_area": [1, 2, 3, 4]}, size_column="none").warned


@pytest.mark.parametrize(
    ("name", "hectares", "unit"),
    [
        ("plot_area_ha", 1, "ha"),
        ("Pixel area (m2)", 1e-4, "ha"),
        ("Superficie (km²)", 100, "ha"),
        ("plot_area", 1, None),
        ("Area (ha or m2)", 1, None),
        ("Area (100 ha)", 1, None),
    ],
)
def test_sizes_are_converted_if_the_header_gives_their_unit(name, hectares, unit):
    result = read(REF | {name: [1, 2, 3, 4]}, size_column=name)
    assert result.column("size") == pytest.approx([n * hectares for n in (1, 2, 3, 4)])
    assert (result.sample.size_unit == "ha") == (unit == "ha")
    assert ("size_unit_unknown" in result.noted) == (unit is None)


@pytest.mark.parametrize("size", [0, -3, "big"])
def test_an_impossible_size_is_refused(size):
    assert f"'{size}'" in refusal(REF | {"area": [1, 2, size, 4]}, size_column="area")


def test_the_samples_of_one_plot_must_give_it_one_size():
    table = REF | {"plotid": [1, 1, 2, 2], "sampleid": [1, 2, 3, 4], "area": [5, 5, 6, 7]}
    problem = refusal(table, size_column="area")
    assert (problem.key, problem.values["rows"]) == ("sizes_differ", "3, 4")


def test_sizes_cannot_have_another_role():
    table = REF | {"w": [1, 2, 3, 4]}
    assert refusal(table, size_column="w", weight_column="w").key == "size_has_role"


@pytest.mark.parametrize(
    "table", [drawn("abab"), REF | {"inclusion_probability": 0.1, "cell_area_ha": 0.09}]
)
def test_a_drawn_sample_already_allows_for_the_areas(table):
    table = table | {"plot_area": [1, 2, 3, 4]}
    assert "maybe_sizes" not in read(table).warned
    assert refusal(table, size_column="plot_area").key == "sizes_recorded"


@pytest.mark.parametrize("column", [{"inclusion_probability": 0.1}, {"cell_area_ha": 0.09}])
def test_other_samples_may_have_sizes(column):
    table = REF | column | {"plot_area": [1, 2, 3, 4]}
    assert read(table, size_column="plot_area").column("size") == [1, 2, 3, 4]


def test_a_command_that_counts_units_alike_refuses_sizes():
    problem = refusal(REF | {"area": [1, 2, 3, 4]}, size_column="area", takes_measurements=False)
    assert problem.key == "sizes_not_taken"
