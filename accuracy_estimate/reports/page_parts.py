"""The parts of the web page: tables cut to fit A4, and figures held in the page itself."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from accuracy_estimate.reports.figures import picture
from accuracy_estimate.reports.model import Block

_COLUMNS_A_PAGE = 13
_HEADER_LETTERS = 110


@dataclass(frozen=True)
class Shown:
    """A table, in pieces that each fit A4. `key` explains the numbers that stand for classes."""

    block: Block
    pieces: Sequence[Block]
    key: str = ""


@dataclass(frozen=True)
class Chart:
    """A figure, with its image as a `data:` URL."""

    source: str
    caption: str
    title: str = ""


def chart(figure: Any, caption: str, title: str = "") -> Chart:
    """A figure as SVG, which stays sharp in print."""
    content = base64.b64encode(picture(figure, "svg")).decode()
    return Chart(f"data:image/svg+xml;base64,{content}", caption, title)


def fitted(block: Block) -> Shown:
    """Fit a table to A4. For a wide matrix, number long class names and split the columns."""
    block = block.joined()
    classes = list(block.header[1 : -1 if block.totals else None])
    fits = (
        len(classes) < _COLUMNS_A_PAGE and sum(len(name) + 3 for name in classes) <= _HEADER_LETTERS
    )
    if not block.across or fits:
        return Shown(block, [block])
    header, rows, key = list(block.header), block.rows, ""
    if max(map(len, classes)) > 5:
        numbers = [f"({index})" for index in range(1, len(classes) + 1)]
        header[1 : len(classes) + 1] = numbers
        named = [f"{number} {name}" for number, name in zip(numbers, classes, strict=True)]
        if block.totals:
            rows = [[name, *row[1:]] for name, row in zip([*named, rows[-1][0]], rows, strict=True)]
        else:
            key = "; ".join(named)
    count = -(-(len(header) - 1) // _COLUMNS_A_PAGE)
    step = -(-(len(header) - 1) // count)
    pieces = [
        replace(
            block,
            header=[header[0], *header[index : index + step]],
            specs=[block.specs[0], *block.specs[index : index + step]],
            rows=[[row[0], *row[index : index + step]] for row in rows],
        )
        for index in range(1, len(header), step)
    ]
    return Shown(block, pieces, key)
