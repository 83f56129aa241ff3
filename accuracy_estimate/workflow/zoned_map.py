"""A map divided into regions: the area of each class in each, and the region of each plot."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, MapError, MapWarning, listed
from accuracy_estimate.labels import fold, label
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.cell_area import cell_areas
from accuracy_estimate.raster.counts import labels_of, separator_for
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tags import code_labels
from accuracy_estimate.raster.tally import Tally, tally_map
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import Array
from accuracy_estimate.raster.zone_strata import through_zones
from accuracy_estimate.raster.zones import OUTSIDE, Zones, place_zones
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table
from accuracy_estimate.readers.zones import read_zones
from accuracy_estimate.units import Areas
from accuracy_estimate.workflow.map_source import codes_at_plots


@dataclass(frozen=True)
class ZonedMap:
    """A map whose classes are counted in each zone.

    The pixels outside all zones make one more region, so that the regions add up to the map.

    Attributes:
        names: The name of each region, by the number of its zone.
        tally: The counts. Its columns are the map's codes, and then the number of the zone.
        strata: The `region` and the `map_class` of each row of `tally`. The index joins the two,
            as in `North_2`.
        areas: The size of each of those strata.
    """

    stack: Stack
    runner: Runner
    zones: Zones
    names: list[str]
    tally: Tally
    strata: pd.DataFrame
    areas: Areas

    @classmethod
    def count(
        cls, file: Any, stack: Stack, runner: Runner, options: Options, notices: Notices
    ) -> "ZonedMap":
        polygons = read_zones(file, options, notices)
        zones = place_zones(
            stack, polygons.source, polygons.names, polygons.geometry, polygons.crs, notices
        )
        names = [OUTSIDE, *map(label, zones.names)]
        # Labels are matched without regard to case, so such regions would later become one.
        if alike := pd.Series(names)[pd.Index(map(fold, names)).duplicated(keep=False)].tolist():
            raise InputError.of(
                "regions_alike", source=polygons.source, option="zone_column", zones=listed(alike)
            )
        cells = cell_areas(stack, Notices())  # the caller reports the map's own problems
        tally = tally_map(stack, cells, runner, zones)
        if not len(tally.pixels):
            raise MapError.of("map_no_area", source=stack.name)
        tally = tally.only(np.argsort(tally.columns[-1], kind="stable"))
        *dates, numbers = tally.columns
        if not numbers.any():
            raise InputError.of("zones_off_map", source=polygons.source)
        if outside := int(tally.pixels[numbers == 0].sum()):
            notices.warn(
                MapWarning, "region_outside", file=polygons.source, n=outside, name=OUTSIDE
            )
        if empty := np.setdiff1d(np.arange(1, len(names)), numbers).tolist():
            notices.note("empty_zones", zones=listed(names[number] for number in empty))

        classes = labels_of(dates, separator_for(dates), code_labels(stack))
        strata = pd.DataFrame({"region": [names[n] for n in numbers], "map_class": classes})
        strata.index = pd.Index(strata["region"] + "_" + strata["map_class"]).rename(None)
        pixels, hectares = pd.Series(tally.pixels, strata.index, float), tally.hectares(cells)
        areas = Areas(stack.name, pixels, "pixels", pixels)
        if hectares is not None:
            areas = replace(areas, sizes=pd.Series(hectares, strata.index), unit="ha")
        return cls(stack, runner, zones, names, tally, strata, areas)

    def by_region(self) -> dict[str, "pd.Series[float]"]:
        """The size of each map class in each region that has any data."""
        sizes = self.strata.assign(size=self.areas.sizes).set_index("map_class")
        return {str(name): own["size"] for name, own in sizes.groupby("region", sort=False)}

    def regions_at(self, table: Table, options: Options) -> Array:
        """The region that holds the centre of each row's pixel; `""` where the map has no data."""
        stack, runner = through_zones(self.stack, self.runner, self.zones)
        # The messages about the coordinates are given when the map classes are read.
        (numbers,), valid, _ = codes_at_plots(table, stack, options, runner, Notices())
        return np.where(valid, np.array(self.names, dtype=object)[numbers], "")
