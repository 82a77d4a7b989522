"""Changes a catalogue's graph by the difference between what it has and what it should have.

Both are listed on disk, so memory does not grow with the catalogue.
"""

import re
import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import NamedNode

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import Details, Packed
from kos.catalogue.index import tables
from kos.catalogue.rdf import SUBJECTS, Subjects, format_document_triples, mint_document_uri
from kos.classmarks import assigned
from kos.classmarks.assigned import CATALOGUE, AssignedClassmarks
from kos.classmarks.graph import Classmarks, edit_classmarks
from kos.classmarks.reader import ClassmarkReader, choose_reader
from kos.formats.document_records import TypedClassmark
from kos.notation.system import LAST, Classmark
from kos.progress import Report
from kos.store.derived import sqlite
from kos.store.draft import Draft, GraphEditor, batches
from kos.store.triples import format_triples, split_triples
from kos.vocab import DCT, RDF, Statement

_TABLES = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -50000;
-- `file` numbers the file that last put or deleted the document.
-- `details` is null for a document that is to go. `old_` is what the graph has, if that differs.
-- `is_outdated` marks one that is the same, but was stored in another way than it would be now.
CREATE TABLE document (
    id TEXT PRIMARY KEY, file, details, classmarks, old_details, old_marks, is_outdated
);
-- Classmarks and subject headings that a document has lost.
CREATE TABLE lost (is_subject, uri, PRIMARY KEY (is_subject, uri)) WITHOUT ROWID;
"""
_REVISE = """
UPDATE document SET file = ?, details = ?, classmarks = ?,
    old_details = coalesce(old_details, details), old_marks = coalesce(old_marks, classmarks)
WHERE id = ?
"""
_CHANGED = """
FROM document WHERE old_details IS NOT NULL
AND (old_details IS NOT details OR old_marks IS NOT classmarks OR is_outdated)
"""
_PUT_AGAIN = """
SELECT id, details, classmarks FROM document
WHERE old_details = details AND old_marks = classmarks
"""
_OAI_IDENTIFIER = f"json_extract(details, '$[{Details._fields.index('oai_identifier')}]')"
_COPY = re.compile(r"(?: \([0-9]+\))?")
_BATCH = 10_000


class Held(NamedTuple):
    """A document that the catalogue will have, as far as the update has got."""

    id: str
    details: Details
    classmarks: str
    #: The number of the file that it came from, or None if the catalogue had it before.
    file: int | None


def is_numbered_from(numbered: str, id: str) -> bool:
    """Return whether a document's id is `id`, or `id` numbered as in `ID (2)`."""
    return numbered.startswith(id) and _COPY.fullmatch(numbered, len(id)) is not None


@contextmanager
def update_catalogue(
    draft: Draft, id: str, append: bool, report: Report
) -> Iterator["CatalogueUpdate"]:
    """Yield an update of a catalogue, and bring its graphs and index up to date on exit.

    Unless `append` is set, a document that the catalogue has is removed if it is not put again.
    """
    with (
        # Counting so large a graph would take a scan.
        draft.edit(CATALOGUE, id, exact=True, keep_empty=True) as graph,
        draft.edit(*SUBJECTS) as subjects,
        edit_classmarks(draft) as classmarks,
        closing(CatalogueUpdate(draft, id, append, graph, classmarks, subjects)) as update,
    ):
        yield update
        built = update._finish(report)
    if built:
        with closing(sqlite3.connect(built)) as ready:
            draft.build_index(tables.DOCUMENTS, draft.dataset(CATALOGUE, id), ready.backup)


