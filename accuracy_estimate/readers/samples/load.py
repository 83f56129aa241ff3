"""Load the tables of plots, with their header, their joined columns and the rows that are kept."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd

from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.header import with_header
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.columns import given_headers
from accuracy_estimate.readers.samples.join import check_common_ids, join_tables
from accuracy_estimate.readers.samples.join_ids import id_candidates
from accuracy_estimate.readers.source import WrongTableError, filled, is_file, read_file, several
from accuracy_estimate.readers.table import Table, from_frame
from accuracy_estimate.readers.where import keep_where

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
    joined = [
        _load_joined(source, Notice("join_in_memory", n=number), options, notices)
        for number, source in enumerate(several(options.get("join")), 1)
    ]

    def with_common_ids(table: Table, _: Notices) -> Table:
        check_common_ids(table, joined, options)  # it shows which sheet holds the plots
        return table

    tables = [_load(source, name, options, notices, with_common_ids) for source, name in sources]
    tables = join_tables(tables, joined, options, notices)
    # `where` may have left no row of one interpreter's batch.
    left = [table for table in tables if len(table.rows)] or tables
    return [parse(filled(table), notices) for table in left]


def _load(source: Any, name: str, options: Options, notices: Notices, parse: Parser) -> Any:
    """Parse one table. `name` stands for it in messages if it is not a file."""

    def headed(table: Table, told: Notices) -> Any:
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


def _load_joined(source: Any, name: str, options: Options, notices: Notices) -> Table:
    """Load a joined table. `sheet` and `range` apply only if it cannot be read without them."""
    parse = partial(_with_ids, options=options)
    try:
        table: Table = _load(source, name, options.changed(sheet=None, range=None), notices, parse)
    except InputError:
        if options.peek("sheet") is None and options.peek("range") is None:
            raise
        table = _load(source, name, options, notices, parse)
    return table
