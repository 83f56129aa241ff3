"""Columns that could be taken for others. Each file is read rightly, warned of, or refused."""

import json

import pandas as pd
import pytest

from accuracy_estimate import InputError, assess
from accuracy_estimate.readers.unit_names import area_unit
from tests.helpers import TOGO, ignore_warnings, write, write_book

pytestmark = ignore_warnings

PAIRS = [(1, 1)] * 9 + [(1, 2)] + [(2, 2)] * 8 + [(2, 1)] * 2
PLOTS = pd.DataFrame(PAIRS, columns=["map", "ref"])
AREAS = {1: 200, 2: 800}
CLASS_1 = 200 * 9 / 10 + 800 * 2 / 10  # by hand


def class_1(samples, areas):
    return assess(samples, areas).area["estimate"]["1"]


@pytest.mark.parametrize(
    "text",
    [
        "fid,DN,area_ha\n1,2,800\n2,1,200",
        "N°;Occupation du sol;Superficie (Has)\n1;2;800\n2;1;200",
        "classe;Superficie;IC (ha)\n1;200;5\n2;800;7",
        "classe;Pixels;Surface pixel (ha)\n1;200;0,09\n2;800;0,09",
        "class,area_ha,count\n1,200,10\n2,800,10",
        "classe;superficie\n;km²\n1;2\n2;8",
        "classe;superficie;unité\n1;2;km2\n2;8;km2",
        "Superficies (Togo) en km2\nclasse;superficie\n1;2\n2;8",
        "classe;ha\n1;200\n2;800\nSuperficie totale;1000",
        'system:index,area_km2,.geo\n0,"{1=2, 2=8}",',
    ],
)
def test_areas_among_other_columns(text):
    assert class_1(PLOTS, write("a.csv", text)) == pytest.approx(CLASS_1)


def test_codes_in_an_unnamed_index():
    areas = pd.DataFrame({"area_ha": [800, 200], "name": ["other", "forest"]}, index=[2, 1])
    assert class_1(PLOTS, areas) == pytest.approx(CLASS_1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("class,area,count\n1,200,10\n2,800,10", "area.column"),
        ("class,Area 2015 (ha),Area 2020 (km2)\n1,200,2.1\n2,800,7.9", "area.column"),
        ("class,2020,count\n1,200,10\n2,800,10", "area.column"),
        ("classe;2003-2018;freq\n1;200;10\n2;800;10", "area.column"),
        ("old,new,ha\n1,2,200\n2,1,800", "class.column"),
        ("class,Area (x100 ha)\n1,2\n2,8", "area.unit"),
        ("Superficies en milliers\nclasse;ha\n1;2\n2;8", "area.unit"),
        ("class,area,unit\n1,2,km2\n2,800,ha", "several units"),
        ("class,ha\n1,2\n2,8\nsomeone@example.org,0", "e-mail"),
    ],
)
def test_ambiguous_areas(text, message):
    with pytest.raises(InputError, match=message):
        assess(PLOTS, write("a.csv", text))


@pytest.mark.parametrize(
    ("unit", "headers"),
    [
        ("ha", ["AREA_HAS", "SUPHA", "pixel_area_ha_2020", "Superficie (ha, pixel 30 m)"]),
        ("ha", ["Superficie du mil (ha)"]),
        ("kha", ["Superficie (10³ ha)", "Area (10^3 ha)", "k ha", "Superficie (mil ha)"]),
        ("Mha", ["Superficie (10⁶ ha)", "M ha", "Mio ha"]),
        ("km2", ["areakm2", "area_km", "kilomètres carrés", "square kilometers", "sq_km", "Km.2"]),
        ("m2", ["metros cuadrados", "Area (sq. meters)"]),
        ("pixels", ["Pixels (0.09 ha)"]),
        (None, ["Buffer 5 km", "area"]),
    ],
)
def test_spellings_of_units(unit, headers):
    assert {header: area_unit(header) for header in headers} == dict.fromkeys(headers, unit)


def test_a_usual_sheet_does_not_beat_its_correction():
    rows = [["classe", "ha"], [1, 200], [2, 800]]
    write_book("a.xlsx", **{"Superficies": rows, "Superficies corrigées": rows})
    with pytest.raises(InputError, match=r"areas.sheet"):
        assess(PLOTS, "a.xlsx")


@pytest.mark.parametrize(
    "samples",
    [
        PLOTS.value_counts().rename("Nombre de points").reset_index(),
        PLOTS.assign(Observation=["cloudy", *[""] * 19]),
        PLOTS.assign(id="NA"),
        pd.concat([PLOTS.assign(**{"N° placette": range(20)})] * 2).iloc[:25],
        pd.concat([PLOTS, pd.DataFrame({"map": [1, 2], "ref": ["#N/D", "-"]})]),
        PLOTS.assign(tags=[["a", "b"]] * 20),
        PLOTS.set_axis(["pl_map", "Classification"], axis=1).assign(plotid=range(20), flagged=0),
    ],
)
def test_samples_among_other_columns(samples):
    found = assess(samples, AREAS)
    assert (found.sample_size, found.area["estimate"]["1"]) == (20, pytest.approx(CLASS_1))


@pytest.mark.parametrize(
    ("samples", "options", "warning"),
    [
        (PLOTS.assign(stratum_2020=["N", "S"] * 10), {}, "stratum_column"),
        (PLOTS.value_counts().rename("Total").reset_index(), {}, "column 'Total' was not used"),
        (PLOTS.assign(Freq=2), {}, "number of plots that each row stands for"),
        (PLOTS.assign(lon=[*range(19), 0], lat=8), {}, "coordinates of an earlier one (20)"),
        (PLOTS.assign(zone=["N", "S"] * 10), {"exclude": {"zone": "S"}}, "50% of the rows"),
        (PLOTS, {"pixel_size": 30}, "a pixel of 30 m is 0.09 ha"),
        (PLOTS[["map"]].assign(**{"LC:1": 20, "LC:2": 10}), {}, "less than 100%"),
    ],
)
def test_doubtful_samples_are_warned_of(samples, options, warning):
    assert warning in " ".join(assess(samples, AREAS, **options).warnings)
    assert not assess(PLOTS, AREAS).warnings


def test_an_answer_may_hold_a_colon():
    shares = PLOTS[["map"]].assign(**{"LC:1": 10, "LC:2": 0, "LC:2: water": 90})
    assert assess(shares, AREAS).area["estimate"]["2: water"] == pytest.approx(900)


def test_uploaded_labels_do_not_beat_the_interpreters():
    export = PLOTS.add_prefix("pl_").assign(plotid=range(20), flagged=0, Cover=1)
    with pytest.raises(InputError, match=r"'Cover', 'pl_ref' with -*reference.column"):
        assess(export, AREAS)


def test_a_list_in_geojson():
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 8]}}
    features = [point | {"properties": {"map": m, "ref": r, "tags": ["a", "b"]}} for m, r in PAIRS]
    write("p.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    assert class_1("p.geojson", AREAS) == pytest.approx(CLASS_1)


def test_options_that_would_do_nothing(cli):
    cli("estimate --exclude confidence=low", *TOGO).refused("--exclude needs --samples")
    cli("assess --weight-column w", *TOGO).refused("--weight-column needs --samples")
    cli("assess --nodata 0", *TOGO).refused("--nodata can be used only with --map")
    with pytest.raises(InputError, match="exclude must be a dict"):
        assess(PLOTS, AREAS, exclude="confidence=low")
