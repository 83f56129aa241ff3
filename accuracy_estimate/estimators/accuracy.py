"""Class shares, areas and accuracies, each as a ratio of totals over a design."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.estimators.covariance import covariance_of_ratios
from accuracy_estimate.estimators.design import Design, Floats, Ints, WorstUnits
from accuracy_estimate.estimators.intervals import Imagined, Possible, bounds, normal_quantile
from accuracy_estimate.estimators.kappa import kappa
from accuracy_estimate.estimators.result import Estimates, estimates, scaled, undefined
from accuracy_estimate.estimators.variance import Ratios, Totals, ratios, totals


@dataclass(frozen=True)
class Observed:
    """The reference class and the map class of each part, as positions in `classes`."""

    classes: list[str]
    strata: list[str]
    reference: Ints
    mapped: Ints | None
    units: Floats  # how many sample units each part is

    def part(self, which: Ints) -> "Observed":
        mapped = None if self.mapped is None else self.mapped[which]
        return replace(
            self, reference=self.reference[which], mapped=mapped, units=self.units[which]
        )


class Estimator:
    """Estimates for the whole population of a design, or for any region of it.

    If only the number of units is known, `total_area` is an estimate. `known_total` is then the
    variable whose total is known. It has one value for each part, and a weighted mean of 1.
    """

    def __init__(
        self,
        design: Design,
        worst: WorstUnits,
        total_area: float,
        confidence: float,
        known_total: Floats | None = None,
    ) -> None:
        self.whole = design
        self.worst = worst
        self.total_area = total_area
        self.confidence = confidence
        self.z = normal_quantile(confidence)
        self.everything = totals(design, 0, 1)
        self.known = self.everything if known_total is None else totals(design, 0, 1, known_total)

    def _table(
        self, design: Design, shares: Ratios, index: object, hit: Possible, miss: Possible
    ) -> pd.DataFrame:
        imagined = Imagined(1.0, possible=hit), Imagined(0.0, possible=miss)
        limits = bounds(design, shares, self.worst, self.confidence, *imagined)
        return estimates(index, shares.estimate, np.sqrt(shares.variance), *limits, self.z)

    def _present(self, inside: Totals, nested: bool) -> NDArray[np.bool_]:
        """The strata that may have some of their area in a region."""
        unsampled = (self.worst.sampled == 0)[:, None]
        return np.asarray((inside.by_origin > 0) | unsampled | (not nested))

    def shares_of_all(self, region: Design, region_totals: Totals) -> Ratios:
        """A region's totals as shares of the whole population."""
        renumbered = replace(region_totals, primary=region.number[region_totals.primary])
        return ratios(self.whole, renumbered, self.known)

    def area_table(
        self, of_all: Ratios, index: object, inside: Totals, nested: bool
    ) -> pd.DataFrame:
        """The result of `shares_of_all` with its bounds. `inside` is the region's total weight."""
        area = self._table(self.whole, of_all, index, self._present(inside, nested), True)
        if self.known is not self.everything:  # a class can exceed the estimated total
            area["upper"] = np.maximum(area["upper"], area["estimate"] + area["half_width"])
        elif nested and inside.squares.sum() < 1e-24:  # the region's own area is then known
            area["upper"] = area["upper"].clip(upper=inside.sums[0] + self._unsampled_share())
        return area

    def _unsampled_share(self) -> float:
        """The share of the strata that have no unit. They may lie in any region."""
        return float(self.worst.weight[self.worst.sampled == 0].sum())

    def _strata_shares_are_known(self) -> bool:
        """Whether every sample would give each stratum the same share of the total weight.

        That is so if its units all weigh the same, or if their weights were fitted to its area.
        """
        if_all_heaviest = self.worst.weight * self.worst.sampled
        fixed = np.allclose(if_all_heaviest, self.everything.by_origin[:, 0], atol=0)
        return self.known is self.everything and fixed

    def estimate(
        self, observed: Observed, which: Ints | None = None, nested: bool = True
    ) -> Estimates:
        """The estimators of Stehman (2014, International Journal of Remote Sensing 35).

        With w each part's weight, and sums over the region that `which` picks out:

            share of class k        Σ w [ref = k] / Σ w
            area of class k         A Σ w [ref = k] / (Σ w over the whole population)
            overall accuracy        Σ w [map = ref] / Σ w
            user's accuracy         Σ w [map = ref = k] / Σ w [map = k]
            producer's accuracy     Σ w [map = ref = k] / Σ w [ref = k]

        Where the strata are the map classes, these are those of Olofsson et al. (2014).
        `nested` says that each stratum lies within one region. If it is false, the bounds allow
        for a stratum that has some area in the region but no sample unit there.
        """
        design, inside = self.whole, self.everything
        if which is not None:
            design, observed = design.part(which), observed.part(which)
            inside = totals(design, 0, 1)
        classes, size = pd.Index(observed.classes), len(observed.classes)
        strata = pd.Index(observed.strata)
        present = self._present(inside, nested)
        in_class = totals(design, observed.reference, size)
        of_all = shares = ratios(design, in_class, inside)
        proportion = area = self._table(design, shares, classes, present, present)
        if which is not None or self.known is not self.everything:
            of_all = self.shares_of_all(design, in_class)
            area = self.area_table(of_all, classes, inside, nested)
        with np.errstate(invalid="ignore"):
            variance_shares = of_all.terms / of_all.variance
        cell = design.stratum[design.primary] * size + observed.reference
        counts = np.bincount(cell, observed.units, len(observed.strata) * size)
        areas_only = without_map(
            self.z,
            proportion,
            scaled(area, self.total_area),
            pd.DataFrame(variance_shares, strata, classes),
            pd.DataFrame(counts.reshape(-1, size).round(9), strata, classes),
        )
        joint = _ClassAreas(self, design, observed.reference, size, nested)
        areas_only = replace(areas_only, joint=joint)
        if observed.mapped is None:
            return areas_only
        has_class = self.worst.holds & present
        return self._with_accuracy(
            areas_only, design, observed, observed.mapped, inside, in_class, has_class
        )

    def _with_accuracy(
        self,
        areas: Estimates,
        design: Design,
        observed: Observed,
        mapped: Ints,
        inside: Totals,
        in_class: Totals,
        has_class: NDArray[np.bool_],
    ) -> Estimates:
        """`has_class` (strata × classes) says where a unit of each map class can exist."""
        classes, size, reference = areas.area.index, len(observed.classes), observed.reference
        agree = (mapped == reference).astype(float)
        on_map, correct = totals(design, mapped, size), totals(design, mapped, size, agree)
        correct_too = totals(design, reference, size, agree)
        present = has_class.sum(axis=1, keepdims=True) > 0
        has_other = has_class.sum(axis=1, keepdims=True) > has_class
        own, worst = np.arange(size), replace(self.worst, holds=has_class)
        overall = ratios(design, totals(design, 0, 1, agree), inside)
        users = ratios(design, correct, on_map, own)
        producers = ratios(design, correct_too, in_class, own)

        pairs, cell = np.unique(mapped * size + reference, return_inverse=True)
        row, column = np.divmod(pairs, size)
        codes = [row.tolist(), column.tolist()]
        index = pd.MultiIndex([observed.classes] * 2, codes, names=["map", "reference"])
        cells = ratios(design, totals(design, cell, len(pairs)), inside)
        axes = classes.rename("map"), classes.rename("reference")

        def matrix(values: Floats) -> pd.DataFrame:
            return pd.DataFrame(np.bincount(pairs, values, size**2).reshape(size, size), *axes)

        units = np.bincount(cell, observed.units).astype(float).round(9)
        counts = matrix(units)
        cell_table = self._table(design, cells, index, has_class[:, row], present)
        if design is self.whole and self._strata_shares_are_known():
            # A cell cannot be larger than the strata in which its map class can occur.
            most = (inside.by_origin.T @ has_class)[0, row] + self._unsampled_share()
            cell_table["upper"] = np.minimum(cell_table["upper"], np.maximum(most, cells.estimate))
        return replace(
            areas,
            users_accuracy=self._table(design, users, classes, has_class, has_class),
            producers_accuracy=self._table(design, producers, classes, has_class, has_other),
            overall_accuracy=self._table(design, overall, [None], present, present).iloc[0],
            kappa=kappa(design, worst, mapped, reference, self.confidence),
            mapped_area=pd.Series(on_map.sums * self.total_area, classes),
            counts=counts.astype("int64") if (units % 1 == 0).all() else counts,
            error_matrix=matrix(cells.estimate),
            cells=cell_table,
        )


