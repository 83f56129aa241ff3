"""The package's exceptions and warnings, and the wording that they share."""

import re
from collections.abc import Iterable, Sequence

EMAIL = re.compile(r"[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+")
_MOST_LISTED = 10
_LONGEST_VALUE = 80


class AccuracyError(ValueError):
    """Input from which no honest figure can be had. The message names the cause."""


class InputError(AccuracyError):
    """A table, project file or option is missing, malformed or ambiguous."""


class MapError(AccuracyError):
    """A raster cannot be read as a map of classes, or does not fit the others."""


class DesignError(AccuracyError):
    """The sample does not fit the sampling design, or the design cannot be carried out."""


class OutputError(AccuracyError):
    """A result cannot be written where it was asked for."""


class AccuracyWarning(UserWarning):
    """The figures were computed, but something about them needs a look."""


class RScriptWarning(AccuracyWarning):
    """A case in which the R script misleads without a word."""


class InputWarning(AccuracyWarning):
    """Rows were left out of a table, or it was read in a way that should be checked."""


class MapWarning(AccuracyWarning):
    """Something in a raster may bias its areas."""


class DesignWarning(AccuracyWarning):
    """The sample or plan is weak for its design, or seems to come from another."""


def without_addresses(text: str) -> str:
    """No output may carry an interpreter's e-mail address."""
    return EMAIL.sub("(e-mail address)", text)


def quoted(value: object) -> str:
    """A user's value as messages show it: on one line, short, and never an e-mail address."""
    text = without_addresses(" ".join(str(value)[: 4 * _LONGEST_VALUE].split()))
    return f"'{text[:_LONGEST_VALUE]}…'" if len(text) > _LONGEST_VALUE else f"'{text}'"


def listed(values: Iterable[object], *, quote: bool = True) -> str:
    """The first few values and how many more there are, with no word to translate."""
    items = list(values)
    text = ", ".join(map(quoted if quote else str, items[:_MOST_LISTED]))
    return f"{text}, … (+{len(items) - _MOST_LISTED})" if len(items) > _MOST_LISTED else text


def refuse(source: str, problems: Sequence[str], kind: type[AccuracyError] = InputError) -> None:
    """Raise one error for all the problems found in `source`, if there are any."""
    if len(problems) == 1:
        raise kind(f"{source}: {problems[0]}")
    if problems:
        lines = [f"  - {problem}" for problem in problems[:_MOST_LISTED]]
        if len(problems) > _MOST_LISTED:
            lines.append(f"  - and {len(problems) - _MOST_LISTED} more")
        raise kind("\n".join([f"{source}: {len(problems)} problems", *lines]))


def check_choice(flag: str, value: object, choices: Iterable[str]) -> None:
    """Refuse an option's value that is not one of `choices`."""
    allowed = list(choices)
    if value not in allowed:
        raise InputError(f"{flag} must be one of {', '.join(allowed)}, not {quoted(value)}")


def check_positive(flag: str, value: object, *, whole: bool = False) -> None:
    """Refuse an option that was given and is not a finite number above zero."""
    if value is None:
        return
    fits = hasattr(value, "__index__" if whole else "__float__")
    if not (fits and 0 < value < float("inf")):  # type: ignore[operator]
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{flag} must be {kind} above zero, not {quoted(value)}")
