"""The accuracy report of the Semi-Automatic Classification Plugin, with the reference in columns.

The matrix of counts stands between a list of pairs and a matrix of area proportions.
"""

import re

from accuracy_estimate.readers.matrix.exports.export import (
    TOTAL,
    Counts,
    Export,
    layout_of,
    only_one,
    rows_of,
    stated_axes,
)
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table

_PROGRAM = "Semi-Automatic Classification Plugin"
_CORNER = re.compile(r"V[_ ]Classifi(ed|cation)")


def recognise(table: Table, options: Options) -> Export | None:
    """The matrix whose header starts with the plugin's corner, and ends with the totals."""
    rows = rows_of(table)
    starts = [
        index
        for index, row in enumerate(rows)
        if _CORNER.fullmatch(row.cells[0]) and row.cells[-1] == TOTAL
    ]
    if not starts:
        return None
    header, *body = rows[only_one(table.source, starts) :]
    counts = []
    for row in body:
        if len(row.cells) != len(header.cells):
            break  # someone has edited it, so it is read as any other matrix
        counts.append(Counts(row.number, row.cells[0], row.cells[1:]))
        if row.cells[0] == TOTAL:
            layout = layout_of(table.source, _PROGRAM, header.cells[1:], counts)
            return Export(layout, stated_axes(table.source, _PROGRAM, "columns"))
    return None
