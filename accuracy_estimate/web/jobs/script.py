"""Replace the R script: fill in or open a project and run it, or check an old workbook."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from accuracy_estimate.errors import AccuracyError, InputError
from accuracy_estimate.messages import Notice
from accuracy_estimate.reports.model import Block
from accuracy_estimate.reports.period_tables import run_blocks
from accuracy_estimate.reports.r_tables import comparison_parts
from accuracy_estimate.web.fields import Field, PageLanguage, command_line, keywords
from accuracy_estimate.web.jobs import script_form
from accuracy_estimate.web.jobs.script_copy import movable_project, named_files
from accuracy_estimate.web.uploads import plain_name
from accuracy_estimate.web.work import Call, Job, Outcome, Work, examples_folder
from accuracy_estimate.workflow.crosscheck import crosscheck
from accuracy_estimate.workflow.run import run_project
from accuracy_estimate.workflow.run_notices import ProjectNotice

_MODES = ("fill", "open", "check")
_PROJECT = Field("project_file", "file")
_WORKBOOK = Field("check_workbook", "file")
_PIXEL_SIZE = Field("check_pixel_size", "number", is_amount=True)
_MOST_DIFFERENCES = 500

Reword = Callable[[Notice], Notice]


def _chosen_file(field: Field, values: Mapping[str, str]) -> Path:
    if (text := field.parse(values.get(field.name, ""))) is None:
        raise InputError.of("script_fill_in", option=field.name)
    return Path(os.path.abspath(os.path.expanduser(text)))


@contextmanager
def _reworded_errors(reword: Reword) -> Iterator[None]:
    try:
        yield
    except AccuracyError as error:
        error.problems = tuple(map(reword, error.problems))
        error.warnings = tuple(map(reword, error.warnings))
        raise


def _run(call: Call, content: dict[str, Any], stem: str, reword: Reword) -> Outcome:
    """Write the project file into the step's folder, and run it. Its results go to that folder."""
    script_form.add_rare_keys(content, call.values)
    project, report = call.folder / f"{stem}.toml", call.folder / f"{stem}.html"
    project.write_text(tomli_w.dumps(content), encoding="utf-8")

    def reworded(notice: Notice) -> Notice:
        is_of_copy = notice.source == str(project)
        return reword(notice.changed(source=None) if is_of_copy else notice)

    with _reworded_errors(reworded):
        result = run_project(project, output=report, lang=call.lang, progress=call.progress)
    result = replace(
        result,
        warnings=tuple(map(reworded, result.warnings)),
        assumptions=tuple(replace(one, reason=reworded(one.message)) for one in result.assumptions),
    )
    files = [report, project, *(file for file in result.files if file != report)]
    command = command_line("run", {"output": report.name, "lang": call.lang}, [project.name])
    return Outcome(result, files, command, inputs=named_files(content))


def _naming_fields(notice: Notice) -> Notice:
    """Make a notice name the form's field, because the user has not seen the project's keys."""
    if not isinstance(notice, ProjectNotice):
        return notice
    option = script_form.FIELD_OF.get(notice.option or "", notice.option)
    return notice.original.changed(option=option or notice.original.option, choices=notice.choices)


def _fill(call: Call) -> Outcome:
    content = script_form.filled_project(call.values)
    # The project's reader refuses an invalid name, but it needs a file to read first.
    stem = plain_name(re.sub(r"[^\w-]+", "_", content["name"])[:80])
    return _run(call, content, stem, _naming_fields)


def _open(call: Call) -> Outcome:
    file = _chosen_file(_PROJECT, call.values)
    content = movable_project(file, call.work.folder / call.work.id)
    return _run(call, content, file.stem, lambda notice: notice)


def _naming_check_fields(notice: Notice) -> Notice:
    own = {"pixel_size": _PIXEL_SIZE.name, "report": _WORKBOOK.name}.get(notice.option or "")
    # Other choices are dropped, because an answer would fill in a field of the project's form.
    return notice.changed(option=own) if own else notice.changed(choices=())


def _check(call: Call) -> Outcome:
    given: dict[str, Any] = {"report": str(_chosen_file(_WORKBOOK, call.values))}
    if size := keywords([_PIXEL_SIZE], call.values):
        given["pixel_size"] = size[_PIXEL_SIZE.name]
    with _reworded_errors(_naming_check_fields):
        result = crosscheck(**given)
    return Outcome(result, command=command_line("crosscheck", given))


def _example(work: Work) -> str:
    project = examples_folder() / "synthetic" / "project.toml"
    work.values |= {"project_mode": "open", "project_file": str(project)}
    return "open"


def _view(work: Work, say: PageLanguage) -> dict[str, Any]:
    say = script_form.FormLanguage(say.code)
    chosen = work.values.get("project_mode", "")
    mode = chosen if chosen in _MODES else _MODES[0]
    outcome = work.outcomes.get(mode)
    shown: list[Block | str] = []
    if outcome and mode == "check":
        shown = [
            part if isinstance(part, str) else replace(part, rows=part.rows[:_MOST_DIFFERENCES])
            for part in comparison_parts(outcome.result, say)
        ]
    elif outcome:
        shown = [*run_blocks(outcome.result, say, rates_first=True)]
    return {
        "say": say,
        "modes": _MODES,
        "mode": mode,
        "rows": script_form.rows_shown(work.values),
        "most_dates": script_form.MOST_DATES,
        "most_differences": _MOST_DIFFERENCES,
        "rare": [field.name for field in script_form.RARE],
        "has_rare": any(work.values.get(field.name) for field in script_form.RARE),
        "result": outcome and outcome.result,
        "shown": shown,
    }


JOB = Job(
    name="script",
    fields=(Field("project_mode"), _PROJECT, _WORKBOOK, _PIXEL_SIZE, *script_form.FIELDS),
    steps={"fill": _fill, "open": _open, "check": _check},
    example=_example,
    view=_view,
)
