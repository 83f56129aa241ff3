"""Results to standard output; warnings, errors and progress to standard error."""

import json
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

from accuracy_estimate.messages import Language
from accuracy_estimate.reports.model import Block, printable
from accuracy_estimate.reports.text import page_text

_QUIET_SECONDS = 0.5
_READABLE_JSON = 10**6


def tell(message: str) -> None:
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def show(
    result: Any,
    parts: Callable[[Language], Iterable[Block | str]],
    *,
    as_json: bool,
    written: Iterable[object] = (),
    lang: str = "en",
) -> None:
    """Print a result, how its input was read, and last of all its warnings."""
    say = Language(lang)
    if as_json:
        content = result.to_dict()
        text = json.dumps(content, allow_nan=False)
        # Indenting is many times slower, and nobody reads that much by eye.
        click.echo(json.dumps(content, indent=2) if len(text) < _READABLE_JSON else text)
    else:
        width = shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else 200
        click.echo(page_text(parts(say), say, width))
        lines = [note.text(say) for note in result.notes]
        lines += [say("written", file=str(file)) for file in written if file]
        if lines:
            click.echo("\n" + "\n".join(map(printable, lines)))
    for warning in result.warnings:
        tell(say("warning", notice=warning))


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """A bar on a terminal, which appears only once the work has proved long."""
    if not sys.stderr.isatty():
        yield None
        return
    start = time.monotonic()
    bars: list[tuple[Any, Any]] = []
    with ExitStack() as stack:

        def update(done: int, total: int) -> None:
            if not bars:
                if time.monotonic() - start < _QUIET_SECONDS:
                    return
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                bars.append((bar, bar.add_task("Reading the map")))
            bar, task = bars[0]
            if done == 1:
                bar.reset(task)
            bar.update(task, completed=done, total=total)

        yield update
