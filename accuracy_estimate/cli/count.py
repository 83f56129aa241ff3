"""`accuracy-estimate count`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import progress_bar, show


@click.command("count", short_help="Pixels and hectares of each class or transition.")
@click.argument("maps", nargs=-1, required=True, metavar="MAP...")
@options.pairs("--recode", metavar="OLD=NEW", help="Replace a code at every date.")
@options.nodata
@click.option("--zones", metavar="FILE", help="Also count within each polygon of this file.")
@click.option("--zone-column", metavar="NAME", help="Column that names the zones.")
@click.option("--zone-layer", metavar="NAME", help="Layer of --zones, if it has several.")
@click.option(
    "--transition-map",
    metavar="FILE.tif",
    help="Write the transitions as a map, with a legend for QGIS.",
)
@options.jobs
@options.scheduler
@options.output("Write the counts as .csv. Without zones, other commands take it as --areas.")
@options.lang_of_notices
@options.as_json
def command(maps: tuple[str, ...], as_json: bool, lang: str, **rest: Any) -> None:
    """Count the pixels and true hectares of each class of a map.

    With several maps or bands, in order of date, it counts transitions: 113 is class 1, then 1,
    then 3. A pixel that is nodata at any date is left out.

    \b
      accuracy-estimate count 2003.tif 2018.tif --recode 2=3 -o areas.csv
    """
    from accuracy_estimate.reports.map_tables import count_parts
    from accuracy_estimate.workflow.count import count_pixels

    with progress_bar() as progress:
        result = count_pixels(maps, progress=progress, **options.given(rest))
    written = [*rest["output"], rest["transition_map"]]
    show(result, lambda _: count_parts(result), as_json=as_json, lang=lang, written=written)
