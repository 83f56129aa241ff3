"""Let the tables of `assess` call a class by its name in the user's legend."""

from collections.abc import Callable

from accuracy_estimate.errors import AccuracyError, listed
from accuracy_estimate.labels import fold, label, match
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.workflow.assess_inputs import Inputs
from accuracy_estimate.workflow.legend import Legend


def with_legend_names(
    legend: Legend, read: Callable[[Options, Notices], Inputs], options: Options, notices: Notices
) -> Options:
    """Add to `recode` a rule from name to code for each name of the legend that the tables use.

    A rule that matches no label gives a warning, so a trial reading first finds the names in use.
    A name that is already in the user's own `recode` gets no new rule.
    """
    given = {label(old): label(new) for old, new in (options.peek("recode") or {}).items()}
    mentioned = {fold(name) for rule in given.items() for name in rule}
    rules = {
        name: given.get(code, code)
        for name, code in legend.recoding().items()
        if fold(name) not in mentioned
    }
    if not rules:
        return options
    with_all = options.changed(recode=rules | given)
    try:
        inputs = read(with_all, Notices())
    except AccuracyError:
        return with_all  # the real reading gives the error, with its warnings
    used = sorted(set(match([*inputs.sample.labels_read, *inputs.area_labels], rules).values()))
    if not used:
        return options
    pairs = listed([f"{name} = {rules[name]}" for name in used], quote=False)
    notices.note("legend_names_as_codes", names=pairs)
    return options.changed(recode={name: rules[name] for name in used} | given)
