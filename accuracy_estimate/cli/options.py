"""Options that several commands share. Each is named as the Python keyword that it sets."""

from collections.abc import Callable
from typing import Any

import click

from accuracy_estimate.cli.parsing import (
    Columns,
    Option,
    PairLists,
    Pairs,
    Repeated,
    Stacked,
    names,
    number,
    whole_number,
)
from accuracy_estimate.messages import LANGUAGES, keyword
from accuracy_estimate.readers.options import CHOICES

Decorator = Callable[[Any], Any]


def option(*flags: str, help: str, kind: type[Option] = Option, **attributes: Any) -> Decorator:
    """An option that takes a value. `kind` says what it means to give it several times."""
    if kind is not Option:
        help += " Can be repeated."
    return click.option(*flags, cls=kind, help=help, **attributes)


def switch(*flags: str, help: str) -> Decorator:
    """An option that takes no value."""
    return click.option(*flags, is_flag=True, help=help)


def together(*options: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def output(help: str, *, required: bool = False) -> Decorator:
    return option("-o", "--output", kind=Repeated, required=required, metavar="FILE", help=help)


def pixel_size(help: str, keyword: str = "pixel_size") -> Decorator:
    return option("--pixel-size", keyword, parse=number, metavar="HA", help=help)


def zones(help: str) -> Decorator:
    return together(
        option("--zones", metavar="FILE", help=help),
        option("--zone-column", metavar="NAME", help="Column of --zones that names the regions."),
        option(
            "--zone-layer", metavar="NAME", help="Layer of --zones, if the file has several layers."
        ),
    )


def _choice(flag: str, help: str) -> Decorator:
    return option(flag, type=click.Choice(CHOICES[keyword(flag)]), help=help)


def _column(role: str, help: str) -> Decorator:
    return option(f"--{role}-column", metavar="NAME", help=help)


def _columns(role: str, help: str) -> Decorator:
    return option(f"--{role}-column", kind=Columns, metavar="NAME", help=help)


of_every_command = together(
    switch("--strict", help="Stop with an error instead of making an assumption."),
    switch("--json", "as_json", help="Print the result or the error as JSON."),
    option(
        "--lang",
        type=click.Choice(LANGUAGES),
        help="Language of tables, messages and reports. Default: en.",
    ),
)
jobs = option(
    "--jobs",
    parse=whole_number,
    metavar="N",
    help="Number of threads that read the map. Default: one for each processor core, up to 8.",
)
scheduler = option(
    "--scheduler",
    metavar="ADDRESS",
    help="Address of a Dask cluster that counts the pixels, such as tcp://host:8786.",
)
reading_map = together(
    option(
        "--nodata",
        kind=Repeated,
        metavar="VALUE",
        help="Value that means nodata. It replaces the value that the map declares. Write none "
        "if no value means nodata.",
    ),
    option(
        "--band",
        kind=Repeated,
        parse=whole_number,
        metavar="N",
        help="Read only this band. If you give several bands, each band is a date.",
    ),
    option(
        "--map-crs", metavar="CRS", help="Coordinate system (CRS) of the map, if its file has none."
    ),
    switch(
        "--align",
        help="Resample the other maps to the grid of the first map, by nearest neighbour.",
    ),
    option(
        "--boundary",
        metavar="FILE",
        help="File of polygons. Use only the pixels whose centre is inside a polygon.",
    ),
    option(
        "--breaks",
        parse=names,
        metavar="10,30",
        help="Thresholds that cut a continuous map into classes. With 10,30, class 1 is below "
        "10, class 2 starts at 10, and class 3 starts at 30.",
    ),
)
areas = option(
    "--areas",
    kind=Stacked,
    metavar="FILE",
    help="Table with the area of each map class or stratum.",
)
matrix = option(
    "--matrix", metavar="FILE", help="Error matrix of plot counts, with the map classes in rows."
)
samples = option(
    "--samples",
    kind=Stacked,
    metavar="FILE",
    help="Table of labelled plots. Give either --samples or --matrix.",
)

reading_areas = together(
    _choice("--area-unit", "Unit of the areas, if their header does not give it."),
    _columns(
        "class",
        "Column of --areas with the classes. With several columns, each combination is a stratum.",
    ),
    _column("area", "Column of --areas with the areas."),
    option("--areas-sheet", metavar="NAME", help="Sheet or R object of --areas."),
    option(
        "--areas-range", metavar="A1:C9", help="Cells of --areas, if its sheet has several tables."
    ),
    option(
        "--where",
        kind=PairLists,
        metavar="COLUMN=VALUE",
        help="Keep only the rows with this value, in every table that has this column.",
    ),
    click.option(
        "--add-areas",
        is_flag=True,
        default=None,
        help="Add up the rows of --areas that have the same class.",
    ),
    _choice("--decimal", "Decimal mark, if a number such as 1,234 can be read in two ways."),
    option(
        "--encoding",
        metavar="NAME",
        help="Encoding of text files, if it is not UTF-8, UTF-16 or Windows-1252.",
    ),
)
reading_sample = together(
    _columns(
        "map",
        "Column with the map class. Give one column for each date. Write none if there is "
        "no such column.",
    ),
    _columns(
        "reference",
        "Column or Collect Earth question with the reference class. Give one for each date.",
    ),
    _columns(
        "stratum",
        "Column with the stratum. With several columns, each combination is a stratum. "
        "Write none if there is no such column.",
    ),
    _column("id", "Column that identifies a plot. Write none if there is no such column."),
    option(
        "--join",
        kind=Stacked,
        metavar="FILE",
        help="Add the columns of another table of plots. Rows are matched by plot id.",
    ),
    option(
        "--recode",
        kind=Pairs,
        metavar="OLD=NEW",
        help="Rename a class. To merge classes, give them the same new name.",
    ),
    option(
        "--exclude",
        metavar="COLUMN=VALUE",
        help="Leave out the plots with this value.",
        kind=PairLists,
    ),
    _choice(
        "--repeats",
        "Which label to use when a plot has several rows with different labels. 'drop' "
        "leaves the plot out, and 'keep' counts each row as a plot.",
    ),
    _choice(
        "--reference-in",
        "Whether the reference classes are the rows or the columns, if the matrix does not say so.",
    ),
    _choice(
        "--reference-as", "What the numbers in the reference column mean, if this is not clear."
    ),
    option(
        "--labels",
        parse=names,
        metavar="A,B,C",
        help="Names of the classes, in order, for a matrix or a list of areas that has no names.",
    ),
    option("--sheet", metavar="NAME", help="Sheet, layer or R object of --matrix or --samples."),
    option(
        "--range",
        metavar="A1:F6",
        help="Cells of --matrix or --samples, if the sheet has several tables.",
    ),
)
reading_design = together(
    _column(
        "cluster",
        "Column with the cluster (primary unit) of each plot. Write none if there is no "
        "such column.",
    ),
    _column(
        "weight",
        "Column with the sampling weight of each sample unit. Write none if there is no "
        "such column.",
    ),
    _column(
        "size",
        "Column with the area of each sample unit, if the units differ in area. Write "
        "none if there is no such column.",
    ),
    _column(
        "mean", "Column of --areas with each stratum's mean of the map value, for a regression."
    ),
    option(
        "--share",
        "shares",
        kind=Pairs,
        metavar="CLASS=COLUMN",
        help="Column with the share of each sample unit that this class covers.",
    ),
    _column("x", "Column with the longitude or x, to find each plot on --map."),
    _column("y", "Column with the latitude or y, to find each plot on --map."),
    option(
        "--crs", metavar="CRS", help="Coordinate system (CRS) of the plots, such as EPSG:32631."
    ),
)
