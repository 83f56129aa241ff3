"""The names and colours of a project's classes."""

from collections.abc import Mapping
from dataclasses import replace

from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.readers.project import Project
from accuracy_estimate.workflow.legend import Legend, class_legend


def project_legend(project: Project, stack: Stack, notices: Notices) -> Legend:
    """Gather the names and colours of a project's classes, as `class_legend` does."""
    moved = {old: new for old, new in project.recode.items() if old != new}
    # If `recode` reuses a code for another class, the maps' own names would be wrong.
    is_reused = bool(set(moved) & set(moved.values()))
    return class_legend(
        project.options.get("legend"),
        None if is_reused else stack,
        project.options,
        notices,
        forest=project.forest,
        nonforest=project.nonforest,
    )


def with_names(
    project: Project, assessments: Mapping[str, Assessment], legend: Legend, separator: str
) -> dict[str, Assessment]:
    """Each period's assessment, with the names and colours of its classes or transitions."""
    named, periods = {}, project.periods()
    # A recoded class 13 is still in the user's legend, but its name is not that of 1 → 3.
    recoded = set(map(str, project.recode))
    of_transitions = {code: name for code, name in legend.given.items() if code not in recoded}
    for period, assessment in assessments.items():
        own = replace(legend, dates=len(periods[period]), separator=separator)
        if len(periods[period]) > 1:
            own = replace(own, given=of_transitions)
        names, colors = own.names_and_colors(assessment.area.index)
        named[period] = replace(assessment, names=names, colors=colors)
    return named
