"""The common form of every file after reading: columns of cells, with row numbers."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.errors import EMAIL, InputError, listed, quoted
from accuracy_estimate.labels import fold, label, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits

Cells = NDArray[Any]

_CHUNK_CELLS = 200_000


@dataclass(frozen=True)
class Table:
    """Cells by column: text or numbers, `""` where blank, and None or NaN where missing.

    `header` is None until it has been found among the rows. `rows` numbers them as a
    spreadsheet would. A vector file also has a `geometry` (WKB) per row and a `crs`.
    `unsaved` names the cells of a sheet whose formulas have no result that can be trusted.
    Empty columns are left out, so `column_numbers` gives each column's place in its sheet or text
    file, with A as 1. It describes the table as loaded, and is empty for other sources.
    `warnings` come from the loader, for example about hidden rows. They are shown only if this
    table is used.
    """

    source: str
    columns: Sequence[Cells]
    rows: NDArray[np.int64]
    header: Sequence[str] | None = None
    title: str = ""
    delimiter: str | None = None
    geometry: Cells | None = None
    crs: str | None = None
    unsaved: tuple[str, ...] = ()
    column_numbers: tuple[int, ...] = ()
    warnings: tuple[Notice, ...] = ()

    @property
    def names(self) -> list[str]:
        return list(self.header or [])

    def row(self, position: int) -> list[Any]:
        return [column[position] for column in self.columns]

    def take(self, which: Cells | slice) -> "Table":
        """Return a table with only the selected rows."""
        geometry = None if self.geometry is None else self.geometry[which]
        columns = [column[which] for column in self.columns]
        return replace(self, columns=columns, rows=self.rows[which], geometry=geometry)

    def with_column(self, name: str, cells: Cells) -> "Table":
        return replace(self, columns=[*self.columns, cells], header=[*self.names, name])

    def position(self, name: str, flag: str) -> int:
        """Return the position of the column that the user named.

        `flag` tells error messages where the name was given: a flag, a keyword, or a place in a
        project file.
        """
        wanted = label(name)
        for spelling in (wanted, f"pl_{wanted}"):
            if matched := match([spelling], self.names).get(spelling):
                break
        else:  # a column of R's class `units` has its unit added in brackets
            without_unit = {
                header.rpartition(" [")[0]: header for header in self.names if " [" in header
            }
            matched = (
                without_unit[wanted]
                if wanted in without_unit
                else match([wanted], self.names).get(wanted)
            )
        if matched is None:
            unique_headers = [header for header in self.names if self.names.count(header) == 1]
            raise not_found("table_no_column", self.source, name, flag, unique_headers, self.names)
        if self.names.count(matched) > 1:
            raise InputError.of("table_column_twice", source=self.source, name=quoted(name))
        return self.names.index(matched)

    def labels(self, position: int) -> pd.Categorical:
        """A column as labels, `""` where it has none."""
        codes, values = pd.factorize(self.columns[position])
        return categorical(codes, [*map(label, values), ""])


def closest_first(wanted: str, names: Iterable[str]) -> list[str]:
    """Return the names to suggest in place of `wanted`, with the most similar first."""

    def likeness(name: str) -> float:
        return SequenceMatcher(None, fold(wanted)[:80], fold(name)[:80]).ratio()

    offered = [name for name in names if name and not EMAIL.search(name)]
    return sorted(offered, key=likeness, reverse=True)


def not_found(
    key: str, source: str, name: object, flag: str, usable: Iterable[str], names: Iterable[str]
) -> InputError:
    """Return the error for a missing column or sheet. Its choices are the usable names."""
    is_option = re.fullmatch(r"[a-z_-]+", flag) is not None
    choices = closest_first(label(name), usable)
    others = [other for other in names if other not in choices]
    return InputError.of(
        key,
        source=source,
        option=flag if is_option else None,
        choices=choices if is_option else (),
        name=quoted(name),
        asked=Notice("table_option", option=flag) if is_option else flag,
        names=listed([*choices, *others]),
    )


def categorical(codes: NDArray[Any], texts: Sequence[str]) -> pd.Categorical:
    """Labels from codes into `texts`, in which a text may occur more than once."""
    merged, unique = pd.factorize(np.array(texts, dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(unique, dtype=object))


def blank(cells: Cells) -> NDArray[np.bool_]:
    """Which cells are blank or missing."""
    missing: NDArray[np.bool_] = pd.isna(cells)
    return missing | (cells == "") if cells.dtype == object else missing


def _tidy(cells: Sequence[Any]) -> Cells:
    """Strip the text, and store each repeated value once. This saves most of a table's memory."""
    codes, values = pd.factorize(np.array(cells, dtype=object))
    stripped = [v.strip() if isinstance(v, str) else v for v in values]
    return np.array([*stripped, None], dtype=object)[codes]


def from_rows(source: str, rows: Iterable[Sequence[Any]], *, padding: str | None) -> Table:
    """A table with no header yet, and without empty rows or columns."""
    chunks: list[list[Cells]] = []
    numbers, rows_read, width = [], 0, 1
    stream = iter(rows)
    while True:
        chunk, cells = [], 0
        for row in islice(stream, _CHUNK_CELLS // width + 1):
            chunk.append(row)
            cells += len(row)
            if len(row) > width:
                width = len(row)
                break
        if not chunk:
            break
        limits.check_shape(source, rows_read + len(chunk), width)
        columns = [_tidy(column) for column in zip_longest(*chunk, fillvalue=padding)]
        if cells:
            filled = ~np.logical_and.reduce([blank(column) for column in columns])
            chunks.append([column[filled] for column in columns])
            numbers.append(rows_read + 1 + np.flatnonzero(filled))
        rows_read += len(chunk)
    joined = [
        np.concatenate(
            [
                c[index] if index < len(c) else np.full(len(c[0]), padding, dtype=object)
                for c in chunks
            ]
        )
        for index in range(width if chunks else 0)
    ]
    kept = {index: column for index, column in enumerate(joined, 1) if not blank(column).all()}
    row_numbers = np.concatenate(numbers) if kept else np.array([], dtype=np.int64)
    return Table(source, list(kept.values()), row_numbers, column_numbers=tuple(kept))


def _hashable_cells(column: "pd.Series[Any]") -> Cells:
    """Cells that can be compared and hashed: a list, as GeoJSON allows, becomes its text."""
    cells: Cells = column.astype(object).where(column.notna(), None).to_numpy()  # type: ignore[call-overload,unused-ignore]
    if pd.api.types.infer_dtype(cells).startswith(("mixed", "unknown")):
        flat = (cell if isinstance(cell, Hashable) else str(cell) for cell in cells)
        return np.fromiter(flat, object, len(cells))
    return cells


def from_frame(source: str, frame: pd.DataFrame) -> Table:
    """A table from a DataFrame. An index with a name, or with text, becomes a column."""
    limits.check_shape(source, *frame.shape)
    series = [frame.iloc[:, position] for position in range(frame.shape[1])]
    header = [label(name) for name in frame.columns]
    for level, name in reversed(list(enumerate(frame.index.names))):
        values = frame.index.get_level_values(level)
        if (name is not None or values.dtype.kind not in "iu") and label(name) not in header:
            series.insert(0, values.to_series())
            header.insert(0, label(name))
    columns = [
        column.to_numpy()
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"
        else _hashable_cells(column)
        for column in series
    ]
    return Table(source, columns, np.arange(1, len(frame) + 1), header)


def texts(cells: Iterable[Any]) -> list[str]:
    """Cells as labels."""
    return ["" if pd.isna(cell) else label(cell) for cell in cells]
