"""What the columns of a sample hold, as evidence of their roles."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.labels import MAX_CLASSES, fold, label
from accuracy_estimate.readers.samples.hints import hints_of, is_drawn
from accuracy_estimate.readers.table import Cells, Table, blank

_MOST_ROWS = 5_000
_AS_NUMBER = str.maketrans(",", ".", " %")
_NO_VALUE = re.compile(r"n/?a|nan|<na>|null|[-?]|#.*[!?]|#n/[ad]|")
# Cohen's kappa above which two columns describe the same thing, in many rows and in few.
_LEAST_KAPPA = 0.2
_SURE_KAPPA = 0.4


class Contents:
    """The columns of a table, by position. A long table is judged on a random subset of rows.

    Labels are compared as they will be read: recoded, and without regard to case.
    """

    def __init__(self, table: Table, recode: Mapping[Any, Any] | None = None) -> None:
        self.table = table
        self.names = table.names
        self.drawn = is_drawn(self.names)
        self.hints = hints_of(self.names, drawn=self.drawn)
        self._recode = {fold(label(old)): fold(label(new)) for old, new in (recode or {}).items()}
        self._labels: dict[int, Cells] = {}
        self._kappas: dict[tuple[int, int], float] = {}
        self._rows = np.arange(len(table.rows))
        if len(table.rows) > _MOST_ROWS:
            # A regular step could match a pattern in the rows, such as 25 samples in each plot.
            self._rows = np.random.default_rng(0).choice(len(table.rows), _MOST_ROWS, replace=False)

    def spelling(self, value: object) -> str:
        """A label as it is compared, or "" if it stands for no value."""
        text = fold(label(value))
        text = self._recode.get(text, text)
        return "" if _NO_VALUE.fullmatch(text) else text

    def labels(self, index: int) -> Cells:
        """The labels in the rows that are looked at, "" where there is none."""
        if index not in self._labels:
            codes, values = pd.factorize(self.table.columns[index][self._rows])
            self._labels[index] = np.array([*map(self.spelling, values), ""], dtype=object)[codes]
        return self._labels[index]

    def filled(self, index: int) -> Cells:
        """The labels that are not blank."""
        labels = self.labels(index)
        filled: Cells = labels[labels != ""]
        return filled

    def values(self, index: int) -> set[str]:
        """The different labels."""
        return set(self.filled(index))

    def numbers(self, index: int) -> Cells:
        """The labels as numbers, NaN where they are not."""
        texts = pd.Series([text.translate(_AS_NUMBER) for text in self.labels(index)], dtype=object)
        numbers: Cells = pd.to_numeric(texts, errors="coerce").to_numpy(float)
        return numbers

    def is_empty(self, index: int) -> bool:
        """Whether no row at all has a value."""
        if len(self.filled(index)):
            return False
        cells = self.table.columns[index]
        return not any(self.spelling(value) for value in pd.unique(cells[~blank(cells)]))

    def is_mostly_blank(self, index: int) -> bool:
        return 2 * len(self.filled(index)) < len(self._rows)

    def is_numeric(self, index: int) -> bool:
        """Whether most values are numbers. The parser will report the others as errors."""
        return bool(2 * np.isfinite(self.numbers(index)).sum() >= len(self.filled(index)))

    def holds_fractions(self, index: int) -> bool:
        """Whether a column has shares of a unit in place of classes."""
        numbers = self.numbers(index)
        return bool(((numbers > 0) & (numbers < 1)).any() and not (numbers > 1).any())

    def repeats(self, index: int) -> bool:
        """Whether some value occurs twice. Classes repeat among plots, but not in a legend."""
        return len(self.values(index)) < len(self.filled(index))

    def could_be_classes(self, index: int) -> bool:
        """Whether a column has values, but fewer distinct ones than ids or measurements have."""
        if len(pd.unique(self.table.columns[index][self._rows])) > 2 * MAX_CLASSES:
            return False  # this avoids normalising thousands of values
        distinct = len(self.values(index))
        most = min(MAX_CLASSES, max(12, 0.9 * len(self.filled(index))))
        return 0 < distinct <= most

    def share_among(self, index: int, classes: Collection[str]) -> float:
        """The share of a column's values that are among `classes`."""
        filled = self.filled(index)
        return float(pd.Series(filled).isin(classes).mean()) if len(filled) else 0.0

    def kappa(self, first: int, second: int) -> float:
        """Cohen's kappa, (observed - chance) / (1 - chance), over the rows that have both."""
        pair = min(first, second), max(first, second)
        if pair not in self._kappas:
            are_classes = all(map(self.could_be_classes, pair))
            self._kappas[pair] = _kappa(*map(self.labels, pair)) if are_classes else 0.0
        return self._kappas[pair]

    def agree(self, first: int, second: int) -> bool:
        """Whether two columns agree more than by chance, as a map and its reference do."""
        kappa = self.kappa(first, second)
        if kappa <= _LEAST_KAPPA:
            return False
        # Unrelated columns have a kappa within about 1 / sqrt(rows) of zero.
        return kappa > min(_SURE_KAPPA, 2.5 / len(self._rows) ** 0.5)

    def same_grouping(self, first: int, second: int) -> bool:
        """Whether two columns group the rows alike, as a class's code and its name do."""
        one, other = self.labels(first), self.labels(second)
        if not _one_to_one(zip(one, other, strict=True)):
            return False
        if len(self._rows) == len(self.table.rows):
            return True
        # One row that was not looked at is enough to change the figures.
        whole = pd.DataFrame({index: self.table.columns[index] for index in (first, second)})
        pairs = whole.drop_duplicates().fillna("")
        spelt = (map(self.spelling, pairs[index]) for index in (first, second))
        return _one_to_one(zip(*spelt, strict=True))


def _one_to_one(rows: Iterable[tuple[str, ...]]) -> bool:
    pairs = {(one, other) for one, other in rows if one and other}
    left, right = {one for one, _ in pairs}, {other for _, other in pairs}
    swapped = bool(left & right) and any(one != other for one, other in pairs)
    return bool(pairs) and len(pairs) == len(left) == len(right) and not swapped


def _kappa(one: Cells, other: Cells) -> float:
    both = (one != "") & (other != "")
    if not both.any():
        return 0.0
    codes, classes = pd.factorize(np.concatenate([one[both], other[both]]))
    left, right = codes.reshape(2, -1)
    shares = [np.bincount(side, minlength=len(classes)) / len(side) for side in (left, right)]
    chance_agreement = float(shares[0] @ shares[1])
    observed = float((left == right).mean())
    return (observed - chance_agreement) / (1 - chance_agreement) if chance_agreement < 1 else 0.0
