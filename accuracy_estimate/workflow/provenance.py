"""Record the options and the input files of a run, so that it can be repeated."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from accuracy_estimate.errors import without_addresses
from accuracy_estimate.files import is_open_file, name_of, open_input
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.source import is_file, several
from accuracy_estimate.reports.model import Provenance

_SHAPEFILE_PARTS = (".shp", ".dbf", ".prj")
_FLAGS = {"shares": "share"}


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={_written(inner)}" for name, inner in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_written, value))
    if isinstance(value, str | os.PathLike | int | float):
        return without_addresses(str(value))
    if is_open_file(value):
        return without_addresses(name_of(value))
    return f"({type(value).__name__})"


def _named(source: Any) -> str | None:
    if source is None:
        return None
    names = (_written(s) if is_file(s) else f"({type(s).__name__})" for s in several(source))
    return ", ".join(names)


def _checksums(name: str, source: Any) -> dict[str, str]:
    """Compute the SHA-256 of an input. A DataFrame is hashed as the CSV text that pandas writes."""
    if is_open_file(source):
        content = open_input(source, limits.FILE_MB).read()
        return {f"{name} {_written(source)}".strip(): hashlib.sha256(content).hexdigest()}
    if not is_file(source):
        plain = source.tolist() if hasattr(source, "tolist") else source  # numpy's repr abridges
        text = source.to_csv(lineterminator="\n") if hasattr(source, "to_csv") else repr(plain)
        return {f"{name} {_named(source)}": hashlib.sha256(text.encode()).hexdigest()}
    path = Path(source)
    files = [path.with_suffix(s) for s in _SHAPEFILE_PARTS] if path.suffix == ".shp" else [path]
    checksums = {}
    for file in filter(os.path.isfile, files):
        with file.open("rb") as stream:
            checksums[_written(file)] = hashlib.file_digest(stream, "sha256").hexdigest()
    return checksums


def provenance(
    command: str, inputs: Mapping[str, Any], options: Mapping[str, Any], files: Iterable[Any] = ()
) -> Provenance:
    """Record a run. `inputs` has the tables by option, and `files` the other files it read."""
    options = dict(options)
    joined = options.pop("join", None)  # a table, though it comes with the options for reading
    if not isinstance(joined, list | tuple) or joined:
        inputs = {**inputs, "join": joined}
    given = {
        f"--{_FLAGS.get(name, name).replace('_', '-')}": _written(value)
        for name, value in ({k: _named(v) for k, v in inputs.items()} | dict(options)).items()
        if value is not None and value is not False and _written(value)
    }
    checksums: dict[str, str] = {}
    for name, source in [*inputs.items(), *(("", file) for file in files)]:
        items = [] if source is None else several(source)
        for number, item in enumerate(items, 1):
            checksums |= _checksums(f"{name} {number}" if len(items) > 1 else name, item)
    return Provenance(command, given, checksums)
