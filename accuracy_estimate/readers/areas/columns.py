"""Which column of a table holds the areas, and which the classes."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.compat.align import without_x
from accuracy_estimate.errors import listed, quoted
from accuracy_estimate.labels import match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import limits, names, unit_names, words
from accuracy_estimate.readers.numbers import column_numbers, is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.source import WrongTableError
from accuracy_estimate.readers.table import Table, blank, texts
from accuracy_estimate.readers.unit_phrases import Doubt, read_unit
from accuracy_estimate.units import HECTARES_IN

_MEAN_WORDS = words.word_set("mean average avg moyenne moyen moy media medio promedio")
_MEAN_SYMBOLS = words.word_set("xh xbar xbarh xhbar xmean meanx")


class Column(NamedTuple):
    """A column and why it was chosen. If the choice is a question, this is the likeliest one."""

    position: int
    choice: Choice


def sampled(labels: Iterable[str], wanted: Collection[str]) -> dict[str, str]:
    """Match labels with the classes of the sample, which may be written without R's `x`."""
    return match(labels, {*wanted, *(without_x(name) for name in wanted)})


def column_values(table: Table, position: int, options: Options) -> NDArray[np.float64]:
    """A column's numbers, NaN where there is none. Parsing reports its problems later."""
    return column_numbers(table, position, options.peek("decimal"), Notices())[0].values


def filled_columns(table: Table) -> list[int]:
    """The columns that have something in them."""
    return [index for index, column in enumerate(table.columns) if not blank(column).all()]


def _column(table: Table, option: str, ranked: Sequence[int], basis: Basis, key: str) -> Column:
    """The first of `ranked`, with the others as its rivals."""
    name, *others = (table.names[index] for index in ranked)
    reason = Notice(key, source=table.source, name=quoted(name))
    return Column(ranked[0], Choice(option, name, basis, reason, tuple(filter(None, others))))


def _stated(table: Table, option: str, ranked: Sequence[int]) -> Column:
    """A column that the file shows plainly. One note tells of all such choices."""
    name, *others = (table.names[index] for index in ranked)
    return Column(ranked[0], Choice(option, name, Basis.STATED, None, tuple(filter(None, others))))


def _question(table: Table, option: str, ranked: Sequence[int], key: str) -> Column:
    headers = [table.names[index] for index in ranked]
    reason = Notice(key, source=table.source, names=listed(headers))
    choices = tuple(dict.fromkeys(filter(None, headers)))
    return Column(ranked[0], Choice(option, None, Basis.DOUBTFUL, reason, choices))


def choose_class_column(
    table: Table, given: str | None, wanted: Collection[str], taken: Collection[int]
) -> Column:
    """The column that was named, else the one with the sample's classes, else a usual one."""
    if given:
        position = table.position(given, "--class-column")
        return Column(position, Choice("class_column", given, Basis.GIVEN))
    free = [index for index in filled_columns(table) if index not in taken]
    if not free:
        raise WrongTableError.of("areas_no_class_column", source=table.source)
    if len(free) == 1:
        return _stated(table, "class_column", free)

    usual = [index for index in free if names.names_classes(table.names[index])]
    named = [index for index in free if not names.numbers_rows(table.names[index])]
    fitting = _columns_with_classes(table, free, named, usual, wanted)
    if len(fitting) > 1:
        return _question(table, "class_column", fitting, "areas_which_class_column")
    candidates = fitting or usual or named or [i for i in free if table.names[i]] or free
    ranked = list(dict.fromkeys([*candidates, *usual, *named]))
    if fitting or len(candidates) == 1:
        return _stated(table, "class_column", ranked)
    return _column(table, "class_column", ranked, Basis.ASSUMED, "areas_class_column_assumed")


