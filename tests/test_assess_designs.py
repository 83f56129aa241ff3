"""Samples that do not quite fit their design. The expected figures are counted by hand."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import DesignError, assess
from tests.helpers import ignore_warnings

pytestmark = ignore_warnings


def plots(*rows, columns=("map", "reference")):
    """Each row is its labels, then how many plots have them."""
    return pd.DataFrame([row[:-1] for row in rows for _ in range(row[-1])], columns=list(columns))


EVEN = plots(("A", "A", 45), ("A", "B", 5), ("B", "B", 45), ("B", "A", 5))
CLUSTERS = EVEN.assign(cluster=np.arange(100) // 5)


def test_a_stratum_keeps_the_area_of_its_blank_plots():
    sample = CLUSTERS.assign(stratum=EVEN["map"], weight=10)
    sample.loc[50:64, "reference"] = ""
    found = assess(sample, {"A": 500, "B": 500})
    assert found.area["estimate"]["A"] == pytest.approx(500 * 45 / 50 + 500 * 5 / 35)


@pytest.mark.parametrize(
    ("sample", "areas", "options", "warning"),
    [
        (CLUSTERS, {"A": 500, "B": 500}, {}, 'confirm with design="two-stage"'),
        (CLUSTERS, {"A": 900, "B": 100}, {"design": "two-stage"}, "same inclusion probability"),
        (
            EVEN.assign(cluster=np.arange(100) % 20, stratum=EVEN["map"]),
            {"A": 500, "B": 500},
            {},
            "occur in several strata",
        ),
        (
            CLUSTERS.assign(stratum=EVEN["map"], weight=10),
            {"A": 550, "B": 450},
            {},
            "The weights were used",
        ),
        (EVEN, {"A": 500}, {"design": "simple"}, "no area for 'B'"),
        (
            pd.concat([EVEN, plots(("C", "A", 9))]),
            {"A": 500, "B": 500},
            {"recode": {"C": "B"}},
            "strata 'B', 'C', so they were pooled",
        ),
        (EVEN, {"A": 60, "B": 100}, {"fpc": True}, "read its sizes as numbers of units"),
    ],
)
def test_warnings(sample, areas, options, warning):
    assert warning in " ".join(assess(sample, areas, **options).warnings)


def test_clusters_that_fit_are_not_warned_of():
    assert not assess(CLUSTERS, {"A": 500, "B": 500}, "two-stage").warnings
    assert not assess(CLUSTERS.assign(stratum=EVEN["map"], weight=10), {"A": 5, "B": 5}).warnings


def test_a_refusal_counts_the_rows_that_were_left_out():
    with pytest.raises(DesignError, match="rows left out: 49 blank"):
        assess(plots(("A", "A", 1), ("A", "", 49), ("B", "B", 9)), {"A": 1, "B": 1})


def test_a_region_may_hold_a_stratum_that_its_plots_missed():
    rows = ("loss", "loss", "N", 50), ("loss", "loss", "S", 50), ("stable", "stable", "S", 100)
    sample = plots(*rows, columns=("map", "reference", "zone"))
    north = assess(sample, {"loss": 1000, "stable": 99_000}, by="zone").regions["N"]
    # With no hit in 100 plots, the rule of three allows 3% of the stratum.
    assert north.area["upper"]["stable"] > 0.03 * 99_000
    assert north.producers_accuracy["lower"]["loss"] < 0.5


def test_a_region_made_of_strata_is_no_larger_than_they_are():
    rows = ("A", "A", "N", 50), ("B", "B", "S", 49), ("B", "A", "S", 1)
    found = assess(
        plots(*rows, columns=("map", "reference", "zone")), {"A": 900, "B": 100}, by="zone"
    )
    uppers = [found.regions[zone].area["upper"][name] for zone, name in ("NA", "SB")]
    assert uppers == pytest.approx([900, 100], abs=0.1)
    assert round(uppers[1], 9) <= 100


@pytest.mark.parametrize(
    ("y", "options", "warning"),
    [
        ([0] * 8, {"population_size": 1000}, "cannot be relied on"),
        ([0] * 7 + [90], {"population_size": 1000}, "cannot be relied on"),
        (range(10, 90, 10), {"areas": {"all": 1000}, "area_unit": "ha"}, "share from 0 to 1"),
    ],
)
def test_regressions_that_mislead(y, options, warning):
    sample = {"map": [0, 1, 2, 3, 4, 5, 50, 60], "reference": list(y)}
    found = assess(sample, design="regression", population_mean=1, **options)
    assert warning in " ".join(found.warnings)
    assert found.area[["lower", "estimate", "upper"]].iloc[0].is_monotonic_increasing
