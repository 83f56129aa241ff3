"""What every sampling design has in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.designs import checks, domain, weights
from accuracy_estimate.designs.map_classes import possible_classes
from accuracy_estimate.designs.strata import Strata, group_strata, known_strata, sampled_fraction
from accuracy_estimate.errors import DesignError, DesignWarning, listed
from accuracy_estimate.estimators import measurements
from accuracy_estimate.estimators.accuracy import Estimator, Observed
from accuracy_estimate.estimators.design import (
    Design,
    Floats,
    Ints,
    WorstUnits,
    build,
    heaviest_units,
)
from accuracy_estimate.estimators.result import Estimates
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.units import POPULATION_SIZE, UNKNOWN, Areas

WHOLE = "all"
_MANY_ROWS = 5000
_LABELS = ("stratum", "map", "map_as_read", "reference", "region")


@dataclass(frozen=True)
class Settings:
    """The user's options that shape an assessment."""

    confidence: float = 0.95
    fpc: bool = False
    merge: Mapping[str, str] = field(default_factory=dict)
    population_mean: float | None = None
    cluster_ids: str | None = None


@dataclass(frozen=True)
class Population:
    """What is known about the population that was sampled.

    `strata` and `mapped` are in the same unit, and their labels are spelt as in the sample.

    Attributes:
        strata: The size of each stratum, or only the total. None if no areas were given.
        mapped: The area of each map class, if it is known.
        rows_lost: Whether some of the units that were drawn have been left out.
        size_unit: The unit of the column `size` of the parts.
        unlabelled: If no areas were given, the total weight of each stratum that has no label.
        map_area: The area of a map with gaps, if the strata include the gaps but their own
            total area is unknown.
        mapped_by_region: `mapped` within each region, if it was counted on the map.
    """

    strata: Areas | None
    mapped: "pd.Series[float] | None" = None
    rows_lost: bool = False
    size_unit: str = UNKNOWN
    unlabelled: "pd.Series[float] | None" = None
    map_area: float | None = None
    mapped_by_region: "dict[str, pd.Series[float]] | None" = None


