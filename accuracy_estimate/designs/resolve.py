"""The one place where a sample's design is chosen."""

from collections.abc import Collection, Mapping
from typing import Any

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.designs.base import SamplingDesign
from accuracy_estimate.designs.regression import Regression, StratifiedRegression
from accuracy_estimate.designs.simple import Simple, Systematic
from accuracy_estimate.designs.stratified import PostStratified, Stratified
from accuracy_estimate.designs.two_stage import FEW_CLUSTERS, TwoStage
from accuracy_estimate.errors import DesignError, DesignWarning, quoted, refuse
from accuracy_estimate.labels import match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.sample import Recorded, Sample

DESIGNS: dict[str, type[SamplingDesign]] = {
    design.name: design
    for design in (Stratified, Simple, Systematic, PostStratified, TwoStage, Regression)
}
_DRAWN_COLUMNS = {"stratum": "stratum", "cluster": "primary_unit", "weight": None}


def resolve_design(
    sample: Sample, given: Mapping[str, Any], area_labels: Collection[str], notices: Notices
) -> type[SamplingDesign]:
    """Choose the design of a sample.

    The design that the user gave comes first, then the one that the sample records. Otherwise the
    design is two-stage if the sample has clusters, and stratified if it has none.

    Args:
        sample: The sample.
        given: The options that the user gave, such as `design` and `cluster_column`.
        area_labels: The classes or strata whose areas were given.
        notices: It receives a notice if the user did not give the design.
    """
    if given.get("mean_column"):
        if sample.recorded:  # this regression needs a sample that was drawn by strata
            _check_against_record(sample, sample.recorded, {**given, "design": Stratified.name})
        return StratifiedRegression
    if sample.recorded:
        _check_against_record(sample, sample.recorded, given)
    if given.get("design"):
        choice = Choice("design", given["design"], Basis.GIVEN)
    elif sample.recorded:
        name = sample.recorded.design
        reason = Notice("design_recorded", source=sample.source, design=name)
        choice = Choice("design", name, Basis.STATED, reason)
    elif "cluster" in sample.parts:
        choice = _from_clusters(sample, given, area_labels)
    else:
        choice = _from_strata(sample, given)
    notices.decide(choice, warning=DesignWarning, error=DesignError)
    return DESIGNS[choice.value]


def _from_clusters(
    sample: Sample, given: Mapping[str, Any], area_labels: Collection[str]
) -> Choice:
    if given.get("cluster_column"):
        return Choice("design", TwoStage.name, Basis.GIVEN)
    name = quoted(sample.columns["cluster"])
    clusters = list(sample.parts["cluster"].unique())
    has_strata_or_weights = bool({"stratum", "weight", "probability"} & set(sample.parts))
    rivals = (Stratified.name, Simple.name)
    have_areas = len(match(clusters, area_labels)) == len(clusters)
    if "stratum" not in sample.parts and (len(clusters) <= FEW_CLUSTERS or have_areas):
        reason = Notice("clusters_like_strata", name=name, n=len(clusters))
        return Choice("design", TwoStage.name, Basis.DOUBTFUL, reason, rivals)
    if len(area_labels) > 1 and not has_strata_or_weights:
        reason = Notice("clusters_assumed", name=name)
        return Choice("design", TwoStage.name, Basis.DOUBTFUL, reason, rivals)
    reason = Notice("design_from_clusters", name=name)
    return Choice("design", TwoStage.name, Basis.ASSUMED, reason, rivals)


def _from_strata(sample: Sample, given: Mapping[str, Any]) -> Choice:
    if given.get("stratum_column") and "stratum" in sample.parts:
        return Choice("design", Stratified.name, Basis.GIVEN)
    if "stratum" in sample.parts:
        reason = Notice("design_from_strata", name=quoted(sample.columns["stratum"]))
    else:
        reason = Notice("design_from_map")
    rivals = (PostStratified.name, Simple.name, Systematic.name)
    return Choice("design", Stratified.name, Basis.ASSUMED, reason, rivals)


def _check_against_record(sample: Sample, recorded: Recorded, given: Mapping[str, Any]) -> None:
    """Refuse each option that contradicts how the sample was drawn."""
    if recorded.design not in DESIGNS:
        raise DesignError.of("design_unknown", source=sample.source, value=quoted(recorded.design))
    allowed = (recorded.design, *DESIGNS[recorded.design].also_analysed_as)
    wrong: dict[str, tuple[str, ...]] = {}
    if given.get("design") not in (None, *allowed):
        wrong["design"] = allowed
    for role, drawn_name in _DRAWN_COLUMNS.items():
        if given.get(f"{role}_column") and not _is_named(sample.columns.get(role, ""), drawn_name):
            wrong[f"{role}_column"] = ()
    cell, pixel_size = recorded.total.pixel_size(), given.get("pixel_size")
    if pixel_size and cell and abs(pixel_size / cell - 1) > 0.01:
        wrong["pixel_size"] = ()
    problems = [
        Notice(
            "contradicts_record",
            option=option,
            choices=choices,
            value=given[option],
            design=recorded.design,
        )
        for option, choices in wrong.items()
    ]
    refuse(sample.source, problems, DesignError)


def _is_named(column: str, drawn_name: str | None) -> bool:
    """Collect Earth Online puts pl_ before a name, and a shapefile cuts it to ten letters."""
    name = column.lower().removeprefix("pl_")
    return drawn_name is not None and name in (drawn_name, drawn_name[:10])
