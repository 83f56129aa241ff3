"""The public function `draw_sample`."""

import secrets
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import (
    DesignError,
    DesignWarning,
    InputError,
    MapError,
    check_choice,
    check_positive,
    listed,
    quoted,
)
from accuracy_estimate.files import Outputs
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.result import Plan
from accuracy_estimate.raster.cell_area import cell_areas
from accuracy_estimate.raster.counts import check_codes, labels_of
from accuracy_estimate.raster.drawing import Drawn, Frame
from accuracy_estimate.raster.grids import to_map
from accuracy_estimate.raster.lookup import to_lon_lat
from accuracy_estimate.raster.maps import Nodata, Stack, single
from accuracy_estimate.raster.sources import Map
from accuracy_estimate.raster.tags import buffer_classes, code_labels, code_of
from accuracy_estimate.raster.taken import Taken
from accuracy_estimate.raster.tally import recoded
from accuracy_estimate.raster.tasks import Progress, Runner
from accuracy_estimate.readers.options import Options, Reading
from accuracy_estimate.readers.plan import read_plan
from accuracy_estimate.readers.source import several
from accuracy_estimate.workflow.draw_batches import check_batches, make_batches
from accuracy_estimate.workflow.draw_earlier import read_earlier
from accuracy_estimate.workflow.draw_files import plan_files, write_files
from accuracy_estimate.workflow.draw_result import DrawnSample
from accuracy_estimate.workflow.draw_shapes import cell_outlines
from accuracy_estimate.workflow.draw_zones import (
    allocation_by_region,
    frame_by_region,
    map_classes,
    regions_of,
)
from accuracy_estimate.workflow.open_stack import open_stack
from accuracy_estimate.workflow.tables import check_one_of
from accuracy_estimate.workflow.zoned_map import ZonedMap

_DESIGNS = ("stratified", "simple", "systematic", "two-stage")
_MOST_UNITS = 5_000_000
_CLUSTER_DEFAULTS = {"per_cluster": 10, "block_size": 100}


def _labels(stack: Stack, codes: Any) -> Any:
    names = code_labels(stack)
    return np.array(labels_of([codes], "", names), dtype=object) if names else codes


def _points(
    frame: Frame,
    drawn: Drawn,
    zoned: ZonedMap | None,
    design: str,
    seed: int,
    first_id: int,
    notices: Notices,
) -> pd.DataFrame:
    """Build the table of sample units, in random order, with the columns that record the design."""
    stack, classes = frame.stack, drawn.classes
    x, y = to_map(stack.transform, drawn.columns + 0.5, drawn.rows + 0.5)
    lon, lat = to_lon_lat(stack, x, y, notices)
    # Keep ten digits, because the last digits of a sum depend on how the file is cut into windows.
    hectares = np.array([float(f"{area:.10g}") for area in classes.hectares(frame.cells)])  # type: ignore[union-attr]
    place = np.searchsorted(classes.columns[0], drawn.codes)
    real, codes = stack, drawn.codes
    if zoned and zoned.stack is not stack:  # the codes stand for a region and a class
        real, codes = zoned.stack, zoned.tally.columns[0][codes]
    columns = {
        "LON": lon.round(8),
        "LAT": lat.round(8),
        "PLOTID": 0,
        "stratum": _labels(stack, drawn.codes),
        "x": x,
        "y": y,
        "inclusion_probability": [
            float(f"{probability:.10g}") for probability in drawn.probabilities
        ],
        "map_class": _labels(real, recoded(codes, buffer_classes(real.layers[0]))),
        "zone": regions_of(drawn, zoned) if zoned else None,
        "primary_unit": drawn.clusters,
        "sample_design": design,
        "stratum_area_ha": hectares[place],
        "stratum_pixels": classes.pixels[place],
        "total_area_ha": float(f"{hectares.sum():.10g}"),
        "total_pixels": classes.pixels.sum(),
        "cell_area_ha": frame.cells.rows(stack.height)[drawn.rows] / 10_000,
        "seed": seed,
    }
    points = pd.DataFrame({name: values for name, values in columns.items() if values is not None})
    points = points.iloc[frame.rng.permutation(len(points))].reset_index(drop=True)
    return points.assign(PLOTID=points.index + first_id)


def _request(
    plan: Any, size: int | None, design: str | None, notices: Notices
) -> tuple[str, int, dict[str, int]]:
    """The design, the total size and, for a stratified sample, its allocation."""
    check_one_of(plan=plan, size=size)
    check_positive("size", size, whole=True)
    if design is not None:
        check_choice("design", design, _DESIGNS)
    units = (
        {"all": size or 0}
        if plan is None
        else read_plan(plan.allocation if isinstance(plan, Plan) else plan, notices)
    )
    total, stratified = sum(units.values()), list(units) != ["all"]
    if stratified and design not in (None, "stratified"):
        raise DesignError.of(
            "draw_design_contradicts", option="design", choices=["stratified"], design=design
        )
    if not stratified and design == "stratified":
        raise DesignError.of("draw_needs_plan", option="plan")
    if not stratified:
        return design or "simple", total, {}
    return "stratified", total, units


