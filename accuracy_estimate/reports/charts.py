"""A report's charts as files, to put in a document."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from accuracy_estimate.errors import OutputError
from accuracy_estimate.files import FilePath
from accuracy_estimate.messages import Language
from accuracy_estimate.reports.model import Report
from accuracy_estimate.reports.tables import is_measurement

CHART_SUFFIXES = (".png", ".svg")
_PRINT_DPI = 300


def _file_stem(text: str) -> str:
    """Reduce text to ASCII letters, digits and hyphens, which every file system accepts."""
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return "-".join(re.findall("[a-z0-9]+", unaccented.lower()))[:60]


def _charts(report: Report) -> dict[str, Callable[[Language], Any]]:
    """Return the function that draws each chart, keyed by the name of the chart's files."""
    from accuracy_estimate.reports import figures

    charts: dict[str, Callable[[Language], Any]] = {}
    level = next((assessment.confidence for assessment in report.assessments.values()), 0.95)
    if report.rates is not None and len(report.rates):
        charts["change-per-year"] = partial(figures.rates_figure, report.rates, level)
    if report.forest is not None:
        charts["forest"] = partial(figures.forest_figure, report.forest, level)
    if report.picture is not None:
        names: dict[str, str] = {}
        colors: dict[str, str] = {}
        for assessment in report.assessments.values():
            names.update(assessment.names)
            colors.update(assessment.colors)
        charts["map"] = partial(figures.map_figure, report.picture, names, colors)
    endings = [_file_stem(period) for period in report.assessments]
    if len(set(endings)) < len(endings):
        endings = [f"{number}-{ending}" for number, ending in enumerate(endings, 1)]
    for ending, assessment in zip(endings, report.assessments.values(), strict=True):
        if is_measurement(assessment):
            continue
        for name in figures.figure_names(assessment):
            charts[f"{name}-{ending}".rstrip("-")] = partial(
                figures.assessment_figure, name, assessment
            )
    return charts


def chart_files(report: Report, folder: FilePath) -> list[Path]:
    """The files of this report's charts, such as `areas.png` or `matrix-03-15.svg`."""
    return [Path(folder, name + suffix) for name in _charts(report) for suffix in CHART_SUFFIXES]


@contextmanager
def chart_folder(files: Sequence[Path]) -> Iterator[None]:
    """Create the folder of these files, if there are any. On exit, remove it if it is empty."""
    folders = [files[0].parent, *files[0].parent.parents] if files else []
    missing = []
    try:
        try:
            missing = [folder for folder in folders if not folder.exists()]
            if folders:
                folders[0].mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OutputError.of(
                "project_folder_failed", source=folders[0], reason=error.strerror
            ) from error
        yield
    finally:
        for folder in missing:
            with suppress(OSError):  # it holds files
                folder.rmdir()


def write_charts(paths: Mapping[Path, Path], report: Report, say: Language) -> None:
    """Write each chart that is among the targets of `paths` to its scratch path."""
    from accuracy_estimate.reports.figures import picture

    for name, draw in _charts(report).items():
        targets = [t for t in paths if t.stem == name and t.suffix in CHART_SUFFIXES]
        if targets:
            figure = draw(say)
            for target in targets:
                paths[target].write_bytes(picture(figure, target.suffix[1:], _PRINT_DPI))
