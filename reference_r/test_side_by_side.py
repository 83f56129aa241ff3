"""The port and R on the same inputs, through rpy2."""

import json
import os
import subprocess

import numpy as np
import pandas as pd
import pytest
import rasterio

from accuracy_estimate import InputError, RScriptWarning, accuracy_estimate, run_project
from accuracy_estimate.compat.arithmetic import r_round, r_sum
from accuracy_estimate.compat.compare import differences
from accuracy_estimate.workflow.r_bridge import RFailure, load_function
from reference_r import whole_script, workbooks
from reference_r.cases import NAMED, Case, random_case
from reference_r.record import RECORDED
from reference_r.scripts import OWN

RANDOM_CASES = 2000
# R needs a fifth of a second for a workbook, so by default only some cases write one.
RANDOM_WORKBOOKS = int(os.environ.get("ACCURACY_ESTIMATE_WORKBOOKS", "60"))


def assert_agree(script, run, case):
    theirs, ours = run(*case.arguments()), case.ours()
    if script != OWN:
        cells, found = differences(theirs, ours)
        assert cells > 0
        assert found == (), case
        return
    for key, table in ours.unrounded.items():
        np.testing.assert_allclose(table, theirs[f"UNROUNDED_{key}"], 1e-9, 1e-7, err_msg=str(case))


@pytest.mark.parametrize("name", NAMED)
def test_published_and_odd_cases(r_script, name):
    assert_agree(r_script, load_function(r_script), NAMED[name])


@pytest.mark.parametrize("part", range(4))
def test_random_matrices(r_script, part):
    run = load_function(r_script)
    for seed in range(part, RANDOM_CASES, 4):
        assert_agree(r_script, run, random_case(seed))


def test_our_own_r_function_agrees_too(r):
    run = load_function(OWN)
    for case in [*NAMED.values(), *map(random_case, range(100))]:
        assert_agree(OWN, run, case)


def test_the_random_matrices_are_hard():
    cases = [random_case(seed) for seed in range(200)]
    sizes = [{sum(row) for row in case.counts} for case in cases]
    results = [case.ours() for case in cases]
    ties = sum(
        not result.ERROR_MATRIX_PROP.equals(result.unrounded["ERROR_MATRIX_PROP"].round(3))
        for result in results
    )
    assert min(ties, sum(0 in n for n in sizes), sum(1 in n for n in sizes)) >= 10


@pytest.mark.parametrize("table", ["ERROR_MATRIX_PROP", "OVERALL_ACC", "CLASSES_ACC"])
def test_the_comparison_sees_a_thousandth(r_script, table):
    case = NAMED["Togo 2003-2018"]
    theirs = load_function(r_script)(*case.arguments())
    assert differences(theirs, case.ours())[1] == ()
    theirs[table].iloc[0, 1] += 0.001
    (found,) = differences(theirs, case.ours())[1]
    assert (found.table, found.r - found.python) == (table, pytest.approx(0.001))


def test_workbooks(original, tmp_path):
    run = load_function(original)
    for case in [*NAMED.values(), *map(random_case, range(RANDOM_WORKBOOKS))]:
        run(*case.arguments(), tmp_path / "r.xlsx")
        case.ours(tmp_path / "ours.xlsx")
        assert workbooks.assert_same(tmp_path / "r.xlsx", tmp_path / "ours.xlsx") > 50
    case._replace(pixelsize=case.pixelsize + 0.001).ours(tmp_path / "ours.xlsx")
    with pytest.raises(AssertionError, match="differ"):
        workbooks.assert_same(tmp_path / "r.xlsx", tmp_path / "ours.xlsx")


def test_rounding_and_sums_are_rs(r):
    rng = np.random.default_rng(1)
    values = np.r_[np.arange(20_000) / 2000, rng.random(5000) * 10.0 ** rng.integers(-5, 16, 5000)]
    assert list(map(r_round, values)) == list(r.r["round"](r.FloatVector(values), 3))
    if r.r(".Machine$longdouble.digits")[0] == 64:  # on ARM, R's own sums are other than on x86
        for row in rng.random((2000, 9)) * 10.0 ** rng.integers(-9, 3, (2000, 9)):
            assert r_sum(row) == r.r["sum"](r.FloatVector(row))[0]


def test_shuffled_rows_mislead_r_but_not_us(original):
    areas, matrix, pixelsize = NAMED["Olofsson 2014"].arguments()
    shuffled = matrix.iloc[[2, 0, 3, 1]]
    assert load_function(original)(areas, shuffled, pixelsize)["OVERALL_ACC"].iloc[0, 0] < 0.2
    with pytest.warns(RScriptWarning, match="by position"):
        ours = accuracy_estimate(areas, shuffled)
    assert differences(load_function(original)(areas, matrix, pixelsize), ours)[1] == ()


@pytest.mark.parametrize("names", [["Mixed", "Forest"], ["xFxF", "xFxN"]])
def test_an_x_defeats_r_but_not_us(original, names):
    run, counts = load_function(original), [[40, 8], [9, 90]]
    areas, matrix = pd.Series([100.0, 900.0], names), pd.DataFrame(counts, names, names)
    try:
        lost = run(areas, matrix, 0.09)["CLASSES_ACC"]["adj_area"].isna().all()
    except RFailure:
        lost = True
    assert lost
    plain = run(areas.set_axis(["A", "B"]), pd.DataFrame(counts, ["A", "B"], ["A", "B"]), 0.09)
    ours = accuracy_estimate(areas, matrix).CLASSES_ACC
    assert list(ours.index) == names
    np.testing.assert_array_equal(ours, plain["CLASSES_ACC"])


def test_a_class_with_no_area_stops_both(original):
    areas, matrix, pixelsize = NAMED["Olofsson 2014"].arguments()
    with pytest.raises(RFailure):
        load_function(original)(areas.drop("NF"), matrix, pixelsize)
    with pytest.raises(InputError, match="'NF' is in the error matrix but has no area"):
        accuracy_estimate(areas.drop("NF"), matrix)


def test_the_record_is_what_the_original_gives(original):
    run = load_function(original)
    for record in map(json.loads, RECORDED.read_text().splitlines()[1:]):
        for key, table in run(*Case(**record["input"]).arguments()).items():
            np.testing.assert_array_equal(table, np.array(record["output"][key], dtype=float))


def test_the_whole_script(original, tmp_path):
    """With nodata that differs between dates, and a code that the script leaves out."""
    for at, year in enumerate(whole_script.YEARS):
        with rasterio.open(whole_script.EXAMPLE / f"synthetic_{year}.tif") as source:
            cells, profile = source.read(1), source.profile
        cells[100 + 20 * at : 110 + 20 * at, 100:200] = 255
        cells[250:260, 100 + 30 * at : 120 + 30 * at] = 4
        path = tmp_path / whole_script.map_path(year)
        path.parent.mkdir(parents=True, exist_ok=True)
        with rasterio.open(path, "w", **profile) as target:
            target.write(cells, 1)
    project = whole_script.prepare(tmp_path)
    subprocess.run(whole_script.command(tmp_path), check=True, capture_output=True)
    with pytest.warns(RScriptWarning, match=r"'4'.* 54\.00 ha"):  # 3 × 200 cells of 0.09 ha
        run_project(project)
    assert whole_script.compare(tmp_path) > 700
