"""A matrix with one row for each pair of classes, as R writes a table: map, reference, count."""

from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import InputError, listed, refuse
from accuracy_estimate.labels import label, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names, total_names
from accuracy_estimate.readers.header import with_header
from accuracy_estimate.readers.matrix.layout import MARGIN, Headings, Layout, check_class_count
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import WrongTableError
from accuracy_estimate.readers.table import Table, texts
from accuracy_estimate.readers.where import keep_where

_R_HEADERS = {"Var1": "map", "Var2": "reference"}


def long_layout(table: Table, options: Options, notices: Notices) -> Layout | None:
    """The matrix of a long table, or None if the table is not one."""
    given = {"map": options.get("map_column"), "reference": options.get("reference_column")}
    try:
        table = with_header(table, given.values())
    except InputError:
        return None  # a ragged header is for the wide layout to judge
    roles = [_R_HEADERS.get(name) or names.role(name) for name in table.names]
    positions: dict[str, int] = {
        role: roles.index(role) for role in ("map", "reference", "count") if role in roles
    }
    for role, name in given.items():
        if name:
            positions[role] = table.position(name, f"--{role}-column")
    if "map" not in positions or "reference" not in positions:
        return None
    headers = {table.names[positions[axis]] for axis in given}
    if headers <= set(texts(table.columns[0][: len(table.columns)])):
        return None  # classes with names such as "Mapped" and "Observed", in a wide matrix

    for axis in given:
        labels = set(texts(table.columns[positions[axis]][: len(table.columns)]))
        if len(labels.intersection(table.names) - {""}) > 1:
            return None  # the classes are also headers, so a class called "N" is no count

    if "count" not in positions:
        rest = [
            position
            for position, name in enumerate(table.names)
            if name and position not in positions.values()
        ]
        filters = match(map(label, options.peek("where") or ()), table.names).values()
        rest = [position for position in rest if table.names[position] not in filters]
        if len(rest) > 1 and len(table.rows) < len(table.columns) + MARGIN:
            return None  # two axis titles in the header of a wide matrix
        if len(rest) != 1 or roles[rest[0]] is not None:
            raise WrongTableError.of("matrix_without_counts", source=table.source)
        positions["count"] = rest[0]
    layout = _spread(keep_where(table, options, notices), positions)
    if headers == set(_R_HEADERS) and not any(given.values()):
        return layout  # R's default names do not say which column is the reference
    return replace(layout, headings=Headings(rows="map", columns="reference"))


def _spread(table: Table, positions: dict[str, int]) -> Layout:
    """Put each count in the cell of its pair. A pair that is not listed has a count of 0."""
    mapped = texts(table.columns[positions["map"]])
    observed = texts(table.columns[positions["reference"]])
    rows = {name: index for index, name in enumerate(dict.fromkeys(mapped))}
    columns = {name: index for index, name in enumerate(dict.fromkeys(observed))}
    check_class_count(table.source, max(len(rows), len(columns)))
    if rows.keys() == columns.keys():
        columns = rows  # a long table has no order of columns to disagree with

    cells = np.zeros((len(rows), len(columns)), dtype=object)
    row_numbers = np.zeros(cells.shape, dtype=int)
    problems = []
    counts = table.columns[positions["count"]]
    for row, column, count, number in zip(mapped, observed, counts, table.rows, strict=True):
        cell = rows[row], columns[column]
        if first := row_numbers[cell]:
            pair = listed([row, column])
            problems.append(Notice("matrix_pair_repeated", pair=pair, first=first, second=number))
        cells[cell] = None if count == "" else count
        row_numbers[cell] = number
    refuse(table.source, problems)

    # A total that is given for one cell only is not a total of 0 for the others.
    in_total = np.logical_or.outer(
        [not name or total_names.is_total(name) for name in rows],
        [not name or total_names.is_total(name) for name in columns],
    )
    cells[in_total & (row_numbers == 0)] = ""
    return Layout(table.source, list(rows), list(columns), cells, row_numbers, Headings())
