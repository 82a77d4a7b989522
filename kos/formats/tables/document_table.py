"""A catalogue as a table with one document a row."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from kos.formats.document_records import (
    Document,
    Subdivision,
    SubjectKind,
    TypedClassmark,
    TypedSubjectHeading,
)
from kos.formats.marc.languages import language_tag
from kos.formats.marked_text import remove_nonfiling_marks
from kos.formats.prose.topics import without_stop
from kos.formats.source import Source, clean
from kos.formats.tables import damaged_numbers
from kos.formats.tables.headers import Roles, Table, read_tables, split_values
from kos.formats.tables.sheets import Row, recognises
from kos.progress import Report

__all__ = ["read_documents", "recognises"]

_SYSTEMS = ("ddc", "udc", "lcc")
_CLASSMARKS = ("classmark", *_SYSTEMS)
ROLES = Roles(
    {
        "id": "identifier, record id, record number, control number, document id, bib id,"
        "biblionumber, mms id, ppn, uid, accession number, barcode, no, nr",
        "title": "book title, titel, titre, título, titolo, název, tytuł, заглавие, название,"
        "heading",
        "classmark": "classmarks, class number, class no, classification, notation, class,"
        "call number, call no, shelfmark, signatur, cote",
        "ddc": "dewey, ddc number, dewey number, dewey decimal, cdd",
        "udc": "udc number, udk, mdt, cdu, ukd, удк",
        "lcc": "lc classification, lc call number, lcc number",
        "subjects": "subject, subject heading, subject headings, keywords, topics, schlagwörter",
        "creator": "author, authors, creators, autor, auteur, verfasser, автор",
        "year": "publication year, year published, date, published, publication date, jahr, année,"
        "año, rok, год",
        "language": "lang, sprache, langue, idioma, jazyk, язык",
        "isbn": "isbns",
    },
    repeatable={"title", "subjects", "isbn", *_CLASSMARKS},
)
_NO_CLASSMARKS = (
    "A table has no column of classmarks, such as classmark, call number, ddc, udc or lcc. "
    "To use another, add --column classmark=HEADER"
)
_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_ISBN = re.compile(r"(?<![0-9.])(?:[0-9]{13}|[0-9]{9}[0-9X]|[0-9]{7,9}$)(?![0-9])")
_SUBDIVISION = re.compile(r" ?-- ?| ?— ?| – ")


def read_documents(
    source: Source, report: Report, columns: Mapping[str, str] | None = None
) -> Iterator[Document]:
    """Yield a document for each row. `columns` gives the header for each role the user named."""
    tables = read_tables(source, ROLES, columns or {}, report)
    empty = True
    for table in tables:
        roles = {column.role for column in table.columns}
        if roles.isdisjoint(("id", "title")):
            if len(tables) > 1:
                example = f"{source.name}, sheet {table.sheet.name!r}"
                report.warn("A sheet with no column of ids or titles was left out", example)
            continue
        if roles.isdisjoint(_CLASSMARKS):
            report.warn(_NO_CLASSMARKS, source.name)
        reader = _RowReader(table, source, report)
        for row in table.rows:
            empty = False
            yield reader.read_row(row)
    if empty:
        raise source.error(
            "it has no rows of documents under a header. Head the columns id, title, classmark "
            "and subjects, or name them"
        )


class _RowReader:
    """Turns the rows of one table into documents."""

    def __init__(self, table: Table, source: Source, report: Report) -> None:
        self._table, self._source, self._report = table, source, report
        self._columns = sorted(table.columns, key=lambda column: column.position)

    def _warn(self, message: str, document: Document, text: str) -> None:
        self._report.warn(message, f"{self._source.name}, {document.position}, {text[:60]}")

    def read_row(self, row: Row) -> Document:
        """Return a row's document, with a warning for each cell that cannot be read."""
        document = Document("", position=self._table.sheet.place(row))
        for role, _, position in self._columns:
            cell = row.cells[position] if position < len(row.cells) else ""
            if not cell.strip():
                continue
            if role in _CLASSMARKS:
                field = self._table.header[position] if self._table.header else role
                marks = (
                    self._read_classmark(text, role, field, document) for text in split_values(cell)
                )
                document.classmarks += marks
            elif role == "subjects":
                document.subjects += filter(None, map(_parse_subject, split_values(cell)))
            elif role == "year":
                year = _YEAR.search(cell)
                document.year = int(year[0]) if year else None
                if not year:
                    self._warn("A date with no year in it was left out", document, cell)
            elif role == "language":
                document.language = language_tag(re.split(r"[-_|;, ]", cell.strip())[0])
                if not document.language:
                    self._warn("A language that is no code was left out", document, cell)
            elif role == "isbn":
                self._add_isbns(document, cell)
            elif role == "id":
                document.id = clean(cell)
            elif not getattr(document, role):
                setattr(document, role, remove_nonfiling_marks(clean(cell)))
        if not (document.title or document.classmarks):
            self._warn("A row has neither title nor classmark", document, document.id)
        return document

    def _read_classmark(
        self, text: str, role: str, field: str, document: Document
    ) -> TypedClassmark:
        if damaged_numbers.is_date(text):
            self._warn(damaged_numbers.LIKE_A_DATE, document, text)
        return TypedClassmark(role if role in _SYSTEMS else "", text, field)

    def _add_isbns(self, document: Document, cell: str) -> None:
        for text in filter(str.strip, re.split(r"[|;]|, ", cell)):
            if not (found := _ISBN.search(re.sub(r"[- ]", "", text).upper())):
                self._warn("An ISBN that cannot be read was left out", document, text)
            # A spreadsheet drops the zeros that an ISBN of ten digits may begin with.
            elif (isbn := found[0].zfill(10)) not in document.isbns:
                document.isbns.append(isbn)


@lru_cache(maxsize=1 << 14)
def _parse_subject(heading: str) -> TypedSubjectHeading | None:
    parts = list(
        filter(None, map(without_stop, _SUBDIVISION.split(remove_nonfiling_marks(heading))))
    )
    subdivisions = tuple(Subdivision(SubjectKind.TOPIC, part) for part in parts[1:])
    return TypedSubjectHeading(SubjectKind.TOPIC, parts[0], subdivisions) if parts else None
