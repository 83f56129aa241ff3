"""The questions and answers in an export of Collect Earth Online."""

from collections.abc import Collection

import numpy as np

from accuracy_estimate.labels import label
from accuracy_estimate.readers import words
from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.hints import Strength, is_uploaded

_BOOKKEEPING = {
    words.key(name)
    for name in (
        *("email", "user_id", "collection_time", "analysis_duration", "imagery_title"),
        *("imagery_attributions", "sample_geom", "plot_geom", "size_m", "shape", "analyses"),
        *("sample_points", "flagged_reason", "confidence", "confidence_comment", "used_kml"),
        *("total_securewatch_dates", "common_securewatch_date", "used_geodash"),
        *("sample_internal_id", "plot_internal_id", "extra_plot_info", "extra_sample_info"),
    )
}
# In other tables, these headers name the map. In an export, they are questions to the interpreter.
_USUAL_QUESTIONS = ("classification", "clasificacion")


def is_export(contents: Contents) -> bool:
    """Whether a table has the columns that every export has."""
    roles = {hint.role for hint in contents.hints}
    return "flagged" in roles and "plotid" in map(words.key, contents.names)


def is_question(contents: Contents, index: int) -> bool:
    """Whether a column of an export holds what interpreters answered."""
    return _heads_question(contents, index) and not contents.is_empty(index)


def unanswered_questions(contents: Contents) -> list[int]:
    """The columns of the questions that nobody answered."""
    columns = range(len(contents.names))
    return [i for i in columns if _heads_question(contents, i) and contents.is_empty(i)]


def _heads_question(contents: Contents, index: int) -> bool:
    name, hint = contents.names[index], contents.hints[index]
    if not name or is_uploaded(name):
        return False
    key = words.key(name)
    if key in _USUAL_QUESTIONS:
        return True
    is_cut = len(name) == 10 and any(known.startswith(key) for known in _BOOKKEEPING)
    return key not in _BOOKKEEPING and not is_cut and hint.strength is Strength.PARTIAL


def colon_groups(headers: list[str]) -> dict[str, dict[str, int]]:
    """The columns headed `<question>:<answer>`, by question and answer."""
    questions: dict[str, dict[str, int]] = {}
    for index, name in enumerate(headers):
        question, colon, answer = name.rpartition(":")
        if colon and answer and question != "system" and not name.lower().startswith("pl_"):
            questions.setdefault(question.strip(), {})[label(answer)] = index
    groups = {question: answers for question, answers in questions.items() if len(answers) > 1}
    alone = [i for q, answers in questions.items() if q not in groups for i in answers.values()]
    for index in alone:
        for question, answers in groups.items():  # an answer may have a colon of its own
            if headers[index].startswith(f"{question}:"):
                answers[label(headers[index][len(question) + 1 :])] = index
    return groups


def are_percentages(contents: Contents, answers: dict[str, int], known: Collection[str]) -> bool:
    """Whether the columns hold shares of each plot. `Cover: 2003` and `Cover: 2018` do not."""
    if not all(contents.is_numeric(index) for index in answers.values()):
        return False
    numbers = np.nan_to_num([contents.numbers(index) for index in answers.values()])
    sums = numbers.sum(axis=0)
    answered = sums > 0
    if not answered.any():
        return False
    if (abs(sums[answered] - 100) <= 2).mean() > 0.5 or (abs(sums[answered] - 1) <= 0.02).all():
        return True
    # Most sums are not 100. Either the plots are partly answered, or these are not percentages.
    if all(contents.share_among(index, known) > 0.9 for index in answers.values()):
        return False
    headed_by_classes = any(contents.spelling(answer) in known for answer in answers)
    has_whole_plot = ((sums == 100) & (numbers.max(axis=0) == 100)).any()
    return headed_by_classes or bool(has_whole_plot and sums.max() <= 102)


def percentage_questions(contents: Contents, known: Collection[str]) -> dict[str, dict[str, int]]:
    """The questions that have a column of percentages for each answer."""
    return {
        question: answers
        for question, answers in colon_groups(contents.names).items()
        if are_percentages(contents, answers, known)
    }
