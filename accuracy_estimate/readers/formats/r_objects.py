"""The tables inside `.RData` and `.rds` files, read without R.

rdata parses the file. Its converter is not used, because it fails on a whole workspace as soon
as that holds a function; only data frames, matrices and named vectors are picked out here.
"""

import bz2
import gzip
import lzma
import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import AccuracyError, InputError, quoted
from accuracy_estimate.files import Input
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits, unit_names
from accuracy_estimate.readers.formats.frames import matrix_table, series_table
from accuracy_estimate.readers.table import Table, from_frame

_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_VECTORS = ("INT", "REAL", "STR", "LGL")
_SIGNATURE = re.compile(rb"RD[ABX][23]\r?\n|X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n\d{6}\r?\n")
_MISSING_INTEGER64 = np.iinfo(np.int64).min


def _opener(head: bytes) -> Callable[..., Any] | None:
    return next((opener for magic, opener in _OPENERS.items() if head.startswith(magic)), None)


def _unpacked(file: Input, size: int) -> bytes:
    opener = _opener(file.read(8))
    if opener is None:
        return file.read(size)
    with file.open() as packed, opener(packed, "rb") as stream:
        return bytes(stream.read(size))


def is_r_data(file: Input) -> bool:
    """Whether a file starts with the signature of R's data files, compressed or not."""
    try:
        return _SIGNATURE.match(_unpacked(file, 32)) is not None
    except Exception:  # each compression method raises different errors
        return False


def _parse(file: Input) -> Any:
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data

    content = _unpacked(file, limits.UNPACKED_R_MB * 2**20 + 1)
    limits.check_unpacked(file.name, len(content), limits.UNPACKED_R_MB)
    if _opener(content[:8]):
        raise InputError.of("rdata_compressed_twice", source=file.name)
    expanded = len(content)

    def expand(name: bytes, state: Any) -> Any:
        """R stores `1:1e9` in a few bytes, so sequences count towards the limit too."""
        nonlocal expanded
        expanded += 4 * int(state.value[0])
        limits.check_unpacked(file.name, expanded, limits.UNPACKED_R_MB)
        return DEFAULT_ALTREP_MAP[name](state)

    guarded = {name: partial(expand, name) for name in (b"compact_intseq", b"compact_realseq")}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # rdata warns about the file extension, which is not used
        return parse_data(content, altrep_constructor_dict={**DEFAULT_ALTREP_MAP, **guarded}).object


def _text(node: Any) -> str | None:
    node = node.referenced_object or node
    if node.info.type.name == "SYM":
        return _text(node.value)
    if node.value is None:
        return None
    try:
        return str(node.value.decode("utf-8"))
    except UnicodeDecodeError:
        return str(node.value.decode("cp1252", "replace"))


def _pairs(node: Any) -> Iterator[tuple[str, Any]]:
    while node is not None and node.info.type.name == "LIST":
        yield (node.tag and _text(node.tag)) or "", node.value[0]
        node = node.value[1]


def _attributes(node: Any) -> dict[str, Any]:
    return dict(_pairs(node.attributes))


def _classes(node: Any) -> list[str | None]:
    attribute = _attributes(node).get("class")
    return [] if attribute is None else [_text(item) for item in attribute.value]


def _values(node: Any) -> Any:
    """A vector's values as R prints them, None where missing.

    A factor gives its levels. A labelled vector from haven gives its codes.
    """
    if node is None or node.info.type.name not in _VECTORS:
        return None
    attributes, classes = _attributes(node), _classes(node)
    if node.info.type.name == "STR":
        values = np.array([_text(item) for item in node.value], dtype=object)
    elif (levels := _values(attributes.get("levels"))) is not None:
        return np.array([None, *levels], dtype=object)[np.ma.filled(node.value, 0)]
    elif "integer64" in classes:  # R stores the bits of 64-bit integers in doubles
        whole = np.array(np.ma.getdata(node.value), dtype=np.float64).view(np.int64)
        missing = whole == _MISSING_INTEGER64
        return np.where(missing, None, whole) if missing.any() else whole  # type: ignore[call-overload,unused-ignore]
    elif "Date" in classes or "POSIXct" in classes:
        return _dates(node.value, "D" if "Date" in classes else "s")
    elif np.ma.is_masked(node.value):
        values = np.array(node.value.tolist(), dtype=object)
    else:
        values = np.asarray(node.value)
    if "haven_labelled_spss" in classes:
        return _without_missing_codes(values, attributes)
    return values


def _dates(numbers: Any, unit: str) -> Any:
    """Days or seconds since 1970 as ISO text, in UTC."""
    elapsed = np.ma.filled(numbers.astype(float), np.nan)
    known = np.isfinite(elapsed)
    moments = np.floor(elapsed[known]).astype(np.int64).astype(f"datetime64[{unit}]")
    dates = np.full(len(elapsed), None, dtype=object)
    dates[known] = np.datetime_as_string(moments).tolist()
    return dates


def _without_missing_codes(values: Any, attributes: dict[str, Any]) -> Any:
    """Replace by None the codes, such as 99, that SPSS declares as missing values."""
    series = pd.Series(values)
    missing = np.zeros(len(series), dtype=bool)
    if (codes := _values(attributes.get("na_values"))) is not None:
        missing |= series.isin(codes).to_numpy()
    if (bounds := _values(attributes.get("na_range"))) is not None:
        missing |= pd.to_numeric(series, errors="coerce").between(*bounds).to_numpy()
    return np.where(missing, None, values)  # type: ignore[call-overload,unused-ignore]


