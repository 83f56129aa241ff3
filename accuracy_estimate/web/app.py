"""The routes that every job shares."""

import mimetypes
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, abort, current_app, jsonify, redirect, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from accuracy_estimate.errors import AccuracyError
from accuracy_estimate.messages import LANGUAGES
from accuracy_estimate.readers.limits import FILE_MB
from accuracy_estimate.web import disk
from accuracy_estimate.web.context import find_work, language, new_work
from accuracy_estimate.web.fields import PageLanguage, as_text
from accuracy_estimate.web.guard import guard
from accuracy_estimate.web.jobs import JOBS
from accuracy_estimate.web.work import Work

_QUICK_SECONDS = 1.5  # a step that ends within this needs no progress bar
pages = Blueprint("pages", __name__)


def create_app(key: str, port: int, scratch: Path) -> Flask:
    """The page. Uploads and results go under `scratch`."""
    # On Windows these types come from the registry, where another program may have changed them.
    # A browser refuses a script or a style sheet that is sent with the wrong type.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=FILE_MB * 2**20, SCRATCH=scratch, WORKS={})
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(as_text=as_text, languages=LANGUAGES, upload_limit=FILE_MB * 2**20)
    app.context_processor(lambda: {"say": PageLanguage(language())})
    guard(app, key, port)
    app.register_blueprint(pages)
    app.register_blueprint(disk.routes)
    app.register_error_handler(Exception, _failed)
    return app


def _failed(error: Exception) -> tuple[str, int]:
    say = PageLanguage(language())
    if isinstance(error, AccuracyError):
        return render_template("failed.html", message=error.text(say), error=error), 400
    status = (error.code or 500) if isinstance(error, HTTPException) else 500
    if status == 500:
        current_app.logger.error("A request failed", exc_info=error)
    key = f"web_status_{status}" if status in (403, 404, 413) else "web_unexpected"
    return render_template("failed.html", message=say(key)), status


def _show(work: Work, step: str = "") -> Response:
    return redirect(f"/work/{work.id}" + (f"#{step}" if step else ""), 303)


def _start(work: Work, step: str) -> Response:
    work.wait(_QUICK_SECONDS)  # A step started by a change to a field may still be running.
    work.start(step, language())
    work.wait(_QUICK_SECONDS)
    return _show(work, "" if "stay" in request.form else step)


@pages.get("/")
def home() -> str:
    return render_template("home.html", jobs=JOBS, works=list(current_app.config["WORKS"].values()))


@pages.post("/language")
def switch_language() -> Response:
    work = current_app.config["WORKS"].get(request.form.get("work"))
    response = _show(work) if work else redirect("/", 303)
    if request.form.get("lang") in LANGUAGES:
        response.set_cookie("lang", request.form["lang"], max_age=365 * 86_400, samesite="Lax")
    return response


@pages.post("/new/<name>")
def begin(name: str) -> Response:
    work = new_work(JOBS.get(name) or abort(404))
    if "example" in request.form:
        return _start(work, work.job.example(work))
    return _show(work)


@pages.get("/work/<work_id>")
def show(work_id: str) -> str:
    work = find_work(work_id)
    # Read this before the view. If the step ends meanwhile, the browser must still reload.
    running = work.running
    shown = work.job.view(work, PageLanguage(language())) | {"running": running}
    fields = {field.name: field for field in work.job.fields}
    return render_template(f"{work.job.name}.html", work=work, fields=fields, **shown)


@pages.post("/work/<work_id>")
def submit(work_id: str) -> Response:
    """Store the form, and run the button's `step`. An `answer` first fills in its field."""
    work, form = find_work(work_id), request.form
    work.keep(form)
    step = form.get("step", "")
    if "answer" in form:
        step, option, value = [*form["answer"].split(":", 2), "", ""][:3]
        if field := next((own for own in work.job.fields if own.name == option), None):
            answer = value.replace("\r\n", "\n")
            work.values[option] = field.answered(work.values.get(option, ""), answer)
    if "cancel" in form:
        work.cancel()
    elif step in work.job.steps:
        return _start(work, step)
    if "quiet" in form:
        out_of_date = " ".join(filter(work.is_out_of_date, work.job.steps))
        return Response(status=204, headers={"Out-Of-Date": out_of_date})
    return _show(work)


@pages.get("/work/<work_id>/status")
def status(work_id: str) -> Any:
    work = find_work(work_id)
    return jsonify(running=work.running, done=work.share_done)
