"""What every command has in common."""

from collections.abc import Mapping, Sequence
from typing import Any

import click

from accuracy_estimate.cli import options
from accuracy_estimate.cli.console import Terminal
from accuracy_estimate.cli.headings import Headings, by_heading
from accuracy_estimate.cli.usage import unknown_name, usage_error
from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.messages import Language, Notice

_NAME_WIDTH = 26  # the text of an option with a longer name starts on the next line


def _refused(warning: Notice) -> Notice:
    """Turn the warning about a repeated option into the error that `--strict` gives."""
    key = f"{warning.key}_strict"
    return Notice(key, option=warning.option, choices=warning.choices, **warning.values)


class Command(click.Command):
    """A command whose function gets the `Terminal`, and a keyword for each option that was given.

    The other options are left out, so that each default is stated once, in the public function.

    Args:
        example: The command lines that `--help` shows, without the name of the program.
        headings: The command's own groups of options. `--help` lists them before the shared ones.
    """

    allow_extra_args = True  # parse_args refuses extra arguments, in the user's language

    def __init__(
        self, *arguments: Any, example: Sequence[str], headings: Headings, **attributes: Any
    ) -> None:
        super().__init__(*arguments, **attributes)
        self.example, self.headings = example, headings
        options.of_every_command(self)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        needs_files = any("examples/" in line for line in self.example)
        place = " (run it in the folder that contains 'examples')" if needs_files else ""
        with formatter.section(f"Example{place}"):
            for line in self.example:  # not wrapped, so that it can be pasted into any shell
                formatter.write(f"  accuracy-estimate {line}\n")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, group in by_heading(self.get_params(ctx), self.headings).items():
            records = (option.get_help_record(ctx) for option in group)
            with formatter.section(heading):
                formatter.write_dl([record for record in records if record], col_max=_NAME_WIDTH)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            extra = super().parse_args(ctx, args)
        except click.UsageError as error:
            raise usage_error(error, self) from None
        if extra and not ctx.resilient_parsing:
            raise InputError.of("usage_extra_arguments", values=listed(extra))
        return extra

    def invoke(self, ctx: click.Context) -> Any:
        given = {name: value for name, value in ctx.params.items() if value is not None}
        terminal = ctx.ensure_object(Terminal)
        terminal.say = Language(given.pop("lang", "en"))
        terminal.as_json = given.pop("as_json")
        if given.get("strict") and terminal.warnings:
            repeated, terminal.warnings = terminal.warnings, []
            raise InputError(*map(_refused, repeated))
        assert self.callback is not None
        return ctx.invoke(self.callback, terminal, **given)


class Commands(click.Group):
    """The program's commands. `--help` lists them under `headings`, in the order of the work."""

    def __init__(
        self, *arguments: Any, headings: Mapping[str, Sequence[click.Command]], **attributes: Any
    ) -> None:
        attributes["commands"] = [command for group in headings.values() for command in group]
        super().__init__(*arguments, **attributes)
        self.headings = headings

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, group in self.headings.items():
            with formatter.section(heading):
                formatter.write_dl([(str(one.name), str(one.short_help)) for one in group])
        click.Command.format_options(self, ctx, formatter)  # a Group would list the commands again

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in self.commands and not ctx.resilient_parsing:
            raise unknown_name("usage_no_command", args[0], self.commands)
        return super().resolve_command(ctx, args)
