"""Find the names and colours of the classes, in the user's legend or in the map."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TYPE_CHECKING, Any

from accuracy_estimate.labels import fold, label, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options

if TYPE_CHECKING:
    from accuracy_estimate.raster.maps import Stack
    from accuracy_estimate.workflow.map_source import MapSource

_AS_IN_R = re.compile(r"(?:x(?:-?[0-9]+|[A-Z])_?)+")  # xFxN, x1x3
_MOST_MERGED = 3


@dataclass(frozen=True)
class Legend:
    """Names and colours by code.

    Attributes:
        given: The names in the user's own legend.
        dates: How many dates the map's labels may hold, or None if that is unknown.
        separator: What joins the dates in the map's labels, or None if that is unknown.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    colors: Mapping[str, str] = field(default_factory=dict)
    given: Mapping[str, str] = field(default_factory=dict)
    dates: int | None = None
    separator: str | None = None

    def names_and_colors(self, classes: Iterable[Any]) -> tuple[dict[str, str], dict[str, str]]:
        """The name and the colour of each of the classes that has one."""
        if not self.names and not self.colors:
            return {}, {}
        labels = [label(name) for name in classes]
        compact = self._are_compact_transitions(labels)
        spelling = match(labels, {*self.names, *self.colors})
        names, colors = {}, {}
        for text in labels:
            whole = spelling.get(text, text)
            codes = list(text) if compact else self._codes(text)
            # If 13 is the transition from 1 to 3, the name of the map's class 13 does not apply.
            if whole in self.given or (whole in self.names and not compact):
                codes = [whole]
            if any(code in self.names for code in codes):
                names[text] = reduce(_transition, [self.names.get(code, code) for code in codes])
            if len(set(codes)) == 1 and codes[0] in self.colors:
                colors[text] = self.colors[codes[0]]
        return names, colors

    def recoding(self) -> dict[str, str]:
        """Give the code of each name in the user's legend.

        A name is skipped if several classes share it, if it has no letter, or if it is also a code.
        """
        uses = Counter(map(fold, self.given.values()))
        codes = set(map(fold, self.names))
        return {
            name: code
            for code, name in self.given.items()
            if uses[fold(name)] == 1 and fold(name) not in codes and any(map(str.isalpha, name))
        }

    def _codes(self, text: str) -> list[str]:
        """Split a label such as `x1x3` or `11_42` into the code of each date."""
        if _AS_IN_R.fullmatch(text):
            return [code.rstrip("_") for code in text.split("x")[1:]]
        codes = text.split("_")
        if all(code in self.names or re.fullmatch(r"-?[0-9]+", code) for code in codes):
            return codes
        return [text]

    def _are_compact_transitions(self, labels: Sequence[str]) -> bool:
        """Whether each character is a date, as in `13` or `FN`. This is judged on all labels."""
        lengths = set(map(len, labels))
        if len(lengths) != 1 or lengths == {1} or not "".join(labels).isalnum():
            return False
        if all(_AS_IN_R.fullmatch(text) for text in labels):
            return False
        if "".join(labels).isdigit():
            if self.dates == 1:
                return False
            if self.separator is not None:
                return self.separator == ""
        # A legend that names most labels whole has levels, such as 1 Forest and 11 Dense forest.
        named_whole = sum(text in self.names for text in labels)
        all_known = all(code in self.names for text in labels for code in text)
        return all_known and 2 * named_whole <= len(labels)


def _transition(before: str, after: str) -> str:
    return Notice("legend_transition", before=before, after=after)


def _map_legend(source: "MapSource | Stack") -> Legend:
    from accuracy_estimate.raster.legend import read_legend
    from accuracy_estimate.raster.maps import Stack
    from accuracy_estimate.raster.tags import code_labels

    if isinstance(source, Stack):
        stack, entries, separator = source, dict(read_legend(source)), None
    else:
        stack, entries, separator = source.stack, dict(source.legend), source.separator
    stored_labels = code_labels(stack)
    by_label = {stored_labels.get(code, str(code)): entry for code, entry in entries.items()}
    names = {text: e.name for text, e in by_label.items() if e.name and e.name != text}
    colors = {text: entry.color for text, entry in by_label.items() if entry.color}
    if stored_labels:  # a map of transitions, in one band
        return Legend(names, colors)
    return Legend(names, colors, dates=len(stack.layers), separator=separator)


def _recoded(legend: Legend, recode: Mapping[Any, Any]) -> Legend:
    """Move a map's names and colours to the new codes. Merged classes get a joined name."""
    rules = {label(old): label(new) for old, new in recode.items()}
    members: dict[str, list[str]] = {}
    for code, name in legend.names.items():
        if name not in (merged := members.setdefault(rules.get(code, code), [])):
            merged.append(name)
    # A class that is recoded to a word already has the name that the user wants.
    names = {
        code: " + ".join(merged)
        for code, merged in members.items()
        if len(merged) <= _MOST_MERGED and not any(map(str.isalpha, code))
    }
    moved = {rules[code]: color for code, color in legend.colors.items() if code in rules}
    kept = {code: color for code, color in legend.colors.items() if code not in rules}
    return replace(legend, names=names, colors=moved | kept)


def _forest_names(forest: Any, nonforest: Any) -> dict[str, str]:
    names: dict[str, str] = {}
    for codes, key in ((forest, "legend_forest"), (nonforest, "legend_nonforest")):
        several = isinstance(codes, Iterable) and not isinstance(codes, str)
        for code in map(label, codes if several else [codes]):
            if code:
                names[code] = Notice(key)
    if not names:
        return {}
    return {"F": Notice("legend_forest"), "N": Notice("legend_nonforest")} | names


def class_legend(
    legend: Any,
    source: "MapSource | Stack | None",
    options: Options,
    notices: Notices,
    *,
    forest: Any = (),
    nonforest: Any = (),
) -> Legend:
    """Gather the names and colours of the classes.

    The user's `legend` takes priority over the map's own. A code of `forest` or `nonforest` that
    has no name in either is called Forest or Non-forest.
    """
    map_legend = Legend() if source is None else _map_legend(source)
    map_legend = _recoded(map_legend, options.peek("recode") or {})
    given, colors = {}, {}
    if legend is not None:
        from accuracy_estimate.readers.legend import read_legend_table

        entries = read_legend_table(legend, options, notices)
        given = {code: entry.name for code, entry in entries.items() if entry.name}
        colors = {code: entry.color for code, entry in entries.items() if entry.color}
    names = {**_forest_names(forest, nonforest), **map_legend.names, **given}
    return Legend(
        names, {**map_legend.colors, **colors}, given, map_legend.dates, map_legend.separator
    )
