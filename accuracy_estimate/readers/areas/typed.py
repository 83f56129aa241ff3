"""Tidy a table that a person typed: two-row headers, units in cells, labels written only once."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names, unit_names
from accuracy_estimate.readers.areas.columns import sampled
from accuracy_estimate.readers.header import HEADER_SEARCH_ROWS, split_at, with_header
from accuracy_estimate.readers.numbers import is_number, readings
from accuracy_estimate.readers.table import Table, blank, texts
from accuracy_estimate.readers.unit_phrases import MULTIPLES, UNIT_OF_WORD
from accuracy_estimate.readers.words import key

_NOT_DIGIT = re.compile(r"\D")
_WITH_UNIT = re.compile(r"(-?\d[\d\s.,'’]{0,40}?)\s*([^\W\d].{0,30})")


def amount_and_unit(cell: object) -> tuple[str, str] | None:
    """The number and the unit of a cell such as `20 000 ha`."""
    match = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    unit = UNIT_OF_WORD.get(key(match[2])) if match else None
    if match is None or unit in (None, "share") or not is_number(match[1]):
        return None
    return match[1], str(unit)


def is_typed_area(cell: object) -> bool:
    """Whether a cell is an area with its unit. `1000 ha` may well be just a unit."""
    amount = amount_and_unit(cell)
    return amount is not None and key(amount[0]) not in MULTIPLES


def with_header_above_amounts(raw: Table, named: Sequence[str]) -> Table:
    """Find the header, and do not take a row of cells such as `20 ha` for one."""
    if raw.header is not None:
        return raw
    columns = [column.copy() for column in raw.columns]
    for column in columns:
        for index, cell in enumerate(column[:HEADER_SEARCH_ROWS]):
            if is_typed_area(cell):
                column[index] = _NOT_DIGIT.sub("", cell)
    body = with_header(replace(raw, columns=columns), named)
    return split_at(raw, len(raw.rows) - len(body.rows) - 1)


def with_units_in_header(table: Table, wanted: Collection[str]) -> Table:
    """Move a unit that is typed after the numbers to the header of their column."""
    columns, header = list(table.columns), table.names
    for position, (name, cells) in enumerate(zip(table.names, table.columns, strict=True)):
        amounts = [amount_and_unit(cell) for cell in cells]
        units = sorted({amount[1] for amount in amounts if amount})
        if not units or names.names_classes(name) or sampled(texts(cells), wanted):
            continue
        is_label = position == 0 and len(cells) > 1 and not unit_names.names_areas(name)
        if is_label or 2 * sum(map(bool, amounts)) <= len(cells):
            continue  # classes of sizes, or a unit in too few cells to speak for the others
        if len(units) > 1:
            raise InputError.of(
                "areas_several_units", source=table.source, name=quoted(name), units=listed(units)
            )
        bare = [amount[0] if amount else cell for amount, cell in zip(amounts, cells, strict=True)]
        columns[position] = np.array(bare, dtype=object)
        if unit_names.area_unit(name) != units[0]:
            header[position] = f"{name} [{units[0]}]"
    return replace(table, columns=columns, header=header)


def holds_percentages(table: Table, position: int) -> bool:
    """Whether the numbers of a column are typed with `%`. Refuse `0.5%` beside `99.5`."""
    numbers = [cell for cell in table.columns[position] if is_number(cell)]
    signed = [cell for cell in numbers if str(cell).endswith("%")]
    if not signed:
        return False
    for cell in numbers:
        if not str(cell).endswith("%") and np.nanmin(readings(cell)) > 1:
            name, units = quoted(table.names[position]), listed([signed[0], cell])
            raise InputError.of("areas_several_units", source=table.source, name=name, units=units)
    return True


def with_labels_filled_down(table: Table, notices: Notices) -> Table:
    """Repeat a year or region that is typed only in the first row of its classes."""
    columns = list(table.columns)
    for position, cells in enumerate(table.columns[:-2]):
        starts = np.flatnonzero(~blank(cells))
        if len(starts) < 2 or starts[0] or np.diff(starts).min() < 2:
            continue
        # The list of classes must start again at each label. Otherwise a blank may mean "unknown".
        following = texts(table.columns[position + 1])
        firsts = {following[start] for start in starts} - {""}
        if len(firsts) != 1 or sum(name in firsts for name in following) > len(starts):
            continue
        above = starts[np.searchsorted(starts, np.arange(len(cells)), side="right") - 1]
        is_remark = blank(table.columns[position + 1])
        columns[position] = np.where(is_remark, cells, cells[above])
        notices.note("areas_filled_down", file=table.source, name=quoted(table.names[position]))
    return replace(table, columns=columns)


def with_two_row_header(raw: Table, table: Table, wanted: Collection[str]) -> Table:
    """Join the header with the row below or above it, if the two rows form one header."""
    header_row = len(raw.rows) - len(table.rows) - 1
    for top in (header_row, header_row - 1):
        if top < 0 or top + 2 >= len(raw.rows):
            continue
        upper, lower = texts(raw.row(top)), texts(raw.row(top + 1))
        if not _spans(upper, lower, wanted):
            continue
        header, above = [], ""
        for first, second in zip(upper, lower, strict=True):
            above = first or above
            header.append(_joined(above, second))
        return replace(raw.take(slice(top + 2, None)), header=header, title=table.title)
    return table


def _spans(upper: Sequence[str], lower: Sequence[str], wanted: Collection[str]) -> bool:
    """Whether the first column is named once, and an upper cell stands over two lower names."""
    if not upper[0] or lower[0] not in ("", upper[0]):
        return False
    numbers = [cell for cell in lower if is_number(cell) and cell not in wanted]
    if not all(map(unit_names.is_year, numbers)):
        return False
    return any(
        upper[index]
        and upper[index + 1] in ("", upper[index])
        and "" != lower[index] != lower[index + 1] != ""
        for index in range(1, len(upper) - 1)
    )


def _joined(upper: str, lower: str) -> str:
    if lower in ("", upper):
        return upper
    is_class = not (unit_names.is_year(lower) or unit_names.names_only_areas(lower))
    if is_class and unit_names.names_only_areas(upper):
        return f"{lower} ({' '.join(re.split(r'[][() ]+', upper)).strip()})"
    return f"{upper} {lower}"
