"""Units of unequal area, and shares on both sides. Small cases are synthetic, and counted."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import InputError, accuracy_estimate, assess
from tests.helpers import ignore_warnings

pytestmark = ignore_warnings

STRATA = {"N": 100, "S": 300}
SIZED = {"stratum": list("NNSS"), "reference": list("abab")}
SHARES = {"stratum": list("NNSS"), "reference": [1, 0.5, 0, 0.4]}


def warned(result, text):
    return any(text in str(warning) for warning in result.warnings)


@pytest.mark.parametrize(
    ("header", "unit", "factor"),
    [("Pixarea", "unknown", 1), ("pixel_area_km2", "ha", 100), ("Superficie (m²)", "ha", 1e-4)],
)
def test_counts_of_units_give_an_estimated_total(header, unit, factor):
    found = assess(SIZED | {header: [3, 1, 2, 2]}, STRATA, area_unit="pixels", size_column=header)
    # 100 × 3/2 + 300 × 2/2, of 100 × 4/2 + 300 × 4/2.
    assert found.area.loc["a", "estimate"] == pytest.approx(450 * factor)
    assert found.proportion.loc["a", "estimate"] == pytest.approx(450 / 800)
    assert found.area_unit == unit


def test_areas_of_strata_give_a_ratio_in_each():
    found = assess(SIZED | {"s": [3, 1, 2, 2]}, STRATA, area_unit="ha", size_column="s")
    assert found.area.loc["a", "estimate"] == pytest.approx(100 * 3 / 4 + 300 * 2 / 4)


@pytest.mark.parametrize("size", [0, -1, None, "wide"])
def test_a_size_must_be_positive(size):
    with pytest.raises(InputError, match="column 's'"):
        assess(SIZED | {"s": [3, size, 2, 2]}, STRATA, size_column="s")


@pytest.mark.parametrize(
    ("header", "values", "warns"),
    [
        ("Pixarea", [2, 2, 3, 3], True),
        ("superficie_pixel", [2, 1, 3, 3], True),
        ("Área de la parcela (ha)", [2, 1, 3, 3], True),
        ("Shape_Area", [2, 1, 3, 3], True),
        ("area_ha", [2, 1, 3, 3], True),
        ("pixel_area", [2, 2, 2, 2], False),
        ("area_ha", [100, 100, 300, 300], False),
        ("forest_area", [2, 1, 3, 3], False),
        ("Area", [2, 1, 3, 3], False),
    ],
)
def test_unused_sizes_are_warned_of(header, values, warns):
    plots = SIZED | {header: values}
    assert warned(assess(plots, STRATA), "each unit's area") == warns
    assert not warned(assess(plots, STRATA, size_column="none"), "each unit's area")


def test_the_formulas_of_r_do_not_pass_over_sizes():
    plots = {"map": list("aabb"), "reference": list("abab"), "Pixarea": [3, 1, 2, 2]}
    given = {"samples": plots, "areas_map": {"a": 10, "b": 20}, "pixelsize": 1}
    assert warned(accuracy_estimate(**given), "Pixarea")
    with pytest.raises(InputError, match="every sample unit the same weight"):
        accuracy_estimate(**given, size_column="Pixarea")


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"map": [0.8, 0.5, 0.2, 0]}, {}),
        ({"map_pct": [80, 50, 20, 0]}, {"map_column": "map_pct"}),
        ({"map": [80, 50, 20, 0], "reference": [100, 50, 0, 40]}, {"reference_as": "percent"}),
        ({"map": [0.8, 0.5, 0.2, 0]}, {"shares": {"reference": "reference"}}),
    ],
)
def test_a_unit_agrees_by_the_smaller_share(columns, options):
    found = assess(SHARES | columns, STRATA, **options)
    # Agreed: 50 × (0.8 + 0.5) = 65. Mapped: 65 + 150 × 0.2. Observed: 50 × 1.5 + 150 × 0.4.
    assert found.users_accuracy.loc["reference", "estimate"] == pytest.approx(65 / 95)
    assert found.producers_accuracy.loc["reference", "estimate"] == pytest.approx(65 / 135)
    assert found.overall_accuracy["estimate"] == pytest.approx(1 - (30 + 70) / 400)
    assert found.sample_size == 4


@pytest.mark.parametrize("options", [{}, {"shares": {name: f"ref_{name}" for name in "abc"}}])
def test_what_disagrees_is_spread_over_the_other_cells(options):
    names = [f"{side}_{name}" for side in ("map", "ref") for name in "abc"]
    plots = pd.DataFrame([[80, 10, 10, 20, 50, 30], [0, 50, 50, 40, 30, 30]], columns=names)
    found = assess(plots, design="simple", **options)
    cells = [[0.2, 0.4, 0.2], [0.2, 0.1 + 0.3, 0], [0.2, 0, 0.1 + 0.3]]
    np.testing.assert_allclose(found.error_matrix, np.array(cells) / 2)


def test_zero_and_one_on_either_side():
    on_map = assess(SHARES | {"map": [1, 1, 0, 0]}, STRATA, shares={"loss": "reference"})
    assert on_map.users_accuracy.loc["loss", "estimate"] == pytest.approx(0.75)
    plots = SHARES | {"map": [1, 0.5, 0, 0.4], "reference": [1, 1, 0, 0]}
    assert assess(plots, STRATA).producers_accuracy.loc["1", "estimate"] == pytest.approx(0.75)


def test_files_are_judged_together():
    plots = pd.DataFrame(SHARES | {"map": [0.8, 0.5, 0, 0]})
    found = assess([plots[:2], plots[2:]], STRATA)
    assert found.overall_accuracy["estimate"] == pytest.approx(1 - 70 / 400)


@pytest.mark.parametrize("share", [None, -9999])
def test_a_faulty_map_share_leaves_the_areas(share):
    found = assess(SHARES | {"map": [0.8, 0.5, share, 0]}, STRATA, shares={"x": "reference"})
    assert found.area.loc["x", "estimate"] == pytest.approx(135)


def test_a_class_that_was_never_seen_has_an_upper_bound():
    found = assess({"loss": [0] * 100}, design="simple", shares={"loss": "loss"})
    # Clopper and Pearson's bound for none of 100.
    assert found.proportion.loc["loss", "estimate"] == 0
    assert found.proportion.loc["loss", "upper"] == pytest.approx(1 - 0.025**0.01, rel=0.1)


def test_glad_pixels(data):
    # Tyukavina et al. (2025), example A.1.1, from sashatyu/Global_sampling.
    files = data / "glad-pixels/A.1.1.Sample_data.txt", data / "glad-pixels/A.1.1.Strata_info.txt"
    found = assess(*files, size_column="Pixarea", fpc=True)
    area = found.area.loc["Reference", ["estimate", "se"]]
    assert list(area) == pytest.approx([1223902.897, 31611.102], abs=1e-3)
    accuracies = [found.users_accuracy, found.producers_accuracy]
    figures = [found.overall_accuracy, *(table.loc["Reference"] for table in accuracies)]
    published = [0.92089, 0.80691, 0.93627]
    assert [row["estimate"] for row in figures] == pytest.approx(published, abs=5e-6)
