"""Bands, nodata and coordinate systems, on synthetic maps whose counts follow from their making."""

import shutil
from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
from rasterio import Affine

from accuracy_estimate import InputError, MapError, count_pixels
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.crs import same_crs
from accuracy_estimate.raster.maps import MapOptions
from accuracy_estimate.raster.opening import open_maps
from tests.helpers import write, write_map

pytestmark = pytest.mark.filterwarnings("ignore::accuracy_estimate.MapWarning")

CLASSES = np.arange(144).reshape(12, 12) % 3 + 1  # 48 cells of each
EACH = {"1": 48, "2": 48, "3": 48}
PERCENT = np.arange(144).reshape(12, 12) % 100


def keys(result):
    return [warning.key for warning in result.warnings]


@pytest.mark.parametrize(
    ("dtype", "scale", "offset", "breaks", "raw"),
    [
        ("uint8", 1, 0, "10,30", (10, 30)),
        ("uint8", 0.01, 0, ["0.07", 0.555], (7, pytest.approx(55.5))),
        ("int16", float(np.float32(0.1)), -5, 2, (70,)),
        ("float32", 1, 0, [0.7], (float(np.float32(0.7)),)),
    ],
)
def test_breaks_become_stored_values(dtype, scale, offset, breaks, raw):
    with rasterio.open(write_map("map.tif", PERCENT, dtype), "r+") as file:
        file.scales, file.offsets = [scale], [offset]
    assert open_maps("map.tif", MapOptions(breaks=breaks), Notices()).layers[0].breaks == raw


@pytest.mark.parametrize("breaks", ["30,10", [5, 5], "ten", [float("nan")]])
def test_breaks_must_rise(breaks):
    with pytest.raises(InputError, match="increasing order"):
        count_pixels(write_map("map.tif", PERCENT), breaks=breaks)


@pytest.mark.parametrize("measure", [PERCENT, PERCENT / 100])
def test_a_quantity_beside_classes_is_a_question(measure):
    write_map("map.tif", [measure, CLASSES], "float32")
    with pytest.raises(MapError) as raised:
        count_pixels("map.tif")
    (problem,) = raised.value.problems
    assert (problem.option, problem.choices) == ("band", (2,))
    assert dict(count_pixels("map.tif", band=2)) == EACH


def test_bands_come_in_the_order_given():
    write_map("map.tif", [[[1]], [[2]], [[3]]])
    assert dict(count_pixels("map.tif", band=[3, "1"])) == {"31": 1}
    for band in (0, 4, "x", [1, 1]):
        with pytest.raises((MapError, InputError), match="band"):
            count_pixels("map.tif", band=band)


def test_a_picture_is_told_from_three_dates():
    colours = np.array([[0, 0, 0], [34, 139, 34], [255, 215, 0], [70, 130, 255]])
    write_map("picture.tif", colours[CLASSES].transpose(2, 0, 1))
    assert keys(count_pixels("picture.tif")) == ["colour_picture"]
    write_map("dates.tif", [CLASSES * 70, CLASSES.T * 70, CLASSES * 70])
    assert not keys(count_pixels("dates.tif"))


@pytest.mark.parametrize(("frame", "declared", "choice"), [(99, None, 99), (0, 200, [0, 200])])
def test_a_frame_is_a_doubt_that_each_choice_settles(frame, declared, choice):
    write_map("map.tif", np.pad(CLASSES, 3, constant_values=frame), nodata=declared)
    result = count_pixels("map.tif")
    assert keys(result) == ["frame_class"]
    assert result.assumptions[0].rivals == (choice,)
    assert dict(count_pixels("map.tif", nodata=choice, strict=True)) == EACH
    kept = count_pixels("map.tif", nodata=result.assumptions[0].value, strict=True)
    assert kept[str(frame)] == 18 * 18 - 144


def test_a_class_that_is_also_inside_is_no_frame():
    assert not keys(count_pixels(write_map("map.tif", np.pad(CLASSES, 2, constant_values=3))))


def test_a_transparent_class():
    with rasterio.open(write_map("map.img", CLASSES, driver="HFA"), "r+") as file:
        file.write_colormap(1, {code: (9, 9, 9, 0 if code == 2 else 255) for code in range(4)})
    (warning,) = count_pixels("map.img").warnings
    assert (warning.key, warning.choices) == ("transparent_class", ("none", 2))


def test_a_revived_nodata():
    (warning,) = count_pixels(write_map("map.tif", CLASSES, nodata=3), nodata=1).warnings
    assert warning.choices == ([1, 3],)
    assert not keys(count_pixels("map.tif", nodata=[1, 3]))
    assert not keys(count_pixels(write_map("unused.tif", CLASSES, nodata=7), nodata=1))


