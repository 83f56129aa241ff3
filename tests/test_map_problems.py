"""What maps and plans refuse, assume and leave unused. Maps are synthetic, and counted by eye."""

import gc
import gzip
import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.io import MemoryFile
from rasterio.vrt import WarpedVRT

from accuracy_estimate import (
    AccuracyError,
    InputError,
    MapError,
    OutputError,
    add_buffer_stratum,
    assess,
    count_pixels,
    draw_sample,
    plan_sample,
)
from accuracy_estimate.messages import LANGUAGES, Language
from tests.helpers import files_here, ignore_warnings, write_map, write_vector

pytestmark = ignore_warnings

CELLS = [[1, 1, 2, 2], [1, 3, 3, 0]]
COUNTS = {"1": 3, "2": 2, "3": 2}
HALVES = [shapely.box(x, 899_940, x + 60, 900_000) for x in (500_000, 500_060)]
PLAN = {"areas": {"loss": 2000, "stable": 98000}, "target": "loss"}
PLAN |= {"expected": {"loss": 0.8, "stable": 0.002}, "margin": 0.25}
BUFFER = {"map": "map.tif", "output": "out.tif", "around": 2, "within": 1, "pixels": 1, "code": 9}


@pytest.fixture(autouse=True)
def content(_in_scratch_folder):
    return Path(write_map("map.tif", CELLS, nodata=0)).read_bytes()


def refusal(function, **arguments):
    with pytest.raises(AccuracyError) as caught:
        function(**arguments)
    return pickle.loads(pickle.dumps(caught.value))


def unused(result):
    return {warning.option for warning in result.warnings if warning.key == "option_unused"}


def test_open_maps_are_read_like_paths(content):
    written = io.BytesIO()
    written.write(content)
    Path("map.gz").write_bytes(gzip.compress(content))
    with (
        open("map.tif", "rb") as file,
        gzip.open("map.gz") as packed,
        rasterio.open("map.tif") as dataset,
        WarpedVRT(dataset) as warped,
        MemoryFile(content) as memory,
        memory.open() as in_memory,
    ):
        for given in (written, file, packed, dataset, warped, memory, in_memory):
            assert dict(count_pixels(given)) == COUNTS
        assert dict(count_pixels([written, dataset])) == {"11": 3, "22": 2, "33": 2}
        assert not any(given.closed for given in (written, file, dataset, memory))


def test_a_dataset_is_counted_with_its_unsaved_edits():
    with rasterio.open("map.tif", "r+") as dataset:
        dataset.write(np.full((2, 4), 7, "uint8"), 1)
        assert dict(count_pixels(dataset)) == {"7": 8}


def test_every_function_takes_a_buffer(content):
    drawn = [draw_sample(m, size=4, seed=1).points for m in (io.BytesIO(content), "map.tif")]
    assert drawn[0].equals(drawn[1])
    buffered = add_buffer_stratum(**BUFFER | {"map": io.BytesIO(content)})
    assert dict(buffered) == {"1": 2, "2": 2, "3": 2, "9": 1}
    plan = plan_sample(map=io.BytesIO(content), expected=dict.fromkeys(COUNTS, 0.8))
    assert plan.allocation == COUNTS


def test_a_copy_in_memory_outlasts_garbage_collection(content):
    assert dict(count_pixels(io.BytesIO(content), progress=lambda *_: gc.collect())) == COUNTS


def test_an_open_map_is_never_written_over():
    with open("map.tif", "rb") as file, pytest.raises(OutputError, match="is an input"):
        add_buffer_stratum(**BUFFER | {"map": file, "output": "map.tif"})


def test_buffers_that_are_no_maps(content):
    with pytest.raises(MapError, match=r"^\(BytesIO\): the file is not a raster") as caught:
        count_pixels(io.BytesIO(b"hello"))
    assert "vsimem" not in str(caught.value)
    assert refusal(count_pixels, maps=io.BytesIO()).problems[0].key == "map_empty"
    assert refusal(count_pixels, maps=np.ones((2, 2))).problems[0].key == "map_wrong_type"


@pytest.mark.parametrize(
    ("function", "arguments", "option", "best"),
    [
        (plan_sample, PLAN | {"margin": 20}, "margin", 0.2),
        (plan_sample, PLAN | {"target": "los"}, "target", "loss"),
        (plan_sample, PLAN | {"budget": 5, "minimum": 30}, "budget", 60),
        (add_buffer_stratum, BUFFER | {"around": 8}, "around", "2"),
        (
            draw_sample,
            {"map": "map.tif", "plan": {1: 2}, "design": "simple"},
            "design",
            "stratified",
        ),
        (
            draw_sample,
            {"map": "map.tif", "size": 4, "design": "two-stage", "block_size": 2},
            "per_cluster",
            2,
        ),
    ],
)
def test_the_first_choice_settles_the_problem(function, arguments, option, best):
    error = refusal(function, **arguments)
    (problem,) = error.problems
    assert (problem.option, problem.choices[0]) == (option, best)
    assert "--" not in str(error)
    assert len({error.text(Language(lang)) for lang in LANGUAGES}) == 3
    function(**arguments | {option: best})


def test_an_error_from_a_task_names_its_band_in_the_users_language():
    write_map("two.tif", [[[1, 1, 2]], [[1, -3e38, 1]]], "float32", nodata=2)
    error = refusal(count_pixels, maps="two.tif")
    assert error.text(Language("fr")).startswith("two.tif, bande 2")
    assert dict(count_pixels("two.tif", nodata=error.problems[0].choices[0])) == {"11": 1}


