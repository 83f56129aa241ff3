"""The unit of a table of areas. Each expected unit is what a person reads in the header."""

import pytest

from accuracy_estimate.readers import unit_names
from accuracy_estimate.readers.unit_phrases import Doubt, read_unit
from tests.area_tables import read, refusal


def table(header, title="", footer=""):
    return f'{title}|class;"{header}"|A;20|B;80||{footer}'


@pytest.mark.parametrize(
    ("unit", "headers"),
    [
        ("ha", ["Area (ha)", "pixel area (ha)", "Area (net ha)", "Area (total ha)", "2015 ha"]),
        ("ha", ["Area (ha), cover 10%", "Area (ha), 1000 % checked", "Area (ha) at 100"]),
        ("ha", ["Area (ha), cells of 100 m2", "Area (ha), 1000 m2", "Area (ha), 100 ha blocks"]),
        ("ha", ["Area (ha), 5 million people", "Area (ha), over 1000", "Area (ha), 100"]),
        ("ha", ["Area (ha) in Mille Collines", "Area (ha), with % cover", "Area (ha of forest)"]),
        ("ha", ["Area (ha of dense forest)", "Area (dense forest) ha", "Area (ha), 1000 plots"]),
        (
            "kha",
            ["Area (thousand ha)", "Area (10^3 ha)", "ha/1000", "area_ha_1000", "Area (1E3 HA)"],
        ),
        ("kha", ["Forest 000 ha", "Forest x 1000 ha", "Forest thousand ha", "Area 2015 1000 ha"]),
        ("kha", ["Area (ha, 000)", "Area (ha) x 1000", "Mapped 1000 ha", "Area (1000 ha) in 2015"]),
        ("Mha", ["Area (10^6 ha)", "Area (million ha)", "Area (1000 kha)", "Area 1000000 ha"]),
        ("kha", ["Surface (milliers d'ha)", "Luas (ribu ha)", "Area (1,000 ha)"]),
        ("kha", ["Area (thousand ha max)"]),
        ("Mha", ["Luas (juta ha)", "Area (10 lakh ha)"]),
        ("share", ["% of class 5"]),
        ("km2", ["Area (sq km)", "Area (million m2)", "Area (km2), cells of 1000 m2"]),
        ("acres", ["Area (acres)"]),
        ("pixels", ["count", "Freq", "Number of pixels", "Pixels of 900 m2", "Pixels, 10% cover"]),
        (
            "share",
            ["Wh", "% of pixels", "Area (%)", "Forest share of land ha", "Forest pixels (%)"],
        ),
        (None, ["Area", "Area 2015", "Area above 1000 m", "Area (100)"]),
    ],
)
def test_a_header_states_its_unit(unit, headers):
    assert {header: read_unit(header) for header in headers} == dict.fromkeys(
        headers, (unit, None, ())
    )


