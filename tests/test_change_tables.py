"""The forest cover and the rates of change of `run`, on maps small enough to count by hand.

Code 1 is forest, 3 is non-forest and 5 is water. A pixel has one hectare.
"""

import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate.estimators.result import estimates
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.cell_area import CellAreas
from accuracy_estimate.raster.tally import Tally
from accuracy_estimate.readers.project import read_project
from accuracy_estimate.workflow.run_change import Region, decimal_years, regions_of, with_all_dates
from accuracy_estimate.workflow.run_forest import forest_tables
from accuracy_estimate.workflow.run_maps import Transitions
from tests.helpers import write

POINTS = 'points = "plots.csv"\ncolumns = { 2000 = "a", 2004 = "b" }\n'
STRATA = POINTS + 'stratum = "stratum"\nstrata = { all = 100 }\n'
MAPPED = {"11": 60, "13": 20, "31": 8, "33": 100, "15": 4}


def project(dates=(2000, 2004), classes="forest = 1\nnonforest = 3", reference=None):
    maps = "".join(f'{date} = "{date}.tif"\n' for date in dates)
    reference = reference or 'matrices = "matrices.xlsx"'
    text = f"[maps]\n{maps}[classes]\n{classes}\n[reference]\n{reference}"
    return read_project(Path(write("project.toml", text)), Notices())


def counted(hectares, **regions):
    codes = np.array([[int(code) for code in name] for name in hectares])
    tally = Tally(list(codes.T), np.array(list(hectares.values())), None)
    return Transitions("maps", tally, CellAreas(10_000), [1, 3, 5], regions)


def assessed(hectares, units=10, **regions):
    """Stand in for an assessment, so that the figures are easy to follow.

    Every area or sum of areas has a standard error of 2, and bounds 3 below and 5 above it.
    """

    def table(areas):
        return estimates(areas.index, areas, np.full(len(areas), 2), areas - 3, areas + 5, z=2)

    areas = pd.Series(hectares, dtype=float)
    return SimpleNamespace(
        area=table(areas),
        combine=lambda weights: table(pd.Series([(areas * pd.Series(weights)).sum()])).iloc[0],
        strata=pd.DataFrame({"share": areas / areas.sum(), "units": units}),
        regions=regions,
    )


def periods(of_project, hectares, units=10):
    """Assess each period, from the hectares of each transition over all the dates."""
    best = {}
    for name, span in of_project.periods().items():
        areas = pd.Series(hectares).groupby(lambda codes, at=span: "".join(codes[i] for i in at))
        is_whole = len(span) == len(of_project.maps)
        best[name] = assessed(areas.sum(), pd.Series(units) if is_whole and units != 10 else 10)
    return best


def tables(mapped, estimated=None, units=10, of_project=None, as_forest=None):
    of_project, notices = of_project or project(), Notices()
    best = periods(of_project, estimated or mapped, units)
    found = forest_tables(of_project, counted(mapped), best, as_forest, notices)
    return found, [notice.key for notice in (*notices.warnings, *notices.notes)]


def rates(*arguments, **options):
    return tables(*arguments, **options)[0].rates.set_index("quantity")


def test_cover_loss_and_gain():
    found, told = tables(MAPPED, {"11": 50, "13": 32, "31": 12, "33": 90, "15": 8})
    assert found.cover.fillna(-1).to_dict("list") == {
        "year": [2000, 2004],
        "total.ha": [60 + 20 + 4, 60 + 8],
        "defor.ha": [-1, 20],
        "regen.ha": [-1, 8],
    }
    assert found.forest[["quantity", "period", "mapped", "estimate"]].to_numpy().tolist() == [
        ["cover", "2000", 84, 50 + 32 + 8],
        ["cover", "2004", 68, 50 + 12],
        ["loss", "2000–2004", 20, 32],
        ["gain", "2000–2004", 8, 12],
    ]
    assert told == []


