"""Bring a table of areas into one shape: a header, and one class a row."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.labels import label, match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import limits, names, total_names, unit_names
from accuracy_estimate.readers.areas.columns import sampled
from accuracy_estimate.readers.areas.combined import class_columns
from accuracy_estimate.readers.areas.typed import (
    amount_and_unit,
    is_typed_area,
    with_header_above_amounts,
    with_labels_filled_down,
    with_two_row_header,
    with_units_in_header,
)
from accuracy_estimate.readers.areas.wide import melted
from accuracy_estimate.readers.earth_engine import unpack_lists
from accuracy_estimate.readers.numbers import is_number, readings
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import filled
from accuracy_estimate.readers.table import Table, blank, texts
from accuracy_estimate.readers.where import asked_values, find_column, keep_where
from accuracy_estimate.readers.words import word_set, words

_OVERALL_FIGURES = word_set("accuracy precision exactitude exactitud kappa")


def one_class_a_row(
    raw: Table, options: Options, notices: Notices, wanted: Collection[str], *, literal: bool
) -> Table:
    """The table with a header and one class a row, however it was laid out."""
    if len(raw.rows) > limits.STRATA + 100:
        raise InputError.of(
            "areas_too_many_rows", source=raw.source, rows=len(raw.rows), limit=limits.STRATA
        )
    given = [*class_columns(options), options.get("area_column"), options.peek("mean_column")]
    named = [label(name) for name in given if name]
    table = with_header_above_amounts(raw, named)
    if raw.header is None and len(table.columns) == 2 and _header_is_data(table, wanted):
        body = raw.take(slice(len(raw.rows) - len(table.rows) - 1, None))
        table = replace(body, header=["class", "area"], title=table.title)
        return with_units_in_header(_rows_asked(table, options, notices, wanted), wanted)
    if raw.header is None:
        joined = with_two_row_header(raw, table, wanted)
        if len(match(named, joined.names)) >= len(match(named, table.names)):
            table = joined
    table = _without_accuracies(filled(table), wanted, notices)
    table = with_labels_filled_down(filled(_with_unit_row(table)), notices)
    table = unpack_lists(_rows_asked(table, options, notices, wanted), options, wanted)
    table = with_units_in_header(table, wanted)

    # The remarks under the table may give the unit, so they must outlast any change of shape.
    body = without_footer(table, wanted, Notices())
    reshaped = _reshaped(body, options, notices, wanted, literal)
    return _with_footer(reshaped, table.take(slice(len(body.rows), None)))


def _reshaped(
    table: Table, options: Options, notices: Notices, wanted: Collection[str], literal: bool
) -> Table:
    """Put one class in each row of a table that has a header and no footer."""
    compact = _without_spare_columns(table, wanted)
    runs_across = _runs_across(compact, wanted)
    if (long := melted(compact, options, notices, wanted, is_simple=runs_across)) is not None:
        return long
    if runs_across:
        return _turned(compact, wanted, literal)
    return _without_filter_columns(table, options, wanted)


def _without_accuracies(table: Table, wanted: Collection[str], notices: Notices) -> Table:
    """Leave out last rows such as "Overall accuracy, 0.74", which end a table of results."""
    start = end = len(without_footer(table, wanted, Notices()).rows)
    while start > 1 and _is_overall_accuracy(texts(table.row(start - 1)), wanted):
        start -= 1
    if start == end:
        return table
    notices.note("footer", file=table.source, rows=listed(table.rows[start:end], quote=False))
    return table.take(np.r_[:start, end : len(table.rows)])


def _is_overall_accuracy(row: list[str], wanted: Collection[str]) -> bool:
    written = [cell for cell in row if cell]
    if len(written) != 2 or sampled(written[:1], wanted):
        return False
    if not any(number <= 100 for number in readings(written[1])):
        return False
    own = words(written[0])
    # "Omission error" or "PA" may be a stratum, and would lose its area in silence.
    is_overall = not _OVERALL_FIGURES.isdisjoint(own)
    return own == ["kappa"] or (is_overall and total_names.names_only_accuracy(written[0]))


def _with_footer(table: Table, footer: Table) -> Table:
    """Put the remarks back under a table that was reshaped."""
    if not len(footer.rows):
        return table
    remarks = ["".join(texts(footer.row(index))) for index in range(len(footer.rows))]
    first, *others = table.columns
    columns = [[*first, *remarks], *([*column, *[""] * len(remarks)] for column in others)]
    arrays = [np.array(column, dtype=object) for column in columns]
    return replace(table, columns=arrays, rows=np.concatenate([table.rows, footer.rows]))


def _rows_asked(table: Table, options: Options, notices: Notices, wanted: Collection[str]) -> Table:
    """The rows that `where` keeps, and the remarks under the table, which may give the unit."""
    body = without_footer(table, wanted, Notices())
    kept = keep_where(body, options, notices, of_areas=True)
    if len(kept.rows) == len(body.rows):
        return table
    return table.take(np.isin(table.rows, kept.rows) | (table.rows > body.rows[-1]))


def _without_filter_columns(table: Table, options: Options, wanted: Collection[str]) -> Table:
    """Drop a column in which `where` chose one value, so that a year is not taken for an area."""
    filter_columns = []
    named = {find_column(table, name) for name in class_columns(options)}
    for name, values in asked_values(options).items():
        position = find_column(table, name)
        if position is None or position in named or len(values) > 1 or len(table.columns) < 3:
            continue
        is_class = len(table.rows) == 1 and bool(sampled(values, wanted))
        if not (is_class or unit_names.area_unit(values[0])):
            filter_columns.append(position)
    kept = [position for position in range(len(table.columns)) if position not in filter_columns]
    columns = [table.columns[position] for position in kept]
    return replace(table, columns=columns, header=[table.names[position] for position in kept])


def _header_is_data(table: Table, wanted: Collection[str]) -> bool:
    """Whether what was taken for the header of two columns is already a class and its area."""
    name, size = table.names
    amount = amount_and_unit(size)
    if amount and len(table.rows) and amount_and_unit(table.columns[1][0]):
        size = amount[0]
    if not name or not is_number(size) or names.names_classes(name):
        return False
    if len(table.rows) == 1 and size in wanted:
        return False  # two numbered classes, across
    if not wanted or sampled([name], wanted):
        return True
    # The row may be a class with no plot. But a year is a header, and so is the 0 of pandas.
    return not unit_names.is_year(size) and size != "0"


def _with_unit_row(table: Table) -> Table:
    """If the row under the header holds only units, join it to the header."""
    below = texts(table.row(0))
    written = [cell for cell in below if cell]
    if not written or not all(unit_names.area_unit(c) and not is_number(c) for c in written):
        return table
    if any(map(is_typed_area, written)):
        return table
    header = [f"{name} {unit}".strip() for name, unit in zip(table.names, below, strict=True)]
    return replace(table.take(slice(1, None)), header=header)


def _without_spare_columns(table: Table, wanted: Collection[str]) -> Table:
    """The table without the empty columns that name no class."""
    kept = [
        index
        for index, name in enumerate(table.names)
        if not blank(table.columns[index]).all() or sampled([name], wanted)
    ]
    columns = [table.columns[index] for index in kept]
    return replace(table, columns=columns, header=[table.names[index] for index in kept])


def _runs_across(table: Table, wanted: Collection[str]) -> bool:
    """Whether each class has a column, and not a row."""
    if len(table.rows) > 3 or len(table.columns) < 2:
        return False
    if not all(any(map(is_number, column)) for column in table.columns[1:]):
        return False
    first = texts(table.columns[0])
    in_header = len(match(table.names, wanted))
    if in_header > 1 and in_header > len(match(first, wanted)):
        return len(table.rows) == 1 or any(map(unit_names.names_areas, first))
    if any(map(unit_names.names_areas, table.names)):
        return False
    return all(map(unit_names.names_areas, first)) or (len(first) == 1 and is_number(first[0]))


def _turned(table: Table, wanted: Collection[str], literal: bool) -> Table:
    """Transpose a table that has a column for each class."""
    first = texts(table.columns[0])
    has_row_names = not all(map(is_number, first)) or not table.names[0]
    start = 1 if has_row_names else 0
    header = first if has_row_names else ["area"] * len(first)
    classes = []
    for name in table.names[start:]:
        code = re.sub(r"^X(?=\d+$)", "", name)  # R writes X before a name that is a number
        keeps_name = name in wanted or (literal and code not in wanted)
        classes.append(name if keeps_name else code)
    columns = [classes, *(table.row(index)[start:] for index in range(len(first)))]
    return replace(
        table,
        columns=[np.array(column, dtype=object) for column in columns],
        rows=np.full(len(classes), table.rows[0]),
        header=["class", *header],
    )


def without_footer(table: Table, wanted: Collection[str], notices: Notices) -> Table:
    """Leave out a remark under the table: one cell of text, set off by an empty row or a colon."""
    cells = np.sum([~blank(column) for column in table.columns], axis=0)
    end = len(cells)
    while end > 1 and cells[end - 1] == 1:
        end -= 1
    if end == len(cells):
        return table
    remarks = ["".join(texts(table.row(index))) for index in range(end, len(cells))]
    is_apart = table.rows[end] > table.rows[end - 1] + 1 or ":" in remarks[0]
    if not is_apart or is_number(remarks[0]) or match(remarks, wanted):
        return table
    notices.note("footer", file=table.source, rows=listed(table.rows[end:], quote=False))
    return table.take(slice(end))
