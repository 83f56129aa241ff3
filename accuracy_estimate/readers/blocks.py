"""Find the separate tables of one sheet.

An empty row or column is not enough to separate two tables, because people also leave gaps inside
a table. The cells after the gap must have their own header. A table beside another table must also
have its own row labels.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from accuracy_estimate.readers import names, total_names, unit_names
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.ranges import crop
from accuracy_estimate.readers.table import Table, texts

_ALL = slice(None)
_HEADER_ROWS = 3  # the names of the axes may stand above the header
_ROWS_SEEN = 60
_MOST_GAPS = 200  # more than these are the spacing of one long table

Rows = list[list[str]]


@dataclass(frozen=True)
class Blocks:
    """The tables of a sheet, each with its title.

    Attributes:
        headers_differ: A table lies below another, and does not continue it.
        rows_differ: A table lies beside another, and its rows are about other things.
    """

    tables: list[Table]
    headers_differ: bool = False
    rows_differ: bool = False


def _first_rows(table: Table, start: int = 0, end: int | None = None) -> Rows:
    """The first rows that are not titles or remarks, as text."""
    stop = min(len(table.rows) if end is None else end, start + _ROWS_SEEN)
    rows = [texts(table.row(at)) for at in range(start, stop)]
    return [row for row in rows if sum(map(bool, row)) > 1]


def _heads_matrix(row: list[str], columns: Rows) -> bool:
    """Whether the row repeats the labels that stand in one of the first columns."""
    filled = [at for at, column in enumerate(columns) if any(column)]
    for at in filled[:2]:
        labels = [cell for cell in columns[at] if cell]
        shared = set(labels).intersection(row[at + 1 :])
        is_distinct = len(set(labels)) == len(labels) and not is_number(row[at])
        if is_distinct and len(shared) >= max(2, len(labels) / 3):
            return True
    return False


def _is_usual(name: str) -> bool:
    """Whether a cell is a header that would not also be the name of a class."""
    has_role = names.role(name) in ("id", "map", "reference", "stratum")
    return len(name) > 1 and (has_role or names.names_classes(name) or unit_names.names_areas(name))


def _is_header(row: list[str], below: Rows) -> bool:
    columns = [list(column) for column in zip(*below, strict=True)]
    if _heads_matrix(row, columns):
        return True
    named = [(name, column) for name, column in zip(row, columns, strict=True) if name]
    if any(name in column for name, column in named):
        return False
    worded = [(name, column) for name, column in named if not is_number(name)]
    usual = sum(_is_usual(name) for name, _ in worded)
    over_numbers = sum(
        any(column) and all(is_number(cell) for cell in column if cell) for _, column in worded
    )
    # One word above numbers may be a missing value, and one usual name may be a class.
    return usual + over_numbers > 1 and 2 * len(worded) >= len(named)


def _header_at(rows: Rows) -> int | None:
    tried = range(min(_HEADER_ROWS, len(rows) - 1))
    for at in tried:
        if _is_header(rows[at], rows[at + 1 :]):
            return at
        if any(map(is_number, rows[at])):
            break  # the data have begun
    return None


def _continues(header: list[str], earlier: list[str]) -> bool:
    pairs = zip(header, earlier, strict=True)
    return all(name.lower() == other.lower() for name, other in pairs if name)


def _below_each_other(table: Table) -> Blocks:
    gaps = np.flatnonzero(np.diff(table.rows) > 1) + 1
    if not 0 < len(gaps) <= _MOST_GAPS:
        return Blocks([table])
    starts: list[int] = []
    headers: Rows = []
    after_cells = 0  # what follows the last row of cells is the title of the next table
    for start, end in pairwise([0, *gaps, len(table.rows)]):
        rows = _first_rows(table, start, end)
        if len(rows) == 1:  # a header may be set off from its rows
            rows = _first_rows(table, start)
        if (at := _header_at(rows)) is not None:
            starts.append(after_cells)
            headers.append(rows[at])
        if _first_rows(table, start, end):
            after_cells = end
    if not starts:
        return Blocks([table])
    # What stands above the first header is a title, unless it is too long to be one.
    is_table_above = len(_first_rows(table, 0, starts[0])) > _HEADER_ROWS
    cuts = [0, *(starts if is_table_above else starts[1:]), len(table.rows)]
    tables = [crop(table, slice(start, end), _ALL) for start, end in pairwise(cuts)]
    differ = is_table_above or not all(_continues(header, headers[0]) for header in headers)
    return Blocks(tables, headers_differ=differ)


def _labels(table: Table) -> dict[int, str]:
    """The label of each row by its number, if there is a header and no label repeats."""
    rows = _first_rows(table)
    if (at := _header_at(rows)) is None:
        return {}
    seen = [texts(table.row(index)) for index in range(min(len(table.rows), _ROWS_SEEN))]
    labels: dict[int, str] = {}
    for index in range(seen.index(rows[at]) + 1, len(seen)):
        if not seen[index][0] or (labels and table.rows[index] > table.rows[index - 1] + 1):
            break
        labels[int(table.rows[index])] = seen[index][0]
    return labels if len(set(labels.values())) == len(labels) > 1 else {}


def _is_keyed_like(labels: dict[int, str], other: Table) -> bool:
    """Whether most of the labels are also in one column of the other table."""
    own = set(labels.values())
    columns = (set(texts(set(column))) for column in other.columns)
    return bool(own) and any(2 * len(own & column) > len(own) for column in columns)


def _is_aligned(labels: dict[int, str], other: Table) -> bool:
    """Whether the other table has the same label in each of these rows."""
    shared = np.isin(other.rows, list(labels))
    return any(texts(column[shared]) == list(labels.values()) for column in other.columns)


def _beside_each_other(table: Table) -> Blocks:
    gaps = np.flatnonzero(np.diff(table.column_numbers) > 1) + 1
    if not 0 < len(gaps) <= _MOST_GAPS:
        return Blocks([table])
    top = table.take(slice(10 * _ROWS_SEEN))
    cuts, differ = [0], False
    for start, end in pairwise([*gaps, len(table.columns)]):
        left, right = crop(top, _ALL, slice(cuts[-1], start)), crop(top, _ALL, slice(start, end))
        if any(_header_at(_first_rows(side)) is None for side in (left, right)):
            continue
        sides = [(_labels(right), left), (_labels(left), right)]
        keyed = [(labels, other) for labels, other in sides if _is_keyed_like(labels, other)]
        if keyed:
            cuts.append(start)
            differ |= not any(_is_aligned(labels, other) for labels, other in keyed)
    if len(cuts) == 1:
        return Blocks([table])
    spans = pairwise([*cuts, len(table.columns)])
    return Blocks([crop(table, _ALL, slice(*span)) for span in spans], rows_differ=differ)


def find_blocks(table: Table) -> Blocks:
    """Cut a sheet at the gaps that separate tables. Then cut each part in the same way."""
    for cut in (_beside_each_other, _below_each_other):
        outer = cut(table)
        if len(outer.tables) > 1:
            inner = [find_blocks(part) for part in outer.tables]
            return Blocks(
                [part for blocks in inner for part in blocks.tables],
                any(blocks.headers_differ for blocks in (outer, *inner)),
                any(blocks.rows_differ for blocks in (outer, *inner)),
            )
    return Blocks([table])


def holds_no_areas(table: Table) -> bool:
    """Whether a table is a matrix, a list of plots or a list of accuracies, with no areas in it."""
    rows = _first_rows(table)
    if (at := _header_at(rows)) is None or any(map(unit_names.names_areas, rows[at])):
        return False
    if any(map(total_names.names_accuracy, filter(None, rows[at]))):
        return True
    columns = [list(column) for column in zip(*rows[at + 1 :], strict=True)]
    return _heads_matrix(rows[at], columns) or "reference" in map(names.role, rows[at])


def labelled_rows(table: Table) -> dict[str, list[str]]:
    """The cells under the header of a small table, by the label of their row."""
    rows = _first_rows(table)
    at = _header_at(rows)
    if at is None or len(table.rows) > _ROWS_SEEN:
        return {}
    return {row[0]: row[1:] for row in rows[at + 1 :]}
