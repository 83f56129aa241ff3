"""How given, recorded and counted areas become the sizes of strata, classes and regions.

The maps and samples are synthetic. A cell of a map has 0.09 ha.
"""

import numpy as np
import pandas as pd
import pytest
import shapely

from accuracy_estimate import DesignError, assess
from accuracy_estimate.designs.recorded import check_areas, recorded_areas
from accuracy_estimate.notices import Notices
from accuracy_estimate.sample import Recorded
from accuracy_estimate.units import UNKNOWN, Areas
from tests.helpers import ignore_warnings, write_map, write_vector
from tests.plot_tables import noted, refusal, table, warned

pytestmark = ignore_warnings


def areas_of(result):
    return pytest.approx(result.area["estimate"].to_dict())


def mapped(result):
    return pytest.approx(result.mapped_area.to_dict())


def two_classes(**columns):
    """Map class 1 is right in 3 of its 4 plots, and map class 2 in all 4."""
    return table("map reference", (3, "1", "1"), (1, "1", "2"), (4, "2", "2")).assign(**columns)


def test_areas_in_another_spelling_are_the_mapped_areas():
    plots = table(
        "map reference", (2, "Loss", "Loss"), (2, "Forest", "Forest"), (2, "Forest", "Water")
    )
    result = assess(plots, {"LOSS": 10, "Forest": 80, "WATER": 0, "Urban": 0})
    assert mapped(result) == {"Loss": 10, "Forest": 80, "Water": 0, "Urban": 0}
    assert list(result.area.index) == ["Loss", "Forest", "Water", "Urban"]
    assert noted(result)["spelling"] == {"found": "'LOSS'", "used": "'Loss'"}
    assert "mapped_estimated" not in noted(result)


def test_other_strata_give_only_an_estimate_of_the_mapped_areas():
    result = assess(two_classes(stratum=list("NNNSSSSS")), {"N": 30, "S": 50})
    assert mapped(result) == {"1": 30 + 10, "2": 40}
    assert "mapped_estimated" in noted(result)


def test_strata_whose_plots_share_a_map_class_by_chance_are_not_that_class():
    result = assess(two_classes(stratum=list("NNNNSSSS")), {"N": 30, "S": 50})
    assert "mapped_estimated" in noted(result)


@pytest.mark.parametrize("areas", [{"1": 30, "2": 50}, {"N": 30, "S": 50}])
def test_a_simple_sample_takes_the_areas_of_its_map_classes_if_it_has_them(areas):
    result = assess(two_classes(stratum=list("NNNSSSSS")), areas, "simple")
    assert mapped(result) == (areas if "1" in areas else {"1": 40, "2": 40})
    assert "total_incomplete" not in warned(result)


def test_a_total_that_lacks_a_map_class_gives_a_warning():
    result = assess(two_classes(), {"1": 30, "3": 50}, "simple")
    assert warned(result)["total_incomplete"]["classes"] == "'2'"
    assert "mapped_estimated" in noted(result)
    empty_row = {"matrix": [[3, 1, 0], [0, 4, 1], [0, 0, 0]], "labels": list("ABC")}
    assert "total_incomplete" not in warned(assess(areas={"A": 3, "B": 5}, **empty_row))
    one_plot = {"matrix": [[3, 1, 0], [0, 4, 1], [0, 0, 1]], "labels": list("ABC")}
    assert "total_incomplete" in warned(assess(areas={"A": 3, "B": 5}, design="simple", **one_plot))


@pytest.mark.parametrize(
    ("areas", "design", "forest", "pooled"),
    [
        ({"dense": 10, "open": 50, "other": 40}, "stratified", 10 + 50 * 1 / 2, None),
        ({"forest": 60, "other": 40}, "stratified", 60 * 5 / 6, "'dense', 'open'"),
        ({"forest": 60, "other": 40}, "simple", 100 * 5 / 8, None),
    ],
)
def test_joined_classes_keep_their_strata_if_the_areas_allow(areas, design, forest, pooled):
    plots = table(
        "map reference",
        (4, "dense", "dense"),
        (1, "open", "open"),
        (1, "open", "other"),
        (2, "other", "other"),
    )
    result = assess(plots, areas, design, recode={"dense": "forest", "open": "forest"})
    assert areas_of(result) == {"forest": forest, "other": 100 - forest}
    assert mapped(result) == {"forest": 60, "other": 40}
    assert warned(result).get("strata_pooled", {}).get("strata") == pooled


def on_a_map(cells=None, **columns):
    """Two rows of 100 cells, with ten plots each. By default class 1 has 1.8 ha of the 18 ha."""
    cells = np.array(cells or [[1] * 20 + [2] * 80, [2] * 100])
    write_map("map.tif", cells)
    row, column = np.repeat([0, 1], 10), np.tile(np.arange(0, 100, 10), 2)
    places = {"x": 500_015.0 + 30 * column, "y": 899_985.0 - 30 * row}
    return pd.DataFrame({**places, "reference": cells[row, column].astype(str), **columns})


ROWS = ["N"] * 10 + ["S"] * 10


