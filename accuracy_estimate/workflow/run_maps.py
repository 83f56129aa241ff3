"""Count a project's maps once, and add up the counts for each period."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from accuracy_estimate.errors import MapError, MapWarning, RScriptWarning, listed
from accuracy_estimate.labels import transition_separator
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.cell_area import CellAreas, cell_areas
from accuracy_estimate.raster.counts import check_codes
from accuracy_estimate.raster.maps import Layer, Stack
from accuracy_estimate.raster.tally import Tally, tally_map
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.readers.project import Project
from accuracy_estimate.units import Areas
from accuracy_estimate.workflow.map_source import tally_areas
from accuracy_estimate.workflow.open_stack import open_stack
from accuracy_estimate.workflow.zoned_map import ZonedMap

Span = tuple[int, ...]


def _by_map(layers: Sequence[Layer]) -> list[list[Layer]]:
    """Group the layers by the map that they came from. A map's band numbers always increase."""
    maps: list[list[Layer]] = []
    for layer in layers:
        if maps and layer.path == maps[-1][-1].path and layer.band > maps[-1][-1].band:
            maps[-1].append(layer)
        else:
            maps.append([layer])
    return maps


def open_dates(project: Project, notices: Notices) -> tuple[Stack, CellAreas]:
    """One layer for each date of the project, and the area of their cells."""
    wanted = {band for _, band in project.maps.values()}
    # A band that no date uses is not opened: it may not even hold classes.
    opened = None if None in wanted or len(wanted) > 1 else wanted.pop()
    stack = open_stack(
        [file for file, _ in project.maps.values()],
        project.options.changed(nodata=project.nodata, band=opened),
        notices,
    )
    layers = []
    for (date, (file, band)), bands in zip(
        project.maps.items(), _by_map(stack.layers), strict=True
    ):
        chosen = [layer for layer in bands if band in (None, layer.band)]
        if len(chosen) != 1:
            raise MapError.of(
                "project_which_band",
                source=file,
                option="maps",
                n=len(bands),
                date=date,
                name=file.name,
            )
        layers.append(chosen[0])
    stack = replace(stack, layers=tuple(layers))
    sources = [(layer.path, layer.band) for layer in layers]
    if same := [d for d, own in zip(project.maps, sources, strict=True) if sources.count(own) > 1]:
        notices.warn(MapWarning, "same_map", dates=listed(same))
    cells = cell_areas(stack, Notices() if project.pixel_size else notices)
    if project.pixel_size:
        if cells.uniform is not None or cells.by_row is not None:
            own = float(cells.rows(stack.height).mean()) / 10_000
            if abs(project.pixel_size / own - 1) > 0.01:
                notices.warn(MapWarning, "pixel_size_differs", size=project.pixel_size, own=own)
        cells = CellAreas(project.pixel_size * 10_000)
    if cells.uniform is None and cells.by_row is None:
        raise MapError.of(
            "project_needs_pixel_size",
            source=stack.name,
            option="pixel_size",
            project=str(project.file),
        )
    return stack, cells


