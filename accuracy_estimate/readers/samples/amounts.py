"""The numbers in a sample's rows: shares, measurements, counts and weights."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.choices import Basis
from accuracy_estimate.errors import InputError, InputWarning, listed, quoted, refuse
from accuracy_estimate.labels import MAX_CLASSES, fold, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.numbers import check_amounts, column_numbers
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.missing import NO_VALUE, unlabelled_numbers
from accuracy_estimate.readers.samples.off_map import set_aside
from accuracy_estimate.readers.samples.recorded import cell_areas
from accuracy_estimate.readers.samples.reference import ROUNDING, detect_scale
from accuracy_estimate.readers.samples.rows import Rows, among
from accuracy_estimate.readers.samples.sizes import read_sizes
from accuracy_estimate.readers.table import Cells, Table, blank, categorical

REMAINDER = "other"

Locator = Callable[[Table], Cells]

# Among numbers, a dash or a failed formula such as #DIV/0! may stand for 0, so both are refused.
_NO_NUMBER = [text for text in NO_VALUE if not text.startswith(("-", "#"))]


def _leave_out_missing(rows: Rows, positions: Collection[int]) -> Table:
    """Leave out the rows that have only texts such as NA, and return the table without the texts.

    Beside another share, NA could mean either zero or unknown. It stays, and is refused later.
    """
    columns = list(rows.table.columns)
    marked = {
        position: pd.Series(columns[position]).isin(_NO_NUMBER).to_numpy() for position in positions
    }
    marked = {position: mask for position, mask in marked.items() if mask.any()}
    if not marked:
        return rows.table
    empty = np.logical_and.reduce(
        [blank(columns[position]) | marked.get(position, False) for position in positions]
    )
    codes = sorted(
        {text for position, mask in marked.items() for text in columns[position][mask & empty]}
    )
    missing = empty & np.logical_or.reduce(list(marked.values()))
    rows.leave_out("no_number", missing, codes=listed(codes))
    for position in marked:
        columns[position] = np.where(missing, "", columns[position])
    return replace(rows.table, columns=columns)


def _reference_numbers(
    rows: Rows, positions: dict[str, int], options: Options, *, minus_one: bool = True
) -> pd.DataFrame:
    """Read columns as numbers. A row with a code such as -9999 or NA is left out, as NaN."""
    table = _leave_out_missing(rows, positions.values())
    by_column = {
        name: column_numbers(table, position, options.get("decimal"), rows.notices)[0]
        for name, position in positions.items()
    }
    refuse(
        table.source, [problem for numbers in by_column.values() for problem in numbers.problems]
    )
    frame = pd.DataFrame({name: numbers.values for name, numbers in by_column.items()})
    coded = unlabelled_numbers(frame.to_numpy(), minus_one=minus_one)
    codes = listed(f"{code:.10g}" for code in np.unique(frame.to_numpy()[coded]))
    unmeasured = np.asarray(coded.any(axis=1))
    rows.leave_out("no_number", unmeasured, codes=codes)
    frame.loc[unmeasured] = np.nan
    return frame


def read_shares(
    files: Sequence[tuple[Rows, dict[str, int]]],
    map_classes: set[str],
    options: Options,
    notices: Notices,
) -> None:
    """Give each row its share of each class. Each file comes with the column of each class."""
    scales = []
    for rows, positions in files:
        rest = _rest_class(positions, map_classes)
        answers = bool(rows.share_columns) and not options.get("shares")
        numbers = _reference_numbers(rows, positions, options)
        scale = detect_scale(rows, positions.values(), numbers, options, answers=answers)
        notices.decide(scale)
        whole = 100 if scale.value == "percent" else 1
        rows.shares = _whole_shares(rows, numbers / whole, whole, rest, answers=answers)
        if numbers.any().any():
            scales.append(scale)
    guessed = any(scale.basis in (Basis.ASSUMED, Basis.DOUBTFUL) for scale in scales)
    if guessed and len({scale.value for scale in scales}) > 1:
        names = listed(rows.table.source for rows, _ in files)
        raise InputError.of(
            "scales_differ", option="reference_as", choices=["percent"], files=names
        )


def _rest_class(named: Collection[str], map_classes: set[str]) -> str:
    """Name the class that gets the part of a plot that the `named` classes do not cover."""
    # If the map has exactly one more class, the rest of the plot belongs to that class.
    others = map_classes - set(match(named, map_classes).values())
    if len(others) == 1 and len(map_classes) == len(named) + 1:
        return others.pop()
    # If the rest were added to a single share, that class would cover every plot entirely.
    return "rest" if [*map(fold, named)] == [REMAINDER] else REMAINDER


def _whole_shares(
    rows: Rows, shares: pd.DataFrame, whole: int, rest: str, *, answers: bool
) -> pd.DataFrame:
    """Return shares that add up to 1 in each row, or NaN in a row that has no share.

    `answers` says that the columns are Collect Earth Online's percentages, which are all 0 for a
    plot that nobody labelled. In other tables, the class `rest` gets what the columns leave over.
    """
    table = rows.table
    sums = shares.sum(axis=1, min_count=1)
    wrong = np.flatnonzero((shares < 0).any(axis=1) | (sums > 1 + ROUNDING))
    problems = [
        Notice(
            "shares_out_of_range",
            row=table.rows[index],
            shares=listed((shares.iloc[index] * whole).round(6)),
            whole=whole,
        )
        for index in wrong[:1000]
    ]
    refuse(table.source, problems)
    short = sums < 1 - ROUNDING
    if answers and (partly := (short & (sums > 0)).to_numpy()).any():
        numbers = listed(table.rows[partly].tolist(), quote=False)
        rows.notices.warn(InputWarning, "partly_answered", file=table.source, rows=numbers)
    if not answers and (shares.shape[1] == 1 or short.any()):
        shares[rest] = (1 - sums).clip(lower=0) + shares.fillna(0).get(rest, 0)
        sums = shares.sum(axis=1, min_count=1)
    return shares.fillna(0).div(sums.where(sums > 0), axis=0)


def located_classes(rows: Rows, locate: Locator) -> pd.Categorical:
    """Return the map's class at each plot. A plot that has none is set aside or left out."""
    codes, texts = pd.factorize(set_aside(rows, locate(rows.table)))
    map_classes = categorical(codes, list(texts))
    rows.leave_out("off_map", among(map_classes, [""]))
    return map_classes


