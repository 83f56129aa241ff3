"""Select cells of a map at random.

Cells are numbered in reading order and every random number is drawn on one thread, so a seed
gives the same cells whatever the file's blocks or the number of threads.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import numpy as np

from accuracy_estimate.errors import DesignError, MapError, listed, quoted, refuse
from accuracy_estimate.messages import Notice
from accuracy_estimate.planning.selection import inclusion_probabilities, select
from accuracy_estimate.raster.cell_area import CellAreas
from accuracy_estimate.raster.lookup import codes_at
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tags import code_labels
from accuracy_estimate.raster.taken import NONE_TAKEN, Taken
from accuracy_estimate.raster.tally import Divider, Tally, tally_map
from accuracy_estimate.raster.tasks import Runner
from accuracy_estimate.raster.windows import (
    Array,
    Reader,
    Window,
    block_shape,
    has_data,
    windows,
)


@dataclass(frozen=True)
class Drawn:
    """The selected cells, and the tally of the map's classes."""

    rows: Array
    columns: Array
    codes: Array
    probabilities: Array
    classes: Tally
    clusters: Array | None = None


def _row_numbers(window: Window) -> Array:
    return np.arange(window.top, window.bottom, dtype=np.min_scalar_type(window.bottom))


def _cluster_sizes(size: int, per_cluster: int, blocks: int) -> list[int]:
    """Suggest the nearest number of units per cluster that gives 2 to `blocks` clusters.

    The list is empty if no number does.
    """
    if min(size, blocks) < 2:
        return []
    return [-(-size // (2 if per_cluster >= size else blocks))]


@dataclass(frozen=True)
class Frame:
    """The sampling frame: the map from which cells are drawn.

    On a map in degrees, a cell's inclusion probability is proportional to its area.
    """

    stack: Stack
    cells: CellAreas
    runner: Runner
    rng: np.random.Generator = field(repr=False)

    def _tally(self, divider: Divider | None, size: int) -> Tally:
        tally = tally_map(self.stack, self.cells, self.runner, divider)
        if not len(tally.pixels):
            raise MapError.of("draw_all_nodata", source=self.stack.name)
        if size > tally.pixels.sum():
            raise DesignError.of(
                "draw_too_few_cells", source=self.stack.name, n=size, cells=int(tally.pixels.sum())
            )
        return tally

    @cached_property
    def _by_class_and_row(self) -> Tally:
        return self._tally(_row_numbers, 0)

    @property
    def classes(self) -> Tally:
        """The size of each class, as a stratified or simple sample records it."""
        return self._by_class_and_row.grouped(self._by_class_and_row.columns[:1])

    def _select_cells(self, rows: Array, pixels: Array, n: int) -> tuple[Array, Array, Array]:
        """Select n cells, given the number of `pixels` in each of the `rows`.

        Return each cell's row, its rank within that row, and its inclusion probability.
        """
        chosen, probabilities = select(
            self.cells.rows(self.stack.height)[rows], pixels, n, self.rng
        )
        ends = np.cumsum(pixels)
        row_index = np.searchsorted(ends, chosen, side="right")
        return rows[row_index].astype(np.int64), chosen - (ends - pixels)[row_index], probabilities

    def _select_free_cells(
        self, rows: Array, pixels: Array, n: int, taken: Taken
    ) -> tuple[Array, Array, Array]:
        """Select n cells as `_select_cells` does, but only among the cells that are not taken.

        The m taken cells were drawn at random too. So the inclusion probabilities are those of n
        units among all N cells: (1 − m/N) × n/(N − m) = n/N. If cells differ in area, this is an
        approximation.
        """
        if not len(taken):
            return self._select_cells(rows, pixels, n)
        free = pixels - np.bincount(taken.rows, minlength=self.stack.height)[rows]
        chosen, ranks, _ = self._select_cells(rows, free, n)
        probabilities = np.zeros(self.stack.height)
        probabilities[rows] = inclusion_probabilities(
            self.cells.rows(self.stack.height)[rows], pixels, n
        )
        return chosen, ranks, probabilities[chosen]

    def _locate_cells(
        self, rows: Array, ranks: Array, codes: Array | None, taken: Taken
    ) -> tuple[Array, Array]:
        """Return the column and the code of each selected cell, from its row and its rank.

        A rank counts the free cells of the cell's class. If `codes` is None, it counts all free
        cells with data.
        """
        bands, block = windows(self.stack, full_width=True), block_shape(self.stack)[0]
        members: dict[Window, list[int]] = {}
        for unit in np.argsort(rows).tolist():
            members.setdefault(bands[rows[unit] // bands[0].bottom], []).append(unit)

        def find(reader: Reader, band: Window) -> list[tuple[int, int, int]]:
            located = []
            # Only the blocks that hold a chosen row are decoded.
            for _, group in groupby(members[band], lambda unit: rows[unit] // block):
                units = list(group)
                top, bottom = int(rows[units[0]]), int(rows[units[-1]]) + 1
                (values,), shown = reader.read(Window(top, bottom, 0, self.stack.width))
                for unit in units:
                    line = values[rows[unit] - top]
                    mask = None if shown is None else shown[rows[unit] - top]
                    eligible = has_data(self.stack.layers, [line], mask)
                    if codes is not None:
                        eligible &= line == int(codes[unit])
                    eligible[taken.columns_in(rows[unit])] = False
                    column = np.flatnonzero(eligible)[ranks[unit]]
                    located.append((unit, int(column), int(line[column])))
            return located

        with self.runner.results(self.stack, find, list(members)) as results:
            _, columns, cell_codes = np.array(
                sorted(cell for located in results for cell in located)
            ).T
        return columns, cell_codes

    def _check_allocation(self, allocation: Mapping[int, int], taken: Taken) -> None:
        """Refuse every stratum that has fewer free cells than units."""
        classes = self.classes
        sizes = dict(zip(classes.columns[0].tolist(), classes.pixels.tolist(), strict=True))
        names = {code: code for code in [*sizes, *allocation]} | code_labels(self.stack)
        problems = []
        for code, n in allocation.items():
            stratum, earlier = quoted(names[code]), len(taken.of_class(code))
            if n and code not in sizes:
                present = listed(names[code] for code in sizes)
                problems.append(Notice("draw_stratum_absent", stratum=stratum, present=present))
            elif earlier and n > (left := sizes[code] - earlier):
                problems.append(
                    Notice("add_stratum_exhausted", stratum=stratum, left=left, m=earlier, n=n)
                )
            elif n > sizes.get(code, 0):
                problems.append(
                    Notice("draw_stratum_small", stratum=stratum, cells=sizes[code], n=n)
                )
        refuse(self.stack.name, problems, DesignError)

    def stratified(self, allocation: Mapping[int, int], taken: Taken = NONE_TAKEN) -> Drawn:
        """A simple random sample of the given size in each class, among the cells not taken."""
        tally = self._by_class_and_row
        self._check_allocation(allocation, taken)
        parts = []
        for code, n in sorted(allocation.items()):
            if n:
                own = tally.only(tally.columns[0] == code)
                chosen = self._select_free_cells(
                    own.columns[1], own.pixels, n, taken.of_class(code)
                )
                parts.append((*chosen, np.full(n, code)))
        rows, ranks, probabilities, codes = map(np.concatenate, zip(*parts, strict=True))
        return Drawn(
            rows, *self._locate_cells(rows, ranks, codes, taken), probabilities, self.classes
        )

    def simple(self, size: int, taken: Taken = NONE_TAKEN) -> Drawn:
        """A simple random sample of all the cells with data that are not taken."""
        tally = self._by_class_and_row
        left = int(tally.pixels.sum()) - len(taken)
        if size > left:
            key = "add_map_exhausted" if len(taken) else "draw_too_few_cells"
            raise DesignError.of(key, source=self.stack.name, n=size, cells=left)
        by_row = tally.grouped(tally.columns[1:])
        rows, ranks, probabilities = self._select_free_cells(
            by_row.columns[0], by_row.pixels, size, taken
        )
        return Drawn(
            rows, *self._locate_cells(rows, ranks, None, taken), probabilities, self.classes
        )

    def systematic(self, size: int) -> Drawn:
        """Draw a square grid with a random start, spaced to give `size` units on average.

        The spacing need not be a whole number of cells. Each row of the map gets a height that is
        proportional to the area of its cells. The grid's lines are evenly spaced over these
        heights.
        """
        tally = self._tally(None, size)
        areas = self.cells.rows(self.stack.height)
        heights = areas / areas.max()
        in_cells = (
            tally.pixels if tally.square_metres is None else tally.square_metres / areas.max()
        )
        step = math.sqrt(in_cells.sum() / size)
        if step < 1:
            raise DesignError.of(
                "draw_grid_too_fine", source=self.stack.name, option="size", n=size
            )
        down, across = self.rng.random(2) * step
        ends = np.cumsum(heights)
        lines = np.searchsorted(ends, np.arange(down, ends[-1], step), side="right")
        places = np.arange(across, self.stack.width, step).astype(np.int64)
        rows, columns = (a.ravel() for a in np.meshgrid(lines, places, indexing="ij"))
        (codes,), valid = codes_at(self.stack, rows, columns, self.runner)
        if not valid.any():
            raise DesignError.of("draw_grid_missed", source=self.stack.name, option="size")
        rows = rows[valid]
        return Drawn(rows, columns[valid], codes[valid], heights[rows] / step**2, tally)

    def two_stage(self, size: int, per_cluster: int, side: int) -> Drawn:
        """Draw square blocks with probability proportional to mapped area, then cells in each."""
        stack, across = self.stack, -(-self.stack.width // side)

        def block_numbers(window: Window) -> Array:
            rows, columns = (np.arange(*ends) // side for ends in window.ranges)
            kind = np.min_scalar_type((rows[-1] + 1) * across)
            return np.asarray((rows * across).astype(kind)[:, None] + columns.astype(kind))

        tally = self._tally(block_numbers, size)
        blocks = tally.grouped(tally.columns[1:])
        cluster_count = -(-size // per_cluster)
        if not 2 <= cluster_count <= len(blocks.pixels):
            raise DesignError.of(
                "draw_cluster_count",
                source=stack.name,
                option="per_cluster" if len(blocks.pixels) > 1 else "block_size",
                choices=_cluster_sizes(size, per_cluster, len(blocks.pixels)),
                n=size,
                per_cluster=per_cluster,
                clusters=cluster_count,
                blocks=len(blocks.pixels),
                side=side,
            )
        # Round to whole square metres: the last digits of a sum depend on the file's windows.
        sizes = blocks.pixels if blocks.square_metres is None else blocks.square_metres.round()
        order = np.argsort(sizes, kind="stable")
        distinct_sizes, members = np.unique(np.maximum(sizes, 1), return_counts=True)
        chosen, probabilities = select(
            distinct_sizes.astype(float), members, cluster_count, self.rng
        )
        picked = sorted(zip(blocks.columns[0][order[chosen]].tolist(), probabilities, strict=True))
        cluster_sizes = size // cluster_count + (
            self.rng.permutation(cluster_count) < size % cluster_count
        )

        strips: dict[Window, list[int]] = {}
        for row, group in groupby(
            range(cluster_count), lambda cluster: picked[cluster][0] // across
        ):
            in_strip = list(group)
            first, last = (picked[in_strip[end]][0] % across * side for end in (0, -1))
            bottom, right = min((row + 1) * side, stack.height), min(last + side, stack.width)
            strips[Window(row * side, bottom, first, right)] = in_strip
        parts = []
        with self.runner.results(stack, Reader.read, list(strips)) as results:
            for (window, in_strip), ((values,), shown) in zip(strips.items(), results, strict=True):
                for cluster in in_strip:
                    left = picked[cluster][0] % across * side
                    block = np.s_[:, left - window.left : left - window.left + side]
                    valid = has_data(
                        stack.layers, [values[block]], None if shown is None else shown[block]
                    )
                    lines, counts = np.arange(window.top, window.bottom), valid.sum(axis=1)
                    n = min(int(cluster_sizes[cluster]), int(counts.sum()))
                    rows, ranks, within_block = self._select_cells(lines, counts, n)
                    before = (np.cumsum(counts) - counts)[rows - window.top]
                    cells = np.flatnonzero(valid)[before + ranks]
                    codes = values[block].take(cells).astype(np.int64)
                    columns = left + cells % valid.shape[1]
                    parts.append(
                        (
                            rows,
                            columns,
                            codes,
                            within_block * picked[cluster][1],
                            np.full(n, cluster + 1),
                        )
                    )
        rows, columns, codes, overall, clusters = map(np.concatenate, zip(*parts, strict=True))
        return Drawn(rows, columns, codes, overall, tally.grouped(tally.columns[:1]), clusters)
