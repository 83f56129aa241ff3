"""The public function `count_pixels`, and its result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Unpack

import numpy as np

from accuracy_estimate.errors import InputError, InputWarning, MapWarning, listed
from accuracy_estimate.files import FilePath, Outputs, output_files, staged
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.cell_area import cell_areas
from accuracy_estimate.raster.counts import Counts, check_codes, labelled, separator_for
from accuracy_estimate.raster.geotiff import legend_files
from accuracy_estimate.raster.maps import Nodata, Stack
from accuracy_estimate.raster.sources import Map
from accuracy_estimate.raster.tags import code_of
from accuracy_estimate.raster.tally import Tally, tally_map
from accuracy_estimate.raster.tasks import Progress, Runner
from accuracy_estimate.raster.transitions import write_transitions
from accuracy_estimate.readers.options import MapReading, Options
from accuracy_estimate.reports.csv_file import write_csv
from accuracy_estimate.reports.map_tables import count_rows
from accuracy_estimate.workflow.legend import class_legend
from accuracy_estimate.workflow.open_stack import open_stack

if TYPE_CHECKING:
    from accuracy_estimate.raster.zones import Zones


@dataclass(frozen=True, eq=False, repr=False)
class NamedCounts(Counts):
    """The result of `count_pixels`: a `Counts` that also has the names of the classes.

    Attributes
    ----------
    names : dict
        The name of each class that has one, by code. The names come from `legend`, or else from
        the map itself. `Counts` describes the other attributes.

    Examples
    --------
    >>> from accuracy_estimate import count_pixels
    >>> from io import BytesIO
    >>> grid = b'''ncols 4 nrows 3 xllcorner 500000 yllcorner 0 cellsize 100
    ... 1 1 1 1
    ... 1 1 1 2
    ... 1 1 2 2'''
    >>> legend = {1: "Forest", 2: "Cropland"}
    >>> count_pixels(BytesIO(grid), map_crs="EPSG:32631", legend=legend).names
    {'1': 'Forest', '2': 'Cropland'}
    """

    names: Mapping[str, str] = field(default_factory=dict)


def _placed_zones(
    zones: Any, stack: Stack, options: Options, notices: Notices
) -> tuple["Zones", str]:
    """The zones on the map's grid, and the name of their file."""
    from accuracy_estimate.raster.zones import place_zones
    from accuracy_estimate.readers.zones import read_zones

    polygons = read_zones(zones, options, notices)
    placed = place_zones(
        stack, polygons.source, polygons.names, polygons.geometry, polygons.crs, notices
    )
    return placed, polygons.source


def _by_zone(
    tally: Tally, names: list[str], label: Callable[[Tally], Counts], source: str, notices: Notices
) -> dict[str, Counts]:
    from accuracy_estimate.raster.zones import OUTSIDE

    *dates, zone = tally.columns
    if len(zone) and not zone.any():
        raise InputError.of("zones_off_map", source=source)
    order = np.argsort(zone, kind="stable")
    members = np.split(order, np.searchsorted(zone[order], np.arange(1, len(names) + 1)))
    counts = {
        name: label(replace(tally, columns=dates).only(rows))
        for name, rows in zip([*names, OUTSIDE], [*members[1:], members[0]], strict=True)
    }
    if outside := sum(counts[OUTSIDE].values()):
        notices.warn(MapWarning, "outside_zones", file=source, n=outside)
    else:
        del counts[OUTSIDE]
    if empty := [name for name, zone_counts in counts.items() if not zone_counts]:
        notices.note("empty_zones", zones=listed(empty))
    return counts


