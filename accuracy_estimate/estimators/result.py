"""What `assess` returns."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Choice
from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.estimators.agreement import Agreement
from accuracy_estimate.estimators.combinations import JointAreas, NormalAreas, combination
from accuracy_estimate.labels import label
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import told_as_json

QUANTITIES = ("proportion", "area", "users_accuracy", "producers_accuracy")
FIELDS = ("estimate", "se", "half_width", "margin_of_error", "lower", "upper")
_COLUMNS = pd.Index(FIELDS)


def estimates(index: Any, estimate: Any, se: Any, lower: Any, upper: Any, z: float) -> pd.DataFrame:
    """Build a table of estimates with the six columns of FIELDS."""
    estimate, se = np.asarray(estimate, dtype=float), np.asarray(se, dtype=float)
    margin = np.divide(z * se, abs(estimate), out=np.full(len(se), np.nan), where=estimate != 0)
    return pd.DataFrame(
        np.column_stack([estimate, se, z * se, margin, lower, upper]), index, _COLUMNS
    )


def undefined(index: Any) -> pd.DataFrame:
    """Build a table of NaN, for estimates that the sample cannot give."""
    return pd.DataFrame(np.nan, index, _COLUMNS)


def scaled(table: pd.DataFrame, factor: float) -> pd.DataFrame:
    """Convert estimates to another unit. The margin of error is a ratio, so it stays the same."""
    factors = [1 if name == "margin_of_error" and factor > 0 else factor for name in FIELDS]
    return pd.DataFrame(table.to_numpy() * factors, table.index, table.columns)


def plain(value: Any) -> Any:
    """Convert tables to nested dicts, and NaN or infinity to None, as strict JSON requires."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("index")
    elif isinstance(value, pd.Series):
        value = value.to_dict()
    if isinstance(value, Mapping):
        return {name: plain(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [plain(inner) for inner in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """The estimated areas and accuracies of the whole map, or of one region.

    An `Assessment` is the `Estimates` of the whole map, and its `regions` has those of each
    region. Every estimate has six fields. They are the columns of a table, or the index of a
    Series. A figure that the sample cannot give is NaN.

    =================== ==========================================================================
    `estimate`          The estimated value.
    `se`                Its standard error.
    `half_width`        z × `se`, which is the usual "±". It is too narrow for a rare class.
    `margin_of_error`   `half_width` divided by the absolute estimate, so that 0.25 means 25%.
    `lower`, `upper`    The bounds of the confidence interval to report. They allow for a rare
                        class that the sample missed, so they are not `estimate` ± `half_width`.
    =================== ==========================================================================

    Attributes
    ----------
    proportion : DataFrame
        The estimated share of each class in the area of the map or region, from 0 to 1. If the
        reference values are measurements, it has one row, which is their mean.
    area : DataFrame
        The estimated area of each class, in the `area_unit` of the assessment. If the reference
        values are measurements, it has one row, which is their total.
    users_accuracy : DataFrame
        For each class, the share of its mapped area that truly is that class.
    producers_accuracy : DataFrame
        For each class, the share of its true area that the map finds.
    overall_accuracy : Series
        The share of the area that the map puts in the right class.
    kappa : Series
        Kappa, which is the overall accuracy corrected for agreement by chance.
    mapped_area : Series
        The area of each class on the map. If the inputs do not give it, it is estimated from the
        sample, and a note says so.
    counts : DataFrame
        The error matrix in numbers of sample units, with the map classes in rows and the
        reference classes in columns. It is empty if the sample has no map classes.
    error_matrix : DataFrame
        The same matrix in estimated shares of the area.
    cells : DataFrame
        The cells of `error_matrix` with their six fields. It has one row for each pair of a map
        class and a reference class that occurs in the sample.
    variance_shares : DataFrame
        The share that each stratum (row) has in the variance of the area of each class (column).
    stratum_counts : DataFrame
        The number of sample units of each stratum (row) in each reference class (column).
    z : float
        The number of standard errors in a half-width. It is about 1.96 at 95% confidence.
    joint : object or None
        The internal object from which `covariance` and `combine` are computed. It is None for
        measurements.
    combined : DataFrame
        One estimate for each `sum` and `difference` that was given to `assess`, by name.
    years : float or None
        The length of the period, if it was given to `assess`.
    covariance : DataFrame
        The covariance of the areas of each pair of classes, in squared units of area.
    area_per_year, combined_per_year : DataFrame or None
        `area` and `combined`, divided by `years`. They are None if `years` was not given.

    Examples
    --------
    The area of loss is 1,000 × 0.8 + 9,000 × 0.01 = 890 ha. Its standard error is
    √(1,000² × 0.8 × 0.2/49 + 9,000² × 0.01 × 0.99/99) = 106.6 ha.

    >>> from accuracy_estimate import assess
    >>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
    >>> areas = {"loss": 1000, "stable": 9000}
    >>> result = assess(matrix=matrix, areas=areas, area_unit="ha", years=10)
    >>> loss = result.area.loc["loss"]
    >>> list(loss.index)
    ['estimate', 'se', 'half_width', 'margin_of_error', 'lower', 'upper']
    >>> print(round(loss["estimate"]), round(loss["se"], 1))
    890 106.6
    >>> print(round(result.area_per_year.loc["loss", "estimate"]))
    89
    >>> round(result.to_dict()["classes"]["loss"]["users_accuracy"]["estimate"], 2)
    0.8
    """

    proportion: pd.DataFrame
    area: pd.DataFrame
    users_accuracy: pd.DataFrame
    producers_accuracy: pd.DataFrame
    overall_accuracy: "pd.Series[float]"
    kappa: "pd.Series[float]"
    mapped_area: "pd.Series[float]"
    counts: pd.DataFrame
    error_matrix: pd.DataFrame
    cells: pd.DataFrame
    variance_shares: pd.DataFrame  # each stratum's (row) share of each class's area variance
    stratum_counts: pd.DataFrame  # each stratum's (row) units of each reference class
    _: KW_ONLY
    z: float  # the half-width, in standard errors
    joint: JointAreas | NormalAreas | None = None  # None for a measurement, which has one row
    combined: pd.DataFrame = field(default_factory=lambda: undefined([]))
    years: float | None = None

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the areas of each pair of classes, in squared units of area."""
        matrix = self.joint.covariance() if self.joint else np.diag(self.area["se"] ** 2)
        return pd.DataFrame(matrix, self.area.index, self.area.index, copy=True)

    @property
    def area_per_year(self) -> pd.DataFrame | None:
        """`area` divided by `years`, or None if `years` was not given."""
        return None if self.years is None else scaled(self.area, 1 / self.years)

    @property
    def combined_per_year(self) -> pd.DataFrame | None:
        """`combined` divided by `years`, or None if `years` was not given."""
        return None if self.years is None else scaled(self.combined, 1 / self.years)

    def combine(self, weights: Mapping[Any, float]) -> "pd.Series[float]":
        """Estimate a weighted sum of the areas of several classes, such as a net change.

        Parameters
        ----------
        weights : dict
            The weight of each class, by its code. A class that is not named has the weight 0.

        Returns
        -------
        Series
            The six fields of the estimate: `estimate`, `se`, `half_width`, `margin_of_error`,
            `lower` and `upper`.

        Raises
        ------
        InputError
            If a key is not a class, or if a weight is not a finite number.

        Notes
        -----
        With weights w, areas A and their `covariance` V, the estimate is Σ w_k A_k and its
        standard error is √(w′ V w). The positive terms and the negative terms each get their own
        bounds. These are then joined after Zou and Donner (2008, Statistics in Medicine 27).

        Examples
        --------
        Olofsson et al. (2014) estimate 11,686 ha of forest gain and 21,158 ha of forest loss.

        >>> from accuracy_estimate import assess
        >>> pixels = {"loss": 200_000, "gain": 150_000, "forest": 3_200_000, "other": 6_450_000}
        >>> counts = [[66, 0, 5, 4], [0, 55, 8, 12], [1, 0, 153, 11], [2, 1, 9, 313]]
        >>> result = assess(matrix=counts, labels=list(pixels), areas=pixels, pixel_size=0.09)
        >>> net_change = result.combine({"gain": 1, "loss": -1})
        >>> print(round(net_change["estimate"]))
        -9472
        """
        by_class = dict.fromkeys(self.area.index, 0.0)
        for key, weight in weights.items():
            name = key if key in by_class else label(key)
            if name not in by_class:
                raise InputError.of("weight_of_no_class", name=quoted(key), known=listed(by_class))
            if not isinstance(weight, Real) or not math.isfinite(weight):
                raise InputError.of("bad_class_weight", name=quoted(key), value=quoted(weight))
            by_class[name] += float(weight)
        vector = np.array(list(by_class.values()))
        estimate, se, lower, upper = combination(self.area, self.joint, vector, self.z)
        return estimates([None], [estimate], [se], [lower], [upper], self.z).iloc[0]

    def to_dict(self) -> dict[str, Any]:
        """Give the estimates as plain data that JSON can hold.

        Returns
        -------
        dict
            The estimates of each class are in `["classes"][code]`. An undefined figure is None.
        """
        return self._as_data({})

    def _as_data(self, names: Mapping[str, str]) -> dict[str, Any]:
        """Give the estimates as plain data. A class that has no name takes its code as its name."""
        tables = {name: plain(getattr(self, name)) for name in QUANTITIES}
        tables["area_per_year"] = plain(self.area_per_year) or dict.fromkeys(self.area.index)
        combined_per_year = plain(self.combined_per_year) or {}
        cells: dict[str, dict[str, Any]] = {}
        for (mapped, reference), cell in plain(self.cells).items():
            cells.setdefault(mapped, {})[reference] = cell
        return {
            "overall_accuracy": plain(self.overall_accuracy),
            "kappa": plain(self.kappa),
            "classes": {
                code: {"name": str(names.get(code, code)), "mapped_area": area}
                | {key: table[code] for key, table in tables.items()}
                for code, area in plain(self.mapped_area).items()
            },
            "combined": {
                name: {"area": area, "area_per_year": combined_per_year.get(name)}
                for name, area in plain(self.combined).items()
            },
            "covariance": plain(self.covariance),
            "counts": plain(self.counts),
            "error_matrix": plain(self.error_matrix),
            "cells": cells,
            "variance_shares": plain(self.variance_shares.T),
        }

    def _tables(self) -> dict[str, pd.DataFrame]:
        overall = pd.DataFrame({"overall_accuracy": self.overall_accuracy, "kappa": self.kappa}).T
        tables = {name: getattr(self, name) for name in ("area", "proportion", *QUANTITIES[2:])}
        tables |= {"overall": overall, "error_matrix": self.error_matrix}
        for name in ("combined", "area_per_year", "combined_per_year"):
            if getattr(self, name) is not None:
                tables[name] = getattr(self, name)
        return {name: table for name, table in tables.items() if table.notna().any().any()}

    def __repr__(self) -> str:
        return "\n\n".join(f"{name}\n{table.to_string()}" for name, table in self._tables().items())

    def _repr_html_(self) -> str:
        return "".join(f"<h4>{name}</h4>{t.to_html()}" for name, t in self._tables().items())


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Estimates):
    """The result of `assess`: the estimates for the whole map, and how they were made.

    It has every attribute of `Estimates`, which describes the tables: `area`, `proportion`,
    `users_accuracy`, `producers_accuracy`, `overall_accuracy`, `kappa`, `error_matrix` and
    others. It also has the attributes below.

    Attributes
    ----------
    design : str
        The sampling design whose estimators were used.
    confidence : float
        The level of the confidence intervals, such as 0.95.
    area_unit : {"ha", "pixels", "share", "unknown"}
        The unit of the areas. With "unknown", they are in the same unit as the input.
    fpc : bool
        Whether the finite population correction was applied.
    sample_size : int
        The number of sample units that were used.
    strata : DataFrame
        For each stratum, its `share` of the area and its number of sample `units`. For a cluster
        sample, it also has the number of `primary_units`.
    method : tuple of str
        Sentences that describe the method, as in the report.
    by : str or None
        The column that names the regions. It is "zone" if the regions came from `zones`.
    regions : dict of Estimates
        The estimates of each region, by name. It is empty if no regions were asked for.
    columns : dict
        The column of the sample that was read for each role, such as "reference" or "map".
    left_out : dict
        The number of rows of the sample that were left out, for each reason.
    warnings, notes, assumptions : tuple
        What to check before you publish, how the inputs were read, and what was assumed.
        See `help(accuracy_estimate)`.
    names, colors : dict
        The name and the colour (`#rrggbb`) of each class that has one, by code. The reports
        translate the names that the package gave, such as "Forest".
    agreement : Agreement or None
        How well the interpreters agree. It is None unless some plots have several labels.

    Examples
    --------
    Each region has half of the plots of a simple random sample of 1,000 ha. Forest covers 30 of
    the 40 plots in the north, so its area there is 1,000 × 30/80 = 375 ha.

    >>> from accuracy_estimate import assess
    >>> plots = {
    ...     "region": ["north"] * 40 + ["south"] * 40,
    ...     "reference": ["forest"] * 30 + ["other"] * 30 + ["forest"] * 20,
    ... }
    >>> result = assess(plots, {"all": 1000}, "simple", by="region", area_unit="ha")
    >>> print(result.design, result.sample_size, result.area_unit)
    simple 80 ha
    >>> print(round(result.regions["north"].area.loc["forest", "estimate"]))
    375
    >>> list(result.to_dict()["regions"])
    ['north', 'south']
    """

    design: str
    confidence: float
    area_unit: str
    fpc: bool
    sample_size: int
    strata: pd.DataFrame
    method: tuple[Notice, ...]
    by: str | None = None
    regions: Mapping[str, Estimates] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    left_out: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()
    notes: tuple[Notice, ...] = ()
    assumptions: tuple[Choice, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)  # by class; a Notice is translated
    colors: Mapping[str, str] = field(default_factory=dict)  # by class, as #rrggbb
    agreement: Agreement | None = None

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data, as the command `assess --json` prints it.

        Returns
        -------
        dict
            The estimates of each class are in `["classes"][code]`. An undefined figure is None.
            `docs/reference.md` lists all the keys.
        """
        agreement = {"agreement": plain(self.agreement.to_dict())} if self.agreement else {}
        return {
            "design": self.design,
            "confidence": self.confidence,
            "area_unit": self.area_unit,
            "fpc": self.fpc,
            "sample_size": self.sample_size,
            "years": self.years,
            **self._as_data(self.names),
            "strata": plain(self.strata),
            "by": self.by,
            "regions": {name: region._as_data(self.names) for name, region in self.regions.items()},
            "columns": dict(self.columns),
            "left_out": dict(self.left_out),
            **agreement,
            **told_as_json(self),
        }

    def _tables(self) -> dict[str, pd.DataFrame]:
        heading = f"area ({self.area_unit}; {self.design} design, {self.confidence:.4g} confidence)"
        return {heading if n == "area" else n: table for n, table in super()._tables().items()}
