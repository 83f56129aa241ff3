"""What a job has to tell its user: warnings, assumptions, and notes on how its input was read."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, Self, TypedDict

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import AccuracyError, AccuracyWarning, InputError, InputWarning
from accuracy_estimate.messages import Language, Notice


class Told(TypedDict):
    """The three fields that every result has."""

    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    assumptions: tuple[Choice, ...]


@dataclass
class Notices:
    """Collects the warnings, notes and assumptions of one job.

    If an `AccuracyError` leaves the `with` block, the warnings so far are attached to it.
    """

    strict: bool = False
    warned: dict[Notice, type[AccuracyWarning]] = field(default_factory=dict)
    noted: dict[Notice, None] = field(default_factory=dict)
    assumed: dict[Notice, Choice] = field(default_factory=dict)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, AccuracyError):
            error.warnings = tuple(dict.fromkeys([*self.warned, *error.warnings]))

    def warn(self, kind: type[AccuracyWarning], key: str, /, **values: Any) -> None:
        self.warned[Notice(key, **values)] = kind

    def note(self, key: str, /, **values: Any) -> None:
        self.noted[Notice(key, **values)] = None

    def decide(
        self,
        *choices: Choice,
        warning: type[AccuracyWarning] = InputWarning,
        error: type[AccuracyError] = InputError,
    ) -> None:
        """Record each choice as a note, an assumption or a warning, according to its basis.

        If some choices have no value, raise one error that asks the user about all of them.
        """
        questions = []
        for choice in choices:
            if choice.reason is None or choice.basis is Basis.GIVEN:
                continue
            message = choice.message
            if choice.basis is Basis.STATED:
                self.noted[message] = None
            elif choice.value is None:
                questions.append(message)
            else:
                self.assumed[message] = choice
                if choice.basis is Basis.DOUBTFUL:
                    self.warned[message] = warning
        if questions:
            raise error(*questions)

    def extend(self, other: "Notices") -> None:
        self.warned |= other.warned
        self.noted |= other.noted
        self.assumed |= other.assumed

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(self.warned)

    @property
    def notes(self) -> tuple[Notice, ...]:
        return tuple(self.noted)

    def told(self) -> Told:
        """Return the warnings, notes and assumptions, as the fields of a result."""
        assumptions = tuple(self.assumed.values())
        return {"warnings": self.warnings, "notes": self.notes, "assumptions": assumptions}

    def emit(self) -> None:
        """Issue the warnings, or raise an error if a strict job made assumptions.

        A public function calls this before it writes any file.
        """
        if self.strict and self.assumed:
            raise InputError(
                *(
                    Notice(
                        "strict",
                        assumption=assumption,
                        option=assumption.option,
                        choices=assumption.choices,
                    )
                    for assumption in self.assumed
                )
            )
        for notice, kind in self.warned.items():
            warnings.warn(str(notice), kind, stacklevel=3)


class Result(Protocol):
    """Any result of a public function, and any report."""

    @property
    def warnings(self) -> Sequence[Notice]: ...
    @property
    def notes(self) -> Sequence[Notice]: ...
    @property
    def assumptions(self) -> Sequence[Choice]: ...


def told_as_json(result: Result) -> dict[str, Any]:
    """The three lists that end every result's JSON."""
    english = Language()
    return {
        "warnings": [warning.text(english) for warning in result.warnings],
        "notes": [note.text(english) for note in result.notes],
        "assumptions": [choice.to_dict() for choice in result.assumptions],
    }
