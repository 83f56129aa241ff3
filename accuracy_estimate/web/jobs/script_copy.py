"""Copy a project so that it runs from any folder, and writes its results into that folder."""

import tomllib
from pathlib import Path
from typing import Any

from accuracy_estimate.errors import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.project import read_project
from accuracy_estimate.readers.whole_text import read_whole_text
from accuracy_estimate.workflow.run_notices import errors_naming_keys

_PATHS_AT_TOP = ("boundary", "zones", "legend")
_PATHS_IN_REFERENCE = ("matrices", "points", "strata", "join")


def _resolved(folder: Path, given: Any) -> Any:
    """Make a path, or a list of paths, absolute. A table of stratum sizes is returned unchanged."""
    if isinstance(given, list):
        return [_resolved(folder, text) for text in given]
    return (folder / given.replace("\\", "/")).as_posix() if isinstance(given, str) else given


def _places_of_paths(content: dict[str, Any]) -> list[tuple[dict[str, Any], str]]:
    """Each key of a project that may name files, with the table that holds it."""
    maps = content["maps"]
    places = [(content, _PATHS_AT_TOP), (content["reference"], _PATHS_IN_REFERENCE)]
    places.append((maps, tuple(maps)))
    places += [(entry, ("file",)) for entry in maps.values() if isinstance(entry, dict)]
    return [(table, key) for table, keys in places for key in keys if key in table]


def named_files(content: dict[str, Any]) -> list[Path]:
    """Every input of a project whose paths are absolute."""
    given = [table[key] for table, key in _places_of_paths(content)]
    names = [name for own in given for name in (own if isinstance(own, list) else [own])]
    return [Path(name) for name in names if isinstance(name, str)]


def movable_project(file: Path, scratch: Path) -> dict[str, Any]:
    """Read a project file, and make its paths absolute. `scratch` is the folder of the uploads."""
    with errors_naming_keys():  # An error must name the user's file, and not the copy.
        project = read_project(file, Notices())
        content = tomllib.loads(read_whole_text(file, 1, Notices()))
    folder = file.parent
    has_maps_beside = any(path.is_relative_to(folder) for path, _ in project.maps.values())
    if has_maps_beside and file.is_relative_to(scratch):
        raise InputError.of("script_project_dropped", option="project_file")

    for table, key in _places_of_paths(content):
        table[key] = _resolved(folder, table[key])
    return content | {"output": "."}
