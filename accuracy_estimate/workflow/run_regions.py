"""A project's estimates by region."""

from collections.abc import Mapping
from dataclasses import replace

from accuracy_estimate.designs.base import Settings
from accuracy_estimate.errors import DesignError, DesignWarning, listed
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.project import Project
from accuracy_estimate.workflow.assess import assess_inputs
from accuracy_estimate.workflow.assess_inputs import Inputs
from accuracy_estimate.workflow.map_gaps import without_off_map
from accuracy_estimate.workflow.run_maps import Span, Transitions
from accuracy_estimate.workflow.run_plots import Plots

_ABOUT_REGIONS = ("thin_regions", "regions_unsampled")


def with_zones(
    assessment: Assessment, transitions: Transitions, span: Span, notices: Notices
) -> Assessment:
    """The assessment with each region's mapped areas as they were counted on the maps."""
    total = transitions.areas(span).sizes.sum()
    sizes = {name: own.areas(span).sizes for name, own in transitions.regions.items()}
    if unsampled := [name for name in sizes if name not in assessment.regions]:
        share = sum(sizes[name].sum() for name in unsampled) / total
        notices.warn(
            DesignWarning, "regions_unsampled", regions=listed(unsampled), share=round(share, 6)
        )
    regions = {
        name: replace(own, mapped_area=sizes[name].reindex(own.mapped_area.index, fill_value=0.0))
        for name, own in assessment.regions.items()
    }
    notices.noted = {note: None for note in notices.noted if note.key != "region_mapped_estimated"}
    return replace(assessment, by="zone", regions=regions, **notices.told())


def with_regions_by_map_class(
    project: Project,
    best: Mapping[str, Assessment],
    transitions: Transitions,
    plots: Plots | None,
    notices: Notices,
) -> dict[str, Assessment]:
    """Add estimates by region to R's estimates of each period of change.

    As in R, the strata are the classes of the period's map. Each region is a domain of that
    sample, so the regions add up to R's areas.
    """
    if plots is None:
        notices.note("zones_mapped_only")
        return dict(best)
    plots = plots.with_agreement_forced()
    divided, too_few = dict(best), []
    for name, span in project.periods().items():
        if len(span) == 1:
            continue
        period_notices = Notices()  # only its warnings about regions are new to the user
        sample = without_off_map(
            plots.sample(span, transitions.legend, transitions.separator, period_notices),
            period_notices,
        )
        unused = ["stratum", "cluster", "weight", "probability", "cell_area", "size"]
        sample = replace(
            sample,
            parts=sample.parts.drop(columns=unused, errors="ignore"),
            recorded=None,
            lost=None,
        )
        try:
            assessment = assess_inputs(
                Inputs(sample, None, transitions.areas(span)),
                Settings(project.confidence),
                Options(design="stratified"),
                period_notices,
            )
        except DesignError:
            too_few.append(name)
            continue
        assessment = with_zones(assessment, transitions, span, period_notices)
        divided[name] = replace(best[name], by=assessment.by, regions=assessment.regions)
        notices.warned |= {
            w: kind for w, kind in period_notices.warned.items() if w.key in _ABOUT_REGIONS
        }
    if too_few:
        notices.warn(DesignWarning, "zones_not_estimated", periods=listed(too_few, quote=False))
    return divided
