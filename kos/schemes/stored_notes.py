"""Reading the notes, index terms and mappings of a stored class, in all its languages."""

from collections.abc import Iterator
from dataclasses import dataclass

from kos.formats.scheme_records import BuildStep, ClassRecord, Mapping, Note, NoteKind, Text
from kos.schemes.alphabet import get_alphabet
from kos.schemes.heading import Heading
from kos.schemes.index.properties import Properties
from kos.schemes.notes import PLAIN_KINDS, parse_kind
from kos.schemes.scheme import Scheme
from kos.store.uris import slug
from kos.vocab import SKOS

MAPPING_RELATIONS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")

_RANK = {kind: position for position, kind in enumerate(NoteKind)}


@dataclass(frozen=True)
class Origin:
    """The class from which a rule took a note or topic, and the name of that rule."""

    #: The URI of a class of the view's source.
    uri: str
    rule: str


@dataclass(frozen=True)
class Topic:
    """One of the subjects that a note lists."""

    text: str
    uri: str
    origin: Origin | None


@dataclass(frozen=True)
class StoredNote:
    """A note of a stored class, with all that loading or abridging found out about it."""

    kind: NoteKind
    text: str
    lang: str
    #: The note's own URI, or None for a note that a SKOS file gave as plain text.
    uri: str | None = None
    topics: tuple[Topic, ...] = ()
    #: The number that a reference leads to, as the note prints it.
    target: str | None = None
    target_uri: str | None = None
    #: Whether the note also applies to narrower classes, if the file said so.
    inherited: bool | None = None
    origin: Origin | None = None
    #: The other class numbers in its text, as they are spelt there.
    cited: tuple[str, ...] = ()
    #: For a reference or list of topics within a longer note, the URI of that note.
    part_of: str | None = None


def _read_origin(part: Properties) -> Origin | None:
    uri = part.link("kos:fromClass")
    return Origin(uri, part.text("kos:rule") or "") if uri else None


def _read_note(part: Properties, text: Text) -> StoredNote:
    topics = [
        Topic(topic.text("rdf:value") or "", topic.uri, _read_origin(topic))
        for topic in part.parts("kos:topic")
    ]
    return StoredNote(
        kind=parse_kind(part.link("kos:kind")),
        text=text.value,
        lang=text.lang,
        uri=part.uri,
        topics=tuple(topics),
        target=part.text("kos:target"),
        target_uri=part.link("kos:targetClass"),
        inherited=part.flag("kos:inherited"),
        origin=_read_origin(part),
        cited=tuple(number.value for number in part.texts("kos:citedNumber")),
        part_of=part.link("kos:partOf"),
    )


def list_notes(properties: Properties) -> list[StoredNote]:
    """Return the notes as they were written, in the order in which an entry prints them."""
    return [note for note in list_notes_with_parts(properties) if not note.part_of]


def list_notes_with_parts(properties: Properties) -> list[StoredNote]:
    """Return the notes and, among them by kind, the references and lists within longer notes."""
    notes = []
    for part in properties.parts("kos:note"):
        notes += [_read_note(part, text) for text in part.texts("rdf:value")]
    # Storing a scheme repeats each of those in plain SKOS, and no note should come twice.
    repeated = {(note.text, note.lang) for note in notes if not note.part_of}
    for name, kind in PLAIN_KINDS.items():
        for text in properties.texts(f"skos:{name}"):
            if text not in repeated:
                notes.append(StoredNote(kind, text.value, text.lang))
    return sorted(notes, key=lambda note: _RANK[note.kind])


def list_index_terms(properties: Properties) -> list[Text]:
    """Return a class's index terms from A to Z. Alternative labels count as index terms."""
    terms = {*properties.texts("kos:indexTerm"), *properties.texts("skos:altLabel")}
    return sorted(terms, key=lambda term: (get_alphabet(term.lang).key(term.value), term))


def list_mappings(properties: Properties) -> list[Mapping]:
    """Return a class's mappings: first those with a label or vocabulary, then bare links."""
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
    bare = []
    for relation in MAPPING_RELATIONS:
        for uri in properties.links(f"skos:{relation}"):
            if (uri, relation) not in described:
                bare.append(Mapping(uri=uri, relation=relation))
    return headings + bare


def read_record(scheme: Scheme, heading: Heading) -> ClassRecord:
    """Return a stored class as a record, from which an export can be written.

    The record has a `uri` only where its number would not lead back to it.
    """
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
    """Return whether a class has the URI that loading would mint for its number."""
    return bool(heading.notation) and heading.uri == f"{scheme.uri}/{slug(heading.notation)}"


def read_records(scheme: Scheme) -> Iterator[ClassRecord]:
    """Yield the record of every class, in filing order."""
    return (read_record(scheme, heading) for heading in scheme.classes())
