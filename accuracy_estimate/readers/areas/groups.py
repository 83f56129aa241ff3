"""Areas with several rows for a class, one for each year or region: ask which, or add them up."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis
from accuracy_estimate.errors import InputError, InputWarning, listed, quoted
from accuracy_estimate.labels import fold, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import total_names, unit_names
from accuracy_estimate.readers.areas.columns import column_values
from accuracy_estimate.readers.areas.detect import AreaChoices
from accuracy_estimate.readers.areas.totals import RowChoice, Values, adds_up, choose_totals
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, texts
from accuracy_estimate.readers.where import asked_values, find_column, where_choices

Groups = dict[tuple[str, ...], list[int]]

_MOST_COLUMNS = 12  # among which the columns of groups are sought


def resolve_repeated_classes(
    table: Table, choices: AreaChoices, options: Options, notices: Notices, wanted: Collection[str]
) -> AreaChoices:
    """If a class has several rows, ask which to use, unless the user chose to add them up."""
    classes = texts(table.columns[choices.classes.position])
    counted = [i for i, name in enumerate(classes) if name and not _is_total(name, wanted)]
    spellings = match(classes, wanted)
    cells = pd.DataFrame(dict(enumerate(map(texts, table.columns)))).iloc[counted]
    cells["class"] = [spellings.get(classes[i]) or fold(classes[i]) for i in counted]
    if not cells["class"].duplicated().any():
        return choices

    where_columns = (find_column(table, name) for name in asked_values(options))
    columns = [position for position in where_columns if position is not None]
    if cells.duplicated(["class", *columns]).any():
        columns = _group_columns(table, cells, choices)
        if not options.get("add_areas"):
            if columns:
                raise _which_rows(table, cells, columns, options)
            return choices  # parsing names the rows that repeat
        has_area = cells[choices.areas.position].str.contains("[1-9]")
        if (twice := cells["class"][cells.duplicated() & has_area]).any():
            names = listed(twice.unique())
            notices.warn(InputWarning, "areas_added_twice", file=table.source, classes=names)
    options.get("add_areas")  # `where` with several values adds the rows up too
    if choices.unit.value == "share" or choices.means is not None:
        raise InputError.of("areas_cannot_add", source=table.source)

    groups: Groups = {}
    keys = [texts(table.columns[position]) for position in columns]
    for index in range(len(classes)):
        groups.setdefault(tuple(key[index] for key in keys), []).append(index)
    values = column_values(table, choices.areas.position, options)
    rows = _total_rows(table, groups, classes, values, wanted, notices)
    return replace(choices, rows=rows, adds_rows=True)


def _is_total(name: str, wanted: Collection[str]) -> bool:
    return total_names.is_total(name) and not match([name], wanted)


def _group_columns(table: Table, cells: pd.DataFrame, choices: AreaChoices) -> list[int]:
    """The fewest columns that tell a class's rows apart, and that are not amounts or row ids."""
    taken = (choices.classes.position, choices.areas.position, choices.pixels, choices.means)
    free = [
        position
        for position, name in enumerate(table.names)
        if position not in taken
        and table.names.count(name) == 1
        and unit_names.area_unit(name) is None
        and 1 < cells[position].nunique() < len(cells)
    ]
    free.sort(key=lambda position: cells[position].nunique())
    for count in (1, 2, 3):
        for columns in combinations(free[:_MOST_COLUMNS], count):
            if not cells.duplicated(["class", *columns]).any():
                return sorted(columns)
    return []


def _which_rows(
    table: Table, cells: pd.DataFrame, columns: list[int], options: Options
) -> InputError:
    headers = [table.names[position] for position in columns]
    groups = cells[columns].drop_duplicates().to_numpy().tolist()
    choices = where_choices(options, (dict(zip(headers, g, strict=True)) for g in groups))
    return InputError.of(
        "areas_which_rows",
        source=table.source,
        option="where",
        choices=choices,
        columns=listed(headers),
        values=listed(", ".join(group) for group in groups),
    )


def _total_rows(
    table: Table,
    groups: Groups,
    classes: Sequence[str],
    values: Values,
    wanted: Collection[str],
    notices: Notices,
) -> list[RowChoice]:
    """The rows that must not be added: each group's total, and groups that sum up the others."""
    rows: list[RowChoice] = []
    sizes: dict[tuple[str, ...], pd.Series[float]] = {}
    for key, members in groups.items():
        names = [classes[index] for index in members]
        is_called_total = any(map(total_names.is_total, key))
        if is_called_total or all(_is_total(name, wanted) for name in names):
            rows += _left_out(members)
            continue
        part = table.take(np.array(members))
        own = choose_totals(part, names, values[members], wanted, are_shares=False, literal=False)
        totals = {members[row.position] for row in own if row.is_total}
        kept = [index for index in members if index not in totals]
        for row in own:
            index = members[row.position]
            # A total that matches its group needs no further check. Parsing refuses any other.
            is_checked = row.is_partial or adds_up(values[kept], values[index])
            basis = Basis.STATED if row.basis is Basis.DOUBTFUL else row.basis
            if row.basis is Basis.DOUBTFUL and row.reason is not None:
                notices.warned[row.reason] = InputWarning
            rows.append(row._replace(position=index, basis=basis, is_partial=is_checked))
        sizes[key] = pd.Series(values[kept]).groupby([fold(classes[i]) for i in kept]).sum()

    if whole := _sum_of_others(sizes):
        del sizes[whole]
        rows = [row for row in rows if row.position not in groups[whole]] + _left_out(groups[whole])
        name = quoted(", ".join(whole))
        notices.warn(InputWarning, "areas_group_is_total", file=table.source, name=name)
    _tell_added(table, list(sizes), notices)
    return rows


def _left_out(members: list[int]) -> list[RowChoice]:
    return [RowChoice(index, True, Basis.STATED, is_partial=True) for index in members]


def _sum_of_others(sizes: dict[tuple[str, ...], "pd.Series[float]"]) -> tuple[str, ...] | None:
    """The group, such as a country among its regions, that is the sum of the rest in each class."""
    if len(sizes) < 3:
        return None
    keys, grid = list(sizes), pd.DataFrame(list(sizes.values())).fillna(0).to_numpy()
    largest = int(grid.sum(axis=1).argmax())
    others = np.delete(grid, largest, axis=0)
    if np.count_nonzero(others.sum(axis=1)) < 2:
        return None
    is_sum = all(
        adds_up(parts, total) for parts, total in zip(others.T, grid[largest], strict=True)
    )
    return keys[largest] if is_sum else None


def _tell_added(table: Table, keys: list[tuple[str, ...]], notices: Notices) -> None:
    if not any(keys):
        notices.note("areas_rows_added", file=table.source)
        return
    added = listed(", ".join(key) for key in keys)
    notices.note("areas_groups_added", file=table.source, values=added)
    for column in zip(*keys, strict=True):
        if len(set(column)) > 1 and all(map(unit_names.is_year, column)):
            years = listed(dict.fromkeys(column))
            notice = Notice("areas_years_added", option="where", file=table.source, values=years)
            notices.warned[notice] = InputWarning
