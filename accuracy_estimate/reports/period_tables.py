"""The tables of a project's periods, gathered so that each is printed once."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Protocol

import pandas as pd

from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.messages import Language
from accuracy_estimate.reports.change_tables import rates_blocks
from accuracy_estimate.reports.model import TEXT, Block, amount_spec
from accuracy_estimate.reports.tables import assessment_blocks, project_blocks

_MOST_CLASSES = 30
_MOST_DATES = 3  # with more dates, the name of a transition takes several lines
_MATRIX_CLASSES = 4
_BOUNDED = ("estimate", "lower", "upper")
_AREA_FIELDS = ("estimate", "half_width", "lower", "upper")


class _Project(Protocol):
    """What `run_blocks` needs from the result of `run_project`, which this layer cannot import."""

    @property
    def forest(self) -> pd.DataFrame | None: ...
    @property
    def rates(self) -> pd.DataFrame | None: ...
    @property
    def confidence(self) -> float: ...
    def overall(self) -> pd.DataFrame: ...
    def titled(self, table: pd.DataFrame | None) -> pd.DataFrame | None: ...


def run_blocks(result: _Project, say: Language, *, rates_first: bool = False) -> list[Block]:
    """The tables that the terminal and the page show: forest area, rates and overall accuracy."""
    *forest, accuracy = project_blocks(result.overall(), result.forest, say)
    caption = say("run_caption_forest", level=100 * result.confidence)
    forest = [replace(block, caption=caption) for block in forest]
    table = result.titled(result.rates)
    rates = [] if table is None else list(rates_blocks(table, say))
    return [*rates, *forest, accuracy] if rates_first else [*forest, *rates, accuracy]


def printable_periods(assessments: Mapping[str, Assessment]) -> dict[str, Assessment]:
    """Each date, and the periods with few enough classes to print."""
    return {
        period: assessment
        for period, assessment in assessments.items()
        if "–" not in period
        or (len(assessment.area) <= _MOST_CLASSES and period.count("–") < _MOST_DATES)
    }


def overall_block(assessments: Mapping[str, Assessment], say: Language) -> Block:
    """The overall accuracy of every period."""
    return Block(
        "overall",
        say("title_overall"),
        [say("column_period"), say("column_units"), *(say(f"column_{n}") for n in _BOUNDED)],
        [TEXT, ",.0f", *[".3f"] * len(_BOUNDED)],
        [
            [period, assessment.sample_size, *assessment.overall_accuracy[list(_BOUNDED)]]
            for period, assessment in assessments.items()
        ],
        say("caption_overall"),
    )


def _classes_present(assessment: Assessment) -> list[str]:
    """The classes that the map or the sample holds."""
    return list(
        assessment.area.index[(assessment.area["estimate"] > 0) | (assessment.mapped_area > 0)]
    )


def areas_block(assessments: Mapping[str, Assessment], say: Language) -> Block:
    """The area of each class in each period."""
    first = next(iter(assessments.values()))
    rows = [
        [period, name, assessment.mapped_area[name], *assessment.area.loc[name][list(_AREA_FIELDS)]]
        for period, assessment in assessments.items()
        for name in _classes_present(assessment)
    ]
    header = [say(f"column_{name}") for name in ("period", "class", "mapped", *_AREA_FIELDS)]
    spec = amount_spec(first.area["estimate"])
    caption = "page_caption_areas_r" if first.design == "r-script" else "page_caption_areas"
    return Block(
        "period_areas",
        say("title_areas", unit=say(f"unit_{first.area_unit}")),
        header,
        [TEXT, TEXT, *[spec] * (len(header) - 2)],
        rows,
        say(caption, level=100 * first.confidence),
    )


def _accuracy_block(assessments: Mapping[str, Assessment], say: Language) -> Block:
    bounds = [say("column_lower"), say("column_upper")]
    header = [say("users_accuracy"), *bounds, say("producers_accuracy"), *bounds]
    rows = [
        [
            period,
            name,
            *assessment.users_accuracy.loc[name][list(_BOUNDED)],
            *assessment.producers_accuracy.loc[name][list(_BOUNDED)],
        ]
        for period, assessment in assessments.items()
        for name in _classes_present(assessment)
    ]
    return Block(
        "period_accuracy",
        say("title_accuracy"),
        [say("column_period"), say("column_class"), *header],
        [TEXT, TEXT, *[".3f"] * len(header)],
        rows,
        say("caption_accuracy"),
    )


def _count_blocks(assessments: Mapping[str, Assessment], say: Language) -> Iterator[Block]:
    """The error matrices that have few classes. Those with the same classes share a table."""
    alike: dict[tuple[str, ...], dict[str, Assessment]] = {}
    for period, assessment in assessments.items():
        if 0 < len(assessment.counts) <= _MATRIX_CLASSES:
            alike.setdefault(tuple(assessment.counts.columns), {})[period] = assessment
    for classes, periods in alike.items():
        rows = [
            [period, name, *counts]
            for period, assessment in periods.items()
            for name, counts in zip(
                assessment.counts.index, assessment.counts.to_numpy(), strict=True
            )
        ]
        yield Block(
            "period_counts",
            say("title_counts"),
            [say("column_period"), say("map"), *classes],
            [TEXT, TEXT, *[",.0f"] * len(classes)],
            rows,
            say("page_caption_counts"),
        )


def _strata_block(assessments: Mapping[str, Assessment], say: Language) -> Iterator[Block]:
    """Yield the table of strata, except for `r-script`, which uses each period's map classes."""
    *others, (period, last) = assessments.items()
    if last.design == "r-script":
        return
    units = sorted(last.strata["units"])  # not by name: only some periods can name the strata
    for block in assessment_blocks(last, say):
        if block.key != "strata":
            continue
        if all(sorted(assessment.strata["units"]) == units for _, assessment in others):
            yield block
        else:
            title = say("page_of_period", title=block.title, period=period)
            yield replace(block, title=title, caption=say("page_strata_differ"))


def annex_blocks(assessments: Mapping[str, Assessment], say: Language) -> list[Block]:
    """Accuracy by class, the small error matrices, and the strata."""
    return [
        _accuracy_block(assessments, say),
        *_count_blocks(assessments, say),
        *_strata_block(assessments, say),
    ]
