"""Which column of a sample holds what.

A header suggests a role (`hints`), and the values confirm or refute it
(`contents`). Each role is then settled as a `Choice` (`roles`).
"""

from collections.abc import Collection

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis
from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.labels import fold, label, match
from accuracy_estimate.messages import Notice, flag
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples import collect_earth, design_columns
from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.hints import Strength
from accuracy_estimate.readers.samples.map_column import detect_map, named_map_columns
from accuracy_estimate.readers.samples.reference_column import detect_reference, known_classes
from accuracy_estimate.readers.samples.roles import NO_COLUMN, OPTIONAL_ROLES, Roles
from accuracy_estimate.readers.samples.share_columns import map_partners, paired_reference_shares
from accuracy_estimate.readers.samples.sizes import warn_of_unused_sizes
from accuracy_estimate.readers.table import Table

_ROLES_WITH_OPTION = ("map", "reference", "stratum", "cluster", "weight", "size", "id")
_ROLES = (*_ROLES_WITH_OPTION, "probability", "subsample", "flagged", "count")


def given_names(options: Options, role: str) -> list[str]:
    """The column or columns that the user named for a role."""
    given = options.get(f"{role}_column")
    names = given if isinstance(given, list | tuple) else [given]
    return [str(name) for name in names if name]


def given_headers(options: Options) -> list[str]:
    """Every column that the user named."""
    return [name for role in _ROLES_WITH_OPTION for name in given_names(options, role)]


def named_columns(options: Options) -> dict[str, str]:
    """The column that the user named for each role, or the name of the combined column."""
    given = {role: given_names(options, role) for role in _ROLES_WITH_OPTION}
    return {role: " + ".join(names) for role, names in given.items() if names}


def detect_columns(
    table: Table,
    options: Options,
    notices: Notices,
    *,
    taken: set[int],
    dates: Collection[int] = (),
    measured: bool = False,
    has_map: bool = False,
    classes: Collection[str] = (),
) -> tuple[dict[str, int], int | dict[str, int]]:
    """Give each role its column, and record the basis of each choice in `notices`.

    Args:
        table: The plots, with their header.
        options: The user's options, which have priority over headers and values.
        notices: Receives the choices.
        taken: The columns that the caller already uses and reports, such as the regions.
        dates: The columns from which a transition was made.
        measured: The reference and the map are numbers, not classes.
        has_map: A raster gives the map class.
        classes: The labels of the areas, if they are known.

    Returns:
        The position of each role's column, and the reference: a position, or the position of
        each class's share. "reference" is among the roles only if it is a single column.
    """
    contents = Contents(table, options.peek("recode"))
    roles = Roles(contents, set(map(contents.spelling, classes)) - {""}, taken, dates=dates)
    _take_given(roles, options)
    design_columns.detect_design_columns(roles)
    if measured:
        _detect_measurements(roles)
    if roles.is_open("reference") and not roles.hinted("reference", Strength.EXACT):
        roles.shares = paired_reference_shares(contents)
    if roles.is_open("reference"):
        detect_reference(roles, has_map=has_map)
    map_shares = set(map_partners(table.names, roles.shares))
    map_is_shares = map_shares and map_shares.issuperset(named_map_columns(roles))
    if roles.is_open("map") and not map_is_shares:
        detect_map(roles, notices, has_map=has_map)
    design_columns.detect_count(roles)
    if not measured:
        design_columns.warn_of_unused_strata(roles, notices)
        design_columns.warn_of_counts(roles, notices)
    warn_of_unused_sizes(roles, notices)
    _tell(roles, notices, has_map=has_map and not measured)
    columns = {role: roles.columns[role] for role in _ROLES if role in roles.columns}
    return columns, roles.shares or columns["reference"]


