"""Which columns of a sample hold its strata, primary units, weights, ids and counts."""

import re

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputWarning, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names, unit_names, words
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.points import coordinate_columns
from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.hints import Hint, Strength, is_uploaded, says_probability
from accuracy_estimate.readers.samples.roles import Roles
from accuracy_estimate.readers.table import Table

# No cross-table of 500 classes has more rows.
_MOST_TABULATED_ROWS = 250_000


def detect_design_columns(roles: Roles) -> None:
    """Find the column of every role except the map, the reference and the count."""
    for role in ("stratum", "cluster"):
        if roles.is_open(role):
            _detect_grouping(roles, role)
    if roles.is_open("weight"):
        _detect_weight(roles)
    for role in ("id", "subsample", "flagged"):
        if roles.is_open(role):
            _detect_bookkeeping(roles, role)
    if roles.is_open("id") and "subsample" in roles.columns:
        del roles.choices["subsample"]
        roles.take("id", roles.columns.pop("subsample"), Basis.STATED)


def _basis(roles: Roles, index: int) -> Basis:
    is_exact = roles.contents.hints[index].strength is Strength.EXACT
    return Basis.STATED if is_exact else Basis.ASSUMED


def _detect_grouping(roles: Roles, role: str) -> None:
    candidates = roles.hinted(role, Strength.EXACT, Strength.VAGUE) or roles.hinted(role)
    if role == "stratum":
        # "Stratum (ha)" holds the size of each stratum.
        candidates = [i for i in candidates if not unit_names.names_areas(roles.contents.names[i])]
    if not candidates:
        return
    best, *others = roles.ranked(candidates, roles.classes if role == "stratum" else (), None)
    if rivals := roles.differing(best, others):
        raise roles.conflict(role, [best, *rivals])
    is_plain = any(_basis(roles, index) is Basis.STATED for index in candidates)
    roles.take(role, best, Basis.STATED if is_plain else Basis.ASSUMED)


def _detect_weight(roles: Roles) -> None:
    """Take the inclusion probabilities, or else the weights that are their inverse."""
    contents = roles.contents
    probabilities = roles.hinted("probability", Strength.EXACT) or [
        index for index in roles.hinted("probability") if contents.holds_fractions(index)
    ]
    if probabilities:
        best, *others = probabilities
        if rivals := [i for i in others if _numbers_differ(contents, best, i)]:
            raise roles.conflict("weight", [best, *rivals])
        roles.take("probability", best, Basis.STATED)
        return
    candidates = roles.hinted("weight", Strength.EXACT) or [
        index for index in roles.hinted("weight", Strength.VAGUE) if contents.is_numeric(index)
    ]
    # "Weight (kg)" is not a sampling weight. So a partial name counts only if it was cut short.
    candidates = candidates or [
        index
        for index in roles.hinted("weight", Strength.PARTIAL)
        if contents.is_numeric(index) and contents.names[index].isidentifier()
    ]
    if not candidates:
        return
    best, *others = candidates
    if rivals := [i for i in others if (contents.labels(i) != contents.labels(best)).any()]:
        raise roles.conflict("weight", [best, *rivals])
    roles.take("weight", best, _basis(roles, best))


def _numbers_differ(contents: Contents, first: int, second: int) -> bool:
    """Whether two columns differ in some row by more than a rounded copy would."""
    one, other = contents.numbers(first), contents.numbers(second)
    return bool((abs(one - other) > 0.01 * one).any())


def take_given_weight(roles: Roles, index: int) -> None:
    """Use the column that `weight_column` names, which may hold inclusion probabilities.

    A weight is the inverse of a probability, so reading one as the other reverses the weighting.
    """
    contents = roles.contents
    says_inverse = re.search(r"1\s*/|invers", contents.names[index], re.IGNORECASE)
    are_inverses = says_inverse and not contents.holds_fractions(index)  # "Probability (1/p)"
    is_usual = contents.hints[index] == Hint("probability", Strength.EXACT) and not are_inverses
    if is_usual or (says_probability(contents.names[index]) and contents.holds_fractions(index)):
        roles.take("probability", index, Basis.GIVEN)
        roles.absent.add("weight")
    else:
        roles.take("weight", index, Basis.GIVEN)


