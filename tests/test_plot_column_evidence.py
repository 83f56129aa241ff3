"""What the headers and the values of a table of plots show about each column.

The tables are synthetic, and the rules are those of docs/inputs.md.
"""

import pytest

from accuracy_estimate.readers.samples import collect_earth
from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.hints import (
    Hint,
    Strength,
    hint_of,
    hints_of,
    is_drawn,
    may_not_mean_reference,
)
from tests.tiny_plots import table

EXACT, VAGUE, PARTIAL = Strength.EXACT, Strength.VAGUE, Strength.PARTIAL


def contents(*columns, recode=None):
    return Contents(table({f"c{n}": list(cells) for n, cells in enumerate(columns)}), recode)


def crossed(same, different):
    """Two columns with two equal classes. Chance is 1/2, so kappa is 2 * agreement - 1."""
    return contents("AB" * (same + different), "AB" * same + "BA" * different)


def test_what_a_header_suggests():
    expected = {
        "Classe": Hint("class"),
        "class_2018": Hint("class"),
        "2018": Hint(None),
        "notes": Hint(None),
        "SMPL_ref": Hint("reference", EXACT),
        "cluster": Hint("cluster", VAGUE),
        "psu": Hint("cluster", EXACT),
        "stratum (new)": Hint("stratum", PARTIAL),
        "SAMPLE_1": Hint("map"),
        "forest map 2018": Hint("map"),
        "map vs reference": Hint(None),
        "uso classificado": Hint("map"),
        "uso verdadeiro": Hint("reference"),
        "predito verdadeiro": Hint(None),
        "mapa vs verdadeiro": Hint(None),
        # A shapefile cuts a header to ten bytes.
        "conglomera": Hint("cluster"),
        "conglomer": Hint(None),
        "conglomerad": Hint(None),
        "pondérati": Hint("weight"),
        "inclusion_": Hint("probability"),
        "pl_inclusi": Hint(None),
        "sampling_w": Hint("weight"),
        "pl_primary": Hint(None),
        "primary_un": Hint("cluster"),
        "pl_referen": Hint("reference"),
        "pl_map_cla": Hint("map"),
        "pl_refer__": Hint(None),
    }
    assert {header: hint_of(header, drawn=False) for header in expected} == expected


def test_a_cut_header_is_sure_in_a_drawn_sample():
    expected = {
        "pl_inclusi": Hint("probability", EXACT),
        "pl_primary": Hint("cluster", EXACT),
        "pl_map_cla": Hint("map", EXACT),
        "pl_referen": Hint("reference", PARTIAL),
    }
    assert {header: hint_of(header, drawn=True) for header in expected} == expected
    for header in ("sample_design", "pl_sample_design", "SAMPLE_DES", "pl_sample_"):
        assert is_drawn(["id", header])
    assert not is_drawn(["id", "sample"])


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        (["Classified As", "Thematic Class"], [Hint("reference"), Hint("map", EXACT)]),
        (["Thematic Class", "Match"], [Hint("map"), Hint(None)]),
        (["Thematic Class", "notes"], [Hint(None), Hint(None)]),
        (["Classified", "Match"], [Hint("map", EXACT), Hint(None)]),
        (
            ["Classified", "Thematic Class", "ref"],
            [Hint("map", EXACT), Hint(None), Hint("reference", EXACT)],
        ),
    ],
)
def test_in_acatama_classified_means_the_reference(headers, expected):
    assert hints_of(headers, drawn=False) == expected


def test_an_everyday_word_may_not_mean_the_reference():
    assert [may_not_mean_reference(header) for header in ("Terrain", "ref")] == [True, False]


def test_kappa_is_cohens():
    # Of 50 rows, 20 + 15 agree. Chance is (25 * 30 + 25 * 20) / 2500 = 0.5: (0.7 - 0.5) / 0.5.
    one, other = "A" * 25 + "B" * 25, "A" * 20 + "B" * 5 + "A" * 10 + "B" * 15
    assert contents([*one, "", "A"], [*other, "B", "NA"]).kappa(1, 0) == pytest.approx(0.4)
    # Of 4 rows, 3 agree. Chance is (3 * 2 + 1 * 1) / 16: (12 - 7) / (16 - 7).
    assert contents("AAAB", "AACB").kappa(0, 1) == pytest.approx(5 / 9)


@pytest.mark.parametrize(
    "columns", [("AAA", "AAA"), (["A", ""], ["", "A"]), (range(20), range(20))], ids=str
)
def test_constants_blanks_and_ids_show_no_agreement(columns):
    assert contents(*columns).kappa(0, 1) == 0


