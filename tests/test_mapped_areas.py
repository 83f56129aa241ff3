"""When the mapped areas are exact, and in which unit. The maps and samples are synthetic."""

import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.designs.base import Population
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.units import Areas
from accuracy_estimate.workflow.population import with_regions
from tests.helpers import ignore_warnings, write_map
from tests.plot_tables import noted, table, warned
from tests.test_population_sizes import ROWS, areas_of, as_drawn, mapped, on_a_map, two_classes

pytestmark = ignore_warnings


def test_strata_from_another_map_do_not_give_the_areas_of_this_map():
    result = assess(two_classes(stratum=list("11122222")), {"1": 30, "2": 50})
    assert mapped(result) == {"1": 30 + 50 / 5, "2": 50 * 4 / 5}


def test_a_map_with_no_crs_takes_the_hectares_of_the_strata():
    plots = on_a_map(stratum=ROWS)
    write_map("map.tif", [[1] * 20 + [2] * 80, [2] * 100], crs=None)
    result = assess(plots, {"N": 50, "S": 50}, map="map.tif", area_unit="ha")
    assert mapped(result) == {"1": 10, "2": 90}


@pytest.mark.parametrize(
    ("has_strata", "nodata", "total"), [(True, None, 9), (False, None, 9), (True, 1, 9 - 0.9)]
)
def test_measurements_beside_a_map(has_strata, nodata, total):
    # Each stratum and each class has a mean of 0.5. Class 1 has 1.8 ha, and may be a gap.
    plots = on_a_map().assign(reference=[0.25, 0.75] * 10)
    options = {"map": "map.tif", "nodata": nodata, "reference_as": "measurements"}
    if has_strata:
        plots["stratum"] = ROWS
        options |= {"areas": {"N": 9, "S": 9}, "area_unit": "ha"}
    assert assess(plots, **options).area.iloc[0, 0] == pytest.approx(total)


def test_regions_counted_in_pixels_take_the_unit_of_the_population():
    parts = two_classes(region="north").assign(map_as_read=lambda f: f["map"]).astype("category")
    pixels = Areas("map", pd.Series({"1": 10.0, "2": 30.0}), "pixels")
    by_region = {"north": pd.Series({"1": 10.0, "2": 10.0}), "south": pd.Series({"2": 20.0})}
    arguments = parts, by_region, pixels, Options(), Notices()
    regions = with_regions(Population(None, pixels.sizes * 2), *arguments).mapped_by_region
    assert {name: sizes.to_dict() for name, sizes in regions.items()} == {
        "north": {"1": 20, "2": 20},
        "south": {"1": 0, "2": 40},
    }
    assert with_regions(Population(None), *arguments).mapped_by_region is None


def joined(areas, **options):
    """The strata are map classes. Classes a and b are then joined, and so are c and d."""
    plots = table("map reference", *[(2, code, code) for code in "abc"]).assign(zone=list("nnssss"))
    recode = {"a": "F", "b": "F", "c": "N", "d": "N"}
    return assess(plots, areas, by="zone", recode=recode, area_unit="ha", **options)


@pytest.mark.parametrize(
    ("others", "merge", "is_exact"),
    [
        ({}, None, True),
        ({"e": 0}, None, True),
        ({"d": 0.1}, {"d": "c"}, False),  # no plot shows the region of d
    ],
)
def test_strata_within_regions_give_exact_mapped_areas(others, merge, is_exact):
    result = joined({"a": 10, "b": 25, "c": 60, **others}, merge=merge)
    assert result.regions["n"].mapped_area["F"] == pytest.approx(10)
    assert ("region_mapped_estimated" in noted(result)) != is_exact


def test_with_no_mapped_areas_those_of_the_regions_are_estimates():
    plots = table("stratum zone map reference", (2, "N", "n", "F", "F"), (2, "S", "s", "F", "F"))
    assert "region_mapped_estimated" in noted(assess(plots, {"N": 3, "S": 5}, by="zone"))


def drawn_with_blanks(design):
    """Half of the plots of class 1 are blank, and no plot of class 2."""
    plots = table("stratum reference", (10, "1", "1"), (10, "1", ""), (30, "2", "2"))
    return as_drawn(plots, design)


def test_blank_plots_of_a_drawn_file_are_checked_by_their_stratum():
    assert "lost_in_one_class" in warned(assess(drawn_with_blanks("simple")))


def test_blank_plots_are_checked_by_the_map_column_if_there_is_one():
    plots = drawn_with_blanks("simple").assign(map=list("12") * 25)
    assert "lost_in_one_class" not in warned(assess(plots))


def test_blank_plots_of_drawn_clusters_leave_their_weight_to_their_cluster():
    plots = table(
        "stratum primary_unit reference", (1, "1", 1, "1"), (3, "1", 1, ""), (4, "2", 2, "2")
    )
    result = assess(as_drawn(plots.assign(inclusion_probability=0.01), "two-stage"))
    assert areas_of(result) == {"1": 40, "2": 40}


def test_a_few_drawn_clusters_may_well_miss_a_class():
    # Two clusters miss a fifth of the map with a chance of 0.8², however many plots they have.
    plots = table("stratum primary_unit reference", (20, "1", 1, "1"), (20, "2", 2, "2"))
    result = assess(as_drawn(plots.assign(inclusion_probability=0.01), "two-stage", 100))
    assert "classes_missing" not in warned(result)


def test_a_drawn_file_keeps_its_hectares_beside_areas_in_pixels():
    plots = as_drawn(two_classes().rename(columns={"map": "stratum"}), "stratified")
    result = assess(plots, {"1": 300, "2": 500}, area_unit="pixels")
    assert (areas_of(result), result.area_unit) == ({"1": 22.5, "2": 57.5}, "ha")


def test_a_simple_sample_does_not_take_its_map_classes_for_strata():
    plots = table("map reference weight", (2, "F", "F", 10), (2, "N", "", 10))
    # The labelled plots take the whole weight of 40.
    assert areas_of(assess(plots, design="simple")) == {"F": 40}


def test_a_class_that_only_the_reference_has_is_mapped_nowhere():
    plots = table("map reference", (3, "A", "A"), (1, "A", "C"), (5, "B", "B"))
    result = assess(plots, {"A": 0.6, "B": 0.4}, "regression")
    assert mapped(result) == {"A": 0.6, "B": 0.4, "C": 0}
    # The map says nothing of C. So its bounds are near those of R's binom.test(1, 9).
    assert result.proportion.loc["C", "lower"] == pytest.approx(0.0028, abs=0.002)
    assert result.proportion.loc["C", "upper"] == pytest.approx(0.4825, abs=0.03)


def test_a_matrix_keeps_its_areas_beside_a_map_with_other_codes():
    on_a_map()
    matrix = {"matrix": [[3, 1], [1, 4]], "labels": ["A", "B"]}
    result = assess(areas={"A": 3, "B": 15}, map="map.tif", area_unit="ha", **matrix)
    assert (mapped(result), "mapped_estimated" in noted(result)) == ({"A": 3, "B": 15}, False)
