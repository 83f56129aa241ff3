"""Polygons that divide a map into zones."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely

from accuracy_estimate.errors import InputError, MapWarning, listed
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.grids import to_cells
from accuracy_estimate.raster.lookup import reproject
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.outlines import polygons_of, to_map_crs
from accuracy_estimate.raster.scanline import Runs, trace
from accuracy_estimate.raster.windows import Array, Window

OUTSIDE = "(outside all zones)"


@dataclass(frozen=True)
class Zones:
    """Calling it gives the zone of each cell's centre in a window, from 1; 0 is outside all."""

    names: list[str]
    numbers: Array
    polygons: Array  # in the map's columns and rows; they may self-intersect
    runs: Runs

    @property
    def shapes(self) -> Array:
        """The polygons, repaired so that they can be cut and joined."""
        shapes: Array = shapely.make_valid(self.polygons)
        mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
        shapes[mixed] = shapely.buffer(shapes[mixed], 0)  # without the stray lines of a repair
        return shapes

    def __call__(self, window: Window) -> Array:
        return self.runs.within(window).cells(window.shape[0])


def _check_crs(stack: Stack, source: str, crs: str) -> None:
    """Refuse a CRS that cannot be converted to the map's CRS.

    The error names no option, because no option sets the CRS of the zones.
    """
    try:
        reproject(np.zeros(1), np.zeros(1), crs, stack)
    except InputError as error:
        raise InputError(error.problems[0].changed(source=source, option=None)) from error


def place_zones(
    stack: Stack, source: str, names: list[str], outlines: Array, crs: str | None, notices: Notices
) -> Zones:
    """Zones from named polygons (WKB) in any CRS. Polygons of one name make one zone."""
    shapes = shapely.from_wkb(outlines, on_invalid="ignore")
    if (not_polygon := shapely.get_dimensions(shapes) != 2).any():
        raise InputError.of(
            "zones_not_polygons", source=source, zones=listed(np.array(names)[not_polygon])
        )
    number_of = {name: zone_number for zone_number, name in enumerate(dict.fromkeys(names), 1)}
    if len(number_of) < len(names):
        repeated = listed(name for name, times in Counter(names).items() if times > 1)
        notices.note("zones_joined", file=source, zones=repeated)
    if crs is None:
        notices.warn(MapWarning, "crs_assumed", file=source)
        crs = stack.crs
    if crs is None:
        shapes, owners = polygons_of(shapes)
    else:
        _check_crs(stack, source, crs)
        shapes, owners = to_map_crs(stack, source, names, shapes, crs, notices)
    if not len(shapes):
        raise InputError.of("zones_off_map", source=source)

    def on_grid(points: Array) -> Array:
        if not np.isfinite(points).all():
            raise InputError.of("zones_not_placed", source=source)
        return np.column_stack(to_cells(stack.transform, *points.T))

    shapes = shapely.transform(shapes, on_grid)
    numbers = np.array([number_of[name] for name in names])[owners]
    runs, overlapping_numbers = trace(shapes, numbers, stack.height, stack.width)
    if overlapping_numbers:
        overlapping = listed(
            name for name, zone_number in number_of.items() if zone_number in overlapping_numbers
        )
        notices.warn(MapWarning, "zones_overlap", file=source, zones=overlapping)
    return Zones(list(number_of), numbers, shapes, runs)
