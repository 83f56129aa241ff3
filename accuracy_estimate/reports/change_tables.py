"""The tables of change: rates a year, and the areas that went from one class to another."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from accuracy_estimate.messages import Language
from accuracy_estimate.reports.model import TEXT, Block, amount_spec

_KINDS = ("gross", "first_to_last")
_CLASSES_ACROSS = 4  # more cells that each hold an interval do not fit across A4


def _rates(rates: pd.DataFrame, kind: str, by_region: bool, say: Language) -> Block:
    amount = amount_spec([rates["mapped"].abs().median()])
    columns = {
        "mapped": (say("column_mapped"), amount),
        "mapped_percent": (say("page_mapped_percent"), ".2f"),
    }
    if rates["estimate"].notna().any():
        columns |= {
            name: (say(f"column_{name}"), amount)
            for name in ("estimate", "half_width", "lower", "upper")
        }
        columns["estimate_percent"] = (say("page_estimate_percent"), ".2f")
    header = [say("column_period"), "", *(title for title, _ in columns.values())]
    specs = [TEXT, TEXT, *(spec for _, spec in columns.values())]
    rows = [
        [row["period"], say(f"page_{row['quantity']}"), *(row[name] for name in columns)]
        for row in rates.to_dict("records")
    ]
    key, title = f"rates_{kind}", say(f"page_title_{kind}")
    if by_region:
        key, title = f"{key}_regions", say("page_by_region", title=title)
        header, specs = [say("page_region"), *header], [TEXT, *specs]
        rows = [[region, *row] for region, row in zip(rates["region"], rows, strict=True)]
    return Block(key, title, header, specs, rows, say(f"page_caption_{kind}"))


def rates_blocks(rates: pd.DataFrame, say: Language) -> list[Block]:
    """Loss, gain and net change a year: of the whole, then by region.

    Gross change and first-to-last change never share a table, so that nobody adds them up.
    """
    blocks = []
    for by_region in (False, True):
        for kind in _KINDS:
            rows = rates[((rates["region"] != "") == by_region) & (rates["kind"] == kind)]
            if not rows.empty:
                blocks.append(_rates(rows, kind, by_region, say))
    return blocks


def _over_the_period(activity: pd.DataFrame) -> pd.DataFrame:
    """Convert the bounds of the area per year to bounds of the area over the whole period."""
    totals = activity.groupby("period")[["area", "area_per_year"]].transform("sum")
    years = totals["area"] / totals["area_per_year"]
    return activity.assign(lower=activity["lower"] * years, upper=activity["upper"] * years)


def _with_bounds(row: Any, spec: str, say: Language) -> str:
    """Format an area with its bounds, or with its standard error if it has no bounds.

    The bounds are missing when the dates are not years.
    """
    area, lower, upper = (say.number(row[name], spec) for name in ("area", "lower", "upper"))
    if pd.notna(row["lower"]):
        return f"{area} ({lower}\u00a0–\u00a0{upper})"
    if pd.notna(row["area_se"]):
        return say("page_with_se", value=area, se=say.number(row["area_se"], spec))
    return area


def _matrices(
    activity: pd.DataFrame, group_columns: dict[str, str], title: str, say: Language
) -> Block:
    """The matrix of each period, one under the other."""
    spec = amount_spec([activity["area"].median()])
    targets = list(dict.fromkeys(activity["to"]))
    rows = []
    for names, transitions in activity.groupby([*group_columns, "from"], sort=False):
        cells = dict.fromkeys(targets, say.number(float("nan"), spec))
        for row in transitions.to_dict("records"):
            cells[row["to"]] = _with_bounds(row, spec, say)
        rows.append([*names, *cells.values()])
    header = [
        *group_columns.values(),
        say("page_from"),
        *(say("page_to_class", name=n) for n in targets),
    ]
    return Block("from_to", title, header, [TEXT] * len(header), rows, say("page_caption_from_to"))


def _listed(
    activity: pd.DataFrame, group_columns: dict[str, str], title: str, say: Language
) -> Block:
    """A row for each transition that the map or the sample holds."""
    seen = activity[(activity["area"] > 0) | (activity["mapped_per_year"] > 0)]
    header = [*group_columns.values(), say("page_from"), say("page_to")]
    amounts = [say(f"column_{name}") for name in ("estimate", "lower", "upper", "se")]
    return Block(
        "transitions",
        title,
        [*header, *amounts],
        [*[TEXT] * len(header), *[amount_spec([seen["area"].median()])] * len(amounts)],
        seen[[*group_columns, "from", "to", "area", "lower", "upper", "area_se"]]
        .to_numpy(object)
        .tolist(),
        say("page_caption_transitions"),
    )


def from_to_blocks(activity: pd.DataFrame, say: Language) -> Iterator[Block]:
    """The estimated area of each transition, with its bounds: of the whole, then by region."""
    estimated = _over_the_period(activity[activity["area"].notna()])
    table = _matrices if estimated["to"].nunique() <= _CLASSES_ACROSS else _listed
    whole, regions = estimated[estimated["region"] == ""], estimated[estimated["region"] != ""]
    title, period = say("page_title_from_to"), {"period": say("column_period")}
    if not whole.empty:
        yield table(whole, period, title, say)
    if not regions.empty:
        group_columns = {"region": say("page_region"), **period}
        yield table(regions, group_columns, say("page_by_region", title=title), say)
