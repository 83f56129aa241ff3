"""The rows of one table of plots, and which of them count."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.errors import EMAIL, InputError, InputWarning, listed, quoted
from accuracy_estimate.labels import fold, label
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import words
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.missing import NO_VALUE
from accuracy_estimate.readers.table import Table
from accuracy_estimate.sample import SURPLUS
from accuracy_estimate.units import UNKNOWN

Mask = NDArray[np.bool_]
Groups = NDArray[np.int64]

# The row number of a plot that only a joined table has.
NOT_RETURNED = 0

# A spreadsheet writes true and false in its own language.
_YES = words.word_set("true vrai verdadero verdadeiro wahr vero yes oui si sí sim 1 t y x")
_NO = words.word_set("false faux falso falsch no non não nao 0 f n")
# Collect Earth's `actively_saved`, whole and as a shapefile cuts it.
_SAVED = ("activelysaved", "activelys")


@dataclass(frozen=True)
class Gone:
    """Rows that were left out, their map classes if known, and which of them the user excluded."""

    table: Table
    mapped: NDArray[Any] | None
    excluded: Mask


class Rows:
    """The rows of one file, and what has been read from them so far.

    Attributes:
        columns: The position of each role's column.
        share_columns: The position of each class's column, if the reference is several columns.
        fields: What has been read, with a value for each row, under the names of `Sample.parts`.
        shares: Each row's share of each class, in place of the field `reference`.
        used: Which rows still count.
        left_out: The number of rows that were left out for each reason.
        gone: The rows that were dropped, if their units may now be missing from the sample.
        total: The number of rows that the file had.
        size_unit: The unit of the field `size`.
        date_classes: The classes at each date, if the labels are transitions made from them.
    """

    def __init__(
        self, table: Table, notices: Notices, columns: dict[str, int], share_columns: dict[str, int]
    ) -> None:
        self.table, self.notices = table, notices
        self.columns, self.share_columns = columns, share_columns
        self.fields: dict[str, Any] = {}
        self.shares: pd.DataFrame | None = None
        self.total = len(table.rows)
        self.used: Mask = np.ones(self.total, dtype=bool)
        self.left_out: Counter[str] = Counter()
        self.gone: list[Gone] = []
        self._lost: Mask = ~self.used
        self._excluded: Mask = ~self.used
        self.size_unit: str = UNKNOWN
        self.date_classes: frozenset[str] = frozenset()

    def name(self, role: str) -> str:
        """The header of a role's column."""
        return self.table.names[self.columns[role]]

    def leave_out(self, reason: str, which: Mask, **details: Any) -> None:
        """Stop using some rows, and tell the user with the sentence `left_<reason>`."""
        which = which & self.used
        count = int(which.sum())
        if not count:
            return
        self.used = self.used & ~which
        self.left_out[reason] += count
        if reason not in (*SURPLUS, "off_map"):
            self._lost = self._lost | which
        if reason == "excluded":
            self._excluded = self._excluded | which
        numbers = self.table.rows[which & (self.table.rows != NOT_RETURNED)].tolist()
        if not numbers:  # the join has named these plots by their ids
            return
        rows = listed(numbers, quote=False)
        details |= {"file": self.table.source, "n": len(numbers), "rows": rows}
        if reason == "excluded":
            self.notices.note("left_excluded", **details)
        else:
            self.notices.warn(InputWarning, f"left_{reason}", **details)

    def forget_unused(self) -> None:
        """Drop the rows that were left out, so that their other cells are never read."""
        if self.used.all():
            return
        if (lost := self._lost).any():
            mapped = self.fields.get("map_as_read")
            labels = None if mapped is None else np.asarray(mapped[lost], dtype=object)
            self.gone.append(Gone(self.table.take(lost), labels, self._excluded[lost]))
        self._lost, self._excluded = self._lost[self.used], self._excluded[self.used]
        self.table = self.table.take(self.used)
        self.fields = {name: values[self.used] for name, values in self.fields.items()}
        if self.shares is not None:
            self.shares = self.shares[self.used]
        self.used = self.used[self.used]


