"""Which map classes and regions the imaginary unit of the bounds can have (docs/methods.md)."""

import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.designs.map_classes import possible_classes
from accuracy_estimate.designs.strata import group_strata
from accuracy_estimate.units import Areas
from tests.helpers import ignore_warnings
from tests.plot_tables import table

pytestmark = ignore_warnings


@pytest.mark.parametrize(
    ("seen", "mapped", "expected"),
    [
        # Each stratum has an area of 10. It is listed with the map classes of its plots.
        pytest.param({"n": "F", "s": "G"}, None, ["FGW", "FGW"], id="nothing is known"),
        pytest.param({"n": "F", "s": "G"}, {"F": 10, "G": 10}, ["F", "G"], id="the areas add up"),
        pytest.param({"n": "F", "s": "G"}, {"F": 9, "G": 11}, ["FG", "FG"], id="they do not"),
        pytest.param({"n": "F", "s": "F"}, {"F": 19.5, "W": 0.5}, ["FW", "FW"], id="W was missed"),
        pytest.param({"n": "FG", "s": "G"}, {"F": 10, "G": 10}, ["FG", "FG"], id="a mixed stratum"),
        pytest.param({"n": "F", "s": "G", "W": ""}, dict.fromkeys("FGW", 10), list("FGW"), id="W"),
        pytest.param(
            {"n": "F", "s": "G", "e": ""}, {"F": 14, "G": 16}, ["F", "G", "FG"], id="e has no plot"
        ),
        pytest.param(
            {"n": "F", "s": "G", "e": ""}, {"F": 25, "G": 5}, ["FG"] * 3, id="e is too small"
        ),
        pytest.param({"n": "F", "s": "G"}, {"F": 10, "G": 10 + 1e-9}, ["F", "G"], id="rounding"),
        pytest.param({"n": "FG", "s": "G", "e": ""}, {"F": 10, "G": 20}, ["FG"] * 3, id="n mixes"),
        pytest.param({"n": "FW"}, {"F": 10}, ["FW"], id="W has a plot but no area"),
        pytest.param({"north F": "F", "s": "G"}, None, ["F", "FGW"], id="named after its class"),
        pytest.param({"Far": "F", "s": "G"}, None, ["FGW", "FGW"], id="only a part of a word"),
        pytest.param({"F": "FG", "G": "G"}, None, ["FGW", "FGW"], id="classes of another map"),
        pytest.param({"F": "F"}, None, ["FGW"], id="a single stratum"),
    ],
)
def test_the_map_classes_that_a_stratum_can_hold(seen, mapped, expected):
    pairs = [(1, stratum, code) for stratum, codes in seen.items() for code in codes]
    parts = table("stratum map", *pairs).astype("category")
    parts = parts.assign(map_as_read=parts["map"], share=1.0, count=1)
    strata = group_strata(parts, Areas("areas", pd.Series(10.0, list(seen)), "ha"), {})
    holds = possible_classes(parts, strata, list("FGW"), mapped and pd.Series(mapped))
    assert ["".join(pd.Series(list("FGW"))[row]) for row in holds] == expected


def test_with_no_map_every_stratum_can_hold_every_class():
    parts = table("stratum share count", (1, "F", 1, 1)).astype({"stratum": "category"})
    strata = group_strata(parts, Areas("areas", pd.Series({"F": 1.0}), "ha"), {})
    assert possible_classes(parts, strata, ["F", "G"], None).tolist() == [[True, True]]


@pytest.mark.parametrize(
    ("zones", "is_nested"), [("n" * 10 + "s" * 10, True), ("n" * 10 + "s" * 9 + "e", False)]
)
def test_a_region_is_reached_by_other_strata_unless_all_lie_within_regions(zones, is_nested):
    plots = table("stratum reference", (10, "A", "forest"), (10, "B", "loss"))
    north = assess(plots.assign(zone=list(zones)), {"A": 10, "B": 990}, by="zone").regions["n"]
    upper = north.area.loc["loss", "upper"]
    if is_nested:  # Clopper and Pearson, for 0 of 10 in stratum A alone
        assert upper == pytest.approx(10 * (1 - 0.025 ** (1 / 10)), rel=0.2)
    else:  # one plot of stratum B stands for 99
        assert upper > 99


def test_a_single_stratum_is_not_known_to_lie_within_the_region_of_its_plots():
    plots = table("stratum reference zone", (10, "A", "forest", "n"), (2, "A", "loss", "n"))
    areas = {"A": 10, "B": 990}
    result = assess(plots, areas, by="zone", merge={"B": "A"})
    # B has no plot, so it may be entirely loss.
    assert result.regions["n"].area.loc["loss", "upper"] > 990
