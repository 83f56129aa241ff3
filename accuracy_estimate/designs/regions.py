"""The mapped areas of each region: counted on the map, added up from strata, or estimated."""

from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_estimate.designs.base import SamplingDesign
from accuracy_estimate.estimators.result import Estimates


def with_mapped_areas(
    sampling: SamplingDesign, regions: dict[str, Estimates]
) -> dict[str, Estimates]:
    """Give each region its exact mapped areas if they are known, or note that they are not."""
    if not regions or "map" not in sampling.parts:
        return regions
    known = sampling.population.mapped_by_region or _from_strata(sampling)
    if known is None or sampling.total_is_estimated:
        sampling.notices.note("region_mapped_estimated")
        return regions
    return {
        name: replace(own, mapped_area=known[name].reindex(own.mapped_area.index, fill_value=0.0))
        for name, own in regions.items()
    }


def _from_strata(sampling: SamplingDesign) -> "dict[str, pd.Series[float]] | None":
    """The sums of the strata's sizes, if each stratum lies in one region and one map class."""
    parts, sizes, mapped = sampling.parts, sampling.areas.sizes, sampling.population.mapped
    if mapped is None or "on_map" in parts:
        return None
    strata = parts[["stratum", "region", "map"]].drop_duplicates().astype(object)
    if strata["stratum"].duplicated().any() or set(sizes.index[sizes > 0]) - set(strata["stratum"]):
        return None
    # If the strata are whole map classes, their few plots may fall in one region by chance.
    if not strata["map"].duplicated().any():
        return None
    strata["size"] = strata["stratum"].map(sizes)
    # A stratum's plots may also fall in one map class by chance. The sums then miss the map's.
    by_class = strata.groupby("map")["size"].sum().reindex(mapped.index, fill_value=0.0)
    if not np.allclose(by_class, mapped, rtol=0.01, atol=0):
        return None
    return {str(name): own.groupby("map")["size"].sum() for name, own in strata.groupby("region")}
