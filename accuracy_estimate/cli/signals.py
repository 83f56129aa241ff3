"""Turn a request to end the process into an exception, so that unfinished outputs are removed."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_REQUESTS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # no system has all three


@contextmanager
def ending_cleanly() -> Iterator[None]:
    """Raise `SystemExit` when the process is asked to end, with the status that shells give.

    The page's server would catch any other exception that arrives during a request, and go on.
    A signal that is already ignored (as under nohup) or handled is left unchanged.
    """
    numbers = []
    if threading.current_thread() is threading.main_thread():
        known = [getattr(signal, name) for name in _REQUESTS if hasattr(signal, name)]
        numbers = [number for number in known if signal.getsignal(number) == signal.SIG_DFL]

    def stop(received: int, _: FrameType | None) -> None:
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)  # A second signal must not interrupt the cleanup.
        raise SystemExit(128 + received)

    try:
        for number in numbers:
            signal.signal(number, stop)
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
