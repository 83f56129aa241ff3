"""The four steps of a design. Each step first repeats the earlier steps that are out of date."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from accuracy_estimate.errors import InputError
from accuracy_estimate.messages import Language
from accuracy_estimate.web.fields import Field, command_line, keywords, map_numbers
from accuracy_estimate.web.work import Call, Outcome, Work

_FORMATS = ("csv", "xlsx", "gpkg", "kml")
BUFFER_DEFAULTS = {"pixels": 2, "code": "99"}
_READING = (
    Field("nodata", "list"),
    Field("band", "list"),
    Field("map_crs"),
    Field("boundary", "file"),
    Field("breaks", "list"),
    Field("align", "switch"),
)
# In the order of the steps. A result depends on its own fields and on all those before them.
FIELDS = {
    "count": (Field("maps", "files"), Field("recode", "pairs"), Field("legend", "file"), *_READING),
    "buffer": (Field("around"), Field("within"), Field("pixels", "whole"), Field("code")),
    "plan": (
        Field("target"),
        Field("expected", "pairs"),
        Field("margin", "number"),
        Field("budget", "whole"),
        Field("minimum", "whole"),
        Field("standard_error", "number"),
        Field("z", "number"),
        Field("allocation", "choice", ("neyman", "proportional", "equal", "mean")),
    ),
    "draw": (
        Field("seed", "whole"),
        Field("interpreters", "whole"),
        Field("overlap", "number"),
        Field("batch_format", "list", _FORMATS),
        Field("shape", "choice", ("point", "square")),
        Field("for_ceo", "switch"),
    ),
}


@dataclass(frozen=True)
class Strata(Outcome):
    """The outcome of `count` or `buffer`: the counts, and a single map with the counted classes.

    Attributes:
        map, reading: That map, and the options with which to read it.
        typed: How a command names the map: the user's path, or the name of a file from a step.
        stamps: The size and time of each of the user's files when it was counted.
    """

    map: str = ""
    reading: Mapping[str, Any] = field(default_factory=dict)
    typed: str = ""
    stamps: Mapping[str, tuple[int, int] | None] = field(default_factory=dict)


def _stamps(files: Iterable[Any]) -> dict[str, tuple[int, int] | None]:
    stamps: dict[str, tuple[int, int] | None] = {}
    for file in map(str, files):
        try:
            status = os.stat(file)
            stamps[file] = status.st_size, status.st_mtime_ns
        except OSError:
            stamps[file] = None
    return stamps


def current(work: Work, step: str, values: Mapping[str, str]) -> Any:
    """Return the step's outcome, or None if it is out of date.

    It is out of date if the map, the step's fields or those of an earlier step have changed.
    """
    counted, before = work.outcomes.get("count"), work.ran_with.get(step, {})
    if not isinstance(counted, Strata) or _stamps(counted.stamps) != counted.stamps:
        return None
    steps = list(FIELDS)
    names = [one.name for own in steps[: steps.index(step) + 1] for one in FIELDS[own]]
    if any(before.get(name, "").strip() != values.get(name, "").strip() for name in names):
        return None
    return work.outcomes.get(step)


def _earlier(call: Call, step: str) -> Any:
    """Return an earlier step's outcome. If it is out of date, run that step again first."""
    work = call.work
    if outcome := current(work, step, call.values):
        return outcome
    outcome = STEPS[step](call)
    call.progress(1, 1)  # a step that was cancelled stops here, and keeps nothing
    work.outcomes[step], work.ran_with[step] = outcome, call.values
    work.errors.pop(step, None)
    return outcome


def _reading(values: Mapping[str, str]) -> dict[str, Any]:
    reading = keywords(_READING, values)
    for option in ("nodata", "band", "breaks"):
        if option in reading and (option, reading[option]) != ("nodata", "none"):
            reading[option] = map_numbers(option, values[option])
    return reading