@pytest.mark.parametrize(
    ("same", "different", "agree"),
    [
        (3, 1, True),  # kappa 0.5 in 8 rows
        (2, 1, False),  # 0.33 in 6 rows
        (26, 14, True),  # 0.3 in 80 rows
        (25, 15, False),  # 0.25 in 80 rows
        (250, 150, True),  # 0.25 in 800 rows
        (230, 170, False),  # 0.15 in 800 rows
    ],
)
def test_a_weak_agreement_needs_more_rows(same, different, agree):
    assert crossed(same, different).agree(0, 1) is agree


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("1122", "FFNN", True),
        ("AABB", "aabb", True),
        (["1", "1", "2", ""], ["F", "", "N", "N"], True),
        ("1122", "FFNF", False),
        ("1123", "FFNN", False),
        ("1122", "FFNW", False),
        ("AABB", "BBAA", False),
        ("AABB", "AACC", False),
        (["A", ""], ["", "A"], False),
    ],
)
def test_whether_one_column_only_renames_another(one, other, same):
    assert contents(one, other).same_grouping(0, 1) is same


def test_every_row_of_a_long_table_can_show_a_difference():
    codes, names = ["1", "2"] * 5000, ["F", "N"] * 5000
    assert contents(codes, names).same_grouping(0, 1)
    for row in range(6):
        lone = [""] * len(codes)
        lone[row] = "x"
        found = contents(codes, [*names[:row], "W", *names[row + 1 :]], lone)
        assert not found.same_grouping(0, 1)
        assert not found.is_empty(2)


def test_labels_are_compared_after_recoding():
    assert contents(["Oak", "PINE", "NA"], recode={"oak": "Pine"}).values(0) == {"pine"}


@pytest.mark.parametrize(
    ("test", "yes", "no"),
    [
        ("is_empty", [["", "NA", None]], [["", "0"]]),
        ("is_mostly_blank", [["a", "a", "", "", ""]], [["a", "a", "a", "", ""], ["a", ""]]),
        ("is_numeric", [["1,5", "20 %", "1", "a", "b"], ["1", "a", ""]], [["1", "2", *"abc"]]),
        ("holds_fractions", [[0, 0.5, 1]], [[0, 1], [0.5, 1.5], [0, 0]]),
        ("repeats", ["aab"], [["a", "b", "", ""]]),
        (
            "could_be_classes",
            ["a", range(10), [*range(16)] + [0] * 4, [*range(500)] * 2],
            [[""], range(15), [*range(19), 0], [*range(501)] * 2, [*range(1001)] * 2],
        ),
    ],
)
def test_what_the_values_show(test, yes, no):
    found = [getattr(contents(cells), test)(0) for cells in (*yes, *no)]
    assert found == [True] * len(yes) + [False] * len(no)


def test_the_share_of_known_classes_ignores_blanks():
    found = contents(["a", "b", "c", "a", ""], [""] * 5)
    assert [found.share_among(index, {"a", "b"}) for index in (0, 1)] == [0.75, 0]


def test_an_export_has_plot_ids_and_flags():
    texts = ("plotid,flagged 1,no", "plotid,ref 1,A", "id,flagged 1,no")
    assert [collect_earth.is_export(Contents(table(t))) for t in texts] == [True, False, False]


def test_the_questions_of_an_export():
    others = ["plotid", "email", "collection", "pl_cover", "stratum", ""]
    questions = ["Land cover", "Classification", "image"]
    columns = {name: ["a"] for name in (*others, *questions)}
    found = Contents(table(columns | {"Driver": [""], "confidence": [""]}))
    asked = [name for at, name in enumerate(found.names) if collect_earth.is_question(found, at)]
    assert asked == questions
    assert [found.names[at] for at in collect_earth.unanswered_questions(found)] == ["Driver"]


def test_columns_are_grouped_by_question():
    headers = ["use:F", "use:N", "use:crop: rice", "alone:A", "use:", "plain", "other"]
    headers += ["system:index", "system:time", "PL_old:F", "PL_old:N", "fire :y", "fire :n"]
    assert collect_earth.colon_groups(headers) == {
        "use": {"F": 0, "N": 1, "crop: rice": 2},
        "fire": {"y": 11, "n": 12},
    }
    assert collect_earth.colon_groups(["Q1: use:F", "Q1: use:N"]) == {"Q1: use": {"F": 0, "N": 1}}


@pytest.mark.parametrize(
    ("rows", "known", "expected"),
    [
        ("60,40 33,66 10,10", "", True),
        ("60,40 0,0 0,0 ,", "", True),
        ("60,40 10,10 20,20", "", False),
        ("60,35 50,55", "", False),
        ("49.25,49.25 50.75,50.75", "", True),
        ("0.6,0.4 0.33,0.66 0,0", "", True),
        ("0.6,0.4 0.3,0.3", "", False),
        ("0,0 0,0", "f", False),
        ("60,a 40,b", "f", False),
        # Most plots are partly answered: the headers or one whole plot show percentages.
        ("10,10 20,20", "f", True),
        ("100,0 10,10 20,20", "", True),
        ("100,0 10,10 60,60", "", False),
        ("100,1 10,10 20,20", "", False),
        # The columns hold class codes.
        ("1,2 2,2", "f 1 2", False),
        ("1,20 2,30", "f 1 2", True),
    ],
)
def test_whether_the_answers_to_a_question_are_percentages(rows, known, expected):
    found = Contents(table(f"use:F,use:N {rows}"))
    assert collect_earth.are_percentages(found, {"F": 0, "N": 1}, known.split()) is expected
