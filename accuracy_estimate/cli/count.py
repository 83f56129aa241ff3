"""`accuracy-estimate count`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.options import option
from accuracy_estimate.cli.parsing import Pairs


@click.command(
    "count",
    cls=Command,
    short_help="Count the pixels and hectares of each class or transition.",
    example=[
        "count examples/synthetic/synthetic_2003.tif "
        "examples/synthetic/synthetic_2018.tif --recode 2=3 -o areas.csv"
    ],
    headings={MAIN: "output recode transition-map legend"},
)
@click.argument("maps", nargs=-1, required=True, metavar="MAP...")
@option(
    "--recode",
    kind=Pairs,
    metavar="OLD=NEW",
    help="Replace a class code by another, at every date.",
)
@option(
    "--legend", metavar="FILE", help="Table that names the classes, with the columns code and name."
)
@options.reading_map
@options.zones("File of polygons. Also count the pixels in each region.")
@option(
    "--transition-map",
    metavar="FILE.tif",
    help="Write the transitions as a map, with a legend for QGIS.",
)
@options.jobs
@options.scheduler
@options.output(
    "Write the counts as .csv. If you do not use --zones, you can give this file to "
    "other commands as --areas."
)
def command(terminal: Terminal, /, **given: Any) -> None:
    """Count the pixels and hectares of each class of a map. To count transitions, give several
    maps or bands, from the oldest to the newest. The transition 113 means class 1, then class 1,
    then class 3. A pixel that is nodata at any date is left out. For a map in tiles, give its
    folder, or a pattern in quotes.
    """
    from accuracy_estimate.reports.map_tables import count_parts
    from accuracy_estimate.workflow.count import count_pixels

    with terminal.progress_bar() as progress:
        result = count_pixels(progress=progress, **given)
    terminal.show(result, count_parts, [*given.get("output", ()), given.get("transition_map")])
