"""Areas with a column for each class, and a row for each year or region."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names, total_names, unit_names
from accuracy_estimate.readers.areas.columns import sampled
from accuracy_estimate.readers.areas.combined import class_columns
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, texts
from accuracy_estimate.readers.unit_phrases import AREA_WORDS, MULTIPLES, UNIT_OF_WORD
from accuracy_estimate.readers.where import asked_values, find_column
from accuracy_estimate.readers.words import key, word_set, words
from accuracy_estimate.units import HECTARES_IN

_YEAR_WORDS = word_set("year years yr annee annees an ano anos anio date fecha tahun")
_ANY_AREA_WORD = "|".join(sorted({*AREA_WORDS, "área"}))
_AREA_WORD = (
    rf"^(?:{_ANY_AREA_WORD})[\s_.]+(?:(?:of|de|du)[ _])?",
    rf"[\s_.]+(?:{_ANY_AREA_WORD})$",
)
_IN_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]")
_LAST_WORD = re.compile(r"(.+?)[\s_.,]+(?:(?:in|en)[ _])?([^\s_.,]+)")


def _class_and_unit(header: str, wanted: Collection[str]) -> tuple[str, str]:
    """Split a header such as `Forêt (ha)` into a class and a unit. The unit may be empty."""
    if sampled([header], wanted):
        return header, ""
    if (match := _IN_BRACKETS.fullmatch(header)) and unit_names.names_only_areas(match[2]):
        return match[1], match[2]
    if (match := _LAST_WORD.fullmatch(header)) and key(match[2]) in UNIT_OF_WORD:
        name, _, before = match[1].replace("_", " ").rpartition(" ")
        if name and key(before) in MULTIPLES and not sampled([match[1]], wanted):
            return header[: len(name)], f"{before} {match[2]}"
        return match[1], match[2]
    if re.fullmatch(r"X\d+", header) and header[1:] in wanted:
        return header[1:], ""  # R writes X before a name that is a number
    return header, ""


def _without_area_word(name: str, wanted: Collection[str]) -> str:
    """Shorten `Forest area` to `Forest`, if that is a class of the sample."""
    shorter = [re.sub(pattern, "", name, flags=re.IGNORECASE) for pattern in _AREA_WORD]
    return next(iter(sampled([name, *shorter], wanted)), name)


def _describes_rows(table: Table, position: int) -> bool:
    """Whether a column that is no class of the sample holds names, years or ids, and not areas."""
    header, cells = table.names[position], texts(table.columns[position])
    if not any(map(is_number, cells)):
        return True
    # "N" and "No" may be classes, so row numbers must also count up.
    counts_up = cells in ([str(start + n) for n in range(len(cells))] for start in (0, 1))
    if position == 0 and (not header or (counts_up and names.numbers_rows(header))):
        return True
    if _YEAR_WORDS.intersection(words(header)) and all(map(unit_names.is_year, cells)):
        return True
    return position == 0 and len(set(cells)) > 1 and all(map(unit_names.is_year, cells))


def melted(
    table: Table, options: Options, notices: Notices, wanted: Collection[str], *, is_simple: bool
) -> Table | None:
    """The table with a row for each cell, or None if its columns are not classes.

    `is_simple` means that the caller can transpose the table. The result is then also None, unless
    the headers hold units, or a column holds years or regions.
    """
    named = [*class_columns(options), *filter(None, [options.peek("area_column")])]
    if named and all(find_column(table, str(name)) is not None for name in named):
        return None
    if len(class_columns(options)) > 1:
        wanted = {name[index + 1 :] for name in wanted for index, c in enumerate(name) if c == "_"}
    asked = {find_column(table, name) for name in asked_values(options)} - {None}
    split = [_class_and_unit(header, wanted) for header in table.names]
    split = [(_without_area_word(name, wanted), unit) for name, unit in split]
    in_sample = sampled((name for name, _ in split), wanted)
    groups = [
        position
        for position, (name, _) in enumerate(split)
        if position in asked or (name not in in_sample and _describes_rows(table, position))
    ]
    if not groups and len(table.rows) > 1 and split[0][0] not in in_sample:
        groups = [0]  # something must tell the rows apart, such as the code of a region
    classes = [position for position in range(len(split)) if position not in groups]
    has_units = any(split[position][1] for position in classes)
    has_row_names = groups == [0] and not (table.names[0] and is_number(table.columns[0][0]))
    if is_simple and not (asked or has_units) and (not groups or has_row_names):
        return None
    labels = {split[position][0] for position in classes}
    if wanted:
        unasked = (column for index, column in enumerate(table.columns) if index not in asked)
        down = max((len(sampled(texts(column), wanted)) for column in unasked), default=0)
        if len(sampled(labels, wanted)) <= max(1, down):
            return None
    elif len(labels) < 2 or not _may_be_classes(table, labels, groups, asked):
        return None

    classes, unit = _in_one_unit(table, classes, split)
    if groups:
        headers = listed(table.names[position] for position in groups)
        notices.note("areas_across", file=table.source, names=headers)
    count = len(classes)
    columns = [
        *(np.repeat(table.columns[position], count) for position in groups),
        np.tile(np.array([split[position][0] for position in classes], object), len(table.rows)),
        np.array([table.columns[position] for position in classes], object).T.ravel(),
    ]
    header = [*(table.names[index] for index in groups), "class", _area_header(table, groups, unit)]
    return replace(table, columns=columns, rows=np.repeat(table.rows, count), header=header)


def _may_be_classes(
    table: Table, labels: set[str], groups: list[int], asked: Collection[int | None]
) -> bool:
    """Whether the headers can be the classes, when there is no sample to compare them with."""
    if len(table.rows) > 1 and not (asked and set(groups) <= set(asked)):
        return False
    if any(map(names.names_classes, table.names)):
        return False
    return not any(
        unit_names.names_only_areas(name) or unit_names.is_year(name)
        for name in labels
        if not total_names.is_total(name)
    )


def _in_one_unit(
    table: Table, classes: list[int], split: list[tuple[str, str]]
) -> tuple[list[int], str]:
    """The columns to read and their unit. Each class may be given twice, as in ha and in %."""
    by_unit: dict[str | None, list[int]] = {}
    for position in classes:
        if text := split[position][1]:
            by_unit.setdefault(unit_names.area_unit(text), []).append(position)
    if not by_unit:
        return classes, ""
    best = by_unit[min(by_unit, key=lambda unit: (unit not in HECTARES_IN, unit != "pixels"))]
    covered = {split[position][0] for position in best}
    for position in classes:
        name, text = split[position]
        if text and name not in covered:
            first, other = quoted(table.names[best[0]]), quoted(table.names[position])
            raise InputError.of("areas_units_across", source=table.source, first=first, other=other)
    return [index for index in classes if index in best or not split[index][1]], split[best[0]][1]


def _area_header(table: Table, groups: list[int], unit: str) -> str:
    """The unit is in the headers of the classes, or in a cell that names the row."""
    if unit:
        return f"area ({unit})"
    for position in groups:
        cells = set(texts(table.columns[position]))
        if len(cells) == 1 and unit_names.names_areas(cell := cells.pop()):
            return cell
    return "area"
