"""One label from several columns: a transition from the class at each date, or a stratum."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.labels import MAX_CLASSES, fold, label, match
from accuracy_estimate.messages import flag
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.columns import given_names
from accuracy_estimate.readers.samples.hints import hint_of
from accuracy_estimate.readers.samples.join_ids import column_named
from accuracy_estimate.readers.samples.labels import one_spelling, read_labels, recoding
from accuracy_estimate.readers.samples.missing import is_no_value, unlabelled_codes
from accuracy_estimate.readers.samples.rows import Groups, group_numbers
from accuracy_estimate.readers.table import Table

Classes = tuple[str, ...]  # one label from each column

_SEPARATORS = (
    *("_", "", "-", " - ", " ", ".", "/", ":", ">", " > ", "->", " -> ", "=>", " => ", "→", " → "),
    *(" to ", "_to_", "-to-", "to", " vers ", " à ", " en ", " a ", "_a_", " para "),
)
_MOST_TRANSITIONS = 100_000


@dataclass(frozen=True)
class Spelling:
    """A way to write a transition: `113`, `11_42`, R's `x113`, or `102` for 100 * 1 + 2."""

    separator: str
    prefix: str = ""
    first_digits: int = 0
    later_digits: int = 0

    def of(self, classes: Classes) -> str:
        later = (name.zfill(self.later_digits) for name in classes[1:])
        return self.prefix + self.separator.join([classes[0].zfill(self.first_digits), *later])


_SPELLINGS = (
    *(Spelling(separator) for separator in _SEPARATORS),
    *(Spelling(separator, "x") for separator in ("", "_")),
    *(Spelling("", "", first, later) for later in (2, 3) for first in (0, later)),
)


@dataclass(frozen=True)
class Combined:
    """A table with one more column for each repeated option, and the options that name them.

    Attributes:
        dates: The columns that hold the class at one date.
        classes: The labels in those columns.
    """

    table: Table
    options: Options
    dates: frozenset[int] = frozenset()
    classes: frozenset[str] = frozenset()


@dataclass(frozen=True)
class _Columns:
    """The distinct combinations of some columns. `numbers` gives each row's combination."""

    positions: list[int]
    combinations: list[Classes]
    numbers: Groups

    def added_to(self, table: Table, labels: Sequence[str]) -> Table:
        name = " + ".join(table.names[position] for position in self.positions)
        return table.with_column(name, np.array(labels, dtype=object)[self.numbers])


def with_combined_columns(
    table: Table, options: Options, notices: Notices, classes: Collection[str]
) -> Combined:
    """Combine the columns of each role that has several. `classes` are the areas' labels."""
    given = {
        role: _read(table, role, names, notices)
        for role in ("reference", "map", "stratum")
        if len(names := given_names(options, role)) > 1
    }
    strata = given.pop("stratum", None)
    labels = _transitions(table, given, options, classes) if given else {}
    dates = frozenset(position for columns in given.values() for position in columns.positions)
    read = {name for columns in given.values() for row in columns.combinations for name in row}
    if strata:
        given["stratum"], labels["stratum"] = strata, _strata(table, strata)
    for role, columns in given.items():
        table = columns.added_to(table, labels[role])
        options = options.changed(**{f"{role}_column": table.names[-1]})
    return Combined(table, options, dates, frozenset(read))


def _read(table: Table, role: str, names: Sequence[str], notices: Notices) -> _Columns:
    option = flag(f"{role}_column")
    positions = [table.position(name, option) for name in names]
    if len(set(positions)) < len(positions):
        raise InputError.of("combined_twice", option=option, names=listed(names))
    if role == "stratum":
        columns = [table.labels(position) for position in positions]
        columns = [one_spelling([column], notices)[0] for column in columns]
    else:
        columns = [read_labels(table, position, option, MAX_CLASSES) for position in positions]
        columns = one_spelling(columns, notices)
    numbers = group_numbers([column.codes for column in columns])
    first_rows = np.unique(numbers, return_index=True)[1]
    combinations = list(zip(*(column[first_rows] for column in columns), strict=True))
    return _Columns(positions, combinations, numbers)


