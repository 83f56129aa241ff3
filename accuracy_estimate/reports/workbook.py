"""The report as a formatted workbook, with real numbers at full precision."""

import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from accuracy_estimate.messages import UNDEFINED, Language
from accuracy_estimate.reports import prose
from accuracy_estimate.reports.agreement_tables import AGREEMENT_KEYS
from accuracy_estimate.reports.cells import put_text
from accuracy_estimate.reports.model import Block, Report, assumption_lines, printable
from accuracy_estimate.reports.names import with_names
from accuracy_estimate.reports.tables import assessment_blocks, summary

_SHEETS = {
    "areas": ("areas", "combined", "per_year"),
    "accuracy": ("overall", "accuracy"),
    "counts": ("counts",),
    "shares": ("shares",),
    "regions": ("regions", "regions_combined", "regions_per_year", "regions_accuracy"),
    "uncertainty": ("drivers", "variance", "strata"),
    "agreement": AGREEMENT_KEYS,
}
_GREEN = "1F5C45"
_RULE = Border(bottom=Side("thin", color="D0D7D3"))
_NUMBER_WIDTH = 15
_LINE_HEIGHT = 15


def _number_format(spec: str) -> str:
    decimals = "0" * int(spec[spec.index(".") + 1 : -1])
    number_format = "#,##0" if "," in spec else "0"
    if decimals:
        number_format += f".{decimals}"
    if "%" in spec:
        number_format += "%"
    return number_format


class _Sheet:
    """Writes tables one below another, and sets each row's height to fit its text."""

    def __init__(self, book: Workbook, title: str, blocks: Iterable[Block]) -> None:
        self.sheet, self.row = book.create_sheet(title), 1
        self.widths: dict[int, int] = {}
        for block in blocks:
            for index, spec in enumerate(block.specs):
                longest = max((len(str(row[index])) for row in block.rows if not spec), default=0)
                width = min(max(longest + 3, _NUMBER_WIDTH), 68)
                self.widths[index + 1] = max(width, self.widths.get(index + 1, 0))
        for index, width in self.widths.items():
            self.sheet.column_dimensions[get_column_letter(index)].width = width
        self.sheet.sheet_view.showGridLines = False
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        setup = self.sheet.page_setup
        setup.orientation, setup.paperSize, setup.fitToHeight = "landscape", 9, 0

    def _fit_row_height(self, text: str, width: int) -> None:
        height = _LINE_HEIGHT * math.ceil(1.15 * len(text) / width) + 3
        row = self.sheet.row_dimensions[self.row]
        row.height = min(max(row.height or 0, height, _LINE_HEIGHT), 409)

    def heading(self, text: str) -> None:
        put_text(self.sheet.cell(self.row, 1), text)
        self.sheet.cell(self.row, 1).font = Font("Calibri", 13, bold=True, color=_GREEN)
        self.row += 1

    def paragraph(self, text: str, colour: str = "000000") -> None:
        span = min(len(self.widths), 9)
        cell = self.sheet.cell(self.row, 1)
        put_text(cell, text)
        cell.alignment, cell.font = (
            Alignment(wrap_text=True, vertical="top"),
            Font("Calibri", 11, color=colour),
        )
        self.sheet.merge_cells(
            start_row=self.row, end_row=self.row, start_column=1, end_column=span
        )
        self._fit_row_height(text, sum(self.widths[index + 1] for index in range(span)))
        self.row += 1

    def passage(self, title: str, paragraphs: list[str], colour: str = "000000") -> None:
        if paragraphs:
            self.heading(title)
            for text in paragraphs:
                self.paragraph(text, colour)
            self.row += 1

    def table(self, block: Block) -> None:
        self.heading(block.title)
        if block.across:
            put_text(self.sheet.cell(self.row, 2), block.across)
            self.sheet.cell(self.row, 2).font = Font("Calibri", 11, bold=True)
            self.row += 1
        for column, (name, spec) in enumerate(zip(block.header, block.specs, strict=True), 1):
            cell = self.sheet.cell(self.row, column)
            put_text(cell, name)
            cell.font, cell.fill = (
                Font("Calibri", 11, bold=True, color="FFFFFF"),
                PatternFill("solid", _GREEN),
            )
            cell.alignment = Alignment("right" if spec else "left", "bottom", wrap_text=True)
            self._fit_row_height(name, self.widths[column] - 3)
        for values in block.rows:
            self.row += 1
            for column, (value, spec) in enumerate(zip(values, block.specs, strict=True), 1):
                self._value(column, value, spec)
        self.row += 1
        if block.caption:
            self.paragraph(block.caption, "555555")
        self.row += 1

    def _value(self, column: int, value: Any, spec: str) -> None:
        cell = self.sheet.cell(self.row, column)
        cell.border = _RULE
        if spec and math.isfinite(value):
            cell.value, cell.number_format = value, _number_format(spec)
        elif spec:
            cell.value, cell.alignment = UNDEFINED, Alignment("right")
        else:
            put_text(cell, str(value))
            cell.alignment = Alignment("left", wrap_text=True, indent=int(column > 1))
            if len(str(value)) > self.widths[column] - 3:
                self._fit_row_height(str(value), self.widths[column])

    def picture(self, png: bytes) -> None:
        image = Image(io.BytesIO(png))
        image.width, image.height = image.width * 2 // 3, image.height * 2 // 3
        self.sheet.add_image(image, f"A{self.row}")
        self.row += image.height // 20 + 2


def write_workbook(path: Path, report: Report, say: Language) -> None:
    """A sheet for each topic of the report's one assessment."""
    from accuracy_estimate.reports.figures import assessment_figures, picture

    (assessment,) = report.assessments.values()
    assessment = with_names(assessment, say)
    title = report.title or say("report_title")
    opening = (
        [report.author, summary(assessment, say)] if report.author else [summary(assessment, say)]
    )
    book = Workbook()
    book.properties.title = printable(title)
    book.properties.creator = printable(report.author or "accuracy-estimate")
    book.remove(book.worksheets[0])
    blocks = {block.key: block for block in assessment_blocks(assessment, say)}
    figures = assessment_figures(assessment, say)
    for name, keys in _SHEETS.items():
        shown = [blocks[key] for key in keys if key in blocks]
        if not shown:
            continue
        sheet = _Sheet(book, say(f"sheet_{name}"), shown)
        if name == "areas":
            sheet.passage(title, opening)
        for block in shown:
            sheet.table(block)
        if name == "areas":
            sheet.passage(say("title_warnings"), [w.text(say) for w in report.warnings], "9A3412")
            sheet.passage(say("title_assumptions"), assumption_lines(report, say))
        if figure := figures.get("matrix" if name == "shares" else name):
            sheet.picture(picture(figure, "png"))

    provenance = prose.provenance_blocks(report.provenance, say)
    sheet = _Sheet(book, say("sheet_methods"), provenance)
    methods = list(prose.methods(report.assessments.items(), say).values())
    sheet.passage(say("title_methods"), methods)
    sheet.passage(say("title_references"), prose.references(methods))
    sheet.passage(say("title_notes"), [note.text(say) for note in report.notes])
    for block in provenance:
        sheet.table(block)
    book.save(path)
