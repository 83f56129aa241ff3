import io
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from accuracy_estimate import InputWarning, accuracy_estimate, crosscheck
from accuracy_estimate.workflow.r_bridge import load_function
from reference_r.cases import NAMED, random_case
from reference_r.scripts import OWN
from tests.helpers import TOGO, ignore_warnings, write


def test_a_script_is_not_run_beyond_its_function(cli, r_script):
    write(
        "theirs.R", f'file.create("ran")  # évalué\n{r_script.read_text()}\nstop("no")\n', "cp1252"
    )
    outcome = cli("crosscheck --script theirs.R", *TOGO)
    assert (outcome.status, outcome.out.split(":")[0]) == (0, "Identical")
    assert not Path("ran").exists()


def test_a_script_with_accents_in_its_names(cli, r):
    text = OWN.read_text() + "\nétendue <- 1\naño <- function() 2\n"
    write("theirs.R", text.replace("CI_UA = 1.96", "CI_UA = {é <- 1.96; è <- 0; é}"), "utf-8")
    assert cli("crosscheck --script theirs.R", *TOGO).status == 0


def test_options_that_a_report_leaves_unused(cli):
    cli("estimate -o old.xlsx", *TOGO)
    with pytest.warns(InputWarning, match="reference_column was not used"):
        assert crosscheck(report="old.xlsx", reference_column="seen").identical
    inputs = {
        flag.removeprefix("--"): file for flag, file in zip(TOGO[::2], TOGO[1::2], strict=True)
    }
    assert crosscheck(report="old.xlsx", **inputs).identical


def test_a_changed_script_differs(cli, r):
    write("theirs.R", OWN.read_text().replace("CI_UA = 1.96", "CI_UA = 1.645"))
    outcome = cli("crosscheck --json --script theirs.R", *TOGO)
    assert outcome.status == 1
    assert {d["column"] for d in json.loads(outcome.out)["differences"]} == {"CI_UA"}


def test_a_script_that_fails_or_is_not_one(cli, r):
    write("stops.R", 'accuracy.estimate <- function(a, b, c, d) stop("broken")')
    outcome = cli("crosscheck --script stops.R", *TOGO)
    assert (outcome.status, "broken" in outcome.out) == (1, True)
    cli("crosscheck --script", write("other.R", "x <- 1"), *TOGO).refused(
        "no function accuracy.estimate"
    )
    cli("crosscheck --script", write("bad.R", "x <- ("), *TOGO).refused("bad.R")


@ignore_warnings
def test_workbooks_that_r_wrote(original):
    run = load_function(original)
    for case in [*NAMED.values(), *map(random_case, range(15))]:
        run(*case.arguments(), Path("old.xlsx").resolve())
        assert crosscheck(report="old.xlsx").differences == (), case


def test_a_workbook_of_nothing_but_na(cli, original):
    names = ["xFxF", "xFxN"]
    matrix = pd.DataFrame([[8, 2], [1, 9]], names, names)
    load_function(original)(pd.Series([1.0, 9.0], names), matrix, 0.09, Path("old.xlsx").resolve())
    cli("crosscheck --report old.xlsx").refused("silent failures")


def test_an_edited_cell_is_listed(cli):
    cli("estimate -o old.xlsx", *TOGO)
    assert cli("crosscheck --report old.xlsx").status == 0
    book = openpyxl.load_workbook("old.xlsx")
    book["CLASSES_ACC"]["F3"] = 444033.68
    book.save("old.xlsx")
    outcome = cli("crosscheck --report old.xlsx")
    assert outcome.status == 1
    assert ["CLASSES_ACC", "FN", "adj_area", "444033.68", "444033.679"] in map(
        str.split, outcome.out.splitlines()
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [("one sample", "only one sample"), ("area and no sample", "450.00 ha vanish")],
)
def test_silent_failures_are_named(cli, name, words):
    NAMED[name].ours("old.xlsx")
    assert words in cli("crosscheck --json --report old.xlsx").json["silent_failures"][0]


@ignore_warnings
def test_rows_that_r_relabelled_are_suspected():
    areas, matrix, _ = NAMED["Olofsson 2014"].arguments()
    accuracy_estimate(areas, matrix.iloc[[1, 0, 2, 3]].set_axis(matrix.index), "old.xlsx")
    assert (
        "rows 'FN', 'NF', most sample units are in the column of another class"
        in crosscheck(report="old.xlsx").silent_failures[0]
    )
    assert not crosscheck(areas, matrix, report="old.xlsx").identical


def test_what_is_not_a_report(cli):
    cli("crosscheck --report", write("a.csv", "a,b\n1,2")).refused("not a report of the R script")
    cli("crosscheck", *TOGO).refused("--script or --report")


def test_a_report_with_a_repeated_class(cli):
    cli("estimate -o old.xlsx", *TOGO)
    book = openpyxl.load_workbook("old.xlsx")
    book["CLASSES_ACC"]["A3"] = "FF"
    book.save("old.xlsx")
    cli("crosscheck --report old.xlsx").refused("CLASSES_ACC", "'FF' is repeated")


def test_a_report_in_a_buffer(cli):
    cli("estimate -o old.xlsx", *TOGO)
    assert crosscheck(report=io.BytesIO(Path("old.xlsx").read_bytes())).identical


def test_a_script_in_a_buffer(r):
    areas, matrix, _ = NAMED["Olofsson 2014"].arguments()
    assert crosscheck(areas, matrix, script=io.StringIO(OWN.read_text())).identical
