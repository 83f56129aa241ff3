"""The estimates of each period of a project: R's tables, and the design-based ones."""

from contextlib import ExitStack
from dataclasses import replace
from itertools import product
from typing import TypeVar

import pandas as pd

from accuracy_estimate.compat.align import without_x
from accuracy_estimate.compat.tables import EstimateResult
from accuracy_estimate.designs.base import Settings
from accuracy_estimate.errors import (
    AccuracyError,
    DesignWarning,
    InputWarning,
    RScriptWarning,
    listed,
)
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.labels import label, natural_order, transition_label
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.matrix import Matrix, check_class_count
from accuracy_estimate.readers.project import Project
from accuracy_estimate.readers.where import check_where
from accuracy_estimate.sample import Sample
from accuracy_estimate.workflow.assess import assess_inputs
from accuracy_estimate.workflow.assess_inputs import Inputs
from accuracy_estimate.workflow.estimate_inputs import RInputs, cross_table
from accuracy_estimate.workflow.map_gaps import without_off_map
from accuracy_estimate.workflow.reporting import as_assessment
from accuracy_estimate.workflow.run_maps import (
    Span,
    Transitions,
)
from accuracy_estimate.workflow.run_notices import (
    gather_periods,
    told_with_keys,
)
from accuracy_estimate.workflow.run_plots import Plots
from accuracy_estimate.workflow.run_regions import with_zones
from accuracy_estimate.workflow.tables import given_areas

_Result = TypeVar("_Result", EstimateResult, Assessment)
_FULL_MATRIX = 64  # up to this many classes, a matrix lists every possible transition, as in R


def _estimate(
    matrix: Matrix, transitions: Transitions, span: Span, notices: Notices
) -> EstimateResult:
    sizes, pixelsize = transitions.in_pixels(span)
    named = [without_x(name) for name in [*matrix.counts.index, *matrix.counts]]
    sizes = sizes.reindex(list(dict.fromkeys([*sizes.index, *named])), fill_value=0.0)
    return RInputs(matrix.source, matrix.counts, sizes, pixelsize).estimate(notices)


def _matrix_of(
    project: Project, sample: Sample, transitions: Transitions, span: Span, notices: Notices
) -> Matrix:
    counts = cross_table(sample, (), notices, also_assessed=bool(project.stratum))
    classes = set(counts.columns)
    if len(transitions.legend) ** len(span) <= _FULL_MATRIX:
        every = product(transitions.legend, repeat=len(span))
        classes |= {transition_label(codes, transitions.separator) for codes in every}
    check_class_count(sample.source, len(classes))
    order = natural_order(classes)
    return Matrix(sample.source, counts.reindex(index=order, columns=order, fill_value=0))


def assess_period(
    project: Project, sample: Sample, transitions: Transitions, span: Span, notices: Notices
) -> Assessment:
    """The design-based estimates of one period."""
    names = list(sample.parts["stratum"].cat.categories)
    strata = given_areas(project.strata, None, names, project.options, notices)
    check_where(project.options, notices)
    merge = {label(old): label(new) for old, new in project.merge.items()}
    inputs = Inputs(sample, strata and strata.converted(None), transitions.areas(span))
    options = project.options.changed(design=project.design, stratum_column=project.stratum)
    settings = Settings(project.confidence, merge=merge, cluster_ids=options.peek("cluster_ids"))
    assessment = assess_inputs(inputs, settings, options, notices)
    return with_zones(assessment, transitions, span, notices) if transitions.regions else assessment


