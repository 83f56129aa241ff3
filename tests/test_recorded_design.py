"""The design that a drawn sample records in its columns, after other programs have changed them."""

import pandas as pd
import pytest

from accuracy_estimate.readers.samples.recorded import recorded_columns
from accuracy_estimate.readers.table import from_frame
from tests.plot_reading import drawn, read, refusal

TWO_STAGES = {"sample_design": "two-stage", "primary_unit": [1, 2], "inclusion_probability": 0.01}


def without(table, *names):
    return {name: column for name, column in table.items() if name not in names}


def test_the_areas_are_those_of_the_columns():
    record = read(drawn("aab")).sample.recorded
    assert record.design == "stratified"
    assert record.strata.sizes.to_dict() == pytest.approx({"a": 9, "b": 27})
    assert record.strata.pixels.to_dict() == {"a": 100, "b": 300}
    assert (record.total.sizes.tolist(), record.total.pixels.tolist()) == ([36], [400])


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ("pl_total_pixels SMPL_seed", {"total_pixels": 0, "seed": 1}),
        # A shapefile keeps ten letters, and numbers the names that come out alike.
        ("stratum_ar stratum_pi", {"stratum_area_ha": 0, "stratum_pixels": 1}),
        (
            "pl_stratum pl_strat_1 pl_strat_2",
            {"stratum": 0, "stratum_area_ha": 1, "stratum_pixels": 2},
        ),
        ("total_pixe total_pixels", {"total_pixels": 1}),
        ("total_area total_ar_1", {"total_area_ha": 0}),
        ("total cell_area total_cost", {}),
    ],
)
def test_columns_are_found_under_changed_names(headers, expected):
    table = from_frame("plots", pd.DataFrame([[1] * len(headers.split())], columns=headers.split()))
    assert recorded_columns(table) == expected


@pytest.mark.parametrize(("value", "found"), [("Simple", {"sample_design": 0}), ("dry", {})])
def test_a_cut_name_is_the_design_only_if_it_holds_one(value, found):
    assert recorded_columns(from_frame("plots", pd.DataFrame({"sample_des": [value]}))) == found


@pytest.mark.parametrize(
    ("names", "warned"),
    [
        (["stratum_area_ha", "total_pixels"], True),
        (["stratum_area_ha", "stratum_pixels", "total_area_ha"], False),
        (["total_pixels"], False),
    ],
)
def test_what_is_left_of_a_record_gives_a_warning(names, warned):
    table = drawn("ab")
    result = read({name: table[name] for name in ["ref", "stratum", *names]})
    assert result.sample.recorded is None
    assert ("drawn_in_part" in result.warned) == warned


def test_a_record_that_lacks_a_column_is_not_used():
    table = without(drawn("ab"), "total_pixels")
    assert refusal(table).key == "drawn_lacks_columns"
    result = read(without(table, "sample_design") | {"sample_des": "stratified"})
    assert (result.sample.recorded, result.warned) == (None, ["drawn_in_part"])


def test_two_stages_need_their_own_columns():
    table = drawn("ab") | TWO_STAGES
    assert not read(table).warned
    notice = read(without(table, "primary_unit")).said("drawn_lacks_stages")
    assert notice.values["missing"] == "'primary_unit'"
    assert not read(drawn("ab")).warned


@pytest.mark.parametrize(
    "change",
    [
        {"stratum_area_ha": [9, 10]},
        {"stratum_pixels": [100, 101]},
        {"total_area_ha": [36, 37]},
        {"total_pixels": [400, 401]},
        {"sample_design": ["simple", "stratified"]},
    ],
)
def test_rows_of_different_draws_are_refused(change):
    assert refusal(drawn("aa") | change).key == "drawn_rows_disagree"


@pytest.mark.parametrize("name", ["stratum_area_ha", "total_pixels"])
def test_a_negative_size_is_refused(name):
    assert "'-5'" in refusal(drawn("ab") | {name: -5})


def test_simple_and_systematic_draws_make_one_simple_sample():
    assert read(drawn("ab", design=["simple", "systematic"])).sample.recorded.design == "simple"
    tables = drawn("a", design="systematic"), drawn("b", design="simple")
    assert read(*tables).sample.recorded.design == "simple"


@pytest.mark.parametrize(
    ("strata", "total", "expected"),
    [
        # Each of the three areas may have been rounded by 0.5 ha.
        ("ab", 36.01, 36),
        ("ab", 37.5, 36),
        ("ab", 37.6, 37.6),
        ("b", 27.5, 27.5),  # the pixels show that a stratum has no plot
    ],
)
def test_a_rounded_total_becomes_the_sum_of_the_strata(strata, total, expected):
    record = read(drawn(strata) | {"total_area_ha": total}).sample.recorded
    assert record.total.sizes.tolist() == pytest.approx([expected])


def test_the_area_of_a_cell_goes_with_its_probability():
    table = drawn("ab") | {"inclusion_probability": 0.01}
    assert read(table).column("cell_area") == [0.09, 0.09]
    assert refusal(table | {"cell_area_ha": [0.09, 0]}).key == "drawn_rounded_to_zero"
    assert read({"ref": ["a", "b"], "inclusion_probability": 0.01}).column("cell_area") == [1, 1]


@pytest.mark.parametrize("seed", ["seed", "pl_seed", "smpl_seed"])
def test_two_draws_in_two_stages_are_refused(seed):
    table = drawn("ab") | TWO_STAGES
    assert refusal(table | {seed: [1, 2]}).key == "drawn_several_times"
    first, second = table | {seed: 1}, table | {"ref": ["b", "b"]}
    assert refusal(first, second | {seed: 2}).key == "draws_differ"
    # One draw may be split into files, and then keeps the numbers of its clusters.
    assert read(first, second | {seed: 1}).column("cluster") == list("1212")


def test_files_of_two_stages_need_no_seed():
    table = drawn("ab") | TWO_STAGES
    assert read(table, table | {"ref": ["b", "b"]}).sample.recorded.design == "two-stage"


def test_two_stratified_draws_make_one_sample():
    assert len(read(drawn("ab") | {"seed": [1, 2]}).units) == 2
    record = read(drawn("a") | {"seed": 1}, drawn("b") | {"seed": 2}).sample.recorded
    assert record.strata.sizes.to_dict() == pytest.approx({"a": 9, "b": 27})
    assert record.strata.pixels.to_dict() == {"a": 100, "b": 300}


@pytest.mark.parametrize(
    ("cell", "change", "fits"),
    [
        (0.09, {"stratum_area_ha": 9.4}, True),
        (0.09, {"stratum_area_ha": 9.6}, False),
        (100, {"stratum_area_ha": 10_005}, True),
        (100, {"stratum_area_ha": 10_020}, False),
        (0.09, {"stratum_pixels": 101}, False),
        (0.09, {"total_pixels": 401}, False),
        (0.09, {"sample_design": "simple"}, False),
    ],
)
def test_files_may_differ_only_by_the_rounding_of_hectares(cell, change, fits):
    tables = drawn("a", cell), drawn("aa", cell) | change
    if fits:
        assert read(*tables).sample.recorded.strata.sizes.tolist() == pytest.approx([100 * cell])
    else:
        assert refusal(*tables).key == "draws_differ"


@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_drawn_file_is_not_stacked_with_other_files(place):
    tables = [{"ref": ["a"], "stratum": "a"}, {"ref": ["b"], "stratum": "a"}]
    tables.insert(place, drawn("ab"))
    assert refusal(*tables).key == "one_file_drawn"
