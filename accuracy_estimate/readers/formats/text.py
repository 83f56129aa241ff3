"""CSV, TSV and other text tables: their separator and their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from accuracy_estimate.errors import InputError
from accuracy_estimate.files import Input
from accuracy_estimate.readers.table import Table, from_rows

_LONGEST_LINE = 2**24  # Earth Engine puts a whole outline in one cell


def _delimiter(lines: list[str]) -> str:
    """Return the separator that splits the most lines into the same number of cells."""

    def regular_lines(delimiter: str) -> int:
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        most = 0
        for width, count in widths.items():
            # R's write.table gives the header one cell fewer than the rows.
            has_short_header = widths[width - 1] == 1
            most = max(most, count + 1 if has_short_header else count)
        return most

    # The comma loses a tie, because in `A;1,5` it is a decimal mark.
    scores = {delimiter: regular_lines(delimiter) for delimiter in "\t;|,"}
    best = max(scores, key=scores.__getitem__)
    if scores[best] == 0 and regular_lines(" ") >= max(2, sum(bool(n.strip()) for n in lines)):
        return " "
    return best if scores[best] else ","


def _lines(name: str, stream: io.TextIOBase) -> Iterator[str]:
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError.of("text_line_too_long", source=name, limit=_LONGEST_LINE)
        yield line


def _records(name: str, stream: io.TextIOBase, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(name, stream), delimiter=delimiter, skipinitialspace=True)
    end = 0
    for record in reader:
        start, end = end + 1, reader.line_num
        # If a quote is never closed, the csv module puts the following rows into one cell.
        if end > start and any(
            sum(line.count(delimiter) >= max(1, len(record) - 1) for line in lines[1:])
            >= max(1, len(lines) - 2)
            for lines in (cell.splitlines() for cell in record)
        ):
            raise InputError.of("text_open_quote", source=name, row=start)
        yield [] if start == 1 and record and record[0].lower().startswith("sep=") else record


def read_text(file: Input, encoding: str) -> Table:
    """The cells of a text table."""
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))
    with io.TextIOWrapper(file.open(), encoding=encoding, newline=None) as stream:
        head = [line[:20_000] for line in islice(_lines(file.name, stream), 200)]
        stream.seek(0)
        declared = re.match(r'"?sep=(.)', head[0], re.IGNORECASE) if head else None
        try:
            delimiter = declared[1] if declared else _delimiter(head)
            table = from_rows(file.name, _records(file.name, stream, delimiter), padding=None)
        except csv.Error as error:
            raise InputError.of("text_not_table", source=file.name, reason=str(error)) from error
    return replace(table, delimiter=delimiter)
