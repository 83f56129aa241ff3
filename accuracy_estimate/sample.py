"""A labelled sample, as the readers give it to the designs."""

from dataclasses import dataclass, field

import pandas as pd

from accuracy_estimate.units import UNKNOWN, Areas

# A row that is left out for one of these reasons is not a lost sample unit.
SURPLUS = ("repeated", "same_place", "header")


@dataclass(frozen=True)
class Recorded:
    """The design that a file from `draw` records in its own columns.

    `strata` has only the strata that have a row in the file. `total` is the area of the whole map.
    """

    design: str
    strata: Areas
    total: Areas


@dataclass(frozen=True)
class Labelling:
    """The plots that were labelled more than once.

    Attributes:
        labels: A row for each label, with its `plot`, its `item` (the plot, or one of its samples),
            the number of its `interpreter`, the `label`, and whether the item is `disputed`.
        review: A row for each disputed item, as it is written for review.
        has_classes: False if the labels are measurements.
    """

    labels: pd.DataFrame
    review: pd.DataFrame
    has_classes: bool = True


@dataclass(frozen=True)
class Sample:
    """The parts of each sample unit: one part for each class that the unit holds.

    Attributes:
        source: The name of the file, for messages.
        parts: A row for each part. It always has `row` (in the file), `unit`, `reference`, `share`
            (of the unit) and `count` (of units alike). It may have `map`, `map_as_read` (before
            recoding), `stratum`, `cluster` and `region`; `weight`, or else `probability` and
            perhaps `cell_area`; and, for measurements, `value` and perhaps `auxiliary`.
        columns: The name of the column that was read for each role.
        left_out: The number of rows that were left out for each reason.
        recorded: The design that the file records, if it came from `draw`.
        labels_read: Every class label, before recoding.
        size_unit: The unit of the column `size` of `parts`, which has each unit's own area.
        lost: A row for each unit that was drawn but has no answer, if there are any. It has
            `stratum`, `cluster` and `map_as_read` (`""` if unknown), `weight` (0 if unknown),
            `count`, and whether the user `excluded` it.
        labelling: Every label of the plots that have several, before disputes were settled.
    """

    source: str
    parts: pd.DataFrame
    columns: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, int] = field(default_factory=dict)
    recorded: Recorded | None = None
    labels_read: frozenset[str] = frozenset()
    size_unit: str = UNKNOWN
    lost: pd.DataFrame | None = None
    labelling: Labelling | None = None
