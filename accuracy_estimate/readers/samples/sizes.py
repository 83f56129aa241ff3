"""Each unit's own area, where units were drawn with equal probabilities but differ in area."""

import re
from typing import Any

import numpy as np

from accuracy_estimate.errors import InputError, InputWarning, listed, quoted, refuse
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.numbers import check_amounts, column_numbers
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.hints import is_drawn
from accuracy_estimate.readers.samples.recorded import recorded_columns
from accuracy_estimate.readers.samples.roles import NO_COLUMN, Roles
from accuracy_estimate.readers.samples.rows import Rows, group_numbers, varies
from accuracy_estimate.readers.table import Table
from accuracy_estimate.readers.unit_phrases import AREA_WORDS, UNIT_OF_WORD, read_unit
from accuracy_estimate.readers.words import word_set, words
from accuracy_estimate.units import HECTARES_IN, UNKNOWN

_SAMPLE_UNITS = word_set(
    "pixel pixels pixeles pix px pxl cell cellule celda celula maille tile block bloc bloque plot "
    "placette parcelle parcela unit unite unidad unidade sample echantillon muestra amostra "
    "polygon polygone poligono poly segment segmento shape"
)
_AREAS = (AREA_WORDS - {"sum", "maparea"}) | word_set("sup surf")
_MEASURES = {word for word, unit in UNIT_OF_WORD.items() if unit in HECTARES_IN}
_JOINED = re.compile(
    "({0})({1})|({1})({0})".format("|".join(_SAMPLE_UNITS), "|".join(_AREAS | _MEASURES))
)
_LEAST_SPREAD = 1.01  # areas that differ by less than 1% hardly move an estimate
_MOST_CODES = 20


def _words(header: str) -> list[str]:
    """A header's words. A joined name such as `Pixarea` is split in two."""
    header_words: list[str] = []
    for word in words(header):
        joined = _JOINED.fullmatch(word)
        header_words += [part for part in joined.groups() if part] if joined else [word]
    return header_words


def _records_areas(table: Table, columns: dict[str, int]) -> bool:
    """Whether the weights come from `draw`, and so allow for each cell's area already."""
    has_cells = "probability" in columns and "cell_area_ha" in recorded_columns(table)
    return has_cells or is_drawn(table.names)


def warn_of_unused_sizes(roles: Roles, notices: Notices) -> None:
    """Warn of a column that was passed over, although it may hold each unit's area."""
    if not roles.is_open("size") or _records_areas(roles.contents.table, roles.columns):
        return
    if size_columns := [index for index in roles.unused("count") if _could_be_sizes(roles, index)]:
        notices.warn(
            InputWarning,
            "maybe_sizes",
            file=roles.source,
            names=listed(roles.contents.names[index] for index in size_columns),
            option="size_column",
            choices=[*roles.nameable(size_columns), NO_COLUMN],
        )


def _could_be_sizes(roles: Roles, index: int) -> bool:
    """Whether a column is named as a unit's area, and has positive numbers that vary."""
    contents = roles.contents
    header = set(_words(contents.names[index]))
    names_unit = bool(header & _SAMPLE_UNITS)
    # "Forest area" is a measurement, and "Stratum area" is not the area of a unit.
    if not header & (_AREAS | _MEASURES) or not (names_unit or header <= _AREAS | _MEASURES):
        return False
    numbers = contents.numbers(index)
    known = np.isfinite(numbers)
    sizes = numbers[known]
    if not (len(sizes) and contents.is_numeric(index) and (sizes > 0).mean() > 0.9):
        return False
    if sizes.max() <= _LEAST_SPREAD * sizes.min():
        return False
    if names_unit:
        return True
    # A bare "Area" may also number the study areas, or repeat the area of each row's stratum.
    if not header & _MEASURES and (sizes % 1 == 0).all() and sizes.max() <= _MOST_CODES:
        return False
    groups = [roles.columns[role] for role in ("stratum", "map") if role in roles.columns]
    return all(varies(sizes, group_numbers([contents.labels(g)[known]])).any() for g in groups)


def read_sizes(rows: Rows, options: Options) -> None:
    """Give each row the `size` of its unit, in hectares if the header states a unit."""
    if "size" not in rows.columns:
        return
    table, position, name = rows.table, rows.columns["size"], rows.name("size")
    details: dict[str, Any] = {
        "option": "size_column",
        "choices": [NO_COLUMN],
        "name": quoted(name),
    }
    if _records_areas(table, rows.columns):
        raise InputError.of("sizes_recorded", source=table.source, **details)
    if other := next(
        (r for r, index in rows.columns.items() if index == position and r != "size"), None
    ):
        role = Notice(f"role_{other}")
        raise InputError.of("size_has_role", source=table.source, role=role, **details)

    cells = table.columns[position]
    numbers, where = column_numbers(table, position, options.get("decimal"), rows.notices)
    problems = check_amounts(numbers, cells, where, Notice("role_size"))
    problems += [
        Notice(
            "impossible_size",
            row=table.rows[index],
            column=quoted(name),
            value=quoted(cells[index]),
        )
        for index in np.flatnonzero(numbers.values == 0)[:1000]
    ]
    refuse(table.source, problems)
    if (uneven := varies(numbers.values, group_numbers([rows.fields["unit"]]))).any():
        where_uneven = listed(table.rows[uneven].tolist(), quote=False)
        raise InputError.of(
            "sizes_differ", source=table.source, name=quoted(name), rows=where_uneven
        )

    unit = read_unit(" ".join(word for word in _words(name) if word not in _SAMPLE_UNITS))
    if unit.unit in HECTARES_IN and unit.doubt is None:
        rows.fields["size"], rows.size_unit = numbers.values * HECTARES_IN[unit.unit], "ha"
    else:
        rows.fields["size"], rows.size_unit = numbers.values, UNKNOWN
        rows.notices.note("size_unit_unknown", file=table.source, name=quoted(name))


def refuse_sizes(rows: Rows) -> None:
    """Refuse a column of sizes, for the commands whose formulas count every unit alike."""
    if "size" in rows.columns:
        raise InputError.of(
            "sizes_not_taken",
            source=rows.table.source,
            option="size_column",
            choices=[NO_COLUMN],
            name=quoted(rows.name("size")),
        )
