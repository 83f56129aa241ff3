"""The package's exceptions and warnings, and the wording that they share."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, Self

from accuracy_estimate.messages import Language, Notice, PythonLanguage

EMAIL = re.compile(r"[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+")
_MOST_LISTED = 10
_LONGEST_VALUE = 80


class AccuracyError(ValueError):
    """The base class of the errors that this package raises for an input that it cannot use.

    It is a `ValueError`. Its message names the cause and, where there is one, the option that
    solves the problem. Catch this class to catch `InputError`, `MapError`, `DesignError` and
    `OutputError` together.

    Attributes
    ----------
    problems : tuple of Notice
        One sentence for each problem. Each is a `str` with four more attributes. `key` names the
        kind of problem: test it in programs, because a sentence may be reworded. `source` is the
        file concerned, or None. `option` is the keyword that solves the problem, or None.
        `choices` has values for that option, best first, and may be empty.
    warnings : tuple of Notice
        The warnings that were found before the error.

    Examples
    --------
    >>> from accuracy_estimate import AccuracyError, assess
    >>> try:
    ...     assess("plots.csv", decimal="dot")
    ... except AccuracyError as error:
    ...     problem = error.problems[0]
    ...     print(problem.key, problem.option, problem.choices)
    ...     print(list(error.to_dict()))
    not_a_choice decimal ('point', 'comma')
    ['error', 'warnings']
    """

    def __init__(self, *problems: object) -> None:
        super().__init__(*problems)
        self.problems = tuple(
            problem if isinstance(problem, Notice) else Notice("text", text=problem)
            for problem in problems
        )
        self.warnings: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, key: str, /, **values: Any) -> Self:
        """Make an error that has one problem. The arguments are those of `Notice`."""
        return cls(Notice(key, **values))

    def __str__(self) -> str:
        return self.text(PythonLanguage())

    def text(self, say: Language) -> str:
        """Give the message in the language `say`. Several problems are listed under one heading."""
        if len(self.problems) < 2:
            return "".join(problem.text(say) for problem in self.problems)
        shown, heading = self.problems[:_MOST_LISTED], Notice("problems", n=len(self.problems))
        if len({problem.source for problem in shown}) == 1:
            heading = heading.changed(source=shown[0].source)
            shown = tuple(problem.changed(source=None) for problem in shown)
        lines = [problem.text(say) for problem in shown]
        if len(self.problems) > len(shown):
            lines.append(say("more_problems", n=len(self.problems) - len(shown)))
        return "\n  - ".join([heading.text(say), *lines])

    def to_dict(self) -> dict[str, Any]:
        """Give the error as plain data, as a command prints it when it fails with `--json`.

        Returns
        -------
        dict
            `["error"]["problems"]` lists the `key`, `message`, `option` and `choices` of each
            problem. `["warnings"]` lists the warnings as English sentences.
        """
        return {
            "error": {"problems": [problem.to_dict() for problem in self.problems]},
            "warnings": [warning.text(Language()) for warning in self.warnings],
        }


class InputError(AccuracyError):
    """Raised when a table, a project file or an option is missing, malformed or ambiguous.

    With `strict=True`, it is also raised in place of any assumption. It has the attributes
    `problems` and `warnings` of `AccuracyError`.
    """


class MapError(AccuracyError):
    """Raised when a raster cannot be read as a map of classes, or does not fit the other inputs.

    For example, two maps are on different grids. It has the attributes `problems` and `warnings`
    of `AccuracyError`.
    """


class DesignError(AccuracyError):
    """Raised when a sample does not fit its sampling design, or cannot be planned or drawn.

    For example, a stratum has some area but fewer than two sample units. It has the attributes
    `problems` and `warnings` of `AccuracyError`.
    """


class OutputError(AccuracyError):
    """Raised when an output file cannot be written.

    For example, the file is locked, or it is one of the inputs. It has the attributes `problems`
    and `warnings` of `AccuracyError`.
    """


class AccuracyWarning(UserWarning):
    """The base class of the warnings that this package issues.

    A warning means that the figures were computed, but that you should check something before you
    use them. It carries only its message. The result has the same sentences in `warnings`, each
    with a `key` for programs to test.

    Warnings are issued before the results are written. To stop at the first one, turn warnings
    into errors, as below.

    Examples
    --------
    A `pixel_size` is in hectares, so 30 is probably a mistake for a pixel of 30 m.

    >>> import warnings
    >>> from accuracy_estimate import AccuracyWarning, accuracy_estimate
    >>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", AccuracyWarning)
    ...     try:
    ...         accuracy_estimate({"loss": 1000, "stable": 9000}, matrix, pixel_size=30)
    ...     except AccuracyWarning as warning:
    ...         print(type(warning).__name__)
    InputWarning
    """


class RScriptWarning(AccuracyWarning):
    """Issued where the R script gives a misleading figure and no warning.

    For example, a map class has some area but no sample unit, so R drops its area.
    """


class InputWarning(AccuracyWarning):
    """Issued when rows of a table were left out, or when an input may have been misread.

    It is also issued for an option that had no effect.
    """


class MapWarning(AccuracyWarning):
    """Issued when something in a raster may bias its areas.

    For example, a value looks like nodata, but the raster does not declare it as nodata.
    """


class DesignWarning(AccuracyWarning):
    """Issued when a sample or a plan is weak, or when a sample seems to have another design.

    For example, a plan gives few sample units to a stratum, or misses the margin of error.
    """


def without_addresses(text: str) -> str:
    """Hide the e-mail addresses in a text. No output may show an interpreter's address."""
    return EMAIL.sub("(e-mail address)", text)


def quoted(value: object) -> str:
    """Quote a user's value for a message: on one line, shortened, and with no e-mail address."""
    text = without_addresses(" ".join(str(value)[: 4 * _LONGEST_VALUE].split()))
    return f"'{text[:_LONGEST_VALUE]}…'" if len(text) > _LONGEST_VALUE else f"'{text}'"


def listed(values: Iterable[object], *, quote: bool = True) -> str:
    """List the first few values, and count the others. The text has no word to translate."""
    items = list(values)
    text = ", ".join(map(quoted if quote else str, items[:_MOST_LISTED]))
    return f"{text}, … (+{len(items) - _MOST_LISTED})" if len(items) > _MOST_LISTED else text


def refuse(source: str, problems: Sequence[str], kind: type[AccuracyError] = InputError) -> None:
    """Raise one error for all the problems found in `source`, if there are any."""
    if problems:
        raise kind(*(problem.changed(source=source) for problem in kind(*problems).problems))


def check_choice(option: str, value: object, choices: Iterable[str]) -> None:
    """Refuse an option's value that is not one of `choices`."""
    allowed = list(choices)
    if value not in allowed:
        raise InputError.of(
            "not_a_choice", option=option, choices=allowed, allowed=allowed, value=quoted(value)
        )


def check_positive(option: str, value: object, *, whole: bool = False) -> None:
    """Refuse an option that was given and is not a finite number above zero."""
    if value is None:
        return
    fits = hasattr(value, "__index__" if whole else "__float__")
    if not (fits and 0 < value < float("inf")):  # type: ignore[operator]
        key = "not_positive_whole" if whole else "not_positive"
        raise InputError.of(key, option=option, value=quoted(value))
