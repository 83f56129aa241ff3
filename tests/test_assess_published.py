"""Published figures. The data sets belong to their authors, named in each test."""

import pandas as pd
import pytest

from accuracy_estimate import DesignError, assess
from tests.helpers import EXAMPLES, ignore_warnings

pytestmark = ignore_warnings


def near(values, digits):
    return pytest.approx(values, abs=0.5001 * 10.0**-digits)


def test_colombia():
    # Olofsson's OpenMRV tutorial on stratified estimation.
    found = assess(matrix=EXAMPLES / "colombia/matrix.csv", areas=EXAMPLES / "colombia/areas.csv")
    assert list(found.proportion["estimate"]) == near([0.577809, 0.399104, 0.023087, 0], 6)
    assert list(found.proportion["se"]) == near([0.006750, 0.006344, 0.003717, 0], 6)
    assert list(found.producers_accuracy["estimate"][:3]) == near([0.939, 0.984, 0.535], 3)
    assert found.overall_accuracy["estimate"] == near(0.948, 3)
    assert (found.area_unit, found.mapped_area["buffer"]) == ("ha", near(3259944.84, 2))


def test_stehman_2014():
    # The paper's example, with standard errors from R's mapaccuracy 0.1.2.
    plots = {
        "stratum": list("AAAAAAAAAABBBBBBBBBBCCCCCCCCCCDDDDDDDDDD"),
        "map": list("AAAAAAABBBABBBBBBBBBBBCCCCCCBBDDDDDDDDDD"),
        "reference": list("AAAAACBABCABBBBBAABBCCCCCDDBBADDDDDDDCCB"),
    }
    found = assess(plots, {"A": 40000, "B": 30000, "C": 20000, "D": 10000}, fpc=True).to_dict()
    classes = found["classes"]
    rows = [found["overall_accuracy"], classes["A"]["proportion"], classes["C"]["proportion"]]
    rows += [classes["B"]["users_accuracy"], classes["B"]["producers_accuracy"]]
    assert [row["estimate"] for row in rows] == near([0.63, 0.35, 0.20, 0.574468, 0.794118], 6)
    assert [row["se"] for row in rows] == near(
        [0.084642, 0.082248, 0.064280, 0.124782, 0.116548], 6
    )


def test_the_tutorials_simple_random_sample():
    # 14 of 100: p(1 − p)/(n − 1). The tutorial's own 0.001414 is a misprint.
    found = assess({"reference": ["loss"] * 14 + ["other"] * 86}, design="simple").proportion.loc[
        "loss"
    ]
    assert found["se"] ** 2 == near(0.001216, 6)
    assert (found["half_width"], found["margin_of_error"]) == (near(0.0684, 4), near(0.49, 2))


@pytest.mark.parametrize(
    ("file", "design", "areas", "errors", "overall"),
    [
        (
            "stratified",
            "stratified",
            [138436.63, 5829.38, 70545.99],
            [2709.38, 712.02, 2711.11],
            0.91445,
        ),
        ("simple", "simple", [142635.17, 7733.23, 64443.60], [4542.15, 1791.42, 4406.74], 0.954),
        (
            "simple",
            "post-stratified",
            [141812.36, 6151.51, 66848.13],
            [1981.40, 438.60, 2024.68],
            0.95353,
        ),
        ("systematic", "systematic", [134164.59, 2973.18, 77674.24], None, 0.92042),
    ],
)
def test_tinigua(data, file, design, areas, errors, overall):
    # Colombia's SMByC; the estimates are AcATaMa's.
    plots = pd.read_csv(data / f"tinigua/{file}.csv")
    from_map = assess(
        plots.drop(columns="map"), design=design, map=data / "tinigua/change-2019-2020.tif"
    )
    from_table = assess(plots, {1: 1611984, 2: 63375, 5: 711441}, design, pixel_size=0.09)
    for found in (from_map, from_table):
        assert list(found.area["estimate"]) == near(areas, 2)
        assert errors is None or list(found.area["se"]) == near(errors, 2)
        assert found.overall_accuracy["estimate"] == near(overall, 5)
        assert list(found.mapped_area) == near([145078.56, 5703.75, 64029.69], 2)
    if design == "stratified":  # from R's survey
        assert list(from_map.producers_accuracy["se"]) == near([0.010321, 0.094642, 0.026562], 6)


