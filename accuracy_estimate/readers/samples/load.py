"""Load the tables of plots, with their header, their joined columns and the rows that are kept."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any

import pandas as pd

from accuracy_estimate.errors import InputError, InputWarning, listed
from accuracy_estimate.labels import fold
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names
from accuracy_estimate.readers.blocks import find_blocks
from accuracy_estimate.readers.header import with_header
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.ranges import address
from accuracy_estimate.readers.samples.columns import given_headers
from accuracy_estimate.readers.samples.join import check_common_ids, join_tables
from accuracy_estimate.readers.samples.join_columns import cells_at, disagreeing
from accuracy_estimate.readers.samples.join_ids import find_link, id_candidates, matching_rows
from accuracy_estimate.readers.source import WrongTableError, filled, is_file, read_file, several
from accuracy_estimate.readers.table import Table, from_frame
from accuracy_estimate.readers.where import asked_values, find_column, keep_where

Parser = Callable[[Table, Notices], Any]

_USUAL_SHEETS = ("samples", "sample", "plots", "echantillon", "placettes", "muestra", "parcelas")


def joined_sources(options: Options) -> list[Any]:
    """The tables that `join` gives, without counting the option as used."""
    given = options.peek("join")
    if given is None or (isinstance(given, list | tuple) and not given):
        return []
    return several(given)


def read_plots(
    source: Any, options: Options, notices: Notices, parse: Parser, number: int | None = None
) -> Any:
    """Parse a table of plots from a file or from memory. `number` is its place among several."""
    return _read([(source, _sample_name(number))], options, notices, parse)[0]


def read_all_plots(source: Any, options: Options, notices: Notices, parse: Parser) -> list[Any]:
    """Parse each of the tables that make one sample.

    `join` treats the tables together, because a drawn plot is missing only if no table has it.
    """
    sources = several(source)
    numbers = range(1, len(sources) + 1) if len(sources) > 1 else [None]
    named = list(zip(sources, map(_sample_name, numbers), strict=True))
    return _read(named, options, notices, parse)


def _sample_name(number: int | None) -> str:
    return Notice("sample_in_memory") if number is None else Notice("sample_numbered", n=number)


def _read(
    sources: Sequence[tuple[Any, str]], options: Options, notices: Notices, parse: Parser
) -> list[Any]:
    def filtered(table: Table, told: Notices) -> Any:
        return parse(keep_where(table, options, told), told)

    if not joined_sources(options):
        return [_load(source, name, options, notices, filtered) for source, name in sources]
    beside_file = any(is_file(source) for source, _ in sources)
    loaded = [
        _load_joined(
            source, Notice("join_in_memory", n=number), options, notices, beside_file=beside_file
        )
        for number, source in enumerate(several(options.get("join")), 1)
    ]
    joined = [table for table, _ in loaded]

    def with_common_ids(table: Table, _: Notices) -> Table:
        check_common_ids(table, joined, options)  # it shows which sheet holds the plots
        return table

    def load_plots(source: Any, name: str) -> Any:
        if any(is_chosen for _, is_chosen in loaded):
            # The range of a joined table must not cut a sample that is alone on its sheet.
            whole, told = options.changed(range=None), Notices(strict=notices.strict)
            with suppress(InputError):
                table = _load(source, name, whole, told, with_common_ids, _refuse_several_tables)
                if not any(choice.option == "range" for choice in told.assumed.values()):
                    notices.extend(told)
                    return table
        return _load(source, name, options, notices, with_common_ids)

    tables = [load_plots(source, name) for source, name in sources]
    tables = join_tables(tables, joined, options, notices)
    # `where` may have left no row of one interpreter's batch.
    left = [table for table in tables if len(table.rows)] or tables
    return [parse(filled(table), notices) for table in left]


def _load(
    source: Any,
    name: str,
    options: Options,
    notices: Notices,
    parse: Parser,
    check: Callable[[Table], None] | None = None,
) -> Any:
    """Parse one table. `name` stands for it in messages if it is not a file.

    `check` sees the cells before their header is found, and may refuse them.
    """

    def headed(table: Table, told: Notices) -> Any:
        if check:
            check(table)
        return parse(filled(with_header(table, given_headers(options))), told)

    if is_file(source):
        return read_file(source, headed, options, notices, usual=_USUAL_SHEETS)
    try:
        frame = pd.DataFrame(source)
    except (TypeError, ValueError) as error:
        raise InputError.of("sample_not_a_table") from error
    return headed(from_frame(name, frame), notices)


def _with_ids(table: Table, _: Notices, options: Options) -> Table:
    if not id_candidates(table, options):
        raise WrongTableError.of(
            "join_no_id", source=table.source, option="id_column", names=listed(table.names)
        )
    return table


def _shared_rows_differ(first: Table, second: Table, options: Options) -> bool:
    """Whether two tables give different values for the same plot under the same header."""
    try:
        link = find_link(first, second, options, Notices())
    except InputError:
        return False
    rows, headers = matching_rows(first, second, link), [fold(name) for name in second.names]
    differing = set()
    for position, name in enumerate(first.names):
        if position != link.own and fold(name) in headers and not names.numbers_rows(name):
            other = second.columns[headers.index(fold(name))]
            if disagreeing(first.columns[position], cells_at(other, rows)).any():
                differing.add(position)
    # Each country may number its plots from 1, and `where` then keeps only one of the tables.
    filtered = {find_column(first, name) for name in asked_values(options)}
    return bool(differing) and differing.isdisjoint(filtered)


def _refuse_rival_tables(sheet: Table, options: Options) -> None:
    """Refuse a sheet whose tables contradict each other, as two versions of one table do."""
    tables = _tables_on(sheet)
    if len(tables) == 1:
        return
    headed = [with_header(table, given_headers(options)) for table in tables]
    if any(_shared_rows_differ(*pair, options) for pair in combinations(headed, 2)):
        raise _several_tables(sheet, tables)


def _refuse_several_tables(sheet: Table) -> None:
    if len(tables := _tables_on(sheet)) > 1:
        raise _several_tables(sheet, tables)


def _tables_on(sheet: Table) -> list[Table]:
    return find_blocks(sheet).tables if sheet.column_numbers else [sheet]


def _several_tables(sheet: Table, tables: Sequence[Table]) -> InputError:
    cells = [address(table) for table in tables]
    return InputError.of(
        "table_several",
        source=sheet.source,
        option="range",
        choices=cells,
        names=listed(cells, quote=False),
    )


def _load_joined(
    source: Any, name: str, options: Options, notices: Notices, *, beside_file: bool
) -> tuple[Table, bool]:
    """Load a joined table, and say whether `range` chose it among the tables of its sheet.

    `sheet` and `range` may be meant for the sample, so each applies only if the table cannot be
    read without it. `beside_file` says that the sample is a file, which could take the range too.
    """
    parse = partial(_with_ids, options=options)
    check = partial(_refuse_rival_tables, options=options)
    load = partial(_load, source, name, notices=notices, parse=parse, check=check)
    cells = options.peek("range")
    try:
        try:
            return load(options.changed(sheet=None, range=None)), False
        except InputError:
            if options.peek("sheet") is None:
                raise
            return load(options.changed(range=None)), False
    except InputError as error:
        if cells is None:
            raise
        refusal = error
    problem = refusal.problems[0]
    if (problem.key, problem.option) != ("table_several", "range"):
        return load(options), False

    try:
        table = load(options, check=_refuse_several_tables)
    except InputError:
        if beside_file:  # the range is probably meant for the sample
            raise refusal from None
        raise
    last_cell = address(table).partition(":")[2]
    others = [other for other in problem.choices if not other.endswith(f":{last_cell}")]
    if beside_file:
        notices.warn(
            InputWarning,
            "range_read",
            file=table.source,
            cells=cells,
            others=listed(others, quote=False),
            option="range",
        )
    return table, len(others) < len(problem.choices)
