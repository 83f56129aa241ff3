"""Several tables of plots, and ids that repeat. The plots are synthetic, and counted by eye."""

import numpy as np
import pandas as pd
import pytest
import shapely

from accuracy_estimate import InputError, assess, draw_sample
from accuracy_estimate.messages import Language
from tests.helpers import ignore_warnings, patchy, write, write_book, write_map, write_vector

pytestmark = ignore_warnings

AREAS = {"Forêt": 100, "Eau": 300}
NORTH = "id,map,ref\n1,Forêt,Forêt\n2,Forêt,Eau\n3,Eau,Eau\n4,Eau,Eau"


def keys(notices):
    return [notice.key for notice in notices]


def problem(*arguments, **options):
    with pytest.raises(InputError) as caught:
        assess(*arguments, **options)
    return caught.value.problems[0]


def simple(plots, **options):
    return assess(plots, design="simple", **options)


def test_dicts_of_columns_are_stacked_and_dicts_of_values_are_rows():
    forest = {"map": ["Forêt", "Forêt"], "ref": ["Forêt", "Eau"]}
    water = {"map": ["Eau", "Eau"], "ref": ["Eau", "Eau"]}
    rows = pd.concat(map(pd.DataFrame, (forest, water))).to_dict("records")
    for plots in ([forest, water], rows):
        assert assess(plots, AREAS).area.loc["Forêt", "estimate"] == pytest.approx(100 / 2)


def test_files_of_any_layout_are_stacked():
    write("a.csv", NORTH)
    write("b.csv", "Référence;Carte;Placette\nFORÊT;forêt;5\n;eau;6")
    write_book("c.xlsx", Notas=[["x"]], Hoja=[["mapa", "punto", "ref"], ["Eau", 7, "Forêt"]])
    frame = pd.DataFrame({"id": [8], "map": ["Eau"], "ref": ["Eau"]})
    found = assess(["a.csv", "b.csv", "c.xlsx", frame], AREAS)
    assert found.counts.to_dict("index") == {
        "Forêt": {"Forêt": 2, "Eau": 1},
        "Eau": {"Forêt": 1, "Eau": 3},
    }
    assert found.left_out == {"blank": 1}
    assert "b.csv: 1 row(s) with a blank class left out (3)" in found.warnings[0]


@pytest.mark.parametrize("text", [NORTH, "map,ref\nForêt,Forêt\nForêt,Eau\nEau,Eau\nEau,Eau"])
def test_a_file_given_twice_counts_once(text):
    files = [write("a.csv", text), write("copy.csv", text)]
    found = assess(files, AREAS)
    assert (found.sample_size, found.left_out) == (4, {"repeated": 4})
    assert assess(files, AREAS, repeats="keep").sample_size == 8


def test_errors_name_the_file_and_its_own_row():
    write("a.csv", NORTH)
    lacking = problem(["a.csv", write("b.csv", "id,ref\n5,Eau")], AREAS)
    assert (lacking.key, lacking.source) == ("file_lacks_role", "b.csv")
    assert "classe de la carte" in lacking.text(Language("fr"))
    conflict = problem(["a.csv", write("b.csv", "id,map,ref\n3,Eau,Forêt")], AREAS)
    assert "rows 4 (a.csv), 2 (b.csv)" in conflict
    assert conflict.choices[0] == "first"
    with pytest.raises(ValueError, match=r"3 \(b.csv\)"):
        assess(["a.csv", write("b.csv", "id,map,ref\n5,Eau,Eau\n6,Sable,Eau")], AREAS)


def test_keep_comes_first_where_ids_restart():
    files = [write("a.csv", NORTH), write("b.csv", "id,map,ref\n1,Eau,Eau\n2,Forêt,Forêt")]
    asked = problem(files, AREAS)
    assert (asked.option, asked.choices[0]) == ("repeats", "keep")
    assert assess(files, AREAS, repeats="keep").sample_size == 6


def test_majority_comes_first_where_three_people_saw_each_plot():
    plots = {"id": [1, 2] * 3, "lon": [1, 2] * 3, "lat": 5, "ref": list("ababbb")}
    assert problem(plots, design="simple").choices[0] == "majority"


@pytest.mark.parametrize(
    ("columns", "size"),
    [
        ({"estrato": list("NNSS")}, 4),
        ({"longitud": [-70.1, -70.2, -71.1, -71.2], "latitud": 4.5}, 4),
        ({"x": [500_000, 510_000, 530_000, 540_000], "y": 900_000}, 4),
        # Rounding to four decimals moves a point by about 5 m.
        ({"lon": [1.12344, 2.12344, 1.1234, 2.1234], "lat": 8}, 2),
        ({"x": [500_000, 510_000, 500_020, 510_020], "y": 900_000}, 2),
    ],
)
def test_one_id_in_two_strata_or_places_is_two_plots(columns, size):
    found = simple({"parcela": [1, 2, 1, 2], "ref": list("abab"), **columns})
    assert found.sample_size == size
    assert ("left_repeated" in keys(found.warnings)) == (size == 2)