def _from_plots(
    project: Project,
    plots: Plots,
    transitions: Transitions,
    span: Span,
    before: Notices,
    period_notices: Notices,
) -> tuple[EstimateResult, Assessment | None]:
    """Compute one period's estimates from the plots.

    `before` has the messages from reading the maps and the plots. `period_notices` receives the
    messages of this period.
    """
    sample = plots.sample(span, transitions.legend, transitions.separator, period_notices)
    # The design-based estimates do not carry the warnings about R's formulas.
    with Notices() as of_design:
        of_design.extend(before)
        of_design.extend(period_notices)
        off_map = Notices()
        on_map = without_off_map(sample, off_map)
        period_notices.extend(off_map)
        if project.options.peek("size_column"):
            period_notices.warn(RScriptWarning, "r_ignores_sizes")
        tables = _estimate(
            _matrix_of(project, on_map, transitions, span, period_notices),
            transitions,
            span,
            period_notices,
        )
        if not project.stratum:
            return tables, None
        assessment = assess_period(project, sample, transitions, span, of_design)
    if any(warning.key == "off_map_zeros" for warning in of_design.warned):
        for warning in off_map.warned:
            del period_notices.warned[warning]
            period_notices.warn(InputWarning, "r_left_off_map", **warning.values)
    period_notices.extend(of_design)
    return tables, assessment


def _overall(result: EstimateResult | Assessment) -> Notice:
    assessment = result if isinstance(result, Assessment) else as_assessment(result)
    accuracy = assessment.overall_accuracy
    if accuracy is None or pd.isna(accuracy["estimate"]):
        return Notice("accuracy_unknown")
    return Notice("accuracy_percent", accuracy=float(accuracy["estimate"]))


def _unforced_accuracies(
    project: Project, plots: Plots, transitions: Transitions, span: Span
) -> tuple[Notice, Notice]:
    """Compute the overall accuracy without the rules that force agreement.

    The first figure is R's. The second is design-based if the project has strata, else R's again.
    """
    try:
        tables, assessment = _from_plots(project, plots, transitions, span, Notices(), Notices())
    except AccuracyError:  # without the plots under cloud, too few may be left
        return Notice("accuracy_unknown"), Notice("accuracy_unknown")
    return _overall(tables), _overall(tables if assessment is None else assessment)


def _effect(period: str, result: EstimateResult | Assessment, unforced: Notice) -> Notice:
    return Notice("forced_effect", period=period, forced=_overall(result), unforced=unforced)


def _forced_warning(project: Project, effects: list[Notice]) -> Notice:
    rules = []
    if project.rules.takes_map_class:
        rules.append(Notice("forced_by_map", labels=listed(project.rules.takes_map_class)))
    for code in project.rules.takes_reference_class:
        rules.append(Notice("forced_by_reference", code=str(code), to=str(project.recode[code])))
    return Notice("forced_agreement", effects=effects, rules=_sentences(rules))


def _sentences(notices: list[Notice]) -> Notice:
    first, *rest = notices
    return Notice("forced_sentences", first=first, rest=_sentences(rest)) if rest else first


def _with_warning(result: _Result, warning: Notice) -> _Result:
    return replace(result, warnings=(*result.warnings, warning))


def estimate_periods(
    project: Project,
    transitions: Transitions,
    matrices: dict[str, Matrix],
    plots: Plots | None,
    notices: Notices,
) -> tuple[dict[str, EstimateResult], dict[str, Assessment]]:
    """R's tables for each period, and the design-based estimates if the project has strata."""
    periods, assessments, by_period, effects = {}, {}, {}, []
    forced = plots.with_agreement_forced() if plots else None
    with ExitStack() as stack:
        for name, span in project.periods().items():
            by_period[name] = period_notices = stack.enter_context(Notices())
            if forced:
                tables, assessment = _from_plots(
                    project, forced, transitions, span, notices, period_notices
                )
            else:
                tables, assessment = (
                    _estimate(matrices[name], transitions, span, period_notices),
                    None,
                )
            if plots and plots.is_forced():
                of_r, best = _unforced_accuracies(project, plots, transitions, span)
                effects.append(_effect(name, tables if assessment is None else assessment, best))
                own = _forced_warning(project, [_effect(name, tables, of_r)])
                tables = _with_warning(tables, own)
                if assessment is not None:
                    assessment = _with_warning(assessment, _forced_warning(project, effects[-1:]))
            periods[name] = replace(tables, **told_with_keys(tables))
            if assessment is not None:
                assessments[name] = replace(assessment, **told_with_keys(assessment))
    gather_periods(notices, by_period)
    if effects:
        notices.warned[_forced_warning(project, effects)] = DesignWarning
    if not project.stratum:
        notices.note("run_assumes")
    return periods, assessments
