"""Find the plot ids of two tables, and the row of one that belongs to each row of the other."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.labels import fold
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names, words
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.hints import hint_of, is_uploaded
from accuracy_estimate.readers.samples.missing import is_no_value
from accuracy_estimate.readers.source import WrongTableError
from accuracy_estimate.readers.table import Cells, Table

_RIVAL = 0.8  # a pair of columns with this share of the best pair's matches is its rival


@dataclass(frozen=True)
class Link:
    """The position of the ids in a table of plots and in the joined table."""

    own: int
    other: int


def column_named(table: Table, name: str | None) -> int | None:
    """Where a column is, if the table has it."""
    if name is None:
        return None
    try:
        return table.position(name, "--id-column")
    except InputError:
        return None


def names_ids(header: str) -> bool:
    """Whether a header is a usual name of plot ids."""
    return hint_of(header, drawn=False).role == "id"


def id_labels(table: Table, position: int) -> Cells:
    """Each row's id as it is compared, or "" if it has none."""
    labels = table.labels(position)
    spelt = ["" if is_no_value(name) else fold(name) for name in labels.categories]
    return np.array(spelt, dtype=object).take(labels.codes)


def _without_zeros(ids: Cells) -> Cells:
    return np.array([(i.lstrip("0") or "0") if i.isdecimal() else i for i in ids], dtype=object)


def matching_rows(table: Table, joined: Table, link: Link) -> NDArray[np.intp]:
    """For each row of `table`, the first row of `joined` with its id, or -1."""
    own, other = id_labels(table, link.own), id_labels(joined, link.other)
    # A spreadsheet turns 007 into 7. That is one id, unless a table has both.
    short = _without_zeros(own), _without_zeros(other)
    if (len(set(short[0])), len(set(short[1]))) == (len(set(own)), len(set(other))):
        own, other = short
    first = np.flatnonzero(~pd.Index(other).duplicated() & (other != ""))
    joined_rows: NDArray[np.intp] = np.append(first, -1)[
        pd.Index(other[first]).get_indexer(pd.Index(own))
    ]
    return joined_rows


def _could_be_ids(table: Table, position: int) -> bool:
    """Whether a column with no usual name has whole values, of which most are different."""
    header = table.names[position]
    if names.numbers_rows(header) or names.role(header) not in (None, "subsample", "map"):
        return False
    labels = table.labels(position)
    if (pd.to_numeric(pd.Series(labels.categories), errors="coerce") % 1 > 0).any():
        return False
    return len(labels.categories) > max(2, 0.4 * len(labels))


def id_candidates(table: Table, options: Options) -> list[int]:
    """The columns that may hold a table's ids: the one named, else those with a usual name."""
    if (named := column_named(table, options.get("id_column"))) is not None:
        return [named]
    columns = range(len(table.names))
    usual = [position for position in columns if names_ids(table.names[position])]
    return usual or [position for position in columns if _could_be_ids(table, position)]


def _has_same_name(table: Table, joined: Table, link: Link) -> bool:
    return words.key(table.names[link.own]) == words.key(joined.names[link.other])


def _links(table: Table, joined: Table, options: Options) -> list[Link]:
    """Every pair of columns that may hold the ids."""
    links = [
        Link(own, other)
        for own in id_candidates(table, options)
        for other in id_candidates(joined, options)
    ]
    if options.peek("id_column"):
        return links
    # One table may number its own rows as `id`, and keep the plot's code under another name.
    keys = [words.key(name) for name in joined.names]
    for own, name in enumerate(table.names):
        if words.key(name) in keys and _could_be_ids(table, own):
            link = Link(own, keys.index(words.key(name)))
            ids = id_labels(joined, link.other)
            if link not in links and len(set(ids)) == len(ids):
                links.append(link)
    return links


def find_link(table: Table, joined: Table, options: Options, notices: Notices) -> Link:
    """Find the two columns whose ids match best. Warn if another pair links other rows."""
    rows = {link: matching_rows(table, joined, link) for link in _links(table, joined, options)}
    matches = {
        link: len(np.unique(joined_rows[joined_rows >= 0])) for link, joined_rows in rows.items()
    }
    most = max(matches.values(), default=0)
    if not most:
        raise WrongTableError.of(
            "join_no_common_id",
            source=table.source,
            option="id_column",
            other=joined.source,
            names=listed(table.names),
            other_names=listed(joined.names),
        )

    def evidence(link: Link) -> tuple[bool, bool, bool]:
        # Collect Earth Online numbers plots itself, and exports their original ids as `pl_…`.
        headers = table.names[link.own], joined.names[link.other]
        return (
            any(is_uploaded(header) and names_ids(header) for header in headers),
            _has_same_name(table, joined, link),
            all(map(names_ids, headers)),
        )

    good = [link for link in rows if matches[link] >= _RIVAL * most]
    best, *others = sorted(good, key=lambda link: (evidence(link), matches[link]), reverse=True)
    rivals = [link for link in others if not np.array_equal(rows[link], rows[best])]
    is_tied = any(evidence(link)[:2] == evidence(best)[:2] for link in rivals)
    is_plain = any(evidence(best)) or bool(options.peek("id_column"))
    notices.decide(_choice(table, joined, [best, *rivals], is_tied=is_tied, is_plain=is_plain))
    return best


def _choice(
    table: Table, joined: Table, links: list[Link], *, is_tied: bool, is_plain: bool
) -> Choice:
    best, *rivals = links
    details = {
        "file": table.source,
        "other": joined.source,
        "name": quoted(table.names[best.own]),
        "other_name": quoted(joined.names[best.other]),
    }
    if is_plain and not rivals:
        return Choice("id_column", table.names[best.own], Basis.STATED, Notice("joined", **details))
    if rivals and all(link.own == best.own for link in rivals):
        offered = [joined.names[link.other] for link in links]
    else:
        offered = list(dict.fromkeys(table.names[link.own] for link in links))
    if is_tied:
        question = Notice("join_which_id", names=listed(offered), **details)
        return Choice("id_column", None, Basis.DOUBTFUL, question, tuple(offered))
    reason = Notice("join_id_assumed", **details)
    return Choice("id_column", offered[0], Basis.DOUBTFUL, reason, tuple(offered[1:]))
