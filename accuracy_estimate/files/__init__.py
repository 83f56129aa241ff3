"""Files on disk or already open: inputs are checked, and outputs appear whole or not at all."""

import codecs
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO
from weakref import WeakKeyDictionary

from accuracy_estimate.errors import InputError, OutputError
from accuracy_estimate.files.replacing import Replacement
from accuracy_estimate.files.side_files import files_beside
from accuracy_estimate.messages import Notice

FilePath = str | os.PathLike[str]
Outputs = FilePath | Sequence[FilePath] | None

# A pipe or a download can be read only once, and a job may need it for two tables.
_READ_ONCE: WeakKeyDictionary[Any, bytes | str] = WeakKeyDictionary()
# Inputs that must not be deleted, although they are named like side files of an output. Each thread
# has its own set.
_SPARED: ContextVar[frozenset[Path]] = ContextVar("spared", default=frozenset())


@dataclass(frozen=True)
class Input:
    """A file to read, which may be on disk or in memory.

    Attributes:
        name: What messages call it.
        content: Its path, or its bytes.
        encoding: The encoding that it was opened with, if it was opened as text.
    """

    name: str
    content: Path | bytes
    encoding: str | None = None

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def open(self) -> BinaryIO:
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        return self.content.open("rb")

    def read(self, size: int = -1) -> bytes:
        """Its first `size` bytes, or all of them."""
        with self.open() as stream:
            return stream.read(size)


def is_open_file(source: Any) -> bool:
    """Whether this is an open file or a buffer, binary or text."""
    return all(callable(getattr(source, method, None)) for method in ("read", "readline"))


def name_of(source: Any) -> str:
    """What messages call a path or an open file."""
    if not is_open_file(source):
        return str(source)
    for attribute in ("filename", "name"):  # an upload's `name` is that of its form field
        name = getattr(source, attribute, None)
        if name and isinstance(name, str | bytes | os.PathLike):
            return os.fsdecode(name)
    return f"<{type(source).__name__}>"


def _check_size(name: object, size: int, limit_mb: int) -> None:
    if size == 0:
        raise InputError.of("file_empty", source=name)
    if size > limit_mb * 2**20:
        raise InputError.of("file_too_large", source=name, size=size / 2**20, limit=limit_mb)


