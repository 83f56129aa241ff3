"""Units that are weighted by the known size of their stratum."""

import numpy as np
import pandas as pd

from accuracy_estimate.designs import checks
from accuracy_estimate.designs.base import SamplingDesign
from accuracy_estimate.designs.strata import sampled_fraction
from accuracy_estimate.errors import DesignError, DesignWarning, listed
from accuracy_estimate.estimators.design import Floats
from accuracy_estimate.units import Areas

_POST_STRATUM_UNITS = 20


class _ByStrata(SamplingDesign):
    """The strata are those of the sample's own column, or else the classes of the map."""

    needs_strata = True
    allows_strata = True

    def with_strata(
        self, parts: pd.DataFrame, areas: Areas | None
    ) -> tuple[pd.DataFrame, Areas | None]:
        if "stratum" in parts:
            return parts, areas
        if "map_as_read" not in parts:
            raise DesignError.of(
                "needs_strata", source=self.source, option="stratum_column", design=self.name
            )
        return parts.assign(stratum=parts["map_as_read"]), areas


class Stratified(_ByStrata):
    """A simple random sample in each stratum: Σ W_h p_h, with variance Σ W_h² s_h² / n_h.

    Olofsson et al. (2014); Stehman (2014) where the strata are not the map's classes.
    """

    name = "stratified"

    def check_sample(self, parts: pd.DataFrame) -> None:
        """Check nothing, because this design allows any allocation of units to the strata."""

    def sentences(self) -> list[str]:
        if "map" not in self.parts:
            return super().sentences()
        same = (self.parts["map"].astype(object) == self.parts["stratum"].astype(object)).all()
        if "on_map" in self.parts:  # the strata reach beyond the map
            return [*super().sentences(), "method_other_strata"]
        return [*super().sentences(), "method_map_strata" if same else "method_other_strata"]


class PostStratified(_ByStrata):
    """An equal-probability sample, put into strata afterwards: V = (1/n) Σ W_h s_h².

    Cochran (1977), Sampling Techniques, section 5A.9, first term.
    """

    name = "post-stratified"
    allows_unequal_weights = False

    def check_sample(self, parts: pd.DataFrame) -> None:
        checks.check_equal_probability(parts, "stratum", self.areas.sizes, self.notices)

    def variance_scale(self, sampled: Floats) -> Floats:
        """n_h / (n W_h) turns the stratified variance into the post-stratified one."""
        thin = np.array(self.strata.group_names)[sampled < _POST_STRATUM_UNITS]
        if len(thin):
            self.notices.warn(DesignWarning, "thin_post_strata", strata=listed(thin))
        scale: Floats = sampled / (sampled.sum() * self.strata.group_shares)
        if self.settings.fpc:
            return scale * (
                1 - sampled_fraction(self.strata, self.areas, self.notices, pooled=True)
            )
        return scale
