"""Which column of a sample holds the reference class."""

from accuracy_estimate.choices import Basis
from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.readers.samples import collect_earth
from accuracy_estimate.readers.samples.hints import (
    Strength,
    is_uploaded,
    may_head_remarks,
    may_not_mean_reference,
    says_class,
    says_label,
)
from accuracy_estimate.readers.samples.map_column import named_map_columns
from accuracy_estimate.readers.samples.roles import Roles
from accuracy_estimate.readers.source import WrongTableError


def known_classes(roles: Roles) -> set[str]:
    """The classes that the areas, the map's column or the strata show."""
    anchor = _anchor(roles)
    return roles.classes | (set() if anchor is None else roles.contents.values(anchor))


def detect_reference(roles: Roles, *, has_map: bool) -> None:
    """Find the reference by its name, else among interpreters' answers, else by a weak name."""
    contents = roles.contents
    named = _named(roles)
    if any(not is_uploaded(contents.names[index]) for index in named):
        _take_named(roles, named)
        return
    percentages = collect_earth.percentage_questions(contents, known_classes(roles))
    answers = [] if percentages else _answer_columns(roles)
    if not percentages and not answers:
        if named:
            _take_named(roles, named)
        else:
            _take_weakly_named(roles, has_map=has_map)
    elif len(percentages) + len(answers) + len(named) > 1:
        # The reference may be any of the questions, or labels that were uploaded with the plots.
        offered = roles.nameable([*_ranked(roles, answers), *named])
        raise _question(roles, [*percentages, *offered])
    elif percentages:
        (roles.shares,) = percentages.values()
    else:
        _take_answer(roles, answers[0])


def _take_answer(roles: Roles, answer: int) -> None:
    """The only question with answers may be a side question, if the main one is still empty."""
    contents, anchor = roles.contents, _anchor(roles)
    unanswered = collect_earth.unanswered_questions(contents)
    if unanswered and anchor is not None and not contents.agree(answer, anchor):
        roles.take("reference", answer, Basis.DOUBTFUL, "reference_may_be_side_question")
    else:
        roles.take("reference", answer, Basis.STATED)


def _map_column(roles: Roles) -> int | None:
    """The column that is likeliest to be the map's, which is settled after the reference."""
    if "map" in roles.columns:
        return roles.columns["map"]
    likely = named_map_columns(roles) or [
        index
        for index in roles.hinted("map", Strength.PARTIAL)
        if roles.contents.could_be_classes(index)
    ]
    return _best_matched(roles, likely)


def _best_matched(roles: Roles, candidates: list[int]) -> int | None:
    """The best candidate for the map. One that agrees with a possible reference comes first."""
    contents = roles.contents
    ranked = roles.ranked(candidates, roles.classes, None)
    if len(ranked) > 1:
        others = [i for i in roles.unused("reference") if contents.hints[i].role != "map"]
        for index in ranked:
            if any(contents.agree(index, other) for other in others if other != index):
                return index
    return next(iter(ranked), None)


def _anchor(roles: Roles) -> int | None:
    """The column with which the reference should mostly agree."""
    index = _map_column(roles)
    return roles.columns.get("stratum") if index is None else index


def _ranked(roles: Roles, candidates: list[int]) -> list[int]:
    return roles.ranked(candidates, known_classes(roles), _anchor(roles))


def _named(roles: Roles) -> list[int]:
    """The columns whose header says "reference", except those that seem to hold remarks."""
    contents = roles.contents
    named = roles.hinted("reference", Strength.EXACT)
    plain = [index for index in named if not may_head_remarks(contents.names[index])]
    return plain or [index for index in named if not contents.is_mostly_blank(index)]


def _lookalikes(roles: Roles, anchor: int | None) -> list[int]:
    """The unused columns that agree with the map as a reference would, without copying it."""
    contents = roles.contents
    if anchor is None:
        return []
    agreeing = [
        index
        for index in roles.unused("reference")
        if contents.hints[index].role != "map" and contents.agree(index, anchor)
    ]
    return roles.differing(anchor, agreeing)


def _take_named(roles: Roles, named: list[int]) -> None:
    contents = roles.contents
    named = [index for index in named if contents.could_be_classes(index)] or named
    best, *others = _ranked(roles, named)
    if rivals := roles.differing(best, others):
        raise roles.conflict("reference", [best, *rivals])
    if better := _better_than_named(roles, best):
        raise roles.conflict("reference", [*_ranked(roles, better), best])
    if versions := _other_versions(roles, best):
        roles.take("reference", best, Basis.ASSUMED, "reference_has_versions", versions)
    else:
        roles.take("reference", best, Basis.STATED)


def _other_versions(roles: Roles, named: int) -> list[int]:
    """The columns such as `ref_corrected`, which give some plots another class than `ref`."""
    contents = roles.contents
    versions = [
        index
        for index in roles.hinted("reference", Strength.PARTIAL)
        if contents.could_be_classes(index)
        and contents.share_among(index, contents.values(named)) >= 0.5
        and (contents.agree(index, named) or contents.is_mostly_blank(index))
    ]
    return roles.differing(named, versions)


