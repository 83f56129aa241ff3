"""Sets of columns with each unit's share of each class, such as `map_forest` and `ref_forest`."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from accuracy_estimate.labels import label
from accuracy_estimate.readers.names import AXES, axes_named
from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.reference import FRACTION_WORDS, PERCENT_WORDS, ROUNDING
from accuracy_estimate.readers.words import key, words

_NO_CLASS = AXES["map"] | AXES["reference"] | PERCENT_WORDS | FRACTION_WORDS | {"share"}


def _subject(header: str) -> str:
    """The class in a header, without words such as "map", "ref" or "percent"."""
    return "".join(word for word in words(header) if word not in _NO_CLASS)


def _by_subject(headers: Sequence[str], axis: str) -> dict[str, int]:
    """The columns of the map or of the reference, by class. A class with two is left out."""
    own = [index for index, header in enumerate(headers) if axes_named(header) == [axis]]
    subjects = [_subject(headers[index]) for index in own]
    return {s: index for s, index in zip(subjects, own, strict=True) if subjects.count(s) == 1}


def map_partners(headers: Sequence[str], shares: Mapping[str, int]) -> list[int]:
    """The map's column for each column of the reference's shares. Empty if one is missing."""
    on_map = _by_subject(headers, "map")
    partners: list[int] = []
    for name, position in shares.items():
        subjects = [s for s in (key(name), _subject(headers[position])) if s and s in on_map]
        if not subjects or on_map[subjects[0]] in (*shares.values(), *partners):
            return []
        partners.append(on_map[subjects[0]])
    return partners


def paired_reference_shares(contents: Contents) -> dict[str, int]:
    """The reference's column for each class, if the shares of each side add up to a whole."""
    reference, on_map = (_by_subject(contents.names, axis) for axis in ("reference", "map"))
    subjects = [subject for subject in reference if subject and subject in on_map]
    if len(subjects) < 2:
        return {}
    for side in (reference, on_map):
        sums = np.nansum([contents.numbers(side[subject]) for subject in subjects], axis=0)
        sums = sums[sums > 0]
        is_whole = np.isclose(sums, 1, rtol=ROUNDING) | np.isclose(sums, 100, rtol=ROUNDING)
        if not len(sums) or is_whole.mean() < 0.95:
            return {}
    return {_class_name(contents.names[reference[s]]): reference[s] for s in subjects}


def _class_name(header: str) -> str:
    """The class in a header, as the user spelt it."""
    pieces = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header))
    return label(" ".join(piece for piece in pieces if key(piece) not in _NO_CLASS))
