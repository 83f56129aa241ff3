"""Which bands of a file are dates."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rasterio.enums import ColorInterp

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, MapError, MapWarning, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices

_PATCH = 128  # the side, in cells, of each patch that is sampled
_MANY_VALUES = 20
_MEASURE = re.compile(r"prob|confi[ad]|certain|certi|certez|likelihood|qualit|calidad", re.I)
_RGB = (ColorInterp.red, ColorInterp.green, ColorInterp.blue)


def given_bands(band: Any, count: int, name: str) -> list[int]:
    """The bands that the user named, in that order."""
    if band is None:
        return []
    items = band if np.iterable(band) and not isinstance(band, str) else [band]
    texts = [part.strip() for item in items for part in str(item).split(",")]
    for text in texts:
        if not (text.isdecimal() and 1 <= int(text) <= count):
            details = {"value": quoted(text), "n": count, "choices": range(1, count + 1)}
            raise MapError.of("band_absent", source=name, option="band", **details)
    bands = [int(text) for text in texts]
    if len(set(bands)) < len(bands):
        raise InputError.of("band_repeated", option="band", choices=[list(dict.fromkeys(bands))])
    return bands


def _sample(
    dataset: Any, bands: list[int], nodata: Sequence[float], places: Sequence[float]
) -> NDArray[np.float64]:
    """Read a few patches, and return one row of values per band. Nodata cells are left out."""
    height, width = min(_PATCH, dataset.height), min(_PATCH, dataset.width)
    patches = []
    for top in {int((dataset.height - height) * place) for place in places}:
        for left in {int((dataset.width - width) * place) for place in places}:
            window = (top, top + height), (left, left + width)
            patches.append([dataset.read(band, window=window).real.ravel() for band in bands])
    cells = np.concatenate(patches, axis=1).astype(np.float64)
    missing = ~np.isfinite(cells) | np.isin(cells, nodata)
    with_data: NDArray[np.float64] = cells[:, ~missing.any(axis=0)]
    return with_data


def _is_picture(dataset: Any, bands: list[int], cells: NDArray[np.float64]) -> bool:
    """Return whether the bands are a colour picture and not three dates.

    GDAL calls any three bands of bytes red, green and blue, so the values must decide. Dates use
    the same codes, and most cells keep their code from one date to the next. In a picture, a cell
    with three equal values is grey.
    """
    if len(bands) != len(_RGB) or tuple(dataset.colorinterp[:3]) != _RGB:
        return False
    grey = (cells == cells[0]).all(axis=0)
    background = grey & np.isin(cells[0], (0, 255))
    if (~grey).sum() <= (grey & ~background).sum():
        return False
    values = [set(np.unique(row).tolist()) for row in cells]
    every, shared = set.union(*values), set.intersection(*values)
    if every <= {0, 128, 255}:
        return bool(grey.mean() < 0.5)
    return max(every - {255}) >= 64 and (len(shared) < 0.6 * len(every) or len(every) > 100)


def _quantity_bands(dataset: Any, bands: list[int], cells: NDArray[np.float64]) -> list[int]:
    """The bands that hold a quantity, such as a probability, where others hold classes."""
    values = [np.unique(row) for row in cells]
    plainest = min(range(len(bands)), key=lambda index: len(values[index]))
    measures = []
    for index, band in enumerate(bands):
        scaled = (dataset.scales[band - 1], dataset.offsets[band - 1]) != (1, 0)
        many = len(values[index]) > max(_MANY_VALUES, 4 * len(values[plainest]))
        named = _MEASURE.search(dataset.descriptions[band - 1] or "")
        unlike = (cells[index] == cells[plainest]).sum() < cells.shape[1] / 2
        if scaled or (values[index] % 1).any() or (unlike and (many or named)):
            measures.append(band)
    return measures if len(measures) < len(bands) else []


def check_dates(
    dataset: Any, bands: list[int], name: str, nodata: Sequence[float], cut: bool, notices: Notices
) -> bool:
    """Check that several bands can be read as dates, and return True for a colour picture.

    An error asks the user to choose if the bands mix classes and quantities. `cut` is True if the
    map will be cut at breaks. The error then suggests the bands that hold a quantity.
    """
    cells = _sample(dataset, bands, nodata, [0.5])
    varied = cells.size and (cells != cells[0, 0]).any()
    if not varied or (cells == cells[0]).all(axis=0).mean() < 0.5:
        cells = _sample(dataset, bands, nodata, [0.1, 0.5, 0.9])
    if not cut and _is_picture(dataset, bands, cells):
        reason = Notice("colour_picture", file=name)
        notices.decide(Choice("band", bands, Basis.DOUBTFUL, reason), warning=MapWarning)
        return True
    measures = _quantity_bands(dataset, bands, cells)
    # Years of tree cover may differ much in their number of values, but each is a quantity.
    classes = [band for band in bands if band not in measures]
    has_classes = any(len(np.unique(cells[band - 1])) <= _MANY_VALUES for band in classes)
    if measures and (has_classes or not cut):
        wanted = measures if cut else classes
        choices = [wanted, *wanted] if len(wanted) > 1 else wanted
        details = {"measures": measures, "classes": classes, "best": wanted[0]}
        raise MapError.of("bands_not_dates", source=name, option="band", choices=choices, **details)
    notices.note("bands_as_dates", file=name, n=len(bands))
    return False
