"""`accuracy-estimate run`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.parsing import number

_PROJECT_FILE = """A project file looks like this. Its paths are relative to its own folder.

\b
  name = "FC30"
  output = "validation"
  [maps]
  2003 = "map_2003.tif"
  2018 = "map_2018.tif"
  [classes]
  recode = { 2 = 3 }
  forest = 1
  nonforest = 3
  [reference]
  matrices = "ConfTab_FC30.RData"
  key = "MAP_VAL.{period}c"
  # Or, with labelled plots in place of matrices and key:
  # points = "plots.gpkg"
  # columns = { 2003 = "lc_03", 2018 = "lc_18" }

If the plots were not stratified by these maps, add stratum = "COLUMN" and strata = "sizes.csv" to
[reference]. Otherwise the estimates can be biased.

If a message names an option that this command does not have, such as --crs or --nodata, add the
key of the same name to [reference] or [classes].
"""


@click.command(
    "run",
    cls=Command,
    short_help="Do the work of the whole R script, from a project file.",
    example=["run examples/synthetic/project.toml -o report.html"],
    headings={MAIN: "output lang", "Report": "confidence legend title author charts"},
    epilog=_PROJECT_FILE,
)
@click.argument("project", metavar="PROJECT.toml")
@options.output("Also write one report (.html) that covers all the periods.")
@options.option(
    "--confidence",
    parse=number,
    metavar="LEVEL",
    help="Confidence level of the intervals. Default: 0.95. The R workbooks always use "
    "1.96 standard errors.",
)
@options.zones("File of polygons. Also give the rates and the activity data of each region.")
@options.option(
    "--legend",
    metavar="FILE",
    help="Table that names the classes, with the columns code, name and color (optional).",
)
@options.option("--title", metavar="TEXT", help="Title of the report.")
@options.option("--author", metavar="TEXT", help="Author of the report.")
@options.option(
    "--charts", metavar="FOLDER", help="Save the report's charts in this folder, as PNG and SVG."
)
@options.jobs
@options.scheduler
def command(terminal: Terminal, /, **given: Any) -> None:
    """Do the work of the whole R script. The project file names the map of each date and the
    reference data. This command counts the maps, and writes the same workbook as R for each
    period. It also gives the forest cover, the rates of change per year and the activity data.
    """
    from accuracy_estimate.reports.period_tables import run_blocks
    from accuracy_estimate.workflow.run import run_project

    with terminal.progress_bar() as progress:
        result = run_project(progress=progress, lang=terminal.say.code, **given)
    terminal.show(result, run_blocks, result.files)
