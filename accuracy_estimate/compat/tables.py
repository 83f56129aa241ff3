"""The R script's five tables, as a result object."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Choice
from accuracy_estimate.compat.arithmetic import r_round
from accuracy_estimate.compat.olofsson import figures
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices, told_as_json

TABLES = ("PREDICTED_PX", "ERROR_MATRIX", "ERROR_MATRIX_PROP", "OVERALL_ACC", "CLASSES_ACC")
Z = 1.96  # the script's literal, not the exact quantile


@dataclass(frozen=True, eq=False, repr=False)
class EstimateResult(Mapping[str, Any]):
    """The result of `accuracy_estimate`: R's five tables, and their figures before rounding.

    You can get each of the five tables as an attribute or by key: `result.CLASSES_ACC` is
    `result["CLASSES_ACC"]`. As in R, the estimates are rounded to three decimals, and each `CI`
    is the half-width of a 95% confidence interval: 1.96 standard errors.

    Attributes
    ----------
    PREDICTED_PX : Series
        The number of pixels of each map class.
    ERROR_MATRIX : DataFrame
        The counts of sample units, with the map classes in rows and the reference classes in
        columns.
    ERROR_MATRIX_PROP : DataFrame
        The same matrix in estimated shares of the area.
    OVERALL_ACC : DataFrame
        The rows are the overall accuracy (`OA`) and `Kappa`. The columns are `accuracy` and `CI`.
        Kappa has no `CI`.
    CLASSES_ACC : DataFrame
        One row for each class. `maparea` and `prop_maparea` are its mapped area and share.
        `adj_area` and `adj_proparea` are its estimated area and share. `UA` and `PA` are its
        user's and producer's accuracies. Each estimate has a column such as `CI_adj_area`.
    unrounded : dict of DataFrame
        `ERROR_MATRIX_PROP`, `OVERALL_ACC` and `CLASSES_ACC` before rounding.
    variances : DataFrame
        For each class, the variances of `adj_proparea`, `adj_area`, `UA` and `PA`.
    overall_variance : float
        The variance of the overall accuracy.
    variance_shares : DataFrame
        The share that each map class (row) has in the variance of the area of each class (column).
    pixelsize : float
        The number of hectares in one unit of `PREDICTED_PX`. It is 1 if the areas are shares.
    area_unit : {"ha", "share"}
        The unit of the areas. It is "share" if the mapped areas were given as shares.
    warnings, notes, assumptions : tuple
        What to check before you publish, how the inputs were read, and what was assumed.
        See `help(accuracy_estimate)`.

    Examples
    --------
    The area of loss is (1,000 × 40/50 + 9,000 × 1/100) × 0.09 = 80.1 ha.

    >>> from accuracy_estimate import accuracy_estimate
    >>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
    >>> result = accuracy_estimate({"loss": 1000, "stable": 9000}, matrix, pixelsize=0.09)
    >>> list(result)
    ['PREDICTED_PX', 'ERROR_MATRIX', 'ERROR_MATRIX_PROP', 'OVERALL_ACC', 'CLASSES_ACC']
    >>> print(result.CLASSES_ACC.loc["loss", "adj_area"])
    80.1
    >>> result.to_dict()["PREDICTED_PX"]
    {'loss': 1000, 'stable': 9000}
    """

    PREDICTED_PX: "pd.Series[float]"
    ERROR_MATRIX: pd.DataFrame
    ERROR_MATRIX_PROP: pd.DataFrame
    OVERALL_ACC: pd.DataFrame
    CLASSES_ACC: pd.DataFrame
    unrounded: Mapping[str, pd.DataFrame]
    variances: pd.DataFrame
    overall_variance: float
    variance_shares: pd.DataFrame
    pixelsize: float
    area_unit: str
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    assumptions: tuple[Choice, ...] = ()

    def __getitem__(self, key: str) -> Any:
        if key not in TABLES:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(TABLES)

    def __len__(self) -> int:
        return len(TABLES)

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data, as the command `estimate --json` prints it.

        Returns
        -------
        dict
            The five tables by row and then by column, `pixel_size`, `area_unit`, `warnings`,
            `notes` and `assumptions`. An undefined figure is None.
        """
        content: dict[str, Any] = {
            "PREDICTED_PX": {
                name: int(size) if size % 1 == 0 else size
                for name, size in self.PREDICTED_PX.items()
            }
        }
        for key in TABLES[1:]:
            content[key] = {
                name: {column: v if math.isfinite(v) else None for column, v in row.items()}
                for name, row in self[key].to_dict("index").items()
            }
        return content | {
            "pixel_size": self.pixelsize,
            "area_unit": self.area_unit,
            **told_as_json(self),
        }

    def __repr__(self) -> str:
        return "\n\n".join(f"${key}\n{table.to_string()}" for key, table in self.items())

    def _repr_html_(self) -> str:
        return "".join(
            f"<h4>{key}</h4>{pd.DataFrame(table).to_html()}" for key, table in self.items()
        )


def tabulate(
    matrix: pd.DataFrame,
    areas: "pd.Series[float]",
    pixelsize: float,
    area_unit: str,
    notices: Notices,
) -> EstimateResult:
    """Compute the five tables from a matrix and areas that `align` has joined."""
    estimates = figures(areas.to_numpy(float), matrix.to_numpy(float))
    with np.errstate(all="ignore"):
        share_interval = Z * np.sqrt(estimates.shares_variance)
        by_class = {
            "maparea": areas.to_numpy(float) * pixelsize,
            "prop_maparea": estimates.weights,
            "adj_proparea": estimates.shares,
            "CI_adj_proparea": share_interval,
            "adj_area": estimates.shares * estimates.total * pixelsize,
            "CI_adj_area": share_interval * estimates.total * pixelsize,
            "UA": estimates.users,
            "CI_UA": Z * np.sqrt(estimates.users_variance),
            "PA": estimates.producers,
            "CI_PA": Z * np.sqrt(estimates.producers_variance),
        }
        overall_interval = Z * np.sqrt(estimates.overall_variance)
        variance_shares = estimates.shares_variance_terms / estimates.shares_variance + 0
    unrounded = {
        "ERROR_MATRIX_PROP": pd.DataFrame(estimates.cells, matrix.index, matrix.columns),
        "OVERALL_ACC": pd.DataFrame(
            {"accuracy": [estimates.overall, estimates.kappa], "CI": [overall_interval, np.nan]},
            index=["OA", "Kappa"],
        ),
        "CLASSES_ACC": pd.DataFrame(by_class, index=areas.index),
    }
    variances = {
        "adj_proparea": estimates.shares_variance,
        "adj_area": estimates.shares_variance * (estimates.total * pixelsize) ** 2,
        "UA": estimates.users_variance,
        "PA": estimates.producers_variance,
    }
    return EstimateResult(
        PREDICTED_PX=areas.rename("pixels"),
        ERROR_MATRIX=matrix.astype("int64"),
        ERROR_MATRIX_PROP=unrounded["ERROR_MATRIX_PROP"].map(r_round),
        OVERALL_ACC=unrounded["OVERALL_ACC"].map(r_round),
        CLASSES_ACC=unrounded["CLASSES_ACC"].map(r_round),
        unrounded=unrounded,
        variances=pd.DataFrame(variances, index=areas.index),
        overall_variance=estimates.overall_variance,
        variance_shares=pd.DataFrame(variance_shares, areas.index, areas.index).replace(
            [np.inf, -np.inf], np.nan
        ),
        pixelsize=pixelsize,
        area_unit=area_unit,
        **notices.told(),
    )
