"""`accuracy-estimate draw`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.options import option, switch
from accuracy_estimate.cli.parsing import Repeated, Stacked, number, whole_number
from accuracy_estimate.readers.options import CHOICES


@click.command(
    "draw",
    cls=Command,
    short_help="Draw the sample from a map.",
    example=["draw examples/synthetic/synthetic_2003.tif --size 100 --seed 1 -o plots.csv"],
    headings={
        MAIN: "plan size output seed for-ceo",
        "Design and shape of the plots": "design per-cluster block-size shape",
        "Blind batches for interpreters": "interpreters overlap batch-format",
        "Adding plots to an earlier sample": (
            "add-to sheet id-column x-column y-column crs decimal encoding"
        ),
    },
)
@click.argument("map", metavar="MAP")
@option(
    "--plan",
    metavar="FILE",
    help="Table from the command 'plan', with the number of plots in each stratum (columns "
    "stratum and n).",
)
@option(
    "--size", parse=whole_number, metavar="N", help="Number of plots, for a sample without strata."
)
@option(
    "--design",
    type=click.Choice(["stratified", "simple", "systematic", "two-stage"]),
    help="Sampling design. Default: stratified with --plan, simple with --size.",
)
@option(
    "--seed",
    parse=whole_number,
    metavar="N",
    help="Seed of the random draw. The same seed gives the same plots. By default, the "
    "program chooses a seed and records it.",
)
@option(
    "--per-cluster",
    parse=whole_number,
    metavar="N",
    help="Number of plots in each block of a two-stage sample. Default: 10.",
)
@option(
    "--block-size",
    parse=whole_number,
    metavar="N",
    help="Width of each square block of a two-stage sample, in pixels. Default: 100.",
)
@option(
    "--add-to",
    kind=Stacked,
    metavar="FILE",
    help="File of the earlier sample. --plan or --size then gives the number of plots to add.",
)
@option("--sheet", metavar="NAME", help="Sheet or layer of --add-to.")
@option("--id-column", metavar="NAME", help="Column of --add-to that identifies a plot.")
@option("--x-column", metavar="NAME", help="Column of --add-to with the longitude or x.")
@option("--y-column", metavar="NAME", help="Column of --add-to with the latitude or y.")
@option("--crs", metavar="CRS", help="Coordinate system (CRS) of --add-to, such as EPSG:32631.")
@option("--decimal", type=click.Choice(CHOICES["decimal"]), help="Decimal mark of --add-to.")
@option("--encoding", metavar="NAME", help="Text encoding of --add-to, if it is not detected.")
@switch(
    "--for-ceo",
    help="Rename the columns x and y to map_x and map_y, as Collect Earth Online requires.",
)
@option(
    "--shape",
    type=click.Choice(["point", "square"]),
    help="Shape of a plot in .gpkg, .shp and .kml files: the centre of the pixel (point) "
    "or its outline (square). Default: point.",
)
@option(
    "--interpreters",
    parse=whole_number,
    metavar="N",
    help="Also divide the plots among N files, one for each interpreter. These files do "
    "not show the stratum or the map class.",
)
@option(
    "--overlap",
    parse=number,
    metavar="SHARE",
    help="Share of the plots that two interpreters both label, such as 0.1. Default: 0.",
)
@option(
    "--batch-format",
    kind=Repeated,
    metavar="FORMAT",
    help="Format of the batches: csv, xlsx, gpkg, shp or kml. Default: the formats of --output.",
)
@options.output("Write the plots as .csv, .xlsx, .gpkg, .shp or .kml.", required=True)
@options.reading_map
@options.zones(
    "File of polygons, the same as for the command 'plan'. The column 'zone' then "
    "gives the region of each plot."
)
@options.jobs
def command(terminal: Terminal, /, **given: Any) -> None:
    """Draw plots at random from a map, and write them in random order. Give --plan for a
    stratified sample, or --size for a sample without strata. The file records the sampling design.
    Put your labels in a new column called 'reference', and keep the other columns. The command
    'assess' then needs only this file.
    """
    from accuracy_estimate.reports.map_tables import draw_parts
    from accuracy_estimate.workflow.draw import draw_sample

    given["shape"] = given.get("shape") or "point"
    with terminal.progress_bar() as progress:
        result = draw_sample(progress=progress, **given)
    terminal.show(result, draw_parts, result.files)
