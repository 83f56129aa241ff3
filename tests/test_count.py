"""`count`: on grids small enough to count by eye, and against numpy on whole arrays."""

import math
import warnings
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import rasterio.shutil
import shapely
from rasterio import Affine
from rasterio.enums import ColorInterp

from accuracy_estimate import MapWarning, accuracy_estimate, assess, count_pixels
from tests.helpers import (
    UTM,
    files_here,
    ignore_warnings,
    patchy,
    read_map,
    write,
    write_map,
    write_vector,
)

BEFORE = [[1, 1, 2], [3, 3, 255]]
AFTER = [[1, 3, 1], [255, 3, 3]]
TILED = {"tiled": True, "blockxsize": 256, "blockysize": 256}


def by_numpy(dates, separator, nodata):
    rows = np.column_stack([cells.ravel() for cells in dates])
    found = Counter(map(tuple, rows[(rows != nodata).all(axis=1)].tolist()))
    return {separator.join(map(str, codes)): n for codes, n in sorted(found.items())}


def test_transitions_by_eye(cli):
    write_map("a.tif", BEFORE, nodata=255)
    write_map("b.tif", AFTER, nodata=255)
    found = cli("count a.tif b.tif --recode 2=3 --json -o areas.csv").json
    assert found["classes"] == {
        name: {"pixels": 1, "area_ha": 0.09} for name in ("11", "13", "31", "33")
    }
    assert found["nodata_pixels"] == 2
    assert Path("areas.csv").read_text().startswith("class,pixels,area_ha\n11,1,0.09\n")
    assert dict(count_pixels("a.tif", recode={1: 3, 3: 1})) == {"1": 2, "2": 1, "3": 2}


@pytest.mark.parametrize(
    ("dtype", "codes"),
    [
        ("uint8", [0, 7, 254]),
        ("int8", [-127, 0, 127]),
        ("int16", [-32000, 0, 32000]),
        ("uint16", [0, 300, 65534]),
        ("int32", [-(2**31) + 1, 0, 2**31 - 1]),
        ("uint32", [0, 70_000, 2**32 - 1]),
        ("int64", [-(2**62), 0, 2**62 + 1]),
        ("uint64", [0, 5, 2**62 + 1]),
        ("float32", [-3, 0, 100_000]),
        ("float64", [-3, 0, 2**40]),
    ],
)
@pytest.mark.parametrize("size", [1, 9])
def test_every_type(dtype, codes, size):
    dates = [patchy(seed, (40, 50), [*codes, 99], size) for seed in range(3)]
    maps = [write_map(f"{at}.tif", cells, dtype, nodata=99) for at, cells in enumerate(dates)]
    found = count_pixels(maps)
    assert list(found.items()) == list(by_numpy(dates, "_", 99).items())


@pytest.mark.parametrize(("classes", "dates"), [(20, 10), (90, 12), (2, 70), (16, 2), (3, 20)])
def test_many_dates_of_noise(classes, dates):
    stack = np.array([patchy(seed, (30, 30), range(10, 10 + classes), 1) for seed in range(dates)])
    assert dict(count_pixels(write_map("stack.tif", stack, "uint16"))) == by_numpy(stack, "_", None)


def test_layouts_and_threads_agree():
    dates = [patchy(seed, (1300, 1100), [0, 1, 2, 9], 13) for seed in range(2)]
    expected = by_numpy(dates, "", 9)
    strips = write_map("strips.tif", dates[0], nodata=9, blockysize=1, compress="lzw")
    tiles = write_map("tiles.tif", dates[1], nodata=9, compress="deflate", **TILED)
    assert dict(count_pixels([strips, tiles], jobs=3)) == expected
    assert dict(count_pixels(write_map("stack.tif", dates, nodata=9), jobs=1)) == expected
    rasterio.shutil.copy(tiles, "tiles.img", driver="HFA")
    assert dict(count_pixels([strips, "tiles.img"])) == expected


