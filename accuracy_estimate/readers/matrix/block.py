"""Find the block of classes in a matrix that may also have margins (totals and accuracies).

Each possible block is tried. The best block is the one that explains the most other rows and
columns as its margins.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from accuracy_estimate.readers.matrix.kinds import (
    Kind,
    has_fractions,
    is_paired,
    own_cell,
    positions,
)
from accuracy_estimate.readers.matrix.margins import Margins, Values

_MOST_MARGINS = 6  # a total, two accuracies, two errors and one more


def find_block(
    values: Values, row_kinds: list[Kind], column_kinds: list[Kind]
) -> tuple[list[int], list[int]]:
    """The rows and columns of the classes. If two blocks tie, the larger block is chosen."""
    turned = values.turned()
    best = positions(row_kinds, Kind.CLASS), positions(column_kinds, Kind.CLASS)
    best_score = (0, len(best[0]) + len(best[1]))
    for (rows, cut_rows), (columns, cut_columns) in product(
        _cuts(values, row_kinds), _cuts(turned, column_kinds)
    ):
        if cut_rows != cut_columns:  # a name that is on both axes goes from both, or from neither
            continue
        down = _margins_explained(Margins(values, rows, columns), row_kinds)
        if down is None:
            continue
        across = _margins_explained(Margins(turned, columns, rows), column_kinds)
        if across is not None and (score := (down + across, len(rows) + len(columns))) > best_score:
            best, best_score = (rows, columns), score
    return best


def is_beyond_total(row: int, classes: list[int], totals: list[int]) -> bool:
    """Whether a total stands between a row and the classes."""
    return any(max(classes, default=row) < total < row for total in totals)


def _cuts(values: Values, kinds: list[Kind]) -> Iterator[tuple[list[int], set[str]]]:
    """Each run of rows that could be the classes.

    With each run come the names of the rows that it leaves out and that also name a column.
    """
    candidates = positions(kinds, Kind.CLASS)
    for start, cut in product((0, 1), range(_MOST_MARGINS + 1)):
        end = len(candidates) - cut
        if end - start >= 2:
            omitted = candidates[:start] + candidates[end:]
            paired = {values.rows[row] for row in omitted if is_paired(values, row)}
            yield candidates[start:end], paired


def _margins_explained(margins: Margins, kinds: list[Kind]) -> int | None:
    """Count the rows outside a block that are its margins. Give None if one must be a class."""
    values, inside = margins.values, set(margins.rows)
    outside = [row for row in range(len(kinds)) if row not in inside]
    totals = [row for row in outside if margins.is_sum(row)]
    explained = len(totals)
    for row in outside:
        if row in totals:
            continue
        beyond_total = is_beyond_total(row, margins.rows, totals)
        if kinds[row] is Kind.CLASS and is_paired(values, row):
            # A class that takes 5 of the 100 plots of each other class looks like errors of 5%.
            is_count = own_cell(values, row) % 1 == 0
            like_class = is_count and not has_fractions(values, row, margins.columns)
            if not margins.accuracy_axes(row, errors=beyond_total or not like_class):
                return None
            explained += 1
        elif margins.accuracy_axes(row):
            explained += 1
        elif kinds[row] is Kind.CLASS and not beyond_total:
            return None
    return explained


def sums_rows_above(values: Values, row: int, classes: list[int], columns: list[int]) -> bool:
    """Whether a row is the sum of the two or more classes just above it, as a subtotal is."""
    above = [index for index in reversed(classes) if index < row]
    line = np.nan_to_num(values.counts[row, columns])
    counts = np.nan_to_num(values.counts[above][:, columns])
    several = counts.any(axis=1).cumsum() > 1
    return bool(((counts.cumsum(axis=0) == line).all(axis=1) & several).any())