def input_file(path: FilePath, limit_mb: int) -> Path:
    """The path of a file that exists, has content and is within the size limit."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError.of("file_is_folder", source=file)
        if not file.is_file():
            raise InputError.of("file_missing", source=file)
        with file.open("rb") as stream:
            size = stream.seek(0, os.SEEK_END)
    except OSError as error:
        raise InputError.of("file_unreadable", source=file, reason=error.strerror) from error
    _check_size(file, size, limit_mb)
    return file


def _read_whole(stream: Any, max_size: int) -> bytes | str:
    """Read a stream from its start. If it can seek, restore its position afterwards."""
    try:
        position = stream.tell()
        stream.seek(0)
    except (OSError, AttributeError):
        if stream not in _READ_ONCE:
            _READ_ONCE[stream] = _read_rest(stream, max_size)
        return _READ_ONCE[stream]
    try:
        return _read_rest(stream, max_size)
    finally:
        stream.seek(position)


def _read_rest(stream: Any, max_size: int) -> bytes | str:
    """Read in blocks, since an unbuffered stream may give less than it is asked for."""
    blocks, size = [stream.read(2**20)], 0
    while blocks[-1] and size <= max_size:
        size += len(blocks[-1])
        blocks.append(stream.read(2**20))
    return "".join(blocks) if isinstance(blocks[0], str) else b"".join(blocks)


def open_input(source: Any, limit_mb: int) -> Input:
    """A path, or the whole of an open file or buffer, wherever its position is."""
    if not is_open_file(source):
        file = input_file(source, limit_mb)
        return Input(str(file), file)
    name = name_of(source)
    if getattr(source, "closed", False):
        raise InputError.of("file_closed", source=name)
    # Read the bytes of a text file, because `open()` defaults to the system's encoding.
    stream = getattr(source, "buffer", source)
    try:
        if stream is not source and source.writable():
            source.flush()
        content = _read_whole(stream, limit_mb * 2**20)
    except io.UnsupportedOperation as error:
        raise InputError.of("file_not_for_reading", source=name) from error
    except (OSError, ValueError, EOFError) as error:
        raise InputError.of("file_unreadable", source=name, reason=str(error)) from error
    encoding = getattr(source, "encoding", None)
    if isinstance(content, str):
        content, encoding = content.encode("utf-8", "replace"), "utf-8"
    _check_size(name, len(content), limit_mb)
    return Input(name, content, codecs.lookup(encoding).name if encoding else None)


def _file_stats(inputs: Iterable[object]) -> Iterator[os.stat_result]:
    """Yield the `stat` result of each input that is a path or an open file."""
    for source in inputs:
        if isinstance(source, list | tuple):
            yield from _file_stats(source)
        elif isinstance(source, str | os.PathLike) or is_open_file(source):
            with suppress(OSError, ValueError):
                yield os.stat(source if isinstance(source, os.PathLike) else name_of(source))
            with suppress(OSError, ValueError, AttributeError):
                yield os.fstat(source.fileno())  # type: ignore[attr-defined,union-attr,unused-ignore]


def _either(suffixes: Sequence[str]) -> str:
    first, *others = suffixes
    return Notice("output_either", first=first, second=_either(others)) if others else first


def _spare_inputs(target: Path, sources: Sequence[os.stat_result]) -> None:
    beside = files_beside(target)
    inputs = [file for file in beside if any(os.path.samestat(file.stat(), s) for s in sources)]
    _SPARED.set(_SPARED.get().difference(beside).union(inputs))


def stale_beside(target: Path) -> list[Path]:
    """Return the side files to delete when the target is replaced. Inputs are never included."""
    return [file for file in files_beside(target) if file not in _SPARED.get()]


def output_files(
    outputs: Outputs,
    suffixes: Sequence[str],
    inputs: Iterable[object],
    to_be_made: Path | None = None,
) -> list[Path]:
    """Check, before any long work, that each output can be written and is not an input."""
    given = [outputs] if isinstance(outputs, str | os.PathLike) else outputs or []
    targets = list(dict.fromkeys(map(Path, given)))
    sources = list(_file_stats(inputs)) if targets else []
    for target in targets:
        exists = os.path.exists(target)
        if exists and any(os.path.samestat(target.stat(), source) for source in sources):
            raise OutputError.of("output_is_an_input", source=target)
        if os.path.isdir(target):
            raise OutputError.of("output_is_a_folder", source=target)
        if target.suffix.lower() not in suffixes:
            raise OutputError.of("output_wrong_suffix", source=target, allowed=_either(suffixes))
        if to_be_made and not exists and target.parent.resolve() == to_be_made.resolve():
            continue
        if not os.path.isdir(target.parent):
            raise OutputError.of("output_lacks_folder", source=target, folder=str(target.parent))
        if not os.access(target if exists else target.parent, os.W_OK):
            raise OutputError.of("output_not_permitted", source=target)
        _spare_inputs(target, sources)
    return targets


@contextmanager
def staged(*targets: Path, stale: Sequence[Path] = ()) -> Iterator[dict[Path, Path]]:
    """Give a scratch path for each target, and move them into place once all are written.

    Whatever a library leaves next to a scratch file goes away with its folder. The side files of
    what is replaced are removed at the same time, and so are the `stale` files. If any step
    fails, every file is put back as it was.
    """
    current = targets[0] if targets else None
    try:
        with closing(Replacement()) as replacement:
            scratch = {}
            for current in targets:
                scratch[current] = replacement.scratch_for(current)
            yield scratch
            # Windows locks a file that Excel has open: find that out before replacing any.
            for current in (*targets, *stale):
                if current.exists():
                    current.open("r+b").close()
            beside = [file for target in targets for file in stale_beside(target)]
            try:
                for current in (*stale, *beside):
                    if current not in scratch:
                        replacement.remove(current)
                for current in dict.fromkeys(targets):
                    replacement.put(scratch[current], current)
            except BaseException:
                replacement.undo()
                raise
    except UnicodeEncodeError as error:
        raise OutputError.of("output_name_letters", source=current) from error
    except OSError as error:
        key = "output_locked" if error.errno == 13 else "output_failed"
        raise OutputError.of(key, source=current, reason=error.strerror or str(error)) from error
