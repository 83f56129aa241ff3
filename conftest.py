"""What some tests need beyond Python: R, the original script, and public data."""

import os
import shutil
import subprocess
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest

from reference_r.scripts import OWN, find_original

ROOT = Path(__file__).parent
DATA = ROOT.parent / "shared" / "data"
LIBRARY_PATH = os.environ.get("LD_LIBRARY_PATH")
os.environ.setdefault("TZ", "UTC")  # or R asks systemd, and complains where there is none


def need(present, what):
    """Skip on a developer's machine, but fail in CI, where a skip would hide a broken check."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")


@cache
def has_r():
    if not (shutil.which("Rscript") and find_spec("rpy2")):
        return False
    check = 'q(status = !all(c("openxlsx", "raster", "survey") %in% .packages(TRUE)))'
    return subprocess.run(["Rscript", "-e", check]).returncode == 0


def pytest_report_header():
    if not has_r():
        return "R comparison: none (no R); only the original's recorded outputs are checked"
    if original := find_original():
        return f"R comparison: the ORIGINAL script, {original}"
    return f"R comparison: our own function, {OWN.name}; the original was NOT found"


@pytest.fixture(autouse=True)
def _library_path_without_r(monkeypatch):
    """Starting R adds the system's libraries, and a child Python then loads the wrong libpython."""
    if LIBRARY_PATH is None:
        monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    else:
        monkeypatch.setenv("LD_LIBRARY_PATH", LIBRARY_PATH)


@pytest.fixture(scope="session")
def r():
    need(has_r(), "R with openxlsx, raster and survey, and rpy2")
    from rpy2 import robjects

    return robjects


@pytest.fixture(scope="session")
def original(r):
    need(find_original(), "the original R script (see reference_r/README.md)")
    return find_original()


@pytest.fixture(scope="session")
def r_script(r):
    """The original, or outside CI our own function in its place."""
    if os.environ.get("CI") == "true":
        need(find_original(), "the original R script")
    return find_original() or OWN


@pytest.fixture(scope="session")
def data():
    need(DATA.is_dir(), f"the public data sets in {DATA}")
    return DATA
