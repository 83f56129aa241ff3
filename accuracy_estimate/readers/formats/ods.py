"""OpenDocument spreadsheets.

One element can stand for a million rows or cells. Calamine expands them all when it opens the
file, before a limit can be checked, and gives no errors, merges or hidden rows. So the XML is
read here, and repeats are expanded only for the sheet that is used.
"""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, iterparse

from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats.sheet import Formula, Merge, Sheet

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


class _Cell(NamedTuple):
    columns: range
    value: Any  # None for a formula with no result
    formula: str
    height: int
    width: int


class _Row(NamedTuple):
    numbers: range
    cells: list[_Cell]
    hidden: bool


@dataclass
class _StoredSheet:
    """The filled rows of a sheet, and the number of the next row."""

    rows: list[_Row] = field(default_factory=list)
    next_row: int = 1


def _text(element: Element) -> str:
    parts = [element.text or ""]
    for child in element:
        is_space = child.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
        parts += [" " if is_space else _text(child), child.tail or ""]
    return "".join(parts)


def _value(cell: Element) -> Any:
    kind = cell.get(_OFFICE + "value-type")
    paragraphs = cell.findall(_TEXT + "p")
    shown = "\n".join(map(_text, paragraphs))
    if cell.get(_CALC + "value-type") == "error":
        return shown or "#N/A"
    if kind in ("float", "percentage", "currency") and (saved := cell.get(_OFFICE + "value")):
        # OpenOffice saves an error as the number 0, and only shows its name.
        is_error = shown.startswith(("#", "Err:", "Err :")) and shown.strip("#")
        return shown if is_error and float(saved) == 0 else float(saved)
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value", "").lower() == "true"
    if kind == "date":
        return cell.get(_OFFICE + "date-value", shown).replace("T", " ")
    if cell.get(_TABLE + "formula") and kind != "string" and not paragraphs:
        return None
    return cell.get(_OFFICE + "string-value") or shown


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)


def _cells(row: Element) -> Iterator[_Cell]:
    column = 1
    for cell in row:
        if cell.tag not in (_TABLE + "table-cell", _TABLE + "covered-table-cell"):
            continue
        columns = range(column, column + _count(cell, "number-columns-repeated"))
        column = columns.stop
        value, formula = _value(cell), cell.get(_TABLE + "formula", "")
        if value != "":
            spans = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if formula:
                formula = "=" + formula.split("=", 1)[-1]  # drop a prefix such as `of:`
            yield _Cell(columns, value, formula, *spans)


def _expand_repeats(rows: list[_Row]) -> Iterator[list[Any]]:
    next_row = 1
    for row in rows:
        for _ in range(next_row, row.numbers.start):
            yield []
        values: list[Any] = []
        for cell in row.cells:
            values += [""] * (cell.columns.start - 1 - len(values))
            values += [cell.value] * len(cell.columns)
        for _ in row.numbers:
            yield values
        next_row = row.numbers.stop


def _record_merge_and_formula(sheet: Sheet, row: _Row, cell: _Cell) -> None:
    """Record a cell's merged range and its formula.

    The ods format does not say whether a saved result was calculated or is a placeholder.
    """
    if cell.height > 1 or cell.width > 1:
        left = cell.columns.start
        for top in row.numbers:
            sheet.merges.append(Merge(top, left, top + cell.height - 1, left + cell.width - 1))
    if not cell.formula:
        return
    sheet.formulas += 1
    if cell.value:
        sheet.results += 1
        return
    for number in row.numbers:
        for column in cell.columns:
            sheet.doubtful.append(Formula(number, column, cell.formula, cell.value is not None))


class Ods:
    def __init__(self, content: bytes) -> None:
        self._sheets: dict[str, _StoredSheet] = {}
        stored = _StoredSheet()
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as xml:
            for _, element in iterparse(xml):
                if element.tag == _TABLE + "table-row":
                    first = stored.next_row
                    stored.next_row += _count(element, "number-rows-repeated")
                    if cells := list(_cells(element)):
                        hidden = element.get(_TABLE + "visibility", "visible") != "visible"
                        stored.rows.append(_Row(range(first, stored.next_row), cells, hidden))
                    element.clear()
                elif element.tag == _TABLE + "table":
                    name = element.get(_TABLE + "name") or str(len(self._sheets) + 1)
                    self._sheets[name], stored = stored, _StoredSheet()
                    element.clear()
        self.names = list(self._sheets)

    def sheet(self, name: str, source: str) -> Sheet:
        rows = self._sheets[name].rows
        if rows:
            width = max(row.cells[-1].columns.stop for row in rows) - 1
            limits.check_shape(source, rows[-1].numbers.stop - 1, width)
        sheet = Sheet(_expand_repeats(rows))
        for row in rows:
            if row.hidden:
                sheet.hidden.extend(row.numbers)
            for cell in row.cells:
                _record_merge_and_formula(sheet, row, cell)
        if sheet.results:  # the sheet was calculated, so its zeros are real results
            sheet.doubtful = [formula for formula in sheet.doubtful if not formula.saved_zero]
        return sheet
