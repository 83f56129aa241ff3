"""The main figures in sentences, for a reader who sees only the first page."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.messages import Language
from accuracy_estimate.reports.model import Report, amount_spec
from accuracy_estimate.reports.tables import area_spec, is_measurement

_MOST_CLASSES = 6


def _with_bounds(row: Any, spec: str, unit: str, say: Language) -> str:
    value, lower, upper = (say.number(row[name], spec) for name in ("estimate", "lower", "upper"))
    if unit:
        value = say("page_amount", value=value, unit=unit)
    if not math.isfinite(row["lower"] + row["upper"]):
        return value
    return say("page_estimated", value=value, lower=lower, upper=upper)


def _estimate_or_mapped(row: Any, unit: str, say: Language) -> str:
    """Format the estimate. If there is none, format the mapped figure and say that it is mapped."""
    if pd.isna(row["estimate"]):
        mapped = say.number(row["mapped"], amount_spec([row["mapped"]]))
        return say("page_only_mapped", value=say("page_amount", value=mapped, unit=unit))
    return _with_bounds(row, amount_spec([row["estimate"]]), unit, say)


def main_classes(assessment: Assessment) -> list[str]:
    """Every class, or the largest if there are too many for one page."""
    if len(assessment.area) <= _MOST_CLASSES:
        return list(assessment.area.index)
    return list(assessment.area["estimate"].nlargest(_MOST_CLASSES).index)


def _areas(assessment: Assessment, say: Language) -> Iterator[str]:
    unit, spec = say(f"unit_{assessment.area_unit}"), area_spec(assessment)
    if assessment.area_unit == "share":
        unit, spec = "", ".1%"
    elif assessment.area_unit == "unknown":
        unit = ""
    shown = main_classes(assessment)
    for key, table in (
        ("page_named", assessment.combined),
        ("page_class", assessment.area.loc[shown]),
    ):
        for name, row in table.iterrows():
            text = say(key, name=name, amount=_with_bounds(row, spec, unit, say))
            yield (
                f"{text} {_per_year_sentence(row / assessment.years, assessment, unit, say)}"
                if assessment.years
                else text
            )
    if len(shown) < len(assessment.area):
        yield say("page_largest", shown=len(shown), count=len(assessment.area))


def _per_year_sentence(row: Any, assessment: Assessment, unit: str, say: Language) -> str:
    spec = ".2%" if assessment.area_unit == "share" else amount_spec([row["estimate"]])
    a_year = say("page_a_year", amount=unit).strip()
    return say("page_that_is", amount=_with_bounds(row, spec, a_year, say))


def _measured(assessment: Assessment, say: Language) -> Iterator[str]:
    spec = amount_spec(assessment.proportion["estimate"])
    for key, table in (("row_total", assessment.area), ("row_mean", assessment.proportion)):
        name = say("page_of_period", title=say(key), period=table.index[0])
        yield say("page_named", name=name, amount=_with_bounds(table.iloc[0], spec, "", say))


def _loss_and_gain(rows: pd.DataFrame, unit: str, say: Language) -> dict[str, str]:
    """Format the loss and the gain. The loss is shown as positive, so its bounds are swapped."""
    loss, gain = rows.loc["loss"], rows.loc["gain"]
    lost = {"mapped": -loss["mapped"], "estimate": -loss["estimate"]}
    lost |= {"lower": -loss["upper"], "upper": -loss["lower"]}
    return {
        "loss": _estimate_or_mapped(lost, unit, say),
        "gain": _estimate_or_mapped(gain, unit, say),
    }


def _change(rates: pd.DataFrame, say: Language) -> Iterator[str]:
    """The change over the longest period, which runs from the first date to the last."""
    whole = rates[rates["region"] == ""]
    period = whole["period"].iloc[whole["years"].to_numpy().argmax()]
    kinds = {
        kind: rows.set_index("quantity")
        for kind, rows in whole[whole["period"] == period].groupby("kind", sort=False)
    }
    unit = say("page_a_year", amount=say("unit_ha"))
    gross = say("page_gross", period=period, **_loss_and_gain(kinds["gross"], unit, say))
    nets = [rows.loc["net"] for rows in kinds.values() if "net" in rows.index]
    if "first_to_last" in kinds:
        yield f"{gross} {say('page_gross_means')}"
        ends = _loss_and_gain(kinds["first_to_last"], unit, say)
        yield say("page_first_to_last", period=period, **ends)
    else:
        yield gross
    net = next((row for row in nets if pd.notna(row["estimate"])), nets[0])
    sentence = say("page_net_change", period=period, amount=_estimate_or_mapped(net, unit, say))
    yield f"{sentence} {say('page_net_unsure')}" if net["lower"] < 0 < net["upper"] else sentence


def _cover(forest: pd.DataFrame, say: Language) -> Iterator[str]:
    """Yield a sentence on the forest cover at the first date, and one at the last date."""
    cover = forest[forest["quantity"] == "cover"].to_dict("records")
    first_and_last = [cover[0], cover[-1]] if len(cover) > 1 else cover
    for row in first_and_last:
        yield say(
            "page_cover", date=row["period"], amount=_estimate_or_mapped(row, say("unit_ha"), say)
        )


def _accuracy(assessments: Mapping[str, Assessment], say: Language) -> Iterator[str]:
    overall = pd.DataFrame([assessment.overall_accuracy for assessment in assessments.values()])
    overall = overall[overall["estimate"].notna()]
    if len(overall) == 1:
        yield say("page_accuracy", amount=_with_bounds(overall.iloc[0], ".1%", "", say))
    elif len(overall) > 1:
        least, most = overall["estimate"].min(), overall["estimate"].max()
        yield say("page_accuracies", least=least, most=most)


def latest(report: Report) -> tuple[str, Assessment]:
    """Return the period and assessment of a project's last date, or the only assessment."""
    dates = [period for period in report.assessments if "–" not in period]
    period = (dates or list(report.assessments))[-1]
    return period, report.assessments[period]


def findings(report: Report, say: Language) -> list[str]:
    """What was found, a sentence or two for each point."""
    period, assessment = latest(report)
    if report.forest is not None:
        points = list(_cover(report.forest, say))
    elif is_measurement(assessment):
        points = list(_measured(assessment, say))
    else:
        points = [f"{period} · {text}" if period else text for text in _areas(assessment, say)]
    if report.rates is not None and not report.rates.empty:
        points += _change(report.rates, say)
    return [*points, *_accuracy(report.assessments, say)]
