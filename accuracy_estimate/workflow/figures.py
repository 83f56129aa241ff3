"""The public function `report_figures`."""

from matplotlib.figure import Figure

from accuracy_estimate.compat.tables import EstimateResult
from accuracy_estimate.errors import InputError, check_choice
from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.messages import LANGUAGES, Language
from accuracy_estimate.reports.figures import assessment_figures, forest_figure
from accuracy_estimate.workflow.reporting import as_assessment
from accuracy_estimate.workflow.run_result import ProjectResult


def report_figures(
    result: Assessment | EstimateResult | ProjectResult, *, lang: str = "en"
) -> dict[str, Figure]:
    """Draw the charts of the HTML report as matplotlib figures, which you can change or save.

    Parameters
    ----------
    result : Assessment, EstimateResult or ProjectResult
        A result of `assess`, `accuracy_estimate` or `run_project`.
    lang : {"en", "fr", "es"}, default "en"
        The language of the text in the charts.

    Returns
    -------
    dict of matplotlib.figure.Figure
        The charts by name. A result of `assess` or `accuracy_estimate` gives "areas", "accuracy"
        and "matrix", as far as it has the figures for them. A result of `run_project` gives
        "forest" if the project names a forest class. For the other charts of a project, pass one
        of its `periods` or `assessments`.

    Raises
    ------
    InputError
        If `result` is of another kind, or if `lang` is not one of the three languages.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from accuracy_estimate import assess, report_figures
    >>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
    >>> result = assess(matrix=matrix, areas={"loss": 1000, "stable": 9000}, area_unit="ha")
    >>> figures = report_figures(result, lang="fr")
    >>> list(figures)
    ['areas', 'accuracy', 'matrix']
    >>> with TemporaryDirectory() as folder:
    ...     figures["areas"].savefig(Path(folder, "areas.png"))
    """
    check_choice("lang", lang, LANGUAGES)
    say = Language(lang)
    if isinstance(result, ProjectResult):
        if result.forest is None:
            return {}
        return {"forest": forest_figure(result.forest, result.confidence, say)}
    if isinstance(result, EstimateResult):
        result = as_assessment(result)
    if not isinstance(result, Assessment):
        raise InputError.of("figures_need_result")
    return assessment_figures(result, say)
