"""Selection with unequal probabilities, and the sharing of the drawn plots among interpreters."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from accuracy_estimate.planning.batches import share_plots
from accuracy_estimate.planning.selection import inclusion_probabilities, select


@pytest.mark.parametrize(
    ("sizes", "members", "n", "probabilities"),
    [
        ([1, 3], [7, 1], 2, [0.2, 0.6]),  # 2 × size/10
        ([1, 2, 20], [4, 3, 1], 3, [0.2, 0.4, 1]),  # the largest is certain, then 2 × size/10
        ([1, 10, 100], [4, 1, 1], 3, [0.25, 1, 1]),  # and then the second is certain too
        ([1, 2], [2, 1], 3, [1, 1]),
        ([0.1, 0.2], [2, 1], 2, [0.5, 1]),
    ],
)
def test_inclusion_probabilities_by_hand(sizes, members, n, probabilities):
    found = inclusion_probabilities(np.array(sizes, float), np.array(members), n)
    assert found == pytest.approx(probabilities)


def test_rounding_does_not_leave_a_certain_unit_just_below_one():
    # 2 × 49/98 is 1, but 49 × (2/98) is 0.9999999999999999 in floating point.
    assert inclusion_probabilities(np.array([1.0, 49]), np.array([49, 1]), 2)[1] == 1


def test_units_of_one_size_have_one_probability():
    chosen, probabilities = select(np.ones(2), np.array([15, 10]), 20, np.random.default_rng(0))
    assert len(set(chosen)) == 20
    assert set(chosen) <= set(range(25))
    assert probabilities == pytest.approx([0.8] * 20)


@pytest.mark.parametrize(
    ("sizes", "members", "n", "probabilities"),
    [
        ([1, 5], [15, 1], 2, [0.1] * 15 + [0.5]),
        ([9, 1, 2], [0, 6, 7], 8, [0.4] * 6 + [0.8] * 7),
        ([50, 1, 2], [2, 2, 1], 3, [1, 1, 0.25, 0.25, 0.5]),
        ([1, 2], [3, 4], 7, [1] * 7),
    ],
)
def test_each_drawn_unit_comes_once_with_its_own_probability(sizes, members, n, probabilities):
    """By hand, π = n × size/total size, among the units that are not certain."""
    rng, seen = np.random.default_rng(0), set()
    for _ in range(80):
        chosen, found = select(np.array(sizes, float), np.array(members), n, rng)
        assert len(set(chosen)) == n
        assert found == pytest.approx(np.array(probabilities)[chosen])
        seen |= set(chosen)
    assert seen == set(range(len(probabilities)))


@pytest.mark.parametrize(
    ("probabilities", "n"), [([0.1, 0.2, 0.7], 1), ([0.2, 0.85, 0.95], 2), ([0.1, 0.2, 0.7, 1], 2)]
)
def test_samples_are_as_frequent_as_sampford_says(probabilities, n):
    """A sample's probability is proportional to Σ (1 − π) × Π π/(1 − π) (Sampford 1967)."""
    uncertain = [unit for unit, p in enumerate(probabilities) if p < 1]
    weights = {}
    for sample in itertools.combinations(uncertain, n - probabilities.count(1)):
        own = [probabilities[unit] for unit in sample]
        weights[sample] = sum(1 - p for p in own) * math.prod(p / (1 - p) for p in own)
    sizes, members = np.array(probabilities), np.ones(len(probabilities), dtype=int)
    rng, draws = np.random.default_rng(0), 1000
    drawn = Counter(
        tuple(unit for unit in select(sizes, members, n, rng)[0] if unit in uncertain)
        for _ in range(draws)
    )
    for sample, weight in weights.items():
        p = weight / sum(weights.values())
        assert drawn[sample] / draws == pytest.approx(p, abs=4 * math.sqrt(p * (1 - p) / draws))


def shared_out(sizes, interpreters, doubles, seed):
    strata = np.repeat(np.arange(len(sizes)), sizes)
    return strata, share_plots(strata, interpreters, doubles, np.random.default_rng(seed))


def doubles_by_stratum(sizes, doubles, seed):
    strata, batches = shared_out(sizes, 2, doubles, seed)
    return np.bincount(strata[np.intersect1d(*batches)], minlength=len(sizes))


@pytest.mark.parametrize(
    ("sizes", "doubles", "expected"),
    [
        ([21, 11, 1], 0, [0, 0, 0]),
        ([21, 11, 1], 3, [1, 1, 1]),
        ([21, 11, 1], 9, [5, 3, 1]),  # one each, and the other six as 20 to 10 to 0
        ([3, 1, 1], 4, [2, 1, 1]),
        ([1, 1], 2, [1, 1]),
    ],
)
def test_every_stratum_has_a_plot_that_is_labelled_twice(sizes, doubles, expected):
    for seed in range(5):
        assert doubles_by_stratum(sizes, doubles, seed).tolist() == expected


def test_too_few_double_plots_go_to_the_strata_in_proportion():
    found = np.array([doubles_by_stratum([5, 3, 2], 2, seed) for seed in range(100)])
    assert set(found[:, 0]) == {1}
    assert set(found.sum(axis=1)) == {2}
    assert found.mean(axis=0) == pytest.approx([1, 0.6, 0.4], abs=0.2)  # four standard errors


@pytest.mark.parametrize(
    ("sizes", "interpreters", "doubles", "each", "each_pair"),
    [
        ([12], 3, 9, 7, 3),  # (12 + 9)/3 labels each, and 9/3 plots for each pair
        ([4, 4, 4], 3, 0, 4, 0),
        ([1] * 9, 3, 9, 6, 3),
        ([6, 6], 4, 12, 6, 2),
        ([3, 3, 3], 3, 3, 4, 1),
        ([4], 4, 4, 2, None),
        ([5], 3, 4, 3, None),
        ([2, 2], 4, 4, 2, None),
        ([1, 1], 4, 2, 1, None),
        ([5, 5], 3, 2, 4, None),
    ],
)
def test_work_that_divides_evenly_is_shared_evenly(sizes, interpreters, doubles, each, each_pair):
    for seed in range(8):
        strata, batches = shared_out(sizes, interpreters, doubles, seed)
        assert [len(set(batch)) for batch in batches] == [each] * interpreters
        assert set(np.concatenate(batches)) == set(range(len(strata)))
        loads = [np.bincount(strata[batch], minlength=len(sizes)) for batch in batches]
        assert np.ptp(loads, axis=0).max() <= 1
        if each_pair is not None:
            pairs = itertools.combinations(batches, 2)
            assert {len(np.intersect1d(*pair)) for pair in pairs} == {each_pair}
