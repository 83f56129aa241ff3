"""The user's legend: a table of `code`, `name` and, if wanted, `color`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from accuracy_estimate.errors import InputError, InputWarning, listed, quoted, refuse
from accuracy_estimate.files import name_of
from accuracy_estimate.labels import label
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import words
from accuracy_estimate.readers.header import HEADER_SEARCH_ROWS, split_at
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import is_file, open_parts
from accuracy_estimate.readers.table import Table, from_frame, texts

_CODE = words.word_set("code codes codigo cod value valeur valor gridcode")
_NAME = words.word_set("name names nom nombre libelle intitule")
_COLOR = words.word_set("color colour couleur colors colours hex rgb rvb")
# These headers mean the code if another column has the names, and the name if another has codes.
_CODE_OR_NAME = words.word_set(
    "class classe clase category categorie categoria label etiquette etiqueta "
    "stratum strate estrato legend legende leyenda"
)
_SHEETS = ("legend", "legende", "leyenda")


class Entry(NamedTuple):
    """A class's name, and its colour as `#rrggbb`. Either may be empty."""

    name: str
    color: str


def _column(header: Sequence[str], kinds: Sequence[frozenset[str]], taken: Sequence[Any]) -> Any:
    """Return the position of the best column that is not yet taken, or None.

    The sets of words in `kinds` are tried in order. Among the headers that contain a word of a set,
    the header with the fewest words is chosen.
    """
    free = {
        position: words.words(text) for position, text in enumerate(header) if position not in taken
    }
    for kind in kinds:
        if matching := [
            position for position, header_words in free.items() if kind.intersection(header_words)
        ]:
            return min(matching, key=lambda position: len(free[position]))
    return None


def _positions(header: Sequence[str]) -> tuple[int, int, int | None] | None:
    """The columns of code, name and colour, if the header has the first two."""
    color = _column(header, [_COLOR], [])
    name = _column(header, [_NAME], [color])
    code = _column(header, [_CODE, frozenset({"id"}), _CODE_OR_NAME], [color, name])
    if name is None:
        name = _column(
            header, [_CODE_OR_NAME, frozenset({"description", "descripcion"})], [color, code]
        )
    return None if code is None or name is None else (code, name, color)


def _rows(table: Table) -> list[tuple[str, str, str]] | None:
    """The code, name and colour in each row, or None if the table is not a legend."""
    if table.header is None:
        top = range(min(len(table.rows), HEADER_SEARCH_ROWS))
        index = next((index for index in top if _positions(texts(table.row(index)))), None)
        if index is None:
            return None
        table = split_at(table, index)
    if (positions := _positions(table.names)) is None:
        return None
    empty = [""] * len(table.rows)
    codes, names, colors = (
        empty if index is None else texts(table.columns[index]) for index in positions
    )
    return list(zip(codes, names, colors, strict=True))


def _file_rows(path: Any, options: Options, notices: Notices) -> list[tuple[str, str, str]] | None:
    # The options that pick a sheet or rows are meant for the sample, and not for the legend.
    parts = open_parts(path, Options(encoding=options.peek("encoding")), notices)
    named = [name for name in parts if words.key(name) in _SHEETS]
    legends = {name: rows for name in named or parts if (rows := _rows(parts[name]()))}
    if len(legends) > 1:
        raise InputError.of("legend_several", source=name_of(path), sheets=listed(legends))
    return next(iter(legends.values()), None)


def _dict_row(code: Any, value: Any) -> tuple[str, str, str]:
    """A dict gives each code a name, a pair of name and colour, or a dict of the two."""
    if isinstance(value, Mapping):
        value = (value.get("name"), value.get("color"))
    name, color, *_ = (*value, "", "") if isinstance(value, list | tuple) else (value, "")
    return label(code), label(name), label(color)


def _hex_color(text: str) -> str:
    """Convert a hexadecimal, RGB or CSS colour to `#rrggbb`. Return `""` for any other text."""
    text = text.strip().lower()
    if match := re.fullmatch(r"#?([0-9a-f]{6})|#([0-9a-f]{6})[0-9a-f]{2}", text):
        return f"#{match[1] or match[2]}"
    if re.fullmatch(r"#[0-9a-f]{3}", text):
        return "#" + "".join(2 * digit for digit in text[1:])
    if match := re.fullmatch(r"(?:rgb)?\(?(\d{1,3})[ ,;]+(\d{1,3})[ ,;]+(\d{1,3})\)?", text):
        levels = [int(level) for level in match.groups()]
        return "#" + bytes(levels).hex() if max(levels) < 256 else ""
    if not text:
        return ""
    from matplotlib.colors import CSS4_COLORS

    return str(CSS4_COLORS.get(text.replace(" ", ""), "")).lower()


def read_legend_table(legend: Any, options: Options, notices: Notices) -> dict[str, Entry]:
    """The entry of each code, from a file, a buffer, a DataFrame or a dict."""
    source = name_of(legend) if is_file(legend) else "legend"
    rows: list[tuple[str, str, str]] | None = None
    if is_file(legend):
        rows = _file_rows(legend, options, notices)
    elif isinstance(legend, pd.DataFrame):
        rows = _rows(from_frame(source, legend))
    elif isinstance(legend, Mapping) and {"code", "name"} <= set(legend):
        rows = _rows(from_frame(source, pd.DataFrame({k: pd.Series(v) for k, v in legend.items()})))
    elif isinstance(legend, Mapping):
        rows = [_dict_row(code, value) for code, value in legend.items()]
    if not rows:
        raise InputError.of("legend_no_columns", source=source)

    entries: dict[str, Entry] = {}
    problems, unknown_colors = [], []
    for code, name, color in rows:
        if not code:
            continue
        entry = Entry(" ".join(name.split()), _hex_color(color))
        if color and not entry.color:
            unknown_colors.append(color)
        if (first := entries.setdefault(code, entry)).name != entry.name:
            names = listed([first.name, entry.name])
            problems.append(Notice("legend_code_twice", code=quoted(code), names=names))
    refuse(source, problems)
    if unknown_colors:
        notices.warn(InputWarning, "legend_not_colors", file=source, colors=listed(unknown_colors))
    return entries
