"""The exact bounds of Kappa, and of sums and differences, on small synthetic samples.

The expected values come from the formulas of docs/methods.md, and from tests/worked_bounds.py.
"""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import accuracy_estimate, assess
from accuracy_estimate.workflow.reporting import as_assessment
from tests.helpers import ignore_warnings
from tests.worked_bounds import Worked, limits, plots

pytestmark = ignore_warnings

Z = 1.959963985  # R: qnorm(0.975)
AREAS = {"A": 100, "B": 300, "C": 600}
SAMPLE = plots(AA=7, AB=2, AC=1, BB=5, BA=1, CC=7, CB=1)


def weights_of(sample, areas):
    strata = sample["map"]
    return (strata.map(areas) / strata.map(strata.value_counts())).to_numpy()


def worked_kappa(sample, weights, holds, strata, **options):
    """κ = 1 − D/E, its standard error, and its bounds as a ratio and on the scale of atanh κ."""
    weights, classes = np.asarray(weights) / np.sum(weights), sorted(set("".join(holds.values())))
    on_map, true = (
        {k: weights[sample[side] == k].sum() for k in classes} for side in ("map", "reference")
    )
    chance = 1 - sum(on_map[k] * true[k] for k in classes)

    def x(mapped, reference):
        return 2 - true[mapped] - on_map[reference] - chance

    y = (sample["map"] != sample["reference"]).to_numpy(float)
    xs = np.array([x(*pair) for pair in zip(sample["map"], sample["reference"], strict=True)])
    kappa = 1 - weights @ y / chance
    terms = pd.Series(weights * (y - (1 - kappa) * xs) / chance).groupby(list(strata))
    error = (terms.var() * terms.size() * pd.Series(options.get("scale", 1), terms.groups)).sum()
    error **= 0.5
    errors = {
        h: (1, min(x(m, r) for m in own for r in classes if r != m)) for h, own in holds.items()
    }
    agreements = {h: (0, max(x(m, m) for m in own)) for h, own in holds.items()}
    expected = Worked(strata, weights, **options)
    least, most = expected.bounds(y, xs, hit=errors, miss=agreements, second=True)
    reach = Z * error / (1 - kappa**2) if abs(kappa) < 1 else 0
    on_atanh = np.tanh(np.arctanh(kappa) + np.array([-reach, reach])) if reach else [kappa] * 2
    return [kappa, error, min(1 - most, on_atanh[0]), max(1 - least, on_atanh[1])]


def figures(row):
    return list(row[["estimate", "se", "lower", "upper"]])


@pytest.mark.parametrize(
    "sample",
    [
        SAMPLE,
        plots(AA=8, BB=6, CC=9),
        plots(AA=2, AB=3, BB=2, BC=3, CC=3, CA=2),
        plots(AA=1, AB=4, BB=1, BC=4, CC=1, CA=2, CB=3),
    ],
    ids=["good map", "no error", "poor map", "worse than chance"],
)
def test_kappa_of_a_stratified_sample(sample):
    expected = worked_kappa(sample, weights_of(sample, AREAS), {k: k for k in AREAS}, sample["map"])
    assert figures(assess(sample, AREAS).kappa) == pytest.approx(expected)


@pytest.mark.parametrize(
    "sample",
    [SAMPLE, plots(AA=1, AB=9, BA=8, BB=2), plots(AA=30, AB=1, BA=1, BB=1)],
    ids=["good map", "worse than chance", "one large class"],
)
def test_kappa_of_a_simple_sample(sample):
    holds, strata = {"all": "".join(set(sample["map"]))}, ["all"] * len(sample)
    expected = worked_kappa(sample, [1] * len(sample), holds, strata)
    assert figures(assess(sample, design="simple").kappa) == pytest.approx(expected)


def test_kappa_is_uncertain_unless_every_stratum_was_drawn_whole():
    areas = {"A": 10, "B": 30, "C": 60}
    scale = {"A": 0, "B": 1 - 6 / 30, "C": 1 - 8 / 60}
    holds = {k: k for k in areas}
    expected = worked_kappa(SAMPLE, weights_of(SAMPLE, areas), holds, SAMPLE["map"], scale=scale)
    found = assess(SAMPLE, areas, area_unit="pixels", fpc=True)
    assert figures(found.kappa) == pytest.approx(expected)


def test_kappa_of_a_region_uses_the_shares_within_the_region():
    north = plots(AA=7, AB=2, BB=5, BA=1)
    sample = pd.concat([north.assign(stratum="N"), plots(AA=2, BB=3).assign(stratum="S")])
    sample["region"] = sample["stratum"].map({"N": "north", "S": "south"})
    found = assess(sample, {"N": 100, "S": 900}, by="region").regions["north"]
    expected = worked_kappa(north, [1] * 15, {"N": "AB"}, ["N"] * 15)
    assert figures(found.kappa) == pytest.approx(expected)


