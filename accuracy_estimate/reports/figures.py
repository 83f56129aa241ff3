"""The report's figures. They do not use pyplot, so they need no screen."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.messages import Language
from accuracy_estimate.reports.canvas import (
    GREEN,
    GREY,
    INK,
    ORANGE,
    RULE,
    WIDTH,
    axes_within,
    house_style,
    inches_across,
    line_count,
    picture,
    reach,
    wrapped,
)
from accuracy_estimate.reports.map_chart import map_figure
from accuracy_estimate.reports.model import amount_spec
from accuracy_estimate.reports.names import with_names
from accuracy_estimate.reports.rates_chart import rates_figure
from accuracy_estimate.reports.tables import area_spec

__all__ = [
    "assessment_figure",
    "assessment_figures",
    "figure_names",
    "forest_figure",
    "map_figure",
    "picture",
    "rates_figure",
]

_MOST_CLASSES = 60
_ANNOTATED_CLASSES = 10
_TALLEST = 9.0  # inches that leave room for a caption on A4


def _by_class(names: Iterable[str], right: float, bottom: float) -> tuple[Figure, Any, Any]:
    """A figure with a row for each class, the first at the top. Margins are in inches."""
    labels, top = wrapped(names, 40, 2), 0.32
    row_height = max(0.4 if len(labels) < 12 else 0.32, 0.14 * line_count(labels))
    figure = Figure((WIDTH, top + bottom + len(labels) * row_height))
    axes = axes_within(figure, min(inches_across(labels), WIDTH / 2) + 0.12, right, top, bottom)
    axes.set(ylim=(len(labels) - 0.5, -0.5), yticks=[])
    # Plain texts are several times quicker to draw than ticks.
    for row, label in enumerate(labels):
        axes.text(-0.015, row, label, ha="right", va="center", transform=axes.get_yaxis_transform())
    return figure, axes, np.arange(len(labels))


def _areas(assessment: Assessment, say: Language) -> Figure:
    """Draw the areas. Each class has its own scale from zero, so that small classes are legible."""
    area, spec = assessment.area, area_spec(assessment)
    amounts = [
        "{}  ({} – {})".format(*(say.number(value, spec) for value in row))
        for row in area[["estimate", "lower", "upper"]].to_numpy()
    ]
    right = min(inches_across(amounts, 7) + 0.2, WIDTH / 3)
    figure, axes, rows = _by_class(area.index, right, 0.28)
    scale = area["upper"].clip(lower=assessment.mapped_area).replace(0, 1).to_numpy()
    has_map = bool(assessment.mapped_area.notna().any())
    if has_map:
        axes.barh(
            rows - 0.2, assessment.mapped_area / scale, 0.38, color=GREY, label=say("column_mapped")
        )
        for row, mapped in zip(rows, assessment.mapped_area, strict=True):
            text = say.number(mapped, spec)
            axes.text(1.03, row - 0.2, text, va="center", size=7, color="#5b6661")
    lower_rows = rows + 0.2 if has_map else rows
    axes.barh(
        lower_rows,
        area["estimate"] / scale,
        0.38,
        xerr=reach(area) / scale,
        error_kw={"ecolor": INK, "capsize": 2, "elinewidth": 1},
        color=GREEN,
        label=say("legend_estimate", level=100 * assessment.confidence),
    )
    for row, text in zip(lower_rows, amounts, strict=True):
        axes.text(1.03, row, text, va="center", size=7)
    axes.set(
        xlim=(0, 1.01),
        xticks=[],
        xlabel=say("axis_own_scale", unit=say(f"unit_{assessment.area_unit}")),
    )
    axes.spines["bottom"].set_visible(False)
    figure.legend(loc="upper center", ncols=2)
    return figure


def _accuracy(assessment: Assessment, say: Language) -> Figure:
    figure, axes, rows = _by_class(assessment.area.index, 0.12, 0.45)
    for key, shift, style in (
        ("users_accuracy", -0.16, {"color": GREEN, "fmt": "o"}),
        ("producers_accuracy", 0.16, {"color": ORANGE, "fmt": "s"}),
    ):
        table = getattr(assessment, key)
        axes.errorbar(
            table["estimate"],
            rows + shift,
            xerr=reach(table),
            markersize=4,
            elinewidth=1,
            capsize=2,
            label=say(key),
            **style,
        )
    axes.set(xlim=(-0.02, 1.02), xlabel=say("axis_accuracy", level=100 * assessment.confidence))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: say.number(value, ".1f")))
    axes.hlines(rows[1:] - 0.5, -0.02, 1.02, color=RULE, linewidth=0.8, zorder=0)
    axes.grid(axis="x", color=RULE)
    figure.legend(loc="upper center", ncols=2)
    return figure


def _matrix_frame(names: Sequence[str], say: Language) -> tuple[Figure, Any]:
    """Axes with the classes down and across. Names that do not fit across are numbered."""
    down = wrapped(names, 34, 2)
    size = len(down)
    font = 8 if size <= _ANNOTATED_CLASSES else 6.5 if size <= 30 else 4
    right, bottom = 1.0, 0.1
    left = min(inches_across(down, font), WIDTH / 2) + 0.35
    cell_width = (WIDTH - left - right) / size
    across = wrapped(names, max(3, int(12 * cell_width)), 3)
    words_broken = [name.split() for name in across] != [name.split() for name in names]
    if size > _ANNOTATED_CLASSES or words_broken or inches_across(across, font) > cell_width:
        numbers = [str(index + 1) for index in range(size)]
        if down != numbers:
            down = [f"{name} ({number})" for number, name in zip(numbers, down, strict=True)]
            left += inches_across([f" ({size})"], font)
        across = numbers
    top = 0.31 + 0.14 * line_count(across)
    height = min(1.2 + 0.4 * size, 1 + 0.29 * max(size, 14), _TALLEST)
    height = max(height, top + bottom + size * line_count(down) * 1.25 * font / 72)
    figure = Figure((WIDTH, height))
    axes = axes_within(figure, left, right, top, bottom)
    beside = {"ha": "right", "va": "center", "transform": axes.get_yaxis_transform()}
    above = {"ha": "center", "va": "bottom", "transform": axes.get_xaxis_transform()}
    for index in range(size):
        axes.text(-0.015, index, down[index], size=font, **beside)
        axes.text(index, 1 + 0.05 / height, across[index], size=font, **above)
    middle = axes.get_position().get_points().mean(axis=0)
    figure.text(middle[0], 1 - 0.08 / height, say("reference"), ha="center", va="top")
    figure.text(0.008, middle[1], say("map"), rotation=90, va="center")
    axes.set(xlim=(-0.5, size - 0.5), ylim=(size - 0.5, -0.5), xticks=[], yticks=[])
    axes.set_axis_off()
    return figure, axes


def _matrix(assessment: Assessment, say: Language) -> Figure:
    """Draw the error matrix. The colour scale is logarithmic, since the smallest errors matter."""
    shares, size = assessment.error_matrix.to_numpy(), len(assessment.error_matrix)
    figure, axes = _matrix_frame(list(assessment.error_matrix.index), say)
    norm = LogNorm(min(shares[shares > 0].min(), 0.001), 1)
    edges = np.arange(size + 1) - 0.5
    mesh = axes.pcolormesh(
        edges,
        edges,
        np.ma.masked_equal(shares, 0),
        cmap="YlGn",
        norm=norm,
        edgecolors=RULE,
        linewidth=0.4,
    )
    for (row, column), share in np.ndenumerate(shares if size <= _ANNOTATED_CLASSES else []):
        if share:
            ink = "white" if norm(share) > 0.6 else INK
            axes.text(
                column, row, say.number(share, ".2%"), ha="center", va="center", size=7, color=ink
            )
    box = axes.get_position()
    scale = figure.add_axes((box.x1 + 0.015, box.y0, 0.015, box.height))
    ticks = FuncFormatter(lambda value, _: say("percent", value=100 * value))
    figure.colorbar(mesh, cax=scale, format=ticks, label=say("axis_share"))
    scale.yaxis.set_minor_locator(NullLocator())
    return figure


_DRAWERS = {"areas": _areas, "accuracy": _accuracy, "matrix": _matrix}


def figure_names(assessment: Assessment) -> list[str]:
    """Return the names of the figures: `areas` and, if there is a map, `accuracy` and `matrix`.

    The list is empty if there are too many classes for a legible figure.
    """
    if len(assessment.area) > _MOST_CLASSES:
        return []
    return ["areas"] if assessment.counts.empty else list(_DRAWERS)


def assessment_figure(name: str, assessment: Assessment, say: Language) -> Figure:
    """Draw the figure `name`, which is one of `figure_names`."""
    with house_style():
        return _DRAWERS[name](with_names(assessment, say), say)


def assessment_figures(assessment: Assessment, say: Language) -> dict[str, Figure]:
    """Every figure of an assessment, by name."""
    return {name: assessment_figure(name, assessment, say) for name in figure_names(assessment)}


def forest_figure(forest: pd.DataFrame, level: float, say: Language) -> Figure:
    """Forest cover at each date, and its loss and gain between dates."""
    with house_style():
        figure = Figure((WIDTH, 2.9), layout="constrained")
        quantities = list(dict.fromkeys(forest["quantity"]))
        panels = figure.subplots(1, len(quantities), squeeze=False)[0]
        for axes, quantity in zip(panels, quantities, strict=True):
            rows = forest[forest["quantity"] == quantity]
            places, estimated = np.arange(len(rows)), bool(rows["estimate"].notna().any())
            axes.bar(
                places - 0.2 if estimated else places,
                rows["mapped"],
                0.38,
                color=GREY,
                label=say("column_mapped"),
            )
            if estimated:
                label = say("legend_estimate", level=100 * level)
                axes.bar(
                    places + 0.2,
                    rows["estimate"],
                    0.38,
                    yerr=reach(rows),
                    capsize=2,
                    color=GREEN,
                    label=label,
                )
            most_horizontal_labels = 3 if quantity == "cover" else 2
            axes.set_xticks(
                places,
                wrapped(rows["period"], 30, 1),
                parse_math=False,
                rotation=90 if len(rows) > most_horizontal_labels else 0,
            )
            axes.set_title(f"{say(f'forest_{quantity}')} (ha)", size=9)
            spec = amount_spec([rows["mapped"].max()])
            axes.yaxis.set_major_formatter(
                FuncFormatter(lambda v, _, spec=spec: say.number(v, spec))
            )
        if len(panels) > 2:
            top = max(axes.get_ylim()[1] for axes in panels[1:])
            for axes in panels[1:]:
                axes.set_ylim(0, top)
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
        return figure
