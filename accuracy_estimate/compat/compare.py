"""Compare our tables with R's, cell by cell and with no tolerance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from accuracy_estimate.choices import Choice
from accuracy_estimate.compat.tables import TABLES
from accuracy_estimate.messages import Language, Notice
from accuracy_estimate.notices import told_as_json


class Difference(NamedTuple):
    """One cell that differs between R's tables and ours, in the result of `crosscheck`.

    Attributes
    ----------
    table : str
        The name of the table, such as "CLASSES_ACC".
    row, column : str
        The labels of the cell in that table.
    r : float, str or None
        R's value. It is None if the cell is undefined or absent.
    python : float or None
        This package's value. It is None if the cell is undefined or absent.

    Examples
    --------
    The 1,000 pixels of loss have 90 ha in the workbook, but 10 ha with another pixel size.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from accuracy_estimate import accuracy_estimate, crosscheck
    >>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
    >>> with TemporaryDirectory() as folder:
    ...     workbook = Path(folder, "old.xlsx")
    ...     _ = accuracy_estimate({"loss": 1000, "stable": 9000}, matrix, workbook, 0.09)
    ...     comparison = crosscheck(report=workbook, pixel_size=0.01)
    >>> first = comparison.differences[0]
    >>> print(first.table, first.row, first.column, round(first.r), round(first.python))
    CLASSES_ACC loss maparea 90 10
    """

    table: str
    row: str
    column: str
    r: float | str | None
    python: float | None


@dataclass(frozen=True)
class Comparison:
    """The result of `crosscheck`: whether R's tables and ours agree, and where they differ.

    Attributes
    ----------
    identical : bool
        True if R gave its tables and all the cells agree.
    cells : int
        The number of cells that were compared.
    differences : tuple of Difference
        The cells that differ.
    r_error : str or None
        R's message, if the R function stopped with an error. No cell is then compared.
    silent_failures : tuple of str
        The warnings about cases in your data where R gives a misleading figure and no warning.
        The tables can be identical and still have such faults.
    warnings, notes, assumptions : tuple
        What to check before you publish, how the inputs were read, and what was assumed.
        See `help(accuracy_estimate)`.

    Examples
    --------
    With two classes, the five tables have 2 + 4 + 4 + 4 + 20 = 34 cells.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from accuracy_estimate import accuracy_estimate, crosscheck
    >>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
    >>> with TemporaryDirectory() as folder:
    ...     workbook = Path(folder, "old.xlsx")
    ...     _ = accuracy_estimate({"loss": 1000, "stable": 9000}, matrix, workbook, 0.09)
    ...     comparison = crosscheck(report=workbook)
    >>> comparison.cells, comparison.differences
    (34, ())
    >>> comparison.to_dict()["identical"]
    True
    """

    cells: int
    differences: tuple[Difference, ...]
    r_error: str | None
    silent_failures: tuple[Notice, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    assumptions: tuple[Choice, ...] = ()

    @property
    def identical(self) -> bool:
        """True if R gave its tables and all the cells agree."""
        return not self.differences and self.r_error is None

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data, as the command `crosscheck --json` prints it.

        Returns
        -------
        dict
            One key for each attribute. Each of the `differences` is a dict.
        """
        return {
            "identical": self.identical,
            "cells": self.cells,
            "differences": [difference._asdict() for difference in self.differences],
            "r_error": self.r_error,
            "silent_failures": [failure.text(Language()) for failure in self.silent_failures],
            **told_as_json(self),
        }


def as_stored(value: float) -> float:
    """A number as R's workbooks hold it: with 15 significant digits."""
    return float(f"{value:.15g}")


def _cells(tables: Mapping[str, Any]) -> dict[tuple[str, str, str], Any]:
    cells = {}
    for key in TABLES:
        frame = pd.DataFrame(tables.get(key))
        columns = ["pixels"] if key == "PREDICTED_PX" else frame.columns
        for row, values in zip(frame.index, frame.to_numpy().tolist(), strict=True):
            for column, value in zip(columns, values, strict=False):
                undefined = isinstance(value, float) and not math.isfinite(value)
                cells[key, str(row), str(column)] = None if undefined else value
    return cells


def differences(
    theirs: Mapping[str, Any], ours: Mapping[str, Any], *, stored: bool = False
) -> tuple[int, tuple[Difference, ...]]:
    """Give the number of cells that were compared, and the cells that differ. NaN equals NaN.

    `stored` means that R's tables come from a workbook. Our figures are then rounded to the 15
    significant digits that a workbook keeps.
    """
    r, python = _cells(theirs), _cells(ours)
    if stored:
        python = {key: value and as_stored(value) for key, value in python.items()}
    keys = python | r
    return len(keys), tuple(
        Difference(*key, r.get(key), python.get(key))
        for key in keys
        if key not in r or key not in python or r[key] != python[key]
    )
