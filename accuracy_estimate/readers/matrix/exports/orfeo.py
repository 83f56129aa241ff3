"""The file of Orfeo ToolBox's ComputeConfusionMatrix: two lines of labels, then bare counts.

Each axis lists only the classes that it has, so the matrix may not be square.
"""

from accuracy_estimate.readers.matrix.exports.export import (
    Counts,
    Export,
    Row,
    damaged,
    layout_of,
    mentions,
    only_one,
    rows_of,
    stated_axes,
)
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table

_PROGRAM = "Orfeo ToolBox"
_REFERENCE = "#Reference labels (rows):"
_MAP = "#Produced labels (columns):"


def recognise(table: Table, options: Options) -> Export | None:
    """The matrix, if a line lists the reference labels."""
    if not mentions(table, _REFERENCE):
        return None
    rows = rows_of(table)
    starts = [index for index, row in enumerate(rows) if _REFERENCE in row.cells[0]]
    first, *rest = rows[only_one(table.source, starts) :]
    if not rest or not rest[0].cells[0].startswith(_MAP):
        raise damaged(table.source, _PROGRAM, first.number + 1)
    names, body = _labels(first), rest[1:]
    if len(body) != len(names):
        raise damaged(table.source, _PROGRAM, rest[-1].number)
    counts = [Counts(row.number, name, row.cells) for name, row in zip(names, body, strict=True)]
    layout = layout_of(table.source, _PROGRAM, _labels(rest[0]), counts)
    return Export(layout, stated_axes(table.source, _PROGRAM, "rows"))


def _labels(row: Row) -> list[str]:
    return [row.cells[0].partition(":")[2].strip(), *row.cells[1:]]
