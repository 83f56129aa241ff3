"""The first rows and the labels of a table. The page shows them beside the reading options."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from accuracy_estimate.errors import EMAIL
from accuracy_estimate.files import name_of
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.header import with_header
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.ranges import in_range
from accuracy_estimate.readers.source import load_part, open_parts
from accuracy_estimate.readers.table import Table, texts

_ROWS = 5
_COLUMNS = 60
_LONGEST_CELL = 60
_MOST_LABELS = 200  # A column with more labels than this holds ids or measurements.


@dataclass(frozen=True)
class Preview:
    """The start of a file, without e-mail addresses.

    `labels` lists the labels of each column that may hold classes.
    """

    name: str
    sheets: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    header: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    size: int = 0
    labels: list[list[str]] = field(default_factory=list)


def preview(path: str, reading: Mapping[str, str], *, has_header: bool = True) -> Preview | None:
    """Return the preview of a file, or None if the file cannot be read.

    `reading` holds the options `sheet`, `range` and `encoding`.
    """
    sheet, cells, encoding = (reading.get(name) or None for name in ("sheet", "range", "encoding"))
    try:
        status = os.stat(path)
        version = status.st_mtime_ns, status.st_size
        return _read(path, version, sheet, cells, encoding, has_header)
    except Exception:  # The step that reads the file reports the error.
        return None


@lru_cache(maxsize=32)
def _read(
    path: str,
    version: tuple[int, int],
    sheet: str | None,
    cells: str | None,
    encoding: str | None,
    has_header: bool,
) -> Preview:
    """`version` is only part of the cache's key, so that a file that changed is read again."""
    parts = open_parts(path, Options({"encoding": encoding}), Notices())
    name, sheets = os.path.basename(name_of(path)), _offered(list(parts))
    if len(parts) == 1:
        table = next(iter(parts.values()))()
    elif sheet:
        table = load_part(path, parts, sheet, "sheet")
    else:  # No rows are shown, because the step might read another sheet.
        return Preview(name, sheets)
    if cells and table.column_numbers:
        table = in_range(table, cells, "range")
    if has_header:
        table = with_header(table)
    rows = [_shown(texts(table.row(index))) for index in range(min(_ROWS, len(table.rows)))]
    columns, header = _offered(table.names), _shown(table.names)
    return Preview(name, sheets, columns, header, rows, len(table.rows), _labels(table))


def _labels(table: Table) -> list[list[str]]:
    body = table if table.header is not None else table.take(slice(1, None))
    column_labels = (body.labels(index).categories for index in range(len(body.columns)))
    return [_offered(list(labels)) for labels in column_labels if len(labels) <= _MOST_LABELS]


def _offered(names: list[str]) -> list[str]:
    return [name for name in dict.fromkeys(names) if name and not EMAIL.search(name)]


def _shown(cells: list[str]) -> list[str]:
    hidden = [EMAIL.sub("•••", cell[:1000]) for cell in cells[:_COLUMNS]]
    return [cell[:_LONGEST_CELL] + "…" if len(cell) > _LONGEST_CELL else cell for cell in hidden]
