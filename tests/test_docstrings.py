"""The public docstrings name every argument and attribute, and each has an example.

The examples themselves run as doctests.
"""

import doctest
import inspect
import re
import sys

import pytest

import accuracy_estimate as package
from accuracy_estimate.readers.options import MapReading, Reading

PUBLIC = [getattr(package, name) for name in package.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))
# Users meet the first two only as messages, and never need the other two.
NOT_RESULTS = {"Notice", "Choice", "JointAreas", "NormalAreas"}


def classes_named_in(annotation, owner):
    """The package's classes in an annotation, which may be a string."""
    scope = vars(sys.modules[owner.__module__])
    named = (scope.get(word) for word in set(re.findall(r"\w+", str(annotation))) - NOT_RESULTS)
    return [kind for kind in named if inspect.isclass(kind) and is_ours(kind)]


def is_ours(kind):
    return kind.__module__.startswith("accuracy_estimate.")


def result_classes():
    """The classes that the functions return, their bases, and the classes of their fields."""
    waiting = [kind for f in FUNCTIONS for kind in classes_named_in(f.__annotations__["return"], f)]
    seen = set()
    while waiting:
        if (kind := waiting.pop()) not in seen:
            seen.add(kind)
            waiting += filter(is_ours, kind.__bases__)
            waiting += classes_named_in(inspect.get_annotations(kind), kind)
    return sorted(seen, key=name_of)


def name_of(thing):
    return thing.__qualname__


def own_members(kind, is_wanted):
    return {n: m for n, m in vars(kind).items() if is_wanted(m) and not n.startswith("_")}


def section(thing, title):
    """The text under a numpydoc heading, or "" if there is no such heading."""
    pieces = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(thing.__doc__ or ""), flags=re.M)
    return dict(zip(pieces[1::2], pieces[2::2], strict=True)).get(title, "")


def described(text):
    """The names of a section's entries that have a description under them."""
    entries = re.findall(r"^\*{0,2}(\w+(?:, \w+)*)(?: : .*)?\n {4}\S", text, flags=re.M)
    return {name for entry in entries for name in entry.split(", ")}


def example(thing):
    """The code of the example, or "" unless the example shows some output."""
    steps = doctest.DocTestParser().get_examples(section(thing, "Examples"))
    return "".join(step.source for step in steps) if any(step.want for step in steps) else ""


RESULTS = result_classes()
METHODS = [(kind, m) for kind in RESULTS for m in own_members(kind, inspect.isfunction).values()]


@pytest.mark.parametrize("kind", RESULTS, ids=name_of)
def test_a_result_class_can_be_imported_from_the_package(kind):
    assert kind.__name__ in package.__all__
    assert getattr(package, kind.__name__) is kind


def test_nested_results_are_found():
    expected = {"Assessment", "Estimates", "Agreement", "Counts", "Bounds", "Batch", "Difference"}
    assert expected <= set(map(name_of, RESULTS))


@pytest.mark.parametrize("function", [*FUNCTIONS, *(m for _, m in METHODS)], ids=name_of)
def test_the_parameters_and_the_result_are_described(function):
    parameters = set(inspect.signature(function).parameters) - {"self"}
    assert described(section(function, "Parameters")) == parameters
    assert section(function, "Returns")


@pytest.mark.parametrize("kind", RESULTS, ids=name_of)
def test_the_attributes_are_described(kind):
    fields = {name for name in inspect.get_annotations(kind) if not name.startswith("_")}
    properties = own_members(kind, lambda member: isinstance(member, property))
    assert described(section(kind, "Attributes")) == fields | set(properties)


@pytest.mark.parametrize("thing", [*FUNCTIONS, *RESULTS], ids=name_of)
def test_there_is_an_example_that_a_user_can_paste(thing):
    # A doctest sees the names of its module, so it would pass without this import.
    assert "from accuracy_estimate import " in example(thing)


def test_each_method_is_in_its_own_example_or_in_that_of_its_class():
    unused = [
        name_of(method)
        for kind, method in METHODS
        if f".{method.__name__}(" not in example(method) + example(kind)
    ]
    assert unused == []


def test_the_package_describes_every_function_and_reading_option():
    listed = set(re.findall(r"^`(\w+)`", section(package, "Functions"), flags=re.M))
    assert set(map(name_of, FUNCTIONS)) <= listed
    assert described(section(package, "Reading options")) == set(Reading.__annotations__)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("assess", Reading),
        ("add_buffer_stratum", MapReading),
        ("count_pixels", MapReading),
        ("draw_sample", MapReading),
        ("plan_sample", MapReading),
    ],
)
def test_a_function_names_its_reading_options(name, options):
    text = section(getattr(package, name), "Parameters").partition("**reading")[2]
    assert set(options.__annotations__) <= set(re.findall(r"`(\w+)`", text))
