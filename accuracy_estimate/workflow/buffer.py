"""The public function `add_buffer_stratum`."""

from dataclasses import replace
from typing import Unpack

from accuracy_estimate.errors import InputError, MapWarning, check_positive
from accuracy_estimate.files import FilePath, output_files, staged
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.buffer import Buffer
from accuracy_estimate.raster.cell_area import cell_areas
from accuracy_estimate.raster.counts import Counts, check_codes, labelled
from accuracy_estimate.raster.maps import Nodata, single
from accuracy_estimate.raster.sources import Map
from accuracy_estimate.raster.tags import code_of
from accuracy_estimate.raster.tasks import Progress, Runner
from accuracy_estimate.readers.options import MapReading, Options
from accuracy_estimate.workflow.open_stack import open_stack


def add_buffer_stratum(
    map: Map,
    output: FilePath,
    *,
    around: int | str,
    within: int | str,
    pixels: int,
    code: int | str,
    nodata: Nodata = None,
    strict: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    **reading: Unpack[MapReading],
) -> Counts:
    """Write a copy of a map with a new stratum: a buffer around one class.

    Most of the change that a map misses lies next to the change that it shows. In a large stable
    stratum, one plot of missed change stands for a large area, and can cause most of the variance.
    In a small buffer stratum, the same plot has little weight.

    Parameters
    ----------
    map : path, open file or rasterio dataset
        The map to read. It must have a single date, or be a transition map from `count_pixels`.
    output : path
        The GeoTIFF file to write.
    around : int or str
        The class around which to draw the buffer, such as forest loss.
    within : int or str
        The class from which the buffer takes its pixels, such as stable forest.
    pixels : int
        The width of the buffer in pixels. A diagonal step counts as one pixel.
    code : int or str
        The value of the buffer in the new map. The map must not use this value yet.
    nodata : number, list of numbers or "none", optional
        The values that mean "no data". They replace the nodata value that the map declares.
        Give "none" to ignore the declared value.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
    jobs : int, optional
        The number of threads that read the map. The default is one for each core, up to 8.
    progress : callable, optional
        A function that is called while the map is read. It gets the number of blocks that are
        done, and the total number of blocks.
    **reading
        How to read the map: `band`, `map_crs`, `align`, `boundary` and `breaks`.
        `help(accuracy_estimate)` describes each of them.

    Returns
    -------
    Counts
        The pixels and the hectares of each stratum of the new map.

    Raises
    ------
    InputError, MapError, OutputError
        If an option or the map cannot be used, or if the new map cannot be written.

    Warns
    -----
    MapWarning
        If the buffer is empty, or if something in the map may bias the areas.

    Examples
    --------
    Five pixels of class 1 touch class 2, by a side or by a corner. They become stratum 9.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from accuracy_estimate import add_buffer_stratum
    >>> from io import BytesIO
    >>> grid = b'''ncols 4 nrows 3 xllcorner 500000 yllcorner 0 cellsize 100
    ... 1 1 1 1
    ... 1 1 1 2
    ... 1 1 2 2'''
    >>> with TemporaryDirectory() as folder:
    ...     counts = add_buffer_stratum(
    ...         BytesIO(grid), Path(folder, "strata.tif"),
    ...         around=2, within=1, pixels=1, code=9, map_crs="EPSG:32631",
    ...     )
    >>> dict(counts)
    {'1': 4, '2': 3, '9': 5}
    """
    with Notices(strict=strict) as notices:
        check_positive("pixels", pixels or 0, whole=True)
        runner = Runner(jobs, None, progress)
        stack = open_stack(map, Options(reading, nodata=nodata), notices)
        single(stack, "buffer")
        classes = code_of(stack, around, "around"), code_of(stack, within, "within")
        buffer = Buffer(*classes, pixels, code_of(stack, code, "code"))
        if buffer.around == buffer.within:
            raise InputError.of("buffer_same_classes", option="within", code=str(around))
        (target,) = output_files([output], (".tif", ".tiff"), stack.files)
        cells = cell_areas(stack, notices)
        with staged(target) as paths:
            tally = buffer.write(stack, cells, paths[target], runner)
            check_codes(stack, tally, notices)
            counts = labelled(stack, tally, cells, "")
            if str(buffer.code) not in counts:
                notices.warn(MapWarning, "empty_buffer", around=str(around), within=str(within))
            notices.emit()
        empty = stack.height * stack.width - sum(counts.values())
        return replace(counts, nodata_pixels=empty, **notices.told())
