"""Choose among several tables by trying to parse each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.blocks import find_blocks, holds_no_areas
from accuracy_estimate.readers.ranges import address
from accuracy_estimate.readers.restated import without_restated
from accuracy_estimate.readers.table import Table

T = TypeVar("T")


class WrongTableError(InputError):
    """The table is not of the expected kind. For example, it is a sheet of notes."""


@dataclass
class Trials(Generic[T]):
    """The result of parsing each table, by name. A faulty table may still be the intended one."""

    fitting: dict[str, tuple[T, Notices]] = field(default_factory=dict)
    faulty: dict[str, tuple[InputError, Notices]] = field(default_factory=dict)
    empty: list[str] = field(default_factory=list)

    @property
    def candidates(self) -> list[str]:
        return [*self.fitting, *self.faulty]

    def take(self, name: str, notices: Notices) -> T:
        """Pass on the notices of one table, then return its result or raise its error."""
        if name in self.faulty:
            error, table_notices = self.faulty[name]
            notices.extend(table_notices)
            raise error
        result, table_notices = self.fitting[name]
        notices.extend(table_notices)
        return result


def try_each(
    tables: Iterable[tuple[str, Table]], parse: Callable[[Table, Notices], T], notices: Notices
) -> Trials[T]:
    """Parse each table, and keep the notices of each table separate."""
    trials: Trials[T] = Trials()
    for name, table in tables:
        table_notices = Notices(strict=notices.strict)
        try:
            trials.fitting[name] = parse(table, table_notices), table_notices
        except WrongTableError:
            if not len(table.rows):
                trials.empty.append(name)
        except InputError as error:
            trials.faulty[name] = error, table_notices
    return trials


def parse_sheet(
    sheet: Table,
    parse: Callable[[Table, Notices], T],
    option: str,
    notices: Notices,
    *,
    of_plots: bool,
) -> T:
    """Parse a sheet as one table, or else parse the only table on it that fits.

    The whole sheet is usually tried first. This is safe for a matrix or a table of areas, which is
    refused if another table lies below it. But any row could be mistaken for a plot, and any column
    for part of the table beside it. So that step is skipped if tables side by side have different
    rows, or if tables of plots have different headers.
    """
    blocks = find_blocks(sheet)
    if len(blocks.tables) == 1:
        return parse(sheet, notices)
    if not (blocks.rows_differ or (of_plots and blocks.headers_differ)):
        whole = try_each([("", sheet)], parse, notices)
        if whole.fitting:
            return whole.take("", notices)
    tables = {address(table): table for table in blocks.tables}
    tried = tables
    if option == "areas_range":  # any column of counts could be mistaken for areas
        tried = {name: table for name, table in tables.items() if not holds_no_areas(table)}
    trials = try_each(tried.items(), parse, notices)
    candidates = list(without_restated({name: tables[name] for name in trials.candidates}))
    if len(candidates) == 1:
        result = trials.take(candidates[0], notices)
        notices.decide(_range_choice(sheet, option, candidates[0], tables, trials.candidates))
        return result
    if not trials.fitting:
        return parse(sheet, notices)
    raise InputError.of(
        "table_several",
        source=sheet.source,
        option=option,
        choices=candidates,
        names=listed(candidates, quote=False),
    )


def _range_choice(
    sheet: Table, option: str, name: str, tables: dict[str, Table], candidates: list[str]
) -> Choice:
    """Record which range was read.

    The choice is certain if all the other tables are of another kind and lie above this one, as a
    title does. Otherwise it is an assumption.
    """
    others = tuple(other for other in tables if other != name)
    is_last = all(tables[other].rows[-1] < tables[name].rows[0] for other in others)
    basis = Basis.STATED if is_last and candidates == [name] else Basis.ASSUMED
    reason = Notice("range_read", file=sheet.source, cells=name, others=listed(others, quote=False))
    return Choice(option, name, basis, reason, others)
