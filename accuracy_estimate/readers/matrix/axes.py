"""Detect which axis of a matrix is the reference."""

import numpy as np

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import names, total_names
from accuracy_estimate.readers.matrix.kinds import Kind, positions
from accuracy_estimate.readers.matrix.layout import Layout
from accuracy_estimate.readers.matrix.lines import Lines
from accuracy_estimate.readers.matrix.margins import Floats, Margins
from accuracy_estimate.readers.matrix.titles import Clue, clues_in_text, reference_side
from accuracy_estimate.readers.options import Options

_OPPOSITE = {"rows": "columns", "columns": "rows"}


def detect_reference_axis(layout: Layout, lines: Lines, options: Options) -> Choice:
    """The choice of `reference_in`, from the headings, the margins, and lastly the totals."""
    if given := options.get("reference_in"):
        return Choice("reference_in", given, Basis.GIVEN)
    rows, columns = positions(lines.rows, Kind.CLASS), positions(lines.columns, Kind.CLASS)
    down = Margins(lines.values, rows, columns)
    across = Margins(lines.values.turned(), columns, rows)
    clues = clues_in_text(layout)
    clues += _clues_in_margins(down, lines.rows, "columns")
    clues += _clues_in_margins(across, lines.columns, "rows")
    doubt = Basis.ASSUMED if _is_symmetric(down) else Basis.DOUBTFUL

    def choose(value: str, basis: Basis, key: str, **values: str) -> Choice:
        other = _OPPOSITE[value]
        side = Notice("matrix_rows") if value == "rows" else Notice("matrix_columns")
        reason = Notice(key, file=layout.source, side=side, other=other, **values)
        return Choice("reference_in", value, basis, reason, (other,))

    if exact := [clue for clue in clues if clue.exact]:
        first = exact[0]
        for clue in exact:
            if clue.reference_in != first.reference_in:
                texts = {"text": quoted(first.text), "against": quoted(clue.text)}
                return choose(first.reference_in, doubt, "matrix_axes_conflict", **texts)
        return choose(first.reference_in, Basis.STATED, "matrix_axes", text=quoted(first.text))

    value = next((clue.reference_in for clue in clues if clue.decides), "columns")
    for clue in clues:
        if clue.reference_in == "rows" or clue.speaks_of_sides:
            return choose(value, doubt, "matrix_axes_unclear", text=quoted(clue.text))
    if _looks_allocated(down.sums) and not _may_be_allocated(across.sums):
        return choose("columns", doubt, "matrix_round_columns")
    return choose("columns", Basis.ASSUMED, "matrix_axes_assumed")


def _clues_in_margins(margins: Margins, kinds: list[Kind], side: str) -> list[Clue]:
    """The clues in the rows of `margins`, each of which has one value for each of `side`."""
    clues = []
    for row in positions(kinds, Kind.OTHER):
        name = margins.values.rows[row]
        axis, fitting = total_names.axis_of_accuracy(name), margins.accuracy_axes(row)
        if axis and fitting:
            # If the row and column totals are equal, both axes fit. The margin's place decides.
            its_side = side if "columns" in fitting else _OPPOSITE[side]
            exact = len(fitting) == 1
            clues.append(Clue(reference_side(axis, its_side), exact, name, decides=exact))
    for row in positions(kinds, Kind.TOTAL):
        name = margins.values.rows[row]
        axes = names.axes_named(name)
        if axis := (axes[0] if len(axes) == 1 else total_names.axis_of_accuracy(name)):
            clues.append(Clue(reference_side(axis, side), False, name, decides=False))
    return clues


def _is_symmetric(margins: Margins) -> bool:
    """Whether turning the matrix would change nothing."""
    rows = [margins.values.rows[row] for row in margins.rows]
    columns = [margins.values.columns[column] for column in margins.columns]
    return rows == columns and np.array_equal(margins.counts, margins.counts.T)


def _looks_allocated(totals: Floats) -> bool:
    """Whether totals look like the sample sizes that someone chose for strata."""
    totals = totals[totals > 0]
    if len(totals) < 2 or totals.min() < 10:
        return False
    steps = (10, 25) if len(totals) == 2 else (5,)  # two totals are often round by chance
    return len(set(totals)) == 1 or any(not (totals % step).any() for step in steps)


def _may_be_allocated(totals: Floats) -> bool:
    totals = totals[totals > 0]
    return len(set(totals)) == 1 or not (totals % 5).any()
