"""A square block of counts with no labels, whose classes the option `labels` names."""

import numpy as np

from accuracy_estimate.labels import label
from accuracy_estimate.readers.matrix.layout import Headings, Layout, check_class_count
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import WrongTableError
from accuracy_estimate.readers.table import Table, texts

_MOST_REMARKS = 10  # lines of text above and below the counts


def bare_layout(table: Table, options: Options) -> Layout | None:
    """The matrix of a table that has only counts and lines of text, or None."""
    size = len(table.columns)
    if table.header is not None or not 2 <= size <= len(table.rows) <= size + _MOST_REMARKS:
        return None
    check_class_count(table.source, size - _MOST_REMARKS)
    text = [texts(table.row(index)) for index in range(len(table.rows))]
    block = [index for index, row in enumerate(text) if any(map(is_number, row))]
    if len(block) != size or not all(is_number(cell) for index in block for cell in text[index]):
        return None
    remarks = [
        [cell for cell in row if cell] for index, row in enumerate(text) if index not in block
    ]
    if any(len(row) == size and all(" " not in cell for cell in row) for row in remarks):
        return None  # a header, whose order `labels` must not overrule
    given = options.get("labels")
    if given is None:
        raise WrongTableError.of(
            "matrix_needs_labels", source=table.source, option="labels", n=size
        )
    cells = np.array([table.row(index) for index in block], dtype=object)
    numbers = np.broadcast_to(table.rows[block, None], cells.shape)
    headings = Headings(title="; ".join(", ".join(row) for row in remarks))
    layout = Layout(table.source, [""] * size, [""] * size, cells, numbers, headings)
    return layout.labelled([label(name) for name in given])
