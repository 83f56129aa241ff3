"""What a report is made of, whatever its format."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from accuracy_estimate.choices import Choice
from accuracy_estimate.messages import UNDEFINED, Language, Notice, flag

if TYPE_CHECKING:
    import pandas as pd

    from accuracy_estimate.estimators.result import Assessment
    from accuracy_estimate.notices import Result

TEXT = ""
PLUS_MINUS = "±"


@dataclass(frozen=True)
class Block:
    """A table in one language. `specs` has each column's number format, or TEXT.

    A matrix has `across`, the title of its columns; the first of `header` is that of its rows.
    In a `joined` table, a cell may hold a pair: an estimate and its half-width.
    """

    key: str
    title: str
    header: Sequence[str]
    specs: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""
    across: str = ""
    totals: bool = False

    def cells(self, language: Language) -> list[list[str]]:
        """The rows, with their numbers written out."""
        return [
            [_cell(value, spec, language) for value, spec in zip(row, self.specs, strict=True)]
            for row in self.rows
        ]

    def joined(self) -> Block:
        """Merge each ± column into the column before it, as in `969 621 ± 54 103`.

        In separate columns, two numbers with spaces between their thousands look like one number.
        """
        half_width_columns = {
            index
            for index in range(1, len(self.header))
            if self.header[index] == PLUS_MINUS and self.specs[index - 1] and not self.across
        }
        kept = [index for index in range(len(self.header)) if index not in half_width_columns]
        return replace(
            self,
            header=[self.header[index] for index in kept],
            specs=[self.specs[index] for index in kept],
            rows=[
                [
                    (row[index], row[index + 1]) if index + 1 in half_width_columns else row[index]
                    for index in kept
                ]
                for row in self.rows
            ],
        )


def _cell(value: Any, spec: str, say: Language) -> str:
    if not spec:
        return str(value)
    if not isinstance(value, tuple):
        return say.number(math.nan if value is None else value, spec)
    estimate, half_width = (_cell(number, spec, say) for number in value)
    if estimate == UNDEFINED:
        return UNDEFINED
    return f"{estimate}\u00a0{PLUS_MINUS}\u00a0{half_width}"


def shown_names(codes: Iterable[str], names: Mapping[str, str], say: Language) -> dict[str, str]:
    """Return the name to show for each code. If codes share a name, the code is added to it."""
    texts = {code: say.format_field(names.get(code, code), "") for code in codes}
    uses = Counter(texts.values())
    return {
        code: text if uses[text] == 1 or text == code else f"{text} ({code})"
        for code, text in texts.items()
    }


@dataclass(frozen=True)
class Provenance:
    """What it takes to repeat a run: its options, and the SHA-256 of each input."""

    command: str
    options: Mapping[str, str]
    checksums: Mapping[str, str]


@dataclass(frozen=True)
class MapPicture:
    """A map, small enough to draw, and the plots on it.

    Attributes:
        cells: Rows × columns of positions in `classes`, or −1 for nodata.
        classes: The labels of the classes, as in an assessment.
        plots: The column and row of each plot, in `cells`.
        cell_size: The width and height of a cell in metres, or None if that is unknown.
    """

    cells: Any
    classes: Sequence[str]
    plots: Any
    cell_size: tuple[float, float] | None = None


@dataclass(frozen=True)
class Report:
    """One assessment under the key `""`, or one for each period of a project."""

    name: str
    assessments: Mapping[str, Assessment]
    warnings: Sequence[Notice]
    notes: Sequence[Notice]
    provenance: Provenance
    forest: pd.DataFrame | None = None
    assumptions: Sequence[Choice] = ()
    title: str | None = None
    author: str | None = None
    rates: pd.DataFrame | None = None
    activity: pd.DataFrame | None = None
    picture: MapPicture | None = None


def assumption_lines(result: Result, say: Language) -> list[str]:
    """Each assumption that is not also a warning, with the option that changes it."""
    lines = []
    for choice in result.assumptions:
        if choice.message in result.warnings:
            continue
        text = choice.message.text(say)
        if flag(choice.option) not in re.findall(r"--[a-z-]*[a-z]", text):
            text = say("assumption_remedy", text=text, option=choice.option)
        lines.append(text)
    return lines


def amount_spec(amounts: Iterable[float | None]) -> str:
    """A format with just enough decimals to give the smallest amount three digits."""
    smallest = min((abs(a) for a in amounts if a and math.isfinite(a)), default=100)
    return f",.{min(6, max(0, 2 - math.floor(math.log10(smallest))))}f"


def printable(text: str) -> str:
    """Text without the control characters that would steer a terminal or break XML."""
    if text.isprintable():
        return text
    return "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    if character in "\t\r\n":
        return " "
    if character < " " or "\x7f" <= character <= "\x9f" or character in "\ufffe\uffff":
        return "\ufffd"
    return character
