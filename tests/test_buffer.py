import numpy as np
import pytest
import rasterio
from scipy import ndimage

from accuracy_estimate import add_buffer_stratum, assess, count_pixels, draw_sample
from tests.helpers import files_here, patchy, read_map, write_map

COMMAND = "buffer map.tif -o out.tif --around 2 --within 1 --pixels 1 --code 9"


def test_by_eye(cli):
    write_map("map.tif", [[1, 1, 1, 1], [0, 2, 3, 1], [1, 1, 1, 1], [1, 1, 1, 1]], nodata=0)
    found = cli(f"{COMMAND} --json").json
    assert read_map("out.tif").tolist() == [[9, 9, 9, 1], [0, 2, 3, 1], [9, 9, 9, 1], [1, 1, 1, 1]]
    assert (found["classes"]["9"]["pixels"], found["nodata_pixels"]) == (6, 1)


@pytest.mark.parametrize("reach", [1, 2, 7, 300, 5000])
@pytest.mark.parametrize("layout", [{"blockysize": 1}, {"tiled": True}])
def test_no_seams(reach, layout):
    cells = patchy(1, (1100, 4200), [1, 1, 3])
    rng = np.random.default_rng(reach)
    cells[[0, 255, 256, 511, 770, 1099], rng.integers(0, 4200, 6)] = 2
    found = add_buffer_stratum(
        write_map("map.tif", cells, **layout), "out.tif", around=2, within=1, pixels=reach, code=9
    )
    near = ndimage.maximum_filter(cells == 2, 2 * reach + 1, mode="constant")
    np.testing.assert_array_equal(read_map("out.tif"), np.where(near & (cells == 1), 9, cells))
    assert dict(found) == dict(count_pixels("out.tif"))


@pytest.mark.parametrize(("dtype", "code"), [("uint8", 1000), ("uint8", -1), ("float32", 9)])
def test_any_code_fits_and_masks_hold(dtype, code):
    write_map("map.tif", [[1, 2, 1, 1, 2, 1]], dtype, mask=[[0, 1, 1, 1, 0, 1]])
    add_buffer_stratum("map.tif", "out.tif", around=2, within=1, pixels=1, code=code)
    with rasterio.open("out.tif") as file:
        assert file.read(1, masked=True).tolist() == [[None, 2, code, 1, None, 1]]


def test_a_buffer_is_a_stratum_and_not_a_map_class():
    write_map("map.tif", patchy(1, (60, 60), [1, 1, 2]))
    add_buffer_stratum("map.tif", "out.tif", around=2, within=1, pixels=1, code=9)
    points = draw_sample("out.tif", {1: 9, 2: 9, 9: 9}, seed=1).points
    points["reference"] = points["stratum"].replace(9, 1)
    for options in (
        {"samples": points},
        {"samples": points[["x", "y", "reference"]], "map": "out.tif"},
    ):
        with pytest.warns(UserWarning, match="standard error"):
            found = assess(**options)
        assert found.overall_accuracy["estimate"] == pytest.approx(1)
        assert found.mapped_area.to_dict() == pytest.approx(dict(count_pixels("map.tif").area_ha))
        assert list(found.strata.index) == ["1", "2", "9"]


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("--code 3", ["code 3 is already in use"]),
        ("--code 0", ["0 (--code)", "nodata"]),
        ("--around 7", ["class 7 (--around) is not on the map"]),
        ("--within 7", ["class 7 (--within) is not on the map"]),
        ("--within 2", ["different classes"]),
        ("--pixels 0", ["--pixels"]),
        ("-o map.tif", ["is an input"]),
    ],
)
def test_refusals(cli, flag, words):
    write_map("map.tif", [[1, 2, 3, 0]], nodata=0)
    cli(f"{COMMAND} {flag}").refused(*words)
    assert files_here() == ["map.tif"]
