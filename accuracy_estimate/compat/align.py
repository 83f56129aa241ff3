"""Join an error matrix and its areas by name, and warn where the R script would mislead."""

import pandas as pd

from accuracy_estimate.errors import InputError, RScriptWarning, listed, quoted, refuse
from accuracy_estimate.labels import match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices


def without_x(name: str) -> str:
    """A label without its `x`, which in the R script marks a date left out of a transition."""
    return name.replace("x", "")


def class_order(matrix: pd.DataFrame) -> list[str]:
    """Order the classes as the columns are, as R does, and put the other classes last.

    If the rows have all the columns' classes in the same order, the rows' order is kept.
    """
    rows, columns = list(matrix.index), list(matrix.columns)
    if [name for name in rows if name in matrix.columns] == columns:
        return rows
    return columns + [name for name in rows if name not in matrix.columns]


def area_spellings(classes: list[str], area_labels: list[str]) -> dict[str, tuple[str, str]]:
    """For each class that has an area, give the name to show and its label in the areas.

    If a label matches no area, it is tried again without its `x`, as in R.
    """
    spellings = {name: (name, other) for name, other in match(classes, area_labels).items()}
    short = {name: without_x(name) for name in classes if name not in spellings}
    matched = match(short.values(), area_labels)
    spellings |= {name: (cut, matched[cut]) for name, cut in short.items() if cut in matched}
    return spellings


def align(
    matrix: pd.DataFrame, sizes: "pd.Series[float]", pixelsize: float, source: str, notices: Notices
) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """Give a square matrix and the areas of its classes, with the same labels and order."""
    classes = class_order(matrix)
    spellings = area_spellings(classes, list(sizes.index))
    owners: dict[str, str] = {}
    problems = [
        Notice("r_class_without_area", option="areas", name=quoted(name), known=listed(sizes.index))
        for name in matrix.index
        if name not in spellings
    ]
    for name, (_, other) in spellings.items():
        if owners.setdefault(other, name) != name:
            classes_alike = listed([owners[other], name])
            problems.append(
                Notice(
                    "r_classes_share_area",
                    option="recode",
                    classes=classes_alike,
                    name=quoted(other),
                )
            )
    refuse(source, problems)

    if len(matrix.index) == len(matrix.columns) and list(matrix.index) != list(matrix.columns):
        moved = [row for row, column in zip(matrix.index, matrix, strict=True) if row != column]
        notices.warn(RScriptWarning, "r_row_order", classes=listed(moved))
    unmapped = [name for name in classes if name not in spellings]
    if unmapped:
        notices.warn(RScriptWarning, "reference_only", classes=listed(unmapped))
    for shown, other in spellings.values():
        if shown != other:
            notices.note("spelling", found=quoted(other), used=quoted(shown))
    for name, size in zip(sizes.index, sizes, strict=True):
        if name not in owners and size > 0:
            notices.warn(RScriptWarning, "r_not_in_matrix", name=quoted(name), ha=size * pixelsize)

    names = [spellings[name][0] if name in spellings else name for name in classes]
    counts = matrix.reindex(index=classes, columns=classes, fill_value=0).to_numpy()
    square = pd.DataFrame(counts, pd.Index(names, name="map"), pd.Index(names, name="reference"))
    areas = pd.Series(
        [sizes[spellings[name][1]] if name in spellings else 0 for name in classes],
        index=names,
        dtype=float,
    )
    if not areas.sum() > 0:
        raise InputError.of("r_nothing_has_area", source=source)
    _warn_of_thin_rows(square, areas * pixelsize, notices)
    return square, areas


def _warn_of_thin_rows(
    matrix: pd.DataFrame, hectares: "pd.Series[float]", notices: Notices
) -> None:
    for name, units, area in zip(matrix.index, matrix.sum(axis=1), hectares, strict=True):
        if units == 1:
            notices.warn(RScriptWarning, "r_one_sample", name=quoted(name))
        if units == 0 and area > 0:
            notices.warn(RScriptWarning, "r_no_sample", name=quoted(name), ha=area)
        if units > 0 and area == 0:
            notices.warn(RScriptWarning, "r_no_area", name=quoted(name), n=units)
