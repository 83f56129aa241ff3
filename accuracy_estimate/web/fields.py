"""The fields of a form, and their conversion to keywords and to a command line."""

import json
import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.messages import Language, catalogue, flag

Kind = Literal[
    "text", "number", "whole", "switch", "choice", "file", "files", "list", "pairs", "pair_lists"
]
_SPACED_THOUSANDS = re.compile(r"[-+]?\d{1,3}(\s\d{3})+([.,]\d+)?")
_THOUSANDS_OR_DECIMALS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Field:
    """One option of a public function. Its label is the message `field_<name>`.

    A form keeps every value as text. `files`, `list` and the pairs have one item per line.
    `is_amount` marks a number that may be in the thousands, and is never a percentage.
    """

    name: str
    kind: Kind = "text"
    choices: tuple[str, ...] = ()
    is_amount: bool = False

    def parse(self, text: str) -> Any:
        """The keyword's value, or None if the field is empty."""
        lines = [line.strip() for line in text.splitlines() if line.strip()]
        if not lines:
            return None
        if self.kind in ("file", "files"):
            lines = [line.strip('"') for line in lines]  # Windows copies a path with its quotes
        match self.kind:
            case "switch":
                return True
            case "number" | "whole":
                return self._number(lines[0])
            case "files" | "list":
                return lines if len(lines) > 1 else lines[0]
            case "pairs":
                return self._pairs(lines)
            case "pair_lists":
                lists: dict[str, list[str]] = {}
                for key, value in map(self._pair, lines):
                    lists.setdefault(key, []).append(value)
                return lists
        return lines[0]

    def answered(self, text: str, answer: str) -> str:
        """Return the field's text after the user has answered a question.

        In a field of pairs, the pairs that the answer does not concern are kept.
        """
        # An answer for `where` replaces the whole value, because it may correct a column's name.
        if self.kind not in ("pairs", "pair_lists") or self.name == "where":
            return answer
        kept, added = list(filter(str.strip, text.splitlines())), answer.splitlines()
        if self.kind == "pairs":
            keys = {line.partition("=")[0].strip() for line in added}
            kept = [line for line in kept if line.partition("=")[0].strip() not in keys]
        return "\n".join(dict.fromkeys([*kept, *added]))

    def _number(self, text: str) -> float:
        if self.is_amount and _THOUSANDS_OR_DECIMALS.fullmatch(text):
            choices = [re.sub("[.,]", "", text), f"{text}0"]
            raise InputError.of(
                "web_number_two_ways", option=self.name, choices=choices, value=quoted(text)
            )
        digits = text if self.is_amount or self.kind == "whole" else text.removesuffix("%").strip()
        if _SPACED_THOUSANDS.fullmatch(digits):  # Any other space separates two numbers.
            digits = "".join(digits.split())
        try:
            if self.kind == "whole":
                return int(digits)
            return float(digits.replace(",", ".")) / (100 if "%" in text else 1)
        except ValueError:
            raise InputError.of("web_not_a_number", option=self.name, value=quoted(text)) from None

    def _pairs(self, lines: list[str]) -> dict[str, str]:
        pairs: dict[str, str] = {}
        for key, value in map(self._pair, lines):
            if pairs.setdefault(key, value) != value:
                raise InputError.of("web_pair_twice", option=self.name, value=quoted(key))
        return pairs

    def _pair(self, line: str) -> tuple[str, str]:
        key, equals, value = line.partition("=")
        if not equals:
            raise InputError.of("web_not_a_pair", option=self.name, value=quoted(line))
        return key.strip(), value.strip()


def map_numbers(option: str, text: str) -> list[Any]:
    """The values of `nodata`, `band` or `breaks`."""
    numbers: list[Any] = []
    for word in re.sub(r";|,\s", " ", text).split():
        # A comma is ambiguous: 10,30 or the nodata 0,255 could be one number or two.
        if "," in word and not (option == "breaks" and re.fullmatch(r"-?0,\d+", word)):
            raise InputError.of("web_design_comma", option=option, value=quoted(word))
        # This is probably the second half of a number such as 1 000.
        if re.fullmatch(r"0\d\d", word):
            raise InputError.of("web_not_a_number", option=option, value=quoted(text))
        is_whole = option == "band" or re.fullmatch(r"-?\d+", word)
        numbers.append(Field(option, "whole" if is_whole else "number").parse(word))
    return numbers


def as_text(value: Any) -> str:
    """Convert a keyword's value, such as a choice of a problem, to the text of a field."""
    if isinstance(value, Mapping):
        pairs = [(k, v) for k, own in value.items() for v in _items(own)]
        return "\n".join(f"{key}={item}" for key, item in pairs)
    if isinstance(value, bool):
        return "yes" if value else ""
    return "\n".join(map(str, _items(value)))


def _items(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def keywords(fields: Iterable[Field], values: Mapping[str, str]) -> dict[str, Any]:
    """The keywords of the fields that are filled in."""
    parsed = {field.name: field.parse(values.get(field.name, "")) for field in fields}
    return {name: value for name, value in parsed.items() if value is not None}


def command_line(command: str, given: Mapping[str, Any], arguments: Iterable[Any] = ()) -> str:
    """Return the equivalent command line, quoted for this system's shell."""
    words = ["accuracy-estimate", command, *map(str, arguments)]
    for name, value in given.items():
        if value is True:
            words.append(flag(name))
            continue
        items = as_text(value).splitlines()
        if name in ("labels", "breaks"):
            items = [",".join(json.dumps(i, ensure_ascii=False) if "," in i else i for i in items)]
        for item in items:
            words += [f"{flag(name)}={item}"] if item.startswith("-") else [flag(name), item]
    return " ".join(map(_quoted_for_windows, words)) if os.name == "nt" else shlex.join(words)


def _quoted_for_windows(word: str) -> str:
    """Python quotes a word that has a space, but not one that has a special sign of the shell."""
    text = subprocess.list2cmdline([word])
    if text.startswith('"') or not re.search(r"[&|<>^(),;]", text):
        return text
    final_backslashes = text[len(text.rstrip("\\")) :]  # doubled, or they would escape the quote
    return f'"{text}{final_backslashes}"'


def _without_folder(path: str) -> str:
    """Return the file's name. If its folder does not exist, keep the path to show the mistake."""
    folder, name = os.path.split(path)
    return name if name and os.path.isabs(folder) and os.path.isdir(folder) else path


_PREFIXES_OF_VALUES = {"design": "analyse_design", "area_unit": "unit"}


class PageLanguage(Language):
    """Messages for the page. They name an option by its label, and a file without its folder."""

    def __call__(self, key: str, /, **values: Any) -> str:
        for name in ("source", "file"):
            if isinstance(values.get(name), str):
                values[name] = _without_folder(values[name])
        return super().__call__(key, **values)

    def label(self, name: str) -> str:
        return catalogue(self.code).get(f"field_{name}", flag(name))

    def answer(self, name: str, choice: Any) -> str:
        """The words for an option's value, in a list or on a button. A user's text is kept."""
        text = as_text(choice).replace("\n", ", ")
        prefix = _PREFIXES_OF_VALUES.get(name, f"choice_{name}")
        return catalogue(self.code).get(f"{prefix}_{text.replace('-', '_')}", text)

    def option(self, name: str, value: str) -> str:
        label = self.label(name)
        if value and name not in _PREFIXES_OF_VALUES:
            value = self.answer(name, value)
        return self("web_option", label=f"{label} = {value}" if value else label)
