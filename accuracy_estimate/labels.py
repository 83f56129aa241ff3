"""Class labels: how they are normalised and matched, and how transition labels are built."""

import numbers
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from accuracy_estimate.errors import InputError, quoted

MAX_CLASSES = 500

_WHOLE = re.compile(r"(-?\d+)[.,]0+")
# Word processors insert these characters automatically, so only some files have them.
_TYPOGRAPHY = str.maketrans("‘’“”‐‑–—−", "''\"\"-----", "\u200b\ufeff\u00ad")


def label(value: object) -> str:
    """The text of a label. `1`, `1.0` and `"1"` are one label; `"013"` keeps its zero."""
    if isinstance(value, str):
        text = unicodedata.normalize("NFC", value).strip()
        whole = _WHOLE.fullmatch(text)
        return whole[1] if whole else text
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        exact = value if isinstance(value, numbers.Integral) else float(value)
        return str(int(exact)) if exact % 1 == 0 else str(value)
    return "" if value is None else str(value)


def fold(text: str) -> str:
    """Normalise a label's case, spacing, punctuation and Unicode form, for comparison."""
    return " ".join(unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY).casefold().split())


def match(labels: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Map each label to its spelling in `known`, leaving out those that match none, or several."""
    exact = set(known)
    folded: dict[str, list[str]] = {}
    for name in exact:
        folded.setdefault(fold(name), []).append(name)
    matches = {}
    for name in labels:
        candidates = [name] if name in exact else folded.get(fold(name), [])
        if len(candidates) == 1:
            matches[name] = candidates[0]
    return matches


def natural_order(labels: Iterable[str]) -> list[str]:
    """Labels sorted as people sort them: 2 before 10."""

    def key(name: str) -> tuple[list[Any], str]:
        parts = re.split(r"((?:^-)?[0-9]{1,20})", fold(name))
        return [int(part) if index % 2 else part for index, part in enumerate(parts)], name

    return sorted(labels, key=key)


def map_code(value: object, role: str) -> int:
    """A label as a raster's whole-number code. `role` is a flag, or says what the label is."""
    text = label(value)
    if not re.fullmatch(r"-?[0-9]{1,18}", text):
        if role.startswith("--"):
            raise InputError.of("label_option_not_code", option=role, value=quoted(value))
        raise InputError.of("label_not_code", role=role, value=quoted(value))
    return int(text)


def transition_separator(codes: Iterable[int]) -> str:
    """Return `""` if all codes are single digits, as in R, and `"_"` otherwise."""
    return "" if all(0 <= code <= 9 for code in codes) else "_"


def transition_label(codes: Sequence[int], separator: str) -> str:
    """One code per date, joined: `113` or `11_42_42`."""
    return separator.join(map(str, codes))
