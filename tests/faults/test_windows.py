"""What Windows does differently, acted out on this system."""

import os
import sys

import psutil
import pytest

from kos import KosError
from kos.errors import LimitError
from kos.processes import PythonProcess
from kos.store import atomic
from support.faults import schedule
from support.serving import until


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """Have Python start as the child of a launcher, as it does in a virtual environment there."""
    script = tmp_path / "python"
    script.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    script.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(script))


def test_the_interpreter_is_watched_and_killed_and_not_its_launcher(launcher):
    code = "held = b'x' * 100_000_000; print(flush=True); import time; time.sleep(60)"
    with PythonProcess(code) as process:
        process.stdout.readline()
        (interpreter,) = psutil.Process(process.pid).children()
        assert process.megabytes() > 100
        process.end()
        assert process.stdout.read() == b""
    until(lambda: not interpreter.is_running() or interpreter.status() == psutil.STATUS_ZOMBIE)


def test_a_query_behind_a_launcher_meets_its_memory_limit(launcher, library, monkeypatch):
    monkeypatch.setenv("KOS_QUERY_MEMORY_MB", "100")
    monkeypatch.setenv("KOS_QUERY_SECONDS", "30")
    numbers = " ".join(map(str, range(200)))
    values = " ".join(f"VALUES ?{name} {{ {numbers} }}" for name in "abc")
    with pytest.raises(LimitError, match="KOS_QUERY_MEMORY_MB"):
        library.query(f"SELECT * {{ {values} }} ORDER BY DESC(?a + ?b + ?c) LIMIT 1")


@pytest.mark.parametrize(("refusals", "schemes"), [(3, ["a", "b"]), (100, ["a"])])
def test_replacing_the_pointer_is_tried_again(library, tmp_path, monkeypatch, refusals, schemes):
    library.load_scheme("a", table := schedule(tmp_path / "a.csv", 3))
    replace, attempts = os.replace, []

    def refuse_while_open(source, target):
        if os.fspath(target).endswith("current") and len(attempts) < refusals:
            attempts.append(target)
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse_while_open)
    monkeypatch.setattr(atomic.time, "sleep", lambda seconds: None)
    try:
        library.load_scheme("b", table)
    except KosError as error:
        assert "could not be written" in str(error)
    assert [scheme["id"] for scheme in library.schemes()] == schemes
    assert library.verify()["ok"]
