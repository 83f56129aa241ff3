"""`accuracy-estimate plan`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import progress_bar, show


@click.command("plan", short_help="How many plots to sample, and in which strata.")
@options.areas
@click.option("--map", metavar="FILE", help="Raster of strata, in place of --areas.")
@click.option(
    "--target",
    metavar="CLASS",
    help="Class whose area matters most. Without it, the plan is for overall accuracy.",
)
@options.pairs(
    "--expected",
    metavar="CLASS=SHARE",
    help="Share of this stratum that you expect to be truly the target; with no target, "
    "its user's accuracy.",
)
@click.option(
    "--margin",
    type=options.Number(),
    metavar="SHARE",
    help="Margin of error wanted on the target's area. [0.25]",
)
@click.option(
    "--standard-error",
    type=options.Number(),
    metavar="SE",
    help="Standard error wanted on overall accuracy. [0.01]",
)
@click.option(
    "--z", type=options.Number(), metavar="Z", help="Standard errors in the margin. [1.96]"
)
@click.option(
    "--design", type=click.Choice(["stratified", "simple"]), help="Sampling design. [stratified]"
)
@click.option(
    "--allocation",
    type=click.Choice(["neyman", "proportional", "equal", "mean"]),
    help="How to share the plots; mean is that of proportional and equal. [neyman]",
)
@click.option("--minimum", type=int, metavar="N", help="Fewest plots in any stratum. [2]")
@click.option("--budget", type=int, metavar="N", help="Allocate exactly this many plots.")
@options.output("Write the plan as .csv, for draw.")
@options.lang_of_notices
@options.as_json
@options.reading_areas
@options.nodata
@options.jobs
def command(as_json: bool, lang: str, **rest: Any) -> None:
    """Work out the sample size for a precision, share it among the strata, and show the precision
    that this allocation is expected to reach.

    \b
      accuracy-estimate plan --map map.tif --target 2 --minimum 30 -o plan.csv
          --expected 2=0.8 --expected 1=0.002 --expected 5=0.002
    """
    from accuracy_estimate.reports.plan_tables import plan_parts
    from accuracy_estimate.workflow.plan import plan_sample

    with progress_bar() as progress:
        result = plan_sample(progress=progress, **options.given(rest))
    show(result, lambda _: plan_parts(result), as_json=as_json, lang=lang, written=rest["output"])
