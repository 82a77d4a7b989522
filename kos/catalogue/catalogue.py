"""The look-ups on a catalogue that the command line, the pages and other features share."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from kos.catalogue.document import Packed, StoredDocument
from kos.catalogue.index import DOCUMENTS
from kos.catalogue.rdf import document_address
from kos.classmarks.assigned import CATALOGUE, load_readers
from kos.classmarks.reader import ClassmarkReader
from kos.errors import NotFoundError
from kos.notation.system import Classmark
from kos.store.state import State

_PAGE = 2000
_COLUMNS = "document.id, details, classmarks"


class ClassmarkRow(NamedTuple):
    """A distinct classmark of one catalogue."""

    #: Its place in filing order. It holds only within one version of the catalogue.
    n: int
    reader: ClassmarkReader
    normal: str
    key: str
    #: How many have it.
    documents: int

    def read(self) -> Classmark:
        """With its components."""
        return self.reader.read(self.normal)


class ClassmarkFault(NamedTuple):
    """A classmark for a cataloguer to look at."""

    id: str
    title: str
    scheme: str
    field: str
    text: str
    reason: str
    #: Its normal form if it was mended, and "" if it could not be read.
    read_as: str


class Catalogue:
    """A catalogue as one state holds it."""

    def __init__(self, state: State, id: str) -> None:
        self.state, self.id = state, id
        self.dataset = state.dataset(CATALOGUE, id)
        self.index = state.index(DOCUMENTS, self.dataset)

    @property
    def size(self) -> int:
        """How many documents it has."""
        return self.dataset.entities

    @property
    def uri(self) -> str:
        return self.state.addresses.mint("catalogue", self.id).value

    @cached_property
    def readers(self) -> dict[str, ClassmarkReader]:
        """How its classmarks are read, by the scheme that its records state for them."""
        return load_readers(self.dataset)

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "documents": self.size,
            "uri": self.uri,
            "schemes": sorted({reader.code for reader in self.readers.values()}),
            "unread": self.count_faults(),
        }

    # Documents

    def record(self, packed: Sequence[str]) -> StoredDocument:
        uri = document_address(self.state.addresses, self.id, packed[0])
        return StoredDocument(self.id, uri.value, Packed(*packed), self.readers)

    def get(self, id: str) -> StoredDocument:
        if found := self.by_ids([id]):
            return found[0]
        raise NotFoundError(f"The catalogue {self.id} has no document {id!r}")

    def by_ids(self, ids: Iterable[str]) -> list[StoredDocument]:
        """Those that it has, in the order asked for. Give a page of ids at a time."""
        rows = self.index.rows(
            f"SELECT {_COLUMNS} FROM json_each(?) AS asked "
            "CROSS JOIN document ON document.id = asked.value ORDER BY asked.key",
            [json.dumps(list(ids))],
        )
        return [self.record(row) for row in rows]

    def page(self, offset: int, limit: int) -> list[StoredDocument]:
        """In the order of their ids."""
        sql = f"SELECT {_COLUMNS} FROM document WHERE n >= ? ORDER BY n LIMIT ?"
        return [self.record(row) for row in self.index.rows(sql, [offset, limit])]

    def __iter__(self) -> Iterator[StoredDocument]:
        """All, in the order of their ids, and in little memory."""
        for offset in range(0, self.size, _PAGE):
            yield from self.page(offset, _PAGE)

    # Classmarks

    def _marks(self, clauses: str, parameters: Sequence[Any]) -> list[ClassmarkRow]:
        by_code = {reader.code: reader for reader in self.readers.values()}
        rows = self.index.rows(f"SELECT mark.* FROM {clauses}", parameters)
        return [ClassmarkRow(n, by_code[code], *rest) for n, code, *rest in rows]

    def classmarks(self, code: str) -> Iterator[ClassmarkRow]:
        """The distinct ones of "udc" or another code, in filing order."""
        clauses, after = "mark NOT INDEXED WHERE n > ? AND code = ? ORDER BY n LIMIT ?", -1
        while marks := self._marks(clauses, [after, code, _PAGE]):
            yield from marks
            after = marks[-1].n

    def list_classmarks_numbered(self, numbers: Iterable[int]) -> list[ClassmarkRow]:
        """By `ClassmarkRow.n`, as `postings.marked` gives it."""
        clauses = "mark WHERE n IN (SELECT value FROM json_each(?)) ORDER BY n"
        return self._marks(clauses, [json.dumps(list(map(int, numbers)))])

    def classmark(self, code: str, normal: str) -> ClassmarkRow | None:
        return next(iter(self._marks("mark WHERE code = ? AND normal = ?", [code, normal])), None)

    def list_documents_with(
        self, mark: ClassmarkRow, offset: int = 0, limit: int = -1
    ) -> list[StoredDocument]:
        """The documents that have just this classmark, in the order of their ids."""
        rows = self.index.rows(
            f"SELECT {_COLUMNS} FROM filing JOIN document ON document.n = filing.document "
            "WHERE filing.n >= ? AND filing.n < ? ORDER BY filing.n LIMIT ?",
            [mark.n + offset, mark.n + mark.documents, limit],
        )
        return [self.record(row) for row in rows]

    def count_faults(self, repaired: bool = False) -> int:
        sql = "SELECT count(*) FROM fault WHERE ? OR read_as = ''"
        return int(self.index.rows(sql, [repaired])[0][0])

    def faults(
        self, repaired: bool = False, offset: int = 0, limit: int = -1
    ) -> list[ClassmarkFault]:
        """Those that could not be read; with `repaired`, then also those that had to be mended."""
        rows = self.index.rows(
            "SELECT id, json_extract(details, '$[0]'), scheme, field, text, reason, read_as "
            "FROM fault JOIN document ON n = fault.document WHERE ? OR read_as = '' "
            "ORDER BY read_as != '', scheme, fault.rowid LIMIT ? OFFSET ?",
            [repaired, limit, offset],
        )
        return [ClassmarkFault(*row) for row in rows]


def list_catalogues(state: State) -> list[Catalogue]:
    """By ID."""
    return [Catalogue(state, dataset.id) for dataset in state.datasets(CATALOGUE)]
