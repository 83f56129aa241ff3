"""`accuracy-estimate buffer`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import progress_bar, show


@click.command("buffer", short_help="Add a stratum round mapped change, where omissions hide.")
@click.argument("map", metavar="MAP")
@click.option(
    "--around", required=True, metavar="CLASS", help="Class to draw the buffer round, such as loss."
)
@click.option(
    "--within",
    required=True,
    metavar="CLASS",
    help="Class that gives up cells to it, such as forest.",
)
@click.option(
    "--pixels", required=True, type=int, metavar="N", help="Its width in cells, diagonals included."
)
@click.option(
    "--code", required=True, metavar="VALUE", help="Its value, which the map must not use yet."
)
@click.option("-o", "--output", required=True, metavar="FILE.tif", help="The map to write.")
@options.nodata
@options.jobs
@options.lang_of_notices
@options.as_json
def command(as_json: bool, lang: str, **rest: Any) -> None:
    """Write a map with a new stratum: the cells of one class that lie near another.

    \b
      accuracy-estimate buffer map.tif --around 2 --within 1 --pixels 2 --code 9 -o strata.tif
    """
    from accuracy_estimate.reports.map_tables import count_parts
    from accuracy_estimate.workflow.buffer import add_buffer_stratum

    with progress_bar() as progress:
        result = add_buffer_stratum(progress=progress, **options.given(rest))
    show(
        result, lambda _: count_parts(result), as_json=as_json, lang=lang, written=[rest["output"]]
    )
