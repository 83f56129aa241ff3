"""The sample units that were drawn but have no reference label."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.numbers import column_numbers
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.missing import NO_VALUE
from accuracy_estimate.readers.samples.places import place_columns
from accuracy_estimate.readers.samples.recorded import recorded_columns
from accuracy_estimate.readers.samples.rows import Mask, Rows, group_numbers, varies
from accuracy_estimate.readers.samples.stack import stacked_field
from accuracy_estimate.readers.table import Table

# Ids may start anew in each cluster, stratum or file.
_ID_SCOPES = (["cluster"], ["cluster", "stratum"], ["cluster", "stratum", "file"])


def lost_units(given: Sequence[Rows], options: Options) -> pd.DataFrame | None:
    """Make `Sample.lost`: one row for each unit whose rows were all left out."""
    pieces = []
    for number, rows in enumerate(given):
        for gone in rows.gone:
            piece = _identities(rows, gone.table, number, options)
            mapped = _text(rows, gone.table, "map") if gone.mapped is None else gone.mapped
            amounts = _amounts(rows, gone.table, options.peek("decimal"))
            pieces.append(piece.assign(excluded=gone.excluded, map_as_read=mapped, **amounts))
    if not pieces:
        return None
    files = [rows for rows in given if len(rows.used)]
    kept = pd.concat([_identities(f, f.table, given.index(f), options) for f in files])
    lost = pd.concat(pieces, ignore_index=True)
    lost = lost[_is_own_unit(lost, kept, stacked_field(files, "unit")) & (lost["count"] > 0)]
    lost = _without_totals(lost, files)
    if "cluster" in files[0].fields:
        lost = _with_cluster_names(lost, kept, stacked_field(files, "cluster"))
    return lost.drop(columns=["file", "id", "x", "y"]) if len(lost) else None


def _text(rows: Rows, table: Table, role: str) -> Any:
    if role not in rows.columns:
        return ""
    return np.asarray(table.labels(rows.columns[role]), dtype=object)


def _identities(rows: Rows, table: Table, number: int, options: Options) -> pd.DataFrame:
    """The values that identify each row's unit, as the file writes them."""
    columns = {role: _text(rows, table, role) for role in ("id", "cluster", "stratum")}
    x, y = [table.columns[position] for position in place_columns(rows, options)] or (None, None)
    return pd.DataFrame({"file": np.full(len(table.rows), number), **columns, "x": x, "y": y})


def _amounts(rows: Rows, table: Table, decimal: str | None) -> dict[str, Any]:
    """The count and the weight of each row. A weight that cannot be read is 0."""

    def positive(position: int | None, otherwise: float, *, counts: bool = False) -> Any:
        if position is None:
            return otherwise
        try:
            values = column_numbers(table, position, decimal, Notices(), counts=counts)[0].values
        except InputError:  # nothing is required of a row that is not used
            return otherwise
        return np.where(np.isfinite(values) & (values >= 0), values, otherwise)

    weight = positive(rows.columns.get("weight"), 0.0)
    if "probability" in rows.columns:
        probability = positive(rows.columns["probability"], 0.0)
        area = positive(recorded_columns(table).get("cell_area_ha"), 1.0)
        weight = area / np.where((probability > 0) & (probability <= 1), probability, np.inf)
    return {"count": positive(rows.columns.get("count"), 1.0, counts=True), "weight": weight}


def _is_own_unit(lost: pd.DataFrame, kept: pd.DataFrame, units: Any) -> Mask:
    """Mark the first lost row of each unit that has no labelled row."""
    both = pd.concat([kept, lost[kept.columns]], ignore_index=True)
    has_id = ~both["id"].isin(["", *NO_VALUE]).to_numpy()
    has_place = (both["x"].notna() & (both["x"] != "")).to_numpy()
    by_id = [["id", *scope] for scope in _ID_SCOPES]
    again = np.zeros(len(both), dtype=bool)
    for known, keys in ((has_id, by_id), (has_place, [["x", "y"]])):
        for key in keys:
            numbers = group_numbers([both[name].to_numpy() for name in key])
            shared = varies(units, numbers[: len(kept)]) & known[: len(kept)]
            if not shared.any():
                again |= pd.Series(numbers).duplicated().to_numpy() & known
                break
    return ~again[len(kept) :]


def _without_totals(lost: pd.DataFrame, files: Sequence[Rows]) -> pd.DataFrame:
    """Drop a row of totals, whose count or weight is the sum of all the other rows."""
    for name in ("weight", "count"):
        if name in files[0].columns:
            others = stacked_field(files, name).sum() + lost[name].sum() - lost[name]
            lost = lost[~np.isclose(lost[name], others, rtol=1e-4, atol=0)]
    return lost


def _with_cluster_names(lost: pd.DataFrame, kept: pd.DataFrame, names: Any) -> pd.DataFrame:
    """Give the lost units the new names of their clusters, if the clusters were renamed.

    That happens when their numbers restart in each file. A cluster with no label then gets `""`.
    """
    final = np.asarray(names, dtype=object)
    if (final == kept["cluster"].to_numpy()).all():
        return lost
    new = dict(zip(zip(kept["file"], kept["cluster"], strict=True), final, strict=True))
    pairs = zip(lost["file"], lost["cluster"], strict=True)
    return lost.assign(cluster=[new.get(pair, "") for pair in pairs])
