"""What the text around a matrix says about its axes, in the languages of `names`."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from accuracy_estimate.readers import names
from accuracy_estimate.readers.matrix.layout import Layout
from accuracy_estimate.readers.words import word_set, words

_SIDES = {
    "rows": word_set("row rows ligne lignes fila filas renglones linha linhas baris"),
    "columns": word_set(
        "column columns col cols colonne colonnes columna columnas coluna colunas kolom"
    ),
}
# Words that may stand between an axis and its side, as in "rows are the reference classes".
_LINKS = names.CLASS_WORDS | word_set(
    "is are as on along across down show shows give gives hold holds represent represents ground "
    "land cover est sont dans sur representent es son las los representan "
    "na nas em sao dados campo terrestre adalah pada di hasil lapangan"
)
_NEGATIONS = word_set("not never pas jamais ni nunca instead lieu lugar unlike nao bukan tidak")
_ARROW = re.compile(r"(?<!\d)(?<!\d )(?:→|->)|(?:→|->)(?! ?\d)")  # not that of "2015→2020"
_APART = re.compile(r"[↓/\\]")  # on the same side of an arrow as the name of the rows
_OPPOSITE = {"rows": "columns", "columns": "rows"}


@dataclass(frozen=True)
class Clue:
    """Where some text puts the reference. It is `exact` if it can be read in no other way.

    A clue that never `decides` is too weak to turn a matrix, and can only raise a doubt.
    """

    reference_in: str
    exact: bool
    text: str
    decides: bool = True
    speaks_of_sides: bool = False  # free text about rows or columns, which may have been misread


def reference_side(axis: str, side: str) -> str:
    """Where the reference is, if `axis` ("map" or "reference") is in `side`."""
    return side if axis == "reference" else _OPPOSITE[side]


def clues_in_text(layout: Layout) -> list[Clue]:
    """The clues in the names of the axes, the corner, the title and the footer, in that order."""
    headings = layout.headings
    clues = [
        _name_of_side(headings.rows, "rows"),
        _name_of_side(headings.columns, "columns"),
        _sentence(headings.corner) or _corner(headings.corner, layout.literal),
        _sentence(headings.title) or _versus(headings.title),
        _footer(headings.footer),
    ]
    return [clue for clue in clues if clue]


def _footer(text: str) -> Clue | None:
    """Notes under a matrix speak of many things, so only an exact statement decides."""
    clue = _sentence(text)
    return replace(clue, decides=clue.exact) if clue else None


def is_only_axis(text: str) -> bool:
    """Whether a text names an axis and nothing more, as "Reference data 2020" does."""
    known = _LINKS | names.MATRIX_AXES["map"] | names.MATRIX_AXES["reference"]
    return all(word in known or word.isdigit() for word in words(text))


def _name_of_side(text: str, side: str) -> Clue | None:
    axes = names.axes_named(text)
    if len(axes) != 1:
        return None
    return Clue(reference_side(axes[0], side), is_only_axis(text), text)


def _corner(text: str, literal: bool) -> Clue | None:
    """The corner names the rows first, unless an arrow points along the columns."""
    axes = names.axes_named(text)
    if not axes:
        return None
    if _ARROW.search(text):
        return _arrow(text)
    reference_in = reference_side(axes[0], "rows")
    if len(axes) == 2:
        return Clue(reference_in, is_only_axis(text) or "\\" in text or "/" in text, text)
    without_periods = re.sub(r"(?<=\d)/(?=\d)", "-", text)  # "2019/2020"
    first, slash, second = without_periods.rpartition("\\" if "\\" in text else "/")
    is_second = slash and words(first) and names.axes_named(second) and is_only_axis(second)
    # In "Classes \ Reference" the axis heads the columns, but not in "Land use/cover map".
    if is_second and (axes == ["reference"] or "\\" in text):
        exact = axes == ["reference"] and "\\" in text
        return Clue(reference_side(axes[0], "columns"), exact, text, speaks_of_sides=True)
    if not is_only_axis(text) and len(words(text)) > 3:
        return None  # a remark, such as "checked against the reference in May"
    # Some people write "Reference" in the corner as the heading of the columns to its right.
    return Clue(reference_in, is_only_axis(text) and (literal or axes == ["map"]), text)


def _arrow(text: str) -> Clue:
    """An arrow to the right marks the name of the columns, which may stand before or after it.

    If the arrow is between two names, a slash or a down arrow must show which name it marks.
    """
    before, after = _ARROW.split(text, maxsplit=1)
    left, right = names.axes_named(before), names.axes_named(after)
    if len(left) + len(right) == 1:
        is_marked = _marks_only_name(before, after)
        side = reference_side((left or right)[0], "columns" if is_marked else "rows")
        return Clue(side, is_marked or "↓" in text, text, speaks_of_sides=True)
    marks_left, marks_right = bool(left), bool(right)
    if left and right:
        marks_left, marks_right = bool(_APART.search(after)), bool(_APART.search(before))
    exact = marks_left != marks_right
    axis = right[0] if marks_right and exact else left[-1]
    return Clue(reference_side(axis, "columns"), exact, text, speaks_of_sides=True)


def _marks_only_name(before: str, after: str) -> bool:
    """Whether an arrow marks the only axis that is named, and not a word that we do not know.

    In "Field data → / Map ↓" and in "Map ↓ Plots →", the map is in the rows.
    """
    if names.axes_named(before):
        arrows_lead = before.lstrip().startswith("↓") and words(after)  # "↓ Map → Plots"
        return not arrows_lead and bool(names.axes_named(before.rpartition("↓")[2]))
    is_free = "↓" in before or not words(_APART.split(before)[-1])
    return is_free and bool(names.axes_named(after.partition("↓")[0]))


def _versus(title: str) -> Clue | None:
    """A title such as "Reference vs map" hints that the reference comes first, so in rows."""
    if names.axes_named(title) == ["reference", "map"]:
        return Clue("rows", False, title, decides=False)
    return None


def _term(word: str) -> str:
    """The axis or the side that a word names, or "other"."""
    for term, known in (*_SIDES.items(), *names.MATRIX_AXES.items()):
        if word in known:
            return term
    return "other"


def _sentence(text: str) -> Clue | None:
    """What a text with phrases such as "reference in rows" or "rows: map" says.

    It is exact only if every side that it names is in such a phrase, and they all agree.
    """
    # Brackets around one or two words, as in "map (rows)", do not start a new clause.
    flat = re.sub(r"\((\w+(?: \w+)?)\)", r" \1 ", text)
    clauses = [words(clause) for clause in re.split(r"[.;,()|/\\]", flat)]
    all_words = [word for clause in clauses for word in clause]
    terms = [term for term in map(_term, all_words) if term != "other"]
    if not set(terms) & set(_SIDES) or set(terms) <= set(_SIDES):
        return None

    stated: list[str | None] = []
    for clause in clauses:
        run = [term for term, _ in groupby(_term(word) for word in clause if word not in _LINKS)]
        for is_other, phrase in groupby(run, key=lambda term: term == "other"):
            if not is_other:
                stated += _pairs(list(phrase))
    sides = [side for side in stated if side]
    if len(set(stated)) == 1 and sides and not _NEGATIONS.intersection(all_words):
        return Clue(sides[0], True, text)
    return Clue(sides[0] if sides else _likely_side(terms), False, text, speaks_of_sides=True)


def _pairs(terms: list[str]) -> list[str | None]:
    """Where each pair of an axis and a side puts the reference; None for a side with no axis."""
    if not set(terms) & set(_SIDES):
        return []
    if len(terms) % 2:
        return [None]
    return [_pair(*terms[index : index + 2]) for index in range(0, len(terms), 2)]


def _pair(first: str, second: str) -> str | None:
    if (first in _SIDES) == (second in _SIDES):
        return None
    return reference_side(second, first) if first in _SIDES else reference_side(first, second)


def _likely_side(terms: list[str]) -> str:
    """Guess where free text puts the reference, from its last two terms or its first two."""
    return _pair(*terms[-2:]) or _pair(*terms[:2]) or "columns"
