"""Which columns hold the map class and the reference class, when headers leave a doubt.

The rules are those of "Columns" in docs/inputs.md. Every column has 40 synthetic plots.
"""

import pandas as pd
import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.columns import detect_columns
from accuracy_estimate.readers.table import from_frame
from tests.plot_reading import read, refusal

A = list("ab" * 20)
COLUMNS = {
    "A": A,
    # B and C each differ from A in four plots, as a good map differs from its reference.
    "B": list("baba") + A[4:],
    "C": A[:-4] + list("baba"),
    "names": [{"a": "forest", "b": "crop"}[name] for name in A],  # A in other words
    "chance": list("aabb" * 10),  # the same classes, unrelated to A
    "other": list("ppqqrrss" * 5),  # other labels, unrelated to A
    "half": list("aabbppqq" * 5),
    "few": ["b", "a"] + [""] * 38,
    "mixed": ["b", "p"] + [""] * 38,
    "sparse": A[:10] + [""] * 30,
    "one": ["a"] * 40,
    "ids": [f"p{n}" for n in range(40)],
    "fractions": [0.25, 0.5, 0.5, 1] * 10,
    "binary": [0, 0, 0, 1] * 10,
    "p": [100, 25] * 20,
    "q": [0, 75] * 20,
    "no": ["false"] * 40,
    "empty": [""] * 40,
}
EXPORT = "plotid=ids flagged=no "  # the columns that show an export of Collect Earth Online


def outcome(spec, rows=40, **known):
    """What is chosen for a table written as `header=column`, or what the user is asked.

    A header is followed by `?` if it is an assumption, and by `!` if it comes with a warning.
    """
    headers, columns = zip(*(pair.split("=") for pair in spec.split()), strict=True)
    frame = pd.DataFrame([COLUMNS[name][:rows] for name in columns], index=headers).T
    notices = Notices()
    try:
        roles, _ = detect_columns(
            from_frame("plots", frame), Options(), notices, taken=set(), **known
        )
    except InputError as error:
        problem = error.problems[0]
        return f"{problem.key}: {' '.join(problem.choices)}".strip()
    marks = {said.option: "!" if said in notices.warned else "?" for said in notices.assumed}
    chosen = [
        headers[roles[role]] + marks.get(f"{role}_column", "") if role in roles else "-"
        for role in ("map", "reference")
    ]
    chosen += [f"maybe {' '.join(w.choices)}" for w in notices.warnings if w.key == "maybe_map"]
    return " / ".join(chosen)


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("map=A ref=B", "map / ref"),
        ("map=ids ref=B", "map / ref"),
        ("map=ids carte=A ref=B", "carte / ref"),
        ("map=names carte=A ref=B", "carte / ref"),
        ("map=A carte=C ref=B", "columns_differ_map: map carte"),
        ("map=other ref=A", "map / ref"),
        ("map=other ref=A cover=B", "columns_differ_map: cover map"),
        ("map=chance ref=A cover=B", "map / ref"),
        ("map=fractions ref=A cover=B", "map / ref"),
        ("ref=A cover=B", "- / ref / maybe cover"),
        ("ref=A cover=A", "- / ref"),
        ("ref=A cover=chance", "- / ref"),
        ("ref=A lon=B", "- / ref"),
        ("ref=A stratum=B", "- / ref"),
        ("ref=A class=B", "class? / ref"),
        ("ref=A RASTERVALU=B", "RASTERVALU / ref"),
        ("ref=A class=A", "class! / ref"),
        ("ref=A class=chance", "class! / ref"),
        ("ref=A class=other", "class! / ref"),
        ("ref=A class=names", "- / ref"),
        ("ref=A code=other", "- / ref"),
        ("ref=A code=half", "code! / ref"),
        ("ref=A class=ids", "- / ref"),
        ("ref=A class=A code=B", "code? / ref"),
        ("ref=A class=chance code=B", "code? / ref"),
        ("ref=A class=A stratum=B", "- / ref"),
        ("ref=A class=C stratum=B", "class? / ref"),
        ("ref=A class=other stratum=B", "- / ref"),
        ("ref=A class=B code=C", "columns_differ_map: code class"),
        ("ref=A map_2000=B map_2010=C", "- / ref / maybe map_2000 map_2010"),
        ("ref=A class=B cover=C", "class! / ref"),
        ("ref=A class=A cover=C", "columns_differ_map: cover class"),
        ("ref=A class=chance cover=C", "columns_differ_map: cover class"),
        ("ref=fractions code=binary", "code! / ref"),
        ("label=A stratum=B", "stratum? / label?"),
        ("label=chance stratum=B", "- / label?"),
        (EXPORT + "Cover=A pl_cover=B", "- / Cover / maybe pl_cover"),
        (EXPORT + "Cover:a=p Cover:b=q pl_stratum=A", "- / -"),
        (EXPORT + "ref=A Cover=B", "- / ref"),
        (EXPORT + "Classification=A pl_map=B", "pl_map / Classification"),
        (EXPORT + "Cover:a=p Cover:b=q pl_code=A", "pl_code? / -"),
        (EXPORT + "Cover:a=p Cover:b=q pl_class=other", "pl_class? / -"),
    ],
)
def test_the_column_of_the_map(spec, expected):
    assert outcome(spec) == expected


