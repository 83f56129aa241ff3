"""The estimators of Olofsson et al. (2014), in the R script's order of operations."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.compat.arithmetic import r_sum

Floats = NDArray[np.floating[Any]]


@dataclass(frozen=True)
class Figures:
    """Unrounded estimates and variances, by class where they are arrays."""

    total: float
    weights: Floats
    cells: Floats
    overall: float
    overall_variance: float
    kappa: float
    users: Floats
    users_variance: Floats
    producers: Floats
    producers_variance: Floats
    shares: Floats
    shares_variance: Floats
    shares_variance_terms: Floats


def _column_sums(table: Floats, *, skip_nan: bool = False) -> Floats:
    return np.array([r_sum(column, skip_nan=skip_nan) for column in table.T.tolist()])


def figures(sizes: Floats, counts: Floats) -> Figures:
    """Estimate accuracies and areas from a sample stratified by the map.

    With N_i the size of map class i, W_i its share, and n_ij of its n_i units in reference
    class j (Olofsson et al. 2014, Remote Sensing of Environment 148, equations 1 to 10):

        p_ij = W_i n_ij / n_i
        O = Σ p_jj            V(O) = Σ W_i² U_i (1 − U_i) / (n_i − 1)
        U_i = p_ii / p_i·     V(U_i) = U_i (1 − U_i) / (n_i − 1)
        P_j = p_jj / p_·j     V(P_j) = [N_j² (1 − P_j)² V(U_j) + P_j² Σ_{i≠j} N_i² v_ij] / N_·j²
        p_·j = Σ_i p_ij       V(p_·j) = Σ_i (W_i p_ij − p_ij²) / (n_i − 1)

    where v_ij = (n_ij / n_i)(1 − n_ij / n_i) / (n_i − 1). Kappa is (O − e) / (1 − e) with
    e = Σ p_i· p_·i. Undefined terms are dropped or zeroed exactly where the script does so, and
    no product may be regrouped: either would change last digits.
    """
    with np.errstate(all="ignore"):
        total = r_sum(sizes)
        weights = sizes / total
        sampled = counts.sum(axis=1)
        size_i, weight_i, n_i = sizes[:, None], weights[:, None], sampled[:, None]
        cells = np.nan_to_num(counts / n_i * weight_i)
        agreed, mapped, shares = np.diag(cells), _column_sums(cells.T), _column_sums(cells)

        overall = r_sum(agreed)
        chance_agreement = np.cumsum(mapped * shares)[-1]  # the script's loop adds in plain doubles
        users, producers = agreed / mapped, agreed / shares

        omitted = size_i**2 * counts / n_i * (1 - counts / n_i) / (n_i - 1)
        np.fill_diagonal(omitted, 0)
        own = sizes**2 * (1 - producers) ** 2 * users * (1 - users) / (sampled - 1)
        referenced = _column_sums(size_i / n_i * counts, skip_nan=True)
        producers_variance = (
            1 / referenced**2 * (own + producers**2 * _column_sums(omitted, skip_nan=True))
        )
        terms = (weight_i * cells - cells**2) / (n_i - 1)
        shares_variance = _column_sums(terms)
        return Figures(
            total=total,
            weights=weights,
            cells=cells,
            overall=overall,
            overall_variance=r_sum(weights**2 * users * (1 - users) / (sampled - 1), skip_nan=True),
            kappa=float((overall - chance_agreement) / (1 - chance_agreement)),
            users=users,
            users_variance=users * (1 - users) / (sampled - 1),
            producers=producers,
            producers_variance=np.where(np.isnan(producers_variance), 0, producers_variance),
            shares=shares,
            shares_variance=np.where(np.isnan(shares_variance), 0, shares_variance),
            shares_variance_terms=terms,
        )
