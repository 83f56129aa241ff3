"""The public function `accuracy_estimate`, which is the port of the R function."""

from collections.abc import Sequence
from typing import Any, Unpack

from accuracy_estimate.compat.tables import EstimateResult
from accuracy_estimate.errors import check_choice
from accuracy_estimate.files import Outputs, output_files, staged
from accuracy_estimate.messages import LANGUAGES, Language
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options, Reading
from accuracy_estimate.readers.samples.load import joined_sources
from accuracy_estimate.readers.where import check_where
from accuracy_estimate.reports.model import Report
from accuracy_estimate.reports.r_workbook import write_r_workbook
from accuracy_estimate.workflow.estimate_inputs import LANDSAT_PIXEL, read_inputs
from accuracy_estimate.workflow.provenance import provenance
from accuracy_estimate.workflow.r_names import under_either_name
from accuracy_estimate.workflow.reporting import as_assessment, write_reports


def accuracy_estimate(
    areas_map: Any = None,
    error_matrix: Any = None,
    filename: Outputs = None,
    pixelsize: float = LANDSAT_PIXEL,
    *,
    samples: Any = None,
    labels: Sequence[Any] | None = None,
    lang: str = "en",
    strict: bool = False,
    areas: Any = None,
    matrix: Any = None,
    output: Outputs = None,
    pixel_size: float | None = None,
    **reading: Unpack[Reading],
) -> EstimateResult:
    """Compute the five tables of the R function `accuracy.estimate`, with the same digits.

    Like R, the function assumes that the sample was stratified by the classes of the map that it
    assesses. For any other design, use `assess`. Give either `error_matrix` or `samples`.

    Parameters
    ----------
    areas_map : path, dict, Series, Counts or list, optional
        The number of pixels of each map class. If the name or the header of the areas states
        another unit, they are converted. The files of a list are stacked. You can leave it out if
        the matrix has the areas beside it, or if the sample came from `draw_sample`.
    error_matrix : path, DataFrame, dict or array, optional
        The counts of sample units, with the map classes in rows and the reference classes in
        columns. `pandas.crosstab(map, reference)` gives such a table.
    filename : path or list of paths, optional
        The files to write: R's workbook (`.xlsx`), a report (`.html`), or both.
    pixelsize : float, default 0.09
        The area of one pixel in hectares. The default is that of a 30 m pixel.
    samples : path, DataFrame, dict or list, optional
        In place of the matrix, a table with the map class and the reference class of each sample
        unit. A list of paths or DataFrames is stacked.
    labels : list, optional
        The classes of a matrix or a list of areas that does not name them, in order.
    lang : {"en", "fr", "es"}, default "en"
        The language of the HTML report.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
    areas, matrix, output, pixel_size : optional
        Other names for the first four arguments. The messages and the other functions use these
        names. Give each argument under one name only.
    **reading
        How to read the tables. `help(accuracy_estimate)` describes each option.

        - Any table: `decimal`, `encoding`, `where`, `recode`.
        - The matrix: `sheet`, `range`, `reference_in`.
        - The sample: `sheet`, `range`, `map_column`, `reference_column`, `stratum_column`,
          `id_column`, `reference_as`, `join`, `exclude`, `repeats`.
        - The areas: `areas_sheet`, `areas_range`, `class_column`, `area_column`, `area_unit`,
          `add_areas`.

    Returns
    -------
    EstimateResult
        R's five tables, and their figures before rounding.

    Raises
    ------
    InputError
        If a table or an option is missing, malformed or ambiguous.
    OutputError
        If an output cannot be written.

    Warns
    -----
    RScriptWarning
        Where R gives a misleading figure and no warning. For example, R drops the area of a map
        class that has no sample unit.
    InputWarning
        If rows were left out, or if a table may have been misread.

    Notes
    -----
    Let W_i be the share of map class i in the total area A. Of its n_i sample units, n_ij have
    the reference class j. The estimators are those of Olofsson et al. (2014, equations 1 to 10)::

        cell of the error matrix    p_ij = W_i n_ij / n_i
        area of class j             A Σ_i p_ij
        its standard error          A √(Σ_i (W_i p_ij − p_ij²) / (n_i − 1))
        overall accuracy            Σ_j p_jj
        user's accuracy             p_ii / Σ_j p_ij
        producer's accuracy         p_jj / Σ_i p_ij

    Each `CI` is 1.96 standard errors. That is too narrow for a rare class, and `assess` gives
    bounds that allow for this.

    References
    ----------
    Olofsson et al. (2014), Remote Sensing of Environment 148, 42–57.

    Examples
    --------
    This is the example of Olofsson et al. (2014), with the counts of their table 8. They report
    21,158 ± 6,158 ha of forest loss, with a user's accuracy of 0.88 and a producer's accuracy
    of 0.75.

    >>> from accuracy_estimate import accuracy_estimate
    >>> pixels = {"loss": 200_000, "gain": 150_000, "forest": 3_200_000, "other": 6_450_000}
    >>> counts = [[66, 0, 5, 4], [0, 55, 8, 12], [1, 0, 153, 11], [2, 1, 9, 313]]
    >>> result = accuracy_estimate(pixels, counts, pixelsize=0.09, labels=list(pixels))
    >>> loss = result.CLASSES_ACC.loc["loss"]
    >>> print(f"{loss['adj_area']:,.0f} ± {loss['CI_adj_area']:,.0f} ha")
    21,158 ± 6,158 ha
    >>> print(round(loss["UA"], 2), round(loss["PA"], 2))
    0.88 0.75
    """
    with Notices(strict=strict) as notices:
        check_choice("lang", lang, LANGUAGES)
        say = Language(lang)
        areas = under_either_name(areas=areas, areas_map=areas_map)
        matrix = under_either_name(matrix=matrix, error_matrix=error_matrix)
        output = under_either_name(output=output, filename=filename)
        # `is` separates the default, which is an assumption, from a 0.09 that the user gave.
        given_size = None if pixelsize is LANDSAT_PIXEL else pixelsize
        pixel_size = under_either_name(pixel_size=pixel_size, pixelsize=given_size)
        options = Options(reading, labels=labels)
        inputs = {"areas": areas, "matrix": matrix, "samples": samples}
        targets = output_files(
            output, (".xlsx", ".html"), [*inputs.values(), *joined_sources(options)]
        )
        r_inputs = read_inputs(areas, matrix, samples, pixel_size, options, notices)
        check_where(options, notices)
        options.warn_of_unused(notices)
        result = r_inputs.estimate(notices)
        notices.emit()
        with staged(*targets) as paths:
            for target, path in paths.items():
                if target.suffix.lower() == ".xlsx":
                    write_r_workbook(path, result)
                    continue
                record = provenance(
                    "estimate",
                    inputs,
                    {"pixel_size": result.pixelsize, "lang": lang, **options.given},
                )
                report = Report(
                    "",
                    {"": as_assessment(result)},
                    result.warnings,
                    result.notes,
                    record,
                    assumptions=result.assumptions,
                )
                write_reports({target: path}, report, say)
        return result
