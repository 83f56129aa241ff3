"""What `--help` shows: the groups of options, their order, and examples that run."""

import re
import shutil
import subprocess
import sys

import pytest

from accuracy_estimate.cli import group
from accuracy_estimate.designs.resolve import DESIGNS
from tests.helpers import EXAMPLES

FIRST_SCREEN = 30  # a new terminal window on Windows has 30 lines of 120 columns
# What a newcomer gives for the ordinary job. The commands are in the order of the work.
NEEDED = {
    "serve": "--port",
    "count": "--output",
    "buffer": "--around --within --pixels --code --output",
    "plan": "--map --areas --target --expected --output",
    "draw": "--plan --size --output",
    "assess": "--samples --matrix --areas --map --output --lang",
    "estimate": "--matrix --areas --pixel-size --output",
    "run": "--output",
    "crosscheck": "--report --script",
}
OPTION = re.compile(r"^  (?:-\w, )?(--[a-z-]+)(?:  |$| [^a-z]\S*(?:  |$))", re.MULTILINE)


@pytest.fixture
def help_of(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    return lambda name: cli(f"{name} --help").out


def options_by_heading(text):
    sections = re.findall(r"^(\S.*):\n((?:  .*\n)+)", text, re.MULTILINE)
    return {heading: flags for heading, body in sections if (flags := OPTION.findall(body))}


def test_the_commands_are_listed_once_in_the_order_of_the_work(help_of):
    assert re.findall(r"^  ([a-z]+)  +[A-Z]", help_of(""), re.MULTILINE) == list(NEEDED)


@pytest.mark.parametrize("name", group.commands)
def test_every_option_is_listed_once_under_a_heading(help_of, name):
    listed = [flag for flags in options_by_heading(help_of(name)).values() for flag in flags]
    accepted = [flag for option in group.commands[name].params for flag in option.opts]
    assert sorted(listed) == sorted(["--help", *(f for f in accepted if f.startswith("--"))])


@pytest.mark.parametrize("name", group.commands)
def test_the_first_screen_has_an_example_and_the_main_options(help_of, name):
    text = help_of(name)
    heading, main = next(iter(options_by_heading(text).items()))
    assert heading == "Main options"
    assert set(NEEDED[name].split()) <= set(main)
    screen = "\n".join(text.splitlines()[:FIRST_SCREEN])
    assert f"\n  accuracy-estimate {name}" in screen
    assert set(main) <= set(OPTION.findall(screen))


@pytest.mark.parametrize("name", group.commands)
def test_a_commands_own_headings_name_only_its_options(name):
    command = group.commands[name]
    named = {f"--{word}" for words in command.headings.values() for word in words.split()}
    assert named <= {flag for option in command.params for flag in option.opts}


@pytest.mark.usefixtures("_no_charts")
@pytest.mark.parametrize("name", group.commands)
def test_the_example_runs(help_of, cli, monkeypatch, name):
    shutil.copytree(EXAMPLES, "examples")
    monkeypatch.setattr("accuracy_estimate.web.server.serve", lambda *_: None)
    lines = re.findall(r"^  accuracy-estimate (.*)", help_of(name), re.MULTILINE)
    assert lines[-1].split()[0] == name
    for line in lines:
        assert re.fullmatch(r"[\w ./=-]+", line), "every shell must read it in the same way"
        outcome = cli(line)
        assert outcome.status == 0, outcome.err


def test_assess_offers_every_design():
    (design,) = (option for option in group.commands["assess"].params if option.name == "design")
    assert list(design.type.choices) == list(DESIGNS)


def test_no_help_loads_numpy():
    code = (
        "import sys; from accuracy_estimate.cli import group\n"
        "for name in group.commands: group.main([name, '--help'], standalone_mode=False)\n"
        "sys.exit('numpy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert (done.returncode, done.stdout.count(b"Usage:")) == (0, len(NEEDED))
