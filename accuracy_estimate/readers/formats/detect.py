"""Detect the format of a file from its first bytes, or else from its suffix."""

import re
import zipfile
from typing import Literal

from accuracy_estimate.errors import InputError
from accuracy_estimate.files import Input
from accuracy_estimate.readers.formats.r_objects import is_r_data

Format = Literal["text", "workbook", "r", "vector", "shapefile", "archive"]

_ZIP = b"PK\x03\x04"
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_SHAPEFILE = b"\x00\x00\x27\x0a"
_GEOPACKAGE_OR_FLATGEOBUF = (b"SQLite format 3\0", b"fgb\x03")
_JSON = re.compile(rb'(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*\{\s*"[^"]*"\s*:')
_COMPRESSED = re.compile(rb"\x1f\x8b|\xfd7zXZ|BZh\d1AY")
_KML = re.compile(rb"<(?:\w+:)?kml[\s>]")
_WORKBOOK_PART = re.compile(r"(?i)\[Content_Types\]\.xml|xl[/\\]workbook\.\w+|content\.xml")


def _is_kml(file: Input) -> bool:
    start = file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and _KML.search(start) is not None


def _zip_format(file: Input) -> Format:
    """A workbook is a zip with parts of known names. Any other zip is an archive."""
    try:
        with file.open() as stream, zipfile.ZipFile(stream) as archive:
            is_workbook = any(map(_WORKBOOK_PART.fullmatch, archive.namelist()))
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        is_workbook = file.suffix not in (".zip", ".kmz")  # the loader will report the damage
    return "workbook" if is_workbook else "archive"


def format_of(file: Input) -> Format:
    """Return the format of a file. If no loader can read it, refuse it and say what to do."""
    head, suffix = file.read(256), file.suffix
    if head.startswith(OLD_OFFICE) or b"mimetypeapplication/vnd.oasis" in head:
        return "workbook"
    if suffix in (".dbf", ".shx"):
        raise InputError.of("file_shapefile_part", source=file.name, suffix=suffix)
    if head.startswith(_ZIP):
        return _zip_format(file)
    if head.startswith(_SHAPEFILE):
        return "shapefile"
    is_json = _JSON.match(head.replace(b"\0", b""))  # UTF-16 adds a NUL to each ASCII character
    if head.startswith(_GEOPACKAGE_OR_FLATGEOBUF) or is_json or _is_kml(file):
        return "vector"
    if suffix in (".rdata", ".rda", ".rds") or is_r_data(file):
        return "r"
    if suffix in (".zip", ".kmz") or _COMPRESSED.match(head):
        raise InputError.of("file_packed", source=file.name)
    if suffix in (".gpkg", ".shp", ".geojson", ".json", ".fgb", ".kml"):
        return "vector"
    return "workbook" if suffix in (".xlsx", ".xlsm", ".xlsb", ".ods") else "text"
