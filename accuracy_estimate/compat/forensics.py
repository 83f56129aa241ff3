"""Infer from a workbook of the R script which inputs it was given."""

import numpy as np
import pandas as pd


def implied_pixel_size(sizes: "pd.Series[float]", classes: pd.DataFrame, usual: float) -> float:
    """Find the hectares per pixel that give the rounded column `maparea`.

    The `usual` size is tried first, and then the sizes whose side or area has the fewest digits.
    """
    pixels, hectares = sizes.to_numpy(float), classes["maparea"].to_numpy(float)
    ratio = float(hectares[pixels.argmax()] / pixels.max())
    # A pixel's side is a round number more often than its area is.
    sides = [float(f"{(ratio * 1e4) ** 0.5:.{digits}g}") for digits in range(1, 13)]
    candidates = [usual]
    for digits, side in enumerate(sides, 1):
        candidates += [side**2 / 10000, float(f"{ratio:.{digits}g}")]
    fits = (size for size in candidates if np.allclose(pixels * size, hectares, 1e-14, 0.00050001))
    return next(fits, ratio)


def misplaced_rows(matrix: pd.DataFrame) -> list[str]:
    """List the rows that R may have given the wrong label.

    R does not keep the rows' own labels, so this is a sign and not a proof. Rows are suspect if
    their majorities form a cycle: most units of row A are in column B, and most of row B in
    column A. If there is no cycle, the diagonal is compared with the sum of the rows' largest
    cells. If it has under half of that sum, each row with a larger cell off the diagonal is listed.
    """
    counts = matrix.to_numpy(float)
    majority = {
        index: int(row.argmax()) for index, row in enumerate(counts) if row.max() > row.sum() / 2
    }
    moved = []
    for start in majority:
        index, steps = majority[start], 1
        while index != start and index in majority and steps <= len(majority):
            index, steps = majority[index], steps + 1
        if index == start and steps > 1:
            moved.append(start)
    agreed, best = np.trace(counts), counts.max(axis=1).sum()
    if not moved and agreed < best / 2:
        moved = [index for index, row in enumerate(counts) if row[index] < row.max()]
    return [str(matrix.index[index]) for index in moved]
