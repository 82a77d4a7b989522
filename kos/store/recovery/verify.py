"""Checking every file of a data folder. Nothing is changed, and writers need not wait."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from kos.errors import DamagedError, DeniedError
from kos.progress import Report
from kos.store import atomic, snapshots
from kos.store.accounts import Accounts
from kos.store.derived import sqlite
from kos.store.layout import Layout, parse_change_number
from kos.store.recovery import integrity
from kos.store.snapshots import HISTORY_LINES, Change, Manifest, Pin

#: Given the data folder, it returns an error for each damaged file among the rules.
RuleCheck = Callable[[Path], list[DamagedError]]


@dataclass
class Verification:
    """What a check of a data folder found, and what a repair did about it."""

    layout: Layout
    problems: list[DamagedError] = field(default_factory=list)
    #: How many snapshots, indexes and accounts were checked.
    checked: dict[str, int] = field(default_factory=dict)
    #: The snapshot that the pointer names, or "" if it names none.
    current: str = ""
    #: The newest snapshot whose manifest and main store are sound, or "" if there is none.
    newest_sound: str = ""
    #: The manifests that could be read, and the snapshots with any damage, by name.
    manifests: dict[str, Manifest] = field(default_factory=dict)
    damaged_snapshots: set[str] = field(default_factory=set)
    #: The changes after `newest_sound`, which a repair loses. Oldest first.
    lost: list[Change] = field(default_factory=list)
    #: False if the folder has held data and no snapshot is sound.
    repairable: bool = True
    #: What a repair did, in sentences, and whether a check afterwards found the folder sound.
    repairs: list[str] = field(default_factory=list)
    repaired: bool = False

    @contextmanager
    def noting_damage(self) -> Iterator[None]:
        """Note a `DamagedError` of the block among the problems, instead of raising it."""
        try:
            yield
        except DamagedError as error:
            if not self.is_damaged(error.path):
                self.problems.append(error)

    def is_damaged(self, path: Path) -> bool:
        """Return whether there is a problem with this very file."""
        return any(problem.path == path for problem in self.problems)

    def name_of(self, path: Path) -> str:
        """Return a path as it is within the data folder."""
        return path.relative_to(self.layout.path).as_posix()

    def as_json(self) -> dict[str, Any]:
        """Return the findings as `kos verify --json` prints them."""
        problems = []
        for problem in self.problems:
            file = self.name_of(problem.path)
            problems.append({"file": file, "message": f"{file} {problem.cause}"})
        return {
            "ok": not self.problems or self.repaired,
            "problems": problems,
            "checked": self.checked,
            "repairable": self.repairable,
            "snapshot": self.newest_sound or None,
            "lost": [asdict(change) for change in self.lost],
            "repairs": self.repairs,
        }


def verify_folder(layout: Layout, check_rules: RuleCheck, report: Report) -> Verification:
    """Check the format, the pointer, the snapshots, the indexes, the accounts and the rules.

    Raises `DeniedError` if this user may not read one of them: that must not pass for damage.
    """
    while True:
        found = Verification(layout)
        with found.noting_damage():
            layout.check_exists()
        _check_pointer(found)
        names = []
        with found.noting_damage():
            names = layout.snapshot_names()
            names = layout.committed_names()
        pins = [Pin(layout.snapshots / name) for name in names]
        # As long as the pointer stands, no writer can have chosen these snapshots for pruning.
        if _pointer_stands(found):
            break
    _check_snapshots(found, names, report)
    pins.clear()
    _check_indexes(found, report)
    editors = Accounts(layout.path)
    found.checked["accounts"] = 0
    with found.noting_damage():
        found.checked["accounts"] = len(editors.accounts())
    found.problems += check_rules(layout.path)
    for lock in (layout.write_lock, editors.lock_file):
        if is_unusable_lock(lock):
            found.problems.append(DamagedError(lock, "is not a plain file"))
    with found.noting_damage():
        atomic.list_folder(layout.drafts)
    for problem in found.problems:
        if isinstance(problem, DeniedError):
            raise problem
    return found


def is_unusable_lock(path: Path) -> bool:
    """Return whether something that cannot be locked is in the place of a lock's file."""
    return path.is_symlink() or path.is_dir()


