"""Estimate the sums and differences of classes that a user names, and the areas per year."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import pandas as pd

from accuracy_estimate.errors import InputError, InputWarning, listed, quoted
from accuracy_estimate.estimators.result import FIELDS, Assessment, Estimates
from accuracy_estimate.labels import fold, label
from accuracy_estimate.messages import LANGUAGES, Language, Notice
from accuracy_estimate.notices import Notices

Asked = Mapping[Any, Any] | Sequence[str] | None
Weights = dict[str, float]
_Estimates = TypeVar("_Estimates", bound=Estimates)


@dataclass(frozen=True)
class Combination:
    """A `sum` or a `difference`, as `option` says. The difference of members A, B is A − B."""

    option: str
    name: str
    members: tuple[str, ...]


def combinations(sums: Asked, differences: Asked) -> list[Combination]:
    """Parse the sums, then the differences. Each is `{name: members}` or `"NAME=A,B"`."""
    by_name: dict[str, Combination] = {}
    for option, asked in (("sum", sums), ("difference", differences)):
        for name, members in _pairs(option, asked):
            new = Combination(option, label(name), _members(members))
            has_wrong_count = option == "difference" and len(new.members) != 2
            if not (new.name and new.members and all(new.members)) or has_wrong_count:
                written = quoted(f"{new.name}={','.join(new.members)}")
                raise InputError.of(f"bad_{option}", option=option, value=written)
            if option == "difference" and isinstance(members, set | frozenset):
                raise InputError.of("difference_unordered", option=option, name=quoted(new.name))
            if by_name.setdefault(new.name, new) != new:
                raise InputError.of("combination_twice", option=option, name=quoted(new.name))
    return list(by_name.values())


def _pairs(option: str, asked: Asked) -> list[tuple[Any, Any]]:
    if asked is None:
        return []
    if isinstance(asked, Mapping):
        return list(asked.items())
    pairs = []
    for text in asked if isinstance(asked, list | tuple) else [asked]:
        if not isinstance(text, str) or "=" not in text:
            raise InputError.of(f"bad_{option}", option=option, value=quoted(text))
        name, members = text.split("=", 1)
        pairs.append((name, members))
    return pairs


def _members(given: Any) -> tuple[str, ...]:
    """Split a list of members. A name that contains a comma is in double quotes, as in CSV."""
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True))
    return tuple(map(label, given if isinstance(given, Iterable) else [given]))


def with_combinations(
    result: Assessment, asked: Sequence[Combination], years: float | None, notices: Notices
) -> Assessment:
    """The result with its `combined` areas and its `years`, in each region too."""
    weights: dict[str, Weights] = {}
    for combination in asked:
        own: Weights = {}
        for position, member in enumerate(combination.members):
            sign = -1 if combination.option == "difference" and position == 1 else 1
            for code, weight in _meaning(member, combination, result, weights).items():
                own[code] = own.get(code, 0) + sign * weight
        if twice := [code for code, weight in own.items() if abs(weight) > 1]:
            details = {"name": quoted(combination.name), "classes": listed(twice)}
            notices.warn(InputWarning, "class_counted_twice", option=combination.option, **details)
        weights[combination.name] = own
    if not weights and years is None:
        return result

    def extended(estimates: _Estimates) -> _Estimates:
        rows = [estimates.combine(own).to_numpy() for own in weights.values()]
        table = pd.DataFrame(rows, list(weights), list(FIELDS), dtype=float)
        return replace(estimates, combined=table, years=None if years is None else float(years))

    regions = {name: extended(region) for name, region in result.regions.items()}
    return replace(extended(result), regions=regions)


def _meaning(
    member: str, combination: Combination, result: Assessment, earlier: Mapping[str, Weights]
) -> Weights:
    """Find the classes that a member stands for. An exact spelling comes before a loose one."""
    classes = list(result.area.index)
    exact = [(code, {code: 1.0}) for code in classes] + list(earlier.items())
    named = [
        (spelling, {code: 1.0})
        for code, name in result.names.items()
        for spelling in _spellings(name)
    ]
    for candidates in (
        [own for text, own in exact if text == member],
        [own for text, own in exact + named if _loose(text) == _loose(member)],
    ):
        if candidates and all(own == candidates[0] for own in candidates):
            return candidates[0]
        if candidates:
            meanings = listed(dict.fromkeys(" + ".join(own) for own in candidates))
            raise InputError.of(
                "member_ambiguous",
                option=combination.option,
                member=quoted(member),
                meanings=meanings,
            )
    raise InputError.of(
        "member_unknown",
        option=combination.option,
        member=quoted(member),
        name=quoted(combination.name),
        known=listed([*classes, *earlier]),
    )


def _spellings(name: str) -> list[str]:
    """List a name's spellings. A name that the package gave has one in each language."""
    if isinstance(name, Notice):
        return [name.text(Language(lang)) for lang in LANGUAGES]
    return [name]


def _loose(text: str) -> str:
    """Simplify a name for comparison. Keyboards have no arrow, so `>` and `->` match `→`."""
    return fold(fold(text).replace("->", ">").replace("→", ">").replace(">", " > "))
