"""xlsb workbooks. Calamine reads the values; the records of [MS-XLSB] give the rest."""

import struct
from collections.abc import Iterator

from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats.excel_zip import ExcelZip
from accuracy_estimate.readers.formats.sheet import UNKNOWN_FORMULA, Formula, Merge, Sheet
from accuracy_estimate.readers.formats.xls import error_text

_ROW, _ERROR, _TEXT_FORMULA, _NUMBER_FORMULA, _ERROR_FORMULA = 0, 3, 8, 9, 11
_SHEET, _CALCULATION, _MERGE = 156, 157, 176
_FILLED_CELLS = frozenset({*range(2, 12), 62})
_HIDDEN = 0x10


def _integer(data: bytes, position: int) -> tuple[int, int]:
    """Read an integer stored as seven bits per byte. Return it and the next position."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = data[position]
        position += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, position


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _integer(data, position)
        size, position = _integer(data, position)
        yield kind, data[position : position + size]
        position += size


def _string(record: bytes, position: int) -> tuple[str, int]:
    end = position + 4 + 2 * max(struct.unpack_from("<i", record, position)[0], 0)
    return record[position + 4 : end].decode("utf-16-le"), end


class Xlsb:
    def __init__(self, content: bytes) -> None:
        self._zip = ExcelZip(content)
        self.names = self._zip.names
        main = self._zip.main_part()
        links = self._zip.links(main)
        self._paths: dict[str, str] = {}
        self._uncalculated = False
        for kind, record in _records(self._zip.part(main)):
            if kind == _SHEET:
                link, position = _string(record, 8)
                self._paths[_string(record, position)[0]] = links.get(link, "")
            elif kind == _CALCULATION and len(record) > 24:
                self._uncalculated = bool(record[24] & 1)

    def sheet(self, name: str, source: str) -> Sheet:
        sheet = Sheet(self._zip.rows(name))
        row = height = width = 0
        for kind, record in _records(self._zip.part(self._paths[name])):
            if kind == _ROW:
                row = int.from_bytes(record[:4], "little") + 1
                if record[11] & _HIDDEN:
                    sheet.hidden.append(row)
            elif kind == _MERGE:
                top, bottom, left, right = struct.unpack_from("<4I", record)
                sheet.merges.append(Merge(top + 1, left + 1, bottom + 1, right + 1))
            elif kind in _FILLED_CELLS:
                column = int.from_bytes(record[:4], "little") + 1
                height, width = max(height, row), max(width, column)
                if kind in (_ERROR, _ERROR_FORMULA):
                    sheet.errors.append((row, column, error_text(record[8])))
                if _TEXT_FORMULA <= kind <= _ERROR_FORMULA:
                    sheet.formulas += 1
                    if kind != _NUMBER_FORMULA or any(record[8:16]):
                        sheet.results += 1
                    elif self._uncalculated:
                        sheet.doubtful.append(Formula(row, column, UNKNOWN_FORMULA, True))
        limits.check_shape(source, height, width)
        return sheet