def _detect_bookkeeping(roles: Roles, role: str) -> None:
    def rank(index: int) -> tuple[bool, ...]:
        name = roles.contents.names[index]
        key = words.key(name)
        # A point may be one of several in a plot.
        return is_uploaded(name), key != "plotid", key in ("point", "punto"), "code" not in key

    candidates = roles.hinted(role, Strength.EXACT)
    if role == "id":
        candidates = candidates or roles.hinted(role)
    if candidates:
        best = min(candidates, key=rank)
        roles.take(role, best, _basis(roles, best))


def detect_count(roles: Roles) -> None:
    """Find the number of units that each row stands for, as in a table that R cross-tabulated."""
    contents, table = roles.contents, roles.contents.table
    if "id" in roles.columns or roles.shares or len(table.rows) > _MOST_TABULATED_ROWS:
        return
    candidates = [
        index
        for index in roles.unused("count")
        if names.named_role(contents.names[index]) == "count"
        and not contents.is_empty(index)
        and contents.is_numeric(index)
    ]
    if not candidates:
        return
    best = min(candidates, key=lambda index: _basis(roles, index) is not Basis.STATED)
    others = {*roles.columns.values(), *roles.reserved}
    cells = pd.DataFrame({index: table.columns[index] for index in others})
    is_frequency = words.key(contents.names[best]).startswith(("freq", "frec", "effectif"))
    if not is_frequency and cells.duplicated().any():
        return
    roles.take("count", best, Basis.STATED)
    # Only `--matrix` can confirm this assumption, and it reads only classes and counts.
    if _basis(roles, best) is Basis.ASSUMED and len(others) == 2 and "map" in roles.columns:
        reason = Notice("count_assumed", file=roles.source, name=quoted(contents.names[best]))
        roles.choices["count"] = Choice("matrix", roles.source, Basis.ASSUMED, reason)


def warn_of_unused_strata(roles: Roles, notices: Notices) -> None:
    """Warn of an unused column that may hold the strata."""
    contents, mapped = roles.contents, roles.columns.get("map")
    if not roles.is_open("stratum"):
        return
    for index in roles.unused("count"):
        name = contents.names[index]
        if not names.mentions_strata(name) or unit_names.names_areas(name):
            continue
        if contents.is_empty(index) or (
            mapped is not None and contents.same_grouping(mapped, index)
        ):
            continue
        notices.warn(
            InputWarning,
            "maybe_strata",
            file=roles.source,
            name=quoted(name),
            option="stratum_column",
            choices=roles.nameable([index]),
        )


def warn_of_counts(roles: Roles, notices: Notices) -> None:
    """Warn if rows of counts may have been read as plots, or plots as rows of counts."""
    table, columns = roles.contents.table, roles.columns
    if not {"map", "reference"} <= set(columns):
        return
    tabulated = len(table.rows) <= _MOST_TABULATED_ROWS
    if tabulated:
        pairs = pd.DataFrame({role: table.labels(columns[role]) for role in ("map", "reference")})
        tabulated = not pairs.duplicated().any()
    if "count" in columns:
        if not tabulated and "stratum" not in columns and not roles.reserved:
            name = quoted(table.names[columns["count"]])
            notices.warn(InputWarning, "rows_as_counts", file=table.source, name=name)
        return
    coordinates = coordinate_columns(table, Options({})) or ()
    for index in roles.unused("count"):
        if index in coordinates:
            continue
        name = table.names[index]
        if (tabulated or names.role(name) == "count") and _could_count(table, index):
            notices.warn(InputWarning, "maybe_counts", file=table.source, name=quoted(name))


def _could_count(table: Table, index: int) -> bool:
    """Whether a column has whole numbers, other than all ones or the numbers of its rows."""
    labels = table.take(slice(5_000)).labels(index).remove_unused_categories()
    if not all(name.isdecimal() and len(name) < 10 for name in labels.categories):
        return False
    numbers = labels.categories.to_numpy().astype(int)[labels.codes]
    return bool(numbers.max() > 1 and (np.diff(numbers) != 1).any())
