"""Find the header of a table, under any title."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import InputError
from accuracy_estimate.labels import label, match
from accuracy_estimate.readers import names, unit_names
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.table import Table, blank, texts

HEADER_SEARCH_ROWS = 40
_LETTER = re.compile(r"[^\W\d_]")


def _is_usual(header: str) -> bool:
    """Whether this is a header that any reader knows."""
    return (
        names.role(header) is not None
        or names.names_classes(header)
        or unit_names.names_areas(header)
    )


def _headings(row: Sequence[str], rows: Sequence[Sequence[str]]) -> set[str]:
    """The cells of a row that can be names of columns, judging by the other rows.

    A name does not occur among the values of its own column. A single letter (x, y, n) is a value
    if it occurs in another row, or if its own row has numbers or repeated cells, as data do.
    """
    others = [other for other in rows if other != row]  # stacked files repeat their header
    cells = [cell for cell in row if cell]
    found = set()
    for column, cell in enumerate(row):
        if not cell or any(other[column] == cell for other in others):
            continue
        if (
            len(cell) == 1
            and cell.isalpha()
            and (
                len(set(cells)) < len(cells)
                or any(cell in other for other in others)
                or any(map(is_number, cells))
            )
        ):
            continue
        found.add(cell)
    return found


def split_at(table: Table, position: int) -> Table:
    """Make one row the header, and those above it the title."""
    title = " ".join(" ".join(texts(table.row(at))).strip() for at in range(position))
    header = table.row(position)
    body = table.take(slice(position + 1, None))
    if table.delimiter and header[-1] is None:
        # R's write.table leaves out the header of its row names. In a comma-separated file the
        # same look comes from a decimal comma, which must not shift the columns.
        if table.delimiter == "," or header[-2] is None or blank(body.columns[-1]).any():
            extra = np.flatnonzero(~blank(body.columns[header.index(None)]))
            if len(extra):
                raise InputError.of(
                    "table_row_too_long",
                    source=table.source,
                    row=int(body.rows[extra[0]]),
                    separator=repr(table.delimiter),
                )
        else:
            header = ["", *header[:-1]]
    return replace(body, header=texts(header), title=title)


def with_header(table: Table, named: Iterable[str | None] = ()) -> Table:
    """Find the header under any title: the row with most names that we know or were given."""
    if table.header is not None:
        return table
    given = [label(name) for name in named if name]
    rows = [texts(table.row(at)) for at in range(min(len(table.rows), HEADER_SEARCH_ROWS))]
    filled = [sum(map(bool, row)) for row in rows]
    least = min(max(2, (sorted(filled)[len(filled) // 2] + 1) // 2), max(filled))
    candidates = [at for at, count in enumerate(filled) if count >= least]

    lowered = [[cell.lower() for cell in row] for row in rows]
    worded = filter(_LETTER.search, set().union(*rows))  # numbers name nothing, and are many
    usual = set(filter(_is_usual, worded))

    def score(at: int) -> int:
        known = {cell.lower() for cell in rows[at] if cell in usual}
        if known:
            known &= _headings(lowered[at], lowered)
        return len(known) + (len(match(given, rows[at])) if given else 0)

    best = max(candidates, key=score)
    # One known name further down is more likely a class, such as "Surface water".
    return split_at(table, best if score(best) > 1 or best == candidates[0] else candidates[0])