def mosaic():
    sources = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">{name}</SourceFilename>'
        "<SourceBand>1</SourceBand>"
        f'<SrcRect xOff="0" yOff="0" xSize="3" ySize="2"/>'
        f'<DstRect xOff="{left}" yOff="0" xSize="3" ySize="2"/></SimpleSource>'
        for name, left in ((write_map("a.tif", BEFORE), 0), (write_map("b.tif", AFTER), 4))
    )
    return write(
        "mosaic.vrt",
        '<VRTDataset rasterXSize="7" rasterYSize="2"><SRS>EPSG:32631</SRS>'
        "<GeoTransform>500000,30,0,900000,0,-30</GeoTransform>"
        f'<VRTRasterBand dataType="Byte" band="1"><NoDataValue>255</NoDataValue>'
        f"{sources}</VRTRasterBand></VRTDataset>",
    )


def test_a_mosaic(cli):
    found = count_pixels(mosaic())
    assert (dict(found), found.nodata_pixels) == ({"1": 4, "2": 1, "3": 5}, 4)
    cli("count mosaic.vrt --transition-map a.tif").refused("is an input")
    Path("a.tif").unlink()
    cli("count mosaic.vrt").refused("mosaic.vrt", "a.tif")


def mosaic_without_nodata():
    text = Path(mosaic()).read_text()
    return write("gaps.vrt", text.replace("<NoDataValue>255</NoDataValue>", ""))


def test_gaps_in_a_mosaic_without_nodata_get_a_warning():
    text = Path(mosaic_without_nodata()).read_text()
    with pytest.warns(MapWarning, match="gaps count as class 0"):
        assert count_pixels("gaps.vrt", nodata=255)["0"] == 2  # the column between the tiles
    write("whole.vrt", text.replace('xOff="4"', 'xOff="3"').replace('XSize="7"', 'XSize="6"'))
    with warnings.catch_warnings():
        warnings.simplefilter("error", MapWarning)
        for path, nodata in (("gaps.vrt", [0, 255]), ("whole.vrt", 255), ("mosaic.vrt", None)):
            assert dict(count_pixels(path, nodata=nodata)) == {"1": 4, "2": 1, "3": 5}


@pytest.mark.parametrize(
    "command",
    [
        "count",
        "buffer --around 2 --within 1 --pixels 1 --code 9 -o out.tif",
        "draw --size 4 -o out.csv",
        "plan --target 2 --design simple --expected 2=.5 --map",
    ],
)
def test_warnings_about_a_map_in_french(cli, command):
    mosaic_without_nodata()
    assert "la mosaïque a des trous" in cli(command, "gaps.vrt", "--lang", "fr").err


def test_nodata_masks_and_alpha():
    cells = [[0, 0, 1], [1, 2, 2]]
    assert dict(count_pixels(write_map("none.tif", cells))) == {"0": 2, "1": 2, "2": 2}
    write_map("zero.tif", cells, nodata=0)
    assert dict(count_pixels("zero.tif")) == {"1": 2, "2": 2}
    with pytest.warns(MapWarning, match="declares 0 as nodata"):
        assert dict(count_pixels("zero.tif", nodata=2)) == {"0": 2, "1": 2}
    assert dict(count_pixels("zero.tif", nodata=[0, 1])) == {"2": 2}
    assert dict(count_pixels("none.tif", nodata=0)) == {"1": 2, "2": 2}
    assert len(count_pixels("zero.tif", nodata="none")) == 3
    mask = [[1, 0, 1], [0, 0, 1]]
    assert dict(count_pixels(write_map("mask.tif", cells, mask=mask))) == {"0": 1, "1": 1, "2": 1}
    write_map("alpha.tif", [cells, np.array(mask) * 255], alpha="yes")
    assert dict(count_pixels("alpha.tif")) == {"0": 1, "1": 1, "2": 1}
    assert dict(count_pixels(write_map("four.tif", [cells] * 4))) == {
        "0000": 2,
        "1111": 2,
        "2222": 2,
    }
    assert dict(count_pixels(write_map("nan.tif", [[np.nan, 1, 1]], "float32"))) == {"1": 2}
    with pytest.warns(MapWarning, match="nodata=255"):
        count_pixels(write_map("untagged.tif", BEFORE))


