"""The public function `run_project`, which does the work of the whole R script."""

from dataclasses import replace
from typing import IO, Any

from accuracy_estimate.designs.resolve import DESIGNS
from accuracy_estimate.designs.two_stage import CLUSTER_IDS
from accuracy_estimate.errors import check_choice
from accuracy_estimate.files import FilePath, Outputs
from accuracy_estimate.messages import LANGUAGES, Language
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.tasks import Progress, Runner
from accuracy_estimate.readers.matrix import Matrix
from accuracy_estimate.readers.project import read_project
from accuracy_estimate.readers.where import check_where
from accuracy_estimate.workflow.reporting import as_assessment
from accuracy_estimate.workflow.run_forest import forest_tables
from accuracy_estimate.workflow.run_many_dates import forest_over_all_dates, within_class_limit
from accuracy_estimate.workflow.run_maps import (
    count_transitions,
    open_dates,
)
from accuracy_estimate.workflow.run_names import project_legend, with_names
from accuracy_estimate.workflow.run_notices import (
    errors_naming_keys,
    name_keys,
)
from accuracy_estimate.workflow.run_outputs import check_outputs, project_report, write_outputs
from accuracy_estimate.workflow.run_periods import estimate_periods
from accuracy_estimate.workflow.run_picture import project_picture
from accuracy_estimate.workflow.run_plots import read_labelled_plots
from accuracy_estimate.workflow.run_reference import read_matrices
from accuracy_estimate.workflow.run_regions import with_regions_by_map_class
from accuracy_estimate.workflow.run_result import ProjectResult
from accuracy_estimate.workflow.zoned_map import ZonedMap


