"""Turn a table into areas, as the choices say. Nothing is guessed here."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, quoted, refuse
from accuracy_estimate.labels import fold, label, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.areas.detect import AreaChoices
from accuracy_estimate.readers.areas.totals import adds_up
from accuracy_estimate.readers.numbers import check_amounts, column_numbers, read_numbers
from accuracy_estimate.readers.samples.labels import check_no_addresses
from accuracy_estimate.readers.table import Table, blank, texts
from accuracy_estimate.units import UNITS, Areas


def parse(
    table: Table,
    choices: AreaChoices,
    decimal: str | None,
    notices: Notices,
    wanted: Collection[str],
) -> Areas:
    """The areas of the rows that are classes."""
    classes = texts(table.columns[choices.classes.position])
    check_no_addresses(table, choices.classes.position, classes, "--class-column")
    totals = {row.position for row in choices.rows if row.is_total}
    keep = [index for index in range(len(classes)) if index not in totals]

    unique = [index for index in keep if not (choices.adds_rows and classes[index])]
    problems: list[str] = [*repeated_labels(table, classes, unique, wanted)]
    columns = []
    for position in (choices.areas.position, choices.pixels):
        if position is not None:
            amounts, faults = _amounts(table, position, choices, keep, decimal, notices)
            columns.append(added_by_class(amounts, wanted) if choices.adds_rows else amounts)
            problems += faults
    refuse(table.source, problems)

    sizes, unit = columns[0], choices.unit.value
    if not sizes.sum() > 0:
        raise InputError.of("areas_all_zero", source=table.source)
    if unit == "share" and not any(abs(sizes.sum() / whole - 1) < 0.02 for whole in (1, 100)):
        raise InputError.of(
            "areas_shares_incomplete",
            source=table.source,
            option="area_unit",
            choices=[other for other in UNITS if other != "share"],
            name=quoted(table.names[choices.areas.position]),
            total=sizes.sum(),
        )
    areas = Areas(table.source, sizes, unit, columns[1] if len(columns) > 1 else None)
    if choices.means is None:
        return areas
    return replace(
        areas, means=_means(table.take(np.array(keep)), choices.means, sizes, decimal, notices)
    )


def added_by_class(sizes: "pd.Series[float]", wanted: Collection[str]) -> "pd.Series[float]":
    """Add up the rows of each class. A class keeps the spelling of its first row."""
    spellings = match(sizes.index, wanted)
    first: dict[str, str] = {}
    classes = [first.setdefault(spellings.get(name) or fold(name), name) for name in sizes.index]
    return sizes.groupby(np.array(classes, dtype=object), sort=False).sum()


def _means(
    table: Table, position: int, sizes: "pd.Series[float]", decimal: str | None, notices: Notices
) -> "pd.Series[float]":
    """Each stratum's mean of the map value. It may be blank for a stratum with no area."""
    numbers = column_numbers(table, position, decimal, notices)[0]
    column = quoted(table.names[position])
    missing = [
        Notice("areas_mean_missing", name=quoted(name), column=column)
        for name in sizes.index[blank(table.columns[position]) & (sizes.to_numpy() > 0)]
    ]
    refuse(table.source, [*numbers.problems, *missing])
    return pd.Series(numbers.values, sizes.index)


def _amounts(
    table: Table,
    position: int,
    choices: AreaChoices,
    keep: list[int],
    decimal: str | None,
    notices: Notices,
) -> tuple["pd.Series[float]", list[str]]:
    """Read one column's numbers by class, and list its problems, such as a wrong total."""
    classes = texts(table.columns[choices.classes.position])

    def where(index: int) -> Notice:
        return Notice("areas_row", row=int(table.rows[index]), name=quoted(classes[index]))

    cells = table.columns[position].copy()
    is_blank = blank(cells)
    to_check = []
    for row in choices.rows:
        if not row.is_total:
            continue
        if is_blank[row.position] or label(cells[row.position]).startswith("="):
            cells[row.position] = 0  # a total that was never worked out cannot be checked
        elif not row.is_partial:
            to_check.append(row.position)

    context = [
        column
        for column_index, column in enumerate(table.columns)
        if column_index != choices.classes.position
    ]
    numbers = read_numbers(table, cells, where, decimal, notices, context=context)
    problems: list[str] = [*check_amounts(numbers, cells, where, "area")]
    values = numbers.values[keep]
    if not problems:
        problems = [
            Notice(
                "areas_wrong_total",
                row=int(table.rows[index]),
                total=quoted(cells[index]),
                sum=values.sum(),
            )
            for index in to_check
            if not adds_up(values, numbers.values[index])
        ]
    return pd.Series(values, index=[classes[index] for index in keep]), problems


def repeated_labels(
    table: Table, classes: Sequence[str], keep: Sequence[int], wanted: Collection[str]
) -> list[Notice]:
    """List a problem for each row that has no class, or that repeats an earlier class."""
    first_index: dict[str, int] = {}
    problems = []
    spellings = match(classes, wanted)
    for index in keep:
        name, row = classes[index], int(table.rows[index])
        earlier = first_index.setdefault(spellings.get(name) or fold(name), index)
        if not name:
            problems.append(Notice("areas_row_without_class", row=row))
        elif earlier != index:
            first = int(table.rows[earlier])
            problems.append(Notice("areas_class_repeated", name=quoted(name), first=first, row=row))
    return problems
