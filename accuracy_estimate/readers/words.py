"""Split a header into normalised words."""

import re
import unicodedata


def word_set(text: str) -> frozenset[str]:
    """Split a text at its spaces into a set of words."""
    return frozenset(text.split())


_FILLERS = word_set("de du des d la le l les del el of the en in par por")


# Spellings of units and multiples, each reduced to one word before a header is split.
_RESPELLINGS = [
    (re.compile(pattern), word)
    for pattern, word in (
        (r"10\^3", "1000"),
        (r"10\^6", "million"),
        (r"10\^(?=\d)", "10e"),
        (r"(?:\^|(?<=km)[. ])2(?!\d)", "2"),
        (r"du mil(?![a-z])", "millet"),
        (r"kilomet(?:er|re|ro)s?", "km"),
        (r"(?<![a-z])met(?:er|re|ro)s?", "m"),
        (r"(?<![a-z])(?:sq|square)[ _.]*(k?m)(?![a-z])", r"\g<1>2"),
        (r"(?<![a-z])(k?m) (?:carres?|cuadrados?)", r"\g<1>2"),
        (r"(?<![a-z])(area|sup|surf|superficie|surface)(has?|km2|m2)(?![a-z])", r"area \2"),
        (r"(area|superficie|surface)[ _(]+km(?![a-z0-9])", r"\1 km2"),
        (r"(?<![a-z0-9])(?<!\d )([km]) ha(?![a-z])", r"\1ha"),
    )
]


def words(header: str) -> list[str]:
    """A header's words, without accents, case or Collect Earth Online's `pl_`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:200].replace("%", " percent "))
    spaced = re.sub(r"(?<=10)(?=[²³⁴-⁹])", "^", spaced)
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode().lower()
    plain = plain.removeprefix("pl_")
    for pattern, word in _RESPELLINGS:
        plain = pattern.sub(word, plain)
    return [word for word in re.findall(r"[a-z0-9]+", plain) if word not in _FILLERS]


def key(header: str) -> str:
    """A header reduced to its letters and digits."""
    return "".join(words(header))
