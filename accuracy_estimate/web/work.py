"""One piece of work: its form, its results, and the step that is running."""

import logging
import os
import secrets
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from accuracy_estimate.errors import AccuracyError, InputError
from accuracy_estimate.web.fields import Field, PageLanguage, as_text

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Outcome:
    """The outcome of a step: the function's result, its files, and the equivalent command."""

    result: Any
    files: Sequence[Path] = ()
    command: str = ""
    # Input files that no field names, such as a project's maps. Saving never replaces them.
    inputs: Sequence[Path] = field(default=(), kw_only=True)
    # The version of each file of the form when the step began.
    versions: Mapping[str, tuple[int, int] | None] = field(default_factory=dict, kw_only=True)


def file_version(path: str) -> tuple[int, int] | None:
    """A file's size and time, or None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_size, status.st_mtime_ns) if os.path.isfile(path) else None


@dataclass(frozen=True)
class Saving:
    """The last attempt to save a step's files.

    It failed if there is an `error`. It waits for the user's consent if `to_replace` lists files.
    """

    folder: str
    to_replace: Sequence[str] = ()
    error: AccuracyError | None = None


class _WatchedForm(Mapping[str, str]):
    """A copy of the form that records which fields a step reads."""

    def __init__(self, values: Mapping[str, str]) -> None:
        self.copy = dict(values)
        self.asked: set[str] = set()
        self.was_listed = False

    def __getitem__(self, name: str) -> str:
        self.asked.add(name)
        return self.copy[name]

    def __iter__(self) -> Iterator[str]:
        self.was_listed = True
        return iter(self.copy)

    def __len__(self) -> int:
        return len(self.copy)


@dataclass(frozen=True)
class Call:
    """What a step is given. `values` is a copy of the form, and `folder` is new and empty."""

    work: "Work"
    values: Mapping[str, str]
    folder: Path
    lang: str
    progress: Progress


@dataclass(frozen=True)
class Job:
    """One of the jobs of the first screen. Its page is the template that has the same name.

    Attributes:
        fields: Every field of its form.
        steps: What each button does, by name.
        example: Fills in the form with an example, and returns the name of the step to run.
        view: Returns the values that the template needs, besides `work` and `say`.
        read_form: Turns inputs that are not fields, such as a row for each class, into values.
    """

    name: str
    fields: Sequence[Field]
    steps: Mapping[str, Callable[[Call], Outcome]]
    example: Callable[["Work"], str]
    view: Callable[["Work", PageLanguage], dict[str, Any]]
    read_form: Callable[[Any], dict[str, str]] = lambda form: {}


class CancelledError(BaseException):
    """Raised by `progress` to stop a step. It is not an `Exception`, so no step catches it."""


@dataclass
class Work:
    """The state of one job in one browser tab. Two tabs that start a job get separate works."""

    job: Job
    folder: Path
    id: str = field(default_factory=lambda: secrets.token_urlsafe(9))
    values: dict[str, str] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    # The form as it was when each step ran, to show which results are out of date.
    ran_with: dict[str, Mapping[str, str]] = field(default_factory=dict)
    errors: dict[str, AccuracyError] = field(default_factory=dict)
    savings: dict[str, Saving] = field(default_factory=dict)
    running: str | None = None
    last_step: str = ""
    share_done: float | None = None
    _watched: dict[str, _WatchedForm] = field(default_factory=dict)
    _cancelled: threading.Event = field(default_factory=threading.Event)
    _finished: threading.Event = field(default_factory=threading.Event)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def new_folder(self) -> Path:
        folder = self.folder / self.id / secrets.token_hex(4)
        folder.mkdir(parents=True)
        return folder

    def keep(self, form: Any) -> None:
        """Take the values of a posted form."""
        for own in self.job.fields:
            if own.name in form:  # An empty value comes before that of a checked switch.
                self.values[own.name] = form.getlist(own.name)[-1].replace("\r\n", "\n")
        self.values |= self.job.read_form(form)

    def is_out_of_date(self, step: str) -> bool:
        """Whether an input has changed since the step ran.

        The inputs are the files of the form, and the fields that this step or an earlier step read.
        """
        outcome = self.outcomes.get(step)
        if outcome is None or step not in self.ran_with:
            return False
        if any(file_version(path) != version for path, version in outcome.versions.items()):
            return True
        then, now = self.ran_with[step], dict(self.values)
        if isinstance(then, _WatchedForm):
            then = then.copy  # comparing must not count as reading
        changed = {n for n in {*then, *now} if then.get(n, "").strip() != now.get(n, "").strip()}
        steps = list(self.job.steps)
        forms = [self._watched[s] for s in steps[: steps.index(step) + 1] if s in self._watched]
        if step not in self._watched or any(form.was_listed for form in forms):
            return bool(changed)
        return any(changed & form.asked for form in forms)

    def start(self, step: str, lang: str) -> None:
        """Run a step in the background, unless one is running."""
        with self._lock:
            if self.running:
                return
            self.running, self.last_step, self.share_done = step, step, None
            self._cancelled, self._finished = threading.Event(), threading.Event()
        self.errors.pop(step, None)
        self.outcomes.pop(step, None)
        self.savings.pop(step, None)
        self._watched[step] = _WatchedForm(self.values)
        progress = self._progress(self._cancelled)
        call = Call(self, self._watched[step], self.new_folder(), lang, progress)
        arguments = step, call, self._cancelled, self._finished
        threading.Thread(target=self._run, args=arguments, daemon=True).start()

    def wait(self, seconds: float) -> None:
        if self.running:
            self._finished.wait(seconds)

    def cancel(self) -> None:
        """Cancel the running step. Its thread stops the next time that it reports progress."""
        with self._lock:
            self._cancelled.set()
            self.running = None

    def _versions(self) -> dict[str, tuple[int, int] | None]:
        fields = [own for own in self.job.fields if own.kind in ("file", "files")]
        named = [as_text(own.parse(self.values.get(own.name, "")) or ()) for own in fields]
        return {path: file_version(path) for text in named for path in text.splitlines()}

    def _progress(self, cancelled: threading.Event) -> Progress:
        def report(done: int, total: int) -> None:
            if cancelled.is_set():
                raise CancelledError
            self.share_done = done / total if total else None

        return report

    def _run(
        self, step: str, call: Call, cancelled: threading.Event, finished: threading.Event
    ) -> None:
        outcome: Outcome | AccuracyError
        try:
            versions = self._versions()
            outcome = replace(self.job.steps[step](call), versions=versions)
        except CancelledError:
            return
        except AccuracyError as error:
            outcome = error
        except OSError as error:
            detail = error.strerror or error
            outcome = InputError.of("system_other", source=error.filename, detail=detail)
        except Exception:  # A bad file must not stop the server or show a traceback.
            logging.getLogger(__name__).exception("The step %s failed", step)
            outcome = InputError.of("web_unexpected")
        with self._lock:
            if cancelled.is_set():
                return
            if isinstance(outcome, Outcome):
                self.outcomes[step], self.ran_with[step] = outcome, self._watched[step].copy
            else:
                self.errors[step] = outcome
            self.running = None
        finished.set()


def examples_folder() -> Path:
    """Find the examples. They are inside the package in a wheel, and beside it in a checkout."""
    inside = Path(__file__).with_name("examples")
    return inside if inside.is_dir() else Path(__file__).parents[2] / "examples"
