"""Classes under their names, in the language of a report."""

from dataclasses import replace
from typing import Any, TypeVar

from accuracy_estimate.estimators.result import Assessment, Estimates
from accuracy_estimate.messages import Language
from accuracy_estimate.reports.model import shown_names

AnyEstimates = TypeVar("AnyEstimates", bound=Estimates)

_BY_CLASS = (
    "proportion",
    "area",
    "users_accuracy",
    "producers_accuracy",
    "mapped_area",
    "cells",
)
_CLASS_BY_CLASS = ("counts", "error_matrix")
_STRATUM_BY_CLASS = ("variance_shares", "stratum_counts")


def _class_names(assessment: Assessment, say: Language) -> dict[str, str]:
    return shown_names(
        [*assessment.area.index, *assessment.counts.index, *assessment.names], assessment.names, say
    )


def class_name(assessment: Assessment, code: str, say: Language) -> str:
    """A class's name as the tables show it, or its code if it has none."""
    return _class_names(assessment, say).get(code, code)


def _renamed(
    estimates: AnyEstimates, classes: dict[str, str], strata: dict[str, str]
) -> AnyEstimates:
    tables: dict[str, Any] = {}
    for key in (*_BY_CLASS, *_CLASS_BY_CLASS, *_STRATUM_BY_CLASS):
        table = getattr(estimates, key).rename(
            index=strata if key in _STRATUM_BY_CLASS else classes
        )
        tables[key] = table if key in _BY_CLASS else table.rename(columns=classes)
    return replace(estimates, **tables)


def _are_map_classes(assessment: Assessment) -> bool:
    """Return whether the strata are the map classes. Equal codes alone do not prove it."""
    named_strata = [name for name in assessment.strata.index if name in assessment.names]
    if assessment.counts.empty:  # the plots have no map class to compare with
        return not assessment.columns.get("stratum")
    plots, units = assessment.counts.sum(axis=1), assessment.strata["units"]
    if not assessment.columns.get("stratum"):
        return True
    # A buffer stratum adds its plots to the class that it was cut from.
    return all(plots.get(name, 0) >= units[name] - 1e-6 for name in named_strata)


def with_names(assessment: Assessment, say: Language) -> Assessment:
    """The assessment with names in place of codes, for display. `colors` is then by name."""
    if not assessment.names:
        return assessment
    classes = _class_names(assessment, say)
    strata = {}
    if _are_map_classes(assessment):
        strata = shown_names(assessment.strata.index, classes, say)
    agreement = assessment.agreement and replace(
        assessment.agreement,
        classes=assessment.agreement.classes.rename(index=classes),
        areas=assessment.agreement.areas.rename(index=classes),
    )
    return replace(
        _renamed(assessment, classes, strata),
        strata=assessment.strata.rename(index=strata),
        regions={
            name: _renamed(region, classes, strata) for name, region in assessment.regions.items()
        },
        agreement=agreement,
        names={},
        colors={classes.get(code, code): color for code, color in assessment.colors.items()},
    )
