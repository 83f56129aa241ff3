"""`accuracy-estimate assess`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import progress_bar, show

_DESIGNS = ("stratified", "simple", "systematic", "post-stratified", "two-stage", "regression")
_ONLY_IN_REPORTS = ("drivers", "variance", "strata")


@click.command("assess", short_help="Areas and accuracies for any sampling design, and the report.")
@click.option("--samples", metavar="FILE", help="Table of labelled plots.")
@options.matrix
@options.areas
@click.option(
    "--map",
    multiple=True,
    metavar="FILE",
    help="Raster that gives the areas and each plot's map class. Repeat it for dates.",
)
@click.option(
    "--design",
    type=click.Choice(_DESIGNS),
    help="How the sample was drawn. [as it records, else stratified]",
)
@click.option(
    "--confidence", type=options.Number(), metavar="LEVEL", help="Level of the intervals. [0.95]"
)
@click.option("--fpc", is_flag=True, help="Apply the finite population correction.")
@click.option("--by", metavar="COLUMN", help="Also estimate for each sub-region in this column.")
@options.pairs(
    "--merge", metavar="STRATUM=OTHER", help="Join a stratum of under two plots to a similar one."
)
@click.option(
    "--pixel-size",
    type=options.Number(),
    metavar="HA",
    help="Hectares per pixel, for areas in pixels.",
)
@click.option(
    "--population-mean",
    type=options.Number(),
    metavar="X",
    help="For a regression on measurements: the map column's mean over all units.",
)
@click.option(
    "--population-size",
    type=int,
    metavar="N",
    help="Number of units in the population, in place of --areas.",
)
@options.output("Write a report (.html, .xlsx) or a tidy table (.csv). Repeatable.")
@options.lang
@options.as_json
@options.reading_sample
@options.reading_design
@options.reading_areas
@options.nodata
@options.jobs
def command(as_json: bool, **rest: Any) -> None:
    """Estimate each class's area and the map's accuracy, with intervals that hold.

    A column called stratum is taken as the stratum; without one, the strata are the map classes.
    A labelled file from draw needs no other option.

    \b
      accuracy-estimate assess --samples plots.csv --map map.tif -o report.html --lang fr
    """
    from accuracy_estimate.reports.tables import assessment_blocks, summary
    from accuracy_estimate.workflow.assess import assess

    with progress_bar() as progress:
        result = assess(progress=progress, **options.given(rest))
    show(
        result,
        lambda say: [
            summary(result, say),
            *(b for b in assessment_blocks(result, say) if b.key not in _ONLY_IN_REPORTS),
        ],
        as_json=as_json,
        written=rest["output"],
        lang=rest["lang"],
    )
