"""The layers of a GeoPackage, shapefile, GeoJSON or KML file."""

import codecs
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.files import Input, open_input
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats import geojson, kml
from accuracy_estimate.readers.table import Table, from_frame

# Returns the encoding that the user named. It is called only for formats that use this option.
Encoding = Callable[[], str | None]

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE = b"\x00\x00\x27\x0a"
_BINARY = (b"SQLite format 3\0", b"fgb\x03")
# pyogrio treats a path with one of these characters as the address of an archive.
_URI_SIGNS = re.compile(r"[!;?]")
# GDAL detects a format from the content, and would open the files or URLs that these links name.
_LINKS = re.compile(
    rb'<OGRVRTDataSource|"gdal_streamed_alg"|"crs"\s*:\s*\{[^}]{0,500}"(?:href|url)"', re.IGNORECASE
)


def _read(content: Path | bytes, index: int, source: str, encoding: str | None = None) -> Table:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL warns that Z and M values are dropped
            info = pyogrio.read_info(content, layer=index, encoding=encoding)
            limits.check_shape(source, info["features"], len(info["fields"]))
            meta, _, geometry, fields = pyogrio.raw.read(
                content, layer=index, force_2d=True, encoding=encoding
            )
    except (DataLayerError, DataSourceError, UnicodeError) as error:
        raise InputError.of("layer_unreadable", source=source, reason=str(error)) from error
    rows = None if geometry is None else pd.RangeIndex(len(geometry))
    columns = dict(zip(meta["fields"], map(pd.Series, fields), strict=True))
    table = from_frame(source, pd.DataFrame(columns, index=rows))
    return replace(table, geometry=geometry, crs=_real_crs(meta["crs"], info["total_bounds"]))


def _real_crs(crs: str | None, bounds: tuple[float, ...] | None) -> str | None:
    """Older versions of GDAL mark a GeoPackage that has no CRS as degrees, whatever it holds."""
    is_undefined = crs is not None and "Undefined geographic SRS" in crs
    if is_undefined and bounds is not None and max(map(abs, bounds)) > 360:
        return None
    return crs


def _read_geojson(file: Input, content: Path | bytes) -> Table:
    table = _read(content, 0, file.name)
    geojson.check_all_read(file, len(table.rows))
    return table


def _decodes(text: bytes, encoding: str) -> bool:
    try:
        text.decode(encoding)
    except UnicodeError:
        return False
    return True


def _dbf_encoding(source: str, parts: dict[str, bytes], given: str | None) -> str | None:
    """Return the encoding of the .dbf file, or None to use the one that the shapefile declares."""
    dbf = parts.get(".dbf", b"")
    records = dbf[int.from_bytes(dbf[8:10], "little") :]
    if given is None:
        is_utf8 = ".cpg" not in parts and not records.isascii() and _decodes(records, "utf-8")
        return "UTF-8" if is_utf8 else None
    choices = [name for name in ("utf-8", "cp1252", "cp850") if _decodes(records, name)]
    try:
        "".encode(given)
    except LookupError:
        raise InputError.of(
            "encoding_unknown", option="encoding", choices=choices, value=quoted(given)
        ) from None
    if not _decodes(records, given):
        raise InputError.of(
            "layer_encoding", source=source, option="encoding", choices=choices, value=quoted(given)
        )
    name = codecs.lookup(given).name.upper().removesuffix("-SIG")
    return name.replace("ISO8859", "ISO-8859").replace("MAC-ROMAN", "MACINTOSH")  # GDAL's spellings


def shapefile_table(source: str, parts: dict[str, bytes], encoding: Encoding) -> Table:
    """A shapefile, from the content of its files by suffix."""
    if ".shx" not in parts or not parts[".shp"].startswith(_SHAPEFILE):
        raise InputError.of("layer_shapefile_parts", source=source)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:  # the only way to give GDAL several buffers
        for suffix in SHAPEFILE_PARTS:
            if suffix in parts:
                archive.writestr(f"layer{suffix}", parts[suffix])
    return _read(packed.getvalue(), 0, source, _dbf_encoding(source, parts, encoding()))


def shapefile(file: Input, encoding: Encoding) -> dict[str, Callable[[], Table]]:
    """A reader for a shapefile on the disk."""
    path = Path(file.name) if isinstance(file.content, bytes) else file.content
    parts = {".shp": file.read()}
    for suffix in SHAPEFILE_PARTS[1:]:
        for part in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
            if part.is_file() and part.stat().st_size:
                parts[suffix] = open_input(part, limits.FILE_MB).read()
    return {path.stem: partial(shapefile_table, file.name, parts, encoding)}


def layers(file: Input) -> dict[str, Callable[[], Table]]:
    """A reader for each layer, by name."""
    head = file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if head.startswith(b"<") or file.suffix == ".kml":
        return kml.layers(file)

    import pyogrio
    from pyogrio.errors import DataSourceError

    error_key = "layer_shapefile_parts" if file.suffix == ".shp" else "layer_file_unreadable"
    is_json = not file.read(16).startswith(_BINARY)
    if is_json:
        if not head.startswith((b"{", b"\x1e")):
            raise InputError.of(error_key, source=file.name)
        file = geojson.in_utf8(file)
        if _LINKS.search(file.read()):
            raise InputError.of("layer_links", source=file.name)
    content = file.content
    if isinstance(content, Path) and _URI_SIGNS.search(str(content)):
        content = file.read()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL warns that a buffer has no file extension
            names = [str(name) for name, _ in pyogrio.list_layers(content)]
    except DataSourceError as error:
        raise InputError.of(error_key, source=file.name) from error
    # Layers are read by index, because GDAL renames the layer of a buffer each time it opens it.
    indices = {name: index for index, name in enumerate(names) if name != "layer_styles"}
    if is_json and len(names) == 1:
        return {names[0]: partial(_read_geojson, file, content)}
    if len(indices) == 1:
        return {name: partial(_read, content, index, file.name) for name, index in indices.items()}
    return {
        name: partial(
            _read, content, layer_index, Notice("layer_source", file=file.name, name=quoted(name))
        )
        for name, layer_index in indices.items()
    }
