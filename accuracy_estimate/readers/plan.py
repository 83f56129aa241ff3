"""A plan file: how many units to draw in each stratum."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.errors import InputError, listed, quoted, refuse
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import total_names, words
from accuracy_estimate.readers.areas import repeated_labels
from accuracy_estimate.readers.areas.columns import choose_class_column, filled_columns
from accuracy_estimate.readers.header import with_header
from accuracy_estimate.readers.numbers import check_amounts, column_numbers, is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import WrongTableError, filled, is_file, read_file
from accuracy_estimate.readers.table import Table, from_frame, texts

_SIZE_COLUMNS = (
    *("n", "nh", "samplesize", "samples", "units", "tailleechantillon", "tamanomuestra"),
    *("echantillons", "muestras", "plots", "placettes", "parcelas", "points", "puntos", "final"),
    *("nombrepoints", "nombreplacettes", "numeropuntos", "numeroparcelas"),
)


def _size_position(table: Table) -> int:
    """The column of sample sizes."""
    keys = {index: words.key(table.names[index]) for index in filled_columns(table)}
    positions = [index for usual in _SIZE_COLUMNS for index, key in keys.items() if key == usual]
    if not positions:
        raise WrongTableError.of(
            "plan_file_columns", source=table.source, names=listed(table.names)
        )
    # Cochran's N and N_h are the size of the stratum, not of its sample.
    return min(
        positions, key=lambda index: table.names[index].startswith("N") and len(keys[index]) < 3
    )


def _total_rows(strata: list[str], sizes: NDArray[np.float64]) -> list[int]:
    """Return the positions of the rows that are totals.

    A row is a total if its label says so. It is also a total if it equals the sum of the other rows
    and its label does not look like a stratum. The sum alone proves nothing, because allocations
    such as 50, 50 and 100 are common.
    """
    if len(strata) == 1:
        return []
    totals = [index for index, name in enumerate(strata) if total_names.is_total(name)]
    rest = [index for index in range(len(strata)) if index not in totals]
    not_codes = [index for index in rest if not is_number(strata[index].replace("_", ""))]
    for index in not_codes:
        is_only_text_label = len(not_codes) == 1 and len(rest) > 2
        is_sum = 2 * sizes[index] == sizes[rest].sum()
        if is_sum and (is_only_text_label or total_names.mentions_total(strata[index])):
            return [*totals, index]
    return totals


def _parse(table: Table, notices: Notices) -> dict[str, int]:
    table = filled(with_header(table))
    position = _size_position(table)
    cells = table.columns[position]
    strata = texts(table.columns[choose_class_column(table, None, (), {position}).position])
    numbers, where = column_numbers(table, position, None, notices, counts=True)
    totals = _total_rows(strata, numbers.values)
    keep = [index for index in range(len(strata)) if index not in totals]
    problems = check_amounts(numbers, cells, where, "sample size", whole=True)
    refuse(table.source, [*problems, *repeated_labels(table, strata, keep, ())])

    allocation = {strata[index]: int(numbers.values[index]) for index in keep}
    units = sum(allocation.values())
    wrong_totals = [
        Notice("plan_file_total", row=int(table.rows[index]), total=quoted(cells[index]), sum=units)
        for index in totals
        if numbers.values[index] != units
    ]
    refuse(table.source, wrong_totals)
    if not units:
        raise InputError.of("plan_file_empty", source=table.source)
    if totals:
        notices.note("totals_checked", file=table.source)
    return allocation


def read_plan(source: Any, notices: Notices) -> dict[str, int]:
    """Return the sample size of each stratum, from a file, a DataFrame, a Series or a dict."""
    if is_file(source):
        return read_file(source, _parse, Options(), notices, usual=("plan",))
    if isinstance(source, Mapping | pd.Series):
        source = pd.DataFrame(list(source.items()), columns=["stratum", "n"])
    if not isinstance(source, pd.DataFrame):
        raise InputError.of("plan_file_kind")
    return _parse(from_frame("the plan", source), notices)
