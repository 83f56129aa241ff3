"""Which rows are one plot: its several samples, or repeats of it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, InputWarning, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.conflicts import Repeats, leave_out_repeats
from accuracy_estimate.readers.samples.interpreters import same_cells
from accuracy_estimate.readers.samples.labelling import read_labelling
from accuracy_estimate.readers.samples.missing import NO_VALUE
from accuracy_estimate.readers.samples.places import (
    NEARBY,
    SAME_PLACE,
    Places,
    all_placed,
    distances,
    read_places,
    split_by_place,
    split_pieces_by_place,
)
from accuracy_estimate.readers.samples.recorded import read_recorded, recorded_columns
from accuracy_estimate.readers.samples.rows import Groups, Mask, Rows, group_numbers, varies
from accuracy_estimate.readers.samples.stack import per_file, source_of, stacked, stacked_field
from accuracy_estimate.readers.samples.twins import leave_out_twins, warn_of_same_places
from accuracy_estimate.readers.table import blank, categorical
from accuracy_estimate.sample import Labelling


def number_units(files: Sequence[Rows], options: Options, notices: Notices) -> Labelling | None:
    """Give each row the number of its `unit`, and leave out the rows that repeat a plot.

    Returns the labels of the plots that have several, if there are any.
    """
    rule = options.get("repeats")
    file_numbers = np.repeat(np.arange(len(files)), [len(rows.used) for rows in files])
    unsure = _separate_clusters(files, file_numbers, options, notices)
    if "id" in files[0].columns:
        units, labelling = _plots(files, file_numbers, options, notices)
    else:
        units, labelling = np.arange(len(file_numbers)), None
        if rule != "keep":
            _leave_out_copies(files)
    for rows, own in per_file(files, units):
        rows.fields["unit"] = own
    used = stacked([rows.used for rows in files])
    if rule is None and unsure.any():
        _ask_if_shared(files, "cluster", stacked_field(files, "cluster"), unsure & used)
    if rule != "keep":
        is_drawn = "sample_design" in recorded_columns(files[0].table)
        if is_drawn or "id" in files[0].columns:
            leave_out_twins(files, units, options)
        else:
            warn_of_same_places(files, options)
    used = stacked([rows.used for rows in files])
    if (count := np.count_nonzero(np.bincount(units[used]))) < used.sum():
        notices.note("plots_pooled", file=source_of(files), n=used.sum(), units=count)
    return labelling


def _labels(files: Sequence[Rows], role: str) -> pd.Categorical:
    """A column of every file as labels, `""` in a file that lacks it."""
    columns = [
        rows.table.labels(rows.columns[role])
        if role in rows.columns
        else categorical(np.zeros(len(rows.used), dtype=int), [""])
        for rows in files
    ]
    labels: pd.Categorical = stacked(columns)
    return labels


def _separate_clusters(
    files: Sequence[Rows], file_numbers: Groups, options: Options, notices: Notices
) -> Mask:
    """Rename the clusters whose numbers restart in each file.

    Returns the rows whose cluster number is in several files and lacks some coordinates. Such a
    number may stand for one cluster or for several.
    """
    nothing = np.zeros(len(file_numbers), dtype=bool)
    if len(files) == 1 or "cluster" not in files[0].fields:
        return nothing
    # A drawn sample numbers its clusters once, however it is then split into files.
    if read_recorded(files[0].table, options.get("decimal"), Notices()) is not None:
        return nothing
    labels = stacked_field(files, "cluster")
    clusters, pieces = group_numbers([labels]), group_numbers([labels, file_numbers])
    shared = varies(file_numbers, clusters)
    if not shared.any():
        return nothing
    places = read_places(files, shared, options)
    unsure = shared & ~all_placed(clusters, places)
    apart = split_pieces_by_place(clusters, pieces, places)
    if options.get("repeats") == "keep":
        apart = group_numbers([apart, np.where(unsure, file_numbers, -1)])
    if (split := varies(apart, clusters)).any():
        first_file = pd.Series(file_numbers).groupby(apart).transform("first").to_numpy()
        names = np.asarray(labels, dtype=object)
        names[split] += np.array([f" ({n + 1})" for n in range(len(files))], object)[
            first_file[split]
        ]
        codes, texts = pd.factorize(names)
        for rows, own in per_file(files, categorical(codes, list(texts))):
            rows.fields["cluster"] = own
        notices.note("clusters_apart", file=source_of(files), ids=listed(labels[split].unique()))
    return unsure


def _ask_if_shared(files: Sequence[Rows], role: str, groups: Any, which: Mask) -> None:
    """If a cluster or plot has rows of `which` in several files, ask whether it is the same one."""
    if not which.any():
        return
    file_numbers = np.repeat(np.arange(len(files)), [len(rows.used) for rows in files])
    shared = varies(file_numbers[which], group_numbers([groups[which]]))
    if shared.any():
        raise InputError.of(
            f"{role}_in_several_files",
            source=source_of(files),
            option="repeats",
            choices=["keep", "first"],
            ids=listed(_labels(files, role)[which][shared].unique()),
        )


def _id_numbers(files: Sequence[Rows]) -> Groups:
    """A number for each id of each cluster. Each row with no id gets its own number."""
    cells = stacked([rows.table.columns[rows.columns["id"]] for rows in files])
    nameless = blank(cells)
    if cells.dtype == object:
        nameless = nameless | pd.Series(cells).isin(NO_VALUE).to_numpy()
    scope = [np.where(nameless, np.arange(len(cells)), -1)] if nameless.any() else []
    if "cluster" in files[0].fields:
        scope.append(stacked_field(files, "cluster").codes)
    # Making labels of a million ids is slow. Only texts need it: "1" and "1.0" are the same id.
    if len(files) == 1 and cells.dtype != object:
        numbers = group_numbers([cells, *scope])
        if numbers.max() + 1 == len(numbers):
            return numbers
    return group_numbers([_labels(files, "id"), *scope])


def _plots(
    files: Sequence[Rows], file_numbers: Groups, options: Options, notices: Notices
) -> tuple[Groups, Labelling | None]:
    """Number the plots and leave out their repeats. Also return the labels of repeated plots."""
    rule, own = options.get("repeats"), np.arange(len(file_numbers))
    has_samples = any("subsample" in rows.columns for rows in files)
    if rule == "keep" and not has_samples:
        return own, None
    ids = _id_numbers(files)
    if ids.max() + 1 == len(ids):
        return own, None
    samples = _labels(files, "subsample").codes
    identities = group_numbers([ids, samples])
    again = np.bincount(identities)[identities] > 1
    if rule == "keep" and len(files) == 1 and not again.any():
        if "cluster" not in files[0].fields:
            notices.warn(
                InputWarning,
                "samples_not_pooled",
                option="cluster_column",
                choices=[files[0].name("id")],
                file=source_of(files),
                n=len(ids),
                units=len(np.unique(ids)),
            )
        return own, None

    # The samples of a plot follow one another, so check only the ids that come back.
    runs = np.cumsum(np.r_[0, (np.diff(ids) != 0) | (np.diff(file_numbers) != 0)])
    suspect = varies(runs, ids) | (np.bincount(ids, weights=again)[ids] > 0)
    if not suspect.any():
        return ids, None
    places = read_places(files, suspect, options)
    placed = all_placed(ids, places)
    plots = _split_by_stratum(files, ids, suspect & ~placed)
    if has_samples:
        plots = split_pieces_by_place(plots, runs, places)
    plots = _split_twins(plots, samples, places)
    _tell_of_split_ids(files, ids, plots, places, notices)

    identities = group_numbers([plots, samples])
    if rule == "keep":
        turn = pd.Series(own).groupby(group_numbers([identities, file_numbers])).cumcount()
        return group_numbers([plots, np.where(placed, -1, file_numbers), turn.to_numpy()]), None
    answers = leave_out_repeats(files, Repeats(identities, _labels(files, "id"), placed), options)
    if rule is None and has_samples and len(files) > 1 and options.peek("join") is None:
        _ask_if_shared(files, "id", plots, stacked([rows.used for rows in files]) & ~placed)
    return plots, None if answers is None else read_labelling(files, answers, plots, options)


def _split_by_stratum(files: Sequence[Rows], ids: Groups, which: Mask) -> Groups:
    """One id in two strata or regions is two plots, since a plot is in only one."""
    roles = [role for role in ("stratum", "region") if role in files[0].fields]
    return group_numbers(
        [ids, *(np.where(which, stacked_field(files, r).codes, -1) for r in roles)]
    )


def _split_twins(plots: Groups, samples: Any, places: Places) -> Groups:
    """If the same plot id and sample id occur at several places, each place is another plot."""
    identities = group_numbers([plots, samples])
    sites = split_by_place(identities, places, SAME_PLACE)
    return group_numbers([plots, pd.Series(sites).groupby(identities).rank("dense").to_numpy()])


def _tell_of_split_ids(
    files: Sequence[Rows], ids: Groups, plots: Groups, places: Places, notices: Notices
) -> None:
    split = varies(plots, ids)
    if not split.any():
        return
    labels, source = _labels(files, "id"), source_of(files)
    notices.note("ids_apart", file=source, ids=listed(labels[split].unique()))
    # Rows of one id that all lie close together may be the points of one large plot.
    extent = pd.Series(distances(ids, places)).groupby(ids).transform("max").to_numpy()
    close = split & (extent > SAME_PLACE) & (extent < NEARBY)
    if close.sum() > split.sum() / 2:
        notices.warn(
            InputWarning,
            "ids_nearby",
            option="cluster_column",
            choices=[files[0].name("id")],
            file=source,
            ids=listed(labels[close].unique()),
            metres=extent[close].max(),
        )


def _leave_out_copies(files: Sequence[Rows]) -> None:
    """Without ids, a file still repeats another if all their cells are the same."""
    for number, rows in enumerate(files):
        if any(same_cells(rows, earlier) for earlier in files[:number]):
            rows.leave_out("repeated", rows.used, option="repeats", choices=["keep"])
