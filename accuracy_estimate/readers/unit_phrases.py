"""Find the unit of area in a header, and ignore the numbers and units of its remarks.

A header is cut into phrases at its brackets and commas. A phrase is plain if it has only words
for areas and units. "Area" and "1000 ha" are plain, and "above 1000 m" is not.
"""

import math
import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from accuracy_estimate.readers.names import AXES
from accuracy_estimate.readers.words import key, word_set, words
from accuracy_estimate.units import HECTARES_IN

AREA_WORDS = word_set(
    "area areas aire superficie superficies surface surfaces size taille tamano sum maparea luas"
)
UNIT_WORDS = {
    "pixels": word_set("pixels pixel pixeles px npixels npix pixelcount cells cellules celdas"),
    "ha": word_set("ha has hectare hectares hectarea hectareas hektar hektare"),
    "kha": word_set("kha"),
    "Mha": word_set("mha"),
    "km2": word_set("km2 sqkm"),
    "m2": word_set("m2 sqm"),
    "acres": word_set("acre acres"),
    "share": word_set(
        "wh wi weight weights poids peso share proportion proporcion percent pct pourcentage "
        "porcentaje"
    ),
}
UNIT_OF_WORD = {word: unit for unit, known in UNIT_WORDS.items() for word in known}
QUALIFIERS = word_set("total totale number numero nb n count class classe clase")
MULTIPLES = {
    **dict.fromkeys(word_set("00 hundred hundreds centaine centaines cientos"), 1e2),
    **dict.fromkeys(word_set("000 000s 1000 1000s x1000 thousand thousands"), 1e3),
    **dict.fromkeys(word_set("mille millier milliers mil miles"), 1e3),
    **dict.fromkeys(word_set("milhar milhares ribu ribuan thous thsd"), 1e3),
    **dict.fromkeys(word_set("lakh lakhs"), 1e5),
    **dict.fromkeys(word_set("milhao milhoes juta jutaan"), 1e6),
    **dict.fromkeys(word_set("million millions millon millones mio mill mln"), 1e6),
    **dict.fromkeys(word_set("billion billions milliard milliards"), 1e9),
}
# These multiply only before a word such as "thousand": "10 thousand ha", "cien mil ha".
_LEADING_FACTORS = {
    **dict.fromkeys(word_set("10 ten tens dix dizaine dizaines diez decena decenas dez"), 10),
    **dict.fromkeys(word_set("100 cent cien cem"), 100),
}
# These words say which area is meant. They never change its unit.
_KINDS_OF_AREA = AXES["map"] | word_set(
    "total totale net gross gis estimated estimee estimada forestiere forestal florestal hutan"
)
# These multiples have other meanings: a distance, a crop, a building or a part of a place name.
_EVERYDAY_MULTIPLES = word_set("mil mille miles mill mio")
_COMPARISONS = word_set(
    "over above under below than least min max minimum maximum mmu per plus moins mas menos "
    "superieur superieure superieures inferieur inferieure inferieures mayor mayores menor menores"
)

_REWRITINGS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"[’‘`´]", "'"),
        (r"(?<![\d.,])[1-9]\d{0,2}(?:[\s.,']\d{3})+(?!\d)", lambda n: re.sub(r"\D", "", n[0])),
        (r"(?<!\d)1\s*[:/]\s*\d+(?:\s*(?:million|millón|mil)\w*)?", " scale ,"),
        (r"\d+[.,]\d+", "5"),  # any fraction is an amount, and neither a year nor a multiple
        (r"(?<=_)(?!10_)\d\d?(?=_)", ""),  # the year or number of a map, in `area_18_km2`
        (r"((?:19|20)\d\d)[-–/]\d\d(?!\d)", r"\1"),  # a period, "2015-20"
        (r"(landsat|sentinel|spot)[ _-]?\d+", r"\1"),
        (r"(?<!\d)(\d+)\s*m?\s*[x×]\s*\1(?!\d)", " side "),  # a cell, "10 x 10 m"
        (r"[<>≤≥=]+", " than "),
        (r"(?<=10)\*\*(?=\d)", "^"),
        (r"(?<=_)([km])_ha(?![a-z])", r"\1ha"),
        (r"(?:km|kilometer) persegi|quil[oô]metros? quadrados?", "km2"),
        (r"(?<![a-z])1e\+?0?(?=\d)", "10^"),
        (r"(?:[×*]|(?<![a-z])x)\s*(?=10)", " times "),
        (r"(ha|m[2²])\)?\s*/\s*(?=100?(?!\d|\s*[a-z%]))", r"\1 times "),  # "ha/100"
        (r"(?<=\d)(?=(?:has?|km2|km²|m2|m²)(?![a-z]))", " "),
        (r"(?<![a-z])(?:sq|square)[ _.]*miles?", "sqmi"),
    )
]
_PHRASE_ENDS = re.compile(
    r"[()\[\]{},;:|]|\s[-–—]\s|(?<![a-z])(?:in|en|em|dalam)(?![a-z])", re.IGNORECASE
)


