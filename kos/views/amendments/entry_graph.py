"""Holds the triples of one entry that amendments can change: captions, notes and review items."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from hashlib import sha1

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from kos.formats.prose.notes import understand
from kos.formats.scheme_records import Note, NoteKind
from kos.schemes import notes
from kos.schemes.entry import REFERENCES
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.views.rules.edition import Edition
from kos.views.rules.note_text import without_cut
from kos.vocab import KOS, RDF, SKOS, Node, Statement, Term

_PLAIN = {SKOS[name]: kind for name, kind in notes.PLAIN_KINDS.items()}
#: The properties of a class that its entry graph holds.
_OF_THE_CLASS = (
    *(KOS.note, *_PLAIN, SKOS.prefLabel, SKOS.notation),
    *(KOS.abridges, KOS.derivedCaption, KOS.amendedBy),
)


@dataclass(frozen=True)
class EntryNote:
    """One note of an entry. For a plain SKOS note, which has no node, `node` is its property."""

    node: Node
    kind: NoteKind
    text: str
    lang: str
    target: str = ""
    #: The node and text of each topic, in order.
    topics: tuple[tuple[Node, str], ...] = ()
    #: For a reference or list of topics within a longer note, that note.
    part_of: Node | None = None


class EntryGraph:
    """A copy in memory of one entry's triples, with the edits that amendments make to them."""

    def __init__(self, view: Scheme, entry: str, statements: Iterable[Statement]) -> None:
        self.view, self.entry = view, entry
        self.node = NamedNode(f"{view.uri}/{entry}")
        self.graph = MemoryGraph(statements)

    @staticmethod
    def load(view: Scheme, entry: str) -> "EntryGraph":
        """Return an entry as the view has it stored."""
        query = sparql_files.prepare_query(
            "views/items.rq",
            graph=view.dataset.graph,
            view=NamedNode(view.uri),
            entry=Literal(entry),
        )
        items = view.state.engine.construct(query)
        return EntryGraph.extract(
            view, entry, MemoryGraph([*view.describe(f"{view.uri}/{entry}"), *items])
        )

    @staticmethod
    def extract(view: Scheme, entry: str, graph: MemoryGraph) -> "EntryGraph":
        """Return an entry's triples out of a graph that may hold a whole view."""
        node, scheme_uri = NamedNode(f"{view.uri}/{entry}"), NamedNode(view.uri)
        own = graph.nodes(node, KOS.note)
        items = [
            i
            for i in graph.nodes(scheme_uri, KOS.reviewItem)
            if graph.text(i, KOS.entryName) == entry
        ]
        parts = [*own, *(topic for note in own for topic in graph.nodes(note, KOS.topic)), *items]
        statements: list[Statement] = [(scheme_uri, KOS.reviewItem, item) for item in items]
        statements += [(node, p, value) for p in _OF_THE_CLASS for value in graph.values(node, p)]
        for part in parts:
            statements += [
                (part, p, v) for p, values in graph.subjects[part].items() for v in values
            ]
        return EntryGraph(view, entry, statements)

    @staticmethod
    def unpack(view: Scheme, entry: str, text: str) -> "EntryGraph":
        """Return the entry that `pack` wrote as text."""
        triples = parse(text, RdfFormat.TURTLE, base_iri=view.state.addresses.base_url)
        return EntryGraph(view, entry, ((t.subject, t.predicate, t.object) for t in triples))

    def pack(self) -> str:
        """Return the triples as Turtle with relative URIs, which survives a change of base URL."""
        addresses = self.view.state.addresses

        def written(term: Term) -> str:
            minted = isinstance(term, NamedNode) and addresses.is_minted(term.value)
            return f"<{term.value.removeprefix(addresses.base_url)}>" if minted else str(term)

        return "".join(sorted(f"{' '.join(map(written, s))} .\n" for s in self.graph.statements()))

    @property
    def digest(self) -> str:
        """A hash that changes whenever the triples do."""
        return sha1(self.pack().encode()).hexdigest()

    # Reading

    @property
    def in_view(self) -> bool:
        """Whether the view has the class. A dropped class may still have review items."""
        return any(self.graph.values(self.node, link) for link in (KOS.abridges, SKOS.notation))

    def caption(self, lang: str) -> str:
        """Return the caption as it was derived: in this language, or else in any, or else ""."""
        literals = partial(self.graph.literals, self.node)
        captions = literals(KOS.derivedCaption) or literals(SKOS.prefLabel)
        ranked = (((caption.language or "") != lang, caption.value) for caption in captions)
        return min(ranked, default=(True, ""))[1]

    def items(self) -> list[Node]:
        """Return the nodes of the entry's review items, both open and settled."""
        return sorted(self.graph.instances(KOS.ReviewItem), key=str)

    def in_order(self, whole: Node, link: NamedNode) -> list[Node]:
        """Return the nodes that `whole` links to, sorted by their `kos:order`."""
        text = self.graph.text
        return sorted(self.graph.nodes(whole, link), key=lambda n: (text(n, KOS.order), n.value))

    def notes(self) -> list[EntryNote]:
        """Return what can be amended: the notes, and the references within longer ones."""
        return [note for note in self._notes_with_parts() if note.target or not note.part_of]

    def _notes_with_parts(self) -> list[EntryNote]:
        graph = self.graph
        found = [
            EntryNote(
                note,
                notes.parse_kind(graph.text(note, KOS.kind)),
                text.value,
                text.language or "",
                graph.text(note, KOS.target) or "",
                tuple((t, graph.text(t, RDF.value) or "") for t in self.in_order(note, KOS.topic)),
                next(iter(graph.nodes(note, KOS.partOf)), None),
            )
            for note in self.in_order(self.node, KOS.note)
            for text in graph.literals(note, RDF.value)
        ]
        repeated = {(note.text, note.lang) for note in found if not note.part_of}
        return found + [
            EntryNote(link, kind, text.value, text.language or "")
            for link, kind in _PLAIN.items()
            for text in sorted(graph.literals(self.node, link), key=str)
            if (text.value, text.language or "") not in repeated
        ]

    # Writing. Each note is repeated in plain SKOS, as when a scheme is saved.

    def unset(self, subject: Node, link: NamedNode, value: Term | None = None) -> None:
        """Remove one value of a property, or all its values if `value` is None."""
        about = self.graph.subjects.get(subject, {})
        if value is not None:
            about.get(link, {}).pop(value, None)
        if value is None or not about.get(link):
            about.pop(link, None)

    def set_caption(self, text: str, lang: str) -> None:
        """Give the class another caption in one language, and record those that it had."""
        graph, node = self.graph, self.node
        captions = graph.literals(node, SKOS.prefLabel)
        if not graph.values(node, KOS.derivedCaption):
            graph.extend((node, KOS.derivedCaption, caption) for caption in captions)
        for caption in captions:
            if (caption.language or "") == lang:
                self.unset(node, SKOS.prefLabel, caption)
        graph.add(node, SKOS.prefLabel, literal(text, lang))

    def write(self, note: EntryNote, text: str | None) -> None:
        """Give a note another text, or remove the note if `text` is None."""
        graph, tagged = self.graph, partial(literal, lang=note.lang)
        self._keep_parts_in(note, text or "")
        plain = note.node if note.node in _PLAIN else notes.get_plain_property(note.kind)
        assert isinstance(plain, NamedNode)
        self.unset(self.node, plain, tagged(note.text))
        if note.node in _PLAIN:
            graph.extend([(self.node, plain, tagged(text))] if text else [])
        elif text:
            graph.replace(note.node, RDF.value, tagged(text))
        else:
            self._remove(note)
        notes.repeat_in_skos(self.graph, self.node)

    def write_target(self, note: EntryNote, target: str) -> None:
        """Put another number in the place of the target, in a note's text."""
        renumberer = Edition(self.view).make_renumberer(note.lang)
        self.write(note, renumberer.retarget(note.text, note.target, target))

    def remove_cut(self, note: EntryNote) -> None:
        """Remove the slash from a note's target with the digits after it, which are for review."""
        target = without_cut(note.target)
        if target == note.target:
            return
        if note.part_of:
            self.detach(note)
        self.write_target(note, target)
        self.graph.replace(note.node, KOS.target, Literal(target))

    def _remove(self, note: EntryNote) -> None:
        for topic in self.graph.nodes(note.node, KOS.topic):
            del self.graph.subjects[topic]
        del self.graph.subjects[note.node]
        self.unset(self.node, KOS.note, note.node)

    def parts_of(self, note: EntryNote) -> list[EntryNote]:
        """Return the references and lists of topics within a longer note."""
        if not any(KOS.partOf in about for about in self.graph.subjects.values()):
            return []  # Reading all notes is the slowest step of accepting a long list.
        return [part for part in self._notes_with_parts() if part.part_of == note.node]

    def _keep_parts_in(self, whole: EntryNote, text: str) -> None:
        """Remove the references and topics of a longer note that its new text lacks."""
        for part in self.parts_of(whole):
            if part.target:
                if not notes.find_target(text, part.target):
                    self._remove(part)
                continue
            for topic, words in part.topics:
                if words not in " ".join(text.split()):
                    self.remove_topic(part, topic)
            if not self.graph.values(part.node, KOS.topic):
                self._remove(part)

    def detach(self, part: EntryNote) -> None:
        """Take a reference out of the longer note that holds it, and make it a note of its own."""
        whole = next(note for note in self.notes() if note.node == part.part_of)
        cited = [number.value for number in self.graph.values(whole.node, KOS.citedNumber)]
        topics = tuple(words for _, words in part.topics)

        def is_this_part(said: tuple[str, ...], target: str) -> bool:
            return target == part.target and said in (topics, ())

        renumberer = Edition(self.view).make_renumberer(whole.lang)
        rest = renumberer.omit(whole.text, whole.kind, cited, is_this_part)
        self.unset(part.node, KOS.partOf)
        self.write(whole, rest or None)

    def cite(self, node: Node, text: str, lang: str) -> None:
        """Record the class numbers in a text that an editor wrote, so that pages link them."""
        target = self.graph.text(node, KOS.target)
        given = Note(NoteKind.EXAMPLE, text, lang, target=target)
        read = understand(given, self.view.numbers, self.view.cue_words.of(lang))
        self.unset(node, KOS.citedNumber)
        self.graph.extend((node, KOS.citedNumber, Literal(number)) for number in read.cited)

    def remove_topic(self, note: EntryNote, topic: Node) -> None:
        """Remove a topic's triples. The note's text stays as it is."""
        self.unset(note.node, KOS.topic, topic)
        del self.graph.subjects[topic]

    def add_note(self, node: NamedNode, note: Note) -> None:
        """Add a note under the URI `node`, and link it to the classes that it names."""
        last = self.order_after(self.node, KOS.note)
        self.graph.extend(notes.describe_note(self.node, node, 0, note))
        self.graph.replace(node, KOS.order, last)
        if note.target:
            self.set_target(node, note.target)
        self.cite(node, note.text, note.lang)
        notes.repeat_in_skos(self.graph, self.node)

    def order_after(self, whole: Node, link: NamedNode) -> Literal:
        """Return a `kos:order` value that sorts after those of all that `whole` links to."""
        orders = (self.graph.text(part, KOS.order) or "" for part in self.graph.nodes(whole, link))
        return Literal(max(orders, default="") + "+")

    def set_target(self, note: Node, target: str) -> None:
        """Set a note's target, and link the note to the class that is or covers that number."""
        self.graph.replace(note, KOS.target, Literal(target))
        if notes.parse_kind(self.graph.text(note, KOS.kind)) in REFERENCES.values():
            # File it as the rule "order" does: by target, unless it is in the group that goes last.
            old = self.graph.text(note, KOS.order) or ""
            group = "2" if old.startswith("2") and not old.endswith("+") else "0"
            order = f"{group}{self.view.system.key(target)} {old.rpartition(' ')[2]}"
            self.graph.replace(note, KOS.order, Literal(order))
        self.unset(note, KOS.targetClass)
        if found := self.view.nearest(target):
            self.graph.add(note, KOS.targetClass, NamedNode(found.uri))

    def is_plain(self, note: EntryNote) -> bool:
        """Return whether a note is a plain SKOS literal, with no node of its own."""
        return note.node in _PLAIN
