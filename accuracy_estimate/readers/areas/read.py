"""Read areas: load each table, detect how it is to be read, then parse it."""

from collections.abc import Collection, Mapping
from typing import Any

from accuracy_estimate.errors import InputError, InputWarning, quoted
from accuracy_estimate.labels import label, match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.areas.combined import class_columns, with_combined_classes
from accuracy_estimate.readers.areas.detect import detect, tell
from accuracy_estimate.readers.areas.groups import resolve_repeated_classes
from accuracy_estimate.readers.areas.layout import one_class_a_row, without_footer
from accuracy_estimate.readers.areas.parse import parse
from accuracy_estimate.readers.areas.stack import stack
from accuracy_estimate.readers.formats.frames import areas_in_memory
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import WrongTableError, filled, is_file, read_file, several
from accuracy_estimate.readers.table import Table, texts
from accuracy_estimate.readers.where import find_column
from accuracy_estimate.units import Areas

_USUAL_SHEETS = ("predictedpx", "areas", "superficies", "surfaces", "strata", "strates", "estratos")


def read_areas(
    source: Any, options: Options, notices: Notices, *, wanted: Collection[str] = ()
) -> Areas:
    """Areas from a file or from memory, or from a list of files or frames, which are stacked.

    `wanted` are the classes of the sample. They show which column holds the classes, and which
    rows are no totals.
    """
    sources = _sources(source)
    if len(sources) == 1:
        return _read_one(sources[0], options, notices, wanted, None)

    headers: list[str] = []
    parts = [_read_one(one, options, notices, wanted, headers) for one in sources]
    for option, names in _named_columns(options).items():
        for name in names:
            if not match([name], headers):
                raise InputError.of("areas_column_in_no_file", option=option, name=quoted(name))
    unit = options.peek("area_unit")
    if unit and all(part.unit != unit for part in parts):
        notices.warn(InputWarning, "areas_unit_in_no_file", option="area_unit", unit=unit)
    return stack(parts, wanted, options, notices)


def _sources(source: Any) -> list[Any]:
    """List the inputs to stack. Each dict in a list is a table of areas, and not a row."""
    if isinstance(source, list | tuple) and any(isinstance(one, Mapping) for one in source):
        return list(source)
    return several(source)


def _named_columns(options: Options) -> dict[str, list[str]]:
    area = options.peek("area_column")
    return {"class_column": class_columns(options), "area_column": [label(area)] if area else []}


def _read_one(
    source: Any,
    options: Options,
    notices: Notices,
    wanted: Collection[str],
    stacked_headers: list[str] | None,
) -> Areas:
    """One file or frame. If it is one of several, its headers are added to `stacked_headers`."""
    literal = not is_file(source)

    def read(table: Table, table_notices: Notices) -> Areas:
        seen = len(options.seen_tables)
        try:
            return read_table(table, table_notices)
        except WrongTableError:
            del options.seen_tables[seen:]  # a sheet of notes holds no areas for `where` to narrow
            raise

    def read_table(table: Table, table_notices: Notices) -> Areas:
        table_notices.strict = notices.strict
        table = one_class_a_row(table, options, table_notices, wanted, literal=literal)
        if stacked_headers is None:
            return areas_from(table, options, table_notices, wanted, literal=literal)
        stacked_headers.extend(table.names)
        own = _with_own_columns(options, table)
        return areas_from(table, own, table_notices, wanted, literal=literal, stacked=True)

    if literal:
        return read(filled(areas_in_memory(source, options.get("labels"))), notices)
    return read_file(
        source, read, options, notices, sheet_option="areas_sheet", usual=_USUAL_SHEETS
    )


def _with_own_columns(options: Options, table: Table) -> Options:
    """Drop the options that name a column which this file lacks. Another file may have it."""
    absent = [
        option
        for option, names in _named_columns(options).items()
        if all(find_column(table, name) is None for name in names)
    ]
    return options.changed(**dict.fromkeys(absent))


def areas_from(
    table: Table,
    options: Options,
    notices: Notices,
    wanted: Collection[str] = (),
    *,
    literal: bool = False,
    stacked: bool = False,
) -> Areas:
    """Areas from a table with a header and one class a row.

    `literal` is for a table made in Python, and `stacked` for one table of several.
    """
    whole, table = table, without_footer(table, wanted, notices)
    remarks = [
        "".join(texts(whole.row(index))) for index in range(len(table.rows), len(whole.rows))
    ]
    footer = "; ".join(remarks)
    table, options = with_combined_classes(table, options, notices, wanted)
    choices = detect(
        filled(table), options, wanted, literal=literal, stacked=stacked, footer=footer
    )
    notices.decide(choices.areas.choice, choices.classes.choice)
    choices = resolve_repeated_classes(table, choices, options, notices, wanted)
    tell(table, choices, notices)
    if stacked and choices.unit.value == "share":
        raise InputError.of("areas_stack_shares", source=table.source)
    return parse(table, choices, options.get("decimal"), notices, wanted)
