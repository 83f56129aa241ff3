"""The kinds of option. Each kind defines what happens when the option is given several times.

The errors come from the message catalogues, so they are shown in the user's language.
"""

import csv
import math
import os
from collections.abc import Callable, Sequence
from typing import Any

import click

from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.errors import InputError, check_choice, listed, quoted
from accuracy_estimate.messages import Notice


def number(text: str) -> float:
    """A number with a decimal point or a decimal comma, or a percentage."""
    text = text.strip()
    whole, comma, decimals = text.partition(",")
    try:
        value = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError.of("usage_not_number", value=quoted(text))
    if comma and len(decimals) == 3 and whole.strip("-0"):
        raise InputError.of("usage_ambiguous_number", value=quoted(text))
    return value / 100 if text.endswith("%") else value


def whole_number(text: str) -> int:
    """A number with no decimals."""
    try:
        return int(text)
    except ValueError:
        raise InputError.of("usage_not_whole", value=quoted(text)) from None


def names(text: str) -> list[str]:
    """Split a list of names at its commas. As in CSV, double quotes protect a comma in a name."""
    line = " ".join(text.splitlines())
    return [name.strip() for name in next(csv.reader([line], skipinitialspace=True))]


class Option(click.Option):
    """An option with one value. If it gets different values, the last is used, with a warning.

    Args:
        parse: Turns the text of a value into the value, or raises an InputError.
    """

    def __init__(
        self, declarations: Sequence[str], parse: Callable[[str], Any] = str, **attributes: Any
    ) -> None:
        # Click keeps every value only if the option is multiple.
        super().__init__(declarations, multiple=True, callback=self._combine, **attributes)
        self._parse = parse

    @property
    def flag(self) -> str:
        """The long name."""
        return self.opts[-1]

    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        # Any other value means that the option was not given.
        texts = value if isinstance(value, list | tuple) else ()
        return tuple(map(self._read, texts))

    def _read(self, text: str) -> Any:
        if isinstance(self.type, click.Choice):
            check_choice(self.flag, text, self.type.choices)
        try:
            return self._parse(text)
        except InputError as error:
            raise InputError(*(p.changed(option=self.flag) for p in error.problems)) from None

    def _combine(self, ctx: click.Context, _: click.Parameter, values: tuple[Any, ...]) -> Any:
        return self.combine(values, ctx.ensure_object(Terminal).warnings) if values else None

    def combine(self, values: Sequence[Any], warnings: list[Notice]) -> Any:
        """Combine all the values that were given for this option into the value of its keyword."""
        self._check_once(values, warnings)
        return values[-1]

    def _check_once(self, values: Sequence[Any], warnings: list[Notice]) -> None:
        last_first = list({repr(value): value for value in reversed(values)}.values())
        if len(last_first) > 1:
            texts = [self._written(value) for value in reversed(last_first)]
            given = {"values": listed(texts), "last": quoted(texts[-1])}
            warnings.append(Notice("option_twice", option=self.flag, choices=last_first, **given))

    def _written(self, value: Any) -> str:
        return ",".join(value) if isinstance(value, list) else str(value)


class Repeated(Option):
    """An option that keeps all its values, in order."""

    def combine(self, values: Sequence[Any], warnings: list[Notice]) -> Any:
        return tuple(values)


class Columns(Option):
    """One column, or a list if several different ones are named."""

    def combine(self, values: Sequence[Any], warnings: list[Notice]) -> Any:
        if len(set(values)) == 1:
            return values[0]
        return list(values)


class Stacked(Option):
    """One file, or a list if there are several. A file named twice is read once."""

    def combine(self, values: Sequence[Any], warnings: list[Notice]) -> Any:
        files: dict[str, str] = {}
        for name in values:
            place = os.path.normcase(os.path.realpath(name))
            if place in files:
                warnings.append(Notice("option_file_twice", option=self.flag, file=name))
            files.setdefault(place, name)
        return list(files.values()) if len(files) > 1 else values[0]


class Pairs(Option):
    """`LEFT=RIGHT`, as a dict. If a key has different values, the last is used, with a warning."""

    def _read(self, text: str) -> dict[str, str]:
        equals = text.find("=", 1)  # a label may itself begin with =
        if equals < 0:
            raise InputError.of(
                "usage_not_pair", option=self.flag, form=self.metavar, value=quoted(text)
            )
        return {text[:equals].strip(): text[equals + 1 :].strip()}

    def combine(self, values: Sequence[Any], warnings: list[Notice]) -> Any:
        by_key = _by_key(values)
        for key, given in by_key.items():
            self._check_once([{key: value} for value in given], warnings)
        return {key: given[-1] for key, given in by_key.items()}

    def _written(self, value: Any) -> str:
        ((left, right),) = value.items()
        return f"{left}={right}"


class PairLists(Pairs):
    """`LEFT=RIGHT`, as a dict in which each key has the list of its values."""

    def combine(self, values: Sequence[Any], warnings: list[Notice]) -> Any:
        return _by_key(values)


def _by_key(pairs: Sequence[dict[str, str]]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for pair in pairs:
        for key, value in pair.items():
            values.setdefault(key, []).append(value)
    return values
