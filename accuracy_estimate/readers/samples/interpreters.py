"""Who labelled each row. Interpreters are numbered, so that no name leaves this module."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from accuracy_estimate.readers import words
from accuracy_estimate.readers.samples.hints import is_uploaded
from accuracy_estimate.readers.samples.rows import Groups, Mask, Rows, group_numbers, varies
from accuracy_estimate.readers.samples.stack import stacked

_PEOPLE = words.word_set(
    "email mail courriel correo user username userid utilisateur usuario operator operateur "
    "operador author auteur autor interpreter interprete photointerprete fotointerprete analyst "
    "analyste analista observer observateur observador assessor evaluateur evaluador labeler "
    "labeller annotator rater expert experto"
)
_QUALIFIERS = words.word_set("e id name nom nombre nome code codigo no address adresse photo")
_NUMBERED = re.compile(r"interpreter_\d+")


def interpreter_columns(rows: Rows) -> list[int]:
    """The columns whose header names a person, and says nothing else."""
    positions = []
    for position, name in enumerate(rows.table.names):
        header = set(words.words(name))
        if header & _PEOPLE and header <= _PEOPLE | _QUALIFIERS and not is_uploaded(name):
            positions.append(position)
    return [position for position in positions if position != rows.columns.get("reference")]


def number_interpreters(files: Sequence[Rows], plots: Groups) -> tuple[Groups, bool]:
    """Each row's interpreter, from 1 in order of appearance, and whether a column names them.

    A column of names is used only if some plot has rows with different names. Otherwise each file
    is one interpreter, and a copy of a file has the same interpreter as the original.
    """
    originals = [
        next(n for n, other in enumerate(files) if other is rows or same_cells(rows, other))
        for rows in files
    ]
    by_file = np.repeat(originals, [len(rows.used) for rows in files])
    names = stacked([_names(rows) for rows in files])
    known = names != ""
    if known.any() and varies(names[known], plots[known]).any():
        return group_numbers([names, np.where(known, -1, by_file)]) + 1, True
    return group_numbers([by_file]) + 1, False


def _names(rows: Rows) -> np.typing.NDArray[np.object_]:
    columns = [rows.table.labels(position) for position in interpreter_columns(rows)]
    if not columns:
        return np.full(len(rows.used), "", dtype=object)
    labels = max(columns, key=lambda column: len(column.unique()))
    return np.array([name.casefold() for name in labels.categories], object).take(labels.codes)


def verdict_rows(files: Sequence[Rows]) -> Mask:
    """The rows of a reviewed file of disputes. Its verdicts are not independent labels."""
    reviewed = [any(map(_NUMBERED.fullmatch, rows.table.names)) for rows in files]
    is_verdict = [own and not reviewed[0] for own in reviewed]
    return np.repeat(is_verdict, [len(rows.used) for rows in files])


def labelled_once_each(plots: Groups, interpreters: Groups) -> Mask:
    """Which rows belong to a plot that no interpreter labelled twice."""
    again = pd.Series(group_numbers([plots, interpreters])).duplicated().to_numpy()
    return ~np.isin(plots, plots[again])


def same_cells(first: Rows, second: Rows) -> bool:
    """Whether one file is a copy of another, whatever the order of its columns."""
    one, other = first.table, second.table
    if len(one.rows) != len(other.rows) or sorted(one.names) != sorted(other.names):
        return False
    shapes = [table.geometry for table in (one, other) if table.geometry is not None]
    if len(shapes) == 2 and not np.array_equal(shapes[0], shapes[1]):
        return False
    pairs = zip(*(np.argsort(t.names, kind="stable") for t in (one, other)), strict=True)
    return all(
        np.array_equal(np.asarray(one.labels(left)), np.asarray(other.labels(right)))
        for left, right in pairs
    )
