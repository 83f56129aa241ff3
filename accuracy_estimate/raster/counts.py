"""Pixel counts and areas under their labels: what `count` returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import MapWarning
from accuracy_estimate.labels import transition_separator
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices, told_as_json
from accuracy_estimate.raster.background import background_doubt, warn_of_revived
from accuracy_estimate.raster.bands import Band
from accuracy_estimate.raster.cell_area import CellAreas
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tags import code_labels
from accuracy_estimate.raster.tally import Tally
from accuracy_estimate.raster.windows import Array

if TYPE_CHECKING:
    import pandas as pd

_MANY_CODES = 100


@dataclass(frozen=True, eq=False, repr=False)
class Counts(Mapping[str, int]):
    """The number of pixels and the area of each class, or of each transition.

    `count_pixels` and `add_buffer_stratum` return it. It is a mapping from the label of a class,
    which is a string, to its number of pixels. You can pass it to any function that takes areas.

    Attributes
    ----------
    pixels : dict
        The number of pixels of each class.
    area_ha : dict
        The area of each class in hectares. The values are None if the map has no CRS.
    nodata_pixels : int
        The number of pixels of the grid that were not counted in any class.
    zones : dict of Counts
        The counts of each zone, by name. It is empty unless `zones` was given.
    map_values : dict
        The value of each class in the transition map. It is empty unless that map was written.
    warnings, notes, assumptions : tuple
        What to check before you publish, how the inputs were read, and what was assumed.
        See `help(accuracy_estimate)`.

    Examples
    --------
    >>> from accuracy_estimate import count_pixels
    >>> from io import BytesIO
    >>> grid = b'''ncols 4 nrows 3 xllcorner 500000 yllcorner 0 cellsize 100
    ... 1 1 1 1
    ... 1 1 1 2
    ... 1 1 2 2'''
    >>> counts = count_pixels(BytesIO(grid), map_crs="EPSG:32631", nodata=2)
    >>> counts["1"], counts.nodata_pixels
    (9, 3)
    >>> list(counts.to_frame().columns)
    ['pixels', 'area_ha']
    >>> counts.to_dict()["classes"]["1"]["pixels"]
    9
    """

    pixels: Mapping[str, int]
    area_ha: Mapping[str, float | None]
    nodata_pixels: int = 0
    zones: Mapping[str, Counts] = field(default_factory=dict)
    map_values: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()
    notes: tuple[Notice, ...] = ()
    assumptions: tuple[Choice, ...] = ()

    def __getitem__(self, name: str) -> int:
        return self.pixels[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.pixels)

    def __len__(self) -> int:
        return len(self.pixels)

    def _classes(self) -> dict[str, dict[str, Any]]:
        classes = {
            name: {"pixels": n, "area_ha": self.area_ha[name]} for name, n in self.pixels.items()
        }
        for name, value in self.map_values.items():
            classes[name]["map_value"] = value
        return classes

    def to_dict(self) -> dict[str, Any]:
        """Give the counts as plain data, as the command `count --json` prints them.

        Returns
        -------
        dict
            `["classes"][code]` has the `pixels` and the `area_ha` of a class.
            `docs/reference.md` lists all the keys.
        """
        zones = {name: {"classes": zone._classes()} for name, zone in self.zones.items()}
        return {
            "classes": self._classes(),
            "nodata_pixels": self.nodata_pixels,
            **({"zones": zones} if zones else {}),
            **told_as_json(self),
        }

    def to_frame(self) -> pd.DataFrame:
        """Give the counts as a table.

        Returns
        -------
        DataFrame
            One row for each class. The columns are `pixels` and, if the areas are known, `area_ha`.
        """
        import pandas as pd

        frame = pd.DataFrame({"pixels": self.pixels, "area_ha": self.area_ha})
        return frame.dropna(axis=1).rename_axis("class")

    def __repr__(self) -> str:
        return repr(self.to_frame())

    def _repr_html_(self) -> str:
        return self.to_frame().to_html()


def separator_for(columns: Sequence[Array]) -> str:
    """Return the separator that goes between the dates in the labels of these codes."""
    return transition_separator(int(end(c)) for c in columns if len(c) for end in (np.min, np.max))


def labels_of(
    columns: Sequence[Array], separator: str, names: Mapping[int, str] | None = None
) -> list[str]:
    """Return the label of each row of codes, such as `113` or `11_42_42`.

    `names` has the labels that a single map records for its own codes.
    """
    if names:
        return [names.get(code) or str(code) for code in columns[0].tolist()]
    pattern = separator.join(["%d"] * len(columns))
    return [pattern % row for row in zip(*(column.tolist() for column in columns), strict=True)]


def labelled(stack: Stack, tally: Tally, cells: CellAreas, separator: str) -> Counts:
    """The counts of a tally whose columns are all dates."""
    names, hectares = labels_of(tally.columns, separator, code_labels(stack)), tally.hectares(cells)
    areas = [None] * len(names) if hectares is None else hectares.tolist()
    return Counts(
        dict(zip(names, tally.pixels.tolist(), strict=True)), dict(zip(names, areas, strict=True))
    )


def check_codes(stack: Stack, tally: Tally, notices: Notices) -> None:
    """Warn about codes that may not be classes."""
    if not len(tally.pixels):
        notices.warn(MapWarning, "all_nodata", file=stack.name)
        return
    with_zero = []
    for index, (layer, column) in enumerate(zip(stack.layers, tally.columns, strict=False)):
        codes = set(np.unique(column).tolist())
        if isinstance(layer, Band) and layer.in_picture:
            continue  # its values are colours, and the user has been told
        warn_of_revived(layer, codes, stack, notices)
        if len(codes) > _MANY_CODES:
            notices.warn(MapWarning, "many_codes", file=layer.name, n=len(codes))
        elif stack.without_nodata or (isinstance(layer, Band) and layer.nodata_given):
            continue
        elif doubt := background_doubt(stack, index, codes):
            notices.decide(doubt, warning=MapWarning)
        elif 0 in codes and len(codes) > 2 and not (layer.marks_gaps or layer.nodata):
            # With one other code, 0 is the second class, as in a map of forest and non-forest.
            with_zero.append(layer.name)
    if with_zero:
        reason = Notice("zero_is_class", files=with_zero)
        notices.decide(Choice("nodata", "none", Basis.ASSUMED, reason, (0,)))
