"""How well interpreters agree on the plots that were labelled more than once."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

RULES = ("first", "last", "majority", "drop")


@dataclass(frozen=True, eq=False)
class Agreement:
    """How well the interpreters agree, in the `agreement` of an `Assessment`.

    The figures describe only the plots that were labelled more than once, and are not weighted
    by area. The interpreters are numbered from 1, in the order in which they appear.

    Attributes
    ----------
    plots : int
        The number of plots that were labelled more than once.
    disputed : int
        The number of these plots whose labels differ.
    interpreters : int
        The number of interpreters of these plots.
    overall : float
        The share of a plot's pairs of labels that agree, averaged over the plots.
    kappa : float
        That share, corrected for agreement by chance. It is NaN where it is undefined.
    kappa_method : {"cohen", "fleiss"}
        It is "cohen" if the same two interpreters labelled every plot, and "fleiss" otherwise.
    classes : DataFrame
        For each class, the number of `labels` and their `agreement`.
    pairs : DataFrame
        For each two interpreters, `first` and `second`, the number of `plots` that they share,
        their `agreement` and Cohen's `kappa`. `first` equals `second` where one interpreter
        labelled plots twice.
    areas : DataFrame
        The area of each class under each rule of `repeats` (`first`, `last`, `majority` and
        `drop`), and the `range` of these areas.

    Examples
    --------
    Two interpreters label the same ten plots, and agree on nine. By chance they would agree on
    0.5 × 0.4 + 0.5 × 0.6 = 0.5 of the plots, so kappa is (0.9 − 0.5)/(1 − 0.5) = 0.8.

    >>> import pandas as pd
    >>> from accuracy_estimate import assess
    >>> first = pd.DataFrame({"plotid": range(10), "reference": list("AAAAABBBBB")})
    >>> second = pd.DataFrame({"plotid": range(10), "reference": list("AAAABBBBBB")})
    >>> agreement = assess([first, second], design="simple", repeats="first").agreement
    >>> print(agreement.disputed, round(agreement.overall, 2), round(agreement.kappa, 2))
    1 0.9 0.8
    >>> agreement.to_dict()["kappa_method"]
    'cohen'
    """

    plots: int
    disputed: int
    interpreters: int
    overall: float
    kappa: float
    kappa_method: str
    classes: pd.DataFrame
    pairs: pd.DataFrame
    areas: pd.DataFrame

    def to_dict(self) -> dict[str, Any]:
        """Give the figures as plain data.

        Returns
        -------
        dict
            One key for each attribute. An undefined figure is NaN.
        """
        return vars(self) | {
            "classes": self.classes.to_dict("index"),
            "pairs": self.pairs.to_dict("records"),
            "areas": self.areas.to_dict("index"),
        }


def measure_agreement(labels: pd.DataFrame, areas: pd.DataFrame, *, has_classes: bool) -> Agreement:
    """The agreement of `Labelling.labels`. `areas` has a column for each rule.

    Item i has n_i labels, of which n_ik are of class k. Its agreement is
    P_i = sum_k n_ik (n_ik - 1) / (n_i (n_i - 1)), and kappa is (P - P_e) / (1 - P_e), where P is
    the mean of P_i. For Fleiss (1971), P_e = sum_k p_k², where p_k is the mean of n_ik / n_i.
    For Cohen (1960), P_e = sum_k a_k b_k, with each interpreter's own shares of the classes.
    A class's agreement is sum_i n_ik (n_ik - 1) / sum_i n_ik (n_i - 1): the chance that another
    label of the same item is of that class too.
    """
    votes = labels.groupby(["item", "label"]).size().rename("n").reset_index()
    size = votes.groupby("item")["n"].transform("sum")
    votes["agreeing"], votes["pairs"] = votes["n"] * (votes["n"] - 1), votes["n"] * (size - 1)
    by_item = votes.groupby("item")[["agreeing", "pairs"]].sum()
    overall = float((by_item["agreeing"] / by_item["pairs"]).mean())
    shares = (votes["n"] / size).groupby(votes["label"]).sum() / len(by_item)
    kappa, method = _kappa(overall, float((shares**2).sum())), "fleiss"

    pairs = _pairs(labels)
    if len(pairs) == 1 and (pairs["first"] != pairs["second"]).all():
        kappa, method = float(pairs["kappa"].iloc[0]), "cohen"
    by_class = votes.groupby("label")[["n", "agreeing", "pairs"]].sum()
    classes = pd.DataFrame(
        {"labels": by_class["n"], "agreement": by_class["agreeing"] / by_class["pairs"]}
    )
    if not has_classes:
        kappa, classes, pairs = math.nan, classes[:0], pairs.assign(kappa=math.nan)
    return Agreement(
        plots=labels["plot"].nunique(),
        disputed=labels.loc[labels["disputed"], "plot"].nunique(),
        interpreters=labels["interpreter"].nunique(),
        overall=overall,
        kappa=kappa,
        kappa_method=method,
        classes=classes,
        pairs=pairs,
        areas=areas.assign(range=areas.max(axis=1) - areas.min(axis=1)),
    )


def _kappa(observed: float, by_chance: float) -> float:
    return (observed - by_chance) / (1 - by_chance) if by_chance < 1 - 1e-12 else math.nan


def _pairs(labels: pd.DataFrame) -> pd.DataFrame:
    """A row for each two interpreters who share a plot."""
    votes = labels.groupby(["plot", "item", "interpreter", "label"]).size().rename("n")
    counted = votes.reset_index()
    both = counted.merge(counted, on=["plot", "item"], suffixes=("_a", "_b"))
    both = both[both["interpreter_a"] <= both["interpreter_b"]]
    both = both.assign(agree=both["label_a"] == both["label_b"])
    with_itself = both["agree"] & (both["interpreter_a"] == both["interpreter_b"])
    both["pairs"] = both["n_a"] * (both["n_b"] - with_itself.astype(int))
    rows = []
    for (first, second), own in both[both["pairs"] > 0].groupby(["interpreter_a", "interpreter_b"]):
        total = own["pairs"].sum()
        observed = float(own.loc[own["agree"], "pairs"].sum() / total)
        a, b = (own.groupby(side)["pairs"].sum() / total for side in ("label_a", "label_b"))
        kappa = _kappa(observed, float((a * b).sum()))
        rows.append((first, second, own["plot"].nunique(), observed, kappa))
    return pd.DataFrame(rows, columns=["first", "second", "plots", "agreement", "kappa"])
