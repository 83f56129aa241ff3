"""Turn the user's inputs into the R function's: a matrix, pixel counts and a pixel size."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.compat.align import align
from accuracy_estimate.compat.tables import EstimateResult, tabulate
from accuracy_estimate.designs.weights import with_weights
from accuracy_estimate.errors import (
    InputError,
    InputWarning,
    RScriptWarning,
    listed,
)
from accuracy_estimate.labels import match, natural_order
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.labels import recoding
from accuracy_estimate.readers.samples.read import Request, read_sample
from accuracy_estimate.sample import Sample
from accuracy_estimate.units import HECTARES_IN, UNITS, UNKNOWN, Areas
from accuracy_estimate.workflow.tables import (
    check_one_of,
    check_pixel_size,
    check_recode_used,
    check_sample_options,
    given_areas,
    given_matrix,
    listed_classes,
)

LANDSAT_PIXEL = 30**2 / 10000


@dataclass(frozen=True)
class RInputs:
    """The arguments of the R function, before rows, columns and areas are joined by name."""

    source: str
    matrix: pd.DataFrame
    sizes: "pd.Series[float]"
    pixelsize: float
    area_unit: str = "ha"

    def estimate(self, notices: Notices) -> EstimateResult:
        joined = align(self.matrix, self.sizes, self.pixelsize, self.source, notices)
        return tabulate(*joined, self.pixelsize, self.area_unit, notices)


def cross_table(
    sample: Sample, order: Sequence[str], notices: Notices, *, also_assessed: bool = False
) -> pd.DataFrame:
    """Count a sample's error matrix. Warn of each feature of its design that R ignores."""
    parts = with_weights(sample).parts
    if "map" not in parts:
        raise InputError.of("r_needs_map_column", source=sample.source, option="map_column")
    counts = (
        (parts["share"] * parts["count"])
        .groupby([parts["map"], parts["reference"]], observed=True)
        .sum()
    )
    if not np.allclose(counts, counts.round(), rtol=0, atol=1e-9):
        raise InputError.of("r_whole_plots", source=sample.source)
    if "stratum" in parts and not _one_to_one(parts["stratum"], parts["map"]):
        key = "r_true_strata" if also_assessed else "r_other_strata"
        notices.warn(RScriptWarning, key, file=sample.source)
    uneven = (
        "weight" in parts
        and (
            parts.groupby("map", observed=True)["weight"].agg(np.ptp) > 1e-6 * parts["weight"].max()
        ).any()
    )
    if "cluster" in parts or uneven:
        notices.warn(RScriptWarning, "r_clusters", file=sample.source)
    table = counts.round().astype("int64").unstack(fill_value=0)
    table = table.set_axis(list(table.index)).set_axis(list(table.columns), axis=1)
    seen = {*table.index, *table.columns}
    known = list(dict.fromkeys(match(order, seen).values()))
    classes = known + natural_order(seen - set(known))
    return table.reindex(
        index=[c for c in classes if c in known or c in table.index], columns=classes, fill_value=0
    )


def _one_to_one(first: "pd.Series[Any]", second: "pd.Series[Any]") -> bool:
    pairs = pd.DataFrame({"first": first, "second": second}).drop_duplicates()
    return len(pairs) == first.nunique() == second.nunique()


