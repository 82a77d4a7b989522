"""One snapshot on disk: an immutable store, its manifest, and the pins of its readers."""

import json
import shutil
import tempfile
import time
import uuid
import weakref
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from filelock import FileLock, Timeout
from pyoxigraph import NamedNode

from kos.errors import DamagedError
from kos.store import atomic
from kos.store.engine import Embedded, OnDisk, Row, open_store, reading_store
from kos.store.graphs import GraphInfo, read_registry
from kos.store.privacy import public_store
from kos.store.privacy.format_1 import recover_sources
from kos.store.privacy.public_store import PrivateGraphs
from kos.store.recovery import integrity
from kos.store.recovery.integrity import Checksums
from kos.store.state import State
from kos.store.uris import Addresses
from kos.vocab import Statement

MANIFEST = "manifest.json"
#: How many changes a manifest lists.
HISTORY_LINES = 1000


@dataclass(frozen=True)
class Change:
    """One line of the history: a write, with its number, its time and what it did."""

    number: int
    time: str
    action: str


@dataclass(frozen=True)
class Manifest:
    """What a snapshot records about itself. The field names are the keys of its JSON file."""

    base_url: str
    #: The changes so far, oldest first.
    history: list[Change]
    #: What undo returns to, latest last: a snapshot ("" for the empty state) and the action undone.
    undo: list[tuple[str, str]]
    #: The versions of its graphs. They name the indexes that it needs.
    versions: list[str]
    #: The private graphs. If there are any, the snapshot has a store "public" without them.
    withheld: PrivateGraphs = field(default_factory=dict)
    #: The checksums of its stores' files. Snapshots that the first release wrote have none.
    files: Checksums = field(default_factory=dict)

    @property
    def stores(self) -> list[str]:
        """The names of the snapshot's stores."""
        return ["store", "public"] if self.withheld else ["store"]

    @staticmethod
    def read(snapshot: Path) -> "Manifest":
        """Return a snapshot's manifest. Raises `DamagedError` if it is missing or damaged."""
        path = snapshot / MANIFEST
        text = atomic.read_text(path)
        if text is None:
            raise DamagedError(path if snapshot.is_dir() else snapshot, "is missing")
        try:
            fields = json.loads(text)
            stated = fields.pop("checksum") if "files" in fields else None
            if stated is not None and stated != _compute_checksum(fields):
                raise DamagedError(path, "is damaged (its checksum is wrong)")
            return Manifest(
                fields["base_url"],
                [Change(**change) for change in fields["history"]],
                [(name, action) for name, action in fields["undo"]],
                fields["versions"],
                {name: (version, ids) for name, (version, ids) in fields["withheld"].items()},
                files={name: (size, crc) for name, (size, crc) in fields.get("files", {}).items()},
            )
        except (ValueError, KeyError, TypeError, AttributeError):
            raise DamagedError(path, "is damaged (it is not a manifest)") from None

    def recover_sources(self, state: State) -> list[GraphInfo]:
        """Return the graphs for which an older release recorded no sources, with those added."""
        return recover_sources(state, [change.action for change in self.history], self.withheld)

    def write(self, snapshot: Path) -> None:
        """Write the manifest into a snapshot, with a checksum of its own."""
        fields = asdict(self)
        fields["checksum"] = _compute_checksum(fields)
        atomic.write_text(snapshot / MANIFEST, json.dumps(fields))


def _compute_checksum(fields: dict[str, object]) -> int:
    return zlib.crc32(json.dumps(fields).encode())


def check_quickly(snapshot: Path, manifest: Manifest) -> None:
    """Raise `DamagedError` for such damage to a snapshot as can be found in a moment.

    This comes before any query, since one that sorts or counts never ends on a damaged table.
    """
    if manifest.files:
        with atomic.reading(snapshot / MANIFEST):
            written_at = (snapshot / MANIFEST).stat().st_mtime_ns
        integrity.check_quickly(snapshot, manifest.files, written_at)
        return
    for store in manifest.stores:
        integrity.probe(snapshot / store)
    _check_graphs(snapshot / "store", manifest)


def check_fully(snapshot: Path, manifest: Manifest, store: str, checker: integrity.Checker) -> None:
    """Raise `DamagedError` for any damage to one of a snapshot's stores. This reads all of it."""
    if manifest.files:
        checker.check(snapshot, manifest.files, store)
        open_store(snapshot / store)
    else:
        integrity.read_through(snapshot / store)
        _check_graphs(snapshot / store, manifest)


