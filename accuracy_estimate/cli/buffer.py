"""`accuracy-estimate buffer`."""

from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.options import option
from accuracy_estimate.cli.parsing import whole_number


@click.command(
    "buffer",
    cls=Command,
    short_help="Add a buffer stratum around mapped change (optional).",
    example=[
        "buffer examples/synthetic/synthetic_2003.tif --around 2 --within 1 --pixels 2 "
        "--code 9 -o strata.tif"
    ],
    headings={MAIN: "around within pixels code output"},
)
@click.argument("map", metavar="MAP")
@option(
    "--around",
    required=True,
    metavar="CLASS",
    help="Class that the buffer surrounds, such as forest loss.",
)
@option(
    "--within",
    required=True,
    metavar="CLASS",
    help="Class whose pixels can become buffer, such as stable forest.",
)
@option(
    "--pixels",
    required=True,
    parse=whole_number,
    metavar="N",
    help="Width of the buffer, in pixels. A diagonal step counts as one pixel.",
)
@option(
    "--code",
    required=True,
    metavar="VALUE",
    help="Code of the buffer. Choose a value that the map does not use.",
)
@option("-o", "--output", required=True, metavar="FILE.tif", help="Write the new map to this file.")
@options.reading_map
@options.jobs
def command(terminal: Terminal, /, **given: Any) -> None:
    """Write a copy of a map with one more stratum, the buffer. The buffer is made of the pixels of
    one class that are near another class, such as the forest near mapped forest loss. Change that
    the map missed is often there, so this stratum can make the estimate of change more precise.
    """
    from accuracy_estimate.reports.map_tables import count_parts
    from accuracy_estimate.workflow.buffer import add_buffer_stratum

    with terminal.progress_bar() as progress:
        result = add_buffer_stratum(progress=progress, **given)
    terminal.show(result, count_parts, [given["output"]])
