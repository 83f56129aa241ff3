"""Read tiny synthetic tables of plots. In the text of a table, a space separates two rows."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.read import Request, read_sample
from accuracy_estimate.readers.table import from_frame
from accuracy_estimate.sample import Sample


class Read(NamedTuple):
    sample: Sample
    notices: Notices

    def column(self, name):
        return self.sample.parts[name].tolist()

    @property
    def warned(self):
        return [notice.key for notice in self.notices.warnings]

    @property
    def assumed(self):
        return {choice.option: choice.value for choice in self.notices.assumed.values()}

    def told(self, key):
        (found,) = [n for n in (*self.notices.warnings, *self.notices.notes) if n.key == key]
        return found


def csv(name, text):
    Path(name).write_text("\n".join(text.split()) + "\n", encoding="utf-8")
    return name


def _source(given, number):
    if isinstance(given, dict):
        return pd.DataFrame(given)
    return csv(f"{number}.csv", given) if isinstance(given, str) else given


def read(*tables, request=None, **options):
    """Read one sample from texts, dicts of columns, or paths."""
    sources = [_source(given, number) for number, given in enumerate(tables, 1)]
    notices = Notices()
    request = request or Request(takes_measurements=True)
    return Read(read_sample(sources, Options(options), notices, request), notices)


def refusal(*tables, **options):
    """The first problem for which the tables are refused."""
    with pytest.raises(InputError) as error:
        read(*tables, **options)
    return error.value.problems[0]


def table(text, name="plots"):
    """A text as the readers' `Table`. It can also be a dict of columns."""
    if isinstance(text, dict):
        return from_frame(name, pd.DataFrame(text))
    header, *rows = (row.split(",") for row in text.split())
    return from_frame(name, pd.DataFrame(rows, columns=header))
