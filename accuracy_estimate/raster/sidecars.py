"""Side files that GDAL obeys, although they may be left from an earlier map of the same name."""

import os
from typing import Any
from xml.etree import ElementTree

import numpy as np
import rasterio

from accuracy_estimate.errors import MapError, MapWarning
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.crs import same_crs


def _overruled(dataset: Any) -> list[str]:
    """Return a message key for each property of the raster that its .aux.xml overrides."""
    crs, grid, nodata = dataset.crs, dataset.transform, dataset.nodatavals
    keys = []
    with rasterio.Env(GDAL_PAM_ENABLED="NO"), rasterio.open(dataset.name) as bare:
        if bare.crs and crs and not same_crs(bare.crs.to_wkt(), crs.to_wkt()):
            keys.append("sidecar_crs")
        own = bare.transform
        if not own.is_identity and not own.almost_equals(grid, bare.res[0] / 1000):
            keys.append("sidecar_grid")
        for stored, used in zip(bare.nodatavals, nodata, strict=False):
            if None not in (stored, used) and not np.isclose(stored, used, 1e-7, equal_nan=True):
                return [*keys, "sidecar_nodata"]
    return keys


def _is_of_larger_map(side: ElementTree.Element, dataset: Any) -> bool:
    """Whether an .aux.xml tells of more bands, or counts more cells, than the raster has."""
    for band in side.iter("PAMRasterBand"):
        number = band.get("band", "")
        if number.isdecimal() and int(number) > dataset.count:
            return True
    for histogram in side.iter("HistCounts"):
        cells = sum(int(n) for n in (histogram.text or "").split("|") if n.isdecimal())
        if cells > dataset.height * dataset.width:
            return True
    return False


def _check_aux(dataset: Any, path: str, name: str, notices: Notices) -> None:
    try:
        side = ElementTree.parse(path).getroot()
    except (OSError, ValueError, ElementTree.ParseError):
        return  # GDAL ignores it too
    if all(side.find(f".//{tag}") is None for tag in ("SRS", "GeoTransform", "NoDataValue")):
        return  # statistics change no area
    files = {"file": name, "sidecar": os.path.basename(path)}
    if _is_of_larger_map(side, dataset):
        notices.warn(MapWarning, "sidecar_of_other_map", **files)
    elif keys := _overruled(dataset):
        notices.warn(MapWarning, "sidecar_overrules", what=[Notice(key) for key in keys], **files)


def check_sidecars(dataset: Any, name: str, notices: Notices) -> None:
    """Refuse a mask of another size, and warn of an .aux.xml that contradicts its raster."""
    if os.path.isfile(mask_path := f"{dataset.name}.msk"):
        with rasterio.open(mask_path) as mask:
            if mask.shape != dataset.shape:
                raise MapError.of("mask_unfit", source=name, sidecar=os.path.basename(mask_path))
    if os.path.isfile(aux_path := f"{dataset.name}.aux.xml"):
        _check_aux(dataset, aux_path, name, notices)
