"""An assessment as one tidy table: a row for each estimate."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from accuracy_estimate.estimators.result import FIELDS, QUANTITIES, Assessment, Estimates
from accuracy_estimate.reports.csv_file import write_csv


def _rows(estimates: Estimates, unit: str) -> Iterator[list[Any]]:
    for name, area in estimates.mapped_area.dropna().items():
        yield ["mapped_area", name, area, *[None] * (len(FIELDS) - 1), unit]
    for quantity in QUANTITIES[: 2 if estimates.counts.empty else None]:
        for name, row in getattr(estimates, quantity).iterrows():
            yield [quantity, name, *row.tolist(), unit if quantity == "area" else ""]
    if not estimates.counts.empty:
        for quantity in ("overall_accuracy", "kappa"):
            yield [quantity, "", *getattr(estimates, quantity).tolist(), ""]
    for quantity, table, own_unit in (
        ("area_per_year", estimates.area_per_year, f"{unit}/year"),
        ("combined_area", estimates.combined, unit),
        ("combined_area_per_year", estimates.combined_per_year, f"{unit}/year"),
    ):
        if table is not None:
            for name, row in table.iterrows():
                yield [quantity, name, *row.tolist(), own_unit]


def write_tidy(path: Path, assessment: Assessment) -> None:
    """Write the table as CSV. The column `region` is empty in the rows of the whole map."""
    regions: dict[str, Estimates] = {"": assessment, **assessment.regions}
    write_csv(
        path,
        ["quantity", "class", *FIELDS, "unit", "region", "design", "confidence"],
        (
            [*row, name, assessment.design, assessment.confidence]
            for name, region in regions.items()
            for row in _rows(region, assessment.area_unit)
        ),
    )