def read_measurements(
    files: Sequence[Rows], options: Options, *, needs_map: bool, locate: Locator | None = None
) -> None:
    """Give each row its measured `value`, and the map's value or class at the plot.

    A map column of numbers fills the field `auxiliary`. A column that could hold classes fills
    `map_as_read`, because the areas may be those of these classes. With `needs_map`, the column
    must hold numbers, and is never read as classes.
    """
    name = files[0].name("reference")
    for rows in files:
        position = {name: rows.columns["reference"]}
        values = _reference_numbers(rows, position, options, minus_one=not needs_map)[name]
        rows.fields["reference"] = categorical(np.zeros(len(values), dtype=int), [name])
        rows.fields["value"] = values.to_numpy()
        missing = values.isna().to_numpy()
        if locate is not None:
            rows.fields["map_as_read"] = located_classes(rows, locate)
        if "map" in rows.columns:
            missing = missing | _read_measured_map(rows, options, needs_map=needs_map)
        rows.leave_out("blank", missing)
    for field in ("auxiliary", "map_as_read"):
        if not all(field in rows.fields for rows in files):
            for rows in files:
                rows.fields.pop(field, None)


def _read_measured_map(rows: Rows, options: Options, *, needs_map: bool) -> NDArray[np.bool_]:
    """Read the map column beside measurements. Return which rows are blank in that column."""
    table, position = rows.table, rows.columns["map"]
    numbers = column_numbers(table, position, options.get("decimal"), rows.notices)[0]
    has_decimals = (numbers.values % 1 > 0).any()
    if needs_map or has_decimals:
        refuse(table.source, numbers.problems)
    else:
        labels = table.labels(position)
        if len(labels.categories) <= MAX_CLASSES:
            rows.fields.setdefault("map_as_read", labels)
        if numbers.problems:
            return among(labels, [""])
    rows.fields["auxiliary"] = numbers.values
    return np.isnan(numbers.values)


def read_amounts(rows: Rows, options: Options) -> None:
    """Give each row its count, its size, and its weight or inclusion probability."""
    read_sizes(rows, options)
    table, decimal = rows.table, options.get("decimal")
    rows.fields["count"] = np.ones(len(table.rows))
    for role in ("count", "weight", "probability"):
        if role not in rows.columns:
            continue
        cells, is_count = table.columns[rows.columns[role]], role == "count"
        numbers, where = column_numbers(
            table, rows.columns[role], decimal, rows.notices, counts=is_count
        )
        problems = list(check_amounts(numbers, cells, where, role, whole=is_count))
        if not is_count:
            most = 1 if role == "probability" else np.inf
            impossible = np.flatnonzero((numbers.values == 0) | (numbers.values > most))
            problems += [
                Notice(
                    f"impossible_{role}",
                    row=table.rows[index],
                    column=quoted(rows.name(role)),
                    value=quoted(cells[index]),
                )
                for index in impossible[:1000]
            ]
        refuse(table.source, problems)
        rows.fields[role] = numbers.values
    if "probability" in rows.columns:
        areas = cell_areas(table, decimal, rows.notices)
        rows.fields["cell_area"] = np.broadcast_to(areas, len(table.rows))