def test_rates_over_four_years():
    found = rates(MAPPED, {"11": 50, "13": 32, "31": 12, "33": 90, "15": 8})
    columns = ["years", "mapped", "estimate", "se", "half_width", "lower", "upper"]
    assert found[columns].to_numpy().tolist() == [
        [4, -20 / 4, -32 / 4, 2 / 4, 4 / 4, -37 / 4, -29 / 4],
        [4, 8 / 4, 12 / 4, 2 / 4, 4 / 4, 9 / 4, 17 / 4],
        [4, -12 / 4, -20 / 4, 2 / 4, 4 / 4, -23 / 4, -15 / 4],
    ]
    # 100/t × ln((A + change)/A), with A = 84 ha on the map and 90 ha in the estimate.
    assert found["mapped_percent"].tolist() == pytest.approx(25 * np.log([64, 92, 72] / np.r_[84]))
    assert found["estimate_percent"].tolist() == pytest.approx(
        25 * np.log([58, 102, 70] / np.r_[90])
    )
    assert found["kind"].tolist() == ["gross"] * 3


@pytest.mark.parametrize(
    ("mapped", "percents"),
    [
        ({"11": 1, "31": 1}, [0, 25 * math.log(2), 25 * math.log(2)]),
        ({"13": 5, "33": 9}, [math.nan, 0, math.nan]),  # all the forest is lost
        ({"31": 5, "33": 9}, [math.nan] * 3),  # there was no forest
    ],
)
def test_percentages_with_little_or_no_forest(mapped, percents):
    assert rates(mapped)["mapped_percent"].tolist() == pytest.approx(percents, nan_ok=True)


def test_no_loss_is_zero_with_no_minus_sign():
    absent = rates({"11": 50, "33": 50}).loc["loss"]
    figures = absent[["mapped", "mapped_percent", "estimate", "estimate_percent"]]
    assert [f"{figure:g}" for figure in figures] == ["0"] * 4
    assert math.isnan(absent["se"])
    assert math.isnan(tables({"11": 50, "33": 50})[0].forest.loc[2, "estimate"])
    best = periods(project(), MAPPED)
    best["00-04"].area.loc["13"] = 0.0  # the map has some loss, but no plot confirms it
    loss = forest_tables(project(), counted(MAPPED), best, None, Notices()).rates.loc[0]
    assert [f"{loss[name]:g}" for name in ("estimate", "lower", "upper")] == ["0"] * 3


def test_forest_that_is_lost_twice_counts_twice_in_the_gross_loss():
    dates = project((2000, 2001, 2003, 2010))
    found = rates({"1111": 50, "1313": 20, "3333": 30}, of_project=dates)
    whole = found[found["period"] == "00-10"]
    assert whole["kind"].tolist() == ["gross"] * 3 + ["first_to_last"] * 3
    assert whole["mapped"].tolist() == whole["estimate"].tolist() == [-4, 2, -2, -2, 0, -2]
    second = found[found["period"] == "01-03"]
    assert second["mapped"].tolist() == second["estimate"].tolist() == [0, 10, 10]


def test_three_dates_have_each_step_and_both_kinds_of_change():
    mapped = {"111": 50, "131": 20, "113": 10, "333": 30}
    found, _ = tables(mapped, of_project=project((2000, 2004, 2010)))
    assert found.cover.iloc[1:].to_numpy().tolist() == [[2004, 60, 20, 0], [2010, 70, 10, 20]]
    losses = found.rates.query("period == '00-10' and quantity == 'loss'")
    assert losses[["kind", "mapped"]].to_numpy().tolist() == [["gross", -3], ["first_to_last", -1]]


def test_an_assessment_of_forest_alone_serves_the_rates_but_not_the_activity_data():
    found, _ = tables(MAPPED, as_forest=assessed({"11": 60, "13": 40}))
    assert found.rates.loc[0, "estimate"] == -40 / 4
    assert found.activity.set_index(["from", "to"]).loc[("1", "3"), "area"] == 20


