"""Convert the errors of click and of the system to ours, which have translations and JSON."""

import difflib
import errno
from collections.abc import Iterable

import click

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.messages import Notice

_SYSTEM_ERRORS = {
    errno.ENOENT: "system_not_found",
    errno.EACCES: "system_denied",
    errno.EPERM: "system_denied",
    errno.EROFS: "system_denied",
    errno.ENOSPC: "system_disk_full",
}


def unknown_name(key: str, name: str, known: Iterable[str]) -> InputError:
    """The error of a misspelt command or option, with the nearest names."""
    problem = Notice(key, name=quoted(name))
    if nearest := difflib.get_close_matches(name, list(known)):
        return InputError.of("usage_did_you_mean", problem=problem, names=nearest)
    return InputError.of("usage_see_help", problem=problem)


def usage_error(error: click.ClickException, command: click.Command) -> InputError:
    """Convert a usage error of click to an InputError."""
    flags = {flag: option for option in command.params for flag in option.opts}
    if isinstance(error, click.NoSuchOption):
        return unknown_name("usage_no_option", error.option_name, flags)
    if isinstance(error, click.MissingParameter) and error.param is not None:
        if isinstance(error.param, click.Option):
            return InputError.of("usage_missing_option", option=error.param.opts[-1])
        return InputError.of("usage_missing_argument", name=error.param.human_readable_name)
    if isinstance(error, click.BadOptionUsage):
        option = flags.get(error.option_name)
        if option is None or getattr(option, "is_flag", False):
            return InputError.of("usage_takes_no_value", name=error.option_name)
        return InputError.of("usage_needs_value", option=option.opts[-1])
    return InputError.of("usage_other", detail=error.format_message())


def system_error(error: OSError) -> InputError:
    """Convert an OSError that no other code has handled to an InputError."""
    if error.errno in _SYSTEM_ERRORS:
        return InputError.of(_SYSTEM_ERRORS[error.errno], source=error.filename)
    return InputError.of("system_other", source=error.filename, detail=error.strerror or error)
