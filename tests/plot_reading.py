"""Read synthetic tables of plots, and show what the reader made of them."""

from typing import NamedTuple

import pandas as pd
import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.read import Request, read_sample
from accuracy_estimate.sample import Sample


class Read(NamedTuple):
    sample: Sample
    notices: Notices
    options: Options

    @property
    def warned(self):
        return [notice.key for notice in self.notices.warnings]

    @property
    def assumed(self):
        return [notice.key for notice in self.notices.assumed]

    @property
    def noted(self):
        return [notice.key for notice in self.notices.notes]

    def said(self, key):
        """The only warning, assumption or note with this key."""
        everything = {*self.notices.warned, *self.notices.assumed, *self.notices.noted}
        (notice,) = (notice for notice in everything if notice.key == key)
        return notice

    def column(self, name):
        return self.sample.parts[name].tolist()

    @property
    def units(self):
        """The unit of each row in use, numbered from 0 in order of appearance."""
        return pd.factorize(self.sample.parts["unit"])[0].tolist()

    def shares(self, *names):
        """The number of units with each value of the named columns. A unit may be shared."""
        parts = self.sample.parts
        groups = parts["share"].groupby([parts[name] for name in names], observed=True)
        return groups.sum().to_dict()


def read(*tables, classes=(), by=None, locate=None, takes_measurements=True, **reading):
    """Read tables as one sample. A table is a file's name, or a dict of columns."""
    sources = [pd.DataFrame(table) if isinstance(table, dict) else table for table in tables]
    request = Request(by, locate, classes=classes, takes_measurements=takes_measurements)
    design = reading.pop("design", None)
    notices, options = Notices(), Options(reading, design=design)
    return Read(read_sample(sources, options, notices, request), notices, options)


def refusal(*tables, **arguments):
    """The first problem for which the tables are refused."""
    with pytest.raises(InputError) as caught:
        read(*tables, **arguments)
    return caught.value.problems[0]


def drawn(strata, cell=0.09, design="stratified"):
    """The columns that `draw` writes, on a map with 100 cells in stratum a and 300 in b."""
    pixels = [{"a": 100, "b": 300}[name] for name in strata]
    return {
        "ref": list(strata),
        "sample_design": design,
        "stratum": list(strata),
        "stratum_area_ha": [n * cell for n in pixels],
        "stratum_pixels": pixels,
        "total_area_ha": 400 * cell,
        "total_pixels": 400,
        "cell_area_ha": cell,
    }
