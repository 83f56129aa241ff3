"""The workbook of the R script: its sheets, cells and values."""

import math
from pathlib import Path

import pandas as pd

from accuracy_estimate.compat.compare import as_stored
from accuracy_estimate.compat.tables import EstimateResult
from accuracy_estimate.reports.cells import put_text


def write_r_workbook(path: Path, result: EstimateResult) -> None:
    """Write the workbook as openxlsx does, but with numeric intervals and wide enough columns."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for key, table in result.items():
        sheet = book.create_sheet(key)
        frame = table.to_frame("unclass(x)") if isinstance(table, pd.Series) else table
        for column_number, name in enumerate(frame.columns, 2):
            put_text(sheet.cell(1, column_number), name)
        for row, (name, values) in enumerate(
            zip(frame.index, frame.to_numpy().tolist(), strict=True), 2
        ):
            put_text(sheet.cell(row, 1), name)
            for column_number, value in enumerate(values, 2):
                if math.isfinite(value):
                    sheet.cell(row, column_number, as_stored(value))
                elif (key, name, column_number) != ("OVERALL_ACC", "Kappa", 3):  # NA in R, not NaN
                    sheet.cell(row, column_number, "#NUM!")
        for column_number, column in enumerate(sheet.iter_cols(values_only=True), 1):
            longest = max(len(str(value or "")) for value in column)
            sheet.column_dimensions[get_column_letter(column_number)].width = min(
                max(longest, 8) + 3, 100
            )
    book.save(path)
