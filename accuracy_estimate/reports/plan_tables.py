"""A sample plan, for the terminal and for its file."""

from typing import Any

from accuracy_estimate.errors import quoted
from accuracy_estimate.messages import Language, Notice
from accuracy_estimate.planning.result import Bounds, Plan
from accuracy_estimate.reports.model import TEXT, Block, amount_spec

_SIZE_HEADERS = {"ha": "area_ha", "pixels": "pixels", "share": "share"}


def plan_rows(plan: Plan) -> tuple[list[str], list[list[Any]]]:
    """The plan file. Its third column names the unit, so the file also serves as `--areas`."""
    rows = zip(
        plan.strata.index, plan.strata["n"].tolist(), plan.strata["size"].tolist(), strict=True
    )
    header = ["stratum", "n", _SIZE_HEADERS.get(plan.area_unit, "size")]
    return header, [[name, n, int(size) if size % 1 == 0 else size] for name, n, size in rows]


def _allocation(plan: Plan, say: Language) -> Block:
    columns, rows = plan_rows(plan)
    extra = plan.strata[["share", "expected"]].to_numpy().tolist()
    return Block(
        "plan",
        say("design_simple" if plan.design == "simple" else f"shown_allocation_{plan.method}"),
        [say(f"heading_{name}") for name in [*columns, "weight", "expected"]],
        [TEXT, ",.0f", amount_spec(plan.strata["size"]), ".2%", ".4g"],
        [row + more for row, more in zip(rows, extra, strict=True)],
    )


def _top_up(plan: Plan, say: Language) -> Block:
    strata = plan.strata.assign(together=plan.strata["existing"] + plan.strata["n"])
    table = strata[["existing", "n", "together", "share", "expected"]]
    headings = ("stratum", "existing", "added", "together", "weight", "expected")
    return Block(
        "plan",
        say("shown_top_up"),
        [say(f"heading_{name}") for name in headings],
        [TEXT, ",.0f", ",.0f", ",.0f", ".2%", ".4g"],
        [list(row) for row in table.itertuples()],
    )


def _range(plan: Plan, bounds: Bounds) -> Notice:
    key = "shown_range_accuracy" if plan.target is None else "shown_range_area"
    return Notice(key, below=abs(bounds.lower), above=bounds.upper)


def _bounds_lines(plan: Plan, say: Language) -> list[str]:
    typical = plan.expected_bounds
    if typical is None:
        return [say("shown_no_bounds")]
    lines = [say("shown_bounds", level=100 * typical.confidence, range=_range(plan, typical))]
    if narrowing := plan.to_narrow:
        added = [
            Notice("shown_more_in", n=n, name=quoted(name)) for name, n in narrowing.add.items()
        ]
        lines.append(say("shown_to_narrow", more=added, range=_range(plan, narrowing.bounds)))
    return lines


def plan_parts(plan: Plan, say: Language) -> list[Block | str]:
    """The allocation, and the precision to expect of it."""
    verdict = say("shown_meets" if plan.meets_target else "shown_misses")
    if plan.target is None:
        goal = say("shown_target_se", se=plan.target_se)
        reached = say("shown_expected_se", se=plan.expected_se, verdict=verdict)
    else:
        target = quoted(plan.target)
        goal = say("shown_target_margin", margin=plan.target_margin, z=plan.z, target=target)
        reached = say("shown_expected_margin", margin=plan.expected_margin, verdict=verdict)
    precision = [reached, *_bounds_lines(plan, say)]
    if plan.existing is None:
        table = _allocation(plan, say)
        sizes = [say("shown_required", n=plan.required), say("shown_allocated", n=plan.total)]
        closing = say("shown_simple_size", n=plan.simple_random_size)
    else:
        table = _top_up(plan, say)
        sizes = [say("shown_added", n=plan.total, existing=sum(plan.existing.values()))]
        closing = say("shown_top_up_next")
    lines = [goal, *sizes, *precision, closing]
    return [table, "\n".join(lines)]
