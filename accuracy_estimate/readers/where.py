"""Keep the rows that `where` selects, and check that the sample and the areas still agree."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from accuracy_estimate.errors import EMAIL, InputError, InputWarning, listed, quoted
from accuracy_estimate.labels import fold, label, match, natural_order
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names
from accuracy_estimate.readers.options import Narrowing, Options, SeenTable
from accuracy_estimate.readers.table import Table, closest_first

_MOST_CHOICES = 50


def asked_values(options: Options) -> dict[str, list[str]]:
    """The labels that `where` gives for each column."""
    asked = {}
    for name, given in (options.peek("where") or {}).items():
        is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
        asked[label(name)] = [label(value) for value in (given if is_several else [given])]
    return asked


def find_column(table: Table, name: str) -> int | None:
    """The position of a column of `where`, if the table has it."""
    if not match([name, f"pl_{name}"], table.names):
        return None
    return table.position(name, "--where")


def where_choices(options: Options, groups: Iterable[dict[str, str]]) -> list[dict[str, Any]]:
    """Suggest a value of `where` for each group. Each keeps the conditions on other columns."""
    asked = {name: v[0] if len(v) == 1 else v for name, v in asked_values(options).items()}
    offered = (
        group
        for group in groups
        if all(value and not EMAIL.search(value[:300]) for value in group.values())
    )
    return [asked | group for group in islice(offered, _MOST_CHOICES)]


def keep_where(
    table: Table, options: Options, notices: Notices, *, of_areas: bool = False
) -> Table:
    """The rows that match in every column of `where` that the table has.

    The table must have its header. The filtering is recorded in `options`, for `check_where`.
    """
    asked = asked_values(options)
    if not asked:
        return table
    options.get("where")
    narrowings: list[Narrowing] = []
    options.seen_tables.append(SeenTable(table, of_areas, narrowings))
    unfiltered = table
    for name, values in asked.items():
        position = find_column(table, name)
        if position is None:
            continue
        labels = table.labels(position)
        present = natural_order(labels.unique())
        # One group may be typed in two ways, as Togo and TOGO.
        wanted = set(map(fold, values))
        kept = [value for value in present if fold(value) in wanted]
        if not kept:
            raise _no_rows_error(table, name, values, present, options)
        details = {"file": table.source, "column": quoted(name)}
        if unmatched := [value for value in values if not match(kept, [value])]:
            notices.warn(InputWarning, "where_value_unused", values=listed(unmatched), **details)
        if "" in present and "" not in kept and not of_areas:
            rows = listed(table.rows[np.asarray(labels == "")].tolist(), quote=False)
            notices.warn(InputWarning, "where_blank", rows=rows, **details)
        dropped = [value for value in present if value and value not in kept]
        narrowings.append(Narrowing(name, kept, dropped))
        table = table.take(np.asarray(labels.isin(kept)))
    if narrowings:
        columns = listed(narrowing.column for narrowing in narrowings)
        counts = {"n": len(table.rows), "of": len(unfiltered.rows)}
        notices.note("where_kept", file=table.source, columns=columns, **counts)
    return table


def _no_rows_error(
    table: Table, name: str, values: list[str], present: list[str], options: Options
) -> InputError:
    offered = closest_first(values[0] if values else "", present[:1000])
    return InputError.of(
        "where_no_rows",
        source=table.source,
        option="where",
        choices=where_choices(options, ({name: value} for value in offered)),
        column=quoted(name),
        values=listed(values),
        present=listed(offered),
    )


def check_where(options: Options, notices: Notices) -> None:
    """Refuse a column that no table has. Warn if only the sample or only the areas lost rows.

    Call this after all the tables are read. The second case is only a warning, because areas
    without that column may already be the areas of the part that was kept.
    """
    asked, seen = asked_values(options), options.seen_tables
    if not asked:
        return
    known = {narrowing.column for seen_table in seen for narrowing in seen_table.narrowings}
    for name in asked:
        if name not in known:
            raise _no_column_error(name, options)

    samples = [seen_table for seen_table in seen if not seen_table.of_areas]
    areas = [seen_table for seen_table in seen if seen_table.of_areas]
    for sample in samples:
        for narrowing in sample.narrowings:
            if narrowing.dropped:
                _warn_if_areas_unfiltered(sample, narrowing, areas, notices)
    sample_narrowings = [narrowing for sample in samples for narrowing in sample.narrowings]
    for seen_table in areas:
        for narrowing in seen_table.narrowings:
            if narrowing.dropped and not _is_among(narrowing, sample_narrowings):
                _warn_if_sample_unfiltered(seen_table, narrowing, samples, notices)


def _no_column_error(name: str, options: Options) -> InputError:
    asked = asked_values(options)
    tables = [seen_table.table for seen_table in options.seen_tables]
    headers = closest_first(name, dict.fromkeys(h for table in tables for h in table.names))
    values = asked.pop(name)
    with_values = [
        header
        for table in tables
        for position, header in enumerate(table.names)
        if header in headers and match(values, table.labels(position).unique())
    ]
    value = values[0] if len(values) == 1 else values
    return InputError.of(
        "where_no_column",
        option="where",
        choices=[{**asked, header: value} for header in headers if header in with_values],
        column=quoted(name),
        names=listed(headers),
    )


def _is_among(narrowing: Narrowing, others: Iterable[Narrowing]) -> bool:
    """Whether another table was filtered in the same way, perhaps by a column of another name."""
    return any(
        other.column == narrowing.column
        or len(match(narrowing.kept, other.kept)) == len(narrowing.kept) == len(other.kept)
        for other in others
    )


def _warn_if_areas_unfiltered(
    sample: SeenTable, narrowing: Narrowing, areas: list[SeenTable], notices: Notices
) -> None:
    details = {
        "file": sample.table.source,
        "column": quoted(narrowing.column),
        "values": listed(narrowing.kept),
    }
    if not areas:
        notices.warn(InputWarning, "where_not_map", option="where", **details)
    for seen_table in areas:
        if not _is_among(narrowing, seen_table.narrowings):
            source = seen_table.table.source
            notices.warn(InputWarning, "where_not_areas", option="where", areas=source, **details)


def _warn_if_sample_unfiltered(
    areas: SeenTable, narrowing: Narrowing, samples: list[SeenTable], notices: Notices
) -> None:
    """Warn if the sample has groups, under another header, that were dropped from the areas."""
    for sample in samples:
        table = sample.table
        for position, header in enumerate(table.names):
            if names.named_role(header) in ("map", "reference", "id"):
                continue  # their codes may be the same small numbers as those of the groups
            present = [value for value in table.labels(position).unique() if value]
            others = match(present, narrowing.dropped)
            if others and 2 * (len(others) + len(match(present, narrowing.kept))) > len(present):
                notices.warn(
                    InputWarning,
                    "where_not_sample",
                    option="where",
                    file=table.source,
                    areas=areas.table.source,
                    column=quoted(header),
                    values=listed(narrowing.kept),
                    others=listed(others),
                )