def test_a_map_class_with_one_plot_leaves_the_intervals_blank():
    units = dict.fromkeys(MAPPED, 2)
    assert rates(MAPPED, units=units)["se"].notna().all()
    found = rates(MAPPED, units=units | {"33": 1})
    assert found["estimate"].tolist() == [-5, 2, -3]
    assert found[["se", "half_width", "lower", "upper"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("hectares", "unsampled", "blank"),
    [
        ({"11": 891, "13": 100, "33": 9}, "33", False),  # 0.9% of the area
        ({"11": 889, "13": 100, "33": 11}, "33", True),
        ({"11": 9000, "13": 991, "31": 9}, "31", False),  # 0.9% of the change
        ({"11": 9000, "13": 989, "31": 11}, "31", True),
        ({"11": 900, "33": 100, "13": 0}, "13", False),
    ],
)
def test_over_one_percent_with_no_plot_leaves_the_estimates_blank(hectares, unsampled, blank):
    found, told = tables(hectares, units=dict.fromkeys(hectares, 5) | {unsampled: 0})
    assert found.rates["estimate"].isna().tolist() == [blank] * 3
    assert found.rates["mapped"].notna().all()
    assert told == (["rates_not_estimated"] if blank else [])


def test_a_single_date_with_an_unsampled_class_does_not_blank_the_rates():
    best, notices = periods(project(), MAPPED), Notices()
    best["00"].strata["units"] = 0
    assert (
        forest_tables(project(), counted(MAPPED), best, None, notices).rates.notna().all(axis=None)
    )
    assert not notices.warnings


def test_a_project_with_strata_keeps_its_estimates_and_intervals():
    units = dict.fromkeys(MAPPED, 1) | {"13": 0}
    found = rates(MAPPED, units=units, of_project=project(reference=STRATA))
    assert found.loc["loss", ["estimate", "se"]].tolist() == [-5, 0.5]


def test_only_the_regions_with_plots_have_estimates():
    west, east = {"11": 60, "13": 20}, {"31": 8, "33": 100, "15": 4}
    best = periods(project(), MAPPED)
    best["00-04"].regions["West"] = assessed({"11": 52, "13": 28})
    maps = counted(MAPPED, West=counted(west), East=counted(east))
    found = forest_tables(project(), maps, best, None, Notices()).rates.query("quantity == 'net'")
    assert found[["region", "mapped", "estimate"]].fillna(99).to_numpy().tolist() == [
        ["", -3, -3],
        ["West", -5, -7],
        ["East", 2, 99],
    ]
    whole = assessed(MAPPED, West=assessed(west))
    _, *regions = regions_of(project(), maps, best, Notices())
    west, east = (with_all_dates(region, whole).over((0, 1)) for region in regions)
    assert (west.estimates, east) == (whole.regions["West"], None)


def test_a_period_that_was_not_assessed_is_taken_from_all_dates():
    estimated = {(0, 1, 2): "all dates", (0, 1): "first step"}
    region = Region("", counted({"111": 1}), estimated, [*estimated, (1, 2)])
    found = [region.over(dates) for dates in [(0, 1), (0, 2), (1, 2)]]
    assert found == ["first step", "all dates", None]


def test_tables_that_a_project_cannot_have():
    def present(mapped, **options):
        found, told = tables(mapped, of_project=project(**options))
        return [name for name, table in found._asdict().items() if table is not None], told

    assert present({"1": 5, "3": 5}, dates=[2000]) == (["cover", "forest"], [])
    assert present(MAPPED, classes="") == (["activity"], [])
    assert present(MAPPED, dates=["old", "new"]) == (
        ["cover", "forest", "activity"],
        ["rates_need_years"],
    )


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (["2003", "2004"], [2003, 2004]),
        (["2003-01", "2003-07"], [2003, 2003.5]),
        (["2003-04-01", "2003-04-21"], [2003.25, 2003.25 + 20 / 365.25]),
        (["2004", "2003"], None),
        (["2003-07", "2003-07-01"], None),
        (["2003", "2004-07"], None),
        (["2003", "2004", "later"], None),
    ],
)
def test_dates_as_decimal_years(dates, years):
    assert decimal_years(dates) == (years and pytest.approx(years, abs=1e-9))
