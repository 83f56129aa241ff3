"""`accuracy-estimate serve`."""

import json
from typing import Any

import click

from accuracy_estimate.cli.command import Command
from accuracy_estimate.cli.console import Terminal, tell
from accuracy_estimate.cli.headings import MAIN
from accuracy_estimate.cli.options import option, switch
from accuracy_estimate.cli.parsing import whole_number


@click.command(
    "serve",
    cls=Command,
    short_help="Open a page in your browser, and work by clicking.",
    example=["serve"],
    headings={MAIN: "port no-browser"},
)
@option(
    "--port",
    parse=whole_number,
    metavar="N",
    help="Port of the page on this computer. Default: any free port.",
)
@switch("--no-browser", help="Print the address of the page, but do not open the browser.")
def command(terminal: Terminal, /, port: int = 0, no_browser: bool = False, **_: Any) -> None:
    """Open a page in your browser, where you can do the work by clicking. The page runs on this
    computer, and does not need the internet. Keep this terminal open while you work, and press
    Ctrl+C to stop.
    """
    from accuracy_estimate.web.server import serve

    def announce(address: str) -> None:
        click.echo(json.dumps({"address": address}) if terminal.as_json else address)
        tell(terminal.say("web_running"))

    serve(port, not no_browser, announce)
