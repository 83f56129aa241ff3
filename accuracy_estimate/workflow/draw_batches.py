"""Blind batches: the plots of each interpreter, without the map class or the stratum."""

import math
import numbers
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignWarning, InputError, check_positive, quoted
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.batches import share_plots

_MOST_INTERPRETERS = 200
_BLIND_COLUMNS = ["LON", "LAT", "PLOTID"]


@dataclass(frozen=True, eq=False)
class Batch:
    """The plots of one interpreter, in the `batches` of a `DrawnSample`.

    A batch does not show the map class or the stratum, so that they cannot influence the labels.

    Attributes
    ----------
    interpreter : int
        The number of the interpreter, from 1.
    points : DataFrame
        The columns `LON`, `LAT` and `PLOTID`, and an empty column `reference` to fill in. The
        index is the row of each plot in the whole sample.
    files : tuple of Path
        The files to which the batch was written.

    Examples
    --------
    >>> from accuracy_estimate import draw_sample
    >>> from io import BytesIO
    >>> grid = b'''ncols 4 nrows 3 xllcorner 500000 yllcorner 0 cellsize 100
    ... 1 1 1 1
    ... 1 1 1 2
    ... 1 1 2 2'''
    >>> sample = draw_sample(BytesIO(grid), {1: 4, 2: 2}, interpreters=2, map_crs="EPSG:32631")
    >>> list(sample.batches[0].points.columns)
    ['LON', 'LAT', 'PLOTID', 'reference']
    >>> sample.batches[0].to_dict()
    {'interpreter': 1, 'plots': 3, 'files': []}
    """

    interpreter: int
    points: pd.DataFrame
    files: tuple[Path, ...]

    def to_dict(self) -> dict[str, Any]:
        """Give a summary as plain data, as in the `batches` that `draw --json` prints.

        Returns
        -------
        dict
            The `interpreter`, the number of `plots`, and the `files`.
        """
        files = [str(file) for file in self.files]
        return {"interpreter": self.interpreter, "plots": len(self.points), "files": files}


def check_batches(interpreters: int | None, overlap: float | None, batch_format: object) -> None:
    """Refuse options for batches that no sample could satisfy."""
    check_positive("interpreters", interpreters, whole=True)
    if interpreters is None:
        if overlap is not None or batch_format:
            raise InputError.of("batch_needs_interpreters", option="interpreters")
        return
    if interpreters > _MOST_INTERPRETERS:
        raise InputError.of("batch_over_limit", option="interpreters", limit=_MOST_INTERPRETERS)
    if overlap is None:
        return
    if not (isinstance(overlap, numbers.Real) and 0 <= overlap <= 1):
        raise InputError.of("batch_bad_overlap", option="overlap", value=quoted(overlap))
    if overlap > 0 and interpreters == 1:
        raise InputError.of("batch_overlap_alone", option="interpreters")


def make_batches(
    points: pd.DataFrame, files: list[list[Path]], overlap: float, seed: int, notices: Notices
) -> tuple[Batch, ...]:
    """Make one batch for each list of files. `overlap` is the share of plots in two batches."""
    interpreters = len(files)
    if not interpreters:
        return ()
    doubles = max(1, math.floor(overlap * len(points) + 0.5)) if overlap else 0
    if interpreters > len(points) + doubles:
        raise InputError.of(
            "batch_too_few_plots", option="interpreters", n=len(points), people=interpreters
        )
    # Batches have their own random numbers, so that asking for them changes no point.
    stream = np.random.SeedSequence(seed, spawn_key=(int(points["PLOTID"].min()), interpreters))
    strata = pd.factorize(points["stratum"], sort=True)[0].astype(np.int64)
    positions = share_plots(strata, interpreters, doubles, np.random.default_rng(stream))

    notices.note("batch_done", people=interpreters, n=doubles)
    pairs = math.comb(interpreters, 2)
    if 0 < doubles < pairs:
        notices.warn(
            DesignWarning, "batch_pairs_left_out", option="overlap", n=doubles, pairs=pairs
        )
    blind = points[_BLIND_COLUMNS].assign(reference=None)
    return tuple(
        Batch(index + 1, blind.iloc[rows], tuple(files[index]))
        for index, rows in enumerate(positions)
    )
