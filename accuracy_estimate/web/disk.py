"""The routes that touch files."""

import tempfile
import time
from pathlib import Path

from flask import Blueprint, abort, current_app, jsonify, redirect, request, send_file
from werkzeug.wrappers import Response

from accuracy_estimate.errors import AccuracyError, InputError
from accuracy_estimate.web import saved_work
from accuracy_estimate.web.browse import listing, typed_path
from accuracy_estimate.web.context import find_work, language
from accuracy_estimate.web.fields import PageLanguage, as_text
from accuracy_estimate.web.jobs import JOBS
from accuracy_estimate.web.saving import save_files
from accuracy_estimate.web.uploads import plain_name, receive
from accuracy_estimate.web.work import Saving

routes = Blueprint("disk", __name__)
# A report has its own styles and pictures, and no script.
_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def _result_file(work_id: str, step: str, index: int) -> Path:
    outcome = find_work(work_id).outcomes.get(step)
    if outcome is None or index >= len(outcome.files) or not outcome.files[index].is_file():
        abort(404)
    return outcome.files[index].resolve()


@routes.get("/work/<work_id>/download/<step>/<int:index>")
def download(work_id: str, step: str, index: int) -> Response:
    return send_file(_result_file(work_id, step, index), as_attachment=True)


@routes.get("/work/<work_id>/view/<step>/<int:index>")
def view(work_id: str, step: str, index: int) -> Response:
    response = send_file(_result_file(work_id, step, index))
    response.headers["Content-Security-Policy"] = _REPORT_POLICY
    return response


@routes.get("/folder")
def folder() -> Response:
    return jsonify(listing(request.args.get("path", ""), PageLanguage(language())))


@routes.post("/work/<work_id>/upload/<name>")
def upload(work_id: str, name: str) -> Response:
    """Store the uploaded files. Return the new text of the field, or the error message."""
    work, say = find_work(work_id), PageLanguage(language())
    files = request.files.getlist("file")
    fields = {field.name: field for field in work.job.fields if field.kind in ("file", "files")}
    try:
        paths = receive(work, fields.get(name) or abort(404), files)
    except AccuracyError as error:
        return jsonify(problem=error.text(say))
    except OSError as error:
        return jsonify(problem=say("system_other", detail=error.strerror))
    work.values[name] = as_text(paths)
    return jsonify(value=work.values[name])


@routes.post("/work/<work_id>/save")
def save_work(work_id: str) -> Response:
    work = find_work(work_id)
    work.keep(request.form)
    stream = tempfile.TemporaryFile(dir=work.folder)  # noqa: SIM115 - the response closes it
    try:
        saved_work.pack(work, stream)
    except BaseException:
        stream.close()
        raise
    stream.seek(0)
    name = f"{work.job.name}-{time.strftime('%Y-%m-%d')}{saved_work.SUFFIX}"
    return send_file(stream, "application/octet-stream", as_attachment=True, download_name=name)


@routes.post("/open")
def open_work() -> Response:
    file = request.files.get("file")
    if not file:
        raise InputError.of("web_saved_none")
    name = plain_name(file.filename or "")
    work = saved_work.unpack(file.stream, name, JOBS, current_app.config["SCRATCH"])
    current_app.config["WORKS"][work.id] = work
    return redirect(f"/work/{work.id}", 303)


@routes.post("/work/<work_id>/save/<step>")
def save_results(work_id: str, step: str) -> Response:
    """Save a step's files in a folder. The page then shows the outcome, or asks for consent."""
    work = find_work(work_id)
    work.keep(request.form)
    if step in work.outcomes:
        target = typed_path(request.form.get(f"folder:{step}", ""))
        shown = str(target) if target.parts else ""
        # The user's consent covers only the files and the folder that the question showed.
        asked = work.savings.pop(step, Saving(""))
        agreed = asked.to_replace if "replace" in request.form and asked.folder == shown else ()
        try:
            if "keep_files" not in request.form:
                work.savings[step] = Saving(shown, save_files(work, step, target, agreed))
        except AccuracyError as error:
            work.savings[step] = Saving(shown, error=error)
    return redirect(f"/work/{work.id}#save-{step}", 303)
