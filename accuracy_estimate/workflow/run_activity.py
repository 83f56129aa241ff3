"""Activity data: the area that went from each class to each other, in each period and region."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from accuracy_estimate.readers.project import Project
from accuracy_estimate.workflow.run_change import Region, no_estimate
from accuracy_estimate.workflow.run_maps import Span


def _rows(region: Region, dates: Span, years: float) -> Iterator[dict[str, Any]]:
    mapped, estimated = region.transitions.by_codes(dates), region.over(dates)
    members: dict[tuple[int, ...], dict[str, float]] = defaultdict(dict)
    if estimated:
        for name, codes in estimated.classes(dates).items():
            members[codes][name] = 1
    for codes in sorted({*mapped, *members}):
        area = estimated.combined(members[codes]) if estimated else no_estimate()
        yield {
            "from": str(codes[0]),
            "to": str(codes[1]),
            "area": area["estimate"],
            "area_se": area["se"],
            "area_per_year": area["estimate"] / years,
            "se": area["se"] / years,
            "lower": area["lower"] / years,
            "upper": area["upper"] / years,
            "mapped_per_year": mapped.get(codes, 0.0) / years,
        }


def activity_table(
    project: Project, regions: Sequence[Region], years: Sequence[float] | None
) -> pd.DataFrame:
    """Make a row for each pair of classes at the first and the last date of each period.

    If `years` is None, the figures per year are blank.
    """
    rows = []
    for region in regions:
        for period, (first, last) in project.periods_of_change().items():
            length = years[last] - years[first] if years else math.nan
            keys = {"period": period, "region": region.name}
            rows += [keys | row for row in _rows(region, (first, last), length)]
    return pd.DataFrame(rows)
