"""Reading the prose of all a scheme's notes, once its numbers are known."""

from collections.abc import Iterator
from dataclasses import replace

from pyoxigraph import Literal, NamedNode

from kos.formats.prose.language import Languages
from kos.formats.prose.notes import understand
from kos.formats.prose.numbers import ClassNumbers
from kos.formats.scheme_records import Note, NoteKind
from kos.notation.system import NotationSystem
from kos.progress import Report
from kos.schemes import notes
from kos.schemes.load.hierarchy import choose_number
from kos.schemes.load.to_rdf import mint_part_uri
from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import KOS, RDF, SKOS, Node

_PLAIN = {SKOS[name]: kind for name, kind in notes.PLAIN_KINDS.items()}
_ANY_NOTE = {KOS.note, *_PLAIN}


def decide_untagged_language(graph: MemoryGraph, languages: Languages, report: Report) -> Languages:
    """Decide which language the text is in that has no tag: the captions', or else by its words."""
    concepts = graph.instances(SKOS.Concept)
    tags = [
        c.language for concept in concepts[:2000] for c in graph.literals(concept, SKOS.prefLabel)
    ]
    tagged = [tag.partition("-")[0] for tag in tags if tag]
    if tagged:
        return replace(languages, untagged=max(sorted(set(tagged)), key=tagged.count))
    step = len(concepts) // 300 + 1
    found = languages.detect(
        text for concept in concepts[::step] for text in _texts(graph, concept)
    )
    if found and not languages.of(found).is_known:
        report.warn(
            "The text states no language, and is in none that kos has cue words for. "
            "--lang names it, and --words adds its words"
        )
    elif found and found != "en":
        report.warn(f"The text states no language, and was read as {found!r}. --lang names another")
    return replace(languages, untagged=found or "en")


def _texts(graph: MemoryGraph, concept: Node) -> Iterator[str]:
    for link in (SKOS.prefLabel, *_PLAIN):
        yield from (text.value for text in graph.literals(concept, link))
    for note in graph.nodes(concept, KOS.note):
        yield graph.text(note, RDF.value) or ""


def collect_numbers(graph: MemoryGraph, system: NotationSystem) -> ClassNumbers:
    """Return the numbers of a graph's classes, with their captions."""
    captions: dict[str, list[str]] = {}
    for concept in graph.instances(SKOS.Concept):
        if number := choose_number(graph, concept, system):
            labels = graph.values(concept, SKOS.prefLabel)
            captions.setdefault(number, []).extend([label.value for label in labels])
    return ClassNumbers(system, captions)


def read_notes(
    graph: MemoryGraph, home: NamedNode, numbers: ClassNumbers, languages: Languages, report: Report
) -> None:
    """Add to each note its kind, topics, targets and cited numbers, and leave its text alone.

    A plain SKOS note in which any of these is found becomes a resource too.
    """
    reader, concepts = _NoteReader(graph, home, numbers, languages), graph.instances(SKOS.Concept)
    for concept in report.track(concepts, "Reading notes", len(concepts)):
        reader.read_class(concept)


class _NoteReader:
    def __init__(
        self, graph: MemoryGraph, home: NamedNode, numbers: ClassNumbers, languages: Languages
    ) -> None:
        self._graph, self._home, self._numbers, self._languages = graph, home, numbers, languages

    def read_class(self, concept: Node) -> None:
        graph, about = self._graph, self._graph.subjects[concept]
        if about.keys().isdisjoint(_ANY_NOTE):
            return
        stored = {}
        for node in about.get(KOS.note, ()):
            if isinstance(node, NamedNode) and (texts := graph.literals(node, RDF.value)):
                stored[node] = texts[0]
        plain: dict[Literal, NoteKind] = {}
        for link in sorted(about.keys() & _PLAIN.keys(), key=str, reverse=True):
            for text in sorted(graph.literals(concept, link), key=str):
                if text not in stored.values():
                    plain.setdefault(text, _PLAIN[link])
        number = choose_number(graph, concept, self._numbers.system)
        # Translations of one note are told by their common kind, so there the kinds must stay.
        keep_kind = len({text.language for text in (*stored.values(), *plain)}) > 1
        wholes = {whole for node in stored for whole in graph.values(node, KOS.partOf)}
        for position, (node, text) in enumerate(stored.items(), 1):
            if node not in wholes and not graph.values(node, KOS.partOf):
                self._read_stored(concept, number, node, text, position, keep_kind)
        given = [Note(kind, text.value, text.language or "") for text, kind in plain.items()]
        read = [self._understand(note, number, keep_kind) for note in given]
        # The notes of a class are stored alike, so that they keep their order.
        if any(new is not old for new, old in zip(read, given, strict=True)):
            for position, note in enumerate(read, len(stored) + 1):
                node = mint_part_uri(self._home, concept, "note", position)
                graph.extend(notes.describe_note(concept, node, position, note))

    def _understand(self, note: Note, number: str, keep_kind: bool) -> Note:
        language = self._languages.of(note.lang)
        return understand(note, self._numbers, language, number, keep_kind=keep_kind)

    def _read_stored(
        self,
        concept: Node,
        number: str,
        node: NamedNode,
        text: Literal,
        position: int,
        keep_kind: bool,
    ) -> None:
        graph = self._graph
        has_topics, target = bool(graph.values(node, KOS.topic)), graph.text(node, KOS.target)
        rest = text.value.replace(target, "", 1) if target else text.value
        if (has_topics or target) and not self._numbers.may_occur_in(rest):
            return
        kind = notes.parse_kind(graph.text(node, KOS.kind))
        # Only that it has topics matters here, and they are in the graph already.
        given = Note(kind, text.value, text.language or "", ("",) if has_topics else (), target)
        read = self._understand(given, number, keep_kind)
        if read is not given:
            graph.replace(node, KOS.kind, notes.KIND_TERMS[read.kind])
            added = replace(read, topics=()) if has_topics else read
            graph.extend(notes.describe_content(concept, node, position, added))
