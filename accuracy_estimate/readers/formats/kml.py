"""The placemarks of a KML file, as Google Earth and GIS programs write them.

GDAL's plain KML driver drops ExtendedData, and LIBKML is not in every build, so the XML is read
here. Links are never followed, and a document type, which could declare entities, is refused.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.files import Input
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.formats.descriptions import described_fields
from accuracy_estimate.readers.table import Table, from_frame

_BLOCK = 2**20
_OWN_FIELDS = ("name", "description", "folder")
_OFF_CENTRE = 0.1  # how far a plot's point may be from its outline's centre, in outline widths


class NoPlacemarksError(InputError):
    """The file holds only links, images or styles."""


@dataclass
class _Placemark:
    fields: dict[str, str]
    shape: Any


def _text(element: Element | None) -> str:
    return "" if element is None else "".join(element.itertext()).strip()


def _coordinates(element: Element) -> list[tuple[float, float]]:
    text = ",".join(part.strip() for part in _text(element.find(".//coordinates")).split(","))
    return [(float(x), float(y)) for x, y, *_ in (point.split(",") for point in text.split())]


def _shape(placemark: Element) -> Any:
    """Return a placemark's polygons, or else its points, or else its lines."""
    import shapely

    polygons = [
        shapely.Polygon(rings[0], rings[1:])
        for polygon in placemark.iter("Polygon")
        if (rings := [_coordinates(ring) for ring in polygon.iter("LinearRing")])
    ]
    if polygons:
        return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    if points := [xy for point in placemark.iter("Point") for xy in _coordinates(point)]:
        return shapely.Point(points[0]) if len(points) == 1 else shapely.MultiPoint(points)
    lines = [*placemark.iter("LineString"), *placemark.iter("LinearRing")]
    return shapely.MultiLineString([_coordinates(line) for line in lines]) if lines else None


def _fields(placemark: Element, folder: str) -> dict[str, str]:
    fields = {data.get("name", ""): _text(data.find("value")) for data in placemark.iter("Data")}
    fields |= {data.get("name", ""): _text(data) for data in placemark.iter("SimpleData")}
    # Google Earth can edit a name and a description, but not the data. So where they differ, the
    # description may hold a correction, and both are kept.
    for name, value in described_fields(placemark.find("description")).items():
        if not fields.get(name):
            fields[name] = value
        elif value and value != fields[name]:
            fields[f"{name} (description)"] = value
    own = {"name": _text(placemark.find("name")), "folder": folder}
    for name, value in own.items():
        if value and fields.setdefault(name, value) != value:
            fields[f"placemark {name}"] = value
    return fields


class _Collector(TreeBuilder):
    """Collect each placemark at its end tag, so that the whole document is never in memory."""

    def __init__(self, source: str) -> None:
        super().__init__()
        self.source = source
        self.placemarks: list[_Placemark] = []
        self.names: set[str] = set()
        self.folders: list[Element] = []

    def doctype(self, *_: object) -> None:
        raise InputError.of("kml_doctype", source=self.source)

    def start(self, tag: Any, attrs: Any, /) -> Element:
        element = super().start(tag.rpartition("}")[2], attrs)
        if element.tag in ("Folder", "Document"):
            self.folders.append(element)
        return element

    def end(self, tag: str, /) -> Element:
        element = super().end(tag.rpartition("}")[2])
        if element.tag in ("Folder", "Document"):
            self.folders.pop()
        elif element.tag == "Placemark":
            folder = _text(self.folders[-1].find("name")) if self.folders else ""
            fields = _fields(element, folder)
            self.placemarks.append(_Placemark(fields, _shape(element)))
            self.names.update(fields)
            limits.check_shape(self.source, len(self.placemarks), len(self.names))
            element.clear()
            if self.folders and len(self.folders[-1]) and self.folders[-1][-1] is element:
                del self.folders[-1][-1]
        return element


def _placemarks(file: Input) -> list[_Placemark]:
    from shapely.errors import ShapelyError

    collector = _Collector(file.name)
    parser = XMLParser(target=collector)
    try:
        with file.open() as stream:
            parser.feed(stream.read(_BLOCK).lstrip())
            while block := stream.read(_BLOCK):
                parser.feed(block)
        parser.close()
    except InputError:
        raise
    except (ParseError, ValueError, LookupError, ShapelyError) as error:
        raise InputError.of("kml_unreadable", source=file.name, reason=str(error)) from error
    if not collector.placemarks:
        raise NoPlacemarksError.of("kml_no_placemarks", source=file.name)
    return collector.placemarks


def _is_outline_of(outline: _Placemark, point: _Placemark) -> bool:
    """Whether both are the same plot: they share a centre, and their data do not conflict."""
    west, _, east, _ = outline.shape.bounds
    if outline.shape.centroid.distance(point.shape) > _OFF_CENTRE * (east - west):
        return False
    return all(
        point.fields.get(name) in (None, "", value)
        for name, value in outline.fields.items()
        if value and name not in _OWN_FIELDS
    )


def _by_layer(placemarks: list[_Placemark]) -> dict[str, list[_Placemark]]:
    """Group the placemarks into layers.

    A point and the outline of the same plot become one placemark. If any other outline surrounds a
    point, the other outlines form a separate layer.
    """
    import shapely

    dimensions = shapely.get_dimensions([mark.shape for mark in placemarks])
    points = [mark for mark, d in zip(placemarks, dimensions, strict=True) if d < 1]
    outlines = [mark for mark, d in zip(placemarks, dimensions, strict=True) if d >= 1]
    if not points or not outlines:
        return {"placemarks": placemarks}
    tree = shapely.STRtree([point.shape for point in points])
    other_outlines, holds_points = [], False
    for outline in outlines:
        inside = [points[index] for index in tree.query(outline.shape)]
        same_plot = [point for point in inside if _is_outline_of(outline, point)]
        if len(inside) == len(same_plot) == 1:
            same_plot[0].fields = outline.fields | {
                k: v for k, v in same_plot[0].fields.items() if v
            }
            same_plot[0].shape = outline.shape
        else:
            other_outlines.append(outline)
            holds_points |= bool(inside)
    if holds_points:
        return {"points": points, "polygons": other_outlines}
    return {"placemarks": points + other_outlines}


def _table(source: str, placemarks: list[_Placemark]) -> Table:
    import shapely

    frame = pd.DataFrame([mark.fields for mark in placemarks], dtype=object)
    if "folder" in frame and frame["folder"].nunique(dropna=False) == 1:
        frame = frame.drop(columns="folder")
    geometry = shapely.to_wkb(np.array([mark.shape for mark in placemarks], dtype=object))
    return replace(from_frame(source, frame), geometry=geometry, crs="EPSG:4326")


def layers(file: Input) -> dict[str, Callable[[], Table]]:
    """Return a reader for each layer. The folders are combined, and a column names the folder."""
    by_layer = _by_layer(_placemarks(file))
    if len(by_layer) == 1:
        return {name: partial(_table, file.name, marks) for name, marks in by_layer.items()}
    return {
        name: partial(_table, Notice("layer_source", file=file.name, name=quoted(name)), marks)
        for name, marks in by_layer.items()
    }
