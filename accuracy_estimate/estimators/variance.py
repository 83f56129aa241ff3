"""The one variance routine: every estimate is a ratio of two weighted totals."""

from dataclasses import dataclass

import numpy as np

from accuracy_estimate.estimators.design import Design, Floats, Ints, KnownSizes

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Totals:
    """Weighted totals of several variables, by primary unit and by stratum.

    `primary`, `variable` and `values` have one entry for each variable that occurs in a primary
    unit. All other totals of primary units are zero.
    """

    primary: Ints
    variable: Ints
    values: Floats
    by_stratum: Floats  # strata × variables
    squares: Floats  # strata × variables: squared deviations of the primary units from their mean
    by_origin: Floats  # strata before merging × variables
    by_known_group: Floats | None  # groups of known size × variables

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


def _cross(row: Ints, column: Ints | int, values: Floats, shape: tuple[int, int]) -> Floats:
    table = np.bincount(row * shape[1] + column, values, shape[0] * shape[1])
    return table.reshape(shape).astype(float)


def _tabulate(design: Design, primary: Ints, variable: Ints, values: Floats, size: int) -> Floats:
    shape = len(design.sampled), size
    return _cross(design.stratum[primary], variable, values * design.copies[primary], shape)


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
    by_origin, by_known_group = by_stratum, None
    amounts = weighted * design.copies[design.primary]
    if len(design.merged_into) > len(design.sampled):
        by_origin = _cross(design.origin, variable, amounts, (len(design.merged_into), size))
    if design.known_sizes is not None and design.known_group is not None:
        groups = design.known_sizes.shares.shape[1]
        by_known_group = _cross(design.known_group, variable, amounts, (groups, size))
    return Totals(primary, which, sums, by_stratum, squares, by_origin, by_known_group)


def paired(y: Totals, x: Totals, over: Ints) -> Floats:
    """For each entry of `y`, the total of its denominator in the same primary unit."""
    size = x.by_stratum.shape[1]
    index = np.searchsorted(x.primary * size + x.variable, y.primary * size + over[y.variable])
    return np.asarray(x.values[index])


def ratios(design: Design, y: Totals, x: Totals, over: Ints | None = None) -> Ratios:
    """R = Y / X for each variable of `y`, and its variance by linearisation.

    With t_hi the total of w (y − R x) / X over primary unit i of stratum h:

        V(R) = Σ_h c_h n_h / (n_h − 1) Σ_i (t_hi − t̄_h)²

    where c_h is the design's scale (Cochran 1977, Sampling Techniques, sections 6.11 and 11.6;
    Stehman 2014, International Journal of Remote Sensing 35, for accuracies). A mean is the case
    x = 1. `over` names each estimate's variable in `x`, which must cover the parts of its `y`.

    Where the weights were fitted to the known sizes of groups, y − R x is first centred on its
    mean in each group (Särndal, Swensson and Wretman 1992, Model Assisted Survey Sampling, 7.6).
    """
    over = np.zeros(y.by_stratum.shape[1], dtype=np.int64) if over is None else over
    with np.errstate(divide="ignore", invalid="ignore"):
        estimate = y.sums / x.sums[over]
        if design.known_sizes is None:
            squares = _squares(design, y, x, over, estimate)
        else:
            squares = _squares_within_groups(design, design.known_sizes, y, x, over, estimate)
        factor = design.scale * design.sampled / (design.sampled - 1)
        terms = factor[:, None] * squares / x.sums[over] ** 2
    return Ratios(estimate, terms, y, x, over)


def _squares(design: Design, y: Totals, x: Totals, over: Ints, estimate: Floats) -> Floats:
    """Σ_i (t_hi − t̄_h)² for the totals of w (y − R x), from only the totals that are not zero."""
    size = len(estimate)
    mean_x = x.by_stratum[:, over] / design.sampled[:, None]
    centred = paired(y, x, over) - mean_x[design.stratum[y.primary], y.variable]
    # If every unit has a y, centring y too gives the same sum with less rounding error.
    units = _tabulate(design, y.primary, y.variable, np.ones(len(y.values)), size)
    mean_y = np.where(units == design.sampled[:, None], y.by_stratum / design.sampled[:, None], 0)
    deviations = y.values - mean_y[design.stratum[y.primary], y.variable]
    products = _tabulate(design, y.primary, y.variable, deviations * centred, size)
    own = y.squares + estimate**2 * x.squares[:, over]
    squares: Floats = own - 2 * estimate * products
    # Where y is proportional to x, only rounding error is left of the sums above.
    noise = 1e-14 * own + 1e-28 * design.sampled[:, None] * (estimate * mean_x) ** 2
    squares[squares < noise] = 0
    return squares


def _squares_within_groups(
    design: Design, known: KnownSizes, y: Totals, x: Totals, over: Ints, estimate: Floats
) -> Floats:
    """The sums of `_squares`, with y − R x first centred in each group of known size."""
    from scipy.sparse import csc_array, csr_array

    assert y.by_known_group is not None
    assert x.by_known_group is not None
    units, size = len(known.stratum), len(estimate)
    unit_y, unit_x = (
        csc_array((t.values, (design.number[t.primary], t.variable)), (units, len(t.sums)))
        for t in (y, x)
    )
    members = csr_array((known.copies, (known.stratum, np.arange(units))))
    squares = np.zeros((len(design.sampled), size))
    for block in np.array_split(np.arange(size), min(size, 1 + units * size // _CELLS_AT_ONCE)):
        ratio = estimate[block]
        own_y = unit_y[:, block].toarray()
        by_group = y.by_known_group[:, block] - ratio * x.by_known_group[:, over[block]]
        residuals = own_y - ratio * unit_x[:, over[block]].toarray() - known.shares @ by_group
        residuals -= (members @ residuals / design.sampled[:, None])[known.stratum]
        block_squares = members @ residuals**2
        block_squares[block_squares < 1e-26 * (known.copies @ own_y**2)] = 0  # only rounding error
        squares[:, block] = block_squares
    return squares
