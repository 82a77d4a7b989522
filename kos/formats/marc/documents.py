"""MARC 21 bibliographic and UNIMARC records as documents."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from kos.formats.document_records import Document, Subdivision, SubjectKind, TypedSubjectHeading
from kos.formats.marc import classmarks
from kos.formats.marc.headings import VOCABULARIES
from kos.formats.marc.languages import language_tag
from kos.formats.marc.reader import read_records
from kos.formats.marc.record import Field, Record
from kos.formats.prose.topics import without_stop
from kos.formats.source import Source
from kos.progress import Report

_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_ISBN = re.compile(r"(?:ISBN:? ?)?([0-9](?:[- ]?[0-9]){12}|[0-9](?:[- ]?[0-9]){8}[- ]?[0-9Xx])")
#: Leader/06 of holdings, classification and authority records.
_NOT_DOCUMENTS = frozenset("uvwxyz")


@dataclass(frozen=True)
class _TagLayout:
    """The fields in which MARC 21 or UNIMARC has each part of a document."""

    title: str
    #: The subfields of the title, with what is put before each where the record has nothing.
    title_parts: dict[str, str]
    #: The tags that may name the creator, best first.
    creators: tuple[str, ...]
    #: What stands between the parts of a name.
    name_joint: str
    #: Subfields that give the year, by tag.
    dates: dict[str, str]
    language: str
    isbn: str
    subjects: dict[str, SubjectKind]
    subdivisions: dict[str, SubjectKind]
    classmarks: dict[str, classmarks.FieldReader]

    @property
    def tags(self) -> set[str]:
        """All the tags that are read."""
        single = (self.title, self.language, self.isbn)
        return {*single, *self.creators, *self.dates, *self.subjects, *self.classmarks}


_MARC21 = _TagLayout(
    title="245",
    title_parts={"a": " ", "b": " : ", "k": " ", "n": ". ", "p": ". "},
    creators=("100", "110", "111"),
    name_joint=" ",
    dates={"260": "c", "264": "c"},
    language="041",
    isbn="020",
    subjects={
        "600": SubjectKind.PERSON,
        "610": SubjectKind.BODY,
        "611": SubjectKind.MEETING,
        "630": SubjectKind.WORK,
        "648": SubjectKind.PERIOD,
        "650": SubjectKind.TOPIC,
        "651": SubjectKind.PLACE,
        "653": SubjectKind.KEYWORD,
        "655": SubjectKind.FORM,
    },
    subdivisions={
        "x": SubjectKind.TOPIC,
        "y": SubjectKind.PERIOD,
        "z": SubjectKind.PLACE,
        "v": SubjectKind.FORM,
    },
    classmarks=classmarks.MARC21,
)
_UNIMARC = _TagLayout(
    title="200",
    title_parts={"a": " ; ", "e": " : ", "h": ". ", "i": ". "},
    creators=("700", "710", "701", "711"),
    name_joint=", ",
    dates={"210": "d", "214": "d"},
    language="101",
    isbn="010",
    subjects={
        "600": SubjectKind.PERSON,
        "601": SubjectKind.BODY,
        "602": SubjectKind.PERSON,
        "605": SubjectKind.WORK,
        "606": SubjectKind.TOPIC,
        "607": SubjectKind.PLACE,
        "608": SubjectKind.FORM,
        "610": SubjectKind.KEYWORD,
    },
    subdivisions={
        "x": SubjectKind.TOPIC,
        "y": SubjectKind.PLACE,
        "z": SubjectKind.PERIOD,
        "j": SubjectKind.FORM,
    },
    classmarks=classmarks.UNIMARC,
)
_TAGS = frozenset({"001", "008", "153"} | _MARC21.tags | _UNIMARC.tags)


def read_documents(
    source: Source, report: Report, columns: Mapping[str, str] | None = None
) -> Iterator[Document]:
    """Yield a document for each bibliographic record. MARC has no use for `columns`."""
    read = classification = False
    for record in read_records(source, report, _TAGS):
        firsts = {field.tag: field for field in reversed(record.fields)}
        if firsts.keys().isdisjoint(("245", "200")) and (
            "153" in firsts or record.leader[6:7] in _NOT_DOCUMENTS
        ):
            classification |= "153" in firsts
            report.warn(
                "A record that describes no document was left out", f"{source.name}, {record.place}"
            )
            continue
        read = True
        yield _make_document(record, firsts, source, report)
    if classification and not read:
        raise source.error(
            "it holds classification records, not bibliographic records. "
            "Load it with `kos scheme load`"
        )
    if not read:
        raise source.error("it holds authority or holdings records, not bibliographic records")


def _make_document(
    record: Record, firsts: dict[str, Field], source: Source, report: Report
) -> Document:
    """Return a record's document. `firsts` holds the first field with each tag."""

    def warn(message: str) -> None:
        report.warn(message, f"{source.name}, {record.place}")

    fixed = record.controls.get("008", "")
    unimarc = "245" not in firsts and ("200" in firsts or (not fixed and "675" in firsts))
    layout = _UNIMARC if unimarc else _MARC21
    document = Document(record.id, deleted=record.deleted, position=record.position)
    if title := firsts.get(layout.title):
        document.title = _read_title(title, layout)
    for tag in layout.creators:
        if tag in firsts:
            document.creator = _join_name(firsts[tag].all("ab"), layout)
            break
    year = _YEAR.match(record.first("100", "a")[9:13] if unimarc else fixed[7:11])
    document.language = language_tag(fixed[35:38]) or language_tag(
        record.first(layout.language, "a")[:3]
    )
    for field in record.fields:
        tag = field.tag
        if tag in layout.subjects:
            document.subjects += _read_subjects(field, layout)
        elif tag in layout.classmarks:
            document.classmarks += layout.classmarks[tag](field, warn)
        elif tag == layout.isbn:
            if found := _ISBN.match(field.first("a")):
                isbn = found[1].replace("-", "").replace(" ", "").upper()
                if isbn not in document.isbns:
                    document.isbns.append(isbn)
        elif not year and tag in layout.dates:
            year = _YEAR.search(field.first(layout.dates[tag]))
    document.year = int(year[0]) if year else None
    return document


def _read_title(field: Field, layout: _TagLayout) -> str:
    title = ""
    for code, text in field.subfields:
        if text and code in layout.title_parts:
            if title:
                title += " " if title[-1] in ":;=.,/" else layout.title_parts[code]
            title += text
    # UNIMARC files mark an article that does not file as <<The>>.
    return without_stop(title.replace("<<", "").replace(">>", ""))


def _join_name(parts: list[str], layout: _TagLayout) -> str:
    return without_stop(layout.name_joint.join(parts).replace(",,", ","))


def _read_subjects(field: Field, layout: _TagLayout) -> list[TypedSubjectHeading]:
    kind = layout.subjects[field.tag]
    if kind is SubjectKind.KEYWORD:
        return [TypedSubjectHeading(kind, without_stop(text)) for text in field.all("a")]
    vocabulary = VOCABULARIES.get(field.indicators[1], "") if layout is _MARC21 else ""
    main, subdivisions = [], []
    for code, text in field.subfields:
        if not text:
            continue
        if code in layout.subdivisions:
            subdivisions.append(Subdivision(layout.subdivisions[code], without_stop(text)))
        elif code == "2":
            vocabulary = vocabulary or text.rstrip(".").lower()
        elif code > "9" and code != "e":
            main.append(text)
    heading = _join_name(main, layout)
    return [TypedSubjectHeading(kind, heading, tuple(subdivisions), vocabulary)] if heading else []