def _cluster_option(option: str, value: int | None, design: str, notices: Notices) -> int:
    """Check an option of the two-stage design, and return its value or its default."""
    check_positive(option, value, whole=True)
    if value is not None:
        if design != "two-stage":
            raise InputError.of("draw_needs_two_stage", option=option)
        return value
    default = _CLUSTER_DEFAULTS[option]
    if design == "two-stage":
        reason = Notice(f"{option}_assumed", n=default)
        notices.decide(Choice(option, default, Basis.ASSUMED, reason))
    return default


def _checked_seed(seed: int | None) -> int:
    if seed is None:
        return secrets.randbelow(10**9)
    if not (hasattr(seed, "__index__") and 0 <= seed < 2**63):
        raise InputError.of("draw_bad_seed", option="seed", value=quoted(seed))
    return int(seed)


def _stratified(frame: Frame, units: dict[str, int], taken: Taken, notices: Notices) -> Drawn:
    codes = [code_of(frame.stack, name, "plan") for name in units]
    if same := [name for name, code in zip(units, codes, strict=True) if codes.count(code) > 1]:
        raise InputError.of("draw_strata_repeated", strata=listed(same))
    allocation = dict(zip(codes, units.values(), strict=True))
    drawn, names = frame.stratified(allocation, taken), code_labels(frame.stack)
    strata = drawn.classes.columns[0].tolist()
    if thin := [c for c in strata if allocation.get(c, 0) + len(taken.of_class(c)) < 2]:
        notices.warn(
            DesignWarning, "unsampled_strata", strata=listed(names.get(c, c) for c in thin)
        )
    return drawn


def _earlier_sources(add_to: Any) -> list[Any]:
    """The earlier samples, each as a file or a table."""
    if add_to is None:
        return []
    given = add_to if isinstance(add_to, list | tuple) else [add_to]
    tables = [one.points if isinstance(one, DrawnSample) else one for one in given]
    is_one = not isinstance(add_to, list | tuple)
    return tables if is_one or not tables else several(tables)