def test_fiji(data):
    # Fiji's national forest monitoring system.
    found = assess(data / "fiji/samples.csv", data / "fiji/areas.csv")
    published = {"111": 853480.476, "112": 109636.692, "171": 14588.967, "172": 785.355}
    published |= {"711": 28800.122, "712": 26.564, "777": 460694.414}
    assert found.area["estimate"][list(published)].to_dict() == near(published, 3)
    assert (found.sample_size, len(found.strata), (found.area["estimate"] == 0).sum()) == (
        2780,
        11,
        4,
    )


def test_forest_loss_to_fire(data):
    # Tyukavina et al. (2022), in km². The accuracies' errors are by Stehman (2014).
    found = assess(data / "glad-fire/samples.txt", data / "glad-fire/strata.txt", by="Region")
    pair = ["estimate", "se"]
    assert list(found.area.loc["1", pair] / 100) == near([1246840.42, 41425.87], 2)
    assert list(found.overall_accuracy[pair]) == near([0.997394, 0.000278], 6)
    assert list(found.users_accuracy.loc["1", pair]) == near([0.900044, 0.014832], 6)
    assert list(found.producers_accuracy.loc["1", pair]) == near([0.822911, 0.021819], 6)
    assert list(found.regions["EUR"].area.loc["1", pair] / 100) == near([558357.22, 30248.48], 2)
    assert (found.sample_size, len(found.strata)) == (2259, 20)


def test_regression(data, cli):
    # Tyukavina et al. (2025), example B.1.
    options = "--design regression --population-mean 17.40936388 --population-size 27374 --fpc"
    total = cli(f"assess --json {options} --samples", data / "glad-regression/samples.txt").json
    area = total["classes"]["yi"]["area"]
    assert [area["estimate"], area["se"]] == near([1086017.08, 106327.70], 2)


def test_a_collect_earth_export(data, cli):
    # NASA Harvest's labellers: 1,207 rows for 1,196 plots, of which one is flagged and blank.
    outcome = cli(
        "assess --design simple --json -o r.html --samples", data / "sudan/ceo-sample-data.csv"
    )
    rows = pd.read_csv(data / "sudan/ceo-sample-data.csv")
    answers = rows[~rows["flagged"]].drop_duplicates("plotid").iloc[:, -1].dropna()
    found = outcome.json
    assert (found["sample_size"], sum(found["left_out"].values())) == (
        len(answers),
        1207 - len(answers),
    )
    assert found["classes"]["Crop"]["proportion"]["estimate"] == pytest.approx(
        (answers == "Crop").mean()
    )
    assert found["overall_accuracy"]["estimate"] is None
    assert "@" not in outcome.out + outcome.err


def test_points_on_a_map_in_degrees(data):
    # OpenForis's points on FAO's map: `map_class` equals the map at all 296.
    plots = pd.read_csv(data / "congo/points.csv").rename(columns={"map_class": "reference"})
    found = assess(plots, design="simple", map=data / "congo/map.tif")
    assert (found.sample_size, found.overall_accuracy["estimate"]) == (296, pytest.approx(1))
    assert found.mapped_area["11"] == near(458093.80, 2)
    # The points leave four classes unsampled, and SEPAL's areas are in square degrees.
    with pytest.raises(DesignError, match=r"'11' has 44\.21% of the area but no sample unit"):
        assess(plots, map=data / "congo/map.tif")
    sepal = assess(
        plots.assign(map=plots["reference"]), data / "congo/areas-square-degrees.csv", "simple"
    )
    assert sepal.area_unit == "unknown"
