"""Read a layer's cells from its files."""

import threading
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from rasterio.errors import RasterioError

from accuracy_estimate.raster.grids import Box, Grid
from accuracy_estimate.raster.maps import Layer, Stack, open_dataset, unreadable
from accuracy_estimate.raster.mosaics import Part
from accuracy_estimate.raster.nearest import source_cells

Ranges = tuple[tuple[int, int], tuple[int, int]]
Array = NDArray[Any]
Cells = tuple[Array, Array | None]

_MOST_OPEN = 96  # for all threads together: macOS allows a process 256 files
_MOST_SOURCE_CELLS = 2**23
_RESAMPLED_AT_ONCE = 2**18


def clear_nodata(valid: Array, layer: Layer, cells: Array) -> None:
    if cells.dtype.kind == "f":
        valid &= ~np.isnan(cells)
    with np.errstate(over="ignore"):
        for nodata in layer.nodata:
            valid &= cells != nodata


def with_data(layer: Layer, values: Array, shown: Array | None) -> Array:
    """Return a mask of the cells that are not nodata."""
    valid = np.ones(values.shape, dtype=bool) if shown is None else shown.copy()
    clear_nodata(valid, layer, values)
    return valid


def _blank(layer: Layer, shape: tuple[int, int]) -> Cells:
    """Cells that are all nodata."""
    if layer.masked:
        return np.zeros(shape, dtype=layer.dtype), np.zeros(shape, dtype=bool)
    return np.full(shape, layer.nodata[0], dtype=layer.dtype), None


def _fill_gaps(layer: Layer, cells: Cells, box: Box, own: Layer, new: Cells) -> None:
    """Copy the data of `new` to the cells in `box` that have none yet."""
    values = cells[0][box.slices]
    shown = None if cells[1] is None else cells[1][box.slices]
    taken = with_data(own, *new) & ~with_data(layer, values, shown)
    np.copyto(values, new[0], where=taken)
    if shown is not None:
        shown |= taken


def _halves(box: Box) -> tuple[Box, Box]:
    height, width = box.shape
    if height > width:
        middle = box.top + height // 2
        return box._replace(bottom=middle), box._replace(top=middle)
    middle = box.left + width // 2
    return box._replace(right=middle), box._replace(left=middle)


class OpenFiles:
    """The open files of one thread: a GDAL dataset cannot be shared."""

    _open_in_process: ClassVar[int] = 0
    _lock: ClassVar[threading.Lock] = threading.Lock()

    def __init__(self, stack: Stack) -> None:
        self.stack = stack
        self._datasets: dict[str, Any] = {}  # the one that was read last comes last

    def read(self, layer: Layer, ranges: Ranges) -> Cells:
        """Return the stored values in these ranges, and the mask of valid cells if there is one."""
        if not layer.parts:
            return self._read_file(layer, layer.name, ranges)
        box = Box(*map(int, ranges[0]), *map(int, ranges[1]))
        cells = self.read_part(layer, layer.parts[0], box)
        for part in layer.parts[1:]:
            _fill_gaps(layer, cells, box.within(box), layer, self.read_part(layer, part, box))
        return cells

    def read_part(self, layer: Layer, part: Part, box: Box) -> Cells:
        """The cells that one mosaic of a layer gives to a box of the stack."""
        if part.box is not None:
            return self._read_mosaic(layer, part, box.within(part.box))
        stack = self.stack
        target = Grid(stack.transform, stack.height, stack.width, stack.crs)
        values, shown = _blank(layer, box.shape)
        pending = [box]
        while pending:
            piece = pending.pop()
            cells = values[piece.within(box).slices]
            mask = None if shown is None else shown[piece.within(box).slices]
            too_large = cells.size > _RESAMPLED_AT_ONCE
            if too_large or not self._resample(layer, part, target, piece, (cells, mask)):
                pending += reversed(_halves(piece))
        return values, shown

    def _resample(self, layer: Layer, part: Part, target: Grid, box: Box, out: Cells) -> bool:
        """Fill `out` by nearest neighbour. Return False if that needs too many source cells."""
        source = part.mosaic.grid
        columns, rows = source_cells(source, target, box)
        reach = Box(
            int(rows.min()), int(rows.max()) + 1, int(columns.min()), int(columns.max()) + 1
        )
        needed = reach.shared(source.box)
        if needed is None or not part.mosaic.touching(needed):
            return True
        height, width = needed.shape
        if height * width > _MOST_SOURCE_CELLS:
            return False
        if needed != reach:  # a border of nodata represents all cells outside the source
            needed = Box(needed.top - 1, needed.bottom + 1, needed.left - 1, needed.right + 1)
            rows = rows.clip(needed.top, needed.bottom - 1)
            columns = columns.clip(needed.left, needed.right - 1)
        index = (rows - needed.top) * needed.shape[1] + (columns - needed.left)
        for cells, source_values in zip(out, self._read_mosaic(layer, part, needed), strict=True):
            if cells is not None and source_values is not None:
                cells[...] = source_values.take(index)
        return True

    def _read_mosaic(self, layer: Layer, part: Part, box: Box) -> Cells:
        """A box of the mosaic's own grid. Where tiles overlap, the first that has data wins."""
        cells = _blank(layer, box.shape)
        filled: list[Box] = []
        for tile, place in part.mosaic.touching(box):
            shared, own = place.shared(box) or box, tile.layers[part.date]
            new = self._read_file(own, tile.name, shared.within(place).ranges)
            if layer.masked or any(shared.shared(earlier) for earlier in filled):
                _fill_gaps(layer, cells, shared.within(box), own, new)
            else:
                cells[0][shared.within(box).slices] = new[0]
            filled.append(shared)
        return cells

    def _read_file(self, layer: Layer, name: str, ranges: Ranges) -> Cells:
        dataset, shown = self._dataset(layer.path, name), None
        try:
            values = dataset.read(layer.band, window=ranges)
            if layer.masked:
                shown = dataset.read_masks(layer.band, window=ranges) > 0
            if layer.alpha:
                opaque = dataset.read(layer.alpha, window=ranges) > 0
                shown = opaque if shown is None else shown & opaque
        except RasterioError as error:
            raise unreadable(name, error) from error
        return values, shown

    def _dataset(self, path: str, name: str) -> Any:
        """Return the open file, and close old ones if too many are open.

        Each thread may always keep one file open for each layer.
        """
        dataset = self._datasets.pop(path, None)
        if dataset is None:
            allowed = max(len(self.stack.layers), 2)
            while len(self._datasets) >= allowed and OpenFiles._open_in_process >= _MOST_OPEN:
                self._close_oldest()
            dataset = open_dataset(path, name)
            with self._lock:
                OpenFiles._open_in_process += 1
        self._datasets[path] = dataset
        return dataset

    def _close_oldest(self) -> None:
        self._datasets.pop(next(iter(self._datasets))).close()
        with self._lock:
            OpenFiles._open_in_process -= 1

    def close(self) -> None:
        while self._datasets:
            self._close_oldest()
