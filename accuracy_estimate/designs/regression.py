"""Regression estimators, which correct the sample's mean with the known mean of the map."""

import numpy as np
import pandas as pd

from accuracy_estimate.designs.base import SamplingDesign
from accuracy_estimate.designs.stratified import Stratified
from accuracy_estimate.errors import DesignError, DesignWarning, listed, quoted, refuse
from accuracy_estimate.estimators import regression
from accuracy_estimate.estimators.accuracy import Estimator, Observed
from accuracy_estimate.estimators.design import Floats, Ints
from accuracy_estimate.estimators.result import Estimates
from accuracy_estimate.messages import Notice


class Regression(SamplingDesign):
    """ȳ + b (X̄ − x̄), with the variance of the residuals.

    Cochran (1977), Sampling Techniques, chapter 7.
    """

    name = "regression"
    allows_unequal_weights = False

    def estimate(
        self, estimator: Estimator, observed: Observed, which: Ints | None = None
    ) -> Estimates:
        _check_plain_units(self.parts)
        if "value" in self.parts:
            return self._of_measurements(estimator, observed.classes[0])
        mapped = self.population.mapped
        if mapped is None:
            raise DesignError.of("regression_needs_population", option="areas")
        self.notices.note("regression_by_class")
        shares = mapped.reindex(observed.classes, fill_value=0.0) / mapped.sum()
        return regression.of_classes(estimator, observed, shares.to_numpy())

    def _of_measurements(self, estimator: Estimator, name: str) -> Estimates:
        known_mean = self.settings.population_mean
        if known_mean is None or "auxiliary" not in self.parts:
            raise DesignError.of("regression_needs_population", option="population_mean")
        x = self.parts["auxiliary"]
        if not x.min() <= known_mean <= x.max():
            self.notices.warn(DesignWarning, "mean_outside", name=quoted(name))
        return _fitted(self, estimator, name, np.array([known_mean]))


class StratifiedRegression(Stratified):
    """A separate regression in each stratum: Σ W_h (ȳ_h + b_h (X̄_h − x̄_h)).

    Cochran (1977), Sampling Techniques, section 7.10.
    """

    name = "regression"
    allows_unequal_weights = False

    def check_sample(self, parts: pd.DataFrame) -> None:
        """Refuse a stratum with under three units, because each has its own regression line."""
        if self.settings.merge:
            raise DesignError.of("regression_merged")
        units = (parts["share"] * parts["count"]).groupby(parts["stratum"].astype(object)).sum()
        units = units.reindex(self.areas.sizes.index[self.areas.sizes > 0], fill_value=0).round()
        problems = [
            Notice("regression_thin_stratum", name=quoted(name), n=n)
            for name, n in units[units < regression.FEWEST_UNITS].items()
        ]
        refuse(self.source, problems, DesignError)

    def sentences(self) -> list[str]:
        return ["method_stratified_regression"]

    def estimate(
        self, estimator: Estimator, observed: Observed, which: Ints | None = None
    ) -> Estimates:
        _check_plain_units(self.parts)
        if self.areas.means is None or "auxiliary" not in self.parts:
            raise DesignError.of("bad_mean_column", option="mean_column")
        known = self.areas.means[self.strata.names].to_numpy()
        x = self.parts["auxiliary"].groupby(self.strata.of_part)
        outside = (known < x.min().to_numpy()) | (known > x.max().to_numpy())
        if outside.any():
            strata = listed(np.array(self.strata.names)[outside].tolist())
            self.notices.warn(DesignWarning, "stratum_mean_outside", strata=strata)
        return _fitted(self, estimator, observed.classes[0], known)


def _check_plain_units(parts: pd.DataFrame) -> None:
    """Refuse regions and units of unequal area, because the known means allow for neither."""
    if "region" in parts:
        raise DesignError.of("regression_by_region")
    if "size" in parts and parts["size"].nunique() > 1:
        raise DesignError.of("regression_with_sizes")


def _fitted(sampling: SamplingDesign, estimator: Estimator, name: str, known: Floats) -> Estimates:
    y, x = sampling.parts["value"].to_numpy(), sampling.parts["auxiliary"].to_numpy()
    estimates = regression.of_measurements(estimator, name, y, x, known)
    mean, error = estimates.proportion[["estimate", "se"]].to_numpy()[0]
    if error == 0 or mean < 0 <= y.min():
        sampling.notices.warn(DesignWarning, "regression_unfit", name=quoted(name))
    return estimates
