"""The running text of a report: its methods, its references and how to repeat it."""

from collections.abc import Iterable

from accuracy_estimate.estimators.result import Assessment
from accuracy_estimate.messages import Language
from accuracy_estimate.reports.model import TEXT, Block, Provenance
from accuracy_estimate.version import __version__

# By the first author's name, as the sentences of every language spell it.
_REFERENCES = {
    "Clopper": "Clopper, C. J. & Pearson, E. S. (1934). The use of confidence or fiducial limits "
    "illustrated in the case of the binomial. Biometrika 26, 404–413.",
    "Cochran": "Cochran, W. G. (1977). Sampling Techniques, 3rd edition. Wiley.",
    "Fay": "Fay, M. P. & Feuer, E. J. (1997). Confidence intervals for directly standardized "
    "rates: a method based on the gamma distribution. Statistics in Medicine 16, 791–801.",
    "Korn": "Korn, E. L. & Graubard, B. I. (1998). Confidence intervals for proportions with small "
    "expected number of positive counts estimated from survey data. Survey Methodology 24, "
    "193–201.",
    "Olofsson": "Olofsson, P., Foody, G. M., Herold, M., Stehman, S. V., Woodcock, C. E. & Wulder, "
    "M. A. (2014). Good practices for estimating area and assessing accuracy of land change. "
    "Remote Sensing of Environment 148, 42–57.",
    "Stehman": "Stehman, S. V. (2014). Estimating area and map accuracy for stratified random "
    "sampling when the strata are different from the map classes. International Journal of "
    "Remote Sensing 35, 4923–4939.",
}


def methods(assessments: Iterable[tuple[str, Assessment]], say: Language) -> dict[str, str]:
    """Each methods paragraph, under the periods that it describes.

    The sentences that hold for every period come once, under the key `""`.
    """
    sentences_by_period = {
        period: [s.text(say) for s in assessment.method] for period, assessment in assessments
    }
    first = next(iter(sentences_by_period.values()))
    shared = [
        sentence
        for sentence in first
        if all(sentence in period_sentences for period_sentences in sentences_by_period.values())
    ]
    periods: dict[str, list[str]] = {}
    for period, sentences in sentences_by_period.items():
        if period_sentences := [sentence for sentence in sentences if sentence not in shared]:
            periods.setdefault(" ".join(period_sentences), []).append(period)
    return {", ".join(names): text for text, names in periods.items()} | {"": " ".join(shared)}


def references(paragraphs: Iterable[str]) -> list[str]:
    """The works that the paragraphs cite."""
    text = " ".join(paragraphs)
    return [work for author, work in _REFERENCES.items() if author in text]


def provenance_blocks(provenance: Provenance, say: Language) -> list[Block]:
    """The version and options, then the inputs."""
    options = [
        [say("version"), f"accuracy-estimate {__version__}"],
        [say("command"), provenance.command],
        *provenance.options.items(),
    ]
    inputs = list(provenance.checksums.items())
    return [
        Block("options", say("title_options"), [say("option"), say("value")], [TEXT] * 2, options),
        Block("inputs", say("title_inputs"), [say("input"), "SHA-256"], [TEXT] * 2, inputs),
    ]
