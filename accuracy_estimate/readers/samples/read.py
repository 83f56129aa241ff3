"""One or more tables of labelled plots, as sample units."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.matrix import Matrix
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.amounts import Locator, read_amounts, read_measurements
from accuracy_estimate.readers.samples.columns import detect_columns
from accuracy_estimate.readers.samples.combine import with_combined_columns
from accuracy_estimate.readers.samples.labels import (
    read_classes,
    read_groups,
    read_map_classes,
    recoding,
    renamed,
    with_unseen_classes,
)
from accuracy_estimate.readers.samples.load import read_all_plots as read_all_plots
from accuracy_estimate.readers.samples.load import read_plots as read_plots
from accuracy_estimate.readers.samples.lost import lost_units
from accuracy_estimate.readers.samples.map_shares import crossed, read_map_shares, take_map_columns
from accuracy_estimate.readers.samples.off_map import bring_back, rows_on_map
from accuracy_estimate.readers.samples.recorded import read_recorded
from accuracy_estimate.readers.samples.reference import detect_reference_kind
from accuracy_estimate.readers.samples.repeats import number_units
from accuracy_estimate.readers.samples.rows import (
    NOT_RETURNED,
    Rows,
    leave_out_unwanted,
    with_rows_left,
)
from accuracy_estimate.readers.samples.sizes import refuse_sizes
from accuracy_estimate.readers.samples.stack import (
    check_same_roles,
    column_names,
    common_record,
    left_out,
    source_of,
    stacked_parts,
)
from accuracy_estimate.readers.samples.weight_column import warn_of_small_weights
from accuracy_estimate.readers.table import Table, blank, categorical
from accuracy_estimate.sample import Sample

_DESIGN_ROLES = ("map", "stratum", "cluster", "weight", "probability")


@dataclass(frozen=True)
class Request:
    """What a command needs from a sample besides its labels, and what the command already knows.

    Attributes:
        by: The column of regions.
        locate: Gives the map's label at each row of a table: `OFF_MAP` where it has none, and
            `""` for a row with no coordinates.
        locate_region: In place of `by`, gives the region of each row from its coordinates.
        measured: The reference and the map must be read as numbers.
        classes: The classes or strata that are known from elsewhere, such as the areas.
        takes_measurements: The command can use a reference that turns out to be measurements,
            and each unit's measured area.
    """

    by: str | None = None
    locate: Locator | None = None
    measured: bool = False
    classes: Collection[str] = ()
    takes_measurements: bool = False
    locate_region: Locator | None = None


def read_sample(source: Any, options: Options, notices: Notices, request: Request) -> Sample:
    """A sample from a file or from memory, or from a list of these, which are stacked."""

    def detect(table: Table, table_notices: Notices) -> Rows:
        return detect_roles(table, options, table_notices, request)

    files = read_all_plots(source, options, notices, detect)
    for rows in files:
        rows.notices = notices  # each sheet of a workbook was tried with notices of its own
    return parse_sample(files, options, notices, request)


def detect_roles(table: Table, options: Options, notices: Notices, request: Request) -> Rows:
    """A table's rows, with the column of each role."""
    combined = with_combined_columns(table, options, notices, request.classes)
    table, options = combined.table, combined.options
    returned = table.rows != NOT_RETURNED
    region = {"region": table.position(request.by, "--by")} if request.by else {}
    columns, reference = detect_columns(
        table if returned.all() or not returned.any() else table.take(returned),
        options,
        notices,
        taken=set(region.values()),
        dates=combined.dates,
        measured=request.measured,
        has_map=request.locate is not None,
        classes=request.classes,
    )
    if region:
        name = quoted(table.names[region["region"]])
        notices.note("column_used", file=table.source, role=Notice("role_region"), name=name)
    share_columns = {} if isinstance(reference, int) else reference
    if not returned.all():
        answers = [reference] if isinstance(reference, int) else list(reference.values())
        table = table.take(returned | _drawn_without_answer(table, columns, answers, request))
    rows = Rows(table, notices, columns | region, share_columns)
    rows.date_classes = combined.classes
    return rows


