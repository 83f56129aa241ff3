"""Detect which rows and columns of a matrix are classes.

A "line" is a row or a column. The values of a line count for more than its name.
"""

from dataclasses import dataclass

import numpy as np

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import listed
from accuracy_estimate.labels import label, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import total_names, unit_names
from accuracy_estimate.readers.matrix.block import find_block, is_beyond_total, sums_rows_above
from accuracy_estimate.readers.matrix.kinds import (
    Kind,
    first_kinds,
    has_fractions,
    is_paired,
)
from accuracy_estimate.readers.matrix.layout import Layout
from accuracy_estimate.readers.matrix.margins import Margins, Values, values_of
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.options import Options

_FEW_SAMPLES = 20  # in a smaller sample, a class can equal the sum of the others by chance


@dataclass(frozen=True)
class Lines:
    """The kind of each row and column, and the choices to tell the user about."""

    rows: list[Kind]
    columns: list[Kind]
    values: Values
    choices: list[Choice]


@dataclass(frozen=True)
class _Verdict:
    """The kind of one line. `reason` is the key of a message, if the user must be told."""

    kind: Kind
    basis: Basis = Basis.STATED
    reason: str | None = None


def detect_lines(layout: Layout, options: Options) -> Lines:
    """Propose a kind for every row and column. The option `labels` settles which are classes."""
    values = values_of(layout, options.peek("decimal"))
    turned = values.turned()
    row_kinds, column_kinds = first_kinds(layout, values), first_kinds(layout.turned(), turned)
    rows, columns = find_block(values, row_kinds, column_kinds)
    down, across = Margins(values, rows, columns), Margins(turned, columns, rows)
    row_verdicts = _verdicts(down, across, row_kinds, literal=layout.literal)
    column_verdicts = _verdicts(across, down, column_kinds, literal=layout.literal)

    if classes := _given_classes(layout, options):
        row_verdicts = _following_labels(classes, down, row_verdicts)
        column_verdicts = _following_labels(classes, across, column_verdicts)
    named = list(zip(layout.rows + layout.columns, row_verdicts + column_verdicts, strict=True))
    return Lines(
        [verdict.kind for verdict in row_verdicts],
        [verdict.kind for verdict in column_verdicts],
        values,
        _choices(layout.source, named),
    )


def plain_lines(layout: Layout, options: Options, total: str | None = None) -> Lines:
    """The lines of a matrix that holds only classes, and perhaps totals named `total`."""
    rows = [Kind.TOTAL if name == total else Kind.CLASS for name in layout.rows]
    columns = [Kind.TOTAL if name == total else Kind.CLASS for name in layout.columns]
    return Lines(rows, columns, values_of(layout, options.peek("decimal")), [])


def _verdicts(
    margins: Margins, across: Margins, kinds: list[Kind], literal: bool
) -> list[_Verdict]:
    """Judge each row. `across` is the same block, seen by its columns."""
    totals = [row for row in _outside(margins) if margins.is_sum(row)]
    verdicts: list[_Verdict] = []
    for row, kind in enumerate(kinds):
        if row in margins.rows:
            verdict = _judge_class(margins, across, row)
        elif kind is Kind.AREA:
            verdict = _judge_areas(margins, row, alone=kinds.count(Kind.AREA) == 1)
        elif kind is Kind.TOTAL:
            verdict = _judge_named_total(margins, row, literal)
        elif row in totals:
            verdict = _judge_sum(margins, across, row)
        elif kind is Kind.CLASS:
            verdict = _judge_margin(margins, row, is_beyond_total(row, margins.rows, totals))
        elif kind is Kind.EMPTY and _is_empty_class(margins, row, verdicts):
            verdict = _Verdict(Kind.CLASS)
        else:
            verdict = _Verdict(kind)
        verdicts.append(verdict)
    return verdicts


def _outside(margins: Margins) -> list[int]:
    return sorted(set(range(len(margins.values.rows))) - set(margins.rows))


def _is_empty_class(margins: Margins, row: int, above: list[_Verdict]) -> bool:
    """Whether a blank row is a class with no sample: it has a column, and follows only classes."""
    has_column = margins.values.rows[row] in margins.values.columns
    return has_column and all(verdict.kind is Kind.CLASS for verdict in above)


def _judge_class(margins: Margins, across: Margins, row: int) -> _Verdict:
    """Judge a row inside the block. It may still be a margin that has a mistake in it."""
    values = margins.values
    name, paired = values.rows[row], is_paired(values, row)
    if not name and row == len(values.rows) - 1:
        return _Verdict(Kind.TOTAL)
    if not paired and total_names.names_buffer(name):
        return _Verdict(Kind.CLASS)
    if not paired and total_names.names_accuracy(name):
        if any(across.accuracy_axes(column) for column in _outside(across)):
            return _Verdict(Kind.OTHER, Basis.DOUBTFUL, "matrix_maybe_margin")
        return _Verdict(Kind.CLASS, Basis.DOUBTFUL, "matrix_class_not_accuracy")
    if not paired and row == margins.rows[-1]:
        above = Margins(values, margins.rows[:-1], margins.columns)
        if above.is_overall_figure(row):
            return _Verdict(Kind.CLASS, Basis.DOUBTFUL, "matrix_maybe_total")
    if _is_nearly_sum(margins, row):
        return _Verdict(Kind.CLASS, Basis.DOUBTFUL, "matrix_maybe_total")
    return _Verdict(Kind.CLASS)


