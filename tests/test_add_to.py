"""`draw --add-to`. The maps are small enough to count, and the labels are synthetic."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
from rasterio import Affine
from scipy import stats

from accuracy_estimate import DesignError, InputError, MapError, OutputError, assess, draw_sample
from tests.helpers import ignore_warnings, write_map

pytestmark = ignore_warnings

STORED = Path(__file__).parent / "stored"
CELLS = np.array([[1, 1, 2, 2, 2], [1, 0, 2, 1, 2], [2, 1, 1, 2, 2]], dtype=np.uint8)  # 6 and 8


@pytest.fixture
def first():
    write_map("map.tif", CELLS, nodata=0)
    return draw_sample("map.tif", {1: 4, 2: 3}, seed=1, output=["a.csv", "a.gpkg"]).points


def places(*samples):
    return [place for points in samples for place in zip(points["x"], points["y"], strict=True)]


def keys(notices):
    return [notice.key for notice in notices]


def test_three_rounds_with_one_seed_take_every_cell_once(first):
    second = draw_sample("map.tif", {1: 0, 2: 3}, seed=1, add_to="a.csv")
    third = draw_sample("map.tif", {1: 2, 2: 2}, seed=1, add_to=["a.csv", second])
    assert not second.warnings
    assert not third.warnings
    assert len(set(places(first, second.points, third.points))) == 14
    assert [*second.points["PLOTID"], *third.points["PLOTID"]] == list(range(8, 15))
    assert set(second.points["inclusion_probability"]) == {3 / 8}
    forgetful = draw_sample("map.tif", {1: 2, 2: 2}, add_to=second)
    assert keys(forgetful.warnings) == ["add_ids_missing"]


def test_more_than_is_left_is_refused(first):
    with pytest.raises(DesignError, match="only 2 pixels left after the 4"):
        draw_sample("map.tif", {1: 3}, add_to="a.csv")
    simple = draw_sample("map.tif", size=10)
    with pytest.raises(DesignError, match="only 4 pixels"):
        draw_sample("map.tif", size=5, add_to=simple)
    rest = draw_sample("map.tif", size=4, add_to=simple)
    assert len(set(places(simple.points, rest.points))) == 14


def _through(program, points):
    if program == "excel":
        rounded = points.round({"LON": 2, "LAT": 2, "stratum_area_ha": 1}).assign(reference="")
        rounded.to_csv("b.csv", sep=";", decimal=",", index=False)
        return "b.csv"
    if program == "workbook":
        with pd.ExcelWriter("b.xlsx") as book:
            pd.DataFrame({"note": ["text"]}).to_excel(book, sheet_name="About", index=False)
            points.to_excel(book, sheet_name="Round 1", index=False)
        return "b.xlsx"
    if program == "shapefile":
        meta, _, geometry, fields = pyogrio.raw.read("a.gpkg")
        pyogrio.raw.write(
            "b.shp", geometry, fields, meta["fields"], geometry_type="Point", crs=meta["crs"]
        )
        return "b.shp"
    # Two points in each plot, one of them in the next cell.
    own = points.iloc[:, 3:].rename(columns={"x": "map_x", "y": "map_y"}).add_prefix("pl_")
    export = own.assign(plotid=points["PLOTID"], lon=points["LON"], lat=points["LAT"], flagged="")
    export = pd.concat([export, export.assign(lon=export["lon"] + 0.0003)])
    export.assign(sampleid=range(500, 514)).to_csv("b.csv", index=False)
    return "b.csv"


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # names are cut
@pytest.mark.parametrize("program", ["excel", "workbook", "shapefile", "collect earth"])
def test_the_earlier_file_may_have_been_through_another_program(first, program):
    expected = draw_sample("map.tif", {1: 2, 2: 3}, seed=5, add_to="a.csv")
    found = draw_sample("map.tif", {1: 2, 2: 3}, seed=5, add_to=_through(program, first))
    pd.testing.assert_frame_equal(found.points, expected.points)
    assert not found.warnings


@pytest.mark.parametrize("columns", [["LON", "LAT"], ["x", "y"]])
def test_a_sample_drawn_elsewhere(first, columns):
    other = first[columns].assign(id=range(101, 108))
    other.loc[7] = [0, 0, 108]
    more = draw_sample("map.tif", {1: 2, 2: 5}, add_to=other)
    assert len(set(places(first, more.points))) == 14
    assert more.points["PLOTID"].min() == 109
    assert keys(more.warnings) == ["add_off_map"]
    assert "add_unrecorded" in keys(more.notes)


def test_a_sample_stored_by_the_first_release():
    more = draw_sample(STORED / "strata.tif", {13: 3}, seed=3, add_to=STORED / "stratified.gpkg")
    meta, _, _, fields = pyogrio.raw.read(STORED / "stratified.gpkg")
    earlier = pd.DataFrame(dict(zip(meta["fields"], fields, strict=True)))
    assert not more.warnings
    assert more.points["PLOTID"].min() == len(earlier) + 1
    assert not set(places(earlier)) & set(places(more.points))


def test_what_cannot_be_topped_up(first):
    for design in ("systematic", "two-stage"):
        with pytest.raises(DesignError, match=f"{design} sample, because"):
            draw_sample("map.tif", size=2, add_to=STORED / f"{design}.csv")
        with pytest.raises(DesignError, match=f"{design} sample, because"):
            draw_sample("map.tif", size=2, design=design, add_to="a.csv")
    with pytest.raises(DesignError, match="must be stratified too"):
        draw_sample("map.tif", size=2, add_to="a.csv")
    with pytest.raises(DesignError, match="simple random sample"):
        draw_sample("map.tif", {1: 1}, add_to=STORED / "simple.csv")
    with pytest.raises(InputError, match="coordinates"):
        draw_sample("map.tif", {1: 1}, add_to=first[["PLOTID", "stratum"]])
    with pytest.raises(OutputError):
        draw_sample("map.tif", {1: 1}, add_to=["a.gpkg", "a.csv"], output="a.csv")


@pytest.mark.parametrize(
    ("cells", "key"),
    [
        (np.maximum(CELLS, 1), "add_map_differs"),
        (np.where(CELLS, CELLS, 3), "add_total_differs"),
        (CELLS[:, ::-1], "add_strata_moved"),
    ],
)
def test_another_map_is_refused(first, cells, key):
    write_map("other.tif", cells, nodata=0)
    with pytest.raises(MapError) as error:
        draw_sample("other.tif", {1: 1}, add_to="a.csv")
    assert keys(error.value.problems) == [key]


@pytest.mark.parametrize("in_degrees", [False, True])
def test_every_remaining_cell_has_its_chance(in_degrees):
    grid = {"crs": "EPSG:4326", "transform": Affine(1, 0, 10, 0, -1, 90)} if in_degrees else {}
    write_map("map.tif", CELLS, nodata=0, **grid)
    earlier = draw_sample("map.tif", {2: 2}, seed=1).points
    left = draw_sample("map.tif", {2: 6}, add_to=earlier).points
    # On a sphere, the area of a cell is proportional to the cosine of its central latitude.
    areas = np.cos(np.radians(left["y"])) if in_degrees else np.ones(6)
    seen = Counter()
    for seed in range(100):
        seen.update(places(draw_sample("map.tif", {2: 2}, seed=seed, add_to=earlier).points))
    counts = [seen[place] for place in places(left)]
    assert sum(counts) == 200
    assert stats.chisquare(counts, 200 * areas / areas.sum()).pvalue > 0.01


def test_the_same_seed_does_not_draw_beside_the_earlier_cells():
    write_map("map.tif", np.ones((200, 200), dtype=np.uint8))
    earlier = draw_sample("map.tif", size=20, seed=1).points
    more = draw_sample("map.tif", size=20, seed=1, add_to=earlier).points
    # By chance, about 20 × 20 / 200 = 2 new plots share a row with an earlier one.
    assert more["y"].isin(earlier["y"]).sum() < 8


@pytest.mark.parametrize("added", [1, 2])  # 2 takes all that is left of stratum 1
def test_the_rounds_are_assessed_as_one_stratified_sample(first, added):
    more = draw_sample("map.tif", {1: added, 2: 2}, seed=1, add_to="a.csv").points
    rounds = [p.assign(reference=np.where(p["PLOTID"] % 3, p["stratum"], 1)) for p in (first, more)]
    both = pd.concat(rounds)
    shares = (both["reference"] == 1).groupby(both["stratum"]).mean()
    area = assess(rounds).to_dict()["classes"]["1"]["area"]["estimate"]
    assert area == pytest.approx(0.09 * (6 * shares[1] + 8 * shares[2]))
