"""`accuracy-estimate plan`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.options import option
from accuracy_estimate.cli.parsing import Pairs, Stacked, number, whole_number


@click.command(
    "plan",
    cls=Command,
    short_help="Compute how many plots to sample in each stratum.",
    example=[
        "plan --map examples/synthetic/synthetic_2003.tif --target 2 --expected 1=0.01 "
        "--expected 2=0.8 --expected 3=0.01 --minimum 30 -o plan.csv"
    ],
    headings={
        MAIN: "map areas target expected margin output",
        "Sample size and allocation": "minimum budget allocation design standard-error z",
        "Adding plots to an earlier sample": "samples",
    },
)
@options.areas
@option("--map", metavar="FILE", help="Map of the strata. Give either --map or --areas.")
@option(
    "--samples",
    kind=Stacked,
    metavar="FILE",
    help="Table of the plots that are already labelled. The plan then gives the number of "
    "plots to add, and you do not need --expected.",
)
@option(
    "--target",
    metavar="CLASS",
    help="Class whose area matters most. Without it, the plan is for overall accuracy.",
)
@option(
    "--expected",
    kind=Pairs,
    metavar="CLASS=SHARE",
    help="Your guess of the share of this stratum that is truly the target class, from 0 "
    "to 1. Without --target, your guess of its user's accuracy.",
)
@option(
    "--margin",
    parse=number,
    metavar="SHARE",
    help="Margin of error that you want for the area of the target class. Default: 0.25 (25%).",
)
@option(
    "--standard-error",
    parse=number,
    metavar="SE",
    help="Standard error that you want for overall accuracy, if there is no --target. "
    "Default: 0.01.",
)
@option(
    "--z",
    parse=number,
    metavar="Z",
    help="Number of standard errors in the margin of error. Default: 1.96, for 95% confidence.",
)
@option(
    "--design",
    type=click.Choice(["stratified", "simple"]),
    help="Sampling design. Default: stratified.",
)
@option(
    "--allocation",
    type=click.Choice(["neyman", "proportional", "equal", "mean"]),
    help="How to divide the plots among the strata. 'mean' is the average of "
    "'proportional' and 'equal'. Default: neyman.",
)
@option(
    "--minimum",
    parse=whole_number,
    metavar="N",
    help="Minimum number of plots in each stratum. Default: 2.",
)
@option(
    "--budget",
    parse=whole_number,
    metavar="N",
    help="Plan exactly this number of new plots, whatever the precision.",
)
@options.output("Write the plan as .csv, for the command 'draw'.")
@options.reading_sample
@options.reading_design
@options.reading_areas
@options.reading_map
@options.zones(
    "File of polygons. Each class of --map in each region is then a stratum, such as North_2."
)
@options.jobs
def command(terminal: Terminal, /, **given: Any) -> None:
    """Compute how many plots you need for a given precision, and divide them among the strata.
    Give the strata with --map or --areas, and give --expected for each stratum. The result also
    shows the precision that you can expect from this plan.
    """
    from accuracy_estimate.reports.plan_tables import plan_parts
    from accuracy_estimate.workflow.plan import plan_sample

    with terminal.progress_bar() as progress:
        result = plan_sample(progress=progress, **given)
    terminal.show(result, plan_parts, given.get("output", ()))
