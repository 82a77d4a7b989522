"""A catalogue record, whatever its format. Readers fill these; `kos.catalogue` stores them."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple


class SubjectKind(StrEnum):
    """What a subject heading or one of its subdivisions names."""

    PERSON = "person"
    BODY = "body"
    MEETING = "meeting"
    WORK = "work"
    PERIOD = "period"
    TOPIC = "topic"
    PLACE = "place"
    FORM = "form"
    KEYWORD = "keyword"


class Subdivision(NamedTuple):
    """A part of a subject heading after the main one."""

    kind: SubjectKind
    text: str


class TypedSubjectHeading(NamedTuple):
    """A subject heading as a record has it. Only an abbreviation keeps its final full stop."""

    kind: SubjectKind
    main: str
    subdivisions: tuple[Subdivision, ...] = ()
    #: A source code such as "lcsh" or "mesh", or "" where none is stated.
    vocabulary: str = ""

    @property
    def whole(self) -> str:
        """The heading with its subdivisions, joined by "--"."""
        return "--".join((self.main, *(part.text for part in self.subdivisions)))


class Role(StrEnum):
    """The purpose of a classmark in its record. Only MAIN can give a document its base theme."""

    MAIN = "main"
    #: A further number for access alone (083).
    ADDITIONAL = "additional"
    #: The number of the series, not of the item.
    SERIES = "series"
    #: A part of a built number (085), which the document is not classed at.
    PART = "part"


class TypedClassmark(NamedTuple):
    """A class number as the cataloguer typed it. `NotationSystem.read` makes sense of it."""

    #: "ddc", "udc", "lcc", the source code of another scheme, or "" where none is stated.
    scheme: str
    text: str
    #: The tag or column that it came from.
    field: str = ""
    role: Role = Role.MAIN
    #: The item number, which makes a call number of it.
    item: str = ""
    edition: str = ""
    #: It looks as if a spreadsheet had taken its zeros, but is to be read as it stands.
    literal: bool = False


class CallNumber(NamedTuple):
    """The text of a holdings or local field, which may be a classmark or a mere running number."""

    typed: TypedClassmark
    #: The user said that the field holds classmarks.
    is_named: bool = False
    #: The field says that it is in none of the usual schemes.
    is_other: bool = False


@dataclass(slots=True)
class Document:
    """One record of a catalogue file."""

    #: The record's identifier, trimmed. It may be missing ("") or repeated.
    id: str
    title: str = ""
    creator: str = ""
    year: int | None = None
    #: A lower-case BCP 47 tag, or "".
    language: str = ""
    #: The ISBNs, without hyphens.
    isbns: list[str] = field(default_factory=list)
    subjects: list[TypedSubjectHeading] = field(default_factory=list)
    #: The classmarks, in the record's order.
    classmarks: list[TypedClassmark] = field(default_factory=list)
    call_numbers: list[CallNumber] = field(default_factory=list)
    #: The record, or its OAI-PMH header, says that it has been withdrawn.
    deleted: bool = False
    #: The library whose number `id` is (003), or "".
    agency: str = ""
    #: The identifier in the record's OAI-PMH header, or "".
    oai_identifier: str = ""
    #: The record's place in its file, for messages, such as "record 3".
    position: str = field(default="", compare=False)
