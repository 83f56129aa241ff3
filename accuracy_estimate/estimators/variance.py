"""The one variance routine: every estimate is a ratio of two weighted totals."""

from dataclasses import dataclass

import numpy as np

from accuracy_estimate.estimators.design import Design, Floats, Ints


@dataclass(frozen=True)
class Totals:
    """Weighted totals of several variables, by primary unit where not zero, and by stratum."""

    primary: Ints
    variable: Ints
    values: Floats
    by_stratum: Floats  # strata × variables
    squares: Floats  # strata × variables: squared deviations of the primary units from their mean

    @property
    def sums(self) -> Floats:
        sums: Floats = self.by_stratum.sum(axis=0)
        return sums


@dataclass(frozen=True)
class Ratios:
    """Estimates, and each stratum's term of their variances."""

    estimate: Floats
    terms: Floats  # strata × estimates
    numerator: Totals
    denominator: Totals
    over: Ints  # the denominator's variable, for each estimate

    @property
    def variance(self) -> Floats:
        variance: Floats = self.terms.sum(axis=0)
        return variance


def _tabulate(design: Design, primary: Ints, variable: Ints, values: Floats, size: int) -> Floats:
    cells = design.stratum[primary] * size + variable
    strata = len(design.sampled)
    table = np.bincount(cells, values * design.copies[primary], strata * size)
    return table.reshape(strata, size).astype(float)


def totals(design: Design, variable: Ints | int, size: int, values: Floats | float = 1) -> Totals:
    """Totals of `size` variables. Each part adds its value to the one that `variable` names."""
    weighted = design.weight * values
    keys, position = np.unique(design.primary * size + variable, return_inverse=True)
    primary, which = np.divmod(keys, size)
    sums = np.bincount(position, weighted).astype(float)
    by_stratum = _tabulate(design, primary, which, sums, size)
    mean = by_stratum / design.sampled[:, None]
    absent = design.sampled[:, None] - _tabulate(design, primary, which, np.ones(len(sums)), size)
    deviations = sums - mean[design.stratum[primary], which]
    squares = _tabulate(design, primary, which, deviations**2, size) + absent * mean**2
    return Totals(primary, which, sums, by_stratum, squares)


def paired(y: Totals, x: Totals, over: Ints) -> Floats:
    """For each entry of `y`, the total of its denominator in the same primary unit."""
    size = x.by_stratum.shape[1]
    at = np.searchsorted(x.primary * size + x.variable, y.primary * size + over[y.variable])
    return np.asarray(x.values[at])


def ratios(design: Design, y: Totals, x: Totals, over: Ints | None = None) -> Ratios:
    """R = Y / X for each variable of `y`, and its variance by linearisation.

    With t_hi the total of w (y − R x) / X over primary unit i of stratum h:

        V(R) = Σ_h c_h n_h / (n_h − 1) Σ_i (t_hi − t̄_h)²

    where c_h is the design's scale (Cochran 1977, Sampling Techniques, sections 6.11 and 11.6;
    Stehman 2014, International Journal of Remote Sensing 35, for accuracies). A mean is the case
    x = 1. `over` names each estimate's variable in `x`, which must cover the parts of its `y`.
    """
    size = y.by_stratum.shape[1]
    over = np.zeros(size, dtype=np.int64) if over is None else over
    mean_x = x.by_stratum[:, over] / design.sampled[:, None]
    centred = paired(y, x, over) - mean_x[design.stratum[y.primary], y.variable]
    # Centring y as well changes nothing but the rounding error, where every unit has a y.
    units = _tabulate(design, y.primary, y.variable, np.ones(len(y.values)), size)
    mean_y = np.where(units == design.sampled[:, None], y.by_stratum / design.sampled[:, None], 0)
    deviations = y.values - mean_y[design.stratum[y.primary], y.variable]
    products = _tabulate(design, y.primary, y.variable, deviations * centred, size)
    with np.errstate(divide="ignore", invalid="ignore"):
        estimate = y.sums / x.sums[over]
        own = y.squares + estimate**2 * x.squares[:, over]
        squares = own - 2 * estimate * products
        # Where y is proportional to x, only rounding error is left of the sums above.
        noise = 1e-14 * own + 1e-28 * design.sampled[:, None] * (estimate * mean_x) ** 2
        squares[squares < noise] = 0
        factor = design.scale * design.sampled / (design.sampled - 1)
        terms = factor[:, None] * squares / x.sums[over] ** 2
    return Ratios(estimate, terms, y, x, over)
