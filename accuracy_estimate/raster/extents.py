"""The part of the first map's grid that all dates cover."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from accuracy_estimate.errors import MapError, MapWarning
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.grids import (
    Box,
    Grid,
    box_on,
    full_turn,
    grid_difference,
    hull,
    same_direction,
    same_system,
)
from accuracy_estimate.raster.maps import Layer, Stack
from accuracy_estimate.raster.mosaics import Mosaic
from accuracy_estimate.raster.nearest import lacks_datum_shift, places_in, transformer

_PROBES = 200  # along each side of a grid


class OpenedMap(NamedTuple):
    """One file or one set of tiles, as the user gave it."""

    name: str
    mosaics: Sequence[Mosaic]
    files: Sequence[str]

    @property
    def layers(self) -> Sequence[Layer]:
        return self.mosaics[0].tiles[0].layers


def footprint(target: Grid, source: Grid) -> Box:
    """Return the box, in the cells of `target`, that holds all of `source`.

    The box may extend beyond `target`.
    """
    if boxes := _boxes_on(target, source):
        return hull(boxes)
    edges = (np.linspace(0, size, 33) for size in (source.width, source.height))
    columns, rows = places_in(target, source, *np.meshgrid(*edges))
    real = np.isfinite(columns) & np.isfinite(rows)
    if not real.any():
        return target.box
    columns, rows = columns[real], rows[real]
    top, left = math.floor(rows.min()), math.floor(columns.min())
    return Box(top, math.ceil(rows.max()), left, math.ceil(columns.max()))


def _boxes_on(target: Grid, source: Grid) -> list[Box]:
    """Return where `source` lies in `target`, or an empty list if their cells do not coincide.

    There are two boxes if the edge of `target`, at 180° or 0°, cuts `source` in two.
    """
    plain, turn = box_on(target, source), full_turn(target.crs)
    if turn is None or (plain and plain.shared(target.box) in (target.box, plain)):
        return [plain] if plain else []
    turned = (box_on(target, source.moved_east(shift)) for shift in (-turn, turn))
    boxes = [box for box in (plain, *turned) if box]
    middle = target.width / 2
    nearest = sorted(boxes, key=lambda box: abs((box.left + box.right) / 2 - middle))
    return [box for box in boxes if box.shared(target.box)] or nearest[:1]


def place_of(target: Grid, source: Grid) -> Box | None:
    """The box of `target` that `source` fills, if its cells can be copied as they are."""
    boxes = _boxes_on(target, source)
    return boxes[0] if len(boxes) == 1 and same_direction(target, source) else None


def _check_can_align(grid: Grid, other: Grid, name: str, first: str) -> None:
    is_placed = not (grid.transform.is_identity or other.transform.is_identity)
    if not is_placed or (grid.crs is None) != (other.crs is None):
        difference = grid_difference(grid, other)
        raise MapError.of("align_needs_crs", file=name, first=first, difference=difference)
    if not same_system(grid.crs, other.crs):
        from pyproj.exceptions import ProjError

        try:
            transformer(grid.crs, other.crs)
        except ProjError as error:
            difference = grid_difference(grid, other)
            raise MapError.of(
                "align_needs_crs", file=name, first=first, difference=difference
            ) from error


def _covered_share(grid: Grid, sources: Sequence[Grid]) -> float:
    """Estimate the share of `grid` that lies within the extents of `sources`."""
    steps = (np.arange(_PROBES) + 0.5) / _PROBES
    probes = np.meshgrid(steps * grid.width, steps * grid.height)
    covered = np.zeros((_PROBES, _PROBES), dtype=bool)
    for source in sources:
        columns, rows = places_in(source, grid, *probes)
        covered |= (columns >= 0) & (columns < source.width) & (rows >= 0) & (rows < source.height)
    return float(covered.mean())


def _check_grids(grid: Grid, first: str, opened: OpenedMap, align: bool, notices: Notices) -> bool:
    """Return whether a map must be resampled. Add a note if `align` allows it, or else refuse."""
    others = [mosaic for mosaic in opened.mosaics if not _boxes_on(grid, mosaic.grid)]
    for mosaic in others:
        name = mosaic.tiles[0].name if len(opened.mosaics) > 1 else opened.name
        _check_can_align(grid, mosaic.grid, name, first)
        values = {"file": name, "first": first, "difference": grid_difference(grid, mosaic.grid)}
        if not align:
            if len(opened.mosaics) == 1:
                _check_overlap(grid, first, opened)
            raise MapError.of("grid_needs_align", option="align", choices=[True], **values)
        if len(opened.mosaics) > 1:
            values["file"] = Notice("tiles_like", file=name, n=len(mosaic.tiles))
        notices.note("map_aligned", **values)
        if lacks_datum_shift(mosaic.grid, grid):
            notices.warn(MapWarning, "align_no_datum_shift", file=name, first=first)
    return bool(others)


def _check_overlap(grid: Grid, first: str, opened: OpenedMap) -> None:
    """Refuse a map that does not overlap the first map.

    A map in another CRS is not refused here, because the real problem may be a wrong CRS.
    """
    other = opened.mosaics[0].grid
    if same_system(grid.crs, other.crs) and not footprint(grid, other).shared(grid.box):
        raise MapError.of("dates_apart", file=opened.name, first=first)


def _hectares(grid: Grid) -> float | None:
    from accuracy_estimate.raster.cell_area import cell_areas

    layer = Layer("", "", 1, "uint8", (), False, None, (1, 1), {})
    stack = Stack((layer,), grid.height, grid.width, grid.transform, grid.crs, ())
    try:
        areas = cell_areas(stack, Notices())
    except MapError:  # it is raised again, with the map's name, when areas are wanted
        return None
    if areas.uniform is None and areas.by_row is None:
        return None
    return float(areas.rows(grid.height).sum()) * grid.width / 10_000


def _warn_left_out(name: str, own: Grid, common: Grid, notices: Notices) -> None:
    cells = own.height * own.width - common.height * common.width
    if cells <= 0:
        return
    whole, kept = _hectares(own), _hectares(common)
    if whole is None or kept is None:
        notices.warn(MapWarning, "extent_cut_pixels", file=name, n=cells)
    else:
        notices.warn(MapWarning, "extent_cut", file=name, n=cells, hectares=whole - kept)


def _warn_uncovered(grid: Grid, first: str, opened: OpenedMap, notices: Notices) -> None:
    """Warn if a resampled map covers only part of the grid, and refuse it if it covers none.

    A resampled map does not reduce the grid. The cells that it does not cover are nodata.
    """
    sources = [mosaic.grid for mosaic in opened.mosaics]
    share = _covered_share(grid, sources)
    if not share and not any(_covered_share(source, [grid]) for source in sources):
        raise MapError.of("dates_apart", file=opened.name, first=first)
    if share < 1 and (hectares := _hectares(grid)):
        values = {"share": 1 - share, "hectares": (1 - share) * hectares}
        notices.warn(MapWarning, "aligned_uncovered", file=opened.name, first=first, **values)


def _check_same_size(grid: Grid, first: str, opened: OpenedMap) -> None:
    """Refuse maps of different sizes that have no georeferencing, since they cannot be aligned."""
    other = opened.mosaics[0].grid
    if grid.transform.is_identity and other.transform.is_identity and grid.box != other.box:
        size, first_size = (f"{g.width} × {g.height}" for g in (other, grid))
        difference = Notice("grid_size", found=size, wanted=first_size)
        raise MapError.of("grid_differs", file=opened.name, first=first, difference=difference)


def common_grid(maps: Sequence[OpenedMap], align: bool, notices: Notices) -> Grid:
    """Return the first map's grid, cut to the extent that all maps with the same cells share."""
    first, grid = maps[0], maps[0].mosaics[0].grid
    _check_grids(grid, first.mosaics[0].tiles[0].name, first, align, notices)
    grid = grid.cut(hull(footprint(grid, mosaic.grid) for mosaic in first.mosaics))
    common, extents, resampled = grid.box, [(first.name, grid)], []
    for opened in maps[1:]:
        _check_same_size(grid, first.name, opened)
        if _check_grids(grid, first.name, opened, align, notices):
            resampled.append(opened)
            continue
        box = hull(footprint(grid, mosaic.grid) for mosaic in opened.mosaics)
        shared = common.shared(box)
        if shared is None:
            other = first.name if not grid.box.shared(box) else extents[-1][0]
            raise MapError.of("dates_apart", file=opened.name, first=other)
        common = shared
        extents.append(
            (opened.name, opened.mosaics[0].grid if len(opened.mosaics) == 1 else grid.cut(box))
        )
    grid = grid.cut(common)
    for name, own in extents:
        _warn_left_out(name, own, grid, notices)
    for opened in resampled:
        _warn_uncovered(grid, first.name, opened, notices)
    return grid
