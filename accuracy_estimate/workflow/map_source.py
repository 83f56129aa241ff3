"""A map as the source of areas, and of the class at each plot."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from rasterio.crs import CRS

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, MapError, listed
from accuracy_estimate.labels import label
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.cell_area import CellAreas, cell_areas
from accuracy_estimate.raster.counts import check_codes, labels_of, separator_for
from accuracy_estimate.raster.legend import MapClass, read_legend
from accuracy_estimate.raster.lookup import cells_at, codes_at, reproject
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tags import buffer_classes, code_labels
from accuracy_estimate.raster.tally import Tally, tally_map
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import Array, Mask
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.points import WGS84, Points, read_points
from accuracy_estimate.readers.samples.off_map import OFF_MAP
from accuracy_estimate.readers.samples.read import Request, read_sample
from accuracy_estimate.readers.table import Table
from accuracy_estimate.sample import Sample
from accuracy_estimate.units import Areas
from accuracy_estimate.workflow.map_names import map_names

_FEW_PIXELS = 3


def tally_areas(
    source: str,
    tally: Tally,
    cells: CellAreas,
    separator: str,
    stored_labels: Mapping[int, str] | None = None,
) -> Areas:
    """A tally's areas in hectares, or in pixels if the map has no unit."""
    names, hectares = labels_of(tally.columns, separator, stored_labels), tally.hectares(cells)
    pixels = pd.Series(tally.pixels, names, dtype=float)
    if hectares is None:
        return Areas(source, pixels, "pixels", pixels)
    return Areas(source, pd.Series(hectares, names), "ha", pixels)


def _crs_name(wkt: str) -> str:
    """Write a CRS as the option `crs` takes it: its code if it has one, else its definition."""
    authority = CRS.from_wkt(wkt).to_authority(confidence_threshold=100)
    return ":".join(authority) if authority else wkt


def _cells(points: Points, crs: str | None, stack: Stack) -> tuple[Array, Array, Mask]:
    return cells_at(stack, *reproject(points.x, points.y, crs, stack))


def _are_bunched(points: Points, stack: Stack) -> bool:
    """Whether distinct plots fall in only a few cells, as when degrees are read as metres."""
    if stack.crs is None or not CRS.from_wkt(stack.crs).is_projected:
        return False
    rows, columns, inside = _cells(points, None, stack)
    places = len(np.unique(np.c_[points.x, points.y][inside], axis=0))
    cells = len(np.unique(np.c_[rows, columns][inside], axis=0))
    extent = max(np.ptp(rows[inside]), np.ptp(columns[inside]))
    return bool(places > cells and (extent < _FEW_PIXELS or places > 4 * cells))


def _crs_of_plots(points: Points, source: str, stack: Stack, notices: Notices) -> str | None:
    """Choose the CRS of the plots. None stands for the map's CRS.

    A stated CRS comes first. Otherwise the map's CRS is assumed, unless the coordinates fit the
    map only as degrees.
    """
    if points.crs is not None:
        return points.crs
    like_degrees = not ((abs(points.x) > 180) | (abs(points.y) > 90)).any()
    if like_degrees and not _cells(points, None, stack)[2].any():
        notices.decide(Choice("crs", WGS84, Basis.ASSUMED, Notice("degrees_assumed", file=source)))
        return WGS84
    if like_degrees and _are_bunched(points, stack):
        if 2 * _cells(points, WGS84, stack)[2].sum() >= np.isfinite(points.x).sum():
            reason = Notice("degrees_assumed", file=source)
            notices.decide(Choice("crs", WGS84, Basis.ASSUMED, reason))
            return WGS84
        reason = Notice("plots_bunched", file=source, map=stack.name)
        notices.decide(Choice("crs", _crs_name(str(stack.crs)), Basis.DOUBTFUL, reason, (WGS84,)))
    elif stack.crs is None:  # there is no system to choose
        notices.note("crs_assumed", file=source)
    else:
        reason = Notice("plots_crs_assumed", file=source)
        notices.decide(Choice("crs", _crs_name(stack.crs), Basis.ASSUMED, reason))
    return None


def _look_up(
    points: Points, crs: str | None, stack: Stack, runner: Runner, notices: Notices | None = None
) -> tuple[list[Array], Mask]:
    rows, columns, inside = cells_at(stack, *reproject(points.x, points.y, crs, stack, notices))
    codes, valid = codes_at(stack, rows, columns, runner)
    return codes, valid & inside


def _most_on_map(points: Points, valid: Mask) -> bool:
    located = np.isfinite(points.x) & np.isfinite(points.y)
    return bool(valid.any() and 2 * valid.sum() >= located.sum())


