"""A project's reference data as saved error matrices, one for each period."""

from pathlib import Path

from accuracy_estimate.compat.align import without_x
from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.labels import label, match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.matrix import Matrix, matrix_from
from accuracy_estimate.readers.project import Project
from accuracy_estimate.readers.source import Parts, filled, load_part, open_parts
from accuracy_estimate.workflow.run_labels import CODE


def label_codes(name: str, dates: int) -> list[int] | None:
    """The code of each date in a label such as `x1x3` or `11_42`, or None if it is not one."""
    text = without_x(name)
    codes = text.split("_") if "_" in text or dates == 1 else list(text)
    return (
        list(map(int, codes)) if len(codes) == dates and all(map(CODE.fullmatch, codes)) else None
    )


def _part_name(key: str, period: str) -> str:
    return key.replace("{period}", period.replace("-", "."))


def _missing_parts(key: str, project: Project, parts: Parts) -> list[str]:
    """List the matrices that `key` names and the file lacks.

    An element of an R list matches with or without the list's name, such as `ct$`.
    """
    names = {*parts, *(part.rpartition("$")[2] for part in parts)}
    wanted = [label(_part_name(key, period)) for period in project.periods()]
    return [name for name in wanted if not match([name], names)]


def _check_key(project: Project, file: Path, parts: Parts) -> None:
    """Refuse a key that finds no matrix for some period, and suggest the keys that find all."""
    missing = _missing_parts(project.key, project, parts)
    if not missing:
        return
    longest = _part_name("{period}", max(project.periods(), key=len))
    keys = [part.replace(longest, "{period}") for part in parts if longest in part]
    raise InputError.of(
        "project_matrix_missing",
        source=file,
        option="key",
        choices=[key for key in keys if not _missing_parts(key, project, parts)],
        missing=listed(missing),
        present=listed(parts),
    )


def read_matrices(
    project: Project, file: Path, notices: Notices
) -> tuple[dict[str, Matrix], set[int]]:
    """Each period's matrix, and the codes that their labels are made of."""
    parts = open_parts(file, project.options, notices)
    _check_key(project, file, parts)
    matrices, codes = {}, set()
    for period, span in project.periods().items():
        table = filled(load_part(file, parts, _part_name(project.key, period), "--key"))
        with Notices() as period_notices:
            matrices[period] = matrix = matrix_from(table, project.options, period_notices)
        notices.warned |= period_notices.warned
        notices.assumed |= period_notices.assumed
        codes_by_label = {
            name: label_codes(name, len(span)) for name in [*matrix.counts.index, *matrix.counts]
        }
        if odd := [name for name, class_codes in codes_by_label.items() if class_codes is None]:
            raise InputError.of(
                "project_labels_not_codes", source=matrix.source, n=len(span), labels=listed(odd)
            )
        codes |= {code for class_codes in codes_by_label.values() for code in class_codes or ()}
    return matrices, codes
