"""Chooses which documents of a catalogue to shelve: all, those of a class, or those in a file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from kos import formats
from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import StoredDocument
from kos.catalogue.double_query import SIDES, DoubleQuery
from kos.errors import InputError, KosError
from kos.formats import marc
from kos.formats.source import Source, clean
from kos.formats.tables import sheets
from kos.progress import Report


@dataclass(frozen=True)
class Selection:
    """The documents that have a class as a theme, as `kos find` lists them, or by default all.

    A selection is false if it names no class.
    """

    #: The scheme and number of the class. Give both or neither.
    scheme: str = ""
    notation: str = ""

    def __post_init__(self) -> None:
        if bool(self.scheme) != bool(self.notation):
            raise KosError("To shelve the documents of a class, give both scheme and notation")

    def __bool__(self) -> bool:
        return bool(self.notation)

    def size(self, catalogue: Catalogue) -> int:
        """Return how many of a catalogue's documents are selected."""
        return sum(self._query(catalogue).totals) if self else catalogue.size

    def records(self, catalogue: Catalogue) -> Iterator[StoredDocument]:
        """Yield the selected documents of a catalogue."""
        if not self:
            return iter(catalogue)
        query = self._query(catalogue)
        return (hit.record for side in SIDES for hit in query.hits(side))

    def _query(self, catalogue: Catalogue) -> DoubleQuery:
        return DoubleQuery.of_number(catalogue.state, self.scheme, self.notation, catalogue.id)


def _read_ids(source: Source) -> set[str]:
    """Return the ids in a catalogue file or a bare list, ignoring faults in other columns."""
    try:
        return {document.id for document in formats.read_documents(source, Report())}
    except InputError:
        if not source.head_text or marc.recognises(source) or not sheets.recognises(source):
            raise
    rows = (row for sheet in sheets.read_sheets(source, Report()) for row in sheet.rows)
    return {id for row in rows for id in map(clean, row.cells) if id}


def filter_by_ids(
    records: Iterable[StoredDocument], source: Source, report: Report
) -> list[StoredDocument]:
    """Return the documents whose ids are in a file, such as the export of any search."""
    ids = _read_ids(source)
    found = [record for record in records if record.id in ids]
    if not found:
        raise source.error("none of its ids is among the documents to shelve")
    for id in sorted(ids - {record.id for record in found}):
        report.warn(f"An id in {source.name} is not among the documents to shelve", id)
    return found
