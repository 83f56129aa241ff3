"""Ways in which Windows differs, simulated so that they are tested on every system.

Locked outputs are in test_replacing.py, and code pages are in test_terminal.py.
"""

import gc
import json
import mimetypes
import os
import pickle
import runpy
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import psutil  # installed with distributed
import pytest
import shapely
from rasterio import Affine

from accuracy_estimate import count_pixels, run_project
from accuracy_estimate.cli import launcher, main
from accuracy_estimate.raster import tasks
from accuracy_estimate.web import fields, server
from accuracy_estimate.web.app import create_app
from accuracy_estimate.web.jobs import JOBS
from accuracy_estimate.web.work import Work
from tests.helpers import EXAMPLES, ignore_warnings, write, write_book, write_map, write_vector

pytestmark = [ignore_warnings, pytest.mark.usefixtures("_no_charts")]
SYNTHETIC = EXAMPLES / "synthetic"
PROJECT = r"""
name = "small"
output = 'données\résultats'
maps = { 2003 = 'données\2003.tif', 2018 = '.\données\2018.tif' }
classes = { forest = 1, nonforest = 3 }
[reference]
points = 'données\plots.csv'
crs = "EPSG:32631"
columns = { 2003 = "lc_2003", 2018 = "lc_2018" }
"""


def small_project():
    """A synthetic project as Notepad saves it, with a plot in each of its four pixels."""
    Path("données").mkdir()
    write_map("données/2003.tif", [[1, 1, 1, 3]])
    write_map("données/2018.tif", [[1, 1, 3, 3]])
    labels = ["1,1", "1,1", "1,3", "3,3"]
    rows = [f"{500_015 + 30 * column},899985,{pair}" for column, pair in enumerate(labels)]
    write("données/plots.csv", "\r\n".join(["x,y,lc_2003,lc_2018", *rows]))
    return write("project.toml", PROJECT.replace("\n", "\r\n"), "utf-8-sig")


def pixels(result):
    return {code: found["pixels"] for code, found in result["classes"].items()}


# Windows has no fork. A new process imports the main module again, and gets its work by pickle.

SCRIPT = """
import json, multiprocessing
from concurrent.futures import ProcessPoolExecutor
from accuracy_estimate import MapError, count_pixels

if __name__ == "__main__":
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        counts = pool.submit(count_pixels, "map.tif").result()
        error = pool.submit(count_pixels, "absent.tif").exception()
    assert isinstance(error, MapError), error
    print(json.dumps([counts.to_dict(), error.to_dict()]))
"""


def test_a_users_script_gets_results_and_errors_from_a_spawned_process(cli):
    write_map("map.tif", [[1, 1, 2]])
    printed = subprocess.check_output([sys.executable, write("script.py", SCRIPT)], timeout=120)
    counts, error = json.loads(printed)
    assert pixels(counts) == {"1": 2, "2": 1}
    assert error["error"]["problems"] == cli("count absent.tif --json").problems


def test_importing_the_main_module_again_runs_no_command(monkeypatch):
    calls = []
    monkeypatch.setattr("accuracy_estimate.cli.main", lambda: calls.append("run"))
    runpy.run_module("accuracy_estimate", run_name="__mp_main__")
    assert calls == []
    runpy.run_module("accuracy_estimate", run_name="__main__")
    assert calls == ["run"]


@pytest.fixture
def sent(monkeypatch):
    """Replace the cluster by one that only pickles. The list gets each task that is sent."""
    sent = []

    def on_cluster(_, *work):
        sent.append(work[1])
        results = tasks._run_batch(*pickle.loads(pickle.dumps(work)))
        yield from pickle.loads(pickle.dumps(results))

    monkeypatch.setattr(tasks.Runner, "_on_cluster", on_cluster)
    return sent


def test_the_tasks_of_count_can_be_pickled(sent):
    maps = [write_map("a.tif", [[5, 20, 20, 5]]), write_map("b.tif", [[5, 5, 20, 5]])]
    first_three = [shapely.box(500_000, 899_970, 500_090, 900_000)]
    area = write_vector("area.gpkg", first_three, name=["west"])
    counts = count_pixels(
        maps, breaks=[10], boundary=area, zones=area, transition_map="t.tif", scheduler="mock"
    )
    assert sent
    assert pixels(counts.to_dict()) == {"11": 1, "21": 1, "22": 1}


