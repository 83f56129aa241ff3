"""A project's tables of forest cover and of change."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from accuracy_estimate.errors import listed
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.project import Project
from accuracy_estimate.workflow.run_activity import activity_table
from accuracy_estimate.workflow.run_change import (
    Estimated,
    decimal_years,
    no_estimate,
    regions_of,
    with_all_dates,
)
from accuracy_estimate.workflow.run_maps import Transitions
from accuracy_estimate.workflow.run_rates import rates_table


class ForestTables(NamedTuple):
    """The four tables of a `ProjectResult` that have the same names."""

    cover: pd.DataFrame | None
    forest: pd.DataFrame | None
    rates: pd.DataFrame | None
    activity: pd.DataFrame | None


def _estimate(assessment: Assessment, classes: Mapping[int, list[int]]) -> "pd.Series[float]":
    """The area that is in one of the given classes at each of the assessment's dates."""
    estimated = Estimated(assessment, tuple(classes))
    members = {
        name: 1.0
        for name, codes in estimated.classes(estimated.span).items()
        if all(code in wanted for code, wanted in zip(codes, classes.values(), strict=True))
    }
    return (estimated.combined(members) if members else no_estimate()).drop("se")


def _cover_tables(
    project: Project, transitions: Transitions, best: Mapping[str, Assessment]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The script's table of cover, loss and gain, and the same with the estimates beside it."""
    dates, forest, other = list(project.maps), project.forest, project.nonforest
    by_span = {span: best[name] for name, span in project.periods().items()}
    steps = range(1, len(dates))
    wanted = [("cover", {index: forest}) for index in range(len(dates))]
    wanted += [("loss", {index - 1: forest, index: other}) for index in steps]
    wanted += [("gain", {index - 1: other, index: forest}) for index in steps]
    rows = []
    for quantity, classes in wanted:
        row = {"quantity": quantity, "period": project.title_of(tuple(classes))}
        estimate = _estimate(by_span[tuple(classes)], classes)
        rows.append(row | {"mapped": transitions.hectares(classes)} | estimate.to_dict())
    table = pd.DataFrame(rows)
    mapped = {
        q: table["mapped"][table["quantity"] == q].tolist() for q in ("cover", "loss", "gain")
    }
    cover = {
        "year": [int(date) if date.isdecimal() else date for date in dates],
        "total.ha": mapped["cover"],
        "defor.ha": [np.nan, *mapped["loss"]],
        "regen.ha": [np.nan, *mapped["gain"]],
    }
    return pd.DataFrame(cover), table


def forest_tables(
    project: Project,
    transitions: Transitions,
    best: Mapping[str, Assessment],
    as_forest: Assessment | None,
    notices: Notices,
) -> ForestTables:
    """Compute each table for which the project has the necessary dates and classes.

    If `as_forest` is given, the rates use it in place of the assessment of all dates.
    """
    cover, forest = _cover_tables(project, transitions, best) if project.forest else (None, None)
    if len(project.maps) == 1:
        return ForestTables(cover, forest, None, None)
    years = decimal_years(list(project.maps))
    if years is None:
        notices.note("rates_need_years", dates=listed(project.maps))
    regions = list(regions_of(project, transitions, best, notices))
    activity = activity_table(project, regions, years)
    if as_forest:
        regions = [with_all_dates(region, as_forest) for region in regions]
    rates = rates_table(project, regions, years) if project.forest and years else None
    return ForestTables(cover, forest, rates, activity)
