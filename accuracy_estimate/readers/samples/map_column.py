"""Which column of a sample holds the map class, once the reference is known."""

from accuracy_estimate.choices import Basis
from accuracy_estimate.errors import InputWarning, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import words
from accuracy_estimate.readers.samples import collect_earth
from accuracy_estimate.readers.samples.hints import Strength, says_class
from accuracy_estimate.readers.samples.roles import Roles

# In fewer rows, a map and its reference may agree everywhere, or hardly at all, by chance.
_ROWS_TO_JUDGE = 30


def named_map_columns(roles: Roles) -> list[int]:
    """The columns whose header says "map"."""
    contents = roles.contents
    named = roles.hinted("map", Strength.EXACT)
    if collect_earth.is_export(contents):
        named = [index for index in named if not collect_earth.is_question(contents, index)]
    return [index for index in named if contents.could_be_classes(index)] or named


def detect_map(roles: Roles, notices: Notices, *, has_map: bool) -> None:
    """Find the map class by its name, else by a weak name and its values, else in the strata.

    A weak name is a general one, such as `class`. If a raster gives the map class, the column is
    only compared with the raster, and a weak name is not enough.
    """
    named = roles.ranked(named_map_columns(roles), _known(roles), None)
    if has_map:
        if named and not roles.differing(named[0], named):
            roles.columns["map"] = named[0]
    elif named:
        _take_named(roles, named)
    elif candidates := _weakly_named(roles):
        _take_weakly_named(roles, candidates, notices)
    elif "stratum" in roles.columns:
        _take_strata(roles)
    elif lookalikes := _lookalikes(roles):
        _warn_of_passed_over(roles, lookalikes, notices)


def _known(roles: Roles) -> set[str]:
    """The classes of the areas or, if no areas are known, the classes of the reference."""
    return roles.classes or _reference_classes(roles)


def _reference_classes(roles: Roles) -> set[str]:
    if roles.shares:
        return set(map(roles.contents.spelling, roles.shares))
    index = roles.columns["reference"]
    return {"0", "1"} if roles.contents.holds_fractions(index) else roles.contents.values(index)


def _lookalikes(roles: Roles) -> list[int]:
    """The unused columns that agree with the reference as a map would, without copying it."""
    contents, reference = roles.contents, roles.columns.get("reference")
    if reference is None:
        return []
    is_export = collect_earth.is_export(contents)
    agreeing = [
        index
        for index in roles.unused("map")
        if contents.hints[index].role in (None, "class", "map")
        and index != roles.columns.get("stratum")
        and not (is_export and collect_earth.is_question(contents, index))
        and contents.agree(index, reference)
    ]
    return roles.ranked(roles.differing(reference, agreeing), _known(roles), reference)


def _take_named(roles: Roles, named: list[int]) -> None:
    contents, best = roles.contents, named[0]
    if rivals := roles.differing(best, named):
        raise roles.conflict("map", [best, *rivals])
    has_no_class = not contents.share_among(best, roles.classes | _reference_classes(roles))
    # "Map" may be the name of a map sheet.
    if has_no_class and not contents.holds_fractions(best) and (better := _lookalikes(roles)):
        raise roles.conflict("map", [*better, best])
    roles.take("map", best, Basis.STATED)


def _weakly_named(roles: Roles) -> list[int]:
    """The columns with a weak name, such as `class` or `RASTERVALU`, whose values fit a map."""
    contents, reference = roles.contents, roles.columns.get("reference")
    known = roles.classes | _reference_classes(roles)
    hinted = [*roles.hinted("map", Strength.PARTIAL), *roles.hinted("map", hint="class")]
    hinted = [index for index in hinted if contents.could_be_classes(index)]
    candidates = [index for index in hinted if contents.share_among(index, known) >= 0.5]
    if reference is not None:
        agreeing = [index for index in hinted if contents.agree(index, reference)]
        # A copy of the reference is taken for the map only if no other column agrees with it.
        originals = roles.differing(reference, agreeing)
        candidates = originals or candidates or agreeing
        if "stratum" in roles.columns:
            candidates = roles.differing(reference, candidates)
    if not candidates and not roles.classes and "stratum" not in roles.columns:
        # The map may have a legend of its own.
        candidates = [index for index in hinted if says_class(contents.names[index])]
        candidates = candidates if reference is None else roles.differing(reference, candidates)
    return roles.ranked(candidates, _known(roles), reference)


def _take_weakly_named(roles: Roles, candidates: list[int], notices: Notices) -> None:
    contents, reference = roles.contents, roles.columns.get("reference")
    best = candidates[0]
    if rivals := roles.differing(best, candidates):
        if any(contents.hints[index].role == "class" for index in candidates):
            raise roles.conflict("map", [best, *rivals])
        # These may be maps of several dates. A warning is enough, as the areas may need no map.
        _warn_of_passed_over(roles, [best, *rivals], notices)
        return
    lookalikes = roles.differing(best, _lookalikes(roles))
    is_copy = reference is not None and contents.same_grouping(best, reference)
    is_unrelated = reference is not None and not contents.agree(best, reference)
    if lookalikes and (is_copy or is_unrelated):
        raise roles.conflict("map", [*lookalikes, best])
    if lookalikes:
        roles.take("map", best, Basis.DOUBTFUL, "map_has_rivals", lookalikes)
    elif (is_copy or is_unrelated) and len(contents.filled(best)) >= _ROWS_TO_JUDGE:
        key = "map_copies_reference" if is_copy else "map_unlike_reference"
        roles.take("map", best, Basis.DOUBTFUL, key)
    elif words.key(contents.names[best]) in ("rastervalu", "rastervalue"):
        roles.take("map", best, Basis.STATED)
    else:
        roles.take("map", best, Basis.ASSUMED)


def _take_strata(roles: Roles) -> None:
    """Take the strata for the map, if each stratum is a reference class and the two agree.

    This applies only if the reference has a weak name, such as `label`. A table with a column
    called "reference" would call its map "map".
    """
    contents, stratum = roles.contents, roles.columns["stratum"]
    reference = roles.columns.get("reference")
    if reference is None or contents.drawn or contents.hints[reference].role != "class":
        return
    if contents.values(stratum) <= contents.values(reference) and contents.agree(
        stratum, reference
    ):
        roles.take("map", stratum, Basis.ASSUMED, "strata_taken_for_map")


def _warn_of_passed_over(roles: Roles, columns: list[int], notices: Notices) -> None:
    notices.warn(
        InputWarning,
        "maybe_map",
        file=roles.source,
        option="map_column",
        choices=roles.nameable(columns),
        names=listed(roles.contents.names[index] for index in columns),
    )
