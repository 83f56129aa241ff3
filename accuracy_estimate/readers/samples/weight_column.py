"""The column that `weight_column` names, which may hold inclusion probabilities.

A weight is the inverse of a probability. Reading one as the other gives wrong figures.
"""

import numpy as np

from accuracy_estimate.errors import InputWarning, quoted
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.reference import ROUNDING
from accuracy_estimate.readers.samples.rows import Rows


def warn_of_small_weights(rows: Rows, options: Options) -> None:
    """Warn if the weights that the user named differ, and could all be probabilities."""
    if "weight" not in rows.fields or not options.peek("weight_column"):
        return
    weights = rows.fields["weight"]
    # Each row may hold its own share of the area, or the share of its stratum.
    sums = [weights @ rows.fields["count"], np.unique(weights).sum()]
    are_shares_of_area = np.isclose(sums, 1, rtol=ROUNDING).any()
    if weights.min() < weights.max() <= 1 and not are_shares_of_area:
        name = quoted(rows.name("weight"))
        rows.notices.warn(
            InputWarning, "weights_like_probabilities", file=rows.table.source, name=name
        )