def _is_nearly_sum(margins: Margins, row: int) -> bool:
    """Whether a row is a subtotal, or equals the sum of the others in half of its cells."""
    line = np.nan_to_num(margins.values.counts[row, margins.columns])
    if (line > 0).sum() < 2 or len(margins.rows) < 3:
        return False
    matched = ((2 * line == margins.sums) & (line > 1)).sum()
    if matched >= 2 and 2 * matched >= len(line):
        return True
    if not is_paired(margins.values, row) and matched and matched == len(line) - 1:
        return True
    # Only a row that holds as many samples as the two above it can be their subtotal.
    index = margins.rows.index(row)
    if index < 2 or line.sum() < margins.counts[index - 2 : index].sum():
        return False
    return sums_rows_above(margins.values, row, margins.rows, margins.columns)


def _judge_areas(margins: Margins, row: int, alone: bool) -> _Verdict:
    """Judge a row with a name such as "Pixels" or "Correct (%)"."""
    name = margins.values.rows[row]
    if margins.is_sum(row) and not (alone and unit_names.names_only_areas(name)):
        return _Verdict(Kind.TOTAL, Basis.STATED, "matrix_total_by_values")
    whole = np.nansum(margins.values.ratios[row, margins.columns])
    are_shares = np.isclose(whole, [1, 100], rtol=0.01).any() and unit_names.names_only_areas(name)
    if unit_names.area_unit(name) == "share" and margins.accuracy_axes(row) and not are_shares:
        return _Verdict(Kind.OTHER)
    if unit_names.names_only_areas(name):
        return _Verdict(Kind.AREA)
    return _Verdict(Kind.AREA, Basis.DOUBTFUL, "taken_for_areas")


def _judge_named_total(margins: Margins, row: int, literal: bool) -> _Verdict:
    """Judge a row called "Total" or "All". Parsing refuses it if it does not add up."""
    if literal and is_paired(margins.values, row) and not margins.sums_matched(row):
        return _Verdict(Kind.CLASS, Basis.DOUBTFUL, "matrix_class_not_total")
    return _Verdict(Kind.TOTAL)


def _judge_sum(margins: Margins, across: Margins, row: int) -> _Verdict:
    """Judge a row that equals the sum of the classes, but has no usual name for a total."""
    name = margins.values.rows[row]
    if not name or total_names.mentions_total(name):
        return _Verdict(Kind.TOTAL, Basis.STATED, "matrix_total_by_values")
    if is_number(name) and is_paired(margins.values, row):  # a code on both axes
        return _Verdict(Kind.CLASS, Basis.DOUBTFUL, "matrix_maybe_total")
    on_both_axes = any(across.is_sum(column) for column in _outside(across))
    if margins.sums.sum() < _FEW_SAMPLES or (margins.sums_matched(row) < 3 and not on_both_axes):
        return _Verdict(Kind.TOTAL, Basis.DOUBTFUL, "matrix_maybe_class")
    if on_both_axes and not is_paired(margins.values, row):
        return _Verdict(Kind.TOTAL, Basis.STATED, "matrix_total_by_values")
    return _Verdict(Kind.TOTAL, Basis.ASSUMED, "matrix_maybe_class")


def _judge_margin(margins: Margins, row: int, beyond_total: bool) -> _Verdict:
    """Judge a row outside the block whose name and cells could be those of a class."""
    values = margins.values
    if not margins.accuracy_axes(row):
        if has_fractions(values, row, margins.columns) or margins.is_overall_figure(row):
            return _Verdict(Kind.OTHER)
        return _Verdict(Kind.OTHER, Basis.DOUBTFUL, "matrix_beyond_total")
    is_named = total_names.names_accuracy(values.rows[row])
    if beyond_total or is_named or has_fractions(values, row, margins.columns):
        return _Verdict(Kind.OTHER)
    by_chance = len(margins.columns) < 3 or np.nanmax(values.counts[row, margins.columns]) <= 1
    basis = Basis.DOUBTFUL if by_chance else Basis.ASSUMED
    return _Verdict(Kind.OTHER, basis, "matrix_maybe_margin")


def _given_classes(layout: Layout, options: Options) -> set[str]:
    """The lines that `labels` names. If it names fewer than two, it may be meant for the areas."""
    given = options.peek("labels")
    if given is None:
        return set()
    classes = set(match(map(label, given), layout.rows + layout.columns).values())
    if len(classes) < 2:
        return set()
    options.get("labels")
    return classes


def _following_labels(
    classes: set[str], margins: Margins, verdicts: list[_Verdict]
) -> list[_Verdict]:
    revised = []
    for row, (name, verdict) in enumerate(zip(margins.values.rows, verdicts, strict=True)):
        is_plain_total = total_names.is_total(name) and margins.is_sum(row)
        if name in classes and not is_plain_total:
            revised.append(_Verdict(Kind.CLASS))
        elif verdict.kind is not Kind.CLASS:
            revised.append(_Verdict(verdict.kind))
        elif verdict.reason is None and np.nansum(margins.values.counts[row]):
            revised.append(_Verdict(Kind.OTHER, Basis.DOUBTFUL, "matrix_not_in_labels"))
        else:
            revised.append(_Verdict(Kind.OTHER))
    return revised


def _choices(source: str, named: list[tuple[str, _Verdict]]) -> list[Choice]:
    """One choice of `labels` for each reason. Its rival adds or removes the lines in doubt."""
    classes = list(dict.fromkeys(name for name, verdict in named if verdict.kind is Kind.CLASS))
    groups: dict[_Verdict, dict[str, None]] = {}
    for name, verdict in named:
        groups.setdefault(verdict, {})[name] = None
    choices = []
    for verdict, names in groups.items():
        if verdict.reason is None:
            continue
        if verdict.kind is Kind.CLASS:
            rival = [name for name in classes if name not in names]
        else:
            rival = [*classes, *names]
        reason = Notice(verdict.reason, file=source, names=listed(names))
        choices.append(Choice("labels", classes, verdict.basis, reason, (rival,)))
    return choices
