"""Counts of a map's classes, as rows for the terminal and for CSV."""

from collections.abc import Mapping
from typing import Any

from accuracy_estimate.reports.model import TEXT, Block

_SPECS = {"zone": TEXT, "class": TEXT, "pixels": ",.0f", "area_ha": ",.2f", "map_value": ".0f"}


def count_rows(counts: Mapping[str, Any], *, by_zone: bool) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of `Counts.to_dict()`. A map with no known unit has no area column."""
    zones = counts["zones"] if by_zone else {"": counts}
    first: dict[str, Any] = next(
        (c for z in zones.values() for c in z["classes"].values()), {"pixels": 0}
    )
    fields = [name for name, value in first.items() if value is not None]
    rows = [
        [*[zone] * by_zone, name, *(found[field] for field in fields)]
        for zone, inside in zones.items()
        for name, found in inside["classes"].items()
    ]
    return [*["zone"] * by_zone, "class", *fields], rows


def count_parts(counts: Mapping[str, Any]) -> list[Block | str]:
    """The whole map, then any zones."""
    parts: list[Block | str] = []
    for title, by_zone in (("Whole map", False), ("By zone", True))[: 1 + ("zones" in counts)]:
        header, rows = count_rows(counts, by_zone=by_zone)
        parts.append(Block("count", title, header, [_SPECS[name] for name in header], rows))
    return [*parts, f"Nodata: {counts['nodata_pixels']:,} pixels"]