class CatalogueUpdate:
    """Collects the documents that a catalogue gains, changes or loses. See `update_catalogue`."""

    def __init__(
        self,
        draft: Draft,
        id: str,
        append: bool,
        graph: GraphEditor,
        classmarks: Classmarks,
        subjects: GraphEditor,
    ) -> None:
        self._draft, self._id, self.appends = draft, id, append
        self._graph, self._classmarks = graph, classmarks
        self._subjects = Subjects(subjects, draft.addresses)
        self._path = draft.scratch / f"{uuid.uuid4().hex}.sqlite"
        self._db = sqlite3.connect(self._path)
        self._db.executescript(_TABLES)
        self._old = draft.find(CATALOGUE, id)
        self._readers = assigned.load_readers(self._old) if self._old else {}
        if self._old:
            columns = "details, classmarks" if append else "old_details, old_marks"
            self._db.executemany(
                f"INSERT INTO document (id, {columns}) VALUES (?, ?, ?)",
                (record.packed for record in Catalogue(draft, id)),
            )

    def close(self) -> None:
        """Close the scratch database in which the documents are listed."""
        self._db.close()

    def choose_reader(self, scheme: str) -> ClassmarkReader:
        """Return the reader for the classmarks that state this scheme."""
        if scheme not in self._readers:
            self._readers[scheme] = choose_reader(self._draft, scheme)
        return self._readers[scheme]

    def read_classmarks(self, typed_marks: list[TypedClassmark]) -> AssignedClassmarks:
        """Read a document's classmarks, choosing a reader for each scheme that is new."""
        for typed in typed_marks:
            if typed.scheme:
                self.choose_reader(typed.scheme)
        return AssignedClassmarks.of(typed_marks, self._readers)

    def _select(self, condition: str, *parameters: str) -> list[Held]:
        sql = "SELECT id, details, classmarks, file FROM document WHERE details IS NOT NULL"
        rows = self._db.execute(f"{sql} AND {condition}", parameters)
        return [Held(id, Details.unpack(details), *rest) for id, details, *rest in rows]

    def find(self, id: str) -> Held | None:
        """Return the document with exactly this id, if there is one."""
        return next(iter(self._select("id = ?", id)), None)

    def find_namesakes(self, id: str) -> list[Held]:
        """Return the documents whose id is this one, or this one numbered as in `ID (2)`."""
        found = self._select("id >= ? AND id < ?", id, f"{id} )")
        return [held for held in found if is_numbered_from(held.id, id)]

    def find_by_oai_identifier(self, identifier: str) -> Held | None:
        """Return the document with this OAI identifier, if there is one."""
        if not identifier:
            return None
        self._db.execute(f"CREATE INDEX IF NOT EXISTS oai ON document ({_OAI_IDENTIFIER})")
        return next(iter(self._select(f"{_OAI_IDENTIFIER} = ?", identifier)), None)

    def list_untouched(self, prefix: str) -> list[Held]:
        """Return the documents that stay from before the update, and whose ids begin so."""
        return self._select("file IS NULL AND id >= ? AND id < ?", prefix, prefix + LAST)

    def put(
        self, packed: Packed, details: Details, classmarks: AssignedClassmarks, file: int
    ) -> bool:
        """Add or replace a document from the file numbered `file`, and return True if it replaces.

        A new document is stored at once, so that storing and reading go on together.
        """
        sql = "INSERT OR IGNORE INTO document (id, details, classmarks, file) VALUES (?, ?, ?, ?)"
        if self._db.execute(sql, (*packed, file)).rowcount:
            self._store(packed, details, classmarks)
            return False
        sql = "SELECT details IS NOT NULL OR file IS NULL FROM document WHERE id = ?"
        ((was_there,),) = self._db.execute(sql, [packed.id])
        self._db.execute(_REVISE, (file, packed.details, packed.classmarks, packed.id))
        return bool(was_there)

    def delete(self, id: str, file: int) -> bool:
        """Mark a document for removal, and return whether there was one with this id."""
        sql = f"{_REVISE} AND details IS NOT NULL"
        return bool(self._db.execute(sql, (file, None, None, id)).rowcount)

    def count_dropped(self) -> int:
        """Count the documents that are to go only because they were not put again."""
        sql = "SELECT count(*) FROM document WHERE details IS NULL AND file IS NULL"
        return int(self._db.execute(sql).fetchone()[0])

    def _finish(self, report: Report) -> Path | None:
        """Write the changes, and return the file of the new index if there were any."""
        graph, db = self._graph, self._db
        self._mark_outdated(report)
        ((changed,),) = db.execute(f"SELECT count(*) {_CHANGED}")
        if self._old and not changed and not graph.is_changed:
            return None
        if changed:
            self._rewrite_changed(changed, report)
        graph.start_loading()
        ((size,),) = db.execute("SELECT count(details) FROM document")
        built = self._path.with_suffix(".index")
        documents = report.track(self._list_remaining(), "Indexing", size)
        sqlite.build(built, lambda new: tables.write(documents, self._readers, new))
        report.stage("Storing")
        self._classmarks.release(self._read_lost(is_subject=False))
        self._subjects.release(self._read_lost(is_subject=True))
        with closing(sqlite3.connect(built)) as ready:
            used = {scheme for (scheme,) in ready.execute("SELECT scheme FROM stated")}
        graph.facts = assigned.as_facts({s: c for s, c in self._readers.items() if s in used})
        graph.entities = size
        return built

    def _list_remaining(self) -> Iterator[Packed]:
        sql = "SELECT id, details, classmarks FROM document WHERE details IS NOT NULL ORDER BY id"
        return map(Packed._make, self._db.execute(sql))

    def _read_lost(self, is_subject: bool) -> Iterator[NamedNode]:
        rows = self._db.execute("SELECT uri FROM lost WHERE is_subject = ?", [is_subject])
        return (NamedNode(uri) for (uri,) in rows)

    def _mark_outdated(self, report: Report) -> None:
        """Mark the unchanged documents whose stored triples differ from what is written now."""
        outdated = []
        for row in report.track(self._db.execute(_PUT_AGAIN), "Comparing records"):
            packed = Packed(*row)
            stored = format_triples(self._read_stored(packed.id))
            if split_triples(stored) != split_triples(self._expect_triples(packed)):
                outdated.append((packed.id,))
        self._db.executemany("UPDATE document SET is_outdated = 1 WHERE id = ?", outdated)

    def _rewrite_changed(self, changed: int, report: Report) -> None:
        """Take the changed documents out of the graph, and store those that remain anew."""
        draft, old = self._draft, self._old
        # Replacing most of a graph is quicker done by writing all of it again.
        anew = old and draft.cheaper_to_rebuild(old.triples * changed // max(old.entities, 1))
        if old and anew:
            report.stage("Taking out old records")
            self._record_lost(self._graph.find())
            self._graph.clear()
        else:
            ids = self._db.execute(f"SELECT id {_CHANGED}")
            for (id,) in report.track(ids, "Taking out old records", changed):
                statements = self._read_stored(id)
                self._record_lost(statements)
                self._graph.remove(statements)
        sql = f"SELECT id, details, classmarks {_CHANGED} AND details IS NOT NULL"
        again = self._list_remaining() if anew else map(Packed._make, self._db.execute(sql))
        for packed in report.track(again, "Storing records"):
            self._store(packed, Details.unpack(packed.details), self._unpack_classmarks(packed))

    def _unpack_classmarks(self, packed: Packed) -> AssignedClassmarks:
        return AssignedClassmarks.of(assigned.unpack(packed.classmarks), self._readers)

    def _uri(self, packed: Packed) -> str:
        return str(mint_document_uri(self._draft.addresses, self._id, packed.id))

    def _store(self, packed: Packed, details: Details, classmarks: AssignedClassmarks) -> None:
        uri, subjects = self._uri(packed), map(self._subjects.add, details.subjects)
        triples = format_document_triples(uri, packed.id, details, packed.classmarks, subjects)
        triples += classmarks.triples(uri, self._classmarks.add)
        self._graph.add_text(triples)

    def _read_stored(self, id: str) -> list[Statement]:
        """Return what the graph says of a document, which another release may have written."""
        uri = mint_document_uri(self._draft.addresses, self._id, id)
        return list(self._graph.find(uri))

    def _record_lost(self, statements: Iterable[Statement]) -> None:
        """List the subject headings and classmarks that statements which are to go point to."""
        is_a, subject = RDF.type, DCT.subject
        for batch in batches(statements, _BATCH):
            lost = set()
            for _, link, value in batch:
                if isinstance(value, NamedNode) and link != is_a:
                    lost.add((link == subject, value.value))
            self._db.executemany("INSERT OR IGNORE INTO lost VALUES (?, ?)", lost)

    def _expect_triples(self, packed: Packed) -> str:
        """Return the triples that `_store` would write for a document."""
        addresses, details = self._draft.addresses, Details.unpack(packed.details)

        def address(reader: ClassmarkReader, mark: Classmark) -> NamedNode:
            return reader.address(addresses, mark.normal)

        uri = self._uri(packed)
        subjects = [str(heading.address(addresses)) for heading in details.subjects]
        triples = format_document_triples(uri, packed.id, details, packed.classmarks, subjects)
        return triples + self._unpack_classmarks(packed).triples(uri, address)
