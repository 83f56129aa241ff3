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
    """What is known of the whole: the sizes of the strata (or one total), and of the map classes.

    Both are in one unit, and spelt as the sample spells them. `rows_lost` says that some of the
    units that were drawn have been left out. `size_unit` is the unit of the parts' own `size`.
    Where no areas are given, `unlabelled` has the weight of each stratum with no labelled unit.
    """

    strata: Areas | None
    mapped: "pd.Series[float] | None" = None
    rows_lost: bool = False
    size_unit: str = UNKNOWN
    unlabelled: "pd.Series[float] | None" = None
    # The area of a map with gaps, where the strata give only shares of a larger whole.
    map_area: float | None = None
    # `mapped` within each region, where it was counted on the map.
    mapped_by_region: "dict[str, pd.Series[float]] | None" = None


class SamplingDesign:
    """A sample, checked against the way it was drawn.

    As it stands, this class describes units drawn one by one from a single stratum. Each design
    overrides the steps in which it differs.

    Attributes:
        parts: The parts of the units that count, each with its `stratum`.
        areas: The size of each stratum.
        strata: The strata, grouped as the user merged them.
        design: The weights, strata and primary units, as the estimators take them.
    """

    name: ClassVar[str]
    needs_strata: ClassVar[bool] = False
    allows_strata: ClassVar[bool] = False
    allows_unequal_weights: ClassVar[bool] = True
    # Designs that change how such a sample is analysed, and not how it was drawn.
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
        """The sums of the weights if there are any. Otherwise areas are shares of the whole."""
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
        """The parts, with their given weights only where these say more than the areas do."""
        if weights.equal_within_strata(parts) and "cluster" not in parts:
            # Area over units is the same weight, and stays right when rows were left out.
            if self.needs_strata and self.allows_unequal_weights:
                checks.check_weights(parts, self.areas.sizes, self.notices, used=False)
            return parts.drop(columns="weight")
        if not self.allows_unequal_weights:
            raise DesignError.of("needs_equal_weights", source=self.source, design=self.name)
        if self.population.rows_lost and self.population.strata and parts["stratum"].nunique() > 1:
            # Otherwise a stratum would lose the area that its missing plots stood for.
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
        """For each part, a number for the unit that was drawn first."""
        return self.parts["unit"].to_numpy()

    def weights(self) -> Floats:
        """For each part, the weight of its unit: the given one or W_h / n_h, times any size."""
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
        """The units of a merged group also stand for its strata that have no unit."""
        strata = self.strata
        group = strata.group[strata.of_part]
        covered = np.bincount(strata.group, strata.shares * (strata.units > 0))
        lent = strata.group_shares[group] / covered[group]
        return np.asarray(self.parts["weight"].to_numpy() * lent)

    @property
    def total_is_estimated(self) -> bool:
        """Whether the strata's sizes count units that differ in area, and so are no areas."""
        counts_units = self.areas.unit != "ha" and self.areas.pixels is not None
        return "size" in self.parts and counts_units

    @property
    def area_unit(self) -> str:
        return self.population.size_unit if self.total_is_estimated else self.areas.unit

    def estimator(self, classes: list[str]) -> Estimator:
        """What gives the estimates of these classes."""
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
        """What multiplies each stratum's variance: 1 − n_h / N_h for a finite population."""
        if not self.settings.fpc:
            return np.ones(len(sampled))
        return 1 - sampled_fraction(self.strata, self.areas, self.notices, pooled=False)

    def least_scale(self) -> Floats | float:
        """What multiplies each stratum's variance in the bounds, at least.

        The bounds must hold for the units that each stratum has, even if a post-stratum has fewer
        than its share, or a thin stratum is merged with one that was drawn whole.
        """
        strata, pixels = self.strata, self.areas.pixels
        if not self.settings.fpc or pixels is None:
            return 1.0
        least = np.zeros(len(strata.group_names))
        np.maximum.at(least, strata.group, 1 - strata.units / pixels[strata.names].to_numpy())
        return least

    def degrees_of_freedom(self, sampled: Floats) -> float:
        """Finite only where few primary units limit what is known."""
        return np.inf

    def groups_of_known_size(self) -> Ints | None:
        """For each part, the group whose known size its weight was fitted to.

        None where that does not change the variance: with one stratum, or with units that all
        weigh the same within a stratum.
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
    """Identical units as one row with a count, unless a unit has parts or its own weight."""
    if len(parts) < _MANY_ROWS or {"cluster", "weight", "value", "size", "on_map"} & set(parts):
        return parts
    if (parts["share"] != 1).any():
        return parts
    keys = [name for name in _LABELS if name in parts]
    counts = parts.groupby(keys, observed=True)["count"].sum().reset_index()
    return counts.assign(unit=np.arange(len(counts)), share=1.0)
