"""Find the cell of the map that holds each plot of an earlier sample."""

import re
from dataclasses import dataclass

import numpy as np

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import DesignWarning, InputError, InputWarning, MapError, listed
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.drawing import Frame
from accuracy_estimate.raster.grids import to_cells
from accuracy_estimate.raster.lookup import cells_at, codes_at, reproject
from accuracy_estimate.raster.windows import Array, Mask
from accuracy_estimate.readers.numbers import column_numbers
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.points import WGS84, Points, read_points
from accuracy_estimate.readers.table import Table

# A distance in cells. If rounding moved some points this far, others may be in the next cell.
_FAR_FROM_CENTRE = 0.4


@dataclass(frozen=True)
class _Located:
    """Where the plots fall on the map.

    Attributes:
        cells: The row, the column and the code of each plot's cell.
        on_map: Whether the map has data at each plot.
        offset: The largest distance along an axis from a plot to its cell's centre, in cells.
    """

    cells: Array
    on_map: Mask
    offset: float


def _locate(points: Points, crs: str | None, frame: Frame) -> _Located:
    stack = frame.stack
    x, y = reproject(points.x, points.y, crs, stack)
    rows, columns, inside = cells_at(stack, x, y)
    (codes,), has_data = codes_at(stack, rows, columns, frame.runner)
    within = np.array(to_cells(stack.transform, x[inside], y[inside])) % 1
    offset = float(np.abs(within - 0.5).max(initial=0))
    return _Located(np.c_[rows, columns, codes], inside & has_data, offset)


def map_coordinates(table: Table) -> tuple[int, int] | None:
    """Find the x and y columns that `draw` wrote. Collect Earth Online may have added a prefix."""
    headers = [re.sub("^(pl|smpl)_", "", name.lower()) for name in table.names]
    for x, y in (("map_x", "map_y"), ("x", "y")):
        if x in headers and y in headers:
            return headers.index(x), headers.index(y)
    return None


def cells_of_drawn(
    table: Table, strata: Array, frame: Frame, options: Options, notices: Notices
) -> Array:
    """Find the cells of a sample from `draw`, and check that they are still in their `strata`.

    Such a file has both map coordinates and degrees. Either pair may have been rounded, and an
    export may give points inside a plot in place of its centre. So the function uses the pair
    that best fits the strata and the centres of the cells.
    """
    readings = []
    if columns := map_coordinates(table):
        x, y = (
            column_numbers(table, index, options.get("decimal"), Notices())[0] for index in columns
        )
        readings.append(_locate(Points(x.values, y.values, None), None, frame))
    try:
        points = read_points(table, options, Notices())
        readings.append(_locate(points, points.crs, frame))
    except InputError:
        if not readings:
            raise

    def misplaced(reading: _Located) -> Mask:
        return np.asarray(~reading.on_map | (reading.cells[:, 2] != strata))

    best = min(readings, key=lambda reading: (misplaced(reading).sum(), reading.offset))
    if rows := table.rows[misplaced(best)].tolist():
        raise MapError.of(
            "add_strata_moved",
            source=table.source,
            n=len(rows),
            rows=listed(rows, quote=False),
            map=frame.stack.name,
        )
    if best.offset > _FAR_FROM_CENTRE:
        notices.warn(DesignWarning, "add_off_centre", file=table.source)
    return best.cells


def cells_of_other(table: Table, frame: Frame, options: Options, notices: Notices) -> Array:
    """Find the cells of a sample that records no design. Up to half of it may be off the map."""
    points = read_points(table, options, notices)
    located = _locate(points, points.crs, frame)
    if points.crs is None:
        crs, key = frame.stack.crs, "plots_crs_assumed"
        like_degrees = not ((abs(points.x) > 180) | (abs(points.y) > 90)).any()
        if like_degrees and not located.on_map.any():
            crs, key, located = WGS84, "degrees_assumed", _locate(points, WGS84, frame)
        notices.decide(Choice("crs", crs, Basis.ASSUMED, Notice(key, file=table.source)))
    missed = table.rows[~located.on_map].tolist()
    rows = listed(missed, quote=False)
    if 2 * len(missed) > len(table.rows):
        raise InputError.of(
            "plots_outside_map",
            source=table.source,
            option="crs",
            n=len(missed),
            of=len(table.rows),
            map=frame.stack.name,
            rows=rows,
        )
    if missed:
        notices.warn(InputWarning, "add_off_map", file=table.source, n=len(missed), rows=rows)
    return np.asarray(located.cells[located.on_map])
