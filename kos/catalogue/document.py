"""Defines a document as a catalogue stores it."""

import json
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha1
from typing import Any, NamedTuple

from pyoxigraph import NamedNode

from kos.classmarks import assigned
from kos.classmarks.assigned import AssignedClassmarks, Readers
from kos.formats.document_records import Document, TypedClassmark
from kos.store.uris import Addresses

SUBDIVIDED = "--"

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class SubjectHeading(NamedTuple):
    """A subject heading that a record gives to a document."""

    #: The heading with its subdivisions.
    whole: str
    main: str
    #: A `SubjectKind`, such as "topic".
    kind: str
    #: A source code such as "lcsh", or "".
    vocabulary: str

    @property
    def slug(self) -> str:
        """The last segment of the heading's URI, which is a hash of all its fields."""
        return sha1("\n".join(self).encode()).hexdigest()[:20]

    def address(self, addresses: Addresses) -> NamedNode:
        """Return the heading's URI."""
        return addresses.mint("subject", self.slug)


class Details(NamedTuple):
    """A document's description, without its id and classmarks.

    The lists are sorted, since RDF keeps no order.
    """

    title: str
    creator: str
    year: int | None
    language: str
    isbns: list[str]
    subjects: list[SubjectHeading]
    #: The library whose number the id is, and the identifier in an OAI-PMH repository.
    agency: str = ""
    oai_identifier: str = ""

    @staticmethod
    def of(document: Document) -> "Details":
        """Return the details of a document that was read from a file."""
        subjects = {
            SubjectHeading(s.whole, s.main, s.kind, s.vocabulary) for s in document.subjects
        }
        described = (document.title, document.creator, document.year, document.language)
        origin = (document.agency, document.oai_identifier)
        return Details(*described, sorted(set(document.isbns)), sorted(subjects), *origin)

    def with_origin_of(self, earlier: "Details") -> "Details":
        """Return the details with the earlier agency and OAI identifier, where they have none."""
        return self._replace(
            agency=self.agency or earlier.agency,
            oai_identifier=self.oai_identifier or earlier.oai_identifier,
        )

    def pack(self) -> str:
        """Return the details as the compact JSON that the index stores."""
        return _encode(self if self.agency or self.oai_identifier else self[:-2])

    @staticmethod
    def unpack(packed: str) -> "Details":
        """Return the details that `pack` wrote."""
        title, creator, year, language, isbns, subjects, *origin = json.loads(packed)
        headings = [SubjectHeading(*subject) for subject in subjects]
        return Details(title, creator, year, language, isbns, headings, *origin)


class Packed(NamedTuple):
    """A document as three strings, which are equal whenever the documents are the same."""

    id: str
    details: str
    classmarks: str


@dataclass(frozen=True)
class StoredDocument:
    """A document of a catalogue. Its details and classmarks are unpacked on first use."""

    catalogue: str
    uri: str
    packed: Packed
    readers: Readers

    @property
    def id(self) -> str:
        """The document's id within its catalogue."""
        return self.packed.id

    @cached_property
    def details(self) -> Details:
        """The title, creator, year, language, ISBNs and subject headings."""
        return Details.unpack(self.packed.details)

    @cached_property
    def typed(self) -> tuple[TypedClassmark, ...]:
        """Every classmark as it was typed, in the record's order."""
        return assigned.unpack(self.packed.classmarks)

    @cached_property
    def classmarks(self) -> AssignedClassmarks:
        """The classmarks that could be read, and those that could not."""
        return AssignedClassmarks.of(self.typed, self.readers)

    def as_json(self) -> dict[str, Any]:
        """Return the document's id, URI, details and classmarks."""
        details = self.details
        return {
            "id": self.id,
            "catalogue": self.catalogue,
            "uri": self.uri,
            **details._asdict(),
            "subjects": [subject._asdict() for subject in details.subjects],
            "classmarks": [
                {"scheme": reader.code, "classmark": mark.normal, "typed": typed.text, "base": base}
                for reader, mark, base, typed in self.classmarks.assigned
            ],
            "unread": [typed.text for typed, _ in self.classmarks.unread],
        }
