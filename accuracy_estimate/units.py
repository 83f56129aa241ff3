"""Units of area, and the areas of classes together with their unit."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

HECTARES_IN = {"ha": 1.0, "kha": 1e3, "Mha": 1e6, "km2": 100.0, "m2": 1e-4, "acres": 0.40468564224}
UNITS = ("pixels", *HECTARES_IN, "share")
UNKNOWN = "unknown"
POPULATION_SIZE = "--population-size"  # the source of a size that counts units of any kind


@dataclass(frozen=True)
class Areas:
    """The size of each class or stratum, and its pixel count where that is known as well.

    `means` are the means of the map's value over all the units of each stratum.
    """

    source: str
    sizes: pd.Series[float]
    unit: str
    pixels: pd.Series[float] | None = None
    means: pd.Series[float] | None = None

    def converted(self, pixel_size: float | None) -> Areas:
        """Convert to hectares if the unit or `pixel_size` allows it. Otherwise keep the unit."""
        if self.unit in HECTARES_IN:
            hectares = self.sizes * HECTARES_IN[self.unit]
            derived = hectares / pixel_size if pixel_size else None
            pixels = derived if self.pixels is None else self.pixels
            return replace(self, sizes=hectares, unit="ha", pixels=pixels)
        if self.unit == "share":
            return self
        if pixel_size:
            return replace(self, sizes=self.sizes * pixel_size, unit="ha", pixels=self.sizes)
        counts = self.unit == "pixels" or bool((self.sizes % 1 == 0).all())
        return replace(self, pixels=self.sizes if counts else None)

    def pixel_size(self) -> float | None:
        """Give the hectares per pixel, if they are known and the same in every class."""
        if self.pixels is None or self.unit not in HECTARES_IN or not self.pixels.sum():
            return None
        hectares = self.sizes * HECTARES_IN[self.unit]
        # Twelve digits turn 0.09000000000000001 back into the 0.09 that R would be given.
        size = float(f"{hectares.sum() / self.pixels.sum():.12g}")
        pairs = zip(hectares, self.pixels * size, strict=True)
        return size if all(math.isclose(a, b, rel_tol=1e-9) for a, b in pairs) else None

    def renamed(self, names: dict[str, str]) -> Areas:
        """Rename the classes. The areas of classes that get the same name are added up."""

        def apply(values: pd.Series[float]) -> pd.Series[float]:
            found = values.set_axis([names.get(name, name) for name in values.index])
            return found if found.index.is_unique else found.groupby(level=0, sort=False).sum()

        pixels = None if self.pixels is None else apply(self.pixels)
        sizes, means = apply(self.sizes), self.means
        if means is not None and len(sizes) < len(self.sizes):
            means = apply(means * self.sizes) / sizes
        elif means is not None:
            means = apply(means)
        return Areas(self.source, sizes, self.unit, pixels, means)
