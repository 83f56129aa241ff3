"""Which classes of the map a stratum can hold, whether or not its sample shows them."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.designs.strata import Strata, positions
from accuracy_estimate.labels import fold


def possible_classes(
    parts: pd.DataFrame, strata: Strata, classes: list[str], mapped: "pd.Series[float] | None"
) -> NDArray[np.bool_]:
    """A table of strata × classes, which is true where the stratum can hold the map class.

    A stratum can hold any class, unless it is known to lie within one. That is known in two cases:
    the strata add up to the `mapped` areas of their plots' classes, or they are named after them.
    """
    shown = np.zeros((len(strata.names), len(classes)), dtype=bool)
    if "map" not in parts:
        return ~shown
    shown[strata.of_part, positions(parts["map"], classes)] = True
    for index in np.flatnonzero(strata.units == 0):
        shown[index] = [name == strata.names[index] for name in classes]
    shown_classes = shown.sum(axis=1)
    on_map = shown.any(axis=0) | (mapped is None)
    within = np.zeros(len(shown), dtype=bool)
    if mapped is not None and (shown_classes <= 1).all():
        shares = (mapped.reindex(classes, fill_value=0.0) / mapped.sum()).to_numpy()
        unknown = strata.shares[shown_classes == 0].sum()
        if np.allclose(strata.shares @ shown, shares, rtol=0, atol=unknown + 1e-9):
            within = shown_classes == 1
    if mapped is not None:
        on_map |= mapped.reindex(classes, fill_value=0.0).to_numpy() > 0
    if len(shown) > 1 and not within.any():
        within = _named_after_class(parts, strata, shown_classes)
    return np.where(within[:, None], shown, on_map)


def _named_after_class(
    parts: pd.DataFrame, strata: Strata, shown_classes: NDArray[np.int_]
) -> NDArray[np.bool_]:
    """Find the strata that are named after the map class of their plots, as in 'North forest'.

    If such a stratum also has plots of other classes, the strata come from another map. No
    stratum is then known to lie within a class.
    """
    pairs = pd.DataFrame({"stratum": strata.of_part, "label": parts["map_as_read"].array})
    named = np.zeros(len(strata.names), dtype=bool)
    for stratum, label in pairs.drop_duplicates().itertuples(index=False):
        whole_word = rf"(?<![^\W_]){re.escape(fold(label))}(?![^\W_])"
        named[stratum] |= bool(re.search(whole_word, fold(strata.names[stratum])))
    return named & bool((shown_classes[named] == 1).all())
