"""The map of transitions between dates."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from accuracy_estimate.raster.geotiff import colour, legend_files, new_map, write_legend
from accuracy_estimate.raster.grouping import encode, runs
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tags import LABELS, write_tag
from accuracy_estimate.raster.tally import MOST_CODES, Tally, recoded
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import (
    TILE,
    Array,
    Reader,
    Window,
    as_codes,
    has_data,
    windows,
)

_PALETTE_SIZE = 2**16 - 1


def _as_records(columns: list[Array]) -> Array:
    """Rows as byte strings that sort as the rows do, so that numpy can search them."""
    unsigned = np.column_stack(columns).astype(np.int64).view(np.uint64) ^ np.uint64(2**63)
    return unsigned.astype(">u8").view(f"S{8 * len(columns)}").ravel()


@dataclass(frozen=True)
class _Painter:
    transitions: Array
    values: Array
    nodata: int
    recode: Mapping[int, int]

    def __call__(self, reader: Reader, window: Window) -> Array:
        layers = reader.stack.layers
        cells, shown = reader.read(window)
        arrays = cells if shown is None else [*cells, shown]
        starts, lengths = runs(arrays, within_rows=False) or (None, None)
        flat = [array.reshape(-1) if starts is None else array.take(starts) for array in arrays]
        valid = has_data(layers, flat[: len(layers)], None if shown is None else flat[-1])
        painted = np.full(len(valid), self.nodata, dtype=self.values.dtype)
        if valid.any():
            codes = [as_codes(layer, a[valid]) for layer, a in zip(layers, flat, strict=False)]
            rows, places = encode(codes).distinct()
            wanted = _as_records([recoded(column, self.recode) for column in rows])
            painted[valid] = self.values[np.searchsorted(self.transitions, wanted)][places]
        return (painted if lengths is None else painted.repeat(lengths)).reshape(window.shape)


def write_transitions(
    stack: Stack,
    tally: Tally,
    labels: list[str],
    recode: Mapping[int, int],
    paths: Mapping[Path, Path],
    target: Path,
    runner: Runner,
) -> dict[str, int]:
    """Write the map and its legend to their scratch `paths`, and return each label's value.

    If all labels are digits and fit in a palette, each label is its own value, as in R (113).
    Otherwise the transitions are numbered from 1.
    """
    plain = all(name.isdigit() and int(name) < _PALETTE_SIZE for name in labels)
    numbers = list(map(int, labels)) if plain else list(range(1, len(labels) + 1))
    dtype: Any = np.min_scalar_type(max(numbers, default=0) + 1)
    nodata = int(np.iinfo(dtype).max)
    stable = np.logical_and.reduce([column == tally.columns[0] for column in tally.columns])
    entries = {
        value: (name, colour(index, muted=bool(stable[index]) and len(tally.columns) > 1))
        for index, (value, name) in enumerate(zip(numbers[:_PALETTE_SIZE], labels, strict=False))
    }
    painter = _Painter(_as_records(tally.columns), np.array(numbers, dtype=dtype), nodata, recode)
    pieces = windows(stack, rows=TILE)  # GDAL fills those outside a boundary with nodata
    with (
        new_map(paths[target], stack, dtype, nodata, runner.threads) as output,
        runner.results(stack, painter, pieces) as painted,
    ):
        if len(labels) <= MOST_CODES:  # no command reads a map with more codes as classes
            pairs = zip(numbers, labels, strict=True)
            write_tag(output, LABELS, {value: name for value, name in pairs if name != str(value)})
        if nodata <= _PALETTE_SIZE:
            output.write_colormap(
                1, {nodata: (0, 0, 0, 0)} | {v: c for v, (_, c) in entries.items()}
            )
        for window, cells in zip(pieces, painted, strict=True):
            output.write(cells, 1, window=window.ranges)
    qml, aux = legend_files(target)
    write_legend(paths[qml], paths[aux], entries)
    return dict(zip(labels, numbers, strict=True))
