"""What the header of each column of a sample suggests, and how strongly."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from accuracy_estimate.readers import names
from accuracy_estimate.readers.words import key, word_set, words

_SHAPEFILE_LETTERS = 10
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\*+$")
# Columns of these names also hold biomass, groups of pixels, or the numbers of the rows.
_VAGUE = word_set(
    "cluster weight weights poids peso strat n nb nombre count counts cantidad conteo recuento"
)
# What GIS programs call a value that they looked up on a raster, which may be any raster.
_RASTER_VALUE = re.compile(
    r"raster(val|valu|value)?\d*|(rvalue|sample|band|bande|banda|b)\d{1,2}|first|mode|remapped"
    r"|(pixel|cell|grid)(val|valu|value|code)|(valeur|valor)(pixel|raster|pix|ras|rast|pixe)"
)
_LABELS = word_set("label labels etiquette etiqueta")
_CLASSES = word_set("class classes classe clase clases category categorie categoria")
_PROBABILITIES = word_set(
    "probability probabilities probabilite probabilites probabilidad probabilidades probabilidade "
    "prob probs proba pi pik inclusion"
)
_WEIGHTS = word_set(
    "weight weights wt w poids peso ponderation ponderacion inverse inv inversa inverso"
)
_REMARKS = word_set("obs observation observacion")

_OTHER_MEANINGS = _REMARKS | word_set("terrain real reel reelle actual true")


class Strength(Enum):
    """How plainly a header names its role."""

    EXACT = auto()
    VAGUE = auto()  # a known header that has other meanings too
    PARTIAL = auto()  # a known header that was cut short, or that has more words


@dataclass(frozen=True)
class Hint:
    """What one header suggests. `role` is "class" for a name that fits the map or the reference."""

    role: str | None
    strength: Strength = Strength.PARTIAL


def is_uploaded(header: str) -> bool:
    """Whether Collect Earth Online is giving back a column that came with the plots."""
    return header.lower().startswith(("pl_", "smpl_"))


def says_label(header: str) -> bool:
    """Whether a header says "label", which is what interpreters give to a plot."""
    return bool(_LABELS.intersection(words(header)))


def says_class(header: str) -> bool:
    """Whether a header says "class", which is a stronger hint than "name", "code" or "value"."""
    return bool(_CLASSES.intersection(words(header)))


def says_probability(header: str) -> bool:
    """Whether a header says "probability", and does not say "weight" or "inverse"."""
    header_words = set(words(header))
    return bool(header_words & _PROBABILITIES) and not header_words & _WEIGHTS


def may_head_remarks(header: str) -> bool:
    """Whether a header says "observation", which can mean remarks or observed classes."""
    return key(header) in _REMARKS


def may_not_mean_reference(header: str) -> bool:
    """Whether a usual name of the reference is also an everyday word, as "terrain" is."""
    return key(header) in _OTHER_MEANINGS


def is_drawn(headers: list[str]) -> bool:
    """Whether a table has the column in which `draw` records its design."""
    return any(
        key(header) == "sampledesign" or header.lower() in ("sample_des", "pl_sample_")
        for header in headers
    )


def hints_of(headers: list[str], *, drawn: bool) -> list[Hint]:
    """What each header suggests, given the other headers of the table.

    AcATaMa calls the map's class "Thematic Class", and the interpreter's "Classified As".
    """
    hints = [hint_of(header, drawn=drawn) for header in headers]
    keys = [key(header) for header in headers]
    thematic = [i for i, name in enumerate(keys) if name in ("thematicclass", "thematicc")]
    classified = [i for i, name in enumerate(keys) if name in ("classifiedas", "classified")]
    if thematic and classified and not any(hint.role == "reference" for hint in hints):
        hints[thematic[0]] = Hint("map", Strength.EXACT)
        hints[classified[0]] = Hint("reference", Strength.PARTIAL)
    elif thematic and "match" in keys:
        hints[thematic[0]] = Hint("map", Strength.PARTIAL)
    return hints


def hint_of(header: str, *, drawn: bool) -> Hint:
    """What a header suggests. `drawn` says that its table came from `draw`."""
    name = re.sub("^smpl_", "", header, flags=re.IGNORECASE)
    bare = _REMARK.sub(" ", name[:200])
    if names.is_generic(name):
        return Hint("class")
    if role := names.named_role(name):
        return Hint(role, Strength.VAGUE if key(name) in _VAGUE else Strength.EXACT)
    if role := names.named_role(bare):
        return Hint(role)
    if _RASTER_VALUE.fullmatch(key(bare)):
        return Hint("map")
    if role := _role_before_cut(bare.strip(), drawn=drawn):
        is_ours = drawn and role in ("map", "cluster", "probability")
        return Hint(role, Strength.EXACT if is_ours else Strength.PARTIAL)
    if len(axes := names.axes_named(name)) == 1:
        return Hint(axes[0])
    without_year = " ".join(word for word in words(bare) if not word.isdecimal())
    return Hint("class" if names.is_generic(without_year) else None)


def _role_before_cut(header: str, *, drawn: bool) -> str | None:
    """The role of a header that a shapefile cut to 10 bytes, if only one role starts like that."""
    if (
        len(header) > _SHAPEFILE_LETTERS
        or len(header.encode(errors="replace")) < _SHAPEFILE_LETTERS
    ):
        return None
    start = key(header)
    roles = names.roles_starting_with(start) if len(start) >= 6 else set()
    if len(roles) != 1:
        return None
    role = roles.pop()
    # The values can confirm a class, but not a cluster: `pl_primary` could mean primary forest.
    if drawn or role in ("map", "reference") or len(start) >= 8:
        return role
    return None