@pytest.mark.parametrize(
    ("size", "unit", "total", "ratio", "is_scaled"),
    [
        (9.08, "ha", 18.16, None, False),
        (9.1, "ha", 18.2, 9.1 / 9, False),
        (4.5, "ha", 9, 0.5, False),
        (100, "pixels", 18, None, False),
        (150, "pixels", 18, 1.5, True),
        (0.5, "share", 18, None, True),
    ],
)
def test_strata_beside_a_map(size, unit, total, ratio, is_scaled):
    result = assess(on_a_map(stratum=ROWS), {"N": size, "S": size}, map="map.tif", area_unit=unit)
    assert areas_of(result) == {"1": 0.1 * total, "2": 0.9 * total}
    assert (mapped(result), result.area_unit) == ({"1": 1.8, "2": 16.2}, "ha")
    assert warned(result).get("totals_differ", {}).get("ratio") == pytest.approx(ratio)
    assert ("scaled_to_map" in noted(result)) == is_scaled


def test_a_map_gives_the_sizes_only_of_strata_that_are_its_classes():
    assert refusal(on_a_map(stratum=ROWS), map="map.tif") == ["strata_not_map"]
    expected = {"1": 1.8, "2": 16.2}
    assert areas_of(assess(on_a_map(stratum=ROWS), design="simple", map="map.tif")) == expected
    assert areas_of(assess(on_a_map(stratum=["1"] * 2 + ["2"] * 18), map="map.tif")) == expected


@pytest.mark.parametrize(
    ("north", "strata", "sizes", "expected", "is_estimate"),
    [
        ([1] * 15 + [2] * 85, "aabbbbbbbb", {"a": 1.35, "b": 7.65}, [1.35, 7.65], False),
        ([1] * 15 + [2] * 85, "aaaaaaaaaa", {"a": 9}, [1.8, 7.2], True),
        # Every plot misses class 1, but the map shows that the strata are not all of class 2.
        (([2, 1] + [2] * 8) * 10, "aaaaaaaaaa", {"a": 9}, [0, 9], True),
    ],
)
def test_strata_give_the_mapped_areas_of_regions(north, strata, sizes, expected, is_estimate):
    plots = on_a_map([north, [2] * 100], stratum=[*strata, *"s" * 10], zone=ROWS)
    result = assess(plots, sizes | {"s": 9}, map="map.tif", area_unit="ha", by="zone")
    assert list(result.regions["N"].mapped_area[["1", "2"]]) == pytest.approx(expected)
    assert mapped(result.regions["S"]) == {"1": 0, "2": 9}
    assert ("region_mapped_estimated" in noted(result)) == is_estimate


def test_a_map_class_may_reach_beyond_the_region_of_its_plots():
    result = assess(two_classes(zone=list("NNNNSSSS")), {"1": 30, "2": 50}, by="zone")
    assert "region_mapped_estimated" in noted(result)


def test_zones_are_counted_on_the_map_and_one_with_no_plot_is_named():
    plots = on_a_map()
    edges = {"west": (0, 15), "middle": (15, 95), "east": (95, 100)}
    boxes = [shapely.box(5e5 + 30 * a, 899_940, 5e5 + 30 * b, 9e5) for a, b in edges.values()]
    write_vector("zones.gpkg", boxes, name=list(edges))
    result = assess(plots, map="map.tif", zones="zones.gpkg")
    assert mapped(result.regions["west"]) == {"1": 1.35, "2": 1.35}
    assert mapped(result.regions["middle"]) == {"1": 0.45, "2": 13.95}
    assert warned(result)["regions_unsampled"] == {
        "regions": "'east'",
        "share": pytest.approx(0.05),
    }


def record(design, total=3000):
    """Strata of 1,000 and 2,000 ha, with 10 pixels in a hectare."""
    strata, whole = pd.Series({"A": 1000.0, "B": 2000.0}), pd.Series({"all": float(total)})
    return Recorded(design, *(Areas("drawn", s, "ha", 10 * s) for s in (strata, whole)))