def _heading(name: str, node: Any) -> str:
    """Return a column's name, with the area unit that the R package `units` stores for it.

    If the name already states a unit, the name is kept: the result of `st_area(x) / 10000` is in
    hectares, but R still labels it m².
    """
    if "units" not in _classes(node) or unit_names.area_unit(name):
        return name
    numerator, denominator = map(_values, _attributes(node)["units"].value[:2])
    if len(denominator) or len(set(numerator)) != 1:
        return name
    unit = numerator[0] if len(numerator) == 1 else f"{numerator[0]}{len(numerator)}"
    return f"{name} [{unit}]" if unit_names.area_unit(f"area [{unit}]") else name


def _tables(
    node: Any, name: str, file: str, units: bool
) -> Iterator[tuple[str, Callable[[], Table]]]:
    source = Notice("rdata_source", file=file, name=quoted(name)) if name else file
    attributes, classes = _attributes(node), _classes(node)
    labels = _values(attributes.get("names"))
    kind = node.info.type.name
    if kind == "LIST":
        for inner, child in _pairs(node):
            yield from _tables(child, inner, file, units)
    elif kind == "VEC" and "data.frame" in classes:
        yield name, partial(_data_frame, source, node, labels, units)
    elif kind == "VEC" and labels is not None:
        children = dict(zip(labels, node.value, strict=True))
        if "confusionMatrix" in classes or (len(children) < 8 and "table" in children):
            yield from _tables(children["table"], name, file, units)
        else:
            for inner, child in zip(labels, node.value, strict=True):
                yield from _tables(child, f"{name}${inner}" if name else inner, file, units)
    elif kind in _VECTORS and "dimnames" in attributes:
        yield name, partial(_array, source, node, attributes["dimnames"])
    elif kind in _VECTORS and labels is not None:
        yield name, partial(_named_vector, source, node, labels, units)


def _named_vector(source: str, node: Any, labels: Any, units: bool) -> Table:
    heading = _heading("area", node) if units else None
    return series_table(source, pd.Series(_values(node), index=labels, name=heading))


def _data_frame(source: str, node: Any, labels: Any, units: bool) -> Table:
    """Columns are kept by position, since two of them may have one name."""
    names, columns = [], []
    for name, child in zip(labels, node.value, strict=True):
        if (values := _values(child)) is not None:
            names.append(_heading(name or "", child) if units else name)
            columns.append(values)
    if len({len(values) for values in columns}) > 1:
        raise InputError.of("rdata_matrix_column", source=source)
    row_names = _attributes(node).get("row.names")
    index = _values(row_names) if row_names and row_names.info.type.name == "STR" else None
    frame = pd.DataFrame(dict(enumerate(columns)), index=index)
    frame = frame.set_axis(names, axis="columns")
    if codes := _class_codes(row_names, names, len(frame)):
        frame = frame.set_axis(codes, axis="index")
    return from_frame(source, frame)


def _class_codes(row_names: Any, names: list[str], rows: int) -> list[str]:
    """Return integer row names as class codes, if they label a matrix or one column of areas.

    In any other data frame, they are only the row numbers that remain after taking a subset.
    """
    if row_names is None or row_names.info.type.name != "INT" or not rows:
        return []
    numbers = list(_values(row_names))
    if numbers[0] is None:  # R stores 1:n as (NA, n), or as (NA, -n) for automatic row names
        numbers = list(range(1, numbers[1] + 1))
    codes = [str(number) for number in numbers]
    if len(names) == 1:
        return codes if unit_names.names_areas(names[0]) else []
    headers = [name.removeprefix("X") for name in names]
    shared = set(codes).intersection(headers)
    has_label_column = not headers[0].isdigit()
    return codes if 2 * len(shared) > rows and not has_label_column else []


def _array(source: str, node: Any, dimnames: Any) -> Table:
    axes = [_values(axis) for axis in dimnames.value]
    titles = _values(dict(_pairs(dimnames.attributes)).get("names"))
    if len(axes) > 2 or axes[-1] is None:
        raise InputError.of("rdata_no_dimnames", source=source)
    if len(axes) == 1:
        return series_table(source, pd.Series(_values(node), index=axes[0]))
    values = _values(node).reshape((-1, len(axes[1])), order="F")
    frame = pd.DataFrame(values, axes[0], axes[1])
    if axes[0] is None:
        return from_frame(source, frame)
    if titles is not None:
        frame = frame.rename_axis(index=titles[0], columns=titles[1])
    return matrix_table(source, frame)


def objects(file: Input, *, units: bool = True) -> dict[str, Callable[[], Table]]:
    """A reader for each table in the file, by its name in R: `ct$MAP_VAL.18c`.

    With `units`, a column that carries a unit of area has it added to its name.
    """
    readers: dict[str, Callable[[], Table]] = {}
    try:
        for name, reader in _tables(_parse(file), "", file.name, units):
            unique, copies = name, 1
            while unique in readers:  # two elements of a list may have one name
                copies += 1
                unique = f"{name} ({copies})"
            readers[unique] = reader
    except AccuracyError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the parser
        reason = type(error).__name__
        raise InputError.of("rdata_unreadable", source=file.name, reason=reason) from error
    return readers