def _columns_with_classes(
    table: Table, free: list[int], named: list[int], usual: list[int], wanted: Collection[str]
) -> list[int]:
    """The column with most of the sample's classes, then equally good ones that disagree."""
    classes = {}
    for index in free:
        labels = texts(table.columns[index][: limits.STRATA])
        spellings = sampled(labels, wanted)
        classes[index] = [spellings.get(name) for name in labels]
    counts = {index: len(set(classes[index]) - {None}) for index in free}
    most = max(counts.values())
    if not most:
        return []
    # Row numbers 1, 2, 3 fit the codes 1, 2, 3 in any order, so they are the last resort.
    fitting = [index for index in named if 2 * counts[index] > most] or free
    scores = {index: (counts[index], index in usual) for index in fitting}
    best = max(fitting, key=scores.__getitem__)
    rivals = [i for i in fitting if scores[i] == scores[best] and classes[i] != classes[best]]
    return [best, *rivals]


def choose_area_column(
    table: Table, options: Options, wanted: Collection[str]
) -> tuple[Column, int | None]:
    """The column of areas, and the position of the pixel counts if there are some as well."""
    if given := options.get("area_column"):
        position = table.position(given, "--area-column")
        return Column(position, Choice("area_column", given, Basis.GIVEN)), None

    means = mean_column(table, options)
    free = [index for index in _free_columns(table, options, wanted) if index != means]
    others = [index for index in free if not _names_mean(table.names[index])]
    # With nothing else, "Mean area (ha)" is the area: it may be a mean over years or maps.
    candidates = _named_as_areas(table, others) or _named_as_areas(table, free)
    if not candidates:
        return _unnamed_area_column(table, free, options, wanted), None

    units = {index: _own_unit(table.names[index]) for index in candidates}
    best = _most_direct(units)
    if len(best) > 1:
        return _question(table, "area_column", best, "areas_which_area_column"), None

    chosen = best[0]
    is_real = units[chosen] in HECTARES_IN
    # With one row, the cells cannot show whether "pixel area" is that of one pixel or of all.
    may_be_one_pixel = len(table.rows) == 1 and unit_names.names_pixel_size(table.names[chosen])
    rivals, pixels = [], []
    for other in candidates:
        if other == chosen or units[other] == "share":
            continue
        if may_be_one_pixel and not _is_area_of_all(table, chosen, other, options):
            rivals.append(other)
        elif _in_proportion(table, chosen, other, options):
            if is_real and units[other] == "pixels":
                pixels.append(other)
        elif not (is_real and names.role(table.names[other]) == "count"):  # of plots or polygons
            rivals.append(other)
    if rivals:
        return _question(table, "area_column", [chosen, *rivals], "areas_which_area_column"), None
    ranked = list(dict.fromkeys([chosen, *candidates]))
    return _stated(table, "area_column", ranked), pixels[0] if len(pixels) == 1 else None


def _is_area_of_all(table: Table, area: int, count: int, options: Options) -> bool:
    """Whether a lone row's area, shared among its pixels, gives a pixel of whole metres."""
    unit = _own_unit(table.names[area])
    size, pixels = (column_values(table, position, options)[0] for position in (area, count))
    if unit not in HECTARES_IN or not (size > 0 and pixels > 0):
        return False
    sides = 100 * np.sqrt(size * HECTARES_IN[unit] / np.array([pixels, 1]))
    shared_is_whole, alone_is_whole = np.isclose(sides, sides.round())
    return bool(shared_is_whole and not alone_is_whole)


def mean_column(table: Table, options: Options) -> int | None:
    """The column that was named as each stratum's mean of the map value."""
    given = options.get("mean_column")
    return table.position(given, "--mean-column") if given else None


def _names_mean(header: str) -> bool:
    """Whether a header speaks of a mean over a stratum's units, which is not its size."""
    own = words.words(header)
    return not _MEAN_WORDS.isdisjoint(own) or "".join(own) in _MEAN_SYMBOLS


