"""Cut a grid into windows that follow its blocks, and read them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.errors import MapError
from accuracy_estimate.raster.maps import Layer, Stack
from accuracy_estimate.raster.pixels import OpenFiles, clear_nodata

Array = NDArray[Any]
Mask = NDArray[np.bool_]

TILE = 256  # the side, in cells, of the blocks in the maps that we write
_USUAL_CELLS = 2**20  # enough to hide Python's overhead, few enough to stay in the CPU's cache
_MOST_CELLS = 2**23
_LARGEST_CODE = 2**53
# The fewest rows per read within a boundary; reading a striped file row by row is slow.
_FEWEST_ROWS = 16


class Window(NamedTuple):
    """Rows `top` to `bottom` and columns `left` to `right`, ends excluded."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def ranges(self) -> tuple[tuple[int, int], tuple[int, int]]:
        return (self.top, self.bottom), (self.left, self.right)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    def within(self, other: "Window") -> "Window":
        """The part of this window that is also in another, which it overlaps."""
        return Window(
            max(self.top, other.top),
            min(self.bottom, other.bottom),
            max(self.left, other.left),
            min(self.right, other.right),
        )

    def slices_in(self, outer: "Window") -> tuple[slice, slice]:
        """Where this window is in the array of a larger one."""
        return (
            slice(self.top - outer.top, self.bottom - outer.top),
            slice(self.left - outer.left, self.right - outer.left),
        )


def block_shape(stack: Stack) -> tuple[int, int]:
    """Return the smallest window shape for which no layer decodes many more cells than are used."""
    heights, widths = zip(*(layer.block for layer in stack.layers), strict=True)
    return min(max(heights), stack.height), min(max(widths), stack.width)


def windows(stack: Stack, *, full_width: bool = False, rows: int = 1) -> list[Window]:
    """Windows of whole blocks that cover the grid, in reading order, at least `rows` high.

    Those that the boundary does not touch are left out, unless they are of `full_width`.
    """
    height, width = block_shape(stack)
    height = -(-rows // height) * height
    wanted = _USUAL_CELLS if len(stack.layers) < 6 else _USUAL_CELLS // 2
    across = max(1, wanted // (height * width))
    width = stack.width if full_width else min(stack.width, width * across)
    height *= max(1, wanted // (height * width))
    height = min(height, max(1, _MOST_CELLS // width))
    pieces = (
        Window(top, min(top + height, stack.height), left, min(left + width, stack.width))
        for top in range(0, stack.height, height)
        for left in range(0, stack.width, width)
    )
    if stack.boundary is None or full_width:
        return list(pieces)
    return list(filter(stack.boundary.touches, pieces))


def _blocks_inside(window: Window, inside: Mask, block: tuple[int, int]) -> Iterator[Window]:
    """The runs of adjacent blocks, in each row of blocks, that hold the cells marked `inside`."""
    height, width = math.ceil(_FEWEST_ROWS / block[0]) * block[0], block[1]
    for top in range(window.top - window.top % height, window.bottom, height):
        strip = Window(top, top + height, window.left, window.right).within(window)
        columns = window.left + np.flatnonzero(inside[strip.slices_in(window)].any(axis=0))
        for run in np.split(columns, np.flatnonzero(np.diff(columns // width) > 1) + 1):
            if len(run):
                yield strip._replace(left=int(run[0]), right=int(run[-1]) + 1)


def _classes(values: Array, breaks: Sequence[float]) -> Array:
    """Cut values into classes: 1 below the first break, and one more at each break."""
    classes = np.ones(values.shape, dtype=np.min_scalar_type(len(breaks) + 1))
    for limit in breaks:
        if values.dtype.kind == "f":
            # A float32 cell of 0.7 is a little under the double 0.7, so compare as it is stored.
            with np.errstate(over="ignore"):
                classes += values >= values.dtype.type(limit)
        else:
            # A break that was divided by the band's scale can be off in its last digits.
            classes += values >= math.ceil(round(limit, 9))
    return classes


class Reader:
    """Reads windows of a stack, for one thread."""

    def __init__(self, stack: Stack) -> None:
        self.stack = stack
        self._files = OpenFiles(stack)

    def read(self, window: Window) -> tuple[list[Array], Mask | None]:
        """Each layer's values, and a mask of the cells that are shown, or None if all are.

        A layer with breaks gives its classes, and its nodata is in the mask. Cells outside the
        boundary are not shown, and their values mean nothing.
        """
        inside = self.stack.boundary.inside(window) if self.stack.boundary else None
        values, shown = [], inside
        for layer in self.stack.layers:
            if inside is None:
                cells, mask = self._files.read(layer, window.ranges)
            else:
                cells, mask = self._read_inside(layer, window, inside)
            if layer.breaks:
                mask = np.ones(window.shape, dtype=bool) if mask is None else mask.copy()
                clear_nodata(mask, layer, cells)
                cells = _classes(cells, layer.breaks)
            values.append(cells)
            if mask is not None:
                shown = mask if shown is None else shown & mask
        return values, shown

    def _read_inside(self, layer: Layer, window: Window, inside: Mask) -> tuple[Array, Mask | None]:
        """Decode only the blocks that have a cell inside the boundary."""
        cells, shown = np.zeros(window.shape, dtype=layer.dtype), None
        for part in _blocks_inside(window, inside, layer.block):
            place = part.slices_in(window)
            cells[place], mask = self._files.read(layer, part.ranges)
            if mask is not None:
                shown = inside.copy() if shown is None else shown
                shown[place] = mask
        return cells, shown

    def close(self) -> None:
        self._files.close()


def has_data(layers: Sequence[Layer], values: Sequence[Array], shown: Mask | None) -> Mask:
    """Where every layer has data, in what a `Reader` gave."""
    valid = np.ones(values[0].shape, dtype=bool) if shown is None else shown.copy()
    for layer, cells in zip(layers, values, strict=True):
        if not layer.breaks:  # its nodata is a raw value, which a class may happen to equal
            clear_nodata(valid, layer, cells)
    return valid


def as_codes(layer: Layer, values: Array) -> Array:
    """Convert values that are not nodata to integer codes. Refuse fractions and huge values."""
    if values.dtype.kind != "f" and values.dtype != np.uint64:
        return values
    size = max(-float(values.min(initial=0)), float(values.max(initial=0)))
    if size > (_LARGEST_CODE if values.dtype.kind == "f" else np.iinfo(np.int64).max):
        value = str(values.flat[abs(values).argmax()])
        # The option replaces the nodata that the file declares, so that is named again.
        raise MapError.of(
            "map_code_too_large",
            source=layer.name,
            value=value,
            option="nodata",
            choices=[[value, *layer.nodata] if layer.nodata else value],
        )
    codes = values.astype(np.int16 if size < 2**15 else np.int64)
    if (fractional := codes != values).any():
        raise MapError.of("map_fractions", source=layer.name, value=str(values[fractional][0]))
    return codes