def count(call: Call) -> Strata:
    from accuracy_estimate import count_pixels
    from accuracy_estimate.workflow.picture import opened

    reading = _reading(call.values)
    given = keywords(FIELDS["count"], call.values) | reading
    maps = given.pop("maps", None)
    if maps is None:
        raise InputError.of("web_design_needed", option="maps")
    stack = opened(maps, reading)
    stamps = _stamps(stack.files)
    written: dict[str, Any] = {"output": call.folder / "areas.csv"}
    # The later steps take one map, with the classes as they were counted.
    if len(stack.layers) > 1 or "recode" in given or not isinstance(maps, str):
        written["transition_map"] = call.folder / "classes.tif"
    counts = count_pixels(maps, progress=call.progress, **given | written)
    call.progress(1, 1)
    for later in ("buffer", "plan", "draw"):  # the same path may now hold another map
        call.work.outcomes.pop(later, None)
    names = {option: path.name for option, path in written.items()}
    command = command_line("count", given | names, [maps] if isinstance(maps, str) else maps)
    files = list(written.values())
    if made := written.get("transition_map"):
        return Strata(counts, files, command, str(made), {}, made.name, stamps)
    return Strata(counts, files, command, maps, reading, maps, stamps)


def buffer(call: Call) -> Strata:
    """Add the buffer. If the field `around` is empty, return the map's classes as the strata."""
    from accuracy_estimate import add_buffer_stratum

    classes: Strata = _earlier(call, "count")
    if not call.values.get("around"):
        return classes
    given = {**BUFFER_DEFAULTS, **keywords(FIELDS["buffer"], call.values), **classes.reading}
    if "within" not in given:
        others = [name for name in classes.result if name != given["around"]]
        raise InputError.of("web_design_needed", option="within", choices=others)
    made = call.folder / "strata.tif"
    counts = add_buffer_stratum(classes.map, made, progress=call.progress, **given)
    command = command_line("buffer", given | {"output": made.name}, [classes.typed])
    return Strata(counts, [made], command, str(made), {}, made.name)


def plan(call: Call) -> Outcome:
    from accuracy_estimate import plan_sample

    strata: Strata = _earlier(call, "buffer")
    given = keywords(FIELDS["plan"], call.values)
    # The form may still hold the share of a stratum that is gone, such as a buffer.
    given["expected"] = {
        name: Field("expected", "number").parse(share)
        for name, share in given.get("expected", {}).items()
        if share and name in strata.result
    }
    file = call.folder / "plan.csv"
    sample_plan = plan_sample(strata.result, output=file, **given)
    typed = {"map": strata.typed, **strata.reading, **given, "output": file.name}
    return Outcome(sample_plan, [file], command_line("plan", typed))


def draw(call: Call) -> Outcome:
    """Draw the sample. The last file of the outcome is the picture of the plots on the map."""
    from accuracy_estimate import draw_sample
    from accuracy_estimate.workflow.picture import opened, plots_on_map

    strata: Strata = _earlier(call, "buffer")
    planned: Outcome = _earlier(call, "plan")
    given = {**strata.reading, **keywords(FIELDS["draw"], call.values)}
    files = [call.folder / f"plots.{suffix}" for suffix in _FORMATS]
    drawn = draw_sample(strata.map, planned.result, output=files, progress=call.progress, **given)
    picture, names = call.folder / "plots.png", _earlier(call, "count").result.names
    stack = opened(strata.map, strata.reading)
    picture.write_bytes(plots_on_map(stack, drawn.points, names, Language(call.lang)))
    typed = {"plan": planned.files[0].name, **given, "seed": drawn.seed}
    command = command_line("draw", typed | {"output": [f.name for f in files]}, [strata.typed])
    return Outcome(drawn, [*drawn.files, picture], command)


STEPS: dict[str, Callable[[Call], Outcome]] = {
    "count": count,
    "buffer": buffer,
    "plan": plan,
    "draw": draw,
}
