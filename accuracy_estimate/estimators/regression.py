"""The regression estimator of a mean, from a simple or a stratified random sample."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignError
from accuracy_estimate.estimators.accuracy import Estimator, Observed, without_map
from accuracy_estimate.estimators.combinations import quadratic_form
from accuracy_estimate.estimators.covariance import (
    by_primary_unit,
    covariance_of_totals,
    with_variances,
)
from accuracy_estimate.estimators.design import Design, Floats
from accuracy_estimate.estimators.intervals import Imagined, bounds
from accuracy_estimate.estimators.result import Estimates, estimates, scaled
from accuracy_estimate.estimators.skewed import skewed_bounds
from accuracy_estimate.estimators.variance import Totals, ratios, totals

FEWEST_UNITS = 3
_ROUNDING = 1e-24  # of a sum of squares


class Fit(NamedTuple):
    """A regression estimate, and what each primary unit adds to its error."""

    mean: float
    variance: float
    influence: Floats


def separate(design: Design, y: Floats, x: Floats, known_means: Floats) -> Fit:
    """The mean of y, corrected in each stratum by how far its mean of x is from the known one.

        ȳ_reg = Σ W_h (ȳ_h + b_h (X̄_h − x̄_h))        V = Σ W_h² c_h Σ e² / (n_h − 2) / n_h

    with b_h the least-squares slope, 0 where x has no spread, e the residuals, and c_h the finite
    population correction (Cochran 1977, Sampling Techniques, sections 7.3, 7.4 and 7.10). `y` and
    `x` are given by part, and units weigh the same within a stratum.

    A unit's influence is its weight in the estimate times its residual from the line through
    the other units, which is e / (1 − leverage), as in the jackknife.
    """
    stratum, copies, n = design.stratum, design.copies, design.sampled
    if n.min() < FEWEST_UNITS:
        raise DesignError.of("regression_too_few", n=n.min())

    def summed(by_unit: Floats) -> Floats:
        return np.bincount(stratum, copies * by_unit).astype(float)

    weight = np.bincount(design.primary, design.weight).astype(float)
    unit_y, unit_x = (np.bincount(design.primary, design.weight * v) / weight for v in (y, x))
    mean_y, mean_x = summed(unit_y) / n, summed(unit_x) / n
    dy, dx = unit_y - mean_y[stratum], unit_x - mean_x[stratum]
    spread = summed(dx**2)
    spread[spread <= _ROUNDING * summed(unit_x**2)] = np.inf  # this makes the slope 0
    slope, shift = summed(dx * dy) / spread, known_means - mean_x
    residual = dy - slope[stratum] * dx
    residual[(summed(residual**2) <= _ROUNDING * summed(unit_y**2))[stratum]] = 0

    shares = summed(weight)
    mean = shares @ (mean_y + slope * shift)
    variance = shares**2 @ (design.scale * summed(residual**2) / (n - 2) / n)
    leverage = 1 / n[stratum] + dx**2 / spread[stratum]
    in_estimate = weight * (1 + (n * shift / spread)[stratum] * dx)
    influence = in_estimate * residual / np.maximum(1 - leverage, 1e-6)
    return Fit(float(mean), float(variance), influence)


def regress(design: Design, y: Floats, x: Floats, known_mean: float) -> tuple[float, float]:
    """The regression estimate of a mean and its variance, from a simple random sample."""
    fit = separate(design, y, x, np.array([known_mean]))
    return fit.mean, fit.variance


def of_measurements(
    estimator: Estimator, name: str, y: Floats, x: Floats, known_means: Floats
) -> Estimates:
    """The mean and the total of a measured quantity, such as hectares of loss per block.

    `known_means` are the population's means of x, by stratum.
    """
    design = estimator.whole
    mean, variance, influence = separate(design, y, x, known_means)
    lower, upper = skewed_bounds(
        design,
        mean,
        variance,
        influence,
        y,
        confidence=estimator.confidence,
        degrees_of_freedom=(design.sampled - 2).sum(),
    )
    table = estimates([name], [mean], [variance**0.5], [lower], [upper], estimator.z)
    unit_weights = np.bincount(design.primary, design.weight) * design.copies
    known_mean = unit_weights @ known_means[design.stratum]
    no_strata = pd.DataFrame(columns=[name])
    measured = without_map(
        estimator.z, table, scaled(table, estimator.total_area), no_strata, no_strata
    )
    return replace(measured, mapped_area=pd.Series({name: known_mean * estimator.total_area}))


def of_classes(estimator: Estimator, observed: Observed, mapped_shares: Floats) -> Estimates:
    """Each class's share, regressed on its mapped share. The accuracies use no regression."""
    plain = estimator.estimate(observed)
    means_and_variances = [
        regress(
            estimator.whole,
            (observed.reference == k) * 1.0,
            np.asarray(observed.mapped == k) * 1.0,
            known,
        )
        for k, known in enumerate(mapped_shares)
    ]
    mean, variance = np.array(means_and_variances).T
    mean = mean.clip(0, 1)
    rise, fall = _largest_residuals(observed, mapped_shares)
    design = estimator.whole
    in_class = totals(design, observed.reference, len(mean))
    limits = _bounds_about(estimator, in_class, mean, variance, rise, fall)
    table = estimates(observed.classes, mean, variance**0.5, *limits, estimator.z)
    joint = _RegressedAreas(estimator, observed, mean, variance, rise, fall)
    return replace(plain, proportion=table, area=scaled(table, estimator.total_area), joint=joint)