@pytest.mark.parametrize(
    ("header", "unit", "doubt", "choices"),
    [
        ("Patches over 5 ha", "ha", Doubt.REMARK, ("ha",)),
        ("5 ha", "ha", Doubt.REMARK, ("ha",)),
        ("Patches of 5 ha to 2 km2", "ha", Doubt.REMARK, ("ha",)),
        ("Area, cover 10%", "share", Doubt.REMARK, ("share",)),
        ("10% cover", "share", Doubt.REMARK, ("share",)),
        ("Area (ha), from m2", "ha", Doubt.TWO_UNITS, ("ha", "m2")),
        ("Converted from m2, area ha", "ha", Doubt.TWO_UNITS, ("ha", "m2")),
        ("Area in acres (ha)", "ha", Doubt.TWO_UNITS, ("ha", "acres")),
        ("Area (km2) (ha)", "km2", Doubt.TWO_UNITS, ("km2", "ha")),
        ("Area in acres, ha", "acres", Doubt.TWO_UNITS, ("acres", "ha")),
        ("Area in acres, ha (pixels)", "acres", Doubt.TWO_UNITS, ("acres", "ha", "pixels")),
        ("Pixels, ha (km2)", "pixels", Doubt.TWO_UNITS, ("pixels", "ha", "km2")),
        ("Pixels, not ha", "pixels", Doubt.TWO_UNITS, ("pixels", "ha")),
        ("Area (Tsd. ha)", "ha", Doubt.UNKNOWN_WORD, ("ha", "kha", "Mha")),
        ("Area (hundreds of ha)", "ha", Doubt.MULTIPLE, ("km2", "ha")),
        ("Area (100 ha)", "ha", Doubt.MULTIPLE, ("km2", "ha")),
        ("Area (ha/100)", "ha", Doubt.MULTIPLE, ("km2", "ha")),
        ("Area (km2)/10", "km2", Doubt.MULTIPLE, ("kha", "km2")),
        ("Area (km² / 10)", "km2", Doubt.MULTIPLE, ("kha", "km2")),
        ("Area (10^2 ha)", "ha", Doubt.MULTIPLE, ("km2", "ha")),
        ("Area (ha, hundreds)", "ha", Doubt.MULTIPLE, ("km2", "ha")),
        ("Area (100 million m2)", "m2", Doubt.MULTIPLE, ("m2",)),
        ("Area (100 hundred m2)", "m2", Doubt.MULTIPLE, ("ha", "m2")),
        ("Area (10^4 m2)", "m2", Doubt.MULTIPLE, ("ha", "m2")),
        ("Area (lakh ha)", "ha", Doubt.MULTIPLE, ("ha",)),
        ("Area (10 thousand ha)", "ha", Doubt.MULTIPLE, ("ha",)),
        ("Surface (dizaines de milliers d'ha)", "ha", Doubt.MULTIPLE, ("ha",)),
        ("Superficie (cien mil ha)", "ha", Doubt.MULTIPLE, ("ha",)),
        ("Area (billion m2) x 10", "m2", Doubt.MULTIPLE, ("Mha", "m2")),
        ("Area (billion m2)", "m2", Doubt.MULTIPLE, ("m2",)),
        ("Area (thousand km2)", "km2", Doubt.MULTIPLE, ()),
        ("Thousand pixels", "pixels", Doubt.MULTIPLE, ()),
        ("Area (thousands)", None, Doubt.MULTIPLE, ("kha",)),
        ("Area (millions)", None, Doubt.MULTIPLE, ("Mha",)),
        ("Area (ha) 1000", "ha", Doubt.MULTIPLE, ("kha", "ha")),
        ("Area ha 1000 total", "ha", Doubt.MULTIPLE, ("kha", "ha")),
        ("Area m2 1000000", "m2", Doubt.MULTIPLE, ("km2", "m2")),
        ("Buffer 1000 ha", "ha", Doubt.MULTIPLE, ("kha", "ha")),
        ("1000 ha blocks", "ha", Doubt.MULTIPLE, ("kha", "ha")),
        ("Area (ha), 1000 ha", "ha", Doubt.MULTIPLE, ("ha", "kha")),
        ("Area (ha), thousands omitted", "ha", Doubt.MULTIPLE, ("kha", "ha")),
        ("Area (ha), values x 1000", "ha", Doubt.MULTIPLE, ("kha", "ha")),
        ("Area (thousand ha) x 1000", "ha", Doubt.MULTIPLE, ("Mha", "ha")),
        ("Area (1000 ha), from m2", "ha", Doubt.MULTIPLE, ("kha",)),
    ],
)
def test_a_header_leaves_a_doubt_about_its_unit(header, unit, doubt, choices):
    assert read_unit(header) == (unit, doubt, choices)


@pytest.mark.parametrize(
    ("test", "yes", "no"),
    [
        ("names_areas", ["Area", "ha", "count"], ["Sample size", "Pixel value", "Forest"]),
        ("names_spread", ["Area ± (ha)", "CI (ha)"], ["Area (ha)"]),
        ("names_pixel_size", ["Pixel area (ha)"], ["Pixels", "Area (ha)"]),
        ("names_only_areas", ["Mapped area (ha)", "Area 2015"], ["Urban area", "5 ha", "Map"]),
    ],
)
def test_what_a_header_says_of_areas(test, yes, no):
    assert list(filter(getattr(unit_names, test), yes + no)) == yes


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (table("Area", "Areas in km2"), "km2"),
        (table("Area", "AREAS IN KM2"), "km2"),
        (table("Area", "Unit: 1000 ha"), "kha"),
        (table("Area", "Table 2 (x1000 ha)"), "kha"),
        (table("Area", "Table 2 (thousand ha)"), "kha"),
        (table("Area", "Table 2 (Togo), in km2"), "km2"),
        (table("Area", "Table 2 (patches over 5 ha), in km2"), "km2"),
        (table("Area", "Table 2 (patches over 5 ha)"), "unknown"),
        (table("Area", "Table 2 (1000 ha blocks)"), "unknown"),
        (table("Area", "Table 2 (forest pixels)"), "unknown"),
        (table("Area", "Sampling unit: pixel"), "unknown"),
        (table("Area, patches over 5 ha", "Areas in km2"), "km2"),
        (table("ha", "Areas in ha"), "ha"),
        (table("ha", "Map of 2000, zoom x 1000"), "ha"),
        (table("ha", "Map of 5 million people"), "ha"),
        (table("ha", "Areas in pixels"), "ha"),
        (table("pixels", "Areas in ha"), "pixels"),
        (table("kha", "Areas in thousands of ha"), "kha"),
        (table("%", "Areas in thousands of ha"), "share"),
        (table("ha", footer="Unit: ha"), "ha"),
        (table("ha", footer="Fonte: INPE (Acre)"), "ha"),
        (table("ha", footer="Counted in pixels (cells of 900 m2)"), "ha"),
        (table("ha", footer="Source: a survey (forest km2)"), "ha"),
        (table("kha", footer="Figures in thousands"), "kha"),
        (table("pixels", footer="Unit: km2"), "pixels"),
        (table("Area", footer="Unit: ha"), "unknown"),
        (table("Area", footer="Unit: pixels"), "unknown"),
        ("class;area;unit|A;20;km2|B;80;sq km", "km2"),
        ("class;area|;km2|A;20|B;80", "km2"),
    ],
)
def test_a_file_states_its_unit_or_has_none(text, unit):
    found = read(text, "AB")
    assert found[:4] == ({"A": 20, "B": 80}, unit, [], {})


