"""The cells of an error matrix with their labels, before any row is known to be a class."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.labels import MAX_CLASSES, match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.table import Cells

MARGIN = 10  # room for totals and remarks round the classes
ZEROS = ("", "-", "–", "—")


@dataclass(frozen=True)
class Headings:
    """The text around a matrix that may say which axis is the reference."""

    rows: str = ""  # the name of the rows, beside their labels
    columns: str = ""  # the name of the columns, above their labels
    corner: str = ""
    title: str = ""
    footer: str = ""  # the lines under the matrix


@dataclass(frozen=True)
class Layout:
    """A block of cells with its labels. `row_numbers` gives each cell's row in the file.

    The labels are `literal` if they come from a DataFrame or an R object, and not from cells.
    """

    source: str
    rows: list[str]
    columns: list[str]
    cells: Cells
    row_numbers: Cells
    headings: Headings
    literal: bool = False

    def turned(self) -> "Layout":
        """The same cells, with rows and columns exchanged."""
        return replace(
            self,
            rows=self.columns,
            columns=self.rows,
            cells=self.cells.T,
            row_numbers=self.row_numbers.T,
        )

    def labelled(self, names: list[str]) -> "Layout":
        """A square matrix with the labels that the user gave, on both axes."""
        if len(names) != len(self.rows):
            sizes: dict[str, Any] = {"n": len(self.rows), "given": len(names)}
            raise InputError.of("matrix_label_count", source=self.source, option="labels", **sizes)
        return replace(self, rows=names, columns=names)

    def only(self, rows: list[int], columns: list[int]) -> "Layout":
        """Some of the rows and columns, by position."""
        block = np.ix_(np.array(rows, dtype=int), np.array(columns, dtype=int))
        return replace(
            self,
            rows=[self.rows[index] for index in rows],
            columns=[self.columns[index] for index in columns],
            cells=self.cells[block],
            row_numbers=self.row_numbers[block],
        )


def check_class_count(source: str, count: int) -> None:
    """Refuse before a giant matrix is built."""
    if count > MAX_CLASSES:
        raise InputError.of("matrix_too_many_classes", source=source, n=count, limit=MAX_CLASSES)


def r_name(text: str) -> str:
    """What R's `make.names` does to a header: `1` becomes `X1`, `non forest` `non.forest`."""
    dotted = re.sub(r"[^\w.]", ".", text)
    return dotted if text[:1].isalpha() else f"X{dotted}"


def without_remark(text: str) -> str:
    """A label without the remark that ends it, as in `Forest (n = 50)` or `Forest*`."""
    return re.sub(r"(\([^()]*\)|\[[^\[\]]*\]|\*{1,3})$", "", text).rstrip()


def with_one_spelling(layout: Layout, notices: Notices) -> Layout:
    """Give each column the spelling that its class has in the rows."""
    spellings = {r_name(name): name for name in layout.rows if name}
    spellings |= match(layout.columns, layout.rows)
    if not layout.literal:
        spellings |= _spellings_with_remarks(layout, spellings)
    columns = [spellings.get(name, name) for name in layout.columns]
    for written, used in zip(layout.columns, columns, strict=True):
        if written != used:
            notices.note("spelling", found=quoted(written), used=quoted(used))
    return replace(layout, columns=columns)


def _spellings_with_remarks(layout: Layout, spellings: dict[str, str]) -> dict[str, str]:
    """Match a column such as `Forest (n = 50)` with the row `Forest`.

    A row is not matched if two columns could belong to it.
    """
    taken = {spellings.get(name) for name in layout.columns}
    free_rows = [name for name in layout.rows if name and name not in taken]
    bare = {name: without_remark(name) for name in layout.columns if name not in spellings}
    rows = match(bare.values(), free_rows)
    return {
        name: rows[short]
        for name, short in bare.items()
        if short in rows and list(bare.values()).count(short) == 1
    }
