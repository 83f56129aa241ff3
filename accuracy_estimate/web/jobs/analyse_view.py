"""What the page of an analysis shows: the files' first rows, and how they were read."""

from collections.abc import Mapping
from typing import Any

from accuracy_estimate.designs.resolve import DESIGNS
from accuracy_estimate.web.fields import Field, PageLanguage, as_text
from accuracy_estimate.web.jobs.analyse_pairs import pairings
from accuracy_estimate.web.preview import Preview, preview
from accuracy_estimate.web.work import Work

_OPTIONAL_ROLES = ("map", "stratum", "id", "cluster", "weight", "size")
_PREFIXES = {"samples": "", "matrix": "", "areas": "areas_", "join": None}


def view(work: Work, say: PageLanguage) -> dict[str, Any]:
    outcome, error = work.outcomes.get(work.last_step), work.errors.get(work.last_step)
    result = outcome.result if outcome else None
    detected = _detected_options(result, say)
    previews = _previews(work.values, detected)
    notices = [*error.problems, *error.warnings] if error else getattr(result, "warnings", ())
    columns = [labels for own in previews.values() for one in own for labels in one.labels]
    mapped = getattr(result, "mapped_area", None)
    classes = [] if mapped is None else list(mapped.index[mapped > 0])
    return {
        "previews": previews,
        "lists": _lists(previews),
        "found": detected,
        "assumed": {choice.option for choice in getattr(result, "assumptions", ())},
        "asked": {problem.option for problem in error.problems} if error else set(),
        "notes": getattr(result, "notes", ()),
        "pairings": pairings(notices, columns, classes),
        "designs": tuple(DESIGNS),
    }


def _detected_options(result: Any, say: PageLanguage) -> dict[str, str]:
    """Return the value that was used for each option, where the result records it."""
    if result is None:
        return {}
    detected = {f"{role}_column": name for role, name in getattr(result, "columns", {}).items()}
    for note in result.notes:
        if note.option and note.choices:
            detected[note.option] = as_text(note.choices[0])
        elif note.key == "areas_read":
            detected["class_column"] = note.values["classes"][1:-1]  # without the message's quotes
            detected["area_column"] = note.values["areas"][1:-1]
            detected["area_unit"] = note.values["unit"].text(say)
    detected |= {choice.option: as_text(choice.value) for choice in result.assumptions}
    return {name: value.replace("\n", ", ") for name, value in detected.items()}


def _previews(values: Mapping[str, str], detected: Mapping[str, str]) -> dict[str, list[Preview]]:
    previews = {}
    for option, prefix in _PREFIXES.items():
        reading = {"encoding": values.get("encoding", "")}
        if prefix is not None:
            for name in ("sheet", "range"):
                reading[name] = values.get(prefix + name) or detected.get(prefix + name, "")
        paths = as_text(Field(option, "files").parse(values.get(option, "")) or ()).splitlines()
        read = (preview(path, reading, has_header=option != "matrix") for path in paths)
        previews[option] = [one for one in read if one]
    return previews


def _lists(previews: Mapping[str, list[Preview]]) -> dict[str, list[str]]:
    """The columns or sheets that each option can name."""

    def names(kind: str, *options: str) -> list[str]:
        files = [one for option in options for one in previews[option]]
        return list(dict.fromkeys(name for one in files for name in getattr(one, kind)))

    lists = {"sheet": names("sheets", "samples", "matrix"), "areas_sheet": names("sheets", "areas")}
    lists |= {f"{role}_column": names("columns", "areas") for role in ("class", "area", "mean")}
    if of_plots := names("columns", "samples", "join"):
        lists |= dict.fromkeys(("reference_column", "x_column", "y_column", "by"), of_plots)
        lists |= {f"{role}_column": [*of_plots, "none"] for role in _OPTIONAL_ROLES}
    return lists
