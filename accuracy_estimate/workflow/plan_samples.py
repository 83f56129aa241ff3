"""Read the labelled sample that a plan is to top up."""

from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from accuracy_estimate.designs.strata import known_strata
from accuracy_estimate.designs.stratified import Stratified
from accuracy_estimate.designs.weights import equal_within_strata, with_weights
from accuracy_estimate.errors import DesignError, InputError, listed, quoted
from accuracy_estimate.labels import match
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.size import Goal
from accuracy_estimate.planning.top_up import Labelled
from accuracy_estimate.readers.options import Options
from accuracy_estimate.sample import Sample
from accuracy_estimate.workflow.assess_inputs import Inputs
from accuracy_estimate.workflow.population import find_population


def _check_stratified(sample: Sample) -> None:
    """Refuse a sample whose estimates need more than the counts of units in each stratum."""
    if sample.recorded and sample.recorded.design != Stratified.name:
        raise DesignError.of("top_up_not_stratified", source=sample.source)
    if "cluster" in sample.parts or "size" in sample.parts:
        raise DesignError.of("top_up_not_stratified", source=sample.source)
    if "value" in sample.parts:
        raise DesignError.of("top_up_measurements", source=sample.source)


def _with_strata(parts: pd.DataFrame, sample: Sample) -> pd.DataFrame:
    if "stratum" not in parts and "map_as_read" not in parts:
        raise DesignError.of(
            "needs_strata", source=sample.source, option="stratum_column", design=Stratified.name
        )
    if "stratum" not in parts:
        parts = parts.assign(stratum=parts["map_as_read"])
    if not sample.recorded and "weight" in parts and not equal_within_strata(parts):
        raise DesignError.of("top_up_not_stratified", source=sample.source)
    return parts[parts["count"] > 0]


def _target_as_spelt(target: str, parts: pd.DataFrame, source: str) -> str:
    columns = [name for name in ("reference", "map") if name in parts]
    classes = list(dict.fromkeys(name for c in columns for name in parts[c].cat.categories))
    spellings = match([target], classes)
    if target not in spellings:
        raise InputError.of(
            "top_up_class_absent",
            source=source,
            option="target",
            choices=get_close_matches(target, classes, n=len(classes), cutoff=0),
            name=quoted(target),
            classes=listed(classes),
        )
    return spellings[target]


def count_labelled(
    inputs: Inputs, goal: Goal, options: Options, notices: Notices
) -> tuple[Labelled, Goal]:
    """Count the units and hits of each stratum, and spell the target as the sample does.

    Unlike `assess`, this accepts a stratum with fewer than two units, because a top-up adds some.
    """
    sample = with_weights(inputs.sample)
    _check_stratified(sample)
    parts, population = find_population(
        sample, Stratified, inputs.areas, inputs.on_map, options, notices
    )
    areas = population.strata
    if areas is None:
        raise DesignError.of("needs_sizes", option="areas", design=Stratified.name)
    parts = known_strata(_with_strata(parts, sample), areas, sample.source, notices)
    areas = replace(areas, sizes=areas.sizes[areas.sizes > 0])

    if goal.target is not None:
        goal = replace(goal, target=_target_as_spelt(goal.target, parts, sample.source))
        is_hit = parts["reference"] == goal.target
    elif "map" in parts:
        is_hit = parts["reference"].astype(object) == parts["map"].astype(object)
    else:
        raise InputError.of("top_up_needs_target", source=sample.source, option="target")
    amounts = parts["share"] * parts["count"]
    sums = pd.DataFrame({"units": amounts, "hits": amounts * is_hit})
    sums = sums.groupby(parts["stratum"].astype(object)).sum()
    sums = sums.reindex(areas.sizes.index, fill_value=0)
    units = sums["units"].round().to_numpy(np.int64)
    lost = sum(n for reason, n in sample.left_out.items() if reason not in ("repeated", "header"))
    return Labelled(areas, units, np.minimum(sums["hits"].to_numpy(float), units), lost), goal
