"""Earth Engine's exports, in which a whole table can sit in the cells of one row."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import InputError
from accuracy_estimate.labels import label, natural_order
from accuracy_estimate.readers import names, unit_names
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, texts

_OWN_COLUMNS = ("system:index", ".geo")


def _pairs(text: str) -> dict[str, str]:
    pairs = re.findall(r"([^={},]+)=([^={},]*)", text)
    return {key.strip(): value.strip() for key, value in pairs}


def _unpacked(name: str, text: str) -> dict[str, list[str]]:
    """The columns inside one cell: a list, a list of groups, or a histogram."""
    if text.startswith("[{"):
        groups = [_pairs(group) for group in re.findall(r"\{[^{}]*\}", text)]
        return {key: [group.get(key, "") for group in groups] for key in next(iter(groups), {})}
    if text.startswith("[") and text.endswith("]"):
        return {name: [item.strip(" \"'") for item in text[1:-1].split(",")]}
    if text.startswith("{") and (pairs := _pairs(text)):
        header = "pixels" if name == "histogram" else name if unit_names.area_unit(name) else "area"
        return {"class": list(pairs), header: [*pairs.values()]}
    return {}


def unpack_lists(table: Table, options: Options, wanted: Collection[str] = ()) -> Table:
    """Drop Earth Engine's own columns, and expand each row of lists into one row per class."""
    is_export = any(name in _OWN_COLUMNS for name in table.names)
    kept = [position for position, name in enumerate(table.names) if name not in _OWN_COLUMNS]
    table = replace(
        table,
        columns=[table.columns[position] for position in kept],
        header=[table.names[position] for position in kept],
    )
    first_row = dict(zip(table.names, texts(table.row(0)), strict=True))
    plain_columns = [name for name, text in first_row.items() if not _unpacked(name, text)]
    if len(plain_columns) == len(first_row):
        return table
    if len(table.rows) == 1:
        plain_columns = []
    elif any(
        is_number(first_row[n]) and (unit_names.names_areas(n) or not is_export)
        for n in plain_columns
    ):
        return table  # the areas are in plain cells, and the lists are colours or ranges

    columns: dict[str, list[str]] = {}
    rows: list[int] = []
    for index, row in enumerate(table.rows):
        cells = dict(zip(table.names, texts(table.row(index)), strict=True))
        lists = _lists(cells, table.source, int(row), options, wanted)
        length = len(next(iter(lists.values())))
        lists = {name: [cells[name]] * length for name in plain_columns} | lists
        if columns and set(lists) != set(columns):
            raise InputError.of("earth_engine_lists", source=table.source, row=row)
        for name, items in lists.items():
            columns.setdefault(name, []).extend(items)
        rows += [row] * length
    arrays = [np.array(items, dtype=object) for items in columns.values()]
    return replace(table, columns=arrays, rows=np.array(rows), header=list(columns))


def _lists(
    cells: dict[str, str], source: str, row: int, options: Options, wanted: Collection[str]
) -> dict[str, list[str]]:
    """Return the lists of one row. If they hold only areas, `labels` gives the classes."""
    lists: dict[str, list[str]] = {}
    for name, text in cells.items():
        lists |= _unpacked(name, text)
    lengths = {len(items) for items in lists.values()}
    if len(lengths) != 1 or all(map(names.names_classes, lists)):
        raise InputError.of("earth_engine_lists", source=source, row=row)
    if len(lists) > 1 and not all(map(unit_names.names_only_areas, lists)):
        return lists
    length, labels = lengths.pop(), options.get("labels")
    if labels is None or len(labels) != length:
        choices = [natural_order(wanted)] if len(wanted) == length else []
        raise InputError.of(
            "areas_list_needs_labels",
            source=source,
            option="labels",
            choices=choices,
            row=row,
            n=length,
        )
    return {"class": [label(name) for name in labels], **lists}
