"""The report of GRASS's r.kappa, and its bare matrix (`-m`), with the reference in columns.

The report cuts a wide matrix into panels, and writes `MAP2` down the side, a letter to a row.
Its row sums are not read: r.kappa 8.2 gets them wrong when they need a panel of their own.
"""

from accuracy_estimate.readers.matrix.exports.export import (
    TOTAL,
    Counts,
    Export,
    Row,
    damaged,
    layout_of,
    mentions,
    only_one,
    rows_of,
    side_by_side,
    stated_axes,
)
from accuracy_estimate.readers.matrix.layout import Layout
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table

_PROGRAM = "GRASS r.kappa"
_CORNER = "cat#"


def recognise(table: Table, options: Options) -> Export | None:
    """The matrix, if the table has r.kappa's corner and its column sums."""
    if not mentions(table, _CORNER) or not (
        mentions(table, "ColSum") or mentions(table, "Col Sum") or mentions(table, "Panel #")
    ):
        return None
    rows = rows_of(table)
    if not mentions(table, "Panel #") and not all(is_number(row.cells[0]) for row in rows[1:-1]):
        return None  # someone has edited the bare matrix, so it is read as any other
    rows = [Row(row.number, _words(row)) for row in rows]
    starts = [
        index
        for index, row in enumerate(rows)
        if row.cells[0] == _CORNER and row.cells[1:] != ["RowSum"]
    ]
    if not starts:
        return None
    only_one(
        table.source, [index for index in starts if rows[index].cells == rows[starts[0]].cells]
    )
    layout = side_by_side(_PROGRAM, [_panel(table.source, rows[index:]) for index in starts])
    if layout.columns != layout.rows[:-1]:  # both axes list every class, so a panel is missing
        raise damaged(table.source, _PROGRAM, rows[-1].number)
    return Export(layout, stated_axes(table.source, _PROGRAM, "columns"))


def _words(row: Row) -> list[str]:
    return " ".join(row.cells).replace(" Sum", "Sum").split()


def _panel(source: str, rows: list[Row]) -> Layout:
    """The rows from a header down to the column sums."""
    header, *body = rows
    width = len(header.cells) - 1
    columns = [name for name in header.cells[1:] if name != "RowSum"]
    counts = []
    for row in body:
        if row.cells[0] == "ColSum":
            counts.append(Counts(row.number, TOTAL, row.cells[1 : len(columns) + 1]))
            return layout_of(source, _PROGRAM, columns, counts)
        if len(row.cells) not in (width + 1, width + 2):
            raise damaged(source, _PROGRAM, row.number)
        name, *cells = row.cells[-width - 1 :]
        counts.append(Counts(row.number, name, cells[: len(columns)]))
    raise damaged(source, _PROGRAM, rows[-1].number)
