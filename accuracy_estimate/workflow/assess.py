"""The public function `assess`: read the inputs, choose the design, estimate, and write."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from accuracy_estimate.designs.assessment import assess_design
from accuracy_estimate.designs.base import Population, Settings
from accuracy_estimate.designs.resolve import DESIGNS, resolve_design
from accuracy_estimate.designs.two_stage import CLUSTER_IDS
from accuracy_estimate.designs.weights import with_weights
from accuracy_estimate.errors import (
    DesignError,
    InputError,
    check_choice,
    check_positive,
    quoted,
)
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.files import FilePath, Outputs, output_files
from accuracy_estimate.labels import label, match
from accuracy_estimate.messages import LANGUAGES, Language, Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options, Reading
from accuracy_estimate.readers.samples.load import joined_sources
from accuracy_estimate.readers.samples.rows import reasons
from accuracy_estimate.readers.where import check_where
from accuracy_estimate.reports.model import Report
from accuracy_estimate.units import UNKNOWN, Areas
from accuracy_estimate.workflow.agreement import disputes_target, read_with_disputes, with_agreement
from accuracy_estimate.workflow.assess_inputs import (
    Inputs,
    count_map,
    count_zones,
    map_inputs,
    open_map,
    read_inputs,
)
from accuracy_estimate.workflow.assess_legend import with_legend_names
from accuracy_estimate.workflow.legend import class_legend
from accuracy_estimate.workflow.map_gaps import population_with_gaps
from accuracy_estimate.workflow.population import with_regions
from accuracy_estimate.workflow.provenance import provenance
from accuracy_estimate.workflow.reporting import write_outputs
from accuracy_estimate.workflow.sums import Asked, combinations, with_combinations
from accuracy_estimate.workflow.tables import check_one_of, check_pixel_size, check_sample_options

_ZONE = "zone"


def assess_inputs(
    inputs: Inputs, settings: Settings, options: Options, notices: Notices
) -> Assessment:
    """Choose the design for inputs that are already read, and compute the estimates."""
    sample = with_weights(inputs.sample)
    design = resolve_design(sample, options.values(), inputs.area_labels, notices)
    try:
        sample, parts, population = population_with_gaps(
            sample, design, inputs.areas, inputs.on_map, options, notices
        )
        population = _with_means(population, inputs.areas)
        if inputs.zoned and inputs.on_map:
            scale = inputs.on_map.sizes.sum() / inputs.zoned.areas.sizes.sum()
            sizes = {
                name: class_areas * scale for name, class_areas in inputs.zoned.by_region().items()
            }
            population = with_regions(population, parts, sizes, inputs.on_map, options, notices)
        order = [*inputs.order, *(() if population.mapped is None else population.mapped.index)]
        result = assess_design(design(parts, population, settings, sample.source, notices), order)
    except DesignError as error:
        if not sample.left_out:
            raise
        # The rows that were left out are often the cause.
        *others, last = error.problems
        counted = Notice(
            "with_left_out",
            source=last.source,
            option=last.option,
            choices=last.choices,
            problem=last.changed(source=None),
            reasons=reasons(sample.left_out),
        )
        raise DesignError(*others, counted) from error
    if "primary_units" in result.strata:
        options.get("cluster_ids")
    if result.area_unit in (UNKNOWN, "pixels") and "value" not in parts:
        notices.note("unit_kept")
    return replace(result, columns=sample.columns, left_out=sample.left_out, **notices.told())


def _with_means(population: Population, given: Areas | None) -> Population:
    """Add each stratum's mean from the given areas, because a drawn sample records only sizes."""
    strata = population.strata
    if strata is None or strata.means is not None or given is None or given.means is None:
        return population
    means = given.renamed(match(given.sizes.index, strata.sizes.index)).means
    if means is None or means.reindex(strata.sizes.index).isna().any():
        return population
    return replace(population, strata=replace(strata, means=means))


