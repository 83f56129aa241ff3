"""The agreement between interpreters, counted by hand on a few synthetic plots."""

import math

import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.estimators.agreement import measure_agreement
from tests.helpers import ignore_warnings

AREAS = pd.DataFrame({"first": [10.0], "last": [14.0], "majority": [11.0]}, ["F"])


def agreement(*plots, has_classes=True):
    """Each plot is a text such as "1F 2N": interpreter 1 saw F, and interpreter 2 saw N."""
    rows = [
        (plot, plot, int(vote[0]), vote[1], len({vote[1] for vote in votes.split()}) > 1)
        for plot, votes in enumerate(plots)
        for vote in votes.split()
    ]
    labels = pd.DataFrame(rows, columns=["plot", "item", "interpreter", "label", "disputed"])
    return measure_agreement(labels, AREAS, has_classes=has_classes)


def test_two_interpreters_have_cohens_kappa():
    """They agree on 3 plots in 5. By chance they would on 4/5 × 2/5 + 1/5 × 3/5 = 11/25."""
    found = agreement("1F 2F", "1F 2F", "1F 2N", "1F 2N", "1N 2N")
    assert (found.plots, found.disputed, found.kappa_method) == (5, 2, "cohen")
    assert [found.overall, found.kappa] == pytest.approx([0.6, (15 - 11) / (25 - 11)])
    assert list(found.classes["agreement"]) == pytest.approx([4 / 6, 2 / 4])
    assert found.areas.loc["F", "range"] == 4


def test_three_interpreters_have_fleiss_kappa():
    """The plots agree in 3 of 3, 1 of 3, and 1 of 1 pairs. F has (1 + 2/3 + 0)/3 = 5/9."""
    found = agreement("1F 2F 3F", "1F 2F 3N", "1N 2N")
    chance = (5**2 + 4**2) / 9**2
    assert found.kappa_method == "fleiss"
    assert [found.overall, found.kappa] == pytest.approx([7 / 9, (7 / 9 - chance) / (1 - chance)])
    # Of the 10 labels that stand beside an F, 8 are F. Of the 4 beside an N, 2 are N.
    assert list(found.classes["agreement"]) == pytest.approx([0.8, 0.5])
    expected = [[1, 2, 3, 1, 1], [1, 3, 2, 0.5, 0], [2, 3, 2, 0.5, 0]]
    assert found.pairs.to_numpy().tolist() == [pytest.approx(row) for row in expected]


def test_an_interpreter_who_labels_plots_twice_is_compared_with_themselves():
    """Of the 8 labels, 5 are F. The two labels of a plot agree on 3 plots in 4."""
    found = agreement("1F 1F", "1F 1F", "1F 1N", "1N 1N")
    chance = (5**2 + 3**2) / 8**2
    kappa = (0.75 - chance) / (1 - chance)
    assert (found.kappa_method, found.kappa) == ("fleiss", pytest.approx(kappa))
    assert found.pairs.to_numpy().tolist() == [pytest.approx([1, 1, 4, 0.75, kappa])]


def test_kappa_is_undefined_with_one_class():
    found = agreement("1F 2F", "1F 2F")
    assert found.overall == 1
    assert math.isnan(found.kappa)


def test_shares_and_measurements_have_no_kappa():
    found = agreement("1F 2F", "1F 2N", "1N 2N", has_classes=False)
    assert found.overall == pytest.approx(2 / 3)
    assert math.isnan(found.kappa)
    assert found.classes.empty
    assert found.pairs["kappa"].isna().all()


@ignore_warnings
@pytest.mark.parametrize("order", ["FN", "NF"])
def test_equal_shares_go_to_the_first_class_by_name(order):
    first = pd.DataFrame({"plotid": range(4), "F": [50, 100, 0, 0], "N": [50, 0, 100, 100]})
    second = first.assign(F=[40, 100, 0, 0], N=[60, 0, 100, 100])
    shares = {name: name for name in order}
    result = assess([first, second], design="simple", repeats="first", shares=shares)
    assert result.agreement.overall == pytest.approx(3 / 4)  # plot 0 is F for one, N for the other
