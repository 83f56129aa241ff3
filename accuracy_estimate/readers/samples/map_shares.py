"""A map that gives each unit a share of each class, and how such a unit fills the error matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputWarning, listed
from accuracy_estimate.labels import match
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers.numbers import column_numbers
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.amounts import REMAINDER
from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.reference import (
    ROUNDING,
    has_percent_signs,
    holds_shares,
    says_percent,
)
from accuracy_estimate.readers.samples.rows import Rows
from accuracy_estimate.readers.samples.share_columns import map_partners
from accuracy_estimate.readers.table import categorical

Floats = NDArray[np.float64]
MapColumns = list[tuple[Rows, list[int]]]

MAP_SHARE = "map share of "  # the prefix of the fields with the map's shares, which `crossed` uses
_NOISE = 1e-12
_LEAST_CORRELATION = 0.3


def take_map_columns(files: Sequence[Rows], options: Options, *, as_shares: bool) -> MapColumns:
    """Find each file's columns of the map's shares, and stop reading them as classes.

    The files are judged together, since one of them may have nothing but 0 and 1.
    """
    if options.peek("reference_as") == "classes":
        return []
    single = [rows for rows in files if "map" in rows.columns]
    if any(
        holds_shares(rows.table.columns[rows.columns["map"]])
        or (as_shares and _holds_percentages(rows))
        for rows in single
    ):
        return [(rows, [rows.columns.pop("map")]) for rows in single]
    if single or options.peek("map_column"):
        return []
    sets = [(rows, map_partners(rows.table.names, rows.share_columns)) for rows in files]
    return [(rows, positions) for rows, positions in sets if positions]


def _reference_positions(rows: Rows) -> list[int]:
    return list(rows.share_columns.values()) or [rows.columns["reference"]]


def _holds_percentages(rows: Rows) -> bool:
    """Whether the map's column has percentages of the one class that the reference has."""
    contents, position = Contents(rows.table), rows.columns["map"]
    observed, *others = _reference_positions(rows)
    if others or not contents.is_numeric(position):
        return False
    both = pd.DataFrame({"map": contents.numbers(position), "ref": contents.numbers(observed)})
    both = both[(both >= 0).all(axis=1)]
    if not 2 < both["map"].max() <= 100 or match(rows.share_columns, contents.values(position)):
        return False
    if says_percent([rows.name("map")]) or (both["map"] % 1 > 0).any():
        return True
    # Whole numbers may be the codes of classes, which seldom start at 0 and follow the reference.
    if both["map"].min() > 0 or both["map"].max() < 50 or both["ref"].nunique() < 2:
        return False
    return bool(both["ref"].max() > 2 and both["map"].corr(both["ref"]) > _LEAST_CORRELATION)


def read_map_shares(columns: MapColumns, files: Sequence[Rows], options: Options) -> None:
    """Give each row the map's share of each class. If that fails, only areas are estimated."""
    if not columns:
        return
    # A unit that lies in several classes of the map cannot have been drawn from one of them.
    has_no_strata = options.peek("design") in ("simple", "systematic")
    usable = len(columns) == len(files) and all(
        (has_no_strata or "stratum" in rows.columns) and _classes(rows, len(positions))
        for rows, positions in columns
    )
    if not usable:
        for rows, positions in columns:
            name = _headers(rows, positions)
            rows.notices.warn(InputWarning, "map_shares", file=rows.table.source, name=name)
        return
    numbers = [_numbers(rows, positions, options) for rows, positions in columns]
    largest = max(
        np.nanmax(values[rows.used], initial=0) for rows, values in zip(files, numbers, strict=True)
    )
    whole = 100 if largest > 2 else 1
    frames = [
        _whole_shares(rows, positions, values / whole)
        for (rows, positions), values in zip(columns, numbers, strict=True)
    ]
    share_frames = [frame for frame in frames if frame is not None]
    if len(share_frames) < len(frames):
        return
    classes = list(dict.fromkeys(name for frame in share_frames for name in frame.columns))
    for (rows, positions), frame in zip(columns, share_frames, strict=True):
        _tell(rows, positions, whole, options)
        shares = frame.reindex(columns=classes, fill_value=0.0)
        rows.fields |= {MAP_SHARE + name: shares[name].to_numpy() for name in classes}


def _headers(rows: Rows, positions: Sequence[int]) -> str:
    return listed(rows.table.names[position] for position in positions)


def _classes(rows: Rows, count: int) -> list[str]:
    """The class of each of the map's `count` columns, then of the remainder. Empty if unknown."""
    if rows.shares is None:
        is_binary = set(rows.fields["reference"][rows.used]) <= {"0", "1"}
        return ["1", "0"] if is_binary else []
    if len(_reference_positions(rows)) != count:
        return []
    return [*rows.shares.columns, REMAINDER][: count + 1]


