"""Check the encoding of a GeoJSON file, and that GDAL has read all its features.

GDAL skips, without a warning, any feature whose "type" is not exactly "Feature".
"""

import json
import re

import numpy as np

from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.files import Input

_FEATURES_KEY = re.compile(rb'"features"\s*:\s*(?=\[)', re.IGNORECASE)
_MARKER = b"\x01"  # replaces the key "features"; JSON does not allow this byte
_NOT_PUNCTUATION = bytes(set(range(256)) - set(b'"[]{},' + _MARKER))


def in_utf8(file: Input) -> Input:
    """Return the file in UTF-8, which is the only encoding that GDAL reads.

    UTF-16 and UTF-32 are converted. Windows-1252 is refused, because nothing in a file
    distinguishes it from other code pages, and a wrong guess would change the class names.
    """
    content = file.read()
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError.of("geojson_not_utf8", source=file.name, line=line) from None
    return file if encoding.startswith("utf-8") else Input(file.name, text.encode())


def _count_features(content: bytes) -> int:
    """Count the members of "features", or the objects of a GeoJSON sequence.

    Only the punctuation is examined. This is faster than parsing the file, and it also works on
    invalid JSON that GDAL accepts, such as the number `.5`.
    """
    content = content.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    content = _FEATURES_KEY.sub(_MARKER, content).translate(None, _NOT_PUNCTUATION)
    signs = np.frombuffer(content, dtype=np.uint8)
    in_string = np.logical_xor.accumulate(signs == ord('"'))
    signs = signs[~in_string]
    opens = (signs == ord("[")) | (signs == ord("{"))
    closes = (signs == ord("]")) | (signs == ord("}"))
    depth = np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32)

    markers = np.flatnonzero((signs == ord(_MARKER)) & (depth == 1))
    if not len(markers):
        top_level_objects = int((opens & (depth == 1)).sum())
        return top_level_objects if top_level_objects > 1 else 0
    start = int(markers[0]) + 1
    end = start + int(np.argmax(depth[start:] == 1))
    if end == start + 1:  # the list is empty
        return 0
    return int(((signs[start:end] == ord(",")) & (depth[start:end] == 2)).sum()) + 1


def _positions_without_type(content: bytes) -> list[int]:
    """Return the positions, from 1, of the features with a wrong type, if the JSON is valid."""
    try:
        members = json.loads(content)["features"]
    except (ValueError, KeyError, RecursionError):
        return []
    return [
        position
        for position, member in enumerate(members, 1)
        if not isinstance(member, dict) or member.get("type") != "Feature"
    ]


def check_all_read(file: Input, features_read: int) -> None:
    """Refuse a UTF-8 file that has more features than GDAL has read."""
    content = file.read()
    total = _count_features(content)
    if features_read >= total:
        return
    if positions := _positions_without_type(content):
        raise InputError.of(
            "geojson_wrong_type_at", source=file.name, positions=listed(positions, quote=False)
        )
    raise InputError.of(
        "geojson_wrong_type", source=file.name, n=total - features_read, total=total
    )
