"""The public function `crosscheck`, which compares our figures with R's on the user's data."""

from collections.abc import Sequence
from typing import Any, Unpack

import pandas as pd

from accuracy_estimate.compat.compare import Comparison, differences
from accuracy_estimate.compat.forensics import implied_pixel_size, misplaced_rows
from accuracy_estimate.compat.tables import EstimateResult
from accuracy_estimate.errors import InputError, RScriptWarning, check_positive, listed
from accuracy_estimate.files import name_of
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options, Reading
from accuracy_estimate.readers.r_report import read_r_report
from accuracy_estimate.readers.where import check_where
from accuracy_estimate.workflow.estimate_inputs import LANDSAT_PIXEL, RInputs, read_inputs
from accuracy_estimate.workflow.r_bridge import RFailure, load_function
from accuracy_estimate.workflow.r_names import under_either_name
from accuracy_estimate.workflow.tables import check_one_of


def _own_inputs(
    report: Any, tables: dict[str, pd.DataFrame], pixelsize: float | None, notices: Notices
) -> RInputs:
    """Read the matrix and the pixel counts from R's workbook, and work out the pixel size."""
    pixels, classes = tables["PREDICTED_PX"], tables["CLASSES_ACC"]
    if pixels.empty or pixels.isna().all().all():
        raise InputError.of("r_report_empty", source=name_of(report), option="matrix")
    inputs = read_inputs(report, report, None, 1, Options({"area_unit": "pixels"}), Notices())
    if pixelsize is None:
        known = classes.apply(pd.to_numeric, errors="coerce").reindex(inputs.sizes.index)
        if (
            "maparea" not in known
            or not (known["maparea"] >= 0).all()
            or not known["maparea"].any()
        ):
            raise InputError.of(
                "r_report_pixel_size",
                source=name_of(report),
                option="pixel_size",
                choices=[LANDSAT_PIXEL],
            )
        pixelsize = implied_pixel_size(inputs.sizes, known, LANDSAT_PIXEL)
    notices.note("pixel_size", size=pixelsize)
    notices.note("report_limits")
    if moved := misplaced_rows(inputs.matrix):
        notices.warn(RScriptWarning, "r_rows_suspect", classes=listed(moved))
    return RInputs(name_of(report), inputs.matrix, inputs.sizes, pixelsize)


def _tables_of_script(
    script: Any, inputs: RInputs, ours: EstimateResult
) -> dict[str, pd.DataFrame]:
    matrix, sizes = inputs.matrix, inputs.sizes
    if set(matrix.index) != set(matrix.columns):  # caret would have given R a square table
        matrix, sizes = ours.ERROR_MATRIX, ours.PREDICTED_PX
    return load_function(script)(sizes, matrix, inputs.pixelsize)


def crosscheck(
    areas_map: Any = None,
    error_matrix: Any = None,
    *,
    script: Any = None,
    report: Any = None,
    samples: Any = None,
    pixel_size: float | None = None,
    labels: Sequence[Any] | None = None,
    strict: bool = False,
    areas: Any = None,
    matrix: Any = None,
    **reading: Unpack[Reading],
) -> Comparison:
    """Compare the five tables of `accuracy_estimate` with those of R, on your own data.

    Every cell must be equal, with no tolerance. Give either `script` or `report`.

    Parameters
    ----------
    areas_map : path, dict, Series, Counts or list, optional
        The number of pixels of each map class, as for `accuracy_estimate`.
    error_matrix : path, DataFrame, dict or array, optional
        The counts of sample units, with the map classes in rows and the reference classes in
        columns.
    script : path or open file, optional
        Your R script. Only its function `accuracy.estimate` is run. This needs R and rpy2.
    report : path or open file, optional
        A workbook that R wrote. The tables are computed again from the areas and the matrix in
        the workbook, unless you give other inputs. This does not need R. A workbook keeps 15
        significant digits, so only these are compared.
    samples : path, DataFrame, dict or list, optional
        In place of the matrix, a table with the map class and the reference class of each sample
        unit.
    pixel_size : float, optional
        The area of one pixel in hectares. If `report` is the only input, the default is the size
        that its areas imply. Otherwise the default is 0.09.
    labels : list, optional
        The classes of a matrix or a list of areas that does not name them, in order.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
    areas, matrix : optional
        Other names for the first two arguments. The messages use these names.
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
    Comparison
        `identical` says whether all the cells agree, and `differences` lists those that do not.
        `silent_failures` lists the known faults of R that affect your data.

    Raises
    ------
    InputError
        If an input cannot be read, or if `script` is given and R cannot be started. A difference
        between the tables is not an error.

    Warns
    -----
    RScriptWarning
        Where R gives a misleading figure and no warning.

    Examples
    --------
    Here, a workbook from `accuracy_estimate` stands in for one that R wrote.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from accuracy_estimate import accuracy_estimate, crosscheck
    >>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
    >>> with TemporaryDirectory() as folder:
    ...     workbook = Path(folder, "old.xlsx")
    ...     _ = accuracy_estimate({"loss": 1000, "stable": 9000}, matrix, workbook, 0.09)
    ...     comparison = crosscheck(report=workbook)
    >>> comparison.identical
    True
    """
    with Notices(strict=strict) as notices:
        check_one_of(script=script, report=report)
        check_positive("pixel_size", pixel_size)
        areas = under_either_name(areas=areas, areas_map=areas_map)
        matrix = under_either_name(matrix=matrix, error_matrix=error_matrix)
        options = Options(reading, labels=labels)
        theirs = {} if report is None else read_r_report(report, notices)
        if report is not None and matrix is None and samples is None and areas is None:
            inputs = _own_inputs(report, theirs, pixel_size, notices)
        else:
            if matrix is None and samples is None:
                matrix = report
            inputs = read_inputs(areas, matrix, samples, pixel_size, options, notices)
        check_where(options, notices)
        options.warn_of_unused(notices)
        ours = inputs.estimate(notices)
        failure = None
        if script is not None:
            try:
                theirs = _tables_of_script(script, inputs, ours)
            except RFailure as error:
                failure = str(error)
        cells, differing = (
            (0, ()) if failure else differences(theirs, ours, stored=report is not None)
        )
        notices.emit()
        silent = tuple(notice for notice, kind in notices.warned.items() if kind is RScriptWarning)
        return Comparison(cells, differing, failure, silent, **notices.told())
