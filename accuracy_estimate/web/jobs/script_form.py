"""The form of a project, and the keys of the project file that it gives."""

import os
import re
from collections.abc import Mapping
from typing import Any

from accuracy_estimate.designs.resolve import DESIGNS
from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers.project_keys import TOP, section_of
from accuracy_estimate.web.fields import Field, PageLanguage, keywords

MOST_DATES = 60
_ROW = (Field("project_date"), Field("project_map", "file"), Field("project_column"))
_CLASSES = (Field("project_forest"), Field("project_nonforest"), Field("project_recode", "pairs"))
_MATRICES = (Field("project_matrices", "file"), Field("project_key"))
_PLOTS = (
    Field("project_points", "files"),
    Field("project_labels", "pairs"),
    Field("project_stratum", "list"),
    Field("project_strata", "files"),
)
# These fields are named like the project's keys, so an answer can fill in the right field.
RARE = (
    *map(Field, ("title", "author")),
    Field("confidence", "number"),
    Field("legend", "file"),
    Field("zones", "file"),
    *map(Field, ("zone_column", "zone_layer")),
    Field("boundary", "file"),
    Field("pixel_size", "number", is_amount=True),
    Field("band", "whole"),
    *map(Field, ("nodata", "map_crs", "crs", "x_column", "y_column", "id_column")),
    *map(Field, ("sheet", "decimal", "encoding", "repeats", "reference_in", "reference_as")),
    Field("design", "choice", tuple(DESIGNS)),
    Field("merge", "pairs"),
    Field("exclude", "pair_lists"),
    *map(Field, ("cluster_column", "weight_column", "areas_sheet", "area_column", "area_unit")),
    Field("class_column", "list"),
    Field("align", "switch"),
    Field("strict", "switch"),
)
FIELDS = (
    *map(Field, ("project_name", "project_rows", "project_reference")),
    *(Field(f"{own.name}_{row}", own.kind) for row in range(1, MOST_DATES + 1) for own in _ROW),
    *_CLASSES,
    *_MATRICES,
    *_PLOTS,
    *RARE,
)
# The form's field for each project key, and for the equivalent option of the other commands.
FIELD_OF = {
    **{key: f"project_{key}" for key in ("name", "forest", "nonforest", "key")},
    **dict.fromkeys(("matrices", "matrix"), "project_matrices"),
    **dict.fromkeys(("points", "samples"), "project_points"),
    **dict.fromkeys(("stratum", "stratum_column"), "project_stratum"),
    **dict.fromkeys(("strata", "areas"), "project_strata"),
}
_LABEL_OF = FIELD_OF | {
    **dict.fromkeys(("maps", "map"), "project_map"),
    **dict.fromkeys(("columns", "reference_column"), "project_column"),
}


class FormLanguage(PageLanguage):
    """The page's messages, with labels for a project's keys and for the fields of each date."""

    def label(self, name: str) -> str:
        if numbered := re.fullmatch(r"(project_\w+)_([0-9]+)", name):
            return f"{super().label(numbered[1])} {numbered[2]}"
        return super().label(_LABEL_OF.get(name, name))


def rows_shown(values: Mapping[str, str]) -> int:
    """Count the date rows to show: as many as requested, and at least all the filled rows."""
    asked = values.get("project_rows", "")
    filled = [
        row
        for row in range(1, MOST_DATES + 1)
        if any(values.get(f"{own.name}_{row}") for own in _ROW)
    ]
    return min(MOST_DATES, max(2, int(asked) if asked.isdecimal() else 0, *filled))


def _given(fields: tuple[Field, ...], values: Mapping[str, str]) -> dict[str, Any]:
    """The fields that are filled in, with every path made absolute."""
    given = keywords(fields, values)
    for field in fields:
        if field.kind in ("file", "files") and field.name in given:
            paths = given[field.name]
            given[field.name] = (
                list(map(_absolute, paths)) if isinstance(paths, list) else _absolute(paths)
            )
    return {name.removeprefix("project_"): value for name, value in given.items()}


