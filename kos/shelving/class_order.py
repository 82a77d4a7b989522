"""A whole catalogue in the order of its call numbers, which readers can open at any size.

It is an index that is made from the catalogue's index of documents.
"""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from functools import partial
from hashlib import sha1

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index.tables import DOCUMENTS
from kos.classmarks import assigned
from kos.classmarks.assigned import Readers
from kos.errors import KosError
from kos.formats.document_records import Role
from kos.shelving.document_set import make_call_number_key
from kos.shelving.options import Features, Method, Plan
from kos.shelving.order import ShelfPlace
from kos.store.derived.sqlite import Index
from kos.store.state import IndexKind

_PAGE = 10_000
#: From so many documents we tell by which classification a catalogue is mainly shelved.
_SAMPLE = 200
_TABLES = """
-- `n` counts from 1. A document without such a classmark has no `key`, and stands at the end.
CREATE TABLE place (n INTEGER PRIMARY KEY, call_number TEXT, id TEXT, key TEXT);
CREATE TEMP TABLE given (call_number, id, key, item);
"""
_READ_FILED = """
SELECT id, normal, key, classmarks
FROM filing CROSS JOIN mark ON mark.n = filing.mark CROSS JOIN document ON document.n = document
WHERE filing.n >= ? AND filing.n < ? AND is_base AND code = ?
"""
_FILE = """
INSERT INTO place (call_number, id, key)
SELECT call_number, id, key FROM given ORDER BY key, item, id;
CREATE UNIQUE INDEX place_id ON place (id);
CREATE INDEX place_key ON place (key);
DROP TABLE given;
"""


class ClassOrder:
    """The order of one classification. Its marks are the documents' own call numbers."""

    def __init__(self, catalogue: Catalogue, code: str, features: Features = Features.MAIN) -> None:
        """Open the order of the classmarks with a reader's code, such as "ddc".

        `features` are those that a page shows of each document.
        """
        self._catalogue, self.code = catalogue, code
        #: For a classification that has no method of its own, the method means nothing.
        self.plan = Plan(Method(code) if code in list(Method) else Plan.method, features)
        # Not the catalogue itself: a state that referred to itself would keep its snapshot pinned.
        fill = partial(_write, catalogue.index, catalogue.readers, code)
        name = f"class-order-1-{sha1(code.encode()).hexdigest()[:10]}-of-{DOCUMENTS.name}"
        kind = IndexKind(name, lambda _engine, _dataset, db: fill(db))
        self.index = catalogue.state.index(kind, catalogue.dataset)

    def __len__(self) -> int:
        return self._catalogue.size

    def __iter__(self) -> Iterator[ShelfPlace]:
        for start in range(0, len(self), _PAGE):
            yield from self.stretch(start, _PAGE)

    def position(self, id: str) -> int | None:
        """Return a document's position from the left, or None if there is no such document."""
        rows = self.index.rows("SELECT n - 1 FROM place WHERE id = ?", [id])
        return rows[0][0] if rows else None

    def position_of_mark(self, number: str) -> int | None:
        """Return the position at which a class number begins or would stand, if it is one."""
        readers = {reader.code: reader for reader in self._catalogue.readers.values()}
        try:
            key = readers[self.code].read(number).key
        except (KeyError, KosError):
            return None
        rows = self.index.rows("SELECT n - 1 FROM place WHERE key >= ? ORDER BY key LIMIT 1", [key])
        return rows[0][0] if rows else len(self) - 1

    def stretch(self, start: int, length: int) -> list[ShelfPlace]:
        """Return up to `length` places, beginning at the position `start`."""
        sql = "SELECT call_number, id FROM place WHERE n > ? ORDER BY n LIMIT ?"
        return [ShelfPlace(*row) for row in self.index.rows(sql, [start, length])]


def find_main_classification(catalogue: Catalogue) -> str:
    """Return the code of the classification that most documents have, or "" if there is none."""
    counts = Counter({reader.code: 0 for reader in catalogue.readers.values()})
    if len(counts) > 1:
        for record in catalogue.page(0, _SAMPLE):
            counts.update({mark.reader.code for mark in record.classmarks.assigned if mark.is_base})
    return max(sorted(counts), key=counts.__getitem__, default="")


def _write(documents: Index, readers: Readers, code: str, db: sqlite3.Connection) -> None:
    db.executescript(_TABLES)
    schemes = {scheme: reader for scheme, reader in readers.items() if reader.code == code}
    ((end,),) = documents.rows("SELECT coalesce(max(n), 0) + 1 FROM filing")
    for start in range(0, end, _PAGE):
        rows = []
        for id, normal, key, packed in documents.rows(_READ_FILED, [start, start + _PAGE, code]):
            own = [typed for typed in assigned.unpack(packed) if typed.scheme in schemes]
            item = next((typed.item for typed in own if typed.role is Role.MAIN), "")
            keys = make_call_number_key(schemes[own[0].scheme], normal, key, item)
            rows.append((f"{normal} {item}".strip(), id, *keys))
        db.executemany("INSERT INTO given VALUES (?, ?, ?, ?)", rows)
    db.executescript(_FILE)
    ((size,),) = documents.rows("SELECT count(*) FROM document")
    for start in range(0, size, _PAGE):
        sql = "SELECT id FROM document WHERE n >= ? ORDER BY n LIMIT ?"
        ids = documents.rows(sql, [start, _PAGE])
        db.executemany("INSERT OR IGNORE INTO place (call_number, id) VALUES ('', ?)", ids)
