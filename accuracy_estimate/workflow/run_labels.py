"""Translate the interpreters' labels at each date into the codes of a project's maps."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from accuracy_estimate.errors import InputWarning, listed, quoted, refuse
from accuracy_estimate.labels import MAX_CLASSES, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.windows import Array, Mask
from accuracy_estimate.readers.project import Project
from accuracy_estimate.readers.project_rules import PlotRules
from accuracy_estimate.readers.samples.labels import read_labels, recoding
from accuracy_estimate.readers.samples.missing import is_no_value, unlabelled_codes
from accuracy_estimate.readers.samples.rows import among
from accuracy_estimate.readers.table import Table

CODE = re.compile(r"-?[0-9]{1,18}")


@dataclass(frozen=True)
class DateLabels:
    """Each plot's code at one date (or None), and whether the plot takes the map's class."""

    codes: Array
    takes_map_class: Mask


def dropped_plots(table: Table, rules: PlotRules) -> tuple[Mask, set[str]]:
    """Find the rows of the interpreters to drop, and which of their names occur in the table."""
    if rules.interpreter_column is None:
        return np.zeros(len(table.rows), dtype=bool), set()
    interpreters = table.labels(table.position(rules.interpreter_column, "interpreter_column"))
    present = {name for name in rules.drop_interpreters if among(interpreters, [name]).any()}
    return among(interpreters, present), present


def _code_text(name: str, project: Project, not_labelled: Collection[str]) -> str | None:
    """Give a label's code as text: `""` for a blank, and None if it takes the map's class.

    A rule for the whole label takes priority over a rule for its first characters.
    """
    rules = project.rules
    for text in (name, name[: rules.code_length].strip()):
        if match([text], rules.takes_map_class):
            return None
        if new := recoding([text], project.reference_recode):
            return None if match(new.values(), rules.takes_map_class) else new[text]
        if is_no_value(name) or name in not_labelled:
            return ""
    return name if is_no_value(text) else text


def read_date(
    table: Table,
    column: str,
    project: Project,
    wanted: Mask,
    map_codes: Collection[int],
    notices: Notices,
) -> DateLabels:
    """The labels of one date's column. The rows that are not `wanted` are left blank."""
    position = table.position(column, "--reference-column")
    labels = read_labels(table.take(wanted), position, "--reference-column", MAX_CLASSES)
    present = [name for name in labels.categories if name]
    not_labelled, doubtful = unlabelled_codes(present, [str(code) for code in map_codes])
    codes = np.full(len(table.rows), None, dtype=object)
    takes_map_class = np.zeros(len(table.rows), dtype=bool)
    problems = []
    for name in present:
        which = np.flatnonzero(wanted)[np.asarray(labels == name)]
        if not len(which):
            continue
        text = _code_text(name, project, not_labelled)
        where = {"column": quoted(column), "name": quoted(name), "option": "recode"}
        if text is None:
            takes_map_class[which] = True
        elif CODE.fullmatch(text):
            codes[which] = project.recode.get(int(text), int(text))
        elif text and not is_no_value(text):
            problems.append(Notice("project_label_not_code", row=table.rows[which[0]], **where))
        if text is None or recoding([name], project.reference_recode):
            continue
        rows = listed(table.rows[which].tolist(), quote=False)
        if name in not_labelled:
            notices.warn(InputWarning, "date_unlabelled", file=table.source, rows=rows, **where)
        elif name in doubtful:
            notices.warn(
                InputWarning, "date_maybe_unlabelled", file=table.source, rows=rows, **where
            )
    refuse(table.source, problems)
    return DateLabels(codes, takes_map_class)
