"""Convert matrices and areas in memory to the same tables that files give."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError
from accuracy_estimate.labels import label
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import names, unit_names
from accuracy_estimate.readers.table import Table, from_frame, texts


def series_table(source: str, series: "pd.Series[Any]") -> Table:
    """Convert areas by label. If the series' name states a unit, it becomes the header."""
    header = label(series.name) if unit_names.area_unit(label(series.name)) else "area"
    table = from_frame(source, pd.DataFrame({header: series.to_numpy()}))
    labels = np.array(texts(series.index.to_flat_index()), dtype=object)
    return replace(table, columns=[labels, *table.columns], header=["class", header])


def matrix_table(source: str, frame: pd.DataFrame) -> Table:
    """Convert a matrix whose index has the row labels. The corner cell names the row axis."""
    table = from_frame(source, frame.reset_index(drop=True))
    rows, columns = label(frame.index.name), label(frame.columns.name)
    if not names.axes_named(rows) and names.axes_named(columns):
        rows = "reference" if names.axes_named(columns)[0] == "map" else "map"
    labels = np.array(texts(frame.index.to_flat_index()), dtype=object)
    return replace(table, columns=[labels, *table.columns], header=[rows, *table.names])


def _checked_array(source: str, values: Any, labels: Sequence[Any] | None, axes: int) -> Any:
    array = np.array(values, dtype=object)
    if array.ndim != axes:
        raise InputError.of("array_wrong_shape", source=source, kind=type(values).__name__)
    if labels is None:
        raise InputError.of("array_needs_labels", source=source, option="labels")
    if array.shape != (len(labels),) * axes:
        raise InputError.of(
            "array_misfits_labels",
            source=source,
            option="labels",
            shape=str(array.shape),
            n=len(labels),
        )
    return array


def areas_in_memory(areas: Any, labels: Sequence[Any] | None) -> Table:
    """A dict, Series, DataFrame or labelled array of areas."""
    source = Notice("memory_areas")
    if isinstance(areas, pd.DataFrame):
        if areas.shape[1] == 1 and not isinstance(areas.index, pd.RangeIndex):
            return series_table(source, areas.iloc[:, 0])
        table = from_frame(source, areas)
        unnamed = areas.index.name is None and areas.index.dtype.kind in "iu"
        if unnamed and not areas.index.sort_values().equals(pd.RangeIndex(len(areas))):
            return table.with_column("unnamed index", areas.index.to_numpy())  # it may hold codes
        return table
    if isinstance(areas, Mapping):
        areas = pd.Series(list(areas.values()), index=list(areas), dtype=object)
    elif not isinstance(areas, pd.Series):
        axis = None if labels is None else list(labels)
        areas = pd.Series(_checked_array(source, areas, axis, 1), index=axis)
    return series_table(source, areas)


def matrix_in_memory(matrix: Any, labels: Sequence[Any] | None) -> Table:
    """A DataFrame, crosstab, dict of rows or labelled array of counts."""
    source = Notice("memory_matrix")
    if isinstance(matrix, Mapping) and all(isinstance(row, Mapping) for row in matrix.values()):
        columns = list(dict.fromkeys(name for row in matrix.values() for name in row))
        counts = [[row.get(name, 0) for name in columns] for row in matrix.values()]
        matrix = pd.DataFrame(counts, index=list(matrix), columns=columns)
    elif not isinstance(matrix, pd.DataFrame):
        axis = None if labels is None else list(labels)
        matrix = pd.DataFrame(_checked_array(source, matrix, axis, 2), index=axis, columns=axis)
    numbered = matrix.index.name is None and matrix.index.dtype.kind in "iu"
    if numbered and not all(name.lstrip("-").isdigit() for name in texts(matrix.columns[:1])):
        return from_frame(source, matrix)  # as read_csv leaves it: the labels are in a column
    return matrix_table(source, matrix)
