"""The table of ArcGIS's Compute Confusion Matrix, with the reference in columns.

Class 1 is called `C_1`. After the totals come rows and columns of accuracies, Kappa and IoU,
whose unused cells hold 0.
"""

from dataclasses import replace

from accuracy_estimate.labels import label
from accuracy_estimate.readers.matrix.exports.export import (
    TOTAL,
    Counts,
    Export,
    damaged,
    layout_of,
    only_one,
    rows_of,
    stated_axes,
)
from accuracy_estimate.readers.matrix.layout import Layout
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table
from accuracy_estimate.readers.unit_names import names_areas

_PROGRAM = "ArcGIS"
_MARKS = {"ClassValue", TOTAL, "U_Accuracy", "Kappa"}


def recognise(table: Table, options: Options) -> Export | None:
    """The matrix, if the header has the columns that ArcGIS writes."""
    rows = rows_of(table)
    starts = [index for index, row in enumerate(rows) if set(row.cells) >= _MARKS]
    if not starts:
        return None
    header, *body = rows[only_one(table.source, starts) :]
    left, right = header.cells.index("ClassValue"), header.cells.index(TOTAL) + 1
    if any(map(names_areas, header.cells[right:])):
        return None  # someone has added the areas, so it is read as any other matrix
    counts = []
    for row in body:
        if len(row.cells) <= left:
            raise damaged(table.source, _PROGRAM, row.number)
        if row.cells[left] in ("P_Accuracy", "Kappa"):
            break
        counts.append(Counts(row.number, row.cells[left], row.cells[left + 1 : right]))
        if row.cells[left] == TOTAL:
            break
    layout = layout_of(table.source, _PROGRAM, header.cells[left + 1 : right], counts)
    return Export(
        _following_labels(layout, options), stated_axes(table.source, _PROGRAM, "columns")
    )


def _following_labels(layout: Layout, options: Options) -> Layout:
    """`C_1` becomes `1` if `labels` lists the classes in that way."""
    given = {label(name) for name in options.peek("labels") or ()}
    rows = [name.removeprefix("C_") for name in layout.rows]
    columns = [name.removeprefix("C_") for name in layout.columns]
    if given != {*rows, *columns} - {TOTAL}:
        return layout
    options.get("labels")
    return replace(layout, rows=rows, columns=columns)