def _recoded(matrix: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Apply `recode` to the matrix. The rows and the columns of joined classes are added up."""
    new = recoding({*matrix.index, *matrix.columns}, options.get("recode"))
    if not new:
        return matrix
    by_row = matrix.rename(index=new).groupby(level=0, sort=False).sum()
    return by_row.T.rename(index=new).groupby(level=0, sort=False).sum().T


def _warn_of_joined_strata(mapped: list[str], options: Options, notices: Notices) -> None:
    new = recoding(mapped, options.get("recode"))
    targets = pd.Series([new.get(name, name) for name in mapped], mapped)
    if targets.duplicated().any():
        merged = targets.index[targets.duplicated(keep=False)]
        notices.warn(RScriptWarning, "r_merged_strata", classes=listed(merged))


def _pixels_by_default(areas: Areas) -> Choice:
    """Assume, like R, that sizes with no unit are pixels. Warn if they are not whole numbers."""
    rivals = tuple(unit for unit in UNITS if unit != "pixels")
    if (areas.sizes % 1 != 0).any():
        reason = Notice("fractional_pixels", file=areas.source, size=LANDSAT_PIXEL)
        return Choice("area_unit", "pixels", Basis.DOUBTFUL, reason, rivals)
    return Choice("area_unit", "pixels", Basis.ASSUMED, Notice("r_pixels_assumed"), rivals)


def _in_pixels(
    areas: Areas, given: float | None, notices: Notices
) -> tuple["pd.Series[float]", float]:
    """Return the sizes that R will treat as pixel counts, and the hectares in one such pixel."""
    if areas.unit == "share":
        notices.warn(InputWarning, "areas_are_shares", file=areas.source)
        if given is not None:
            notices.warn(InputWarning, "option_unused", option="pixel_size")
        return areas.sizes, 1.0
    if areas.unit in HECTARES_IN:
        derived = areas.pixel_size()
        size = derived or HECTARES_IN[areas.unit]
        if given is not None and not np.isclose(given, size, rtol=1e-9, atol=0):
            notices.warn(InputWarning, "pixel_size_ignored", file=areas.source, size=given)
        if areas.pixels is not None and derived is not None:
            return areas.pixels, size
        return areas.sizes, size
    if given is not None:
        notices.note("taken_as_pixels" if areas.unit == UNKNOWN else "pixel_size", size=given)
        return areas.sizes, given
    if areas.unit == UNKNOWN:
        notices.decide(_pixels_by_default(areas))
    reason = Notice("r_pixel_size_assumed", size=LANDSAT_PIXEL)
    notices.decide(Choice("pixel_size", LANDSAT_PIXEL, Basis.ASSUMED, reason))
    return areas.sizes, LANDSAT_PIXEL


def read_inputs(
    areas_map: Any,
    error_matrix: Any,
    samples: Any,
    pixelsize: float | None,
    options: Options,
    notices: Notices,
) -> RInputs:
    """Read the inputs of `estimate`. `pixelsize` is None unless the user gave one."""
    check_one_of(matrix=error_matrix, samples=samples)
    check_sample_options(error_matrix, options)
    check_pixel_size(pixelsize, notices)
    matrix = sample = None
    if samples is None:
        matrix = given_matrix(error_matrix, areas_map, options, notices)
        source, mapped = matrix.source, list(matrix.counts.index[matrix.counts.any(axis=1)])
        as_read = {*matrix.counts.index, *matrix.counts.columns}
    else:
        sample = read_sample(
            samples, options, notices, Request(classes=listed_classes(areas_map, options))
        )
        source, as_read = sample.source, set(sample.labels_read)
        mapped = list(sample.parts["map_as_read"].unique()) if "map" in sample.parts else []
    areas = given_areas(areas_map, matrix, as_read, options, notices)
    if areas is None and sample and sample.recorded:
        areas = sample.recorded.strata
    if areas is None:
        raise InputError.of("r_needs_areas", source=source, option="areas")
    check_recode_used(options, [*as_read, *areas.sizes.index], notices)
    _warn_of_joined_strata(mapped, options, notices)
    areas = areas.renamed(recoding(areas.sizes.index, options.get("recode")))
    if matrix:
        counts = _recoded(matrix.counts, options)
    elif sample:
        counts = cross_table(sample, list(areas.sizes.index), notices)
    sizes, size = _in_pixels(areas, pixelsize, notices)
    return RInputs(source, counts, sizes, float(size), "share" if areas.unit == "share" else "ha")