def count_pixels(
    maps: Map | Sequence[Map],
    *,
    recode: Mapping[Any, Any] | None = None,
    nodata: Nodata = None,
    legend: Any = None,
    zones: FilePath | IO[Any] | None = None,
    zone_column: str | None = None,
    zone_layer: str | None = None,
    transition_map: FilePath | None = None,
    strict: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    output: Outputs = None,
    progress: Progress | None = None,
    **reading: Unpack[MapReading],
) -> NamedCounts:
    """Count the pixels and the hectares of each class of a map.

    With maps of several dates, the function counts each transition. The label of a transition
    joins the codes of its dates: "12" if all the codes are single digits, and "11_42" otherwise.

    Parameters
    ----------
    maps : path, open file, rasterio dataset or list
        One raster, or several rasters on the same grid, oldest first. Each band is a date. A
        folder or a pattern is one map in tiles. A pixel that is nodata at any date is left out.
    recode : dict, optional
        Codes to replace at every date, as `{old: new}`.
    nodata : number, list of numbers or "none", optional
        The values that mean "no data". They replace the nodata value that the map declares.
        Give "none" to ignore the declared value.
    legend : path, DataFrame or dict, optional
        The names of the classes, as a table of `code` and `name` or as `{code: name}`.
    zones : path or open file, optional
        A file of polygons. Each pixel is also counted in the zone that holds its centre.
    zone_column : str, optional
        The column of `zones` that has the name of each zone.
    zone_layer : str, optional
        The layer of `zones` to read, if the file has several.
    transition_map : path, optional
        A GeoTIFF file to write, with the transition of each pixel. Its legend is written beside it.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
    jobs : int, optional
        The number of threads that read the map. The default is one for each core, up to 8.
    scheduler : str, optional
        The address of a Dask scheduler. The pixels are then counted on that cluster.
    output : path or list of paths, optional
        A CSV file to write, with the counts.
    progress : callable, optional
        A function that is called while the map is read. It gets the number of blocks that are
        done, and the total number of blocks.
    **reading
        How to read the map: `band`, `map_crs`, `align`, `boundary` and `breaks`.
        `help(accuracy_estimate)` describes each of them.

    Returns
    -------
    NamedCounts
        A mapping from each class to its number of pixels. Its `area_ha` has the hectares. You can
        pass it as the areas of `plan_sample`, `assess` or `accuracy_estimate`.

    Raises
    ------
    MapError
        If a raster cannot be read as a map of classes, or if the maps are on different grids.
    InputError, OutputError
        If an option or another input cannot be used, or if an output cannot be written.

    Warns
    -----
    MapWarning
        If something may bias the areas, such as a value that looks like undeclared nodata.

    Examples
    --------
    This map is an ASCII grid in memory. Its pixels are 100 m wide, so each has 1 ha.

    >>> from accuracy_estimate import count_pixels
    >>> from io import BytesIO
    >>> grid = b'''ncols 4 nrows 3 xllcorner 500000 yllcorner 0 cellsize 100
    ... 1 1 1 1
    ... 1 1 1 2
    ... 1 1 2 2'''
    >>> counts = count_pixels(BytesIO(grid), map_crs="EPSG:32631")
    >>> dict(counts)
    {'1': 9, '2': 3}
    >>> round(counts.area_ha["2"])
    3

    At a second date, one pixel has gone from class 1 to class 2.

    >>> later = grid.replace(b"1 1 1 2", b"1 1 2 2")
    >>> dict(count_pixels([BytesIO(grid), BytesIO(later)], map_crs="EPSG:32631"))
    {'11': 8, '12': 1, '22': 3}
    """
    with Notices(strict=strict) as notices:
        runner = Runner(jobs, scheduler, progress)
        # A Dask cluster has its own threads, so `jobs` then only compresses the transition map.
        idle_jobs = jobs if scheduler and transition_map is None else None
        options = Options(
            reading, nodata=nodata, zone_column=zone_column, zone_layer=zone_layer, jobs=idle_jobs
        )
        stack = open_stack(maps, options, notices)
        code = partial(code_of, stack, option="recode")
        rules = {code(old): code(new) for old, new in (recode or {}).items()}
        styles = [legend_files(Path(file))[0] for file in stack.files]
        inputs = [*stack.files, *styles, zones, legend]
        tables = output_files(output, (".csv",), inputs)
        pictures = output_files(transition_map, (".tif", ".tiff"), inputs)
        legends = output_files(
            [f for p in pictures for f in legend_files(p)], (".qml", ".xml"), inputs
        )
        cells, divider, zones_file = cell_areas(stack, notices), None, ""
        if zones is not None:
            divider, zones_file = _placed_zones(zones, stack, options, notices)
        known = class_legend(legend, stack, options.changed(recode=rules), notices)
        options.warn_of_unused(notices)

        dates = len(stack.layers)
        divided = tally_map(stack, cells, runner, divider)
        check_codes(stack, divided, notices)
        if unused := [
            old for old in rules if not any((c == old).any() for c in divided.columns[:dates])
        ]:
            notices.warn(InputWarning, "recode_unused", classes=listed(unused))
        whole = divided = divided.recoded(rules, dates)
        separator, by_zone = separator_for(divided.columns[:dates]), {}
        label = partial(labelled, stack, cells=cells, separator=separator)
        if divider:
            whole = divided.grouped(divided.columns[:dates])
            by_zone = _by_zone(divided, divider.names, label, zones_file, notices)
        counted = label(whole)
        names, _ = replace(known, separator=separator).names_and_colors(counted)
        if known.given and counted and not names:
            notices.warn(InputWarning, "legend_names_nothing", classes=listed(counted))
        counts = NamedCounts(
            counted.pixels,
            counted.area_ha,
            names=names,
            nodata_pixels=stack.height * stack.width - int(whole.pixels.sum()),
            zones=by_zone,
            **notices.told(),
        )
        notices.emit()
        with staged(*tables, *pictures, *legends) as paths:
            if transition_map is not None:
                target = Path(transition_map)
                values = write_transitions(stack, whole, list(counts), rules, paths, target, runner)
                counts = replace(counts, map_values=values)
            for table in tables:
                write_csv(paths[table], *count_rows(counts, by_zone=bool(by_zone)))
        return counts
