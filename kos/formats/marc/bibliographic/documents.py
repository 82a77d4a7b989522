"""MARC 21 bibliographic and UNIMARC records as documents."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from kos.formats.document_records import Document, Subdivision, SubjectKind, TypedSubjectHeading
from kos.formats.marc.bibliographic import classmarks, holdings
from kos.formats.marc.headings import VOCABULARIES
from kos.formats.marc.languages import language_tag
from kos.formats.marc.reader import read_records
from kos.formats.marc.record import Field, Record
from kos.formats.prose.topics import without_stop
from kos.formats.source import Source, clean
from kos.progress import Report

_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_ISBN = re.compile(r"(?:ISBN:? ?)?([0-9](?:[- ]?[0-9]){12}|[0-9](?:[- ]?[0-9]){8}[- ]?[0-9Xx])")
#: Leader/06 of holdings, classification and authority records.
_NOT_DOCUMENTS = frozenset("uvwxyz")
_HOLDINGS = frozenset("uvxy")
#: A link from an 880 to the field that it repeats in another script. Number 00 says there is none.
_LINK = re.compile(r"([0-9]{3})-([0-9]+)")
_DIRECTION = re.compile("[\u200e\u200f\u202a-\u202e]")
_HOST = re.compile(r"https?://([^/]+)")


@dataclass(frozen=True)
class _TagLayout:
    """The fields in which MARC 21 or UNIMARC has each part of a document."""

    title: str
    #: The subfields of the title, with what is put before each where the record has nothing.
    title_parts: dict[str, str]
    #: The subfields of the creator's name, by tag. The best tag is first.
    creators: dict[str, str]
    #: What stands between the parts of a name.
    name_joint: str
    #: Subfields that give the year, by tag.
    dates: dict[str, str]
    #: The tag whose second indicator tells what its date is of, and its values from best to worst.
    date_kinds: tuple[str, str]
    language: str
    isbn: str
    subjects: dict[str, SubjectKind]
    #: The subfields that are no part of a subject heading, such as relators, by tag.
    not_heading: dict[str, str]
    subdivisions: dict[str, SubjectKind]
    classmarks: dict[str, classmarks.FieldReader]
    call_numbers: dict[str, str]

    @cached_property
    def tags(self) -> set[str]:
        """All the tags that are read. UNIMARC has the year in its 100."""
        single = ("100", self.title, self.language, self.isbn, *self.call_numbers)
        return {*single, *self.creators, *self.dates, *self.subjects, *self.classmarks}


_MARC21 = _TagLayout(
    title="245",
    title_parts={"a": " ", "b": " : ", "k": " ", "n": ". ", "p": ". "},
    creators={"100": "ab", "110": "ab", "111": "aeq"},
    name_joint=" ",
    dates={"260": "c", "264": "c"},
    date_kinds=("264", "1 0234"),
    language="041",
    isbn="020",
    subjects={
        "600": SubjectKind.PERSON,
        "610": SubjectKind.BODY,
        "611": SubjectKind.MEETING,
        "630": SubjectKind.WORK,
        "647": SubjectKind.MEETING,
        "648": SubjectKind.PERIOD,
        "650": SubjectKind.TOPIC,
        "651": SubjectKind.PLACE,
        "653": SubjectKind.KEYWORD,
        "655": SubjectKind.FORM,
        "662": SubjectKind.PLACE,
    },
    not_heading={
        **dict.fromkeys(("600", "610"), "eu"),
        **dict.fromkeys(("630", "648", "650", "651", "662"), "e"),
        "611": "ju",
        "655": "c",
    },
    subdivisions={
        "x": SubjectKind.TOPIC,
        "y": SubjectKind.PERIOD,
        "z": SubjectKind.PLACE,
        "v": SubjectKind.FORM,
    },
    classmarks=classmarks.MARC21,
    call_numbers=holdings.CALL_NUMBERS,
)
_UNIMARC = _TagLayout(
    title="200",
    title_parts={"a": " ; ", "e": " : ", "h": ". ", "i": ". "},
    creators=dict.fromkeys(("700", "710", "720", "701", "711", "721"), "ab"),
    name_joint=", ",
    dates={"210": "d", "214": "d"},
    date_kinds=("214", "0 1234"),
    language="101",
    isbn="010",
    subjects={
        "600": SubjectKind.PERSON,
        "601": SubjectKind.BODY,
        "602": SubjectKind.PERSON,
        "604": SubjectKind.WORK,
        "605": SubjectKind.WORK,
        "606": SubjectKind.TOPIC,
        "607": SubjectKind.PLACE,
        "608": SubjectKind.FORM,
        "610": SubjectKind.KEYWORD,
        "617": SubjectKind.PLACE,
    },
    not_heading={"600": "op", "601": "op", "602": "o"},
    subdivisions={
        "x": SubjectKind.TOPIC,
        "y": SubjectKind.PLACE,
        "z": SubjectKind.PERIOD,
        "j": SubjectKind.FORM,
    },
    classmarks=classmarks.UNIMARC,
    call_numbers=holdings.UNIMARC_CALL_NUMBERS,
)
_TAGS = {"001", "003", "004", "008", "153", "880", *holdings.WATCHED, *_MARC21.tags, *_UNIMARC.tags}


def read_documents(
    source: Source, report: Report, columns: Mapping[str, str] | None = None
) -> Iterator[Document]:
    """Yield a document for each bibliographic record, and for each deletion.

    `columns` may name further fields that hold classmarks, as in `{"ddc": "991a"}`.
    """
    reader = _RecordReader(source, report, holdings.parse_named_fields(columns or {}))
    # A document waits for the holdings records that may follow it.
    waiting, has_classes = None, False
    for record in read_records(source, report, {*_TAGS, *reader.named}, deletions=True):
        _adopt_unpaired_scripts(record)
        tags = {field.tag for field in record.fields}
        if _describes_document(record, tags):
            if waiting:
                yield waiting
            waiting = reader.read(record, tags)
        elif waiting and _is_holdings_of(record, waiting):
            reader.add_numbers(waiting, record, _MARC21)
        else:
            has_classes |= "153" in tags
            place = f"{source.name}, {record.place}"
            report.skip("A record that describes no document was left out", place)
    if waiting:
        yield waiting
        reader.warn_if_no_classmark()
    elif has_classes:
        raise source.error(
            "it holds classification records, not bibliographic records. "
            "Load it with `kos scheme load`"
        )
    else:
        raise source.error("it holds authority or holdings records, not bibliographic records")


def _describes_document(record: Record, tags: set[str]) -> bool:
    if "245" in tags:
        return True
    return record.leader[6:7] not in _NOT_DOCUMENTS and ("200" in tags or "153" not in tags)


def _is_holdings_of(record: Record, document: Document) -> bool:
    return (
        record.leader[6:7] in _HOLDINGS
        and not record.deleted
        and any(field.tag == "852" for field in record.fields)
        and record.controls.get("004", document.id).strip() == document.id
    )


def _adopt_unpaired_scripts(record: Record) -> None:
    """Give each 880 that repeats no other field the tag that it stands for."""
    for at, field in enumerate(record.fields):
        if field.tag != "880" or not (link := _LINK.match(field.first("6"))):
            continue
        partners = [other for other in record.fields if other.tag == link[1] and other.first("a")]
        # Some systems drop the link from the partner, or the partner and not the link.
        is_paired = any(other.first("6")[4:6] in ("", link[2][:2]) for other in partners)
        if link[1] in _TAGS and (not int(link[2]) or not is_paired):
            subfields = [(code, _DIRECTION.sub("", text)) for code, text in field.subfields]
            record.fields[at] = Field(link[1], field.indicators, subfields)


class _RecordReader:
    """Turns the records of one file into documents."""

    def __init__(self, source: Source, report: Report, named: holdings.NamedFields) -> None:
        self._source, self._report, self.named = source, report, named
        self._layout, self._has_numbers, self._has_documents = _MARC21, False, False

    def _warn(self, record: Record, message: str, text: str = "") -> None:
        place = filter(None, (self._source.name, record.place, text[:60]))
        self._report.warn(message, ", ".join(place))

    def read(self, record: Record, tags: set[str]) -> Document:
        """Return the document of a record whose data fields have these tags."""
        fixed, agency = record.controls.get("008", ""), record.controls.get("003", "")
        unimarc = "245" not in tags and ("200" in tags or (not fixed and "675" in tags))
        layout = _UNIMARC if unimarc else _MARC21
        if not record.deleted:
            self._layout, self._has_documents = layout, True
        # UNIMARC's 003 is the address of the record, and so names its library by the host.
        host = _HOST.match(agency)
        document = Document(
            record.id,
            year=_read_year(record, layout),
            language=language_tag(fixed[35:38]) or _read_language(record, layout),
            deleted=record.deleted,
            agency=host[1] if host else clean(agency),
            oai_identifier=record.oai_identifier,
            position=record.position,
        )
        creators: dict[str, str] = {}
        for field in record.fields:
            if field.tag in layout.subjects:
                document.subjects += _read_subjects(field, layout)
            elif field.tag == layout.title:
                document.title = document.title or _read_title(field, layout)
            elif field.tag in layout.creators and not creators.get(field.tag):
                creators[field.tag] = _join_name(field.all(layout.creators[field.tag]), layout)
            elif field.tag == layout.isbn:
                self._add_isbn(document, record, field.first("a"))
        document.creator = next(filter(None, map(creators.get, layout.creators)), "")
        self.add_numbers(document, record, layout)
        return document

    def _add_isbn(self, document: Document, record: Record, text: str) -> None:
        if found := _ISBN.match(text):
            isbn = found[1].replace("-", "").replace(" ", "").upper()
            if isbn not in document.isbns:
                document.isbns.append(isbn)
        elif text:
            self._warn(record, "An ISBN that cannot be read was left out", text)

    def add_numbers(self, document: Document, record: Record, layout: _TagLayout) -> None:
        """Add the record's classmarks and call numbers, and count the fields that go unused."""
        warn = partial(self._warn, record)
        for field in record.fields:
            tag = field.tag
            if tag in self.named:
                for scheme, codes in self.named[tag]:
                    document.call_numbers += holdings.read_named_field(field, scheme, codes)
            elif tag in layout.classmarks and (marks := list(layout.classmarks[tag](field, warn))):
                document.classmarks += marks
            elif tag in layout.call_numbers and field.first(layout.call_numbers[tag]):
                document.call_numbers += holdings.read_call_number(field, layout.call_numbers[tag])
            elif tag not in layout.tags:
                self._report.unused_fields[tag] += 1
                if tag in holdings.WATCHED:
                    self._warn_of_unused_numbers(record, field)
            elif tag in layout.classmarks or tag in layout.call_numbers:
                self._warn_of_unused_numbers(record, field)
        self._has_numbers |= bool(document.classmarks or document.call_numbers)

    def _warn_of_unused_numbers(self, record: Record, field: Field) -> None:
        for code in holdings.find_unused_numbers(field):
            message = (
                f"Field {field.tag} ${code} may hold class numbers, and was not used. "
                f"To use it, add --column classmark={field.tag}{code}"
            )
            self._warn(record, message, field.first(code))

    def warn_if_no_classmark(self) -> None:
        """Say where classmarks were looked for, if no record of the file had one."""
        if self._has_documents and not self._has_numbers:
            places = dict.fromkeys(self._layout.classmarks, "a") | self._layout.call_numbers
            places |= {tag: named[0][1] for tag, named in self.named.items()}
            fields = ", ".join(f"{tag} ${code}" for tag, code in sorted(places.items()))
            self._report.warn(
                f"No record has a classmark in {fields}. To read another field, such as 991 $a, "
                "add --column classmark=991a",
                self._source.name,
            )


