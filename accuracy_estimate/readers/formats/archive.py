"""The shapefiles and KML files in a zip or a KMZ. Nothing is unpacked to the disk."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath

from accuracy_estimate.errors import AccuracyError, InputError, quoted
from accuracy_estimate.files import Input
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats import kml, vector
from accuracy_estimate.readers.table import Table

Members = dict[PurePosixPath, bytes]


def _members(file: Input) -> Members:
    """Return the content of each KML file and shapefile part in the archive.

    The hidden files that macOS adds have the same suffixes, and are skipped.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(file.read())) as archive:
            paths = {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}
            useful = {
                path: member
                for path, member in paths.items()
                if path.suffix.lower() in (*vector.SHAPEFILE_PARTS, ".kml")
                and "__MACOSX" not in path.parts
                and not path.name.startswith("._")
            }
            size = sum(member.file_size for member in useful.values())
            limits.check_unpacked(file.name, size, limits.FILE_MB)
            members = {}
            for path, member in useful.items():
                with archive.open(member) as stream:
                    members[path] = stream.read(member.file_size)
            return members
    except AccuracyError:
        raise
    except Exception as error:  # each compression or encryption method raises different errors
        raise InputError.of("archive_unreadable", source=file.name, reason=str(error)) from error


def _shapefile(
    source: str, members: Members, path: PurePosixPath, encoding: vector.Encoding
) -> Table:
    stem = str(path.with_suffix("")).lower()
    parts = {
        other.suffix.lower(): content
        for other, content in members.items()
        if str(other.with_suffix("")).lower() == stem
    }
    return vector.shapefile_table(source, parts, encoding)


def layers(file: Input, encoding: vector.Encoding) -> dict[str, Callable[[], Table]]:
    """Return a reader for each layer, by the name of the layer's file.

    If two files have the same name, their whole paths in the archive are used.
    """
    members = _members(file)
    paths = [path for path in members if path.suffix.lower() in (".shp", ".kml")]
    if not paths:
        raise InputError.of("file_packed", source=file.name)
    stems = [path.stem for path in paths]
    readers: dict[str, Callable[[], Table]] = {}
    no_placemark_errors = []
    for path in paths:
        name = path.stem if stems.count(path.stem) == 1 else str(path)
        layer_source = Notice("layer_source", file=file.name, name=quoted(name))
        source = file.name if len(paths) == 1 else layer_source
        if path.suffix.lower() == ".shp":
            readers[name] = partial(_shapefile, source, members, path, encoding)
            continue
        try:
            kml_layers = kml.layers(Input(source, members[path]))
        except kml.NoPlacemarksError as error:  # a KML file may hold only links to other files
            no_placemark_errors.append(error)
            continue
        for layer, read in kml_layers.items():
            if len(paths) > 1:
                readers[name if len(kml_layers) == 1 else f"{name}/{layer}"] = read
            else:
                readers[layer] = read
    if not readers:
        raise no_placemark_errors[0]
    return readers
