"""Which column of a sample holds what."""

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.labels import label, match
from accuracy_estimate.readers import names
from accuracy_estimate.readers.options import Reading
from accuracy_estimate.readers.source import WrongTableError
from accuracy_estimate.readers.table import Table

_FLAGGED_ROLES = ("map", "reference", "stratum", "cluster", "weight", "id")
_PLAIN_ROLES = ("probability", "subsample", "flagged", "count")
_COLLECT_EARTH = {
    names.key(name)
    for name in (
        *("email", "user_id", "collection_time", "analysis_duration", "imagery_title"),
        *("imagery_attributions", "sample_geom", "plot_geom", "size_m", "shape", "analyses"),
        *("sample_points", "flagged_reason", "confidence", "confidence_comment", "used_kml"),
        *("total_securewatch_dates", "common_securewatch_date", "used_geodash"),
        *("sample_internal_id", "plot_internal_id", "extra_plot_info", "extra_sample_info"),
    )
}


def named_columns(reading: Reading) -> dict[str, str]:
    """The columns that the user named, by role."""
    given = {role: reading.get(f"{role}_column") for role in _FLAGGED_ROLES}
    return {role: str(name) for role, name in given.items() if name}


def _same_grouping(table: Table, first: int, second: int) -> bool:
    """Whether two columns say the same thing, as a class's code and its name do."""
    pairs = pd.DataFrame({at: table.labels(at) for at in (first, second)}).drop_duplicates()
    pairs = pairs[(pairs != "").all(axis=1)]
    one, other = (set(pairs[at]) for at in (first, second))
    swapped = bool(one & other) and bool(
        (pairs[first].to_numpy() != pairs[second].to_numpy()).any()
    )
    return len(pairs) == len(one) == len(other) and not swapped


def _choose(table: Table, role: str, candidates: list[int]) -> int:
    def rank(at: int) -> tuple[bool, bool, bool]:
        key = names.key(table.names[at])
        return table.names[at].lower().startswith("pl_"), key != "plotid", "code" not in key

    best, *others = sorted(candidates, key=rank)
    if role in ("map", "reference", "stratum", "cluster"):
        rivals = [at for at in others if not _same_grouping(table, best, at)]
        if rivals:
            raise InputError(
                f"{table.source}: {listed(table.names[at] for at in [best, *rivals])} could each "
                f"be the {role} column, and they differ; choose one with --{role}-column"
            )
    return best


def find_columns(table: Table, reading: Reading, also_taken: set[int]) -> dict[str, int]:
    """The position of each column that has a part to play, but for a question's answers."""
    found = {}
    for role, name in named_columns(reading).items():
        if role != "reference" or not _answers(table, name):
            found[role] = table.position(name, f"--{role}-column")
    if "map" in found and found["map"] == found.get("reference"):
        raise InputError(f"{table.source}: the map and the reference cannot be the same column")
    roles = [names.role(name) for name in table.names]
    for role in (*_FLAGGED_ROLES, *_PLAIN_ROLES):
        # The map's classes may well be the strata, so one column can be both.
        shared = {"map": "stratum", "stratum": "map"}.get(role)
        taken = {at for other, at in found.items() if other != shared}
        taken |= also_taken if role in ("reference", "count") else set()
        candidates = [at for at, usual in enumerate(roles) if usual == role and at not in taken]
        if role not in found and candidates:
            found[role] = _choose(table, role, candidates)
    if "id" not in found and "subsample" in found:
        found["id"] = found.pop("subsample")
    if "count" in found and not _counts_units(table, found):
        del found["count"]
    return found


def _counts_units(table: Table, found: dict[str, int]) -> bool:
    """Whether each row stands for several units, as in a table that R has cross-tabulated."""
    if "id" in found or "reference" not in found or len(table.rows) > 250_000:
        return False
    others = {at: table.columns[at] for at in range(len(table.columns)) if at != found["count"]}
    cells = pd.DataFrame({at: others[at] for at in found.values() if at in others})
    sure = names.key(table.names[found["count"]]).startswith(("freq", "frec", "effectif"))
    return sure or not cells.duplicated().any()


def _questions(table: Table) -> dict[str, dict[str, int]]:
    """Collect Earth Online's `<question>:<answer>` columns, by question and answer."""
    questions: dict[str, dict[str, int]] = {}
    for at, name in enumerate(table.names):
        question, colon, answer = name.rpartition(":")
        if colon and answer and question != "system" and not name.lower().startswith("pl_"):
            questions.setdefault(question.strip(), {})[label(answer)] = at
    return {question: answers for question, answers in questions.items() if len(answers) > 1}


def _answers(table: Table, question: str) -> dict[str, int]:
    questions = _questions(table)
    return questions.get(match([question], questions).get(question, ""), {})


def find_reference(table: Table, reading: Reading, found: dict[str, int]) -> int | dict[str, int]:
    """The column of reference labels, or a column of shares for each class."""
    if shares := reading.get("shares"):
        return {label(name): table.position(column, "--share") for name, column in shares.items()}
    if answers := _answers(table, reading.get("reference_column") or "\0"):
        return answers
    if "reference" in found:
        return found["reference"]
    questions = _questions(table)
    keys = [names.key(name) for name in table.names]
    if questions:
        options: dict[str, int | dict[str, int]] = dict(questions)
    elif "plotid" in keys:
        options = {
            name: at
            for at, name in enumerate(table.names)
            if name
            and not name.lower().startswith(("pl_", "smpl_"))
            and keys[at] not in _COLLECT_EARTH
            and names.role(name) is None
            and at not in found.values()
            and "flagged" in found
        }
    else:
        options = {}
    if not options:
        options = {n: at for at, n in enumerate(table.names) if keys[at] in ("label", "etiquette")}
    if len(options) == 1:
        return next(iter(options.values()))
    kind = InputError if options else WrongTableError
    raise kind(
        f"{table.source}: which column holds the reference class? Name one of "
        f"{listed(options or filter(None, table.names))} with --reference-column"
    )


def check_not_ids(
    table: Table, position: int, labels: pd.Categorical, role: str, most: int
) -> None:
    """Refuse a column of ids or measurements that was taken for classes."""
    distinct = len(np.unique(labels.codes))
    if distinct > most or (distinct > 30 and distinct > 0.9 * len(labels)):
        raise InputError(
            f"{table.source}: column {quoted(table.names[position])} has {distinct:,} different "
            f"values in {len(labels):,} rows, so it looks like ids or measurements (the limit is "
            f"{most:,}); choose another with {role}"
        )
