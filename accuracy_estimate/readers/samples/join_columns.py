"""Put the columns of a joined table beside those of a table of plots."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.errors import InputWarning, listed, quoted
from accuracy_estimate.labels import fold, label
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names, words
from accuracy_estimate.readers.numbers import readings
from accuracy_estimate.readers.samples.hints import is_drawn
from accuracy_estimate.readers.samples.join_ids import Link, names_ids
from accuracy_estimate.readers.samples.missing import is_no_value
from accuracy_estimate.readers.samples.recorded import recorded_columns
from accuracy_estimate.readers.samples.rows import NOT_RETURNED, Mask
from accuracy_estimate.readers.table import Cells, Table, blank

COORDINATES = ("lon", "lat", "x", "y")


def cells_at(cells: Cells, rows: NDArray[np.intp]) -> Cells:
    """The cells of some rows, and a missing value where the row is -1."""
    if (rows >= 0).all():
        return cells[rows]
    taken: Cells = np.append(cells.astype(object), np.array([None]))[rows]
    return taken


def _say_the_same(one: object, other: object) -> bool:
    """Whether two cells agree. Numbers are compared to the precision of the shorter one."""
    texts = [fold(label(cell)) for cell in (one, other)]
    if texts[0] == texts[1] or any(map(is_no_value, texts)):
        return True
    decimals = min(len(text.replace(",", ".").partition(".")[2]) for text in texts)
    for first in readings(one):
        for second in readings(other):
            is_class_code = decimals == 0 and abs(first) < 100
            rounding = 0 if is_class_code else 0.51 * 10.0**-decimals
            if abs(first - second) <= max(rounding, 1e-12 * abs(first)):
                return True
    return False


def disagreeing(own: Cells, other: Cells) -> Mask:
    """Which rows have a value in both columns, and not the same one."""
    differ = ~blank(own) & ~blank(other) & (own.astype(object) != other.astype(object))
    pairs = list(zip(own[differ], other[differ], strict=True))
    same = {pair: _say_the_same(*pair) for pair in set(pairs)}
    differ[differ] = [not same[pair] for pair in pairs]
    return np.asarray(differ)


def _filled_from(first: Cells, second: Cells) -> Cells:
    gaps = blank(first) & ~blank(second)
    return np.where(gaps, second.astype(object), first.astype(object)) if gaps.any() else first


def _counterpart(table: Table, header: str) -> int | None:
    """Find the table's column of that name. Collect Earth Online adds `pl_` to a name."""
    folded = [fold(name) for name in table.names]
    if header and fold(header) in folded:
        return folded.index(fold(header))
    keys = [words.key(name) for name in table.names]
    if names.role(header) not in (None, "reference") and keys.count(words.key(header)) == 1:
        return keys.index(words.key(header))
    return None


def _second_name(header: str, taken: list[str]) -> str:
    numbered = (f"{header} ({number})" for number in range(2, len(taken) + 3))
    return next(name for name in numbered if name not in taken)


def _drawn_columns(table: Table) -> set[int]:
    """The columns that `draw` wrote. They have priority over copies, which may be edited."""
    if not is_drawn(table.names):
        return set()
    placed = [
        position for position, name in enumerate(table.names) if names.role(name) in COORDINATES
    ]
    return {*recorded_columns(table).values(), *placed}


def with_joined_columns(
    table: Table, joined: Table, link: Link, rows: NDArray[np.intp], notices: Notices
) -> Table:
    """Add the columns of `joined`. `rows` gives the row of `joined` for each row of `table`."""
    header, columns, drawn = table.names, list(table.columns), _drawn_columns(joined)
    for position, name in enumerate(joined.names):
        own = _counterpart(table, name)
        # Other ids from the joined table could later be mistaken for the plots' ids.
        if position == link.other or own == link.own or names_ids(name):
            continue
        if names.numbers_rows(name) and names.role(name) is None:
            continue
        cells = cells_at(joined.columns[position], rows)
        if own is None:
            header.append(name)
            columns.append(cells)
            continue
        differ = disagreeing(columns[own], cells)
        details = {
            "file": table.source,
            "other": joined.source,
            "name": quoted(name),
            "n": int(differ.sum()),
            "ids": listed(pd.unique(np.asarray(table.labels(link.own))[differ])),
        }
        if position in drawn:
            header[own], columns[own] = name, _filled_from(cells, columns[own])
            if differ.any():
                notices.warn(InputWarning, "join_differs_drawn", **details)
        elif differ.any() or names.is_generic(name):
            # "Class" may be the map's in one table and the interpreter's in the other, so neither
            # may fill the gaps of the other.
            header.append(_second_name(name, header))
            columns.append(cells)
            if differ.any():
                notices.warn(InputWarning, "join_differs", second=quoted(header[-1]), **details)
            if not names.is_generic(name):
                columns[own] = np.where(table.rows == NOT_RETURNED, cells, columns[own])
        else:
            columns[own] = _filled_from(columns[own], cells)
    # The separator is evidence of the decimal mark only for the columns of its own file.
    delimiter = table.delimiter if table.delimiter == joined.delimiter else None
    table = replace(table, header=header, columns=columns, delimiter=delimiter)
    return _with_shapes(table, joined, rows)


def _with_shapes(table: Table, joined: Table, rows: NDArray[np.intp]) -> Table:
    if joined.geometry is None:
        return table
    shapes = cells_at(joined.geometry, rows)
    if table.geometry is None:
        return replace(table, geometry=shapes, crs=joined.crs)
    if table.crs != joined.crs:
        return table
    return replace(table, geometry=np.where(pd.isna(table.geometry), shapes, table.geometry))
