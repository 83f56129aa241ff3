"""A buffer stratum: the cells of one class that lie near another."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from rasterio.enums import ColorInterp

from accuracy_estimate.errors import MapError, listed
from accuracy_estimate.raster.cell_area import CellAreas
from accuracy_estimate.raster.geotiff import colour, new_map
from accuracy_estimate.raster.maps import Layer, Stack, open_dataset
from accuracy_estimate.raster.tags import BUFFERS, LABELS, buffer_classes, code_labels, write_tag
from accuracy_estimate.raster.tally import Tally, add_up, tally_cells
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import TILE, Array, Mask, Reader, Window, windows


def _dilate(cells: Array, reach: int) -> Array:
    """Mark every cell within `reach` of a true cell along the first axis. The steps double."""
    cells, done = cells.copy(order="K"), 0
    while done < min(reach, len(cells)):
        step = min(done + 1, reach - done)
        before = cells.copy(order="K")
        cells[step:] |= before[:-step]
        cells[:-step] |= before[step:]
        done += step
    return cells


def _write_mask(output: Any, window: Window, shown: Mask | None) -> None:
    """Write a window's mask. In a file with a mask, GDAL hides any window that has none."""
    mask = np.ones(window.shape, dtype=bool) if shown is None else shown
    output.write_mask(mask, window=window.ranges)


class _Band(NamedTuple):
    window: Window
    values: Array
    shown: Mask | None
    near: Array  # cells within reach of `around` in their own row, packed eight to a byte


@dataclass(frozen=True)
class Buffer:
    """Cells of `within` at most `reach` cells from one of `around` become `code`."""

    around: int
    within: int
    reach: int
    code: int

    def _read(self, reader: Reader, window: Window) -> _Band:
        (values,), shown = reader.read(window)
        seeds, taken = values == self.around, values == self.code
        if shown is not None:
            seeds, taken = seeds & shown, taken & shown
        if taken.any():
            raise MapError.of(
                "buffer_code_taken", source=reader.stack.name, option="code", code=self.code
            )
        return _Band(window, values, shown, np.packbits(_dilate(seeds.T, self.reach).T, axis=1))

    def _extend_across_rows(self, bands: Iterator[_Band], stack: Stack) -> Iterator[_Band]:
        """Yield each band of rows, with `near` extended to the rows above and below.

        A band waits until the rows within reach below it are read, so that the buffer continues
        from one band to the next.
        """
        waiting: deque[_Band] = deque()
        rows, first = np.zeros((0, -(-stack.width // 8)), dtype=np.uint8), 0
        for band in bands:
            waiting.append(band)
            rows, read = np.concatenate([rows, band.near]), band.window.bottom
            while waiting and min(waiting[0].window.bottom + self.reach, stack.height) <= read:
                ready = waiting.popleft()
                top, bottom = ready.window.top - first, ready.window.bottom - first
                yield ready._replace(
                    near=_dilate(rows[: bottom + self.reach], self.reach)[top:bottom]
                )
                spent = max(0, bottom - self.reach)
                rows, first = rows[spent:], first + spent

    def _as_classes(self, layer: Layer) -> Layer:
        """Describe the layer as it is read. With breaks, it has a new type and nodata value."""
        if not layer.breaks:
            return layer
        nodata = 0 if self.code else max(255, len(layer.breaks) + 2)
        dtype = np.min_scalar_type(max(nodata, len(layer.breaks) + 1)).name
        return replace(layer, breaks=(), dtype=dtype, nodata=(nodata,), masked=False, alpha=None)

    def _output_type(self, layer: Layer) -> Any:
        needed = np.min_scalar_type(self.code)
        kind = np.dtype(layer.dtype)
        if kind.kind == "f":
            return kind if abs(self.code) <= 2**24 else np.float64
        if np.iinfo(kind).min <= self.code <= np.iinfo(kind).max:
            return kind
        wider = np.promote_types(kind, needed)
        return np.int64 if wider.kind == "f" else wider

    def _write_metadata(self, output: Any, stack: Stack) -> None:
        """Keep the map's colours and labels, and record which class the buffer was cut from."""
        (layer,) = stack.layers
        earlier = {} if layer.breaks else buffer_classes(layer)
        classes = earlier | {self.code: earlier.get(self.within, self.within)}
        write_tag(output, BUFFERS, classes)
        if layer.breaks:  # the file describes its raw values, not these classes
            return
        write_tag(output, LABELS, code_labels(stack))
        with open_dataset(layer.path, layer.name) as source:
            paletted = source.colorinterp[layer.band - 1] == ColorInterp.palette
            if paletted and output.dtypes[0] in ("uint8", "uint16"):
                colours = source.colormap(layer.band)
                output.write_colormap(1, colours | {self.code: colour(4, muted=False)})

    def write(self, stack: Stack, cells: CellAreas, path: Path, runner: Runner) -> Tally:
        """Write the map with its new stratum, and tally what was written."""
        layer = self._as_classes(stack.layers[0])
        for option, code in {
            "code": self.code,
            "around": self.around,
            "within": self.within,
        }.items():
            if code in layer.nodata:
                raise MapError.of(
                    "buffer_code_is_nodata", source=layer.name, option=option, code=code
                )
        dtype = self._output_type(layer)
        nodata = next(iter(layer.nodata), np.nan if np.dtype(dtype).kind == "f" else None)
        needs_mask = nodata is None or layer.masked or layer.alpha
        pieces = windows(stack, full_width=True, rows=TILE)

        def written(output: Any, bands: Iterator[_Band]) -> Iterator[Tally]:
            has_mask = False
            for index, (window, read, shown, bits) in enumerate(
                self._extend_across_rows(bands, stack)
            ):
                values = read.astype(dtype, copy=False)
                near = np.unpackbits(bits, axis=1, count=stack.width).view(bool)
                near &= values == self.within
                np.copyto(values, self.code, where=near if shown is None else near & shown)
                for other in layer.nodata[1:]:
                    values[values == other] = layer.nodata[0]
                if shown is not None and nodata is not None:
                    values[~shown] = nodata
                output.write(values[None], window=window.ranges)
                if shown is not None and needs_mask and not has_mask:
                    has_mask = True
                    for earlier in pieces[:index]:
                        _write_mask(output, earlier, None)
                if has_mask:
                    _write_mask(output, window, shown)
                areas = None if cells.by_row is None else cells.by_row[window.top : window.bottom]
                yield tally_cells([layer], [values], shown, areas)

        with (
            new_map(path, stack, dtype, nodata, runner.threads) as output,
            runner.results(stack, self._read, pieces) as bands,
        ):
            self._write_metadata(output, stack)
            tally = add_up([layer], written(output, bands))
        self._check_present(stack, tally.columns[0].tolist())
        return tally

    def _check_present(self, stack: Stack, present: list[int]) -> None:
        """Refuse a class that the map lacks. The buffer may have taken every cell of `within`."""
        if self.around not in present:
            option, missing, other = "around", self.around, self.within
        elif self.within not in present and self.code not in present:
            option, missing, other = "within", self.within, self.around
        else:
            return
        names = code_labels(stack)
        classes = {code: names.get(code, str(code)) for code in present if code != self.code}
        raise MapError.of(
            "buffer_class_absent",
            source=stack.name,
            option=option,
            choices=[name for code, name in classes.items() if code != other],
            code=missing,
            classes=listed(classes.values(), quote=False),
        )
