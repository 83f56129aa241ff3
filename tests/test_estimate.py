"""`accuracy_estimate` and `estimate`. The comparison with R itself is in reference_r."""

import io
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from accuracy_estimate import InputError, InputWarning, RScriptWarning, accuracy_estimate
from accuracy_estimate.messages import Language
from tests.helpers import EXAMPLES, TOGO, files_here, write

AREAS = {"A": 5000, "B": 30000, "C": 65000}
COUNTS = [[9, 1, 0], [2, 40, 8], [1, 9, 90]]


def frame(counts=COUNTS, rows="ABC", columns="ABC"):
    return pd.DataFrame(counts, list(rows), list(columns))


def test_togo_as_published(cli):
    # Togo's Système National de Surveillance des Forêts, 2003-2018; decimals from the R script.
    outcome = cli("estimate --json", *TOGO)
    found = outcome.json
    classes = pd.DataFrame(found["CLASSES_ACC"]).T
    assert list(classes["adj_area"]) == [969620.724, 444033.679, 363320.164, 3923404.573]
    assert list(classes["CI_adj_area"]) == [54103.563, 60299.907, 50777.045, 81517.115]
    assert list(classes["UA"]) == [0.693, 0.468, 0.584, 0.874]
    assert list(classes["PA"]) == [0.810, 0.238, 0.237, 0.935]
    assert found["OVERALL_ACC"] == {
        "OA": {"accuracy": 0.815, "CI": 0.015},
        "Kappa": {"accuracy": 0.593, "CI": None},
    }
    assert found["ERROR_MATRIX"]["FF"]["NN"] == 105
    assert found["PREDICTED_PX"]["FN"] == 2509971
    assert (found["warnings"], outcome.err) == ([], "")
    assert "444033.679" in cli("estimate", *TOGO).out


def test_olofsson_2014_as_published():
    result = accuracy_estimate(
        EXAMPLES / "olofsson2014/areas.csv", EXAMPLES / "olofsson2014/matrix.csv"
    )
    assert list(result.CLASSES_ACC.loc["Deforestation", ["adj_area", "CI_adj_area"]]) == [
        21157.762,
        6157.634,
    ]
    assert list(result["OVERALL_ACC"].loc["OA"]) == [0.947, 0.018]
    # By hand: (0.02 × 66/75 + 0.32 × 1/165 + 0.645 × 2/325) × 900,000 ha
    exact = (0.02 * 66 / 75 + 0.32 / 165 + 0.645 * 2 / 325) * 900_000
    assert result.unrounded["CLASSES_ACC"]["adj_area"].iloc[0] == pytest.approx(exact, rel=1e-13)
    assert result.variances["UA"].iloc[0] == pytest.approx(0.88 * 0.12 / 74)
    assert "<table" in result._repr_html_()


def plots(counts=COUNTS):
    pairs = [
        (m, r)
        for m, row in zip("ABC", counts, strict=True)
        for r, n in zip("ABC", row, strict=True)
        for _ in range(n)
    ]
    return pd.DataFrame(pairs, columns=["map", "reference"])


