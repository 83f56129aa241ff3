"""`assess`: properties, intervals, refusals and warnings."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from accuracy_estimate import DesignError, DesignWarning, InputWarning, accuracy_estimate, assess
from tests.helpers import ignore_warnings, write, write_map

AREAS = {"A": 100, "B": 300}
PLOTS = pd.DataFrame({"map": list("AAAABBBB"), "reference": list("AAABBBBA")})
TABLES = ("proportion", "area", "users_accuracy", "producers_accuracy")


def random_plots(seed):
    rng = np.random.default_rng(seed)
    classes = list("ABCDEF")[: rng.integers(2, 7)]
    mapped = np.repeat(classes, rng.integers(4, 60, len(classes)))
    reference = np.where(rng.random(len(mapped)) < 0.8, mapped, rng.choice(classes, len(mapped)))
    plots = pd.DataFrame(
        {"map": mapped, "reference": reference, "zone": rng.choice(["N", "S"], len(mapped))}
    )
    return plots, {name: int(rng.integers(100, 10**7)) for name in classes}


@ignore_warnings
@pytest.mark.parametrize(
    "design", ["stratified", "simple", "post-stratified", "two-stage", "regression"]
)
@pytest.mark.parametrize("seed", range(5))
def test_properties(design, seed):
    plots, areas = random_plots(seed)
    if design == "two-stage":
        plots["cluster"] = np.arange(len(plots)) % 7
    found = assess(plots, areas, design, by=None if design == "regression" else "zone")
    if design != "regression":
        assert found.proportion["estimate"].sum() == pytest.approx(1)
        regional = sum(region.area["estimate"] for region in found.regions.values())
        np.testing.assert_allclose(regional, found.area["estimate"])
    assert found.error_matrix.sum().sum() == pytest.approx(1)
    for table in (found.proportion, found.users_accuracy, found.producers_accuracy, found.cells):
        steps = np.diff(table[["lower", "estimate", "upper"]].dropna(), prepend=0, append=1)
        assert (steps >= -1e-12).all()

    names = {name: f"é {9 - at}" for at, name in enumerate(areas)}
    other = plots.sample(frac=1, random_state=seed).replace(names)
    again = assess(other, {names[name]: size for name, size in reversed(areas.items())}, design)
    for key in TABLES:
        np.testing.assert_allclose(
            getattr(again, key).loc[list(names.values())],
            getattr(found, key).loc[list(names)],
            1e-7,
            1e-12,
        )
    np.testing.assert_allclose(again.kappa, found.kappa)


@ignore_warnings
@pytest.mark.parametrize("seed", range(15))
def test_it_agrees_with_the_r_port(seed):
    plots, areas = random_plots(seed)
    ours, port = assess(plots, areas, pixel_size=0.09), accuracy_estimate(areas, samples=plots)
    for key, column in zip(TABLES, ("adj_proparea", "adj_area", "UA", "PA"), strict=True):
        np.testing.assert_allclose(
            getattr(ours, key)["estimate"], port.unrounded["CLASSES_ACC"][column]
        )
        np.testing.assert_allclose(
            getattr(ours, key)["se"].fillna(0) ** 2, port.variances[column], 1e-8, 1e-18
        )
    assert ours.overall_accuracy["se"] ** 2 == pytest.approx(port.overall_variance)
    assert ours.kappa["estimate"] == pytest.approx(
        port.unrounded["OVERALL_ACC"]["accuracy"]["Kappa"]
    )


@ignore_warnings
def test_large_samples_take_the_same_path():
    plots, areas = random_plots(1)
    many = pd.concat([plots] * 100)
    from_matrix = assess(matrix=pd.crosstab(many["map"], many["reference"]), areas=areas)
    pd.testing.assert_frame_equal(assess(many, areas).area, from_matrix.area)


@ignore_warnings
@pytest.mark.parametrize(
    ("hits", "n", "level"), [(2, 199, 0.95), (14, 100, 0.9), (0, 50, 0.95), (50, 50, 0.99)]
)
def test_simple_bounds_are_clopper_and_pearsons(hits, n, level):
    found = (
        assess(matrix=[[0, 0], [hits, n - hits]], labels="AB", design="simple", confidence=level)
        if hits < n
        else assess({"reference": ["A"] * n}, design="simple", confidence=level)
    )
    expected = stats.binomtest(hits, n).proportion_ci(level, "exact")
    assert list(found.proportion.loc["A", ["lower", "upper"]]) == pytest.approx(list(expected))
    assert found.proportion["half_width"]["A"] == pytest.approx(
        stats.norm.ppf((1 + level) / 2) * found.proportion["se"]["A"]
    )


def test_a_class_that_the_sample_missed_may_still_exist():
    with pytest.warns(DesignWarning):
        found = assess(PLOTS.assign(reference="B"), AREAS)
    assert (found.area["estimate"]["A"], found.area["lower"]["A"]) == (0, 0)
    assert found.area["upper"]["A"] > 0
    assert found.area["lower"]["B"] < 400


def test_a_class_that_was_never_mapped():
    with pytest.warns(DesignWarning, match="'W' is in the reference but not on the map"):
        found = assess(PLOTS.assign(reference=list("AAAWBBBA")), AREAS).to_dict()["classes"]["W"]
    assert (found["mapped_area"], found["area"]["estimate"]) == (0, pytest.approx(25))
    assert (found["users_accuracy"]["estimate"], found["producers_accuracy"]["estimate"]) == (
        None,
        0,
    )


def test_recoded_classes_keep_their_strata():
    plots = pd.DataFrame({"map": list("AABBBBCC"), "reference": list("ACBBBBCA")})
    found = assess(plots, {"A": 100, "B": 300, "C": 600}, recode={"A": "B"})
    assert found.area["estimate"].to_dict() == pytest.approx({"B": 50 + 300 + 300, "C": 50 + 300})
    assert found.mapped_area.to_dict() == {"B": 400, "C": 600}


def test_shares_of_a_unit_with_no_map():
    plots = {"stratum": list("AABB"), "reference": [0.5, 1, 0, 0.2]}
    found = assess(plots, AREAS).area.loc["reference"]
    assert found["estimate"] == pytest.approx(100 * 0.75 + 300 * 0.1)
    assert found["se"] == pytest.approx((100**2 * 0.125 / 2 + 300**2 * 0.02 / 2) ** 0.5)


def test_thin_strata_are_refused_and_can_be_merged(cli):
    write("p.csv", PLOTS.to_csv(index=False) + "C,A\n")
    write("a.csv", "class,area_ha\nA,100\nB,300\nC,40\nD,10\n")
    command = "assess --samples p.csv --areas a.csv"
    cli(command).refused(
        "2 problems", "'C' has 8.89% of the area but only one", "'D'", "no sample unit", "--merge"
    )
    found = cli(f"{command} --merge C=A --merge D=B --json").json
    assert found["classes"]["A"]["area"]["estimate"] == pytest.approx(75 + 40 + 310 / 4)
    assert "'A + C', 'B + D' were merged" in found["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"areas": {"A": 100}}, r"stratum 'B' \(row 5\) has no area"),
        ({"areas": None}, "needs the size of each stratum"),
        ({"design": "two-stage"}, "cluster.column"),
        ({"fpc": True, "area_unit": "ha"}, "fpc needs the number of population units"),
        ({"fpc": True, "areas": {"A": 3, "B": 300}}, "'A' has 4 sample units but a size of 3"),
        ({"merge": {"A": "Z"}}, "no stratum 'Z'"),
        ({"samples": PLOTS.replace({"reference": {"A": "x", "B": "y"}})}, "none in common"),
        ({"samples": PLOTS.assign(cluster=1)}, "one primary unit"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(DesignError, match=message):
        assess(**{"samples": PLOTS, "areas": AREAS} | options)


@pytest.mark.parametrize(
    "flags",
    ["--confidence 95", "--confidence 0", "--pixel-size -1", "--by nothing", "--design best"],
)
def test_bad_flags(cli, flags):
    write("p.csv", PLOTS.to_csv())
    write("a.csv", "A,1\nB,3")
    cli(f"assess --samples p.csv --areas a.csv {flags}").refused(flags.split()[0])


def test_a_stratified_sample_called_simple_is_suspected():
    with pytest.warns(DesignWarning, match='design="stratified"'):
        assess(pd.concat([PLOTS] * 30), {"A": 1, "B": 99}, "simple")


def test_the_map_at_each_point(cli):
    write_map("map.tif", [[1, 1, 2, 2, 2, 2, 9]], nodata=9)
    rows = [
        f"{500_015 + 30 * at},899985,{seen}" for at, seen in enumerate([1, 2, 2, 2, 2, 1, 1, 1])
    ]
    write("p.csv", "\n".join(["x,y,ref", *rows]))
    with pytest.warns(
        InputWarning, match=r"2 row\(s\) left out, because they are outside.*\(8, 9\)"
    ):
        found = assess("p.csv", map="map.tif")
    assert found.area["estimate"]["1"] == pytest.approx(0.09 * (2 / 2 + 4 / 4))
    assert found.left_out == {"off_map": 2}
    write(
        "s.csv",
        "\n".join(
            ["stratum,x,y,ref", *(f"{'NS'[at % 2]},{row}" for at, row in enumerate(rows[:6]))]
        ),
    )
    cli("assess --samples s.csv --map map.tif").refused("--areas")
    write("a.csv", "stratum,share\nN,0.5\nS,0.5")
    both = cli("assess --samples s.csv --map map.tif --areas a.csv --json").json
    assert both["classes"]["1"]["area"]["estimate"] == pytest.approx(0.54 / 3)
    assert both["classes"]["2"]["mapped_area"] == pytest.approx(0.36)