def test_the_tasks_of_run_can_be_pickled(sent):
    cover = run_project(small_project(), scheduler="mock").cover
    assert sent
    assert list(cover["total.ha"]) == pytest.approx([0.27, 0.18])  # 3 and 2 pixels of 0.09 ha


def test_a_command_needs_no_posix_function_or_signal(cli, monkeypatch):
    write_map("map.tif", [[1, 1, 2]])
    for name in ("fork", "sched_getaffinity", "getuid", "geteuid", "fchmod", "chown", "statvfs"):
        monkeypatch.delattr(os, name, raising=False)
    for name in ("SIGHUP", "SIGKILL", "SIGPIPE", "SIGALRM", "alarm", "pthread_sigmask"):
        monkeypatch.delattr(signal, name, raising=False)
    assert pixels(cli("count map.tif -o counts.csv --json").json) == {"1": 2, "2": 1}


# pythonw.exe has no console, so its three standard streams are None.


def status_without_console(monkeypatch, start):
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as stop:  # noqa: PT012
        for name in ("stdin", "stdout", "stderr"):
            patch.setattr(sys, name, None)
        start()
    return stop.value.code


def test_the_launcher_needs_no_console(monkeypatch, tmp_path):
    runs = []
    unstarted = SimpleNamespace(run=lambda: runs.append("run"))
    monkeypatch.setattr(server, "create_server", lambda *_, **__: unstarted)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["accuracy-estimate-page", "--no-browser"])
    assert (status_without_console(monkeypatch, launcher.main), runs) == (0, ["run"])


@pytest.mark.parametrize(("name", "status"), [("map.tif", 0), ("absent.tif", 2)])
def test_a_command_needs_no_console(monkeypatch, name, status):
    write_map("map.tif", [[1, 2]])
    assert (
        status_without_console(monkeypatch, lambda: main(["count", name, "-o", "c.csv"])) == status
    )
    assert Path("c.csv").exists() == (status == 0)


# The shells of Windows expand no pattern, and a program is not told which arguments had quotes.


@pytest.fixture
def typed(monkeypatch, capsys):
    """Run a command line as on Windows, and return its JSON."""
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr("accuracy_estimate.cli.arguments._ON_WINDOWS", True)
    # A real command line also tunes the garbage collector, which other tests must not inherit.
    monkeypatch.setattr(gc, "set_threshold", lambda _: None)
    monkeypatch.setattr("accuracy_estimate.cli.atexit", SimpleNamespace(register=lambda _: None))

    def run(line):
        monkeypatch.setattr(sys, "argv", ["accuracy-estimate", *line.split(), "--json"])
        with pytest.raises(SystemExit):
            main()
        return json.loads(capsys.readouterr().out)

    return run


def test_a_pattern_is_one_map_in_tiles(typed):
    write_map("t1.tif", [[1, 1, 2]])
    # The two tiles share one pixel.
    write_map("t2.tif", [[2, 3]], transform=Affine(30, 0, 500_060, 0, -30, 900_000))
    assert pixels(typed("count t*.tif")) == {"1": 2, "2": 1, "3": 1}
    assert typed("draw t*.tif --size 4 -o plots.csv")["total"] == 4


def test_dates_that_are_given_as_a_pattern_get_a_warning(typed):
    write_map("2003.tif", [[1, 1]])
    write_map("2018.tif", [[1, 2]])
    assert any("dates" in warning for warning in typed("count 20*.tif")["warnings"])


