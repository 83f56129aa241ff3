"""The tables of an assessment, which the terminal, the web page and the workbook all show."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from accuracy_estimate.errors import listed, quoted
from accuracy_estimate.estimators.drivers import far_upper_bounds, variance_drivers
from accuracy_estimate.estimators.result import Assessment, Estimates
from accuracy_estimate.messages import Language
from accuracy_estimate.reports.agreement_tables import (
    AGREEMENT_KEYS,
    agreement_blocks,
    agreement_summary,
)
from accuracy_estimate.reports.model import TEXT, Block, amount_spec
from accuracy_estimate.reports.names import with_names

_PERCENT = ".1%"
_ONLY_IN_REPORTS = ("drivers", "variance", "strata", *AGREEMENT_KEYS)
_AREA_FIELDS = ["estimate", "half_width", "margin_of_error", "lower", "upper", "se"]
_ACCURACY_FIELDS = ["estimate", "half_width", "lower", "upper"]


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    return [
        [name, *row] for name, row in zip(table.index, table.to_numpy(object).tolist(), strict=True)
    ]


def area_spec(estimates: Estimates) -> str:
    """The number format of areas."""
    return amount_spec(estimates.area["estimate"])


def _area_columns(estimates: Estimates, say: Language) -> tuple[pd.DataFrame, list[str], list[str]]:
    amount = area_spec(estimates)
    table = estimates.area[_AREA_FIELDS]
    specs = [amount, amount, _PERCENT, amount, amount, amount]
    if estimates.mapped_area.notna().any():
        table, specs = (
            pd.concat([estimates.mapped_area.rename("mapped"), table], axis=1),
            [amount, *specs],
        )
    return table, [say(f"column_{name}") for name in table], specs


def _areas(assessment: Assessment, say: Language) -> Block:
    table, header, specs = _area_columns(assessment, say)
    if assessment.area_unit != "share":
        table = table.assign(share=assessment.proportion["estimate"])
        header, specs = [*header, say("column_share")], [*specs, ".2%"]
    key = "caption_areas_r" if assessment.design == "r-script" else "caption_areas"
    caption = say(key, level=100 * assessment.confidence)
    far, stratum, weight = far_upper_bounds(assessment)
    if far and len(assessment.strata) > 1:
        each = say.number(weight, amount_spec([weight]))
        caption += " " + say("caption_far", classes=listed(far), stratum=quoted(stratum), area=each)
    return Block(
        "areas",
        say("title_areas", unit=say(f"unit_{assessment.area_unit}")),
        [say("column_class"), *header],
        [TEXT, *specs],
        _rows(table),
        caption,
    )


def _per_year(estimates: Estimates) -> pd.DataFrame:
    """Return the areas per year of the classes, then of the sums and differences.

    The table is empty if no number of years was given.
    """
    tables = (estimates.area_per_year, estimates.combined_per_year)
    filled = [table for table in tables if table is not None and not table.empty]
    return pd.concat(filled) if filled else estimates.area.iloc[:0]


def _derived_areas(assessment: Assessment, say: Language, *, by_region: bool) -> Iterator[Block]:
    """Sums and differences, and areas a year, of the whole map or of each region."""
    regions: Mapping[str, Estimates] = assessment.regions if by_region else {"": assessment}
    prefix, first = ("regions_", [str(assessment.by)]) if by_region else ("", [])
    unit = say(f"unit_{assessment.area_unit}")
    for key, tables in (
        ("combined", {region: estimates.combined for region, estimates in regions.items()}),
        ("per_year", {region: _per_year(estimates) for region, estimates in regions.items()}),
    ):
        rows = [
            [region, *row] if by_region else row
            for region, table in tables.items()
            for row in _rows(table[_AREA_FIELDS])
        ]
        if not rows:
            continue
        # A difference may be near zero, so the classes set the decimals.
        years = (assessment.years or 1) if key == "per_year" else 1
        amount = amount_spec(
            a / years for estimates in regions.values() for a in estimates.area["estimate"]
        )
        specs = [_PERCENT if name == "margin_of_error" else amount for name in _AREA_FIELDS]
        yield Block(
            prefix + key,
            say(f"title_{prefix}{key}", unit=unit, by=assessment.by),
            [*first, "", *(say(f"column_{name}") for name in _AREA_FIELDS)],
            [*[TEXT] * len(first), TEXT, *specs],
            rows,
            "" if by_region else say(f"caption_{key}", years=years),
        )


def is_measurement(assessment: Assessment) -> bool:
    """Whether the reference was a measured quantity, and not a class."""
    return any(sentence.key == "method_bounds_t" for sentence in assessment.method)


def _measurement(assessment: Assessment, say: Language) -> Block:
    regions: dict[str, Estimates] = {"": assessment, **assessment.regions}
    rows = [
        [f"{say(key)} {region}".rstrip(), *table.iloc[0][_AREA_FIELDS]]
        for region, estimates in regions.items()
        for key, table in (("row_total", estimates.area), ("row_mean", estimates.proportion))
    ]
    amount = amount_spec(assessment.proportion["estimate"])
    specs = [_PERCENT if name == "margin_of_error" else amount for name in _AREA_FIELDS]
    header = ["", *(say(f"column_{name}") for name in _AREA_FIELDS)]
    title = say("title_measurement", name=quoted(assessment.area.index[0]))
    return Block("areas", title, header, [TEXT, *specs], rows)


def _accuracies(assessment: Assessment, say: Language) -> Iterator[Block]:
    fields = [*_ACCURACY_FIELDS, "se"]
    overall = {say("overall_accuracy"): assessment.overall_accuracy, say("kappa"): assessment.kappa}
    yield Block(
        "overall",
        say("title_overall"),
        ["", *(say(f"column_{name}") for name in fields)],
        [TEXT, *[".3f"] * len(fields)],
        _rows(pd.DataFrame(overall).T[fields]),
        say("caption_overall"),
    )
    header = [say(f"column_{name}") for name in _ACCURACY_FIELDS[1:]]
    both = [
        assessment.users_accuracy[_ACCURACY_FIELDS],
        assessment.producers_accuracy[_ACCURACY_FIELDS],
    ]
    yield Block(
        "accuracy",
        say("title_accuracy"),
        [say("column_class"), say("users_accuracy"), *header, say("producers_accuracy"), *header],
        [TEXT, *[".3f"] * 8],
        _rows(pd.concat(both, axis=1)),
        say("caption_accuracy"),
    )


def _matrix(key: str, matrix: pd.DataFrame, spec: str, say: Language) -> Block:
    rows = [[*row, sum(row[1:])] for row in _rows(matrix)]
    rows.append([say("total"), *matrix.sum().tolist(), matrix.sum().sum().item()])
    header = [say("map"), *matrix.columns, say("total")]
    specs = [TEXT, *[spec] * (len(header) - 1)]
    return Block(
        key, say(f"title_{key}"), header, specs, rows, across=say("reference"), totals=True
    )


def _uncertainty(assessment: Assessment, say: Language) -> Iterator[Block]:
    """Yield the tables of the variance by stratum. With a single stratum, yield nothing."""
    drivers = variance_drivers(assessment)
    if len(assessment.strata) < 2 or drivers.empty:
        return
    yield Block(
        "drivers",
        say("title_drivers"),
        [say("column_class"), *(say(f"driver_{name}") for name in drivers)],
        [TEXT, TEXT, ".0%", _count_spec(drivers["hits"]), ",.0f", _PERCENT],
        _rows(drivers),
        say("caption_drivers"),
    )
    shares = assessment.variance_shares
    yield Block(
        "variance",
        say("title_variance"),
        [say("column_stratum"), *shares.columns],
        [TEXT, *[".0%"] * shares.shape[1]],
        _rows(shares),
        across=say("column_class"),
    )


def _count_spec(counts: Any) -> str:
    return ",.0f" if (counts.to_numpy() % 1 == 0).all() else ",.2f"


def _regions(assessment: Assessment, say: Language) -> Iterator[Block]:
    mapped = any(region.mapped_area.notna().any() for region in assessment.regions.values())
    fields = ["mapped", *_AREA_FIELDS] if mapped else _AREA_FIELDS
    amount = amount_spec(
        a for region in assessment.regions.values() for a in region.area["estimate"]
    )
    yield Block(
        "regions",
        say("title_regions", by=assessment.by, unit=say(f"unit_{assessment.area_unit}")),
        [str(assessment.by), say("column_class"), *(say(f"column_{name}") for name in fields)],
        [TEXT, TEXT, *(_PERCENT if name == "margin_of_error" else amount for name in fields)],
        [
            [name, *row]
            for name, region in assessment.regions.items()
            for row in _rows(region.area.assign(mapped=region.mapped_area)[fields])
        ],
        " ".join(
            note.text(say) for note in assessment.notes if note.key == "region_mapped_estimated"
        ),
    )
    yield from _derived_areas(assessment, say, by_region=True)
    if assessment.counts.empty:
        return
    rows = []
    for name, region in assessment.regions.items():
        measures = [(say("overall_accuracy"), ["", *region.overall_accuracy[_ACCURACY_FIELDS]])]
        for key in ("users_accuracy", "producers_accuracy"):
            measures += [(say(key), row) for row in _rows(getattr(region, key)[_ACCURACY_FIELDS])]
        rows += [[name, measure, *row] for measure, row in measures]
    yield Block(
        "regions_accuracy",
        say("title_regions_accuracy", by=assessment.by),
        [
            str(assessment.by),
            "",
            say("column_class"),
            *(say(f"column_{n}") for n in _ACCURACY_FIELDS),
        ],
        [TEXT, TEXT, TEXT, *[".3f"] * 4],
        rows,
    )


def assessment_blocks(assessment: Assessment, say: Language) -> list[Block]:
    """Return every table, starting with the areas. Classes are shown by name."""
    assessment = with_names(assessment, say)
    measured = is_measurement(assessment)
    blocks = [_measurement(assessment, say) if measured else _areas(assessment, say)]
    blocks += _derived_areas(assessment, say, by_region=False)
    if not assessment.counts.empty:
        blocks += _accuracies(assessment, say)
        blocks.append(_matrix("counts", assessment.counts, _count_spec(assessment.counts), say))
        blocks.append(_matrix("shares", assessment.error_matrix, ".4f", say))
    if assessment.regions and not measured:
        blocks += _regions(assessment, say)
    blocks += _uncertainty(assessment, say)
    if len(assessment.strata) > 1:
        header = [say("column_stratum"), *(say(f"column_{name}") for name in assessment.strata)]
        specs = [TEXT, ".2%", *[",.0f"] * (len(header) - 2)]
        blocks.append(Block("strata", say("title_strata"), header, specs, _rows(assessment.strata)))
    if assessment.agreement:
        blocks += agreement_blocks(assessment.agreement, assessment.area_unit, say)
    return blocks


def assessment_parts(assessment: Assessment, say: Language) -> list[Block | str]:
    """What `assess` prints."""
    tables = assessment_blocks(assessment, say)
    blocks = [block for block in tables if block.key not in _ONLY_IN_REPORTS]
    parts: list[Block | str] = [summary(assessment, say), *blocks]
    if assessment.agreement:
        parts += [block for block in tables if block.key == "agreement_areas"]
        parts.append(agreement_summary(assessment.agreement, say))
    return parts


def forest_block(forest: pd.DataFrame, say: Language) -> Block:
    """Forest cover, loss and gain, from the table of `run`."""
    table = forest.drop(columns=["quantity", "period"]).dropna(axis=1, how="all")
    amount = amount_spec(forest["mapped"])
    return Block(
        "forest",
        say("title_forest"),
        ["", say("column_period"), *(say(f"column_{name}") for name in table)],
        [TEXT, TEXT, *(_PERCENT if name == "margin_of_error" else amount for name in table)],
        [
            [say(f"forest_{quantity}"), period, *row[1:]]
            for quantity, period, row in zip(
                forest["quantity"], forest["period"], _rows(table), strict=True
            )
        ],
        say("caption_forest"),
    )


def project_blocks(
    overall: pd.DataFrame, forest: pd.DataFrame | None, say: Language
) -> list[Block]:
    """What `run` prints: the forest's areas, and each period's overall accuracy."""
    accuracy = Block(
        "overall",
        say("overall_accuracy"),
        [say("column_period"), *(say(f"column_{name}") for name in _ACCURACY_FIELDS)],
        [TEXT, *[".3f"] * len(_ACCURACY_FIELDS)],
        _rows(overall[_ACCURACY_FIELDS]),
    )
    return [accuracy] if forest is None else [forest_block(forest, say), accuracy]


def summary(assessment: Assessment, say: Language) -> str:
    """The design, the sample size and the level, in a line."""
    design = say(f"design_{assessment.design.replace('-', '_')}")
    return say(
        "summary", design=design, n=assessment.sample_size, level=100 * assessment.confidence
    )
