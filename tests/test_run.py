"""`run`. The comparison with the whole R script is in reference_r."""

import io
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from rasterio import Affine

from accuracy_estimate import AccuracyError, InputError, assess, report_figures, run_project
from accuracy_estimate.messages import LANGUAGES, Language, Notice
from accuracy_estimate.workflow.run_notices import ProjectNotice
from tests.helpers import (
    EXAMPLES,
    files_here,
    ignore_warnings,
    read_map,
    write,
    write_book,
    write_map,
    write_vector,
)

PERIODS = ["03", "15", "18", "03-15", "15-18", "03-18", "03-15-18"]


@pytest.fixture
def _example():
    shutil.copytree(
        EXAMPLES / "synthetic", ".", dirs_exist_ok=True, ignore=shutil.ignore_patterns("validation")
    )


def edited(name, *changes):
    text = Path(name).read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return write("edited.toml", text)


def assert_same_tables(first, second):
    assert list(first.periods) == list(second.periods) == PERIODS
    for period, tables in first.periods.items():
        for key, table in tables.items():
            assert table.equals(second.periods[period][key]), (period, key)


pytestmark = pytest.mark.usefixtures("_example", "_no_charts")


def test_the_example(cli):
    outcome = cli("run project.toml -o validation/all.html --lang fr")
    assert (outcome.status, outcome.err) == (0, "")
    expected = {f"synthetic_Acc_{period}.xlsx" for period in PERIODS} | {
        "synthetic_cover.csv",
        "synthetic_rates.csv",
        "synthetic_activity.csv",
        "all.html",
    }
    assert {path.name for path in Path("validation").iterdir()} == expected
    first, second = (read_map(f"synthetic_{year}.tif") for year in (2003, 2015))
    cover = pd.read_csv("validation/synthetic_cover.csv")
    assert list(cover) == ["year", "total.ha", "defor.ha", "regen.ha"]
    by_numpy = [
        (second == 1).sum(),
        ((first == 1) & (second > 1)).sum(),
        ((first > 1) & (second == 1)).sum(),
    ]
    assert list(cover.iloc[1]) == pytest.approx([2015, *np.multiply(by_numpy, 0.09)])
    page = Path("validation/all.html").read_text(encoding="utf-8")
    assert page.count("<img") == 2  # the rates and the map
    assert "Perte de forêt" in page
    assert cli("run project.toml --json").json["cover"][0]["defor.ha"] is None


def test_the_workbook_twin():
    assert_same_tables(
        run_project("project.toml"), run_project(edited("project.toml", (".RData", ".xlsx")))
    )


@ignore_warnings
@pytest.mark.parametrize(
    "name", ["synthetic_plots.csv", "points.gpkg", "squares.shp", "degrees.csv"]
)
def test_plots_give_carets_matrices(name):
    plots = pd.read_csv("synthetic_plots.csv")
    lon, lat = pyproj.Transformer.from_crs(32631, 4326, always_xy=True).transform(
        plots["x"], plots["y"]
    )
    fields = {column: plots[column].tolist() for column in plots.columns[3:]}
    write_vector("points.gpkg", shapely.points(lon, lat), "EPSG:4326", **fields)
    write_vector(
        "squares.shp",
        shapely.buffer(
            shapely.points(plots["x"].to_numpy(), plots["y"].to_numpy()), 45, cap_style="square"
        ),
        **fields,
    )
    pd.DataFrame({"longitude": lon, "latitude": lat, "map": "?", **fields}).to_csv(
        "degrees.csv", sep=";", decimal=","
    )
    project = edited("from_plots.toml", ("synthetic_plots.csv", name), ('crs = "EPSG:32631"', ""))
    assert_same_tables(run_project("project.toml"), run_project(project))


@ignore_warnings
def test_named_strata_give_design_based_estimates():
    result = run_project("from_plots.toml")
    plots, strata = (
        pd.read_csv("synthetic_plots.csv"),
        pd.read_csv("synthetic_strata.csv", index_col=0),
    )
    # The stratified mean, by hand.
    lost = ((plots["lc_2003"] == "forest") & (plots["lc_2018"] != "forest")).groupby(
        plots["stratum"]
    )
    found = result.assessments["03-18"]
    assert found.area["estimate"]["13"] == pytest.approx(lost.mean() @ strata["pixels"] * 0.09)
    assert found.area["se"]["13"] == pytest.approx(
        ((lost.var() / lost.size()) @ (strata["pixels"] * 0.09) ** 2) ** 0.5
    )
    assert found.mapped_area["13"] == pytest.approx(
        result.periods["03-18"].CLASSES_ACC["maparea"]["13"]
    )
    assert all(
        Path(f"validation/synthetic_plots_Assess_{period}.xlsx").exists() for period in PERIODS
    )
    (warning,) = result.warnings
    assert warning.startswith("03, 15, 18, 03-15, 15-18, 03-18: ")
    assert list(report_figures(result)) == ["forest"]
    whole = assess(matrix=result.periods["03-15-18"].ERROR_MATRIX, areas=strata, pixel_size=0.09)
    pd.testing.assert_frame_equal(result.assessments["03-15-18"].area, whole.area)


