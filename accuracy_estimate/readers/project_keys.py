"""The keys of a project file: what each may hold, and which of them go together."""

from difflib import get_close_matches
from typing import Any

from accuracy_estimate.errors import listed, quoted
from accuracy_estimate.messages import Notice

TOP = ""  # the keys before the first [section]

READING: dict[str, Any] = {
    **dict.fromkeys(("sheet", "areas_sheet", "decimal", "encoding", "area_unit", "repeats"), str),
    **dict.fromkeys(("reference_in", "reference_as", "area_column", "size_column"), str),
    **dict.fromkeys(("range", "areas_range"), str),
    "class_column": (str, list),
    **dict.fromkeys(("x_column", "y_column", "id_column", "cluster_column", "weight_column"), str),
    "crs": (str, int),
    "exclude": dict,
    "where": dict,
    "add_areas": bool,
}
_CODES = (int, str, list)
_RULES: dict[str, Any] = {
    "code_length": int,
    "require_all_dates": bool,
    "interpreter_column": str,
    **dict.fromkeys(("takes_map_class", "takes_reference_class", "drop_interpreters"), _CODES),
}
KEYS: dict[str, dict[str, Any]] = {
    TOP: {
        **dict.fromkeys(("name", "output", "title", "author", "legend"), str),
        **dict.fromkeys(("zones", "zone_column", "zone_layer"), str),
        "confidence": (int, float),
        "periods": list,
        **dict.fromkeys(("maps", "classes", "reference"), dict),
        "pixel_size": (int, float),
        **dict.fromkeys(("strict", "align"), bool),
        "boundary": str,
        "map_crs": (str, int),
        "breaks": (list, int, float),
        "band": (int, list),
    },
    "classes": {"recode": dict, "forest": _CODES, "nonforest": _CODES, "nodata": (*_CODES, float)},
    "reference": {
        **dict.fromkeys(("matrices", "key", "design", "cluster_ids"), str),
        **dict.fromkeys(("columns", "recode", "merge"), dict),
        **dict.fromkeys(("points", "join", "stratum"), (str, list)),
        "strata": (str, list, dict),
        **_RULES,
        **READING,
    },
}
_PAIRS = (
    ("classes", "forest", "nonforest"),
    ("reference", "stratum", "strata"),
    ("reference", "interpreter_column", "drop_interpreters"),
)
_LISTS_OF_TEXT = ("points", "join", "strata", "stratum", "class_column")
_NOT_IN_FILE_NAMES = '/\\:*?"<>|'


def section_of(key: str) -> str | None:
    """The first section that has a key of this name, or None."""
    return next((section for section, known in KEYS.items() if key in known), None)


def key_name(key: str, section: str) -> Notice:
    """A key as messages name it: `crs in [reference]`."""
    if section == TOP:
        return Notice("text", text=key)
    return Notice("key_in_section", name=key, section=section)


def _unknown_key(key: str, section: str) -> Notice:
    name = key_name(quoted(key), section)
    right_section = section_of(key)
    if right_section == TOP:
        return Notice("key_belongs_at_top", name=name)
    if right_section is not None:
        return Notice("key_belongs_in", name=name, section=right_section)
    known = list(KEYS[section])
    likely_first = dict.fromkeys([*get_close_matches(key, known), *known])
    return Notice("key_unknown", name=name, known=list(likely_first))


def _has_right_type(key: str, value: Any, kinds: Any) -> bool:
    if key in _LISTS_OF_TEXT and isinstance(value, list):
        return bool(value) and all(isinstance(text, str) for text in value)
    if isinstance(value, bool):  # in Python, bool is a subclass of int
        return kinds is bool
    return isinstance(value, kinds)


def key_problems(content: dict[str, Any]) -> list[Notice]:
    """The keys that are unknown, or that hold the wrong kind of value."""
    problems = []
    for section, known in KEYS.items():
        table = content if section == TOP else content.get(section, {})
        if not isinstance(table, dict):
            continue
        for key, value in table.items():
            if key not in known:
                problems.append(_unknown_key(key, section))
            elif not _has_right_type(key, value, known[key]):
                choices = (True, False) if known[key] is bool else ()
                problems.append(wrong_value(key, section, value).changed(choices=choices))
    return problems


def wrong_value(key: str, section: str, value: Any) -> Notice:
    """The problem of a key that holds the wrong kind of value."""
    return Notice("key_wrong_value", option=key, name=key_name(key, section), value=quoted(value))


def _reference_problems(reference: dict[str, Any], dates: list[str]) -> list[Notice]:
    problems = []
    if ("matrices" in reference) == ("points" in reference):
        problems.append(Notice("project_needs_reference"))
    if "{period}" not in reference.get("key", "{period}"):
        problems.append(Notice("key_needs_period", option="key"))
    if "points" in reference:
        columns = reference.get("columns", {})
        if set(columns) != set(dates) or not all(isinstance(c, str) for c in columns.values()):
            problems.append(Notice("project_needs_columns", option="columns", dates=listed(dates)))
        if "key" in reference:
            problems.append(Notice("key_goes_with", name="key", wanted="matrices", given="points"))
    if "matrices" in reference:
        for key in ("columns", "recode", "stratum", "strata", "join", "where", *_RULES):
            if key in reference:
                problems.append(
                    Notice("key_goes_with", name=key, wanted="points", given="matrices")
                )
    for key in ("merge", "design", "cluster_ids", "size_column"):
        if key in reference and "stratum" not in reference:
            problems.append(Notice("key_needs_strata", name=key))
    return problems


def contradictions(content: dict[str, Any]) -> list[Notice]:
    """The keys that are missing, or that do not go together."""
    dates = list(content.get("maps", {}))
    problems = []
    if not dates:
        problems.append(Notice("project_needs_maps", option="maps"))
    problems += _reference_problems(content.get("reference", {}), dates)
    for section, first, second in _PAIRS:
        missing = [key for key in (first, second) if key not in content.get(section, {})]
        if len(missing) == 1:
            pair = {"first": first, "second": second, "section": section}
            problems.append(Notice("keys_go_together", option=missing[0], choices=(), **pair))
    for key, texts in (("name", [content.get("name", "")]), ("maps", dates)):
        for text in texts:
            if set(text) & set(_NOT_IN_FILE_NAMES) or not text.isprintable():
                problems.append(Notice("project_bad_name", option=key, name=quoted(text)))
    return problems
