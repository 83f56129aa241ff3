"""Several tables of plots, and labels made from several columns. The plots are synthetic.

Counted by hand: stratum A (100 ha) has 8 of 10 plots in class A, and stratum B (900 ha) has 1 of
10. So class A covers 100 * 0.8 + 900 * 0.1 = 170 ha.
"""

import hashlib
import io

import pandas as pd
import pytest

from accuracy_estimate import InputError, OutputError, accuracy_estimate, assess, plan_sample

pytestmark = pytest.mark.filterwarnings("ignore::accuracy_estimate.AccuracyWarning")

IDS = list(range(1, 21))
MAP = list("A" * 10 + "B" * 10)
REFERENCE = list("A" * 8 + "BB" + "A" + "B" * 9)
AREAS = {"A": 100, "B": 900}
DRAWN = pd.DataFrame({"PLOTID": IDS, "map": MAP})
LABELS = pd.DataFrame({"plotid": IDS, "ref": REFERENCE})


def assessed(samples, areas=AREAS, **options):
    return assess(samples, areas, area_unit="ha", **options)


def area(result, name="A"):
    return pytest.approx(result.area.loc[name, "estimate"])


def warning(result, key):
    (found,) = [notice for notice in result.warnings if notice.key == key]
    return found


@pytest.mark.parametrize("header", ["id", "pl_plotid", "N° placette", "id_parcela", "sitio"])
@pytest.mark.parametrize("spell", [int, float, str, "{:03}".format])
def test_ids_match_as_labels_either_way_round(header, spell):
    labels = pd.DataFrame({header: list(map(spell, IDS)), "référence": REFERENCE})[::-1]
    assert area(assessed(labels, join=DRAWN)) == 170
    assert area(assessed(DRAWN, join=labels)) == 170


def test_a_plot_that_did_not_come_back_is_blank():
    for samples, joined in ((LABELS[1:], DRAWN), (DRAWN, LABELS[1:])):
        result = assessed(samples, join=joined)
        assert area(result) == 100 * 7 / 9 + 90
        assert result.left_out == {"blank": 1}
        assert any("('1')" in notice for notice in result.warnings)


def test_a_label_of_no_drawn_plot_is_named_and_not_counted():
    labels = pd.DataFrame({"id": [*IDS, 77], "map": [*MAP, "B"], "ref": [*REFERENCE, "A"]})
    result = assessed(DRAWN, join=labels)
    assert area(result) == 170
    assert "'77'" in warning(result, "join_only_joined")


def test_batches_that_overlap_either_way_round():
    batches = [LABELS[:12], LABELS[9:]]
    for samples, joined in ((batches, DRAWN), (DRAWN, batches)):
        result = assessed(samples, join=joined)
        assert area(result) == 170
        assert result.left_out == {"repeated": 3}


def test_a_repeated_id_is_refused_unless_its_rows_are_the_same():
    assert area(assessed(LABELS, join=pd.concat([DRAWN, DRAWN[:2]]))) == 170
    with pytest.raises(InputError, match="repeats '1'"):
        assessed(LABELS, join=pd.concat([DRAWN, DRAWN[:1].assign(map="B")]))


def test_columns_that_disagree_are_told():
    result = assessed(LABELS.assign(map=MAP), join=DRAWN.assign(map=["B", *MAP[1:]]))
    assert area(result) == 170
    assert "'1'" in warning(result, "join_differs")


def test_uploaded_ids_outweigh_the_numbers_of_collect_earth():
    labels = LABELS.assign(plotid=IDS[::-1], pl_plotid=IDS)
    assert area(assessed(labels, join=DRAWN)) == 170


def test_tables_with_no_id_in_common_are_refused():
    with pytest.raises(InputError, match="no plot id in common with"):
        assessed(LABELS.assign(plotid=range(101, 121)), join=DRAWN)


def test_rows_that_where_removes_are_not_missing():
    drawn = pd.concat([DRAWN.assign(pays="X"), DRAWN.assign(pays="Y", PLOTID=range(21, 41))])
    labels = pd.concat([LABELS, LABELS.assign(plotid=range(21, 41), ref="B")])
    for samples, joined in ((labels, drawn), (drawn, labels)):
        result = assessed(samples, join=joined, where={"pays": "X"})
        assert area(result) == 170
        assert not [notice for notice in result.warnings if notice.key.startswith("join")]


def test_estimate_and_plan_join_too():
    text = io.StringIO(DRAWN.to_csv(index=False, sep=";"))
    result = accuracy_estimate(AREAS, samples=LABELS, join=text, area_unit="ha")
    assert result.CLASSES_ACC.loc["A", "adj_area"] == pytest.approx(170)
    joined = plan_sample(AREAS, samples=LABELS, join=DRAWN, target="A")
    whole = plan_sample(AREAS, samples=LABELS.assign(map=MAP), target="A")
    assert joined.allocation == whole.allocation


