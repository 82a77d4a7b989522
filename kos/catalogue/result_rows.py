"""Results and reports as rows for a spreadsheet."""

from collections.abc import Iterable, Iterator, Sequence

from kos.catalogue.catalogue import Catalogue, ClassmarkFault
from kos.catalogue.document import StoredDocument
from kos.catalogue.double_query import SIDES, DoubleQuery
from kos.formats.tables.headers import join_values

Row = Sequence[object]

#: With these headers, a download loads again as a catalogue.
DOCUMENT_COLUMNS = (
    *("id", "title", "classmark", "creator", "year", "language", "isbn", "subjects"),
    *("catalogue", "uri"),
)


def document_row(record: StoredDocument, classmark: str) -> Row:
    title, creator, year, language, isbns, subjects = record.details
    listed = join_values(isbns), join_values(subject.whole for subject in subjects)
    described = (title, classmark, creator, year, language, *listed)
    return record.id, *described, record.catalogue, record.uri


def found_rows(query: DoubleQuery, offset: int = 0, limit: int | None = None) -> Iterator[Row]:
    yield "theme", *DOCUMENT_COLUMNS
    for side in SIDES:
        for hit in query.hits(side, offset, limit):
            yield side, *document_row(hit.record, hit.classmark)


def fault_rows(catalogue: Catalogue, mended: bool) -> Iterable[Row]:
    return ClassmarkFault._fields, *catalogue.faults(mended)
