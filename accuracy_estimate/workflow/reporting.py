"""Write a report in the format that a file's name asks for."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from accuracy_estimate.compat.tables import EstimateResult, Z
from accuracy_estimate.estimators.combinations import NormalAreas
from accuracy_estimate.estimators.covariance import stratified_covariance, with_variances
from accuracy_estimate.estimators.intervals import normal_quantile
from accuracy_estimate.estimators.result import Assessment, estimates, scaled, undefined
from accuracy_estimate.files import FilePath, output_files, staged
from accuracy_estimate.messages import Language, Notice
from accuracy_estimate.reports.file_names import without_folders
from accuracy_estimate.reports.model import Report


def write_reports(paths: Mapping[Path, Path], report: Report, say: Language) -> None:
    """Write a report in each format. `paths` maps each target file to its temporary file.

    The writers are imported late, so that only the libraries of the wanted formats are loaded.
    """
    for target, path in paths.items():
        if target.suffix.lower() == ".html":
            from accuracy_estimate.reports.html import write_html

            write_html(path, report, say)
        elif target.suffix.lower() == ".xlsx":
            from accuracy_estimate.reports.workbook import write_workbook

            write_workbook(path, without_folders(report), say)
        else:
            from accuracy_estimate.reports.tidy import write_tidy

            write_tidy(path, report.assessments[""])


def write_outputs(
    targets: Sequence[Path],
    charts: FilePath | None,
    inputs: Sequence[object],
    report: Report,
    say: Language,
) -> None:
    """Write the reports, and the charts if a folder was given. All files are written, or none."""
    if charts is None:
        with staged(*targets) as paths:
            write_reports(paths, report, say)
        return
    from accuracy_estimate.reports import charts as drawing

    pictures = drawing.chart_files(report, charts)
    with drawing.chart_folder(pictures):
        output_files(pictures, drawing.CHART_SUFFIXES, inputs)
        with staged(*targets, *pictures) as paths:
            write_reports({target: paths[target] for target in targets}, report, say)
            drawing.write_charts(paths, report, say)


def as_assessment(result: EstimateResult, confidence: float = 0.95) -> Assessment:
    """Convert R's unrounded figures to an `Assessment`, which is what the reports take.

    The bounds are R's estimate ± z SE, limited to the possible values. At 95%, z is R's 1.96.
    """
    z = Z if confidence == 0.95 else normal_quantile(confidence)
    classes, overall = result.unrounded["CLASSES_ACC"], result.unrounded["OVERALL_ACC"]

    def table(column: "pd.Series[float]", interval: "pd.Series[float]") -> pd.DataFrame:
        estimate, half = column.to_numpy(), interval.to_numpy() * (z / Z)
        half = np.where(np.isfinite(half + estimate), half, np.nan)
        lower, upper = np.clip([estimate - half, estimate + half], 0, 1)
        return estimates(column.index, estimate, half / z, lower, upper, z)

    shares = table(classes["adj_proparea"], classes["CI_adj_proparea"])
    whole, units = table(overall["accuracy"], overall["CI"]), result.ERROR_MATRIX.sum(axis=1)
    area = scaled(shares, classes["maparea"].sum())
    covariance = stratified_covariance(
        result.ERROR_MATRIX.to_numpy(float), classes["maparea"].to_numpy(float)
    )
    interval = Notice("method_r_interval")
    if z != Z:
        interval = Notice("method_r_interval_at", level=100 * confidence)
    return Assessment(
        proportion=shares,
        area=area,
        users_accuracy=table(classes["UA"], classes["CI_UA"]),
        producers_accuracy=table(classes["PA"], classes["CI_PA"]),
        overall_accuracy=whole.iloc[0],
        kappa=whole.iloc[1],
        mapped_area=classes["maparea"],
        counts=result.ERROR_MATRIX,
        error_matrix=result.unrounded["ERROR_MATRIX_PROP"],
        cells=undefined([]),
        variance_shares=result.variance_shares,
        stratum_counts=result.ERROR_MATRIX,
        design="r-script",
        confidence=confidence,
        z=z,
        joint=NormalAreas(with_variances(covariance, area["se"].to_numpy() ** 2)),
        area_unit=result.area_unit,
        fpc=False,
        sample_size=int(units.sum()),
        strata=pd.DataFrame({"share": classes["prop_maparea"], "units": units}),
        method=(Notice("method_r"), Notice("method_accuracy"), interval),
    )
