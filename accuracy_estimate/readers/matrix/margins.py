"""Recognise totals and accuracies by their values, whatever they are called."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.readers.matrix.layout import Layout
from accuracy_estimate.readers.numbers import readings

Floats = NDArray[np.float64]

_DECIMALS = re.compile(r"[.,](\d+)")


@dataclass(frozen=True)
class Values:
    """A layout's cells as numbers, NaN where a cell has none. Each row is a line to be judged.

    `1.200` has two readings. `counts` takes the larger one, and `ratios` the smaller.
    `rounding` is the unit of a cell's last digit.
    """

    rows: list[str]
    columns: list[str]
    counts: Floats
    ratios: Floats
    rounding: Floats

    def turned(self) -> "Values":
        """The same values, so that each column can be judged as a row."""
        return Values(self.columns, self.rows, self.counts.T, self.ratios.T, self.rounding.T)


def values_of(layout: Layout, decimal: str | None) -> Values:
    """Read the cells well enough to recognise margins. Faults are left for parsing to report."""
    codes, distinct = pd.factorize(layout.cells.ravel())
    read = np.array([*(_read(cell, decimal) for cell in distinct), (np.nan, np.nan, 1)])
    counts, ratios, rounding = (part[codes].reshape(layout.cells.shape) for part in read.T)
    return Values(layout.rows, layout.columns, counts, ratios, rounding)


def _read(cell: Any, decimal: str | None) -> tuple[float, float, float]:
    point, comma = readings(cell)
    candidates = [point, comma]
    if decimal:
        candidates = [comma if decimal == "comma" else point]
    numbers = [number for number in candidates if abs(number) < 1e30]
    if not numbers:
        return np.nan, np.nan, 1
    text = cell if isinstance(cell, str) else f"{numbers[0]:.6f}".rstrip("0")
    digits = _DECIMALS.search(text)
    rounding = 10.0 ** -min(len(digits[1]), 6) if digits else 1
    return max(numbers), min(numbers), rounding / 100 if "%" in text else rounding


class Margins:
    """What a row would hold if it were a margin of the classes in `rows` and `columns`."""

    def __init__(self, values: Values, rows: list[int], columns: list[int]) -> None:
        self.values, self.rows, self.columns = values, rows, columns
        self.counts = np.nan_to_num(values.counts[rows][:, columns])
        self.sums = self.counts.sum(axis=0)
        own_row = {values.rows[row]: index for index, row in enumerate(rows)}
        own = np.array([own_row.get(values.columns[column], -1) for column in columns], dtype=int)
        padded = np.vstack([self.counts, np.zeros(len(columns))])  # for a column with no row
        self.correct = padded[own, np.arange(len(columns))]
        self.sums_across = padded.sum(axis=1)[own]

    def is_sum(self, row: int) -> bool:
        """Whether a row is the sum of two or more classes. A copy of one class proves nothing."""
        line = np.nan_to_num(self.values.counts[row, self.columns])
        return bool((line == self.sums).all() and self.counts.any(axis=1).sum() > 1)

    def sums_matched(self, row: int) -> int:
        """In how many columns a row equals a sum that is above zero."""
        return int(((self.values.counts[row, self.columns] == self.sums) & (self.sums > 0)).sum())

    def accuracy_axes(self, row: int, *, errors: bool = True) -> set[str]:
        """The axes ("columns", "rows") whose accuracies or errors this row holds.

        User's and producer's accuracies are often written side by side. A row under the matrix
        may therefore hold the accuracies of the rows.
        """
        axes = set()
        for axis, sums in (("columns", self.sums), ("rows", self.sums_across)):
            accuracies = self.correct / np.where(sums > 0, sums, np.nan)
            if self._holds(row, accuracies) or (errors and self._holds(row, 1 - accuracies)):
                axes.add(axis)
        return axes

    def is_overall_figure(self, row: int) -> bool:
        """Whether a row holds only one number, the sample size or the overall accuracy."""
        line = self.values.ratios[row]
        written = line[~np.isnan(line)]
        size = self.sums.sum()
        if len(written) != 1 or size <= 0:
            return False
        return bool(written[0] == size or abs(written[0] - 100 * self.correct.sum() / size) <= 0.5)

    def _holds(self, row: int, expected: Floats) -> bool:
        """Whether a row holds these ratios, rounded or cut short, as fractions or in percent."""
        defined = ~np.isnan(expected)
        line = self.values.ratios[row, self.columns][defined]
        if len(line) < 2 or not line.any() or np.isnan(line).any():
            return False
        # Zeros at the end are often dropped, so the longest number shows the rounding.
        rounding = self.values.rounding[row, self.columns][defined].min()
        for scale in (1, 100):
            step = rounding if rounding < scale else 0  # nobody rounds a fraction to 0 or 1
            excess = scale * expected[defined] - line
            if (abs(excess) <= step / 2 + 1e-6).all() or ((excess > -1e-6) & (excess < step)).all():
                return True
        return False
