"""Reword messages so that they name the keys of a project file, in place of options.

The readers and the estimators serve every command, so their messages name options such as
`--crs`. `run` has no such option. Its user writes the key `crs` in the project file.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Self

from accuracy_estimate.choices import Choice
from accuracy_estimate.errors import AccuracyError
from accuracy_estimate.messages import Language, Notice, PythonLanguage, catalogue
from accuracy_estimate.notices import Notices, Result, Told
from accuracy_estimate.readers.project_keys import key_name, section_of

_OPTIONS_OF_RUN = ("output", "lang", "jobs", "scheduler", "strict", "charts")
_KEY_OF_OPTION = {
    "map": "maps",
    "samples": "points",
    "matrix": "matrices",
    "areas": "strata",
    "stratum_column": "stratum",
    "reference_column": "columns",
}


def _key_of(option: str | None) -> str | None:
    """Give the project key, or the option of `run`, that does this option's job; or None."""
    if option is None or option in _OPTIONS_OF_RUN:
        return option
    key = _KEY_OF_OPTION.get(option, option)
    return None if section_of(key) is None else key


def _as_toml(value: str) -> str:
    left, equals, right = value.strip('"').partition("=")
    if equals:
        return f"{{ {json.dumps(left, ensure_ascii=False)} = {_as_toml(right)} }}"
    if re.fullmatch(r"-?[0-9.]+(e[-+]?[0-9]+)?", left):
        return left
    return json.dumps(left, ensure_ascii=False)


class ProjectLanguage(Language):
    """A wrapper of a `Language` that writes options as the keys of a project file."""

    def __init__(self, usual: Language) -> None:
        super().__init__(usual.code)
        self.usual = usual

    def option(self, name: str, value: str) -> str:
        if name in _OPTIONS_OF_RUN:
            return self.usual.option(name, value)
        key = _key_of(name)
        if key is None:
            return self("option_of_assess", name=self.usual.option(name, value))
        written = f"{key} = {_as_toml(value)}" if value else key
        return key_name(written, section_of(key) or "").text(self)


class ProjectNotice(Notice):
    """A notice whose sentence and `option` name the key of a project file."""

    original: Notice

    def __new__(cls, original: Notice) -> Self:
        # Some remedies are not the same in a project, and have a sentence of their own.
        if (reworded := f"{original.key}_in_project") in catalogue("en"):
            worded = Notice(reworded, source=original.source, **original.values)
        else:
            worded = original
        notice = str.__new__(cls, worded.text(ProjectLanguage(PythonLanguage())))
        notice.original = worded
        notice.key, notice.values, notice.source = original.key, original.values, original.source
        notice.option = _key_of(original.option)
        # `columns` takes a column for each date, so one column's name is not a valid choice.
        notice.choices = () if notice.option in (None, "columns") else original.choices
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return ProjectNotice, (self.original,), self.__dict__

    def changed(self, **changes: Any) -> Notice:
        return ProjectNotice(self.original.changed(**changes))

    def text(self, language: Language) -> str:
        return self.original.text(ProjectLanguage(language))


def _with_keys(notice: Notice) -> Notice:
    return notice if isinstance(notice, ProjectNotice) else ProjectNotice(notice)


def _choice_with_keys(choice: Choice) -> Choice:
    option = _key_of(choice.option) or choice.option
    return replace(choice, option=option, reason=_with_keys(choice.message))


def told_with_keys(result: Result) -> Told:
    """Reword a result's warnings, notes and assumptions to name the keys of a project file."""
    return {
        "warnings": tuple(map(_with_keys, result.warnings)),
        "notes": tuple(map(_with_keys, result.notes)),
        "assumptions": tuple(map(_choice_with_keys, result.assumptions)),
    }


def name_keys(notices: Notices) -> None:
    """Reword the messages in `notices` to name the keys of a project file."""
    notices.warned = {_with_keys(notice): kind for notice, kind in notices.warned.items()}
    notices.noted = dict.fromkeys(map(_with_keys, notices.noted))
    if notices.strict:
        return  # its assumptions become an error, which `errors_naming_keys` rewords
    choices = map(_choice_with_keys, notices.assumed.values())
    notices.assumed = {choice.message: choice for choice in choices}


@contextmanager
def errors_naming_keys() -> Iterator[None]:
    """Reword an error, and the warnings that it carries, to name the keys of a project file."""
    try:
        yield
    except AccuracyError as error:
        error.args = error.problems = tuple(map(_with_keys, error.problems))
        error.warnings = tuple(map(_with_keys, error.warnings))
        raise


def gather_periods(notices: Notices, by_period: Mapping[str, Notices]) -> None:
    """Merge the periods' messages. A warning that applies to only some periods names them."""
    every = Notices()
    for own in by_period.values():
        every.extend(own)
    for notice, kind in every.warned.items():
        periods = [name for name, own in by_period.items() if notice in own.warned]
        if len(periods) == len(by_period):
            notices.warned[notice] = kind
        else:
            notices.warn(kind, "in_periods", periods=", ".join(periods), notice=_with_keys(notice))
    for note in every.noted:
        if all(note in own.noted for own in by_period.values()) and note.key != "column_used":
            notices.noted[note] = None
    notices.assumed |= every.assumed
