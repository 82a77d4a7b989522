"""A graph as N-Triples, kept as an index: parsing them is much quicker than reading the store."""

import sqlite3
import zlib
from collections.abc import Iterable

from kos.store.datasets import Dataset
from kos.store.draft import as_triples, batches
from kos.store.engine import Engine
from kos.store.state import IndexKind, State
from kos.vocab import Statement

_BLOCK = 5_000


def write(statements: Iterable[Statement], db: sqlite3.Connection) -> None:
    db.execute("CREATE TABLE block (triples BLOB)")
    blocks = (as_triples(batch).encode() for batch in batches(statements, _BLOCK))
    db.executemany("INSERT INTO block VALUES (?)", ([zlib.compress(text, 1)] for text in blocks))


def read(state: State, dataset: Dataset) -> bytes:
    blocks = state.index(TRANSCRIPT, dataset).rows("SELECT triples FROM block")
    return b"".join(zlib.decompress(block) for (block,) in blocks)


def _fill(engine: Engine, dataset: Dataset, db: sqlite3.Connection) -> None:
    write(engine.statements(dataset.graph), db)


TRANSCRIPT = IndexKind("transcript-1", _fill)
