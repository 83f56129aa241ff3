"""Open a map and draw its picture, for the local page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from accuracy_estimate.messages import Language
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.readers.options import Options
from accuracy_estimate.workflow.map_picture import picture_of
from accuracy_estimate.workflow.open_stack import open_stack

_SCREEN_DPI = 150


def opened(maps: Any, reading: Mapping[str, Any]) -> Stack:
    """Open the maps as `count_pixels` does. No warning is issued, since that function does it."""
    with Notices() as notices:
        return open_stack(maps, Options({}, **reading), notices)


def plots_on_map(
    stack: Stack, points: pd.DataFrame, names: Mapping[str, str], say: Language
) -> bytes:
    """A PNG of a map of strata, with the points that `draw_sample` drew from it."""
    from accuracy_estimate.reports import figures

    x, y = ("x", "y") if "x" in points else ("map_x", "map_y")
    picture = picture_of(stack, "", points[x], points[y])
    return figures.picture(figures.map_figure(picture, names, {}, say), "png", _SCREEN_DPI)
