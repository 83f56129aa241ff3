"""The report as one web page that needs no other file.

Its first page can be read alone. The main tables follow, and the detail is in an annex.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import jinja2

from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.messages import Language
from accuracy_estimate.reports import figures, period_tables, prose
from accuracy_estimate.reports.change_tables import from_to_blocks, rates_blocks
from accuracy_estimate.reports.file_names import without_folders
from accuracy_estimate.reports.findings import findings, latest, main_classes
from accuracy_estimate.reports.model import Report, assumption_lines, printable, shown_names
from accuracy_estimate.reports.names import with_names
from accuracy_estimate.reports.page_parts import Chart, Shown, chart, fitted
from accuracy_estimate.reports.tables import (
    assessment_blocks,
    forest_block,
    is_measurement,
    summary,
)

_FIGURE_AFTER = {"areas": "areas", "accuracy": "accuracy", "shares": "matrix"}
_IN_ANNEX = ("counts", "shares", "regions_accuracy", "drivers", "variance", "strata")
# What the first page has room for beside its chart, in lines of small print.
_FRONT_LINES, _LETTERS_A_LINE = 28, 100

_Part = Shown | Chart | str


@dataclass(frozen=True)
class _Layout:
    front_chart: Chart | None
    details: list[_Part]
    annex: list[_Part]


def _areas_chart(assessment: Assessment, period: str, say: Language) -> Chart | None:
    """Draw the areas of the classes that the first page names."""
    if is_measurement(assessment):
        return None
    shown = main_classes(assessment)
    few = replace(
        assessment, area=assessment.area.loc[shown], mapped_area=assessment.mapped_area.loc[shown]
    )
    title = say("title_areas", unit=say(f"unit_{assessment.area_unit}"))
    if period:
        title = say("page_of_period", title=title, period=period)
    return chart(figures.assessment_figure("areas", few, say), say("figure_areas"), title)


def _one_assessment(assessment: Assessment, say: Language) -> _Layout:
    figure_names = [] if is_measurement(assessment) else figures.figure_names(assessment)
    if len(main_classes(assessment)) == len(assessment.area):
        figure_names = [name for name in figure_names if name != "areas"]  # the first page has it
    layout = _Layout(_areas_chart(assessment, "", say), [], [])
    for block in assessment_blocks(assessment, say):
        parts = layout.annex if block.key in _IN_ANNEX else layout.details
        parts.append(fitted(block))
        if (name := _FIGURE_AFTER.get(block.key, "")) in figure_names:
            parts.append(
                chart(figures.assessment_figure(name, assessment, say), say(f"figure_{name}"))
            )
    return layout


def _project_chart(report: Report, say: Language) -> Chart | None:
    period, assessment = latest(report)
    if report.rates is not None and not report.rates.empty:
        figure = figures.rates_figure(report.rates, assessment.confidence, say)
        return chart(figure, say("page_figure_rates"))
    return _areas_chart(assessment, period, say)


def _project(report: Report, say: Language) -> _Layout:
    printed = period_tables.printable_periods(report.assessments)
    blocks = [] if report.rates is None else rates_blocks(report.rates, say)
    if report.forest is not None:
        caption = say("page_caption_forest", level=100 * latest(report)[1].confidence)
        blocks.append(replace(forest_block(report.forest, say), caption=caption))
    if report.activity is not None:
        blocks += from_to_blocks(report.activity, say)
    areas = period_tables.areas_block(printed, say)
    details = [block for block in blocks if say("page_region") != block.header[0]]
    regions = [block for block in blocks if say("page_region") == block.header[0]]
    annex = period_tables.annex_blocks(printed, say)
    if blocks:
        annex.insert(0, areas)
    else:
        details.insert(0, areas)
    details.append(period_tables.overall_block(report.assessments, say))
    remark = say("page_in_workbooks")
    if left_out := [period for period in report.assessments if period not in printed]:
        remark = f"{say('page_too_many_classes', periods=left_out)} {remark}"
    return _Layout(
        _project_chart(report, say),
        [*map(fitted, details + regions)],
        [remark, *map(fitted, annex)],
    )


def _map_chart(report: Report, say: Language) -> list[_Part]:
    if report.picture is None:
        return []
    colors = {
        code: c
        for assessment in report.assessments.values()
        for code, c in assessment.colors.items()
    }
    names = _names_of_codes(report, report.picture.classes, say)
    figure = figures.map_figure(report.picture, names, colors, say)
    of_change = len(report.assessments) > 1
    return [chart(figure, say("page_figure_change_map" if of_change else "page_figure_map"))]


def _with_names(report: Report, say: Language) -> Report:
    """The report with names in place of class codes."""
    activity = report.activity
    if activity is not None:
        names = _names_of_codes(report, {*activity["from"], *activity["to"]}, say)
        activity = activity.assign(**{side: activity[side].map(names) for side in ("from", "to")})
    named = {
        period: with_names(assessment, say) for period, assessment in report.assessments.items()
    }
    return replace(report, assessments=named, activity=activity)


def _names_of_codes(report: Report, codes: Iterable[str], say: Language) -> dict[str, str]:
    """Return the name of each code. All periods are searched, since one may lack a class."""
    names = {
        code: n
        for assessment in report.assessments.values()
        for code, n in assessment.names.items()
    }
    return shown_names(codes, names, say)


def _split_warnings(
    warnings: list[str], points: list[str], say: Language
) -> tuple[list[str], list[str]]:
    """Split the warnings into those that fit on the first page, at least one, and the rest."""
    lines = 1.5 * sum(1 + len(point) // 85 for point in points)
    for count, warning in enumerate(warnings):
        lines += 1.25 + len(warning) // _LETTERS_A_LINE
        if count and lines > _FRONT_LINES:
            more = say("page_more_warnings", count=len(warnings) - count)
            return [*warnings[:count], more], warnings[count:]
    return warnings, []


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("accuracy_estimate.reports", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def write_html(path: Path, report: Report, say: Language) -> None:
    """The main figures and the warnings, then the map and main tables, then the annex."""
    map_chart = _map_chart(report, say)
    report = _with_names(without_folders(report), say)
    period, assessment = latest(report)
    layout = _project(report, say) if period else _one_assessment(assessment, say)
    points = findings(report, say)
    warnings = [warning.text(say) for warning in report.warnings]
    first_warnings, other_warnings = _split_warnings(warnings, points, say)
    methods = prose.methods(report.assessments.items(), say)
    page = _template().render(
        say=say,
        title=report.title or " – ".join(filter(None, [say("report_title"), report.name])),
        author=report.author,
        summary=summary(assessment, say),
        level=100 * assessment.confidence,
        findings=points,
        front_chart=layout.front_chart,
        first_warnings=first_warnings,
        other_warnings=other_warnings,
        details=[*map_chart, *layout.details],
        assumptions=assumption_lines(report, say),
        annex=layout.annex,
        methods=methods,
        references=prose.references(methods.values()),
        notes=[note.text(say) for note in report.notes],
        provenance=[fitted(block) for block in prose.provenance_blocks(report.provenance, say)],
    )
    path.write_text(page, encoding="utf-8")