@ignore_warnings
def test_a_blank_label_is_left_out_of_its_periods_only():
    plots = pd.read_csv("synthetic_plots.csv")
    plots.loc[0, "lc_2015"] = None
    plots.loc[1, "x"] = 0
    plots.to_csv("synthetic_plots.csv", index=False)
    result = run_project("from_plots.toml")
    used = {
        name: len(plots) - found.ERROR_MATRIX.sum().sum() for name, found in result.periods.items()
    }
    assert used == {name: 1 + ("15" in name) for name in PERIODS}
    assert "outside the map" in " ".join(result.warnings)


def test_bands_long_codes_and_degrees():
    grid = {"crs": "EPSG:4326", "transform": Affine(1, 0, 0, 0, -1, 1)}
    write_map("stack.tif", [[[10, 10, 20, 20]], [[10, 20, 20, 20]]], **grid)
    one = [["", 10, 20], [10, 9, 1], [20, 1, 9]]
    both = [
        ["", "10_10", "10_20", "20_20"],
        ["10_10", 5, 0, 0],
        ["10_20", 1, 4, 0],
        ["20_20", 0, 0, 5],
    ]
    write_book("m.xlsx", **{"t1": one, "t2": one, "t1.t2": both})
    maps = "".join(f't{n} = {{ file = "stack.tif", band = {n} }}\n' for n in (1, 2))
    result = run_project(
        write("p.toml", f'[maps]\n{maps}[reference]\nmatrices = "m.xlsx"\nkey = "{{period}}"')
    )
    # A square degree at the equator is 12,308.46 km² on the WGS 84 ellipsoid.
    assert result.periods["t1-t2"].CLASSES_ACC["adj_area"]["10_20"] == pytest.approx(
        0.8 * 1230846, rel=1e-6
    )
    assert result.cover is None


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("project.toml", ("forest = 1", "forrest = 1"), ["unknown key 'forrest'"]),
        ("project.toml", ("forest = 1", "forest = 3"), ["both forest and nonforest"]),
        ("project.toml", ("forest = 1", "forest = "), ["not valid TOML"]),
        ("project.toml", ("MAP_VAL.", "VAL."), ["'VAL.03c'", "MAP_VAL.03c"]),
        ("project.toml", ("{period}", "18"), ["must contain {period}"]),
        ("project.toml", ("synthetic_2015", "absent"), ["absent.tif: no such file"]),
        ("project.toml", ("synthetic_2015", "maps\\togo"), ["backslash"]),
        ("project.toml", ('"validation"', '"project.toml"'), ["cannot be made"]),
        ("project.toml", ('name = "synthetic"', 'name = "../x"'), ["file names"]),
        ("from_plots.toml", (", non-forest = 3", ""), ["'non-forest' is not a map code"]),
        ("from_plots.toml", ('"lc_2015"', '"lc_15"'), ["no column 'lc_15'"]),
        ("from_plots.toml", ("EPSG:32631", "EPSG:32630"), ["fall outside", "crs"]),
        ("from_plots.toml", ('stratum = "stratum"', ""), ["must be given together"]),
    ],
)
def test_a_faulty_project_writes_nothing(cli, name, change, words):
    project = edited(name, change)
    before = files_here()
    cli("run", project).refused(*words)
    assert files_here() == before


@ignore_warnings
def test_only_years_and_iso_dates_are_sorted():
    def loss(first, second):
        text = f"""
            [maps]
            "{first}" = "synthetic_2003.tif"
            "{second}" = "synthetic_2015.tif"
            [classes]
            recode = {{ 2 = 3 }}
            forest = 1
            nonforest = 3
            [reference]
            points = "synthetic_plots.csv"
            crs = 32631
            columns = {{ "{first}" = "lc_2003", "{second}" = "lc_2015" }}
            recode = {{ forest = 1, non-forest = 3 }}
        """
        found = run_project(write("p.toml", text))
        return found.cover["defor.ha"][1], "dates_order" in [w.key for w in found.warnings]

    first, second = (read_map(f"synthetic_{year}.tif") for year in (2003, 2015))
    forwards = pytest.approx(0.09 * ((first == 1) & (second > 1)).sum())
    backwards = pytest.approx(0.09 * ((first > 1) & (second == 1)).sum())
    assert loss("2019-6", "2019-12") == (forwards, False)
    assert loss("2019-12", "2019-06") == (backwards, False)
    assert loss("y2018", "y2003") == (forwards, True)


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        (("nonforest = 3", "nonforest = 2"), 2, "nonforest in [classes] is '2'"),
        (("[maps]", "pixel_size = 30\n[maps]"), 0, "pixels of the maps are 0.09 ha"),
        (("synthetic_2018.tif", "synthetic_2015.tif"), 0, "have the same map"),
        (("[reference]", "[reference]\nmerge = { 1 = 3 }"), 2, "merge in [reference]"),
    ],
)
def test_slips_in_a_project(cli, change, status, words):
    outcome = cli("run", edited("project.toml", change))
    assert (outcome.status, words in outcome.err) == (status, True)


