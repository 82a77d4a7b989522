"""One snapshot on disk: an immutable store, its manifest, and the pins of its readers."""

import json
import shutil
import tempfile
import uuid
import weakref
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from filelock import FileLock, Timeout
from pyoxigraph import Store

from kos.errors import KosError
from kos.store import durable, privacy
from kos.store.datasets import Dataset
from kos.store.engine import Embedded, OnDisk
from kos.store.old_provenance import recover_sources
from kos.store.privacy import Withheld
from kos.store.state import State


@dataclass(frozen=True)
class Change:
    """A line of the history."""

    number: int
    time: str
    action: str


@dataclass(frozen=True)
class Manifest:
    base_url: str
    #: Oldest first.
    history: list[Change]
    #: What undo returns to, latest last: a snapshot ("" for the empty state) and the action undone.
    undo: list[tuple[str, str]]
    #: Of its graphs. They name the indexes that it needs.
    versions: list[str]
    #: Unless this is empty, the snapshot has a second store, "public", without these graphs.
    withheld: Withheld = field(default_factory=dict)

    @staticmethod
    def read(snapshot: Path) -> "Manifest":
        path = snapshot / "manifest.json"
        try:
            fields = json.loads(path.read_text(encoding="utf-8"))
            return Manifest(
                fields["base_url"],
                [Change(**change) for change in fields["history"]],
                [(name, action) for name, action in fields["undo"]],
                fields["versions"],
                {name: (version, ids) for name, (version, ids) in fields["withheld"].items()},
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise KosError(f"{path} cannot be read ({error}). Restore a backup") from None

    def recover_sources(self, state: State) -> list[Dataset]:
        """Return the graphs for which an older release recorded no sources, with those added."""
        return recover_sources(state, [change.action for change in self.history], self.withheld)

    def write(self, snapshot: Path) -> None:
        durable.write_text(snapshot / "manifest.json", json.dumps(asdict(self)))


class Pin:
    """Keeps a snapshot from being pruned. The system lets go of it if the process dies."""

    def __init__(self, snapshot: Path) -> None:
        path = snapshot / "readers" / uuid.uuid4().hex
        lock = FileLock(path, thread_local=False)
        # Without the right to write, as on a replica, we read unpinned.
        with suppress(OSError):
            path.parent.mkdir(exist_ok=True)
            lock.acquire()
            weakref.finalize(self, _unpin, lock, path)


def _unpin(lock: FileLock, path: Path) -> None:
    lock.release()
    with suppress(OSError):
        path.unlink()


def is_pinned(snapshot: Path) -> bool:
    for path in snapshot.glob("readers/*"):
        try:
            with FileLock(path, blocking=False):
                pass
        except Timeout:
            return True
    return False


class Snapshot(State):
    """Pinned for as long as anything refers to it or to its engine."""

    def __init__(self, path: Path, pin: Pin, index_folder: Path) -> None:
        self.path = path
        self.manifest = Manifest.read(path)
        self._pin = pin
        store = path / "store"
        super().__init__(_Pinned(store, pin), self.manifest.base_url, index_folder, OnDisk(store))

    @cached_property
    def withheld(self) -> Withheld:
        """The private graphs. The manifest of an older release may list too few."""
        recovered = self.manifest.recover_sources(self) if self.manifest.withheld else []
        return privacy.withheld(self, recovered) if recovered else self.manifest.withheld

    @property
    def public(self) -> State:
        # Not cached as a whole: referring to itself would keep the snapshot pinned.
        return self._second if self.manifest.withheld else self

    @cached_property
    def _second(self) -> State:
        store, scratch = self.path / "public", None
        if self.withheld.keys() - self.manifest.withheld.keys():
            # An older release let private text into that store. The next write replaces it.
            scratch = tempfile.TemporaryDirectory(prefix="kos-", ignore_cleanup_errors=True)
            store = privacy.write_public_store(self, self.withheld, Path(scratch.name))
        engine = _Pinned(store, self._pin)
        if scratch:
            weakref.finalize(engine, scratch.cleanup)
        return State(engine, self.manifest.base_url, self._index_folder, OnDisk(store))


class _Pinned(Embedded):
    def __init__(self, path: Path, pin: Pin) -> None:
        try:
            super().__init__(Store.read_only(str(path)))
        except (OSError, RuntimeError) as error:
            raise KosError(f"{path} cannot be opened ({error}). Restore a backup") from None
        self._pin = pin


def copy(source: Path, target: Path, *, link: bool = True) -> None:
    """Copies a folder of files. A store's tables never change, so hard links will do for them."""
    target.mkdir(parents=True)
    for file in source.iterdir():
        if link and file.suffix == ".sst":
            with suppress(OSError):
                (target / file.name).hardlink_to(file)
                continue
        with durable.replacing(target / file.name) as partial:
            shutil.copyfile(file, partial)
    durable.sync_folder(target)