def run_project(
    project: FilePath | IO[Any],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    lang: str = "en",
    output: Outputs = None,
    progress: Progress | None = None,
    strict: bool = False,
    confidence: float | None = None,
    zones: FilePath | IO[Any] | None = None,
    zone_column: str | None = None,
    zone_layer: str | None = None,
    legend: Any = None,
    title: str | None = None,
    author: str | None = None,
    charts: FilePath | None = None,
) -> ProjectResult:
    """Do the work of the whole R script, for the maps and the reference data of a project file.

    The function counts the maps of all dates, and estimates the areas and accuracies of each
    period. In the project's output folder, it writes R's workbook for each period, and the tables
    of forest cover and change. `docs/inputs.md` describes the project file.

    If you give `confidence`, `zones`, `zone_column`, `zone_layer`, `legend`, `title` or `author`,
    it replaces the key of the same name in the project file.

    Parameters
    ----------
    project : path or open file
        The project file, in TOML. The paths in it are relative to its folder. For a file in
        memory, they are relative to the current folder.
    jobs : int, optional
        The number of threads that read the map. The default is one for each core, up to 8.
    scheduler : str, optional
        The address of a Dask scheduler. The pixels are then counted on that cluster.
    lang : {"en", "fr", "es"}, default "en"
        The language of the reports.
    output : path or list of paths, optional
        An `.html` file to write, with one report for all the periods.
    progress : callable, optional
        A function that is called while the map is read. It gets the number of blocks that are
        done, and the total number of blocks.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
        The key `strict` of the project file has the same effect.
    confidence : float, optional
        The level of the confidence intervals. The default is 0.95. R's workbooks always use 1.96
        standard errors.
    zones : path or open file, optional
        A file of polygons. The rates and the activity data are then also given for each zone.
    zone_column : str, optional
        The column of `zones` that has the name of each zone.
    zone_layer : str, optional
        The layer of `zones` to read, if the file has several.
    legend : path, DataFrame or dict, optional
        A table with the `code`, the `name` and, if you wish, the `color` of each class.
    title, author : str, optional
        The title and the author of the reports.
    charts : path, optional
        A folder in which to save the charts of the report, as PNG and SVG files.

    Returns
    -------
    ProjectResult
        The tables of each period, the tables of change, and the list of the files written.

    Raises
    ------
    InputError
        If the project file, or a table that it names, is missing, malformed or ambiguous.
    MapError
        If a map cannot be read, or if the maps are on different grids.
    DesignError, OutputError
        If the plots do not fit the strata that the project names, or if a file cannot be written.

    Warns
    -----
    RScriptWarning
        Where R gives a misleading figure and no warning.
    InputWarning, DesignWarning, MapWarning
        If plots were left out, if the sample is weak, or if a map may bias the areas.

    Notes
    -----
    The tables of each period are those of `accuracy_estimate`. They assume that the sample was
    stratified by the classes of that period's map. If it was not, give the keys `stratum` and
    `strata` in the project file. The result then also has the estimates of `assess`.

    Examples
    --------
    Each map has six pixels of 1 ha, and code 1 is forest. The maps show 2 ha of loss. The plots
    confirm only one of these two pixels, so the estimated loss is 1 ha.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from accuracy_estimate import run_project
    >>> header = "ncols 6 nrows 1 xllcorner 500000 yllcorner 0 cellsize 100\\n"
    >>> files = {
    ...     "2010.asc": header + "1 1 1 1 2 2",
    ...     "2020.asc": header + "1 1 2 2 2 2",
    ...     "plots.csv": '''x,y,in_2010,in_2020
    ...         500050,50,1,1\\n500150,50,1,1\\n500250,50,1,1
    ...         500350,50,1,2\\n500450,50,2,2\\n500550,50,2,2''',
    ...     "project.toml": '''map_crs = "EPSG:32631"
    ...         maps = { 2010 = "2010.asc", 2020 = "2020.asc" }
    ...         classes = { forest = 1, nonforest = 2 }
    ...         [reference]
    ...         points = "plots.csv"
    ...         columns = { 2010 = "in_2010", 2020 = "in_2020" }''',
    ... }
    >>> with TemporaryDirectory() as folder:
    ...     for name, text in files.items():
    ...         _ = Path(folder, name).write_text(text)
    ...     result = run_project(Path(folder, "project.toml"))
    >>> loss = result.periods["10-20"].CLASSES_ACC.loc["12"]
    >>> print(round(loss["maparea"]), round(loss["adj_area"]))
    2 1
    """
    with errors_naming_keys(), Notices(strict=strict) as notices:
        check_choice("lang", lang, LANGUAGES)
        runner = Runner(jobs, scheduler, progress)
        settings = read_project(
            project,
            notices,
            confidence=confidence,
            zones=zones,
            zone_column=zone_column,
            zone_layer=zone_layer,
            legend=legend,
            title=title,
            author=author,
        )
        notices.strict = strict or settings.strict
        if settings.design is not None:
            check_choice("design", settings.design, DESIGNS)
        if settings.options.peek("cluster_ids") is not None:
            check_choice("cluster_ids", settings.options.peek("cluster_ids"), CLUSTER_IDS)
        stack, cells = open_dates(settings, notices)
        outputs = check_outputs(settings, stack.files, output, charts)
        names = project_legend(settings, stack, notices)

        matrices: dict[str, Matrix] = {}
        plots, codes = None, set[int]()
        if settings.matrices:
            matrices, codes = read_matrices(settings, settings.matrices, notices)
        else:
            plots = read_labelled_plots(settings, stack, Runner(jobs), notices)
            if not settings.stratum:  # otherwise the strata are still to be read
                check_where(settings.options, notices)
            codes = plots.codes() if settings.forest else codes
        zoned = None
        if (polygons := settings.options.get("zones")) is not None:
            zoned = ZonedMap.count(polygons, stack, runner, settings.options, notices)
            plots = plots and plots.in_zones(replace(zoned, runner=Runner(jobs)))
        known = {*codes, *settings.forest, *settings.nonforest}
        transitions = count_transitions(settings, stack, cells, known, runner, notices, zoned)
        settings = within_class_limit(settings, transitions, plots, notices)
        if not settings.assesses_all_dates:
            outputs = check_outputs(settings, stack.files, output, charts)

        periods, assessments = estimate_periods(settings, transitions, matrices, plots, notices)
        best = assessments or {
            name: as_assessment(of_r, settings.confidence) for name, of_r in periods.items()
        }
        if zoned and not settings.stratum:
            best = with_regions_by_map_class(settings, best, transitions, plots, notices)
        best = with_names(settings, best, names, transitions.separator)
        assessments = best if assessments else {}
        as_forest = forest_over_all_dates(settings, transitions, plots)
        tables = forest_tables(settings, transitions, best, as_forest, notices)
        settings.options.warn_of_unused(notices)
        name_keys(notices)
        notices.emit()
        result = ProjectResult(
            periods,
            assessments,
            files=outputs.files,
            confidence=settings.confidence,
            titles={
                name: settings.title_of(span) for name, span in settings.periods_of_change().items()
            },
            **tables._asdict(),
            **notices.told(),
        )
        picture = None
        if outputs.pages or outputs.charts:
            picture = project_picture(settings, stack, transitions, plots, jobs)
        say = Language(lang)
        report = project_report(settings, outputs, result, best, picture, say)
        return replace(result, files=write_outputs(settings, outputs, result, report, say))
