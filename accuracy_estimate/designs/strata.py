"""The strata of a sample: their sizes, their units, and the groups that they are merged into."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignError, DesignWarning, listed, quoted, refuse
from accuracy_estimate.estimators.design import Floats, Ints
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.units import POPULATION_SIZE, UNKNOWN, Areas


def known_strata(parts: pd.DataFrame, areas: Areas, source: str, notices: Notices) -> pd.DataFrame:
    """Refuse units in strata that have no size, and leave out those in strata of size zero."""
    sizes = areas.sizes.to_dict()
    if len(parts) and all(sizes.get(name, 0) > 0 for name in parts["stratum"].cat.categories):
        return parts
    size = parts["stratum"].map(sizes).astype(float)
    unknown = [
        Notice(
            "stratum_unknown",
            option="stratum_column",
            name=quoted(name),
            row=rows.iloc[0],
            file=areas.source,
            known=listed(areas.sizes.index),
        )
        for name, rows in parts[size.isna()].groupby("stratum", observed=True)["row"]
    ]
    refuse(source, unknown, DesignError)
    for name, rows in parts[size == 0].groupby("stratum", observed=True):
        units = (rows["share"] * rows["count"]).sum()
        notices.warn(DesignWarning, "stratum_no_area", name=quoted(name), n=units)
    if not (size > 0).any():
        raise DesignError.of("no_stratum_has_area", source=source)
    return parts[size > 0] if (size == 0).any() else parts


@dataclass(frozen=True)
class Strata:
    """The strata that have an area. A stratum that is not merged is a group of its own."""

    names: list[str]
    shares: Floats  # by stratum: W_h
    units: Floats  # by stratum: n_h
    of_part: Ints  # by part: its stratum
    group: Ints  # by stratum: its group
    group_names: list[str]

    @property
    def group_shares(self) -> Floats:
        return np.bincount(self.group, self.shares).astype(float)

    @property
    def group_units(self) -> Floats:
        return np.bincount(self.group, self.units).astype(float)

    def unit_weights(self) -> Floats:
        """W_h / n_h for each part. The area of a stratum with no unit goes to its group."""
        covered = np.bincount(self.group, self.shares * (self.units > 0))
        with np.errstate(divide="ignore", invalid="ignore"):
            weights: Floats = self.shares / self.units * (self.group_shares / covered)[self.group]
        return weights[self.of_part]

    def check_enough(self, sampled: Floats, unit: str, source: str, notices: Notices) -> None:
        """Refuse each group with under two primary units, since it has no variance."""
        problems = []
        for name, n, share in zip(self.group_names, sampled, self.group_shares, strict=True):
            if n >= 2:
                continue
            fault = Notice(f"{'one' if n else 'no'}_{unit}", name=quoted(name), share=share)
            if len(self.group_names) == 1:
                problems.append(Notice("thin_sample", fault=fault))
                continue
            key = "thin_stratum" if n else "empty_stratum"
            problems.append(Notice(key, option="merge", fault=fault, name=quoted(name)[1:-1]))
        refuse(source, problems, DesignError)
        if merged := [name for name in self.group_names if name not in self.names]:
            notices.warn(DesignWarning, "strata_merged", strata=listed(merged))

    def table(self) -> pd.DataFrame:
        """Each group's share of the area, and its number of units."""
        columns = {"share": self.group_shares, "units": self.group_units.round().astype(int)}
        return pd.DataFrame(columns, self.group_names)


def positions(labels: "pd.Series[str]", names: list[str]) -> Ints:
    """The position of each label among `names`, or −1."""
    position = {name: index for index, name in enumerate(names)}
    of_category = [position.get(name, -1) for name in labels.cat.categories]
    return np.array(of_category, dtype=np.int64)[labels.cat.codes.to_numpy()]


def group_strata(parts: pd.DataFrame, areas: Areas, merge: Mapping[str, str]) -> Strata:
    """The strata of these parts, with each pair in `merge` in one group."""
    sizes = areas.sizes[areas.sizes > 0]
    names = list(sizes.index)
    of_part = positions(parts["stratum"], names)
    units = np.bincount(of_part, parts["share"] * parts["count"], len(names)).astype(float).round(6)
    group, group_names = _groups(names, merge)
    return Strata(names, sizes.to_numpy() / sizes.sum(), units, of_part, group, group_names)


def _groups(names: list[str], merge: Mapping[str, str]) -> tuple[Ints, list[str]]:
    """The group of each stratum once merged, and the groups' names."""
    group = list(range(len(names)))
    for pair in merge.items():
        for name in pair:
            if name not in names:
                known = listed(names)
                raise DesignError.of(
                    "merge_unknown", option="merge", name=quoted(name), known=known
                )
        old, new = (group[names.index(name)] for name in pair)
        group = [new if own == old else own for own in group]
    codes = pd.factorize(np.array(group))[0].astype(np.int64)
    members: dict[int, list[str]] = {}
    for code, name in zip(codes, names, strict=True):
        members.setdefault(int(code), []).append(name)
    return codes, [" + ".join(group_members) for group_members in members.values()]


def sampled_fraction(strata: Strata, areas: Areas, notices: Notices, *, pooled: bool) -> Floats:
    """n_h / N_h for each group, or n / N for all of them if they are `pooled`."""
    if areas.pixels is None:
        raise DesignError.of("fpc_needs_counts", option="pixel_size", file=areas.source)
    sizes = np.bincount(strata.group, areas.pixels[strata.names].to_numpy())
    units = strata.group_units
    problems = [
        Notice("more_units_than_size", name=quoted(name), n=n, size=size)
        for name, n, size in zip(strata.group_names, units, sizes, strict=True)
        if n > size
    ]
    refuse(areas.source, problems, DesignError)
    fraction = np.full(len(units), units.sum() / sizes.sum()) if pooled else units / sizes
    if areas.unit == UNKNOWN and areas.source != POPULATION_SIZE and fraction.max() > 0.05:
        notices.warn(DesignWarning, "sizes_as_counts", file=areas.source)
    return fraction
