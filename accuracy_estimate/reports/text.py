"""Tables as aligned text. Labels are never read as markup."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from accuracy_estimate.messages import Language
from accuracy_estimate.reports.model import Block, printable

_GAP = "  "


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    letters = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in letters)


def _column(
    header: str, cells: Sequence[str], *, numbers: bool
) -> tuple[list[str], list[str], int]:
    """A column's header lines and its cells, padded to one width."""
    room = max([8, *map(_width, cells)])
    lines = textwrap.wrap(header, room, break_long_words=False, break_on_hyphens=False) or [""]
    width = max(map(_width, [*lines, *cells]))

    def pad(text: str) -> str:
        space = " " * (width - _width(text))
        return space + text if numbers else text + space

    return list(map(pad, lines)), list(map(pad, cells)), width


def table_text(block: Block, say: Language, width: int) -> str:
    """A table, in several pieces if it is wider than `width`."""
    block = block.joined()
    rows = [[printable(cell) for cell in row] for row in block.cells(say)]
    header = [printable(name) for name in block.header]
    if block.across:
        header[0] = f"{header[0]}\u00a0\\\u00a0{block.across}"
    columns = [
        _column(name, [row[index] for row in rows], numbers=bool(block.specs[index]))
        for index, name in enumerate(header)
    ]
    fixed = next((index for index, spec in enumerate(block.specs) if spec), 1)
    pieces = [columns[: fixed + 1]]
    for column in columns[fixed + 1 :]:
        if sum(c[2] + len(_GAP) for c in pieces[-1]) + column[2] > width:
            pieces.append(columns[:fixed])
        pieces[-1].append(column)
    texts = []
    for piece in pieces:
        height = max(len(lines) for lines, _, _ in piece)
        padded = [
            [" " * w] * (height - len(lines)) + lines + ["-" * w] + cells
            for lines, cells, w in piece
        ]
        texts.append("\n".join(_GAP.join(line).rstrip() for line in zip(*padded, strict=True)))
    caption = [paragraph(block.caption, width)] if block.caption else []
    return plain_spaces("\n".join([printable(block.title), "\n\n".join(texts), *caption]))


def paragraph(text: str, width: int) -> str:
    """Running text, wrapped."""
    lines = textwrap.wrap(
        printable(text), min(width, 100), break_long_words=False, break_on_hyphens=False
    )
    return plain_spaces("\n".join(lines))


def plain_spaces(text: str) -> str:
    """Text without no-break spaces, which are not in every console's font."""
    return text.replace("\u202f", " ").replace("\u00a0", " ")


def page_text(parts: Iterable[Block | str], say: Language, width: int) -> str:
    """Tables and lines of text, set apart."""
    return "\n\n".join(
        table_text(part, say, width)
        if isinstance(part, Block)
        else "\n".join(paragraph(line, width) for line in part.split("\n"))
        for part in parts
        if part
    )
