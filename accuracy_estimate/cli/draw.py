"""`accuracy-estimate draw`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import progress_bar, show
from accuracy_estimate.reports.model import TEXT, Block


@click.command("draw", short_help="Draw the sample from a map.")
@click.argument("map", metavar="MAP")
@click.option(
    "--plan", metavar="FILE", help="Plots by stratum, as plan writes them: columns stratum and n."
)
@click.option("--size", type=int, metavar="N", help="Number of plots, for a sample with no strata.")
@click.option(
    "--design",
    type=click.Choice(["stratified", "simple", "systematic", "two-stage"]),
    help="Sampling design. [stratified with --plan, simple with --size]",
)
@click.option(
    "--seed",
    type=int,
    metavar="N",
    help="The same seed gives the same plots. [picked and recorded]",
)
@click.option("--per-cluster", type=int, metavar="N", help="Two-stage: plots in each block. [10]")
@click.option(
    "--block-size", type=int, metavar="N", help="Two-stage: side of a block, in cells. [100]"
)
@click.option(
    "--for-ceo", is_flag=True, help="Call x and y map_x and map_y, as Collect Earth Online needs."
)
@click.option(
    "-o",
    "--output",
    multiple=True,
    required=True,
    metavar="FILE",
    help="Write the plots as .csv or .gpkg. Repeatable.",
)
@options.nodata
@options.jobs
@options.lang_of_notices
@options.as_json
def command(as_json: bool, lang: str, **rest: Any) -> None:
    """Draw plots at random, in shuffled order. The file records the design: add a column called
    reference, keep the others, and assess needs nothing else.

    \b
      accuracy-estimate draw strata.tif --plan plan.csv --seed 1 --for-ceo -o plots.csv
    """
    from accuracy_estimate.workflow.draw import draw_sample

    with progress_bar() as progress:
        result = draw_sample(progress=progress, **options.given(rest))
    title = f"{len(result.points):,} plots, {result.design} design, seed {result.seed}"
    rows = list(result.to_dict()["allocation"].items())
    table = Block("draw", title, ["stratum", "n"], [TEXT, ",.0f"], rows)
    show(result, lambda _: [table], as_json=as_json, lang=lang, written=rest["output"])
