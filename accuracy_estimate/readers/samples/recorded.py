"""The sampling design that a drawn sample carries in its own columns."""

import re
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignWarning, InputError, listed, quoted, refuse
from accuracy_estimate.labels import label
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import words
from accuracy_estimate.readers.numbers import check_amounts, column_numbers
from accuracy_estimate.readers.table import Table
from accuracy_estimate.sample import Recorded
from accuracy_estimate.units import Areas

_AMOUNTS = ("stratum_area_ha", "stratum_pixels", "total_area_ha", "total_pixels")
_NEEDED = ("sample_design", "stratum", *_AMOUNTS, "cell_area_ha")
_FOR_TWO_STAGES = ("inclusion_probability", "primary_unit")
_COLUMNS = (*_NEEDED, *_FOR_TWO_STAGES, "seed")
# Users' own tables often give strata and their areas. These columns are typical of `draw`.
_TELLING = {"total_pixels", "cell_area_ha", "seed"}
_DESIGNS = {"stratified", "simple", "systematic", "two-stage"}
_PREFIXES = ("", "pl_", "smpl_")  # Collect Earth Online adds these to uploaded columns
_SHAPEFILE_LETTERS = 10


def _is_cut_from(header: str, name: str) -> bool:
    """Whether a shapefile could have cut `name` to `header`. It adds a number to equal names."""
    if len(header) != _SHAPEFILE_LETTERS:
        return False
    stem = re.sub(r"(_\d|\d\d|\d)$", "", header.lower())
    return any((prefix + name).startswith(stem) for prefix in _PREFIXES)


def _designs(table: Table, position: int) -> set[str]:
    return {label(value).lower() for value in pd.unique(table.columns[position])}


def joint_design(designs: set[str]) -> str | None:
    """The design of several draws together, if they make one sample."""
    if designs == {"simple", "systematic"}:  # every place has the same chance in both
        return "simple"
    return next(iter(designs)) if len(designs) == 1 else None


def recorded_columns(table: Table) -> dict[str, int]:
    """The position of each column that `draw` wrote, even if another program changed its name.

    Names that were cut to the same letters are told apart by the order that `draw` gives them.
    """
    keys = [words.key(re.sub("(?i)^smpl_", "", header)) for header in table.names]
    positions = {name: keys.index(words.key(name)) for name in _COLUMNS if words.key(name) in keys}
    for name in _COLUMNS:
        for position, header in enumerate(table.names):
            if (
                name in positions
                or position in positions.values()
                or not _is_cut_from(header, name)
            ):
                continue
            # `pl_sample_` and `sample_des` may have been cut from other names.
            if name != "sample_design" or _designs(table, position) & _DESIGNS:
                positions[name] = position
    return positions


def _amounts(
    table: Table, position: int, decimal: str | None, notices: Notices
) -> tuple[Any, list[str]]:
    numbers, where = column_numbers(table, position, decimal, notices)
    return numbers.values, check_amounts(numbers, table.columns[position], where, "size")


def cell_areas(table: Table, decimal: str | None, notices: Notices) -> Any:
    """The area that each row's inclusion probability refers to: 1, unless the table states it."""
    position = recorded_columns(table).get("cell_area_ha")
    if position is None:
        return 1
    areas, problems = _amounts(table, position, decimal, notices)
    refuse(table.source, problems)
    if (areas == 0).any():
        name = quoted(table.names[position])
        raise InputError.of("drawn_rounded_to_zero", source=table.source, name=name)
    return areas


def _is_whole_record(table: Table, columns: dict[str, int], notices: Notices) -> bool:
    """Whether the table has every column of the design. Warn or refuse if it has only some."""
    missing = listed(name for name in _NEEDED if name not in columns)
    if "sample_design" not in columns:
        left = [name for name in columns if name not in ("stratum", "primary_unit")]
        if len(left) > 1 and _TELLING.intersection(left):
            notices.warn(
                DesignWarning, "drawn_in_part", file=table.source, option="design", missing=missing
            )
        return False
    header = table.names[columns["sample_design"]]
    designs = sorted(_designs(table, columns["sample_design"]))
    if missing and words.key(header) == "sampledesign":
        raise InputError.of("drawn_lacks_columns", source=table.source, missing=missing)
    if missing:
        details: dict[str, Any] = {"option": "design", "choices": designs, "missing": missing}
        notices.warn(DesignWarning, "drawn_in_part", file=table.source, **details)
        return False
    if designs == ["two-stage"] and (lost := [n for n in _FOR_TWO_STAGES if n not in columns]):
        notices.warn(DesignWarning, "drawn_lacks_stages", file=table.source, missing=listed(lost))
    return True


def read_recorded(table: Table, decimal: str | None, notices: Notices) -> Recorded | None:
    """The design of a sample from `draw`, or None for any other sample."""
    columns = recorded_columns(table)
    if not _is_whole_record(table, columns, notices):
        return None
    amounts, problems = {}, []
    for name in _AMOUNTS:
        amounts[name], faults = _amounts(table, columns[name], decimal, notices)
        problems += faults
    refuse(table.source, problems)
    sizes = pd.DataFrame(amounts)
    strata = sizes.groupby(np.asarray(table.labels(columns["stratum"])))[list(_AMOUNTS[:2])]
    designs = _designs(table, columns["sample_design"])
    totals = sizes[list(_AMOUNTS[2:4])]
    same = np.allclose(strata.min(), strata.max()) and np.allclose(totals.min(), totals.max())
    design = joint_design(designs)
    if design is None or not same:
        raise InputError.of("drawn_rows_disagree", source=table.source)
    draws = len(table.labels(columns["seed"]).unique()) if "seed" in columns else 1
    if draws > 1 and designs == {"two-stage"}:
        raise InputError.of("drawn_several_times", source=table.source, n=draws)
    first, whole = strata.first(), totals.iloc[:1].set_axis(["all"])
    hectares, pixels = first.sum()
    # Rounded areas may not add up to the total. If the pixels do, no stratum is missing.
    gap = abs(hectares - whole["total_area_ha"].iloc[0])
    if pixels == whole["total_pixels"].iloc[0] and 1e-9 * hectares < gap <= 0.5 * (len(first) + 1):
        whole = whole.assign(total_area_ha=hectares)
    return Recorded(
        design,
        Areas(table.source, first["stratum_area_ha"], "ha", first["stratum_pixels"]),
        Areas(table.source, whole["total_area_ha"], "ha", whole["total_pixels"]),
    )