def _bounds_about(
    estimator: Estimator, seen: Totals, mean: Floats, variance: Floats, rise: Floats, fall: Floats
) -> tuple[Floats, Floats]:
    """The bounds of a simple random sample, with the regression's estimate and variance.

    The imaginary unit lies `rise` above the estimate, or `fall` below it.
    """
    shares = ratios(estimator.whole, seen, estimator.everything)
    numerator = replace(shares.numerator, by_stratum=mean[None, :], by_origin=mean[None, :])
    shares = replace(shares, estimate=mean, terms=variance[None, :], numerator=numerator)
    imagined = Imagined(mean + rise), Imagined(mean - fall)
    return bounds(estimator.whole, shares, estimator.worst, estimator.confidence, *imagined)


@dataclass(frozen=True)
class _RegressedAreas:
    """The `JointAreas` of classes that each have their own regression."""

    estimator: Estimator
    observed: Observed
    means: Floats
    variances: Floats
    rise: Floats
    fall: Floats

    @cached_property
    def _of_shares(self) -> Floats:
        """c Σ e_k e_l / (n − 2) / n, with e_k the residuals of class k."""
        assert self.observed.mapped is not None
        design, size, n = self.estimator.whole, len(self.means), self.estimator.whole.sampled[0]
        columns = [
            by_primary_unit(design, totals(design, classes, size))
            for classes in (self.observed.reference, self.observed.mapped)
        ]
        both = covariance_of_totals(replace(design, scale=np.ones(1)), columns, np.eye(2 * size))
        spread = both.diagonal()[size:]
        has_spread = spread > 1e-12 / n**2
        slope = np.divide(both.diagonal(size), spread, out=np.zeros(size), where=has_spread)
        mixing = np.vstack([np.eye(size), -np.diag(slope)])
        residuals = mixing.T @ both @ mixing
        return with_variances(residuals * design.scale[0] * (n - 1) / (n - 2), self.variances)

    def covariance(self) -> Floats:
        return self._of_shares * self.estimator.total_area**2

    def variance(self, weights: Floats) -> float:
        return quadratic_form(self.covariance(), weights)

    def limits(self, weights: Floats) -> tuple[float, float]:
        seen = totals(self.estimator.whole, 0, 1, weights[self.observed.reference])
        mean = float(self.means @ weights)
        excess = max(mean - 1, 0)  # separate regressions need not add up to the whole
        variance = quadratic_form(self._of_shares, weights)
        rise, fall = (weights * self.rise).max(), (weights * self.fall).max()
        figures = np.array([[mean - excess], [variance], [rise], [fall]])
        limits = np.ravel(_bounds_about(self.estimator, seen, *figures))
        lower, upper = limits * self.estimator.total_area
        return lower, upper


def _largest_residuals(observed: Observed, mapped_shares: Floats) -> tuple[Floats, Floats]:
    """How far the worst units would raise and lower each class's estimate.

    The map has two sides: the class, and all other classes. A unit moves the estimate by its
    residual, times the share of its side on the map, divided by that side's share in the sample.
    """
    assert observed.mapped is not None
    size, units = len(mapped_shares), observed.units / observed.units.sum()
    inside = np.bincount(observed.mapped, units, size)
    agreed = np.bincount(observed.mapped, units * (observed.mapped == observed.reference), size)
    omitted = np.bincount(observed.reference, units, size) - agreed
    sampled = np.array([inside, 1 - inside]).round(12)
    with np.errstate(divide="ignore", invalid="ignore"):
        fitted = np.array([agreed, omitted]) / sampled
        leverage = np.where(sampled > 0, [mapped_shares, 1 - mapped_shares] / sampled, np.nan)
    rise, fall = np.nanmax(leverage * (1 - fitted), axis=0), np.nanmax(leverage * fitted, axis=0)
    return rise, fall
