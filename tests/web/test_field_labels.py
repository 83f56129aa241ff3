"""Every option has a label, so that no message on the page names a flag."""

import inspect

import pytest

import accuracy_estimate as package
from accuracy_estimate.messages import LANGUAGES, catalogue
from accuracy_estimate.readers.options import Reading
from accuracy_estimate.web.fields import PageLanguage
from accuracy_estimate.web.jobs import JOBS

NOT_FOR_A_FORM = {"progress", "reading", "result"}


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_keyword_has_a_label(lang):
    public = (getattr(package, name) for name in package.__all__)
    names = set(Reading.__annotations__)
    for function in filter(inspect.isfunction, public):
        names |= set(inspect.signature(function).parameters) - NOT_FOR_A_FORM
    assert {"areas_map", "band", "seed"} <= names
    assert {name for name in names if not catalogue(lang).get(f"field_{name}")} == set()


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_value_in_a_list_has_words_of_its_own(lang):
    say = PageLanguage(lang)
    values = [(f.name, value) for job in JOBS.values() for f in job.fields for value in f.choices]
    assert ("reference_in", "rows") in values
    unchanged = {value for name, value in values if say.answer(name, value) == value}
    assert unchanged <= {"ha", "pixels", "acres", "csv", "xlsx", "gpkg", "kml"}
    assert say.answer("area_column", "rows") == "rows"  # the user's own header
