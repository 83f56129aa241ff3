"""Compute forest loss, gain and net change per year, both mapped and estimated."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import pandas as pd

from accuracy_estimate.readers.project import Project
from accuracy_estimate.workflow.run_change import Region, Weight, no_estimate
from accuracy_estimate.workflow.run_maps import Span


def _percent(change: float, forest: float, years: float) -> float:
    """100/t × ln((A₁ + change)/A₁), with A₁ the forest at the first date.

    For net change this is 100/t × ln(A₂/A₁). Togo's script writes the loss with A₂ − gain and the
    gain with A₂ + loss, which are A₁ − loss and A₁ + gain.
    """
    if not (forest > 0 and forest + change > 0):
        return math.nan
    return 100 / years * math.log1p(change / forest)


def _steps(before: Sequence[int], after: Sequence[int]) -> Weight:
    """Make a function that counts a transition's steps from a `before` code to an `after` code."""
    return lambda codes: sum(old in before and new in after for old, new in pairwise(codes))


def _a_year(total: "pd.Series[float]", sign: int, years: float) -> dict[str, float]:
    lower, upper = total["lower"], total["upper"]
    if sign < 0:
        lower, upper = -upper, -lower
    # Adding zero turns the −0 of no loss into 0.
    return {
        "estimate": sign * total["estimate"] / years + 0.0,
        "se": total["se"] / years,
        "half_width": total["half_width"] / years,
        "lower": lower / years + 0.0,
        "upper": upper / years + 0.0,
    }


def _rows(project: Project, region: Region, dates: Span, years: float) -> Iterator[dict[str, Any]]:
    """Loss, gain and net change, summed over the consecutive pairs of `dates`."""
    forest, other = project.forest, project.nonforest
    losses, gains = _steps(forest, other), _steps(other, forest)
    lost = sum(
        region.transitions.hectares({old: forest, new: other}) for old, new in pairwise(dates)
    )
    gained = sum(
        region.transitions.hectares({old: other, new: forest}) for old, new in pairwise(dates)
    )
    mapped_forest = region.transitions.hectares({dates[0]: forest})

    estimated, estimated_forest = region.over(dates), math.nan
    if estimated:
        estimated_forest = estimated.total(dates, lambda codes: codes[0] in forest)["estimate"]
    quantities: list[tuple[str, int, float, Weight]] = [
        ("loss", -1, lost, losses),
        ("gain", 1, gained, gains),
        ("net", 1, gained - lost, lambda codes: gains(codes) - losses(codes)),
    ]
    for quantity, sign, mapped, weight in quantities:
        total = estimated.total(dates, weight) if estimated else no_estimate()
        yield {
            "quantity": quantity,
            "years": years,
            "mapped": sign * mapped / years + 0.0,
            "mapped_percent": _percent(sign * mapped, mapped_forest, years) + 0.0,
            **_a_year(total, sign, years),
            "estimate_percent": _percent(sign * total["estimate"], estimated_forest, years) + 0.0,
        }


def rates_table(
    project: Project, regions: Sequence[Region], years: Sequence[float]
) -> pd.DataFrame:
    """A row for each region, period, kind and quantity. `years` has each date in years."""
    rows = []
    for region in regions:
        for period, (first, last) in project.periods_of_change().items():
            kinds = {"gross": tuple(range(first, last + 1))}
            if last - first > 1:
                kinds["first_to_last"] = (first, last)
            for kind, dates in kinds.items():
                keys = {"period": period, "region": region.name, "kind": kind}
                length = years[last] - years[first]
                rows += [keys | row for row in _rows(project, region, dates, length)]
    return pd.DataFrame(rows)
