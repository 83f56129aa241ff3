"""Group rows of whole numbers quickly: the inner loop of every count."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from accuracy_estimate.raster.windows import Array

_SMALL_RANGE = 256
_TABLE_SIZE = 2**17
_CACHED_CELLS = 2**18


@dataclass(frozen=True)
class Keys:
    """Rows encoded as one number each, below `size`.

    A key has one digit for each of the `tables`, which converts that digit back to values.
    """

    keys: Array
    size: int
    tables: list[list[Array]]

    def decode(self, keys: Array) -> list[Array]:
        columns: list[Array] = []
        keys = keys.astype(np.int64)
        for table in reversed(self.tables):
            keys, digit = np.divmod(keys, len(table[0]))
            columns[:0] = [values[digit] for values in table]
        return columns

    def distinct(self) -> tuple[list[Array], Array]:
        """The distinct rows in ascending order, and each row's place among them."""
        if self.size > _TABLE_SIZE:
            present, places = np.unique(self.keys, return_inverse=True)
            return self.decode(present), places
        seen = np.bincount(self.keys) > 0
        return self.decode(np.flatnonzero(seen)), (np.cumsum(seen) - 1)[self.keys]


def _digits(column: Array, *, dense: bool) -> tuple[Array, Array]:
    """Return a column as indices into a sorted table of values, and that table.

    Unless `dense` is True, the table may hold values that the column does not use.
    """
    low, high = column.min(), column.max()
    span = int(high) - int(low) + 1
    if span > _TABLE_SIZE:
        values = np.unique(column)
        return np.searchsorted(values, column), values
    shifted = (column - low).view(f"u{column.itemsize}")  # a signed difference may wrap round
    values = (np.arange(span) + int(low)).astype(column.dtype)
    if span <= _SMALL_RANGE and not dense:
        return shifted, values
    seen = np.bincount(shifted.astype(np.intp)) > 0
    return (np.cumsum(seen) - 1).astype(np.min_scalar_type(span))[shifted], values[seen]


def encode(columns: Sequence[Array]) -> Keys:
    """Encode each row as one key. Keys use the smallest type, since memory access limits speed."""
    digit_columns = [_digits(column, dense=False) for column in columns]
    if math.prod(len(values) for _, values in digit_columns) >= 2**63:
        digit_columns = [_digits(column, dense=True) for column in columns]
    digits, values = digit_columns[0]
    keys, size, tables = digits, len(values), [[values]]
    for digits, values in digit_columns[1:]:
        if size * len(values) >= 2**63:
            table, keys = Keys(keys, size, tables).distinct()
            size, tables = len(table[0]), [table]
        size *= len(values)
        keys = keys.astype(np.min_scalar_type(size) if size < 2**32 else np.int64, copy=False)
        keys *= len(values)
        np.add(keys, digits, out=keys, casting="unsafe", dtype=keys.dtype)
        tables.append([values])
    return Keys(keys.astype(np.int64) if keys.dtype == np.uint64 else keys, size, tables)


def sums_by_row(
    columns: Sequence[Array], weights: Sequence[Array | None]
) -> tuple[list[Array], list[Array]]:
    """Return the distinct rows in ascending order, and the sum of each weight for each of them.

    A weight of None counts the rows. The first weight must be above zero.
    """
    if not len(columns[0]):
        return list(columns), [np.zeros(0) for _ in weights]
    encoded = encode(columns)
    if encoded.size <= _TABLE_SIZE:
        sums = [np.bincount(encoded.keys, weight) for weight in weights]
        present = np.flatnonzero(sums[0])
        return encoded.decode(present), [total[present] for total in sums]
    if all(weight is None for weight in weights):
        present, counts = np.unique(encoded.keys, return_counts=True)
        return encoded.decode(present), [counts for _ in weights]
    rows, places = encoded.distinct()
    return rows, [np.bincount(places, weight) for weight in weights]


def runs(
    arrays: Sequence[Array], *, within_rows: bool, cuts: Array | None = None
) -> tuple[Array, Array] | None:
    """The start and length of each run of cells alike in all arrays; None if runs are short.

    A run also starts at each of `cuts`.
    """
    size, width = arrays[0].size, arrays[0].shape[1]
    changed = np.zeros(size, dtype=bool)
    flats = [array.reshape(-1).view(f"u{array.itemsize}") for array in arrays]  # NaN equals NaN
    for start in range(1, size, _CACHED_CELLS):
        end = min(start + _CACHED_CELLS, size)
        for flat in flats:
            changed[start:end] |= flat[start:end] != flat[start - 1 : end - 1]
        if np.count_nonzero(changed[start:end]) > (end - start) // 5:
            return None
    changed[:: width if within_rows else size] = True
    if cuts is not None:
        changed[cuts] = True
    starts = np.flatnonzero(changed)
    return starts, np.diff(starts, append=size)
