"""Random selection without replacement, with probability proportional to size."""

import numpy as np

from accuracy_estimate.planning.allocation import Floats, Ints


def inclusion_probabilities(sizes: Floats, members: Ints, n: int) -> Floats:
    """Compute π = n × size / total size for the members of each group.

    A member whose π would reach 1 is always selected. π is then computed again for the others.
    """
    certain = np.zeros(len(sizes), dtype=bool)
    while True:
        rest = members[~certain] @ sizes[~certain]
        scale = (n - members[certain].sum()) / rest if rest else 0
        probabilities = np.where(certain, 1, sizes * scale)
        over = ~certain & (probabilities > 1 - 1e-12)
        if not over.any():
            return probabilities
        certain |= over


def select(sizes: Floats, members: Ints, n: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """Select n members, and return their numbers and their inclusion probabilities.

    Group g has `members[g]` members, each of size `sizes[g]`. They are numbered group after group.

    Unequal sizes use the method of Sampford (1967, Biometrika 54), whose inclusion probabilities
    are exactly π. It takes each member with probability π, and starts again unless it has n
    members. It then accepts the sample with a probability proportional to the sample's Σ (1 − π).
    """
    total = int(members.sum())
    if np.ptp(sizes[members > 0]) == 0:
        return rng.choice(total, n, replace=False), np.full(n, n / total)
    probabilities = inclusion_probabilities(sizes, members, n)
    certain = members[probabilities == 1].sum()
    most = min(n - certain, total - n)  # Σ (1 − π) cannot exceed this
    while True:
        taken = rng.binomial(members, probabilities)
        if taken.sum() == n and rng.random() * most <= taken @ (1 - probabilities):
            break
    starts = np.cumsum(members) - members
    chosen = [
        starts[group] + rng.choice(members[group], taken[group], replace=False)
        for group in np.flatnonzero(taken)
    ]
    return np.concatenate(chosen), np.repeat(probabilities, taken)
