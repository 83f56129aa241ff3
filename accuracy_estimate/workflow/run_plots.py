"""A project's labelled plots, as a sample for each period."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputWarning, listed, quoted
from accuracy_estimate.messages import Notice, flag
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.counts import labels_of
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tally import recoded
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import Array, Mask
from accuracy_estimate.readers import names
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.project import Project
from accuracy_estimate.readers.project_rules import PlotRules
from accuracy_estimate.readers.samples.load import read_all_plots
from accuracy_estimate.readers.samples.read import Request, detect_roles, parse_sample
from accuracy_estimate.readers.table import Table
from accuracy_estimate.sample import Sample
from accuracy_estimate.workflow.map_names import with_map_names
from accuracy_estimate.workflow.map_source import codes_at_plots, marked_off_map
from accuracy_estimate.workflow.run_labels import dropped_plots, read_date
from accuracy_estimate.workflow.run_maps import Span
from accuracy_estimate.workflow.zoned_map import ZonedMap

# The name of a column that keeps each plot's index among all plots, even after rows are left out.
_PLACE = "\0row"


@dataclass(frozen=True)
class PlotTable:
    """One file of plots. The first four arrays have a row for each date and a column for each plot.

    Attributes:
        reference: The reference codes, None where there is none.
        mapped: The map codes, after recoding.
        takes_map_class, takes_reference_class: Where each rule that forces agreement applies.
        on_map, placed: The plots where every map has data, and those that have coordinates.
        dropped, interpreters_dropped: The plots of the interpreters to drop, and who they are.
        places: The x and y of the other plots that are on the map, in its coordinates.
    """

    table: Table
    reference: Array
    mapped: Array
    takes_map_class: Mask
    takes_reference_class: Mask
    on_map: Mask
    placed: Mask
    dropped: Mask
    interpreters_dropped: set[str]
    places: Array

    def with_agreement_forced(self) -> "PlotTable":
        """Apply `takes_map_class` and `takes_reference_class`.

        If both apply to a plot, its map class and its reference class are the map's recoded class.
        """
        reference = np.where(self.takes_map_class, self.mapped, self.reference)
        takes_reference = self.takes_reference_class & ~pd.isna(reference)
        mapped = np.where(takes_reference, reference, self.mapped).astype(np.int64)
        return replace(self, reference=reference, mapped=mapped)

    def map_labels(self, span: Span, legend: list[int], separator: str) -> Array:
        """Each plot's map class in one period; `OFF_MAP` if any date has no code of the legend."""
        usable = self.on_map & np.isin(self.mapped, legend).all(axis=0)
        labels = _joined(self.mapped[list(span)], usable, separator)
        return marked_off_map(labels, usable, self.placed)

    def with_reference(
        self, span: Span, separator: str, options: Options, rules: PlotRules
    ) -> Table:
        """The table, with each plot's reference class in one period as the column `reference`."""
        columns = self.reference[list(span)]
        labelled = ~pd.isna(self.reference if rules.require_all_dates else columns).any(axis=0)
        # Columns with a usual name would otherwise be taken for this period's map or reference.
        needed = [*_named(options, "stratum_column"), *(options.peek("exclude") or ())]
        header = [
            "" if names.role(name) in ("map", "reference") and name not in needed else name
            for name in self.table.names
        ]
        labels = _joined(columns, labelled, separator)
        return replace(self.table, header=header).with_column("reference", labels)


def _places(table: Table) -> Array:
    return table.columns[table.names.index(_PLACE)]


def _joined(columns: Iterable[Array], known: Any, separator: str) -> Array:
    labels = labels_of([np.where(known, column, 0) for column in columns], separator)
    return np.where(known, np.array(labels, dtype=object), "")


