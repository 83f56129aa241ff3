"""A decision about how to read an input, with its reason and its alternatives."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from accuracy_estimate.messages import Language, Notice


class Basis(StrEnum):
    """Why a value was chosen. It decides what the user is told."""

    GIVEN = "given"  # the user set the option, and is told nothing
    STATED = "stated"  # the file says so plainly: a note
    ASSUMED = "assumed"  # a default or a likely reading: an assumption
    DOUBTFUL = "doubtful"  # the evidence conflicts: a warning, or a question if there is no value


@dataclass(frozen=True)
class Choice:
    """The answer to one open question, such as which column holds the reference.

    Attributes:
        option: The keyword of the option that settles the question.
        value: The answer, as that option would take it. None if the user must be asked.
        basis: Why this value was chosen.
        reason: The sentence for the user. Unless the value is given or stated, it names the option.
        rivals: The other values that the option could take, best first.
    """

    option: str
    value: Any
    basis: Basis
    reason: Notice | None = None
    rivals: tuple[Any, ...] = ()

    @property
    def choices(self) -> tuple[Any, ...]:
        """The value, then its rivals."""
        return self.rivals if self.value is None else (self.value, *self.rivals)

    @property
    def message(self) -> Notice:
        """The reason, with the option and its choices."""
        reason = Notice("text", text="") if self.reason is None else self.reason
        return reason.changed(option=self.option, choices=self.choices)

    def to_dict(self) -> dict[str, Any]:
        """This choice as an entry of `assumptions` in JSON."""
        return {
            "option": self.option,
            "value": self.value,
            "choices": list(self.choices),
            "message": self.message.text(Language()),
        }
