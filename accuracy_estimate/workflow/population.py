"""Match the given areas with the sample's strata, with the map's classes, or with both."""

from dataclasses import replace

import pandas as pd

from accuracy_estimate.compat.align import area_spellings
from accuracy_estimate.designs import domain, nonresponse, recorded
from accuracy_estimate.designs.base import Population, SamplingDesign
from accuracy_estimate.designs.simple import Simple
from accuracy_estimate.errors import DesignError, DesignWarning, listed, quoted
from accuracy_estimate.labels import match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.labels import recoding, renamed
from accuracy_estimate.sample import SURPLUS, Recorded, Sample
from accuracy_estimate.units import Areas


def find_population(
    sample: Sample,
    design: type[SamplingDesign],
    given: Areas | None,
    on_map: Areas | None,
    options: Options,
    notices: Notices,
) -> tuple[pd.DataFrame, Population]:
    """Return the sample's parts, and the sizes of its strata and map classes.

    `given` has the areas from the user, and `on_map` those counted on the assessed map. In the
    result, the classes are spelt as in the sample.
    """
    parts, areas, every_class_known = sample.parts, given or on_map, True
    if sample.recorded:
        if "map" not in parts:
            parts = parts.assign(map=parts["stratum"], map_as_read=parts["stratum"])
        # The assessed map may differ from the map that the sample was drawn from.
        if given is None and on_map is not None and not _strata_are_map(parts).all():
            areas = None
        areas, every_class_known = _of_record(sample, sample.recorded, design, areas, notices)
    elif given is None and on_map is not None and "stratum" in parts and design.allows_strata:
        _check_strata_are_map(parts, on_map, sample.source)
    parts, unlabelled = _allow_for_lost(sample, parts, design, notices, has_areas=areas is not None)
    if areas is None:
        return parts, Population(None, size_unit=sample.size_unit, unlabelled=unlabelled)

    mapped = None
    column = _column_of_areas(parts, areas, design.allows_strata or bool(sample.recorded))
    if column in parts:
        parts, areas = _in_one_spelling(parts, column, areas, design, options, notices)
        if not sample.recorded:
            _check_total(parts[column][parts["count"] > 0], areas, notices)
        if every_class_known and (sample.recorded or _is_map(parts, column)):
            mapped = mapped_areas(parts, column, areas, options)
    if on_map is not None:
        if "map_as_read" in parts and _covers(on_map, parts["map_as_read"]):
            mapped = mapped_areas(parts, "map_as_read", on_map, options)
        areas, mapped = _in_one_unit(areas, on_map, mapped, notices)
    if sample.recorded and not design.needs_strata:
        parts = parts.drop(columns="stratum")  # in such a sample, it is only the map class
    rows_lost = bool(sample.left_out.keys() - set(SURPLUS))
    return parts, Population(areas, mapped, rows_lost, sample.size_unit)


def _allow_for_lost(
    sample: Sample,
    parts: pd.DataFrame,
    design: type[SamplingDesign],
    notices: Notices,
    *,
    has_areas: bool,
) -> tuple[pd.DataFrame, "pd.Series[float] | None"]:
    """Pass the weight of the unlabelled units to the labelled ones.

    Return the reweighted parts, and the strata that have no labelled unit, if there are any.
    """
    lost = sample.lost
    if lost is None:
        return parts, None
    if sample.recorded and "map" not in sample.parts:
        lost = lost.assign(map_as_read=lost["stratum"])
    equal_chances = "weight" not in parts or parts["weight"].nunique() == 1
    if issubclass(design, Simple) and equal_chances and "map_as_read" in parts:
        nonresponse.check_spread(parts, lost, notices)
    if "weight" not in parts or (sample.recorded and "cluster" not in parts):
        return parts, None  # a stratum's area is shared among the units that it has left
    stratum = None
    if design.allows_strata and "stratum" in parts and not sample.recorded:
        stratum = "stratum"
    elif design.needs_strata and "map_as_read" in parts:
        stratum = "map_as_read"
    return nonresponse.reweighted(parts, lost, stratum, notices, has_areas=has_areas)


