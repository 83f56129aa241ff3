"""A workbook that the R script wrote, as its five tables."""

from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.compat.tables import TABLES
from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.files import FilePath
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import filled, open_parts
from accuracy_estimate.readers.table import Table, texts

_UNDEFINED = ("", "NA", "NaN", "Inf", "-Inf", "#NUM!", "#N/A")


def _number(cell: Any) -> float | str:
    """Convert a cell to a number if possible. The R script stores three columns as text."""
    if cell is None or cell in _UNDEFINED:
        return np.nan
    try:
        return float(cell)
    except ValueError:
        return str(cell)


def _frame(table: Table) -> pd.DataFrame:
    body = table.take(slice(1, None))
    rows = [list(map(_number, body.row(index)[1:])) for index in range(len(body.rows))]
    frame = pd.DataFrame(rows, texts(body.columns[0]), texts(table.row(0)[1:]))
    for axis in frame.axes:
        if axis.has_duplicates:
            repeated = listed(axis[axis.duplicated()])
            raise InputError.of("r_report_repeats", source=table.source, names=repeated)
    return frame


def read_r_report(path: FilePath, notices: Notices) -> dict[str, pd.DataFrame]:
    """Each sheet with its row names as the index, and NaN for what R left undefined."""
    sheets = open_parts(path, Options(), notices)
    if missing := [name for name in TABLES if name not in sheets]:
        raise InputError.of("r_report_lacks", source=path, names=listed(missing))
    return {name: _frame(filled(sheets[name]())) for name in TABLES}
