"""Decide what to do with plots where the assessed map has no class, as under cloud.

Such plots are "off the map". They either stay in the sample and count for no class, or are left
out. That depends on whether the sizes of the strata include the gaps in the map.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from accuracy_estimate.designs import domain
from accuracy_estimate.designs.base import Population, SamplingDesign
from accuracy_estimate.designs.regression import Regression, StratifiedRegression
from accuracy_estimate.errors import DesignWarning, InputWarning, listed
from accuracy_estimate.labels import match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.sample import Sample
from accuracy_estimate.units import UNKNOWN, Areas
from accuracy_estimate.workflow.population import find_population, mapped_areas

_ROUNDING = 0.01  # the share by which two measures of the same area may differ


@dataclass(frozen=True)
class _Gap:
    """The estimated share of the population that is off the map, and its standard error."""

    share: float
    error: float

    def is_excluded(self, covered: float) -> bool:
        """Whether the strata's sizes omit the gap. `covered` is the map's total over theirs."""
        difference = abs(1 - covered)
        if difference > self.share / 2:
            return False
        return difference <= _ROUNDING or not self.explains(covered)

    def explains(self, covered: float) -> bool:
        return covered < 1 and abs(1 - covered - self.share) <= 4 * self.error + _ROUNDING


def without_off_map(sample: Sample, notices: Notices) -> Sample:
    """The sample with the plots that are off the map left out."""
    if "on_map" not in sample.parts:
        return sample
    rows = _rows_off_map(sample)
    parts = domain.on_map(sample.parts).drop(columns=["on_map", "response"])
    parts["share"] /= parts.groupby("unit")["share"].transform("sum")
    for name in parts.select_dtypes("category").columns.drop("reference"):
        parts[name] = parts[name].cat.remove_unused_categories()
    if not rows:
        return replace(sample, parts=parts)
    numbers = listed(rows, quote=False)
    notices.warn(InputWarning, "left_off_map", file=sample.source, n=len(rows), rows=numbers)
    left_out = sample.left_out | {"off_map": sample.left_out.get("off_map", 0) + len(rows)}
    return replace(sample, parts=parts, left_out=left_out)


def population_with_gaps(
    sample: Sample,
    design: type[SamplingDesign],
    given: Areas | None,
    on_map: Areas | None,
    options: Options,
    notices: Notices,
) -> tuple[Sample, pd.DataFrame, Population]:
    """Return the sample to use, and its parts and population from `find_population`.

    If the sizes of the strata include the gaps in the map, the plots off the map stay in the
    sample. Otherwise they are left out, and the remaining plots are a sample of the map.
    """
    has_own_sizes = given is not None or sample.recorded is not None
    strata_are_map = design.needs_strata and "stratum" not in sample.parts
    # In a stratified regression, the known means and the fitted lines cover only the mapped area.
    takes_zeros = has_own_sizes and not strata_are_map and design is not StratifiedRegression
    if on_map is not None and takes_zeros and _rows_off_map(sample):
        trial_notices = Notices()
        parts, population = find_population(sample, design, given, None, options, trial_notices)
        assert population.strata is not None
        gap = _gap(parts, population.strata, design)
        if _includes_gap(population.strata, on_map, gap):
            if design is not Regression:
                notices.extend(trial_notices)
                return _with_zeros(sample, parts, population, on_map, gap, options, notices)
            # The plots on the map are a simple random sample of the map, as a regression needs.
            parts = sample.parts.drop(columns=["stratum", "weight"], errors="ignore")
            sample, given = replace(sample, parts=parts, recorded=None), None
    sample = without_off_map(sample, notices)
    return sample, *find_population(sample, design, given, on_map, options, notices)


def _rows_off_map(sample: Sample) -> list[object]:
    if "on_map" not in sample.parts:
        return []
    return list(dict.fromkeys(sample.parts["row"][~sample.parts["on_map"]].tolist()))


def _gap(parts: pd.DataFrame, strata: Areas, design: type[SamplingDesign]) -> _Gap:
    """Estimate the gap roughly. It only serves to decide whether the strata's sizes include it."""
    by_strata = design.allows_strata and "stratum" in parts
    stratum = parts["stratum"].astype(object).to_numpy() if by_strata else np.zeros(len(parts))
    amounts = parts["share"] * parts["count"] * parts.get("weight", 1)
    amounts = amounts * np.where(parts["on_map"], 1.0, parts["response"])
    off = (amounts * ~parts["on_map"]).groupby(stratum).sum() / amounts.groupby(stratum).sum()
    units = parts["cluster" if "cluster" in parts else "unit"].groupby(stratum).nunique()
    sizes = strata.sizes.reindex(off.index, fill_value=0.0) if by_strata else units
    shares = sizes / sizes.sum()
    smoothed = (off * units + 1) / (units + 2)
    variance = (shares**2 * smoothed * (1 - smoothed) / units).sum()
    return _Gap(float((shares * off).sum()), float(np.sqrt(variance)))