def draw_sample(
    map: Map,
    plan: Any = None,
    *,
    size: int | None = None,
    design: str | None = None,
    seed: int | None = None,
    per_cluster: int | None = None,
    block_size: int | None = None,
    add_to: Any = None,
    for_ceo: bool = False,
    shape: str = "point",
    interpreters: int | None = None,
    overlap: float | None = None,
    batch_format: str | Sequence[str] | None = None,
    zones: Any = None,
    zone_column: str | None = None,
    zone_layer: str | None = None,
    nodata: Nodata = None,
    strict: bool = False,
    jobs: int | None = None,
    output: Outputs = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> DrawnSample:
    """Draw a random sample of the pixels of a map.

    No pixel is drawn twice, and no nodata pixel is drawn. The sample records its design and the
    sizes of its strata. After you label it, `assess` needs no other input. Give either `plan` or
    `size`.

    Parameters
    ----------
    map : path, open file or rasterio dataset
        The raster of the strata.
    plan : Plan, path or dict, optional
        The number of units to draw in each stratum: a result of `plan_sample`, the file that it
        wrote, or `{stratum: units}`.
    size : int, optional
        The total number of units, in place of `plan`. A systematic sample has this size only on
        average.
    design : {"stratified", "simple", "systematic", "two-stage"}, optional
        The sampling design. The default is "stratified" for a plan that has strata, and "simple"
        otherwise.
    seed : int, optional
        The seed of the random numbers. With the same version of numpy, the same seed gives the
        same units. By default, the function picks a seed and records it.
    per_cluster : int, optional
        For "two-stage", the number of units in each block. The default is 10.
    block_size : int, optional
        For "two-stage", the side of a block in pixels. The default is 100.
    add_to : DrawnSample, path, DataFrame or list, optional
        An earlier sample to add units to. `plan` or `size` then gives the number of units to add.
        The result has only the new units. They lie in other pixels, and their ids follow the
        earlier ids.
    for_ceo : bool, default False
        If True, name the map coordinates `map_x` and `map_y`, for Collect Earth Online. That
        program reads `x` and `y` as a second longitude and latitude, and refuses the file.
    shape : {"point", "square"}, default "point"
        The geometry in a GeoPackage, shapefile or KML file: the centre of the pixel, or its
        outline.
    interpreters : int, optional
        Share the plots among this number of interpreters. Each gets a batch that has only ids and
        positions, and hides the map class. The batches of `plots.csv` are `plots_batch_1.csv`
        and so on.
    overlap : float, optional
        The share of the plots, from 0 to 1, that go to two interpreters.
    batch_format : str or list of str, optional
        The format of the batches: "csv", "xlsx", "gpkg", "shp" or "kml". The default is the
        format of `output`.
    zones : path, optional
        A file of polygons. Each plot gets the name of its zone in the column `zone`. If the plan
        was made with zones, give the same file here. Its strata have names such as "North_2".
    zone_column : str, optional
        The column of `zones` that has the name of each zone.
    zone_layer : str, optional
        The layer of `zones` to read, if the file has several.
    nodata : number, list of numbers or "none", optional
        The values that mean "no data". They replace the nodata value that the map declares.
        Give "none" to ignore the declared value.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
    jobs : int, optional
        The number of threads that read the map. The default is one for each core, up to 8.
    output : path or list of paths, optional
        The files to write, with the sample: `.csv`, `.xlsx`, `.gpkg`, `.shp` or `.kml`.
    progress : callable, optional
        A function that is called while the map is read. It gets the number of blocks that are
        done, and the total number of blocks.
    **reading
        How to read the inputs. `help(accuracy_estimate)` describes each option.

        - The map: `band`, `map_crs`, `align`, `boundary`, `breaks`.
        - The sample of `add_to`: `sheet`, `decimal`, `encoding`, `id_column`, `x_column`,
          `y_column`, `crs`.

    Returns
    -------
    DrawnSample
        `points` has one row for each sample unit.

    Raises
    ------
    DesignError
        If the sample cannot be drawn. For example, a stratum has fewer pixels than the plan needs.
    MapError
        If the map cannot be read, has no CRS, or does not fit the sample of `add_to`.
    InputError, OutputError
        If an option or another input cannot be used, or if an output cannot be written.

    Warns
    -----
    DesignWarning
        If a stratum gets fewer than two units, which is too few for `assess`.

    Notes
    -----
    If the pixels have equal areas, a stratified sample takes n_h of the N_h pixels of stratum h,
    each with the inclusion probability n_h / N_h. If their areas differ, as on a map in degrees,
    the probabilities are proportional to the areas (Sampford 1967, Biometrika 54).

    Examples
    --------
    The plan takes 3 of the 9 pixels of class 1, and 2 of the 3 pixels of class 2.

    >>> from accuracy_estimate import draw_sample
    >>> from io import BytesIO
    >>> grid = b'''ncols 4 nrows 3 xllcorner 500000 yllcorner 0 cellsize 100
    ... 1 1 1 1
    ... 1 1 1 2
    ... 1 1 2 2'''
    >>> sample = draw_sample(BytesIO(grid), {1: 3, 2: 2}, seed=1, map_crs="EPSG:32631")
    >>> for stratum, units in sample.points.groupby("stratum"):
    ...     print(stratum, len(units), round(units["inclusion_probability"].max(), 3))
    1 3 0.333
    2 2 0.667
    """
    options = Options(reading, zone_column=zone_column, zone_layer=zone_layer)
    sources = _earlier_sources(add_to)
    with Notices(strict=strict) as notices:
        design, total, allocation = _request(plan, size, design, notices)
        per_cluster = _cluster_option("per_cluster", per_cluster, design, notices)
        block_size = _cluster_option("block_size", block_size, design, notices)
        seed = _checked_seed(seed)
        check_batches(interpreters, overlap, batch_format)
        stack = open_stack(map, options.changed(nodata=nodata), notices)
        single(stack, "draw")
        inputs = [*stack.files, plan, *sources, zones]
        files = plan_files(output, shape, interpreters or 0, batch_format, inputs, notices)
        cells = cell_areas(stack, notices)
        if cells.uniform is None and cells.by_row is None:
            raise MapError.of("draw_no_crs", source=stack.name)
        if _MOST_UNITS < total <= stack.height * stack.width:
            raise DesignError.of("draw_over_limit", n=total, limit=_MOST_UNITS)

        frame = Frame(stack, cells, Runner(jobs, None, progress), np.random.default_rng(seed))
        zoned = None
        if zones is not None:
            zoned = ZonedMap.count(zones, stack, frame.runner, options, notices)
            if by_region := allocation_by_region(allocation, zoned):
                frame, allocation = frame_by_region(frame, zoned), by_region
            elif allocation:
                notices.note("region_plan_by_class")
        earlier = read_earlier(sources, frame, design, options, notices)
        if len(earlier.taken):
            # With the earlier draw's random numbers, the new cells would lie next to the old ones.
            stream = np.random.SeedSequence(seed, spawn_key=(len(earlier.taken),))
            frame.rng.bit_generator.state = np.random.PCG64(stream).state
        if design == "stratified":
            drawn = _stratified(frame, allocation, earlier.taken, notices)
        elif design == "simple":
            drawn = frame.simple(total, earlier.taken)
        elif design == "two-stage":
            drawn = frame.two_stage(total, per_cluster, block_size)
        else:
            drawn = frame.systematic(total)
        check_codes(stack, map_classes(zoned) if zoned else drawn.classes, notices)
        points = _points(frame, drawn, zoned, design, seed, earlier.last_id + 1, notices)
        if len(points) != total:
            notices.note("size_differs", n=len(points), wanted=total)
        batches = make_batches(points, files.batches, overlap or 0, seed, notices)
        outlines = cell_outlines(stack, points) if shape == "square" else None
        if for_ceo:
            points = points.rename(columns={"x": "map_x", "y": "map_y"})
        elif not batches and any(file.suffix.lower() == ".csv" for file in files.drawn):
            notices.note("for_ceo")
        options.warn_of_unused(notices)
        notices.emit()
        written = write_files(files, points, batches, outlines)
        return DrawnSample(points, design, seed, batches=batches, files=written, **notices.told())
