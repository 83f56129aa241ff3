"""Compute the estimates of a design, for the whole population and for each region."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_estimate.designs import checks, domain
from accuracy_estimate.designs.base import SamplingDesign
from accuracy_estimate.designs.regions import with_mapped_areas
from accuracy_estimate.designs.strata import positions
from accuracy_estimate.errors import DesignWarning, listed, quoted
from accuracy_estimate.estimators.accuracy import Estimator, Observed
from accuracy_estimate.estimators.result import Assessment, Estimates
from accuracy_estimate.estimators.skewed import are_doubtful
from accuracy_estimate.labels import natural_order
from accuracy_estimate.messages import Notice

_REGION_UNITS = 30


def assess_design(sampling: SamplingDesign, order: Sequence[str]) -> Assessment:
    """Estimate from a design's sample. Classes come in `order`, then in their natural order."""
    parts, settings, notices = sampling.parts, sampling.settings, sampling.notices
    mapped = sampling.population.mapped
    classes = _classes(parts, mapped, order)
    observed = Observed(
        classes,
        sampling.strata.group_names,
        positions(parts["reference"], classes),
        positions(parts["map"], classes) if "map" in parts else None,
        (parts["share"] * parts["count"]).to_numpy(),
    )
    estimator = sampling.estimator(classes)
    if (map_area := sampling.population.map_area) is not None:
        estimator = domain.fitted_to_map(estimator, parts, map_area)
    estimates = sampling.estimate(estimator, observed)
    if mapped is not None and not sampling.total_is_estimated:
        estimates = replace(estimates, mapped_area=mapped.reindex(classes, fill_value=0.0))
    elif "map" in parts:
        notices.note("mapped_estimated")
    if "value" not in parts:
        checks.check_classes(estimates, sampling.source, notices)
    regions = with_mapped_areas(sampling, _regions(sampling, estimator, observed))
    if "value" in parts:
        _check_measurement(sampling, estimates, regions)

    strata = sampling.strata_table()
    return Assessment(
        **vars(estimates),
        design=sampling.name,
        confidence=settings.confidence,
        area_unit=sampling.area_unit,
        fpc=settings.fpc,
        sample_size=int(strata["units"].sum()),
        strata=strata,
        method=_method(sampling, strata),
        regions=regions,
    )


def _check_measurement(
    sampling: SamplingDesign, whole: Estimates, regions: dict[str, Estimates]
) -> None:
    """Warn of a total whose unit is in doubt, and of bounds that may not hold."""
    name, notices = quoted(whole.area.index[0]), sampling.notices
    if sampling.areas.unit == "ha" and sampling.parts["value"].max() > 1:
        notices.warn(DesignWarning, "not_a_share", name=name)
    if not sampling.design.scale.any():
        return  # every unit was measured
    if are_doubtful(whole.proportion.iloc[0]):
        notices.warn(DesignWarning, "skewed_measurement", name=name)
    if skewed := [key for key, own in regions.items() if are_doubtful(own.proportion.iloc[0])]:
        notices.warn(DesignWarning, "skewed_in_regions", name=name, regions=listed(skewed))


def _classes(
    parts: pd.DataFrame, mapped: "pd.Series[float] | None", order: Sequence[str]
) -> list[str]:
    present = set(parts["reference"].cat.categories)
    if "map" in parts:
        present |= set(parts["map"].cat.categories)
    if mapped is not None:
        present |= set(mapped.index)
    first = [name for name in dict.fromkeys(order) if name in present]
    return first + natural_order(present - set(first))


def _regions(
    sampling: SamplingDesign, estimator: Estimator, observed: Observed
) -> dict[str, Estimates]:
    if "region" not in sampling.parts:
        return {}
    members = sampling.parts.groupby("region", observed=True).indices
    regions = {
        region: sampling.estimate(estimator, observed, np.asarray(members[region]))
        for region in natural_order(map(str, members))
    }
    thin = [name for name in regions if observed.units[members[name]].sum() < _REGION_UNITS]
    if thin:
        sampling.notices.warn(DesignWarning, "thin_regions", regions=listed(thin))
    return regions


def _method(sampling: SamplingDesign, strata: pd.DataFrame) -> tuple[Notice, ...]:
    """The sentences that describe the method in a report."""
    parts, settings = sampling.parts, sampling.settings
    conditions = {
        "method_weights": "weight" in parts,
        "method_sizes": "size" in parts,
        "method_shares": bool((parts["share"] != 1).any()),
        "method_regions": "region" in parts,
        "method_accuracy": "map" in parts,
        "method_fpc": settings.fpc,
        "method_no_fpc": not settings.fpc,
        "method_half_width": True,
        "method_bounds_t": "value" in parts,
        "method_bounds": "value" not in parts,
        "method_bounds_clusters": "cluster" in parts,
    }
    keys = sampling.sentences() + [key for key, holds in conditions.items() if holds]
    values = {
        "n": strata["units"].sum(),
        "strata": len(strata),
        "clusters": sampling.design.sampled.sum(),
        "level": 100 * settings.confidence,
    }
    return tuple(Notice(key, **values) for key in keys)
