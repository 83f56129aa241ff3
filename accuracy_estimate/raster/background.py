"""Values that were counted as a class, but may be the background of the map."""

from typing import Any

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import MapWarning
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.bands import Band
from accuracy_estimate.raster.frames import frame_value
from accuracy_estimate.raster.maps import Layer, Stack

_USUAL_NODATA = {255, 65535, -128, -9999, -32768, -(2**31)}


def _as_typed(values: list[float]) -> list[float]:
    """Return the values as a user would type them: 255, not 255.0."""
    return [int(value) if abs(value) < 2**53 and value % 1 == 0 else value for value in values]


def _flags(values: list[float]) -> list[Notice]:
    return [Notice("nodata_flag", value=str(value)) for value in values]


def _one_or_list(values: list[float]) -> Any:
    return values[0] if len(values) == 1 else values


def _bands(layer: Layer) -> list[Band]:
    """Return the layer's band in each of its files, since tiles may declare different nodata."""
    tiles = [tile.layers[part.date] for part in layer.parts for tile in part.mosaic.tiles]
    return [band for band in tiles or [layer] if isinstance(band, Band)]


def warn_of_revived(layer: Layer, codes: set[int], stack: Stack, notices: Notices) -> None:
    """Warn if a file's own nodata became a class because the user named another value."""
    if stack.without_nodata:
        return
    declared = {band.revived for band in _bands(layer) if band.revived is not None}
    # With breaks, `codes` are classes, so they do not show which stored values occur.
    revived = sorted(value for value in declared if value in codes or layer.breaks)
    if not revived:
        return
    both = _as_typed([*layer.nodata, *revived])
    for value in _as_typed(revived):
        details = {"file": layer.name, "value": str(value), "flags": _flags(both)}
        notices.warn(MapWarning, "nodata_revived", option="nodata", choices=[both], **details)


def _nodata_doubt(key: str, layer: Layer, values: list[float]) -> Choice:
    """Return the doubtful choice between counting `values` as classes and treating them as nodata.

    The option `nodata` replaces the file's own nodata value, so each choice repeats that value.
    """
    kept, both = _as_typed(list(layer.nodata)), _as_typed([*values, *layer.nodata])
    shown = [str(value) for value in _as_typed(values)]
    reason = Notice(key, file=layer.name, value=shown, flags=_flags(both))
    now = _one_or_list(kept) if kept else "none"
    return Choice("nodata", now, Basis.DOUBTFUL, reason, (_one_or_list(both),))


def _surrounding_value(stack: Stack, index: int, codes: set[int]) -> float | None:
    """Return the value that surrounds a layer, or None if it looks like an ordinary class."""
    if stack.layers[index].breaks:
        return frame_value(stack, index)
    if len(codes) <= 2:
        return None
    value = frame_value(stack, index)
    first_class = value == 1 and 2 in codes
    return (
        value
        if value in codes and value in (0, min(codes), max(codes)) and not first_class
        else None
    )


def background_doubt(stack: Stack, index: int, codes: set[int]) -> Choice | None:
    """Return a doubtful choice if a code of the layer at `index` seems to mark missing data."""
    layer = stack.layers[index]
    if not layer.breaks:
        hidden = codes & {code for band in _bands(layer) for code in band.transparent}
        if hidden and hidden != codes:
            return _nodata_doubt("transparent_class", layer, sorted(hidden))
        if not layer.nodata and (usual := codes & _USUAL_NODATA):
            reason = Notice("undeclared_nodata", file=layer.name, value=str(min(usual)))
            return Choice("nodata", "none", Basis.DOUBTFUL, reason, tuple(sorted(usual)))
    frame = _surrounding_value(stack, index, codes)
    return None if frame is None else _nodata_doubt("frame_class", layer, [frame])
