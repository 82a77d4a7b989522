"""The data folder: snapshots, and the pointer that says which one is current.

A write changes a copy and then replaces the pointer. That one mechanism gives crash safety,
loading while serving, undo and backup.
"""

import gc
import shutil
import threading
import uuid
import weakref
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from pyoxigraph import Store

from kos.errors import ConflictError, KosError
from kos.limits import Limit
from kos.progress import Report
from kos.store import atomic, snapshots
from kos.store.accounts import Accounts
from kos.store.derived import change_files, sqlite
from kos.store.draft import Draft, now
from kos.store.engine import Embedded, open_store, reading_store
from kos.store.layout import Layout
from kos.store.privacy import public_store
from kos.store.recovery import integrity
from kos.store.recovery.backup import write_backup
from kos.store.snapshots import HISTORY_LINES, Change, Manifest, Pin, Snapshot
from kos.store.state import State
from kos.store.uris import DEFAULT_BASE_URL, check_base_url

UNDO_STEPS = Limit("KOS_UNDO_STEPS", 10, "changes")

#: With more snapshots than this in memory, garbage is collected.
_LINGERING = 3


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Collect garbage less often during the block.

    A write makes millions of objects and few cycles, and looking for those doubles its time.
    """
    usual = gc.get_threshold()
    gc.set_threshold(500_000, 20, 20)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _find_reusable_store(
    manifest: Manifest, private: public_store.PrivateGraphs, base_url: str
) -> str | None:
    """Return the store of a snapshot from which the next public store may be made, or None.

    The public store starts afresh rather than ever have held what is now private.
    """
    public_before = set(manifest.versions) - {version for version, _ in manifest.withheld.values()}
    hidden_now = {version for version, _ in private.values()}
    if base_url != manifest.base_url or public_before & hidden_now:
        return None
    return "public" if manifest.withheld else "store"


class Folder:
    """A data folder, which gives states to read and drafts to write."""

    def __init__(self, path: str | Path, base_url: str | None = None) -> None:
        """Open a folder. Nothing is written until the first change, which fixes the base URL."""
        self.path = Path(path).absolute()
        self._first_base_url = check_base_url(base_url or DEFAULT_BASE_URL)
        self.layout = Layout(self.path)
        self._snapshots, self._indexes = self.layout.snapshots, self.layout.indexes
        self.editors = Accounts(self.path)
        #: What ends each write, before its commit. `kos.upkeep.maintain` sets it.
        self.upkeep: Callable[[Draft, Report], None] | None = None
        self._open: Snapshot | None = None
        self._alive: weakref.WeakSet[Snapshot] = weakref.WeakSet()
        self._opening = threading.Lock()
        self.layout.check_format()

    @property
    def exists(self) -> bool:
        """Whether anything was ever committed."""
        return bool(self.layout.current_name())

    def current(self) -> State:
        """Return the latest state. It never changes: call again to see later writes."""
        return self._snapshot() or State(Embedded(Store()), self._first_base_url, self._indexes)

    def _snapshot(self) -> Snapshot | None:
        """Return the current snapshot, opened and pinned, or None if there is none."""
        with self._opening:
            while name := self.layout.current_name():
                if self._open and self._open.path.name == name:
                    self._open.check_again()
                    return self._open
                pin = Pin(self._snapshots / name)
                # While it is still current, no writer can have chosen it for pruning.
                if self.layout.current_name() == name:
                    self._open = Snapshot(self._snapshots / name, pin, self._indexes)
                    self._alive.add(self._open)
                    # Garbage in cycles pins old snapshots, and Python may leave it for days.
                    if len(self._alive) > _LINGERING:
                        gc.collect()
            return None

    def _manifest(self, snapshot: str) -> Manifest:
        """Return the manifest of a snapshot, or of the empty state. This needs the write lock."""
        if not snapshot:
            return Manifest(self._first_base_url, [], [], [])
        manifest = Manifest.read(self._snapshots / snapshot)
        snapshots.check_quickly(self._snapshots / snapshot, manifest)
        return manifest

    def history(self) -> list[Change]:
        """Return the changes that were committed, latest first."""
        snapshot = self._snapshot()
        return snapshot.manifest.history[::-1] if snapshot else []

    def list_private_graphs(self) -> public_store.PrivateGraphs:
        """Return the graphs of the latest state that only editors may see."""
        snapshot = self._snapshot()
        return snapshot.private_graphs if snapshot else {}

    @contextmanager
    def write(self, action: str, report: Report | None = None) -> Iterator[Draft]:
        """Yield a draft of the current state. Unless the block fails, run the upkeep and commit.

        `action` is its line in the history. The draft's `change_log` tells what it changed.
        """
        report = report or Report()
        with self._writing(report) as (before, manifest):
            undo = [*manifest.undo, (before, action)][-UNDO_STEPS.value :]
            with self._draft(before, manifest.base_url) as draft:
                yield draft
                if self.upkeep:
                    self.upkeep(draft, report)
                self._check_origin(before, manifest, report)
                self._keep_changes(draft, before)
                self._commit(draft, before, action, replace(manifest, undo=undo))

    def find_undoable(self) -> str | None:
        """Return the history's line for the change that `undo` would take back, if there is one."""
        snapshot = self._snapshot()
        return snapshot.manifest.undo[-1][1] if snapshot and snapshot.manifest.undo else None

    def undo(self, latest: int | None = None, report: Report | None = None) -> str:
        """Take back the latest change that still stands, and return its line in the history.

        Raises `ConflictError` if `latest` is given, and the history ends with another number.
        """
        if not self.exists:
            raise KosError("There is nothing to undo")
        with self._writing(report or Report()) as (_, manifest):
            if latest not in (None, manifest.history[-1].number):
                raise ConflictError("Another change was made in the meantime, so none was undone")
            if not manifest.undo:
                raise KosError("There is nothing left to undo")
            *earlier, (target, action) = manifest.undo
            restored = self._manifest(target) if target else replace(manifest, withheld={})
            self._check_origin(target, restored, Report())
            with self._draft(target, restored.base_url) as draft:
                then = replace(restored, history=manifest.history, undo=earlier)
                self._commit(draft, target, f"Undo: {action}", then)
            return action

    def restore(
        self, snapshot: str, action: str, manifest: Manifest, private: list[str], *, mirror: bool
    ) -> None:
        """Commit a copy of a snapshot, whatever is current. The caller holds the write lock.

        The schemes in `private` are marked so, and `mirror` has the public store made afresh.
        """
        with self._draft(snapshot, manifest.base_url) as draft:
            for id in private:
                public_store.set_private(draft, id, True)
            self._commit(draft, "" if mirror else snapshot, action, manifest)
        shutil.rmtree(self.layout.drafts, ignore_errors=True)

    def backup(self, target: Path, report: Report | None = None) -> None:
        """Copy the current state to a new data folder, and verify it. Writers need not wait."""
        self.layout.check_pointer()
        snapshot = self._snapshot()
        if snapshot is None:
            raise KosError(f"{self.path} holds nothing to back up")
        write_backup(self.layout, snapshot, target, report or Report())

    @contextmanager
    def _writing(self, report: Report) -> Iterator[tuple[str, Manifest]]:
        """Lock the folder, and yield the name and manifest of the current snapshot.

        Pruning comes before and after, but only while the folder is as expected.
        """
        with atomic.writing_to(self.path), self.layout.locked(report):
            self.layout.check_format()
            if not self.layout.marker.exists():
                self.layout.write_marker()
            current, manifest = self._prune()
            try:
                with reading_store(self._snapshots / current / "store", writing=True):
                    yield current, manifest
            finally:
                self._prune()

    def _check_origin(self, snapshot: str, manifest: Manifest, report: Report) -> None:
        """Read all of a snapshot that has no checksums, lest the next one's vouch for damage."""
        if snapshot and not manifest.files:
            report.stage("Checking the data that an earlier version of kos wrote")
            for store in manifest.stores:
                path = self._snapshots / snapshot
                snapshots.check_fully(path, manifest, store, integrity.Checker())

    @contextmanager
    def _draft(self, snapshot: str, base_url: str, store: str = "store") -> Iterator[Draft]:
        """Yield a draft that begins as one store of a snapshot, or empty if that is ""."""
        scratch = self.layout.drafts / uuid.uuid4().hex
        scratch.mkdir(parents=True)
        if snapshot:
            snapshots.copy(self._snapshots / snapshot / store, scratch / "store")
        with closing(Draft(scratch, base_url, self._indexes)) as draft, _rare_collections():
            if snapshot and store == "store":
                for dataset in Manifest.read(self._snapshots / snapshot).recover_sources(draft):
                    draft.register(dataset)
            yield draft

    def _keep_changes(self, draft: Draft, origin: str) -> None:
        """Keep what a draft changed, for the public store and an outside engine to follow."""
        if not draft.change_log.lists_triples:
            return
        engine = Embedded(open_store(self._snapshots / origin / "store"))
        before = State(engine, draft.addresses.base_url, self._indexes)
        for change in draft.change_log.list_changes(before, draft):
            old, new = change.before, change.after
            if old and new and old.version != new.version and not change.is_whole:
                difference = change_files.Difference(change.added, change.removed)
                change_files.write(self._indexes, old.version, new.version, difference)

    def _commit(self, draft: Draft, origin: str, action: str, manifest: Manifest) -> None:
        """Save a draft as a new snapshot, with its public store, and make that current.

        `origin` is the snapshot that the draft began as, and `manifest` has its settings.
        """
        number = manifest.history[-1].number + 1 if manifest.history else 1
        path = self.layout.begin_snapshot(number)
        draft.save(path / "store")
        base_url = draft.addresses.base_url
        private = public_store.find_private_graphs(draft)
        if private:
            reused = _find_reusable_store(manifest, private, base_url)
            shown = [d for d in draft.datasets() if public_store.name_graph(d) not in private]
            with self._draft(origin if reused else "", base_url, reused or "public") as public:
                public_store.mirror(draft, shown, public)
                public.save(path / "public")
        files: dict[str, integrity.Checksum] = {}
        for store in atomic.list_folder(path):
            files.update(
                integrity.record_checksums(store, self._snapshots / origin, manifest.files)
            )
        replace(
            manifest,
            files=files,
            base_url=base_url,
            withheld=private,
            history=[*manifest.history, Change(number, now(), action)][-HISTORY_LINES:],
            versions=[dataset.version for dataset in draft.datasets()],
        ).write(path)
        self.layout.commit_snapshot()

    def _prune(self) -> tuple[str, Manifest]:
        """Remove what neither undo nor a reader needs, and what a crash left behind.

        Returns the name and manifest of the current snapshot. If that is damaged, or the pointer
        is, this raises `DamagedError` before it has removed anything.
        """
        current = self.layout.check_pointer()
        manifest = self._manifest(current)
        shutil.rmtree(self.layout.drafts, ignore_errors=True)
        self.layout.discard_uncommitted(current)
        needed = {current, *(name for name, _ in manifest.undo)}
        versions: set[str] = set()
        for name in self.layout.snapshot_names():
            path = self._snapshots / name
            if name in needed or snapshots.is_pinned(path):
                with suppress(KosError):  # A damaged old snapshot must not stop new writes.
                    versions.update(Manifest.read(path).versions)
            else:
                shutil.rmtree(path, ignore_errors=True)
        sqlite.prune(self._indexes, versions)
        return current, manifest
