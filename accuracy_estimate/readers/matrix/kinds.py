"""What a row or column of a matrix can be, and what its name and its own cells suggest."""

import re
from enum import Enum, auto

import numpy as np

from accuracy_estimate.readers import total_names, unit_names
from accuracy_estimate.readers.matrix.layout import ZEROS, Layout
from accuracy_estimate.readers.matrix.margins import Values
from accuracy_estimate.readers.table import blank

# An accuracy or an error that shows its working: `26/31`, `(5 / 31)`, `26/31 = 84%`.
_WORKED_RATIO = re.compile(r"\(?\d[\d.,]*\s*/\s*\d[\d.,]*\)?(\s*=\s*\d[\d.,]*\s*%?)?")


class Kind(Enum):
    """What a row or column holds."""

    CLASS = auto()
    TOTAL = auto()
    AREA = auto()
    OTHER = auto()  # accuracies, remarks, or anything else that is left out
    EMPTY = auto()


def positions(kinds: list[Kind], wanted: Kind) -> list[int]:
    """Where the lines of one kind are."""
    return [index for index, kind in enumerate(kinds) if kind is wanted]


def has_fractions(values: Values, row: int, columns: list[int]) -> bool:
    """Whether a row has a number that cannot be a count."""
    return bool((values.counts[row, columns] % 1 > 0).any())


def own_cell(values: Values, row: int) -> float:
    """The number where a row meets the column of the same name, or NaN."""
    return float(values.counts[row, values.columns.index(values.rows[row])])


def is_paired(values: Values, row: int) -> bool:
    """Whether a row has a column of the same name, and numbers in either, as a class has."""
    name = values.rows[row]
    if not name or name not in values.columns:
        return False
    column = values.columns.index(name)
    if np.isnan(values.counts[row]).all() and np.isnan(values.counts[:, column]).all():
        return False
    return not total_names.names_accuracy(name) or own_cell(values, row) % 1 == 0


def first_kinds(layout: Layout, values: Values) -> list[Kind]:
    """The kind of each row, judged alone. CLASS means only that the row could be a class."""
    turned = values.turned()
    paired = [index for index in range(len(layout.columns)) if is_paired(turned, index)]
    return [_first_kind(layout, values, row, paired) for row in range(len(layout.rows))]


def _first_kind(layout: Layout, values: Values, row: int, paired_columns: list[int]) -> Kind:
    name = layout.rows[row]
    if is_paired(values, row) and not total_names.is_total(name):
        return Kind.CLASS
    if total_names.names_buffer(name):
        return Kind.CLASS
    cells = layout.cells[row][~blank(layout.cells[row])]
    if not len(cells):
        return Kind.EMPTY
    written = [cell for cell in cells if cell not in ZEROS]
    if written and all(_is_remark(cell) for cell in written):
        return Kind.OTHER
    if total_names.is_total(name):
        return Kind.TOTAL
    if _names_areas(name) and not total_names.names_accuracy(name):
        return Kind.AREA
    if total_names.names_only_accuracy(name) or _holds_ratios(values, row, paired_columns):
        return Kind.OTHER
    if total_names.names_accuracy(name) and not _holds_counts(values, row, paired_columns):
        return Kind.OTHER
    return Kind.CLASS


def _is_remark(cell: object) -> bool:
    """Whether a cell is a remark. Short text such as `NA` is more likely a missing count."""
    if not isinstance(cell, str):
        return False
    if _WORKED_RATIO.fullmatch(cell.strip()):
        return True
    return cell[0].isalpha() and (len(cell) > 3 or cell.lower() == "ok")


def _names_areas(name: str) -> bool:
    has_unit = unit_names.names_areas(name) and unit_names.area_unit(name) is not None
    return has_unit or unit_names.names_only_areas(name)


def _holds_counts(values: Values, row: int, columns: list[int]) -> bool:
    line = values.counts[row, columns]
    return bool(np.nan_to_num(line).any()) and not has_fractions(values, row, columns)


def _holds_ratios(values: Values, row: int, columns: list[int]) -> bool:
    """Whether a row holds ratios. One fraction among larger counts is more likely a mistake."""
    line = values.counts[row, columns]
    line = line[~np.isnan(line)]
    fractions = (line % 1 > 0).sum()
    return bool(fractions and (line.max() <= 1 or 2 * fractions > len(line)))