class Doubt(Enum):
    """Why the unit of a header is not sure."""

    REMARK = auto()  # its only unit belongs to an amount: "Patches over 5 ha"
    TWO_UNITS = auto()  # "Area (ha), from m2"
    UNKNOWN_WORD = auto()  # it may be a multiple in another language: "Fläche (Tsd. ha)"
    MULTIPLE = auto()  # it may be in hundreds or thousands: "Area (x100 ha)"


class UnitReading(NamedTuple):
    """The likeliest unit, the reason to doubt it, and the units that could be meant, best first."""

    unit: str | None
    doubt: Doubt | None = None
    choices: tuple[str, ...] = ()


class _Mention(NamedTuple):
    unit: str
    is_plain: bool
    is_remark: bool


class _Multiple(NamedTuple):
    factor: float
    is_exact: bool


def is_year(word: str) -> bool:
    """Whether a word is a year, or two joined years: `key` turns "2015-2020" into "20152020"."""
    return bool(re.fullmatch(r"((19|20)\d\d){1,2}", word))


def is_amount(word: str) -> bool:
    """Whether a word is a number other than a year."""
    return word.isdigit() and not is_year(word)


def _factor(word: str) -> float | None:
    """What a word would multiply by, if it is a power of ten."""
    if re.fullmatch(r"10{1,12}|10e\d", word):
        return 10.0 ** int(word[3:]) if "e" in word else float(word)
    return MULTIPLES.get(word)


def _phrases(header: str) -> list[list[str]]:
    text = header[:200]
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)  # type: ignore[arg-type,call-overload,unused-ignore]
    return [phrase for phrase in map(words, _PHRASE_ENDS.split(text)) if phrase]


def _is_plain(phrase: list[str]) -> bool:
    known = AREA_WORDS | QUALIFIERS | {"times", *UNIT_OF_WORD}
    return all(word in known or is_year(word) or _factor(word) for word in phrase)


def _is_quantity(phrase: list[str], index: int) -> bool:
    """Whether the number at `index` measures something else: "over 1000", "5 million"."""
    before = phrase[index - 1] if index else ""
    if _factor(phrase[index]) is None:
        return is_amount(phrase[index])
    return before in _COMPARISONS or (is_amount(before) and _factor(before) is None)


def _mentions(phrase: list[str]) -> Iterator[_Mention]:
    for index, word in enumerate(phrase):
        if word in UNIT_OF_WORD:
            is_remark = index > 0 and _is_quantity(phrase, index - 1)
            if word == "percent" and index > 0 and is_amount(phrase[index - 1]):
                is_remark = True  # "10%" is never a multiple
            yield _Mention(UNIT_OF_WORD[word], _is_plain(phrase), is_remark)


def _multiples(phrase: list[str]) -> Iterator[_Multiple]:
    """The words that do, or may, multiply the areas."""
    for index, word in enumerate(phrase):
        factor = _factor(word)
        before = phrase[index - 1] if index else ""
        after = phrase[index + 1] if index + 1 < len(phrase) else ""
        if factor is None or after == "percent" or _is_quantity(phrase, index):
            continue
        if word.isalpha():
            factor *= _LEADING_FACTORS.get(before, 1)
        is_figure = word.isdigit() and word != "000" and before != "times"
        if after in UNIT_OF_WORD:
            opens = not before or before in AREA_WORDS | _KINDS_OF_AREA or is_year(before)
            is_alone = opens and _is_plain(phrase[index:]) and factor >= 1000
            yield _Multiple(factor, is_alone or not is_figure)
        elif _is_plain(phrase):
            if factor >= 1000 or not is_figure:
                # "ha/1000" and "area_ha_1000": nothing follows that the figure could measure.
                ends_unit = not after and UNIT_OF_WORD.get(before) == "ha"
                yield _Multiple(factor, ends_unit or not is_figure)
        elif before == "times" or not (word.isdigit() or word in _EVERYDAY_MULTIPLES):
            yield _Multiple(factor, False)


def _base_unit(mentions: list[_Mention]) -> UnitReading:
    """The unit, apart from any multiple."""
    own = [mention for mention in mentions if not mention.is_remark]
    if not own:
        return UnitReading(mentions[0].unit, Doubt.REMARK, (mentions[0].unit,))
    plain = {mention.unit for mention in own if mention.is_plain}
    units = sorted(dict.fromkeys(mention.unit for mention in own), key=lambda u: u not in plain)
    real = [unit for unit in units if unit in HECTARES_IN]
    if "share" in units and ("share" in plain or not plain):
        return UnitReading("share")  # "% of pixels"
    if len(real) > 1 or (real and plain == {"pixels"}):
        return UnitReading(units[0], Doubt.TWO_UNITS, tuple(units))
    return UnitReading((real or units)[0])  # "pixel area (ha)" is in hectares


