"""Making a damaged data folder sound again. What is damaged is set aside, never deleted."""

import os
import uuid
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from kos.errors import DamagedError
from kos.progress import Report
from kos.store import atomic
from kos.store.accounts import FILE as ACCOUNTS
from kos.store.draft import now
from kos.store.engine import Embedded, open_store, reading_store
from kos.store.folder import Folder
from kos.store.layout import Layout, parse_change_number
from kos.store.privacy.public_store import read_private_ids
from kos.store.recovery.verify import RuleCheck, Verification, is_unusable_lock, verify_folder
from kos.store.state import State


def repair_folder(layout: Layout, check_rules: RuleCheck, report: Report) -> Verification:
    """Verify the folder and repair it. If no snapshot is sound, nothing is changed."""
    with suppress(DamagedError):
        layout.check_exists()  # Not even a lock is written to a folder that is not ours.
    with atomic.writing_to(layout.path), ExitStack() as stack:
        # While the lock is no file, no writer can take it either.
        if not is_unusable_lock(layout.write_lock):
            stack.enter_context(layout.locked(report))
        found = verify_folder(layout, check_rules, report)
        if found.problems and found.repairable:
            report.stage("Repairing")
            _Repair(found).run()
            found.repaired = not verify_folder(layout, check_rules, report).problems
    return found


class _Repair:
    """One repair of the problems that a check found."""

    def __init__(self, found: Verification) -> None:
        self._found, self._layout = found, found.layout
        self._aside = found.layout.damaged / f"{now().replace(':', '')}-{uuid.uuid4().hex[:4]}"

    def _set_aside(self, path: Path, consequence: str = "") -> None:
        """Move a file or folder, if it is there, to the folder for what is damaged."""
        if not os.path.lexists(path):
            return
        target = self._aside / self._found.name_of(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        atomic.rename(path, target)
        moved = f"Moved {self._found.name_of(path)} to {self._found.name_of(target)}"
        self._found.repairs.append(f"{moved}. {consequence}" if consequence else moved)

    def run(self) -> None:
        """Repair the single files, then go back to a sound snapshot if that is needed."""
        found, layout = self._found, self._layout
        for problem in found.problems:
            if not problem.path.is_relative_to(layout.snapshots):
                self._repair_file(problem.path)
        if found.damaged_snapshots or found.is_damaged(layout.pointer):
            self._go_back()

    def _repair_file(self, path: Path) -> None:
        layout = self._layout
        if path == layout.marker:
            self._set_aside(path)
            layout.write_marker()
            self._found.repairs.append(f"Wrote {path.name} again")
        elif path == layout.pointer:
            if path.is_dir():  # No file can be renamed over it.
                self._set_aside(path)
        elif path.parent == layout.indexes and path.is_file():
            path.unlink()
            name = self._found.name_of(path)
            self._found.repairs.append(f"Removed {name}, which is built again when it is needed")
        elif path.name == ACCOUNTS:
            self._set_aside(
                path, "All accounts are lost: copy a backup's file in, or add them anew"
            )
        elif path.is_relative_to(layout.rules):
            self._set_aside(path, "It is no longer in force: see kos view rules")
        else:
            self._set_aside(path)

    def _go_back(self) -> None:
        """Make the newest sound snapshot current, and set the damaged ones aside."""
        found, layout = self._found, self._layout
        name = found.newest_sound
        # What a killed write left could otherwise pass for a later snapshot.
        uncommitted = layout.uncommitted_name()
        if uncommitted and parse_change_number(uncommitted) > parse_change_number(name):
            self._set_aside(layout.snapshots / uncommitted)
        if found.damaged_snapshots:
            self._commit_copy(name)
        else:
            atomic.write_text(layout.pointer, name)
            found.repairs.append(f"Made the snapshot {name} current")
        for damaged in sorted(found.damaged_snapshots):
            self._set_aside(layout.snapshots / damaged)
        # The next write would prune one that came from another folder and has the same number.
        for other in layout.snapshot_names():
            if other != name and parse_change_number(other) == parse_change_number(name):
                self._set_aside(layout.snapshots / other)

    def _commit_copy(self, name: str) -> None:
        """Commit the snapshot's data as a new change, so that the history tells of the repair."""
        found, manifest = self._found, self._found.manifests[name]
        undo: list[tuple[str, str]] = []
        for step in manifest.undo:
            # Undo goes step by step, so it cannot get past a damaged snapshot.
            undo = [] if step[0] in found.damaged_snapshots else [*undo, step]
        private = self._find_schemes_made_private(name)
        action = (
            f"Repair: go back to change {parse_change_number(name)}" if found.lost else "Repair"
        )
        Folder(self._layout.path).restore(
            name,
            action,
            replace(manifest, history=[*manifest.history, *found.lost], undo=undo),
            private,
            mirror=name in found.damaged_snapshots,
        )
        found.repairs.append(f"The data is now as it was after change {parse_change_number(name)}")
        if private:
            found.repairs.append(f"These IDs stay private: {', '.join(private)}")
        if (
            found.lost
            and self._read_private_ids(max(found.damaged_snapshots, key=parse_change_number))
            is None
        ):
            found.repairs.append("If a lost change made a scheme private, make it private again")
        for _, undone in manifest.undo[: len(manifest.undo) - len(undo)]:
            found.repairs.append(f"This can no longer be undone: {undone}")

    def _find_schemes_made_private(self, name: str) -> list[str]:
        """Return the IDs of the schemes that the lost changes made private.

        Going back must not publish them.
        """
        private: set[str] = set()
        for damaged in self._found.damaged_snapshots:
            if parse_change_number(damaged) > parse_change_number(name):
                private |= self._read_private_ids(damaged) or set()
        return sorted(private - (self._read_private_ids(name) or set()))

    def _read_private_ids(self, name: str) -> set[str] | None:
        """Return the private IDs from a snapshot's manifest or store, or None if neither tells."""
        found, store = self._found, self._layout.snapshots / name / "store"
        if name in found.manifests:
            ids: set[str] = set()
            for _, shown in found.manifests[name].withheld.values():
                ids.update(shown)
            return ids
        base_url = found.manifests[found.newest_sound].base_url
        with suppress(DamagedError), reading_store(store):
            state = State(Embedded(open_store(store)), base_url, self._layout.indexes)
            # It seems empty if the lost change was a move to another base URL.
            if state.datasets():
                return read_private_ids(state)
        return None