def _take_given(roles: Roles, options: Options) -> None:
    """Follow the options that name columns."""
    table, given = roles.contents.table, named_columns(options)
    reference = given.pop("reference", None)
    for role, name in given.items():
        says_none = fold(name) == NO_COLUMN and not match([name], table.names)
        if says_none and role in OPTIONAL_ROLES:
            roles.absent.add(role)
        elif role == "weight":
            design_columns.take_given_weight(roles, table.position(name, "--weight-column"))
        else:
            roles.take(role, table.position(name, flag(f"{role}_column")), Basis.GIVEN)
    if shares := options.get("shares"):
        roles.shares = {label(name): table.position(c, "--share") for name, c in shares.items()}
    elif reference:
        _take_given_reference(roles, reference)
    if "map" in roles.columns and roles.columns["map"] in (
        roles.columns.get("reference"),
        *roles.shares.values(),
    ):
        others = [i for i in roles.unused("map") if not roles.contents.is_empty(i)]
        ranked = roles.ranked(others, known_classes(roles), roles.columns["map"])
        raise InputError.of(
            "map_is_reference",
            source=table.source,
            option="map_column",
            choices=roles.nameable(ranked),
        )


def _take_given_reference(roles: Roles, name: str) -> None:
    """Use the named reference: a column, or a question that has a column for each answer."""
    contents = roles.contents
    groups = collect_earth.colon_groups(contents.names)
    answers = groups.get(match([name], groups).get(name, ""), {})
    if answers and collect_earth.are_percentages(contents, answers, known_classes(roles)):
        roles.shares = answers
    elif answers and not match([name], contents.names):
        raise roles.conflict("reference", list(answers.values()))
    else:
        roles.take("reference", contents.table.position(name, "--reference-column"), Basis.GIVEN)


def _detect_measurements(roles: Roles) -> None:
    """Find the measured and the mapped value, which textbooks call y and x."""
    contents = roles.contents
    for role, letter in (("reference", "y"), ("map", "x")):
        if not roles.is_open(role) and role not in roles.absent:
            continue
        numeric = [
            index
            for index in roles.unused(role)
            if contents.is_numeric(index) and not contents.is_empty(index)
        ]
        headers = {fold(contents.names[index]): index for index in numeric}
        stated = roles.hinted(role, Strength.EXACT)
        stated = stated or [headers[name] for name in [f"{letter}i"] if name in headers]
        # Beside a measurement called yi, x and y are the coordinates.
        are_coordinates = "y" in headers and "yi" in map(fold, contents.names)
        lettered = [headers[letter]] if letter in headers and not are_coordinates else []
        weak = []
        if role == "map":
            weak = [i for i in numeric if contents.hints[i].role in ("class", "map")]
        # Unless y is the measurement, x is more likely a coordinate.
        y_is_reference = "y" not in headers and "y" in map(fold, contents.names)
        likely = (lettered or weak) if y_is_reference else (weak or lettered)
        candidates = stated or likely
        if not candidates:
            offered = roles.nameable(numeric)
            raise InputError.of(
                f"which_measured_{role}",
                source=roles.source,
                option=f"{role}_column",
                choices=offered,
                names=listed(filter(None, contents.names)),
            )
        best, *others = candidates
        if rivals := roles.differing(best, others):
            raise roles.conflict(role, [best, *rivals])
        roles.take(role, best, Basis.STATED if stated else Basis.ASSUMED)


def _tell(roles: Roles, notices: Notices, *, has_map: bool) -> None:
    """Report each choice. The notes list every column that is read, whatever the basis."""
    headers = roles.contents.names
    used = {role: headers[index] for role, index in roles.columns.items()}
    if roles.shares:
        used["reference"] = ", ".join(headers[index] for index in roles.shares.values())
    if has_map:
        used.pop("map", None)
    for role in _ROLES:
        if role in used:
            name = quoted(used[role])
            notices.note("column_used", file=roles.source, role=Notice(f"role_{role}"), name=name)
    notices.decide(*(c for c in roles.choices.values() if c.basis is not Basis.STATED))


def check_not_ids(
    table: Table, position: int, labels: pd.Categorical, role: str, most: int
) -> None:
    """Refuse a column of ids or measurements that was taken for classes. `role` is its option."""
    distinct = len(np.unique(labels.codes))
    if distinct <= most and (distinct <= 30 or distinct <= 0.9 * len(labels)):
        return
    roles = Roles(Contents(table), set(), set())
    others = [
        index
        for index in range(len(table.columns))
        if index != position and roles.contents.could_be_classes(index)
    ]
    raise InputError.of(
        "column_holds_ids",
        source=table.source,
        option=role,
        choices=roles.nameable(roles.ranked(others, (), None)),
        name=quoted(table.names[position]),
        distinct=distinct,
        rows=len(labels),
        most=most,
    )
