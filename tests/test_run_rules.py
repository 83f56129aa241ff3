"""The rules of a project that turn labelled plots into error matrices."""

import json
import shutil
import zipfile
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest
import rasterio
import shapely
from pyogrio import raw

from accuracy_estimate import run_project
from tests.helpers import EXAMPLES, ignore_warnings, write

pytestmark = [ignore_warnings, pytest.mark.usefixtures("_no_charts")]
SPANS = {"03": [0], "15": [1], "18": [2], "03-15": [0, 1], "03-18": [0, 2], "03-15-18": [0, 1, 2]}


@pytest.fixture(autouse=True)
def _example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(
        EXAMPLES / "synthetic", ".", dirs_exist_ok=True, ignore=shutil.ignore_patterns("validation")
    )


def edited(name, *changes, more=""):
    text = Path(name).read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return write("edited.toml", text + more)


def told(result, key):
    return [warning for warning in result.warnings if warning.key == key]


def counted(woodland, forced=True):
    """The map's and the reference's classes at each plot, by a plain loop over the shapefile."""
    _, _, squares, (_, authors, *labels) = raw.read("synthetic_squares.shp")
    centres = shapely.get_coordinates(shapely.centroid(shapely.from_wkb(squares)))
    maps = []
    for year in (2003, 2015, 2018):
        with rasterio.open(f"synthetic_{year}.tif") as file:
            maps.append([str(cell[0]) for cell in file.sample(centres)])
    plots = []
    for at, author in enumerate(authors):
        if author == "Trainee" or not all(column[at] for column in labels):
            continue
        mapped = [column[at] for column in maps]
        seen = [column[at][0].replace("2", woodland) for column in labels]
        if forced:
            seen = [
                m.replace("2", "3") if s == "4" else s for m, s in zip(mapped, seen, strict=True)
            ]
            mapped = [s if m == "2" else m for m, s in zip(mapped, seen, strict=True)]
        if "4" not in seen:
            plots.append(([m.replace("2", "3") for m in mapped], seen))
    return plots


@pytest.mark.parametrize("woodland", ["1", "3"])
def test_the_matrices_are_those_of_a_count(woodland):
    change = ("{ 2 = 3 }         # woodland", f"{{ 2 = {woodland} }} #")
    result, plots = run_project(edited("from_squares.toml", change)), counted(woodland)
    for period, span in SPANS.items():
        expected = Counter(tuple("".join(side[at] for at in span) for side in p) for p in plots)
        cells = result.periods[period].ERROR_MATRIX.stack()
        assert cells[cells > 0].to_dict() == expected


def test_the_accuracy_with_and_without_forced_agreement():
    result = run_project("from_squares.toml")
    pixels = result.periods["15"].PREDICTED_PX

    def overall(plots):
        right = pd.Series([m[1] == s[1] for m, s in plots]).groupby([m[1] for m, _ in plots])
        return right.mean() @ pixels / pixels.sum()

    effect = f"{overall(counted('3')):.1%} against {overall(counted('3', False)):.1%} (15)"
    (warning,) = told(result, "forced_agreement")
    assert effect in warning
    assert effect in told(result.periods["15"], "forced_agreement")[0]
    # The area of potential regeneration stays in non-forest.
    with rasterio.open("synthetic_2015.tif") as file:
        assert pixels["3"] == ((file.read() == 2) | (file.read() == 3)).sum()


def test_with_strata_the_warning_gives_the_design_based_accuracy():
    plain = run_project("from_plots.toml").overall()["estimate"]["18"]
    result = run_project(edited("from_plots.toml", more="takes_reference_class = 2"))
    forced = result.overall()["estimate"]["18"]
    assert forced > plain
    for whole in (result, result.assessments["18"]):
        assert f"{forced:.1%} against {plain:.1%} (18)" in told(whole, "forced_agreement")[0]


def test_no_output_names_an_interpreter(cli):
    project = edited("from_squares.toml", ('["Trainee"]', '["trainee", "Kossi"]'))
    outcome = cli("run -o all.html --json", project)
    assert "drop_interpreters in [reference], name number 2" in json.dumps(outcome.json["warnings"])
    text = outcome.out + outcome.err + Path("all.html").read_text(encoding="utf-8")
    for path in Path("validation").glob("*.xlsx"):
        with zipfile.ZipFile(path) as book:
            text += str([book.read(part) for part in book.namelist()])
    assert [name for name in ("rainee", "Kossi", "Kodjo") if name in text] == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("recode = { 2 = 3 }         # the area", "#"), "its area would vanish"),
        (("code_length = 1", "code_length = 0"), "code_length in [reference] cannot be"),
        (("code_length = 1", ""), "is not a map code"),
        (('interpreter_column = "author"', ""), "must be given together"),
        (('"author"', '"auteur"'), "no column 'auteur'"),
        (("takes_reference_class = 2", 'takes_reference_class = "x"'), "whole-number"),
    ],
)
def test_a_faulty_rule(cli, change, words):
    cli("run", edited("from_squares.toml", change)).refused(words)


@pytest.mark.parametrize(
    ("code", "rule"), [(-1, ""), (-9999, ""), (255, "code_length = 1"), (-1, "code_length = 1")]
)
def test_a_code_for_not_labelled_is_a_blank(code, rule):
    plots = pd.read_csv("synthetic_plots.csv").replace({"forest": "1", "non-forest": "3"})
    plots.loc[:2, "lc_2015"] = str(code)
    plots.to_csv("synthetic_plots.csv", index=False)
    result = run_project(edited("from_plots.toml", more=rule))
    for period, tables in result.periods.items():
        assert tables.ERROR_MATRIX.sum().sum() == len(plots) - 3 * ("15" in period)
    assert list(result.periods["03-15"].ERROR_MATRIX) == ["11", "13", "31", "33"]
    assert len(told(result, "date_unlabelled")) == 1


def test_plots_under_cloud_are_left_out_of_the_tables_of_r_only():
    with rasterio.open("synthetic_2015.tif", "r+") as file:
        cells = file.read()
        cells[:, :120] = 255
        file.write(cells)
    result = run_project("from_plots.toml")
    assert told(result, "off_map_zeros")
    assert "R's tables only" in told(result, "r_left_off_map")[0]
    assert not told(result, "left_off_map")
