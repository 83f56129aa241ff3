"""What a recogniser returns, and the steps that several of them share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError
from accuracy_estimate.labels import label
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers.matrix.layout import Headings, Layout, check_class_count
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, texts

TOTAL = "Total"


@dataclass(frozen=True)
class Export:
    """A program's matrix. Every row and column of `layout` is a class, unless it is `TOTAL`."""

    layout: Layout
    reference_in: Choice
    choices: tuple[Choice, ...] = ()


class Row(NamedTuple):
    """A row of a file: its number, and its cells up to the last one that is filled."""

    number: int
    cells: list[str]


class Counts(NamedTuple):
    """A row of a matrix: its number in the file, its label and its counts."""

    number: int
    name: str
    cells: Sequence[Any]


def mentions(table: Table, mark: str) -> bool:
    """Whether a cell of the first column contains `mark`. This quickly rules out other tables."""
    first = table.columns[0] if table.columns else ()
    return any(isinstance(cell, str) and mark in cell for cell in first)


def rows_of(table: Table) -> list[Row]:
    """The rows as text, with the header first if the table has one."""
    rows = [Row(0, table.names)] if table.header is not None else []
    rows += [Row(int(number), texts(table.row(index))) for index, number in enumerate(table.rows)]
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
    return [row for row in rows if row.cells]


def damaged(source: str, program: str, row: int) -> InputError:
    """The error for a file that has a program's marks, but not its whole matrix."""
    return InputError.of("export_damaged", source=source, program=program, row=row)


def only_one(source: str, starts: Sequence[int]) -> int:
    """Where the matrix starts. A file with several matrices is refused."""
    if len(starts) > 1:
        raise InputError.of("export_several", source=source, n=len(starts))
    return starts[0]


def layout_of(source: str, program: str, columns: list[str], rows: list[Counts]) -> Layout:
    """The counts with their labels. Each row must have a count for each column."""
    check_class_count(source, max(len(rows), len(columns)) - 1)
    if not rows or not columns:
        raise InputError.of("matrix_all_zero", source=source)
    for row in rows:
        if len(row.cells) != len(columns):
            raise damaged(source, program, row.number)
    cells = np.array([list(row.cells) for row in rows], dtype=object)
    numbers = np.broadcast_to(np.array([[row.number] for row in rows]), cells.shape)
    return Layout(source, [row.name for row in rows], columns, cells, numbers, Headings())


def side_by_side(program: str, panels: list[Layout]) -> Layout:
    """One matrix from the panels that a report cuts it into, each with some of the columns."""
    first = panels[0]
    for panel in panels:
        if panel.rows != first.rows:
            raise damaged(first.source, program, int(panel.row_numbers[0, 0]))
    return Layout(
        first.source,
        first.rows,
        [name for panel in panels for name in panel.columns],
        np.hstack([panel.cells for panel in panels]),
        np.hstack([panel.row_numbers for panel in panels]),
        first.headings,
    )


def without_unused(layout: Layout, candidates: Sequence[str]) -> Layout:
    """Leave out those of `candidates` that have no sample on either axis."""
    filled = np.array([[str(cell).strip("0.") != "" for cell in row] for row in layout.cells])
    used = {name for name, row in zip(layout.rows, filled, strict=True) if row.any()}
    used |= {name for name, column in zip(layout.columns, filled.T, strict=True) if column.any()}
    if not used:
        raise InputError.of("matrix_all_zero", source=layout.source)
    unused = set(candidates) - used
    return layout.only(
        [index for index, name in enumerate(layout.rows) if name not in unused],
        [index for index, name in enumerate(layout.columns) if name not in unused],
    )


def stated_axes(source: str, program: str, reference_in: str) -> Choice:
    """The axes of a program that always writes them the same way."""
    side = Notice("matrix_rows") if reference_in == "rows" else Notice("matrix_columns")
    reason = Notice("export_axes", file=source, program=program, side=side)
    other = "columns" if reference_in == "rows" else "rows"
    return Choice("reference_in", reference_in, Basis.STATED, reason, (other,))


def numbered_layout(
    source: str, program: str, rows: list[Row], first: int, options: Options
) -> tuple[Layout, Choice]:
    """A matrix with no labels, whose program gives a row to every code from `first` up.

    `labels` may name all its rows, or only those that are in use.
    """
    codes = [str(first + index) for index in range(len(rows))]
    counts = [Counts(row.number, code, row.cells) for row, code in zip(rows, codes, strict=True)]
    layout = without_unused(layout_of(source, program, codes, counts), codes)
    given = options.get("labels")
    if given is None:
        reason = Notice("export_numbered", file=source, program=program, first=first)
        return layout, Choice("labels", layout.rows, Basis.ASSUMED, reason)
    names = [label(name) for name in given]
    if len(names) == len(codes):
        names = [names[codes.index(code)] for code in layout.rows]
    return layout.labelled(names), Choice("labels", names, Basis.GIVEN)
