"""Read what `assess` is given: a sample or its matrix, the areas, and the map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from accuracy_estimate.designs.base import WHOLE
from accuracy_estimate.errors import DesignWarning, InputError
from accuracy_estimate.labels import match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.samples.read import Request, read_sample, sample_of_matrix
from accuracy_estimate.sample import Sample
from accuracy_estimate.units import POPULATION_SIZE, UNKNOWN, Areas
from accuracy_estimate.workflow.tables import (
    check_recode_used,
    given_areas,
    given_matrix,
    listed_classes,
)

if TYPE_CHECKING:
    from accuracy_estimate.raster.maps import Stack
    from accuracy_estimate.workflow.map_source import MapSource
    from accuracy_estimate.workflow.zoned_map import ZonedMap


@dataclass(frozen=True)
class Inputs:
    """A sample, the `areas` that the user gave, and the areas counted on a raster (`on_map`)."""

    sample: Sample
    areas: Areas | None
    on_map: Areas | None
    order: Sequence[str] = ()
    zoned: ZonedMap | None = None

    @property
    def area_labels(self) -> list[str]:
        return [name for areas in (self.areas, self.on_map) if areas for name in areas.sizes.index]


def open_map(files: Any, options: Options, notices: Notices) -> Stack | None:
    """Open the rasters, if any were given. GDAL is loaded only in that case."""
    if files is None:
        return None
    from accuracy_estimate.workflow.open_stack import open_stack

    return open_stack(files, options, notices)


def count_map(
    stack: Stack | None,
    options: Options,
    progress: Callable[[int, int], None] | None,
    notices: Notices,
) -> MapSource | None:
    """Count the area of each class on the rasters, if any were given."""
    if stack is None:
        return None
    from accuracy_estimate.raster.tasks import Runner
    from accuracy_estimate.workflow.map_source import MapSource

    return MapSource.count(stack, Runner(options.get("jobs"), None, progress), notices)


def count_zones(source: MapSource | None, options: Options, notices: Notices) -> ZonedMap | None:
    """Count the area of each class in each zone, if zones were given."""
    zones = options.get("zones")
    if zones is None:
        return None
    if source is None:
        raise InputError.of("regions_need_map", option="map")
    from accuracy_estimate.workflow.zoned_map import ZonedMap

    return ZonedMap.count(zones, source.stack, source.runner, options, notices)


def map_inputs(stack: Stack | None, options: Options) -> list[Any]:
    """The files of the map and of its zones."""
    zones = options.peek("zones")
    return [*(stack.files if stack else ()), *(() if zones is None else (zones,))]


def read_inputs(
    samples: Any,
    matrix: Any,
    areas: Any,
    source: MapSource | None,
    options: Options,
    notices: Notices,
    zoned: ZonedMap | None = None,
) -> Inputs:
    """Read the sample or the matrix, and then the areas of its strata."""
    table, order = None, []
    if matrix is None:
        request = _request(areas, source, options, notices)
        if zoned:
            locate = partial(zoned.regions_at, options=options)
            request = replace(request, by=None, locate_region=locate)
        read = source.read_sample if source else read_sample
        sample = read(samples, options, notices, request)
    else:
        table = given_matrix(matrix, areas, options, notices)
        sample = sample_of_matrix(table, options)
        order = list(table.counts.index)

    labelled = next((c for c in ("stratum", "map_as_read") if c in sample.parts), "reference")
    given = given_areas(areas, table, list(sample.parts[labelled].cat.categories), options, notices)
    if options.peek("mean_column"):
        given = _for_stratified_regression(given, sample, notices)
    if (size := options.get("population_size")) is not None:
        if given is not None or source:
            raise InputError.of("population_size_alone", option="population_size")
        units = pd.Series({WHOLE: float(size)})
        given = Areas(POPULATION_SIZE, units, UNKNOWN, units)
    if given is None and zoned and _is_stratified_by_region(sample, zoned):
        given = zoned.areas
    if sample.recorded:
        options.get("pixel_size")  # it is checked against the record
    on_map = source.areas if source else None
    inputs = Inputs(sample, _in_hectares(given, options), _in_hectares(on_map, options), order)
    check_recode_used(options, [*sample.labels_read, *inputs.area_labels], notices)
    return replace(inputs, zoned=zoned)


def _is_stratified_by_region(sample: Sample, zoned: ZonedMap) -> bool:
    """Whether the sample's strata are called `region_class`, and it does not record their sizes."""
    if sample.recorded or "stratum" not in sample.parts:
        return False
    strata = list(sample.parts["stratum"].unique())
    return len(match(strata, zoned.strata.index)) == len(strata)


def _for_stratified_regression(areas: Areas | None, sample: Sample, notices: Notices) -> Areas:
    """Choose the sizes of the strata, if the table has both areas and numbers of units.

    A measurement between 0 and 1 is taken as a share, so its total uses the areas. The total of
    any other measurement uses the numbers of units.
    """
    if areas is None:
        raise InputError.of("bad_mean_column", option="mean_column")
    if areas.pixels is None or sample.recorded:
        return areas
    if sample.parts["value"].between(0, 1).all():
        notices.warn(DesignWarning, "total_from_areas", file=areas.source, option="area_column")
        return areas
    notices.warn(DesignWarning, "total_from_counts", file=areas.source, option="area_column")
    return replace(areas, sizes=areas.pixels, unit="pixels")


def _request(areas: Any, source: MapSource | None, options: Options, notices: Notices) -> Request:
    on_map = list(source.areas.sizes.index) if source else []
    return Request(
        by=options.get("by"),
        locate=partial(source.labels_at, options=options, notices=notices) if source else None,
        measured=options.get("population_mean") is not None or bool(options.peek("mean_column")),
        classes=[*listed_classes(areas, options), *on_map],
        takes_measurements=True,
    )


def _in_hectares(areas: Areas | None, options: Options) -> Areas | None:
    """Convert the areas to hectares if possible.

    `pixel_size` is used only if it adds something: hectares, or the pixel counts that `fpc` needs.
    """
    if areas is None:
        return None
    as_they_are = areas.converted(None)
    if areas.unit == "share" or (as_they_are.unit == "ha" and as_they_are.pixels is not None):
        return as_they_are
    if as_they_are.unit == "ha" and not options.peek("fpc"):
        return as_they_are
    return areas.converted(options.get("pixel_size"))
