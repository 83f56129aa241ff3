"""Join tables of plots by their ids, as `--join` asks. A join never duplicates a row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, InputWarning, listed, quoted
from accuracy_estimate.labels import fold
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.hints import is_drawn
from accuracy_estimate.readers.samples.join_columns import (
    COORDINATES,
    cells_at,
    with_joined_columns,
)
from accuracy_estimate.readers.samples.join_ids import (
    Link,
    column_named,
    find_link,
    id_labels,
    matching_rows,
    names_ids,
)
from accuracy_estimate.readers.samples.rows import NOT_RETURNED, Mask, group_numbers, varies
from accuracy_estimate.readers.table import Cells, Table, blank
from accuracy_estimate.readers.where import asked_values, find_column, keep_where


def join_tables(
    tables: Sequence[Table], joined: Sequence[Table], options: Options, notices: Notices
) -> list[Table]:
    """Each table of plots with the columns of the joined tables, and the rows that `where` keeps.

    The plots that only a joined table has are added to the last table, in rows that are numbered
    `NOT_RETURNED`.
    """
    groups = _batches(joined)
    for group in groups:
        if len(tables) == 1 and _are_labels_of(tables[0], group, options):
            tables, groups = group, [list(tables), *(g for g in groups if g is not group)]
            break
    tables = _without_unlabelled(tables, [table for group in groups for table in group])
    whole, kept = list(tables), [keep_where(table, options, notices) for table in tables]
    for group in groups:
        kept = _join(kept, whole, _one_below_another(group), options, notices)
    return kept


def check_common_ids(table: Table, joined: Sequence[Table], options: Options) -> None:
    """Refuse a table that shares no id with the first joined table or with its other pieces."""
    find_link(table, _one_below_another(_batches(joined)[0]), options, Notices())


def _without_unlabelled(tables: Sequence[Table], joined: Sequence[Table]) -> list[Table]:
    """Leave out the blind batches in which no plot was labelled.

    Their plots are also in the drawn file, so they are reported and counted as not returned.
    """
    if len(tables) == 1 or not any(is_drawn(table.names) for table in joined):
        return list(tables)
    answered = set().union(*map(_filled_headers, tables))
    answered -= set().union(*map(_filled_headers, joined))
    return [t for t in tables if _filled_headers(t) or not _own_headers(t) & answered]


def _filled_headers(table: Table) -> set[str]:
    """The headers from `_own_headers` whose column has values that are not the plots' ids."""
    ids = [id_labels(table, index) for index, name in enumerate(table.names) if names_ids(name)]
    filled = set()
    for position, name in enumerate(table.names):
        # A KML file repeats each id as the name of its placemark.
        repeats_ids = any(np.array_equal(id_labels(table, position), own) for own in ids)
        if not repeats_ids and not blank(table.columns[position]).all():
            filled.add(fold(name))
    return _own_headers(table) & filled


def _own_headers(table: Table) -> set[str]:
    """The headers, except those of ids and coordinates, which any table of plots may have."""
    return {fold(name) for name in table.names if names.role(name) not in ("id", *COORDINATES)}


def _batches(joined: Sequence[Table]) -> list[list[Table]]:
    """Group the tables that have the same columns, because they are pieces of one table."""
    groups: list[list[Table]] = []
    for table in joined:
        for group in groups:
            fewer, more = sorted((set(map(fold, t.names)) for t in (table, group[0])), key=len)
            has_columns = _own_headers(table) and _own_headers(group[0])
            # An interpreter may have added a column of remarks.
            has_remarks = fewer < more and len(more) <= len(fewer) + 2
            is_longer_or_shorter = len(table.rows) != len(group[0].rows)
            if has_columns and (fewer == more or (has_remarks and is_longer_or_shorter)):
                group.append(table)
                break
        else:
            groups.append([table])
    return groups


def _are_labels_of(table: Table, group: Sequence[Table], options: Options) -> bool:
    """Whether the joined tables are batches of `table`'s plots, in which a plot may come twice."""
    if len(group) == 1:
        return False
    ids = id_labels(table, find_link(table, _one_below_another(group), options, Notices()).own)
    return len(set(ids)) == len(ids)


def _one_below_another(group: Sequence[Table]) -> Table:
    if len(group) == 1:
        return group[0]
    header = list({fold(name): name for table in group for name in table.names}.values())

    def cells(table: Table, name: str) -> Cells:
        folded = [fold(own) for own in table.names]
        if fold(name) not in folded:
            return np.full(len(table.rows), None)
        return table.columns[folded.index(fold(name))].astype(object)

    shapes = [t.geometry for t in group if t.geometry is not None and t.crs == group[0].crs]
    return Table(
        ", ".join(table.source for table in group),
        [np.concatenate([cells(table, name) for table in group]) for name in header],
        np.concatenate([table.rows for table in group]),
        header,
        geometry=np.concatenate(shapes) if len(shapes) == len(group) else None,
        crs=group[0].crs,
    )


