"""Plots that were labelled more than once: their agreement, and the file of their disputes."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from accuracy_estimate.errors import AccuracyError, InputError, InputWarning, OutputError, quoted
from accuracy_estimate.estimators.agreement import RULES, Agreement, measure_agreement
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.files import FilePath, output_files, staged
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.reports.disputes_file import write_disputes
from accuracy_estimate.sample import Labelling
from accuracy_estimate.workflow.assess_inputs import Inputs

Read = Callable[[Options, Notices], Inputs]


def disputes_target(
    disputes: FilePath | None, inputs: Iterable[object], reports: Sequence[Path]
) -> Path | None:
    """Check that the file of disputes can be written, and is neither an input nor a report."""
    if disputes is None:
        return None
    (target,) = output_files([disputes], (".csv", ".xlsx"), inputs)
    if any(target.resolve() == report.resolve() for report in reports):
        raise OutputError.of("disputes_is_a_report", source=target, option="disputes")
    return target


def read_with_disputes(
    read: Read, target: Path | None, options: Options, notices: Notices
) -> Inputs:
    """Read the inputs, and write the plots whose labels disagree to `target`.

    The file is also written if the reading fails because the user must choose a rule for them.
    """
    if target is None:
        return read(options, notices)
    try:
        inputs = read(options, notices)
    except InputError as error:
        labelling = None
        if any(problem.option == "repeats" for problem in error.problems):
            with suppress(AccuracyError):  # the user must see the first error
                labelling = read(options.changed(repeats="first"), Notices()).sample.labelling
        if labelling is not None and len(labelling.review):
            # An error shows the warnings, but no notes.
            notices.warned[_write(target, labelling)] = InputWarning
        raise
    labelling = inputs.sample.labelling
    if labelling is not None and len(labelling.review):
        notices.noted[_write(target, labelling)] = None
    else:
        notices.warn(InputWarning, "no_disputes", file=str(target))
    return inputs


def _write(target: Path, labelling: Labelling) -> Notice:
    with staged(target) as paths:
        write_disputes(paths[target], labelling.review)
    verdict = quoted(labelling.review.columns[-1])
    return Notice("disputes_written", file=str(target), n=len(labelling.review), column=verdict)


def with_agreement(
    result: Assessment,
    labelling: Labelling | None,
    estimate: Callable[[Options, Notices], Assessment],
    options: Options,
    notices: Notices,
) -> Assessment:
    """Add the interpreters' agreement. The areas are estimated again under each rule."""
    if labelling is None:
        return result
    areas = {}
    for rule in RULES:
        if rule == options.peek("repeats") or not labelling.labels["disputed"].any():
            areas[rule] = result.area["estimate"]
            continue
        other = options.changed(repeats=rule)
        with suppress(AccuracyError):  # dropping plots may leave a stratum empty
            areas[rule] = estimate(other, Notices()).area["estimate"]
    columns = [result.area["estimate"], *areas.values()]
    classes = dict.fromkeys(name for column in columns for name in column.index)
    table = pd.DataFrame(areas, index=list(classes), dtype=float).fillna(0.0)
    agreement = measure_agreement(
        labelling.labels, table.reindex(columns=list(RULES)), has_classes=labelling.has_classes
    )
    _tell_how_far_areas_move(agreement, result.area_unit, notices)
    return replace(result, agreement=agreement)


def _tell_how_far_areas_move(agreement: Agreement, unit: str, notices: Notices) -> None:
    """If the user chose no rule for disputes, add to the warning how much the rule matters."""
    choice = next(
        (c for c in notices.assumed.values() if c.message.key == "disputes_settled"), None
    )
    areas = agreement.areas[list(RULES)]
    if choice is None or areas.isna().all(axis=None):
        return
    # A rare class matters as much as a large one, so the move is relative to the class's area.
    index = int(np.argmax((agreement.areas["range"] / areas.abs().max(axis=1)).fillna(0)))
    area_by_rule = areas.iloc[index]
    reason = Notice(
        "disputes_move_shares" if unit == "share" else "disputes_move_areas",
        settled=choice.reason,
        name=quoted(areas.index[index]),
        low=area_by_rule.min(),
        high=area_by_rule.max(),
        unit=Notice(f"unit_{unit}"),
    )
    del notices.assumed[choice.message], notices.warned[choice.message]
    notices.decide(replace(choice, reason=reason))
