"""Analyse a labelled sample or an error matrix."""

import csv
from collections.abc import Mapping
from typing import Any

import accuracy_estimate
from accuracy_estimate.errors import InputError
from accuracy_estimate.readers.options import CHOICES
from accuracy_estimate.web.fields import Field, command_line, keywords, map_numbers
from accuracy_estimate.web.jobs.analyse_pairs import read_pairs
from accuracy_estimate.web.jobs.analyse_view import view
from accuracy_estimate.web.work import Call, Job, Outcome, Work, examples_folder

# The options that apply both to the report and to R's workbook.
_SHARED = (
    *(Field(name, "files") for name in ("samples", "areas", "join")),
    Field("matrix", "file"),
    *(Field(name, "choice", tuple(choices)) for name, choices in CHOICES.items()),
    *(Field(f"{role}_column", "list") for role in ("map", "reference", "stratum", "class")),
    *map(Field, ("id_column", "area_column", "encoding")),
    *map(Field, ("sheet", "areas_sheet", "range", "areas_range")),
    Field("pixel_size", "number", is_amount=True),
    Field("labels", "list"),
    Field("recode", "pairs"),
    *(Field(name, "pair_lists") for name in ("where", "exclude")),
    *(Field(name, "switch") for name in ("add_areas", "strict")),
)
# The options that change the estimates, but that R's formulas cannot use.
_BEYOND_R = (
    Field("map", "files"),
    Field("design"),
    Field("merge", "pairs"),
    Field("shares", "pairs"),
    Field("fpc", "switch"),
    Field("cluster_ids", "choice", ("global", "by-stratum")),
    Field("population_mean", "number", is_amount=True),
    Field("population_size", "whole"),
    *(Field(f"{role}_column") for role in ("cluster", "weight", "size", "mean")),
)
# The options that add to the report, or that say how to read the map.
_OTHERS = (
    *(Field(name, "file") for name in ("legend", "zones", "boundary")),
    *(Field(name, "number") for name in ("confidence", "years")),
    *(Field(name, "list") for name in ("sum", "difference", "nodata", "band", "breaks")),
    *map(Field, ("by", "zone_column", "zone_layer", "title", "author")),
    *map(Field, ("x_column", "y_column", "crs", "map_crs")),
    *(Field(name, "switch") for name in ("align", "charts", "disputes")),
    Field("jobs", "whole"),
)
_FIELDS = (*_SHARED, *_BEYOND_R, *_OTHERS)
_REPORTS = ("report.html", "report.xlsx", "estimates.csv")
_EXTRA_OUTPUTS = {"charts": "charts", "disputes": "disputes.xlsx"}
_R_WORKBOOK = "r_workbook.xlsx"


def _given(values: Mapping[str, str]) -> dict[str, Any]:
    """Convert the form to keywords. Lists get the same form as on the command line."""
    given = keywords(_FIELDS, values)
    if isinstance(given.get("labels"), str):
        given["labels"] = next(csv.reader([given["labels"]], skipinitialspace=True))
    for name in ("nodata", "band", "breaks"):
        if name in given and (name, given[name]) != ("nodata", "none"):
            given[name] = map_numbers(name, values[name])
    if "samples" not in given and "matrix" not in given:
        raise InputError.of("analyse_no_sample", option="samples")
    return given


def _read(call: Call) -> Outcome:
    """Estimate with no output, to learn how the files are read."""
    given = _given(call.values)
    for name in (*_EXTRA_OUTPUTS, "title", "author"):
        given.pop(name, None)
    return Outcome(accuracy_estimate.assess(**given, lang=call.lang, progress=call.progress))


def _report(call: Call) -> Outcome:
    given = _given(call.values) | {"lang": call.lang}
    extras = {option: name for option, name in _EXTRA_OUTPUTS.items() if option in given}
    reports = [call.folder / name for name in _REPORTS]
    placed: dict[str, Any] = dict(given)
    placed.update((option, call.folder / name) for option, name in extras.items())
    result = accuracy_estimate.assess(**placed, output=reports, progress=call.progress)
    others = sorted(file for file in call.folder.rglob("*.*") if file not in reports)
    command = command_line("assess", given | extras | {"output": _REPORTS})
    return Outcome(result, [*reports, *others], command)


def _workbook(call: Call) -> Outcome:
    given = _given(call.values)
    if given.get("design") == "stratified":
        del given["design"]
    for field in _BEYOND_R:
        if field.name in given:
            raise InputError.of("analyse_beyond_r", option=field.name)
    given = {field.name: given[field.name] for field in _SHARED if field.name in given}
    given["lang"] = call.lang
    result = accuracy_estimate.accuracy_estimate(**given, output=call.folder / _R_WORKBOOK)
    command = command_line("estimate", given | {"output": _R_WORKBOOK})
    return Outcome(result, [call.folder / _R_WORKBOOK], command)


def _example(work: Work) -> str:
    folder = examples_folder() / "olofsson2014"
    work.values |= {
        "matrix": str(folder / "matrix.csv"),
        "areas": str(folder / "areas.csv"),
        "pixel_size": "0.09",
        "design": "stratified",
        "title": "Olofsson et al. (2014)",
    }
    return "report"


def _read_form(form: Mapping[str, str]) -> dict[str, str]:
    """Read the inputs that are not fields: the paired labels, and the columns added to a list."""
    values = read_pairs(form)
    for name in ("map_column", "reference_column", "stratum_column", "class_column"):
        if added := form.get(f"add:{name}"):
            values[name] = "\n".join(dict.fromkeys([*form.get(name, "").splitlines(), added]))
    return values


JOB = Job(
    "analyse",
    _FIELDS,
    {"read": _read, "report": _report, "workbook": _workbook},
    _example,
    view,
    _read_form,
)
