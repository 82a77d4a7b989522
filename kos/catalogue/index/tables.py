"""Builds the SQLite index of a catalogue. `sparql/catalogue/` defines what it must answer.

The `filing` table has a row for each classmark of each document. Each theme, which is a component
of a classmark, has postings that name those rows. Themes are in the order of their sort keys, so
all that a class covers is one stretch of an array, however many classes lie under it.
"""

import sqlite3
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, tee
from operator import itemgetter
from typing import Any

from pyoxigraph import NamedNode

from kos.catalogue.document import Details, Packed
from kos.catalogue.rdf import SUBJECTS, make_subject_heading
from kos.classmarks import assigned
from kos.classmarks.assigned import AssignedClassmarks, Readers
from kos.classmarks.coverage import find_outer_ranges
from kos.classmarks.reader import is_compound, is_leading
from kos.notation.system import Classmark, KeyRange
from kos.store import sparql_files
from kos.store.draft import batches
from kos.store.engine import Engine
from kos.store.graphs import GraphInfo
from kos.store.state import IndexKind
from kos.vocab import DCT, KOS

#: A posting is an item (a document or a classmark), then whether the theme is only particular to
#: it, then a value. Sorted, each item's best posting comes first.
ITEM_SHIFT = 32
PARTICULAR = 1 << 31
#: How many postings are stored in one row of their table.
BLOCK = 480

_TABLES = """
CREATE TABLE document (n INTEGER PRIMARY KEY, id TEXT, details TEXT, classmarks TEXT);
-- In filing order. A classmark is numbered by the first of its rows in `filing`.
CREATE TABLE mark (n INTEGER PRIMARY KEY, code TEXT, normal TEXT, key TEXT, documents INTEGER);
CREATE TABLE filing (n INTEGER PRIMARY KEY, mark INTEGER, document INTEGER, is_base INTEGER);
-- Classmarks that could not be read, or (with `read_as`) only after repair.
CREATE TABLE fault (
    document INTEGER, scheme TEXT, field TEXT, text TEXT, reason TEXT, read_as TEXT
);
CREATE TEMP TABLE given (key, code, normal, document, is_base, scheme, field, text);
"""
#: `write_postings` fills these from `cited`.
THEME_TABLES = """
CREATE TABLE theme (
    n INTEGER PRIMARY KEY, code TEXT, low TEXT, high TEXT, notation TEXT, is_range INTEGER,
    around INTEGER,  -- the last earlier theme that reaches this one
    documents_from INTEGER, documents_to INTEGER, marks_from INTEGER, marks_to INTEGER
);
-- The value of a document's posting is its row in `filing`; of a classmark's, 1 for a compound.
CREATE TABLE documents_posted (n INTEGER PRIMARY KEY, postings BLOB);
CREATE TABLE marks_posted (n INTEGER PRIMARY KEY, postings BLOB);
CREATE TEMP TABLE cited (code, low, high, notation, is_range, documents, mark);
"""
_INDEXES = """
CREATE UNIQUE INDEX document_id ON document (id);
CREATE INDEX mark_normal ON mark (code, normal);
CREATE TABLE stated AS SELECT scheme FROM given UNION SELECT scheme FROM fault;
DROP TABLE given;
"""
_SINGLE_VALUED = (
    *(DCT.title, DCT.creator, DCT.issued, DCT.language, KOS.typedClassmarks),
    *(KOS.controlNumberAgency, KOS.oaiIdentifier),
)
_BATCH = 5000


def write(documents: Iterable[Packed], readers: Readers, db: sqlite3.Connection) -> None:
    """Fill an empty database with the index of `documents`, which come in order of their ids."""
    db.executescript(_TABLES + THEME_TABLES)
    _write_documents(documents, readers, db)
    _write_filings(readers, db)
    write_postings(db)
    db.executescript(_INDEXES)


def _insert(db: sqlite3.Connection, table: str, rows: list[Any]) -> None:
    if rows:
        db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)


def _write_documents(documents: Iterable[Packed], readers: Readers, db: sqlite3.Connection) -> None:
    """Write the documents and their faults, and list their classmarks in the table `given`."""
    for batch in batches(enumerate(documents), _BATCH):
        given, faults = [], []
        for n, packed in batch:
            classmarks = AssignedClassmarks.of(assigned.unpack(packed.classmarks), readers)
            for reader, mark, is_base, typed in classmarks.assigned:
                filed = (mark.key, reader.code, mark.normal)
                given.append((*filed, n, is_base, typed.scheme, typed.field, typed.text))
                if mark.warnings:
                    repairs = "; ".join(mark.warnings)
                    faults.append((n, typed.scheme, typed.field, typed.text, repairs, mark.normal))
            for typed, reason in classmarks.unread:
                faults.append((n, typed.scheme, typed.field, typed.text, reason, ""))
        _insert(db, "document", [(n, *packed) for n, packed in batch])
        _insert(db, "given", given)
        _insert(db, "fault", faults)


