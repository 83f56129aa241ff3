"""Counts of classes and of drawn plots, as rows for the terminal and for CSV."""

import heapq
from collections.abc import Iterator, Mapping
from operator import itemgetter
from typing import Any, Protocol

from accuracy_estimate.messages import Language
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
    header = ["zone", "class", "pixels"] if by_zone else ["class", "pixels"]
    if None not in counts.area_ha.values():
        header.append("area_ha")
    if counts.map_values and not by_zone:
        header.append("map_value")

    def rows() -> Iterator[list[Any]]:
        for zone, zone_counts in (counts.zones if by_zone else {"": counts}).items():
            for name, pixels in zone_counts.pixels.items():
                row = [zone, name, pixels] if by_zone else [name, pixels]
                if "area_ha" in header:
                    row.append(zone_counts.area_ha[name])
                if "map_value" in header:
                    row.append(counts.map_values[name])
                yield row

    return header, rows()


def _block(counts: Counted, say: Language, *, by_zone: bool) -> Block:
    columns, rows = count_rows(counts, by_zone=by_zone)
    size = sum(
        len(zone_counts.pixels) for zone_counts in (counts.zones.values() if by_zone else [counts])
    )
    title = say("shown_by_zone" if by_zone else "shown_whole_map")
    header = [say(f"heading_{name}") for name in columns]
    specs = [_SPECS[name] for name in columns]
    pixels_column = columns.index("pixels")
    if size <= _MOST_PRINTED:
        shown, caption = list(rows), ""
    else:
        shown, caption = (
            heapq.nlargest(100, rows, key=itemgetter(pixels_column)),
            say("shown_largest", n=size),
        )
    # The codes stay in view, because other commands take them.
    if names := getattr(counts, "names", None):
        header.insert(pixels_column, say("legend_heading_name"))
        specs.insert(pixels_column, TEXT)
        for row in shown:
            row.insert(pixels_column, say.format_field(names.get(row[pixels_column - 1], ""), ""))
    return Block("count", title, header, specs, shown, caption)


def count_parts(counts: Counted, say: Language) -> list[Block | str]:
    """The whole map, then any zones."""
    parts: list[Block | str] = [_block(counts, say, by_zone=False)]
    if counts.zones:
        parts.append(_block(counts, say, by_zone=True))
    return [*parts, say("shown_nodata", n=counts.nodata_pixels)]


class Drawn(Protocol):
    """What is shown of a drawn sample."""

    def to_dict(self) -> dict[str, Any]: ...


def draw_parts(sample: Drawn, say: Language) -> list[Block | str]:
    """The number of plots in each stratum."""
    drawn = sample.to_dict()
    design = say(f"shown_{drawn['design'].replace('-', '_')}")
    title = say("shown_draw", n=drawn["total"], design=design, seed=drawn["seed"])
    header = [say("heading_stratum"), say("heading_n")]
    return [Block("draw", title, header, [TEXT, ",.0f"], list(drawn["allocation"].items()))]
