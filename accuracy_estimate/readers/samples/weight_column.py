"""The column that `weight_column` names, which may hold inclusion probabilities.

A weight is the inverse of a probability. Reading one as the other gives wrong figures.
"""

import numpy as np

from accuracy_estimate.errors import InputWarning, quoted
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.hints import hint_of, is_drawn
from accuracy_estimate.readers.samples.reference import ROUNDING
from accuracy_estimate.readers.samples.rows import Rows
from accuracy_estimate.readers.table import Table


def given_probabilities(table: Table, options: Options) -> int | None:
    """The position of the column that the user named, if its name says "inclusion probability"."""
    name = options.peek("weight_column")
    if not isinstance(name, str):
        return None
    if hint_of(name, drawn=is_drawn(table.names)).role != "probability":
        return None
    return table.position(options.get("weight_column"), "--weight-column")


def warn_of_small_weights(rows: Rows, options: Options) -> None:
    """Warn if the weights that the user named differ, and could all be probabilities."""
    if "weight" not in rows.fields or not options.peek("weight_column"):
        return
    weights = rows.fields["weight"]
    are_shares_of_area = np.isclose(weights @ rows.fields["count"], 1, rtol=ROUNDING)
    if weights.min() < weights.max() <= 1 and not are_shares_of_area:
        name = quoted(rows.name("weight"))
        rows.notices.warn(
            InputWarning, "weights_like_probabilities", file=rows.table.source, name=name
        )
