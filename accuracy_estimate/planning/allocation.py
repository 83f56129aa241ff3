"""Sharing a sample among strata, in whole numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]

ALLOCATIONS = ("neyman", "proportional", "equal", "mean")


def allocation_shares(method: str, weights: Floats, deviations: Floats) -> Floats:
    """Each stratum's share of the sample (Cochran 1977, Sampling Techniques, section 5.5).

    Proportional is W_h, equal is 1/H, mean is halfway between those, and Neyman is
    W_h S_h / Σ W_h S_h, which gives the least variance.
    """
    equal = np.full(len(weights), 1 / len(weights))
    shares: Floats = {
        "proportional": weights,
        "equal": equal,
        "mean": (weights + equal) / 2,
        "neyman": weights * deviations,
    }[method]
    return shares / float(shares.sum())


def whole_numbers(amounts: Floats, total: int) -> Ints:
    """Round down, then give what is left of `total` to the largest remainders."""
    counts = np.floor(amounts + 1e-9).astype(np.int64)
    counts[np.argsort(counts - amounts, kind="stable")[: total - counts.sum()]] += 1
    return np.asarray(counts)


def within_budget(shares: Floats, budget: int, least: Floats, most: Floats) -> Ints:
    """Allocate exactly `budget` units, as near to `shares` as the limits of the strata allow.

    Each stratum gets k × its share, kept between `least` and `most`. Bisection finds the k for
    which these amounts add up to the budget.
    """
    shares = np.maximum(shares, 1e-12)  # so that a stratum with no share can take an overflow
    low, high = 0.0, budget / shares.min()
    for _ in range(200):
        middle = (low + high) / 2
        if middle in (low, high):  # no float lies between them
            break
        if np.clip(middle * shares, least, most).sum() < budget:
            low = middle
        else:
            high = middle
    return whole_numbers(np.clip(high * shares, least, most), budget)
