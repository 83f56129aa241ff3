"""The texts and codes that show that a plot has no reference label."""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.labels import fold
from accuracy_estimate.readers import words
from accuracy_estimate.readers.numbers import readings

# What programs write for "no value". One of these is a class only if the map has it too.
NO_VALUE = (
    *("NA", "N/A", "NaN", "<NA>", "null", "<Null>", "-", "?"),
    *("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#VALEUR!", "#NOM?"),
    *("#N/D", "#¡REF!", "#¡VALOR!", "#¡DIV/0!", "#¿NOMBRE?"),
    *("#VALOR!", "#NOME?", "<Nul>", "<Nulo>"),
)
_NO_VALUE = frozenset(map(fold, NO_VALUE))

# The ends of the integer types, which GIS programs use for nodata.
_TYPE_LIMITS = (-128, 255, -32768, -32767, 32767, 65535, -2147483648, -2147483647, 2147483647)
_NOT_DONE = re.compile(
    r"(un|not|non|no|nao|pas|sans|sin|sem)(yet|encore)?"
    r"(label|interpret|etiquet|assess|review|renseign|evalu|avali|revis|data$|donnee|dato|dados)[a-z]*"
    r"|todo|tbd|pending|missing|afaire|ainterpreter|enattente|manquante?|pendiente|pendente|faltante"
)


def is_no_value(name: str) -> bool:
    """Whether a label is what some program writes for a missing value."""
    return fold(name) in _NO_VALUE


def _is_filler(number: float) -> bool:
    """Whether a number is a usual code for nodata, such as -9999, 255 or -3.4e38."""
    if abs(number) > 1e29:
        return True
    return number in _TYPE_LIMITS or re.fullmatch(r"-?9{2,}(\.9*|\.0)", str(number)) is not None


def unlabelled_codes(
    labels: Collection[str], classes: Collection[str]
) -> tuple[list[str], list[str]]:
    """The labels that surely mean "not labelled yet", and those that may mean it.

    `classes` are the map's classes, if they are known. A class of the map is never such a code.
    """
    known = set(map(fold, classes))
    numbers = {name: float(np.fmin(*readings(name))) for name in {*labels, *classes}}
    ordinary = {n for n in numbers.values() if not (np.isnan(n) or _is_filler(n) or n == -1)}
    # Legends of change go below zero: -1 for loss, 0 for none and 1 for gain.
    signed = min(ordinary, default=0) < 0 or (not known and bool(ordinary) and ordinary <= {0, 1})
    largest = max(ordinary, default=0)
    sure: list[str] = []
    possible: list[str] = []
    for name in labels:
        number = numbers[name]
        if fold(name) in known:
            continue
        if _NOT_DONE.fullmatch(words.key(name)):
            sure.append(name)
        elif number < 0 and (number == -1 or _is_filler(number)):
            (possible if signed and number == -1 else sure).append(name)
        elif _is_filler(number):
            # Many legends end with 99 for "other", or have codes of as many digits.
            (sure if number > max(99, 5 * largest) else possible).append(name)
        elif known and number <= 0 and not any(numbers[own] < 0 for own in classes):
            # A new field of a shapefile is 0 until somebody fills it in.
            possible.append(name)
    return sure, possible


def unlabelled_numbers(values: NDArray[np.float64], *, minus_one: bool) -> NDArray[np.bool_]:
    """Which shares or measurements are codes such as -9999, far below every real value.

    With `minus_one`, -1 is also a code if no real value is negative.
    """
    negative = np.unique(values[values < 0]).tolist()
    codes = [n for n in negative if _is_filler(n) or (minus_one and n == -1)]
    lowest = min(set(negative) - set(codes), default=0)
    return np.isin(values, [code for code in codes if lowest == 0 or code < min(5 * lowest, -1)])
