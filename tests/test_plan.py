"""`plan`. Published figures: Olofsson's OpenMRV tutorials, and Olofsson et al. (2014)."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import AccuracyError, assess, plan_sample
from accuracy_estimate.workflow.plan_bounds import bounds_of_samples
from tests.helpers import EXAMPLES, ignore_warnings

pytestmark = ignore_warnings

COLOMBIA = EXAMPLES / "colombia/areas.csv"
EXPECTED = {"forest": 0.0005, "non-forest": 0.002, "disturbance": 0.8, "buffer": 0.0075}


def colombia(**options):
    return plan_sample(COLOMBIA, target="disturbance", expected=EXPECTED, z=2, **options)


def test_colombia_without_a_buffer():
    areas = {"forest": 658196561513, "non-forest": 462219395097, "disturbance": 15594353281}
    found = plan_sample(
        areas,
        target="disturbance",
        expected=dict(zip(areas, [0.001, 0.002, 0.8], strict=True)),
        z=2,
    )
    assert (round(found.required, 2), found.total, found.meets_target) == (598.59, 599, True)


def test_colombia_with_a_buffer(cli):
    flags = [f"--expected={name}={share}" for name, share in EXPECTED.items()]
    outcome = cli(
        "plan --target disturbance --z 2 --margin 0,25 --allocation proportional --json "
        "-o plan.csv --areas",
        COLOMBIA,
        *flags,
    )
    found = outcome.json
    assert (round(found["required"], 2), found["total"]) == (502.26, 502)
    assert list(found["allocation"].values()) == [277, 204, 7, 14]
    assert "misses the target of 25.0%" in outcome.err
    assert Path("plan.csv").read_text().startswith("stratum,n,area_ha\nforest,277,62559711.3")


def test_simple_random_sizes():
    assert (
        plan_sample(design="simple", target="a", expected={"a": 0.8}, margin=0.05, z=2).total == 400
    )
    rare = plan_sample(design="simple", target="a", expected={"a": 0.014}, z=2)
    assert round(rare.required, 1) == 4507.4  # the tutorial's 4,600 comes from a rounded variance


def test_a_simple_sample_has_the_variance_of_the_expected_share():
    # By hand: q = 0.1 × 0.5 + 0.9 × 0.2 = 0.23, and SE = 0.2 × 0.1 / 2, so n = 0.23 × 0.77 / 0.01².
    options = {"target": "a", "expected": {"a": 0.5, "b": 0.2}, "margin": 0.2, "z": 2}
    areas = {"a": 0.1, "b": 0.9}
    assert plan_sample(areas, **options).simple_random_size == pytest.approx(1771)
    assert plan_sample(areas, design="simple", **options).total == 1771


def test_olofsson_2014():
    areas = {"loss": 0.02, "gain": 0.015, "forest": 0.32, "other": 0.645}
    found = plan_sample(
        areas, expected=dict(zip(areas, [0.7, 0.6, 0.9, 0.95], strict=True)), standard_error=0.01
    )
    assert found.total == 641


def test_allocations_by_hand():
    def allocate(allocation, **options):
        expected = {"a": 0.5, "b": 0.1}
        found = plan_sample(
            {"a": 10**5, "b": 9 * 10**5},
            target="a",
            expected=expected,
            allocation=allocation,
            budget=320,
            **options,
        )
        return list(found.allocation.values())

    assert allocate("proportional") == [32, 288]
    assert allocate("equal") == [160, 160]
    assert allocate("mean") == [96, 224]
    assert allocate("neyman") == [50, 270]  # 0.1 × 0.5 against 0.9 × 0.3
    assert allocate("proportional", minimum=60) == [60, 260]


@pytest.mark.parametrize("allocation", ["neyman", "proportional", "equal", "mean"])
def test_the_expected_margin_is_that_of_the_final_allocation(allocation):
    found = colombia(allocation=allocation, minimum=30)
    strata = found.strata
    variance = (
        strata["share"] ** 2 * strata["expected"] * (1 - strata["expected"]) / strata["n"]
    ).sum()
    assert found.expected_margin == pytest.approx(
        2 * math.sqrt(variance) / strata["share"]["disturbance"]
    )
    assert (min(found.allocation.values()) >= 30, sum(found.allocation.values())) == (
        True,
        found.total,
    )
    assert colombia(allocation=allocation, minimum=30, budget=333).total == 333


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (
            "--target disturbance --expected disturbance=1.2",
            ["'disturbance'", "between 0 and 1", "1.2"],
        ),
        ("--target disturbance --expected disturbance=-0.1", ["between 0 and 1"]),
        ("--target water --expected disturbance=0.8", ["no class 'water'"]),
        ("--target disturbance --expected water=0.8", ["no class 'water'"]),
        ("--target disturbance", ["--expected"]),
        ("--target disturbance --expected disturbance", ["CLASS=SHARE"]),
        ("--target disturbance --expected disturbance=0.8 --margin 25", ["--margin", "0.25"]),
        (
            "--target disturbance --expected disturbance=0.8 --budget 100 --minimum 30",
            ["budget of 100"],
        ),
        ("--expected forest=0.9", ["user's accuracy in 'non-forest'"]),
    ],
)
def test_refusals(cli, flags, words):
    cli(f"plan {flags} --areas", COLOMBIA).refused(*words)


@ignore_warnings
def test_sizes_with_no_unit_may_be_percentages():
    options = {"target": "loss", "expected": {"loss": 0.8, "stable": 0.002}}
    found = plan_sample({"loss": 2, "stable": 98}, **options)
    assert found.allocation == plan_sample({"loss": 0.02, "stable": 0.98}, **options).allocation
    assert 'area_unit="pixels"' in found.warnings[0]


@ignore_warnings
def test_a_simple_plan_doubts_a_share_far_from_the_maps():
    found = plan_sample({"a": 2e3, "b": 98e3}, target="a", expected={"a": 0.7}, design="simple")
    assert "covers 2.00% on the map" in found.warnings[0]


def plots(**strata):
    """A sample from each stratum's hits of class a, and its units."""
    rows = [(h, "a" if i < x else "b") for h, (x, n) in strata.items() for i in range(n)]
    return pd.DataFrame(rows, columns=["map", "reference"])


