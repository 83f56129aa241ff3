"""A sampling design, reduced to what the variance of any estimate needs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.errors import DesignError

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]


@dataclass(frozen=True)
class KnownSizes:
    """Groups of parts whose weights were scaled to add up to a known size.

    The arrays always describe the whole sample, even in the design of a sub-population.
    """

    # Primary units × groups, as a sparse matrix: the share of each group's weight in each unit.
    shares: Any
    stratum: Ints  # by primary unit
    copies: Floats  # by primary unit


@dataclass(frozen=True)
class Design:
    """Parts of sample units, nested in primary units, nested in strata.

    A part is a sample unit, or the share of a unit that has one map class and one reference class.
    A primary unit is a cluster, or a sample unit if there are no clusters. One entry can stand
    for several identical primary units (`copies`), which saves memory in very large samples.
    """

    primary: Ints  # by part: its primary unit
    weight: Floats  # by part: the share of the population that it stands for
    stratum: Ints  # by primary unit; merged strata are one
    origin: Ints  # by part: the stratum that it was drawn from, before any merging
    copies: Floats  # by primary unit
    number: Ints  # by primary unit: its position in the whole sample
    sampled: Floats  # by stratum: n_h, the number of primary units
    merged_into: Ints  # by origin: its stratum
    scale: Floats  # by stratum: what multiplies its variance; 1 − f_h for a finite population
    degrees_of_freedom: float = np.inf  # finite only where few clusters limit what is known
    known_sizes: KnownSizes | None = None
    known_group: Ints | None = None  # by part: its group in `known_sizes`
    least_scale: Floats | float = 0.0  # by stratum: the bounds use this where `scale` is less

    @property
    def scale_of_bounds(self) -> Floats:
        return np.maximum(self.scale, self.least_scale)

    def part(self, which: Ints) -> "Design":
        """The design of a sub-population, in which the other units count as zeros."""
        present, primary = np.unique(self.primary[which], return_inverse=True)
        return replace(
            self,
            primary=primary,
            weight=self.weight[which],
            stratum=self.stratum[present],
            origin=self.origin[which],
            copies=self.copies[present],
            number=self.number[present],
            known_group=None if self.known_group is None else self.known_group[which],
        )

    def with_known_sizes(self, group: Ints, counted: Floats | float = 1.0) -> "Design":
        """This design, where the weighted total of `counted` is known in each `group`."""
        from scipy.sparse import csr_array

        amounts = self.weight * counted
        sizes = np.bincount(group, amounts * self.copies[self.primary])
        shares = csr_array((amounts / sizes[group], (self.primary, group)))
        known = KnownSizes(shares, self.stratum, self.copies)
        return replace(self, known_sizes=known, known_group=group)


@dataclass(frozen=True)
class WorstUnits:
    """For each stratum before any merging, the unit that would change an estimate most.

    Attributes:
        weight: The share of the population that its heaviest primary unit stands for. For a
            stratum with no unit, this is the share of the whole stratum.
        sampled: Its number of primary units. If its size is known, the number of heaviest
            units that would make up that size.
        group_size: The share of the population in the stratum and in those merged with it.
        holds: Strata × classes: whether a unit there can have each map class.
    """

    weight: Floats
    sampled: Floats
    group_size: Floats
    holds: NDArray[np.bool_]


def heaviest_units(design: Design, holds: NDArray[np.bool_]) -> WorstUnits:
    """The heaviest primary unit of each stratum. A unit that spans strata is cut into pieces."""
    strata = len(design.merged_into)
    pieces, piece = np.unique(design.primary * strata + design.origin, return_inverse=True)
    primary, origin = np.divmod(pieces, strata)
    weights, copies = np.bincount(piece, design.weight), design.copies[primary]
    heaviest = np.zeros(strata)
    np.maximum.at(heaviest, origin, weights)
    sizes = np.bincount(origin, weights * copies, strata).astype(float)
    sampled = np.bincount(origin, copies, strata).astype(float)
    if design.known_sizes is not None:
        sampled = np.divide(sizes, heaviest, out=np.zeros(strata), where=heaviest > 0)
    group_size = np.bincount(design.merged_into, sizes)[design.merged_into].astype(float)
    return WorstUnits(heaviest, sampled, group_size, holds)


def build(primary: Ints, origin: Ints, weight: Floats, copies: Floats, merged_into: Ints) -> Design:
    """A design from each part's primary unit (numbered from 0), stratum, weight and copies."""
    units, strata = primary.max() + 1, merged_into.max() + 1
    stratum = np.zeros(units, dtype=np.int64)
    stratum[primary] = merged_into[origin]
    if (stratum[primary] != merged_into[origin]).any():
        raise DesignError.of("plot_in_several_strata", option="stratum_column")
    times = np.zeros(units)
    times[primary] = copies
    return Design(
        primary=primary,
        weight=weight / (weight @ copies),
        stratum=stratum,
        origin=origin,
        copies=times,
        number=np.arange(units),
        sampled=np.bincount(stratum, times, strata).astype(float),
        merged_into=merged_into,
        scale=np.ones(strata),
    )