def test_nodata_of_all_bands_together():
    with rasterio.open(write_map("map.tif", [[[7, 7, 1]], [[8, 1, 8]]]), "r+") as file:
        file.update_tags(NODATA_VALUES="7 8")
    assert dict(count_pixels("map.tif")) == {"18": 1, "71": 1}


@pytest.mark.parametrize(
    ("dtype", "value"),
    [("int64", -(2**63) + 2), ("int64", 2**63 - 1), ("uint64", 2**64 - 1), ("int64", 2**53 + 1)],
)
def test_a_nodata_of_64_bits(dtype, value):
    write_map("map.tif", [[1, value, 2]], dtype)
    assert dict(count_pixels("map.tif", nodata=str(value))) == {"1": 1, "2": 1}
    aux(f'<PAMRasterBand band="1"><NoDataValue>{value}</NoDataValue></PAMRasterBand>')
    assert dict(count_pixels("map.tif")) == {"1": 1, "2": 1}


def test_a_float_nodata_is_kept_as_the_band_stores_it():
    write_map("map.tif", [[1, -3.4e38]], "float32")
    (layer,) = open_maps("map.tif", MapOptions(nodata=-3.4e38), Notices()).layers
    assert float(np.float32(-3.4e38)) in layer.nodata


def aux(content):
    write("map.tif.aux.xml", f"<PAMDataset>{content}</PAMDataset>")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("<GeoTransform>500000,10,0,900000,0,-10</GeoTransform>", ["sidecar_overrules"]),
        ("<SRS>EPSG:32630</SRS>", ["sidecar_overrules"]),
        (
            '<PAMRasterBand band="1"><NoDataValue>2</NoDataValue></PAMRasterBand>',
            ["sidecar_overrules"],
        ),
        ('<SRS>EPSG:32631</SRS><PAMRasterBand band="2"/>', ["sidecar_of_other_map"]),
        ("<SRS>EPSG:32631</SRS>", []),
    ],
)
def test_a_stale_aux_file(content, expected):
    write_map("map.tif", CLASSES, nodata=9)
    aux(content)
    assert keys(count_pixels("map.tif")) == expected


def test_a_stale_mask():
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False):
        write_map("old.tif", np.ones((20, 20)), mask=np.eye(20))
    write_map("map.tif", CLASSES)
    shutil.copy("old.tif.msk", "map.tif.msk")
    with pytest.raises(MapError, match="another size"):
        count_pixels("map.tif")
    Path("map.tif.msk").unlink()
    assert dict(count_pixels("map.tif")) == EACH


def test_the_system_of_a_map_that_has_none():
    write_map("bare.tif", CLASSES, crs=None)
    assert count_pixels("bare.tif", map_crs="32631").area_ha["1"] == pytest.approx(48 * 0.09)
    with pytest.raises(InputError, match="known coordinate system"):
        count_pixels("bare.tif", map_crs="Togo")
    with pytest.raises(MapError, match="EPSG:32631, not"):
        count_pixels(write_map("map.tif", CLASSES), map_crs="EPSG:32630")


@pytest.mark.parametrize(
    ("first", "other", "same"),
    [
        ("EPSG:4326", "OGC:CRS84", True),
        ("EPSG:4326", "EPSG:4979", True),
        ("EPSG:32718", "EPSG:32718+3855", True),
        ("EPSG:32718", "+proj=utm +zone=18 +south +ellps=WGS84", True),
        ("EPSG:25832", "EPSG:3044", True),  # northing first
        ("EPSG:32718", "EPSG:32618", False),
        ("EPSG:4283", "EPSG:7844", False),  # two datums on one ellipsoid
        ("EPSG:4326", "+proj=longlat +ellps=WGS84 +towgs84=100,0,0", False),
        ("EPSG:32631", "+proj=utm +zone=31 +datum=WGS84 +units=ft", False),
    ],
)
def test_systems_that_are_the_same(first, other, same):
    assert same_crs(pyproj.CRS(first).to_wkt(), pyproj.CRS(other).to_wkt()) is same


def test_axes_in_degrees():
    grid = Affine(0.01, 0, -70, 0, -0.01, -12)
    with rasterio.open(write_map("axes.tif", CLASSES, crs=None, transform=grid), "r+") as file:
        file.update_tags(**{"y#units": "degree_N", "x#units": "degreesE"})
    write_map("stated.tif", CLASSES, crs="EPSG:4326", transform=grid)
    assert count_pixels("axes.tif").area_ha == count_pixels("stated.tif").area_ha
