"""The matrix of the QGIS plugin dzetsaka: a comment, then bare counts for the classes 1, 2, 3...

The comment puts the reference in rows, but the plugin's `compute_confusion_matrix` counts with
the prediction in rows. So the comment is followed, with a warning.
"""

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers.matrix.exports.export import (
    Export,
    mentions,
    numbered_layout,
    only_one,
    rows_of,
)
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table

_MARK = "# Columns=prediction"


def recognise(table: Table, options: Options) -> Export | None:
    """The matrix, if the plugin's comment stands above bare counts."""
    if not mentions(table, _MARK):
        return None
    rows = rows_of(table)
    starts = [index for index, row in enumerate(rows) if _MARK in row.cells[0]]
    body = rows[only_one(table.source, starts) + 1 :]
    if not body or not is_number(body[0].cells[0]):
        return None  # someone has added labels
    layout, labels = numbered_layout(table.source, "dzetsaka", body, 1, options)
    reason = Notice("export_dzetsaka_axes", file=table.source)
    return Export(
        layout, Choice("reference_in", "rows", Basis.DOUBTFUL, reason, ("columns",)), (labels,)
    )
