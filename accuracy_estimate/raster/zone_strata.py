"""A map seen through its zones: one code for each zone, or for each zone and class."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar, cast

import numpy as np

from accuracy_estimate.raster.maps import Layer, Stack
from accuracy_estimate.raster.tags import LABELS
from accuracy_estimate.raster.tally import Divider
from accuracy_estimate.raster.tasks import Runner, Task
from accuracy_estimate.raster.windows import Array, Mask, Reader, Window, has_data

T = TypeVar("T")


@dataclass(frozen=True)
class StratumCodes:
    """`table` has the code of each zone (rows) and of each of the sorted `classes` (columns)."""

    classes: Array
    table: Array

    def __call__(self, zones: Array, values: Array) -> Array:
        # Cells with no data get some code too, and are masked.
        columns = np.searchsorted(self.classes, values).clip(max=len(self.classes) - 1)
        return np.asarray(self.table[zones, columns])


@dataclass(frozen=True)
class _ZoneReader:
    """Reads as a `Reader` does, and gives one layer of codes."""

    stack: Stack
    reader: Reader
    zones: Divider
    coding: Callable[[Array, Array], Array] | None

    def read(self, window: Window) -> tuple[list[Array], Mask | None]:
        values, shown = self.reader.read(window)
        codes = self.zones(window)
        if self.coding is not None:
            codes = self.coding(codes, values[0])
        return [codes], has_data(self.reader.stack.layers, values, shown)


@dataclass(frozen=True, kw_only=True)
class _ZoneRunner(Runner):
    """Runs the tasks of the coded map on the files of the real one."""

    real: Stack
    zones: Divider
    coding: StratumCodes | None

    @contextmanager
    def results(
        self, stack: Stack, task: Task[T], windows: Sequence[Window]
    ) -> Iterator[Iterator[T]]:
        def coded(reader: Reader, window: Window) -> T:
            return task(cast(Reader, _ZoneReader(stack, reader, self.zones, self.coding)), window)

        with super().results(self.real, coded, windows) as results:
            yield results


def through_zones(
    stack: Stack,
    runner: Runner,
    zones: Divider,
    coding: StratumCodes | None = None,
    labels: Mapping[int, str] | None = None,
) -> tuple[Stack, Runner]:
    """Return a stack whose codes are zones or strata, and the only runner that can read it.

    The new stack has data in the same cells as `stack`. Its codes are the numbers of the zones or,
    if `coding` is given, the codes of the strata.
    """
    first = stack.layers[0]
    layer = Layer(
        name=first.name,
        path=first.path,
        band=first.band,
        dtype="int32",
        nodata=(),
        masked=True,
        alpha=None,
        block=first.block,
        tags={LABELS: json.dumps(labels or {})},
    )
    coded = _ZoneRunner(runner.jobs, None, runner.progress, real=stack, zones=zones, coding=coding)
    return replace(stack, layers=(layer,)), coded