def _multiplied(unit: str | None, factor: float) -> tuple[str, ...]:
    """The unit that is `factor` times as large, if there is one."""
    hectares = HECTARES_IN.get(unit or "", 0) * factor
    return tuple(name for name, size in HECTARES_IN.items() if math.isclose(size, hectares))


def _without_other_sizes(phrases: list[list[str]]) -> list[list[str]]:
    """Drop phrases such as "cells of 100 m2" if another phrase is only a unit, such as "(ha)"."""
    if not any(
        len(phrase) == 1 and UNIT_OF_WORD.get(phrase[0]) in HECTARES_IN for phrase in phrases
    ):
        return phrases

    def is_size(number: str, unit: str) -> bool:
        may_be_multiple = UNIT_OF_WORD.get(unit) == "ha" and number in ("1000", "000", "1000000")
        return (
            number.isdigit() and unit in UNIT_OF_WORD and not (may_be_multiple or is_year(number))
        )

    return [phrase for phrase in phrases if not any(map(is_size, phrase, phrase[1:]))]


def _has_unknown_prefix(header: str) -> bool:
    """Whether brackets hold one word that we do not know, and then the unit."""
    for inside in map(words, re.findall(r"[(\[]([^()\[\],;]*)[)\]]", header)):
        is_prefixed = len(inside) == 2 and inside[1] in UNIT_OF_WORD
        if is_prefixed and inside[0] not in _KINDS_OF_AREA and not _is_plain(inside):
            return True
    return False


def _bracketed_first(reading: UnitReading, header: str) -> UnitReading:
    """Of two units of area, the one alone in brackets is the likelier: "Area in Acre (ha)"."""
    units = [UNIT_OF_WORD.get(key(text)) for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", header)]
    alone = [unit for unit in units if unit in HECTARES_IN and unit in reading.choices]
    if reading.doubt is not Doubt.TWO_UNITS or reading.unit not in HECTARES_IN or not alone:
        return reading
    return UnitReading(alone[0], reading.doubt, tuple(dict.fromkeys([alone[0], *reading.choices])))


@lru_cache(maxsize=1024)
def read_unit(header: str) -> UnitReading:
    """The unit of a header.

    Only exact patterns multiply: "1000 ha", "x1000 ha", "'000 ha", "milliers d'ha" and
    "ha (thousands)". The numbers of "above 1000 m", "1:50 000" and "year 2000" change nothing.
    """
    phrases = _without_other_sizes(_phrases(header))
    mentions = [mention for phrase in phrases for mention in _mentions(phrase)]
    multiples = [multiple for phrase in phrases for multiple in _multiples(phrase)]
    if mentions:
        base = _bracketed_first(_base_unit(mentions), header)
    else:
        base = UnitReading("pixels" if key(header) in ("count", "counts", "freq") else None)
    if not multiples:
        if base == UnitReading("ha") and len(mentions) == 1 and _has_unknown_prefix(header):
            return UnitReading("ha", Doubt.UNKNOWN_WORD, ("ha", "kha", "Mha"))
        return base

    factor = math.prod(multiple.factor for multiple in multiples)
    scaled = _multiplied(base.unit or "ha", factor)
    own = [m for m in mentions if m.unit == base.unit and not m.is_remark]
    # "Area (ha), 1000 ha" gives its unit both with and without the multiple.
    is_exact = len(multiples) == 1 and multiples[0].is_exact and len(own) == 1
    is_exact = is_exact and factor in (1e3, 1e6)
    if is_exact and scaled and base.doubt is None:
        return UnitReading(scaled[0])
    unscaled = () if is_exact or base.unit is None else (base.unit,)
    choices = unscaled + scaled if len(own) > 1 else scaled + unscaled
    return UnitReading(base.unit, Doubt.MULTIPLE, choices)


def opens_with_unit(text: str) -> bool:
    """Whether a text starts with a unit or its multiple, as "km2 for Togo" does."""
    first = next(iter(_phrases(text)), [""])[0]
    return first in UNIT_OF_WORD or first == "times" or _factor(first) is not None


def spells_multiple(title: str) -> bool:
    """Whether a title speaks of thousands or millions in words. Its figures do not count."""
    in_words = [[word for word in phrase if word != "times"] for phrase in _phrases(title)]
    return any(
        any(_multiples(phrase)) and any(word.isalpha() and word in MULTIPLES for word in phrase)
        for phrase in in_words
    )
