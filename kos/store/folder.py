"""The data folder: snapshots, and the pointer that says which one is current.

A write changes a copy and then replaces the pointer. That one mechanism gives crash safety,
loading while serving, undo and backup.
"""

import gc
import json
import shutil
import threading
import uuid
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout
from pyoxigraph import Store

from kos.errors import KosError
from kos.limits import Limit
from kos.report import Report
from kos.store import durable, indexes, privacy, snapshots
from kos.store.addresses import DEFAULT_BASE_URL, checked_base_url
from kos.store.draft import Draft, now
from kos.store.editors import Editors
from kos.store.engine import Embedded
from kos.store.snapshots import Change, Manifest, Pin, Snapshot
from kos.store.state import State

FORMAT = 1
#: The folder of an installation's own abridgment rules.
RULES = "rules"
UNDO_STEPS = Limit("KOS_UNDO_STEPS", 10, "changes")

_HISTORY_LINES = 1000
_LINGERING = 3


@contextmanager
def _rare_collections() -> Iterator[None]:
    """A write makes millions of objects and few cycles. Looking for those doubles its time."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000, 20, 20)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class Folder:
    def __init__(self, path: str | Path, base_url: str | None = None) -> None:
        """Nothing is written until the first change, which also fixes the base URL."""
        self.path = Path(path).absolute()
        self._first_base_url = checked_base_url(base_url or DEFAULT_BASE_URL)
        self._snapshots = self.path / "snapshots"
        self._indexes = self.path / "indexes"
        self._drafts = self.path / "drafts"
        self._pointer = self.path / "current"
        self._marker = self.path / "kos.json"
        self.editors = Editors(self.path)
        self._open: Snapshot | None = None
        self._alive: weakref.WeakSet[Snapshot] = weakref.WeakSet()
        self._opening = threading.Lock()
        self._check_format()

    def _check_format(self) -> None:
        if self.path.is_file():
            raise KosError(f"{self.path} is a file, not a data folder")
        ours = (self._snapshots, self._indexes, self._drafts, self._pointer)
        # Looked for before the marker, which a first writer makes before any of these.
        used = any(path.exists() for path in ours)
        if not self._marker.exists():
            if used:
                raise KosError(f"{self.path} is not a kos data folder: it has no kos.json")
            return
        try:
            found = json.loads(self._marker.read_text(encoding="utf-8"))["format"]
        except (ValueError, KeyError, TypeError):
            raise KosError(f"{self._marker} does not state a format. Restore a backup") from None
        if found != FORMAT:
            raise KosError(
                f"{self.path} holds data of format {found}, and this version of kos reads "
                f"format {FORMAT}. Upgrade kos to open it"
            )

    @property
    def exists(self) -> bool:
        return bool(self._current_name())

    def _current_name(self) -> str:
        try:
            return self._pointer.read_text(encoding="utf-8").strip()
        except FileNotFoundError:
            return ""

    def current(self) -> State:
        """The latest state. It never changes: call again to see later writes."""
        return self._snapshot() or State(Embedded(Store()), self._first_base_url, self._indexes)

    def _snapshot(self) -> Snapshot | None:
        with self._opening:
            while name := self._current_name():
                if self._open and self._open.path.name == name:
                    return self._open
                pin = Pin(self._snapshots / name)
                # While it is still current, no writer can have chosen it for pruning.
                if self._current_name() == name:
                    self._open = Snapshot(self._snapshots / name, pin, self._indexes)
                    self._alive.add(self._open)
                    # Garbage in cycles pins old snapshots, and Python may leave it for days.
                    if len(self._alive) > _LINGERING:
                        gc.collect()
            return None

    def _manifest(self) -> Manifest:
        """Only for the holder of the write lock."""
        name = self._current_name()
        if not name:
            return Manifest(self._first_base_url, [], [], [])
        return Manifest.read(self._snapshots / name)

    def history(self) -> list[Change]:
        """Latest first."""
        snapshot = self._snapshot()
        return snapshot.manifest.history[::-1] if snapshot else []

    def withheld(self) -> privacy.Withheld:
        snapshot = self._snapshot()
        return snapshot.withheld if snapshot else {}

    @contextmanager
    def write(self, action: str, report: Report | None = None) -> Iterator[Draft]:
        """A draft of the current state, committed if the block ends without an error."""
        with durable.writing_to(self.path), self._locked(report or Report()):
            before, manifest = self._current_name(), self._manifest()
            with self._draft(before, manifest.base_url) as draft:
                yield draft
                undo = [*manifest.undo, (before, action)][-UNDO_STEPS.value :]
                self._commit(draft, before, action, replace(manifest, undo=undo))

    def undo(self) -> str:
        """Takes back the latest change that still stands, and says which that was."""
        if not self.exists:
            raise KosError("There is nothing to undo")
        with durable.writing_to(self.path), self._locked(Report()):
            manifest = self._manifest()
            if not manifest.undo:
                raise KosError("There is nothing left to undo")
            *earlier, (target, action) = manifest.undo
            restored = (
                Manifest.read(self._snapshots / target)
                if target
                else replace(manifest, withheld={})
            )
            with self._draft(target, restored.base_url) as draft:
                then = replace(restored, history=manifest.history, undo=earlier)
                self._commit(draft, target, f"Undo: {action}", then)
            return action

    def backup(self, target: Path) -> None:
        """Copies the current state to a new data folder. Writers need not wait."""
        snapshot = self._snapshot()
        if snapshot is None:
            raise KosError(f"{self.path} holds nothing to back up")
        if target.exists() and (target.is_file() or any(target.iterdir())):
            raise KosError(f"{target} is not empty. Name a new folder for the backup")
        with durable.writing_to(target):
            self._copy(snapshot, target)

    def _copy(self, snapshot: Snapshot, target: Path) -> None:
        copy = target / self._snapshots.name / snapshot.path.name
        for store in ("store", "public") if snapshot.manifest.withheld else ("store",):
            snapshots.copy(snapshot.path / store, copy / store, link=False)
        self.editors.copy_to(target)
        if (self.path / RULES).is_dir():
            snapshots.copy(self.path / RULES, target / RULES, link=False)
        replace(snapshot.manifest, undo=[]).write(copy)
        durable.sync_folder(copy.parent)
        durable.write_text(target / self._pointer.name, copy.name)
        # Last, so that a backup that was cut short is refused and not taken for an empty one.
        durable.write_text(target / self._marker.name, json.dumps({"format": FORMAT}))

    @contextmanager
    def _locked(self, report: Report) -> Iterator[None]:
        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / "write.lock")
        while not lock.is_locked:
            try:
                lock.acquire(timeout=1)
            except Timeout:
                report.stage("Waiting for another write to finish")
        try:
            self._check_format()
            if not self._marker.exists():
                durable.write_text(self._marker, json.dumps({"format": FORMAT}))
            self._prune()
            yield
        finally:
            try:
                self._prune()
            finally:
                lock.release()

    @contextmanager
    def _draft(self, snapshot: str, base_url: str, store: str = "store") -> Iterator[Draft]:
        scratch = self._drafts / uuid.uuid4().hex
        scratch.mkdir(parents=True)
        if snapshot:
            snapshots.copy(self._snapshots / snapshot / store, scratch / "store")
        with closing(Draft(scratch, base_url, self._indexes)) as draft, _rare_collections():
            if snapshot and store == "store":
                for dataset in Manifest.read(self._snapshots / snapshot).recover_sources(draft):
                    draft.register(dataset)
            yield draft

    def _commit(self, draft: Draft, origin: str, action: str, manifest: Manifest) -> None:
        """`origin` is the snapshot that the draft began as, and `manifest` has its settings."""
        number = manifest.history[-1].number + 1 if manifest.history else 1
        path = self._snapshots / f"{number:06}-{uuid.uuid4().hex[:8]}"
        path.mkdir(parents=True)
        draft.save(path / "store")
        base_url, withheld = draft.addresses.base_url, privacy.withheld(draft)
        if withheld:
            shown = [d for d in draft.datasets() if privacy.name_of(d) not in withheld]
            # The public store starts afresh rather than ever have held what is now private.
            public_before = set(manifest.versions) - {v for v, _ in manifest.withheld.values()}
            reusable = public_before.isdisjoint(version for version, _ in withheld.values())
            reused = (
                origin if manifest.withheld and reusable and base_url == manifest.base_url else ""
            )
            with self._draft(reused, base_url, "public") as public:
                privacy.mirror(draft, shown, public)
                public.save(path / "public")
        replace(
            manifest,
            base_url=base_url,
            withheld=withheld,
            history=[*manifest.history, Change(number, now(), action)][-_HISTORY_LINES:],
            versions=[dataset.version for dataset in draft.datasets()],
        ).write(path)
        durable.sync_folder(self._snapshots)
        durable.write_text(self._pointer, path.name)

    def _prune(self) -> None:
        """Removes what neither undo nor a reader needs, and what a crash left behind."""
        shutil.rmtree(self._drafts, ignore_errors=True)
        for file in (self._pointer, self._marker):
            durable.remove_partials(file)
        needed = {self._current_name(), *(name for name, _ in self._manifest().undo)}
        versions: set[str] = set()
        for path in self._snapshots.glob("*"):
            if path.name in needed or snapshots.is_pinned(path):
                with suppress(KosError):  # A damaged old snapshot must not stop new writes.
                    versions.update(Manifest.read(path).versions)
            else:
                shutil.rmtree(path, ignore_errors=True)
        indexes.prune(self._indexes, versions)
