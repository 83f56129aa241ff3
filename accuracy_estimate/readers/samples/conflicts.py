"""Rows that repeat a plot: count it once, or ask the user which answer to keep."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, listed, quoted, refuse
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.interpreters import labelled_once_each, number_interpreters
from accuracy_estimate.readers.samples.map_shares import MAP_SHARE
from accuracy_estimate.readers.samples.recorded import recorded_columns
from accuracy_estimate.readers.samples.rows import Groups, Mask, Rows, group_numbers, varies
from accuracy_estimate.readers.samples.stack import (
    per_file,
    row_names,
    source_of,
    stacked,
    stacked_field,
    stacked_shares,
)

_LABELS = ("reference", "value")
_FACTS = ("map_as_read", "auxiliary", "stratum")


@dataclass(frozen=True)
class Repeats:
    """For each row of the stacked files: its plot, its id, and whether its place is known."""

    plots: Groups
    ids: pd.Categorical
    placed: Mask


def leave_out_repeats(
    files: Sequence[Rows], repeats: Repeats, options: Options
) -> pd.DataFrame | None:
    """Count each plot once. If its rows disagree, a rule chooses the row to keep.

    Returns the `plot`, `answer` and `interpreter` of these rows, if there are any.
    """
    index = np.flatnonzero(np.bincount(repeats.plots)[repeats.plots] > 1)
    if not len(index):
        return None
    rule, plots = options.get("repeats"), repeats.plots[index]
    interpreters, are_named = number_interpreters(files, repeats.plots)
    numbers = answer_numbers(files, index)
    answers = pd.DataFrame(
        {"plot": plots, "answer": numbers, "interpreter": interpreters[index]}, index
    )
    conflicting = varies(numbers, plots)
    is_designed = _ids_are_sure(files, repeats, answers, options)
    planned = labelled_once_each(plots, interpreters[index]) & (is_designed or are_named)

    def chosen(which: Mask) -> list[tuple[Rows, Mask]]:
        return per_file(files, np.isin(np.arange(len(repeats.plots)), index[which]))

    by_default = rule is None and conflicting.any()
    if by_default:
        if not (is_designed and _only_interpreters_differ(files, answers[conflicting])):
            _ask(files, repeats, answers, conflicting)
        kept = _keep_most_frequent(answers, conflicting, files[0].notices)
    else:
        kept = rows_to_keep(answers, conflicting, rule)
    extra = ~answers.index.isin(kept)
    for rows, which in chosen(extra & ~conflicting & ~planned):
        rows.leave_out("repeated", which, option="repeats", choices=["keep"])
    if (confirmed := extra & ~conflicting & planned).any():
        files[0].notices.note("labels_confirmed", n=len(np.unique(plots[confirmed])))
        for rows, which in chosen(confirmed):
            _leave_out_quietly(rows, "repeated", which)
    for rows, which in chosen(extra & conflicting):
        if by_default:
            _leave_out_quietly(rows, "conflict", which, rule="majority")
        else:
            rows.leave_out("conflict", which, rule=rule)
    return answers


def _leave_out_quietly(rows: Rows, reason: str, which: Mask, **details: str) -> None:
    """Leave out rows without a message, because one message already covers all the files."""
    notices, rows.notices = rows.notices, Notices()
    rows.leave_out(reason, which, **details)
    rows.notices = notices


def _ids_are_sure(
    files: Sequence[Rows], repeats: Repeats, answers: pd.DataFrame, options: Options
) -> bool:
    """Whether a joined table or a recorded design shows that one id is one plot."""
    if options.peek("join") is not None:
        return True
    if not all("sample_design" in recorded_columns(rows.table) for rows in files):
        return False
    return not _ids_restart(files, repeats, answers)


def _only_interpreters_differ(files: Sequence[Rows], conflicts: pd.DataFrame) -> bool:
    """Whether the rows differ only in their labels, and no interpreter gave two answers."""
    plots, facts = conflicts["plot"].to_numpy(), _facts(files, conflicts.index.to_numpy())
    if facts and varies(group_numbers(facts), plots).any():
        return False
    opinions = group_numbers([plots, conflicts["interpreter"].to_numpy()])
    return not varies(conflicts["answer"].to_numpy(), opinions).any()


def _keep_most_frequent(
    answers: pd.DataFrame, conflicting: Mask, notices: Notices
) -> "pd.Index[int]":
    """Keep the row with each plot's most frequent answer. In a tie, keep the first such row."""
    opinions = answers.drop_duplicates(["plot", "interpreter"])
    kept = _leading(opinions).drop_duplicates("plot").index
    ties = answers["plot"].nunique() - len(_majority(opinions))
    # `--repeats majority` leaves ties out. With ties, `first` is named if it keeps the same rows.
    is_first = kept.sort_values().equals(rows_to_keep(answers, conflicting, "first"))
    rule = "first" if ties and is_first else "majority"
    rivals = tuple(name for name in ("majority", "first", "last", "drop") if name != rule)
    reason = Notice("disputes_settled", n=answers["plot"][conflicting].nunique(), ties=ties)
    notices.decide(Choice("repeats", rule, Basis.DOUBTFUL, reason, rivals))
    return kept