def test_expected_bounds_of_a_simple_sample_are_clopper_and_pearsons():
    # The median sample has 10 of 100, and R's binom.test(10, 100) gives 0.04900469 to 0.17622260.
    found = plan_sample(design="simple", target="a", expected={"a": 0.1}, budget=100)
    assert found.to_dict()["expected_bounds"] == pytest.approx(
        {"lower": -0.5099531, "upper": 0.762226, "confidence": 0.95}
    )


def test_the_bounds_of_each_likely_sample_are_those_of_assess():
    hits = np.array([[24, 30, 0], [0, 2, 1]])
    found = np.array(bounds_of_samples(np.array([0.02, 0.98]), np.array([30, 200]), hits, 0.95))
    for (first, second), figures in zip(hits.T, found.T, strict=True):
        shares = assess(plots(a=(first, 30), b=(second, 200)), {"a": 2, "b": 98}).proportion
        assert figures == pytest.approx(shares.loc["a", ["estimate", "lower", "upper"]].tolist())


def test_the_advice_narrows_the_bounds_of_random_samples_as_it_says():
    found = colombia(minimum=30)
    assert found.meets_target
    assert found.expected_bounds.upper > 3 * found.expected_margin
    assert found.to_narrow.bounds.width < 0.67 * found.expected_bounds.width
    strata = found.strata
    units = np.array([n + found.to_narrow.add.get(name, 0) for name, n in strata["n"].items()])
    hits = np.random.default_rng(5).binomial(units, strata["expected"], (4000, len(units)))
    estimate, _, upper = bounds_of_samples(strata["share"].to_numpy(), units, hits.T, 0.95)
    assert np.median(upper / estimate - 1) == pytest.approx(found.to_narrow.bounds.upper, rel=0.05)


def test_no_bounds_are_promised_where_most_samples_miss_the_target():
    found = plan_sample(design="simple", target="a", expected={"a": 1e-9}, budget=100)
    assert (found.expected_bounds, found.to_narrow) == (None, None)


def top_up(areas=None, **options):
    areas = areas or {"a": 10**4, "b": 9 * 10**4}
    sample = plots(a=(12, 24), b=(0, 24))
    return plan_sample(areas, samples=sample, area_unit="pixels", **options)


def test_a_top_up_by_hand():
    # The smoothed shares are 0.5 and 0.02, so W S is 0.05 and 0.126: 100 and 252 of 352 units.
    found = top_up(target="a", budget=304)
    assert (found.allocation, found.existing) == ({"a": 76, "b": 228}, {"a": 24, "b": 24})
    assert top_up(target="a", budget=10).allocation == {"a": 0, "b": 10}
    # The estimate is 0.05, so SE = 0.01, and (0.176 / 0.01)² = 309.8 units in all.
    assert top_up(target="a", margin=0.4, z=2).total == 310 - 48
    # For overall accuracy the shares are 0.5 and 0.98, which have the same deviations.
    assert top_up(budget=304).allocation == found.allocation
    assert top_up(standard_error=0.5).total == 0


def test_a_top_up_stays_within_the_pixels():
    assert top_up({"a": 30, "b": 270}, target="a", budget=200).allocation == {"a": 6, "b": 194}
    with pytest.raises(AccuracyError, match="252 pixels"):
        top_up({"a": 30, "b": 270}, target="a", budget=253)


def test_a_top_up_fills_a_stratum_with_no_sample():
    found = top_up({"a": 10**4, "b": 9 * 10**4, "c": 50}, target="a", budget=40, minimum=20)
    assert found.allocation == {"a": 0, "b": 20, "c": 20}


def test_a_labelled_drawn_file_needs_no_areas(cli):
    drawn = pd.read_csv(Path(__file__).parent / "stored/drawn.csv", dtype=str)
    drawn.assign(reference=drawn["stratum"]).to_csv("labelled.csv", index=False)
    command = f"plan --samples labelled.csv --target {drawn['stratum'][0]} --budget 30"
    assert "To add: 30 new units, beside the 12" in cli(f"{command} -o top.csv").out
    assert pd.read_csv("top.csv")["n"].sum() == 30
    cli(f"{command} --design simple").refused("stratified")
    cli(f"{command} -o labelled.csv").refused("labelled.csv")
    cli("plan --samples labelled.csv --target water").refused("no class 'water'")
