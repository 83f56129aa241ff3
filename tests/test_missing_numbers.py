"""Texts such as NA among shares and measurements. The tables are synthetic, and can be counted."""

import pandas as pd
import pytest

from accuracy_estimate import InputError, InputWarning, assess
from tests.helpers import ignore_warnings

pytestmark = ignore_warnings

BOTH = {"A": "a", "B": "b"}


def assessed(last_a, last_b, **options):
    plots = pd.DataFrame(
        {"a": ["0.2", "0.4", "0.9", last_a], "b": ["0.8", "0.6", "0.1", last_b]}, dtype=object
    )
    return assess(plots, design="simple", **options)


@pytest.mark.parametrize(
    ("a", "b", "shares"), [("NA", "0.5", {"A": "a"}), ("NA", "NA", BOTH), ("", "N/A", BOTH)]
)
def test_a_plot_with_no_share_is_left_out(a, b, shares):
    with pytest.warns(InputWarning, match="usual code for a missing value"):
        result = assessed(a, b, shares=shares)
    assert result.proportion["estimate"]["A"] == pytest.approx((0.2 + 0.4 + 0.9) / 3)


def test_a_plot_with_no_measurement_is_left_out():
    with pytest.warns(InputWarning, match="usual code for a missing value"):
        result = assessed("NA", "0.5", reference_column="a", reference_as="measurements")
    assert result.proportion["estimate"]["a"] == pytest.approx((0.2 + 0.4 + 0.9) / 3)


@pytest.mark.parametrize(("a", "b", "shares"), [("NA", "0.5", BOTH), ("-", "1", {"A": "a"})])
def test_a_text_that_may_mean_zero_is_refused(a, b, shares):
    with pytest.raises(InputError, match="is not a number"):
        assessed(a, b, shares=shares)
