"""Looks up a catalogue's documents and classmarks, for commands, pages and other packages."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from kos.catalogue.description import read_description
from kos.catalogue.document import Packed, StoredDocument
from kos.catalogue.index.tables import DOCUMENTS
from kos.catalogue.rdf import mint_document_uri
from kos.classmarks.assigned import CATALOGUE, load_readers
from kos.classmarks.reader import ClassmarkReader
from kos.errors import NotFoundError
from kos.notation.system import Classmark
from kos.store.state import State

_PAGE = 2000
_COLUMNS = "document.id, details, classmarks"


class ClassmarkRow(NamedTuple):
    """A distinct classmark of one catalogue."""

    #: The classmark's position in filing order, which holds only for this version of the catalogue.
    n: int
    reader: ClassmarkReader
    normal: str
    key: str
    #: How many documents have the classmark.
    documents: int

    @property
    def filings(self) -> range:
        """The classmark's rows in the table `filing`, one for each of its documents."""
        return range(self.n, self.n + self.documents)

    def read(self) -> Classmark:
        """Parse the normal form into a classmark with its components."""
        return self.reader.read(self.normal)


class ClassmarkFault(NamedTuple):
    """A classmark that could not be read or had to be repaired, for a cataloguer to look at."""

    id: str
    title: str
    scheme: str
    field: str
    text: str
    reason: str
    #: The normal form if the classmark was repaired, or "" if it could not be read.
    read_as: str


class Catalogue:
    """One catalogue, as it is in one read-only version of the data."""

    def __init__(self, state: State, id: str) -> None:
        self.state, self.id = state, id
        self.dataset = state.dataset(CATALOGUE, id)
        self.index = state.index(DOCUMENTS, self.dataset)

    @property
    def size(self) -> int:
        """The number of documents."""
        return self.dataset.entities

    @property
    def uri(self) -> str:
        """The URI under which the catalogue is published."""
        return self.state.addresses.mint("catalogue", self.id).value

    @property
    def title(self) -> str:
        """The title that readers see, or the ID if it was given none."""
        return read_description(self.state, self.id).title or self.id

    def link_to(self, id: str) -> str | None:
        """Return the URL of a document's record in the library's own catalogue, if it has one."""
        return read_description(self.state, self.id).link_to(id)

    @cached_property
    def readers(self) -> dict[str, ClassmarkReader]:
        """The classmark reader for each scheme name that the catalogue's records state."""
        return load_readers(self.dataset)

    def as_json(self) -> dict[str, Any]:
        """Return the ID, title, link pattern, URI, schemes, and counts of documents and faults."""
        return {
            "id": self.id,
            "title": self.title,
            "link": read_description(self.state, self.id).link or None,
            "documents": self.size,
            "uri": self.uri,
            "schemes": sorted({reader.code for reader in self.readers.values()}),
            "unread": self.count_faults(),
        }

    # Documents

    def record(self, packed: Sequence[str]) -> StoredDocument:
        """Return the document in an index row of id, details and classmarks."""
        uri = mint_document_uri(self.state.addresses, self.id, packed[0])
        return StoredDocument(self.id, uri.value, Packed(*packed), self.readers)

    def get(self, id: str) -> StoredDocument:
        """Return the document with this id. Raises `NotFoundError` if there is none."""
        if found := self.by_ids([id]):
            return found[0]
        raise NotFoundError(f"The catalogue {self.id} has no document {id!r}")

    def by_ids(self, ids: Iterable[str]) -> list[StoredDocument]:
        """Return the documents with these ids in the order given, skipping unknown ids.

        Pass no more than a page of ids at a time.
        """
        rows = self.index.rows(
            f"SELECT {_COLUMNS} FROM json_each(?) AS asked "
            "CROSS JOIN document ON document.id = asked.value ORDER BY asked.key",
            [json.dumps(list(ids))],
        )
        return [self.record(row) for row in rows]

    def list_numbers(self, ids: Iterable[str]) -> list[int]:
        """Return the numbers that the indexes have for the documents with these ids."""
        sql = "SELECT n FROM document WHERE id IN (SELECT value FROM json_each(?))"
        return [n for (n,) in self.index.rows(sql, [json.dumps(list(ids))])]

    def page(self, offset: int, limit: int) -> list[StoredDocument]:
        """Return up to `limit` documents in the order of their ids, skipping `offset` of them."""
        sql = f"SELECT {_COLUMNS} FROM document WHERE n >= ? ORDER BY n LIMIT ?"
        return [self.record(row) for row in self.index.rows(sql, [offset, limit])]

    def __iter__(self) -> Iterator[StoredDocument]:
        """Yield all documents in the order of their ids, reading a page at a time."""
        for offset in range(0, self.size, _PAGE):
            yield from self.page(offset, _PAGE)

    # Classmarks

    def _select_classmarks(self, clauses: str, parameters: Sequence[Any]) -> list[ClassmarkRow]:
        by_code = {reader.code: reader for reader in self.readers.values()}
        rows = self.index.rows(f"SELECT mark.* FROM {clauses}", parameters)
        return [ClassmarkRow(n, by_code[code], *rest) for n, code, *rest in rows]

    def classmarks(self, code: str) -> Iterator[ClassmarkRow]:
        """Yield the distinct classmarks with a reader's code, such as "udc", in filing order."""
        clauses = "mark NOT INDEXED WHERE n > ? AND code = ? ORDER BY n LIMIT ?"
        after = -1
        while marks := self._select_classmarks(clauses, [after, code, _PAGE]):
            yield from marks
            after = marks[-1].n

    def list_classmarks_numbered(self, numbers: Iterable[int]) -> list[ClassmarkRow]:
        """Return the classmarks whose `ClassmarkRow.n` is among `numbers`, in filing order."""
        clauses = "mark WHERE n IN (SELECT value FROM json_each(?)) ORDER BY n"
        return self._select_classmarks(clauses, [json.dumps(list(map(int, numbers)))])

    def classmark(self, code: str, normal: str) -> ClassmarkRow | None:
        """Return the classmark with this code and normal form, or None if no document has it."""
        return next(
            iter(self._select_classmarks("mark WHERE code = ? AND normal = ?", [code, normal])),
            None,
        )

    def count_faults(self, repaired: bool = False) -> int:
        """Count the classmarks that could not be read, and with `repaired` the repaired ones."""
        sql = "SELECT count(*) FROM fault WHERE ? OR read_as = ''"
        return int(self.index.rows(sql, [repaired])[0][0])

    def faults(
        self, repaired: bool = False, offset: int = 0, limit: int = -1
    ) -> list[ClassmarkFault]:
        """Return the classmarks that could not be read, then with `repaired` the repaired ones."""
        rows = self.index.rows(
            "SELECT id, json_extract(details, '$[0]'), scheme, field, text, reason, read_as "
            "FROM fault JOIN document ON n = fault.document WHERE ? OR read_as = '' "
            "ORDER BY read_as != '', scheme, fault.rowid LIMIT ? OFFSET ?",
            [repaired, limit, offset],
        )
        return [ClassmarkFault(*row) for row in rows]


def list_catalogues(state: State, only: str | None = None) -> list[Catalogue]:
    """Return all catalogues in the order of their IDs, or `only` the one with that ID."""
    ids = [only] if only else [dataset.id for dataset in state.datasets(CATALOGUE)]
    return [Catalogue(state, id) for id in ids]