def _numbers(rows: Rows, positions: Sequence[int], options: Options) -> Floats:
    decimal = options.get("decimal")
    columns = [
        column_numbers(rows.table, position, decimal, rows.notices)[0] for position in positions
    ]
    return np.column_stack([numbers.values for numbers in columns])


def _whole_shares(rows: Rows, positions: Sequence[int], shares: Floats) -> pd.DataFrame | None:
    """Shares by class that add up to 1. Warn and return None if a row in use has invalid ones."""
    sums = np.nansum(shares, axis=1)
    # In a set of columns, a blank is a zero only where the others fill the unit.
    lacking = np.isnan(shares).any(axis=1) & (sums < 1 - ROUNDING)
    wrong = rows.used & (lacking | (shares < 0).any(axis=1) | (sums > 1 + ROUNDING))
    if wrong.any():
        rows.notices.warn(
            InputWarning,
            "map_shares_unusable",
            file=rows.table.source,
            names=_headers(rows, positions),
            rows=listed(rows.table.rows[wrong].tolist(), quote=False),
        )
        return None
    rest = np.clip(1 - sums, 0, None)
    if len(positions) > 1 and (rest[rows.used] <= ROUNDING).all():
        rest = np.zeros(len(rest))
    values = np.column_stack([np.nan_to_num(shares), rest])
    frame = pd.DataFrame(values, columns=_classes(rows, len(positions)))
    frame = frame.T.groupby(level=0, sort=False).sum().T  # a recoding may merge columns
    return frame.div(frame.sum(axis=1), axis=0)


def _tell(rows: Rows, positions: Sequence[int], whole: int, options: Options) -> None:
    """Say how the map's shares were read, and whether their scale is in doubt."""
    details: dict[str, Any] = {
        "file": rows.table.source,
        "names": _headers(rows, positions),
        "whole": whole,
    }
    rows.notices.note("map_shares_read", **details)
    if len(positions) > 1 or has_percent_signs(rows, positions):
        return
    is_stated = says_percent([rows.table.names[positions[0]]])
    is_given = options.peek("reference_as") == "percent"
    if whole == 1 and (is_stated or is_given):
        rows.notices.warn(InputWarning, "map_scale_doubtful", **details)
    elif whole == 100 and not (is_stated or is_given or options.peek("map_column")):
        name, reason = rows.table.names[positions[0]], Notice("map_percent_assumed", **details)
        rows.notices.decide(Choice("map_column", name, Basis.ASSUMED, reason, ("none",)))


def crossed(parts: pd.DataFrame) -> pd.DataFrame:
    """Split each unit among the cells of the error matrix, if the map gives shares.

    With shares m on the map and r in the reference, a unit agrees by min(m_i, r_i) in class i.
    Cell (i, j) gets e_i d_j / sum(d), where e is what is left of m, and d of r. This is the
    composite operator of Pontius and Cheuk (2006). Parts from one row must share an index.
    """
    fields = [name for name in parts.columns if name.startswith(MAP_SHARE)]
    if not fields:
        return parts
    on_map = [name.removeprefix(MAP_SHARE) for name in fields]
    classes = list(dict.fromkeys([*parts["reference"].cat.categories, *on_map]))
    row_of_part = pd.factorize(parts.index)[0]
    rows = parts[~parts.index.duplicated()]
    observed, mapped = np.zeros((2, len(rows), len(classes)))
    np.add.at(observed, (row_of_part, parts["reference"].cat.codes), parts["share"].to_numpy())
    of_unit = observed.sum(axis=1)  # less than 1 for one of a plot's several samples
    observed /= of_unit[:, None]
    mapped[:, [classes.index(name) for name in on_map]] = rows[fields].to_numpy()

    agreed = np.minimum(mapped, observed)
    missed = observed - agreed
    missed /= np.maximum(missed.sum(axis=1, keepdims=True), _NOISE)
    pieces = []
    for index in range(len(classes)):
        cells = (mapped[:, index] - agreed[:, index])[:, None] * missed
        cells[:, index] = agreed[:, index]
        row, column = np.nonzero(cells > _NOISE)
        pieces.append((row, np.full(len(row), index), column, cells[row, column] * of_unit[row]))
    row, map_class, reference, share = map(np.concatenate, zip(*pieces, strict=True))
    labels = categorical(map_class, classes).remove_unused_categories()
    spread = rows.drop(columns=fields).iloc[row]
    return spread.assign(
        map=labels,
        map_as_read=labels,
        reference=categorical(reference, classes).remove_unused_categories(),
        share=share,
    ).sort_index(kind="stable")