def test_rows_of_one_id_that_are_close_get_a_warning():
    plots = {"id": [1, 1, 2, 2], "x": [5000, 5100, 90_000, 90_100], "y": 9000, "ref": list("abab")}
    (warning,) = (said for said in simple(plots).warnings if said.key == "ids_nearby")
    settled = assess(plots, **{warning.option: warning.choices[0]})
    assert "ids_nearby" not in keys(settled.warnings)


def test_places_are_compared_across_coordinate_systems():
    # The central meridian of UTM zone 31 is 3° E, at an easting of 500 km.
    write_vector("a.gpkg", shapely.points([500_000, 600_000], 0), id=[1, 2], ref=["a", "b"])
    write("b.csv", "id,lon,lat,ref\n1,3,0,a\n2,9,0,b")
    found = simple(["a.gpkg", "b.csv"])
    assert (found.sample_size, found.left_out) == (3, {"repeated": 1})
    write("b.csv", "id,lon,lat,ref\n7,3,0,a\n8,9,0,b")
    assert "same_place_other_id" in keys(simple(["a.gpkg", "b.csv"]).warnings)


def project(longitude, first_sample=1):
    """Two plots of two samples each, 110 m apart."""
    return pd.DataFrame(
        {
            "plotid": [1, 1, 2, 2],
            "sampleid": np.arange(4) + first_sample,
            "lon": longitude + np.array([0, 0.001, 0.5, 0.501]),
            "lat": 0,
            "ref": list("aaab"),
        }
    )


@pytest.mark.parametrize("first_sample", [1, 5])
def test_samples_are_pooled_within_each_project(first_sample):
    projects = [project(10), project(20, first_sample)]
    assert simple(projects).sample_size == 4
    assert simple(pd.concat(projects)).sample_size == 4
    unplaced = [project(10).assign(ref="b"), project(20, first_sample)]
    unplaced = [frame.drop(columns=["lon", "lat"]) for frame in unplaced]
    assert problem(unplaced, design="simple").choices[0] == "keep"
    assert simple(unplaced, repeats="keep").sample_size == 4


def test_cluster_numbers_that_restart():
    west = pd.DataFrame({"grappe": [1, 1, 2, 2], "ref": list("aaab")})
    east = west.assign(ref=list("bbab"))

    def error(plots, **options):
        return assess(plots, design="two-stage", **options).proportion["se"]["a"]

    four = error(pd.concat([west, east.assign(grappe=[3, 3, 4, 4])]))
    two = error(pd.concat([west, east]))
    assert four != pytest.approx(two)
    assert problem([west, east], design="two-stage").choices == ("keep", "first")
    assert error([west, east], repeats="keep") == pytest.approx(four)
    assert error([west, east], repeats="first") == pytest.approx(two)
    lon = np.array([1, 1.001, 2, 2.001])
    west = west.assign(lon=lon, lat=0)
    assert error([west, east.assign(lon=lon + 5, lat=0)]) == pytest.approx(four)
    assert error([west, east.assign(lon=lon, lat=0.001)]) == pytest.approx(two)


def test_shares_stack_with_labels():
    shares = pd.DataFrame({"Cover:a": [50, 100], "Cover:b": [50, 0]})
    found = simple([shares, pd.DataFrame({"ref": ["B", "a"]})])
    assert found.proportion["estimate"]["a"] == pytest.approx(2.5 / 4)


def drawn(seed):
    draw_sample(
        write_map("m.tif", patchy(seed, (40, 40), [1, 2])),
        {1: 10, 2: 10},
        seed=seed,
        output="d.csv",
    )
    return pd.read_csv("d.csv").assign(ref=[1, 1, 2, 1] * 5)


def test_recorded_designs_must_agree():
    whole = drawn(1)
    halves = [half for _, half in whole.groupby("stratum")]
    pd.testing.assert_frame_equal(assess(halves).area, assess(whole).area)
    assert problem([whole, drawn(2)]).key == "draws_differ"


def test_a_two_stage_draw_stacks_only_with_itself():
    write_map("m.tif", patchy(1, (120, 120), [1, 2]))
    draws = []
    for seed in (1, 2):
        sizes = {"size": 24, "per_cluster": 4, "block_size": 10}
        draw_sample("m.tif", design="two-stage", seed=seed, output=f"{seed}.csv", **sizes)
        draws.append(pd.read_csv(f"{seed}.csv").assign(ref=[1, 1, 2] * 8))
    halves = [draws[0][::2], draws[0][1::2]]
    pd.testing.assert_frame_equal(assess(halves).area, assess(draws[0]).area)
    assert problem(draws, repeats="keep").key == "draws_differ"
