"""The chart of loss, gain and net change a year."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from accuracy_estimate.messages import Language
from accuracy_estimate.reports.canvas import (
    GREEN,
    GREY,
    INK,
    RULE,
    WIDTH,
    axes_within,
    house_style,
    inches_across,
    reach,
    wrapped,
)
from accuracy_estimate.reports.model import amount_spec

_QUANTITIES = ("loss", "gain", "net")
_TICK_SIZE = 6.5
_GAP = 0.25  # inches between panels


def _bars(axes: Any, rows: pd.DataFrame, estimated: bool, level: float, say: Language) -> None:
    places = np.arange(len(rows))
    mapped_places = places - 0.19 if estimated else places
    axes.barh(mapped_places, rows["mapped"], 0.36, color=GREY, label=say("column_mapped"))
    if estimated:
        axes.barh(
            places + 0.19,
            rows["estimate"],
            0.36,
            xerr=reach(rows),
            error_kw={"ecolor": INK, "capsize": 2, "elinewidth": 1},
            color=GREEN,
            label=say("legend_estimate", level=100 * level),
        )


def _scale(
    amounts: pd.DataFrame, inches: float, say: Language
) -> tuple[tuple[float, float], Any, list[str]]:
    """The limits, ticks and tick labels of all panels, so that their bars can be compared."""
    low, high = min(0, amounts.min().min()), max(0, amounts.max().max())
    if low == high:
        low, high = -1, 1
    ticks = np.asarray(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high))
    step = ticks[1] - ticks[0]
    # If there is a bar on one side of zero, show at least one tick on that side.
    low = (min(low, -step) if low else 0) - step / 8
    high = (max(high, step) if high else 0) + step / 8
    ticks = ticks[(ticks >= low) & (ticks <= high)]
    labels = [say.number(tick, amount_spec([100 * step])) for tick in ticks]
    if inches_across(labels, _TICK_SIZE) > 0.9 * inches * step / (high - low):
        labels = [
            "" if round(t / step) % 2 else text for t, text in zip(ticks, labels, strict=True)
        ]
    return (low, high), ticks, labels


def rates_figure(rates: pd.DataFrame, level: float, say: Language) -> Figure:
    """Gross loss, gain and net change a year over the whole map, with a row for each period."""
    whole = rates[(rates["region"] == "") & (rates["kind"] == "gross")]
    periods = list(dict.fromkeys(whole["period"]))
    amounts = whole.set_index("period")[["mapped", "estimate", "lower", "upper"]].astype(float)
    estimated = bool(amounts["estimate"].notna().any())
    with house_style():
        labels = wrapped(periods, 24, 2)
        figure = Figure((WIDTH, 1.15 + 0.42 * max(len(periods), 1)))
        margin = inches_across(labels) + 0.15
        step = (WIDTH - margin) / len(_QUANTITIES)
        limits, ticks, tick_labels = _scale(amounts, step - _GAP, say)
        for index, quantity in enumerate(_QUANTITIES):
            left = margin + index * step
            axes = axes_within(figure, left, WIDTH - left - step + _GAP, 0.6, 0.5)
            rows = amounts[(whole["quantity"] == quantity).to_numpy()].reindex(periods)
            _bars(axes, rows, estimated, level, say)
            axes.axvline(0, color=INK, linewidth=0.8)
            axes.set_xticks(ticks, tick_labels, size=_TICK_SIZE)
            axes.set(xlim=limits, ylim=(max(len(periods), 1) - 0.5, -0.5), yticks=[])
            axes.set_xlabel(say("chart_hectares_a_year"))
            axes.set_title(say(f"chart_{quantity}"), size=9)
            axes.grid(axis="x", color=RULE)
            axes.spines["left"].set_visible(False)
        first = figure.axes[0]
        first.set_yticks(range(len(periods)), labels, parse_math=False)
        first.tick_params(axis="y", length=0)
        figure.legend(*first.get_legend_handles_labels(), loc="upper center", ncols=2)
        return figure