@pytest.mark.parametrize("nodata", [None, -3.4e38])
def test_the_nodata_of_rs_raster_package(nodata):
    write_map("map.tif", [[1, -3.4e38, 3, 1]], "float32", nodata=-3.4e38)
    assert dict(count_pixels("map.tif", nodata=nodata)) == {"1": 2, "3": 1}


@pytest.mark.parametrize(("dtype", "opaque"), [("uint8", 255), ("int16", 32767), ("float32", 255)])
@pytest.mark.parametrize("dates", [1, 2])
def test_an_alpha_band_of_any_type(dtype, opaque, dates):
    write_map(
        "map.tif", [[[1, 1, 0]]] * dates + [[[opaque, opaque, 0]]], dtype, nodata=9, alpha="yes"
    )
    with rasterio.open("map.tif", "r+") as file:
        file.colorinterp = (
            [ColorInterp.gray] + [ColorInterp.undefined] * (dates - 1) + [ColorInterp.alpha]
        )
    assert dict(count_pixels("map.tif")) == {"1" * dates: 2}


def test_a_fourth_date_with_one_rare_class_is_no_alpha_band():
    cells = np.zeros((4, 1100, 1100))
    cells[3, 700, 700] = 1
    assert dict(count_pixels(write_map("map.tif", cells))) == {"0000": 1100**2 - 1, "0001": 1}


def hectares(**profile):
    return count_pixels(write_map("map.tif", np.ones((10, 10)), **profile)).area_ha["1"]


def geodesic_hectares(west, south, east, north):
    """From pyproj's geodesic routine, with edges cut fine enough to follow the parallels."""
    outline = shapely.segmentize(shapely.box(west, south, east, north), 0.001)
    return abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(outline)[0]) / 10_000


def test_true_areas():
    assert hectares(transform=Affine(20, 0, 500_000, 0, -10, 900_000)) == 2
    feet = hectares(crs="EPSG:2263", transform=Affine(100, 0, 1e6, 0, -100, 2e5))
    assert feet == pytest.approx(100 * (100 * 1200 / 3937) ** 2 / 10_000)
    degrees = hectares(crs="EPSG:4326", transform=Affine(0.1, 0, 10, 0, -0.1, 61))
    assert degrees == pytest.approx(geodesic_hectares(10, 60, 11, 61), rel=1e-8)
    mercator = hectares(crs="EPSG:3857", transform=Affine(1e4, 0, 0, 0, -1e4, 8.5e6))
    corners = pyproj.Transformer.from_crs(3857, 4326, always_xy=True).transform_bounds(
        0, 8.4e6, 1e5, 8.5e6
    )
    assert mercator == pytest.approx(geodesic_hectares(*corners), rel=1e-8)
    with pytest.warns(MapWarning, match="distorts area"):
        hectares(transform=Affine(30, 0, 2_500_000, 0, -30, 900_000))
    with pytest.warns(MapWarning, match="no coordinate system"):
        assert hectares(crs=None) is None


def test_real_maps(data):
    # Tinigua: SMByC's AcATaMa examples. New Guinea: Nowosad's motif. Congo: FAO's sbae-design.
    assert dict(count_pixels(data / "tinigua/change-2019-2020.tif")) == {
        "1": 1611984,
        "2": 63375,
        "5": 711441,
    }
    whole = count_pixels([data / f"new-guinea/landcover{year}.tif" for year in (2001, 2015)])
    assert (len(whole), sum(whole.values())) == (40, 9_358_246)
    assert [whole[n] for n in ("11", "12", "21", "22", "39")] == [784973, 125954, 74468, 7988226, 1]
    clip = count_pixels([data / f"new-guinea/landcover{year}s.tif" for year in (2001, 2015)])
    assert (len(clip), sum(clip.values()), clip["21"], clip["22"]) == (24, 421_478, 992, 387330)
    congo = count_pixels(data / "congo/map.tif").area_ha
    assert [round(congo[n], 2) for n in ("2", "11", "13", "33")] == [
        2508.46,
        458093.80,
        540028.86,
        854.16,
    ]
    assert whole.warnings == clip.warnings == ()


