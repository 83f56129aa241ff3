"""The sheets of a workbook of any kind: xlsx, xlsb, xls or ods."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from accuracy_estimate.errors import AccuracyError, InputError, quoted
from accuracy_estimate.files import Input
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats.detect import OLD_OFFICE
from accuracy_estimate.readers.formats.ods import Ods
from accuracy_estimate.readers.formats.sheet import to_table
from accuracy_estimate.readers.formats.xls import Xls
from accuracy_estimate.readers.formats.xlsb import Xlsb
from accuracy_estimate.readers.formats.xlsx import Xlsx
from accuracy_estimate.readers.table import Table

_Book = Xlsx | Xlsb | Xls | Ods

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")
_MANIFEST = "META-INF/manifest.xml"


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (AccuracyError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # A damaged file can raise any error, and calamine's panic is not a subclass of Exception.
        if "is encrypted" in str(error):  # xlrd and zipfile both use these words
            raise InputError.of("book_password", source=name) from error
        raise InputError.of("book_unreadable", source=name, reason=str(error)) from error


def _open(file: Input) -> _Book:
    content = file.read()  # so that no handle keeps the file locked on Windows
    if content.startswith(OLD_OFFICE):
        if _ENCRYPTED_XLSX in content:
            raise InputError.of("book_password", source=file.name)
        return Xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(file.name, unpacked, limits.UNPACKED_WORKBOOK_MB)
        parts = archive.namelist()
        if _MANIFEST in parts and b"encryption-data" in archive.read(_MANIFEST):
            raise InputError.of("book_password", source=file.name)
    if "content.xml" in parts:
        return Ods(content)
    return Xlsb(content) if "xl/workbook.bin" in parts else Xlsx(content)


def _read(file: str, book: _Book, name: str) -> Table:
    source = Notice("book_source", file=file, name=quoted(name))
    with _reading(file):
        return to_table(source, book.sheet(name, source))


def sheets(file: Input) -> dict[str, Callable[[], Table]]:
    """A reader for each sheet, by name."""
    with _reading(file.name):
        book = _open(file)
    return {name: partial(_read, file.name, book, name) for name in book.names}
