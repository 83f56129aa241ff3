"""Read a small table of areas, and give what the user would get from it."""

from typing import NamedTuple

import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.areas import read_areas
from accuracy_estimate.readers.options import Options
from tests.helpers import write


class Outcome(NamedTuple):
    """The areas as they were read, before any conversion, and what the user was told."""

    sizes: dict
    unit: str
    warnings: list  # their keys
    assumptions: dict  # the value that was assumed for each option
    pixels: dict | None
    means: dict | None
    notices: Notices


def read(source, wanted=(), labels=None, **options):
    """Read areas for a sample of the classes `wanted`. In a text, `|` ends a line."""
    if isinstance(source, str):
        source = write("areas.csv", source.replace("|", "\n") + "\n")
    notices = Notices()
    areas = read_areas(source, Options(options, labels=labels), notices, wanted=list(wanted))
    return Outcome(
        areas.sizes.to_dict(),
        areas.unit,
        [warning.key for warning in notices.warnings],
        {choice.option: choice.value for choice in notices.assumed.values()},
        None if areas.pixels is None else areas.pixels.to_dict(),
        None if areas.means is None else areas.means.to_dict(),
        notices,
    )


def refusal(source, wanted=(), **options):
    """The first problem of a table that must be refused."""
    with pytest.raises(InputError) as caught:
        read(source, wanted, **options)
    return caught.value.problems[0]
