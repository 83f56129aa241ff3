"""Read the tables that several functions take: a sample or its matrix, and areas."""

import numbers
import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from accuracy_estimate.errors import AccuracyError, InputError, InputWarning, check_positive, listed
from accuracy_estimate.labels import label, match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.areas import read_areas
from accuracy_estimate.readers.matrix import Matrix, areas_beside, read_matrix
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.labels import recoding
from accuracy_estimate.readers.source import is_file
from accuracy_estimate.units import Areas


def check_one_of(**given: Any) -> None:
    """Require exactly one of two options."""
    if sum(value is not None for value in given.values()) != 1:
        first, second = given
        raise InputError.of("one_of", option=first, other=second)


def check_sample_options(matrix: Any, options: Options) -> None:
    """If a matrix was given, refuse the options that apply only to a table of plots."""
    if matrix is None:
        return
    columns = [f"{role}_column" for role in ("stratum", "cluster", "weight", "id")]
    for name in (*columns, "by", "exclude", "repeats", "shares"):
        if options.peek(name):
            raise InputError.of("needs_samples", option=name)


def check_pixel_size(size: float | None, notices: Notices) -> None:
    """Check the pixel size, which is in hectares. Warn if it looks like metres or square metres."""
    check_positive("pixel_size", size)
    if size in (10, 20, 30, 900):
        notices.warn(InputWarning, "pixel_size_metres", size=size)


def given_matrix(source: Any, areas: Any, options: Options, notices: Notices) -> Matrix:
    """Read the error matrix.

    If the matrix has its own labels and the areas are a bare list, `labels` is only for the areas.
    """
    has_labels = is_file(source) or hasattr(source, "columns")
    is_list = isinstance(areas, list | tuple | np.ndarray)
    if has_labels and is_list and all(isinstance(size, numbers.Real) for size in areas):
        options = options.changed(labels=None)
    return _named_like_areas(read_matrix(source, options, notices), areas, options)


def _named_like_areas(matrix: Matrix, areas: Any, options: Options) -> Matrix:
    """Rename `C_1` to `1` if the areas need it. ArcGIS adds this prefix only in a matrix."""
    names = {*matrix.counts.index, *matrix.counts.columns}
    if matrix.areas or not all(re.fullmatch(r"C_-?\d+", name) for name in names):
        return matrix
    codes = {name: name.removeprefix("C_") for name in names}
    classes = listed_classes(areas, options)
    rules = map(label, options.peek("recode") or ())
    if match(names, [*classes, *rules]) or not match(codes.values(), classes):
        return matrix
    return replace(matrix, counts=matrix.counts.rename(index=codes, columns=codes))


def given_areas(
    source: Any,
    matrix: Matrix | None,
    wanted: Collection[str],
    options: Options,
    notices: Notices,
) -> Areas | None:
    """The areas that were passed, else those beside the matrix, else None."""
    if source is None:
        return areas_beside(matrix, options, notices) if matrix else None
    if matrix and matrix.areas:
        notices.note("not_counts", file=matrix.source, names=listed(matrix.areas.names[1:]))
    if hasattr(source, "area_ha") and hasattr(source, "nodata_pixels"):  # from count_pixels
        source = source.to_frame().reset_index()
    recoded = recoding(wanted, options.get("recode")).values()
    rules = map(label, options.get("recode") or ())
    return read_areas(source, options, notices, wanted={*wanted, *recoded, *rules})


def listed_classes(areas: Any, options: Options) -> list[str]:
    """List the classes of the areas, as a hint for reading the sample.

    Errors are ignored here, because the areas are read again later.
    """
    if areas is None:
        return []
    try:
        sizes = given_areas(areas, None, (), options, Notices())
    except AccuracyError:
        return []
    return list(sizes.sizes.index) if sizes else []


def check_recode_used(options: Options, labels: Iterable[str], notices: Notices) -> None:
    """Warn of each rule of `recode` that matches no label, because it is probably misspelt."""
    rules = list(map(label, options.get("recode") or ()))
    matched = match(rules, labels)
    if unused := [rule for rule in rules if rule not in matched]:
        notices.warn(InputWarning, "recode_unused", classes=listed(unused))
