"""Cohen's Kappa, with its standard error and its bounds."""

import numpy as np
import pandas as pd

from accuracy_estimate.estimators.design import Design, Floats, Ints, WorstUnits
from accuracy_estimate.estimators.intervals import Imagined, bounds, normal_quantile
from accuracy_estimate.estimators.result import estimates, undefined
from accuracy_estimate.estimators.variance import ratios, totals


def kappa(
    design: Design, worst: WorstUnits, mapped: Ints, reference: Ints, confidence: float
) -> "pd.Series[float]":
    """κ = 1 − D / E, where D is the disagreement and E = 1 − Σ p_k· p_·k (Cohen 1960).

    By the delta method (Stehman 1996, Photogrammetric Engineering & Remote Sensing 62), D / E has
    the variance of a ratio with y = [map ≠ ref] and x = 2 − p_·map − p_ref· − E. That ratio is
    bounded like any other, between 0 and 1. But κ can be negative, so its bounds also extend at
    least z standard errors on the scale of atanh κ.
    """
    size, z = worst.holds.shape[1], normal_quantile(confidence)
    rows, columns = (totals(design, axis, size).sums for axis in (mapped, reference))
    rows, columns = rows / rows.sum(), columns / columns.sum()
    expected = 1 - rows @ columns
    if expected < 1e-12:
        return undefined([None]).iloc[0]
    chance = 2 - columns[:, None] - rows - expected  # x for each map class and reference class
    disagreement = totals(design, 0, 1, (mapped != reference) * 1.0)
    ratio = ratios(design, disagreement, totals(design, 0, 1, chance[mapped, reference]))
    estimate, error = 1 - ratio.estimate, np.sqrt(ratio.variance)
    # The margin of error divides by κ, so a rounding error in place of 0 would make it huge.
    estimate[abs(estimate) < 1e-12] = 0.0
    if not design.scale.any() and worst.sampled.all():  # a census, whose κ may be negative
        return estimates([None], estimate, error, estimate, estimate, z).iloc[0]

    least, most = bounds(design, ratio, worst, confidence, *_imagined(chance, worst))
    lower, upper = np.minimum(1 - most, estimate), 1 - least
    if abs(estimate[0]) < 1:
        reach = z * error / (1 - estimate**2)
        lower = np.minimum(lower, np.tanh(np.arctanh(estimate) - reach))
        upper = np.maximum(upper, np.tanh(np.arctanh(estimate) + reach))
    return estimates([None], estimate, error, lower, upper, z).iloc[0]


def _imagined(chance: Floats, worst: WorstUnits) -> tuple[Imagined, Imagined]:
    """In each stratum, the error that lowers κ most, and the agreement that raises it most."""
    errors = np.where(np.eye(len(chance), dtype=bool), np.inf, chance).min(axis=1)
    possible = np.asarray(worst.holds.any(axis=1, keepdims=True))
    of_error = np.where(worst.holds, errors, 2).min(axis=1, keepdims=True)
    of_agreement = np.where(worst.holds, chance.diagonal(), 0).max(axis=1, keepdims=True)
    return Imagined(1.0, of_error, possible), Imagined(0.0, of_agreement, possible)
