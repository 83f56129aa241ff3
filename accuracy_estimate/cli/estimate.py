"""`accuracy-estimate estimate`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN


@click.command(
    "estimate",
    cls=Command,
    short_help="Compute the five tables of the R function, and write its workbook.",
    example=[
        "estimate --matrix examples/togo/matrix.csv --areas examples/togo/areas.csv -o togo.xlsx"
    ],
    headings={MAIN: "matrix samples areas pixel-size output lang"},
)
@options.matrix
@options.samples
@options.areas
@options.pixel_size("Hectares per pixel. Default: 0.09 (a 30 m pixel).", keyword="pixelsize")
@options.output("Write the same workbook as R (.xlsx), or a report (.html).")
@options.reading_sample
@options.reading_areas
def command(terminal: Terminal, /, **given: Any) -> None:
    """Compute the five tables of the R function accuracy.estimate, with exactly the same numbers.
    Like R, this command assumes that the strata of the sample are the classes of the map. For any
    other design, use the command 'assess'. You get a warning where the results of R are
    misleading. Areas with no unit in their header are read as pixels.
    """
    from accuracy_estimate.reports.r_tables import estimate_blocks
    from accuracy_estimate.workflow.estimate import accuracy_estimate

    areas, matrix = given.pop("areas", None), given.pop("matrix", None)
    output = given.pop("output", ())
    result = accuracy_estimate(areas, matrix, output, lang=terminal.say.code, **given)
    terminal.show(result, estimate_blocks, output)
