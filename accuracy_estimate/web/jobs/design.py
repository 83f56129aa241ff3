"""Design a sample: count a map, add a buffer, plan, and draw."""

from typing import Any

from accuracy_estimate.reports.map_tables import count_parts, draw_parts
from accuracy_estimate.reports.plan_tables import plan_parts
from accuracy_estimate.web.fields import PageLanguage, as_text
from accuracy_estimate.web.jobs.design_steps import BUFFER_DEFAULTS, FIELDS, STEPS, current
from accuracy_estimate.web.work import Job, Work, examples_folder

_SHARE = "share:"  # This prefix starts the name of each stratum's input.
_MOST_STRATA = 500  # a form with more rows than this is too large to send


def _shares(text: str) -> dict[str, str]:
    pairs = (line.partition("=") for line in text.splitlines())
    return {name.strip(): share.strip() for name, _, share in pairs}


def _read_form(form: Any) -> dict[str, str]:
    rows = {key.removeprefix(_SHARE): form[key].strip() for key in form if key.startswith(_SHARE)}
    if not rows:
        return {}
    return {"expected": as_text({name: share for name, share in rows.items() if share})}


def _example(work: Work) -> str:
    """Fill in a design for forest loss (transition 13) on the synthetic maps."""
    maps = [examples_folder() / "synthetic" / f"synthetic_{year}.tif" for year in (2003, 2018)]
    work.values |= {
        "maps": as_text(maps),
        "recode": "2=3",
        "around": "13",
        "within": "11",
        "target": "13",
        "expected": "11=0.005\n13=0.8\n31=0.005\n33=0.005\n99=0.05",
        "margin": "0.15",
        "minimum": "30",
        "seed": "1",
        "interpreters": "2",
        "overlap": "0.1",
        "batch_format": "xlsx",
    }
    return "draw"


def _view(work: Work, say: PageLanguage) -> dict[str, Any]:
    done = {step: current(work, step, work.values) for step in STEPS}
    if not work.values.get("around"):
        done["buffer"] = None
    strata = done["buffer"] if work.values.get("around") else done["count"]
    shown: dict[str, Any] = {
        "done": done,
        "strata": strata.result if strata else None,
        "most_strata": _MOST_STRATA,
        "share_prefix": _SHARE,
        "shares": _shares(work.values.get("expected", "")),
        "buffer_defaults": BUFFER_DEFAULTS,
    }
    for step in ("count", "buffer"):
        if done[step]:
            shown[f"{step}_table"] = count_parts(done[step].result, say)[0]
    if done["plan"]:
        shown["plan_lines"] = str(plan_parts(done["plan"].result, say)[-1]).splitlines()
    if done["draw"]:
        shown["draw_table"] = draw_parts(done["draw"].result, say)[0]
    return shown


JOB = Job(
    name="design",
    fields=[field for own in FIELDS.values() for field in own],
    steps=STEPS,
    example=_example,
    view=_view,
    read_form=_read_form,
)
