"""Detect what the reference holds: classes, fractions, percentages or measurements."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.labels import MAX_CLASSES, label
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import words
from accuracy_estimate.readers.numbers import is_number, readings
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.missing import is_no_value, unlabelled_numbers
from accuracy_estimate.readers.samples.rows import Rows
from accuracy_estimate.readers.table import Cells

ROUNDING = 0.02  # rounded shares may add up to 1 plus or minus this

PERCENT_WORDS = words.word_set(
    "percent percents percentage percentages pct pcnt perc pc pourcent pourcentage pourcentages "
    "porcentaje porcentajes porciento ciento porc"
)
FRACTION_WORDS = words.word_set("fraction fractions frac fraccion proportion prop proporcion")
_MOST_CODES = 20  # a legend seldom has more classes that the map lacks


def _choice(value: str | None, basis: Basis, reason: Notice, *rivals: str) -> Choice:
    return Choice("reference_as", value, basis, reason, rivals)


def _tally(columns: Sequence[Cells]) -> Counter[Any]:
    """The number of rows with each value. Blank and missing values are not counted."""
    tally: Counter[Any] = Counter()
    for cells in columns:
        codes, values = pd.factorize(cells)
        tally.update(dict(zip(values, np.bincount(codes + 1)[1:].tolist(), strict=True)))
    del tally[""]
    return tally


def _numeric_values(columns: Sequence[Cells]) -> pd.DataFrame | None:
    """Each distinct `cell` with its `number` and its count of `rows`; None if most are words."""
    # For speed, look first at about a thousand rows spread over each column.
    glimpse = _tally([cells[:: len(cells) // 1000 + 1] for cells in columns])
    answers = [cell for cell in glimpse if not is_no_value(str(cell))]
    if len(answers) > 1 and not any(map(is_number, answers)):
        return None
    numeric_cells, texts = [], 0
    for cell, rows in _tally(columns).items():
        number = np.fmin(*readings(cell))
        if not np.isnan(number):
            numeric_cells.append((cell, number, rows))
        elif not is_no_value(str(cell)):
            texts += 1
            if texts > MAX_CLASSES:
                return None
    values = pd.DataFrame(numeric_cells, columns=["cell", "number", "rows"])
    values = values[~unlabelled_numbers(values["number"].to_numpy(float), minus_one=True)]
    # A remark such as "cloud" does not turn a column of numbers into classes.
    return values if len(values) > 2 * texts else None


def _are_fractions(numbers: "pd.Series[float]") -> bool:
    return bool(numbers.between(0, 1).all() and (numbers % 1 != 0).any())


def holds_shares(cells: Cells) -> bool:
    """Whether a column has numbers from 0 to 1, not all whole, in place of labels."""
    values = _numeric_values([cells])
    return values is not None and _are_fractions(values["number"])


def _says(headers: Sequence[str], vocabulary: frozenset[str]) -> bool:
    return any(vocabulary.intersection(words.words(header)) for header in headers)


def says_percent(headers: Sequence[str]) -> bool:
    """Whether any of the headers speaks of percentages."""
    return _says(headers, PERCENT_WORDS)


def detect_reference_kind(
    files: Sequence[Rows],
    options: Options,
    notices: Notices,
    classes: Collection[str],
    *,
    takes_measurements: bool,
) -> str:
    """Whether a reference of one column holds `classes`, `shares` or `measurements`.

    The files are judged together, since one of them may have nothing but zeros.
    """
    single = [rows for rows in files if not rows.share_columns]
    if not single:
        return "shares"
    kind: str | None = options.get("reference_as")
    if kind is None:
        choice = _kind_from_contents(single, options, classes, takes_measurements)
        notices.decide(choice)
        kind = choice.value
    if kind == "measurements" and (len(single) < len(files) or not takes_measurements):
        raise InputError.of(
            "measurements_not_taken",
            source=single[0].table.source,
            option="reference_as",
            choices=["classes"],
            name=quoted(single[0].name("reference")),
        )
    return "shares" if kind in ("fractions", "percent") else str(kind)


def _known_classes(files: Sequence[Rows], options: Options, classes: Collection[str]) -> set[str]:
    """The labels that something else shows to be classes: the areas, a recoding or the map."""
    known = {*classes, *map(label, options.peek("recode") or ())}
    for role in ("map", "stratum"):
        tally = _tally([f.table.columns[f.columns[role]] for f in files if role in f.columns])
        if len(tally) <= min(MAX_CLASSES, tally.total() / 2):  # else these are measurements
            known |= set(map(label, tally))
    return known


def _kind_from_contents(
    files: Sequence[Rows], options: Options, classes: Collection[str], takes_measurements: bool
) -> Choice:
    headers = [rows.name("reference") for rows in files]
    values = _numeric_values([rows.table.columns[rows.columns["reference"]] for rows in files])
    plainly_classes = Choice("reference_as", "classes", Basis.STATED)
    if values is None:
        return plainly_classes
    numbers = values["number"]
    if _are_fractions(numbers):
        return Choice("reference_as", "fractions", Basis.STATED)  # `detect_scale` reports it
    decimal = numbers % 1 != 0
    are_percent = says_percent(headers) and numbers.between(0, 100).all()
    if not (decimal.any() or are_percent or len(values) > _MOST_CODES):
        return plainly_classes

    known = values["cell"].map(label).isin(_known_classes(files, options, classes))
    # Zero is both a common measurement and a common class, so it is no evidence for either.
    rows = values["rows"].where(numbers != 0, 0)
    mostly_known = rows[known].sum() >= 0.8 * rows.sum()
    if mostly_known and known[decimal].all():
        return plainly_classes

    examples = values["cell"][decimal] if decimal.any() else values["cell"]
    details = {
        "source": files[0].table.source,
        "name": quoted(headers[0]),
        "values": listed(examples.head(3)),
    }
    amounts = ["measurements"] if takes_measurements else []
    if are_percent:
        reason = Notice("reference_percent", **details)
        return _choice("percent", Basis.ASSUMED, reason, "classes", *amounts)
    if numbers.between(0, 100).all():
        amounts.append("percent")
    if not decimal.any() and len(values) < rows.sum() / 3:
        return plainly_classes
    recurring = rows[known | (rows >= 3)].sum() >= 0.8 * rows.sum()
    if not decimal.any() or (recurring and (~known).sum() <= _MOST_CODES):
        return _choice("classes", Basis.DOUBTFUL, Notice("reference_codes", **details), *amounts)
    if not takes_measurements:
        reason = Notice("reference_which", **details)
        return _choice(None, Basis.DOUBTFUL, reason, *amounts, "classes")
    basis = Basis.DOUBTFUL if "percent" in amounts else Basis.ASSUMED
    reason = Notice("reference_measured", **details)
    return _choice("measurements", basis, reason, *amounts[1:], "classes")


def detect_scale(
    rows: Rows, positions: Collection[int], shares: pd.DataFrame, options: Options, *, answers: bool
) -> Choice:
    """Whether a file's shares are `fractions` or `percent`.

    `answers` marks the columns of Collect Earth Online, which writes percentages.
    """
    if has_percent_signs(rows, positions):  # such a cell is read as a fraction: 25% is 0.25
        if options.peek("reference_as") == "percent":
            options.get("reference_as")
        return Choice("reference_as", "fractions", Basis.STATED)
    if options.peek("reference_as") in ("fractions", "percent"):
        return Choice("reference_as", options.get("reference_as"), Basis.GIVEN)

    headers = [rows.table.names[position] for position in positions]
    sums = shares.sum(axis=1)
    sums = sums[sums > 0]
    for scale, whole in (("fractions", 1), ("percent", 100)):
        if len(headers) > 1 and np.allclose(sums, whole, rtol=ROUNDING):
            return Choice("reference_as", scale, Basis.STATED)
    if answers or sums.empty:
        return Choice("reference_as", "percent", Basis.STATED)

    largest = shares.max().max()
    detected_scale, basis = _scale_from_header(headers, largest, bool((shares % 1 > 0).any().any()))
    key = {"percent": "scale_percent", "fractions": "scale_fractions", None: "scale_which"}
    reason = Notice(
        key[detected_scale], source=rows.table.source, names=listed(headers), largest=largest
    )
    if basis is Basis.STATED:
        return Choice("reference_as", detected_scale, basis)
    rivals = [scale for scale in ("percent", "fractions") if scale != detected_scale]
    if largest > 1 + ROUNDING:
        rivals.remove("fractions")
    return _choice(detected_scale, basis, reason, *rivals)


def _scale_from_header(
    headers: Sequence[str], largest: float, has_decimals: bool
) -> tuple[str | None, Basis]:
    """Choose the scale from the words of the headers and from the largest value."""
    could_be_fractions = largest <= 1 + ROUNDING
    if says_percent(headers):
        if not could_be_fractions:
            return "percent", Basis.STATED
        # Excel stores 25% as 0.25, so decimals whose maximum is exactly 1 are probably fractions.
        return "fractions" if largest == 1 and has_decimals else "percent", Basis.DOUBTFUL
    says_fraction = _says(headers, FRACTION_WORDS)
    if could_be_fractions:
        return "fractions", Basis.STATED if says_fraction else Basis.ASSUMED
    if largest <= 2:  # fractions with a typing error, or very small percentages
        return None, Basis.DOUBTFUL
    # Small numbers may also count points, out of the 9, 25 or 49 of a plot.
    return "percent", Basis.DOUBTFUL if says_fraction or largest < 50 else Basis.ASSUMED


def has_percent_signs(rows: Rows, positions: Collection[int]) -> bool:
    """Whether some cells are written as 25%, which is read as 0.25."""
    return any(
        isinstance(cell, str) and cell.endswith("%")
        for position in positions
        for cell in pd.unique(rows.table.columns[position])[:1000]
    )
