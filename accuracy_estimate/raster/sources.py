"""Give GDAL a name for each map, whether it came as a path, an open file or a dataset."""

import io
import os
import weakref
from typing import IO, Any, Protocol

import rasterio
import rasterio.shutil
from rasterio.io import DatasetReader, MemoryFile

from accuracy_estimate.errors import MapError
from accuracy_estimate.files import FilePath


class Dataset(Protocol):
    """An open rasterio dataset."""

    def read_masks(self) -> Any: ...


Map = FilePath | IO[bytes] | Dataset


class Source:
    """One map. Every thread opens it anew, because a GDAL dataset cannot be shared.

    Attributes:
        name: What messages call the map.
        path: What GDAL opens. A copy in memory lasts as long as this object.
        in_memory: Whether only this process can open it.
    """

    def __init__(self, name: str, copy: Any = None) -> None:
        self.name = name
        self.in_memory = copy is not None
        if copy is None:
            self.path = os.path.abspath(name) if os.path.exists(name) else name
        else:
            self.path = copy.name
            weakref.finalize(self, copy.close)

    @property
    def opened_as(self) -> str:
        """The path as the user wrote it, so that reports list the files in the same way."""
        return self.path if self.in_memory else self.name

    def files_on_disk(self, dataset: Any) -> list[str]:
        """The files that were read for this map, which no output may replace."""
        if not self.in_memory:
            return list(dataset.files)
        return [file for file in [self.name, *dataset.files] if os.path.isfile(file)]


def map_sources(maps: Any) -> list[Source]:
    """The source of one map, or those of several in their order."""
    if isinstance(maps, str | bytes) or hasattr(maps, "read") or not hasattr(maps, "__iter__"):
        return [_source(maps)]
    return [_source(one) for one in maps]


def _source(given: Any) -> Source:
    if isinstance(given, str | os.PathLike):
        return Source(os.fspath(given))
    if hasattr(given, "read_masks"):
        return _from_dataset(given)
    if hasattr(given, "read"):
        return _from_stream(given)
    raise MapError.of("map_wrong_type", kind=type(given).__name__)


def _name(given: Any) -> str:
    """Return the name of an upload or an archive member, or else its type, as in (BytesIO)."""
    name = getattr(given, "name", None)
    is_readable = isinstance(name, str) and name and "/vsi" not in name
    return str(name) if is_readable else f"({type(given).__name__})"


def _from_dataset(dataset: Any) -> Source:
    """Use the dataset's file if possible, or else copy the dataset into memory.

    A dataset differs from its file if it is warped, being edited, or opened at an overview.
    """
    on_disk = os.path.exists(dataset.name)
    if dataset.closed and not on_disk:
        raise MapError.of("map_closed", source=_name(dataset))
    if dataset.closed or (on_disk and type(dataset) is DatasetReader and not dataset.options):
        return Source(dataset.name)
    copy = MemoryFile()
    source = Source(_name(dataset), copy)
    rasterio.shutil.copy(dataset, copy.name, driver="GTiff", tiled=True, compress="deflate")
    return source


def _from_stream(stream: Any) -> Source:
    """An open file is read by its path, so that its side files are found and nothing is copied."""
    name = _name(stream)
    binary = getattr(stream, "buffer", stream)
    is_plain_file = isinstance(getattr(binary, "raw", binary), io.FileIO) and os.path.isfile(name)
    if getattr(stream, "closed", False):
        if is_plain_file:
            return Source(name)
        raise MapError.of("map_closed", source=name)
    if is_plain_file and os.path.samestat(os.fstat(stream.fileno()), os.stat(name)):
        stream.flush()
        return Source(name)
    content = _whole_content(binary)
    if not content:
        raise MapError.of("map_empty", source=name)
    if isinstance(content, str):  # an ASCII grid
        content = content.encode()
    return Source(name, MemoryFile(content))


def _whole_content(stream: Any) -> Any:
    """Read a stream from its start, because a buffer that was just written is at its end."""
    if not getattr(stream, "seekable", lambda: hasattr(stream, "seek"))():
        return stream.read()
    position = stream.tell()
    stream.seek(0)
    content = stream.read()
    stream.seek(position)
    return content