def test_the_home_folder_and_a_pattern_for_one_table_are_expanded(typed, monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    write("export-2024.csv", "class,area_ha\na,100\nb,300\n")
    plan = typed("plan --areas ~/export-*.csv --expected a=0.5 --expected b=0.5 --budget 40")
    assert plan["allocation"] == {"a": 10, "b": 30}


@pytest.mark.parametrize(
    ("value", "quoted"),
    [
        ("C:\\data\\a.csv", "C:\\data\\a.csv"),
        ("C:\\my data\\a.csv", '"C:\\my data\\a.csv"'),
        ("C:\\R&D\\a.csv", '"C:\\R&D\\a.csv"'),
        ("C:\\R&D\\", '"C:\\R&D\\\\"'),  # one backslash would escape the closing quote
        ("loss=Forest>Crop", '"loss=Forest>Crop"'),
    ],
)
def test_the_pages_command_quotes_the_signs_that_cmd_would_act_on(monkeypatch, value, quoted):
    monkeypatch.setattr(fields, "os", SimpleNamespace(name="nt"))
    assert fields.command_line("assess", {}, [value]) == f"accuracy-estimate assess {quoted}"


# Windows cannot move, replace or delete a file that is open.


@pytest.fixture
def open_files(monkeypatch, tmp_path):
    """A function that lists our open files. Moving an open file fails, as on Windows."""
    move = os.replace

    def listed():
        paths = (Path(file.path) for file in psutil.Process().open_files())
        return {path for path in paths if path.is_relative_to(tmp_path.resolve())}

    def move_unless_open(source, target):
        if listed() & {Path(source).resolve(), Path(target).resolve()}:
            raise PermissionError(13, "The file is used by another process")
        move(source, target)

    monkeypatch.setattr(os, "replace", move_unless_open)
    gc.disable()  # a file must not stay open until the garbage collector finds it
    yield listed
    gc.enable()


def test_no_file_is_open_when_it_is_moved_or_when_a_command_ends(cli, open_files):
    with Path(write("probe.txt", "x")).open("rb"):
        assert len(open_files()) == 1
    write_map("map.tif", [[1, 1, 1, 1, 2, 2, 2, 2]] * 4)
    write_map("ndvi.tif", [[0.5]], "float32")
    rows = [["map", "reference"], *[[1, 1], [1, 2], [2, 2]] * 2]
    write_book("labels.xlsx", plots=rows)
    plots = "-o p.csv -o p.xlsx -o p.gpkg -o p.shp -o p.kml"
    for status, line in [
        (0, "count map.tif map.tif --transition-map t.tif -o transitions.csv"),
        (0, "buffer map.tif --around 2 --within 1 --pixels 1 --code 9 -o b.tif"),
        (0, "count map.tif -o areas.csv"),
        *[(0, f"draw map.tif --size 6 --seed 1 {plots}")] * 2,  # the second replaces the first
        (0, "assess --samples labels.xlsx --areas areas.csv -o a.xlsx -o a.html"),
        (0, "estimate --samples labels.xlsx --areas areas.csv -o r.xlsx"),
        (0, "crosscheck --report r.xlsx"),
        (2, "count ndvi.tif"),
        *[(2, f"assess --samples p.{kind} --map map.tif") for kind in ("xlsx", "gpkg", "shp")],
    ]:
        outcome = cli(line)
        assert (outcome.status, open_files()) == (status, set()), (line, outcome.err)


# Paths and names.


def test_a_project_file_may_have_backslashes_and_notepads_line_ends():
    cover = run_project(small_project()).cover
    assert list(cover["total.ha"]) == pytest.approx([0.27, 0.18])  # 3 and 2 pixels of 0.09 ha
    assert Path("données/résultats/small_cover.csv").is_file()


def test_the_page_writes_no_file_with_the_name_of_a_device(tmp_path):
    work = Work(JOBS["script"], tmp_path)
    work.values |= {
        "project_name": "Con",  # Windows takes Con.toml for the console
        "project_date_1": "2018",
        "project_map_1": str(SYNTHETIC / "synthetic_2018.tif"),
        "project_recode": "2=3",
        "project_matrices": str(SYNTHETIC / "ConfTab_synthetic.RData"),
    }
    work.start("fill", "en")
    work.wait(120)
    assert not work.errors
    assert [file for file in work.outcomes["fill"].files if file.stem.lower() == "con"] == []


@pytest.mark.parametrize(
    ("name", "kind"), [("page.js", "text/javascript"), ("page.css", "text/css")]
)
def test_the_page_ignores_wrong_file_types_in_the_registry(monkeypatch, tmp_path, name, kind):
    """Python reads file types from the registry. A browser refuses a script sent as plain text."""
    mimetypes.guess_type(name)  # this loads the system's table
    monkeypatch.setitem(mimetypes.types_map, Path(name).suffix, "text/plain")
    assert mimetypes.guess_type(name)[0] == "text/plain"
    client = create_app("key", 8765, tmp_path).test_client()
    with client.get(f"http://127.0.0.1:8765/static/{name}") as response:
        assert (response.status_code, response.mimetype) == (200, kind)
