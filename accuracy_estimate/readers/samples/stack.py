"""Check that several files fit together, and put their rows one below another."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from accuracy_estimate.errors import InputError, quoted, without_addresses
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers.samples.recorded import joint_design, recorded_columns
from accuracy_estimate.readers.samples.rows import Rows
from accuracy_estimate.readers.table import categorical
from accuracy_estimate.sample import Recorded
from accuracy_estimate.units import Areas

# The roles that every file must have if one has, with the option that names their column.
_COMMON_ROLES = {
    "map": "map_column",
    "stratum": "stratum_column",
    "cluster": "cluster_column",
    "weight": "weight_column",
    "id": "id_column",
    "probability": None,
    "count": None,
}


def stacked(columns: Sequence[Any]) -> Any:
    """One array from those of each file."""
    if len(columns) == 1:
        return columns[0]
    if isinstance(columns[0], pd.Categorical):
        return union_categoricals(list(columns))
    return np.concatenate(columns)


def stacked_field(files: Sequence[Rows], name: str) -> Any:
    """One field of all the files."""
    return stacked([rows.fields[name] for rows in files])


def per_file(files: Sequence[Rows], values: Any) -> list[tuple[Rows, Any]]:
    """Each file with its own piece of a stacked array."""
    ends = np.cumsum([len(rows.used) for rows in files])
    return [(f, values[end - len(f.used) : end]) for f, end in zip(files, ends, strict=True)]


def source_of(files: Sequence[Rows]) -> str:
    """The name of the whole sample, for messages."""
    if len(files) == 1:
        return files[0].table.source
    return Notice("text", text=list(dict.fromkeys(rows.table.source for rows in files)))


def row_names(files: Sequence[Rows], *, name_files: bool) -> Any:
    """Each row's number in its file, followed by the file's name if that is needed."""
    if not name_files:
        return stacked([rows.table.rows for rows in files])
    names = [f"{row} ({rows.table.source})" for rows in files for row in rows.table.rows.tolist()]
    return np.array(names, dtype=object)


def left_out(files: Sequence[Rows]) -> dict[str, int]:
    """The number of rows of all the files that were left out for each reason."""
    return dict(sum((rows.left_out for rows in files), Counter[str]()))


def column_names(files: Sequence[Rows]) -> dict[str, str]:
    """The header or headers that were read for each role."""
    headers: dict[str, list[str]] = {}
    for rows in files:
        shares = [("reference", position) for position in rows.share_columns.values()]
        for role, position in [*rows.columns.items(), *shares]:
            headers.setdefault(role, []).append(without_addresses(rows.table.names[position]))
    return {role: ", ".join(dict.fromkeys(names)) for role, names in headers.items()}


def check_same_roles(files: Sequence[Rows]) -> None:
    """Refuse the files if one has a column for a role, such as the stratum, and another has not."""
    problems = []
    for role, option in _COMMON_ROLES.items():
        having = next((rows for rows in files if role in rows.columns), None)
        if having is None:
            continue
        problems += [
            Notice(
                "file_lacks_role",
                source=rows.table.source,
                option=option,
                role=Notice(f"role_{role}"),
                other=having.table.source,
                name=quoted(having.name(role)),
            )
            for rows in files
            if role not in rows.columns
        ]
    if problems:
        raise InputError(*problems)


def common_record(files: Sequence[Rows], records: Sequence[Recorded | None]) -> Recorded | None:
    """The design that every file records. Each file may lack some of the strata."""
    common = records[0]
    for rows, record in zip(files[1:], records[1:], strict=True):
        if common is None and record is None:
            continue
        names = {"first": files[0].table.source, "second": rows.table.source}
        if common is None or record is None:
            raise InputError.of("one_file_drawn", **names)
        agree = _agree(common.total, record.total) and _agree(common.strata, record.strata)
        design = joint_design({common.design, record.design})
        if design is None or not agree:
            raise InputError.of("draws_differ", **names)
        # Unlike plots, the clusters of two draws do not make one larger sample.
        if record.design == "two-stage" and len(_seeds(files[0]) | _seeds(rows)) > 1:
            raise InputError.of("draws_differ", **names)
        common = replace(common, design=design, strata=_united(common.strata, record.strata))
    return common


def _agree(first: Areas, second: Areas) -> bool:
    both = first.sizes.index.intersection(second.sizes.index)
    if first.pixels is None or second.pixels is None:
        return bool(np.allclose(first.sizes[both], second.sizes[both]))
    # A spreadsheet may have rounded the hectares, but not the numbers of pixels.
    same_pixels = (first.pixels[both] == second.pixels[both]).all()
    return bool(same_pixels and np.allclose(first.sizes[both], second.sizes[both], 1e-3, 0.5))


def _united(first: Areas, second: Areas) -> Areas:
    pixels = None
    if first.pixels is not None and second.pixels is not None:
        pixels = first.pixels.combine_first(second.pixels)
    return replace(first, sizes=first.sizes.combine_first(second.sizes), pixels=pixels)


def _seeds(rows: Rows) -> set[str]:
    position = recorded_columns(rows.table).get("seed")
    return set() if position is None else set(rows.table.labels(position).unique())


def stacked_shares(files: Sequence[Rows]) -> pd.DataFrame | None:
    """Each row's share of each class, or None if every row has a single label."""
    if len(files) == 1 or all(rows.shares is None for rows in files):
        return files[0].shares
    frames = [
        pd.get_dummies(np.asarray(rows.fields["reference"]), dtype=float)
        if rows.shares is None
        else rows.shares.T.groupby(level=0, sort=False).sum().T  # a recoding may merge columns
        for rows in files
    ]
    return pd.concat(frames, ignore_index=True).fillna(0)


def stacked_parts(files: Sequence[Rows], *, name_files: bool) -> pd.DataFrame:
    """The rows of all the files as `Sample.parts`."""
    names = [name for name in files[0].fields if all(name in rows.fields for rows in files)]
    fields = {name: stacked_field(files, name) for name in names}
    parts = pd.DataFrame({"row": row_names(files, name_files=name_files), **fields})
    parts["share"] = 1 / np.bincount(fields["unit"])[fields["unit"]]
    if (shares := stacked_shares(files)) is not None:
        parts = _spread(parts, shares)
    for name in parts.select_dtypes("category").columns:
        parts[name] = parts[name].cat.remove_unused_categories()
    return parts


def _spread(parts: pd.DataFrame, shares: pd.DataFrame) -> pd.DataFrame:
    """One row for each class that has a share of a unit."""
    row, column = np.nonzero(shares.to_numpy())
    spread = parts.iloc[row]
    return spread.assign(
        reference=categorical(column, list(shares.columns)),
        share=spread["share"].to_numpy() * shares.to_numpy()[row, column],
    )
