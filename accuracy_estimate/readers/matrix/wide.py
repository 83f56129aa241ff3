"""A matrix as people draw it, with the same labels down its side and across its top."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from accuracy_estimate.readers import names
from accuracy_estimate.readers.header import HEADER_SEARCH_ROWS
from accuracy_estimate.readers.matrix.affixes import shared_labels, without_affixes
from accuracy_estimate.readers.matrix.layout import MARGIN, Headings, Layout, check_class_count
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.source import WrongTableError
from accuracy_estimate.readers.table import Cells, Table, blank, texts

_LABEL_SEARCH_COLUMNS = 3  # only row numbers and the name of an axis can stand left of the labels


class _Corner(NamedTuple):
    top: int
    left: int
    shared: int  # how many labels both axes have


def wide_layout(table: Table) -> Layout:
    """The cells under the header and right of the labels."""
    check_class_count(table.source, max(len(table.rows), len(table.columns)) - MARGIN)
    if len(table.columns) < 2:
        raise WrongTableError.of("matrix_one_column", source=table.source)
    cells = np.array([column.astype(object) for column in table.columns], dtype=object).T
    row_numbers = table.rows
    if table.header is not None:
        cells = np.vstack([np.array(table.names, dtype=object), cells])
        row_numbers = np.append(0, row_numbers)
    text = [texts(row) for row in cells]

    corner = _find_corner(table, cells, text)
    if not corner.shared:
        cells, corner = _with_labels_first(table, cells, text)
        text = [texts(row) for row in cells]
    top, left, _ = corner
    header = _header(table, cells, text, top)
    rows, columns, affixes = without_affixes(
        [row[left] for row in text[top + 1 :]], header[left + 1 :]
    )
    block = cells[top + 1 :, left + 1 :]
    headings = _headings(text, header, top, left)
    if affixes.rows or affixes.columns:
        headings = replace(headings, rows=affixes.rows, columns=affixes.columns)

    filled_rows = [
        index for index, name in enumerate(rows) if name or not blank(block[index]).all()
    ]
    filled_columns = [
        index for index, n in enumerate(columns) if n or not blank(block[:, index]).all()
    ]
    # pandas writes the name of the columns in the corner, and that of the rows on a row under it.
    names_axis = names.role(rows[0]) in ("map", "reference") and rows[0] not in columns
    if names_axis and len(rows) > 1 and blank(block[0]).all():
        headings = replace(headings, rows=rows[0], corner="")
        filled_rows = filled_rows[1:]

    numbers = np.broadcast_to(row_numbers[top + 1 :, None], block.shape)
    literal = table.header is not None
    layout = Layout(table.source, rows, columns, block, numbers, headings, literal)
    return layout.only(filled_rows, filled_columns)


def _find_corner(table: Table, cells: Cells, text: list[list[str]]) -> _Corner:
    """Find the corner: the cell where the labels to its right best match the labels below it."""
    tops = 1 if table.header is not None else min(HEADER_SEARCH_ROWS, len(text) - 1)
    corner = _Corner(0, 0, 0)
    for top in range(tops):
        header = _header(table, cells, text, top)
        for left in range(min(_LABEL_SEARCH_COLUMNS, len(table.columns) - 1)):
            if is_number(header[left]):
                continue
            rows, columns, _ = without_affixes(
                [row[left] for row in text[top + 1 :]], header[left + 1 :]
            )
            shared = shared_labels(rows, columns)
            if shared > corner.shared:
                corner = _Corner(top, left, shared)
    return corner


def _with_labels_first(table: Table, cells: Cells, text: list[list[str]]) -> tuple[Cells, _Corner]:
    """The cells of a matrix whose labels are right of its counts, with that column moved first."""
    width = len(table.columns)
    best, best_corner = cells, _Corner(0, 0, 1)  # one shared label may be chance
    for column in range(max(2, width - _LABEL_SEARCH_COLUMNS), width):
        order = [column, *range(column), *range(column + 1, width)]
        corner = _find_corner(
            table, cells[:, order], [[row[index] for index in order] for row in text]
        )
        if corner.left == 0 and corner.shared > best_corner.shared:
            best, best_corner = cells[:, order], corner
    if best is cells:
        raise WrongTableError.of("matrix_not_found", source=table.source)
    return best, best_corner


def _header(table: Table, cells: Cells, text: list[list[str]], top: int) -> list[str]:
    """A row as the header. R's `write.table` leaves out the corner, so it is put back."""
    is_short = table.delimiter and cells[top, -1] is None and not blank(cells[top + 1 :, -1]).any()
    if is_short and text[top][0] in [row[0] for row in text[top + 1 :] if row[0]]:
        return ["", *text[top][:-1]]
    return text[top]


def _headings(text: list[list[str]], header: list[str], top: int, left: int) -> Headings:
    above = text[top - 1] if top else []
    above_corner = [cell for cell in above[: left + 1] if names.role(cell)]
    return Headings(
        rows=_joined(cell for row in text[top + 1 :] for cell in row[:left]),
        columns=_joined(cell for cell in above[left + 1 :] if len(cell.split()) <= 4),
        corner=_joined([*header[: left + 1], *above_corner]),
        title="; ".join(_joined(row) for row in text[:top]),
        footer=_footer(text[top + 1 :]),
    )


def _footer(body: list[list[str]]) -> str:
    """The lines after the last number. A comma may have cut a sentence into cells."""
    lines = takewhile(lambda row: not any(map(is_number, row)), reversed(body))
    return "; ".join(reversed([_joined(row) for row in lines]))


def _joined(cells: Iterable[str]) -> str:
    """The text of some cells. A merged cell may repeat its text."""
    return " ".join(dict.fromkeys(cell for cell in cells if cell))