def _check_options(options: Options, confidence: float, matrix: Any, has_map: bool) -> None:
    design, mean = options.get("design"), options.peek("population_mean")
    if design is not None:
        check_choice("design", design, DESIGNS)
    if options.peek("cluster_ids") is not None:
        check_choice("cluster_ids", options.peek("cluster_ids"), CLUSTER_IDS)
    if not (isinstance(confidence, float) and 0 < confidence < 1):
        raise InputError.of("bad_confidence", option="confidence", value=quoted(confidence))
    if mean is not None and (design != "regression" or matrix is not None or not abs(mean) < 1e30):
        raise InputError.of("bad_population_mean", option="population_mean")
    if options.peek("mean_column") and (
        design not in (None, "stratified", "regression") or mean is not None or matrix is not None
    ):
        raise InputError.of("bad_mean_column", option="mean_column")
    check_positive("population_size", options.peek("population_size"), whole=True)
    if not has_map and options.peek("nodata") not in (None, (), []):
        raise InputError.of("nodata_needs_map", option="nodata")
    check_sample_options(matrix, options)
    if options.peek("zones") is not None:
        if matrix is not None:
            raise InputError.of("regions_need_plots", option="samples")
        if options.peek("by") not in (None, _ZONE):
            raise InputError.of("regions_twice", option="by")


