"""The command line. Each command imports its libraries only when it runs, so `--help` is fast."""

import atexit
import gc
import os
import sys
import warnings
from itertools import pairwise

import click

from accuracy_estimate.cli import (
    assess,
    buffer,
    count,
    crosscheck,
    draw,
    estimate,
    plan,
    run,
    serve,
)
from accuracy_estimate.cli.arguments import typed_arguments
from accuracy_estimate.cli.code_page import respell_missing_characters
from accuracy_estimate.cli.command import Commands
from accuracy_estimate.cli.console import Terminal, tell
from accuracy_estimate.cli.signals import ending_cleanly
from accuracy_estimate.cli.usage import system_error, usage_error
from accuracy_estimate.errors import AccuracyError, AccuracyWarning
from accuracy_estimate.messages import LANGUAGES, Language
from accuracy_estimate.version import __version__


@click.group(
    "accuracy-estimate",
    cls=Commands,
    headings={
        "Without typing commands": [serve.command],
        "From map to report, in this order (label the plots between draw and assess)": [
            module.command for module in (count, buffer, plan, draw, assess)
        ],
        "In place of the R script": [estimate.command, run.command, crosscheck.command],
    },
    epilog="To see an example and the options of a command, run: accuracy-estimate COMMAND --help",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="accuracy-estimate")
def group() -> None:
    """Estimate the accuracy of a map and the area of its classes from a reference sample
    (Olofsson et al. 2014). If your plots are already labelled, start with the command 'assess'.
    """


def _terminal_for(arguments: list[str]) -> Terminal:
    """Find --lang and --json before parsing, so that they also apply to a usage error."""
    terminal = Terminal(as_json="--json" in arguments)
    words = [word for argument in arguments for word in argument.split("=", 1)]
    for flag, value in pairwise(words):
        if flag == "--lang" and value in LANGUAGES:
            terminal.say = Language(value)
    return terminal


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 on success, 1 if `crosscheck` finds a difference, and 2 on bad input."""
    # OpenBLAS threads are slow to start, and our work does not use them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:
        # Garbage collection during imports and at exit would take a fifth of the run time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        arguments = typed_arguments()
    respell_missing_characters()
    terminal = _terminal_for(arguments)
    status = 2
    try:
        with ending_cleanly(), warnings.catch_warnings():
            # Each command prints the warnings of its result itself.
            warnings.simplefilter("ignore", AccuracyWarning)
            status = group.main(arguments, "accuracy-estimate", standalone_mode=False, obj=terminal)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.ClickException as error:
        terminal.show_error(usage_error(error, group))
    except AccuracyError as error:
        terminal.show_error(error)
    except OSError as error:
        terminal.show_error(system_error(error))
    except click.Abort:
        tell(terminal.say("interrupted"))
        status = 130
    sys.exit(status or 0)
