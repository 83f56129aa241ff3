"""The server's temporary folder, which holds copies of the user's data."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

_PREFIX = "accuracy-estimate-page-"
_LOCK = "lock"
_STARTED = "started"  # written once the lock is held


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Create a temporary folder, and remove it at the end.

    On Windows, a server cannot remove its folder if the user closes its window. So each new server
    first removes the folders that earlier servers left.
    """
    _remove_abandoned()
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name:
        folder = Path(name)
        with _locked(folder):
            (folder / _STARTED).touch()
            yield folder


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Lock the folder. SQLite's lock works on every system, and ends with its process."""
    with closing(sqlite3.connect(folder / _LOCK, timeout=0)) as database:
        database.execute("BEGIN EXCLUSIVE")
        yield


def _remove_abandoned() -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        try:
            if folder.is_symlink() or not (folder / _STARTED).exists():
                continue
            with _locked(folder):
                pass
        # The folder belongs to another user, or to a running server.
        except (OSError, sqlite3.Error):
            continue
        shutil.rmtree(folder, ignore_errors=True)
