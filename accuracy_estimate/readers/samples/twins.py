"""Plots that lie at the very same place under different ids."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputWarning, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.conflicts import answer_numbers, rows_to_keep
from accuracy_estimate.readers.samples.places import are_rounded, place_columns, read_places
from accuracy_estimate.readers.samples.recorded import read_recorded
from accuracy_estimate.readers.samples.rows import Groups, Mask, Rows, group_numbers, varies
from accuracy_estimate.readers.samples.stack import per_file, stacked, stacked_field
from accuracy_estimate.readers.table import blank

# If more plots than this share a place, it is a code for "no position" or the centre of a site.
_MOST_DRAWS = 3


def leave_out_twins(files: Sequence[Rows], units: Groups, options: Options) -> None:
    """Count each place once. If its plots may really be different, keep them and warn."""
    used = stacked([rows.used for rows in files])
    first_rows = used & ~pd.Series(np.where(used, units, -1)).duplicated().to_numpy()
    candidates = first_rows & _may_share_place(files, options)
    if not candidates.any():
        return
    record = read_recorded(files[0].table, options.get("decimal"), Notices())
    hectares = record.total.pixel_size() if record else None
    step = min(1.0, 100 * hectares**0.5 / 4) if hectares else 1.0  # metres, well below one cell
    places = read_places(files, candidates, options)
    index = np.flatnonzero(~np.isnan(places[:, 0]))
    if not len(index):
        return
    scope = [stacked_field(files, "region").codes[index]] if "region" in files[0].fields else []
    sites = group_numbers([*np.round(places[index] / step).T, *scope])
    twins = np.bincount(sites)[sites] > 1
    if record is None and "cluster" in files[0].fields:  # a cluster's plots may share a place
        twins &= varies(stacked_field(files, "cluster").codes[index], sites)
    if not twins.any():
        return
    index, sites = index[twins], sites[twins]
    answers = pd.DataFrame({"plot": sites, "answer": answer_numbers(files, index)}, index)
    sure = np.ones(len(index), dtype=bool)
    if record is None:
        sure = _are_one_plot(files, answers) & (not are_rounded(places[index]))
    _count_once(files, units, answers[sure], options.get("repeats"))
    doubtful = answers[~sure]
    again = np.isin(np.arange(len(units)), doubtful.index[doubtful["plot"].duplicated()])
    file_numbers = np.repeat(np.arange(len(files)), [len(rows.used) for rows in files])
    across_files = varies(file_numbers[index], sites)[~sure].any()
    _warn(files, "same_place_other_id" if across_files else "same_place_kept", again)


def _may_share_place(files: Sequence[Rows], options: Options) -> Mask:
    """Which rows may be at the place of another row.

    Reading every place is slow. In a single file, it is enough to compare the cells as written.
    """
    if len(files) > 1:
        return np.ones(sum(len(rows.used) for rows in files), dtype=bool)
    table = files[0].table
    cells = [table.columns[position] for position in place_columns(files[0], options)]
    if not cells and table.geometry is not None:
        cells = [table.geometry]
    if not cells and ".geo" in table.names:  # Earth Engine's column of shapes
        cells = [table.columns[table.names.index(".geo")]]
    if not cells:
        return np.zeros(len(table.rows), dtype=bool)
    written = group_numbers(cells)
    return np.bincount(written)[written] > 1


def _are_one_plot(files: Sequence[Rows], answers: pd.DataFrame) -> Mask:
    """Which rows are at a place that was drawn again, and are not the parts of a larger plot."""
    index, sites = answers.index.to_numpy(), answers["plot"].to_numpy()
    follow_each_other = np.mean(np.diff(sites) == 0) >= 0.4 and len(np.unique(sites)) > 1
    differ = varies(answers["answer"].to_numpy(), sites).any()
    if "cluster" in files[0].fields or (follow_each_other and differ):
        return np.zeros(len(sites), dtype=bool)
    same: Mask = np.bincount(sites)[sites] <= _MOST_DRAWS
    for name in ("stratum", "map_as_read"):  # a place has only one of each
        if name in files[0].fields:
            same &= ~varies(stacked_field(files, name).codes[index], sites)
    return same


def _count_once(
    files: Sequence[Rows], units: Groups, answers: pd.DataFrame, rule: str | None
) -> None:
    if answers.empty:
        return
    conflicting = varies(answers["answer"].to_numpy(), answers["plot"].to_numpy())
    extra = ~answers.index.isin(rows_to_keep(answers, conflicting, rule))
    for rows, which in per_file(files, np.isin(units, units[answers.index[extra & ~conflicting]])):
        rows.leave_out("same_place", which, option="repeats", choices=["keep"])
    for rows, which in per_file(files, np.isin(units, units[answers.index[extra & conflicting]])):
        others = [name for name in ("last", "drop", "keep") if name != rule]
        rows.leave_out(
            "same_place_conflict", which, option="repeats", choices=others, rule=rule or "first"
        )


def warn_of_same_places(files: Sequence[Rows], options: Options) -> None:
    """Warn of rows at the very place of an earlier one, in tables that have no ids."""
    used = stacked([rows.used for rows in files])
    candidates = used & _may_share_place(files, options)
    if not candidates.any():
        return
    if len(files) == 1 and (positions := place_columns(files[0], options)):
        # The cells as written also show the repeats of coordinates that we cannot read.
        cells = [files[0].table.columns[position] for position in positions]
        sites, known = group_numbers(cells), candidates & ~blank(cells[0])
    else:
        places = read_places(files, candidates, options)
        sites, known = group_numbers(list(np.round(places).T)), ~np.isnan(places[:, 0])
    repeated = pd.Series(np.where(known, sites, -1)).duplicated().to_numpy()
    _warn(files, "same_place", repeated & known)


def _warn(files: Sequence[Rows], key: str, again: Mask) -> None:
    for rows, which in per_file(files, again):
        if which.any():
            numbers = listed(rows.table.rows[which].tolist(), quote=False)
            rows.notices.warn(
                InputWarning, key, file=rows.table.source, n=which.sum(), rows=numbers
            )
