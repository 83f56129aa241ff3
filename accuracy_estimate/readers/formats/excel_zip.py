"""The code that xlsx and xlsb share. Both are zip files, and calamine reads their values."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree


class ExcelZip:
    """An xlsx or xlsb file.

    Calamine reserves memory for every cell between a sheet's corners, and ends the process if
    there is too little. So a sheet's size must be checked before its `rows` are asked for.
    """

    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._members = {n.replace("\\", "/").lower(): n for n in self._archive.namelist()}
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = self._book.sheets_metadata
        self.names = [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]

    def part(self, path: str) -> bytes:
        return self._archive.read(self._members[path.lower()])

    def main_part(self) -> str:
        """The path of the part that lists the sheets."""
        for usual in ("xl/workbook.xml", "xl/workbook.bin"):
            if usual in self._members:
                return usual
        return next(path for path in self.links("").values() if "workbook" in path.lower())

    def links(self, path: str) -> dict[str, str]:
        """The paths of the parts that a part refers to, by id."""
        folder, name = posixpath.split(path)
        links = ElementTree.fromstring(self.part(posixpath.join(folder, "_rels", f"{name}.rels")))
        paths = {}
        for link in links:
            target = link.attrib["Target"]
            start = "" if target.startswith("xl/") else folder
            paths[link.attrib["Id"]] = posixpath.normpath(posixpath.join(start, target)).lstrip("/")
        return paths

    def rows(self, name: str) -> Iterator[list[Any]]:
        """Yield the rows from cell A1. Errors and formulas with no result are blank."""
        sheet = self._book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        # Calamine includes the empty rows at the top, but not the empty columns at the left.
        margin: list[Any] = [""] * sheet.start[1]
        for row in sheet.iter_rows():
            yield margin + row
