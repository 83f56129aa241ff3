"""Which rows of a table of areas are totals. Their numbers count for more than their names."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.choices import Basis
from accuracy_estimate.errors import quoted
from accuracy_estimate.labels import MAX_CLASSES, fold, label
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import total_names
from accuracy_estimate.readers.areas.columns import sampled
from accuracy_estimate.readers.numbers import is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, texts

Values = NDArray[np.float64]

_DIGITS_UNLIKELY_BY_CHANCE = 3
_DIGITS_BEYOND_CHANCE = 4


class RowChoice(NamedTuple):
    """Whether a row is a total. The option `labels` settles it where it is doubtful."""

    position: int
    is_total: bool
    basis: Basis
    reason: Notice | None = None
    is_partial: bool = False  # the total of some rows only
    labels: tuple[list[str], ...] = ()  # the values of `labels` that settle a doubt, best first


def adds_up(parts: Values, total: float) -> bool:
    """Whether a total equals the sum of the parts, allowing for the rounding of typed numbers."""
    decimals = next((n for n in range(7) if np.allclose(parts.round(n), parts, 1e-12, 0)), 7)
    step = 10.0**-decimals
    total_step = 1 if total % 1 == 0 and total > 100 else step
    return bool(abs(parts.sum() - total) <= (len(parts) * step + total_step) / 2 + total * 1e-9)


def _is_sum(parts: Values, total: float) -> bool:
    """Like `adds_up`, but also within 0.1%, so that 4 does not pass as the sum of 1 and 2."""
    return total > 0 and abs(parts.sum() - total) <= total / 1000 and adds_up(parts, total)


def _digits(values: Values) -> int:
    """The most significant digits that any value has. Round numbers often add up by chance."""
    return max(len(f"{value:.9e}".split("e")[0].replace(".", "").strip("-0")) for value in values)


def _mentions_total(name: str) -> bool:
    return total_names.mentions_total(name) or "total" in fold(name)


def choose_totals(
    table: Table,
    classes: Sequence[str],
    values: Values,
    wanted: Collection[str],
    *,
    are_shares: bool,
    literal: bool,
) -> list[RowChoice]:
    """A choice for each row that is a total, or that could be taken for one."""
    if len(classes) == 1 and classes[0]:
        return []  # the area of the whole, which is all that a simple random sample needs
    rows = _Rows(table, classes, values, set(sampled(classes, wanted)))
    named = [index for index in range(len(classes)) if rows.is_called_total(index)]
    choices = [RowChoice(index, True, Basis.STATED) for index in named]
    rest = [index for index in range(len(classes)) if index not in named]
    if len(rest) < 2 or np.isnan(values[rest]).any():
        return choices
    if any(adds_up(values[rest], values[index]) for index in named):
        return choices  # the file's own total counts every other row as a class
    if are_shares and any(abs(values[rest].sum() / whole - 1) < 0.02 for whole in (1, 100)):
        return choices

    subtotals = rows.subtotals(rest)
    choices += subtotals
    rest = sorted(set(rest) - {choice.position for choice in subtotals})
    largest = [index for index in rest if values[index] == values[rest].max()]
    suspects = [index for index in largest if classes[index] not in rows.in_sample]
    if len(suspects) == len(rest):
        suspects = suspects[-1:]
    others = [index for index in rest if index not in suspects]
    for index in suspects:
        is_confirmed = are_shares or any(adds_up(values[others], values[row]) for row in named)
        if choice := rows.weigh(index, others, is_confirmed=is_confirmed, literal=literal):
            choices.append(choice)
    return choices


def with_labels(
    rows: list[RowChoice], classes: Sequence[str], wanted: Collection[str], options: Options
) -> list[RowChoice]:
    """Decide the doubtful rows with the option `labels`. If it cannot, suggest values for it."""
    doubtful = [row for row in rows if row.basis is Basis.DOUBTFUL]
    if not doubtful:
        return rows
    sure = [row for row in rows if row not in doubtful]
    totals = {row.position for row in rows if row.is_total}
    unsure = {row.position for row in doubtful}
    kept = [name for index, name in enumerate(classes) if index not in totals]
    plain = [name for index, name in enumerate(classes) if index not in totals | unsure]

    given = options.peek("labels")
    listed = sampled(classes, [] if given is None else [label(name) for name in given])
    if listed and all(name in listed for name in plain):  # else they list something else
        options.get("labels")
        left_out = [row.position for row in doubtful if classes[row.position] not in listed]
        return sure + [
            RowChoice(position, True, Basis.GIVEN, is_partial=True) for position in left_out
        ]

    # The same option lists the classes of a matrix, so it must have those as well.
    spellings = set(sampled(kept, wanted).values())
    best = kept + sorted(name for name in wanted if name not in spellings)
    for row in doubtful:
        name = classes[row.position]
        rival = [*best, name] if row.is_total else [other for other in best if other != name]
        sure.append(row._replace(labels=(best, rival)))
    return sure


class _Rows(NamedTuple):
    """The names and areas of a table's rows, with the tests that find its totals."""

    table: Table
    classes: Sequence[str]
    values: Values
    in_sample: set[str]

    def is_called_total(self, index: int) -> bool:
        name, first_cell = self.classes[index], texts(self.table.row(index)[:1])[0]
        if name in self.in_sample:
            return False
        if not name and index == len(self.classes) - 1:
            return True
        return total_names.is_total(name) or total_names.is_total(first_cell)

    def choice(self, index: int, is_total: bool, basis: Basis, key: str) -> RowChoice:
        row, name = int(self.table.rows[index]), quoted(self.classes[index])
        reason = Notice(key, source=self.table.source, row=row, name=name)
        return RowChoice(index, is_total, basis, reason)

    def subtotals(self, rest: list[int]) -> list[RowChoice]:
        """Rows that add up some of the classes just above or below them, but not all."""
        subtotal_rows: list[RowChoice] = []
        for place, index in enumerate(rest):
            name = self.classes[index]
            if name in self.in_sample or not (self.in_sample or _mentions_total(name)):
                continue
            above = rest[max(0, place - MAX_CLASSES) : place][::-1]
            below = rest[place + 1 : place + MAX_CLASSES]
            taken = {choice.position for choice in subtotal_rows}
            group = self._group(index, above, taken) or self._group(index, below, taken)
            outside = set(rest) - {index, *group}
            if group and any(self.values[other] != self.values[index] for other in outside):
                choice = self.choice(index, True, Basis.STATED, "areas_subtotal")
                subtotal_rows.append(choice._replace(is_partial=True))
        return subtotal_rows

    def _group(self, index: int, neighbours: list[int], taken: set[int]) -> list[int]:
        """The nearest rows that add up to this one, if that can hardly be chance."""
        total, is_named = self.values[index], _mentions_total(self.classes[index])
        group: list[int] = []
        for other in neighbours:
            if other in taken or not (is_named or self.classes[other] in self.in_sample):
                break
            group.append(other)
            parts = self.values[group]
            if _is_sum(parts, total):
                is_telling = np.count_nonzero(parts) > 1 and _digits(parts) >= _DIGITS_BEYOND_CHANCE
                return group if is_named or is_telling else []
            if parts.sum() > total:
                break
        return []

    def weigh(
        self, index: int, others: list[int], *, is_confirmed: bool, literal: bool
    ) -> RowChoice | None:
        """Whether the largest row, which is no class of the sample, is the total of `others`."""
        name, parts, total = self.classes[index], self.values[others], self.values[index]
        if _mentions_total(name) or not name:
            if adds_up(parts, total):
                return RowChoice(index, True, Basis.STATED)
            if name and total > 0.9 * parts.sum():
                return self.choice(index, False, Basis.DOUBTFUL, "areas_named_total_kept")
            return None
        if not _is_sum(parts, total):
            return None

        sized = [self.classes[other] for other in others if self.values[other] > 0]
        others_sampled = self.in_sample.issuperset(sized)
        kept = self.choice(index, False, Basis.DOUBTFUL, "areas_sum_kept")
        if len(sized) < 2 and not is_confirmed:  # two classes may well have one size
            return kept if others_sampled else None

        is_last, digits = index > others[-1], _digits(parts)
        at_edge = is_last or index < others[0]
        among_codes = all(map(is_number, sized))
        is_code = among_codes and is_number(name)
        if is_confirmed or (at_edge and digits >= _DIGITS_BEYOND_CHANCE):
            return self.choice(index, True, Basis.STATED, "areas_sum_left_out")
        stands_out = others_sampled or among_codes or (is_last and len(sized) > 2 and not literal)
        if digits >= _DIGITS_UNLIKELY_BY_CHANCE or (stands_out and not is_code):
            return self.choice(index, True, Basis.DOUBTFUL, "areas_sum_doubtful")
        return kept
