"""A plan of a sample, as `plan_sample` returns it."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from accuracy_estimate.choices import Choice
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import told_as_json


@dataclass(frozen=True)
class Bounds:
    """How far the bounds of `assess` will typically lie from its estimate, for a `Plan`.

    Each distance is the median over simulated samples. For an area, it is a share of the
    estimate, so -0.2 means 20% below the estimate. For the overall accuracy, it is the bound
    minus the estimate.

    Attributes
    ----------
    lower : float
        The distance to the lower bound. It is negative or zero.
    upper : float
        The distance to the upper bound.
    confidence : float
        The level of the confidence interval, such as 0.95.
    width : float
        `upper` minus `lower`.

    Examples
    --------
    Loss is rare, so its upper bound lies further away than the margin of error of 25%.

    >>> from accuracy_estimate import plan_sample
    >>> areas, expected = {"loss": 2000, "stable": 98000}, {"loss": 0.8, "stable": 0.002}
    >>> plan = plan_sample(areas, target="loss", expected=expected, margin=0.25)
    >>> plan.expected_bounds.confidence, plan.expected_bounds.upper > 0.25
    (0.95, True)
    """

    lower: float
    upper: float
    confidence: float

    @property
    def width(self) -> float:
        """The width of the confidence interval: `upper` minus `lower`."""
        return self.upper - self.lower


@dataclass(frozen=True)
class Narrowing:
    """The sample units to add to a `Plan` to get a narrower confidence interval.

    Attributes
    ----------
    add : dict
        The number of units to add to each stratum that needs more.
    bounds : Bounds
        The typical bounds after these units are added.

    Examples
    --------
    The large stable stratum can hide some loss, so it needs more units.

    >>> from accuracy_estimate import plan_sample
    >>> areas, expected = {"loss": 2000, "stable": 98000}, {"loss": 0.8, "stable": 0.002}
    >>> plan = plan_sample(areas, target="loss", expected=expected, margin=0.25)
    >>> "stable" in plan.to_narrow.add
    True
    >>> plan.to_narrow.bounds.width < plan.expected_bounds.width
    True
    """

    add: dict[str, int]
    bounds: Bounds


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The result of `plan_sample`: a sample size, its allocation, and the precision to expect.

    You can pass it to `draw_sample`. If the plan adds to a labelled sample, then `required`,
    `total`, `allocation` and the column `n` count only the new units.

    Attributes
    ----------
    total : int
        The number of sample units to draw.
    allocation : dict
        The number of units to draw in each stratum. A simple random sample has one stratum, "all".
    required : float
        The number of units that the precision requires with Neyman's allocation, before rounding.
    design : {"stratified", "simple"}
        The sampling design.
    method : {"neyman", "proportional", "equal", "mean"}
        The rule that shared the units among the strata.
    target : str or None
        The class whose area the plan is for. It is None if the plan is for the overall accuracy.
    z : float
        The number of standard errors in a margin of error.
    strata : DataFrame
        For each stratum, its units to draw (`n`), its `size`, its `share` of the area and its
        `expected` share. If the plan adds to a sample, `existing` counts the labelled units.
        `hits` then counts those of the target class or, with no target, those mapped correctly.
    existing : dict or None
        The number of labelled units in each stratum, if the plan adds to a sample.
    area_unit : str
        The unit of the column `size`.
    target_se, expected_se : float
        The standard error that was asked for, and the one that this allocation should give. They
        apply to the target's share of the area, or to the overall accuracy.
    target_margin, expected_margin : float or None
        The same two figures as margins of error, where 0.25 means 25%. They are None if there is
        no target.
    meets_target : bool
        Whether this allocation should give the precision that was asked for.
    simple_random_size : float
        The number of units that a simple random sample would need for the same precision.
    expected_bounds : Bounds or None
        The bounds that `assess` will typically give. It is None if a stratum has fewer than two
        units, or if most samples would have no unit of the target class.
    to_narrow : Narrowing or None
        The units to add for narrower bounds. It is None if the bounds are unknown or near the
        goal already, or if no addition that was tried helps enough.
    warnings, notes, assumptions : tuple
        What to check before you publish, how the inputs were read, and what was assumed.
        See `help(accuracy_estimate)`.

    Examples
    --------
    The class covers half of the area, and SE = 0.1 × 0.5/2 = 0.025. A simple random sample then
    needs 0.5 × 0.5/0.025² = 400 units.

    >>> from accuracy_estimate import plan_sample
    >>> plan = plan_sample(design="simple", target="A", expected={"A": 0.5}, margin=0.1, z=2)
    >>> plan.allocation, round(plan.expected_se, 3), plan.meets_target
    ({'all': 400}, 0.025, True)
    >>> plan.to_dict()["total"]
    400
    """

    design: str
    method: str
    target: str | None
    z: float
    required: float
    total: int
    strata: pd.DataFrame
    area_unit: str
    target_se: float
    expected_se: float
    target_margin: float | None
    expected_margin: float | None
    meets_target: bool
    simple_random_size: float
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    assumptions: tuple[Choice, ...] = ()
    expected_bounds: Bounds | None = None
    to_narrow: Narrowing | None = None

    @property
    def existing(self) -> dict[str, int] | None:
        """The number of labelled units in each stratum, or None for a new sample."""
        if "existing" not in self.strata:
            return None
        return {str(name): int(n) for name, n in self.strata["existing"].items()}

    @property
    def allocation(self) -> dict[str, int]:
        """The number of units to draw in each stratum."""
        return {str(name): int(n) for name, n in self.strata["n"].items()}

    def to_dict(self) -> dict[str, Any]:
        """Give the plan as plain data, as the command `plan --json` prints it.

        Returns
        -------
        dict
            One key for each attribute, except `strata`.
        """
        plain = {name: value for name, value in vars(self).items() if name != "strata"}
        return plain | {
            "allocation": self.allocation,
            "existing": self.existing,
            "expected_bounds": asdict(self.expected_bounds) if self.expected_bounds else None,
            "to_narrow": asdict(self.to_narrow) if self.to_narrow else None,
            **told_as_json(self),
        }

    def _heading(self) -> str:
        units = "units" if self.existing is None else "new units"
        heading = f"{self.total} {units} ({self.required:.2f} required)"
        if typical := self.expected_bounds:
            heading += f"; typical bounds {typical.lower:+.1%} to {typical.upper:+.1%}"
        return heading

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.strata.to_string()}"

    def _repr_html_(self) -> str:
        return f"<p>{self._heading()}</p>{self.strata.to_html()}"
