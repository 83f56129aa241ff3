"""Serve the page on this computer only."""

import logging
import secrets
import socket
import sys
import threading
import warnings
import webbrowser
from collections.abc import Callable

from waitress import create_server

from accuracy_estimate.errors import AccuracyWarning, InputError
from accuracy_estimate.readers.limits import FILE_MB
from accuracy_estimate.web.app import create_app
from accuracy_estimate.web.scratch import scratch_folder


def serve(port: int, open_browser: bool, announce: Callable[[str], None]) -> None:
    """Run until stopped. `announce` is given the address to open. Port 0 is any free port."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # Each work shows the warnings of its own result. Threads share the filters, so this one is
    # set before any thread starts.
    warnings.simplefilter("ignore", AccuracyWarning)
    with socket.socket() as listener, scratch_folder() as scratch:
        port, key = _bind(listener, port), secrets.token_urlsafe(24)
        server = create_server(
            create_app(key, port, scratch),
            sockets=[listener],
            threads=8,
            max_request_body_size=(FILE_MB + 1) * 2**20,
        )
        address = f"http://127.0.0.1:{port}/?key={key}"
        announce(address)
        if open_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()


def _bind(listener: socket.socket, port: int) -> int:
    if sys.platform == "win32":  # On Windows, SO_REUSEADDR would let another program take the port.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", port))
    except (OSError, OverflowError):
        raise InputError.of("web_port_taken", option="port", port=port) from None
    return int(listener.getsockname()[1])
