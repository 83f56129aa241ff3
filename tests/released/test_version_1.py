"""A program written against release 0.1.0 keeps working. Expected values are that release's own."""

import json
from pathlib import Path

import pytest

from tests.released.record import answer, lay_out_inputs, offer

RECORD = json.loads(Path(__file__).with_name("version_1.json").read_text(encoding="utf-8"))
# Sentences may be reworded and added to. Bounds are judged by their coverage, in other tests.
SENTENCES = ("warnings", "notes")
BOUNDS = ("lower", "upper")


def breaks(old, new, path=""):
    """What `new` lacks or changes of `old`. It may hold more keys."""
    name = path.rpartition("/")[2]
    if isinstance(old, dict) and isinstance(new, dict):
        found = [f"{path}/{key} is gone" for key in old if key not in new]
        for key in old.keys() & new.keys():
            found += breaks(old[key], new[key], f"{path}/{key}")
        return found
    if name in SENTENCES:
        same = isinstance(new, list) and all(isinstance(sentence, str) for sentence in new)
    elif name == "files":
        same = set(old) <= {Path(file).as_posix() for file in new}  # Windows uses backslashes
    elif name == "choices" or "/attributes/" in path or name == "reading":
        same = set(old) <= set(new)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [fault for a, b in zip(old, new, strict=True) for fault in breaks(a, b, path)]
    elif isinstance(old, float) and isinstance(new, int | float):
        same = name in BOUNDS or new == pytest.approx(old, rel=1e-9, abs=1e-12)
    else:
        same = old == new
    return [] if same else [f"{path} was {old!r} and is {new!r}"]


def test_every_name_argument_and_flag_is_still_offered():
    lay_out_inputs()
    assert breaks(RECORD["offer"], json.loads(json.dumps(offer()))) == []


@pytest.mark.parametrize("command", RECORD["answers"])
def test_a_command_gives_the_same_answer(command):
    lay_out_inputs()
    assert breaks(RECORD["answers"][command], answer(command)) == []


def test_a_break_is_noticed():
    old = {"area": {"estimate": 1.0, "se": 2.0}, "choices": ["a", "b"]}
    new = {"area": {"estimate": 1.001}, "choices": ["a"], "added": 1}
    assert len(breaks(old, new)) == 3
