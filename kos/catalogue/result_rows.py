"""Turns query results and lists of faults into rows for a spreadsheet."""

from collections.abc import Iterable, Iterator, Sequence

from kos.catalogue.catalogue import Catalogue, ClassmarkFault
from kos.catalogue.document import StoredDocument
from kos.catalogue.document_list import HitCaption
from kos.catalogue.double_query import SIDES, DoubleQuery
from kos.formats.tables.headers import join_values

Row = Sequence[object]

#: With these headers, a download loads again as a catalogue.
DOCUMENT_COLUMNS = (
    *("id", "title", "classmark", "creator", "year", "language", "isbn", "subjects"),
    *("catalogue", "uri"),
)


def make_document_row(record: StoredDocument, classmark: str) -> Row:
    """Return a document's values for `DOCUMENT_COLUMNS`."""
    title, creator, year, language, isbns, subjects, *_ = record.details
    listed = join_values(isbns), join_values(subject.whole for subject in subjects)
    described = (title, classmark, creator, year, language, *listed)
    return record.id, *described, record.catalogue, record.uri


def make_result_rows(
    query: DoubleQuery, caption: HitCaption, offset: int = 0, limit: int | None = None
) -> Iterator[Row]:
    """Yield a header, then the documents of a double query's base and particular lists."""
    yield "theme", *DOCUMENT_COLUMNS, "classmark_caption"
    for side in SIDES:
        for hit in query.hits(side, offset, limit):
            yield side, *make_document_row(hit.record, hit.classmark), caption(hit)


def make_fault_rows(catalogue: Catalogue, repaired: bool) -> Iterable[Row]:
    """Return a header, then the unread classmarks, and with `repaired` the repaired ones."""
    return ClassmarkFault._fields, *catalogue.faults(repaired)
