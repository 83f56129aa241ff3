"""A regression that lacks one of its inputs, and a weighted sum of every class."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import AccuracyError, assess, draw_sample
from accuracy_estimate.estimators.combinations import NormalAreas, combination
from tests.helpers import ignore_warnings, write_map

pytestmark = ignore_warnings


def test_a_regression_needs_the_mean_of_a_drawn_stratum_whose_area_was_rounded_to_zero():
    """The synthetic map has 20 pixels (1.8 ha) of class 1, and 4 pixels (0.36 ha) of class 2."""
    draw_sample(write_map("map.tif", [[1] * 20 + [2] * 4]), {1: 4, 2: 4}, seed=1, output="d.csv")
    plots = pd.read_csv("d.csv").assign(xi=[1.5, 2, 3, 4] * 2, yi=[1.5, 2.5, 3, 5] * 2)
    strata = pd.DataFrame({"stratum": [1, 2], "ha": [2, 0], "Xh": [2, None]})
    with pytest.raises(AccuracyError) as error:
        assess(plots, strata, mean_column="Xh", map_column="xi", reference_column="yi")
    assert error.value.problems[0].key == "bad_mean_column"


def test_the_scripts_bounds_of_a_weighted_sum_of_every_class_are_symmetric():
    """docs/methods.md: the bounds are ± z × SE. The sum is 90 + 2 × 10, and V = 64 (1 − 4 + 4)."""
    area = pd.DataFrame({"estimate": [90.0, 10.0]})
    joint = NormalAreas(64 * np.array([[1.0, -1], [-1, 1]]))
    found = combination(area, joint, np.array([1.0, 2]), 1.96)
    assert found == pytest.approx((110, 8, 110 - 1.96 * 8, 110 + 1.96 * 8))