@pytest.mark.parametrize(("rows", "expected"), [(29, "class? / ref"), (30, "class! / ref")])
def test_a_map_may_equal_its_reference_in_a_small_sample(rows, expected):
    assert outcome("ref=A class=A", rows) == expected


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("ref=A map=B", "map / ref"),
        ("ref=A map=B carte=B", "map / ref"),
        ("ref=A map=B carte=C", "- / ref"),
        ("ref=A class=B", "- / ref"),
        ("code=A", "- / code!"),
        ("class=A cover=B", "- / class!"),
        ("code=other class=A", "- / class!"),
        ("code=other ref_2020=A", "- / ref_2020?"),
    ],
)
def test_with_a_raster(spec, expected):
    assert outcome(spec, has_map=True) == expected


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("map=A ref=B observed=C", "columns_differ_reference: ref observed"),
        ("map=A ref=names observed=A", "map / observed"),
        ("map=A ref=ids observed=B", "map / observed"),
        ("map=A ref=ids", "map / ref"),
        ("map=A ref=B obs=C", "map / ref"),
        ("map=A obs=B", "map / obs"),
        ("map=A obs=few label=B", "map / label?"),
        ("map=A ref=B ref_corrected=C", "map / ref?"),
        ("map=A ref=A ref_corrected=few", "map / ref?"),
        ("map=A ref=A ref_corrected=mixed", "map / ref?"),
        ("map=A ref=B ref_corrected=B", "map / ref"),
        ("map=A ref=B ref_source=other", "map / ref"),
        ("map=A ref=B ref_source=chance", "map / ref"),
        ("map=A ref=chance cover=B", "map / ref"),
        ("map=A ref=fractions cover=B", "map / ref"),
        ("map=A ref=other cover=B", "columns_differ_reference: cover ref"),
        ("map=A terrain=chance cover=B", "columns_differ_reference: cover terrain"),
        ("map=A terrain=C cover=B", "map / terrain"),
        ("class=A terrain=other cover=B", "columns_differ_reference: cover terrain"),
        ("map_2020=A ref=other cover=B", "columns_differ_reference: cover ref"),
        ("map=A class=B", "map / class?"),
        ("map=A label=chance", "map / label?"),
        ("map=A label=half", "map / label?"),
        ("map=A label=other", "which_reference_column: label"),
        ("map=A class=chance", "which_reference_column: class"),
        ("map=A class=A", "which_reference_column: class"),
        ("map=A label=A", "map / label!"),
        ("map=A class=B cover=C", "columns_differ_reference: class cover"),
        ("map=A label=B cover=C", "columns_differ_reference: label cover"),
        ("stratum=A label=B cover=C", "stratum? / label?"),
        ("stratum=A label=A cover=C", "columns_differ_reference: cover label"),
        ("stratum=A class=B cover=C", "columns_differ_reference: class cover"),
        ("label=A", "- / label?"),
        ("stratum=A label=other", "- / label?"),
        ("label=fractions", "- / label?"),
        ("label=ids", "which_reference_column: label"),
        ("class=ids", "which_reference_column: class"),
        ("class=A", "- / class!"),
        ("code=A", "which_reference_column: code"),
        ("ref_2020=A", "- / ref_2020?"),
        ("label=A code=other", "- / label?"),
        ("class=A validation=B", "columns_differ_reference: validation class"),
        ("class=A lon=B", "- / class!"),
        ("label=A cover=B", "- / label? / maybe cover"),
        ("map=A ref=empty cover=B", "reference_column_empty: cover"),
        ("map=A ref_2020=empty cover=B", "which_reference_column: cover"),
        ("map=A carte=empty cover=B", "which_reference_column: cover"),
        ("map=A obs=few", "which_reference_column: obs"),
        ("map=A cover=empty", "no_reference_column:"),
        ("map_2000=chance map_2010=A class=B", "map_2010? / class?"),
        ("map=A ref=B ref=C", "columns_share_header:"),
        ("map=A cover=B cover=C team=other", "which_reference_column: team"),
        ("map=A cover=B ana@example.org=C", "which_reference_column: cover"),
    ],
)
def test_the_column_of_the_reference(spec, expected):
    assert outcome(spec) == expected


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("Cover=B", "pl_map / Cover"),
        ("Cover=chance", "pl_map / Cover"),
        ("Cover=B Change=empty", "pl_map / Cover"),
        ("Cover=empty Change=other", "pl_map / Change!"),
        ("Cover=B Change=other", "which_reference_column: Cover Change"),
        ("Cover=B pl_ref=C", "which_reference_column: Cover pl_ref"),
        ("pl_ref=C", "pl_map / pl_ref"),
        ("Cover:a=p Cover:b=q", "pl_map / -"),
        ("Cover:a=p Cover:b=q pl_ref=C", "which_reference_column: Cover pl_ref"),
        ("Cover=B name=ids", "pl_map / Cover"),
        ("Cover=B class=A", "pl_map / Cover"),
        ("Cover=B class=C", "which_reference_column: Cover class"),
        ("class=A", "pl_map / class"),
    ],
)
def test_the_answers_in_an_export_of_collect_earth_online(spec, expected):
    assert outcome(f"{EXPORT} pl_map=A {spec}") == expected


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("code=A", "- / code!"),
        ("code=half", "- / code!"),
        ("code=other", "which_reference_column: code"),
        ("ref=A class=other", "- / ref"),
        ("ref=other class=A", "class! / ref"),
        ("ref=A map=other code=names", "map / ref"),
        ("ref=names map=names carte=A", "carte / ref"),
        ("ref_2020=A code=B", "columns_differ_reference: code ref_2020"),
    ],
)
def test_the_classes_of_the_areas_are_evidence(spec, expected):
    assert outcome(spec, classes=["a", "b"]) == expected


