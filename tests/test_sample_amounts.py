"""The weights, counts and measurements that a sample's rows give to the estimators."""

import pandas as pd
import pytest

from accuracy_estimate import assess
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.matrix import Matrix
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.read import Request, read_sample, sample_of_matrix
from tests.helpers import ignore_warnings
from tests.plot_reading import read

PLOTS = {"map": list("aaaabbbb"), "ref": list("aaabbbba")}
PROBABILITIES = [0.1] * 4 + [0.01] * 4


@ignore_warnings
@pytest.mark.parametrize("name", ["inclusion_probability", "Probabilité d'inclusion"])
def test_probabilities_that_the_user_names_are_not_read_as_weights(name):
    table = pd.DataFrame(PLOTS | {"weight": 1, name: PROBABILITIES})
    result = assess(table, weight_column=name)
    # The weights are 10 and 100. Class a has 3 * 10 + 100 of 4 * 10 + 4 * 100.
    assert result.to_dict()["classes"]["a"]["proportion"]["estimate"] == pytest.approx(130 / 440)
    assert "option_unused" not in [warning.key for warning in result.warnings]


def test_the_inverses_of_probabilities_are_weights():
    name, weights = "Inclusion probability (1/p)", [2.5] * 4 + [7.5] * 4
    assert read(PLOTS | {name: weights}, weight_column=name).column("weight") == weights


def test_the_weights_that_the_user_names_have_priority_over_probabilities():
    table = PLOTS | {"w": range(1, 9), "inclusion_probability": 0.5}
    parts = read(table, weight_column="w").sample.parts
    assert (parts["weight"].tolist(), "probability" in parts) == (list(range(1, 9)), False)


@pytest.mark.parametrize(
    ("values", "warned"),
    [
        (PROBABILITIES, True),
        ([1] * 4 + [0.5] * 4, True),
        ([1.5] * 4 + [0.5] * 4, False),
        ([0.5] * 8, False),  # equal values give the same shares either way
        ([0.25] * 4 + [0.75] * 4, False),  # the shares of the strata add up to 1
        ([0.2] * 4 + [0.05] * 4, False),  # shares of the whole area add up to 1
    ],
)
def test_weights_that_could_be_probabilities_give_a_warning(values, warned):
    result = read(PLOTS | {"value": values}, weight_column="value")
    assert result.column("weight") == values
    assert result.warned == (["weights_like_probabilities"] if warned else [])


def test_a_column_called_weight_is_believed():
    assert not read(PLOTS | {"weight": PROBABILITIES}).warned


def test_a_regression_reads_whole_numbers_and_minus_one_as_measurements():
    options, notices = Options({"reference_as": "measurements"}), Notices()
    table = pd.DataFrame({"map": [1, 2, 3], "ref": [-1, 2, 5]})
    parts = read_sample(table, options, notices, Request(measured=True)).parts
    assert (parts["auxiliary"].tolist(), parts["value"].tolist()) == ([1, 2, 3], [-1, 2, 5])
    options.warn_of_unused(notices)
    assert not notices.warnings


def test_each_cell_of_a_matrix_counts_whole_units():
    counts = pd.DataFrame([[5, 1], [0, 7]], index=["a", "b"], columns=["a", "b"])
    parts = sample_of_matrix(Matrix("matrix", counts), Options()).parts
    assert parts[["row", "map", "reference", "count", "share"]].to_numpy().tolist() == [
        [1, "a", "a", 5, 1],
        [1, "a", "b", 1, 1],
        [2, "b", "a", 0, 1],
        [2, "b", "b", 7, 1],
    ]


def test_the_notes_call_the_column_probabilities_and_not_weights():
    table = PLOTS | {"inclusion_probability": PROBABILITIES}
    notes = read(table, weight_column="inclusion_probability").notices.notes
    roles = {note.values["role"].key for note in notes if note.key == "column_used"}
    assert roles == {"role_map", "role_reference", "role_probability"}