def test_counts_serve_as_areas():
    counts = count_pixels(
        write_map("map.tif", [[1, 2, 2, 2]], transform=Affine(10, 0, 5e5, 0, -10, 9e5)),
        output="a.csv",
    )
    for areas in (counts, "a.csv"):
        result = accuracy_estimate(areas, pd.DataFrame([[8, 2], [1, 9]], [1, 2], [1, 2]))
        assert (list(result.PREDICTED_PX), result.pixelsize) == ([1, 3], 0.01)


def cell_box(left, top, right, bottom):
    return shapely.box(UTM.c + 30 * left, UTM.f - 30 * bottom, UTM.c + 30 * right, UTM.f - 30 * top)


@pytest.mark.parametrize(("name", "crs"), [("z.gpkg", 32631), ("z.shp", 3857), ("z.geojson", 4326)])
def test_zones(cli, name, crs):
    cells = patchy(1, (1500, 800), [1, 2, 3])
    write_map("map.tif", cells, nodata=3)
    move = pyproj.Transformer.from_crs(32631, crs, always_xy=True).transform
    boxes = [cell_box(0, 0, 300, 1400), cell_box(300, 0, 800, 700), cell_box(300, 700, 800, 1400)]
    shapes = shapely.transform(
        shapely.segmentize(boxes, 3000), lambda xy: np.column_stack(move(*xy.T))
    )
    write_vector(name, shapes, f"EPSG:{crs}", code=[1, 2, 3], nom=["=Ouest", "Est", "Est"])
    outcome = cli("count map.tif --json -o zones.csv --zones", name)
    found = {
        z: {c: v["pixels"] for c, v in inner["classes"].items()}
        for z, inner in outcome.json["zones"].items()
    }
    parts = {
        "=Ouest": cells[:1400, :300],
        "Est": cells[:1400, 300:],
        "(outside all zones)": cells[1400:],
    }
    assert found == {zone: by_numpy([part], "", 3) for zone, part in parts.items()}
    assert "outside all zones" in outcome.err
    assert Path("zones.csv").read_text().startswith("zone,class,pixels,area_ha\n'=Ouest,1,")


def test_zones_of_the_whole_world_on_a_utm_map():
    boxes = [shapely.box(-170, -60, 170, 60), shapely.box(-179, -10, -171, 10)]
    write_vector("z.gpkg", boxes, crs="EPSG:4326", name=["Here", "Antipodes"])
    zones = count_pixels(write_map("map.tif", [[1, 1, 2]]), zones="z.gpkg").zones
    assert {name: dict(found) for name, found in zones.items()} == {
        "Here": {"1": 2, "2": 1},
        "Antipodes": {},
    }


def test_zones_and_plots_beyond_180_degrees():
    write_map("map.tif", [[1, 1, 2, 2]], crs="EPSG:4326", transform=Affine(1, 0, 178, 0, -1, -16))
    boxes = [shapely.box(170, -20, 180, -10), shapely.box(-180, -20, -170, -10)]
    write_vector("z.gpkg", boxes, crs="EPSG:4326", name=["West", "East"])
    assert dict(count_pixels("map.tif", zones="z.gpkg").zones["East"]) == {"2": 2}
    plots = {"lon": [178.5, 179.5, -179.5, -178.5], "lat": [-16.5] * 4, "ref": [1, 2, 2, 1]}
    assert assess(plots, map="map.tif").counts.to_numpy().tolist() == [[1, 1], [1, 1]]


def test_side_files_of_a_transition_map(cli):
    write_map("map.tif", [[1, 2]])
    write("map.qml", "the input's style")
    cli("count map.tif --transition-map map.tiff").refused("map.qml", "is an input")
    write("new.tif.ovr", "overviews of an older map")
    assert cli("count map.tif --transition-map new.tif").status == 0
    assert "new.tif.ovr" not in files_here()


def test_degrees_labelled_as_metres(cli):
    write_map("map.tif", [[1, 2]], transform=Affine(0.00027, 0, 1, 0, -0.00027, 8))
    cli("count map.tif").refused("look like degrees")


