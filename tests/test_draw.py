"""`draw`, and the chain from a synthetic map with a known truth to `assess`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
from rasterio import Affine
from scipy import stats

from accuracy_estimate import (
    DesignError,
    InputError,
    add_buffer_stratum,
    assess,
    count_pixels,
    draw_sample,
    plan_sample,
)
from benchmarks import chain
from tests.helpers import UTM, files_here, ignore_warnings, patchy, write, write_map

pytestmark = ignore_warnings

DEGREES = {"crs": "EPSG:4326", "transform": Affine(0.01, 0, 10, 0, -0.01, 70)}
DESIGNS = {
    "stratified": {"plan": {1: 30, 2: 20, 3: 10}},
    "simple": {"size": 60},
    "systematic": {"size": 60, "design": "systematic"},
    "two-stage": {"size": 64, "design": "two-stage", "per_cluster": 5, "block_size": 30},
}


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("grid", [{}, DEGREES])
def test_a_seed_gives_the_same_file(design, grid):
    cells = patchy(1, (1200, 1000), [0, 1, 2, 3])
    layouts = [
        ({"blockysize": 1}, 1),
        ({"tiled": True}, 3),
        ({"blockysize": 1200, "compress": "lzw"}, 2),
    ]
    files = []
    for layout, jobs in layouts:
        write_map("map.tif", cells, nodata=0, **layout, **grid)
        points = draw_sample("map.tif", seed=7, jobs=jobs, output="p.csv", **DESIGNS[design]).points
        files.append(Path("p.csv").read_bytes())
    assert files[0] == files[1] == files[2]
    assert files[0].startswith(b"LON,LAT,PLOTID,stratum,x,y,inclusion_probability,")
    place = grid.get("transform", UTM)
    rows, columns = (
        ((points["y"] - place.f) // place.e).astype(int),
        ((points["x"] - place.c) // place.a).astype(int),
    )
    assert list(cells[rows, columns]) == list(points["stratum"])
    assert points["stratum"].min() == 1
    assert not points.duplicated(["x", "y"]).any()
    assert list(points["PLOTID"]) == list(range(1, len(points) + 1))
    assert design == "systematic" or len(points) == DESIGNS[design].get("size", 60)
    assert (np.diff(points["stratum"]) != 0).sum() > 15
    to_degrees = pyproj.Transformer.from_crs(grid.get("crs", 32631), 4326, always_xy=True)
    np.testing.assert_allclose(
        points[["LON", "LAT"]].T, to_degrees.transform(points["x"], points["y"]), atol=1e-8
    )


def test_a_seed_is_picked_and_recorded(cli):
    write_map("map.tif", patchy(1, (50, 50), [1, 2]))
    seed = cli("draw map.tif --size 20 -o a.csv --json").json["seed"]
    assert set(pd.read_csv("a.csv")["seed"]) == {seed}
    cli("draw map.tif --size 20 -o b.csv --seed", seed)
    cli("draw map.tif --size 20 -o c.csv --seed", seed + 1)
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert list(pd.read_csv("a.csv")["x"]) != list(pd.read_csv("c.csv")["x"])


@pytest.mark.parametrize(
    ("design", "degrees"), [*((name, False) for name in chain.DESIGNS), ("two-stage", True)]
)
def test_the_chain_is_unbiased(design, degrees):
    found = chain.repeat(Path(), design, 120, degrees=degrees)
    assert abs(found.bias_in_errors) < 3.5
    # The variance of a systematic or two-stage sample is overstated on purpose.
    assert 0.8 < found.error_over_spread < (1.25 if design in ("stratified", "simple") else 2)
    assert found.inclusion_p_value > 0.001


def test_cells_in_degrees_are_drawn_by_their_area():
    write_map(
        "map.tif", np.ones((8, 2000)), crs="EPSG:4326", transform=Affine(0.01, 0, 0, 0, -10, 80)
    )
    points = draw_sample("map.tif", size=4000, seed=1).points
    bands = np.diff(np.sin(np.radians(np.arange(0, 81, 10))))  # on a sphere: near enough
    assert (
        stats.chisquare(
            points["LAT"].value_counts().sort_index(), 4000 * bands / bands.sum()
        ).pvalue
        > 0.01
    )
    np.testing.assert_allclose(
        points["cell_area_ha"] / points["inclusion_probability"], points["total_area_ha"] / 4000
    )


def labelled(design):
    write_map("map.tif", patchy(1, (200, 200), [1, 2, 3]))
    points = draw_sample("map.tif", seed=1, output=["p.csv", "p.gpkg"], **DESIGNS[design]).points
    return points.assign(reference=np.where(points["PLOTID"] % 4, points["stratum"], 1))


@pytest.mark.parametrize("design", DESIGNS)
def test_a_labelled_file_needs_nothing_else(cli, design):
    points = labelled(design)
    points.to_csv("labelled.csv", index=False)
    found = cli("assess --json --samples labelled.csv").json
    assert (found["design"], found["area_unit"]) == (design, "ha")
    weights = 1 / points["inclusion_probability"]
    expected = 3600 * weights[points["reference"] == 1].sum() / weights.sum()
    assert found["classes"]["1"]["area"]["estimate"] == pytest.approx(expected)
    assert found["classes"]["2"]["mapped_area"] == pytest.approx(
        count_pixels("map.tif").area_ha["2"]
    )
    with_map = cli("assess --json --samples labelled.csv --map map.tif").json["classes"]["1"]
    assert with_map["area"] == pytest.approx(found["classes"]["1"]["area"])

    # As Collect Earth Online gives it back.
    export = points.drop(columns=["LON", "LAT", "PLOTID", "reference"]).add_prefix("pl_")
    export = export.assign(
        plotid=points["PLOTID"],
        sampleid=points["PLOTID"] + 900,
        lon=points["LON"],
        lat=points["LAT"],
    )
    export = export.assign(
        email="someone@example.org", flagged="false", **{"Land cover?": points["reference"]}
    )
    export.to_csv("ceo.csv", index=False, encoding="utf-8-sig")
    assert cli("assess --json --samples ceo.csv").json["classes"] == found["classes"]
    assert pyogrio.read_info("p.gpkg")["features"] == len(points)


def test_flags_that_contradict_the_record(cli):
    points = labelled("stratified")
    points.to_csv("l.csv", index=False)
    cli("assess --samples l.csv --design simple").refused("contradicts the stratified design")
    cli("assess --samples l.csv --stratum-column seed").refused("--stratum-column", "contradicts")
    cli("assess --samples l.csv --areas", write("a.csv", "class,ha\n1,10\n2,20\n3,5")).refused(
        "contradict"
    )
    points[points["stratum"] != 3].to_csv("part.csv", index=False)
    cli("assess --samples part.csv").refused("have no labelled unit")
    assert cli("assess --samples part.csv --map map.tif --merge 3=2").status == 0
    assert assess(labelled("simple"), design="post-stratified").design == "post-stratified"


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(
    "options",
    [
        {"pixel_size": 1},
        {"population_size": 500},
        {"areas": {"a": 5, "b": 9}, "area_unit": "pixels"},
    ],
)
def test_sizes_that_contradict_the_record(design, options):
    with pytest.raises(DesignError, match="contradict"):
        assess(labelled(design), **options)


def test_rounded_chances_and_lost_rows_leave_the_strata_their_areas():
    cells = np.repeat([1, 2], 2000).reshape(40, 100)
    write_map("map.tif", cells, crs="EPSG:4326", transform=Affine(1, 0, 0, 0, -1, 60))
    points = draw_sample("map.tif", {1: 50, 2: 50}, seed=1).points.sort_values("stratum")[:-10]
    chances = points["inclusion_probability"].round(4)
    found = assess(points.assign(reference=points["stratum"], inclusion_probability=chances))
    assert found.area["estimate"].to_dict() == pytest.approx(count_pixels("map.tif").area_ha)


def test_a_second_draw_tops_up_a_stratified_sample_only():
    def both(design, /, **second):
        first = labelled(design)
        more = draw_sample("map.tif", seed=2, **second).points
        return pd.concat([first, more.assign(PLOTID=more["PLOTID"] + 100, reference=3)])

    points = both("stratified", plan={3: 40})
    by_hand = assess(points[["stratum", "reference"]], count_pixels("map.tif"))
    pd.testing.assert_frame_equal(assess(points).area, by_hand.area)
    with pytest.raises(InputError, match="2 two-stage draws"):
        assess(both("two-stage", **DESIGNS["two-stage"]))


def test_a_class_taken_out_of_a_simple_sample_is_missed():
    points = labelled("simple")
    assert "no sample unit in classes" in assess(points[points["stratum"] != 2]).warnings[0]


@pytest.mark.parametrize(
    ("codes", "loss", "stable"), [([0, 1], "01", "00"), ([1, 12], "1_12", "1_1")]
)
def test_labels_travel_from_the_transition_map_to_the_result(codes, loss, stable):
    maps = [write_map(f"{seed}.tif", patchy(seed, (90, 90), codes)) for seed in (1, 2)]
    change = count_pixels(maps, transition_map="change.tif")
    assert dict(count_pixels("change.tif")) == dict(change)
    strata = add_buffer_stratum(
        "change.tif", "s.tif", around=loss, within=stable, pixels=1, code=99
    )
    plan = plan_sample(map="s.tif", target=loss, expected={loss: 0.8}, minimum=5, output="plan.csv")
    assert set(plan.allocation) == set(strata) == {*change, "99"}
    points = draw_sample("s.tif", "plan.csv", seed=1, output="p.gpkg").points
    points.assign(reference=points["map_class"]).to_csv("l.csv", index=False)
    for found in (assess("l.csv"), assess("l.csv", map="s.tif")):
        assert found.area["estimate"].to_dict() == pytest.approx(change.area_ha)
        assert [warning.key for warning in found.warnings] == ["zero_error"]


def test_a_map_that_is_not_on_the_earth(cli):
    write_map("map.tif", [[1, 2, 1]], crs='LOCAL_CS["site",UNIT["metre",1]]')
    assert "used without correction" in cli("count map.tif").err
    cli("draw map.tif --size 2 -o p.csv").refused("no longitude and latitude")


def test_plans_of_every_kind(cli):
    write_map("map.tif", patchy(1, (200, 200), [1, 2]))
    plan = plan_sample(
        map="map.tif", target=2, expected={1: 0.1, 2: 0.9}, budget=50, output="plan.csv"
    )
    assert draw_sample("map.tif", plan).to_dict()["allocation"] == plan.allocation
    assert (
        cli("draw map.tif --plan plan.csv --json -o p.csv --for-ceo").json["allocation"]
        == plan.allocation
    )
    assert not {"x", "y"} & set(pd.read_csv("p.csv"))
    plan_sample(map="map.tif", design="simple", target=2, budget=50, output="simple.csv")
    assert cli("draw map.tif --plan simple.csv --json -o p.csv").json["design"] == "simple"
    assert (
        "strata '2' get fewer than two sample units"
        in cli("draw map.tif -o p.csv --plan", write("few.csv", "strate;n\n1;5")).err
    )


@pytest.mark.parametrize(
    ("plan", "flags", "words"),
    [
        ("1,4\n2,1", "", ["stratum '1' has only 3 pixels", "4 units"]),
        ("1,2\n7,2", "", ["stratum '7' is not on the map"]),
        ("1,2\n0,1", "", ["stratum '0' is not on the map"]),
        ("1,1\n01,1", "", ["'1', '01'", "one code"]),
        ("forest,2", "", ["'forest'"]),
        ("1,-2", "", ["row 2", "negative"]),
        ("1,2", "--design simple", ["contradicts"]),
        ("1,2", "--size 3", ["--plan or --size"]),
        ("1,2", "--seed -1", ["--seed"]),
        ("1,2", "-o plan.csv", ["is an input"]),
        (None, "--size 5", ["only 4 pixels"]),
        (None, "--size 4 --design two-stage", ["at least 2"]),
    ],
)
def test_refusals(cli, plan, flags, words):
    write_map("map.tif", [[1, 1, 1, 2, 0]], nodata=0)
    write("plan.csv", f"stratum,n\n{plan}")
    cli(f"draw map.tif -o p.csv {flags} {'--plan plan.csv' if plan else ''}").refused(*words)
    assert files_here() == ["map.tif", "plan.csv"]
