"""The area of a map's cells, in each kind of CRS."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pyproj import Geod, Proj
from rasterio import Affine
from rasterio.crs import CRS

from accuracy_estimate import MapError
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.cell_area import _true_areas, cell_areas
from accuracy_estimate.raster.maps import Stack

RADIUS = 6378137
ON_SPHERE = "+proj=longlat +R=6371000"


def measure(crs, transform, height=1, width=1):
    """Return the areas of the cells, and the values of each warning by its key."""
    wkt = crs and CRS.from_user_input(crs).to_wkt()
    stack = Stack((SimpleNamespace(name="map.tif"),), height, width, Affine(*transform), wkt, ())
    notices = Notices()
    cells = cell_areas(stack, notices)
    return cells, {warning.key: warning.values for warning in notices.warnings}


def refusal(crs, transform, height=1):
    try:
        measure(crs, transform, height)
    except MapError as error:
        return error.problems[0].key
    return None


def geodesic_area(width, south, north, ellipsoid="WGS84"):
    """The area of a cell in degrees, from PROJ's geodesics, with 500 points on each parallel."""
    along = np.linspace(0, width, 500)
    longitudes, latitudes = [*along, *along[::-1]], [south] * 500 + [north] * 500
    return abs(Geod(ellps=ellipsoid).polygon_area_perimeter(longitudes, latitudes)[0])


@pytest.mark.parametrize(
    ("crs", "ellipsoid", "degrees"),
    [("EPSG:4326", "WGS84", 1), ("EPSG:4267", "clrk66", 1), ("EPSG:4807", "clrk80ign", 0.9)],
    ids=["WGS 84", "another ellipsoid", "grads"],
)
def test_cells_in_degrees_are_measured_on_the_maps_ellipsoid(crs, ellipsoid, degrees):
    cells, warnings = measure(crs, (0.5, 0, 10, 0, -2, 60), height=2)
    expected = [geodesic_area(*degrees * np.array([0.5, n - 2, n]), ellipsoid) for n in (60, 58)]
    assert cells.rows(2) == pytest.approx(expected, rel=1e-8)
    assert (cells.uniform, warnings) == (None, {})


@pytest.mark.parametrize(
    ("transform", "height"),
    [((360, 0, -180, 0, -10, 90), 18), ((360, 0, -180, 0, 10, -95), 19)],
    ids=["edges at the poles", "centres at the poles, from south to north"],
)
def test_the_cells_of_a_whole_sphere_add_up_to_its_surface(transform, height):
    cells, _ = measure(ON_SPHERE, transform, height)
    assert cells.by_row.sum() == pytest.approx(4 * math.pi * 6371000**2)


@pytest.mark.parametrize(
    ("transform", "key"),
    [
        ((1, 0.1, 0, 0, -1, 10), "map_rotated"),
        ((1, 0, 0, 0.1, -1, 10), "map_rotated"),
        ((1, 0, 0, 0, -1, 90.9), None),
        ((1, 0, 0, 0, -1, 91.1), "map_not_degrees"),
        ((1, 0, 0, 0, -1, -90.1), "map_not_degrees"),
        ((30, 0, 0, 0, -30, 60), "map_not_degrees"),  # these are cells of 30 m
    ],
)
def test_grids_that_cannot_be_in_degrees(transform, key):
    assert refusal("EPSG:4326", transform) == key


@pytest.mark.parametrize(
    ("transform", "refused"),
    [
        ((0.00025, 0, 1.2, 0, -0.00025, 8), True),
        ((0.05, 0, 360, 0, -0.05, -90), True),
        ((0.05, 0, 360.5, 0, -0.05, 8), False),
        ((0.05, 0, 1.2, 0, -0.05, 90.5), False),
        ((0.05, 0, 500_000, 0, -0.05, 900_000), False),  # a drone's image
        ((1, 0, 0, 0, -1, 8), False),
    ],
)
def test_degrees_under_a_projected_crs_are_refused(transform, refused):
    assert refusal("EPSG:32631", transform) == ("map_like_degrees" if refused else None)


@pytest.mark.parametrize(
    ("crs", "transform", "area"),
    [
        ("EPSG:32631", (29.999999999999996, 0, 500_000, 0, -30, 900_000), 900),
        ("EPSG:32631", (24, 18, 500_000, 18, -24, 900_000), 900),  # turned: 24² + 18² = 30²
        # A US survey foot is 1200/3937 m.
        ("EPSG:2263", (3937, 0, 10**6, 0, -3937, 200_000), 1200**2),
    ],
)
def test_projected_cells_have_the_area_of_the_grid(crs, transform, area):
    cells, warnings = measure(crs, transform, height=2)
    assert (cells.rows(2).tolist(), cells.by_row, warnings) == ([area, area], None, {})


def test_a_local_crs_is_taken_as_it_is_with_a_warning():
    cells, warnings = measure('LOCAL_CS["site",UNIT["metre",1]]', (30, 0, 0, 0, -30, 0))
    assert (cells.uniform, warnings["local_crs"]["size"]) == (900, 0.09)