@pytest.mark.parametrize(
    "arguments",
    [
        {"areas_map": pd.Series(AREAS), "error_matrix": frame()},
        {"areas_map": AREAS, "error_matrix": pd.crosstab(plots()["map"], plots()["reference"])},
        {
            "areas_map": AREAS,
            "error_matrix": pd.crosstab(plots()["map"], plots()["reference"], margins=True),
        },
        {"areas_map": AREAS, "error_matrix": np.array(COUNTS), "labels": list("ABC")},
        {"areas_map": list(AREAS.values()), "error_matrix": COUNTS, "labels": list("ABC")},
        {"areas_map": AREAS, "error_matrix": frame().to_dict("index")},
        {"areas_map": AREAS, "error_matrix": frame().T, "reference_in": "rows"},
        {"areas_map": AREAS, "samples": plots().sample(frac=1, random_state=1)},
        {"areas_map": {" a": 5000.0, "b": 30000, "C": "65 000"}, "error_matrix": frame() * 1.0},
    ],
)
def test_what_python_users_hold(arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = accuracy_estimate(**arguments)
    for key, table in accuracy_estimate(AREAS, frame()).items():
        assert found[key].equals(table)


def test_a_crosstab_with_a_class_missing_from_the_reference():
    counts = [[0, 7, 3], [0, 40, 8], [0, 9, 90]]
    found = accuracy_estimate(AREAS, pd.crosstab(plots(counts)["map"], plots(counts)["reference"]))
    assert found.CLASSES_ACC.equals(accuracy_estimate(AREAS, frame(counts)).CLASSES_ACC)
    assert np.isnan(found.CLASSES_ACC["PA"]["A"])


def test_numbers_are_labels():
    found = accuracy_estimate(
        {1.0: 100, "2": 900}, pd.DataFrame([[8, 2], [1, 9]], [1, 2], ["1", 2.0])
    )
    assert found.CLASSES_ACC["adj_area"].to_dict() == {"1": 15.3, "2": 74.7}  # (80 + 90) × 0.09


@pytest.mark.parametrize(
    ("areas", "matrix", "message"),
    [
        (AREAS, frame([[1, 0, 0], *COUNTS[1:]]), r"'A' has only one sample.*± 0.*Label more"),
        (
            AREAS,
            frame([[0, 0, 0], *COUNTS[1:]]),
            r"'A' has area but no sample.*450\.00 ha.*Sample this class",
        ),
        (AREAS, frame([[0, 40, 8], [0, 9, 90]], "BC"), r"'A' has area but no sample"),
        (AREAS | {"D": 1000}, frame(), r"'D' is in the areas but not.*90\.00 ha.*recode"),
        (AREAS | {"A": 0}, frame(), r"'A' has no area.*10 sample unit\(s\) are ignored.*Check"),
        (AREAS, frame().iloc[[1, 0, 2]], r"'B', 'A'.*R script.*differ.*sort the rows"),
    ],
)
def test_where_r_misleads(areas, matrix, message):
    with pytest.warns(RScriptWarning, match=message) as caught:
        result = accuracy_estimate(areas, matrix)
    assert [str(w.message) for w in caught] == list(result.warnings)
    assert caught[0].filename == __file__


def test_a_sample_of_another_design_is_flagged():
    with pytest.warns(RScriptWarning, match="strata are not the map classes"):
        accuracy_estimate(AREAS, samples=plots().assign(stratum=["N", "S"] * 80))
    with pytest.warns(RScriptWarning, match="clusters"):
        accuracy_estimate(AREAS, samples=plots().assign(psu=np.arange(160) // 10))
    with pytest.warns(RScriptWarning, match="joins the map classes 'A', 'B'"):
        found = accuracy_estimate(AREAS, frame(), recode={"A": "B"})
    assert found.ERROR_MATRIX.to_numpy().tolist() == [[52, 8], [10, 90]]


def test_units_of_area():
    expected = accuracy_estimate(AREAS, frame()).CLASSES_ACC
    hectares = pd.Series(AREAS, name="area_ha") * 0.09
    assert accuracy_estimate(hectares, frame()).CLASSES_ACC.equals(expected)
    assert accuracy_estimate(dict(hectares / 100), frame(), area_unit="km2").CLASSES_ACC.equals(
        expected
    )
    with pytest.warns(InputWarning, match="pixel size of 0.09 ha was not used"):
        assert accuracy_estimate(hectares, frame(), pixelsize=0.09).CLASSES_ACC.equals(expected)
    with pytest.warns(InputWarning, match="not whole numbers"):
        accuracy_estimate(AREAS | {"A": 0.5}, frame())
    assert "taken as pixels" in accuracy_estimate(AREAS, frame()).assumptions[-2].message


def test_what_r_assumes_is_listed_and_strict_refuses_it():
    assumed = {c.option: c.value for c in accuracy_estimate(AREAS, frame()).assumptions}
    assert (assumed["area_unit"], assumed["pixel_size"]) == ("pixels", 0.09)
    with pytest.raises(InputError) as caught:
        accuracy_estimate(AREAS, frame(), "out.xlsx", strict=True)
    assert files_here() == []
    answers = {problem.option: problem.choices[0] for problem in caught.value.problems}
    assert accuracy_estimate(AREAS, frame(), strict=True, **answers).assumptions == ()


def test_the_keywords_that_messages_name():
    with pytest.raises(InputError, match="give them with areas") as caught:
        accuracy_estimate(matrix=frame())
    named = {caught.value.problems[0].option: AREAS}
    found = accuracy_estimate(matrix=frame(), pixel_size=1, output="out.xlsx", **named)
    assert found.CLASSES_ACC["maparea"].to_dict() == AREAS
    assert files_here() == ["out.xlsx"]
    with pytest.raises(InputError, match="pixel_size and pixelsize are two names"):
        accuracy_estimate(AREAS, frame(), None, 0.09, pixel_size=1)


@pytest.mark.parametrize(
    "options",
    [{"reference_in": "rows"}, {"pixel_size": 1, "area_unit": "share"}],
)
def test_an_option_without_effect_is_named(options):
    shares = {"A": 0.1, "B": 0.3, "C": 0.6}
    with pytest.warns(InputWarning):
        found = accuracy_estimate(shares, samples=plots(), **options)
    assert [w.option for w in found.warnings if w.key == "option_unused"] == [next(iter(options))]


def test_an_error_is_translated_and_keeps_the_warnings_before_it():
    with pytest.raises(InputError) as caught:
        accuracy_estimate({"A": 5, "B": 9}, frame(), pixel_size=30)
    assert "la classe 'C' figure dans la matrice" in caught.value.text(Language("fr"))
    assert "pixel_size_metres" in [warning.key for warning in caught.value.warnings]


def test_buffers_and_lists_of_tables():
    expected = accuracy_estimate(AREAS, frame()).CLASSES_ACC
    rows = [f"{name},{pixels}\n" for name, pixels in AREAS.items()]
    areas = [io.StringIO("class,pixels\n" + "".join(part)) for part in (rows[:1], rows[1:])]
    samples = [io.BytesIO(plots()[:70].to_csv(index=False).encode()), plots()[70:]]
    found = accuracy_estimate(areas, samples=samples, output="report.html")
    assert found.CLASSES_ACC.equals(expected)


def test_an_array_needs_labels():
    with pytest.raises(InputError, match="pass labels"):
        accuracy_estimate(AREAS, np.array(COUNTS))


def test_the_workbook():
    names = ["=SUM(A1)", "#NUM!", "a rather long name for a class of land cover"]
    accuracy_estimate(
        dict(zip(names, AREAS.values(), strict=True)), frame(COUNTS, names, names), "out.xlsx"
    )
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == [
        "PREDICTED_PX",
        "ERROR_MATRIX",
        "ERROR_MATRIX_PROP",
        "OVERALL_ACC",
        "CLASSES_ACC",
    ]
    sheet = book["ERROR_MATRIX"]
    assert [(c.value, c.data_type) for c in (sheet["A2"], sheet["C1"])] == [
        (names[0], "s"),
        (names[1], "s"),
    ]
    assert sheet.column_dimensions["A"].width > len(names[2])
    assert {cell.data_type for cell in book["CLASSES_ACC"][2][1:]} == {"n"}
    assert files_here() == ["out.xlsx"]


MATRIX, PIXELS = ",A,B\nA,8,2\nB,1,9\n", "class,pixels\nA,100\nB,900\n"


@pytest.mark.parametrize(
    ("matrix", "areas", "output", "words"),
    [
        (MATRIX.replace("2", "-2"), PIXELS, "o.xlsx", ["m.csv", "row 2", "'-2' is negative"]),
        (MATRIX.replace("2", "2.5"), PIXELS, "o.xlsx", ["'2.5' is not a whole number"]),
        (MATRIX.replace("2", "NA"), PIXELS, "o.xlsx", ["'NA' is not a number"]),
        (MATRIX + "A,1,1\n", PIXELS, "o.xlsx", ["'A' is repeated"]),
        (MATRIX, PIXELS + "a,5\n", "o.xlsx", ["a.csv", "repeated, in rows 2 and 4"]),
        (MATRIX, "class,pixels\nA,0\nB,0\n", "o.xlsx", ["no area at all"]),
        (
            MATRIX,
            "class,pixels\nA,5\nC,7\n",
            "o.xlsx",
            ["'B' is in the error matrix but has no area"],
        ),
        (None, PIXELS, "o.xlsx", ["m.csv: no such file"]),
        (MATRIX, PIXELS, "nowhere/o.xlsx", ["no folder"]),
        (MATRIX, PIXELS, "m.csv", ["is an input"]),
        (MATRIX, PIXELS, "o.pdf", [".xlsx or .html"]),
    ],
)
def test_bad_input_gets_one_line_and_no_file(cli, matrix, areas, output, words):
    inputs = [write("a.csv", areas), *([write("m.csv", matrix)] if matrix else [])]
    outcome = cli("estimate --matrix m.csv --areas a.csv -o", output)
    outcome.refused(*words)
    assert outcome.err.count("\n") == 1
    assert files_here() == inputs


def test_a_missing_count_in_memory():
    with pytest.raises(InputError, match="count is missing"):
        accuracy_estimate(AREAS, frame().replace(8, np.nan))


def test_a_failed_write_keeps_the_old_file(cli, monkeypatch):
    def fail(_, path):
        Path(path).write_text("half")
        raise OSError(28, "No space left on device")

    write("old.xlsx", "old")
    monkeypatch.setattr(openpyxl.Workbook, "save", fail)
    cli("estimate -o old.xlsx", *TOGO).refused("old.xlsx", "No space left")
    assert (files_here(), Path("old.xlsx").read_text()) == (["old.xlsx"], "old")


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], "numpy pandas rich"),
        (["estimate", *TOGO, "-o", "o.xlsx"], "rasterio pyogrio scipy matplotlib rpy2 rdata"),
        (["count", EXAMPLES / "synthetic/synthetic_2003.tif"], "pandas pyproj scipy shapely rich"),
    ],
)
def test_commands_load_only_what_they_need(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "accuracy_estimate", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in loaded
    assert not loaded & set(unwanted.split())
