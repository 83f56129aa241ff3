"""Small synthetic tables of plots, and the variance formula of docs/methods.md in plain pandas."""

import numpy as np
import pandas as pd
import pytest

from accuracy_estimate import AccuracyError, assess


def table(columns, *groups):
    """Each group is a number of rows, followed by the cells of those rows."""
    rows = [cells for n, *cells in groups for _ in range(n)]
    return pd.DataFrame(rows, columns=columns.split())


def warned(result):
    """The values of each warning, by its key."""
    return {notice.key: notice.values for notice in result.warnings}


def noted(result):
    """The values of each note, by its key."""
    return {notice.key: notice.values for notice in result.notes}


def refusal(*arguments, **options):
    """The keys of the problems for which `assess` refuses these inputs."""
    with pytest.raises(AccuracyError) as caught:
        assess(*arguments, **options)
    return [problem.key for problem in caught.value.problems]


def share(result, name="loss"):
    """The estimated share of a class, and its standard error."""
    return list(result.proportion.loc[name, ["estimate", "se"]])


def by_formula(y, weight, primary=None, stratum=0, known=None):
    """R = Σ w y / Σ w and its standard error, with V = Σ_h n_h/(n_h − 1) Σ_i (t_hi − t̄_h)².

    `known` names the groups of known area. In each of them, y − R is centred on its mean.
    """
    units = pd.DataFrame({"y": np.asarray(y, float), "w": weight, "stratum": stratum})
    units["primary"] = units.index if primary is None else np.asarray(primary)
    units["w"] /= units["w"].sum()
    ratio = (units["w"] * units["y"]).sum()
    units["t"] = units["w"] * (units["y"] - ratio)
    if known is not None:
        sums = units.groupby(np.asarray(known))[["t", "w"]].transform("sum")
        units["t"] -= units["w"] * sums["t"] / sums["w"]
    totals = units.groupby(["stratum", "primary"])["t"].sum().groupby("stratum")
    return pytest.approx([ratio, np.sqrt((totals.size() * totals.var()).sum())])
