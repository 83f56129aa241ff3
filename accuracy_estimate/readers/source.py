"""The entry point for reading a table from a file of any format."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from pandas.api.types import is_list_like

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, InputWarning, listed, quoted
from accuracy_estimate.files import Input, is_open_file, name_of, open_input
from accuracy_estimate.labels import label, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import limits, words
from accuracy_estimate.readers.fitting import WrongTableError as WrongTableError
from accuracy_estimate.readers.fitting import parse_sheet, try_each
from accuracy_estimate.readers.formats import archive, r_objects, text, vector, workbook
from accuracy_estimate.readers.formats.detect import format_of
from accuracy_estimate.readers.formats.encodings import choose_encoding
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.ranges import address, in_range
from accuracy_estimate.readers.table import Table, not_found

T = TypeVar("T")
Parts = dict[str, Callable[[], Table]]

# These sheet names state the content, so the sheet cannot be mistaken for another kind of table.
_DESCRIPTIVE_NAMES = words.word_set(
    "matrix matrice matriz errormatrix confusionmatrix matriceconfusion matrizconfusion areas "
    "superficies surfaces strata strates estratos samples sample plots echantillon placettes "
    "muestra parcelas notes notas readme lisezmoi leame legend legende leyenda"
)
_RANGE_OPTIONS = {"sheet": "range", "areas_sheet": "areas_range"}
_R_SHARES = "ERROR_MATRIX_PROP"  # a sheet that only the R script's report has


def is_file(source: Any) -> bool:
    """Whether an input is a path, an open file or a buffer, and not a table in memory."""
    return isinstance(source, str | os.PathLike) or is_open_file(source)


def _is_whole_table(item: Any) -> bool:
    if isinstance(item, Mapping):  # a dict of lists is a table, and a dict of values is a row
        return bool(item) and all(map(is_list_like, item.values()))
    return is_file(item) or hasattr(item, "to_csv")


def several(source: Any) -> list[Any]:
    """The inputs of an option that repeats. A list of numbers or of rows is one input."""
    is_list = isinstance(source, list | tuple) and len(source) > 0
    if is_list and all(map(_is_whole_table, source)):
        return list(source)
    return [source]


def _on_disk(shapefile: Input) -> Input:
    """Return the shapefile as a file on disk. Its path is needed to find the .dbf and .shx."""
    if not isinstance(shapefile.content, bytes):
        return shapefile
    if os.path.isfile(shapefile.name):
        file = open_input(shapefile.name, limits.FILE_MB)
        if file.read() == shapefile.content:
            return file
    raise InputError.of("layer_shapefile_buffer", source=shapefile.name)


def _text_table(file: Input, options: Options, notices: Notices) -> Table:
    encoding = choose_encoding(file, options.peek("encoding"))
    if encoding.basis is Basis.GIVEN:
        options.get("encoding")  # mark the option as used
    notices.decide(encoding)
    return text.read_text(file, encoding.value)


def open_parts(path: Any, options: Options, notices: Notices) -> Parts:
    """A reader for each table in a file: its sheets, layers or R objects, or its only table."""
    file = open_input(path, limits.FILE_MB)
    match format_of(file):
        case "workbook":
            return workbook.sheets(file)
        case "r":
            return r_objects.objects(file, units=options.peek("area_unit") is None)
        case "vector":
            return vector.layers(file)
        case "shapefile":
            return vector.shapefile(_on_disk(file), partial(options.get, "encoding"))
        case "archive":
            return archive.layers(file, partial(options.get, "encoding"))
    return {"": lambda: _text_table(file, options, notices)}


def load_part(path: Any, parts: Parts, name: object, flag: str) -> Table:
    """Load the table with this name. An element of an R list needs no prefix such as `ct$`."""
    wanted = label(name)
    short = {part.rpartition("$")[2]: part for part in parts}
    spellings = (short if len(short) == len(parts) else {}) | {part: part for part in parts}
    spelling = match([wanted], spellings).get(wanted)
    if spelling is None:
        raise not_found("table_no_sheet", name_of(path), name, flag, parts, parts)
    return parts[spellings[spelling]]()


def filled(table: Table) -> Table:
    """Return the table, or raise WrongTableError if it has no rows."""
    if not len(table.rows):
        raise WrongTableError.of("table_no_rows", source=table.source)
    return table


def _warn_and_parse(table: Table, parse: Callable[[Table, Notices], T], notices: Notices) -> T:
    if table.unsaved:
        cells = listed(table.unsaved, quote=False)
        notices.warn(InputWarning, "book_unsaved_formulas", file=table.source, cells=cells)
    notices.warned |= dict.fromkeys(table.warnings, InputWarning)
    return parse(filled(table), notices)


def _parse_cells(
    table: Table,
    parse: Callable[[Table, Notices], T],
    options: Options,
    option: str | None,
    notices: Notices,
    *,
    of_plots: bool,
) -> T:
    """Parse the range that `option` gives, or else the table that fits among those of a sheet."""
    if option is None or not table.column_numbers:  # only sheets and text have cell addresses
        return _warn_and_parse(table, parse, notices)
    if (cells := options.get(option)) is None:
        return parse_sheet(
            table,
            lambda part, part_notices: _warn_and_parse(part, parse, part_notices),
            option,
            notices,
            of_plots=of_plots,
        )
    part = in_range(table, cells, option)
    if not len(part.rows):
        raise WrongTableError.of(
            "range_empty",
            source=table.source,
            option=option,
            value=quoted(cells),
            cells=address(table),
        )
    return _warn_and_parse(part, parse, notices)


def _with_usual_names(names: Sequence[str], usual: Sequence[str]) -> list[str]:
    """Return the names that are usual, and their variants.

    For example, if "Areas" exists, then "Areas (2)" and "Areas corrected" are also candidates.
    """
    exact = [words.words(name) for name in names if words.key(name) in usual]
    return [
        name
        for name in names
        if name != _R_SHARES and any(words.words(name)[: len(start)] == start for start in exact)
    ]


def _table_choice(
    file: str, option: str, name: str, others: Sequence[str], *, plain: bool
) -> Choice:
    """Record which of several tables was read. `plain` means that the names leave no doubt."""
    if plain:
        reason = Notice("table_by_name", file=file, name=quoted(name))
        return Choice(option, name, Basis.STATED, reason, tuple(others))
    reason = Notice("table_assumed", file=file, name=quoted(name), others=listed(others))
    return Choice(option, name, Basis.ASSUMED, reason, tuple(others))


def _only_fitting(
    file: str, parts: Parts, parse: Callable[[Table, Notices], T], option: str, notices: Notices
) -> tuple[str, T, list[str]]:
    """Return the name and result of the only table that fits, and the names of empty tables."""
    trials = try_each(((name, load()) for name, load in parts.items()), parse, notices)
    if len(trials.candidates) == 1:
        name = trials.candidates[0]
        return name, trials.take(name, notices), trials.empty
    choices = trials.candidates or [name for name in parts if name not in trials.empty]
    if not choices:
        raise InputError.of("table_none", source=file)
    raise InputError.of(
        "table_several", source=file, option=option, choices=choices, names=listed(choices)
    )


def read_file(
    path: Any,
    parse: Callable[[Table, Notices], T],
    options: Options,
    notices: Notices,
    *,
    sheet_option: str = "sheet",
    usual: Sequence[str] = (),
) -> T:
    """Parse a file's table: the one named, one with a `usual` name, or the only one that fits."""

    def read(table: Table, table_notices: Notices) -> T:
        option = _RANGE_OPTIONS.get(sheet_option)
        return _parse_cells(table, parse, options, option, table_notices, of_plots="plots" in usual)

    parts, file = open_parts(path, options, notices), name_of(path)
    if not parts:
        raise InputError.of("table_none", source=file)
    if "" not in parts and (sheet := options.get(sheet_option)) is not None:
        return read(load_part(path, parts, sheet, sheet_option), notices)
    named = _with_usual_names(list(parts), usual)
    candidates = {name: parts[name] for name in named or parts}
    empty: list[str] = []
    if len(candidates) == 1:
        name, load = candidates.popitem()
        result = read(load(), notices)
    else:
        name, result, empty = _only_fitting(file, candidates, read, sheet_option, notices)
    if others := [other for other in parts if other != name and other not in empty]:
        plain = _R_SHARES in parts or all(
            words.key(other) in _DESCRIPTIVE_NAMES for other in others
        )
        notices.decide(
            _table_choice(file, sheet_option, name, others, plain=plain and named == [name])
        )
    return result
