"""The public function `plan_sample`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import (
    InputError,
    check_choice,
    check_positive,
    listed,
    quoted,
    refuse,
)
from accuracy_estimate.files import Outputs, output_files, staged
from accuracy_estimate.labels import label, match
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.planning.allocation import ALLOCATIONS
from accuracy_estimate.planning.result import Plan
from accuracy_estimate.planning.size import Goal, most_units, plan
from accuracy_estimate.planning.top_up import plan_top_up
from accuracy_estimate.readers.numbers import readings
from accuracy_estimate.readers.options import Options, Reading
from accuracy_estimate.readers.samples.labels import recoding
from accuracy_estimate.readers.samples.load import joined_sources
from accuracy_estimate.readers.source import several
from accuracy_estimate.readers.where import check_where
from accuracy_estimate.reports.csv_file import write_csv
from accuracy_estimate.reports.plan_tables import plan_rows
from accuracy_estimate.units import Areas
from accuracy_estimate.workflow.assess_inputs import (
    count_map,
    count_zones,
    map_inputs,
    open_map,
    read_inputs,
)
from accuracy_estimate.workflow.plan_bounds import with_expected_bounds
from accuracy_estimate.workflow.plan_samples import count_labelled
from accuracy_estimate.workflow.plan_zones import plan_by_region, strata_by_region
from accuracy_estimate.workflow.tables import check_one_of, check_recode_used, given_areas

if TYPE_CHECKING:
    from accuracy_estimate.raster.sources import Map
    from accuracy_estimate.workflow.map_source import MapSource

_PRECISION = {"margin": 0.25, "standard_error": 0.01}
_Z = 1.96


def _shares(expected: Mapping[Any, Any]) -> dict[str, float]:
    shares = {}
    for name, given in expected.items():
        share = min((value for value in readings(given) if value == value), default=-1.0)
        if not 0 <= share <= 1:
            raise InputError.of(
                "expected_not_share", option="expected", name=quoted(name), value=quoted(given)
            )
        shares[label(name)] = share
    return shares


def _check_precision(target: object, margin: float | None, standard_error: float | None) -> None:
    for option, value in {"margin": margin, "standard_error": standard_error}.items():
        check_positive(option, value)
        if value is not None and value > 1:
            choices = [value / 100] if value <= 100 else []  # most likely a percentage
            details = {"example": str(_PRECISION[option]), "value": f"{value:g}"}
            raise InputError.of("precision_not_share", option=option, choices=choices, **details)
    if target is None and margin is not None:
        raise InputError.of("precision_mismatch", option="target")
    if target is not None and standard_error is not None:
        raise InputError.of("precision_mismatch", option="standard_error")


def _default_precision(goal: Goal) -> Choice:
    value = _PRECISION[goal.option]
    if goal.target is None:
        reason = Notice("standard_error_assumed", value=value)
    else:
        reason = Notice("margin_assumed", value=value)
    return Choice(goal.option, value, Basis.ASSUMED, reason)


def _respelt(goal: Goal, areas: Areas) -> Goal:
    """Spell the goal's classes as the areas do, and refuse a class that the areas lack."""
    named = [*goal.expected, *filter(None, [goal.target])]
    spellings = match(named, areas.sizes.index)
    with_area = list(areas.sizes.index[areas.sizes > 0])
    problems = []
    for name in dict.fromkeys(named):
        problem = Notice("plan_class_absent", name=quoted(name), classes=listed(areas.sizes.index))
        if name in goal.expected and name not in spellings:
            problems.append(problem.changed(option="expected"))
        elif name == goal.target and spellings.get(name) not in with_area:
            likeliest = get_close_matches(name, with_area, n=len(with_area) or 1, cutoff=0)
            problems.append(problem.changed(option="target", choices=likeliest))
    refuse(areas.source, problems)
    expected = {spellings[name]: share for name, share in goal.expected.items()}
    return replace(goal, target=spellings.get(goal.target or ""), expected=expected)


def _one_stratum(goal: Goal) -> Areas:
    """Make a single stratum for a simple random sample, which needs only the expected share."""
    if len(goal.expected) != 1 or goal.target not in (None, *goal.expected):
        raise InputError.of("expected_one_share", option="expected")
    return Areas(Notice("plan_population"), pd.Series(1.0, list(goal.expected)), "share")


def _recoded(areas: Areas, options: Options, notices: Notices) -> Areas:
    check_recode_used(options, areas.sizes.index, notices)
    return areas.renamed(recoding(areas.sizes.index, options.get("recode"))).converted(None)