@pytest.mark.parametrize(
    ("text", "key", "choices"),
    [
        (table("Area, patches over 5 ha"), "areas_unit_doubtful", ("ha", "pixels")),
        (table("Area, patches over 5 km2"), "areas_unit_in_remark", ("unknown", "km2", "ha")),
        (table("Area", "Table 2 (forest km2)"), "areas_unit_in_remark", ("unknown", "km2", "ha")),
        (table("Area (km2), from m2"), "areas_unit_doubtful", ("km2", "m2")),
        ("class;area;unit;unité|A;20;km2;ha|B;80;km2;ha", "areas_units_differ", ("km2", "ha")),
        (table("km2", "Areas in ha"), "areas_units_differ", ("km2", "ha")),
        (table("Area", footer="Unit: km2"), "areas_unit_in_footer", ("unknown", "km2", "ha")),
        (table("Area", footer="Unit: hundred ha"), "areas_unit_in_footer", ("unknown", "km2")),
        (table("Area", footer="Figures in thousands"), "areas_unit_in_footer", ("unknown", "kha")),
        (table("ha", footer="Unit: km2"), "areas_units_differ", ("ha", "km2")),
        (table("ha", footer="In millions of ha"), "areas_units_differ", ("ha", "Mha")),
        (table("ha", footer="Figures in thousands"), "areas_units_differ", ("ha", "kha", "Mha")),
        (table("km2, from m2", footer="Unit: ha"), "areas_unit_doubtful", ("km2", "m2")),
        (table("Area (sq mi)"), "unit_not_known", ("unknown",)),
        (table("Area (sq mi)", footer="Unit: km2"), "unit_not_known", ("unknown",)),
        (table("Shape_Area"), "unit_not_known", ("unknown",)),
    ],
)
def test_a_doubtful_unit_is_a_warning_that_offers_the_others(text, key, choices):
    found = read(text, "AB")
    assert (found.unit, found.warnings) == (choices[0], [key])
    assert found.notices.warnings[0].choices[: len(choices)] == choices
    assert read(text, "AB", area_unit="acres")[1:4] == ("acres", [], {})


@pytest.mark.parametrize(
    ("text", "key", "choices"),
    [
        (table("Area (100 ha)"), "areas_maybe_multiple", ("km2", "ha")),
        (table("Area", "Table 2 (x100 ha)"), "areas_maybe_multiple", ("km2", "ha")),
        (table("Area (1000 km2)"), "areas_odd_multiple", ()),
        (table("ha", "Areas in Mha"), "areas_maybe_multiple", ("Mha", "ha")),
        (table("km2", "Figures in thousands"), "areas_maybe_multiple", ("kha", "Mha", "km2")),
        (table("Area", "Figures in thousands"), "areas_maybe_multiple", ("kha", "Mha", "ha")),
        ("class;area;unit|A;20;km2|B;80;ha", "areas_several_units", ()),
        ("class;share|A;0.5%|B;99.5", "areas_several_units", ()),
        ("class;area (1000 ha)|A;20%|B;80%", "areas_odd_multiple", ()),
        ("class;area|A;20%|B;1.5", "areas_several_units", ()),
    ],
)
def test_a_unit_that_may_be_far_out_is_refused(text, key, choices):
    problem = refusal(text, "AB")
    assert (problem.key, problem.choices) == (key, choices)


@pytest.mark.parametrize(
    ("header", "warnings"), [("km2", ["unit_overridden"]), ("ha", []), ("Area", [])]
)
def test_a_given_unit_wins_and_warns_if_the_header_differs(header, warnings):
    assert read(table(header), area_unit="ha")[1:3] == ("ha", warnings)


@pytest.mark.parametrize(("first", "second"), [(0.2, 0.8), (20, 80), (20, 78.5), (0.2, 0.815)])
def test_shares_add_up_to_about_one_or_a_hundred(first, second):
    assert read(f"class,share|A,{first}|B,{second}", "AB")[:2] == (
        {"A": first, "B": second},
        "share",
    )


@pytest.mark.parametrize("header", ["area", "ha", "extent", "%"])
def test_cells_with_a_percent_sign_are_shares(header):
    found = read(f"class;{header}|A;25%|B;75 %|C;0|Total;1", "AB")
    assert found[:3] == ({"A": 0.25, "B": 0.75, "C": 0}, "share", [])


@pytest.mark.parametrize(("first", "second"), [(0.2, 0.75), (20, 77.5), (20, 82.5), (0.5, 1.5)])
def test_other_shares_are_refused(first, second):
    problem = refusal(f"class,share|A,{first}|B,{second}", "AB")
    assert (problem.key, problem.option) == ("areas_shares_incomplete", "area_unit")
    assert "ha" in problem.choices
    assert "share" not in problem.choices


@pytest.mark.parametrize(("length", "unit"), [(150, "km2"), (250, None)])
def test_only_the_start_of_a_very_long_header_is_read(length, unit):
    assert read_unit(f"Area, {'z' * length} (km2)").unit == unit
