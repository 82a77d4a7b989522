"""A stored class as a record again, in all its languages: what entries and exports start from."""

from collections.abc import Iterator
from dataclasses import dataclass

from kos.formats.scheme_records import BuildStep, ClassRecord, Mapping, Note, NoteKind, Text
from kos.schemes.heading import Heading
from kos.schemes.index.properties import Properties
from kos.schemes.notes import PLAIN_KINDS, parse_kind
from kos.schemes.scheme import Scheme
from kos.schemes.text import fold
from kos.store.uris import slug
from kos.vocab import SKOS

MAPPING_RELATIONS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")

_RANK = {kind: position for position, kind in enumerate(NoteKind)}


@dataclass(frozen=True)
class Origin:
    """Where a rule took a note or topic from."""

    #: The URI of a class of the view's source.
    uri: str
    rule: str


@dataclass(frozen=True)
class Topic:
    text: str
    uri: str
    origin: Origin | None


@dataclass(frozen=True)
class StoredNote:
    kind: NoteKind
    text: str
    lang: str
    #: None for a note that a SKOS file gave as plain text.
    uri: str | None = None
    topics: tuple[Topic, ...] = ()
    #: As printed.
    target: str | None = None
    target_uri: str | None = None
    inherited: bool | None = None
    origin: Origin | None = None
    #: The other class numbers in its text, as they are spelt there.
    cited: tuple[str, ...] = ()
    #: For a reference or list of topics within a longer note, the URI of that note.
    part_of: str | None = None


def _origin(part: Properties) -> Origin | None:
    uri = part.link("kos:fromClass")
    return Origin(uri, part.text("kos:rule") or "") if uri else None


def list_notes(properties: Properties) -> list[StoredNote]:
    """Return the notes as they were written, in the order in which an entry prints them."""
    return [note for note in list_notes_with_parts(properties) if not note.part_of]


def list_notes_with_parts(properties: Properties) -> list[StoredNote]:
    """Return the notes and, among them by kind, the references and lists within longer notes."""
    notes = [
        StoredNote(
            parse_kind(part.link("kos:kind")),
            *text,
            part.uri,
            tuple(
                Topic(topic.text("rdf:value") or "", topic.uri, _origin(topic))
                for topic in part.parts("kos:topic")
            ),
            part.text("kos:target"),
            part.link("kos:targetClass"),
            part.flag("kos:inherited"),
            _origin(part),
            tuple(number.value for number in part.texts("kos:citedNumber")),
            part.link("kos:partOf"),
        )
        for part in properties.parts("kos:note")
        for text in part.texts("rdf:value")
    ]
    repeated = {(note.text, note.lang) for note in notes if not note.part_of}
    notes += [
        StoredNote(kind, *text)
        for name, kind in PLAIN_KINDS.items()
        for text in properties.texts(f"skos:{name}")
        if text not in repeated
    ]
    return sorted(notes, key=lambda note: _RANK[note.kind])


def list_index_terms(properties: Properties) -> list[Text]:
    """A SKOS file's alternative labels count as index terms."""
    terms = {*properties.texts("kos:indexTerm"), *properties.texts("skos:altLabel")}
    return sorted(terms, key=lambda term: (fold(term.value), term))


def list_mappings(properties: Properties) -> list[Mapping]:
    headings = [
        Mapping(
            next(iter(part.texts("rdf:value")), None),
            part.link("kos:mappedTo"),
            part.text("kos:vocabulary"),
            (part.link("kos:relation") or "closeMatch").removeprefix(SKOS.iri),
        )
        for part in properties.parts("kos:mappedHeading")
    ]
    described = {(mapping.uri, mapping.relation) for mapping in headings}
    return headings + [
        Mapping(uri=uri, relation=relation)
        for relation in MAPPING_RELATIONS
        for uri in properties.links(f"skos:{relation}")
        if (uri, relation) not in described
    ]


def read_record(scheme: Scheme, heading: Heading) -> ClassRecord:
    """It has a `uri` only where its number would not lead back to it."""
    properties = scheme.properties(heading)
    step_parts = ("baseNumber", "addedDigits", "resultNumber", "fromTable", "droppedDigits")
    return ClassRecord(
        notation=heading.notation,
        uri=None if _goes_by_number(scheme, heading) else heading.uri,
        captions=dict(sorted(heading.captions.items())),
        parents=[
            parent.notation if _goes_by_number(scheme, parent) else parent.uri
            for parent in scheme.parents(heading)
        ],
        notes=[
            Note(n.kind, n.text, n.lang, tuple(t.text for t in n.topics), n.target, n.inherited)
            for n in list_notes(properties)
        ],
        index_terms=list_index_terms(properties),
        mappings=list_mappings(properties),
        segmented=properties.text("kos:segmentedNumber"),
        built=bool(properties.flag("kos:built")),
        steps=[
            BuildStep(*(step.text(f"kos:{name}") or "" for name in step_parts))
            for step in properties.parts("kos:buildStep")
        ],
        deprecated=heading.deprecated,
    )


def _goes_by_number(scheme: Scheme, heading: Heading) -> bool:
    return bool(heading.notation) and heading.uri == f"{scheme.uri}/{slug(heading.notation)}"


def read_records(scheme: Scheme) -> Iterator[ClassRecord]:
    return (read_record(scheme, heading) for heading in scheme.classes())
