"""Codes that stand for "not labelled yet", as in "Rows that are left out" in docs/inputs.md."""

import numpy as np
import pytest

from accuracy_estimate.readers.samples.missing import unlabelled_codes, unlabelled_numbers

# GIS programs use the ends of the integer types for nodata, or the number just above the lowest.
TYPE_ENDS = [-(2**7), 2**8 - 1, 2**16 - 1]
TYPE_ENDS += [end for bits in (15, 31) for end in (-(2**bits), 1 - 2**bits, 2**bits - 1)]


@pytest.mark.parametrize("code", [*TYPE_ENDS, -1, -99, -9999, -99.9, 999, -3.4e38, 3.4e38, "todo"])
def test_a_usual_code_for_no_value_is_no_class(code):
    assert unlabelled_codes(["1", "2", "3", str(code)], ["1", "2"]) == ([str(code)], [])


@pytest.mark.parametrize(
    ("labels", "on_map", "sure", "possible"),
    [
        ("1 255 -1", "1 255 -1", "", ""),
        ("forest -1", "", "-1", ""),
        ("1 2 -1", "", "-1", ""),
        ("0 1 2 -1", "", "-1", ""),
        ("0 1 -1", "0 1", "-1", ""),
        # A legend of change may have -1 for loss.
        ("0 1 -1", "", "", "-1"),
        ("0 1 -1 -9999 cloud", "", "-9999", "-1"),
        ("-2 2 -1", "-2 2", "", "-1"),
        # A legend may end with 99 for "other", or have codes of three digits.
        ("1 2 99", "1 2", "", "99"),
        ("10 50 255", "", "255", ""),
        ("10 51 255", "", "", "255"),
        ("111 311 999", "111 311", "", "999"),
        # A new field of a shapefile is 0.
        ("1 2 0", "1 2", "", "0"),
        ("0 1 -5", "0 1", "", "-5"),
        ("1 2 0", "", "", ""),
        ("1 2 3", "2 3", "", ""),
        ("-1 0 1 -2", "-1 1", "", ""),
    ],
)
def test_the_legend_decides_whether_a_code_may_be_a_class(labels, on_map, sure, possible):
    assert unlabelled_codes(labels.split(), on_map.split()) == (sure.split(), possible.split())


@pytest.mark.parametrize(
    ("values", "minus_one", "codes"),
    [
        ([0, 0.5, 99, 255, -9999], False, [-9999]),
        ([0.2, 0.5, -1], True, [-1]),
        ([0, 0.5, -1], False, []),
        ([0, 0.5, -2], True, []),
        # Measurements of change are negative too.
        ([-0.1, -1, -99], True, [-99]),
        ([-19, -99], True, [-99]),
        ([-20, -99, -9999], True, [-9999]),
    ],
)
def test_codes_among_measurements(values, minus_one, codes):
    values = np.array(values, dtype=float)
    assert values[unlabelled_numbers(values, minus_one=minus_one)].tolist() == codes