def _read_year(record: Record, layout: _TagLayout) -> int | None:
    """Return the year in the coded data, or else that of publication before any other."""
    is_unimarc = layout is _UNIMARC
    coded = record.first("100", "a")[9:13] if is_unimarc else record.controls.get("008", "")[7:11]
    if year := _YEAR.match(coded):
        return int(year[0])
    tag, kinds = layout.date_kinds
    years: list[tuple[int, int, int]] = []
    for field in record.fields:
        if field.tag in layout.dates and (
            year := _YEAR.search(field.first(layout.dates[field.tag]))
        ):
            rank = kinds.find(field.indicators[1]) if field.tag == tag else 0
            years.append((rank, len(years), int(year[0])))
    return min(years)[2] if years else None


def _read_language(record: Record, layout: _TagLayout) -> str:
    # Older records run several codes together, and newer ones may have a tag such as en-GB.
    return language_tag(record.first(layout.language, "a").partition("-")[0][:3])


def _read_title(field: Field, layout: _TagLayout) -> str:
    title, sign = "", ""
    for code, text in field.subfields:
        if text and code in layout.title_parts:
            if title:
                title += " " if title[-1] in ":;=.,/" else sign or layout.title_parts[code]
            title, sign = title + text, ""
        elif text.endswith((" =", " ;")):
            # The sign before a subfield ends the one before it, which may be left out.
            sign = f"{text[-2:]} "
    return without_stop(title)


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
        elif code > "9" and code not in layout.not_heading.get(field.tag, ""):
            main.append(text)
    heading = _join_name(main, layout)
    return [TypedSubjectHeading(kind, heading, tuple(subdivisions), vocabulary)] if heading else []
