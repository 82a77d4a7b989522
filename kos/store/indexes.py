"""Derived indexes: one immutable SQLite file for a version of a graph, rebuilt when it fails."""

import os
import sqlite3
import tempfile
import threading
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import Any

from kos.store.durable import PARTIAL, replacing

Fill = Callable[[sqlite3.Connection], None]

_DAMAGE = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CANTOPEN}
_ABANDONED_AFTER_SECONDS = 24 * 3600


def index_path(folder: Path, version: str, name: str) -> Path:
    """`name` holds a number that is raised when the index's tables or keys change."""
    return folder / f"{version}.{name}.sqlite"


def build(path: Path, fill: Fill) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial, closing(sqlite3.connect(partial)) as connection:
        try:
            connection.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
            fill(connection)
            connection.commit()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                raise OSError(f"{path.parent}: {error}") from None
            raise


def prune(folder: Path, versions: Collection[str]) -> None:
    """Removes the indexes of all other versions, and what a crash left half built."""
    for path in folder.glob("*"):
        try:
            abandoned = time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS
            if path.name.partition(".")[0] not in versions or (
                abandoned and path.suffix == PARTIAL
            ):
                path.unlink()
        except OSError:  # Windows refuses while a reader has it open. The next write tries again.
            continue


class Index:
    def __init__(self, path: Path, fill: Fill) -> None:
        self._path, self._fill = path, fill
        self._local = threading.local()
        self._building = threading.Lock()
        self._builds = 0

    def rows(self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> list[Any]:
        builds = self._builds
        try:
            return self._connection().execute(sql, parameters).fetchall()
        except sqlite3.DatabaseError as error:
            emptied = str(error).startswith("no such table")
            if getattr(error, "sqlite_errorcode", 0) & 0xFF not in _DAMAGE and not emptied:
                raise
        self._rebuild(builds)
        return self._connection().execute(sql, parameters).fetchall()

    def _connection(self) -> sqlite3.Connection:
        """This thread's own, opened again after a rebuild."""
        if getattr(self._local, "builds", None) != self._builds:
            builds, uri = self._builds, f"{self._path.resolve().as_uri()}?mode=ro&immutable=1"
            self._local.connection = sqlite3.connect(uri, uri=True)
            self._local.builds = builds
        connection: sqlite3.Connection = self._local.connection
        return connection

    def _rebuild(self, builds_seen: int) -> None:
        with self._building:
            if self._builds != builds_seen:
                return
            folder = self._path.parent
            if not os.access(folder if folder.exists() else folder.parent, os.W_OK):
                self._path = Path(self._scratch.name) / self._path.name
            build(self._path, self._fill)
            self._builds += 1

    @cached_property
    def _scratch(self) -> "tempfile.TemporaryDirectory[str]":
        """For a replica that may not write to its data folder."""
        return tempfile.TemporaryDirectory(prefix="kos-")