def test_kappa_is_undefined_with_one_class():
    assert assess(plots(AA=5), design="simple").kappa.isna().all()


def worked_combination(sample, areas, weights):
    """The formula of "Sums and differences", with V = Σ A_h² s_h² / n_h."""
    y = sample["reference"].map(weights).fillna(0).to_numpy(float)
    unit, total = weights_of(sample, areas), sum(areas.values())
    sides = np.maximum(y, 0), np.maximum(-y, 0)
    covariance = sum(
        area**2 * np.cov([side[own] for side in sides]) / own.sum()
        for name, area in areas.items()
        for own in [(sample["map"] == name).to_numpy()]
    )
    errors = np.sqrt(covariance.diagonal())
    r = covariance[0, 1] / errors.prod() if errors.all() else 0
    distances = []
    for side, largest in zip(sides, (max(weights.values()), -min(weights.values())), strict=True):
        if largest <= 0:
            distances.append([0, 0])
            continue
        bounds = np.array(Worked(sample["map"], unit).bounds(side / largest))
        distances.append(abs(bounds * largest * total - unit @ side))

    def reach(a, b):
        a0, b0 = np.minimum([a, b], Z * errors)
        missed = 2 * ((a**2 - a0**2) * (b**2 - b0**2)) ** 0.5
        return (a**2 + b**2 - 2 * r * a0 * b0 + missed) ** 0.5

    (p_below, p_above), (n_below, n_above) = distances
    estimate, error = unit @ y, (covariance.trace() - 2 * covariance[0, 1]) ** 0.5
    return [estimate, error, estimate - reach(p_below, n_above), estimate + reach(p_above, n_below)]


@pytest.mark.parametrize("total", [1000, 1])
@pytest.mark.parametrize(
    "weights",
    [
        {"A": 1, "B": 1},
        {"A": 1, "B": -1},
        {"A": 3, "B": 2, "C": -0.5},
        {"A": -2, "B": -1},
        {"C": 2.5},
    ],
    ids=str,
)
def test_a_combination_of_areas(weights, total):
    areas = {name: area * total / 1000 for name, area in AREAS.items()}
    found = assess(SAMPLE, areas, area_unit="ha").combine(weights)
    assert figures(found) == pytest.approx(worked_combination(SAMPLE, areas, weights))


@pytest.mark.parametrize("weights", [{"A": 1, "C": -1}, {"C": 1, "A": -1}], ids=str)
def test_a_difference_with_a_class_that_has_no_variance(weights):
    sample = plots(AA=7, AB=2, BB=5, BA=1, CC=7)
    expected = worked_combination(sample, AREAS, weights)
    assert figures(assess(sample, AREAS).combine(weights)) == pytest.approx(expected)


def test_a_difference_of_two_rare_classes_allows_for_a_missed_plot():
    """Each class has one plot in 40, so each upper bound lies beyond z standard errors."""
    sample, weights = plots(AA=38, AB=1, AC=1, BB=5, CC=5), {"B": 1, "C": -1}
    areas = {"A": 980, "B": 10, "C": 10}
    expected = worked_combination(sample, areas, weights)
    assert figures(assess(sample, areas).combine(weights)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ({"A": 1}, [150, 1, 0, 150 + 1.96 * 6250**0.5]),
        ({"B": 2}, [500, 2, 500 - 1.96 * 2 * 6250**0.5, 800]),
        ({"A": -1}, [-150, 1, -150 - 1.96 * 6250**0.5, 0]),
        ({"B": -2}, [-500, 2, -800, -500 + 1.96 * 2 * 6250**0.5]),
        ({"A": 1, "B": -1}, [-100, 2, -400, -100 + 1.96 * 2 * 6250**0.5]),
    ],
    ids=str,
)
def test_the_bounds_of_the_r_script_stay_within_the_possible_values(weights, expected):
    """A is 100 × 3/4 + 300 × 1/4, with V = (100² + 300²) × 3/16 / 3 = 6250. B is 400 − A."""
    matrix = {"A": {"A": 3, "B": 1}, "B": {"A": 1, "B": 3}}
    result = accuracy_estimate(matrix=matrix, areas={"A": 100, "B": 300}, pixel_size=1)
    found = as_assessment(result).combine(weights)
    assert [found["estimate"], found["se"] / 6250**0.5, *limits(found)] == pytest.approx(expected)


@pytest.mark.parametrize("area", [137, 100, 3])
def test_a_kappa_of_zero_has_no_margin_of_error(area):
    # Both map classes hold 30% of A, so the agreement is exactly that of chance.
    kappa = assess(plots(AA=3, AB=7, BA=3, BB=7), {"A": area, "B": 911}).kappa
    assert kappa["estimate"] == 0
    assert np.isnan(kappa["margin_of_error"])
