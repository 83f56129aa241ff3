"""Cells of a workbook."""

from typing import Any

from accuracy_estimate.reports.model import printable


def put_text(cell: Any, text: str) -> None:
    """Store text as text, also when it looks like a formula or an error."""
    cell.value = printable(text) or None
    cell.data_type = "s" if text else "n"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it stays text when someone edits the cell