def _filters_more(first: Table, second: Table, options: Options) -> bool:
    """Whether `where` names a column that only the first table has."""
    return any(
        find_column(first, name) is not None and find_column(second, name) is None
        for name in asked_values(options)
    )


def _join(
    tables: Sequence[Table],
    unfiltered: Sequence[Table],
    whole: Table,
    options: Options,
    notices: Notices,
) -> list[Table]:
    """Join one table. Rows that `where` removed from either side are not missing."""
    joined = keep_where(whole, options, notices)
    links = [find_link(table, whole, options, notices) for table in tables]
    for position in {link.other for link in links}:
        _check_single(joined, position)
    absent = _absent(tables, unfiltered, joined, links)
    if absent.any():
        sources = list(dict.fromkeys(table.source for table in tables))
        _tell_of(joined, links[-1].other, absent, sources, "join_only_joined", notices)

    results = []
    for table, link in zip(tables, links, strict=True):
        is_last = table is tables[-1]
        unknown = (matching_rows(table, whole, link) < 0) & (table.rows != NOT_RETURNED)
        if unknown.any():
            _tell_of(table, link.own, unknown, [whole.source], "join_only_own", notices)
        rows = matching_rows(table, joined, link)
        if _filters_more(joined, table, options):
            table, rows = table.take(rows >= 0), rows[rows >= 0]
        if is_last and absent.any() and not _filters_more(table, joined, options):
            table = _with_ids(table, link.own, joined.columns[link.other][absent])
            rows = np.concatenate([rows, np.flatnonzero(absent)])
        table = with_joined_columns(table, joined, link, rows, notices)
        results.append(_with_known_id(table, link, joined, options))
    return results


def _absent(
    tables: Sequence[Table], unfiltered: Sequence[Table], joined: Table, links: Sequence[Link]
) -> Mask:
    """Mark in `joined` the first row of each plot that none of the tables has."""
    ids = id_labels(joined, links[-1].other)
    absent: Mask = ~pd.Index(ids).duplicated() & (ids != "")
    for table, before, link in zip(tables, unfiltered, links, strict=True):
        for version in (table, before):
            if link.own < len(version.columns):  # else an earlier join brought the ids
                joined_rows = matching_rows(version, joined, link)
                absent[joined_rows[joined_rows >= 0]] = False
    return absent


def _check_single(joined: Table, position: int) -> None:
    """Refuse an id that has several rows, unless they are the same."""
    ids = id_labels(joined, position)
    again = pd.Index(ids).duplicated(keep=False) & (ids != "")
    if not again.any():
        return
    rows = joined.take(again)
    compared = [
        rows.labels(index).codes
        for index, name in enumerate(rows.names)
        if index != position and (names.role(name) or not names.numbers_rows(name))
    ]
    if rows.geometry is not None:
        compared.append(rows.geometry)
    differ = varies(group_numbers([ids[again], *compared]), group_numbers([ids[again]]))
    if differ.any():
        raise InputError.of(
            "join_repeated_id",
            source=joined.source,
            name=quoted(joined.names[position]),
            ids=listed(pd.unique(np.asarray(rows.labels(position))[differ])),
            rows=listed(rows.rows[differ].tolist(), quote=False),
        )


def _tell_of(
    table: Table, position: int, which: Mask, others: list[str], key: str, notices: Notices
) -> None:
    ids = pd.unique(np.asarray(table.labels(position))[which])
    notices.warn(InputWarning, key, file=table.source, other=others, n=len(ids), ids=listed(ids))


def _with_ids(table: Table, position: int, ids: Cells) -> Table:
    """The table with more rows, which hold nothing but their id."""
    own = np.concatenate([np.arange(len(table.rows)), np.full(len(ids), -1)])
    columns = [cells_at(column, own) for column in table.columns]
    columns[position][len(table.rows) :] = ids
    return replace(
        table,
        columns=columns,
        rows=np.concatenate([table.rows, np.full(len(ids), NOT_RETURNED)]),
        geometry=None if table.geometry is None else cells_at(table.geometry, own),
    )


def _with_known_id(table: Table, link: Link, joined: Table, options: Options) -> Table:
    """Give the ids a header that detection will find, so that a repeated plot counts once."""
    named, ids = options.peek("id_column"), table.columns[link.own]
    if named is None:
        return table if any(map(names_ids, table.names)) else table.with_column("id", ids)
    if column_named(table, named) is None and column_named(joined, named) is not None:
        return table.with_column(named, ids)
    return table
