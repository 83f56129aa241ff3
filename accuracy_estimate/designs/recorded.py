"""The sizes of the strata of a sample that records its own design."""

import numpy as np
import pandas as pd

from accuracy_estimate.errors import DesignError, DesignWarning
from accuracy_estimate.labels import match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.sample import Recorded
from accuracy_estimate.units import Areas


def has_every_stratum(recorded: Recorded) -> bool:
    """Whether the strata that have a row make up the whole map."""
    return bool(np.isclose(recorded.strata.sizes.sum(), recorded.total.sizes.sum(), rtol=1e-7))


def check_areas(source: str, recorded: Recorded, given: Areas) -> None:
    """Refuse the user's areas if they differ from the areas that the sample was drawn with."""
    if _fit(recorded, given):
        return
    sizes = recorded.strata.sizes.items()
    drawn = [Notice("stratum_hectares", name=name, size=size) for name, size in sizes]
    raise DesignError.of(
        "areas_contradict_record",
        source=given.source,
        file=source,
        sizes=drawn[:10],
    )


def _fit(recorded: Recorded, given: Areas) -> bool:
    own = recorded.strata.sizes
    spellings = match(own.index, given.sizes.index)
    stratified = recorded.design == "stratified"
    by_class = stratified or len(spellings) == len(own)
    sizes = given.sizes.reindex([spellings.get(name) for name in own.index]).to_numpy()

    def agrees(strata: "pd.Series[float] | None", whole: "pd.Series[float] | None") -> bool:
        """Whether the given sizes match the sampled strata, and their total fits the map."""
        if strata is None or whole is None:
            return False
        if given.sizes.sum() > whole.sum() * 1.001 + 0.5:
            return False
        if not stratified and given.sizes.sum() < whole.sum() * 0.999 - 0.5:
            return False
        return not by_class or bool(np.allclose(sizes, strata, 1e-3, 0.5))

    as_hectares = agrees(own, recorded.total.sizes)
    as_pixels = agrees(recorded.strata.pixels, recorded.total.pixels)
    if given.unit == "ha":
        return as_hectares
    if given.unit == "pixels":
        return as_pixels
    if by_class:  # in any unit
        return as_pixels or bool(np.allclose(sizes / sizes.sum(), own / own.sum(), 1e-3, 5e-4))
    return given.unit == "share" or as_hectares or as_pixels


def recorded_areas(
    source: str, recorded: Recorded, primary_units: int, needs_strata: bool, notices: Notices
) -> Areas:
    """Return the recorded sizes of the strata.

    If some strata have no row, return only the total, or refuse if the design needs strata.
    """
    if has_every_stratum(recorded):
        return recorded.strata
    sampled, total = recorded.strata.sizes.sum(), recorded.total.sizes.sum()
    if needs_strata:
        raise DesignError.of("strata_unlabelled", source=source, option="map", lost=total - sampled)
    chance_of_missing_the_rest = (sampled / total) ** primary_units
    if chance_of_missing_the_rest < 1e-3:
        notices.warn(DesignWarning, "classes_missing", file=source, share=1 - sampled / total)
    return recorded.total
