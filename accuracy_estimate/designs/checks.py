"""Warn if a sample does not fit its design, or has too few units of a class."""

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignError, DesignWarning, listed, quoted
from accuracy_estimate.estimators.result import Estimates
from accuracy_estimate.notices import Notices


def _units_by(parts: pd.DataFrame, column: str) -> "pd.Series[float]":
    amounts = parts["share"] * parts["count"]
    return amounts.groupby(parts[column].astype(object)).sum()


def check_equal_probability(
    parts: pd.DataFrame, column: str, sizes: "pd.Series[float]", notices: Notices
) -> None:
    """Warn if a class's share of the sample is too far from its share of the area.

    The test is binomial, and assumes equal inclusion probabilities. It warns below a probability
    of 10⁻⁵. A cluster counts as one unit, which is cautious, so the limit for clusters is 10⁻³.
    """
    from scipy.special import bdtr, bdtrc

    shares = sizes / sizes.sum()
    sampled = _units_by(parts, column).reindex(shares.index, fill_value=0)
    if not sampled.sum():
        return
    clustered = "cluster" in parts
    n = parts["cluster"].nunique() if clustered else round(sampled.sum())
    sampled = sampled / sampled.sum()
    seen = (sampled * n).round().astype(int)
    tail = np.minimum(bdtr(seen, n, shares), bdtrc(seen - 1, n, shares)).to_numpy()
    if tail.min() * len(shares) < (1e-3 if clustered else 1e-5):
        name = shares.index[tail.argmin()]
        key = "not_simple_clusters" if clustered else "not_simple"
        notices.warn(DesignWarning, key, name=quoted(name), sample=sampled[name], map=shares[name])


def check_weights(
    parts: pd.DataFrame, sizes: "pd.Series[float]", notices: Notices, *, used: bool
) -> None:
    """Warn if a stratum's share of the weights differs from its share of the area.

    If the weights are `used`, the two may differ by 2% plus three standard errors. If the areas
    replace the weights, the weights only serve to check the areas, and the limit is a factor 1.25.
    """
    amounts = parts["weight"] * parts["share"] * parts["count"]
    primary = parts["cluster" if "cluster" in parts else "unit"]
    by_stratum = amounts.groupby([parts["stratum"], primary], observed=True).sum()
    summary = by_stratum.groupby(level=0, observed=True).agg(["sum", "mean", "sem"])
    summary.index = summary.index.astype(object)
    given, expected = summary["sum"] / summary["sum"].sum(), sizes[summary.index]
    expected = expected / expected.sum()
    own = (summary["sem"] / summary["mean"]).fillna(0) ** 2
    error = np.sqrt(own * (1 - 2 * given) + given**2 @ own)
    off = abs(np.log(given / expected)) - (0.02 + 3 * error if used else np.log(1.25))
    if off.max() > 0:
        name = off.idxmax()
        notices.warn(
            DesignWarning,
            "weights_differ" if used else "weights_replaced",
            name=quoted(name),
            given=given[name],
            area=expected[name],
        )


def check_classes(estimates: Estimates, source: str, notices: Notices) -> None:
    """Warn of classes that only the map or the reference has, or with a standard error of 0."""
    classes = estimates.proportion.index
    if not estimates.counts.empty:
        counts, has_area = estimates.counts.to_numpy(), estimates.mapped_area.to_numpy() > 0
        mapped, seen = counts.sum(axis=1) > 0, counts.sum(axis=0) > 0
        if not (mapped & seen).any():
            raise DesignError.of(
                "no_common_class",
                source=source,
                option="recode",
                mapped=listed(classes[mapped]),
                seen=listed(classes[seen]),
            )
        if (only := seen & ~mapped & ~has_area).any():
            notices.warn(DesignWarning, "reference_only", classes=listed(classes[only]))
        if (only := ~seen & (mapped | has_area)).any():
            notices.warn(DesignWarning, "map_only", classes=listed(classes[only]))
    estimate, error, _, _, lower, upper = estimates.proportion.to_numpy().T
    certain = (error == 0) & (estimate > 0)
    if certain.any() and (upper > lower).any():
        notices.warn(DesignWarning, "zero_error", classes=listed(classes[certain]))