def test_the_joined_file_is_an_input(tmp_path):
    drawn = tmp_path / "tirage.csv"
    DRAWN.to_csv(drawn, index=False)
    with pytest.raises(OutputError):
        assessed(LABELS, join=drawn, output=drawn)
    assessed(LABELS, join=drawn, output=tmp_path / "r.html")
    digest = hashlib.sha256(drawn.read_bytes()).hexdigest()
    assert digest in (tmp_path / "r.html").read_text(encoding="utf-8")


def dated(forest, other, loss, stable):
    """A is the loss of forest, and B is stable forest."""
    plots = {
        "carte": [loss if name == "A" else stable for name in MAP],
        "classe_2016": forest,
        "classe_2022": [other if name == "A" else forest for name in REFERENCE],
    }
    return pd.DataFrame(plots), {loss: 100, stable: 900}


DATES = ["classe_2016", "classe_2022"]


@pytest.mark.parametrize(
    "names",
    [
        ("F", "N", "FN", "FF"),
        (1, 3, "13", "11"),
        (1, 3, "x13", "x11"),
        (1, 3, "103", "101"),
        (11, 42, "11_42", "11_11"),
        (11, 42, "1142", "1111"),
        ("Forest", "Non-forest", "Forest_Non-forest", "Forest_Forest"),
        ("Bosque", "Pasto", "Bosque a Pasto", "Bosque a Bosque"),
    ],
)
def test_transitions_are_spelt_as_the_map_spells_them(names):
    result = assessed(*dated(*names), reference_column=DATES)
    assert len(result.area) == 2
    assert result.area["estimate"].min() == pytest.approx(170)


@pytest.mark.parametrize("nothing", ["", None, "NA", -9999])
def test_blank_at_one_date_is_blank(nothing):
    plots, areas = dated("F", "N", "FN", "FF")
    plots["classe_2016"] = [nothing, *"F" * 19]
    assert area(assessed(plots, areas, reference_column=DATES), "FN") == 100 * 7 / 9 + 90


def test_recode_works_on_dates_and_on_transitions():
    plots, areas = dated("Forêt", "Savane", "FN", "FF")
    recode = {"Forêt": "F", "Savane": "N", "FN": "perte"}
    result = assessed(plots, areas, reference_column=DATES, recode=recode)
    assert area(result, "perte") == 170
    assert "recode_unused" not in [notice.key for notice in result.warnings]


def test_a_class_renamed_at_each_date_must_be_renamed_on_the_map():
    plots, areas = dated(1, 3, "13", "11")
    with pytest.raises(InputError) as error:
        assessed(plots, areas, reference_column=DATES, recode={3: 2})
    (recode,) = error.value.problems[0].choices
    assert area(assessed(plots, areas, reference_column=DATES, recode=recode), "12") == 170


def test_the_map_has_a_column_for_each_date_too():
    plots, areas = dated("F", "N", "FN", "FF")
    plots = plots.assign(m1="F", m2=plots["carte"].str[1]).drop(columns="carte")
    result = assessed(plots, areas, reference_column=DATES, map_column=["m1", "m2"])
    assert area(result, "FN") == 170


def test_strata_are_the_combinations():
    plots = pd.DataFrame({"país": ["X"] * 20 + ["Y"] * 20, "mapa": MAP * 2, "ref": REFERENCE * 2})
    areas = {"X_A": 100, "X_B": 900, "Y_A": 500, "Y_B": 500}
    result = assessed(plots, areas, stratum_column=["país", "mapa"], by="país")
    assert area(result) == 170 + 500 * 0.8 + 500 * 0.1


def test_batches_need_nothing_but_the_drawn_file(tmp_path):
    """The drawn file records strata of 100 and 900 ha, and plot 20 did not come back."""
    in_a = DRAWN["map"] == "A"
    drawn = DRAWN.rename(columns={"map": "map_class"}).assign(
        stratum=MAP,
        sample_design="stratified",
        stratum_area_ha=in_a.map({True: 100, False: 900}),
        stratum_pixels=in_a.map({True: 100, False: 900}),
        total_area_ha=1000,
        total_pixels=1000,
        cell_area_ha=1,
        seed=1,
    )
    LABELS[:12].to_csv(tmp_path / "lot1.csv", index=False, sep=";")
    result = assess([tmp_path / "lot1.csv", LABELS[10:19]], join=drawn, strict=True)
    assert area(result) == 80 + 900 / 9
    assert result.left_out == {"blank": 1, "repeated": 2}
    assert "'20'" in warning(result, "join_only_joined")