class SamplingDesign:
    """A sample, checked against the way it was drawn.

    This base class describes units that are drawn one by one from a single stratum. Each design
    overrides the steps in which it differs. A "part" is a row of `Sample.parts`: a sample unit has
    one part for each class that it holds.

    Attributes:
        parts: The parts of the units that are used, each with its `stratum`.
        areas: The size of each stratum.
        strata: The strata, grouped as the user merged them.
        design: The weights, strata and primary units, as the estimators take them.
    """

    name: ClassVar[str]
    needs_strata: ClassVar[bool] = False
    allows_strata: ClassVar[bool] = False
    allows_unequal_weights: ClassVar[bool] = True
    # Other designs that the user may choose for a sample that was drawn with this one.
    also_analysed_as: ClassVar[tuple[str, ...]] = ()
    primary_unit: ClassVar[str] = "sample_unit"

    def __init__(
        self,
        parts: pd.DataFrame,
        population: Population,
        settings: Settings,
        source: str,
        notices: Notices,
    ) -> None:
        self.population, self.settings = population, settings
        self.source, self.notices = source, notices
        self.weights_fit_strata = False
        parts = self.with_clusters(parts[parts["count"] > 0])
        parts, areas = self.with_strata(parts, population.strata)
        self.areas = areas or self.sizes_without_areas(parts)
        parts = known_strata(parts, self.areas, source, notices)
        if "weight" in parts:
            parts = self.with_checked_weights(parts)
        self.check_sample(parts)
        self.parts = _compressed(parts)
        self.strata = group_strata(self.parts, self.areas, self.settings.merge)
        self.design = self._for_estimators()

    def with_clusters(self, parts: pd.DataFrame) -> pd.DataFrame:
        """The parts, with a column `cluster` only if the design has clusters."""
        if "cluster" not in parts:
            return parts
        self.notices.warn(DesignWarning, "clusters_ignored", design=self.name, option="design")
        return parts.drop(columns="cluster")

    def with_strata(
        self, parts: pd.DataFrame, areas: Areas | None
    ) -> tuple[pd.DataFrame, Areas | None]:
        """The parts with their `stratum`, and the sizes of those strata."""
        if "stratum" in parts and parts["stratum"].nunique() > 1:
            self.notices.warn(DesignWarning, "strata_ignored", design=self.name, option="design")
        whole = pd.Categorical.from_codes(np.zeros(len(parts), dtype=int), pd.Index([WHOLE]))
        total = areas and areas.renamed(dict.fromkeys(areas.sizes.index, WHOLE))
        return parts.assign(stratum=whole), total

    def sizes_without_areas(self, parts: pd.DataFrame) -> Areas:
        """Size each stratum by the sum of its weights. With no weights, the total area is 1."""
        if "weight" in parts:
            sizes = weights.amounts(parts).groupby(parts["stratum"].astype(object)).sum()
            unlabelled = self.population.unlabelled
            if unlabelled is not None and WHOLE not in sizes:
                sizes = pd.concat([sizes, unlabelled])
            elif unlabelled is not None and len(unlabelled):
                self.notices.warn(DesignWarning, "strata_dropped", strata=listed(unlabelled.index))
            self.notices.warn(DesignWarning, "areas_from_weights")
            return Areas(self.source, sizes, UNKNOWN, sizes)
        if self.needs_strata or (parts["stratum"] != WHOLE).any():
            raise DesignError.of("needs_sizes", option="areas", design=self.name)
        self.notices.note("no_areas")
        return Areas(self.source, pd.Series({WHOLE: 1.0}), "share")

    def with_checked_weights(self, parts: pd.DataFrame) -> pd.DataFrame:
        """Check the given weights. Keep them only if they vary in a stratum, or with clusters."""
        if weights.equal_within_strata(parts) and "cluster" not in parts:
            # W_h / n_h gives the same weights, and it stays right when rows are left out.
            if self.needs_strata and self.allows_unequal_weights:
                checks.check_weights(parts, self.areas.sizes, self.notices, used=False)
            return parts.drop(columns="weight")
        if not self.allows_unequal_weights:
            raise DesignError.of("needs_equal_weights", source=self.source, design=self.name)
        if self.population.rows_lost and self.population.strata and parts["stratum"].nunique() > 1:
            # Otherwise a stratum would lose the area that its missing plots represent.
            self.notices.note("weights_scaled")
            self.weights_fit_strata = True
            return weights.scaled_to_strata(parts, self.areas.sizes)
        checks.check_weights(parts, self.areas.sizes, self.notices, used=True)
        return parts

    def check_sample(self, parts: pd.DataFrame) -> None:
        """Warn if the sample does not look as if it was drawn by this design."""
        mapped = self.population.mapped
        if mapped is not None and "weight" not in parts and len(self.areas.sizes) == 1:
            checks.check_equal_probability(domain.on_map(parts), "map", mapped, self.notices)

    def primary_units(self) -> Ints:
        """For each part, the number of its primary unit: its cluster, or else its sample unit."""
        return self.parts["unit"].to_numpy()

    def weights(self) -> Floats:
        """For each part, the weight of its unit: the given weight, or else W_h / n_h.

        If the units differ in area, the weight is multiplied by the unit's area. A stratum whose
        area is known keeps its total weight.
        """
        parts, strata = self.parts, self.strata
        weight = self._given_weights() if "weight" in parts else strata.unit_weights()
        if "size" not in parts:
            return weight
        sized: Floats = weight * parts["size"].to_numpy()
        if self.total_is_estimated:
            return sized
        units = (parts["share"] * parts["count"]).to_numpy()
        with np.errstate(invalid="ignore"):
            mean_size = np.bincount(strata.of_part, sized * units) / np.bincount(
                strata.of_part, weight * units
            )
        return np.asarray(sized / mean_size[strata.of_part])

    def _given_weights(self) -> Floats:
        """The given weights, enlarged to cover any merged stratum that has no sample unit."""
        strata = self.strata
        group = strata.group[strata.of_part]
        covered = np.bincount(strata.group, strata.shares * (strata.units > 0))
        lent = strata.group_shares[group] / covered[group]
        return np.asarray(self.parts["weight"].to_numpy() * lent)

    @property
    def total_is_estimated(self) -> bool:
        """Whether the strata's sizes are numbers of units, and these units differ in area."""
        counts_units = self.areas.unit != "ha" and self.areas.pixels is not None
        return "size" in self.parts and counts_units

    @property
    def area_unit(self) -> str:
        return self.population.size_unit if self.total_is_estimated else self.areas.unit

    def estimator(self, classes: list[str]) -> Estimator:
        """Build the estimator for these classes."""
        worst, total = self.worst_units(classes), float(self.areas.sizes.sum())
        if not self.total_is_estimated:
            return Estimator(self.design, worst, total, self.settings.confidence)
        if self.areas.unit == UNKNOWN and self.areas.source != POPULATION_SIZE:
            reason = Notice("sizes_count_units", source=self.areas.source)
            choice = Choice("area_unit", "pixels", Basis.DOUBTFUL, reason, ("ha", "km2"))
            self.notices.decide(choice, warning=DesignWarning)
        units_per_area = 1 / self.parts["size"].to_numpy()
        units = float(self.design.weight * self.parts["count"].to_numpy() @ units_per_area)
        return Estimator(
            self.design, worst, total / units, self.settings.confidence, units_per_area / units
        )

    def variance_scale(self, sampled: Floats) -> Floats:
        """The factor c_h of each stratum's variance: 1, or 1 − n_h / N_h with `fpc`."""
        if not self.settings.fpc:
            return np.ones(len(sampled))
        return 1 - sampled_fraction(self.strata, self.areas, self.notices, pooled=False)

    def least_scale(self) -> Floats | float:
        """The smallest factor c_h that the bounds may use for each stratum's variance.

        `variance_scale` can be too small for the bounds in two cases. A post-stratum may have
        fewer units than expected. A stratum with few units may be merged with a stratum whose
        units were all drawn.
        """
        strata, pixels = self.strata, self.areas.pixels
        if not self.settings.fpc or pixels is None:
            return 1.0
        least = np.zeros(len(strata.group_names))
        np.maximum.at(least, strata.group, 1 - strata.units / pixels[strata.names].to_numpy())
        return least

    def degrees_of_freedom(self, sampled: Floats) -> float:
        """The degrees of freedom of the bounds. They are finite only for clusters."""
        return np.inf

    def groups_of_known_size(self) -> Ints | None:
        """For each part, the group of strata whose weights were scaled to a known size.

        Return None if the scaling does not change the variance. That is so if there is one
        stratum, or if the units of each stratum have equal weights.
        """
        from_areas = "cluster" in self.parts and "weight" not in self.parts
        fitted = self.weights_fit_strata or from_areas
        if "size" in self.parts and not self.total_is_estimated:
            fitted = True
        if not fitted or len(self.strata.group_names) == 1:
            return None
        return self.strata.group[self.strata.of_part]

    @property
    def weighting_strata(self) -> Strata:
        """The strata that give the weights. The variance may be computed over other strata."""
        return self.strata

    def worst_units(self, classes: list[str]) -> WorstUnits:
        """The heaviest primary unit of each stratum, with any map class that can occur there."""
        parts = domain.on_map(self.parts)
        strata = domain.strata_on_map(self.parts, self.weighting_strata)
        holds = possible_classes(parts, strata, classes, self.population.mapped)
        worst = heaviest_units(self.design, holds)
        return replace(worst, weight=np.where(worst.sampled > 0, worst.weight, strata.shares))

    def sentences(self) -> list[str]:
        """The keys of the sentences that describe this design in a report."""
        return [f"method_{self.name.replace('-', '_')}"]

    def strata_table(self) -> pd.DataFrame:
        """Each stratum's share of the area, and its number of units."""
        return self.strata.table()

    def estimate(
        self, estimator: Estimator, observed: Observed, which: Ints | None = None
    ) -> Estimates:
        """The estimates for the whole population, or for the region of the parts in `which`."""
        has_gaps = "on_map" in self.parts
        if has_gaps and which is None:
            which = np.flatnonzero(self.parts["on_map"])
        if "value" in self.parts:
            values = self.parts["value"].to_numpy()
            return measurements.mean_and_total(estimator, observed, values, which)
        nested = which is None or (not has_gaps and self._strata_within_regions())
        return estimator.estimate(observed, which, nested)

    def _strata_within_regions(self) -> bool:
        regions = self.parts.groupby("stratum", observed=True)["region"].nunique()
        return len(regions) > 1 and bool((regions == 1).all())

    def _for_estimators(self) -> Design:
        strata = self.strata
        design = build(
            pd.factorize(self.primary_units())[0].astype(np.int64),
            strata.of_part,
            domain.for_response(self.parts, self.weighting_strata, self.weights())
            * self.parts["share"].to_numpy(),
            self.parts["count"].to_numpy(),
            strata.group,
        )
        strata.check_enough(design.sampled, self.primary_unit, self.source, self.notices)
        if (group := self.groups_of_known_size()) is not None:
            counted = 1 / self.parts["size"].to_numpy() if self.total_is_estimated else 1.0
            design = design.with_known_sizes(group, counted)
        return replace(
            design,
            scale=self.variance_scale(design.sampled),
            least_scale=self.least_scale(),
            degrees_of_freedom=self.degrees_of_freedom(design.sampled),
        )


def _compressed(parts: pd.DataFrame) -> pd.DataFrame:
    """Join the identical units of a large sample into one row with a count, for speed.

    This is done only if each unit has a single class, and nothing but its labels.
    """
    if len(parts) < _MANY_ROWS or {"cluster", "weight", "value", "size", "on_map"} & set(parts):
        return parts
    if (parts["share"] != 1).any():
        return parts
    keys = [name for name in _LABELS if name in parts]
    counts = parts.groupby(keys, observed=True)["count"].sum().reset_index()
    return counts.assign(unit=np.arange(len(counts)), share=1.0)
