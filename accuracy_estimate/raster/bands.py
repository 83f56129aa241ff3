"""The bands of one file as layers, and which of their cells have no data."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import numpy as np
import rasterio
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import RasterioError

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, MapError, MapWarning, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.band_choice import check_dates, given_bands
from accuracy_estimate.raster.break_values import given_breaks, raw_breaks
from accuracy_estimate.raster.maps import Layer, MapOptions, Nodata
from accuracy_estimate.raster.sidecars import check_sidecars
from accuracy_estimate.raster.sources import Source

_EXACT_IN_FLOAT = 2**53


@dataclass(frozen=True)
class Band(Layer):
    """A layer, with what its file says about values that may not be classes."""

    nodata_given: bool = False
    # The file's own nodata value, if the user replaced it with another.
    revived: float | None = None
    transparent: frozenset[int] = frozenset()
    in_picture: bool = False


def _number(value: Any) -> float:
    """Convert to a float, or to an int if a float would lose digits."""
    number = float(value)
    if abs(number) >= _EXACT_IN_FLOAT and str(value).strip().removeprefix("-").isdecimal():
        return int(value)
    return number


def nodata_values(nodata: Nodata) -> tuple[float, ...] | None:
    """Return the nodata values that the user gave, or None if the user gave none."""
    given: Any = [nodata] if np.isscalar(nodata) else nodata
    if given is None or (hasattr(given, "__len__") and not len(given)):
        return None
    try:
        return tuple(_number(v) for v in given if str(v).lower() != "none")
    except (TypeError, ValueError):
        raise InputError.of("nodata_not_number", option="nodata", value=quoted(nodata)) from None


def _values_in_dtype(values: Sequence[float | None], dtype: str) -> tuple[float, ...]:
    """Convert nodata values to the band's data type, and drop those that it cannot hold.

    NaN is dropped too, because it is always nodata.
    """
    numbers = [value for value in values if value is not None and not math.isnan(value)]
    if np.dtype(dtype).kind == "f":
        limit = float(np.finfo(dtype).max)
        # The largest float is a common nodata value, and users often type it with too few digits.
        # R's raster package really stores the short value, -3.4e38, so both values are kept.
        near = [v for v in numbers if math.isclose(abs(v), limit, rel_tol=1e-3)]
        # Round to the band's type, because numpy 1 compares large values as doubles.
        held = [float(np.dtype(dtype).type(v)) for v in numbers if abs(v) <= limit or math.isinf(v)]
        return tuple(dict.fromkeys(held + [math.copysign(limit, v) for v in near]))
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    return tuple(min(int(v), high) for v in numbers if v % 1 == 0 and low <= v <= float(high))


def _block_shape(dataset: Any) -> tuple[int, int]:
    """Return the shape of the blocks that GDAL decodes.

    A VRT mosaic reports its own block shape, but GDAL decodes the blocks of its source files.
    """
    if dataset.driver == "VRT" and len(dataset.files) > 1:
        try:
            with rasterio.open(dataset.files[-1]) as source:
                height, width = source.block_shapes[0]
                return height, dataset.width if width == source.width else width
        except RasterioError:
            pass  # a side file, not a source
    height, width = dataset.block_shapes[0]
    return height, width


def _has_gaps(dataset: Any, band: int) -> bool:
    """Whether a mosaic has cells that none of its sources covers. GDAL reads them as 0."""
    sources = dataset.tags(band, ns="vrt_sources") if dataset.driver == "VRT" else {}
    places = []
    for source in sources.values():
        place = ElementTree.fromstring(source).find("DstRect")
        if place is None:  # this source covers the whole mosaic
            return False
        places.append([float(place.attrib[name]) for name in ("xOff", "yOff", "xSize", "ySize")])
    if not places:
        return False
    import shapely  # slow to load, and only mosaics need it here

    left, top, width, height = np.transpose(places)
    covered = shapely.union_all(shapely.box(*np.round([left, top, left + width, top + height])))
    return not covered.covers(shapely.box(0, 0, dataset.width, dataset.height))


def _has_alpha(dataset: Any, name: str, notices: Notices) -> bool:
    """Return whether the last band is transparency.

    GDAL calls the last of four byte bands alpha even if it is a date, so its values are checked.
    """
    if dataset.count == 1 or dataset.colorinterp[-1] != ColorInterp.alpha:
        return False
    if (dataset.count, dataset.dtypes[0]) != (4, "uint8"):
        notices.note("alpha_band", file=name)
        return True
    opaque = False
    for _, window in dataset.block_windows(4):
        cells = dataset.read(4, window=window)
        if ((cells != 0) & (cells != 255)).any():
            return False
        opaque = opaque or bool(cells.any())
    if opaque:
        notices.warn(MapWarning, "alpha_or_date", file=name)
    return opaque


def _check_whole_file(dataset: Any, name: str) -> None:
    """Read the last cell, so that a truncated file fails now and not after a long count."""
    if dataset.driver == "ENVI":  # its driver fills what is missing with zeros
        size = dataset.height * dataset.width * sum(np.dtype(t).itemsize for t in dataset.dtypes)
        if os.path.isfile(dataset.name) and os.path.getsize(dataset.name) < size:
            raise MapError.of("map_truncated", source=name, size=size)
    corner = (dataset.height - 1, dataset.height), (dataset.width - 1, dataset.width)
    dataset.read(dataset.count, window=corner)


def _transparent(dataset: Any, band: int) -> frozenset[int]:
    """Return the values that are transparent in the colour table."""
    if dataset.colorinterp[band - 1] != ColorInterp.palette:
        return frozenset()
    try:
        return frozenset(code for code, colour in dataset.colormap(band).items() if not colour[3])
    except ValueError:  # the band is marked as paletted, but has no colour table
        return frozenset()


def _declared_nodata(dataset: Any, band: int) -> tuple[float | None, bool]:
    """Return a band's nodata value, and whether GDAL's mask is needed to find its nodata cells.

    rasterio gives the value as a float, which loses the last digits of a 64-bit whole number.
    """
    value = dataset.nodatavals[band - 1]
    if dataset.dtypes[band - 1] not in ("int64", "uint64"):
        return value, False
    inexact = value is None or abs(value) >= _EXACT_IN_FLOAT
    return value, inexact and dataset.mask_flag_enums[band - 1] == [MaskFlags.nodata]


def _has_own_mask(dataset: Any, band: int, given: tuple[float, ...] | None) -> bool:
    """Whether GDAL has a mask that is neither one nodata value nor an alpha band."""
    flags = set(dataset.mask_flag_enums[band - 1])
    if flags == {MaskFlags.per_dataset, MaskFlags.nodata}:  # from the item NODATA_VALUES
        return given != ()
    return not flags & {MaskFlags.all_valid, MaskFlags.nodata, MaskFlags.alpha}


def _date_bands(
    dataset: Any, name: str, options: MapOptions, notices: Notices
) -> tuple[list[int], bool, bool]:
    """The bands that are dates, whether the last is transparency, and whether it is a picture."""
    bands = given_bands(options.band, dataset.count, name)
    alpha = dataset.count not in bands and _has_alpha(dataset, name, notices)
    data_bands = dataset.count - 1 if alpha else dataset.count
    if bands or data_bands == 1:
        return bands or [1], alpha, False
    bands = list(range(1, data_bands + 1))
    missing = [*dataset.nodatavals, *(nodata_values(options.nodata) or ())]
    nodata = _values_in_dtype(missing, dataset.dtypes[0])
    cut = bool(given_breaks(options.breaks))
    return bands, alpha, check_dates(dataset, bands, name, nodata, cut, notices)


def layers_of(dataset: Any, source: Source, options: MapOptions, notices: Notices) -> list[Layer]:
    """A layer for each band of a file that is a date."""
    name, given = source.name, nodata_values(options.nodata)
    if not dataset.count:
        raise MapError.of("map_several_rasters", source=name, example=dataset.subdatasets[0])
    if "complex" in dataset.dtypes[0]:
        raise MapError.of("map_cannot_cut", source=name)
    _check_whole_file(dataset, name)
    check_sidecars(dataset, name, notices)
    bands, alpha, picture = _date_bands(dataset, name, options, notices)
    layers: list[Layer] = []
    for band in bands:
        breaks = raw_breaks(dataset, band, name, given_breaks(options.breaks))
        dtype = dataset.dtypes[band - 1]
        declared, only_by_mask = _declared_nodata(dataset, band)
        own = () if only_by_mask else _values_in_dtype([declared], dtype)
        nodata = own if given is None else _values_in_dtype(given, dtype)
        revived = own[0] if own and own[0] not in nodata else None
        if revived is not None:
            notices.note("nodata_replaced", file=name, value=f"{revived:.10g}")
        masked = _has_own_mask(dataset, band, given) or (only_by_mask and given != ())
        layers.append(
            Band(
                name=Notice("map_band", file=name, band=band) if len(bands) > 1 else name,
                path=source.path,
                band=band,
                dtype=dtype,
                nodata=nodata,
                masked=masked,
                # GDAL makes it the mask only for some types and numbers of bands.
                alpha=dataset.count if alpha else None,
                block=_block_shape(dataset),
                tags=dataset.tags(),
                marks_gaps=masked or alpha or declared is not None,
                breaks=breaks,
                nodata_given=given is not None,
                revived=revived,
                transparent=_transparent(dataset, band),
                in_picture=picture,
            )
        )
    _check_mosaic(dataset, layers, name, given, notices)
    return layers


def _check_mosaic(
    dataset: Any, layers: list[Layer], name: str, given: tuple[float, ...] | None, notices: Notices
) -> None:
    """Warn of gaps between a mosaic's sources that would count as class 0."""
    filled_with_0 = [
        layer.band
        for layer in layers
        if dataset.nodatavals[layer.band - 1] is None
        and not (0 in layer.nodata or layer.masked or layer.alpha)
    ]
    if any(_has_gaps(dataset, band) for band in filled_with_0):
        reason = Notice("mosaic_gaps", file=name)
        if given is None:
            gaps = Choice("nodata", "none", Basis.DOUBTFUL, reason, (0,))
            notices.decide(gaps, warning=MapWarning)
        else:
            notices.warn(MapWarning, "mosaic_gaps", file=name)


def check_nodata_fits(given: Sequence[float], layers: list[Layer], notices: Notices) -> None:
    """Warn of a value that no band can hold, such as -9999 in a map of bytes."""
    for value in given:
        if not math.isnan(value) and not any(
            _values_in_dtype([value], layer.dtype) for layer in layers
        ):
            details = {"value": f"{value:.10g}", "dtype": layers[0].dtype}
            notices.warn(MapWarning, "nodata_out_of_range", option="nodata", **details)
