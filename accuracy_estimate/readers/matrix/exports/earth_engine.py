"""An Earth Engine matrix: one nested list, in a cell of an exported table or alone in a file.

`errorMatrix(actual, predicted)` puts the reference in rows and numbers the classes from 0. The
script may have given other arguments, and the file does not say, so both are assumptions.
"""

import re

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.header import with_header
from accuracy_estimate.readers.matrix.exports.export import (
    Export,
    Row,
    numbered_layout,
    only_one,
    rows_of,
)
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, texts
from accuracy_estimate.readers.where import keep_where

_LIST = re.compile(r"\[([\d\s.,]+)\]")
_NESTED = re.compile(rf"\[[\s,]*(?:{_LIST.pattern}[\s,]*){{2,}}\]")


def _nested_lists(table: Table) -> list[tuple[int, str]]:
    """Each nested list of numbers, with its row in the file."""
    rows = rows_of(table)
    whole = " ".join(cell for row in rows for cell in row.cells)
    if _NESTED.fullmatch(whole):
        return [(rows[0].number, whole)]
    return [(row.number, cell) for row in rows for cell in row.cells if _NESTED.fullmatch(cell)]


def recognise(table: Table, options: Options, notices: Notices) -> Export | None:
    """The matrix, if the table holds a nested list of numbers."""
    matrices = _nested_lists(table)
    if not matrices:
        return None
    if options.peek("where"):
        whole = with_header(table)
        kept = keep_where(whole, options, notices)
        if len(kept.rows) < len(whole.rows):
            matrices = _nested_lists(kept)
    if not matrices:
        raise InputError.of("export_no_matrix_kept", source=table.source)
    only_one(table.source, [number for number, _ in matrices])
    number, text = matrices[0]
    rows = [Row(number, texts(row.replace(",", " ").split())) for row in _LIST.findall(text)]
    layout, labels = numbered_layout(table.source, "Earth Engine", rows, 0, options)
    reason = Notice("export_earth_engine_axes", file=table.source)
    return Export(
        layout, Choice("reference_in", "rows", Basis.ASSUMED, reason, ("columns",)), (labels,)
    )
