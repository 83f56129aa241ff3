"""The bounds of docs/methods.md ("Intervals"), worked plainly, one figure at a time.

Nothing here comes from the package. The moments are those of a mean whose units have Dirichlet
weights: m values with the variance s² (divisor m) give s² / (m + 1). With m values of 0 or 1, of
which k are 1, that is the variance of the distribution Beta(k, m − k) of Clopper and Pearson.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

HIT, MISS = (1, 1), (0, 1)  # the y and the x of an imaginary unit


def plots(**counts):
    """`AB=3` gives three plots that are A on the map and B in the reference.

    With three letters, the first is the stratum.
    """
    rows = [tuple(letters) for letters, count in counts.items() for _ in range(count)]
    return pd.DataFrame(rows, columns=["stratum", "map", "reference"][-len(rows[0]) :])


def limits(row):
    return [row["lower"], row["upper"]]


def beta_quantile(mean, variance, probability):
    """The quantile of the beta distribution with these moments, and at least one unit."""
    if not (1e-12 < mean < 1 - 1e-12 and variance > 1e-20):
        return min(max(mean, 0), 1)
    units = max(mean * (1 - mean) / variance - 1, 1)
    return stats.beta.ppf(probability, mean * units, (1 - mean) * units)


def gamma_quantile(mean, variance, hits, misses, probability):
    """The quantile of H / (H + M). For two gamma variables, the odds H / M follow Fisher's F.

    `hits` and `misses` are the weighted amounts of the units. The squared coefficient of variation
    of the odds is that of the beta distribution, divided between H and M as Σ t² / (Σ t)².
    """
    if not (1e-12 < mean < 1 - 1e-12 and variance > 1e-20 and sum(hits) and sum(misses)):
        return min(max(mean, 0), 1)
    units = max(mean * (1 - mean) / variance - 1, 1)
    of_odds = 1 / (mean * units) + 1 / ((1 - mean) * units)
    parts = np.array([np.sum(np.square(side)) / np.sum(side) ** 2 for side in (hits, misses)])
    shapes = 1 / (of_odds * parts / parts.sum())
    odds = mean / (1 - mean) * stats.f.ppf(probability, *(2 * shapes))
    return odds / (1 + odds)


class Worked(NamedTuple):
    """A stratified sample. The first three fields have one value for each plot."""

    stratum: list
    weight: list
    cluster: list | None = None
    scale: dict | None = None  # c_h, by stratum
    widening: float = 1  # (t / z)²
    confidence: float = 0.95

    def bounds(self, y, x=1, *, hit=None, miss=None, second=False):
        """The bounds of Σ w y / Σ w x.

        `hit` and `miss` name the strata where each imaginary unit can be, or give its y and x in
        each of them. By default it can be anywhere. `second` adds the bound of two gamma variables.
        """
        strata = self._primary_units(y, x)
        total_y, total_x = np.vstack(list(strata.values()))[:, :2].sum(axis=0)
        found = []
        for where, unit, side, widest in ((miss, MISS, -1, min), (hit, HIT, 1, max)):
            if not isinstance(where, dict):
                where = dict.fromkeys(strata if where is None else where, unit)
            probability = 0.5 + side * self.confidence / 2
            candidates = [self._one_more(strata, *item) for item in where.items() or [(None, None)]]
            # The stratum is the one where the mean ± one standard deviation reaches furthest.
            moments, sides = widest(candidates, key=lambda c: c[0][0] + side * c[0][1] ** 0.5)
            both = (
                beta_quantile(*moments, probability),
                gamma_quantile(*moments, *sides, probability),
            )
            found.append(widest(total_y / total_x, *both[: 1 + second]))
        return found

    def _primary_units(self, y, x):
        """By stratum, a row for each primary unit: its totals of w y, w x and w."""
        weight = np.asarray(self.weight, dtype=float)
        rows = np.column_stack([weight * np.asarray(y), weight * np.asarray(x), weight])
        clusters = range(len(rows)) if self.cluster is None else self.cluster
        strata = {}
        for stratum, cluster, row in zip(self.stratum, clusters, rows, strict=True):
            units = strata.setdefault(stratum, {})
            units[cluster] = units.get(cluster, 0) + row
        return {name: np.array(list(units.values())) for name, units in strata.items()}

    def _one_more(self, strata, chosen, unit):
        """The mean and variance with `unit` in the stratum `chosen`, and the hits and misses."""
        scale = dict.fromkeys(strata, 1) | (self.scale or {})
        amounts = np.vstack(list(strata.values()))[:, :2]
        totals = amounts.sum(axis=0)
        ratio = totals[0] / totals[1]
        variance = 0
        for name, units in strata.items():
            n = len(units)
            # Each value is the stratum's total of y − R x, as one unit alone would estimate it.
            values = n * (units[:, 0] - ratio * units[:, 1])
            m = n + (name == chosen)
            squares = ((values - values.mean()) ** 2).sum()
            variance += self.widening * scale[name] * squares / m / (m + 1)
        if chosen is not None:
            units, n = strata[chosen], len(strata[chosen])
            counts_for = min(scale[chosen], 1)  # only the part that was not sampled is unknown
            value = n * units[:, 2].max() * np.array(unit)
            distance = value - units[:, :2].sum(axis=0)
            totals = totals + counts_for * distance / (n + 1)
            # One more value at a distance d from the mean adds d² n / (n + 1) to the squares.
            squares = (distance[0] - totals[0] / totals[1] * distance[1]) ** 2 * n / (n + 1)
            variance += counts_for * squares / (n + 1) / (n + 2)
            amounts = np.vstack([amounts, counts_for * value / (n + 1)])
        moments = totals[0] / totals[1], variance / totals[1] ** 2
        return moments, (amounts[:, 0], amounts[:, 1] - amounts[:, 0])
