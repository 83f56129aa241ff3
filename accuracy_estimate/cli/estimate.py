"""`accuracy-estimate estimate`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import show


@click.command("estimate", short_help="The R script's five tables and its workbook.")
@options.matrix
@options.samples
@options.areas
@click.option(
    "--pixel-size",
    "pixelsize",
    type=options.Number(),
    metavar="HA",
    help="Hectares per pixel. [0.09]",
)
@options.output("Write R's workbook (.xlsx) or a report (.html). Repeatable.")
@options.lang
@options.as_json
@options.reading_sample
@options.reading_areas
def command(
    areas: str | None, matrix: str | None, output: tuple[str, ...], as_json: bool, **rest: Any
) -> None:
    """The five tables of the R function accuracy.estimate, digit for digit.

    It takes the sample to be stratified by the map that it judges, and warns where R would mislead.
    For any other design, use assess. Areas with no unit in their header are taken as pixels.

    \b
      accuracy-estimate estimate --matrix matrix.csv --areas pixels.csv -o report.xlsx
    """
    from accuracy_estimate.reports.r_tables import estimate_blocks
    from accuracy_estimate.workflow.estimate import accuracy_estimate

    result = accuracy_estimate(areas, matrix, output, **options.given(rest))
    show(
        result,
        lambda say: estimate_blocks(result, say),
        as_json=as_json,
        written=output,
        lang=rest["lang"],
    )