@dataclass(frozen=True)
class Transitions:
    """The counts of the cells that have a class of the legend at every date, also by zone."""

    source: str
    tally: Tally
    cells: CellAreas
    legend: list[int]
    regions: Mapping[str, "Transitions"] = field(default_factory=dict)

    @property
    def separator(self) -> str:
        return transition_separator(self.legend)

    def areas(self, span: Span) -> Areas:
        """The mapped area of each class of one period."""
        summed = self.tally.grouped([self.tally.columns[index] for index in span])
        return tally_areas(self.source, summed, self.cells, self.separator)

    def by_codes(self, span: Span) -> dict[tuple[int, ...], float]:
        """The hectares of each class of one period, by its code at each date."""
        summed = self.tally.grouped([self.tally.columns[index] for index in span])
        codes = zip(*(column.tolist() for column in summed.columns), strict=True)
        return dict(zip(codes, self.areas(span).sizes, strict=True))

    def in_pixels(self, span: Span) -> tuple["pd.Series[float]", float]:
        """Give the pixels of each class, and the hectares in one pixel.

        If the cells differ in area, each class's area is divided by the average cell's area.
        """
        areas = self.areas(span)
        if self.cells.uniform is not None and areas.pixels is not None:
            return areas.pixels, self.cells.uniform / 10_000
        mean = float(areas.sizes.sum() / self.tally.pixels.sum())
        return areas.sizes / mean, mean

    def hectares(self, classes: Mapping[int, list[int]]) -> float:
        """The area that is in one of the given classes at each of the given dates."""
        which = np.logical_and.reduce(
            [np.isin(self.tally.columns[index], c) for index, c in classes.items()]
        )
        part = self.tally.only(which)
        area = part.grouped([np.zeros(len(part.pixels), dtype=np.uint8)]).hectares(self.cells)
        return 0.0 if area is None else float(area.sum())


def _by_region(project: Project, whole: Transitions, zoned: ZonedMap) -> dict[str, Transitions]:
    """Split the counts by zone, without the empty zones. Cells outside all zones come last."""
    divided = zoned.tally.recoded(project.recode, len(project.maps))
    *dates, zone = divided.columns
    inside = np.logical_and.reduce([np.isin(column, whole.legend) for column in dates])
    of_dates = replace(divided, columns=dates)
    return {
        zoned.names[number]: replace(whole, tally=of_dates.only(inside & (zone == number)))
        for number in sorted(np.unique(zone[inside]).tolist(), key=lambda number: number == 0)
    }


def count_transitions(
    project: Project,
    stack: Stack,
    cells: CellAreas,
    known: Collection[int],
    runner: Runner,
    notices: Notices,
    zoned: ZonedMap | None = None,
) -> Transitions:
    """Count the maps. As in R, a cell with a code outside the legend at any date is left out.

    The legend is `known`. If that is empty, it is every code of the maps. If `zoned` is given,
    its counts are used, and the maps are not read again.
    """
    if zoned:
        tally = zoned.tally.grouped(zoned.tally.columns[:-1])
    else:
        tally = tally_map(stack, cells, runner)
    if unused := [old for old in project.recode if not np.isin(old, tally.columns)]:
        notices.note("recode_unused", classes=listed(unused))
    tally = tally.recoded(project.recode, len(stack.layers))
    if not known:
        check_codes(stack, tally, notices)
    present = np.unique(tally.columns).tolist()
    legend = sorted(known or present)
    inside = np.logical_and.reduce([np.isin(column, legend) for column in tally.columns])
    if not present:
        raise MapError.of("project_only_nodata", source=stack.name)
    if not inside.any():
        raise MapError.of(
            "project_no_cell",
            source=stack.name,
            option="recode",
            legend=listed(legend),
            present=listed(present),
        )
    for key, codes in (("forest", project.forest), ("nonforest", project.nonforest)):
        if codes and not set(codes) & set(present):
            unnamed = [code for code in present if code not in project.forest + project.nonforest]
            raise MapError.of(
                "project_class_absent",
                source=project.file,
                option=key,
                choices=unnamed,
                codes=listed(codes),
                present=listed(present),
            )
    neither = sorted(set(legend) & set(present) - {*project.forest, *project.nonforest})
    if project.forest and neither:
        notices.warn(MapWarning, "neither_class", codes=listed(neither))
    if not inside.all():
        lost = Transitions(stack.name, tally.only(~inside), cells, legend).hectares({0: present})
        others = listed(code for code in present if code not in legend)
        notices.warn(RScriptWarning, "r_other_codes", codes=others, ha=lost)
    if cells.uniform is None:
        notices.note("average_pixels")
    whole = Transitions(stack.name, tally.only(inside), cells, legend)
    return replace(whole, regions=_by_region(project, whole, zoned)) if zoned else whole
