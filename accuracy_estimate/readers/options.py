"""The options that settle how a table is read."""

from collections.abc import Mapping
from typing import Any, TypedDict

from accuracy_estimate.errors import InputError, check_choice, quoted
from accuracy_estimate.units import UNITS

REPEAT_RULES = ("first", "last", "majority", "drop", "keep")


class Reading(TypedDict, total=False):
    """Keyword options of every function that reads tables. Each mirrors the flag of its name."""

    sheet: str | None
    areas_sheet: str | None
    decimal: str | None
    encoding: str | None
    reference_in: str | None
    class_column: str | None
    area_column: str | None
    area_unit: str | None
    map_column: str | None
    reference_column: str | None
    stratum_column: str | None
    cluster_column: str | None
    weight_column: str | None
    id_column: str | None
    x_column: str | None
    y_column: str | None
    crs: str | None
    shares: Mapping[Any, str] | None
    exclude: Mapping[str, Any] | None
    recode: Mapping[Any, Any] | None
    repeats: str | None


def check_reading(reading: Reading) -> None:
    """Refuse a misspelt option, which would otherwise be ignored."""
    for name in reading:
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
    for name in ("shares", "exclude", "recode"):
        if not hasattr(reading.get(name) or {}, "items"):
            raise InputError(f"{name} must be a dict, not {quoted(reading.get(name))}")
    choices = {
        "decimal": ("point", "comma"),
        "reference_in": ("rows", "columns"),
        "area_unit": UNITS,
        "repeats": REPEAT_RULES,
    }
    for name, allowed in choices.items():
        if reading.get(name) is not None:
            check_choice("--" + name.replace("_", "-"), reading.get(name), allowed)