def _absolute(path: str) -> str:
    return os.path.abspath(os.path.expanduser(path)).replace("\\", "/")


def _code(text: str) -> int | str:
    """Convert a code to an integer. Other text is unchanged, and the project's reader checks it."""
    return int(text) if re.fullmatch(r"-?[0-9]{1,18}", text) else text


def _codes(text: str) -> list[int | str]:
    return [_code(word) for word in re.findall(r"[^\s,;]+", text)]


def _empty(name: str) -> Notice:
    return Notice("script_fill_in", option=name)


def _dates(values: Mapping[str, str], with_plots: bool) -> tuple[dict[str, str], dict[str, str]]:
    """The map of each date, and its reference column."""
    maps, columns, problems = {}, {}, []
    needed = ("date", "map", "column") if with_plots else ("date", "map")
    for row in range(1, MOST_DATES + 1):
        given = _given(_ROW, {own.name: values.get(f"{own.name}_{row}", "") for own in _ROW})
        missing = [name for name in needed if name not in given]
        if len(missing) == len(needed):
            continue
        if missing:
            problems += [_empty(f"project_{name}_{row}") for name in missing]
        elif (date := given["date"]) in maps:
            twice = Notice("script_date_twice", option=f"project_date_{row}", date=quoted(date))
            problems.append(twice)
        else:
            maps[date], columns[date] = given["map"], given.get("column", "")
    if problems or not maps:
        raise InputError(*problems or [_empty("project_map_1")])
    return maps, columns


def _check_pair(given: Mapping[str, Any], first: str, second: str) -> None:
    if (first in given) != (second in given):
        raise InputError(_empty(f"project_{second if first in given else first}"))


def filled_project(values: Mapping[str, str]) -> dict[str, Any]:
    """The content of the project file that the form describes, without the rare keys."""
    with_plots = values.get("project_reference") == "plots"
    maps, columns = _dates(values, with_plots)

    classes = _given(_CLASSES, values)
    _check_pair(classes, "forest", "nonforest")
    for key, given in classes.items():
        classes[key] = (
            {old: _code(new) for old, new in given.items()} if key == "recode" else _codes(given)
        )

    reference = _given(_PLOTS if with_plots else _MATRICES, values)
    if (source := "points" if with_plots else "matrices") not in reference:
        raise InputError(_empty(f"project_{source}"))
    _check_pair(reference, "stratum", "strata")
    if with_plots:
        reference["columns"] = columns
    if labels := reference.pop("labels", None):
        reference["recode"] = {label: _code(code) for label, code in labels.items()}

    name = values.get("project_name", "").strip() or "project"
    return {"name": name, "maps": maps, "classes": classes, "reference": reference}


def _with_own_rules(key: str, own: Any, given: Any) -> Any:
    """Add the form's `merge` or `exclude` rules to the project's own rules."""
    if not isinstance(own, dict) or key not in ("merge", "exclude"):
        return given
    if key == "merge":
        return own | given
    lists = {name: list(v) if isinstance(v, list) else [v] for name, v in own.items()}
    return lists | {name: [*lists.get(name, ()), *values] for name, values in given.items()}


def add_rare_keys(content: dict[str, Any], values: Mapping[str, str]) -> None:
    """Put the rare fields that are filled in into their sections of a project."""
    given = _given(RARE, values)
    if "zones" in given:  # The project's zone column and layer belong to its own zones file.
        content.pop("zone_column", None)
        content.pop("zone_layer", None)
    if "nodata" in given:
        codes = _codes(given["nodata"])
        given["nodata"] = codes[0] if len(codes) == 1 else codes
    for key, value in given.items():
        section = section_of(key) or TOP
        table = content if section == TOP else content.setdefault(section, {})
        table[key] = _with_own_rules(key, table.get(key), value)
