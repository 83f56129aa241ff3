"""The options that control how a table is read."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from accuracy_estimate.errors import InputError, InputWarning, check_choice, quoted
from accuracy_estimate.notices import Notices
from accuracy_estimate.units import UNITS

if TYPE_CHECKING:
    from accuracy_estimate.readers.table import Table

CHOICES = {
    "decimal": ("point", "comma"),
    "reference_in": ("rows", "columns"),
    "reference_as": ("classes", "fractions", "percent", "measurements"),
    "area_unit": UNITS,
    "repeats": ("first", "last", "majority", "drop", "keep"),
}


class MapReading(TypedDict, total=False):
    """Keyword options of every function that reads a map. Each mirrors the flag of its name."""

    band: int | Sequence[int] | None
    map_crs: Any
    align: bool | None
    boundary: Any
    breaks: Sequence[float] | None


class Reading(MapReading, total=False):
    """Keyword options of every function that reads tables. Each mirrors the flag of its name."""

    sheet: str | None
    areas_sheet: str | None
    range: str | None
    areas_range: str | None
    where: Mapping[str, Any] | None
    join: Any
    decimal: str | None
    encoding: str | None
    reference_in: str | None
    reference_as: str | None
    class_column: str | Sequence[str] | None
    area_column: str | None
    area_unit: str | None
    add_areas: bool | None
    map_column: str | Sequence[str] | None
    reference_column: str | Sequence[str] | None
    stratum_column: str | Sequence[str] | None
    cluster_column: str | None
    weight_column: str | None
    size_column: str | None
    mean_column: str | None
    id_column: str | None
    x_column: str | None
    y_column: str | None
    crs: str | None
    shares: Mapping[Any, str] | None
    exclude: Mapping[str, Any] | None
    recode: Mapping[Any, Any] | None
    repeats: str | None


class Narrowing(NamedTuple):
    """The values of one column that `where` kept in a table, and those that it dropped."""

    column: str
    kept: list[str]
    dropped: list[str]


class SeenTable(NamedTuple):
    """A table before `where` filtered it, and the values kept and dropped in each column."""

    table: "Table"
    of_areas: bool
    narrowings: list[Narrowing]


class Options:
    """The options of one job. Their use is recorded, so that an unused option gives a warning.

    Args:
        reading: The keywords of `Reading`. A misspelt one is refused.
        **others: Further options of the function whose use is to be tracked, such as `labels`.
    """

    def __init__(self, reading: Mapping[str, Any] | None = None, **others: Any) -> None:
        _check(reading or {})
        everything = {**(reading or {}), **others}
        if not everything.get("add_areas"):  # a switch that is off counts as not given
            everything.pop("add_areas", None)
        self.given = {name: value for name, value in everything.items() if value is not None}
        self._values = dict(self.given)
        self._used: set[str] = set()
        self.seen_tables: list[SeenTable] = []

    def get(self, name: str) -> Any:
        """An option's value, or None. Call it only where the option then takes effect."""
        self._used.add(name)
        return self._values.get(name)

    def peek(self, name: str) -> Any:
        """An option's value, or None, without counting it as used."""
        return self._values.get(name)

    def values(self) -> dict[str, Any]:
        """Every option that has a value, without counting any as used."""
        return {name: value for name, value in self._values.items() if value is not None}

    def changed(self, **values: Any) -> "Options":
        """Return a copy with some values changed. Both share the record of used options."""
        other = Options()
        other.given, other._used = self.given, self._used
        other.seen_tables = self.seen_tables
        other._values = self._values | values
        return other

    def warn_of_unused(self, notices: Notices) -> None:
        """Warn of each option that the user gave and that nothing used."""
        for name, value in self.given.items():
            is_empty = isinstance(value, Mapping | list | tuple | bool) and not value
            if name not in self._used and not is_empty:
                notices.warn(InputWarning, "option_unused", option=name)


def _check(reading: Mapping[str, Any]) -> None:
    for name in reading:
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
    for name in ("shares", "exclude", "where", "recode"):
        if not hasattr(reading.get(name) or {}, "items"):
            raise InputError.of("not_a_dict", option=name, value=quoted(reading[name]))
    for name, allowed in CHOICES.items():
        if reading.get(name) is not None:
            check_choice(name, reading[name], allowed)
