"""Telling whether a store's files are as they were written.

A snapshot's manifest records their checksums. One that the first release wrote has none, so its
stores are judged by reading them, which makes Oxigraph check the checksums of its own blocks.
"""

import zlib
from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import cast

from pyoxigraph import QuerySolutions

from kos.errors import DamagedError
from kos.store import atomic, sparql_files
from kos.store.engine import open_store, reading_store

#: A file's size and CRC-32.
Checksum = tuple[int, int]
#: The checksums of a snapshot, by each file's path in it, such as "store/000012.sst".
Checksums = Mapping[str, Checksum]

#: The suffix of a store's tables. They hold nearly all its bytes, and snapshots share them.
TABLE = ".sst"

#: In how many orders Oxigraph keeps the quads of named graphs.
_ORDERS = 6


def compute_checksum(file: Path) -> Checksum:
    """Return the size and the CRC-32 of a file."""
    size = crc = 0
    with atomic.reading(file), file.open("rb") as stream:
        while block := stream.read(1 << 20):
            size += len(block)
            crc = zlib.crc32(block, crc)
    return size, crc


@lru_cache(maxsize=4096)
def _cached_checksum(file: Path, *status: int) -> Checksum:
    return compute_checksum(file)


def record_checksums(store: Path, origin: Path, origin_checksums: Checksums) -> Checksums:
    """Return the checksums of a new store, which began as a copy of one in the snapshot `origin`.

    A table that the two share keeps the checksum that it was given when it was new. So a small
    change reads little, and damage to an old table never becomes the recorded state.
    """
    recorded = {}
    for file in atomic.list_folder(store):
        name = f"{store.name}/{file.name}"
        if name in origin_checksums and (origin / name).exists() and file.samefile(origin / name):
            recorded[name] = origin_checksums[name]
        else:
            recorded[name] = compute_checksum(file)
    return recorded


def _compare(file: Path, recorded: Checksum, found: Checksum) -> None:
    if found[0] != recorded[0]:
        raise DamagedError(file, f"is damaged (it has {found[0]:,} bytes, not {recorded[0]:,})")
    if found != recorded:
        raise DamagedError(file, "is damaged (its checksum is wrong)")


def check_quickly(snapshot: Path, recorded: Checksums, recorded_at_ns: int) -> None:
    """Raise `DamagedError` if a file differs from the record, without reading every table.

    A table that was not modified since the record was made is judged by its size.
    """
    for name, (size, crc) in recorded.items():
        file = snapshot / name
        with atomic.reading(file):
            status = file.stat()
        if file.suffix == TABLE and status.st_mtime_ns < recorded_at_ns:
            found = (status.st_size, crc)
        else:
            found = _cached_checksum(file, status.st_ino, status.st_size, status.st_mtime_ns)
        _compare(file, (size, crc), found)


class Checker:
    """Compares every byte of snapshots with the record. A table that they share is read once."""

    def __init__(self) -> None:
        self._computed: dict[tuple[int, int] | Path, Checksum] = {}

    def check(self, snapshot: Path, recorded: Checksums, store: str) -> None:
        """Raise `DamagedError` for the first file of that store which differs from the record."""
        for name, checksum in recorded.items():
            if not name.startswith(f"{store}/"):
                continue
            file = snapshot / name
            with atomic.reading(file):
                status = file.stat()
            # Some file systems number no inodes.
            key = (status.st_dev, status.st_ino) if status.st_ino else file
            if key not in self._computed:
                self._computed[key] = compute_checksum(file)
            _compare(file, checksum, self._computed[key])


def probe(path: Path) -> None:
    """Look one quad up in each order, and raise `DamagedError` if a table cannot be opened.

    Oxigraph opens a store although some of its tables are missing, and fails only on using them.
    """
    store = open_store(path)
    with reading_store(path):
        if quad := next(iter(store), None):
            terms = (quad.subject, quad.predicate, quad.object, quad.graph_name)
            for pattern in product(*((term, None) for term in terms)):
                next(store.quads_for_pattern(*pattern), None)


def read_through(path: Path) -> None:
    """Read all of a store, and raise `DamagedError` if a block is damaged or quads are missing."""
    store = open_store(path)
    with reading_store(path):
        quads = sum(1 for _ in store)  # Unlike the query, this also reads the text of each term.
        list(store.named_graphs())
        rows = cast(QuerySolutions, store.query(sparql_files.read_query("store/orders.rq")))
        if sum(1 for _ in rows) != quads * _ORDERS:
            raise DamagedError(path, "is damaged (its tables do not all hold the same quads)")
