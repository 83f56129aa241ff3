"""One label from several columns of plots: a transition, or a stratum.

The tables are synthetic. Every expected value can be read off the table beside it.
"""

import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.combine import with_combined_columns
from tests.tiny_plots import read, table

DATES = {"reference_column": ["a", "b"]}


def combined(text, classes="", **options):
    """The labels of the last column that is made."""
    found = with_combined_columns(table(text), Options(DATES | options), Notices(), classes.split())
    return found.table.columns[-1].tolist()


def refused(text, classes="", **options):
    with pytest.raises(InputError) as error:
        combined(text, classes, **options)
    return error.value.problems[0]


@pytest.mark.parametrize(
    ("text", "classes", "expected"),
    [
        ("a,b F,N N,N F,N", "", ["FN", "NN", "FN"]),
        ("a,b F,N f,n F,N", "", ["FN"] * 3),
        ("a,b 1,42 1,1", "", ["1_42", "1_1"]),
        ("a,b F,N", "F>N", ["F>N"]),
        ("a,b 1,2", "x12", ["x12"]),
        ("a,b 1,2", "102", ["102"]),
        ("a,b 1,2", "0102", ["0102"]),
        ("a,b 1,2", "1002", ["1002"]),
        ("a,b 1,2", "001002", ["001002"]),
        # The map's spelling has priority over that of the areas.
        ("a,b,map F,N,F-N", "F>N", ["F-N"]),
        ("a,b,class F,N,F-N", "", ["F-N"]),
        ("a,b,note F,N,F-N", "", ["FN"]),
        ("a,b 1,2 1, NA,2 2,-9999", "", ["12", "", "", ""]),
    ],
)
def test_a_transition_is_spelt_as_the_map_or_the_areas_spell_it(text, classes, expected):
    assert combined(text, classes) == expected


def test_two_transitions_never_get_one_label():
    # Without a separator, both would be 111.
    assert len(set(combined("a,b 1,11 11,1", "111"))) == 2


def test_the_named_map_column_shows_the_spelling():
    assert combined("z,a,b F-N,F,N", map_column="z") == ["F-N"]


def test_the_class_at_one_date_does_not_show_the_spelling():
    assert combined("class,b 1,2 102,1", reference_column=["class", "b"]) == ["1_2", "102_1"]


def test_the_map_and_the_reference_are_combined_alike():
    found = read("a,b,c,d 1,2,1,30 2,2,2,2", map_column=["c", "d"], **DATES)
    assert (found.column("reference"), found.column("map")) == (["1_2", "2_2"], ["1_30", "2_2"])


@pytest.mark.parametrize(
    ("classes", "recode", "expected"),
    [
        ("", {"P": "F"}, ["FN", "FN"]),
        ("FN FF", {"P": "F"}, ["FN", "FN"]),
        ("", {"P": ""}, ["", "FN"]),
        # The rule for the whole transition is applied later, to the label as it was read.
        ("PN FN", {"P": "F", "PN": "FN"}, ["PN", "FN"]),
        ("", {"P>N": "loss"}, ["P>N", "F>N"]),
    ],
)
def test_recoding_applies_to_each_date(classes, recode, expected):
    assert combined("a,b P,N F,N", classes, recode=recode) == expected


def test_a_recoded_class_must_not_stay_in_the_transitions_of_the_areas():
    problem = refused("a,b P,N F,N", "FN NP", recode={"P": "F"})
    assert (problem.key, problem.choices) == ("recode_transitions_too", ({"P": "F", "NP": "NF"},))


def test_a_rule_that_fits_both_a_date_and_a_transition_is_refused():
    problem = refused("a,b 1,2 12,1", "12 121", recode={"12": "3"})
    assert problem.key == "recode_date_or_transition"


def test_the_areas_may_list_the_classes_of_one_date():
    assert combined("a,b P,N F,N", "P F N", recode={"P": "F"}) == ["FN", "FN"]


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"reference_column": ["a", "A"]}, "combined_twice"),
        ({"map_column": ["c", "d", "e"]}, "combined_dates_differ"),
        ({"map_column": ["b", "c"]}, "map_is_reference"),
        ({"stratum_column": ["c", "d"]}, "combined_alike"),
    ],
)
def test_columns_that_cannot_be_combined_are_refused(options, key):
    assert refused("a,b,c,d,e F,N,x_y,z,1 F,F,x,y_z,1", **options).key == key


def test_the_columns_of_strata_each_keep_their_own_spelling():
    text = "a,b north,NORTH North,F north,F ,F north,"
    strata = combined(text, reference_column=None, stratum_column=["a", "b"])
    assert strata == ["north_NORTH", "north_F", "north_F", "", ""]
