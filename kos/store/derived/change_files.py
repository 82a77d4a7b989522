"""Keeps what each commit changed in a graph, so that an outside engine can be sent just that.

A file lies among the indexes of the version that the commit made, and is pruned with them. Unlike
an index, it cannot be built again: where one is missing, the graph is sent whole.
"""

import sqlite3
import zlib
from collections.abc import Collection, Set
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from kos.errors import DamagedError
from kos.store.derived import sqlite
from kos.store.triples import format_triples, parse_triples
from kos.vocab import Statement

_NAME = "change-1"


class Difference(NamedTuple):
    """The triples that a graph gained and lost between two versions."""

    added: Set[Statement]
    removed: Set[Statement]


def write(index_folder: Path, old: str, new: str, difference: Difference) -> None:
    """Keep the difference that one commit made between two versions of a graph."""

    def pack(statements: Collection[Statement]) -> bytes:
        return zlib.compress(format_triples(statements).encode(), 1)

    def fill(db: sqlite3.Connection) -> None:
        db.execute("CREATE TABLE change (before TEXT, added BLOB, removed BLOB)")
        row = (old, pack(difference.added), pack(difference.removed))
        db.execute("INSERT INTO change VALUES (?, ?, ?)", row)

    sqlite.build(sqlite.index_path(index_folder, new, _NAME), fill)


def read_difference(index_folder: Path, old: str, new: str) -> Difference | None:
    """Return the difference between two versions of a graph, or None if a step is not on file."""
    steps = []
    version = new
    while version != old:
        path = sqlite.index_path(index_folder, version, _NAME)
        try:
            sqlite.check(path)
            with closing(sqlite.connect_read_only(path)) as db:
                version, added, removed = db.execute("SELECT * FROM change").fetchone()
        except (DamagedError, OSError, sqlite3.Error):
            return None
        steps.append(Difference(_unpack(added), _unpack(removed)))

    gained: Set[Statement] = set()
    lost: Set[Statement] = set()
    for step in reversed(steps):
        # A triple that came and went, or went and came back, is no difference.
        gained, lost = (
            (gained - step.removed) | (step.added - lost),
            (lost - step.added) | (step.removed - gained),
        )
    return Difference(gained, lost)


def _unpack(packed: bytes) -> set[Statement]:
    return set(parse_triples(zlib.decompress(packed).decode()))
