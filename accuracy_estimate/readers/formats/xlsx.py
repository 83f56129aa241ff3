"""xlsx workbooks, including the Strict variant.

Calamine reads the values, but does not report errors, formulas, hidden rows or the size. These are
found in the sheet's XML with regular expressions, which are many times faster than an XML parser.
"""

import html
import re
from functools import cache
from xml.etree import ElementTree

from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats.excel_zip import ExcelZip
from accuracy_estimate.readers.formats.sheet import Formula, Merge, Sheet, cell_name

_TO_RECALCULATE = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_PREFIX = re.compile(rb"<(\w+:)sheetData")
_ROW_OR_CELL = re.compile(rb"<(row|c)(\s[^>]*?)?(/?)>")
_UNUSUAL_TAG = re.compile(rb'<(?:c|row)(?:[\t\r\n>/]| (?!r="))')
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*["']([^"']*)["']""")
_REFERENCE = re.compile(rb"\$?([A-Za-z]+)\$?(\d+)")
_FILLED_COLUMN = re.compile(rb'<c r="([A-Za-z]+)[^>]*+(?<!/)>(?!</c>)')
_FORMULA = re.compile(rb"<f(\s[^>]*?)?(?:/>|>([^<]*)</f>)")
_ERROR = re.compile(rb"""t=["']e["'][^<>]*(?<!/)>""")
_CELL = re.compile(rb'<c r="([A-Za-z]+)(\d+)"([^>]*)>(.*?)</c>', re.DOTALL)
_VALUE = re.compile(rb"<(?:v|t)(?:\s[^>]*)?>([^<]+)<")
_ZERO = re.compile(rb"\s*-?0*\.?0+\s*")
_TEXT_RESULT = re.compile(rb"""t=["']str["']""")
_HIDDEN_ROW = re.compile(rb"""<row r="(\d+)"[^>]*\shidden=["'](?:1|true)""")
_MERGE = re.compile(rb"""<mergeCell\s[^>]*?ref=["']([$\w]+):([$\w]+)""")
_BLOCK = 2**23


@cache
def _column(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number


def _row_and_column(reference: bytes) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference)
    if match is None:
        raise ValueError(reference.decode(errors="replace"))
    return int(match[2]), _column(match[1])


def _text(xml: bytes) -> str:
    return html.unescape(xml.decode(errors="replace"))


def _in_usual_form(xml: bytes) -> bytes:
    """Rewrite the XML as Excel writes it: no namespace prefix, and `r` as the first attribute."""
    if prefix := _PREFIX.search(xml):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    if not _UNUSUAL_TAG.search(xml):
        return xml
    row = column = 0

    def with_reference(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = dict(_ATTRIBUTE.findall(tag[2] or b""))
        reference = attributes.pop(b"r", None)
        if tag[1] == b"row":
            row, column = int(reference or row + 1), 0
            reference = b"%d" % row
        else:
            column = _row_and_column(reference)[1] if reference else column + 1
            reference = reference or cell_name(row, column).encode()
        others = b"".join(b' %s="%s"' % pair for pair in attributes.items())
        return b'<%s r="%s"%s%s>' % (tag[1], reference, others, tag[3])

    return _ROW_OR_CELL.sub(with_reference, xml)


def _check_size(source: str, xml: bytes) -> None:
    """Check the size from the filled cells, because a sheet's declared size is often wrong."""
    letters: set[bytes] = set()
    start = 0
    while start < len(xml):
        end = xml.find(b"<row ", start + _BLOCK)
        end = len(xml) if end < 0 else end
        letters.update(_FILLED_COLUMN.findall(xml, start, end))
        start = end
    width = max(map(_column, letters), default=1)
    limits.check_shape(source, 1, width)
    digits = len(str(min(limits.ROWS, limits.CELLS // width)))
    far_row = re.compile(rb'<c r="[A-Za-z]++(\d{%d,}+)"[^>]*+(?<!/)>(?!</c>)' % digits)
    height = max((int(match[1]) for match in far_row.finditer(xml)), default=1)
    limits.check_shape(source, height, width)


def _cell_around(xml: bytes, position: int) -> tuple[int, int, bytes, bytes] | None:
    """The row, column, attributes and saved value of the cell that a position is in."""
    cell = _CELL.match(xml, max(xml.rfind(b"<c ", 0, position), 0))
    if cell is None or cell.end() < position:
        return None
    value = _VALUE.search(cell[4])
    return int(cell[2]), _column(cell[1]), cell[3], value[1] if value else b""


def _find_formulas(xml: bytes, sheet: Sheet, *, uncalculated: bool) -> None:
    shared: dict[bytes, bytes] = {}  # the text of a shared formula is in its first cell only
    for formula in _FORMULA.finditer(xml):
        if (cell := _cell_around(xml, formula.start())) is None:
            continue
        row, column, attributes, saved = cell
        text = formula[2] or b""
        if formula[1] and (group := dict(_ATTRIBUTE.findall(formula[1])).get(b"si")):
            text = shared.setdefault(group, text)
        is_zero = _ZERO.fullmatch(saved) is not None
        sheet.formulas += 1
        if saved and not is_zero:
            sheet.results += 1
            continue
        # A 0 may be a placeholder. An empty result is real only if the formula returns text.
        is_doubtful = uncalculated if is_zero else not _TEXT_RESULT.search(attributes)
        if is_doubtful:
            sheet.doubtful.append(Formula(row, column, f"={_text(text)}", is_zero))


class Xlsx:
    def __init__(self, content: bytes) -> None:
        self._zip = ExcelZip(content)
        self.names = self._zip.names
        main = self._zip.main_part()
        settings, links = self._zip.part(main), self._zip.links(main)
        self._uncalculated = _TO_RECALCULATE.search(settings) is not None
        self._paths = {
            sheet.attrib["name"]: links.get(link, "")
            for sheet in ElementTree.fromstring(settings).iterfind("{*}sheets/{*}sheet")
            for attribute, link in sheet.attrib.items()
            if attribute.endswith("}id")
        }

    def sheet(self, name: str, source: str) -> Sheet:
        xml = _in_usual_form(self._zip.part(self._paths[name]))
        _check_size(source, xml)
        sheet = Sheet(self._zip.rows(name))
        _find_formulas(xml, sheet, uncalculated=self._uncalculated)
        if b'"e"' in xml or b"'e'" in xml:
            for error in _ERROR.finditer(xml):
                if cell := _cell_around(xml, error.start()):
                    sheet.errors.append((cell[0], cell[1], _text(cell[3]) or "#N/A"))
        if b"hidden=" in xml:
            sheet.hidden = [int(row) for row in _HIDDEN_ROW.findall(xml)]
        for first, last in _MERGE.findall(xml, max(xml.rfind(b"</sheetData>"), 0)):
            sheet.merges.append(Merge(*_row_and_column(first), *_row_and_column(last)))
        return sheet
