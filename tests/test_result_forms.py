"""The result of `assess` as data, as text, and combined by the user. Samples are synthetic."""

import math

import pandas as pd
import pytest

from accuracy_estimate import InputError, accuracy_estimate, assess
from accuracy_estimate.workflow.reporting import as_assessment
from tests.helpers import ignore_warnings

pytestmark = ignore_warnings

# Class 1 is 100 × 3/4 + 300 × 1/4 = 150, with V = (100² + 300²) × 3/16 / 3 = 6250.
MATRIX, AREAS = {1: {1: 3, 2: 1}, 2: {1: 1, 2: 3}}, {1: 100, 2: 300}


def counted(**options):
    return assess(matrix=MATRIX, areas=AREAS, area_unit="ha", **options)


def test_a_class_is_named_by_its_code_as_a_number_or_as_text():
    found = counted()
    assert found.combine({1: 2})["estimate"] == pytest.approx(300)
    assert found.combine({1: 2, "1": 1})["estimate"] == pytest.approx(450)


@pytest.mark.parametrize("weight", [math.nan, math.inf, "1"])
def test_a_weight_must_be_a_finite_number(weight):
    with pytest.raises(InputError) as stop:
        counted().combine({1: weight})
    assert [problem.key for problem in stop.value.problems] == ["bad_class_weight"]


def test_areas_per_year_need_a_number_of_years():
    yearly = counted(years=5).to_dict()["classes"]["1"]["area_per_year"]
    assert yearly["estimate"] == pytest.approx(30)
    assert counted().to_dict()["classes"]["1"]["area_per_year"] is None
    assert counted().combined_per_year is None


def test_a_measurement_has_its_variance_as_its_covariance_and_no_accuracy():
    """The total is 100 times the mean of 1, 2, 3 and 6, so V = 100² × 14/3 / 4."""
    options = {"reference_column": "yi", "reference_as": "measurements", "population_size": 100}
    data = assess({"yi": [1, 2, 3, 6]}, design="simple", **options).to_dict()
    assert data["covariance"]["yi"]["yi"] == pytest.approx(100**2 * 14 / 12)
    assert data["overall_accuracy"]["estimate"] is None


def test_changing_the_covariance_table_leaves_the_result_alone():
    found = as_assessment(accuracy_estimate(matrix=MATRIX, areas=AREAS, pixel_size=1))
    table = found.covariance
    table.iloc[0, 0] = 0
    assert found.combine({1: 1})["se"] == pytest.approx(6250**0.5)


def test_the_printed_result_has_every_table_and_the_unit_of_the_areas():
    heading, *others = (table.split("\n")[0] for table in repr(counted(years=5)).split("\n\n"))
    assert heading.startswith("area (ha;")
    accuracies = ["users_accuracy", "producers_accuracy", "overall", "error_matrix"]
    assert others == ["proportion", *accuracies, "area_per_year"]


def test_the_agreement_of_interpreters_is_in_the_data():
    ids = pd.DataFrame({"plotid": [1, 2, 3, 4]})
    labels = [ids.assign(reference=list(own)) for own in ("AABB", "ABBB")]
    data = assess(labels, design="simple", repeats="first").to_dict()
    assert data["agreement"]["overall"] == 0.75
