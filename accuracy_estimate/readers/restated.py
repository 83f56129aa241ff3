"""Recognise a table that only repeats another table as shares or percentages."""

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.readers.blocks import labelled_rows
from accuracy_estimate.readers.numbers import readings
from accuracy_estimate.readers.table import Table
from accuracy_estimate.readers.total_names import is_total, names_accuracy

Floats = NDArray[np.float64]
_ROUNDING = 0.0051  # the largest rounding error of a share with two decimals


def _numbers(rows: dict[str, list[str]], labels: list[str], width: int) -> Floats:
    cells = [[np.fmin(*readings(cell)) for cell in rows[name][:width]] for name in labels]
    numbers: Floats = np.nan_to_num(np.array(cells, dtype=float))
    return numbers


def _are_shares(shares: Floats, amounts: Floats) -> bool:
    if amounts.max() <= 1 or np.array_equal(shares, amounts):
        return False
    is_matrix = shares.shape[1] > 1
    for scale in (1, 100):
        for axis in (None, 0, 1) if is_matrix else (None,):
            totals = amounts.sum(axis=axis, keepdims=True)
            expected = amounts / np.where(totals == 0, 1, totals)
            if np.abs(shares / scale - expected).max() <= _ROUNDING:
                return True
        # Area proportions weight each row by its stratum, so only their sum can be checked.
        adds_up = abs(shares.sum() / scale - 1) <= 4 * _ROUNDING
        if is_matrix and adds_up and (shares % 1).any() and not (amounts % 1).any():
            return True
    return False


def _restates(rows: dict[str, list[str]], other: dict[str, list[str]]) -> bool:
    labels = [n for n in rows if n in other and not is_total(n) and not names_accuracy(n)]
    if len(labels) < 2:
        return False
    narrowest = min(len(rows[labels[0]]), len(other[labels[0]]))
    width = len(labels) if narrowest >= len(labels) else 1
    return _are_shares(_numbers(rows, labels, width), _numbers(other, labels, width))


def without_restated(tables: dict[str, Table]) -> dict[str, Table]:
    """Drop the tables that repeat another as shares. If none would remain, keep them all."""
    rows = {name: labelled_rows(table) for name, table in tables.items()}
    kept = {
        name: table
        for name, table in tables.items()
        if not any(_restates(rows[name], rows[other]) for other in tables if other != name)
    }
    return kept or tables
