"""The triples of one entry that amendments can change: its notes, and its review items."""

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
from kos.vocab import KOS, RDF, SKOS, Node, Statement, Term

_PLAIN = {SKOS[name]: kind for name, kind in notes.PLAIN_KINDS.items()}
#: Captions are never amended, but some amendments rest on them.
_OF_THE_CLASS = (KOS.note, *_PLAIN, SKOS.prefLabel, SKOS.notation, KOS.abridges)


@dataclass(frozen=True)
class EntryNote:
    """A note as it stands. One that SKOS gave as plain text has its property for a node."""

    node: Node
    kind: NoteKind
    text: str
    lang: str
    target: str = ""
    #: With their texts, in order.
    topics: tuple[tuple[Node, str], ...] = ()
    #: For a reference or list of topics within a longer note, that note.
    part_of: Node | None = None


class EntryGraph:
    def __init__(self, view: Scheme, entry: str, statements: Iterable[Statement]) -> None:
        self.view, self.entry = view, entry
        self.node = NamedNode(f"{view.uri}/{entry}")
        self.graph = MemoryGraph(statements)

    @staticmethod
    def load(view: Scheme, entry: str) -> "EntryGraph":
        query = sparql_files.prepare_query(
            "views/items.rq", graph=view.dataset.graph, entry=Literal(entry)
        )
        items = view.state.engine.construct(query)
        return EntryGraph.extract(
            view, entry, MemoryGraph([*view.describe(f"{view.uri}/{entry}"), *items])
        )

    @staticmethod
    def extract(view: Scheme, entry: str, graph: MemoryGraph) -> "EntryGraph":
        """From a graph that may hold much else."""
        node, home = NamedNode(f"{view.uri}/{entry}"), NamedNode(view.uri)
        own = graph.nodes(node, KOS.note)
        items = [
            i for i in graph.nodes(home, KOS.reviewItem) if graph.text(i, KOS.entryName) == entry
        ]
        parts = [*own, *(topic for note in own for topic in graph.nodes(note, KOS.topic)), *items]
        statements: list[Statement] = [(home, KOS.reviewItem, item) for item in items]
        statements += [(node, p, value) for p in _OF_THE_CLASS for value in graph.values(node, p)]
        for part in parts:
            statements += [
                (part, p, v) for p, values in graph.subjects[part].items() for v in values
            ]
        return EntryGraph(view, entry, statements)

    @staticmethod
    def unpack(view: Scheme, entry: str, text: str) -> "EntryGraph":
        triples = parse(text, RdfFormat.TURTLE, base_iri=view.state.addresses.base_url)
        return EntryGraph(view, entry, ((t.subject, t.predicate, t.object) for t in triples))

    def pack(self) -> str:
        """Turtle in which our URIs are relative, so that it holds after a rebase."""
        addresses = self.view.state.addresses

        def written(term: Term) -> str:
            minted = isinstance(term, NamedNode) and addresses.is_minted(term.value)
            return f"<{term.value.removeprefix(addresses.base_url)}>" if minted else str(term)

        return "".join(sorted(f"{' '.join(map(written, s))} .\n" for s in self.graph.statements()))

    @property
    def digest(self) -> str:
        return sha1(self.pack().encode()).hexdigest()

    # Reading

    @property
    def in_view(self) -> bool:
        return bool(self.graph.values(self.node, KOS.abridges))

    def caption(self, lang: str) -> str:
        """In that language, or else in any."""
        captions = self.graph.literals(self.node, SKOS.prefLabel)
        ranked = (((caption.language or "") != lang, caption.value) for caption in captions)
        return min(ranked, default=(True, ""))[1]

    def items(self) -> list[Node]:
        return sorted(self.graph.instances(KOS.ReviewItem), key=str)

    def in_order(self, whole: Node, link: NamedNode) -> list[Node]:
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
        """Removes one value, or all."""
        about = self.graph.subjects.get(subject, {})
        if value is not None:
            about.get(link, {}).pop(value, None)
        if value is None or not about.get(link):
            about.pop(link, None)

    def write(self, note: EntryNote, text: str | None) -> None:
        """Gives a note another text. None removes it."""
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

    def _remove(self, note: EntryNote) -> None:
        for topic in self.graph.nodes(note.node, KOS.topic):
            del self.graph.subjects[topic]
        del self.graph.subjects[note.node]
        self.unset(self.node, KOS.note, note.node)

    def parts_of(self, note: EntryNote) -> list[EntryNote]:
        return [part for part in self._notes_with_parts() if part.part_of == note.node]

    def _keep_parts_in(self, whole: EntryNote, text: str) -> None:
        """Remove the references and topics of a longer note that its new text lacks."""
        for part in self.parts_of(whole):
            for topic, words in () if part.target else part.topics:
                if words not in " ".join(text.split()):
                    self.remove_topic(part, topic)
            has_target = part.target and notes.find_target(text, part.target)
            if not has_target and (part.target or not self.graph.values(part.node, KOS.topic)):
                self._remove(part)

    def detach(self, part: EntryNote) -> None:
        """Take a reference out of the longer note that holds it, and make it a note of its own."""
        whole = next(note for note in self.notes() if note.node == part.part_of)
        cited = [number.value for number in self.graph.values(whole.node, KOS.citedNumber)]
        topics = tuple(words for _, words in part.topics)
        rest = (
            Edition(self.view)
            .renumbering(whole.lang)
            .omit(
                whole.text,
                whole.kind,
                cited,
                lambda said, target: target == part.target and said in (topics, ()),
            )
        )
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
        self.unset(note.node, KOS.topic, topic)
        del self.graph.subjects[topic]

    def add_note(self, node: NamedNode, note: Note) -> None:
        last = self.order_after(self.node, KOS.note)
        self.graph.extend(notes.describe_note(self.node, node, 0, note))
        self.graph.replace(node, KOS.order, last)
        if note.target:
            self.aim(node, note.target)
        self.cite(node, note.text, note.lang)
        notes.repeat_in_skos(self.graph, self.node)

    def order_after(self, whole: Node, link: NamedNode) -> Literal:
        orders = (self.graph.text(part, KOS.order) or "" for part in self.graph.nodes(whole, link))
        return Literal(max(orders, default="") + "+")

    def aim(self, note: Node, target: str) -> None:
        """A number that is no class is linked to the class that takes it in."""
        self.graph.replace(note, KOS.target, Literal(target))
        if notes.parse_kind(self.graph.text(note, KOS.kind)) in REFERENCES.values():
            # As the rule "order" files it: by target, unless it is one of those that go last.
            old = self.graph.text(note, KOS.order) or ""
            group = "2" if old.startswith("2") and not old.endswith("+") else "0"
            order = f"{group}{self.view.system.key(target)} {old.rpartition(' ')[2]}"
            self.graph.replace(note, KOS.order, Literal(order))
        self.unset(note, KOS.targetClass)
        if found := self.view.nearest(target):
            self.graph.add(note, KOS.targetClass, NamedNode(found.uri))

    def is_plain(self, note: EntryNote) -> bool:
        return note.node in _PLAIN