@pytest.mark.parametrize(
    ("spec", "order"),
    [
        ("x1=ids x2=other x3=half x4=chance", "x4 x3 x2 x1"),
        ("x1=A x2=chance x3=B", "x3 x2 x1"),
        ("x1=one x2=chance", "x2 x1"),
        ("pl_x1=B x2=C", "x2 pl_x1"),
        ("x1=sparse x2=A", "x2 x1"),
        ("x1=B x2_code=C", "x2_code x1"),
    ],
)
def test_the_likeliest_column_is_offered_first(spec, order):
    assert outcome(f"map=A {spec}") == f"which_reference_column: {order}"


def test_a_legend_is_no_sample():
    assert outcome("class=ids", rows=5) == "which_reference_column: class"


@pytest.mark.parametrize(
    ("column", "key"), [("A", "map_copies_reference"), ("chance", "map_unlike_reference")]
)
def test_the_warning_says_why_a_map_is_doubtful(column, key):
    assert read({"ref": A, "class": COLUMNS[column]}).warned == [key]


def test_an_assumed_map_can_be_refused_but_a_reference_is_needed():
    (choice,) = read({"ref": A, "class": COLUMNS["B"]}).notices.assumed.values()
    assert choice.choices == ("class", "none")
    (choice,) = read({"map": A, "class": COLUMNS["B"]}).notices.assumed.values()
    assert choice.choices == ("class",)


def test_the_regions_may_be_the_strata_or_the_map_but_not_the_reference():
    table = {"stratum": A, "label": COLUMNS["B"]}
    assert read(table, by="stratum").column("stratum") == A
    assert refusal(table, by="label").key == "no_reference_column"


def test_what_the_user_gives_is_not_detected_again():
    table = {"map": A, "ref": A, "mine": COLUMNS["B"], "p": COLUMNS["p"]}
    assert read(table, reference_column="mine").column("reference") == COLUMNS["B"]
    assert "map" not in read(table, map_column="none").sample.parts
    assert read(table, shares={"a": "p"}).sample.columns["reference"] == "p"
