"""The labels of a sample's rows, in one spelling: classes, strata, regions and clusters."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import EMAIL, InputError, InputWarning, listed, quoted, refuse
from accuracy_estimate.labels import MAX_CLASSES, fold, label, match, natural_order
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.amounts import Locator, located_classes, read_shares
from accuracy_estimate.readers.samples.columns import check_not_ids
from accuracy_estimate.readers.samples.missing import NO_VALUE as NO_VALUE
from accuracy_estimate.readers.samples.missing import unlabelled_codes
from accuracy_estimate.readers.samples.reference import holds_shares
from accuracy_estimate.readers.samples.rows import Rows, among
from accuracy_estimate.readers.table import Table, categorical


def renamed(labels: pd.Categorical, names: Mapping[str, str]) -> pd.Categorical:
    return categorical(labels.codes, [names.get(name, name) for name in labels.categories])


def recoding(labels: Any, recode: Mapping[Any, Any] | None) -> dict[str, str]:
    """The new label of each of `labels` that `recode` names."""
    rules = {label(old): label(new) for old, new in (recode or {}).items()}
    return {name: rules[old] for name, old in match(labels, rules).items()}


def _recoded(labels: pd.Categorical, options: Options) -> pd.Categorical:
    return renamed(labels, recoding(labels.categories, options.get("recode")))


def check_no_addresses(table: Table, position: int, labels: Iterable[str], flag: str) -> None:
    """Refuse labels that would put an interpreter's address in the results."""
    if any(EMAIL.search(name[:300]) for name in labels):
        name = quoted(table.names[position])
        raise InputError.of("labels_are_addresses", source=table.source, option=flag, name=name)


def read_labels(table: Table, position: int, flag: str, most: int) -> pd.Categorical:
    """A column of classes, strata or regions."""
    labels = table.labels(position)
    check_no_addresses(table, position, labels.categories, flag)
    check_not_ids(table, position, labels, flag, most)
    return labels


def one_spelling(columns: list[pd.Categorical], notices: Notices) -> list[pd.Categorical]:
    """Give each class one spelling: the most frequent one in the first column that has it."""
    usual: dict[str, str] = {}
    for labels in columns:
        counts = np.bincount(labels.codes, minlength=len(labels.categories))
        for name in labels.categories[np.argsort(-counts, kind="stable")]:
            if (used := usual.setdefault(fold(name), name)) != name:
                notices.note("spelling", found=quoted(name), used=quoted(used))
    return [renamed(c, {name: usual[fold(name)] for name in c.categories}) for c in columns]


def read_map_classes(rows: Rows, locate: Locator | None, options: Options) -> None:
    """Give each row its `map_as_read`: from the map itself if there is one, else from a column."""
    table, stated = rows.table, None
    if "map" in rows.columns:
        position = rows.columns["map"]
        if options.peek("reference_as") != "classes" and holds_shares(table.columns[position]):
            name = quoted(table.names[rows.columns.pop("map")])
            rows.notices.warn(InputWarning, "map_shares", file=table.source, name=name)
        else:
            stated = read_labels(table, position, "--map-column", MAX_CLASSES)
            rows.fields["map_as_read"] = stated
    if locate is None:
        return
    located = rows.fields["map_as_read"] = located_classes(rows, locate)
    if stated is None:
        return
    name = quoted(table.names[rows.columns.pop("map")])
    differ = np.asarray(_recoded(stated, options)) != np.asarray(_recoded(located, options))
    differ &= rows.used & ~among(stated, [""])
    if differ.any():
        numbers = listed(table.rows[differ].tolist(), quote=False)
        rows.notices.warn(
            InputWarning, "map_differs", file=table.source, name=name, n=differ.sum(), rows=numbers
        )


def read_classes(
    files: Sequence[Rows],
    options: Options,
    notices: Notices,
    classes: Collection[str],
    *,
    as_shares: bool,
) -> frozenset[str]:
    """Give each row its map class, and its reference class or its shares.

    `as_shares` says that a reference of one column holds shares. Returns the labels as read.
    """
    mapped = [rows for rows in files if "map_as_read" in rows.fields]
    maps = [rows.fields["map_as_read"] for rows in mapped]
    with_shares = [rows for rows in files if as_shares or rows.share_columns]
    _read_class_shares(with_shares, _labels_in(maps), options, notices)
    references = [_reference_labels(rows) for rows in files]

    as_read = one_spelling(maps + references, notices)
    recoded = one_spelling([_recoded(labels, options) for labels in as_read], notices)
    for rows, before, after in zip(mapped, as_read, recoded, strict=False):
        rows.fields |= {"map": after, "map_as_read": before}
    map_classes, references = _labels_in(recoded[: len(maps)]), recoded[len(maps) :]
    for rows, labels in zip(files, references, strict=True):
        if rows.shares is None:
            rows.fields["reference"] = labels
            rows.leave_out("blank", among(labels, [""]))
            no_value = set(map(fold, NO_VALUE)) - set(map(fold, map_classes))
            rows.leave_out("no_value", among(labels, no_value))
        else:
            rows.leave_out("blank", rows.shares.isna().any(axis=1).to_numpy())
            rows.shares = rows.shares.set_axis(np.asarray(labels), axis=1)
    labelled = [rows for rows in files if rows.shares is None]
    _leave_out_unlabelled(labelled, map_classes, classes, options)
    for rows in mapped:
        rows.leave_out("blank", among(rows.fields["map"], [""]))
        if map_classes <= {"0", "1"}:
            _name_binary_map(rows)
    return frozenset(name for labels in as_read for name in labels.categories)