def test_bad_zones(cli):
    write_map("map.tif", np.ones((4, 4)))
    write_vector("over.gpkg", [cell_box(0, 0, 3, 4), cell_box(2, 0, 4, 4)], name=["a", "b"])
    assert "'a', 'b' overlap" in cli("count map.tif --zones over.gpkg").err
    write_vector("far.gpkg", [cell_box(50, 50, 60, 60)], name=["a"])
    cli("count map.tif --zones far.gpkg").refused("no polygon covers")
    cli("count map.tif --zones", write_vector("p.gpkg", [shapely.Point(0, 0)], name=["a"])).refused(
        "polygons"
    )


@ignore_warnings
@pytest.mark.parametrize("codes", [[0, 1, 3], [-5, 11, 256]])
@pytest.mark.parametrize("size", [1, 20])
def test_the_transition_map(codes, size):
    dates = [patchy(seed, (600, 300), [*codes, 2, 99], size) for seed in range(3)]
    write_map("stack.tif", dates, "int16", nodata=99)
    found = count_pixels("stack.tif", recode={2: codes[2]}, transition_map="out.tif")
    with rasterio.open("out.tif") as file:
        assert (file.profile["tiled"], file.profile["compress"], file.transform) == (
            True,
            "deflate",
            UTM,
        )
        nodata, colours = file.nodata, file.colormap(1)
    legend = {
        int(e.get("value")): e.get("label")
        for e in ElementTree.parse("out.qml").iter("paletteEntry")
    }
    assert len({colours[value] for value in legend}) == len(legend) == 27
    rows = np.where(np.array(dates) == 2, codes[2], dates).reshape(3, -1).T.tolist()
    expected = [
        None if 99 in row else ("" if codes[2] == 3 else "_").join(map(str, row)) for row in rows
    ]
    assert [
        None if v == nodata else legend[v] for v in read_map("out.tif").ravel().tolist()
    ] == expected
    assert codes[2] != 3 or found.map_values["013"] == 13
    assert files_here() == ["out.qml", "out.tif", "out.tif.aux.xml", "stack.tif"]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"crs": "EPSG:32630"}, ["EPSG:32630, not EPSG:32631"]),
        ({"transform": Affine(10, 0, 500_000, 0, -10, 900_000)}, ["pixel size is 10 × 10"]),
        ({"transform": Affine(30, 0, 500_015, 0, -30, 900_000)}, ["0.5 pixels", "500015"]),
        ({"cells": [[0.5, 1, 1], [1, 1, 1]], "dtype": "float32"}, ["0.5", "continuous"]),
        ({"cells": [[-3e38, 1, 1], [1, 1, 1]], "dtype": "float32"}, ["--nodata"]),
    ],
)
def test_maps_that_do_not_fit(cli, other, words):
    write_map("a.tif", BEFORE)
    write_map("b.tif", **{"cells": AFTER} | other)
    cli("count a.tif b.tif --transition-map t.tif -o c.csv").refused("b.tif", *words)
    assert files_here() == ["a.tif", "b.tif"]


def test_files_that_are_no_maps_of_classes(cli):
    cli("count", write_map("dem.tif", np.arange(2500).reshape(50, 50), "int16")).refused(
        "dem.tif", "continuous"
    )
    for name, driver in (("cut.tif", "GTiff"), ("cut.dat", "ENVI")):
        content = Path(
            write_map(name, patchy(1, (300, 300), [1, 2], 1), driver=driver)
        ).read_bytes()
        Path(name).write_bytes(content[: len(content) // 2])
        cli("count", name).refused(name, "truncated")
    cli("count", write("text.tif", "hello")).refused("text.tif", "not a raster")
    cli("count absent.tif").refused("absent.tif: no such file")
    cli("count dem.tif --recode a=1").refused("'a'")
    cli("count dem.tif --jobs 0").refused("--jobs")


def test_an_interruption_leaves_nothing():
    write_map("map.tif", patchy(1, (3000, 1000), [1, 2]))
    calls = []

    def interrupt(done, total):
        calls.append(done)
        if calls.count(1) == 2:  # in the second pass, while the map is being written
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        count_pixels("map.tif", transition_map="t.tif", output="c.csv", progress=interrupt)
    assert calls == [*range(1, math.ceil(3e6 / 2**20) + 1), 1]
    assert files_here() == ["map.tif"]