def _free_columns(table: Table, options: Options, wanted: Collection[str]) -> list[int]:
    """The columns that are not empty, and that are not known to hold the classes."""
    free = filled_columns(table)
    if given := options.get("class_column"):
        taken = table.position(given, "--class-column")
        return [index for index in free if index != taken]
    with_classes = [
        index
        for index in free
        if len(sampled(texts(table.columns[index]), wanted)) > max(1, len(table.rows) // 2)
    ]
    if len(with_classes) == 1 and len(free) > 1 and not _own_unit(table.names[with_classes[0]]):
        free.remove(with_classes[0])  # whatever it is called, such as "Area code"
    return free


def _has_numbers(table: Table, position: int) -> bool:
    return any(map(is_number, table.columns[position]))


def _own_unit(header: str) -> str | None:
    """The unit of a header, unless it is only that of a remark."""
    reading = read_unit(header)
    return None if reading.doubt is Doubt.REMARK else reading.unit


def _named_as_areas(table: Table, free: list[int]) -> list[int]:
    """The columns that are named as areas. Those that hold numbers are preferred."""
    named = [index for index in free if unit_names.names_areas(table.names[index])]
    named = [index for index in named if _has_numbers(table, index)] or named
    named = [index for index in named if not _describes_areas(table, index)] or named
    if named and all(names.role(table.names[index]) == "count" for index in named):
        # A count may be a number of plots, and the areas may have only a year as their header.
        named += [
            index
            for index in free
            if unit_names.is_year(words.key(table.names[index])) and _has_numbers(table, index)
        ]
    return named


def _describes_areas(table: Table, position: int) -> bool:
    """Whether a column holds the uncertainty of the areas, or the size of one pixel."""
    cells, name = table.columns[position], table.names[position]
    is_constant = len(table.rows) > 1 and len(set(cells[~blank(cells)])) == 1
    return unit_names.names_spread(name) or (is_constant and unit_names.names_pixel_size(name))


def _most_direct(units: dict[int, str | None]) -> list[int]:
    """The columns in a unit of area, else those in pixels, else those in none, else shares."""
    real = {index: HECTARES_IN[unit] for index, unit in units.items() if unit in HECTARES_IN}
    if real and len(set(real.values())) == len(real):
        return [min(real, key=real.__getitem__)]  # one area in several units: take the finest
    pixels = [index for index, unit in units.items() if unit == "pixels"]
    bare = [index for index, unit in units.items() if unit is None]
    return list(real) or pixels or bare or list(units)


def _in_proportion(table: Table, first: int, second: int, options: Options) -> bool:
    """Whether two columns could be one set of areas. Pixels may differ in size with latitude."""
    one, other = column_values(table, first, options), column_values(table, second, options)
    known = ~np.isnan(one + other)
    one, other = one[known], other[known]
    if not (one.sum() > 0 and other.sum() > 0):
        return True
    both_real = all(_own_unit(table.names[index]) in HECTARES_IN for index in (first, second))
    return np.allclose(one / one.sum(), other / other.sum(), 0 if both_real else 0.25, 0.001)


def _unnamed_area_column(
    table: Table, free: list[int], options: Options, wanted: Collection[str]
) -> Column:
    """The only column of numbers with no other role, where no header speaks of areas."""
    classes = choose_class_column(table, options.get("class_column"), wanted, ()).position
    numeric = [
        index
        for index in free
        if index != classes and (table.names[index] or index) and _has_numbers(table, index)
    ]
    candidates = [index for index in numeric if not _locates_rows(table, index)] or numeric
    if not candidates:
        raise WrongTableError.of(
            "areas_no_area_column",
            source=table.source,
            option="area_column",
            names=listed(table.names),
        )
    candidates = [i for i in candidates if not _names_mean(table.names[i])] or candidates
    if len(candidates) > 1:
        return _question(table, "area_column", candidates, "areas_which_area_column")
    if _names_mean(table.names[candidates[0]]):
        return _question(table, "area_column", candidates, "areas_only_mean")
    filled = filled_columns(table)
    if any(unit_names.names_areas(n) for i, n in enumerate(table.names) if i not in filled):
        # These numbers may be anything, beside a column of areas that was never filled in.
        return _question(table, "area_column", candidates, "areas_column_empty")
    if not table.names[candidates[0]]:
        return _stated(table, "area_column", candidates)  # no option could name it
    return _column(table, "area_column", candidates, Basis.ASSUMED, "areas_area_column_assumed")


def _locates_rows(table: Table, position: int) -> bool:
    """Whether a column holds ids, row numbers or coordinates."""
    name = table.names[position]
    if names.role(name) in ("id", "lon", "lat"):
        return True
    cells = [cell for cell in texts(table.columns[position]) if cell]
    counts_up = any(cells == [str(start + n) for n in range(len(cells))] for start in (0, 1))
    return counts_up and names.numbers_rows(name)
