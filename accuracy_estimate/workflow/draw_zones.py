"""Draw from a map that is divided into regions."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from accuracy_estimate.errors import DesignError, listed
from accuracy_estimate.labels import match
from accuracy_estimate.raster.drawing import Drawn, Frame
from accuracy_estimate.raster.lookup import codes_at
from accuracy_estimate.raster.tally import MOST_CODES, Tally
from accuracy_estimate.raster.windows import Array
from accuracy_estimate.raster.zone_strata import StratumCodes, through_zones
from accuracy_estimate.workflow.zoned_map import ZonedMap


def allocation_by_region(allocation: Mapping[str, int], zoned: ZonedMap) -> dict[str, int] | None:
    """Respell the plan's strata as `zoned` names them.

    Return None if the plan has no strata, or if its strata are map classes with no region.
    """
    spellings = match(allocation, zoned.strata.index)
    by_class = match(allocation, zoned.strata["map_class"])
    if not allocation or (by_class and not spellings):
        return None
    if absent := [name for name, n in allocation.items() if n and name not in spellings]:
        raise DesignError.of(
            "region_strata_absent",
            source=zoned.stack.name,
            strata=listed(absent),
            present=listed(zoned.strata.index),
        )
    if len(set(spellings.values())) < len(spellings):
        own = list(spellings.values())
        same = [name for name in spellings if own.count(spellings[name]) > 1]
        raise DesignError.of("draw_strata_repeated", strata=listed(same))
    return {spellings[name]: n for name, n in allocation.items() if name in spellings}


def frame_by_region(frame: Frame, zoned: ZonedMap) -> Frame:
    """A frame whose codes are the positions of the strata in `zoned`."""
    count = len(zoned.strata)
    if count > MOST_CODES:
        raise DesignError.of("region_strata_many", option="zone_column", n=count, limit=MOST_CODES)
    codes, numbers = zoned.tally.columns
    classes, columns = np.unique(codes, return_inverse=True)
    table = np.zeros((len(zoned.names), len(classes)), dtype=np.int16)
    table[numbers, columns] = np.arange(count)
    labels = dict(enumerate(zoned.strata.index))
    coding = StratumCodes(classes, table)
    stack, runner = through_zones(frame.stack, frame.runner, zoned.zones, coding, labels)
    return replace(frame, stack=stack, runner=runner)


def map_classes(zoned: ZonedMap) -> Tally:
    """Add up the tally over the regions, to get one row for each map class."""
    return zoned.tally.grouped(zoned.tally.columns[:1])


def regions_of(drawn: Drawn, zoned: ZonedMap) -> Array:
    """The region of each drawn cell."""
    stack, runner = through_zones(zoned.stack, zoned.runner, zoned.zones)
    (numbers,), _ = codes_at(stack, drawn.rows, drawn.columns, runner)
    return np.asarray(np.array(zoned.names, dtype=object)[numbers])
