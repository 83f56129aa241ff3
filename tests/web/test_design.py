"""Designing a sample on the page gives what the public functions give."""

import shlex
import shutil

import numpy as np
import pandas as pd
import pytest
import rasterio
from playwright.sync_api import expect

from accuracy_estimate import add_buffer_stratum, count_pixels, draw_sample, plan_sample
from accuracy_estimate.cli import main
from accuracy_estimate.messages import Language
from accuracy_estimate.web.work import examples_folder

pytestmark = pytest.mark.filterwarnings("ignore::accuracy_estimate.errors.DesignWarning")
PLAN = {"target": "1", "share:1": "80 %", "share:2": "0,05", "budget": "40", "seed": "3"}


def write_map(path, rows_of_class_1):
    """20 × 20 cells of 1 ha: class 1, then class 2, then a row of 8 and a row of 9."""
    cells = np.full((20, 20), 2, dtype="uint8")
    cells[:rows_of_class_1], cells[18], cells[19] = 1, 8, 9
    grid = {"crs": "EPSG:6933", "transform": rasterio.Affine(100, 0, 0, 0, -100, 2000)}
    with rasterio.open(path, "w", "GTiff", 20, 20, 1, dtype="uint8", **grid) as file:
        file.write(cells, 1)
    return str(path)


@pytest.fixture
def work(client, tmp_path):
    address = client.post("/new/design").location
    work = client.application.config["WORKS"][address.rsplit("/", 1)[1]]
    work.values |= {"maps": write_map(tmp_path / "map.tif", 5), "nodata": "8\n9"}
    return work


def press(client, work, step, form):
    client.post(f"/work/{work.id}", data={"step": step, **form})
    work.wait(60)
    shown = client.get(f"/work/{work.id}")
    assert shown.status_code == 200
    return shown.text


def pixels_drawn_from(work):
    points = work.outcomes["draw"].result.points
    return points.groupby("stratum")["stratum_pixels"].first().to_dict()


def test_from_the_first_screen_to_the_downloaded_plots(page, tmp_path):
    maps = [examples_folder() / "synthetic" / f"synthetic_{year}.tif" for year in (2003, 2018)]
    change, strata = tmp_path / "change.tif", tmp_path / "strata.tif"
    count_pixels(maps, recode={2: 3}, transition_map=change)
    counts = add_buffer_stratum(change, strata, around=13, within=11, pixels=2, code=99)
    expected = {11: 0.005, 13: 0.8, 31: 0.005, 33: 0.005, 99: 0.05}
    plan = plan_sample(counts, target=13, expected=expected, margin=0.15, minimum=30, budget=400)
    draw_sample(strata, plan, seed=1, output=tmp_path / "direct.csv")
    margin = Language("fr").number(plan.expected_margin, ".1%")

    page.click("form[action='/new/design'] button[name=example]")
    expect(page.locator(".design-map")).not_to_have_js_property("naturalWidth", 0, timeout=60_000)
    assert margin not in page.text_content("#planned-margin")
    page.fill("#field-budget", "400")
    page.keyboard.press("Tab")
    page.wait_for_selector("#planned-plots:text-is('400')")
    assert margin in page.text_content("#planned-margin")
    assert page.locator(".design-map").count() == 0  # those plots were of the earlier plan

    page.click("button[name=step][value=draw]")
    with page.expect_download() as download:
        page.click("a[download]:has-text('plots.csv')")
    assert download.value.path().read_bytes() == (tmp_path / "direct.csv").read_bytes()
    assert len(pd.read_csv(download.value.path())) == 400


def test_a_draw_redoes_the_steps_whose_fields_changed(client, work):
    press(client, work, "draw", PLAN | {"around": "1", "within": "2", "share:99": "0.2"})
    assert pixels_drawn_from(work) == {1: 100, 2: 220, 99: 40}  # 5, 11 and 2 rows of 20

    shown = press(client, work, "", {"around": ""})
    assert "plots.csv" not in shown
    assert "plan.csv" not in shown
    press(client, work, "draw", {})
    assert pixels_drawn_from(work) == {1: 100, 2: 260}
    assert work.outcomes["plan"].result.strata["expected"].to_dict() == {"1": 0.8, "2": 0.05}


@pytest.mark.parametrize(
    ("around", "pixels"), [("", {1: 100, 2: 280}), ("1", {1: 100, 2: 240, 99: 40})]
)
def test_the_options_of_the_map_hold_in_the_draw(client, work, around, pixels):
    cut = {"breaks": "1.5", "nodata": "9", "band": "1", "around": around, "within": "2"}
    press(client, work, "draw", PLAN | cut | {"for_ceo": "yes"})
    assert pixels_drawn_from(work) == pixels  # the row of 8 is above the break


def test_a_map_that_changed_on_disk_is_counted_again(client, work, tmp_path):
    assert "plan.csv" in press(client, work, "plan", PLAN)
    write_map(tmp_path / "map.tif", 9)
    assert "plan.csv" not in press(client, work, "", {})
    press(client, work, "draw", {})
    assert work.outcomes["plan"].result.strata["share"].tolist() == pytest.approx([0.5, 0.5])


def test_the_commands_repeat_the_draw(client, work, tmp_path, monkeypatch):
    press(client, work, "draw", PLAN | {"recode": "2=4", "share:4": "0.05", "seed": ""})
    drawn = shutil.copy(work.outcomes["draw"].files[0], tmp_path / "page.csv")
    monkeypatch.chdir(tmp_path)
    for step in ("count", "plan", "draw"):
        with pytest.raises(SystemExit, match=r"^0$"):
            main(shlex.split(work.outcomes[step].command)[1:])
    assert (tmp_path / "plots.csv").read_bytes() == drawn.read_bytes()


@pytest.mark.parametrize(
    ("form", "option"),
    [
        ({"maps": ""}, "maps"),
        ({"breaks": "10,30"}, "breaks"),
        ({"around": "1"}, "within"),
        ({"share:1": "much"}, "expected"),
        ({"budget": "1"}, "budget"),
    ],
)
def test_a_refusal_names_its_field(client, work, form, option):
    assert 'role="alert"' in press(client, work, "draw", PLAN | form)
    assert [problem.option for problem in work.errors["draw"].problems] == [option]
