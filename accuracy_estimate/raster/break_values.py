"""The values at which a continuous map is cut, as given and as a band stores them."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from accuracy_estimate.errors import InputError, MapError, quoted

_SINGLE_PRECISION = 2e-7  # NetCDF often stores a scale with only this precision


def given_breaks(breaks: Any) -> tuple[float, ...]:
    """Parse increasing break values from a number, a list, or text such as `10,30`."""
    if breaks is None:
        return ()
    try:
        items = [breaks] if np.isscalar(breaks) else list(breaks)
        values = tuple(float(part) for item in items for part in str(item).split(","))
    except (TypeError, ValueError):
        raise InputError.of("breaks_not_rising", option="breaks", value=quoted(breaks)) from None
    if not all(map(math.isfinite, values)) or any(low >= high for low, high in pairwise(values)):
        shown = quoted(",".join(map(str, items)))
        raise InputError.of("breaks_not_rising", option="breaks", value=shown)
    return values


def raw_breaks(dataset: Any, band: int, name: str, breaks: tuple[float, ...]) -> tuple[float, ...]:
    """Convert the breaks to the band's stored values.

    They are rounded so that a cell equal to a break falls in the upper class.
    """
    dtype, scale, offset = (
        per_band[band - 1] for per_band in (dataset.dtypes, dataset.scales, dataset.offsets)
    )
    if "complex" in dtype or scale <= 0:
        raise MapError.of("map_cannot_cut", source=name)
    if not breaks and (scale, offset) != (1, 0):
        raise MapError.of("map_scaled", source=name, option="breaks")
    raw = []
    for value in breaks:
        stored = (value - offset) / scale
        if np.dtype(dtype).kind == "f":
            # In single precision 0.7 is stored as 0.69999999, which must not fall below 0.7.
            with np.errstate(over="ignore"):
                stored = float(np.dtype(dtype).type(stored))
        elif (scale, offset) != (1, 0):
            rounding = _SINGLE_PRECISION * (abs(value) + abs(offset)) / scale
            if abs(stored - round(stored)) <= rounding:
                stored = float(round(stored))
        raw.append(stored)
    return tuple(raw)
