"""A sample plan, for the terminal and for its file."""

from typing import Any

from accuracy_estimate.errors import quoted
from accuracy_estimate.planning.size import Plan
from accuracy_estimate.reports.model import TEXT, Block, amount_spec

_SIZE_HEADERS = {"ha": "area_ha", "pixels": "pixels", "share": "share"}


def plan_rows(plan: Plan) -> tuple[list[str], list[list[Any]]]:
    """The plan file. Its third column names the unit, so the file also serves as `--areas`."""
    rows = zip(
        plan.strata.index, plan.strata["n"].tolist(), plan.strata["size"].tolist(), strict=True
    )
    header = ["stratum", "n", _SIZE_HEADERS.get(plan.area_unit, "size")]
    return header, [[name, n, int(size) if size % 1 == 0 else size] for name, n, size in rows]


def plan_parts(plan: Plan) -> list[Block | str]:
    """The allocation, and the precision to expect of it."""
    header, rows = plan_rows(plan)
    extra = plan.strata[["share", "expected"]].to_numpy().tolist()
    table = Block(
        "plan",
        "Simple random sample" if plan.design == "simple" else f"Allocation: {plan.method}",
        [*header, "weight", "expected"],
        [TEXT, ",.0f", amount_spec(plan.strata["size"]), ".2%", ".4g"],
        [row + more for row, more in zip(rows, extra, strict=True)],
    )
    if plan.target is None:
        goal = f"a standard error of {plan.target_se:.4g} on overall accuracy"
        reached = f"standard error: {plan.expected_se:.4g}"
    else:
        margin = f"a margin of {plan.target_margin:.1%} (z = {plan.z:g})"
        goal = f"{margin} on the area of {quoted(plan.target)}"
        reached = f"margin of error: {plan.expected_margin:.1%}"
    lines = [
        f"Target: {goal}",
        f"Required, with the best allocation: {plan.required:,.2f} units",
        f"Total, as allocated: {plan.total:,} units",
        f"Expected {reached}, which {'meets' if plan.meets_target else 'misses'} the target",
        f"A simple random sample would need {plan.simple_random_size:,.0f} units",
    ]
    return [table, "\n".join(lines)]
