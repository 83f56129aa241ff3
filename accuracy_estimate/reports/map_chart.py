"""The picture of a map, with its legend, its plots and a scale bar."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from accuracy_estimate.messages import Language
from accuracy_estimate.reports.canvas import (
    INK,
    WIDTH,
    axes_within,
    house_style,
    inches_across,
    wrapped,
)
from accuracy_estimate.reports.model import MapPicture, shown_names

# Paul Tol's "muted" scheme, then three colours of Okabe and Ito: both are for colour blindness.
_PALETTE = (
    *("#117733", "#ddcc77", "#882255", "#88ccee", "#332288", "#cc6677"),
    *("#44aa99", "#999933", "#aa4499", "#e69f00", "#0072b2", "#d55e00"),
)
_OTHER = "#d0d0d0"
_MOST_IN_LEGEND = 25
_MOST_PLOTS = 20_000  # more would hide the map
_TALLEST = 6.0  # inches
_LEGEND_SIZE = 7.5
_MARGIN, _FOOT = 0.08, 0.42  # inches; the foot holds the scale bar


def _class_colors(picture: MapPicture, given: Mapping[str, str]) -> dict[int, str]:
    """The colours of the most frequent classes, by their position. The rest get none."""
    cells = np.asarray(picture.cells)
    sizes = np.bincount(cells[cells >= 0], minlength=len(picture.classes))
    taken = {given[name].lower() for name in picture.classes if given.get(name)}
    free = [color for color in _PALETTE if color not in taken]
    shown: dict[int, str | None] = {}
    spare = len(free)
    for index in np.argsort(-sizes, kind="stable")[:_MOST_IN_LEGEND].tolist():
        if color := given.get(picture.classes[index]):
            shown[index] = color
        elif spare:
            shown[index] = None
            spare -= 1
    # The two largest classes take the calm colours, so that changes and rare classes stand out.
    by_size = [index for index, color in shown.items() if not color]
    chosen = dict(zip(sorted(by_size[:2]) + sorted(by_size[2:]), free, strict=False))
    return {index: shown[index] or chosen[index] for index in sorted(shown)}


def _legend(
    picture: MapPicture, colors: Mapping[int, str], names: Mapping[str, str], say: Language
) -> tuple[list[Any], list[str]]:
    classes = [picture.classes[index] for index in colors]
    labels = wrapped(shown_names(classes, names, say).values(), 38, 3)
    fills = list(colors.values())
    if others := len(picture.classes) - len(colors):
        labels.append(say("chart_other_classes", n=others))
        fills.append(_OTHER)
    return [Patch(facecolor=fill, edgecolor=INK, linewidth=0.3) for fill in fills], labels


def _scale_bar(axes: Any, metres_across: float, inches_high: float, say: Language) -> None:
    """A round distance of at most a third of the map's width, under its left corner."""
    power = 10.0 ** math.floor(math.log10(metres_across / 3))
    metres = max((n for n in (2, 5) if n * power <= metres_across / 3), default=1) * power
    text = f"{say.number(metres, 'g')} m"
    if metres >= 1000:
        text = f"{say.number(metres / 1000, ',.0f')} km"
    end, level = metres / metres_across, -0.2 / inches_high
    place = {"transform": axes.transAxes, "clip_on": False, "color": INK}
    axes.plot([0, end], [level, level], linewidth=2.5, solid_capstyle="butt", **place)
    axes.text(end, level, f"  {text}", va="center", **place)


def _draw_plots(axes: Any, plots: Any) -> Any:
    """Draw plots as dark dots with a light rim, which show on any colour.

    The more plots there are, the smaller the dots.
    """
    size = float(np.clip(75 / math.sqrt(len(plots)), 1, 4))
    shown = plots[:: math.ceil(len(plots) / _MOST_PLOTS)]
    style = {"color": "black", "markeredgecolor": "white", "markeredgewidth": size / 7}
    (dots,) = axes.plot(*shown.T, "o", markersize=size, clip_on=False, **style)
    dots.set_rasterized(len(shown) > 2000)  # or an SVG grows by megabytes
    return dots


def _legend_height(labels: Sequence[str]) -> float:
    lines = sum(label.count("\n") + 1 for label in labels)
    return (1.25 * lines + 0.5 * len(labels) + 2) * _LEGEND_SIZE / 72


def map_figure(
    picture: MapPicture, names: Mapping[str, str], colors: Mapping[str, str], say: Language
) -> Figure:
    """The map on the left and its legend on the right. `names` and `colors` are by class."""
    cells, plots = np.asarray(picture.cells), np.reshape(picture.plots, (-1, 2))
    rows, columns = cells.shape
    cell_width, cell_height = picture.cell_size or (1, 1)
    shape = rows * cell_height / (columns * cell_width)
    shown = _class_colors(picture, colors)
    fills = [shown.get(index, _OTHER) for index in range(len(picture.classes))]
    palette = np.round(255 * to_rgba_array([*fills, "white"])).astype(np.uint8)  # −1 is the last
    with house_style():
        handles, labels = _legend(picture, shown, names, say)
        if len(plots):
            labels.append(say("chart_plots", n=len(plots)))
        legend_width = inches_across(labels, _LEGEND_SIZE) + 0.6
        width = min(WIDTH - legend_width - 2 * _MARGIN, _TALLEST / shape)
        height = max(width * shape + _MARGIN + _FOOT, _legend_height(labels))
        left = (WIDTH - legend_width - width) / 2
        figure = Figure((WIDTH, height))
        below = height - _MARGIN - width * shape
        axes = axes_within(figure, left, WIDTH - left - width, _MARGIN, below)
        extent = (0, columns, rows, 0)
        axes.imshow(
            palette[cells], extent=extent, origin="upper", aspect="auto", interpolation="none"
        )
        axes.set(xlim=extent[:2], ylim=extent[2:])
        axes.set_axis_off()
        if len(plots):
            handles.append(_draw_plots(axes, plots))
        if picture.cell_size:
            _scale_bar(axes, columns * cell_width, width * shape, say)
        corner = ((left + width + 0.08) / WIDTH, 1)
        figure.legend(
            handles, labels, loc="upper left", bbox_to_anchor=corner, fontsize=_LEGEND_SIZE
        )
        return figure