def _strata(
    areas: Any, source: "MapSource | None", goal: Goal, options: Options, notices: Notices
) -> tuple[Areas, Goal]:
    """Read the strata of a new sample, and spell the goal's classes as the strata do."""
    if source:
        sizes: Areas | None = source.areas
    else:
        sizes = given_areas(areas, None, list(goal.expected), options, notices)
    if sizes is None:
        return _one_stratum(goal), goal
    sizes = _recoded(sizes, options, notices)
    return sizes, _respelt(goal, sizes)


def plan_sample(
    areas: Any = None,
    *,
    map: "Map | None" = None,
    samples: Any = None,
    target: str | int | None = None,
    expected: Mapping[Any, float | str] | None = None,
    margin: float | None = None,
    standard_error: float | None = None,
    z: float = _Z,
    design: str = "stratified",
    allocation: str = "neyman",
    minimum: int = 2,
    budget: int | None = None,
    labels: Sequence[Any] | None = None,
    zones: Any = None,
    zone_column: str | None = None,
    zone_layer: str | None = None,
    nodata: Any = None,
    strict: bool = False,
    jobs: int | None = None,
    output: Outputs = None,
    progress: Callable[[int, int], None] | None = None,
    **reading: Unpack[Reading],
) -> Plan:
    """Compute how many sample units to draw, in total and in each stratum.

    The plan aims at a margin of error for the area of one class, the `target`. With no target,
    it aims at a standard error for the overall accuracy. Give `areas` or `map` for a new sample,
    or `samples` to add units to a sample that is already labelled.

    Parameters
    ----------
    areas : path, dict, Series, Counts or list, optional
        The size of each stratum. A list of paths or DataFrames is stacked.
    map : path, open file or rasterio dataset, optional
        The raster of the strata, in place of `areas`.
    samples : path, DataFrame, dict or list, optional
        A labelled stratified sample to add units to, as for `assess`. The plan then has only the
        units to add, and `expected` and `allocation` are not used. A file from `draw_sample` that
        has been labelled needs no `areas`.
    target : str or int, optional
        The class whose area matters most, such as forest loss.
    expected : dict, optional
        A share from 0 to 1 for each stratum. With a `target`, it is the share of the stratum that
        you expect to be truly of that class. With no target, it is the user's accuracy that you
        expect.
    margin : float, optional
        The margin of error that you want for the area of `target`. The default is 0.25, or 25%.
    standard_error : float, optional
        With no target, the standard error that you want for the overall accuracy. The default is
        0.01.
    z : float, default 1.96
        The number of standard errors in the margin of error. 1.96 gives 95% confidence.
    design : {"stratified", "simple"}, default "stratified"
        The sampling design. A simple random sample needs no areas if `expected` has one share.
    allocation : {"neyman", "proportional", "equal", "mean"}, default "neyman"
        How to share the units among the strata. "neyman" gives the smallest variance.
        "proportional" follows the areas. "mean" is halfway between "proportional" and "equal".
    minimum : int, default 2
        The smallest number of units in a stratum.
    budget : int, optional
        A fixed number of units to allocate, in place of the number that the precision requires.
        With `samples`, it counts only the new units.
    labels : list, optional
        The classes of a list of areas that does not name them, in order.
    zones : path, optional
        A file of polygons. It needs `map`. Each class in each zone is then a stratum, with a name
        such as "North_2". The `expected` share of a class applies in every zone, unless a stratum
        has its own.
    zone_column : str, optional
        The column of `zones` that has the name of each zone.
    zone_layer : str, optional
        The layer of `zones` to read, if the file has several.
    nodata : number, list of numbers or "none", optional
        The values that mean "no data". They replace the nodata value that the map declares.
        Give "none" to ignore the declared value.
    strict : bool, default False
        If True, raise an error wherever the function would otherwise assume something.
    jobs : int, optional
        The number of threads that read the map. The default is one for each core, up to 8.
    output : path or list of paths, optional
        A CSV file to write, with the plan. `draw_sample` can read it.
    progress : callable, optional
        A function that is called while the map is read. It gets the number of blocks that are
        done, and the total number of blocks.
    **reading
        How to read the inputs. `help(accuracy_estimate)` describes each option.

        - Any table: `decimal`, `encoding`, `where`, `recode`.
        - The areas: `areas_sheet`, `areas_range`, `class_column`, `area_column`, `area_unit`,
          `add_areas`.
        - The map: `band`, `map_crs`, `align`, `boundary`, `breaks`.
        - The sample: the same options as for `assess`, such as `reference_column`.

    Returns
    -------
    Plan
        `total` is the sample size, and `allocation` has the number of units in each stratum.

    Raises
    ------
    InputError
        If a table or an option is missing, malformed or ambiguous.
    DesignError
        If no plan is possible. For example, `budget` is too small for `minimum`.
    MapError, OutputError
        If the map cannot be used, or if the plan cannot be written.

    Warns
    -----
    DesignWarning
        If the plan misses the precision that you want, or gives few units to a stratum.

    Notes
    -----
    Let W_h be the share of stratum h in the area, q_h its `expected` share, and SE the standard
    error that you want. The sample size is (Olofsson et al. 2014, equation 13; Cochran 1977)::

        stratified       n = (Σ W_h √(q_h (1 − q_h)) / SE)²
        simple random    n = q (1 − q) / SE², with q = Σ W_h q_h

    With a target, SE = margin × p / z, where p is the target's share of the map. With `samples`,
    p is the sample's estimate, and q_h comes from the labels.

    For a rare class, the bounds that `assess` gives are wider than the margin of error. The
    plan's `expected_bounds` shows how wide they will typically be.

    References
    ----------
    Cochran (1977), Sampling Techniques, 3rd edition.

    Olofsson et al. (2014), Remote Sensing of Environment 148, 42–57.

    Examples
    --------
    Olofsson et al. (2014) need 641 units for a standard error of 0.01 in the overall accuracy.
    A warning says that the stratum of gain then gets few units, and suggests a `minimum`.

    >>> from accuracy_estimate import plan_sample
    >>> areas = {"loss": 0.02, "gain": 0.015, "forest": 0.32, "other": 0.645}
    >>> accuracies = {"loss": 0.7, "gain": 0.6, "forest": 0.9, "other": 0.95}
    >>> plan_sample(areas, expected=accuracies, standard_error=0.01).total
    641

    For the area of loss, SE is 0.25 × 0.02/1.96. The formula then gives 412 units.

    >>> areas, expected = {"loss": 2000, "stable": 98000}, {"loss": 0.8, "stable": 0.002}
    >>> plan_sample(areas, target="loss", expected=expected, margin=0.25).allocation
    {'loss': 64, 'stable': 348}
    """
    with Notices(strict=strict) as notices:
        options = Options(
            reading,
            labels=labels,
            nodata=nodata,
            jobs=jobs,
            zones=zones,
            zone_column=zone_column,
            zone_layer=zone_layer,
            z=None if z == _Z else z,
            allocation=None if allocation == "neyman" else allocation,
            expected=dict(expected or {}),
        )
        check_choice("design", design, ("stratified", "simple"))
        check_choice("allocation", allocation, ALLOCATIONS)
        check_positive("z", z)
        check_positive("budget", budget, whole=True)
        check_positive("minimum", minimum or None, whole=True)
        _check_precision(target, margin, standard_error)
        if samples is not None and design != "stratified":
            raise InputError.of("top_up_design", option="design", choices=["stratified"])
        if samples is None and (design != "simple" or areas is not None or map is not None):
            check_one_of(areas=areas, map=map)
        goal = Goal(
            None if target is None else label(target),
            _shares(expected or {}),
            margin or _PRECISION["margin"],
            standard_error or _PRECISION["standard_error"],
            z,
        )
        if margin is None and standard_error is None and budget is None:
            notices.decide(_default_precision(goal))

        stack = open_map(map, options, notices)
        files = [*several(areas), *several(samples), *map_inputs(stack, options)]
        targets = output_files(output, (".csv",), [*files, *joined_sources(options)])
        source = count_map(stack, options, progress, notices)
        zoned = count_zones(source, options, notices) if design == "stratified" else None
        if samples is None and zoned:
            sizes, classes = strata_by_region(zoned, options, notices)
            options.get("expected")
            options.get("allocation")
            how = {"design": design, "allocation": allocation, "minimum": minimum, "budget": budget}
            result, most = plan_by_region(sizes, classes, goal, notices, **how), most_units(sizes)
        elif samples is None:
            sizes, goal = _strata(areas, source, goal, options, notices)
            options.get("expected")
            most = most_units(sizes)
            if design == "simple":
                most = most.sum(keepdims=True)
            else:
                options.get("allocation")
            result = plan(
                sizes,
                goal,
                notices,
                design=design,
                allocation=allocation,
                minimum=minimum,
                budget=budget,
            )
        else:
            if source:
                recode = source.with_buffers(options.get("recode"), notices)
                options = options.changed(recode=recode)
            inputs = read_inputs(samples, None, areas, source, options, notices, zoned)
            labelled, goal = count_labelled(inputs, goal, options, notices)
            result = plan_top_up(labelled, goal, notices, minimum=minimum, budget=budget)
            most = labelled.most

        if target is not None:  # only a margin of error has a z
            options.get("z")
        check_where(options, notices)
        options.warn_of_unused(notices)
        result = replace(with_expected_bounds(result, most), **notices.told())
        notices.emit()
        with staged(*targets) as paths:
            for path in paths.values():
                write_csv(path, *plan_rows(result))
        return result