def _check_graphs(store: Path, manifest: Manifest) -> None:
    """Raise `DamagedError` unless a store holds the graphs that its manifest lists.

    Oxigraph opens a store that has lost the end of a log as it was before, without a word.
    """
    expected = set(manifest.versions)
    if store.name == "public":
        expected -= {version for version, _ in manifest.withheld.values()}
    with reading_store(store):
        registry = Embedded(open_store(store)).statements(Addresses(manifest.base_url).registry)
        found = {dataset.version for dataset in read_registry(registry).values()}
    if found != expected:
        raise DamagedError(store, "does not hold the graphs that its manifest lists")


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
    """Return whether any process is still reading a snapshot."""
    for path in snapshot.glob("readers/*"):
        try:
            with FileLock(path, blocking=False):
                pass
        except (Timeout, OSError):  # A lock that cannot be tried may be another user's.
            return True
    return False


class Snapshot(State):
    """A committed state. It is pinned for as long as anything refers to it or to its engine."""

    def __init__(self, path: Path, pin: Pin, index_folder: Path) -> None:
        self.path = path
        self.manifest = Manifest.read(path)
        self._pin = pin
        store = path / "store"
        check_quickly(path, self.manifest)
        self._checked_at = time.monotonic()
        super().__init__(_Pinned(store, pin), self.manifest.base_url, index_folder, OnDisk(store))

    def check_again(self) -> None:
        """Raise `DamagedError` if a file has changed since it was opened. Looks once a second."""
        if self.manifest.files and time.monotonic() - self._checked_at >= 1:
            check_quickly(self.path, self.manifest)
            self._checked_at = time.monotonic()

    @cached_property
    def private_graphs(self) -> PrivateGraphs:
        """The private graphs. The manifest of an older release may list too few."""
        recovered = self.manifest.recover_sources(self) if self.manifest.withheld else []
        return (
            public_store.find_private_graphs(self, recovered)
            if recovered
            else self.manifest.withheld
        )

    @property
    def public(self) -> State:
        """The state that anyone may see, which is a second store if any graph is private."""
        # Not cached as a whole: referring to itself would keep the snapshot pinned.
        return self._public_state if self.manifest.withheld else self

    @cached_property
    def _public_state(self) -> State:
        store, scratch = self.path / "public", None
        if self.private_graphs.keys() - self.manifest.withheld.keys():
            # An older release let private text into that store. The next write replaces it.
            scratch = tempfile.TemporaryDirectory(prefix="kos-", ignore_cleanup_errors=True)
            store = public_store.write_public_store(self, self.private_graphs, Path(scratch.name))
        engine = _Pinned(store, self._pin)
        if scratch:
            weakref.finalize(engine, scratch.cleanup)
        return State(engine, self.manifest.base_url, self._index_folder, OnDisk(store))


class _Pinned(Embedded):
    """A snapshot's store. Damage that only reading comes upon is raised as `DamagedError`."""

    def __init__(self, path: Path, pin: Pin) -> None:
        super().__init__(open_store(path))
        self._path, self._pin = path, pin

    def select(self, query: str) -> Iterator[Row]:
        """Yield the rows of a SELECT query."""
        with reading_store(self._path):
            yield from super().select(query)

    def construct(self, query: str) -> Iterator[Statement]:
        """Yield the statements of a CONSTRUCT query."""
        with reading_store(self._path):
            yield from super().construct(query)

    def statements(self, graph: NamedNode) -> Iterator[Statement]:
        """Yield all statements of a graph."""
        with reading_store(self._path):
            yield from super().statements(graph)


def copy(source: Path, target: Path, *, link: bool = True) -> None:
    """Copy a store. Its tables never change, so hard links will do for them."""
    target.mkdir(parents=True)
    for file in atomic.list_folder(source):
        if not file.is_file():  # Such as a file manager's or a NAS's own folder.
            continue
        if link and file.suffix == integrity.TABLE:
            with suppress(OSError):
                (target / file.name).hardlink_to(file)
                continue
        with atomic.replacing(target / file.name) as partial:
            shutil.copyfile(file, partial)
    atomic.sync_folder(target)
