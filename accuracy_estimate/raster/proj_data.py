"""Set aside PROJ and GDAL settings that belong to another program and would break our libraries.

PostGIS and QGIS set PROJ_LIB, PROJ_DATA and GDAL_DATA for the whole computer. The libraries read
them from the environment, at several moments, so that is where they are corrected. Only this
process and its children see the change. Nothing heavy is imported here.
"""

import os
import sys
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

_LAYOUT = "SELECT value FROM metadata WHERE key LIKE 'DATABASE.LAYOUT.VERSION.M%' ORDER BY key"


def _layout(folder: Path) -> tuple[int, int] | None:
    """The major and minor version of the folder's proj.db, or None if PROJ could not read it."""
    import sqlite3

    try:
        address = (folder / "proj.db").absolute().as_uri()
        # SQLite takes a Windows share as a path, and not as a host.
        if not address.startswith("file:///"):
            address = address.replace("file://", "file:////", 1)
        with closing(sqlite3.connect(f"{address}?immutable=1&mode=ro", uri=True)) as database:
            (major,), (minor,) = database.execute(_LAYOUT).fetchall()
            if not database.execute("SELECT 1 FROM crs_view LIMIT 1").fetchall():
                return None
        return int(major), int(minor)
    except (sqlite3.Error, ValueError, OSError):
        return None


def _is_compatible(folder: Path, needed: tuple[int, int] | None) -> bool:
    """Apply PROJ's rule: the layout has the same major version, and a minor version no older."""
    version = _layout(folder)
    if version is None:
        return False
    return needed is None or (version[0] == needed[0] and version[1] >= needed[1])


def _in_wheel(name: str) -> Path | None:
    """A folder of data that came inside rasterio."""
    spec = find_spec("rasterio")
    if spec is None or spec.origin is None:
        return None
    folder = Path(spec.origin).with_name(name)
    return folder if folder.is_dir() else None


def _in_prefix() -> Path | None:
    """PROJ's data where conda and Linux distributions put it."""
    folders = (Path(sys.prefix, "share", "proj"), Path(sys.prefix, "Library", "share", "proj"))
    return next((folder for folder in folders if (folder / "proj.db").is_file()), None)


def _fix_proj_setting(variable: str) -> None:
    setting = os.environ[variable]
    wheel = _in_wheel("proj_data")
    own = wheel or _in_prefix()
    folders = [Path(part) for part in setting.split(os.pathsep) if part]
    first = next((folder for folder in folders if os.path.isfile(folder / "proj.db")), None)
    if first and _is_compatible(first, _layout(own) if own else None):
        if wheel and os.pathsep in setting:  # rasterio would take the list for one folder's name
            os.environ[variable] = str(first)
    elif own and not wheel:
        os.environ[variable] = os.pathsep.join(map(str, [own, *folders]))  # they may hold grids
    else:
        del os.environ[variable]

    # If rasterio was imported first, it has already taken the setting.
    if os.environ.get(variable) != setting and "rasterio.env" in sys.modules:
        folder = os.environ.get("PROJ_DATA") or os.environ.get("PROJ_LIB") or own
        if folder:
            sys.modules["rasterio.env"].set_proj_data_search_path(str(folder if wheel else own))


def set_aside_foreign_data() -> None:
    """Keep the settings that work. For the others, make the libraries use their own data."""
    for variable in ("PROJ_LIB", "PROJ_DATA"):
        if variable in os.environ:
            _fix_proj_setting(variable)
    setting = os.environ.get("GDAL_DATA")
    if setting is not None and not os.path.isfile(os.path.join(setting, "gdalvrt.xsd")):
        del os.environ["GDAL_DATA"]
