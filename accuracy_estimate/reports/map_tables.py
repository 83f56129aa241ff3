"""Counts of a map's classes, as rows for the terminal and for CSV."""

import heapq
from collections.abc import Iterator, Mapping
from typing import Any, Protocol

from accuracy_estimate.reports.model import TEXT, Block

_SPECS = {"zone": TEXT, "class": TEXT, "pixels": ",.0f", "area_ha": ",.2f", "map_value": ".0f"}
_MOST_PRINTED = 5000


class Counted(Protocol):
    """What is shown of the raster layer's `Counts`."""

    @property
    def pixels(self) -> Mapping[str, int]: ...
    @property
    def area_ha(self) -> Mapping[str, float | None]: ...
    @property
    def map_values(self) -> Mapping[str, int]: ...
    @property
    def zones(self) -> Mapping[str, "Counted"]: ...
    @property
    def nodata_pixels(self) -> int: ...


def count_rows(counts: Counted, *, by_zone: bool) -> tuple[list[str], Iterator[list[Any]]]:
    """The header and the rows. A map with no known unit has no column of areas."""
    has_area = None not in counts.area_ha.values()
    has_values = bool(counts.map_values) and not by_zone

    def rows() -> Iterator[list[Any]]:
        for zone, inside in (counts.zones if by_zone else {"": counts}).items():
            for name, pixels in inside.pixels.items():
                area = [inside.area_ha[name]] * has_area
                value = [counts.map_values[name]] if has_values else []
                yield [*[zone] * by_zone, name, pixels, *area, *value]

    extra = ["area_ha"] * has_area + ["map_value"] * has_values
    return [*["zone"] * by_zone, "class", "pixels", *extra], rows()


def _block(counts: Counted, *, by_zone: bool) -> Block:
    header, rows = count_rows(counts, by_zone=by_zone)
    size = sum(len(inside.pixels) for inside in (counts.zones.values() if by_zone else [counts]))
    title, specs = "By zone" if by_zone else "Whole map", [_SPECS[name] for name in header]
    if size <= _MOST_PRINTED:
        return Block("count", title, header, specs, list(rows))
    largest = heapq.nlargest(100, rows, key=lambda row: row[1 + by_zone])
    caption = f"These are the 100 largest of {size:,} rows; -o and --json give them all."
    return Block("count", title, header, specs, largest, caption)


def count_parts(counts: Counted) -> list[Block | str]:
    """The whole map, then any zones."""
    zones = [_block(counts, by_zone=True)] if counts.zones else []
    return [_block(counts, by_zone=False), *zones, f"Nodata: {counts.nodata_pixels:,} pixels"]
