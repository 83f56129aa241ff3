"""Areas in other units and under other names. The expected values are counted by hand."""

import pandas as pd
import pytest

from accuracy_estimate.units import UNKNOWN, Areas


def areas(sizes, unit, pixels=None, means=None):
    def series(values):
        return values and pd.Series(values, list("abc")[: len(values)], dtype=float)

    return Areas("areas.csv", series(sizes), unit, series(pixels), series(means))


def as_list(values):
    return None if values is None else values.tolist()


@pytest.mark.parametrize(
    ("unit", "square_metres"),
    [
        ("m2", 1),
        ("ha", 100**2),
        ("km2", 1000**2),
        ("kha", 1000 * 100**2),
        ("Mha", 10**6 * 100**2),
        ("acres", 66 * 660 * 0.3048**2),  # 66 by 660 international feet
    ],
)
def test_each_unit_in_hectares(unit, square_metres):
    found = areas([3], unit).converted(None)
    assert (found.unit, found.pixels) == ("ha", None)
    assert found.sizes["a"] == pytest.approx(3 * square_metres / 100**2, rel=1e-12)


@pytest.mark.parametrize(
    ("given", "pixel_size", "sizes", "unit", "pixels"),
    [
        (areas([1, 2], "km2"), 0.25, [100, 200], "ha", [400, 800]),
        (areas([1, 2], "km2", [7, 9]), 0.25, [100, 200], "ha", [7, 9]),
        (areas([8, 12], "pixels"), 0.25, [2, 3], "ha", [8, 12]),
        (areas([8, 12], UNKNOWN), 0.25, [2, 3], "ha", [8, 12]),
        (areas([0.4, 0.6], "share"), 0.25, [0.4, 0.6], "share", None),
        (areas([8.5, 12], "pixels"), None, [8.5, 12], "pixels", [8.5, 12]),
        (areas([7, 12], UNKNOWN), None, [7, 12], UNKNOWN, [7, 12]),
        (areas([8.5, 12], UNKNOWN), None, [8.5, 12], UNKNOWN, None),
    ],
)
def test_hectares_and_pixels_are_derived_where_they_can_be(given, pixel_size, sizes, unit, pixels):
    found = given.converted(pixel_size)
    assert (found.sizes.tolist(), found.unit, as_list(found.pixels)) == (sizes, unit, pixels)


@pytest.mark.parametrize(
    ("given", "hectares"),
    [
        (areas([9, 27], "ha", [100, 300]), 0.09),
        (areas([900, 2700], "m2", [1, 3]), 0.09),
        (areas([9, 27.01], "ha", [100, 300]), None),
        (areas([9, 27], "ha"), None),
        (areas([9, 27], "ha", [0, 0]), None),
        (areas([100, 300], "pixels", [100, 300]), None),
    ],
)
def test_a_pixel_size_is_known_only_if_every_class_gives_the_same(given, hectares):
    assert given.pixel_size() == hectares


def test_classes_that_get_one_name_are_added_and_their_means_are_weighted():
    given = areas([1, 6, 3], "ha", [10, 60, 30], [20, 5, 40])
    found = given.renamed({"a": "z", "c": "z"})
    assert list(found.sizes.items()) == [("z", 4), ("b", 6)]
    assert found.pixels.to_dict() == {"z": 40, "b": 60}
    assert found.means.to_dict() == {"z": (1 * 20 + 3 * 40) / 4, "b": 5}


def test_a_new_name_alone_changes_no_figure():
    found = areas([0, 6], "ha", means=[20, 5]).renamed({"a": "z"})
    assert (found.sizes.to_dict(), found.pixels) == ({"z": 0, "b": 6}, None)
    assert found.means.to_dict() == {"z": 20, "b": 5}
    assert areas([1, 6], "ha").renamed({"a": "b"}).means is None