@dataclass(frozen=True)
class Plots:
    """A project's plots, from one or more files. `regions` has the zone of each, if any."""

    files: Sequence[PlotTable]
    options: Options
    rules: PlotRules
    regions: Array | None = None

    def in_zones(self, zoned: ZonedMap) -> "Plots":
        regions = [zoned.regions_at(file.table, self.options) for file in self.files]
        return replace(self, regions=np.concatenate(regions))

    def codes(self) -> set[int]:
        return {code for file in self.files for code in file.reference.flat if code is not None}

    def with_agreement_forced(self) -> "Plots":
        return replace(self, files=[file.with_agreement_forced() for file in self.files])

    def is_forced(self) -> bool:
        """Whether a rule that forces agreement applies to any plot."""
        return any((f.takes_map_class | f.takes_reference_class).any() for f in self.files)

    def sample(self, span: Span, legend: list[int], separator: str, notices: Notices) -> Sample:
        """The plots as a sample of one period's transitions."""
        reference_as = self.options.get("reference_as") or "classes"
        options = self.options.changed(reference_column="reference", reference_as=reference_as)
        mapped = np.concatenate([file.map_labels(span, legend, separator) for file in self.files])
        dropped = np.concatenate([file.dropped for file in self.files])
        request = Request(
            locate=lambda kept: mapped[_places(kept)],
            takes_measurements=options.peek("size_column") is not None,
        )
        if (regions := self.regions) is not None:
            request = replace(request, locate_region=lambda kept: regions[_places(kept)])
        given, start = [], 0
        for file in self.files:
            places = start + np.arange(len(file.on_map))
            table = file.with_reference(span, separator, options, self.rules)
            rows = detect_roles(table.with_column(_PLACE, places), options, notices, request)
            column = quoted(self.rules.interpreter_column)
            unwanted = dropped[_places(rows.table)]
            rows.leave_out("excluded", unwanted, column=column, value=Notice("name_dropped"))
            given.append(rows)
            start += len(places)
        # The codes that mean "not labelled" are blanks by now, so all the others are classes.
        request = replace(request, classes=[str(code) for code in legend])
        return parse_sample(given, options, notices, request)


def _named(options: Options, option: str) -> list[str]:
    given = options.peek(option) or []
    return [given] if isinstance(given, str) else list(given)


def _check_named_columns(table: Table, options: Options) -> None:
    """Look for the columns now, while a message would list only those of the user's file."""
    for role in ("stratum", "cluster", "weight", "id", "size"):
        for name in _named(options, f"{role}_column"):
            table.position(name, flag(f"{role}_column"))


def _warn_of_idle_rules(plots: Plots, notices: Notices) -> None:
    """Warn of each rule that applies to no plot, because it is probably misspelt."""
    rules, files = plots.rules, plots.files
    present = {name for file in files for name in file.interpreters_dropped}
    absent = [
        number for number, name in enumerate(rules.drop_interpreters, 1) if name not in present
    ]
    if absent:
        notices.warn(InputWarning, "interpreters_absent", places=listed(absent, quote=False))
    if rules.takes_map_class and not any(file.takes_map_class.any() for file in files):
        notices.warn(InputWarning, "rule_idle", name="takes_map_class")
    if rules.takes_reference_class and not any(f.takes_reference_class.any() for f in files):
        notices.warn(InputWarning, "rule_idle", name="takes_reference_class")


def _warn_of_whole_maps(options: Options, notices: Notices) -> None:
    """Warn if `where` dropped rows, because R's tables still use the areas of the whole maps."""
    for seen in options.seen_tables:
        for narrowing in seen.narrowings:
            if narrowing.dropped:
                notices.warn(
                    InputWarning,
                    "where_not_map",
                    option="where",
                    file=seen.table.source,
                    column=quoted(narrowing.column),
                    values=listed(narrowing.kept),
                )


def read_labelled_plots(project: Project, stack: Stack, runner: Runner, notices: Notices) -> Plots:
    """Read the plots, and the maps' codes at each plot. No rule has forced agreement yet."""
    options, rules = project.options.changed(stratum_column=project.stratum), project.rules

    def parse(table: Table, notices: Notices) -> PlotTable:
        _check_named_columns(table, options)
        for column in project.columns.values():
            table.position(column, "--reference-column")
        dropped, interpreters = dropped_plots(table, rules)
        places: list[Array] = []
        as_read, on_map, placed = codes_at_plots(table, stack, options, runner, notices, places)
        mapped = np.array([recoded(column, project.recode) for column in as_read])
        known = {*mapped[:, on_map].flat, *project.forest, *project.nonforest, *project.recode}
        named = with_map_names(project, stack, table, notices)
        dates = [
            read_date(table, project.columns[date], named, ~dropped, known, notices)
            for date in project.maps
        ]
        return PlotTable(
            table,
            reference=np.array([date.codes for date in dates]),
            mapped=mapped,
            takes_map_class=np.array([date.takes_map_class for date in dates]),
            takes_reference_class=np.isin(as_read, rules.takes_reference_class) & on_map,
            on_map=on_map,
            placed=placed,
            dropped=dropped,
            interpreters_dropped=interpreters,
            places=places[0][~dropped[on_map]],
        )

    first = options.changed(reference_column=next(iter(project.columns.values())))
    files = read_all_plots(project.points, first, notices, parse)
    plots = Plots(files, options, rules)
    _warn_of_idle_rules(plots, notices)
    _warn_of_whole_maps(options, notices)
    return plots