def _name_binary_map(rows: Rows) -> None:
    """If the user named one share, read the map's 1 as that class, and 0 as the rest."""
    if rows.shares is None or len(rows.share_columns) != 1 or rows.shares.shape[1] != 2:
        return
    shown, rest = rows.shares.columns
    if not {shown, rest} & {"0", "1"}:
        names = {"1": shown, "0": rest}
        rows.fields["map"] = renamed(rows.fields["map"], names)
        reason = Notice("map_binary", file=rows.table.source, shown=shown, rest=rest)
        rows.notices.decide(Choice("recode", names, Basis.ASSUMED, reason))


def with_unseen_classes(
    parts: pd.DataFrame, files: Sequence[Rows], options: Options
) -> pd.DataFrame:
    """Add each class whose share the user asked for, even if that share is 0 in every unit."""
    asked = [
        name
        for rows in files
        if rows.shares is not None and (options.peek("shares") or not rows.share_columns)
        for name in rows.shares.columns[: len(rows.share_columns) or 1]
    ]
    unseen = [
        name for name in dict.fromkeys(asked) if name not in parts["reference"].cat.categories
    ]
    return (
        parts.assign(reference=parts["reference"].cat.add_categories(unseen)) if unseen else parts
    )


def _labels_in(columns: Iterable[pd.Categorical]) -> set[str]:
    return {name for labels in columns for name in labels.categories} - {""}


def _reference_labels(rows: Rows) -> pd.Categorical:
    """The label of each row, or of each column of shares."""
    if rows.shares is None:
        return read_labels(rows.table, rows.columns["reference"], "--reference-column", MAX_CLASSES)
    return categorical(np.arange(rows.shares.shape[1]), list(rows.shares.columns))


def _read_class_shares(
    files: Sequence[Rows], map_classes: set[str], options: Options, notices: Notices
) -> None:
    """Read the shares. A single column is the share of class 1 if the map has only 0 and 1."""
    if map_classes and map_classes <= {"0", "1"}:
        lone_class = "1"
    else:
        lone_class = next((rows.name("reference") for rows in files if not rows.share_columns), "")
    columns = [(f, f.share_columns or {lone_class: f.columns["reference"]}) for f in files]
    read_shares(columns, map_classes, options, notices)
    for rows, positions in columns:
        assert rows.shares is not None
        source = rows.table.source
        if rows.share_columns:
            names = quoted(", ".join(rows.table.names[index] for index in positions.values()))
            notices.note("column_used", file=source, role=Notice("role_reference"), name=names)
        notices.note("shares_read", file=source, classes=listed(rows.shares.columns))


def _leave_out_unlabelled(
    files: Sequence[Rows], map_classes: set[str], classes: Collection[str], options: Options
) -> None:
    """Keep codes such as -1 from becoming classes, unless the map or the user has them."""
    recode = options.peek("recode") or {}
    wanted = {*classes, *map(label, recode.values())}
    labels = _labels_in(rows.fields["reference"] for rows in files)
    sure, possible = (
        natural_order(set(codes) - set(match(codes, wanted)))
        for codes in unlabelled_codes(labels, map_classes)
    )
    for rows in files:
        reference = rows.fields["reference"]
        for code in sure:
            rows.leave_out("unlabelled", among(reference, [code]), option="recode", code=code)
        for code in possible:
            if count := (among(reference, [code]) & rows.used).sum():
                rows.notices.warn(
                    InputWarning,
                    "maybe_unlabelled",
                    option="exclude",
                    choices=[{rows.name("reference"): code}],
                    file=rows.table.source,
                    n=count,
                    column=rows.name("reference"),
                    code=code,
                )


def read_groups(files: Sequence[Rows], notices: Notices) -> None:
    """Give each row its stratum, region and cluster, where its file has such a column."""
    for role, flag in (("stratum", "--stratum-column"), ("region", "--by")):
        having = [rows for rows in files if role in rows.columns]
        labels_by_file = [
            read_labels(f.table, f.columns[role], flag, limits.STRATA) for f in having
        ]
        for rows, labels in zip(having, one_spelling(labels_by_file, notices), strict=True):
            rows.fields[role] = labels
    for rows in files:
        if "cluster" in rows.columns:
            clusters = rows.table.labels(rows.columns["cluster"])
            if (clusters == "").all():
                del rows.columns["cluster"]
            else:
                rows.fields["cluster"] = clusters
        problems = [
            Notice("row_lacks", row=row, role=Notice(f"role_{role}"), name=quoted(rows.name(role)))
            for role in ("stratum", "region", "cluster")
            if role in rows.fields
            for row in rows.table.rows[np.asarray(rows.fields[role] == "")][:1000]
        ]
        refuse(rows.table.source, problems)
