"""Folders that were damaged, cut short or made by a later version."""

import json
import random
import shutil

import pytest

from support.faults import Fault, catalogue, run, schedule

READS = (
    "scheme show full 12",
    "scheme search full class",
    "find full 1",
    "catalogue show books b1",
)
# Only a derivation reads a scheme's transcript.
DERIVING = ("abridge full --as short --depth 1", "scheme show short 1")


def zero_a_page(data):
    at = random.Random(1).randrange(1, len(data) // 4096) * 4096
    return data[:at] + bytes(4096) + data[at + 4096 :]


def change_text(data):
    """The file is still a sound database. A transcript has no plain text, but ends in a value."""
    changed = data.replace(b"Class 12", b"Glass 12").replace(b"b1", b"c1")
    return changed if changed != data else data[:-1] + bytes([data[-1] ^ 1])


DAMAGE = {
    "cut short": lambda data: data[: len(data) // 2],
    "a page of zeros": zero_a_page,
    "changed text": change_text,
}


@pytest.fixture
def data(tmp_path):
    path, books = tmp_path / "data", catalogue(tmp_path / "books.csv", 20)
    assert run(path, "scheme", "load", "full", schedule(tmp_path / "full.csv", 30)).status == 0
    assert run(path, "catalogue", "load", "books", books, "--scheme", "full").status == 0
    return path


def answers(data, commands=READS):
    outcomes = [run(data, *command.split()) for command in commands]
    assert [outcome.status for outcome in outcomes] == [0] * len(commands)
    return [outcome.output for outcome in outcomes]


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_index_is_rebuilt(data, tmp_path, damage):
    before, damaged = answers(data), {}
    derived = answers(shutil.copytree(data, tmp_path / "whole"), DERIVING)
    for index in data.glob("indexes/*"):
        damaged[index] = DAMAGE[damage](whole := index.read_bytes())
        assert damaged[index] != whole
        index.write_bytes(damaged[index])
    assert answers(data) == before
    assert answers(data, DERIVING) == derived
    assert all(index.read_bytes() != content for index, content in damaged.items())


def test_a_backup_that_was_killed_is_whole_or_refused(data, tmp_path):
    before, statuses = answers(data), set()
    steps = run(data, "backup", data / "whole").steps
    for step in range(steps - 1, steps // 2, -4):
        # Inside the folder, so that the steps on the copy are counted too.
        copy = data / str(step)
        assert run(data, "backup", copy, fault=Fault(step=step)).status < 0
        outcome = run(copy, *READS[0].split())
        assert outcome.output == before[0] or "not a kos data folder" in outcome.output
        statuses.add(outcome.status)
    assert 1 in statuses


@pytest.mark.parametrize("command", ["scheme list", "undo", "serve --port 0", "editor list"])
def test_a_newer_format_is_refused_by_name_and_left_alone(data, command):
    (data / "kos.json").write_text(json.dumps({"format": 2}))
    files = sorted(data.rglob("*"))
    outcome = run(data, *command.split())
    assert outcome.status == 1
    assert f"{data} holds data of format 2" in outcome.output
    assert sorted(data.rglob("*")) == files
