"""The cells and layout of a sheet in any workbook format, and their conversion to a table."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from accuracy_estimate.errors import listed
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.table import Table, blank, from_rows

UNKNOWN_FORMULA = "=…"  # binary formats keep a formula as code, not as text
# A total only repeats what other cells hold, so a missing result needs no warning.
_TOTAL = re.compile(r"=SUM\([$A-Z0-9\[\].]+:[$A-Z0-9\[\].]+\)", re.IGNORECASE)
_PLAIN = frozenset({str, int, float})


class Merge(NamedTuple):
    """A merged range, ends included. Rows and columns count from 1, here and in `Sheet`."""

    top: int
    left: int
    bottom: int
    right: int


class Formula(NamedTuple):
    """A formula that has no saved result, or whose saved 0 may be only a placeholder."""

    row: int
    column: int
    text: str
    saved_zero: bool


@dataclass
class Sheet:
    """The rows of a sheet from cell A1, with its errors, formulas, merges and hidden rows."""

    rows: Iterable[list[Any]] = ()
    errors: list[tuple[int, int, str]] = field(default_factory=list)
    doubtful: list[Formula] = field(default_factory=list)
    formulas: int = 0
    results: int = 0  # the number of formulas whose result is neither 0 nor empty
    merges: list[Merge] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def _text_or_number(value: Any) -> Any:
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    return value if type(value) in _PLAIN else str(value)


def _corrected(
    rows: Iterable[list[Any]], texts: Sequence[tuple[int, int, str]]
) -> Iterator[list[Any]]:
    """The rows as text and numbers, with `texts` put in their cells."""
    by_row: dict[int, dict[int, str]] = {}
    for number, column, text in texts:
        by_row.setdefault(number, {})[column] = text

    def correct(row: list[Any], cells: dict[int, str]) -> list[Any]:
        row = row + [""] * (max(cells) - len(row))
        for column, text in cells.items():
            row[column - 1] = text
        return row

    number = 0
    for number, row in enumerate(rows, 1):
        if not _PLAIN.issuperset(map(type, row)):
            row = [_text_or_number(value) for value in row]
        yield correct(row, by_row[number]) if number in by_row else row
    for later in range(number + 1, max(by_row, default=0) + 1):
        yield correct([], by_row[later]) if later in by_row else []


def _fill_merges(table: Table, merges: Sequence[Merge]) -> list[str]:
    """Copy each merged value to the cells of its range. Return the ranges filled with a number.

    Only data cells are filled, which are the cells below a heading. A title, a header or the name
    of a matrix's axis has no heading above it, so it stays in one cell. No row or column is added,
    so a plot that is two rows high stays one plot.
    """
    filled = np.array([~blank(column) for column in table.columns])
    headings = filled & (filled.sum(axis=0) > 1)
    first_heading = np.where(headings.any(axis=1), headings.argmax(axis=1), len(table.rows))
    numeric_ranges, covered = [], 0
    for merge in sorted(merges):
        top, row_stop = np.searchsorted(table.rows, [merge.top, merge.bottom + 1])
        left, column_stop = np.searchsorted(table.column_numbers, [merge.left, merge.right + 1])
        size = int((row_stop - top) * (column_stop - left))
        if row_stop <= top or size < 2 or not filled[left, top]:
            continue
        covered += size
        limits.check_cells(table.source, covered)
        is_data = first_heading[left:column_stop].max() < top and filled[:, top].sum() > 1
        if is_data and column_stop - left > 1:  # it could be the header of a second table
            follows_filled_row = table.rows[top - 1] == merge.top - 1
            is_data = follows_filled_row and all(
                c[top - 1] != "" for c in table.columns[left:column_stop]
            )
        if not is_data:
            continue
        value = table.columns[left][top]
        for column in table.columns[left:column_stop]:
            cells = column[top:row_stop]
            cells[cells == ""] = value
        if not isinstance(value, str):
            numeric_ranges.append(f"{cell_name(*merge[:2])}:{cell_name(*merge[2:])}")
    return numeric_ranges


def to_table(source: str, sheet: Sheet) -> Table:
    """Convert a sheet to a table.

    A formula gives its saved result. If it has none, it gives its text, so that it is never read as
    a blank or as a false 0.

    Some programs save 0 for every formula, and mark the workbook to be calculated when opened. Such
    a 0 is kept, with a warning, only if most other formulas have results.
    """
    has_results = sheet.results > sheet.formulas / 2
    texts, unsaved = list(sheet.errors), []
    for formula in sheet.doubtful:
        is_kept = formula.saved_zero and has_results
        if not is_kept:
            texts.append((formula.row, formula.column, formula.text))
        if is_kept or not _TOTAL.fullmatch(formula.text):
            unsaved.append(cell_name(formula.row, formula.column))
    table = from_rows(source, _corrected(sheet.rows, texts), padding="")
    warnings = []
    if sheet.merges and table.columns and (ranges := _fill_merges(table, sheet.merges)):
        warnings.append(
            Notice("book_merged_numbers", file=source, cells=listed(ranges, quote=False))
        )
    if hidden := np.intersect1d(table.rows, np.array(sheet.hidden, dtype=np.int64)).tolist():
        warnings.append(Notice("book_hidden_rows", file=source, rows=listed(hidden, quote=False)))
    return replace(table, unsaved=tuple(unsaved), warnings=tuple(warnings))
