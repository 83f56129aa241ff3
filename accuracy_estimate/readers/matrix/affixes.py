"""Labels that carry the name of their axis, as `ref_1`, `predicted as oak` and `oak_true` do."""

import re
from itertools import product
from typing import NamedTuple

from accuracy_estimate.labels import fold
from accuracy_estimate.readers import names
from accuracy_estimate.readers.matrix.layout import Headings, r_name, without_remark
from accuracy_estimate.readers.matrix.titles import is_only_axis

_WORD, _GAP = r"[^\W\d_]+", r"[\s_:.=-]"
_PREFIX = re.compile(rf"(?P<affix>{_WORD}){_GAP}*(?P<label>(?<={_GAP}).+|\d+)")
_LONGER_PREFIXES = [
    re.compile(rf"(?P<affix>{_WORD}(?:{_GAP}+{_WORD}){{{more}}}){_GAP}+(?P<label>.+)")
    for more in (1, 2, 3)
]
_SUFFIX = re.compile(rf"(?P<label>.+?){_GAP}+(?P<affix>{_WORD})")
_LONGEST_LABEL = 200


class _Reading(NamedTuple):
    labels: list[str]
    axis: str = ""  # "map" or "reference", if the labels lost an affix
    heading: str = ""  # what names that axis


def shared_labels(rows: list[str], columns: list[str]) -> int:
    """How many labels both axes have, however R or a remark changed those of the columns."""
    known = {fold(spelling) for name in rows if name for spelling in (name, r_name(name))}
    return len({fold(form) for name in columns for form in (name, without_remark(name))} & known)


def without_affixes(side: list[str], header: list[str]) -> tuple[list[str], list[str], Headings]:
    """Remove affixes if the two axes then share more labels. Also give the axes that they name."""
    best, most = (side, header, Headings()), shared_labels(side, header)
    for rows, columns in product(_readings(side), _readings(header)):
        # A word that begins labels on both axes, as in "Terrain nu", is part of the class's name.
        if rows.axis == columns.axis:
            continue
        if (shared := shared_labels(rows.labels, columns.labels)) > most:
            headings = Headings(rows=rows.heading, columns=columns.heading)
            best, most = (rows.labels, columns.labels, headings), shared
    return best


def _readings(labels: list[str]) -> list[_Reading]:
    """The labels as they are, and without each kind of affix that they have."""
    candidates = (_without(pattern, labels) for pattern in (_PREFIX, *_LONGER_PREFIXES, _SUFFIX))
    return [_Reading(labels), *(reading for reading in candidates if reading)]


def _without(pattern: re.Pattern[str], labels: list[str]) -> _Reading | None:
    """Labels without an affix, if most of them have one and those all name the same axis."""
    short, axes, affix = [], [], ""
    for name in labels:
        match = pattern.fullmatch(name) if len(name) <= _LONGEST_LABEL else None
        named = names.axes_named(match["affix"]) if match else []
        if match and named and (pattern is _PREFIX or is_only_axis(match["affix"])):
            short.append(match["label"])
            axes.append(named[0])
            affix = match["affix"]
        else:
            short.append(name)
    if len(set(axes)) != 1 or len(axes) < 2 or 2 * len(axes) <= len(labels):
        return None
    is_plain = is_only_axis(affix) and len(names.axes_named(affix)) == 1
    return _Reading(short, axes[0], affix if is_plain else axes[0])
