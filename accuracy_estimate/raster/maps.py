"""Maps as layers on one grid."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import rasterio
from rasterio.errors import RasterioError

from accuracy_estimate.errors import MapError
from accuracy_estimate.raster.sources import Source

Nodata = float | str | Sequence[float | str] | None


@dataclass(frozen=True)
class MapOptions:
    """The user's options for opening a map's files."""

    nodata: Nodata = None
    band: int | Sequence[int] | None = None
    map_crs: Any = None
    align: bool = False
    breaks: Sequence[float] | None = None


class Outline(Protocol):
    """A boundary on a grid. Its methods take a `Window`."""

    def touches(self, window: Any) -> bool:
        """Whether any cell of the window may lie inside."""

    def inside(self, window: Any) -> Any:
        """A mask of the cells whose centre lies inside, or None if all do."""


@dataclass(frozen=True)
class Layer:
    """One band of a file, or of a set of tiles: the map of one date."""

    name: str
    path: str
    band: int
    dtype: str
    nodata: tuple[float, ...]
    masked: bool
    alpha: int | None
    block: tuple[int, int]
    tags: Mapping[str, str]
    # The file itself says which cells have no data: by a value, NaN included, or by a mask.
    marks_gaps: bool = False
    # The values at which the map is cut into classes 1, 2, 3…
    breaks: tuple[float, ...] = ()
    # The layer's mosaics. It is empty for a single file that has exactly the stack's grid. Where
    # mosaics overlap, the first that has data is used.
    parts: tuple[Any, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Stack:
    """Layers on one grid. It holds no open file, so it can be sent to another process."""

    layers: tuple[Layer, ...]
    height: int
    width: int
    transform: Any
    crs: str | None
    files: tuple[str, ...]
    # The user said that every value is a class.
    without_nodata: bool = False
    # The maps that were given as buffers, which last as long as the stack.
    in_memory: tuple[Source, ...] = ()
    boundary: Outline | None = None

    @property
    def name(self) -> str:
        return self.layers[0].name


def unreadable(name: str, error: BaseException) -> MapError:
    """Return the error for a file whose pixels GDAL cannot read."""
    while error.__cause__:
        error = error.__cause__
    return MapError.of("map_unreadable", source=name, reason=_reason(error))


def _reason(error: BaseException) -> str:
    """GDAL's own words, on one line."""
    return " ".join(str(error).split())


def open_dataset(path: str, name: str) -> Any:
    """A rasterio dataset, or an error that calls the file by `name`."""
    try:
        return rasterio.open(path)
    except RasterioError as error:
        # GDAL also opens names that are no file, such as NETCDF:"cover.nc":class.
        if not os.path.exists(path) and ":" not in path[2:] and not path.startswith("/vsimem/"):
            raise MapError.of("map_missing", source=name) from error
        reason = _reason(error).replace(path, name)
        raise MapError.of("map_not_raster", source=name, reason=reason) from error


def single(stack: Stack, command: str) -> Layer:
    """The only layer of a stack, for commands that work on one map."""
    if len(stack.layers) > 1:
        file = stack.files[0] if stack.files else stack.in_memory[0].name
        raise MapError.of("map_several_bands", source=file, command=command)
    return stack.layers[0]
