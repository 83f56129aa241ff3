"""Read numbers as people type them, with a decimal point or comma and any thousands separator."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.table import Cells, Table, blank

_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]{4,})?")
_MARKS = str.maketrans("’‘`´'−", "     -")
_POINT, _COMMA = 0, 1
_DECIMALS = ("point", "comma")
_AMOUNTS = ("area", "count", "size", "sample size", "weight", "probability")
_LARGEST = 1e30  # beyond any area in any unit, and its square still fits a double


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    groups = rf"[1-9]\d{{0,2}}(?P<mark>[ {thousands}])\d{{3}}(?:(?P=mark)\d{{3}})*"
    fraction = rf"(?:[{decimal}]\d*)?"
    # A number with an exponent has no thousands, so the mark in 1.271E+03 is decimal.
    forms = rf"\d*{fraction}(?:[eE][+-]?\d+)?|{groups}{fraction}"
    return re.compile(rf"[+-]?(?=[{decimal}]?\d)(?:{forms})", re.ASCII)


_STYLES = ((_pattern(".", ","), ","), (_pattern(",", "."), "."))


class Numbers(NamedTuple):
    """The value of each cell, NaN if it is blank or unreadable, and the problems."""

    values: NDArray[np.float64]
    problems: list[str]


def readings(cell: Any) -> tuple[float, float]:
    """A cell's value with a decimal point and with a decimal comma; NaN where it has none."""
    if not isinstance(cell, str):
        number = hasattr(cell, "__float__") and not isinstance(cell, bool | np.bool_)
        return (float(cell),) * 2 if number else (np.nan, np.nan)  # type: ignore[return-value,unused-ignore]
    if plain := _PLAIN.fullmatch(cell):
        return float(cell), np.nan if plain[1] else float(cell)
    text = unicodedata.normalize("NFKC", cell.translate(_MARKS)).strip()
    scale = 0.01 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip()
    point, comma = (
        float(text.replace(" ", "").replace(thousands, "").replace(",", ".")) * scale
        if pattern.fullmatch(text)
        else np.nan
        for pattern, thousands in _STYLES
    )
    return point, comma


def is_number(cell: Any) -> bool:
    """Whether a cell can be read as a number in either style."""
    return not np.isnan(readings(cell)).all()


def _shown_styles(both: NDArray[np.float64]) -> list[int]:
    """The decimal marks that the cells prove: some cell is a number with that mark only."""
    known = ~np.isnan(both)
    return [style for style in (_POINT, _COMMA) if (known[:, style] & ~known[:, 1 - style]).any()]


def _both(cells: Iterable[Any]) -> NDArray[np.float64]:
    return np.fromiter(chain.from_iterable(map(readings, cells)), np.float64).reshape(-1, 2)


def read_numbers(
    table: Table,
    cells: Cells,
    where: Callable[[int], str],
    decimal: str | None,
    notices: Notices,
    *,
    context: Iterable[Cells] = (),
    counts: bool = False,
) -> Numbers:
    """Read cells as numbers, all in one style. `where` names a cell in a message.

    In `1,234`, the comma could mark decimals or thousands. The other cells decide first, then
    `context` (the rest of the file), then the rule that `counts` are whole. If none of these
    decides, the cell is a problem, and the user must give `decimal`.
    """
    codes, distinct = pd.factorize(cells)
    both = _both(distinct) if cells.dtype == object else np.c_[distinct, distinct].astype(float)
    doubtful = ~np.isnan(both).any(axis=1) & (both[:, _POINT] != both[:, _COMMA])
    styles = [_COMMA if decimal == "comma" else _POINT] if decimal else _shown_styles(both)
    if not styles and doubtful.any():
        rest = [cell for column in context for cell in column[:1000] if isinstance(cell, str)]
        styles = _shown_styles(_both(rest))
        if len(styles) != 1:
            styles = _settle(table, distinct[doubtful], both[doubtful], counts, notices)
        elif styles != [_POINT] or table.delimiter != ",":  # plain CSV leaves no doubt
            notices.decide(_assumed(table, styles[0], "decimal_as_elsewhere"))

    faults = np.full(len(distinct), "", dtype=object)
    if len(styles) == 1:
        values = both[:, styles[0]].copy()
    else:
        values = np.fmax(both[:, _POINT], both[:, _COMMA])
        faults[doubtful] = "cell_either_mark"
        if styles:
            only = [np.isnan(both[:, 1 - style]) & ~np.isnan(both[:, style]) for style in styles]
            faults[min(only, key=np.sum)] = "cell_other_mark"
    faults[~(np.abs(values) < _LARGEST) & ~blank(distinct)] = "cell_not_number"
    values[faults != ""] = np.nan
    wrong = np.flatnonzero(np.append(faults != "", False)[codes])[:1000]
    problems: list[str] = [
        _problem(faults[codes[at]], cells[at], where(int(at)), decimal, table) for at in wrong
    ]
    return Numbers(np.append(values, np.nan)[codes], problems)


