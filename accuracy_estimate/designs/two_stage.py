"""Units that were drawn in clusters."""

from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.designs.base import SamplingDesign
from accuracy_estimate.designs.strata import Strata, group_strata, known_strata
from accuracy_estimate.errors import DesignError, DesignWarning, listed
from accuracy_estimate.estimators.design import Design, Floats, Ints
from accuracy_estimate.messages import Notice
from accuracy_estimate.units import Areas

FEW_CLUSTERS = 10
CLUSTER_IDS = ("global", "by-stratum")


class TwoStage(SamplingDesign):
    """A sample of clusters, with or without strata. All or some of their units are labelled.

    The variance is that between the clusters of each stratum (Cochran 1977, Sampling Techniques,
    chapter 11). Clusters that span strata are post-stratified by them.
    """

    name = "two-stage"
    allows_strata = True
    primary_unit = "primary_unit"
    post_strata: Strata | None = None  # the strata, if clusters span them

    def with_clusters(self, parts: pd.DataFrame) -> pd.DataFrame:
        if "cluster" not in parts:
            raise DesignError.of("needs_clusters", source=self.source, option="cluster_column")
        if (parts["count"] != 1).any():
            raise DesignError.of("clusters_with_counts", source=self.source)
        return parts

    def with_strata(
        self, parts: pd.DataFrame, areas: Areas | None
    ) -> tuple[pd.DataFrame, Areas | None]:
        if "stratum" not in parts:
            return super().with_strata(parts, areas)
        if self._clusters_span_strata(parts):
            parts = self._weighted_by_strata(parts, areas)
            return super().with_strata(parts.drop(columns="stratum"), areas)
        return parts, areas

    def _clusters_span_strata(self, parts: pd.DataFrame) -> bool:
        """Decide whether an id in several strata is one cluster, or the numbering restarts."""
        pieces = parts.groupby(["cluster", "stratum"], observed=True)["share"].sum().round()
        strata = pieces.groupby(level="cluster", observed=True).size()
        if (strata == 1).all():
            return False
        if self.settings.cluster_ids is not None:
            return self.settings.cluster_ids == "global"
        # Clusters usually have equal sizes. So choose the reading that gives more equal sizes.
        wholes = pieces.groupby(level="cluster", observed=True).sum()
        of_piece, of_whole = (s.value_counts(normalize=True).max() for s in (pieces, wholes))
        span = bool(of_whole > of_piece and of_piece < 0.8)
        key = "clusters_span" if span else "clusters_restart"
        reason = Notice(key, clusters=listed(strata.index[strata > 1]))
        value, rival = CLUSTER_IDS if span else CLUSTER_IDS[::-1]
        choice = Choice("cluster_ids", value, Basis.DOUBTFUL, reason, (rival,))
        self.notices.decide(choice, warning=DesignWarning)
        return span

    def _weighted_by_strata(self, parts: pd.DataFrame, areas: Areas | None) -> pd.DataFrame:
        """Weight the units by their strata, for clusters that were drawn without these strata."""
        if "weight" in parts:
            return parts
        if areas is None:
            raise DesignError.of("needs_sizes", option="areas", design=self.name)
        parts = known_strata(parts, areas, self.source, self.notices)
        strata = group_strata(parts, areas, self.settings.merge)
        group = strata.group[strata.of_part]
        clusters = parts.groupby(group)["cluster"].nunique()
        sampled = clusters.reindex(range(len(strata.group_names)), fill_value=0).astype(float)
        strata.check_enough(sampled.to_numpy(), self.primary_unit, self.source, self.notices)
        if empty := [name for name, n in zip(strata.names, strata.units, strict=True) if not n]:
            # The bounds could not tell which stratum had taken their area, and would be too narrow.
            raise DesignError.of("empty_across_clusters", option="areas", strata=listed(empty))
        self.settings = replace(self.settings, merge={})
        self.post_strata = strata
        weight = strata.unit_weights()
        if "size" in parts and (areas.unit == "ha" or areas.pixels is None):
            # A stratum keeps its known area, however large its units are.
            share, size = parts["share"].to_numpy(), parts["size"].to_numpy()
            units, area = (np.bincount(strata.of_part, v) for v in (share, share * size))
            weight = weight * units[strata.of_part] / area[strata.of_part]
        return parts.assign(weight=weight)

    def groups_of_known_size(self) -> Ints | None:
        if self.post_strata:
            return self.post_strata.group[self.post_strata.of_part]
        return super().groups_of_known_size()

    @property
    def weighting_strata(self) -> Strata:
        return self.post_strata or self.strata

    def _for_estimators(self) -> Design:
        design, strata = super()._for_estimators(), self.post_strata
        if not strata:
            return design
        return replace(design, origin=strata.of_part, merged_into=np.zeros_like(strata.group))

    def primary_units(self) -> Ints:
        """Number each pair of cluster and stratum, since cluster ids may restart in a stratum."""
        cluster = self.parts["cluster"].cat.codes.to_numpy(np.int64)
        return cluster * len(self.strata.names) + self.strata.of_part

    def degrees_of_freedom(self, sampled: Floats) -> float:
        freedom = float(sampled.sum() - len(sampled))
        if freedom < FEW_CLUSTERS:
            self.notices.warn(DesignWarning, "few_clusters", n=sampled.sum())
        return freedom

    def sentences(self) -> list[str]:
        if self.post_strata:
            return [*super().sentences(), "method_clusters_span"]
        return super().sentences()

    def strata_table(self) -> pd.DataFrame:
        return super().strata_table().assign(primary_units=self.design.sampled.astype(int))