def rows_to_keep(answers: pd.DataFrame, conflicting: Mask, rule: str | None) -> "pd.Index[int]":
    """At most one row of each plot: the first, unless `rule` says otherwise."""
    if rule == "majority":
        return _majority(answers).index
    pool = answers[~conflicting] if rule == "drop" else answers
    return pool.drop_duplicates("plot", keep="last" if rule == "last" else "first").index


def answer_numbers(files: Sequence[Rows], index: Groups) -> Groups:
    """Number the rows in `index`. Rows with the same labels and facts get the same number."""
    columns = _fields(files, _LABELS, index) + _facts(files, index)
    if (shares := stacked_shares(files)) is not None:
        columns += list(shares.to_numpy()[index].round(9).T)
    return group_numbers(columns)


def _fields(files: Sequence[Rows], names: Sequence[str], index: Groups) -> list[Any]:
    common = [name for name in names if all(name in rows.fields for rows in files)]
    return [stacked_field(files, name)[index] for name in common]


def _facts(files: Sequence[Rows], index: Groups) -> list[Any]:
    """Return the values that no interpreter chooses: the map, the stratum and the size."""
    map_shares = [name for name in files[0].fields if name.startswith(MAP_SHARE)]
    columns = _fields(files, _FACTS, index)
    columns += [shares.round(9) for shares in _fields(files, map_shares, index)]
    if all("size" in rows.columns for rows in files):
        sizes = stacked([rows.table.labels(rows.columns["size"]) for rows in files])[index]
        # Files may differ in their decimal mark, and in the digits that a spreadsheet kept.
        texts = pd.Series(np.asarray(sizes, dtype=object)).str.replace(",", ".")
        numbers = pd.to_numeric(texts, errors="coerce")
        columns.append(numbers.map("{:.9g}".format).where(numbers.notna(), texts).to_numpy())
    return columns


def _leading(answers: pd.DataFrame) -> pd.DataFrame:
    """The rows whose answer is among the commonest of their plot."""
    votes = answers.groupby(["plot", "answer"])["answer"].transform("size")
    return answers[votes == votes.groupby(answers["plot"]).transform("max")]


def _majority(answers: pd.DataFrame) -> pd.DataFrame:
    """One row for each plot that has a single commonest answer."""
    leading = _leading(answers)
    clear = leading[leading.groupby("plot")["answer"].transform("nunique") == 1]
    return clear.drop_duplicates("plot")


def _ask(files: Sequence[Rows], repeats: Repeats, answers: pd.DataFrame, conflicting: Mask) -> None:
    """Refuse rows that disagree, and offer first the rule that fits the evidence."""
    conflicts, source = answers[conflicting], source_of(files)
    names = row_names(files, name_files=len(files) > 1)
    rules = ["first", "last", "majority", "drop"]
    if len(_majority(conflicts)) == conflicts["plot"].nunique():
        rules = ["majority", "first", "last", "drop"]
    shown = conflicts[conflicts["plot"].isin(conflicts["plot"].unique()[:1000])]
    plots = [
        {"id": quoted(repeats.ids[rows.index[0]]), "rows": listed(names[rows.index], quote=False)}
        for _, rows in shown.groupby("plot", sort=False)
    ]
    if _ids_restart(files, repeats, answers):
        raise InputError.of(
            "ids_restart",
            source=source,
            option="repeats",
            choices=["keep", *rules],
            n=answers["plot"].nunique(),
            **plots[0],
        )
    problems = [
        Notice("plot_conflict", option="repeats", choices=[*rules, "keep"], rule=rules[0], **plot)
        for plot in plots
    ]
    refuse(source, problems)


def _ids_restart(files: Sequence[Rows], repeats: Repeats, answers: pd.DataFrame) -> bool:
    """Whether the repeated ids look like different plots, numbered anew in each batch."""
    index, plots = answers.index.to_numpy(), answers["plot"].to_numpy()
    if repeats.placed[index].mean() > 0.5:
        return False
    if "map_as_read" in files[0].fields:
        mapped = stacked_field(files, "map_as_read").codes[index]
        # Interpreters disagree on the reference, but a plot has one class on the map.
        if varies(mapped, plots).mean() > 0.2:
            return True
        # Different plots can agree on the map if each batch is sorted by class. If the classes
        # are in a mixed order and still agree, the plots are the same.
        by_plot = mapped[np.unique(plots, return_index=True)[1]]
        if np.count_nonzero(np.diff(by_plot)) > len(np.unique(by_plot)):
            return False
    repeated = np.unique(plots)
    from_the_start = repeated[-1] + 1 == len(repeated)
    return len(repeated) > 1 and (from_the_start or len(index) > len(repeats.plots) / 2)
