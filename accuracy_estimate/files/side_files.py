"""The files that GIS programs keep beside a map or a layer, and read as part of it."""

from pathlib import Path

# Endings that are added to the whole name, as in map.tif.msk.
_OF_GEOTIFF = (
    ".aux",
    ".aux.xml",
    ".msk",
    ".msk.aux.xml",
    ".msk.ovr",
    ".ovr",
    ".ovr.aux.xml",
    ".ovr.ovr",
    ".vat.cpg",
    ".vat.dbf",
    ".vat.dbf.xml",
)
_AFTER_NAME = {
    ".tif": _OF_GEOTIFF,
    ".tiff": _OF_GEOTIFF,
    ".gpkg": ("-journal", "-shm", "-wal", ".aux.xml"),
}
# Endings in `_AFTER_STEM` replace a GeoTIFF's extension, as in map.tfw. Each is listed with the
# extensions of the images that such a file may belong to.
_IMAGES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".gif", ".bmp", ".img", ".bil")
_AFTER_STEM = {
    ".tfw": (".tif", ".tiff"),
    ".tifw": (".tif",),
    ".tiffw": (".tiff",),
    ".wld": _IMAGES,
    ".aux": _IMAGES,
    ".rrd": _IMAGES,
}


def files_beside(target: Path) -> list[Path]:
    """Return the side files of an earlier file of this name, which would be wrong for a new one."""
    suffix = target.suffix.lower()
    if suffix not in _AFTER_NAME or not target.parent.is_dir():
        return []
    # GDAL finds side files whatever the case of their endings.
    by_ending: dict[str, list[Path]] = {}
    for file in target.parent.iterdir():
        if file.name.startswith(target.stem) and file.is_file():
            by_ending.setdefault(file.name.removeprefix(target.stem).lower(), []).append(file)

    side_files = [file for end in _AFTER_NAME[suffix] for file in by_ending.get(suffix + end, [])]
    for ending, kinds in _AFTER_STEM.items():
        owners = [file for kind in kinds for file in by_ending.get(kind, [])]
        if owners == [target]:
            side_files += by_ending.get(ending, [])
    return side_files
