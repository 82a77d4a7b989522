"""A write that is killed, or meets a full disk, leaves the old state or the new one."""

import os
import random
import shutil
import signal
import subprocess
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from kos.store.folder import Folder
from support.faults import Fault, Outcome, catalogue, contents, leftovers, run, schedule

#: The folder that each begins with, and its command.
WRITES = {
    "first load": ("empty", "scheme load full small.csv"),
    "bulk load": ("open", "scheme load full large.csv"),
    "private load": ("private", "scheme load secret changed.csv"),
    "catalogue": ("open", "catalogue load books more.csv --scheme full"),
    "amendment": ("private", "view add-topic brief 1 Owls"),
    "derivation": ("open", "abridge full --as short --depth 1"),
    "private derivation": ("private", "abridge secret --as short --depth 1"),
    "edit": ("open", "ffns insert garden Almanacs --under 6D"),
    "making private": ("open", "scheme private full"),
    "undo": ("private", "undo"),
}
KILLS_EACH = 6
#: So that each write also prunes a snapshot.
SHORT_UNDO = {"KOS_UNDO_STEPS": 1}


@dataclass(frozen=True)
class Write:
    start: Path
    arguments: list
    old: tuple
    new: tuple
    undisturbed: Outcome

    def run(self, path, fault=None):
        return run(path, *self.arguments, fault=fault, **SHORT_UNDO)

    def judge(self, path):
        """Which state the folder is in, once the next write has left nothing over."""
        found = contents(path)
        assert found in (self.old, self.new)
        with Folder(path).write("The next write"):
            pass
        assert leftovers(path) == []
        return "new" if found == self.new else "old"


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    home = tmp_path_factory.mktemp("writes")
    schedule(home / "small.csv", 30)
    schedule(home / "changed.csv", 40, "Other class")
    schedule(home / "large.csv", 900)
    catalogue(home / "books.csv", 20)
    catalogue(home / "more.csv", 60, "Other book")
    (home / "garden.txt").write_text("6 Gardening\nD Forms\n  Handbooks\n  Calendars\n")

    def words(command):
        return [home / word if "." in word else word for word in command.split()]

    def make(name, *commands):
        for command in commands:
            assert run(home / name, *words(command), **SHORT_UNDO).status == 0

    (home / "empty").mkdir()
    make("open", "scheme load full small.csv", "catalogue load books books.csv --scheme full")
    make("open", "ffns build garden garden.txt")
    shutil.copytree(home / "open", home / "private")
    make("private", "scheme load secret small.csv", "scheme private secret")
    make("private", "abridge full --as brief --depth 2")

    @cache
    def write(name):
        start, arguments = home / WRITES[name][0], words(WRITES[name][1])
        done = shutil.copytree(start, home / "done" / name)
        outcome = run(done, *arguments, **SHORT_UNDO)
        assert outcome.status == 0, outcome.output
        return Write(start, arguments, contents(start), contents(done), outcome)

    return write


@pytest.mark.parametrize("name", WRITES)
def test_a_killed_write_leaves_the_old_state_or_the_new(prepared, tmp_path, name):
    write, chance = prepared(name), random.Random(name)
    steps, seconds = write.undisturbed.steps, write.undisturbed.seconds
    # Half are spread over its steps on files, and half over its time.
    shares = [(part + chance.random()) * 2 / KILLS_EACH for part in range(KILLS_EACH // 2)]
    moments = [("step", share) for share in (*shares[:-1], 1 - 1 / steps)]
    states = Counter()
    for number, (clock, share) in enumerate(moments + [("time", share) for share in shares]):
        while True:
            path = shutil.copytree(write.start, tmp_path / f"{number}-{share}")
            by_step = Fault(step=int(share * steps))
            outcome = write.run(
                path, by_step if clock == "step" else Fault(seconds=share * seconds)
            )
            if outcome.status:
                break
            share *= 0.9  # It was quicker this time, and the kill came too late.
        assert -outcome.status in (signal.SIGKILL, signal.SIGPROF)
        states[write.judge(path)] += 1
    assert states["old"] and states["new"]


def assert_refused_or_done(write, path, outcome):
    state = write.judge(path)
    assert (outcome.status, state) in ((0, "new"), (1, "old")), outcome.output
    assert state == "new" or "could not be written" in outcome.output
    return state


@contextmanager
def small_disk(path):
    path.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", path]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("Mounting is not allowed here; the test with a limit on files stands in")
    try:
        yield path
    finally:
        subprocess.run(["umount", "--lazy", path], check=True)


@pytest.mark.parametrize("name", ["first load", "bulk load", "catalogue", "amendment"])
def test_a_full_disk_refuses_the_write_and_keeps_the_old_state(prepared, tmp_path, name):
    write, states = prepared(name), []
    with small_disk(tmp_path / "disk") as disk:
        room = 0
        while "new" not in states:
            path = shutil.copytree(write.start, disk / str(room))
            with (filler := disk / "filler").open("wb") as file:
                os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(disk).free - room)
            outcome = write.run(path)
            assert contents(path) in (write.old, write.new), "It is read while the disk is full"
            filler.unlink()
            states.append(assert_refused_or_done(write, path, outcome))
            shutil.rmtree(path)
            room = room * 2 or 100_000
    assert "old" in states


@pytest.mark.parametrize("size", [0, 20_000, 200_000])
@pytest.mark.parametrize("name", ["bulk load", "private derivation"])
def test_a_file_that_cannot_grow_does_the_same(prepared, tmp_path, name, size):
    write = prepared(name)
    path = shutil.copytree(write.start, tmp_path / "data")
    state = assert_refused_or_done(write, path, write.run(path, Fault(file_size=size)))
    assert state == "old" or size > 20_000
