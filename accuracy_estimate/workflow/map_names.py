"""Translate labels that are a map's own class names into its codes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from accuracy_estimate.errors import InputWarning, listed, quoted
from accuracy_estimate.labels import fold, label, match
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.legend import layer_legends
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tags import code_labels
from accuracy_estimate.readers.project import Project
from accuracy_estimate.readers.samples.missing import is_no_value
from accuracy_estimate.readers.table import Table

_BETWEEN_DATES = ("_", "-", " - ", ">", " > ", "->", " -> ", " → ", " to ", " vers ", " a ")
_MOST_TRANSITIONS = 1000


@dataclass(frozen=True)
class MapNames:
    """A map's class names, as rules of recoding.

    Attributes:
        rules: The label that each name stands for, after the user's own recoding.
        shared: The codes of each name that stands for several classes, and so has no rule.
    """

    source: str
    rules: dict[str, str]
    shared: dict[str, list[str]]

    def tell(self, labels: Iterable[str], notices: Notices) -> None:
        """Note the labels that were read as class names, and warn of those that are ambiguous."""
        labels = list(labels)
        if used := sorted(set(match(labels, self.rules).values())):
            pairs = listed([f"{name} = {self.rules[name]}" for name in used], quote=False)
            notices.note("legend_names_used", map=self.source, names=pairs)
        for name in sorted(set(match(labels, self.shared).values())):
            notices.warn(
                InputWarning,
                "legend_name_shared",
                option="recode",
                map=self.source,
                name=quoted(name),
                codes=listed(self.shared[name], quote=False),
            )


def _codes_by_name(stack: Stack) -> dict[str, list[str]]:
    """List the codes that have each name at any date. A number is never read as a name."""
    stored_labels = code_labels(stack)
    spellings: dict[str, str] = {}
    codes: dict[str, list[str]] = {}
    for legend in layer_legends(stack):
        for code, entry in legend.items():
            name, text = entry.name, stored_labels.get(code, str(code))
            if not name or is_no_value(name) or not any(map(str.isalpha, name)):
                continue
            same_name = codes.setdefault(spellings.setdefault(fold(name), name), [])
            if text not in same_name:
                same_name.append(text)
    return codes


def _transitions(
    codes: Mapping[str, list[str]], dates: int, separator: str
) -> dict[str, list[str]]:
    """The labels of transitions that are written with names, such as `Forest > Water`."""
    if dates == 1 or len(codes) ** dates > _MOST_TRANSITIONS:
        return {}
    return {
        between.join(names): [separator.join(row) for row in product(*(codes[n] for n in names))]
        for names in product(codes, repeat=dates)
        for between in _BETWEEN_DATES
    }


def map_names(
    stack: Stack, recode: Mapping[Any, Any] | None, separator: str | None = None
) -> MapNames:
    """Make a rule from name to code for each name of a map that is not in the user's `recode`.

    If `separator` is given, there are also rules for whole transitions, such as `Forest > Water`.
    """
    given = {label(old): label(new) for old, new in (recode or {}).items()}
    mentioned = {fold(name) for rule in given.items() for name in rule}
    codes = _codes_by_name(stack)
    if separator is not None:
        codes = _transitions(codes, len(stack.layers), separator) | codes
    rules, shared = {}, {}
    for name, name_codes in codes.items():
        if fold(name) in mentioned:
            continue
        classes = {given.get(code, code) for code in name_codes}
        if len(classes) == 1:
            rules[name] = classes.pop()
        else:
            shared[name] = name_codes
    return MapNames(stack.name, rules, shared)


def with_map_names(project: Project, stack: Stack, table: Table, notices: Notices) -> Project:
    """Add a rule to the project for each class name that the plots use and that has no rule yet."""
    names, rules = map_names(stack, None), project.rules
    ruled = [*map(label, project.reference_recode), *rules.takes_map_class]
    labels = [
        name
        for column in project.columns.values()
        for name in table.labels(table.position(column, "--reference-column")).categories
        if not match([name, name[: rules.code_length].strip()], ruled)
    ]
    names.tell(labels, notices)
    name_rules = {name: names.rules[name] for name in match(labels, names.rules).values()}
    return replace(project, reference_recode={**name_rules, **project.reference_recode})
