"""Pass the weight of the "lost" units, which were drawn but have no label, to similar units.

This is the weighting-class adjustment (Särndal, Swensson and Wretman 1992, Model Assisted Survey
Sampling, section 15.6). The variance then has the larger weights and only the labelled units.
"""

import numpy as np
import pandas as pd

from accuracy_estimate.designs.weights import amounts
from accuracy_estimate.errors import DesignWarning, listed, quoted
from accuracy_estimate.labels import fold
from accuracy_estimate.notices import Notices

_UNITS_PER_WEIGHT = 5  # if so many units share each weight on average, the weights mark strata


def _folded(labels: "pd.Series[str]") -> "pd.Series[str]":
    return labels.astype(object).map({name: fold(name) for name in labels.unique()})


def _keys(units: pd.DataFrame) -> pd.DataFrame:
    """The columns by which units can be similar. The case of the labels is ignored."""
    keys = {name: _folded(units[name]) for name in ("stratum", "map_as_read") if name in units}
    if "cluster" in units:
        keys["cluster"] = units["cluster"].astype(object)
    weight = units["weight"].astype(np.float32)  # files differ in their last digits
    return pd.DataFrame({**keys, "weight": weight, "whole": 0}).reset_index(drop=True)


def _likenesses(parts: pd.DataFrame, stratum: str | None) -> list[list[str]]:
    """List the sets of columns that define similar units, in the order in which they are tried."""
    within = [stratum] if stratum else []
    steps = [["cluster", *within]] if "cluster" in parts else []
    if stratum:
        steps.append(within)
    if parts["weight"].nunique() <= max(1, parts["count"].sum() / _UNITS_PER_WEIGHT):
        steps.append(["weight"])
    if "cluster" not in parts and parts["weight"].nunique() > 1:
        steps += [[name] for name in ("stratum", "map_as_read") if name in parts]
    return [*steps, ["whole"]]


def with_lost_weights(parts: pd.DataFrame, lost: pd.DataFrame, stratum: str | None) -> pd.DataFrame:
    """The parts, with w × (weight of all units like them) / (weight of the labelled ones)."""
    if "on_map" in parts:  # plots off the map need no label, so none of them stands for a lost one
        inside, weights = parts["on_map"].to_numpy(), parts["weight"].to_numpy(float, copy=True)
        on_map = parts[inside].drop(columns="on_map")
        weights[inside] = with_lost_weights(on_map, lost, stratum)["weight"]
        return parts.assign(weight=weights, response=1.0)
    own, others = _keys(parts), _keys(lost)
    weight = parts["weight"].to_numpy(float)
    units = (parts["share"] * parts["count"]).to_numpy()
    to_pass = (lost["weight"] * lost["count"]).to_numpy()
    for columns in _likenesses(parts, stratum):
        both = pd.concat([own[columns], others[columns]])
        group = both.groupby(columns, sort=False).ngroup().to_numpy()
        of_part, of_lost = group[: len(own)], group[len(own) :]
        labelled = np.bincount(of_part, weight * units, group.max() + 1)
        passed = np.bincount(of_lost, to_pass, group.max() + 1)
        weight = weight * (1 + passed / np.where(labelled > 0, labelled, np.inf))[of_part]
        to_pass = np.where(labelled[of_lost] > 0, 0, to_pass)
    return parts.assign(weight=weight)


def reweighted(
    parts: pd.DataFrame,
    lost: pd.DataFrame,
    stratum: str | None,
    notices: Notices,
    *,
    has_areas: bool,
) -> tuple[pd.DataFrame, "pd.Series[float] | None"]:
    """Return the reweighted parts, and the sizes of the strata that have no labelled unit.

    `stratum` is the column of the strata, if the design has any.
    """
    unlabelled, is_empty = None, pd.Series(False, lost.index)
    if stratum:
        names = _folded(lost[stratum])
        is_empty = (names != "") & ~names.isin(_folded(parts[stratum][parts["count"] > 0]))
        if is_empty.any() and not has_areas:
            unlabelled = _sizes_of_empty_strata(lost[is_empty], stratum, notices)
    weightless = (lost["weight"] == 0) & ~is_empty
    if unlabelled is not None:  # these strata stay in the total, with the weights that they have
        weightless |= (lost["weight"] == 0) & lost[stratum].isin(unlabelled.index)
    if weightless.any() and not (has_areas and _areas_replace_weights(parts, stratum)):
        # The other weights may already allow for these rows, so no weight is guessed for them.
        notices.warn(DesignWarning, "lost_without_weight", n=lost["count"][weightless].sum())
    lost = lost[~is_empty & (lost["weight"] > 0)]
    if lost.empty:
        return parts, unlabelled
    adjusted = with_lost_weights(parts, lost, stratum)
    share = 1 - amounts(parts).sum() / amounts(adjusted).sum()
    notices.note("weights_passed_on", n=lost["count"].sum(), share=share)
    if lost["excluded"].any() and not has_areas:
        notices.warn(DesignWarning, "excluded_keep_weight", n=lost["count"][lost["excluded"]].sum())
    return adjusted, unlabelled


def _areas_replace_weights(parts: pd.DataFrame, stratum: str | None) -> bool:
    """Whether the given areas make up for a lost unit whose weight is unknown."""
    return "cluster" not in parts and (stratum is not None or parts["weight"].nunique() == 1)


def _sizes_of_empty_strata(
    lost: pd.DataFrame, stratum: str, notices: Notices
) -> "pd.Series[float]":
    """A stratum keeps its size, unless the user excluded it or its rows have no weights."""
    sizes = (lost["weight"] * lost["count"]).groupby(lost[stratum]).sum()
    dropped = lost["excluded"].groupby(lost[stratum]).all() | (sizes == 0)
    if dropped.any():
        notices.warn(DesignWarning, "strata_dropped", strata=listed(sizes.index[dropped]))
    return sizes[~dropped]


def check_spread(parts: pd.DataFrame, lost: pd.DataFrame, notices: Notices) -> None:
    """Warn if one map class has so many of the lost units that the probability is under 1%."""
    from scipy.special import bdtrc

    lost = lost[lost["map_as_read"] != ""]
    if lost.empty:
        return
    names = _folded(lost["map_as_read"])
    missing = lost["count"].groupby(names).sum()
    labelled = (parts["share"] * parts["count"]).groupby(_folded(parts["map_as_read"])).sum()
    drawn = labelled.add(missing, fill_value=0)
    shares = (drawn / drawn.sum())[missing.index]
    tail = bdtrc(missing.to_numpy() - 1, round(missing.sum()), shares.to_numpy())
    if tail.min() < 0.01:
        worst = missing.index[tail.argmin()]
        notices.warn(
            DesignWarning,
            "lost_in_one_class",
            option="design",
            choices=["post-stratified"],
            name=quoted(lost["map_as_read"][names == worst].iloc[0]),
            lost=missing[worst] / missing.sum(),
            drawn=shares[worst],
        )