def _shares_covered(strata: Areas, on_map: Areas) -> list[float]:
    """Divide the map's total by that of the strata, in each unit that both may be in."""
    totals = []
    if on_map.pixels is not None and strata.unit in ("pixels", UNKNOWN):
        totals.append(on_map.pixels.sum())
    if on_map.unit == "ha" and strata.unit in ("ha", UNKNOWN):
        totals.append(on_map.sizes.sum())
    return [float(total / strata.sizes.sum()) for total in totals]


def _includes_gap(strata: Areas, on_map: Areas, gap: _Gap) -> bool:
    covered = _shares_covered(strata, on_map)
    if any(map(gap.is_excluded, covered)):
        return False
    if any(map(gap.explains, covered)):
        return True
    # In any unit, sizes that are in proportion to the map's classes were counted on that map.
    sizes = strata.renamed(match(strata.sizes.index, on_map.sizes.index)).sizes
    shares = (sizes / sizes.sum()).sub(on_map.sizes / on_map.sizes.sum(), fill_value=0)
    return bool(shares.abs().max() > min(gap.share / 10, 0.005))


def _with_zeros(
    sample: Sample,
    parts: pd.DataFrame,
    population: Population,
    on_map: Areas,
    gap: _Gap,
    options: Options,
    notices: Notices,
) -> tuple[Sample, pd.DataFrame, Population]:
    """Treat the map as a domain of the population, and give the strata a unit of area.

    Strata that are not in hectares are converted to the map's unit.
    """
    strata, map_area, rows = population.strata, float(on_map.sizes.sum()), _rows_off_map(sample)
    assert strata is not None
    notices.warn(
        DesignWarning,
        "off_map_zeros",
        file=sample.source,
        n=len(rows),
        rows=listed(rows, quote=False),
        share=gap.share,
    )
    covered = _shares_covered(strata, on_map)
    fitting = [share for share in covered if gap.explains(share)]
    if covered and not fitting and strata.unit != UNKNOWN:
        ratio = 1 / covered[0]
        notices.warn(
            DesignWarning, "totals_differ", file=strata.source, map=on_map.source, ratio=ratio
        )
    mapped = mapped_areas(domain.on_map(parts), "map_as_read", on_map, options)
    if strata.unit != "ha":
        total = map_area / (fitting[0] if fitting else 1 - gap.share)
        sizes = strata.sizes * (total / strata.sizes.sum())
        if not fitting:
            notices.note("off_map_scaled", file=strata.source)
            population = replace(population, map_area=map_area)
        strata = replace(strata, sizes=sizes, unit=on_map.unit)
    elif on_map.unit != "ha":
        mapped = None
    if "region" in parts:
        parts = parts.assign(region=parts["region"].where(parts["on_map"]))
    return sample, parts, replace(population, strata=strata, mapped=mapped)