def assess(
    samples: Any = None,
    areas: Any = None,
    design: str | None = None,
    *,
    matrix: Any = None,
    map: FilePath | Sequence[FilePath] | None = None,
    confidence: float = 0.95,
    fpc: bool = False,
    by: str | None = None,
    sum: Asked = None,
    difference: Asked = None,
    years: float | None = None,
    merge: Mapping[Any, Any] | None = None,
    pixel_size: float | None = None,
    population_mean: float | None = None,
    population_size: int | None = None,
    cluster_ids: str | None = None,
    labels: Sequence[Any] | None = None,
    zones: Any = None,
    zone_column: str | None = None,
    zone_layer: str | None = None,
    nodata: Any = None,
    jobs: int | None = None,
    strict: bool = False,
    lang: str = "en",
    output: Outputs = None,
    legend: Any = None,
    title: str | None = None,
    author: str | None = None,
    charts: FilePath | None = None,
    disputes: FilePath | None = None,
    progress: Callable[[int, int], None] | None = None,
    **reading: Unpack[Reading],
) -> Assessment:
    """Estimate the area and the accuracy of each class from a labelled sample.

    The function uses the estimators that fit the sampling design. It gives each figure with its
    standard error and its confidence interval. Give either `samples` or `matrix`.

    Parameters
    ----------
    samples : path, DataFrame, dict or list, optional
        A table with one row for each sample unit. It has the unit's reference class and, as the
        design requires, its map class or its stratum or both. A file from `draw_sample` that has
        been labelled needs no other input. A list of paths or DataFrames is stacked.
    areas : path, dict, Series or Counts, optional
        The size of each stratum, as an area or as a number of pixels.
    design : str, optional
        How the sample was drawn: "stratified", "simple", "systematic", "post-stratified",
        "two-stage" or "regression". The default is the design that the sample records. If it
        records none, the default is "two-stage" for a sample with a column of clusters, and
        "stratified" for any other.
    matrix : path, DataFrame, dict or array, optional
        An error matrix, in place of `samples`. It has counts of sample units, with the map
        classes in rows and the reference classes in columns.
    map : path or list of paths, optional
        A raster, or one raster for each date. The function counts the mapped areas on it, and
        reads the map class at the coordinates of each sample unit.
    confidence : float, default 0.95
        The level of every confidence interval, between 0 and 1.
    fpc : bool, default False
        If True, apply the finite population correction. The function must then know the number
        of units in each stratum, such as its number of pixels.
    by : str, optional
        The column of `samples` that names each unit's region. Each region then gets its own
        estimates too, in `regions`.
    sum : dict or list of str, optional
        Areas to add up, as `{name: [A, B, ...]}` or as `["NAME=A,B"]`. A member is the code of a
        class, the name of a class, or an earlier sum. The estimates are in `combined`.
    difference : dict or list of str, optional
        Differences A − B, written like `sum`. A member may also be any sum, or an earlier
        difference.
    years : float, optional
        The length of the period in years. The result then has `area_per_year` and
        `combined_per_year`.
    merge : dict, optional
        Strata to join for the variance, as `{small: similar}`. Use it for a stratum that has
        fewer than two sample units.
    pixel_size : float, optional
        The area of one pixel in hectares, if `areas` is in pixels. A 30 m pixel has 0.09 ha.
    population_mean : float, optional
        The mean of the map column over all the units of the population. It is for the
        "regression" design, when the reference values are measurements.
    population_size : int, optional
        The number of units in the population, in place of `areas`.
    cluster_ids : {"global", "by-stratum"}, optional
        Use "global" if one cluster can lie in several strata. Use "by-stratum" if the numbering
        of the clusters starts again in each stratum.
    labels : list, optional
        The classes of a matrix or a list of areas that does not name them, in order.
    zones : path, optional
        A file of polygons that are the regions, in place of `by`. It needs `map`. Each plot
        belongs to the zone that holds the centre of its pixel. The mapped areas of each region
        are counted on the map.
    zone_column : str, optional
        The column of `zones` that has the name of each zone.
    zone_layer : str, optional
        The layer of `zones` to read, if the file has several.
    nodata : number, list of numbers or "none", optional
        The values that mean "no data". They replace the nodata value that the map declares.
        Give "none" to ignore the declared value.
    jobs : int, optional
        The number of threads that read the map. The default is one for each core, up to 8.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
    lang : {"en", "fr", "es"}, default "en"
        The language of the reports.
    output : path or list of paths, optional
        The files to write: a report (`.html` or `.xlsx`), or a table with one estimate in each
        row (`.csv`).
    legend : path, DataFrame or dict, optional
        A table with the `code`, the `name` and, if you wish, the `color` of each class.
    title, author : str, optional
        The title and the author of the report.
    charts : path, optional
        A folder in which to save the charts of the report.
    disputes : path, optional
        A file to write (`.csv` or `.xlsx`), for the review of the plots whose labels disagree.
    progress : callable, optional
        A function that is called while the map is read. It gets the number of blocks that are
        done, and the total number of blocks.
    **reading
        How to read the inputs. `help(accuracy_estimate)` describes each option.

        - Any table: `decimal`, `encoding`, `where`, `recode`.
        - The matrix: `sheet`, `range`, `reference_in`.
        - The sample: `sheet`, `range`, `map_column`, `reference_column`, `stratum_column`,
          `id_column`, `cluster_column`, `weight_column`, `size_column`, `x_column`, `y_column`,
          `crs`, `reference_as`, `shares`, `join`, `exclude`, `repeats`.
        - The areas: `areas_sheet`, `areas_range`, `class_column`, `area_column`, `area_unit`,
          `add_areas`, `mean_column`.
        - The map: `band`, `map_crs`, `align`, `boundary`, `breaks`.

    Returns
    -------
    Assessment
        The main tables are `area`, `users_accuracy`, `producers_accuracy`, `overall_accuracy` and
        `error_matrix`. `Estimates` describes them and their columns.

    Raises
    ------
    InputError
        If a table or an option is missing, malformed or ambiguous.
    DesignError
        If the sample does not fit the design. For example, a stratum has fewer than two units.
    MapError, OutputError
        If the map cannot be used, or if an output cannot be written.

    Warns
    -----
    InputWarning, DesignWarning, MapWarning
        If rows were left out, if the sample is weak, or if the map may bias the areas.

    Notes
    -----
    Let W_h be the share of stratum h in the total area A, and n_h its number of sample units. Let
    p_h be the share of these units that have a given reference class. For a stratified sample,
    the area of that class and its standard error are (Olofsson et al. 2014)::

        area = A Σ W_h p_h
        SE   = A √(Σ W_h² p_h (1 − p_h) / (n_h − 1))

    Each accuracy is a ratio of two estimated totals, so the strata need not be the map classes
    (Stehman 2014). `docs/methods.md` has the formulas of the other designs and of the bounds.

    References
    ----------
    Olofsson et al. (2014), Remote Sensing of Environment 148, 42–57.

    Stehman (2014), International Journal of Remote Sensing 35, 4923–4939.

    Examples
    --------
    This is the example of Olofsson et al. (2014), with the counts of their table 8. They report
    21,158 ± 6,158 ha of forest loss, and an overall accuracy of 0.95.

    >>> from accuracy_estimate import assess
    >>> pixels = {"loss": 200_000, "gain": 150_000, "forest": 3_200_000, "other": 6_450_000}
    >>> counts = [[66, 0, 5, 4], [0, 55, 8, 12], [1, 0, 153, 11], [2, 1, 9, 313]]
    >>> result = assess(matrix=counts, labels=list(pixels), areas=pixels, pixel_size=0.09)
    >>> loss = result.area.loc["loss"]
    >>> print(f"{loss['estimate']:,.0f} ± {loss['half_width']:,.0f} {result.area_unit}")
    21,158 ± 6,158 ha
    >>> print(round(result.overall_accuracy["estimate"], 2))
    0.95

    A sample can also be a table of plots. Here, class A has 100 × 30/40 + 300 × 10/40 = 150 ha.

    >>> plots = {"map": ["A"] * 40 + ["B"] * 40, "reference": list("AAAB" * 10 + "BBBA" * 10)}
    >>> result = assess(plots, {"A": 100, "B": 300}, "stratified", area_unit="ha")
    >>> print(round(result.area.loc["A", "estimate"]))
    150
    """
    check_choice("lang", lang, LANGUAGES)
    check_one_of(samples=samples, matrix=matrix)
    design_options = {
        "design": design,
        "by": by,
        "pixel_size": pixel_size,
        "population_mean": population_mean,
        "population_size": population_size,
        "cluster_ids": cluster_ids,
        "nodata": nodata,
        "zones": zones,
        "zone_column": zone_column,
        "zone_layer": zone_layer,
    }
    options = Options(
        reading,
        labels=labels,
        jobs=jobs,
        fpc=fpc or None,
        title=title,
        author=author,
        **design_options,
    )
    _check_options(options, confidence, matrix, has_map=map is not None)
    check_positive("years", years)
    combined = combinations(sum, difference)
    merged = {label(old): label(new) for old, new in (merge or {}).items()}
    settings = Settings(confidence, bool(options.get("fpc")), merged, population_mean, cluster_ids)
    tables = {"samples": samples, "matrix": matrix, "areas": areas, "legend": legend}
    joined = joined_sources(options)

    with Notices(strict=strict) as notices:
        check_pixel_size(pixel_size, notices)
        stack = open_map(map, options, notices)
        map_files = map_inputs(stack, options)
        files = [*tables.values(), *joined, *map_files]
        targets = output_files(output, (".html", ".xlsx", ".csv"), files)
        review = disputes_target(disputes, files, targets)
        source = count_map(stack, options, progress, notices)
        if source:
            options = options.changed(recode=source.with_buffers(options.get("recode"), notices))
        zoned = count_zones(source, options, notices)
        read = partial(read_inputs, samples, matrix, areas, source, zoned=zoned)
        class_names = class_legend(legend, source, options, notices)
        options = with_legend_names(class_names, read, options, notices)
        inputs = read_with_disputes(read, review, options, notices)
        result = assess_inputs(inputs, settings, options, notices)
        check_where(options, notices)
        result = with_agreement(
            result,
            inputs.sample.labelling,
            lambda other_options, other_notices: assess_inputs(
                read(other_options, other_notices), settings, other_options, other_notices
            ),
            options,
            notices,
        )
        names, colors = class_names.names_and_colors(result.area.index)
        result = replace(result, names=names, colors=colors)
        result = with_combinations(result, combined, years, notices)
        if targets:
            title, author = options.get("title"), options.get("author")
        options.warn_of_unused(notices)
        result = replace(result, by=_ZONE if zoned else by, **notices.told())
        notices.emit()
        if targets or charts is not None:
            asked = (
                design_options
                | vars(settings)
                | {"design": result.design, "map": map, "lang": lang}
            )
            asked |= {"sum": sum, "difference": difference, "years": years}
            record = provenance("assess", tables, {**asked, **reading}, map_files)
            report = Report(
                "", {"": result}, provenance=record, title=title, author=author, **notices.told()
            )
            if source and any(target.suffix.lower() == ".html" for target in targets):
                from accuracy_estimate.workflow.map_picture import map_picture

                report = replace(report, picture=map_picture(source, options.peek("recode")))
            write_outputs(targets, charts, files, report, Language(lang))
    return result
