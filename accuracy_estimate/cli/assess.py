"""`accuracy-estimate assess`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.options import option, switch
from accuracy_estimate.cli.parsing import Pairs, Repeated, number, whole_number

# Importing these names from designs/resolve.py would load numpy. A test keeps the two lists equal.
_DESIGNS = ("stratified", "simple", "systematic", "post-stratified", "two-stage", "regression")


@click.command(
    "assess",
    cls=Command,
    short_help="Estimate areas and accuracies, and write the report.",
    example=[
        "assess --matrix examples/togo/matrix.csv --areas examples/togo/areas.csv "
        "--pixel-size 0.09 -o report.html"
    ],
    headings={
        MAIN: "samples matrix areas map pixel-size output lang",
        "Sampling design": (
            "design confidence fpc merge cluster-ids population-mean population-size"
        ),
        "More estimates": "sum difference years",
        "Report": "legend title author charts disputes",
        "Regions": "by",
    },
)
@options.samples
@options.matrix
@options.areas
@option(
    "--map",
    kind=Repeated,
    metavar="FILE",
    help="Map that gives the areas and the map class of each plot. Give one map for each date.",
)
@option(
    "--design",
    type=click.Choice(_DESIGNS),
    help="How the sample was drawn. Default: the design that the file records. If it "
    "records none, the default is two-stage with a column of clusters, and otherwise "
    "stratified.",
)
@option(
    "--confidence",
    parse=number,
    metavar="LEVEL",
    help="Confidence level of the intervals. Default: 0.95.",
)
@switch("--fpc", help="Apply the finite population correction.")
@option(
    "--by",
    metavar="COLUMN",
    help="Column of the sample that names regions. Also give estimates for each region.",
)
@option(
    "--sum",
    kind=Repeated,
    metavar="NAME=A,B",
    help="Also estimate the total area of two or more classes, and call it NAME.",
)
@option(
    "--difference",
    kind=Repeated,
    metavar="NAME=A,B",
    help="Also estimate the area of A minus the area of B, such as a net change. A and B "
    "are classes, or names from --sum.",
)
@option(
    "--years",
    parse=number,
    metavar="N",
    help="Length of the period, in years. Also give the areas per year.",
)
@option(
    "--merge",
    kind=Pairs,
    metavar="STRATUM=OTHER",
    help="Merge a stratum that has fewer than two plots with a similar stratum.",
)
@option(
    "--cluster-ids",
    type=click.Choice(("global", "by-stratum")),
    help="'global' if a cluster id means the same cluster in all strata. 'by-stratum' if "
    "the ids start again in each stratum.",
)
@options.pixel_size("Hectares per pixel, if the areas are in pixels.")
@option(
    "--population-mean",
    parse=number,
    metavar="X",
    help="Mean of the map's value over the whole population, for a regression on measurements.",
)
@option(
    "--population-size",
    parse=whole_number,
    metavar="N",
    help="Number of units in the population, in place of --areas.",
)
@options.output("Write a report (.html, .xlsx) or a table of the estimates (.csv).")
@option(
    "--legend",
    metavar="FILE",
    help="Table that names the classes, with the columns code, name and color (optional).",
)
@option("--title", metavar="TEXT", help="Title of the report.")
@option("--author", metavar="TEXT", help="Author of the report.")
@option("--charts", metavar="FOLDER", help="Save the report's charts in this folder.")
@option(
    "--disputes",
    metavar="FILE",
    help="Write the plots that were given different labels (.csv, .xlsx), so that you can "
    "review them.",
)
@options.reading_sample
@options.reading_design
@options.reading_areas
@options.reading_map
@options.zones("File of polygons. Also give estimates for each region. This option needs --map.")
@options.jobs
def command(terminal: Terminal, /, **given: Any) -> None:
    """Estimate the area of each class and the accuracy of the map, with confidence intervals. Give
    the sample with --samples or --matrix, and the areas with --areas or --map. A labelled file
    from the command 'draw' needs only --samples. The strata are the map classes, unless the sample
    has a column of strata.
    """
    from accuracy_estimate.reports.tables import assessment_parts
    from accuracy_estimate.workflow.assess import assess

    with terminal.progress_bar() as progress:
        result = assess(progress=progress, lang=terminal.say.code, **given)
    terminal.show(result, assessment_parts, given.get("output", ()))
