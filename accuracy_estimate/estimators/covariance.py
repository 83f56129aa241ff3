"""The covariance of several estimates from one sample."""

from typing import Any

import numpy as np

from accuracy_estimate.estimators.design import Design, Floats
from accuracy_estimate.estimators.variance import Ratios, Totals


def by_primary_unit(design: Design, totals: Totals) -> Any:
    """Primary units × variables, as a sparse matrix."""
    from scipy.sparse import csr_array

    shape = len(design.stratum), len(totals.sums)
    return csr_array((totals.values, (totals.primary, totals.variable)), shape)


def covariance_of_totals(design: Design, columns: list[Any], mixing: Floats) -> Floats:
    """The covariance of the totals of t = Z M, where Z is the sparse `columns` side by side.

        V = Σ_h c_h n_h / (n_h − 1) Σ_i (t_hi − t̄_h) (t_hi − t̄_h)'

    Cochran (1977), Sampling Techniques, section 6.11. Z stays sparse and t is never formed, so
    the work does not grow with units times classes.
    """
    from scipy.sparse import csr_array, hstack

    values, units = csr_array(hstack(columns)), np.arange(len(design.stratum))
    factor = design.scale * design.sampled / np.maximum(design.sampled - 1, 1)
    weighted = csr_array((factor[design.stratum] * design.copies, (units, units))) @ values
    products = mixing.T @ ((values.T @ weighted) @ mixing)
    members = csr_array((design.copies, (design.stratum, units)), (len(factor), len(units)))
    sums = (members @ values) @ mixing
    return np.asarray(products - sums.T @ (sums * (factor / design.sampled)[:, None]))


def covariance_of_ratios(design: Design, ratios: Ratios) -> Floats:
    """The covariance of ratios with one denominator, linearised as in `variance.ratios`."""
    y, x = ratios.numerator, ratios.denominator
    columns = [by_primary_unit(design, y), by_primary_unit(design, x)]
    mixing = [np.eye(len(ratios.estimate)), -ratios.estimate[None, :]]
    if design.known_sizes and y.by_known_group is not None and x.by_known_group is not None:
        columns.append(design.known_sizes.shares)
        mixing.append(ratios.estimate * x.by_known_group - y.by_known_group)
    matrix = covariance_of_totals(design, columns, np.vstack(mixing)) / x.sums[0] ** 2
    return with_variances(matrix, ratios.variance)


def stratified_covariance(counts: Floats, areas: Floats) -> Floats:
    """The covariance of the areas, from an error matrix whose rows are strata of these `areas`.

        V_kl = Σ_i A_i² (p_ik [k = l] − p_ik p_il) / (n_i − 1),   with p_ik = n_ik / n_i

    Its diagonal is equation 10 of Olofsson et al. (2014). A row with 0 or 1 unit adds nothing.
    """
    units = counts.sum(axis=1)
    usable = units > 1
    shares = counts[usable] / units[usable, None]
    weighted = shares * (areas[usable] ** 2 / (units[usable] - 1))[:, None]
    return np.asarray(np.diag(weighted.sum(axis=0)) - weighted.T @ shares)


def with_variances(matrix: Floats, variances: Floats) -> Floats:
    """The covariance `matrix`, made to agree with `variances`, which have less rounding error."""
    most = np.sqrt(np.outer(variances, variances))
    symmetric: Floats = np.clip((matrix + matrix.T) / 2, -most, most) + 0.0  # no negative zero
    np.fill_diagonal(symmetric, variances)
    return symmetric
