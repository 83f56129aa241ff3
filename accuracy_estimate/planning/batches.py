"""Share the plots of a sample among interpreters."""

import heapq

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


def _doubles_by_stratum(sizes: Integers, doubles: int, rng: np.random.Generator) -> Integers:
    """Count the plots of each stratum that two interpreters will label.

    Each stratum gets one such plot, if there are enough for all strata. The rest are allocated in
    proportion to the plots that remain in each stratum.
    """
    least = 1 if doubles >= len(sizes) else 0
    others, left = sizes - least, doubles - least * len(sizes)
    if left == 0:
        return np.full(len(sizes), least)
    # Systematic rounding: each share goes up or down, and the sum is exact.
    running = (np.cumsum(others) * left + rng.integers(others.sum())) // others.sum()
    return np.asarray(least + np.diff(running, prepend=0))


def share_plots(
    strata: Integers, interpreters: int, doubles: int, rng: np.random.Generator
) -> list[Integers]:
    """Give the positions of each interpreter's plots, in random order.

    Each plot goes to the interpreter, or the pair, with the fewest plots of its stratum. So within
    a stratum, the interpreters' numbers of plots differ by one at most. Among equal pairs, the one
    that has shared the fewest plots comes first. Any other tie is decided by the smallest total
    number of plots.

    Args:
        strata: The stratum of each plot, numbered from 0.
        interpreters: The number of interpreters.
        doubles: The number of plots that go to two interpreters.
        rng: The source of random numbers.
    """
    sizes = np.bincount(strata)
    shuffled = rng.permutation(len(strata))
    by_stratum = np.split(
        shuffled[np.argsort(strata[shuffled], kind="stable")], sizes.cumsum()[:-1]
    )
    pairs = rng.permutation(np.transpose(np.triu_indices(interpreters, 1)))
    shared = np.zeros(len(pairs), dtype=np.int64)
    totals = np.zeros(interpreters, dtype=np.int64)
    batches: list[list[int]] = [[] for _ in range(interpreters)]

    for plots, twice in zip(by_stratum, _doubles_by_stratum(sizes, doubles, rng), strict=True):
        loads = np.zeros(interpreters, dtype=np.int64)
        for plot in plots[:twice]:
            keys = ((totals + loads)[pairs].sum(axis=1), shared, loads[pairs].sum(axis=1))
            best = np.lexsort(keys)[0]
            shared[best] += 1
            loads[pairs[best]] += 1
            for interpreter in pairs[best]:
                batches[interpreter].append(plot)
        lots = rng.permutation(interpreters)
        queue = sorted(zip(loads, totals, lots, range(interpreters), strict=True))
        for plot in plots[twice:]:
            load, total, lot, interpreter = queue[0]
            heapq.heapreplace(queue, (load + 1, total, lot, interpreter))
            batches[interpreter].append(plot)
        totals = np.array([len(batch) for batch in batches])
    return [rng.permutation(np.array(batch, dtype=np.int64)) for batch in batches]
