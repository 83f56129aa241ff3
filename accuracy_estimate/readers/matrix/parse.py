"""Read the counts of a matrix as the choices say, and check them against its totals."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, InputWarning, listed, quoted, refuse
from accuracy_estimate.labels import label
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.matrix.kinds import Kind, positions
from accuracy_estimate.readers.matrix.layout import ZEROS, Layout, check_class_count
from accuracy_estimate.readers.matrix.lines import Lines
from accuracy_estimate.readers.matrix.margins import Floats, Margins, Values
from accuracy_estimate.readers.numbers import check_amounts, read_numbers
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Cells, Table, blank
from accuracy_estimate.readers.unit_phrases import AREA_WORDS, UNIT_WORDS, read_unit
from accuracy_estimate.readers.words import words
from accuracy_estimate.units import HECTARES_IN


@dataclass(frozen=True)
class Matrix:
    """Counts with map classes in rows and reference classes in columns; not always square.

    Attributes:
        areas: The table of the areas that stand beside the counts, if any do.
        row_numbers: The row of the file that each count is in, in the shape of `counts`.
        areas_equal_totals: Whether those areas equal the totals of the counts, which is suspect.
    """

    source: str
    counts: pd.DataFrame
    areas: Table | None = None
    row_numbers: Cells | None = None
    areas_equal_totals: bool = False


def parse_matrix(
    table: Table,
    layout: Layout,
    lines: Lines,
    reference_in: str,
    options: Options,
    notices: Notices,
) -> Matrix:
    """Read the rows and columns that are classes, and put the map classes in rows."""
    source = table.source
    _note_left_out(layout, lines, notices)
    row_kinds, column_kinds, values = lines.rows, lines.columns, lines.values
    if reference_in == "rows":
        layout, values = layout.turned(), values.turned()
        row_kinds, column_kinds = column_kinds, row_kinds
    rows, columns = positions(row_kinds, Kind.CLASS), positions(column_kinds, Kind.CLASS)
    total_rows = positions(row_kinds, Kind.TOTAL)
    total_columns = positions(column_kinds, Kind.TOTAL)
    check_class_count(source, max(len(rows), len(columns)))

    classes = layout.only(rows, columns)
    with_totals = layout.only(rows + total_rows, columns + total_columns)
    counts = _read_counts(table, classes, with_totals, options, notices)
    if not counts.sum():
        raise InputError.of("matrix_all_zero", source=source)
    if total_rows or total_columns:
        notices.note("totals_checked", file=source)
    notices.note("matrix_read", file=source, n=counts.sum())

    frame = pd.DataFrame(counts.astype(np.int64), classes.rows, classes.columns)
    matrix = Matrix(source, frame, row_numbers=classes.row_numbers)
    if Kind.AREA in column_kinds:
        return _with_areas(matrix, table, layout, values, row_kinds, column_kinds)
    if Kind.AREA in row_kinds:
        return _with_areas(matrix, table, layout.turned(), values.turned(), column_kinds, row_kinds)
    return matrix


def _note_left_out(layout: Layout, lines: Lines, notices: Notices) -> None:
    if text_rows := positions(lines.rows, Kind.EMPTY):
        numbers = listed(layout.row_numbers[text_rows, 0], quote=False)
        notices.note("footer", file=layout.source, rows=numbers)
    left_out = [layout.rows[row] for row in positions(lines.rows, Kind.OTHER)]
    for kind in (Kind.OTHER, Kind.EMPTY):
        left_out += [layout.columns[column] for column in positions(lines.columns, kind)]
    if left_out:
        notices.note("not_counts", file=layout.source, names=listed(dict.fromkeys(left_out)))


def _with_areas(
    matrix: Matrix,
    table: Table,
    layout: Layout,
    values: Values,
    row_kinds: list[Kind],
    column_kinds: list[Kind],
) -> Matrix:
    """Add the columns of areas, as a table with one row for each class."""
    rows, totals = positions(row_kinds, Kind.CLASS), positions(row_kinds, Kind.TOTAL)[:1]
    area_columns = positions(column_kinds, Kind.AREA)
    beside = layout.only(rows + totals, area_columns)
    labels = beside.rows[: len(rows)] + ["Total" for _ in totals]
    areas = replace(
        table,
        columns=[np.array(labels, dtype=object), *beside.cells.T],
        rows=beside.row_numbers[:, 0],
        header=["class", *beside.columns],
        title=_about_areas(layout.headings.title, beside.columns) or table.title,
    )
    margins = Margins(values.turned(), positions(column_kinds, Kind.CLASS), rows)
    return replace(matrix, areas=areas, areas_equal_totals=margins.is_sum(area_columns[0]))


def _about_areas(title: str, headers: list[str]) -> str:
    """The lines of a title that give the unit of the areas, if their headers give none.

    Pixels and percentages in the title of a matrix more likely describe its counts.
    """
    if any(read_unit(header).unit in HECTARES_IN for header in headers):
        return ""
    lines = [line for line in title.split("; ") if AREA_WORDS.intersection(words(line))]
    of_counts = UNIT_WORDS["pixels"] | UNIT_WORDS["share"]
    return "; ".join(line for line in lines if of_counts.isdisjoint(words(line)))


def _read_counts(
    table: Table, classes: Layout, block: Layout, options: Options, notices: Notices
) -> Floats:
    """The counts of the classes. `block` has the same cells, and then the totals."""
    height, width = classes.cells.shape

    def where(index: int) -> Notice:
        row, column = divmod(index, len(block.columns))
        return Notice(
            "matrix_cell",
            row=block.row_numbers[row, column],
            map=quoted(block.rows[row]),
            reference=quoted(block.columns[column]),
        )

    is_total = np.ones(block.cells.shape, dtype=bool)
    is_total[:height, :width] = False
    text = np.array([c if isinstance(c, str) else "0" for c in block.cells.flat], dtype=object)
    is_empty = np.isin(text, ZEROS).reshape(is_total.shape)
    is_formula = np.array([c.startswith("=") for c in text], dtype=bool).reshape(is_total.shape)
    is_unstated = is_total & (is_empty | is_formula | blank(block.cells))
    cells = np.where(is_empty | is_unstated, 0, block.cells).ravel()
    numbers = read_numbers(table, cells, where, options.get("decimal"), notices, counts=True)
    faults = check_amounts(numbers, cells, where, "count", whole=True)
    refuse(table.source, [*_label_problems(classes), *faults])

    values = numbers.values.reshape(is_total.shape)
    counts = values[:height, :width]
    sums = np.full(values.shape, counts.sum())
    sums[:height, :] = counts.sum(axis=1)[:, None]
    sums[height:, :width] = counts.sum(axis=0)
    is_stated = is_total & ~is_unstated
    wrong_totals = [
        Notice(
            "matrix_wrong_total",
            cell=where(int(index)),
            total=quoted(label(cells[index])),
            sum=f"{sums.flat[index]:.0f}",
        )
        for index in np.flatnonzero(is_stated & (values != sums))
    ]
    refuse(table.source, wrong_totals)
    is_checked = is_stated[height:, width:].any() | np.logical_or.outer(
        is_stated[:height].any(axis=1), is_stated[:, :width].any(axis=0)
    )
    _tell_of_blanks(classes, counts, is_empty[:height, :width], is_checked, notices)
    return counts


def _label_problems(classes: Layout) -> list[Notice]:
    problems = []
    for name, times in Counter(classes.rows).items():
        if not name:
            problems.append(Notice("matrix_map_unnamed"))
        elif times > 1:
            problems.append(Notice("matrix_map_repeated", name=quoted(name)))
    for name, times in Counter(classes.columns).items():
        if not name:
            problems.append(Notice("matrix_reference_unnamed"))
        elif times > 1:
            problems.append(Notice("matrix_reference_repeated", name=quoted(name)))
    return problems


def _tell_of_blanks(
    classes: Layout, counts: Floats, is_blank: Cells, is_checked: Cells, notices: Notices
) -> None:
    """Warn of blank cells that may be forgotten counts, and only note the others.

    A count may be forgotten if the blank is on the diagonal, or if other zeros are written out.
    There is no doubt about a cell that `is_checked`, because a total includes it.
    """
    if not is_blank.any():
        return
    diagonal = np.equal.outer(np.array(classes.rows), np.array(classes.columns))
    is_odd = is_blank.sum() < (counts == 0).sum() or (is_blank & diagonal).any()
    rows = listed(dict.fromkeys(classes.row_numbers[is_blank]), quote=False)
    if is_odd and not is_checked[is_blank].all():
        notices.warn(InputWarning, "blank_counts", file=classes.source, rows=rows)
    else:
        notices.note("blank_zeros", file=classes.source, rows=rows)