def _check_pointer(found: Verification) -> None:
    with found.noting_damage():
        found.current = found.layout.current_name()
        found.layout.check_pointer()


def _pointer_stands(found: Verification) -> bool:
    """Return whether the pointer still says what it did when the check began."""
    try:
        return found.layout.current_name() == found.current
    except DamagedError:
        return not found.current


def _check_snapshots(found: Verification, names: list[str], report: Report) -> None:
    """Go back from the newest snapshot to a sound one, and check what undo needs from there."""
    checker = integrity.Checker()
    candidates = _find_candidates(found, names)
    checked = []
    for name in reversed(candidates):
        checked.append(name)
        if _check_snapshot(found, name, checker, report):
            found.newest_sound = name
            break
    if found.newest_sound:
        for name, _ in found.manifests[found.newest_sound].undo:
            if name:
                checked.append(name)
                _check_snapshot(found, name, checker, report, for_undo=True)
        found.lost = _find_lost_changes(found, candidates[-1])
    else:
        layout = found.layout
        found.repairable = not (
            candidates or found.is_damaged(layout.pointer) or found.is_damaged(layout.snapshots)
        )
    found.checked["snapshots"] = len(checked)


def _find_candidates(found: Verification, names: list[str]) -> list[str]:
    """Return the snapshots that could be the newest sound one, oldest first."""
    if not found.current:
        return names
    candidates = [
        name for name in names if parse_change_number(name) < parse_change_number(found.current)
    ]
    later = [name for name in names if name not in candidates and name != found.current]
    # Unless the pointer is behind, a later folder was left by a crash of the first release.
    is_behind = found.is_damaged(found.layout.pointer)
    return [*candidates, found.current, *(later if is_behind else [])]


def _check_snapshot(
    found: Verification,
    name: str,
    checker: integrity.Checker,
    report: Report,
    *,
    for_undo: bool = False,
) -> bool:
    """Note a snapshot's damage, and return whether its manifest and its main store are sound.

    Damage to the public store loses nothing, since that can be made again from the main one.
    """
    report.stage(f"Checking the snapshot {name}")
    path, sound = found.layout.snapshots / name, []
    found.damaged_snapshots.add(name)
    with found.noting_damage():
        manifest = found.manifests[name] = Manifest.read(path)
        if for_undo and not manifest.files:
            # Reading each of them through could take hours. Undo does that when it needs one.
            snapshots.check_quickly(path, manifest)
        else:
            for store in manifest.stores:
                snapshots.check_fully(path, manifest, store, checker)
                sound.append(store)
        found.damaged_snapshots.remove(name)
    return "store" in sound


def _find_lost_changes(found: Verification, newest: str) -> list[Change]:
    """Return the changes that came after the newest sound snapshot, up to the snapshot `newest`."""
    known = {}
    for manifest in found.manifests.values():
        known.update({change.number: change for change in manifest.history})
    numbers = range(parse_change_number(found.newest_sound) + 1, parse_change_number(newest) + 1)[
        -HISTORY_LINES:
    ]
    return [known.get(n) or Change(n, "", "A change whose record is lost") for n in numbers]


def _check_indexes(found: Verification, report: Report) -> None:
    """Check the indexes that are there. One that is missing is built when it is first needed."""
    paths = []
    with found.noting_damage():
        paths = [p for p in atomic.list_folder(found.layout.indexes) if p.suffix == ".sqlite"]
    for path in report.track(paths, "Checking the indexes", len(paths)):
        try:
            sqlite.check(path)
        except DamagedError as error:
            if os.path.lexists(path):  # Otherwise a write has pruned it meanwhile.
                found.problems.append(error)
    found.checked["indexes"] = len(paths)
