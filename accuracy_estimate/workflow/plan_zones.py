"""Plan a sample whose strata are the map's classes within each region."""

from dataclasses import replace
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import DesignError, DesignWarning, listed, quoted, refuse
from accuracy_estimate.labels import match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.result import Plan
from accuracy_estimate.planning.size import Goal, plan
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.labels import recoding
from accuracy_estimate.units import Areas
from accuracy_estimate.workflow.tables import check_recode_used

if TYPE_CHECKING:
    from accuracy_estimate.workflow.zoned_map import ZonedMap


def strata_by_region(
    zoned: "ZonedMap", options: Options, notices: Notices
) -> tuple[Areas, "pd.Series[str]"]:
    """The size and the class of each stratum, after any recoding of the classes."""
    classes = zoned.strata["map_class"]
    check_recode_used(options, classes.unique(), notices)
    classes = classes.replace(recoding(classes.unique(), options.get("recode")))
    names = zoned.strata["region"] + "_" + classes
    classes = classes.set_axis(names.to_list())
    return zoned.areas.renamed(dict(zip(names.index, names, strict=True))), classes[
        ~classes.index.duplicated()
    ]


def _by_stratum(goal: Goal, classes: "pd.Series[str]", source: str) -> Goal:
    """Copy each class's expected share to its stratum in every region, unless that has its own."""
    known = list(classes.unique())
    of_class, of_stratum = match(goal.expected, known), match(goal.expected, classes.index)
    target = match(filter(None, [goal.target]), known).get(goal.target or "")
    problems = [
        Notice("plan_class_absent", option="expected", name=quoted(name), classes=listed(known))
        for name in goal.expected
        if name not in of_class and name not in of_stratum
    ]
    if goal.target is not None and target is None:
        problem = Notice("plan_class_absent", name=quoted(goal.target), classes=listed(known))
        likeliest = get_close_matches(goal.target, known, n=len(known), cutoff=0)
        problems.append(problem.changed(option="target", choices=likeliest))
    refuse(source, problems)
    by_class = {own: goal.expected[name] for name, own in of_class.items()}
    expected = {str(name): by_class[own] for name, own in classes.items() if own in by_class}
    expected |= {own: goal.expected[name] for name, own in of_stratum.items()}
    return replace(goal, target=target, expected=expected)


def _expected_shares(goal: Goal, classes: "pd.Series[str]", notices: Notices) -> dict[str, float]:
    """Give the target's expected share in every stratum. It is 0 where the user gave none."""
    missing = classes[~classes.index.isin(list(goal.expected))]
    if (missing == goal.target).any():
        strata = listed(missing.unique())
        raise DesignError.of("expected_target_needed", option="expected", strata=strata)
    expected = {name: goal.expected.get(name, 0.0) for name in classes.index}
    if len(missing):
        reason = Notice("expected_missing", strata=listed(missing.index))
        notices.decide(Choice("expected", expected, Basis.DOUBTFUL, reason), warning=DesignWarning)
    return expected


def plan_by_region(
    areas: Areas, classes: "pd.Series[str]", goal: Goal, notices: Notices, **how: Any
) -> Plan:
    """Plan for the precision of the whole map. `how` has the keywords of `plan`.

    The target class has one stratum in each region, and `plan` expects only one. So the margin of
    error is passed to `plan` as the standard error margin × p / z, where p is the share of the
    map in all these strata.
    """
    goal = _by_stratum(goal, classes, areas.source)
    if goal.target is None:
        return plan(areas, goal, notices, **how)
    weights = areas.sizes / areas.sizes.sum()
    share = float(weights[classes == goal.target].sum())
    expected = _expected_shares(goal, classes, notices)
    if (mean := float(weights @ pd.Series(expected))) < share * 0.8:
        notices.warn(DesignWarning, "expected_smaller", expected=mean, mapped=share)

    to_margin = goal.z / share
    on_mean = replace(goal, target=None, expected=expected, standard_error=goal.margin / to_margin)
    result = plan(areas, on_mean, Notices(), **how)
    reached = result.expected_se * to_margin
    for warning in result.warnings:
        if warning.key == "se_missed":
            needed = warning.values["needed"]
            margins = {"target": goal.margin, "reached": reached, "needed": needed}
            notices.warn(DesignWarning, "margin_missed", **margins)
        else:
            notices.warn(DesignWarning, warning.key, option=warning.option, **warning.values)
    return replace(result, target=goal.target, target_margin=goal.margin, expected_margin=reached)
