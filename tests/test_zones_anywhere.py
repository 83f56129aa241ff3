"""Zones anywhere on Earth. Expected cells come from GDAL, or from moving each cell's centre."""

import numpy as np
import pytest
import rasterio
import shapely
from pyogrio.raw import write
from pyproj import Transformer
from rasterio import Affine
from rasterio.features import rasterize

from accuracy_estimate import count_pixels
from accuracy_estimate.raster.scanline import trace
from accuracy_estimate.raster.windows import Window

pytestmark = pytest.mark.filterwarnings("ignore::accuracy_estimate.AccuracyWarning")
SIDE = 90


def counted(folder, map_crs, grid, crs, shape):
    profile = {"width": SIDE, "height": SIDE, "count": 1, "dtype": "uint8"}
    with rasterio.open(folder / "m.tif", "w", crs=map_crs, transform=grid, **profile) as file:
        file.write(np.ones((1, SIDE, SIDE), dtype="uint8"))
    outline, name = shapely.to_wkb([shape]), np.array(["a"], dtype=object)
    write(str(folder / "z.gpkg"), outline, [name], ["name"], crs=crs, geometry_type="Unknown")
    return count_pixels(folder / "m.tif", zones=folder / "z.gpkg")


def centres(map_crs, grid, crs):
    columns, rows = np.meshgrid(np.arange(SIDE) + 0.5, np.arange(SIDE) + 0.5)
    mover = Transformer.from_crs(map_crs, crs, always_xy=True)
    return mover.transform(grid.c + grid.a * columns, grid.f + grid.e * rows)


def square(west, north, cell):
    return Affine(cell, 0, west, 0, -cell, north)


MAPS = {
    "past 180": ("EPSG:4326", square(175.5, 70, 0.1)),
    "before -180": ("EPSG:4326", square(-184.5, 70, 0.1)),
    "0 to 360": ("EPSG:4326", Affine(4, 0, 0, 0, -0.2, 75)),
    "world": ("EPSG:4326", Affine(4, 0, -180, 0, -0.2, 75)),
    "other datum": ("EPSG:4284", square(175.5, 70, 0.1)),
    "UTM 60": ("EPSG:32660", square(400_000, 7_600_000, 6000)),
    "UTM 1": ("EPSG:32601", square(100_000, 7_600_000, 6000)),
    "Mercator past its edge": ("EPSG:3857", square(19_500_000, 10_500_000, 14_000)),
    "Mercator world": ("EPSG:3857", Affine(445_000, 0, -20_025_000, 0, -20_000, 10_500_000)),
    "polar": ("EPSG:3995", square(-3_000_000, 3_000_000, 66_000)),
}
CHUKOTKA = shapely.box(177.02, 64.02, 183.02, 67.02)
ZONES = {
    "past 180": ("EPSG:4326", CHUKOTKA),
    "split": (
        "EPSG:4326",
        shapely.box(177.02, 64.02, 180, 67.02) | shapely.box(-180, 64.02, -176.98, 67.02),
    ),
    "projected": (
        "EPSG:32660",
        shapely.box(5e5, 71e5, 8e5, 74e5) - shapely.box(6e5, 72e5, 7e5, 73e5),
    ),
    "round the pole": ("EPSG:3413", shapely.Point(0, 0).buffer(2_700_000)),
}


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("place", MAPS)
def test_zones_across_180_degrees(tmp_path, place, zone):
    crs, shape = ZONES[zone]
    x, y = centres(*MAPS[place], crs)
    if crs == "EPSG:4326":
        inside = shapely.contains_xy(CHUKOTKA, x % 360, y)
    else:
        inside = shapely.contains_xy(shape, x, y)
    assert counted(tmp_path, *MAPS[place], crs, shape).zones["a"]["1"] == inside.sum()


@pytest.mark.parametrize("crs", ["ESRI:54009", "ESRI:54008", "EPSG:8857", "EPSG:6933"])
def test_both_edges_of_an_equal_area_world_map(tmp_path, crs):
    grid = Affine(450_000, 0, -20_250_000, 0, -60_000, 2_700_000)
    lon, lat = centres(crs, grid, "EPSG:4326")
    x, _ = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(lon, lat)
    with np.errstate(invalid="ignore"):
        on_earth = abs(x - (grid.c + grid.a * (np.arange(SIDE) + 0.5))) < 1
    inside = on_earth & (abs(lon) > 160) & (abs(lat) < 15)
    found = counted(tmp_path, crs, grid, "EPSG:4326", shapely.box(160, -15, 200, 15))
    assert found.zones["a"]["1"] == inside.sum()


def test_an_edge_that_jumps_at_180_degrees(tmp_path):
    found = counted(tmp_path, *MAPS["past 180"], "EPSG:4326", shapely.box(179, 64, -178, 66))
    assert found.zones["a"]["1"] == 30 * 20
    assert "cross the 180° meridian" in str(found.warnings[0])


def test_a_long_edge_follows_its_parallel(tmp_path):
    place = "EPSG:32633", square(499_000, 6_652_000, 20)
    found = counted(tmp_path, *place, "EPSG:4326", shapely.box(-20, 20, 50, 60))
    assert found.zones["a"]["1"] == (centres(*place, "EPSG:4326")[1] < 60).sum()


@pytest.mark.parametrize(
    ("crs", "warns"),
    [("EPSG:25231", True), ("EPSG:32631", False), ("+proj=sinu +lon_0=-2 +R=6371007.181", False)],
)
def test_a_missing_datum_shift(tmp_path, crs, warns):
    found = counted(tmp_path, crs, square(3e5, 8e5, 30), "EPSG:4326", shapely.box(0, 6, 2, 9))
    assert any("datum" in str(warning) for warning in found.warnings) == warns


@pytest.mark.parametrize("seed", range(10))
def test_runs_equal_the_cells_of_gdal(seed):
    rng = np.random.default_rng(seed)
    shapes = []
    for centre in rng.uniform(0, (200, 1500), (12, 2)):
        angles = np.sort(rng.uniform(0, 2 * np.pi, 40))
        rays = np.column_stack([np.cos(angles), 4 * np.sin(angles)]) * rng.uniform(20, 70, (40, 1))
        shapes.append(shapely.Polygon(centre + rays, [centre + rays / 3]))
    values = np.arange(1, 13)
    runs, _ = trace(np.array(shapes), values, 1500, 200)
    moved = shapely.transform(shapes, lambda points: points + 1)
    pairs = zip(moved, values.tolist(), strict=True)
    wanted = rasterize(pairs, (1500, 200), transform=Affine.translation(1, 1))
    assert (runs.cells(1500) == wanted).all()
    assert (runs.within(Window(7, 1300, 30, 150)).cells(1293) == wanted[7:1300, 30:150]).all()
