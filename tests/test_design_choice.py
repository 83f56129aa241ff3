"""Which design is chosen, and how sure the choice is (docs/architecture.md has each basis)."""

import pandas as pd
import pytest

from accuracy_estimate import DesignError, assess
from accuracy_estimate.designs.resolve import resolve_design
from accuracy_estimate.notices import Notices
from accuracy_estimate.sample import Recorded, Sample
from accuracy_estimate.units import Areas
from tests.helpers import ignore_warnings
from tests.plot_tables import table, warned

pytestmark = ignore_warnings


def chosen(parts, given=None, area_labels=(), columns=None, recorded=None):
    """The name of the design, the keys of the assumptions, and the keys of the warnings."""
    sample = Sample("plots", parts, columns or {name: name for name in parts}, recorded=recorded)
    notices = Notices()
    design = resolve_design(sample, given or {}, area_labels, notices)
    return design.name, [notice.key for notice in notices.assumed], list(warned(notices))


@pytest.mark.parametrize(
    ("clusters", "other_column", "area_labels", "key"),
    [
        (10, None, [], "clusters_like_strata"),
        (11, None, [], "design_from_clusters"),
        (11, None, [f"c{n}" for n in range(11)], "clusters_like_strata"),
        (10, "stratum", [], "design_from_clusters"),
        (11, None, ["all"], "design_from_clusters"),
        (11, None, ["forest", "loss"], "clusters_assumed"),
        (11, "weight", ["forest", "loss"], "design_from_clusters"),
    ],
)
def test_a_column_of_clusters_may_hold_strata(clusters, other_column, area_labels, key):
    parts = pd.DataFrame({"cluster": [f"c{n}" for n in range(clusters)]})
    if other_column:
        parts[other_column] = 1
    warnings = [] if key == "design_from_clusters" else [key]
    assert chosen(parts, area_labels=area_labels) == ("two-stage", [key], warnings)


@pytest.mark.parametrize(
    ("column", "given", "assumed"),
    [
        ("stratum", {"stratum_column": "stratum"}, []),
        ("stratum", {}, ["design_from_strata"]),
        ("map", {"stratum_column": "none"}, ["design_from_map"]),
    ],
)
def test_strata_are_an_assumption_unless_the_user_names_them(column, given, assumed):
    assert chosen(pd.DataFrame({column: ["A"]}), given) == ("stratified", assumed, [])


@pytest.mark.parametrize("header", ["primary_unit", "PL_primary_unit", "primary_un"])
def test_the_drawn_column_of_clusters_may_have_been_renamed_by_another_program(header):
    areas = Areas("drawn", pd.Series({"all": 1.0}), "ha")
    arguments = (
        pd.DataFrame({"cluster": ["p"]}),
        {"cluster_column": header},
        (),
        {"cluster": header},
    )
    assert chosen(*arguments, Recorded("two-stage", areas, areas)) == ("two-stage", [], [])


def test_the_refusal_of_thin_strata_names_each_one_as_merge_takes_it():
    plots = table("stratum reference", (1, "hills", "loss"), (2, "plain", "loss"))
    with pytest.raises(DesignError) as caught:
        assess(plots, {"hills": 1, "plain": 2, "coast": 7})
    told = [
        (problem.values["name"], problem.values["fault"].key) for problem in caught.value.problems
    ]
    assert told == [("hills", "one_sample_unit"), ("coast", "no_sample_unit")]


def test_only_the_stratum_of_area_zero_is_named():
    plots = table("stratum reference", (2, "hills", "loss"), (2, "plain", "loss"))
    result = assess(plots, {"hills": 0, "plain": 2})
    assert [w.values["name"] for w in result.warnings if w.key == "stratum_no_area"] == ["'hills'"]
