"""Options that several commands share. Each is named as the Python keyword that it sets."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click

from accuracy_estimate.errors import quoted
from accuracy_estimate.messages import LANGUAGES
from accuracy_estimate.units import UNITS

Decorator = Callable[[Any], Any]


class Number(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """A number with a decimal point or a decimal comma, or a percentage."""

    name = "number"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = str(value).strip()
        whole, comma, decimals = text.partition(",")
        if comma and len(decimals) == 3 and whole.strip("-0"):
            self.fail(
                f"{quoted(value)} is ambiguous; write it with a decimal point or none", param, ctx
            )
        try:
            return float(text.removesuffix("%").replace(",", ".")) / (
                100 if text.endswith("%") else 1
            )
        except ValueError:
            self.fail(f"{quoted(value)} is not a number", param, ctx)


def pairs(*names: str, metavar: str, help: str, several: bool = False) -> Decorator:
    """A repeatable `LEFT=RIGHT` option, as a dict. With `several`, a key has a list of values."""

    def collect(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> Any:
        found: dict[str, list[str]] = {}
        for text in given:
            at = text.find("=", 1)  # a label may itself begin with =
            if at < 0:
                raise click.BadParameter(f"write it as {metavar}, not {quoted(text)}")
            values = found.setdefault(text[:at].strip(), [])
            values.append(text[at + 1 :].strip())
            if not several and len(set(values)) > 1:
                raise click.BadParameter(f"{quoted(text[:at])} is given two different values")
        return {key: values if several else values[0] for key, values in found.items()} or None

    return click.option(
        *names, multiple=True, metavar=metavar, callback=collect, help=f"{help} Repeatable."
    )


def together(*options: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that were used, so that each default is stated once, in its function."""
    return {name: value for name, value in options.items() if value is not None and value != ()}


def output(help: str) -> Decorator:
    return click.option("-o", "--output", multiple=True, metavar="FILE", help=help)


def _column(role: str, help: str) -> Decorator:
    return click.option(f"--{role}-column", metavar="NAME", help=help)


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON in place of tables.")
_lang = partial(click.option, "--lang", type=click.Choice(LANGUAGES), default="en")
lang = _lang(help="Language of tables, warnings and reports.")
lang_of_notices = _lang(help="Language of warnings and notes.")
jobs = click.option(
    "--jobs", type=int, metavar="N", help="Threads that read the map. [one a core, up to 8]"
)
scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Count on this Dask cluster, as in tcp://host:8786."
)
nodata = click.option(
    "--nodata",
    multiple=True,
    metavar="VALUE",
    help="The map's nodata in place of its own, or 'none'. Repeatable.",
)
areas = click.option(
    "--areas", metavar="FILE", help="Table with the size of each map class or stratum."
)
matrix = click.option(
    "--matrix", metavar="FILE", help="Error matrix: counts, with map classes in rows."
)
samples = click.option(
    "--samples", metavar="FILE", help="Table of labelled plots, in place of --matrix."
)

reading_areas = together(
    click.option(
        "--area-unit", type=click.Choice(UNITS), help="Unit of the areas, if their header has none."
    ),
    _column("class", "Column of --areas with the classes."),
    _column("area", "Column of --areas with the sizes."),
    click.option("--areas-sheet", metavar="NAME", help="Sheet or R object of --areas."),
    click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help="Decimal mark, if 1,234 could be either.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="Encoding of text files, if not UTF-8, UTF-16 or Windows-1252.",
    ),
)
reading_sample = together(
    _column("map", "Column with the map class."),
    _column("reference", "Column, or Collect Earth question, with the reference class."),
    _column("stratum", "Column with the stratum."),
    _column("id", "Column that identifies a plot."),
    pairs("--recode", metavar="OLD=NEW", help="Rename or join classes."),
    pairs(
        "--exclude",
        metavar="COLUMN=VALUE",
        help="Leave out the plots with this value.",
        several=True,
    ),
    click.option(
        "--repeats",
        type=click.Choice(["first", "last", "majority", "drop", "keep"]),
        help="What to do with a plot whose rows disagree.",
    ),
    click.option(
        "--reference-in",
        type=click.Choice(["rows", "columns"]),
        help="Where the matrix has the reference, if it does not say.",
    ),
    click.option(
        "--sheet", metavar="NAME", help="Sheet, layer or R object of --matrix or --samples."
    ),
)
reading_design = together(
    _column("cluster", "Column with the primary unit of a cluster sample."),
    _column("weight", "Column with each unit's sampling weight."),
    pairs(
        "--share",
        "shares",
        metavar="CLASS=COLUMN",
        help="Column with each unit's share of a class.",
    ),
    _column("x", "Column with the longitude or x, for --map."),
    _column("y", "Column with the latitude or y, for --map."),
    click.option("--crs", metavar="CRS", help="Coordinate system of the plots, as in EPSG:32631."),
)