def test_an_error_keeps_the_warnings_before_it():
    error = refusal(draw_sample, map="map.tif", size=99, nodata=-9999)
    assert [warning.key for warning in error.warnings] == ["nodata_out_of_range"]


def test_options_that_do_not_apply():
    assert unused(count_pixels("map.tif", zone_column="a", zone_layer="b")) == {
        "zone_column",
        "zone_layer",
    }
    idle = {"cluster_column": "c", "nodata": 0, "jobs": 1, "allocation": "equal"}
    assert unused(plan_sample(**PLAN, **idle, design="simple")) == set(idle)
    assert unused(plan_sample(**PLAN, allocation="equal", z=1.64)) == set()
    overall = {"map": "map.tif", "expected": dict.fromkeys(COUNTS, 0.8), "nodata": 0, "jobs": 1}
    assert unused(plan_sample(**overall, z=1.64, area_unit="ha")) == {"z", "area_unit"}
    assert "recode_unused" in [w.key for w in plan_sample(**PLAN, recode={"a": "b"}).warnings]


def test_clean_input_assumes_nothing():
    write_vector("zones.gpkg", HALVES, id=[1, 2], nombre=["oeste", "este"])
    assert list(count_pixels("map.tif", zones="zones.gpkg", strict=True).zones) == ["oeste", "este"]
    assert dict(count_pixels(write_map("two.tif", [[0, 1]]), strict=True)) == {"0": 1, "1": 1}
    assert draw_sample("map.tif", size=2, strict=True).assumptions == ()
    assert plan_sample(**PLAN, strict=True).assumptions == ()


@pytest.mark.parametrize(
    ("function", "arguments", "assumed"),
    [
        (count_pixels, {"maps": "zero.tif"}, {"nodata": "none"}),
        (count_pixels, {"maps": "255.tif"}, {"nodata": "none"}),
        (count_pixels, {"maps": "map.tif", "zones": "zones.gpkg"}, {"zone_column": "commune"}),
        (add_buffer_stratum, BUFFER | {"map": "zero.tif"}, {"nodata": "none"}),
        (plan_sample, PLAN | {"margin": None}, {"margin": 0.25}),
        (plan_sample, PLAN | {"expected": {"loss": 0.8}}, {"expected": {"loss": 0.8, "stable": 0}}),
        (plan_sample, PLAN | {"expected": None, "design": "simple"}, {"expected": {"loss": 0.02}}),
        (
            draw_sample,
            {"map": "wide.tif", "size": 20, "design": "two-stage"},
            {"per_cluster": 10, "block_size": 100},
        ),
    ],
)
def test_strict_refuses_an_assumption_until_it_is_given(function, arguments, assumed):
    write_map("zero.tif", CELLS)
    write_map("255.tif", [[1, 255]])
    write_map("wide.tif", np.ones((1, 200)))
    write_vector("zones.gpkg", HALVES, pays=["Togo", "Togo"], commune=["Kara", "Sokodé"])
    arguments, before = {"output": "out.csv"} | arguments, files_here()
    error = refusal(function, **arguments, strict=True)
    assert {problem.option: problem.choices[0] for problem in error.problems} == assumed
    assert files_here() == before
    assert {choice.option: choice.value for choice in function(**arguments).assumptions} == assumed
    assert function(**arguments | assumed, strict=True).assumptions == ()


def test_a_zone_without_a_name_offers_the_full_columns():
    write_vector("zones.gpkg", HALVES, nom=["Kara", ""], vide=["", ""], code=[4, 5])
    (problem,) = refusal(count_pixels, maps="map.tif", zones="zones.gpkg").problems
    assert (problem.option, problem.choices) == ("zone_column", ("code",))


def test_the_coordinate_system_of_plots():
    points = draw_sample("map.tif", {1: 2, 2: 2, 3: 2}, seed=1).points
    plots = pd.DataFrame({"x": points["x"], "y": points["y"], "reference": points["stratum"]})
    arguments = {"samples": plots, "map": "map.tif"}
    assumed = {choice.option: choice.value for choice in assess(**arguments).assumptions}
    assert assumed["crs"] == "EPSG:32631"
    with pytest.raises(InputError) as caught:
        assess(**arguments, crs="EPSG:32630")
    assert caught.value.problems[0].choices == ("EPSG:32631",)
    assert "crs" not in [c.option for c in assess(**arguments, crs="EPSG:32631").assumptions]


@pytest.mark.parametrize("name", ["zones.gpkg", "zones.geojson"])
def test_zones_in_a_buffer(name):
    buffer = io.BytesIO(Path(write_vector(name, HALVES, name=["west", "east"])).read_bytes())
    zones = count_pixels("map.tif", zones=buffer).zones
    assert {zone: dict(counts) for zone, counts in zones.items()} == {
        "west": {"1": 3, "3": 1},
        "east": {"2": 2, "3": 1},
    }


def test_areas_in_several_buffers_are_stacked():
    parts = [
        io.BytesIO(b"class,area_ha\nloss,2000\n"),
        io.StringIO("class,area_ha\nstable,98000\n"),
    ]
    assert plan_sample(**PLAN | {"areas": parts}).allocation == plan_sample(**PLAN).allocation


def test_open_areas_are_never_written_over():
    Path("areas.csv").write_text("class,area_ha\nloss,2000\nstable,98000\n")
    with open("areas.csv", "rb") as file, pytest.raises(OutputError, match="is an input"):
        plan_sample(**PLAN | {"areas": [file]}, output="areas.csv")
