"""The labels of the plots that were labelled more than once, and the table for their review."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.interpreters import interpreter_columns, verdict_rows
from accuracy_estimate.readers.samples.places import place_columns, read_places
from accuracy_estimate.readers.samples.recorded import recorded_columns
from accuracy_estimate.readers.samples.rows import Groups, Rows, varies
from accuracy_estimate.readers.samples.stack import per_file, stacked, stacked_field, stacked_shares
from accuracy_estimate.sample import Labelling


def read_labelling(
    files: Sequence[Rows], answers: pd.DataFrame, plots: Groups, options: Options
) -> Labelling | None:
    """Collect the independent labels. `answers` has the rows that repeat a plot or a sample."""
    # The answers of a plot off the map were copied from another plot, so they are not labels.
    on_map = stacked([rows.fields.get("on_map", np.ones_like(rows.used)) for rows in files])
    answers = answers[(on_map & ~verdict_rows(files))[answers.index]]
    answers = answers[answers["plot"].duplicated(keep=False)]
    if answers.empty:
        return None
    index, items = answers.index.to_numpy(), answers["plot"].to_numpy()
    classes, texts = _labels(files, index)
    labels = pd.DataFrame(
        {
            "plot": plots[index],
            "item": items,
            "interpreter": answers["interpreter"],
            "label": classes,
            "text": texts,
            "disputed": varies(answers["answer"].to_numpy(), items),
        }
    )
    review = _review(files, labels[labels["disputed"]], options)
    return Labelling(
        labels.drop(columns="text"), review, has_classes="value" not in files[0].fields
    )


def _labels(files: Sequence[Rows], index: Groups) -> tuple[Any, Any]:
    """The class of each row, which for shares is the largest, and its whole answer as text."""
    if "value" in files[0].fields:
        values = [f"{value:.10g}" for value in stacked_field(files, "value")[index]]
        return values, values
    if (shares := stacked_shares(files)) is None:
        classes = np.asarray(stacked_field(files, "reference")[index], dtype=object)
        return classes, classes
    names, amounts = np.asarray(shares.columns, dtype=object), shares.to_numpy()[index]
    texts = [
        ", ".join(f"{name} {100 * s:.4g}%" for name, s in zip(names, row, strict=True) if s > 0)
        for row in amounts
    ]
    by_name = names.argsort()  # so that a tie does not depend on the order of the columns
    return names[by_name][amounts[:, by_name].argmax(axis=1)], texts


def _review(files: Sequence[Rows], disputed: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Make a table with a row for each dispute, which can be read again with the sample."""
    firsts = disputed.drop_duplicates("item")
    chosen = np.isin(np.arange(sum(len(rows.used) for rows in files)), firsts.index)
    headers: dict[str, str] = {}
    pieces = []
    for rows, own in per_file(files, chosen):
        columns = _carried_columns(rows, options)
        for role, position in columns.items():
            headers.setdefault(role, rows.table.names[position])
        cells = {headers[role]: rows.table.columns[index][own] for role, index in columns.items()}
        pieces.append(pd.DataFrame(cells, dtype=object))
    table = pd.concat(pieces, ignore_index=True)
    if "x" not in headers and files[0].table.geometry is not None and chosen.any():
        table = table.assign(**_coordinates(read_places(files, chosen, options)[chosen]))
    for number, own_labels in disputed.groupby("interpreter"):
        texts = own_labels.groupby("item")["text"].agg(" | ".join)
        table[f"interpreter_{number}"] = texts.reindex(firsts["item"]).to_numpy()
    # `--exclude` needs its columns in every file. They stay empty, because they may hold names.
    for name in [*(options.peek("exclude") or {}), *_verdict_headers(files[0], options)]:
        if name not in table:
            table[name] = ""
    return table


def _carried_columns(rows: Rows, options: Options) -> dict[str, int]:
    """The columns that identify and place a plot, then those of its design."""
    roles: list[str] = ["id", "subsample", "cluster"]
    columns = {role: rows.columns[role] for role in roles if role in rows.columns}
    columns |= dict(zip("xy", place_columns(rows, options), strict=False))
    recorded = recorded_columns(rows.table)
    if options.peek("join") is not None and "sample_design" in recorded:
        return columns  # the join brings back the rest, so the review can stay blind
    others = {r: index for r, index in rows.columns.items() if r not in ("reference", "flagged")}
    if "sample_design" in recorded:
        others |= recorded
        others |= {name: index for index, name in enumerate(rows.table.names) if name == "seed"}
    people = interpreter_columns(rows)
    for role, position in others.items():
        if position not in columns.values() and position not in people:
            columns[role] = position
    return columns


def _coordinates(places: Any) -> dict[str, Any]:
    x, y, z = places.T
    if not np.nan_to_num(z).any():  # plane coordinates of an unknown system
        return {"x": x, "y": y}
    lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).round(8)
    return {"lon": lon, "lat": lat}


def _verdict_headers(rows: Rows, options: Options) -> list[str]:
    """The headers of the verdict's columns, chosen so that the same options find them."""
    if rows.share_columns:
        return [rows.table.names[position] for position in rows.share_columns.values()]
    named = options.peek("reference_column") or "reference"
    return list(named) if isinstance(named, list | tuple) else [named]
