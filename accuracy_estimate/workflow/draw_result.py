"""A drawn sample, as `draw_sample` returns it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from accuracy_estimate.choices import Choice
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import told_as_json
from accuracy_estimate.workflow.draw_batches import Batch


@dataclass(frozen=True, eq=False, repr=False)
class DrawnSample:
    """The result of `draw_sample`: the sample units, and the files that were written.

    Attributes
    ----------
    points : DataFrame
        One row for each sample unit, in random order, with the columns of the written file.
        `PLOTID` identifies the unit. `LON` and `LAT` give the centre of its pixel in WGS 84.
        `stratum`, `map_class` and `inclusion_probability` describe the unit. `assess` reads the
        design from the other columns, so keep them. `docs/reference.md` lists them all.
    design : {"stratified", "simple", "systematic", "two-stage"}
        The sampling design.
    seed : int
        The seed of the random numbers. Pass it to `draw_sample` to draw the same units again.
    warnings, notes, assumptions : tuple
        What to check before you publish, how the inputs were read, and what was assumed.
        See `help(accuracy_estimate)`.
    batches : tuple of Batch
        The plots of each interpreter. It is empty unless `interpreters` was given.
    files : tuple of Path
        The files that were written, including those of the batches.

    Examples
    --------
    A simple random sample takes 6 of the 12 pixels, so each inclusion probability is 0.5.

    >>> from accuracy_estimate import draw_sample
    >>> from io import BytesIO
    >>> grid = b'''ncols 4 nrows 3 xllcorner 500000 yllcorner 0 cellsize 100
    ... 1 1 1 1
    ... 1 1 1 2
    ... 1 1 2 2'''
    >>> sample = draw_sample(BytesIO(grid), size=6, seed=1, map_crs="EPSG:32631")
    >>> sample.design, set(sample.points["inclusion_probability"])
    ('simple', {0.5})
    >>> sample.to_dict()["total"]
    6
    """

    points: pd.DataFrame
    design: str
    seed: int
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    assumptions: tuple[Choice, ...] = ()
    batches: tuple[Batch, ...] = ()
    files: tuple[Path, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Give a summary as plain data, as the command `draw --json` prints it.

        Returns
        -------
        dict
            The `design`, `seed`, `total`, `allocation`, `files`, `batches`, `warnings`, `notes`
            and `assumptions`. It does not have the points.
        """
        units = self.points["stratum"].value_counts().sort_index()
        return {
            "design": self.design,
            "seed": self.seed,
            "total": len(self.points),
            "allocation": {str(code): int(n) for code, n in units.items()},
            "files": [str(file) for file in self.files],
            "batches": [batch.to_dict() for batch in self.batches],
            **told_as_json(self),
        }

    def __repr__(self) -> str:
        return repr(self.points)

    def _repr_html_(self) -> str:
        return self.points.to_html(max_rows=20)