@dataclass(frozen=True)
class _ClassAreas:
    """The `JointAreas` of a region. A weighted sum is the total of y = the weight of the class."""

    estimator: Estimator
    region: Design
    reference: Ints
    size: int
    nested: bool

    def _weighted(self, weights: Floats) -> Ratios:
        weighted_totals = totals(self.region, 0, 1, weights[self.reference])
        return self.estimator.shares_of_all(self.region, weighted_totals)

    def covariance(self) -> Floats:
        in_class = totals(self.region, self.reference, self.size)
        shares = self.estimator.shares_of_all(self.region, in_class)
        return covariance_of_ratios(self.estimator.whole, shares) * self.estimator.total_area**2

    def variance(self, weights: Floats) -> float:
        return float(self._weighted(weights).variance[0] * self.estimator.total_area**2)

    def limits(self, weights: Floats) -> tuple[float, float]:
        inside = totals(self.region, 0, 1)
        table = self.estimator.area_table(self._weighted(weights), [None], inside, self.nested)
        lower, upper = table[["lower", "upper"]].to_numpy()[0] * self.estimator.total_area
        return lower, upper


def without_map(
    z: float,
    proportion: pd.DataFrame,
    area: pd.DataFrame,
    variance_shares: pd.DataFrame,
    stratum_counts: pd.DataFrame,
) -> Estimates:
    """Estimates of area alone. The accuracies are undefined."""
    classes, overall = proportion.index, undefined([None]).iloc[0]
    return Estimates(
        proportion=proportion,
        area=area,
        users_accuracy=undefined(classes),
        producers_accuracy=undefined(classes),
        overall_accuracy=overall,
        kappa=overall.copy(),
        mapped_area=pd.Series(np.nan, classes),
        counts=pd.DataFrame(),
        error_matrix=pd.DataFrame(),
        cells=undefined([]),
        variance_shares=variance_shares,
        stratum_counts=stratum_counts,
        z=z,
    )
