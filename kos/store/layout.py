"""Where things are in a data folder, and the two files that say what it is and what is current.

A write names its new snapshot in `next` before it makes it, and commits by renaming `next` to
`current`. So what a crash left can be told from data that the pointer has lost track of.
"""

import json
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from kos.errors import DamagedError, KosError
from kos.progress import Report
from kos.store import atomic
from kos.store.snapshots import MANIFEST

FORMAT = 1

_SNAPSHOT_NAME = re.compile(r"[0-9]{6,}-[0-9a-f]{8}")


def parse_change_number(snapshot: str) -> int:
    """Return the number of the change that made the snapshot of this name."""
    return int(snapshot.partition("-")[0])


#: The stage that a write reports each second while another has the lock.
WAITING = "Waiting for another write to finish"


class Layout:
    """The paths in a data folder, and the steps by which a snapshot becomes the current one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.marker = path / "kos.json"
        self.pointer = path / "current"
        self.next_pointer = path / "next"
        self.write_lock = path / "write.lock"
        self.snapshots = path / "snapshots"
        self.indexes = path / "indexes"
        self.drafts = path / "drafts"
        #: The installation's own abridgment rules.
        self.rules = path / "rules"
        #: What repairs have set aside. kos never removes anything from it.
        self.damaged = path / "damaged"

    @contextmanager
    def locked(self, report: Report) -> Iterator[None]:
        """Hold the write lock, after waiting for any other writer."""
        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.write_lock)
        while not lock.is_locked:
            try:
                lock.acquire(timeout=1)
            except Timeout:
                report.stage(WAITING)
        try:
            yield
        finally:
            lock.release()

    def check_format(self) -> None:
        """Raise unless this is a data folder that this version reads, or could become one."""
        if self.path.is_file():
            raise KosError(f"{self.path} is a file, not a data folder")
        # Looked for before the marker, which a first writer makes before any of these.
        with atomic.reading(self.path):
            ours = (self.snapshots, self.indexes, self.drafts, self.pointer)
            used = any(path.exists() for path in ours)
        text = atomic.read_text(self.marker)
        if text is None:
            if self.snapshot_names():
                raise DamagedError(self.marker, "is missing, so this is not a kos data folder")
            if used:
                raise KosError(f"{self.path} is not a kos data folder: it has no kos.json")
            return
        try:
            found = json.loads(text)["format"]
        except (ValueError, KeyError, TypeError):
            raise DamagedError(self.marker, "does not state a format") from None
        if found != FORMAT:
            raise KosError(
                f"{self.path} holds data of format {found}, and this version of kos reads "
                f"format {FORMAT}. Upgrade kos to open it"
            )

    def check_exists(self) -> None:
        """Raise unless this is a data folder that this version reads."""
        self.check_format()
        if not self.marker.exists():
            raise KosError(f"There is no data folder at {self.path}. Name one with --data")

    def write_marker(self) -> None:
        """Write the file that marks a data folder and states its format."""
        atomic.write_text(self.marker, json.dumps({"format": FORMAT}))

    def snapshot_names(self) -> list[str]:
        """Return the names of all snapshots, oldest first. Other files there are not kos's."""
        names = [path.name for path in atomic.list_folder(self.snapshots)]
        return sorted(filter(_SNAPSHOT_NAME.fullmatch, names), key=parse_change_number)

    def _read_pointer(self) -> str | None:
        text = atomic.read_text(self.pointer)
        if text is not None and not _SNAPSHOT_NAME.fullmatch(text.strip()):
            cause = "does not name a snapshot" if text.strip() else "is empty"
            raise DamagedError(self.pointer, cause)
        return text and text.strip()

    def current_name(self) -> str:
        """Return the name of the current snapshot, or "" if nothing was ever committed."""
        if name := self._read_pointer():
            return name
        committed = self.committed_names()
        # Read again, because the first write may have been committed meanwhile.
        if name := self._read_pointer():
            return name
        if committed:
            raise DamagedError(self.pointer, "is missing, though the folder has snapshots")
        return ""

    def uncommitted_name(self) -> str:
        """Return the name of the snapshot that a write is making or was killed in, or ""."""
        name = (atomic.read_text(self.next_pointer) or "").strip()
        return name if _SNAPSHOT_NAME.fullmatch(name) else ""

    def committed_names(self) -> list[str]:
        """Return the names of the snapshots, oldest first, without one that is being made."""
        names = self.snapshot_names()
        uncommitted = self.uncommitted_name()
        # A write that failed may have taken its snapshot and `next` away since the listing.
        return [name for name in self.snapshot_names() if name in names and name != uncommitted]

    def check_pointer(self) -> str:
        """Return the current snapshot's name. Raises `DamagedError` if there is a later one."""
        names = self.committed_names()
        current = self.current_name()
        for name in reversed(names):
            if (
                current
                and name != current
                and parse_change_number(name) >= parse_change_number(current)
            ):
                # The first release wrote no `next`. What its crashes left has no manifest.
                manifest = self.snapshots / name / MANIFEST
                if manifest in atomic.list_folder(manifest.parent):
                    cause = f"names the snapshot {current}, but there is a later one, {name}"
                    raise DamagedError(self.pointer, cause)
        return current

    def begin_snapshot(self, number: int) -> Path:
        """Make the folder of the next snapshot. It is a leftover until `commit_snapshot`."""
        path = self.snapshots / f"{number:06}-{uuid.uuid4().hex[:8]}"
        atomic.write_text(self.next_pointer, path.name)
        path.mkdir(parents=True)
        return path

    def commit_snapshot(self) -> None:
        """Make the snapshot that was begun the current one."""
        atomic.sync_folder(self.snapshots)
        atomic.rename(self.next_pointer, self.pointer)

    def discard_uncommitted(self, current: str) -> None:
        """Remove the snapshot that a failed write began, if any. This needs the write lock."""
        name = self.uncommitted_name()
        is_later = name and (
            not current or parse_change_number(name) > parse_change_number(current)
        )
        if is_later and (self.snapshots / name).exists():
            shutil.rmtree(self.snapshots / name)
            atomic.sync_folder(self.snapshots)
        self.next_pointer.unlink(missing_ok=True)
        for file in (self.pointer, self.next_pointer, self.marker):
            atomic.remove_partials(file)
