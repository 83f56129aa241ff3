"""Plots that are known to lie where the map has no class.

Such a plot needs no label, as it is outside the mapped area. It stays in the sample, with
`on_map` false, until the sizes of the strata show whether it belongs to the population.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from accuracy_estimate.labels import fold
from accuracy_estimate.readers.samples.rows import Mask, Rows
from accuracy_estimate.readers.table import Cells, blank

# A locator returns this for a plot off the map, and "" for a plot with no coordinates.
OFF_MAP = "\0off the map"
_DESIGN_ROLES = ("stratum", "cluster", "weight", "probability", "count", "size")
_ANSWERS = ("reference", "map", "map_as_read", "value", "auxiliary")


def set_aside(rows: Rows, located: Cells) -> Cells:
    """Ignore the plots off the map while labels are read. Return `located` with `""` for them."""
    off_map = np.array([name == OFF_MAP for name in located], dtype=bool)
    aside = off_map & rows.used
    for role in _DESIGN_ROLES:
        if role in rows.columns:  # a row with a blank in one of these columns cannot be weighted
            aside &= ~blank(rows.table.columns[rows.columns[role]])
    rows.fields["on_map"] = ~aside
    rows.fields["needs_label"] = rows.used & ~off_map & (located != "")
    rows.used = rows.used & ~aside
    return np.where(off_map, "", located)


def bring_back(files: Sequence[Rows]) -> None:
    """Put back the plots that were set aside. Each row gets its stratum's `response` rate."""
    located = [rows for rows in files if "on_map" in rows.fields]
    if all(rows.fields["on_map"].all() for rows in located):
        for rows in located:
            del rows.fields["on_map"], rows.fields["needs_label"]
        return
    strata = [_strata(rows) for rows in located]
    needed = np.concatenate([rows.fields.pop("needs_label") for rows in located])
    labelled = pd.Series(np.concatenate([rows.used for rows in located])[needed])
    rates = labelled.groupby(np.concatenate(strata)[needed]).mean()
    for rows, own in zip(located, strata, strict=True):
        aside = ~rows.fields["on_map"]
        response = rates.reindex(own).fillna(1.0).to_numpy(float)
        rows.fields["response"] = response
        # If no plot on the map has a label, the zeros alone would give the stratum no area.
        kept = aside & (response > 0) & rows.used.any()
        if kept.any():
            _fill_answers(rows, kept)
        rows.used = rows.used | aside
        rows.leave_out("off_map", aside & ~kept)


def rows_on_map(rows: Rows) -> int:
    """The number of rows whose labels are used."""
    return int((rows.used & rows.fields.get("on_map", True)).sum())


def _strata(rows: Rows) -> Cells:
    if "stratum" not in rows.columns:
        return np.full(len(rows.used), "", dtype=object)
    labels = rows.table.labels(rows.columns["stratum"])
    return np.array([fold(name) for name in labels.categories], dtype=object).take(labels.codes)


def _fill_answers(rows: Rows, which: Mask) -> None:
    """Copy a used row's answers to these rows, so they add no class. No figure uses the copies."""
    source = np.where(which, rows.used.argmax(), np.arange(len(which)))
    for name in _ANSWERS:
        if name in rows.fields:
            rows.fields[name] = rows.fields[name][source]
    if rows.shares is not None:
        rows.shares = rows.shares.iloc[source].set_axis(rows.shares.index)
    if "region" in rows.columns:
        regions = rows.table.columns[rows.columns["region"]]
        if (lacking := blank(regions) & which).any():
            filled = np.where(lacking, regions[source], regions)
            rows.table = rows.table.with_column(rows.name("region"), filled)
            rows.columns["region"] = len(rows.table.columns) - 1
