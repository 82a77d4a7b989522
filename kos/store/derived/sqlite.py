"""Derived indexes: one immutable SQLite file for a version of a graph, rebuilt when it fails."""

import re
import sqlite3
import tempfile
import threading
import time
import weakref
import zlib
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import closing
from functools import cached_property, lru_cache
from pathlib import Path
from typing import IO, Any

from kos.errors import DamagedError
from kos.store.atomic import PARTIAL, reading, replacing

Fill = Callable[[sqlite3.Connection], None]
Parameters = Sequence[Any] | Mapping[str, Any]

_DAMAGE = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CANTOPEN}
_DISK_FAULTS = {sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN}
_ABANDONED_AFTER_SECONDS = 24 * 3600
#: Each connection holds a file open, and a server has many indexes.
_IDLE_CONNECTIONS = 4
#: Where the header of an SQLite file leaves four bytes to its user. They hold our checksum.
_CHECKSUM = slice(60, 64)
#: The name of an index, or of one half built. Other files in the folder are not ours to remove.
_FILE_NAME = re.compile(r"[^.]+\..+\.sqlite(\.[0-9a-f]+\.partial)?")


def index_path(folder: Path, version: str, name: str) -> Path:
    """Return the file of an index. `name` holds a number that is raised when its tables change."""
    return folder / f"{version}.{name}.sqlite"


def build(path: Path, fill: Fill) -> None:
    """Build an index with `fill`, and put it in place with a checksum once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        try:
            with closing(sqlite3.connect(partial)) as connection:
                connection.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
                fill(connection)
                connection.commit()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF in _DISK_FAULTS:
                raise OSError(f"{path.parent}: {error}") from None
            raise
        with partial.open("rb+") as file:
            _, checksum = _read_checksums(file)
            file.seek(_CHECKSUM.start)
            file.write(checksum)


def _read_checksums(file: IO[bytes]) -> tuple[bytes, bytes]:
    """Return the checksum stored in the header and the one computed from the file."""
    header = file.read(_CHECKSUM.stop)
    checksum = zlib.crc32(header[: _CHECKSUM.start])
    while block := file.read(1 << 18):
        checksum = zlib.crc32(block, checksum)
    return header[_CHECKSUM], checksum.to_bytes(4)


def check(path: Path) -> None:
    """Raise `DamagedError` if an index cannot be read or its checksum is wrong."""
    with reading(path), path.open("rb") as file:
        stated, found = _read_checksums(file)
    if stated != found:
        raise DamagedError(path, "is damaged (its checksum is wrong)")


def _is_whole(path: Path) -> bool:
    """Return whether an index is there and has the right checksum.

    SQLite notices damage to its structure, but would give a damaged value as an answer.
    """
    try:
        status = path.stat()
        return _was_whole(path, status.st_ino, status.st_mtime_ns)
    except (OSError, DamagedError):
        return False


@lru_cache(maxsize=1024)
def _was_whole(path: Path, *edition: int) -> bool:
    """Check an index once for each `edition`, which is its inode and time of modification."""
    check(path)
    return True


def prune(folder: Path, versions: Collection[str]) -> None:
    """Remove the indexes of all versions but these, and what a crash left half built."""
    for path in folder.glob("*"):
        if not _FILE_NAME.fullmatch(path.name):
            continue
        try:
            abandoned = time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS
            if path.name.partition(".")[0] not in versions or (
                abandoned and path.suffix == PARTIAL
            ):
                path.unlink()
        except OSError:  # Windows refuses while a reader has it open. The next write tries again.
            continue


def connect_read_only(path: Path) -> sqlite3.Connection:
    """Return a connection to a file that never changes, which any thread may use."""
    uri = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
    return sqlite3.connect(uri, uri=True, check_same_thread=False)


def _close(connections: list[sqlite3.Connection]) -> None:
    for connection in connections:
        connection.close()


class _Connections:
    """A pool of connections to one file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._idle: list[sqlite3.Connection] = []
        # A connection refers to itself, so it would hold its file until a full collection.
        weakref.finalize(self, _close, self._idle)

    def rows(self, sql: str, parameters: Parameters) -> list[Any]:
        """Return all rows of a query, using an idle connection or a new one."""
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = connect_read_only(self._path)
        try:
            return connection.execute(sql, parameters).fetchall()
        finally:
            if len(self._idle) < _IDLE_CONNECTIONS:
                self._idle.append(connection)
            else:
                connection.close()


class Index:
    """An SQLite index that builds itself when it is first read, and again if it is damaged."""

    def __init__(self, path: Path, fill: Fill) -> None:
        self._path, self._fill = path, fill
        self._connections: _Connections | None = None
        self._opening = threading.Lock()

    def rows(self, sql: str, parameters: Parameters = ()) -> list[Any]:
        """Return all rows of a query."""
        connections = self._connections or self._open()
        try:
            return connections.rows(sql, parameters)
        except sqlite3.DatabaseError as error:
            emptied = str(error).startswith("no such table")
            if getattr(error, "sqlite_errorcode", 0) & 0xFF not in _DAMAGE and not emptied:
                raise
        return self._open(failed=connections).rows(sql, parameters)

    @property
    def is_built(self) -> bool:
        """Whether it can be read without being filled first."""
        return self._connections is not None or _is_whole(self._path)

    def ensure_built(self) -> None:
        """Build it now unless it is built already, so that the first read need not wait."""
        self._open()

    def build_with(self, fill: Fill) -> None:
        """Build it in another way than its own, unless it is built already."""
        with self._opening:
            if not self.is_built:
                self._rebuild(fill)

    def _open(self, failed: _Connections | None = None) -> _Connections:
        with self._opening:
            if self._connections is None or self._connections is failed:
                if failed or not _is_whole(self._path):
                    self._rebuild(self._fill)
                self._connections = _Connections(self._path)
            return self._connections

    def _rebuild(self, fill: Fill) -> None:
        try:
            build(self._path, fill)
        except OSError:
            self._path = Path(self._scratch.name) / self._path.name
            build(self._path, fill)

    @cached_property
    def _scratch(self) -> "tempfile.TemporaryDirectory[str]":
        """A temporary folder, for when the data folder is full or is a read-only replica."""
        return tempfile.TemporaryDirectory(prefix="kos-")