@pytest.mark.parametrize(
    ("name", "change", "option", "words"),
    [
        ("project.toml", ("[maps]", "pixel_size = -1\n[maps]"), "pixel_size", "pixel_size must"),
        ("project.toml", ("[maps]", 'strict = "yes"\n[maps]'), "strict", "strict cannot be"),
        ("project.toml", ("[classes]", "[classes]\nstrict = true"), None, "to the top"),
        ("project.toml", ("forest = 1", 'forest = "F"'), "forest", "forest in [classes] must"),
        ("project.toml", ("2 = 3", '2 = "N"'), "recode", "recode in [classes] must"),
        ("project.toml", ('"synthetic_2003.tif"', '{ file = "a.tif", band = 0 }'), "maps", "band"),
        ("from_plots.toml", ("crs =", 'decimal = ";"\ncrs ='), "decimal", "decimal in [reference]"),
        ("from_plots.toml", ('"synthetic_plots.csv"', "[1]"), "points", "points in [reference]"),
        ("from_plots.toml", ("crs =", 'design = "any"\ncrs ='), "design", "design in [reference]"),
    ],
)
def test_a_problem_names_the_key_in_every_language(name, change, option, words):
    with pytest.raises(AccuracyError) as caught:
        run_project(edited(name, change))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.problems[0].option, words in str(error)) == (option, True)
    texts = {error.text(Language(lang)) for lang in LANGUAGES}
    assert len(texts) == len(LANGUAGES)
    assert not any("--" in text for text in texts)


def test_the_key_that_is_offered_finds_the_matrices():
    with pytest.raises(InputError) as caught:
        run_project(edited("project.toml", ("MAP_VAL.", "VAL.")))
    (problem,) = caught.value.problems
    assert problem.option == "key"
    mended = edited("project.toml", ("MAP_VAL.{period}c", problem.choices[0]))
    assert list(run_project(mended).periods) == PERIODS


def test_an_option_with_a_value_is_written_as_toml():
    notice = ProjectNotice(Notice("undeclared_nodata", file="a.tif", value="255"))
    assert notice.endswith("nodata = 255 in [classes].")
    assert notice.text(Language("fr")).endswith("nodata = 255 dans [classes].")


def test_a_key_without_effect_is_named(cli):
    outcome = cli("run", edited("project.toml", ("[reference]", '[reference]\nx_column = "east"')))
    assert outcome.status == 0
    assert "x_column in [reference] was not used" in outcome.err


@ignore_warnings
def test_plots_and_strata_in_several_files():
    whole = run_project("from_plots.toml")
    plots, strata = pd.read_csv("synthetic_plots.csv"), pd.read_csv("synthetic_strata.csv")
    plots.iloc[::3].to_csv("north.csv", index=False)
    plots.drop(plots.index[::3]).iloc[:, ::-1].to_csv("south.csv", index=False, sep=";")
    strata[:2].to_csv("first.csv", index=False)
    strata[2:].to_csv("rest.csv", index=False)
    project = edited(
        "from_plots.toml",
        ('"synthetic_plots.csv"', '["north.csv", "south.csv"]'),
        ('"synthetic_strata.csv"', '["first.csv", "rest.csv"]'),
    )
    stacked = run_project(project)
    assert_same_tables(whole, stacked)
    pd.testing.assert_frame_equal(whole.forest, stacked.forest)


def test_a_project_that_is_an_open_file(monkeypatch):
    expected = run_project("project.toml")
    text = Path("project.toml").read_text().replace('name = "synthetic"', "# forêt")
    from_buffer = run_project(io.BytesIO(text.encode("cp1252")))
    assert_same_tables(expected, from_buffer)
    assert from_buffer.files[0] == Path("validation/project_Acc_03.xlsx")
    monkeypatch.chdir("validation")
    with Path("../project.toml").open() as file:
        assert_same_tables(expected, run_project(file))


@ignore_warnings
def test_a_strict_project_passes_once_it_has_the_keys_named():
    plots = pd.read_csv("synthetic_plots.csv")
    pd.DataFrame({"remark": ["seen in 2019"]}).to_excel("plots.xlsx", sheet_name="Feuil1")
    with pd.ExcelWriter("plots.xlsx", mode="a") as book:
        plots.to_excel(book, sheet_name="Feuil2", index=False)
    project = edited(
        "from_plots.toml",
        ("synthetic_plots.csv", "plots.xlsx"),
        ("[maps]", "strict = true\n[maps]"),
    )
    with pytest.raises(InputError, match=r"sheet in \[reference\]") as caught:
        run_project(project)
    assert not Path("validation").exists()
    with Path(project).open("a") as file:
        file.writelines(f'{p.option} = "{p.choices[0]}"\n' for p in caught.value.problems)
    assert run_project(project).assumptions == ()


def test_the_columns_that_are_offered_are_those_of_the_file():
    with pytest.raises(InputError, match=r"stratum in \[reference\]") as caught:
        run_project(edited("from_plots.toml", ('stratum = "stratum"', 'stratum = "strate"')))
    choices = caught.value.problems[0].choices
    assert choices[0] == "stratum"
    assert set(choices) <= set(pd.read_csv("synthetic_plots.csv"))
