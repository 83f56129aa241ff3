"""Find the labels that do not match, and the labels that the user can pair them with."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from accuracy_estimate.messages import Notice

Columns = Sequence[Sequence[str]]

# For each notice key: the value that lists the unmatched labels, and the value that lists their
# possible partners.
_UNMATCHED = {
    "stratum_unknown": ("name", "known"),
    "r_class_without_area": ("name", "known"),
    "no_common_class": ("seen", "mapped"),
    "reference_only": ("classes", ""),
}
_THIN = ("thin_stratum", "empty_stratum")
_QUOTED = re.compile(r"'(.*?)'(?=, '|, … |$)")


@dataclass(frozen=True)
class Pairing:
    """A label to pair with one of `partners`. The pair becomes a line of `option`."""

    option: str
    label: str
    partners: Sequence[str]


def pairings(notices: Iterable[Notice], columns: Columns, mapped: Sequence[str]) -> list[Pairing]:
    """List the labels that the user can pair, each with its possible partners.

    `columns` holds the labels of each column of the files, and `mapped` holds the map's classes.
    """
    by_label: dict[tuple[str, str], Pairing] = {}
    for notice in notices:
        if notice.key == "with_left_out":
            notice = notice.values["problem"]
        if notice.key in _THIN:
            option, labels = "merge", [notice.values["name"]]
            partners = _column_with(labels, columns) or [name for own in columns for name in own]
        elif notice.key in _UNMATCHED:
            own, others = (notice.values.get(name, "") for name in _UNMATCHED[notice.key])
            option, labels = "recode", _unquoted(own, columns)
            partners = _unquoted(others, columns) or list(mapped)
        else:
            continue
        partners = [name for name in dict.fromkeys(partners) if name not in labels]
        if partners:
            by_label |= {(option, name): Pairing(option, name, partners) for name in labels}
    return list(by_label.values())


def _unquoted(text: str, columns: Columns) -> list[str]:
    """Return the labels that a message lists. If its list is cut short, use their whole column."""
    labels = _QUOTED.findall(text)
    return (_column_with(labels, columns) or labels) if ", … " in text else labels


def _column_with(labels: Sequence[str], columns: Columns) -> list[str]:
    """Find the column that has these labels and at least one more.

    If several columns do, take the one with the fewest labels, because ids can look like codes.
    """
    holding = [list(column) for column in columns if set(labels) < set(column)]
    return min(holding, key=len) if holding else []


def read_pairs(form: Mapping[str, str]) -> dict[str, str]:
    """`recode` and `merge`, with a line for each label that was paired."""
    values = {}
    for option in ("recode", "merge"):
        prefix = f"pair:{option}:"
        pairs = {
            name.removeprefix(prefix): partner
            for name, partner in form.items()
            if name.startswith(prefix) and partner
        }
        if pairs:
            lines = form.get(option, "").splitlines()
            kept = [line for line in lines if line.partition("=")[0].strip() not in pairs]
            values[option] = "\n".join([*kept, *(f"{old}={new}" for old, new in pairs.items())])
    return values
