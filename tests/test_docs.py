"""The manual's commands and code run, and print what it shows."""

import re
import shlex
import shutil

import pytest

import accuracy_estimate
from accuracy_estimate.cli import group
from tests.helpers import EXAMPLES, ROOT, ignore_warnings

PAGES = [ROOT / "README.md", EXAMPLES / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|text)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@ignore_warnings
@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda p: str(p.relative_to(ROOT)))
def test_a_page_runs(page, cli, capsys):
    shutil.copytree(EXAMPLES, "examples")
    printed = ""
    for kind, text in blocks(page):
        if kind == "python":
            exec(text, {})
            printed = capsys.readouterr().out
        elif kind == "text":
            assert set(text.splitlines()) <= set(printed.splitlines())
        else:
            for command in re.findall(r"(?:^|/)accuracy-estimate (.*)", text, re.MULTILINE):
                outcome = cli("", *shlex.split(command))
                assert outcome.status == 0, outcome.err
                printed = outcome.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_reference_is_complete():
    text = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    flags = {p.opts[-1] for c in group.commands.values() for p in c.params if p.opts[-1][0] == "-"}
    assert set(re.findall(r"`(--[a-z-]+)", text)) - {"--help"} == flags
    assert [n for n in accuracy_estimate.__all__ if n not in text] == ["__version__"]
