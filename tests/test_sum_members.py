"""How the members of a sum or a difference are read. The sample is synthetic, and has no error."""

import pytest

from accuracy_estimate import assess
from tests.helpers import ignore_warnings
from tests.plot_tables import refusal, table, warned

pytestmark = ignore_warnings

AREAS = {"a": 1, "A,B": 20, "7": 300, "F→N": 4000}
PLOTS = table("map reference", *[(2, code, code) for code in AREAS])


@pytest.mark.parametrize(
    ("options", "expected", "twice"),
    [
        ({"sum": ['x=a, "A,B"', "y=x,7", 'x=a,\n"A,B"']}, {"x": 21, "y": 321}, None),
        ({"sum": "x=F->N", "difference": {"net": ["A", "x"]}}, {"x": 4000, "net": -3999}, None),
        ({"sum": {"x": 7, "y": {"a", "7"}}}, {"x": 300, "y": 301}, None),
        ({"sum": "x=a,7", "difference": "net=x,a"}, {"x": 301, "net": 300}, None),
        ({"sum": ["x=a,7", "y=x,a"]}, {"x": 301, "y": 302}, "'a'"),
        ({"sum": ["x=a,a", "y=x,7"]}, {"x": 2, "y": 302}, "'a'"),
        ({"difference": ["x=a,7", "y=7,x"]}, {"x": -299, "y": 599}, "'7'"),
        # An exact spelling comes first, so "A" is the sum and "a" is the class.
        ({"sum": ["A=7", "x=A", "y=a"]}, {"A": 300, "x": 300, "y": 1}, None),
        ({"sum": "x=a=b", "legend": {"7": "a=b"}}, {"x": 300}, None),
    ],
)
def test_members_are_classes_names_or_earlier_sums(options, expected, twice):
    result = assess(PLOTS, AREAS, **options)
    assert result.combined["estimate"].to_dict() == pytest.approx(expected)
    assert warned(result).get("class_counted_twice", {}).get("classes") == twice


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"sum": "x"}, "bad_sum"),
        ({"sum": [5]}, "bad_sum"),
        ({"sum": "=a"}, "bad_sum"),
        ({"sum": {"x": []}}, "bad_sum"),
        ({"sum": "x=a,"}, "bad_sum"),
        ({"difference": "x=a"}, "bad_difference"),
        ({"difference": "x=a,7,a"}, "bad_difference"),
        ({"difference": {"x": {"a", "7"}}}, "difference_unordered"),
        ({"sum": ["x=a", "x=7"]}, "combination_twice"),
        ({"sum": "x=b"}, "member_unknown"),
        ({"sum": ["a=7", "x=a"]}, "member_ambiguous"),
    ],
)
def test_members_that_are_refused(options, key):
    assert refusal(PLOTS, AREAS, **options) == [key]


@pytest.mark.parametrize("options", [{"years": 4}, {"sum": "x=a,7"}])
def test_regions_have_the_sums_and_the_years_too(options):
    north = assess(PLOTS.assign(zone=list("ns") * 4), AREAS, by="zone", **options).regions["n"]
    if "years" in options:
        assert north.area_per_year.loc["7", "estimate"] == pytest.approx(300 / 2 / 4)
    else:
        assert (north.combined.loc["x", "estimate"], north.years) == (pytest.approx(301 / 2), None)
