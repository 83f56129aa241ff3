"""Check a project's output files before the long work starts, then write all of them or none."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from accuracy_estimate.errors import OutputError
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.files import FilePath, Outputs, name_of, output_files, staged
from accuracy_estimate.messages import Language, Notice
from accuracy_estimate.readers.project import Project
from accuracy_estimate.readers.source import is_file, several
from accuracy_estimate.reports.charts import CHART_SUFFIXES, chart_files, chart_folder, write_charts
from accuracy_estimate.reports.csv_file import write_csv
from accuracy_estimate.reports.model import MapPicture, Report
from accuracy_estimate.reports.r_workbook import write_r_workbook
from accuracy_estimate.workflow.provenance import provenance
from accuracy_estimate.workflow.reporting import write_reports
from accuracy_estimate.workflow.run_change import decimal_years
from accuracy_estimate.workflow.run_result import ProjectResult


@dataclass(frozen=True)
class ProjectOutputs:
    """The workbooks by period, the tables by kind, the HTML reports, and their inputs."""

    r_workbooks: dict[str, Path]
    assess_workbooks: dict[str, Path]
    tables: dict[str, Path]
    pages: list[Path]
    inputs: list[Any]
    charts: Path | None = None

    @property
    def in_folder(self) -> list[Path]:
        workbooks = [*self.r_workbooks.values(), *self.assess_workbooks.values()]
        return [*workbooks, *self.tables.values()]

    @property
    def files(self) -> tuple[Path, ...]:
        return (*self.in_folder, *self.pages)


def _table_kinds(project: Project) -> list[str]:
    kinds = ["cover"] if project.forest else []
    if len(project.maps) > 1:
        if project.forest and decimal_years(list(project.maps)):
            kinds.append("rates")
        kinds.append("activity")
    return kinds


def _with_names(
    activity: pd.DataFrame | None, best: Mapping[str, Assessment], say: Language
) -> pd.DataFrame | None:
    """The activity data, with the name of each class beside its code."""
    if activity is None:
        return None
    names = {
        code: name.text(say) if isinstance(name, Notice) else name
        for title, assessment in best.items()
        if "–" not in title
        for code, name in assessment.names.items()
    }
    named = activity.copy()
    for place, side in enumerate(("from", "to"), list(activity).index("to") + 1):
        named.insert(place, f"{side}_name", [names.get(code, code) for code in activity[side]])
    return named


def _check_folder(folder: Path, key: str) -> None:
    nearest = next(path for path in [folder, *folder.parents] if os.path.exists(path))
    if not os.path.isdir(folder) and not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise OutputError.of(key, source=folder)


def check_outputs(
    project: Project, maps: Iterable[Any], pages: Outputs, charts: FilePath | None
) -> ProjectOutputs:
    """Name every file to write. The folder is made only when there is something to put in it."""
    folder = project.output
    tables = [project.matrices, *several(project.points), *several(project.strata)]
    tables += several(project.options.peek("join"))
    tables += [project.options.peek("zones"), project.options.peek("legend")]
    inputs = [project.file, *maps, *filter(is_file, tables)]

    def workbooks(kind: str) -> dict[str, Path]:
        return {name: folder / f"{project.name}_{kind}_{name}.xlsx" for name in project.periods()}

    _check_folder(folder, "project_folder_not_made")
    if charts is not None:
        _check_folder(Path(charts), "project_charts_not_made")
    outputs = ProjectOutputs(
        r_workbooks=workbooks("Acc"),
        assess_workbooks=workbooks("Assess") if project.stratum else {},
        tables={kind: folder / f"{project.name}_{kind}.csv" for kind in _table_kinds(project)},
        pages=output_files(pages, (".html",), inputs, to_be_made=folder),
        inputs=inputs,
        charts=None if charts is None else Path(charts),
    )
    if os.path.isdir(folder):
        output_files(outputs.in_folder, (".xlsx", ".csv"), inputs)
    return outputs


def _asked(project: Project, say: Language) -> dict[str, Any]:
    """List the settings that options of `run` can change, for the report's record of the run."""
    options = {key: project.options.peek(key) for key in ("zone_column", "zone_layer")}
    files = {key: project.options.peek(key) for key in ("zones", "legend")}
    names = {key: Path(name_of(file)).name for key, file in files.items() if is_file(file)}
    return {"lang": say.code, "confidence": project.confidence, **names, **options}


def project_report(
    project: Project,
    outputs: ProjectOutputs,
    result: ProjectResult,
    best: Mapping[str, Assessment],
    picture: MapPicture | None,
    say: Language,
) -> Report:
    """The report over all periods. `best` has the estimates that it shows."""
    # The checksums read every map once more, so they are taken only for a file that has them.
    recorded = outputs.inputs if outputs.pages or outputs.assess_workbooks else []
    return Report(
        project.name,
        {project.title_of(span): best[name] for name, span in project.periods().items()},
        result.warnings,
        result.notes,
        provenance(f"run {project.file.name}", {}, _asked(project, say), recorded),
        result.forest,
        assumptions=result.assumptions,
        title=project.title,
        author=project.author,
        rates=result.titled(result.rates),
        activity=result.titled(result.activity),
        picture=picture,
    )


def _of_one_period(report: Report, assessment: Assessment) -> Report:
    return Report(
        report.name,
        {"": assessment},
        assessment.warnings,
        assessment.notes,
        report.provenance,
        assumptions=assessment.assumptions,
        title=report.title,
        author=report.author,
    )


def write_outputs(
    project: Project, outputs: ProjectOutputs, result: ProjectResult, report: Report, say: Language
) -> tuple[Path, ...]:
    """Write every file or none, and give their paths."""
    try:
        project.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError.of(
            "project_folder_failed", source=project.output, reason=error.strerror
        ) from error
    activity = _with_names(report.activity, report.assessments, say)
    tables = {"cover": result.cover, "rates": report.rates, "activity": activity}
    charts = [] if outputs.charts is None else chart_files(report, outputs.charts)
    with chart_folder(charts):
        output_files(charts, CHART_SUFFIXES, outputs.inputs)
        with staged(*outputs.files, *charts) as paths:
            for name, target in outputs.r_workbooks.items():
                write_r_workbook(paths[target], result.periods[name])
            for kind, table in tables.items():
                if table is not None:
                    rows = table.itertuples(index=False)
                    write_csv(paths[outputs.tables[kind]], list(table.columns), rows)
            for name, target in outputs.assess_workbooks.items():
                own = _of_one_period(report, result.assessments[name])
                write_reports({target: paths[target]}, own, say)
            write_reports({page: paths[page] for page in outputs.pages}, report, say)
            if charts:
                write_charts({chart: paths[chart] for chart in charts}, report, say)
    return (*outputs.files, *charts)
