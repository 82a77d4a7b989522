"""The N-Triples cache of a graph: parsing it is much quicker than reading the store."""

import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice

from kos.store.engine import Engine
from kos.store.graphs import GraphInfo
from kos.store.state import IndexKind, State
from kos.store.triples import format_triples

_BLOCK = 5_000


def write(blocks: Iterable[str], db: sqlite3.Connection) -> None:
    """Fill an empty cache with blocks of N-Triples, each compressed."""
    db.execute("CREATE TABLE block (triples BLOB)")
    packed = ([zlib.compress(triples.encode(), 1)] for triples in blocks)
    db.executemany("INSERT INTO block VALUES (?)", packed)


def read_blocks(state: State, dataset: GraphInfo) -> Iterator[bytes]:
    """Yield a graph as N-Triples, some thousands of whole lines at a time."""
    blocks = state.index(NTRIPLES_CACHE, dataset).rows("SELECT triples FROM block")
    for (block,) in blocks:
        yield zlib.decompress(block)


def read(state: State, dataset: GraphInfo) -> bytes:
    """Return a whole graph as N-Triples."""
    return b"".join(read_blocks(state, dataset))


def _fill(engine: Engine, dataset: GraphInfo, db: sqlite3.Connection) -> None:
    statements = engine.statements(dataset.graph)
    write(iter(lambda: format_triples(islice(statements, _BLOCK)), ""), db)


NTRIPLES_CACHE = IndexKind("transcript-1", _fill)