def _write_filings(readers: Readers, db: sqlite3.Connection) -> None:
    """Write the classmarks and `filing` rows in filing order, and list their themes in `cited`."""
    given = db.execute("SELECT * FROM given ORDER BY key, code, normal, document")
    waiting: dict[str, list[Any]] = {"mark": [], "filing": [], "cited": []}

    def flush() -> None:
        for table, rows in waiting.items():
            _insert(db, table, rows)
            rows.clear()

    end = 0
    for _, group in groupby(given, itemgetter(1, 2)):
        n, rows = end, list(group)
        end += len(rows)
        key, code, normal, _, _, scheme, field, text = rows[0]
        reader = readers[scheme]
        mark, _ = assigned.read_typed(reader, text, assigned.is_cell(field))
        assert mark is not None
        filed = [(at, n, row[3], row[4]) for at, row in enumerate(rows, n)]
        waiting["mark"].append((n, code, normal, key, len(rows)))
        waiting["filing"] += filed
        waiting["cited"] += list_citations(code, n, mark, filed)
        if len(waiting["filing"]) >= _BATCH:
            flush()
    flush()


def list_citations(code: str, n: int, mark: Classmark, filed: Sequence[Any]) -> Iterator[Any]:
    """Yield a row of `cited` for each theme of the classmark `n`, from its rows in `filing`."""
    own = n << ITEM_SHIFT | is_compound(mark)
    for component in mark.components:
        leads = is_leading(mark, component)
        postings = [
            document << ITEM_SHIFT | (0 if leads and is_base else PARTICULAR) | at
            for at, _, document, is_base in filed
        ]
        theme = (code, *component.covers, component.notation, component.is_range)
        yield *theme, array("q", postings).tobytes(), own if leads else own | PARTICULAR


class _Postings:
    """One long array of postings, which is written to its table in blocks."""

    def __init__(self, db: sqlite3.Connection, table: str) -> None:
        self._db, self._table = db, table
        self.waiting = array("q")
        self._blocks = 0

    def __len__(self) -> int:
        return self._blocks * BLOCK + len(self.waiting)

    def write(self, last: bool = False) -> None:
        """Write all full blocks, and with `last` the remainder too."""
        size = len(self.waiting) if last else len(self.waiting) // BLOCK * BLOCK
        blocks = [self.waiting[at : at + BLOCK].tobytes() for at in range(0, size, BLOCK)]
        _insert(self._db, self._table, list(enumerate(blocks, self._blocks)))
        self._blocks += len(blocks)
        del self.waiting[:size]


def write_postings(db: sqlite3.Connection) -> None:
    """Write the themes in the order of their keys, with their postings."""
    documents, marks = _Postings(db, "documents_posted"), _Postings(db, "marks_posted")

    def themes() -> Iterator[tuple[Any, ...]]:
        cited = db.execute("SELECT * FROM cited ORDER BY code, low, high, notation, is_range")
        for theme, rows in groupby(cited, itemgetter(0, 1, 2, 3, 4)):
            documents_from, marks_from = len(documents), len(marks)
            for row in rows:
                documents.waiting.frombytes(row[5])
                marks.waiting.append(row[6])
            yield *theme, documents_from, len(documents), marks_from, len(marks)

    first = 0
    for _, of_code in groupby(themes(), itemgetter(0)):
        found, again = tee(of_code)
        around = find_outer_ranges(KeyRange(theme[1], theme[2]) for theme in again)
        start = first
        for batch in batches(zip(found, around, strict=True), _BATCH):
            rows = [
                (n, *theme[:5], None if place < 0 else start + place, *theme[5:])
                for n, (theme, place) in enumerate(batch, first)
            ]
            _insert(db, "theme", rows)
            first += len(rows)
            documents.write()
            marks.write()
    documents.write(last=True)
    marks.write(last=True)
    db.executescript("CREATE INDEX theme_low ON theme (code, low); DROP TABLE cited")


def _read_from_graph(
    engine: Engine, dataset: GraphInfo, db: sqlite3.Connection
) -> Iterator[Packed]:
    """Yield a catalogue's documents from its graph, in the order of their ids.

    The engine answers in no order, so its answers are sorted on disk.
    """
    base_url = dataset.graph.value.removesuffix(f"graph/{dataset.kind}/{dataset.id}")
    subjects = NamedNode(f"{base_url}graph/{'/'.join(SUBJECTS)}")
    query = sparql_files.prepare_query(
        "catalogue/documents.rq", graph=dataset.graph, subjects=subjects
    )
    db.execute("CREATE TEMP TABLE said (document, property, value, label, main, kind, vocabulary)")
    for batch in batches(engine.select(query), _BATCH):
        _insert(db, "said", [[None if t is None else t.value for t in row] for row in batch])
    ordered = db.execute(
        "SELECT named.value, said.* FROM said JOIN said AS named USING (document) "
        "WHERE named.property = ? ORDER BY 1",
        [DCT.identifier.value],
    )
    for id, rows in groupby(ordered, itemgetter(0)):
        values: dict[str, list[str]] = {}
        headings = []
        for _, _, link, value, *heading in rows:
            values.setdefault(link, []).append(value)
            if link == DCT.subject.value:
                headings.append(make_subject_heading(*heading))
        title, creator, year, language, typed, *origin = (
            values.get(link.value, [""])[0] for link in _SINGLE_VALUED
        )
        isbns = sorted(values.get(KOS.isbn.value, ()))
        issued = int(year) if year else None
        details = Details(title, creator, issued, language, isbns, sorted(headings), *origin)
        yield Packed(id, details.pack(), typed or assigned.pack(()))


def _fill(engine: Engine, dataset: GraphInfo, db: sqlite3.Connection) -> None:
    write(_read_from_graph(engine, dataset, db), assigned.load_readers(dataset), db)


DOCUMENTS = IndexKind("documents-2", _fill)