def _of_record(
    sample: Sample,
    record: Recorded,
    design: type[SamplingDesign],
    given: Areas | None,
    notices: Notices,
) -> tuple[Areas, bool]:
    """The areas of a drawn sample's strata, and whether they cover every class of the map."""
    parts, complete = sample.parts, recorded.has_every_stratum(record)
    if given is not None:
        recorded.check_areas(sample.source, record, given)
        if not complete and _covers(given, parts["stratum"]):
            return given, True
    drawn = parts["cluster" if "cluster" in parts else "unit"].nunique()
    areas = recorded.recorded_areas(sample.source, record, drawn, design.needs_strata, notices)
    return areas, complete


def _covers(areas: Areas, labels: "pd.Series[str]") -> bool:
    """Whether each of the labels has an area."""
    used = list(labels.unique())
    return len(area_spellings(used, list(areas.sizes.index))) == len(used)


def _strata_are_map(parts: pd.DataFrame) -> "pd.Series[bool]":
    return parts["stratum"].astype(object) == parts["map_as_read"].astype(object)


def _check_strata_are_map(parts: pd.DataFrame, on_map: Areas, source: str) -> None:
    """The map gives the strata's sizes only if the strata are its classes."""
    differ = ~_strata_are_map(parts)
    if differ.any():
        rows = listed(dict.fromkeys(parts["row"][differ].tolist()), quote=False)
        raise DesignError.of(
            "strata_not_map", source=source, option="areas", map=on_map.source, rows=rows
        )


def _column_of_areas(parts: pd.DataFrame, areas: Areas, strata_first: bool) -> str:
    """Find the column of `parts` that has the same labels as the areas."""
    if "stratum" not in parts:
        return "map_as_read"
    if strata_first or "map" not in parts or not _covers(areas, parts["map_as_read"]):
        return "stratum"
    return "map_as_read"


def _in_one_spelling(
    parts: pd.DataFrame,
    column: str,
    areas: Areas,
    design: type[SamplingDesign],
    options: Options,
    notices: Notices,
) -> tuple[pd.DataFrame, Areas]:
    """Give each class the same label in the parts and in the areas.

    Strata that `recode` joins keep their separate weights. They are pooled only if the labels
    match the areas after the recoding, and not before.
    """
    rules = options.get("recode")
    new_labels = renamed(parts[column].array, recoding(parts[column].cat.categories, rules))
    new_areas = areas.renamed(recoding(areas.sizes.index, rules))
    if not _covers(areas, parts[column]) and _covers(new_areas, pd.Series(new_labels)):
        pairs = pd.DataFrame({"old": parts[column], "new": new_labels}).drop_duplicates()
        pooled = pairs["old"][pairs["new"].duplicated(keep=False)]
        if design.allows_strata and len(pooled):
            notices.warn(DesignWarning, "strata_pooled", file=areas.source, strata=listed(pooled))
        parts, areas = parts.assign(**{column: new_labels}), new_areas

    spellings = area_spellings(list(parts[column].cat.categories), list(areas.sizes.index))
    names = {in_areas: name for name, (_, in_areas) in spellings.items()}
    for in_areas, name in names.items():
        if in_areas != name:
            notices.note("spelling", found=quoted(in_areas), used=quoted(name))
    return parts, areas.renamed(names)


def _check_total(labels: "pd.Series[str]", areas: Areas, notices: Notices) -> None:
    """Warn if the areas lack some sampled classes. A stratum with no area is refused later."""
    sampled = set(labels.unique())
    unlisted = sampled - set(areas.sizes.index)
    if unlisted and unlisted != sampled:
        missing = listed(sorted(unlisted))
        notices.warn(DesignWarning, "total_incomplete", file=areas.source, classes=missing)