@pytest.mark.parametrize(
    ("design", "total", "sizes", "unit", "fits"),
    [
        ("stratified", 3000, {"a": 1001.4, "b": 2002}, "ha", True),  # 0.1% and half a hectare
        ("stratified", 3000, {"A": 1001.6, "B": 2000}, "ha", False),
        ("stratified", 3000, {"A": 2000, "B": 1000}, "ha", False),
        ("stratified", 3000, {"all": 3000}, "ha", False),
        ("stratified", 3000, {"A": 1000, "B": 2000, "C": 3.4}, "ha", True),
        ("stratified", 3000, {"A": 1000, "B": 2000, "C": 3.6}, "ha", False),
        ("stratified", 4000, {"A": 1000, "B": 2000}, "ha", True),
        ("stratified", 3000, {"A": 10_000, "B": 20_000}, "pixels", True),
        ("stratified", 3000, {"A": 1000, "B": 2000}, "pixels", False),
        ("stratified", 3000, {"A": 10_000, "B": 20_000}, "ha", False),
        ("stratified", 3000, {"A": 1, "B": 2}, UNKNOWN, True),
        ("stratified", 3000, {"A": 0.333, "B": 0.667}, "share", True),
        ("stratified", 3000, {"A": 0.33, "B": 0.67}, "share", False),
        ("simple", 4000, {"A": 1000, "B": 2000}, "ha", False),
        ("simple", 3000, {"A": 2000, "B": 1000}, "ha", False),
        ("simple", 3000, {"all": 2996.6}, "ha", True),
        ("simple", 3000, {"all": 2996.4}, "ha", False),
        ("simple", 3000, {"all": 3000}, UNKNOWN, True),
        ("simple", 3000, {"all": 30_000}, UNKNOWN, True),
        ("simple", 3000, {"all": 300}, UNKNOWN, False),
        ("simple", 3000, {"all": 1}, "share", True),
    ],
)
def test_given_areas_must_be_those_of_the_draw(design, total, sizes, unit, fits):
    keys = []
    try:
        check_areas("drawn", record(design, total), Areas("areas", pd.Series(sizes), unit))
    except DesignError as error:
        keys = [problem.key for problem in error.problems]
    assert keys == ([] if fits else ["areas_contradict_record"])


# Every plot misses a quarter of the map with a chance of 0.75ⁿ: 1.003e-3 for 24, 7.5e-4 for 25.
@pytest.mark.parametrize(("plots", "warns"), [(24, False), (25, True)])
def test_a_drawn_sample_that_lacks_a_class(plots, warns):
    notices = Notices()
    assert (
        recorded_areas("drawn", record("simple", 4000), plots, False, notices).sizes.sum() == 4000
    )
    assert [values["share"] for values in warned(notices).values()] == [0.25] * warns


def test_a_drawn_stratum_with_no_row_is_refused():
    with pytest.raises(DesignError) as caught:
        recorded_areas("drawn", record("stratified", 3001), 50, True, Notices())
    assert caught.value.problems[0].values["lost"] == 1


def as_drawn(plots, design, total=80):
    """The columns of `draw`, for strata 1 and 2 of 30 and 50 ha, with cells of 0.1 ha."""
    area = plots["stratum"].map({"1": 30, "2": 50})
    sizes = {"stratum_area_ha": area, "stratum_pixels": 10 * area, "cell_area_ha": 0.1}
    return plots.assign(sample_design=design, total_area_ha=total, total_pixels=10 * total, **sizes)


def drawn(design, total=80, **columns):
    return as_drawn(two_classes(**columns).rename(columns={"map": "stratum"}), design, total)


def test_a_drawn_file_gives_its_own_areas():
    result = assess(drawn("stratified"))
    assert (areas_of(result), mapped(result)) == ({"1": 22.5, "2": 57.5}, {"1": 30, "2": 50})
    result = assess(drawn("simple"))
    assert (areas_of(result), mapped(result)) == ({"1": 30, "2": 50}, {"1": 30, "2": 50})
    assert "strata_ignored" not in warned(result)
    assert refusal(drawn("stratified"), {"1": 50, "2": 30}) == ["areas_contradict_record"]


def test_given_areas_add_the_classes_that_a_drawn_file_lacks():
    alone = assess(drawn("simple", 100))
    assert (areas_of(alone), "mapped_estimated" in noted(alone)) == ({"1": 37.5, "2": 62.5}, True)
    result = assess(drawn("simple", 100), {"1": 30, "2": 50, "3": 20}, area_unit="ha")
    assert mapped(result) == {"1": 30, "2": 50, "3": 20}
    assert "mapped_estimated" in noted(assess(drawn("simple", 100), {"all": 100}, area_unit="ha"))


def test_a_drawn_file_keeps_its_strata_on_another_map():
    plots = as_drawn(on_a_map(stratum=["1"] * 10 + ["2"] * 10), "stratified")
    result = assess(plots, map="map.tif")
    assert (areas_of(result), mapped(result)) == ({"1": 6, "2": 74}, {"1": 1.8, "2": 16.2})
    assert refusal(plots, {"1": 50, "2": 30}, map="map.tif") == ["areas_contradict_record"]


def test_a_drawn_file_is_refused_on_a_map_with_its_classes_but_other_areas():
    plots = as_drawn(on_a_map(stratum=["1"] * 2 + ["2"] * 18), "stratified")
    assert refusal(plots, map="map.tif") == ["areas_contradict_record"]


@pytest.mark.parametrize(
    ("options", "refused"),
    [
        ({"design": "post-stratified"}, False),
        ({"design": "stratified"}, True),
        ({"stratum_column": "stratum"}, False),
        ({"stratum_column": "other"}, True),
        ({"weight_column": "other"}, True),
        ({"pixel_size": 0.1009}, False),
        ({"pixel_size": 0.102}, True),
        ({"pixel_size": 0.09}, True),
    ],
)
def test_options_must_not_contradict_the_draw(options, refused):
    plots = drawn("simple", other=[1, 2] * 4)
    if refused:
        assert refusal(plots, **options) == ["contradicts_record"]
    else:
        assert assess(plots, **options).design == options.get("design", "simple")
