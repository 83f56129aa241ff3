"""Warnings for a sample that does not look like its design, or gives too little to go by."""

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignError, DesignWarning, listed, quoted
from accuracy_estimate.estimators.result import Estimates
from accuracy_estimate.messages import Notices


def _units_by(
    parts: pd.DataFrame, column: str, values: "pd.Series[float] | float" = 1
) -> "pd.Series[float]":
    amounts = parts["share"] * parts["count"] * values
    return amounts.groupby(parts[column].astype(object)).sum()


def check_equal_probability(
    parts: pd.DataFrame, column: str, sizes: "pd.Series[float]", notices: Notices
) -> None:
    """Warn if classes hold shares of the sample that equal chances would not give once in 10⁵."""
    from scipy.special import bdtr, bdtrc

    shares = sizes / sizes.sum()
    seen = _units_by(parts, column).reindex(shares.index, fill_value=0).round().astype(int)
    n = int(seen.sum())
    tail = np.minimum(bdtr(seen, n, shares), bdtrc(seen - 1, n, shares)).to_numpy()
    if n and tail.min() * len(shares) < 1e-5:
        name = shares.index[tail.argmin()]
        notices.warn(
            DesignWarning, "not_simple", name=quoted(name), sample=seen[name] / n, map=shares[name]
        )


def check_weights(parts: pd.DataFrame, sizes: "pd.Series[float]", notices: Notices) -> None:
    """Warn if the weights give a stratum a quarter more, or a fifth less, than its area does."""
    weighted = _units_by(parts, "stratum", parts["weight"])
    given, expected = weighted / weighted.sum(), sizes[weighted.index] / sizes[weighted.index].sum()
    off = np.abs(np.log(given.to_numpy() / expected.to_numpy()))
    if off.max() > np.log(1.25):
        name = weighted.index[int(off.argmax())]
        notices.warn(
            DesignWarning,
            "weights_differ",
            name=quoted(name),
            given=given[name],
            area=expected[name],
        )


def check_classes(found: Estimates, source: str, notices: Notices) -> None:
    """Name the classes that are on one side only, or whose standard error is zero."""
    shares = found.proportion
    if not found.counts.empty:
        mapped, seen = found.counts.sum(axis=1) > 0, found.counts.sum(axis=0) > 0
        if not (mapped & seen).any():
            raise DesignError(
                f"{source}: the map has the classes {listed(mapped.index[mapped])} and the "
                f"reference {listed(seen.index[seen])}, with none in common; join them with "
                "--recode OLD=NEW"
            )
        if (only := seen & ~mapped & ~(found.mapped_area > 0)).any():
            notices.warn(DesignWarning, "reference_only", classes=listed(only.index[only]))
        if (only := ~seen & (mapped | (found.mapped_area > 0))).any():
            notices.warn(DesignWarning, "map_only", classes=listed(only.index[only]))
    certain = shares.index[(shares["se"] == 0) & (shares["estimate"] > 0)]
    if len(certain) and (shares["upper"] > shares["lower"]).any():
        notices.warn(DesignWarning, "zero_error", classes=listed(certain))
