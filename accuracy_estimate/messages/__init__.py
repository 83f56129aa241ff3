"""Warnings, notes and the words of the reports, in English, French and Spanish."""

import math
import numbers
import string
import tomllib
import warnings
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Self

from accuracy_estimate.errors import AccuracyWarning, check_choice

LANGUAGES = ("en", "fr", "es")
UNDEFINED = "–"

_SEPARATORS = {
    "en": {},
    "fr": str.maketrans({",": "\u202f", ".": ",", "%": "\u00a0%"}),
    "es": str.maketrans({",": ".", ".": ",", "%": "\u00a0%"}),
}


@cache
def catalogue(lang: str) -> dict[str, str]:
    """Every sentence of one language, by key."""
    return tomllib.loads(Path(__file__).with_name(f"{lang}.toml").read_text(encoding="utf-8"))


class Language(string.Formatter):
    """Calling it gives a sentence by key, with numbers written as the language writes them."""

    def __init__(self, lang: str = "en") -> None:
        check_choice("--lang", lang, LANGUAGES)
        self.code = lang

    def __call__(self, key: str, /, **values: Any) -> str:
        return self.vformat(catalogue(self.code)[key], (), values)

    def number(self, value: float, spec: str) -> str:
        """A number under a format spec, or a dash if it is undefined."""
        if not math.isfinite(value):
            return UNDEFINED
        return format(value + 0, spec).translate(_SEPARATORS[self.code])  # + 0 clears -0.0

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Notice):
            return value.text(self)
        if isinstance(value, numbers.Real) and format_spec:
            return self.number(float(value), format_spec)
        return str(value)


class Notice(str):
    """An English sentence that can be said again in another language."""

    key: str
    values: dict[str, Any]

    def __new__(cls, key: str, /, **values: Any) -> Self:
        notice = super().__new__(cls, Language()(key, **values))
        notice.key, notice.values = key, values
        return notice

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.key,), self.values

    def text(self, language: Language) -> str:
        """This notice in `language`."""
        return language(self.key, **self.values)


@dataclass
class Notices:
    """Gathers what a job has to tell: warnings, and notes on how its input was read."""

    warned: dict[Notice, type[AccuracyWarning]] = field(default_factory=dict)
    noted: dict[Notice, None] = field(default_factory=dict)

    def warn(self, kind: type[AccuracyWarning], key: str, /, **values: Any) -> None:
        self.warned[Notice(key, **values)] = kind

    def note(self, key: str, /, **values: Any) -> None:
        self.noted[Notice(key, **values)] = None

    def extend(self, other: "Notices") -> None:
        self.warned |= other.warned
        self.noted |= other.noted

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(self.warned)

    @property
    def notes(self) -> tuple[Notice, ...]:
        return tuple(self.noted)

    def emit(self) -> None:
        """Issue the warnings, pointing at the line that called the public function."""
        for notice, kind in self.warned.items():
            warnings.warn(str(notice), kind, stacklevel=3)