def _systems_that_fit(points: Points, stack: Stack, runner: Runner) -> list[str]:
    """Try the map's CRS and WGS 84, and list those that put at least half the plots on the map."""
    if stack.crs is None:
        return []
    fitting = []
    for crs in dict.fromkeys([_crs_name(stack.crs), WGS84]):
        with suppress(InputError):  # a local system cannot be reached from degrees
            if _most_on_map(points, _look_up(points, crs, stack, runner)[1]):
                fitting.append(crs)
    return fitting


def codes_at_plots(
    table: Table,
    stack: Stack,
    options: Options,
    runner: Runner,
    notices: Notices,
    places: list[Array] | None = None,
) -> tuple[list[Array], Mask, Mask]:
    """Read the map at each row of a table of plots.

    Return the codes of each layer, whether the map has data there, and whether the row has
    coordinates. The map coordinates of the plots that are on the map are appended to `places`.
    """
    points = read_points(table, options, notices)
    crs = _crs_of_plots(points, table.source, stack, notices)
    codes, valid = _look_up(points, crs, stack, runner, notices)
    on_whole_map = valid
    if stack.boundary is not None and valid.any():  # a national sample may serve for a province
        on_whole_map = _look_up(points, crs, replace(stack, boundary=None), runner)[1]
    if not _most_on_map(points, on_whole_map):
        raise InputError.of(
            "plots_outside_map",
            source=table.source,
            option="crs",
            choices=_systems_that_fit(points, stack, runner),
            n=int((~valid).sum()),
            of=len(valid),
            map=stack.name,
            rows=listed(table.rows[~valid].tolist(), quote=False),
        )
    if places is not None:
        places.append(np.column_stack(reproject(points.x, points.y, crs, stack))[valid])
    return codes, valid, np.isfinite(points.x) & np.isfinite(points.y)


def marked_off_map(labels: Array, on_map: Mask, placed: Mask) -> Array:
    """Mark the labels: `OFF_MAP` where the map has no data, `""` for a row with no coordinates."""
    marked = labels.astype(object)
    marked[~on_map] = OFF_MAP
    marked[~placed] = ""
    return marked


@dataclass(frozen=True)
class MapSource:
    """A counted map, or the counted transitions of several maps.

    `plots` collects the coordinates at which the map was read, for the picture in the report.
    """

    stack: Stack
    runner: Runner
    areas: Areas
    separator: str
    legend: Mapping[int, MapClass] = field(default_factory=dict)
    plots: list[Array] = field(default_factory=list, compare=False, repr=False)

    @classmethod
    def count(cls, stack: Stack, runner: Runner, notices: Notices) -> "MapSource":
        cells = cell_areas(stack, notices)
        tally = tally_map(stack, cells, runner)
        if not len(tally.pixels):
            raise MapError.of("map_no_area", source=stack.name)
        check_codes(stack, tally, notices)
        separator = separator_for(tally.columns)
        areas = tally_areas(stack.name, tally, cells, separator, code_labels(stack))
        return cls(stack, runner, areas, separator, read_legend(stack))

    def labels_at(self, table: Table, options: Options, notices: Notices) -> Array:
        """The map's label at each row, as `marked_off_map` gives it."""
        codes, valid, placed = codes_at_plots(
            table, self.stack, options, self.runner, notices, self.plots
        )
        labels = labels_of(codes, self.separator, code_labels(self.stack))
        return marked_off_map(np.array(labels, dtype=object), valid, placed)

    def read_sample(
        self, samples: Any, options: Options, notices: Notices, request: Request
    ) -> Sample:
        """Read a sample, and translate the map's own class names in it into codes."""
        recode = options.peek("recode") or {}
        names = map_names(self.stack, recode, self.separator)
        named = options.changed(recode={**names.rules, **recode})
        sample = read_sample(samples, named, notices, request)
        names.tell(sample.labels_read, notices)
        return sample

    def with_buffers(self, recode: Mapping[Any, Any] | None, notices: Notices) -> dict[str, Any]:
        """Extend `recode`, so that each buffer stratum counts as the class it was cut from."""
        rules = {label(old): new for old, new in (recode or {}).items()}
        (layer, *others) = self.stack.layers
        for code, within in () if others else buffer_classes(layer).items():
            if str(code) in self.areas.sizes and str(code) not in rules:
                name = code_labels(self.stack).get(within, str(within))
                rules[str(code)] = rules.get(name, name)
                notices.note("buffer_class", code=str(code), within=name)
        return rules