def _drawn_without_answer(
    table: Table, columns: dict[str, int], answers: list[int], request: Request
) -> Any:
    """Which rows were drawn, as their design columns show, and have no reference.

    A plot that is only in a joined table counts as blank if it was drawn. Otherwise it is ignored.
    """
    design = [columns[role] for role in _DESIGN_ROLES if role in columns]
    drawn = np.full(len(table.rows), request.locate is not None or not design)
    for position in design:
        drawn |= ~blank(table.columns[position])
    for position in answers:
        drawn &= blank(table.columns[position])
    return drawn


def parse_sample(
    given: Sequence[Rows], options: Options, notices: Notices, request: Request
) -> Sample:
    """Make one sample from the rows of all the files."""
    for rows in given:
        leave_out_unwanted(rows, options)
    files = with_rows_left(given)

    labels_read = _read_answers(files, options, notices, request)
    if request.locate_region is not None:
        for rows in files:
            rows.table = rows.table.with_column("zone", request.locate_region(rows.table))
            rows.columns["region"] = len(rows.table.columns) - 1
    bring_back(files)
    files = with_rows_left(given)
    read_groups(files, notices)
    check_same_roles(files)

    labelling = number_units(files, options, notices)
    files = with_rows_left(given)
    records = [read_recorded(rows.table, options.get("decimal"), notices) for rows in files]
    recorded = common_record(files, records)
    for rows in files:
        if not request.takes_measurements:
            refuse_sizes(rows)
        read_amounts(rows, options)
        warn_of_small_weights(rows, options)

    source, parts = source_of(given), stacked_parts(files, name_files=len(given) > 1)
    parts = with_unseen_classes(crossed(parts), files, options)
    if not parts["count"].any():
        raise InputError.of("sample_counts_zero", source=source)
    for rows in given:
        notices.note("rows_used", file=rows.table.source, n=rows_on_map(rows), of=rows.total)
    return Sample(
        source,
        parts,
        column_names(files),
        left_out(given),
        recorded,
        labels_read.union(*(rows.date_classes for rows in given)),
        size_unit=files[0].size_unit,
        lost=lost_units(given, options),
        labelling=labelling,
    )


def _read_answers(
    files: Sequence[Rows], options: Options, notices: Notices, request: Request
) -> frozenset[str]:
    """Read the reference and the map of every row. Returns the class labels as they were read."""
    if request.measured:
        if options.peek("reference_as") == "measurements":
            options.get("reference_as")  # it agrees with the command, so it is not ignored
        read_measurements(files, options, needs_map=True)
        return frozenset()
    kind = detect_reference_kind(
        files, options, notices, request.classes, takes_measurements=request.takes_measurements
    )
    if kind == "measurements":
        read_measurements(files, options, needs_map=False, locate=request.locate)
        return frozenset()
    as_shares = kind == "shares"
    map_columns = [] if request.locate else take_map_columns(files, options, as_shares=as_shares)
    for rows in files:
        read_map_classes(rows, request.locate, options)
    labels = read_classes(files, options, notices, request.classes, as_shares=as_shares)
    read_map_shares(map_columns, files, options)
    return labels


def sample_of_matrix(matrix: Matrix, options: Options) -> Sample:
    """Turn an error matrix into a sample. Empty cells are kept, so that no class is lost."""
    counts = matrix.counts
    row, column = np.indices(counts.shape).reshape(2, -1)
    mapped, observed = (
        categorical(row, list(counts.index)),
        categorical(column, list(counts.columns)),
    )
    as_read = frozenset([*counts.index, *counts.columns])
    recode = recoding(as_read, options.get("recode"))
    parts = pd.DataFrame(
        {
            "row": row + 1 if matrix.row_numbers is None else matrix.row_numbers.ravel(),
            "unit": np.arange(len(row)),
            "map": renamed(mapped, recode),
            "map_as_read": mapped,
            "reference": renamed(observed, recode),
            "share": 1.0,
            "count": counts.to_numpy(float).ravel(),
        }
    )
    return Sample(matrix.source, parts, labels_read=as_read)
