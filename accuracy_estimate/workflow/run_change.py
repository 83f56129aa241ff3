"""A project's mapped and estimated change in each region, for the rates and the activity data."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignWarning, listed
from accuracy_estimate.estimators.result import FIELDS, Assessment, Estimates
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.project import Project
from accuracy_estimate.workflow.run_maps import Span, Transitions
from accuracy_estimate.workflow.run_reference import label_codes

# A function that takes a class's code at each date, and says how often it counts in a total.
Weight = Callable[[Sequence[int]], float]

_DATE = re.compile(r"([12][0-9]{3})(?:-([0-9]{2})(?:-([0-9]{2}))?)?")
# R's tables drop the map classes that have no plot. Up to this share, the figures change little.
_UNSAMPLED_SHARE = 0.01
_PRECISION = [name for name in FIELDS if name != "estimate"]


def decimal_years(dates: Sequence[str]) -> list[float] | None:
    """Convert the dates to decimal years.

    Return None unless the dates are in rising order, and are all years or all ISO dates. The same
    day in two different years gives a whole number of years.
    """
    matches = [match for name in dates if (match := _DATE.fullmatch(name))]
    if len(matches) < len(dates) or len({match[2] is None for match in matches}) > 1:
        return None
    try:
        days = [date(*(int(part or 1) for part in match.groups())) for match in matches]
    except ValueError:
        return None
    years = [day.year + (day.month - 1) / 12 + (day.day - 1) / 365.25 for day in days]
    return years if (np.diff(years) > 0).all() else None


def no_estimate() -> "pd.Series[float]":
    return pd.Series(np.nan, list(FIELDS))


@dataclass(frozen=True)
class Estimated:
    """The estimated areas of one region, whose classes are transitions over the dates of `span`."""

    estimates: Estimates
    span: Span
    has_intervals: bool = True

    def classes(self, dates: Span) -> dict[str, tuple[int, ...]]:
        """The codes of each class at some of the dates."""
        places = [self.span.index(index) for index in dates]
        codes = {name: label_codes(name, len(self.span)) for name in self.estimates.area.index}
        return {
            name: tuple(class_codes[index] for index in places)
            for name, class_codes in codes.items()
            if class_codes
        }

    def total(self, dates: Span, weight: Weight) -> "pd.Series[float]":
        """Σ weight × area over the classes, with the six fields of an estimate."""
        return self.combined({name: weight(codes) for name, codes in self.classes(dates).items()})

    def combined(self, weights: Mapping[str, float]) -> "pd.Series[float]":
        weights = {name: weight for name, weight in weights.items() if weight}
        if not weights:  # neither the map nor a plot has such a class
            total = no_estimate()
            total["estimate"] = 0.0
        elif list(weights.values()) == [1]:
            total = self.estimates.area.loc[list(weights)].iloc[0].copy()
        else:
            total = self.estimates.combine(weights).copy()
        if not self.has_intervals:
            total[_PRECISION] = np.nan
        return total


@dataclass(frozen=True)
class Region:
    """The whole map, whose name is `""`, or one of its zones.

    Attributes:
        transitions: The region's pixels, counted on the maps.
        estimated: Its estimates for each period. A period with no usable estimate is absent.
        assessed: All the periods that the project assesses.
    """

    name: str
    transitions: Transitions
    estimated: Mapping[Span, Estimated]
    assessed: Collection[Span]

    @property
    def all_dates(self) -> Span:
        return tuple(range(len(self.transitions.tally.columns)))

    def over(self, dates: Span) -> Estimated | None:
        """Give the estimates for these dates, or those for all dates if these were not assessed."""
        return self.estimated.get(dates if dates in self.assessed else self.all_dates)


def _loses_area(assessment: Assessment, span: Span) -> bool:
    """Whether the map classes with no plot, which R drops, hold much of the area or the change."""
    shares, unsampled = assessment.strata["share"], assessment.strata["units"] == 0
    changed = np.array([len(set(label_codes(name, len(span)) or ())) > 1 for name in shares.index])
    return bool(
        shares[unsampled].sum() > _UNSAMPLED_SHARE
        or shares[unsampled & changed].sum() > _UNSAMPLED_SHARE * shares[changed].sum()
    )


def _of_whole_map(
    project: Project, best: Mapping[str, Assessment], notices: Notices
) -> dict[Span, Estimated]:
    """Collect the estimates of the whole map, without those that R's known faults would spoil.

    A period whose area R partly drops gets no estimate. A period that has a map class with a
    single plot gets no confidence intervals.
    """
    estimated, biased = {}, []
    for name, span in project.periods().items():
        assessment = best[name]
        if project.stratum:
            estimated[span] = Estimated(assessment, span)
        elif len(span) > 1 and _loses_area(assessment, span):
            biased.append(name)
        else:
            has_single_plot = (assessment.strata["units"] == 1).any()
            estimated[span] = Estimated(assessment, span, has_intervals=not has_single_plot)
    if biased:
        notices.warn(DesignWarning, "rates_not_estimated", periods=listed(biased, quote=False))
    return estimated


def regions_of(
    project: Project,
    transitions: Transitions,
    best: Mapping[str, Assessment],
    notices: Notices,
) -> Iterator[Region]:
    """Yield the whole map, and then each zone."""
    periods = project.periods()
    assessed = list(periods.values())
    yield Region("", transitions, _of_whole_map(project, best, notices), assessed)
    for region, in_region in transitions.regions.items():
        estimated = {
            span: Estimated(best[name].regions[region], span)
            for name, span in periods.items()
            if region in best[name].regions
        }
        yield Region(region, in_region, estimated, assessed)


def with_all_dates(region: Region, assessment: Assessment) -> Region:
    """Add to a region its own estimates from an assessment of all dates."""
    estimates = assessment.regions.get(region.name) if region.name else assessment
    if estimates is None:
        return region
    added = {region.all_dates: Estimated(estimates, region.all_dates)}
    return replace(region, estimated={**region.estimated, **added})
