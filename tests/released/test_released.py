"""What was released does not change. README.md in this folder says how to record it again."""

import json
import os
import shlex
from urllib.parse import unquote, urlsplit

import click
import pytest
from released import surface
from released.outputs import describe, differences, to_record
from released.tour import HERE, Tour, parse_command, parse_request, read_cases

from kos.store.folder import Folder
from kos.web import create_app

RECORDING = os.environ.get("RECORD_RELEASED") == "1"


@pytest.fixture
def app(tmp_path):
    return create_app(Folder(tmp_path / "data"))


def read_recording(name):
    return json.loads((HERE / name).read_text(encoding="utf-8"))


def write_recording(name, entries):
    """Writes JSON with one entry to a line, so that a diff names the entries that changed."""
    lines = []
    for key, value in entries.items():
        lines.append(f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}")
    (HERE / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def test_no_released_name_is_lost(app, tmp_path):
    found = surface.surface(app, tmp_path / "data")
    if RECORDING:
        write_recording("surface.json", found)
        pytest.skip("The names were recorded again.")

    lost = []
    for name, facts in read_recording("surface.json").items():
        if name not in found:
            lost.append(name)
            continue
        for fact in facts:
            if fact not in found[name]:
                lost.append(f"{name}: {fact}")
    assert not lost, "These were released, and are gone:\n" + "\n".join(lost)


def test_no_released_output_changes(tmp_path):
    tour = Tour(tmp_path)
    tour.run()
    if RECORDING:
        write_recording("outputs.json", {name: to_record(tour.facts[name]) for name in tour.facts})
        pytest.skip("The outputs were recorded again.")

    recorded = read_recording("outputs.json")
    faults = []
    for name in sorted(recorded.keys() - tour.facts.keys()):
        faults.append(f"{name}\n  is recorded, but is no longer run")
    for name, facts in tour.facts.items():
        if name not in recorded:
            faults.append(f"{name}\n  is not recorded yet")
        elif changes := differences(recorded[name], facts):
            faults.append("\n ".join([name, *changes[:10], f" see {tour.files[name]}"]))
    if faults:
        pytest.fail("\n".join([*faults, "tests/released/README.md says what to do."]), False)


def test_every_command_has_a_case_for_each_data_flag():
    calls = []
    for line in read_cases("commands.txt"):
        _, arguments, _ = parse_command(line)
        calls.append(["kos", *shlex.split(arguments)])

    missing = []
    for name, command in surface.commands().items():
        if isinstance(command, click.Group):
            continue
        words = name.split()
        used = set()
        for call in calls:
            if call[: len(words)] == words:
                used.update(call)
        if not used:
            missing.append(name)
        for parameter in command.params:
            for flag in parameter.opts:
                if flag in ("--json", "--csv") and flag not in used:
                    missing.append(f"{name} {flag}")
    assert not missing, "Add these to commands.txt, and record again:\n" + "\n".join(missing)


def test_every_route_has_a_case_for_each_method(app):
    router = app.url_map.bind("localhost")
    asked = set()
    for line in read_cases("routes.txt"):
        request = parse_request(line)
        rule, _ = router.match(unquote(urlsplit(request.url).path), request.method, True)
        asked.add((surface.route_pattern(rule), request.method))

    missing = []
    for pattern, methods in surface.route_facts(app).items():
        for method in methods:
            if (pattern, method) not in asked:
                missing.append(f"{method} {pattern}")
    assert not missing, "Add these to routes.txt, and record again:\n" + "\n".join(missing)


@pytest.mark.parametrize("rows", [1, 100], ids=["recorded whole", "recorded as digests"])
@pytest.mark.parametrize(
    ("row", "allowed"),
    [
        ({"id": "a", "under": [1, 2], "message": "Old", "new": 1}, True),
        ({"id": "a", "under": [1, 2], "message": "Reworded"}, True),
        ({"id": "b", "under": [1, 2], "message": "Old"}, False),
        ({"name": "a", "under": [1, 2], "message": "Old"}, False),
        ({"id": "a", "under": [2, 1], "message": "Old"}, False),
        ({"id": "a", "under": [1, 2, 3], "message": "Old"}, False),
        ({"id": "a", "under": [1, 2]}, False),
    ],
)
def test_json_may_only_gain_keys_and_be_reworded(rows, row, allowed):
    released = {"id": "a", "under": [1, 2], "message": "Old"}
    before, _ = describe("case", "json", json.dumps([released] * rows))
    after, _ = describe("case", "json", json.dumps([row] * rows))
    assert (differences(to_record(before), after) == []) is allowed
