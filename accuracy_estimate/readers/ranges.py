"""Rectangles of cells, by the addresses that a spreadsheet shows."""

import re
from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.readers.table import Table, blank

_RANGE = re.compile(r"([A-Z]{0,3})([1-9]\d{0,8})?:([A-Z]{0,3})([1-9]\d{0,8})?")
_BEYOND = 10**10  # the end of a range that names no last row or column


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _column_letters(number: int) -> str:
    letters = ""
    while number:
        number, last = divmod(number - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def address(table: Table) -> str:
    """The range that a table fills, such as `A1:F6`."""
    left, right = (
        _column_letters(table.column_numbers[0]),
        _column_letters(table.column_numbers[-1]),
    )
    return f"{left}{table.rows[0]}:{right}{table.rows[-1]}"


def crop(table: Table, rows: slice, columns: slice) -> Table:
    """A part of a sheet, by position, without the rows and columns that are empty in it."""
    cells = [column[rows] for column in table.columns[columns]]
    kept = [index for index, column in enumerate(cells) if not blank(column).all()]
    filled = np.zeros(len(table.rows[rows]), dtype=bool)
    for index in kept:
        filled |= ~blank(cells[index])
    column_numbers = tuple(table.column_numbers[columns][index] for index in kept)
    row_numbers = table.rows[rows][filled]

    def is_inside(cell: str) -> bool:
        letters = cell.rstrip("0123456789")
        return (
            _column_number(letters) in column_numbers
            and int(cell.removeprefix(letters)) in row_numbers
        )

    return replace(
        table,
        columns=[cells[index][filled] for index in kept],
        rows=row_numbers,
        column_numbers=column_numbers,
        unsaved=tuple(filter(is_inside, table.unsaved)),
    )


def in_range(table: Table, cells: object, option: str) -> Table:
    """The cells of `A1:F6`, of the columns `A:F`, or of the rows `1:6`."""
    match = _RANGE.fullmatch(re.sub(r"[$\s]", "", str(cells).upper()))
    if not match or not (match[1] or match[2]) or not (match[3] or match[4]):
        raise InputError.of("range_malformed", option=option, value=quoted(cells))
    top, bottom = sorted([int(match[2] or 1), int(match[4] or _BEYOND)])
    left, right = sorted([_column_number(match[1]) or 1, _column_number(match[3]) or _BEYOND])
    rows = slice(*np.searchsorted(table.rows, [top, bottom + 1]))
    columns = slice(*np.searchsorted(table.column_numbers, [left, right + 1]))
    return crop(table, rows, columns)