def _strata(table: Table, columns: _Columns) -> list[str]:
    labels = ["_".join(parts) if all(parts) else "" for parts in columns.combinations]
    if twice := {name for name in labels if name and labels.count(name) > 1}:
        raise InputError.of("combined_alike", source=table.source, names=listed(sorted(twice)))
    return labels


def _map_labels(table: Table, dates: Collection[int], options: Options) -> set[str]:
    """Collect the labels of the columns that may hold whole transitions of the map."""
    named = [name for role in ("map", "stratum") for name in given_names(options, role)]
    positions = {column_named(table, name) for name in named} | {
        position
        for position, header in enumerate(table.names)
        if hint_of(header, drawn=False).role in ("map", "stratum", "class")
    }
    columns = [
        table.labels(index) for index in positions if index is not None and index not in dates
    ]
    return {name for column in columns for name in column.categories[:MAX_CLASSES]}


def _transitions(
    table: Table, given: dict[str, _Columns], options: Options, classes: Collection[str]
) -> dict[str, list[str]]:
    """Label each combination, with the same spelling for the reference and the map."""
    lengths = {len(columns.positions) for columns in given.values()}
    if len(lengths) > 1:
        raise InputError.of("combined_dates_differ", option="map_column")
    dates = [position for columns in given.values() for position in columns.positions]
    if len(set(dates)) < len(dates):
        raise InputError.of("map_is_reference", source=table.source, option="map_column")
    rules = {label(old): label(new) for old, new in (options.get("recode") or {}).items()}
    rows = {row for columns in given.values() for row in columns.combinations}
    read = {name for row in rows for name in row}
    new = recoding(read, rules)
    names = {new.get(name, name) for name in read}
    no_class = {"", *filter(is_no_value, names), *unlabelled_codes(names, ())[0]}
    recoded = {row: tuple(new.get(name, name) for name in row) for row in rows}
    recoded = {row: after for row, after in recoded.items() if not no_class.intersection(after)}

    on_map = _map_labels(table, dates, options)
    spelling = _best_spelling(recoded, [on_map, classes, rules])
    # A transition that `recode` names is not recoded yet, because it may also name a stratum.
    ruled = match(map(spelling.of, recoded), rules)
    labels = {
        row: spelling.of(row if spelling.of(row) in ruled else after)
        for row, after in recoded.items()
    }
    if new:
        known = {*on_map, *classes}
        if both := match(new, [*labels.values(), *(name for name in classes if name not in read)]):
            raise InputError.of("recode_date_or_transition", names=listed(both))
        possible = islice(product(sorted(read - {""}), repeat=lengths.pop()), _MOST_TRANSITIONS)
        changes = {
            spelling.of(row): spelling.of(tuple(new.get(name, name) for name in row))
            for row in possible
        }
        _check_map_is_recoded(changes, known, rules)
    return {
        role: [labels.get(row, "") for row in columns.combinations]
        for role, columns in given.items()
    }


def _best_spelling(recoded: dict[Classes, Classes], known: Sequence[Collection[str]]) -> Spelling:
    """Choose the spelling that keeps the transitions distinct and matches most known labels."""
    after = set(recoded.values())
    folded = [set(map(fold, labels)) for labels in known]
    is_short = all(len(name) == 1 for row in after for name in row)
    usual = Spelling("" if is_short else "_")

    def score(spelling: Spelling) -> list[int]:
        is_distinct = len(set(map(spelling.of, after))) == len(after)
        spelt = {fold(spelling.of(row)) for row in (*recoded, *after)}
        return [is_distinct, *(len(spelt & labels) for labels in folded)]

    return max((usual, *_SPELLINGS), key=score)


def _check_map_is_recoded(
    changes: dict[str, str], known: Collection[str], rules: dict[str, str]
) -> None:
    """Refuse to recode a class if the transitions of the map or the areas keep its old name.

    Otherwise, plots that are mapped correctly would count as errors.
    """
    results = set(changes.values())
    stale = {
        name: rules.get(changes[spelt], changes[spelt])
        for name, spelt in sorted(match(known, changes).items())
        if spelt not in results and not match([name], rules)
    }
    if stale:
        raise InputError.of(
            "recode_transitions_too",
            option="recode",
            choices=[rules | stale],
            names=listed(stale),
            rules=" ".join(f"{old}={new}" for old, new in stale.items()),
        )