@pytest.mark.parametrize(
    ("crs", "transform", "key"),
    [(None, (30, 0, 0, 0, -30, 0), "no_crs"), ("EPSG:32631", (1, 0, 0, 0, 1, 0), "no_grid")],
)
def test_a_map_with_no_crs_or_no_grid_has_no_areas(crs, transform, key):
    cells, warnings = measure(crs, transform)
    assert (cells.uniform, cells.by_row, list(warnings)) == (None, None, [key])


@pytest.mark.parametrize("west", [0, math.pi * RADIUS - 40_000], ids=["at 0°", "across 180°"])
def test_web_mercator_is_measured_row_by_row(west):
    """In Web Mercator, x = a λ and y = a ln tan(π/4 + φ/2)."""
    cells, warnings = measure("EPSG:3857", (10**5, 0, west, 0, -(10**5), 8 * 10**6), height=2)
    edges = [math.degrees(math.atan(math.sinh(y * 10**5 / RADIUS))) for y in (80, 79, 78)]
    width = math.degrees(10**5 / RADIUS)
    expected = [geodesic_area(width, edges[row + 1], edges[row]) for row in (0, 1)]
    assert (cells.by_row, warnings) == (pytest.approx(expected, rel=1e-8), {})


def test_an_equirectangular_map_of_the_world_has_the_area_of_the_earth():
    """By 2πa² (1 + (1 − e²)/e × atanh e), the WGS 84 ellipsoid has 510,065,621.7 km²."""
    side = math.pi * RADIUS / 18
    crs = f"+proj=eqc +R={RADIUS}"
    cells, warnings = measure(crs, (side, 0, -18 * side, 0, -side, 9 * side), 18, 36)
    assert (cells.rows(18).sum() * 36 / 1e6, warnings) == (pytest.approx(510_065_621.7), {})
    _, warnings = measure(crs, (side, 0, -18 * side, 0, -side, 9.5 * side), 19, 36)
    assert list(warnings) == ["distorted"]  # its first and last rows go beyond the poles


@pytest.mark.parametrize(
    ("crs", "transform", "height", "width"),
    [
        ("EPSG:32631", (1000, 0, 500_000, 0, -1000, 900_000), 3, 1200),
        ("EPSG:3395", (1000, 1, 0, 0, -1000, 5 * 10**6), 2000, 2),
        ("EPSG:3395", (1000, 0, 0, 1, -1000, 5 * 10**6), 2000, 2),
    ],
    ids=["far beyond a UTM zone", "Mercator, sheared", "Mercator, sheared the other way"],
)
def test_the_distortion_is_given_from_the_first_cell_to_the_last(crs, transform, height, width):
    """The expected values are PROJ's scale factors of area, at the centres of the two cells."""
    cells, warnings = measure(crs, transform, height, width)
    a, _, west, _, e, north = transform
    x, y = west + a * np.array([0.5, width - 0.5]), north + e * np.array([0.5, height - 0.5])
    factors = Proj(crs).get_factors(*Proj(crs)(x, y, inverse=True))
    found = [warnings["distorted"]["low"], warnings["distorted"]["high"]]
    assert found == pytest.approx(np.sort(factors.areal_scale) - 1, abs=1e-6)
    assert cells.uniform == 10**6


@pytest.mark.parametrize(
    ("scale", "warned"), [(0.994, True), (0.996, False), (1.004, False), (1.006, True)]
)
def test_a_distortion_over_one_percent_gets_a_warning(scale, warned):
    """On the central meridian, areas are multiplied by the square of the scale."""
    _, warnings = measure(f"+proj=tmerc +k={scale} +ellps=WGS84", (30, 0, 0, 0, -30, 900_000))
    assert ("distorted" in warnings) == warned


def test_cells_off_the_earth_do_not_hide_the_distortion_of_the_others():
    """The corners of this view from space are off the Earth. Its centre is not distorted."""
    transform = (10**4, 0, -6 * 10**6, 0, -(10**4), 6 * 10**6)
    _, warnings = measure("+proj=ortho +ellps=WGS84", transform, 1200, 1200)
    assert warnings["distorted"]["high"] == pytest.approx(0, abs=1e-3)
    assert -1 < warnings["distorted"]["low"] < -0.5


def test_a_cell_off_the_earth_does_not_spoil_the_one_that_is_measured_with_it():
    wkt = CRS.from_user_input("+proj=ortho +lat_0=8 +ellps=WGS84").to_wkt()
    stack = SimpleNamespace(transform=Affine(30, 0, 0, 0, -30, 0), crs=wkt)
    found = _true_areas(stack, np.array([10**6, 0]), np.zeros(2), math.pi / 2)
    assert found == pytest.approx([math.nan, 900], rel=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("crs", "transform"),
    [
        ("EPSG:6931", (25_000, 0, -1_012_500, 0, -25_000, 1_012_500)),
        ("+proj=laea +lon_0=180 +lat_0=-17 +ellps=WGS84", (300, 400, -28_000, 400, -300, -4000)),
    ],
    ids=["around the pole", "turned, across 180°"],
)
def test_an_equal_area_projection_gets_no_warning(crs, transform):
    assert measure(crs, transform, 81, 81)[1] == {}
