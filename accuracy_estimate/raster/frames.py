"""Find a value that surrounds a map, such as the fill left by clipping it to a border."""

from collections import Counter
from contextlib import closing
from dataclasses import replace

import numpy as np

from accuracy_estimate.raster.grids import Box
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.windows import Array, Mask, Reader, Window, has_data

_ROWS = 9  # the number of rows that are read, evenly spaced from the first to the last
_MOST_OF_EDGE = 0.75  # a country touches the edges of its map, but only here and there


def _cells(reader: Reader, window: Window) -> Array:
    """One row of the only layer, with NaN where it has no data."""
    values, shown = reader.read(window)
    valid = has_data(reader.stack.layers, values, shown)
    return np.where(valid, values[0], np.nan).ravel()


def _single_layer_stack(stack: Stack, index: int) -> Stack:
    """Return a stack of one layer, with its stored values and on its own grid.

    On the common grid, the extent of another date could cut off the frame.
    """
    layer = replace(stack.layers[index], breaks=())
    if len(layer.parts) != 1:
        return replace(stack, layers=(layer,))
    grid = layer.parts[0].mosaic.grid
    layer = replace(layer, parts=(layer.parts[0]._replace(box=grid.box),))
    return replace(
        stack,
        layers=(layer,),
        height=grid.height,
        width=grid.width,
        transform=grid.transform,
        crs=grid.crs,
    )


def _in_tiles(alone: Stack, row: int) -> Mask:
    """The cells of a row that are not in a gap between tiles."""
    parts = alone.layers[0].parts
    if len(parts) != 1:
        return np.ones(alone.width, dtype=bool)
    covered = np.zeros(alone.width, dtype=bool)
    for _, box in parts[0].mosaic.touching(Box(row, row + 1, 0, alone.width)):
        covered[box.left : box.right] = True
    return covered


def _is_frame(rows: list[Array], covered: Mask, value: float) -> bool:
    """Return whether `value` fills most of each edge and, unlike a class, few patches inside."""
    same = np.array(rows) == value
    for edge in (np.s_[0], np.s_[-1], np.s_[:, [0, -1]]):
        if same[edge].sum() < _MOST_OF_EDGE * covered[edge].sum():
            return False
    inner = (same | ~covered)[1:-1]
    stretches_of_map = (inner[:, :-1] & ~inner[:, 1:]).sum()
    return bool(0 < stretches_of_map <= 2 * (~inner).any(axis=1).sum())


def frame_value(stack: Stack, index: int) -> float | None:
    """Return the stored value that surrounds the layer at `index`, if any. Nodata does not count.

    The four corners are read first. More is read only if three of them have the same value.
    """
    alone = _single_layer_stack(stack, index)
    if stack.boundary is not None or min(alone.height, alone.width) < _ROWS:
        return None
    with closing(Reader(alone)) as reader:
        corners = Counter(
            float(_cells(reader, Window(row, row + 1, column, column + 1))[0])
            for row in (0, alone.height - 1)
            for column in np.flatnonzero(_in_tiles(alone, row))[[0, -1]].tolist()
        )
        value, times = corners.most_common(1)[0]
        if times < 3 or np.isnan(value):
            return None
        places = np.linspace(0, alone.height - 1, _ROWS).astype(int).tolist()
        rows = [_cells(reader, Window(row, row + 1, 0, alone.width)) for row in places]
    covered = np.array([_in_tiles(alone, row) for row in places])
    return value if _is_frame(rows, covered, value) else None
