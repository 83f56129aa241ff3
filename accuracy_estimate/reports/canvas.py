"""What all figures share: their style, their measures, and how they are saved."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from accuracy_estimate.reports.model import printable

# These colours can be told apart in greyscale and by colour-blind readers.
GREY, GREEN, ORANGE, INK = "#c3c9c6", "#2e7d5b", "#c2570c", "#1c2421"
RULE = "#e4e8e6"
WIDTH = 7.1  # inches of text on A4
FONT_SIZE = 8
_FONT = "DejaVu Sans"  # it comes with matplotlib, and has arrows and accents
_STYLE: Any = {
    "font.family": "sans-serif",
    "font.sans-serif": [_FONT, "Verdana", "Arial"],
    "font.size": FONT_SIZE,
    "text.parse_math": False,  # a label may hold $
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "legend.frameon": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "savefig.bbox": "standard",
    "svg.fonttype": "none",  # the browser has fonts for scripts that matplotlib lacks
    "svg.hashsalt": "accuracy-estimate",
}
_MOST_LINES = 5
_SETTINGS_LOCK = threading.RLock()


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings, for one thread at a time: matplotlib has one set for the whole process."""
    with _SETTINGS_LOCK, mpl.rc_context(_STYLE):
        # Matplotlib warns of each letter that its font lacks. This filter applies only to calls
        # from this module, so it is never removed. `catch_warnings` would undo other threads'
        # filters.
        warnings.filterwarnings("ignore", category=UserWarning, module=re.escape(__name__) + "$")
        yield


def wrapped(labels: Iterable[str], width: int, lines: int) -> list[str]:
    """Wrap labels to `lines` lines of `width` letters.

    More lines are used if cutting would make two labels identical.
    """
    whole = [printable(label) for label in labels]
    for most in range(lines, max(lines, _MOST_LINES) + 1):
        wrapper = textwrap.TextWrapper(
            width, max_lines=most, placeholder="…", break_on_hyphens=False
        )
        cut = [wrapper.fill(label) for label in whole]
        if len(set(cut)) == len(set(whole)):
            break
    return cut


def line_count(labels: Iterable[str]) -> int:
    """Return the number of lines in the tallest label."""
    return 1 + max((label.count("\n") for label in labels), default=0)


def inches_across(texts: Iterable[str], size: float = FONT_SIZE) -> float:
    """The width of the longest line, with some room for a viewer that uses another font."""
    font = FontProperties(family=[_FONT], size=size)
    lines = {line for text in texts for line in text.splitlines()}
    widths = [text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines]
    return 1.04 * max(widths, default=0) / 72


def axes_within(figure: Figure, left: float, right: float, top: float, bottom: float) -> Any:
    """Axes with these margins in inches. A layout engine would double the time of a drawing."""
    width, height = figure.get_size_inches()
    size = 1 - (left + right) / width, 1 - (top + bottom) / height
    return figure.add_axes((left / width, bottom / height, *size))


def reach(table: pd.DataFrame) -> Any:
    """Return the lengths of the error bars, below and above each estimate."""
    return np.maximum([table["estimate"] - table["lower"], table["upper"] - table["estimate"]], 0)


def picture(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    """A figure as `svg` or `png`, the same bytes on every run."""
    content = io.BytesIO()
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
    with house_style():
        figure.savefig(content, format=kind, dpi=dpi, metadata=metadata)
    return content.getvalue()
