"""`accuracy-estimate crosscheck`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.options import option


@click.command(
    "crosscheck",
    cls=Command,
    short_help="Compare the results with your R script, or with a workbook from R.",
    example=[
        "estimate --matrix examples/togo/matrix.csv --areas examples/togo/areas.csv -o togo.xlsx",
        "crosscheck --report togo.xlsx",
    ],
    headings={MAIN: "report script matrix samples areas pixel-size"},
)
@option(
    "--script",
    metavar="FILE.R",
    help="Your R script. Only its function accuracy.estimate is run. This needs R and rpy2.",
)
@option(
    "--report",
    metavar="FILE.xlsx",
    help="Workbook that R wrote. It is computed again from the inputs that it contains. "
    "This does not need R.",
)
@options.matrix
@options.samples
@options.areas
@options.pixel_size("Hectares per pixel. Default: the size that the workbook used, or else 0.09.")
@options.reading_sample
@options.reading_areas
def command(terminal: Terminal, /, **given: Any) -> int:
    """Check that this program and R give the same value in every cell of the five tables. Give a
    workbook from R with --report, or give --script and its input tables. You are also told if R
    gives misleading results for this data without a warning. The exit status is 1 if any cell
    differs. The example first makes a workbook to check.
    """
    from accuracy_estimate.reports.r_tables import comparison_parts
    from accuracy_estimate.workflow.crosscheck import crosscheck

    areas, matrix = given.pop("areas", None), given.pop("matrix", None)
    result = crosscheck(areas, matrix, **given)
    terminal.show(result, comparison_parts)
    return 0 if result.identical else 1
