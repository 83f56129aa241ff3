"""Weighted combinations of class areas, such as a sum of losses or a net change."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from accuracy_estimate.estimators.design import Floats


class JointAreas(Protocol):
    """How the areas of the classes vary together. Weights are given by class."""

    def covariance(self) -> Floats:
        """Classes × classes, in squared units of area."""

    def variance(self, weights: Floats) -> float:
        """The variance of the weighted sum of the areas."""

    def limits(self, weights: Floats) -> tuple[float, float]:
        """The bounds of the weighted sum, for weights from 0 to 1."""


@dataclass(frozen=True)
class _Side:
    """The terms of one sign. `below` and `above` are the distances to the bounds of their sum."""

    error: float
    below: float
    above: float


@dataclass(frozen=True)
class NormalAreas:
    """Areas of a known covariance, whose bounds are ± z SE, as in the R script."""

    matrix: Floats

    def covariance(self) -> Floats:
        return self.matrix

    def variance(self, weights: Floats) -> float:
        return quadratic_form(self.matrix, weights)


def quadratic_form(covariance: Floats, weights: Floats) -> float:
    """w' V w. Classes with the weight 0 are skipped, because their variance may be undefined."""
    used = np.flatnonzero(weights)
    terms = covariance[np.ix_(used, used)] * np.outer(weights[used], weights[used])
    variance = float(terms.sum())
    return 0.0 if variance < 1e-14 * np.abs(terms).sum() else variance  # only rounding error


def combination(
    area: pd.DataFrame, joint: JointAreas | NormalAreas | None, weights: Floats, z: float
) -> tuple[float, float, float, float]:
    """The estimate Σ w_k A_k, its standard error √(w' V w), and its bounds.

    The sum P of the positive terms and the sum N of the negative ones are each bounded like the
    area of one class. `_reach` then combines these bounds, following Zou and Donner (2008,
    Statistics in Medicine 27). `joint` is None for a measurement, which has only one row.
    """
    used = np.flatnonzero(weights)
    estimate = float(area["estimate"].to_numpy()[used] @ weights[used])
    if isinstance(joint, NormalAreas):
        error, total = joint.variance(weights) ** 0.5, area["estimate"].sum()
        least, most = total * min(weights.min(), 0), total * max(weights.max(), 0)
        lower, upper = np.clip([estimate - z * error, estimate + z * error], least, most)
        return estimate, error, lower, upper

    added, taken = (_side(area, joint, np.maximum(sign * weights, 0)) for sign in (1, -1))
    error, correlation = max(added.error, taken.error), 0.0
    if joint is not None and added.error > 0 and taken.error > 0:
        error = joint.variance(weights) ** 0.5
        covariance = (added.error**2 + taken.error**2 - error**2) / 2
        correlation = float(np.clip(covariance / (added.error * taken.error), -1, 1))
    usual = z * added.error, z * taken.error
    lower = estimate - _reach((added.below, taken.above), usual, correlation)
    upper = estimate + _reach((added.above, taken.below), usual, correlation)
    return estimate, error, lower, upper


def _side(area: pd.DataFrame, joint: JointAreas | None, weights: Floats) -> _Side:
    largest = float(weights.max())
    if largest == 0:
        return _Side(0.0, 0.0, 0.0)
    if joint is None or np.count_nonzero(weights) == 1:
        row = area.iloc[int(weights.argmax())] * largest
        return _Side(row["se"], row["estimate"] - row["lower"], row["upper"] - row["estimate"])
    estimate = float(area["estimate"].to_numpy() @ weights)
    lower, upper = joint.limits(weights / largest)
    below, above = max(estimate - lower * largest, 0), max(upper * largest - estimate, 0)
    return _Side(joint.variance(weights) ** 0.5, below, above)


def _reach(distances: tuple[float, float], usual: tuple[float, float], correlation: float) -> float:
    """The distance from P − N to a bound, from those of P (a) and of N on the other side (b).

        reach² = a² + b² − 2 r a₀ b₀ + 2 √((a² − a₀²) (b² − b₀²))

    The sample's correlation r applies to a₀ and b₀, the parts of a and b within z SE. The rest
    allows for units that the sample missed. Such a unit may leave one side and join the other.
    """
    whole = np.array(distances)
    seen = np.minimum(whole, usual)
    unseen = np.sqrt(whole**2 - seen**2)
    squared = whole @ whole - 2 * correlation * seen.prod() + 2 * unseen.prod()
    return float(np.sqrt(max(squared, 0)))