def with_rows_left(files: Sequence[Rows]) -> list[Rows]:
    """Drop the unused rows, and return the files that still have rows. Refuse if none has."""
    for rows in files:
        rows.forget_unused()
    if left := [rows for rows in files if len(rows.used)]:
        return left
    raise InputError(
        *(
            Notice("no_row_left", source=rows.table.source, reasons=reasons(rows.left_out))
            for rows in files
        )
    )


def reasons(left_out: Mapping[str, int]) -> Notice:
    """Counts of rows by why they were left out, in words."""
    return Notice("text", text=[Notice(f"rows_{why}", n=n) for why, n in left_out.items()])


def among(labels: pd.Categorical, values: Collection[str]) -> Mask:
    """Which labels are one of `values`, whatever their case."""
    wanted = set(map(fold, values))
    chosen = np.array([fold(name) in wanted for name in labels.categories], dtype=bool)
    return chosen.take(labels.codes)


def group_numbers(columns: Sequence[Any]) -> Groups:
    """One number per row, from 0 in order of appearance, equal for rows that agree throughout."""
    numbers = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        codes = pd.factorize(column)[0] + 1
        numbers = pd.factorize(numbers * (codes.max() + 1) + codes)[0].astype(np.int64)
    return numbers


def varies(values: Any, groups: Groups) -> Mask:
    """Which rows are in a group that has more than one of the `values`."""
    pairs = group_numbers([groups, values])
    group_of_pair = np.zeros(pairs.max() + 1, dtype=np.int64)
    group_of_pair[pairs] = groups
    return np.bincount(group_of_pair)[groups] > 1


def leave_out_unwanted(rows: Rows, options: Options) -> None:
    """Leave out what the user excluded, what was flagged or not saved, and repeated headers."""
    table = rows.table
    _leave_out_excluded(rows, options.get("exclude") or {})
    if "flagged" in rows.columns:
        rows.leave_out("flagged", among(table.labels(rows.columns["flagged"]), _YES))
        _warn_of_unread_marks(rows, rows.columns["flagged"])
    for position, name in enumerate(table.names):
        # A `pl_` column describes an earlier survey, whose plots were uploaded to label them again.
        if words.key(name) in _SAVED and not name.lower().startswith("pl_"):
            rows.leave_out("unsaved", among(table.labels(position), _NO), column=quoted(name))
            _warn_of_unread_marks(rows, position)
    if "reference" in rows.columns:  # two files that were pasted together repeat the header
        again = [
            cells == name
            for name, cells in zip(table.names, table.columns, strict=True)
            if cells.dtype == object
        ]
        if len(again) > 1 and table.columns[rows.columns["reference"]].dtype == object:
            rows.leave_out("header", np.logical_and.reduce(again))


def _warn_of_unread_marks(rows: Rows, position: int) -> None:
    """Warn if a column of yes and no sets some rows apart with a word that is neither."""
    name, marks = rows.table.names[position], rows.table.labels(position)
    unread = rows.used & ~among(marks, [*_YES, *_NO, *NO_VALUE, "", name])
    if not unread.any():
        return
    counts = pd.Series(np.asarray(marks)[unread]).value_counts(ascending=True)
    rare = [str(mark) for mark, count in counts.items() if 2 * count <= rows.used.sum()]
    if rare:
        rows.notices.warn(
            InputWarning,
            "marks_unread",
            option="exclude",
            choices=[{name: mark} for mark in rare[:10] if not EMAIL.search(mark[:300])],
            file=rows.table.source,
            column=quoted(name),
            marks=listed(rare),
        )


def _leave_out_excluded(rows: Rows, exclude: Mapping[str, Any]) -> None:
    table = rows.table
    for name, given in exclude.items():
        position = table.position(name, "--exclude")
        labels = table.labels(position)
        for value in map(label, given if isinstance(given, list | tuple | set) else [given]):
            which = among(labels, [value])
            details = {"column": quoted(table.names[position]), "value": quoted(value)}
            if not which.any():
                rows.notices.warn(InputWarning, "exclude_unused", file=table.source, **details)
            rows.leave_out("excluded", which, **details)
    if (share := 1 - rows.used.mean()) > 0.25:
        rows.notices.warn(InputWarning, "many_excluded", file=table.source, share=share)
