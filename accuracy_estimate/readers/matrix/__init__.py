"""Read an error matrix of counts, check its totals, and find any areas beside it.

`exports` recognises the files of other programs. In any other file, `long`, `bare` or `wide` finds
the cells and their labels. Then `lines` detects which rows and columns are classes, and `axes`
detects which axis is the reference. `parse` reads the counts as those choices say.
"""

from typing import Any

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputWarning
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.areas import areas_from
from accuracy_estimate.readers.formats.frames import matrix_in_memory
from accuracy_estimate.readers.matrix.axes import detect_reference_axis
from accuracy_estimate.readers.matrix.bare import bare_layout
from accuracy_estimate.readers.matrix.exports import TOTAL, Export, recognise_export
from accuracy_estimate.readers.matrix.layout import check_class_count, with_one_spelling
from accuracy_estimate.readers.matrix.lines import detect_lines, plain_lines
from accuracy_estimate.readers.matrix.long import long_layout
from accuracy_estimate.readers.matrix.parse import Matrix, parse_matrix
from accuracy_estimate.readers.matrix.wide import wide_layout
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import filled, is_file, read_file
from accuracy_estimate.readers.table import Table
from accuracy_estimate.units import Areas

__all__ = ["Matrix", "areas_beside", "check_class_count", "matrix_from", "read_matrix"]

_USUAL_SHEETS = ("errormatrix", "matrix", "matrice", "matriz", "confusionmatrix")


def read_matrix(source: Any, options: Options, notices: Notices) -> Matrix:
    """A matrix from a file or from memory."""

    def parse(table: Table, notices: Notices) -> Matrix:
        return matrix_from(table, options, notices)

    if not is_file(source):
        return parse(filled(matrix_in_memory(source, options.get("labels"))), notices)
    return read_file(source, parse, options, notices, usual=_USUAL_SHEETS)


def matrix_from(table: Table, options: Options, notices: Notices) -> Matrix:
    """The error matrix in a table."""
    if export := recognise_export(table, options, notices):
        return _exported_matrix(table, export, options, notices)
    if layout := bare_layout(table, options):
        lines = plain_lines(layout, options)
    else:
        layout = long_layout(table, options, notices) or wide_layout(table)
        layout = with_one_spelling(layout, notices)
        lines = detect_lines(layout, options)
    reference_in = detect_reference_axis(layout, lines, options)
    notices.decide(*lines.choices, reference_in)
    return parse_matrix(table, layout, lines, reference_in.value, options, notices)


def _exported_matrix(table: Table, export: Export, options: Options, notices: Notices) -> Matrix:
    reference_in = export.reference_in
    if given := options.get("reference_in"):
        reference_in = Choice("reference_in", given, Basis.GIVEN)
    notices.decide(*export.choices, reference_in)
    lines = plain_lines(export.layout, options, TOTAL)
    return parse_matrix(table, export.layout, lines, reference_in.value, options, notices)


def areas_beside(matrix: Matrix, options: Options, notices: Notices) -> Areas | None:
    """The areas in a column beside the matrix, or None."""
    if matrix.areas is None:
        return None
    if matrix.areas_equal_totals:
        notices.warn(InputWarning, "matrix_areas_equal_totals", file=matrix.source)
    return areas_from(matrix.areas, options, notices, list(matrix.counts.index))
