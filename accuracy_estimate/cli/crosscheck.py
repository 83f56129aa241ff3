"""`accuracy-estimate crosscheck`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import show


@click.command(
    "crosscheck", short_help="Compare with your R script, or with a workbook that it wrote."
)
@click.option(
    "--script",
    metavar="FILE.R",
    help="Run the function accuracy.estimate of this script. Needs R and rpy2.",
)
@click.option(
    "--report", metavar="FILE.xlsx", help="Recompute this workbook from its own inputs. Needs no R."
)
@options.matrix
@options.samples
@options.areas
@click.option(
    "--pixel-size",
    type=options.Number(),
    metavar="HA",
    help="Hectares per pixel. [0.09, or the report's]",
)
@options.lang_of_notices
@options.as_json
@options.reading_sample
@options.reading_areas
def command(areas: str | None, matrix: str | None, as_json: bool, lang: str, **rest: Any) -> int:
    """Compare every cell with R's, and say if the data falls into one of R's silent failures.

    The rest of the script is not run. The exit status is 1 if any cell differs.

    \b
      accuracy-estimate crosscheck --report FC30_Acc_03-18.xlsx
      accuracy-estimate crosscheck --script mine.R --matrix matrix.csv --areas pixels.csv
    """
    from accuracy_estimate.reports.r_tables import comparison_parts
    from accuracy_estimate.workflow.crosscheck import crosscheck

    result = crosscheck(areas, matrix, **options.given(rest))
    show(result, lambda _: comparison_parts(result), as_json=as_json, lang=lang)
    return 0 if result.identical else 1
