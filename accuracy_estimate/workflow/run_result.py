"""What `run_project` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from accuracy_estimate.choices import Choice
from accuracy_estimate.compat.tables import EstimateResult
from accuracy_estimate.estimators.result import FIELDS, Assessment, plain
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import told_as_json
from accuracy_estimate.workflow.reporting import as_assessment


def _of_one_kind(rows: pd.DataFrame) -> dict[str, Any]:
    mapped: dict[str, Any] = {}
    estimated: dict[str, Any] = {}
    for row in rows.to_dict("records"):
        hectares, percent = f"{row['quantity']}_ha", f"{row['quantity']}_percent"
        mapped |= {hectares: row["mapped"], percent: row["mapped_percent"]}
        margin = row["half_width"] / abs(row["estimate"]) if row["estimate"] else None
        estimate = {name: row.get(name, margin) for name in FIELDS}
        estimated |= {hectares: estimate, percent: row["estimate_percent"]}
    return mapped | {"estimated": estimated}


def _of_one_region(rows: pd.DataFrame) -> dict[str, Any]:
    rates = _of_one_kind(rows[rows["kind"] == "gross"])
    if len(ends := rows[rows["kind"] == "first_to_last"]):
        rates["first_to_last"] = _of_one_kind(ends)
    return rates


def _rates_as_json(rates: pd.DataFrame) -> Any:
    """By period: the mapped gross rates, and beside them the other kinds and the regions."""
    periods = {}
    for period, rows in rates.groupby("period", sort=False):
        regions = {name: _of_one_region(own) for name, own in rows.groupby("region", sort=False)}
        whole = regions.pop("")
        periods[period] = {"years": float(rows["years"].iloc[0]), **whole, "regions": regions}
    return plain(periods)


@dataclass(frozen=True, eq=False, repr=False)
class ProjectResult:
    """The result of `run_project`: the estimates of each period, and the tables of change.

    A period has a short name, such as "18" for 2018 and "03-15" for 2003 to 2015.
    `docs/reference.md` describes every column of `rates` and `activity`. In both tables, the
    `region` of the whole map is "".

    Attributes
    ----------
    periods : dict of EstimateResult
        R's five tables for each period.
    assessments : dict of Assessment
        The estimates of `assess` for each period. It is empty unless the project names its strata.
    cover : DataFrame or None
        The R script's table of mapped forest cover (`total.ha`), loss (`defor.ha`) and gain
        (`regen.ha`) by `year`. It is None if the project names no forest class.
    forest : DataFrame or None
        The same mapped areas, each with its estimate and its confidence interval. It is None if
        the project names no forest class.
    files : tuple of Path
        The files that were written.
    warnings, notes, assumptions : tuple
        What to check before you publish, how the inputs were read, and what was assumed.
        See `help(accuracy_estimate)`.
    rates : DataFrame or None
        Forest loss, gain and net change, in hectares a year and in percent a year. Loss is
        negative. The `kind` "gross" adds up the change between consecutive dates, and
        "first_to_last" compares only the first date with the last. It is None if the project has
        a single date, no forest class, or dates that are neither years nor ISO dates.
    activity : DataFrame or None
        The area that went `from` each class `to` each class in each period. It is None if the
        project has a single date.
    confidence : float
        The level of the confidence intervals, except those of `periods`.
    titles : dict
        The full title of each period of change, such as "2003–2015" for "03-15".

    Examples
    --------
    The maps show 2 ha of loss in 10 years, and the plots confirm 1 ha. For the change from 2010
    to 2020, the map is right at five of its six pixels.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from accuracy_estimate import run_project
    >>> header = "ncols 6 nrows 1 xllcorner 500000 yllcorner 0 cellsize 100\\n"
    >>> files = {
    ...     "2010.asc": header + "1 1 1 1 2 2",
    ...     "2020.asc": header + "1 1 2 2 2 2",
    ...     "plots.csv": '''x,y,in_2010,in_2020
    ...         500050,50,1,1\\n500150,50,1,1\\n500250,50,1,1
    ...         500350,50,1,2\\n500450,50,2,2\\n500550,50,2,2''',
    ...     "project.toml": '''map_crs = "EPSG:32631"
    ...         maps = { 2010 = "2010.asc", 2020 = "2020.asc" }
    ...         classes = { forest = 1, nonforest = 2 }
    ...         [reference]
    ...         points = "plots.csv"
    ...         columns = { 2010 = "in_2010", 2020 = "in_2020" }''',
    ... }
    >>> with TemporaryDirectory() as folder:
    ...     for name, text in files.items():
    ...         _ = Path(folder, name).write_text(text)
    ...     result = run_project(Path(folder, "project.toml"))
    >>> loss = result.titled(result.rates).set_index("quantity").loc["loss"]
    >>> print(loss["period"], round(loss["mapped"], 2), round(loss["estimate"], 2))
    2010–2020 -0.2 -0.1
    >>> print(round(result.overall().loc["10-20", "estimate"], 3))
    0.833
    >>> sorted(result.to_dict()["periods"])
    ['10', '10-20', '20']
    """

    periods: Mapping[str, EstimateResult]
    assessments: Mapping[str, Assessment]
    cover: pd.DataFrame | None
    forest: pd.DataFrame | None
    files: tuple[Path, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    assumptions: tuple[Choice, ...] = ()
    rates: pd.DataFrame | None = None
    activity: pd.DataFrame | None = None
    confidence: float = 0.95
    titles: Mapping[str, str] = field(default_factory=dict)

    def titled(self, table: pd.DataFrame | None) -> pd.DataFrame | None:
        """Replace the short names of the periods in a table with their full titles.

        Use it before you export a table, because Excel would read "03-15" as a date.

        Parameters
        ----------
        table : DataFrame or None
            The `rates` or the `activity` of this result.

        Returns
        -------
        DataFrame or None
            A copy whose column `period` has titles such as "2003–2015". None if `table` is None.
        """
        return None if table is None else table.assign(period=table["period"].map(self.titles))

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data, as the command `run --json` prints it.

        Returns
        -------
        dict
            One key for each attribute, except `titles`. An undefined figure is None.
        """
        return {
            "periods": {name: result.to_dict() for name, result in self.periods.items()},
            "assessments": {name: result.to_dict() for name, result in self.assessments.items()},
            **{
                name: None if table is None else list(plain(table).values())
                for name, table in (("cover", self.cover), ("forest", self.forest))
            },
            "confidence": self.confidence,
            "rates": None if self.rates is None else _rates_as_json(self.rates),
            "activity": None if self.activity is None else list(plain(self.activity).values()),
            "files": list(map(str, self.files)),
            **told_as_json(self),
        }

    def overall(self) -> pd.DataFrame:
        """Give the overall accuracy of each period.

        Returns
        -------
        DataFrame
            One row for each period, with the six fields of an estimate (see `Estimates`). The
            figures come from `assessments` if the project names its strata, and otherwise from
            R's formulas. With R's formulas, the bounds are the estimate ± its half-width.
        """
        best = self.assessments or {
            name: as_assessment(result, self.confidence) for name, result in self.periods.items()
        }
        return pd.DataFrame({name: result.overall_accuracy for name, result in best.items()}).T

    def _overview(self) -> pd.DataFrame:
        return self.overall() if self.forest is None else self.forest

    def __repr__(self) -> str:
        return self._overview().to_string()

    def _repr_html_(self) -> str:
        return self._overview().to_html()
