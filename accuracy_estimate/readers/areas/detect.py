"""Decide how a table of areas is to be read, and tell the user."""

from collections.abc import Collection
from dataclasses import dataclass

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, InputWarning, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.areas.columns import (
    Column,
    choose_area_column,
    choose_class_column,
    column_values,
    mean_column,
)
from accuracy_estimate.readers.areas.totals import RowChoice, choose_totals, with_labels
from accuracy_estimate.readers.areas.typed import holds_percentages
from accuracy_estimate.readers.areas.unit import choose_unit
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, texts


@dataclass(frozen=True)
class AreaChoices:
    """Everything that must be decided before a table of areas is parsed."""

    classes: Column
    areas: Column
    pixels: int | None
    unit: Choice
    rows: list[RowChoice]
    means: int | None = None
    adds_rows: bool = False  # the rows of one class are parts of its area


def detect(
    table: Table,
    options: Options,
    wanted: Collection[str],
    *,
    literal: bool,
    stacked: bool,
    footer: str,
) -> AreaChoices:
    """Propose the columns, the unit and the totals."""
    areas, pixels = choose_area_column(table, options, wanted)
    taken = {areas.position} if pixels is None else {areas.position, pixels}
    means = mean_column(table, options)
    if means is not None:
        taken.add(means)
    classes = choose_class_column(table, options.get("class_column"), wanted, taken)
    header = table.names[areas.position]
    if means in (areas.position, classes.position):
        raise InputError.of("areas_mean_twice", source=table.source, option="mean_column")
    if classes.position == areas.position:
        raise InputError.of(
            "areas_one_column_twice", source=table.source, option="area_column", name=quoted(header)
        )
    if holds_percentages(table, areas.position):
        header += " (%)"
    unit = choose_unit(table, header, options.get("area_unit"), stacked=stacked, footer=footer)
    names = texts(table.columns[classes.position])
    rows = choose_totals(
        table,
        names,
        column_values(table, areas.position, options),
        wanted,
        are_shares=unit.value == "share",
        literal=literal,
    )
    rows = with_labels(rows, names, wanted, options)
    return AreaChoices(classes, areas, pixels, unit, rows, means)


def tell(table: Table, choices: AreaChoices, notices: Notices) -> None:
    """Tell the user the unit and the totals, or ask if in doubt. Decide the columns first."""
    notices.decide(choices.unit)
    if choices.unit.basis is Basis.GIVEN and choices.unit.reason is not None:
        notices.warned[choices.unit.reason] = InputWarning  # it overrides the header

    for row in choices.rows:
        if row.reason is None:
            notices.note("totals_checked", file=table.source)
        elif row.basis is Basis.STATED:
            notices.noted[row.reason] = None
        else:
            classes, *rivals = row.labels
            notices.decide(Choice("labels", classes, row.basis, row.reason, tuple(rivals)))
    notices.note(
        "areas_read",
        file=table.source,
        classes=quoted(table.names[choices.classes.position]),
        areas=quoted(table.names[choices.areas.position]),
        unit=Notice(f"unit_{choices.unit.value}"),
    )
