"""The rules of a project that turn interpreters' labels into reference classes."""

from dataclasses import dataclass
from typing import Any

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.labels import label, map_code
from accuracy_estimate.readers.project_keys import key_name, wrong_value


@dataclass(frozen=True)
class PlotRules:
    """The keys of [reference] that have these names.

    Attributes:
        code_length: The code is this many characters at the start of a label.
        require_all_dates: A plot that lacks a label at one date is left out at every date.
        takes_map_class: Labels, such as cloud, that are replaced by the map's class.
        takes_reference_class: Map codes, before recoding, that are replaced by the reference.
        interpreter_column, drop_interpreters: The column that names the interpreters, and the
            interpreters whose plots are left out. Their names appear in no output.
    """

    code_length: int | None
    require_all_dates: bool
    takes_map_class: list[str]
    takes_reference_class: list[int]
    interpreter_column: str | None
    drop_interpreters: list[str]


def _values(reference: dict[str, Any], key: str) -> list[Any]:
    given = reference.get(key, [])
    return given if isinstance(given, list) else [given]


def project_code(value: Any, key: str, section: str) -> int:
    """A map code that a key of the project holds."""
    try:
        return map_code(value, key)
    except InputError:
        name = key_name(key, section)
        raise InputError.of(
            "project_not_a_code", option=key, name=name, value=quoted(value)
        ) from None


def read_rules(reference: dict[str, Any], recode: dict[int, int]) -> PlotRules:
    """Read the rules in [reference]. `recode` is the key of that name in [classes]."""
    length = reference.get("code_length")
    if length is not None and length < 1:
        raise InputError(wrong_value("code_length", "reference", length))
    key = "takes_reference_class"
    replaced_codes = [project_code(code, key, "reference") for code in _values(reference, key)]
    for code in replaced_codes:
        # No plot keeps this map class, so the R script's formulas would lose its area.
        if recode.get(code, code) in replaced_codes:
            raise InputError.of("project_area_needs_class", option="recode", code=str(code))
    return PlotRules(
        code_length=length,
        require_all_dates=reference.get("require_all_dates", False),
        takes_map_class=list(map(label, _values(reference, "takes_map_class"))),
        takes_reference_class=replaced_codes,
        interpreter_column=reference.get("interpreter_column"),
        drop_interpreters=list(map(label, _values(reference, "drop_interpreters"))),
    )
