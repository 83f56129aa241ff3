"""The names and colours that a map gives to its own classes."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import rasterio.shutil
from rasterio.io import MemoryFile

from accuracy_estimate.labels import label
from accuracy_estimate.raster.maps import Layer, Stack, open_dataset


@dataclass(frozen=True)
class MapClass:
    """A class's name, and its colour as `#rrggbb`. A map may give only one of them."""

    name: str | None = None
    color: str | None = None


Legend = dict[int, MapClass]

_CODE = re.compile(r"-?[0-9]{1,18}")
_COLOR = re.compile(r"#[0-9a-f]{6}")
_NAME_HEADER = re.compile(r"name|nom|label|libell|class|clase|categor|cover|descr|legend")
# The roles that GDAL gives to the columns of an attribute table, by their number.
_USAGES = {"2": "name", "5": "value", "6": "red", "7": "green", "8": "blue"}


def read_legend(stack: Stack) -> Legend:
    """Return the name and colour of each code. If dates differ, the earliest date is used."""
    return _merged(layer_legends(stack))


def layer_legends(stack: Stack) -> list[Legend]:
    """The legend of each date. A legend that cannot be read is left empty."""
    return [_layer_legend(layer) for layer in stack.layers]


def _layer_legend(layer: Layer) -> Legend:
    if layer.breaks:  # the file describes its values, and not the classes cut from them
        return {}
    band, path = _band_description(layer), Path(layer.path)
    legend = _merged(
        [
            _categories(band),
            _attribute_table(band),
            _dbf_table(Path(f"{path}.vat.dbf")),
            _qgis_style(path.with_suffix(".qml"), layer.band),
            _qgis_style(Path(f"{path}.qml"), layer.band),
            _color_table(band),
        ]
    )
    return {code: entry for code, entry in legend.items() if code not in layer.nodata}


def _merged(legends: Sequence[Legend]) -> Legend:
    """The first name and the first colour that each code is given."""
    merged: Legend = {}
    for legend in legends:
        for code, entry in legend.items():
            earlier = merged.get(code, MapClass())
            merged[code] = MapClass(earlier.name or entry.name, earlier.color or entry.color)
    return {code: entry for code, entry in sorted(merged.items()) if entry != MapClass()}


def _name(text: object, code: int) -> str | None:
    """Return a class's name, or None if it is empty or only repeats the code.

    GIS programs fill in the code where the user typed no name.
    """
    name = label(text) if isinstance(text, str) else ""
    return name if name not in ("", str(code)) else None


def _color(levels: Sequence[Any]) -> str | None:
    try:
        red, green, blue = (min(max(round(float(level)), 0), 255) for level in levels)
    except (TypeError, ValueError, OverflowError):
        return None
    return f"#{red:02x}{green:02x}{blue:02x}"


def _parsed(content: bytes) -> ElementTree.Element:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeError:  # older programs write names in the code page of Windows
        text = content.decode("cp1252", errors="replace")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError:
        return ElementTree.Element("empty")


def _band_description(layer: Layer) -> ElementTree.Element:
    """Return the band's XML from a VRT copy.

    This is the only way to read category names and attribute tables through rasterio.
    """
    with warnings.catch_warnings(), MemoryFile(ext=".vrt") as copy:
        warnings.simplefilter("ignore")  # missing georeferencing is reported elsewhere
        with open_dataset(layer.path, layer.name) as dataset:
            try:
                rasterio.shutil.copy(dataset, copy.name, driver="VRT")
            except Exception:  # rasterio passes on GDAL's errors as private classes
                return ElementTree.Element("empty")
        band = _parsed(copy.read()).find(f"VRTRasterBand[@band='{layer.band}']")
    return ElementTree.Element("empty") if band is None else band


def _categories(band: ElementTree.Element) -> Legend:
    names = enumerate(band.iterfind("CategoryNames/Category"))
    return {code: MapClass(_name(category.text, code)) for code, category in names}


def _color_table(band: ElementTree.Element) -> Legend:
    return {
        code: MapClass(color=_color([entry.get(f"c{n}") for n in (1, 2, 3)]))
        for code, entry in enumerate(band.iterfind("ColorTable/Entry"))
        if entry.get("c4") != "0"
    }


def _attribute_table(band: ElementTree.Element) -> Legend:
    table = band.find("GDALRasterAttributeTable")
    if table is None or float(table.get("BinSize", 1)) != 1:
        return {}
    rows = [[cell.text or "" for cell in row] for row in table.iterfind("Row")]
    first = float(table.get("Row0Min", 0))
    columns: dict[str, Sequence[Any]] = {"value": [first + index for index in range(len(rows))]}
    texts = []
    for field, cells in zip(table.iterfind("FieldDefn"), zip(*rows, strict=False), strict=False):
        usage = field.findtext("Usage", "")
        if usage in ("3", "4"):  # each row is a range of values
            return {}
        header = _USAGES.get(usage, field.findtext("Name", "").lower())
        if header == "value" or header not in columns:
            columns[header] = cells
        if field.findtext("Type") == "2":
            texts.append(header)
    return _from_columns(columns, texts)


def _dbf_table(path: Path) -> Legend:
    """The attribute table that ArcGIS writes beside a map."""
    if not _exists(path):
        return {}
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    for encoding in ("UTF-8", None):
        try:
            meta, _, _, fields = pyogrio.raw.read(path, read_geometry=False, encoding=encoding)
        except (DataLayerError, DataSourceError, UnicodeError):
            continue
        columns = dict(zip(map(str.lower, meta["fields"]), fields, strict=True))
        texts = [header for header, cells in columns.items() if cells.dtype == object]
        return _from_columns(columns, texts) if "value" in columns else {}
    return {}


def _from_columns(columns: Mapping[str, Sequence[Any]], texts: Sequence[str]) -> Legend:
    """The legend in an attribute table. `texts` are the headers of its columns of text."""
    likely = [header for header in texts if _NAME_HEADER.search(header)]
    named = "name" if "name" in texts else next(iter([*likely, *texts]), None)
    levels = [columns[header] for header in ("red", "green", "blue") if header in columns]
    scale = 255 if _are_fractions(levels) else 1
    legend = {}
    for index, value in enumerate(columns["value"]):
        if _CODE.fullmatch(label(value)):
            code = int(label(value))
            name = _name(columns[named][index], code) if named else None
            legend[code] = MapClass(
                name, _color([_number(channel[index]) * scale for channel in levels])
            )
    return legend


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return float("nan")


def _are_fractions(levels: Sequence[Sequence[Any]]) -> bool:
    return not any(_number(cell) > 1 for column in levels for cell in column)


def _exists(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # GDAL also opens names that no file could have
        return False


def _style_entries(style: ElementTree.Element, band: int) -> Iterator[ElementTree.Element]:
    for renderer in style.iter("rasterrenderer"):
        if renderer.get("band", "1") == str(band):
            yield from renderer.iter("paletteEntry")
            # The items of other ramps are limits of ranges.
            yield from renderer.iterfind(".//colorrampshader[@colorRampType='EXACT']/item")


def _qgis_style(path: Path, band: int) -> Legend:
    try:
        style = _parsed(path.read_bytes())
    except OSError:
        return {}
    legend = {}
    for entry in _style_entries(style, band):
        value, color = label(entry.get("value")), entry.get("color", "").lower()
        if _CODE.fullmatch(value):
            name = _name(entry.get("label"), int(value))
            legend[int(value)] = MapClass(name, color if _COLOR.fullmatch(color) else None)
    return legend
