"""Files on disk: inputs are checked, and outputs appear whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from accuracy_estimate.errors import InputError, OutputError

FilePath = str | os.PathLike[str]
Outputs = FilePath | Sequence[FilePath] | None


def input_file(path: FilePath, limit_mb: int) -> Path:
    """The path of a file that exists, has content and is within the size limit."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{file}: this is a folder, not a file")
        if not file.is_file():
            raise InputError(f"{file}: no such file")
        with file.open("rb") as stream:
            size = stream.seek(0, os.SEEK_END)
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror})") from error
    if size == 0:
        raise InputError(f"{file}: the file is empty")
    if size > limit_mb * 2**20:
        raise InputError(f"{file}: {size / 2**20:,.0f} MB is over the limit of {limit_mb} MB")
    return file


def paths_among(values: Iterable[object]) -> list[Path]:
    """Those of the values that name files, as opposed to tables held in memory."""
    return [Path(value) for value in values if isinstance(value, str | os.PathLike)]


def output_files(
    outputs: Outputs,
    suffixes: Sequence[str],
    inputs: Iterable[object],
    to_be_made: Path | None = None,
) -> list[Path]:
    """Check, before any long work, that each output can be written and is not an input."""
    given = [outputs] if isinstance(outputs, str | os.PathLike) else outputs or []
    targets = list(dict.fromkeys(map(Path, given)))
    sources = [path for path in paths_among(inputs) if os.path.exists(path)]
    for target in targets:
        exists = os.path.exists(target)
        if exists and any(target.samefile(source) for source in sources):
            raise OutputError(f"{target}: this file is an input; choose another name to write to")
        if os.path.isdir(target):
            raise OutputError(f"{target}: cannot be written, because it is a folder")
        if target.suffix.lower() not in suffixes:
            raise OutputError(f"{target}: the output's name must end in {' or '.join(suffixes)}")
        if to_be_made and not exists and target.parent.resolve() == to_be_made.resolve():
            continue
        if not os.path.isdir(target.parent):
            raise OutputError(f"{target}: cannot be written, as there is no folder {target.parent}")
        if not os.access(target if exists else target.parent, os.W_OK):
            raise OutputError(f"{target}: cannot be written (permission denied)")
    return targets


@contextmanager
def staged(*targets: Path) -> Iterator[dict[Path, Path]]:
    """Give a scratch path for each target, and move them into place once all are written.

    Each scratch file has a folder of its own beside the target, so that the move is a rename and
    whatever a library leaves next to the file goes away with the folder.
    """
    current = targets[0] if targets else None
    try:
        with ExitStack() as stack:
            scratch = {}
            for current in targets:
                # Not tempfile: on Windows its folders pass owner-only rights on to their files.
                folder = current.parent / f".partial-{os.urandom(6).hex()}"
                folder.mkdir()
                stack.callback(shutil.rmtree, folder, ignore_errors=True)
                scratch[current] = folder / current.name
            yield scratch
            # Windows locks a file that Excel has open: find that out before replacing any.
            for current in targets:
                if current.exists():
                    current.open("r+b").close()
            for current in targets:
                os.replace(scratch[current], current)
    except UnicodeEncodeError as error:
        raise OutputError(f"{current}: this system's file names cannot hold its letters") from error
    except OSError as error:
        hint = "; if it is open in another program, close it" if error.errno == 13 else ""
        reason = error.strerror or error
        raise OutputError(f"{current}: cannot be written ({reason}){hint}") from error
