"""List folders for the page's folder browser. This module never writes."""

import os
import re
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from accuracy_estimate.messages import Language

MOST_ENTRIES = 2_000


def typed_path(text: str) -> Path:
    """Convert text that the user typed to a path. "Copy as path" on Windows adds double quotes."""
    return Path(os.path.expanduser(text.strip().strip('"')))


def _places() -> list[str]:
    roots = ["/"]
    if sys.platform == "win32":
        import ctypes

        # Trying each letter would wait for every network drive that is not connected.
        mask = ctypes.windll.kernel32.GetLogicalDrives()
        roots = [f"{chr(ord('A') + bit)}:\\" for bit in range(26) if mask >> bit & 1]
    return list(dict.fromkeys([str(Path.home()), os.getcwd(), *roots]))


def _natural_order(name: str) -> list[str]:
    """A key that puts tile 2 before tile 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def _is_hidden(entry: os.DirEntry[str]) -> bool:
    if sys.platform == "win32" and entry.stat().st_file_attributes & stat.FILE_ATTRIBUTE_HIDDEN:
        return True
    return entry.name.startswith((".", "~$"))  # ~$ marks Excel's lock file for an open workbook.


def _entries(folder: Path) -> list[dict[str, Any]]:
    folder_entries: list[dict[str, Any]] = []
    with os.scandir(folder) as entries:
        for entry in entries:
            with suppress(OSError):  # one broken link must not hide the rest
                if not _is_hidden(entry):
                    folder_entries.append(
                        {"name": entry.name, "path": entry.path, "folder": entry.is_dir()}
                    )
    return sorted(folder_entries, key=lambda one: (not one["folder"], _natural_order(one["name"])))


def listing(text: str, say: Language) -> dict[str, Any]:
    """List the contents of a folder. If the path is a file, list the folder that contains it."""
    folder = Path(os.path.abspath(typed_path(text)))
    if os.path.isfile(folder):
        folder = folder.parent
    entries, problem, note = [], "", ""
    try:
        entries = _entries(folder)
    except PermissionError:
        problem = say("web_folder_denied")
    except (OSError, ValueError):
        problem = say("web_folder_missing")
    if len(entries) > MOST_ENTRIES:
        note = say("web_folder_long", n=MOST_ENTRIES)
    elif not entries and not problem:
        note = say("web_folder_empty")
    return {
        "path": str(folder),
        "parent": str(folder.parent),
        "places": _places(),
        "entries": entries[:MOST_ENTRIES],
        "problem": problem,
        "note": note,
    }
