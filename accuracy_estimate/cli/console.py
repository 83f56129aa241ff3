"""Print results to standard output, and warnings, errors and progress to standard error."""

import json
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any, TextIO

import click

from accuracy_estimate.errors import AccuracyError
from accuracy_estimate.messages import Language, Notice
from accuracy_estimate.reports.model import Block, assumption_lines, printable
from accuracy_estimate.reports.text import page_text, plain_spaces

_QUIET_SECONDS = 0.5
_READABLE_JSON = 10**6


def tell(message: str) -> None:
    """Print to standard error."""
    click.echo(plain_spaces("\n".join(map(printable, message.split("\n")))), err=True)


def _is_terminal(stream: TextIO | None) -> bool:
    """Under pythonw.exe on Windows, the standard streams are None."""
    return stream is not None and stream.isatty()


def _print_json(content: dict[str, Any]) -> None:
    text = json.dumps(content, allow_nan=False, default=_plain_value)
    # Indented JSON is many times slower to write, so only short JSON is indented.
    if len(text) < _READABLE_JSON:
        text = json.dumps(content, indent=2, default=_plain_value)
    click.echo(text)


def _plain_value(value: Any) -> Any:
    """Convert a value that JSON cannot hold. An option's choice can be a NumPy number or a path."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


@dataclass
class Terminal:
    """The output settings of one run of a command, and the methods that print.

    Attributes:
        say: The language of everything but JSON.
        as_json: Whether standard output is JSON.
        warnings: The warnings about the command line. They are printed before the result's.
    """

    say: Language = field(default_factory=Language)
    as_json: bool = False
    warnings: list[Notice] = field(default_factory=list)

    def show(
        self,
        result: Any,
        parts: Callable[[Any, Language], Iterable[Block | str]],
        written: Iterable[object] = (),
    ) -> None:
        """Print a result, how its input was read, and last of all its warnings."""
        say = self.say
        if self.as_json:
            content = result.to_dict()
            content["warnings"][:0] = [warning.text(Language()) for warning in self.warnings]
            _print_json(content)
        else:
            width = shutil.get_terminal_size().columns - 1 if _is_terminal(sys.stdout) else 200
            click.echo(page_text(parts(result, say), say, width))
            lines = [note.text(say) for note in result.notes]
            lines += [say("assumed", text=line) for line in assumption_lines(result, say)]
            lines += [say("written", file=str(file)) for file in written if file]
            if lines:
                click.echo("\n" + plain_spaces("\n".join(map(printable, lines))))
        for warning in [*self.warnings, *result.warnings]:
            tell(say("warning", notice=warning))

    def show_error(self, error: AccuracyError) -> None:
        """Print the warnings found so far, then the error."""
        error.warnings = (*self.warnings, *error.warnings)
        if self.as_json:
            _print_json(error.to_dict())
        for warning in error.warnings:
            tell(self.say("warning", notice=warning))
        tell(self.say("error", text=error.text(self.say)))

    @contextmanager
    def progress_bar(self) -> Iterator[Callable[[int, int], None] | None]:
        """Give a function that updates a progress bar, or None if standard error is not a terminal.

        The bar appears only if the work takes longer than `_QUIET_SECONDS`.
        """
        if not _is_terminal(sys.stderr):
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

                    bar = Progress(console=Console(stderr=True), transient=True)
                    stack.enter_context(bar)
                    bars.append((bar, bar.add_task(self.say("progress_map"))))
                bar, task = bars[0]
                if done == 1:
                    bar.reset(task)
                bar.update(task, completed=done, total=total)

            yield update
