"""Writing notes as resources, and as the plain text that a client of SKOS alone can read."""

import re
from collections.abc import Iterator
from functools import cache

from pyoxigraph import Literal, NamedNode

from kos.formats.prose.patterns import LETTER
from kos.formats.scheme_records import Note, NoteKind
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.vocab import KOS, RDF, SKOS, Node, Statement

#: The kind of note that each plain SKOS property counts as, by the property's local name.
PLAIN_KINDS = {
    "definition": NoteKind.DEFINITION,
    "scopeNote": NoteKind.SCOPE,
    "note": NoteKind.GENERAL,
    "editorialNote": NoteKind.GENERAL,
    "example": NoteKind.EXAMPLE,
    "historyNote": NoteKind.HISTORY,
    "changeNote": NoteKind.HISTORY,
}
#: The same kinds, by the property's URI.
KIND_OF_PLAIN = {SKOS[name]: kind for name, kind in PLAIN_KINDS.items()}

_PLAIN_PROPERTIES = {
    NoteKind.DEFINITION: SKOS.definition,
    NoteKind.SCOPE: SKOS.scopeNote,
    NoteKind.INCLUDING: SKOS.scopeNote,
    NoteKind.CLASS_HERE: SKOS.scopeNote,
    NoteKind.EXAMPLE: SKOS.example,
    NoteKind.FORMER_HEADING: SKOS.historyNote,
    NoteKind.HISTORY: SKOS.historyNote,
    NoteKind.RELOCATION: SKOS.historyNote,
    NoteKind.DISCONTINUATION: SKOS.historyNote,
}
_JOINED_BEFORE = re.compile(rf"{LETTER}[.-]*$")
_JOINED_AFTER = re.compile(rf"[.-]?{LETTER}")
KIND_TERMS = {kind: KOS[kind] for kind in NoteKind}
_KINDS = {term.value: kind for kind, term in KIND_TERMS.items()}


def parse_kind(iri: str | None) -> NoteKind:
    """Return the kind of note that an IRI names. Any other IRI counts as a general note."""
    return _KINDS.get(iri or "", NoteKind.GENERAL)


def get_plain_property(kind: NoteKind) -> NamedNode:
    """Return the SKOS property under which a note of that kind is repeated as plain text."""
    return _PLAIN_PROPERTIES.get(kind, SKOS.note)


@cache
def make_order(position: int) -> Literal:
    """Return the `kos:order` value for a position.

    It is text and not a number, so that a rule can file something between two others.
    """
    return Literal(f"{position:04}")


def describe_note(concept: Node, node: NamedNode, position: int, note: Note) -> Iterator[Statement]:
    """Yield the statements that make `node` the note at that position of a class."""
    yield concept, KOS.note, node
    yield node, KOS.kind, KIND_TERMS[note.kind]
    yield node, KOS.order, make_order(position)
    yield node, RDF.value, literal(note.text, note.lang)
    if note.inherited is not None:
        yield node, KOS.inherited, Literal(note.inherited)
    yield from describe_content(concept, node, position, note)


def describe_content(
    concept: Node, node: NamedNode, position: int, note: Note
) -> Iterator[Statement]:
    """Yield the statements for a note's target, topics, cited numbers and parts."""
    if note.target:
        yield node, KOS.target, Literal(note.target)
    for number in note.cited:
        yield node, KOS.citedNumber, Literal(number)
    for place, part in enumerate(note.parts, 1):
        part_node = NamedNode(f"{node.value}-part-{place}")
        yield part_node, KOS.partOf, node
        for statement in describe_note(concept, part_node, position, part):
            if statement[:2] != (part_node, KOS.order):
                yield statement
        yield part_node, KOS.order, Literal(f"{position:04}-{place:04}")
    for place, text in enumerate(note.topics, 1):
        topic = NamedNode(f"{node.value}-{place}")
        yield node, KOS.topic, topic
        yield topic, KOS.order, make_order(place)
        yield topic, RDF.value, literal(text, note.lang)


def repeat_in_skos(graph: MemoryGraph, concept: Node) -> None:
    """Add the text of each note of a class as a plain SKOS note, unless it is one already."""
    for note in graph.nodes(concept, KOS.note):
        if graph.values(note, KOS.partOf):
            continue
        plain = get_plain_property(parse_kind(graph.text(note, KOS.kind)))
        for text in graph.literals(note, RDF.value):
            if not any(text in graph.values(concept, link) for link in KIND_OF_PLAIN):
                graph.add(concept, plain, text)


def find_target(text: str, target: str) -> tuple[int, int] | None:
    """Return the start and end of the last place where a text has `target` as a whole number."""
    start = len(text)
    while True:
        start = text.rfind(target, 0, start + len(target) - 1)
        if start < 0:
            return None
        before, after = text[:start], text[start + len(target) :]
        if not _JOINED_BEFORE.search(before[-8:]) and not _JOINED_AFTER.match(after):
            return start, start + len(target)