def _problem(key: str, cell: Any, place: str, decimal: str | None, table: Table) -> Notice:
    """Why a cell was not read, with the option that would read it."""
    details: dict[str, Any] = {"place": place, "value": quoted(cell)}
    if key == "cell_either_mark":
        choices = _DECIMALS[::-1] if table.delimiter == ";" else _DECIMALS
        return Notice(key, option="decimal", choices=choices, **details)
    if key == "cell_not_number" and isinstance(cell, str) and cell.startswith("="):
        return Notice("cell_formula", **details)
    if key == "cell_not_number" and decimal:
        fits = [
            mark for mark, n in zip(_DECIMALS, readings(cell), strict=True) if abs(n) < _LARGEST
        ]
        option = "decimal" if fits else None
        mark = Notice(f"decimal_mark_{decimal}")
        return Notice("cell_not_with_mark", option=option, choices=fits, mark=mark, **details)
    return Notice(key, **details)


def _assumed(table: Table, style: int, key: str) -> Choice:
    used, other = _DECIMALS[style], _DECIMALS[1 - style]
    reason = Notice(key, file=table.source, mark=Notice(f"decimal_mark_{used}"), other=other)
    return Choice("decimal", used, Basis.ASSUMED, reason, (other,))


def _settle(
    table: Table, cells: Cells, both: NDArray[np.float64], counts: bool, notices: Notices
) -> list[int]:
    """The style of numbers such as `1,234` when no other number shows it."""
    points = all("." in cell for cell in cells)
    if points and table.delimiter in (",", None):
        # Programs write plain CSV with decimal points, and without zeros at the end.
        if counts or all(cell.endswith("0") for cell in cells):
            return []
        reason = Notice("decimal_point", file=table.source, value=quoted(cells[0]))
        notices.decide(Choice("decimal", "point", Basis.DOUBTFUL, reason, ("comma",)))
        return [_POINT]
    whole = [style for style in (_POINT, _COMMA) if (both[:, style] % 1 == 0).all()]
    if counts and len(whole) == 1:
        notices.decide(_assumed(table, whole[0], "decimal_for_whole_counts"))
        return whole
    return []


def check_amounts(
    numbers: Numbers, cells: Cells, where: Callable[[int], str], what: str, *, whole: bool = False
) -> list[str]:
    """List the cells that are unreadable, missing, negative, or not whole if they must be."""
    values = numbers.values
    checks = {"cell_missing": blank(cells), "cell_negative": values < 0}
    if whole:
        checks["cell_not_whole"] = (values > 0) & (values % 1 != 0)
        checks["cell_too_large"] = values > 1e15
    amount = Notice(f"cell_{what.replace(' ', '_')}") if what in _AMOUNTS else what
    return numbers.problems + [
        Notice(key, place=where(int(at)), amount=amount, value=quoted(cells[at]))
        for key, wrong in checks.items()
        for at in np.flatnonzero(wrong)[:1000]
    ]


def column_numbers(
    table: Table, position: int, decimal: str | None, notices: Notices, *, counts: bool = False
) -> tuple[Numbers, Callable[[int], str]]:
    """One column as numbers, and the function that names its cells."""

    def where(at: int) -> str:
        return Notice("cell_place", row=int(table.rows[at]), column=quoted(table.names[position]))

    cells = table.columns[position]
    found = read_numbers(
        table, cells, where, decimal, notices, context=table.columns, counts=counts
    )
    return found, where