def _is_map(parts: pd.DataFrame, column: str) -> bool:
    """Whether `column` holds the class of the map, in any spelling."""
    if "map" not in parts:
        return False
    labels, on_map = parts[column], parts["map_as_read"]
    spellings = match(labels.cat.categories, on_map.cat.categories)
    return bool((labels.map(spellings).astype(object) == on_map.astype(object)).all())


def mapped_areas(
    parts: pd.DataFrame, column: str, areas: Areas, options: Options
) -> "pd.Series[float] | None":
    """Add up the areas by map class.

    Return None unless each label of `column` has an area and lies in a single map class.
    """
    if "map" not in parts:  # a sample of measurements has no classes to compare with the map
        return None
    pairs = pd.DataFrame({"own": parts[column], "map": parts["map"]}).drop_duplicates()
    pairs = pairs.astype(object)
    if pairs["own"].duplicated().any() or not _covers(areas, parts[column]):
        return None
    recoded = recoding(areas.sizes.index, options.get("recode"))
    names = {name: recoded.get(name, name) for name in areas.sizes.index}
    in_reference = match(names.values(), parts["reference"].cat.categories)
    names = {name: in_reference.get(new, new) for name, new in names.items()}
    return areas.renamed(names | dict(zip(pairs["own"], pairs["map"], strict=True))).sizes


def with_regions(
    population: Population,
    parts: pd.DataFrame,
    by_region: "dict[str, pd.Series[float]]",
    on_map: Areas,
    options: Options,
    notices: Notices,
) -> Population:
    """Add each region's mapped areas to the population, in the population's unit and spelling."""
    parts, total = domain.on_map(parts), on_map.sizes.sum()
    sampled = set(parts["region"].unique())
    if unsampled := [name for name in by_region if name not in sampled]:
        share = sum(by_region[name].sum() for name in unsampled) / total
        notices.warn(DesignWarning, "regions_unsampled", regions=listed(unsampled), share=share)
    if population.mapped is None or "map_as_read" not in parts:
        return population
    pairs = parts[["map_as_read", "map", "reference"]].drop_duplicates(["map_as_read", "map"])
    scale, mapped = population.mapped.sum() / total, {}
    for name, sizes in by_region.items():
        region_areas = Areas(
            on_map.source, sizes.reindex(on_map.sizes.index, fill_value=0.0), on_map.unit
        )
        if (by_class := mapped_areas(pairs, "map_as_read", region_areas, options)) is None:
            return population
        mapped[name] = by_class * scale
    return replace(population, mapped_by_region=mapped)


def _in_one_unit(
    areas: Areas, on_map: Areas, mapped: "pd.Series[float] | None", notices: Notices
) -> tuple[Areas, "pd.Series[float] | None"]:
    """Put the areas and the mapped areas in one unit, and warn if their totals differ.

    Areas that are not in hectares are scaled to the map's total, and take its unit.
    """
    total, map_total = areas.sizes.sum(), on_map.sizes.sum()
    comparable = None  # the map's total, in the unit of the areas
    if areas.unit == on_map.unit == "ha":
        comparable = map_total
    elif areas.unit == "pixels" and on_map.pixels is not None:
        comparable = on_map.pixels.sum()
    if comparable is not None and abs(total / comparable - 1) > 0.01:
        ratio = total / comparable
        notices.warn(
            DesignWarning, "totals_differ", file=areas.source, map=on_map.source, ratio=ratio
        )
    if areas.unit == "ha" or areas is on_map:
        scale = 1 if on_map.unit == areas.unit else total / map_total
        return areas, None if mapped is None else mapped * scale
    if areas.unit != on_map.unit and total != comparable:
        notices.note("scaled_to_map", file=areas.source)
    return replace(areas, sizes=areas.sizes * (map_total / total), unit=on_map.unit), mapped
