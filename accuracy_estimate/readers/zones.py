"""Read the polygons of the zones, and choose the column that names them."""

from dataclasses import dataclass
from typing import Any

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import EMAIL, InputError, listed, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import words
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.labels import check_no_addresses
from accuracy_estimate.readers.source import WrongTableError, read_file
from accuracy_estimate.readers.table import Cells, Table, texts

_NAME_WORDS = {"name", "nom", "nombre", "zone", "zona", "region", "province", "provincia"}


@dataclass(frozen=True)
class Outlines:
    """A name and a geometry (WKB) for each feature."""

    source: str
    names: list[str]
    geometry: Cells
    crs: str | None


def _ranked_columns(table: Table) -> list[int]:
    """Rank the columns that are not empty as candidates for the zone names.

    Columns with a usual header come first, then other text columns. Within each group, the column
    with the most distinct values comes first.
    """
    values = {index: set(texts(column)) for index, column in enumerate(table.columns)}

    def rank(index: int) -> tuple[bool, bool, int]:
        is_usual = bool(_NAME_WORDS.intersection(words.words(table.names[index])))
        return is_usual, is_usual or table.columns[index].dtype == object, len(values[index])

    return sorted((index for index in values if values[index] != {""}), key=rank, reverse=True)


def _usable_headers(table: Table, positions: list[int]) -> list[str]:
    """Return the headers of the columns that name every polygon and hold no email address."""
    return [
        table.names[index]
        for index in positions
        if all(name and not EMAIL.search(name[:300]) for name in texts(table.columns[index]))
    ]


def _column_choice(table: Table, position: int, others: list[int]) -> Choice:
    """Record which column names the zones.

    The choice is certain if no other column is usable, or if only this column has a usual header.
    Otherwise it is an assumption.
    """
    header, alternatives = table.names[position], tuple(_usable_headers(table, others))
    has_usual_alternative = any(
        _NAME_WORDS.intersection(words.words(other)) for other in alternatives
    )
    if not alternatives or (words.key(header) in _NAME_WORDS and not has_usual_alternative):
        reason = Notice("zones_column", file=table.source, name=quoted(header))
        return Choice("zone_column", header, Basis.STATED, reason, alternatives)
    reason = Notice(
        "zones_column_assumed", file=table.source, name=quoted(header), others=listed(alternatives)
    )
    return Choice("zone_column", header, Basis.ASSUMED, reason, alternatives)


def _zone_names(table: Table, column: str | None, notices: Notices) -> list[str]:
    """The name of each polygon, or its number if the file has no attributes."""
    ranked = _ranked_columns(table)
    if not column and not ranked:
        return list(map(str, table.rows))
    position = table.position(column, "--zone-column") if column else ranked[0]
    others = [index for index in ranked if index != position]
    names = texts(table.columns[position])
    check_no_addresses(table, position, names, "--zone-column")
    if "" in names:
        raise InputError.of(
            "zones_name_missing",
            source=table.source,
            option="zone_column",
            choices=_usable_headers(table, others),
            polygon=int(table.rows[names.index("")]),
            name=quoted(table.names[position]),
        )
    if not column:
        notices.decide(_column_choice(table, position, others))
    return names


def read_zones(file: Any, options: Options, notices: Notices) -> Outlines:
    """The polygons of a vector file, named by `zone_column` or by the likeliest column."""

    def parse(table: Table, notices: Notices) -> Outlines:
        if table.geometry is None:
            raise WrongTableError.of("zones_no_geometry", source=table.source)
        names = _zone_names(table, options.get("zone_column"), notices)
        return Outlines(table.source, names, table.geometry, table.crs)

    return read_file(file, parse, options, notices, sheet_option="zone_layer")
