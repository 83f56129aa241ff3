"""`serve` as a process: its address, its socket, and its temporary folder."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from accuracy_estimate.cli import launcher
from accuracy_estimate.web import server
from accuracy_estimate.web.scratch import scratch_folder


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The system's temporary folder, for this test and its servers."""
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@contextmanager
def serving(port=0, first=""):
    """The process, and the first line that it prints."""
    # A shell makes its background jobs ignore SIGINT, and their children inherit that.
    start = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from accuracy_estimate.cli import main; main()"
    )
    command = [sys.executable, "-c", first + start, "serve", "--no-browser"]
    command += ["--port", str(port)] if port else []
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as own:
        try:
            yield own, own.stdout.readline().strip()
        finally:
            own.kill()


def status_of(port, path):
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", path)
        return connection.getresponse().status


@pytest.mark.skipif(os.name == "nt", reason="Windows does not deliver these signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_prints_its_address_and_leaves_nothing_behind(temporary, stop):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with serving(port) as (process, address):
        found = re.fullmatch(rf"http://127\.0\.0\.1:{port}(/\?key=[\w-]{{32}})", address)
        assert found, address
        assert (status_of(port, "/"), status_of(port, found[1])) == (403, 302)
        assert len(list(temporary.iterdir())) == 1
        process.send_signal(stop)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert list(temporary.iterdir()) == []


@pytest.mark.skipif(os.name == "nt", reason="Windows does not deliver this signal")
def test_it_ends_if_the_signal_arrives_during_a_request(temporary):
    signal_on_reading = (
        "import signal, waitress.channel as c;"
        "c.HTTPChannel.handle_read = lambda _: signal.raise_signal(signal.SIGTERM);"
    )
    with serving(first=signal_on_reading) as (process, address):
        with pytest.raises(ConnectionError):
            status_of(urlsplit(address).port, "/")
        process.wait(timeout=60)
    assert list(temporary.iterdir()) == []


def test_the_folder_of_a_killed_server_goes_but_not_that_of_a_running_one(temporary):
    with serving():
        (folder,) = temporary.iterdir()
        with scratch_folder():
            assert folder.is_dir()
    assert folder.is_dir()
    with scratch_folder() as own:
        assert list(temporary.iterdir()) == [own]


@pytest.mark.usefixtures("temporary")
def test_it_listens_on_this_computer_only_with_a_new_key_each_time(monkeypatch):
    hosts, addresses = [], []

    class Unstarted:
        def __init__(self, app, sockets, **_):
            hosts.extend(listener.getsockname()[0] for listener in sockets)

        def run(self):
            pass

    monkeypatch.setattr(server, "create_server", Unstarted)
    for _ in range(2):
        server.serve(0, False, addresses.append)
    assert hosts == ["127.0.0.1", "127.0.0.1"]
    assert len({address.partition("key=")[2] for address in addresses}) == 2


def test_a_port_in_use_is_refused(cli, temporary):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        cli("serve --no-browser --port", taken.getsockname()[1]).refused("cannot be used", "--port")
    assert list(temporary.iterdir()) == []


def test_other_commands_do_not_load_the_server():
    code = (
        "import sys, accuracy_estimate.cli; from accuracy_estimate import assess, run_project;"
        "print({'flask', 'waitress', 'werkzeug'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("system", "lang"),
    [("French_Togo.1252", "fr"), ("es_CO.UTF-8", "es"), ("Estonian_Estonia", "en"), ("C", "en")],
)
def test_the_launcher_serves_in_the_language_of_the_computer(monkeypatch, system, lang):
    commands = []
    monkeypatch.setattr(launcher.cli, "main", commands.append)
    monkeypatch.setattr(sys, "argv", ["accuracy-estimate-page"])
    with monkeypatch.context() as patch:
        patch.setattr("locale.setlocale", lambda _: system)
        launcher.main()
    assert commands == [["serve", "--lang", lang]]
