"""Find the language and the work of the current request."""

from flask import abort, current_app, request

from accuracy_estimate.messages import LANGUAGES
from accuracy_estimate.web.work import Job, Work


def language() -> str:
    """Return the language that the user chose, or else the browser's language, or else English."""
    chosen = request.cookies.get("lang")
    if chosen in LANGUAGES:
        return str(chosen)
    wanted = (tag[:2].lower() for tag in request.accept_languages.values())
    return next((lang for lang in wanted if lang in LANGUAGES), "en")


def new_work(job: Job) -> Work:
    work = Work(job, current_app.config["SCRATCH"])
    current_app.config["WORKS"][work.id] = work
    return work


def find_work(work_id: str) -> Work:
    work: Work = current_app.config["WORKS"].get(work_id) or abort(404)
    return work
