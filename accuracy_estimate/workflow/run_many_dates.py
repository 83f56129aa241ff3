"""Projects whose dates and classes together make more transitions than a matrix can hold."""

from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputWarning
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.labels import MAX_CLASSES
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.windows import Array
from accuracy_estimate.readers.project import Project
from accuracy_estimate.workflow.run_maps import Transitions
from accuracy_estimate.workflow.run_periods import assess_period
from accuracy_estimate.workflow.run_plots import Plots

# R's matrix gets a row and a column even for a map class that no plot has, and a sheet has
# 16,384 columns.
_MOST_MAPPED = 16_000


def _are_too_many(project: Project, transitions: Transitions, plots: Plots) -> bool:
    span = tuple(range(len(project.maps)))
    at_plots: set[tuple[int, ...]] = set()
    for file in plots.files:
        usable = file.on_map & ~file.dropped & ~pd.isna(file.reference).any(axis=0)
        for codes in (file.mapped, file.reference):
            at_plots |= set(map(tuple, codes[:, usable].T.tolist()))
    return len(at_plots) > MAX_CLASSES or len(transitions.by_codes(span)) > _MOST_MAPPED


def _as_forest(
    project: Project, transitions: Transitions, plots: Plots
) -> tuple[Transitions, Plots]:
    """Recode the maps and the plots to three classes: forest, non-forest and all the others."""
    rest = [code for code in transitions.legend if code not in project.forest + project.nonforest]
    groups = (project.forest, project.nonforest, rest)
    recode = {code: group[0] for group in groups for code in group}

    def joined(counts: Transitions) -> Transitions:
        return replace(counts, tally=counts.tally.recoded(recode, len(project.maps)))

    def at_plots(codes: Array) -> Array:
        return np.asarray(np.frompyfunc(lambda code: recode.get(code, code), 1, 1)(codes))

    files = [
        replace(f, reference=at_plots(f.reference), mapped=at_plots(f.mapped).astype(np.int64))
        for f in plots.files
    ]
    regions = {name: joined(counts) for name, counts in transitions.regions.items()}
    return replace(joined(transitions), regions=regions), replace(plots, files=files)


def within_class_limit(
    project: Project, transitions: Transitions, plots: Plots | None, notices: Notices
) -> Project:
    """Drop the project's period of all dates, if that period has too many transitions."""
    if plots is None or len(project.maps) < 3:
        return project
    if not _are_too_many(project, transitions, plots.with_agreement_forced()):
        return project
    notices.warn(InputWarning, "all_dates_left_out", n=len(project.maps))
    return replace(project, assesses_all_dates=False)


def forest_over_all_dates(
    project: Project, transitions: Transitions, plots: Plots | None
) -> Assessment | None:
    """Assess all dates with the classes reduced to forest, non-forest and all the others.

    The gross change needs this when the period of all dates had too many transitions.
    """
    if project.assesses_all_dates or plots is None or not (project.stratum and project.forest):
        return None
    transitions, plots = _as_forest(project, transitions, plots.with_agreement_forced())
    if _are_too_many(project, transitions, plots):
        return None
    span, ignored = tuple(range(len(project.maps))), Notices()  # same messages as other periods
    sample = plots.sample(span, transitions.legend, transitions.separator, ignored)
    return assess_period(project, sample, transitions, span, ignored)
