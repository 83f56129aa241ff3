"""CSV files in which labels stay text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

_CODES = re.compile(r"[-+]?[0-9][0-9_.\-]*")


def _cell(value: Any) -> Any:
    if not isinstance(value, str):
        return "" if value is None or value != value else value
    # A spreadsheet would run these as formulas; the apostrophe is its own mark for text.
    formula = value.startswith(("=", "+", "-", "@", "\t", "\r")) and not _CODES.fullmatch(value)
    return f"'{value}" if formula else value


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Commas, decimal points and UTF-8, with a byte-order mark only where Excel needs one."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    content = text.getvalue()
    path.write_bytes(content.encode("ascii" if content.isascii() else "utf-8-sig"))