def _better_than_named(roles: Roles, named: int) -> list[int]:
    """The columns whose values fit the reference better than those of the column `named`.

    "Terrain" may be the slope, and "Reference" the number of a file.
    """
    contents, mapped = roles.contents, _map_column(roles)
    is_everyday_word = may_not_mean_reference(contents.names[named])
    if mapped is None and is_everyday_word:
        mapped = _best_matched(roles, roles.hinted("map", hint="class"))
    if mapped is None or contents.agree(named, mapped):
        return []
    lookalikes = roles.differing(named, _lookalikes(roles, mapped))
    has_classes = contents.share_among(named, roles.classes | contents.values(mapped)) > 0
    if is_everyday_word or not (has_classes or contents.holds_fractions(named)):
        return lookalikes
    return []  # the map may simply be poor


def _answer_columns(roles: Roles) -> list[int]:
    """The columns of an export of Collect Earth Online that interpreters filled in."""
    contents, anchor = roles.contents, _anchor(roles)
    if not collect_earth.is_export(contents):
        return []
    answers = [i for i in roles.unused("reference") if collect_earth.is_question(contents, i)]
    # A name or a copy of the map's class may have been added to the export afterwards.
    likely = [
        index
        for index in answers
        if contents.hints[index].role not in ("class", "map")
        or (
            contents.could_be_classes(index)
            and (anchor is None or not contents.same_grouping(index, anchor))
        )
    ]
    return likely or [index for index in answers if contents.hints[index].role != "map"]


def _weakly_named(roles: Roles, *, has_map: bool) -> list[int]:
    """The columns with a weak name, such as `label` or `ref_2020`, and values that fit."""
    contents, known, anchor = roles.contents, known_classes(roles), _anchor(roles)
    generic = roles.hinted("reference", hint="class")
    candidates = []
    for index in [*roles.hinted("reference", Strength.PARTIAL), *generic]:
        is_label = says_label(contents.names[index])
        if is_label and generic == [index] and _map_column(roles) is None:
            fits = contents.could_be_classes(index) or contents.holds_fractions(index)
        elif not contents.could_be_classes(index) or not contents.repeats(index):
            fits = False
        elif anchor is not None:
            fits = contents.agree(index, anchor)
            fits = fits or (is_label and contents.share_among(index, known) >= 0.5)
        elif known:
            fits = contents.share_among(index, known) >= 0.5
        else:
            fits = has_map or is_label or index not in generic or says_class(contents.names[index])
        if fits:
            candidates.append(index)
    if anchor is not None:
        labels = [index for index in candidates if says_label(contents.names[index])]
        return roles.differing(anchor, candidates) or labels
    if known:
        return candidates
    # No classes are known, so the header decides. "Name", "code" and "value" come last.
    telling = [
        index
        for index in candidates
        if index not in generic
        or says_label(contents.names[index])
        or says_class(contents.names[index])
    ]
    return telling or candidates


def _take_weakly_named(roles: Roles, *, has_map: bool) -> None:
    contents = roles.contents
    candidates = _ranked(roles, _weakly_named(roles, has_map=has_map))
    if not candidates:
        raise _no_reference(roles)
    best, anchor = candidates[0], _anchor(roles)
    is_label = says_label(contents.names[best])
    is_copy = anchor is not None and contents.same_grouping(best, anchor)
    # In a table with strata and a label, another column of classes is probably the map.
    if is_copy or not is_label or _map_column(roles) is not None:
        candidates = list(dict.fromkeys([*candidates, *_lookalikes(roles, anchor)]))
    if rivals := roles.differing(best, candidates):
        raise roles.conflict("reference", _ranked(roles, [best, *rivals]))
    is_bare = anchor is None and contents.hints[best].role == "class" and not is_label
    if is_bare and not has_map and (partners := _unnamed_partners(roles, best)):
        # Of `class` and `validation`, one is the map. A wrong guess transposes the matrix.
        raise roles.conflict("reference", [*_ranked(roles, partners), best])
    if is_copy or is_bare:
        # Programs that draw a sample write the map's own class under such a name.
        roles.take("reference", best, Basis.DOUBTFUL, "reference_may_be_map")
    else:
        roles.take("reference", best, Basis.ASSUMED)


def _unnamed_partners(roles: Roles, column: int) -> list[int]:
    """The columns that agree with `column`, and whose header suggests no role."""
    return [i for i in _lookalikes(roles, column) if roles.contents.hints[i].role is None]


def _no_reference(roles: Roles) -> InputError:
    """The error to raise when no column seems to hold the reference."""
    contents = roles.contents
    unused = roles.unused("reference")
    filled = [index for index in unused if not contents.is_empty(index)]
    others = [index for index in filled if index != _map_column(roles)]
    offered = roles.nameable(_ranked(roles, others))
    for index in unused:
        hint = contents.hints[index]
        if hint.role == "reference" and hint.strength is Strength.EXACT and index not in filled:
            return InputError.of(
                "reference_column_empty",
                source=roles.source,
                option="reference_column",
                choices=offered,
                name=quoted(contents.names[index]),
            )
    if not offered:
        names = listed(filter(None, contents.names))
        return WrongTableError.of(
            "no_reference_column", source=roles.source, option="reference_column", names=names
        )
    return _question(roles, offered, WrongTableError)


def _question(roles: Roles, offered: list[str], kind: type[InputError] = InputError) -> InputError:
    return kind.of(
        "which_reference_column",
        source=roles.source,
        option="reference_column",
        choices=offered,
        names=listed(offered),
    )
