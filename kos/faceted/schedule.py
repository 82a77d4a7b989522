"""A faceted schedule that is being changed: its tree of marks, and all else that its graph says."""

from collections.abc import Container, Iterable, Mapping, Sequence

from pyoxigraph import Literal, NamedNode

from kos.errors import KosError
from kos.faceted.formula import named
from kos.faceted.tree import Tree, facet_of
from kos.formats.outline import is_node_label
from kos.notation import ffns
from kos.progress import Report
from kos.schemes.load.hierarchy import choose_number
from kos.schemes.load.store_scheme import save
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.scheme import Scheme
from kos.schemes.text import fold
from kos.store.draft import Draft
from kos.store.uris import check_id, slug
from kos.vocab import DCT, KOS, OWL, RDF, SKOS, Node, Term

#: These belong to a mark. All else belongs to its class, and goes with the class when it moves.
_OF_THE_MARK = (RDF.type, SKOS.notation, SKOS.inScheme, SKOS.prefLabel)
_ROLES = (KOS.MainClass, KOS.Facet, KOS.NodeLabel)
#: The fact that a stored schedule can be edited a few classes at a time.
PATCHABLE = "patchable"


class Schedule:
    def __init__(self, draft: Draft, id: str, stored: Scheme | None = None) -> None:
        """Empty, or with all of `stored`."""
        self._draft, self._id, self._revises = draft, id, stored is not None
        self.home = draft.addresses.mint("scheme", check_id(id))
        self.lang = stored.default_language if stored else None
        #: Kept in the register, such as the scheme that it was built from.
        self.facts = dict(stored.dataset.facts) if stored else {}
        self.graph = MemoryGraph()
        #: Other concepts, such as compounds that a loaded file lists, are left as they are.
        self._nodes: dict[str, Node] = {}
        self.tree = self._read(stored) if stored else Tree({})

    def _read(self, stored: Scheme) -> Tree:
        id = self._id
        self.graph.extend(self._draft.engine.statements(stored.dataset.graph))
        for concept in sorted(self.graph.instances(SKOS.Concept), key=str):
            mark = choose_number(self.graph, concept, ffns.SYSTEM)
            if ffns.parse_single(mark) and self._nodes.setdefault(mark, concept) != concept:
                raise KosError(f"{id} cannot be edited, since two classes have the mark {mark}")
        tree = self._read_tree()
        if stray := tree.misplaced():
            raise KosError(f"{id} cannot be edited, since {stray} does not file under its parent")
        return tree

    def _read_tree(self) -> Tree:
        graph, marks = self.graph, {node: mark for mark, node in self._nodes.items()}
        parents, withdrawn, serials = {}, {}, {}
        for node, mark in marks.items():
            gone = graph.is_deprecated(node)
            linked = graph.nodes(node, DCT.isReplacedBy if gone else SKOS.broader)
            other = max((marks[link] for link in linked if link in marks), default="")
            if gone:
                withdrawn[mark] = other
            else:
                parents[mark] = other
            if (serial := graph.text(node, KOS.insertionNumber) or "").isdecimal():
                serials[mark] = int(serial)
        return Tree(parents, withdrawn, serials)

    def _minted(self, mark: str) -> NamedNode:
        return NamedNode(f"{self.home.value}/{slug(mark)}")

    def _node(self, mark: str) -> Node:
        if mark not in self._nodes:
            node = self._nodes[mark] = self._minted(mark)
            self.graph.add(node, RDF.type, SKOS.Concept)
            self.graph.add(node, SKOS.notation, Literal(mark))
        return self._nodes[mark]

    def captions(self, mark: str) -> list[Literal]:
        return sorted(self.graph.literals(self._node(mark), SKOS.prefLabel), key=str)

    def captioned(self, caption: str) -> list[str]:
        """The marks of the stored classes that have it in any language, case and accents aside."""
        found = named(Scheme(self._draft, self._id), caption)
        return [h.notation for h in found if fold(caption) in map(fold, h.captions.values())]

    def name(self, mark: str, names: Sequence[str], lang: str | None = None) -> None:
        """Replaces caption and synonyms in one language: by default, that of its neighbours."""
        node = self._node(mark)
        if lang is None:
            models = self.captions(mark) or self.captions(self.tree.parents[mark] or mark)
            tags = [caption.language or "" for caption in models]
            lang = self.lang if self.lang in tags else next(iter(tags), "")
        for link, texts in ((SKOS.prefLabel, names[:1]), (SKOS.altLabel, names[1:])):
            new = [literal(text, lang or "") for text in texts]
            language = literal("", lang or "").language
            old = self.graph.literals(node, link)
            self._set(node, link, [*(text for text in old if text.language != language), *new])

    def describe(self, mark: str, about: Mapping[NamedNode, Iterable[Term]]) -> None:
        for link, values in about.items():
            self._set(self._node(mark), link, values)

    def carry(self, moves: Mapping[str, str]) -> None:
        """Takes what is said of each class, and the links to it, from its old mark to its new."""
        onward: dict[Term, Node] = {self._node(o): self._node(n) for o, n in moves.items()}
        for old, new in moves.items():
            about = self.graph.subjects[self._node(old)]
            self._set(self._node(new), SKOS.prefLabel, about.get(SKOS.prefLabel, ()))
            for link in [link for link in about if link not in _OF_THE_MARK]:
                self._set(self._node(new), link, about.pop(link))
        for subject, about in self.graph.subjects.items():
            for link, values in about.items():
                if link not in (DCT.isReplacedBy, RDF.subject) and not onward.keys().isdisjoint(
                    values
                ):
                    self._set(subject, link, [onward.get(value, value) for value in values])

    def save(self, report: Report) -> Scheme:
        self._arrange([*self.tree.order, *self.tree.withdrawn])
        facts = {name: value for name, value in self.facts.items() if name != PATCHABLE}
        if self._is_patchable():
            facts[PATCHABLE] = "true"
        return save(
            self._draft,
            self._id,
            self.graph,
            ffns.SYSTEM,
            report,
            lang=self.lang,
            facts=facts,
            revises=self._revises,
        )

    def _is_patchable(self) -> bool:
        """It is one tree at our own URIs, without the parts and terms that saving works on."""
        graph, classes = self.graph, set(self._nodes.values())
        allowed: dict[NamedNode, Container[Term]] = {
            SKOS.inScheme: {self.home},
            SKOS.broader: classes,
            SKOS.narrower: classes,
            KOS.indexTerm: (),
        }
        return (
            classes == set(map(self._minted, self._nodes))
            and graph.subjects.keys() <= {self.home, *classes}
            and all(
                value in values
                for link, values in allowed.items()
                for node in classes
                for value in graph.values(node, link)
            )
        )

    def _arrange(self, marks: Sequence[str]) -> None:
        """Makes the graph say of these classes what the tree does. Their parents are among them."""
        tree = self.tree
        ours = set(map(self._node, marks))
        schemes = {s for node in ours for s in self.graph.nodes(node, SKOS.topConceptOf)}
        for subject in (*ours, *schemes):
            for link in (SKOS.broader, SKOS.narrower, SKOS.hasTopConcept):
                self._drop(subject, link, ours)
            self._drop(subject, RDF.type, _ROLES)
            for link in (KOS.inFacet, KOS.citationOrder, KOS.insertionNumber, SKOS.topConceptOf):
                self._set(subject, link, ())
        for mark in marks:
            if mark in tree.parents:
                self._place(mark)
                continue
            self.graph.replace(self._node(mark), OWL.deprecated, Literal(True))
            if successor := tree.withdrawn[mark]:
                self.graph.replace(self._node(mark), DCT.isReplacedBy, self._node(successor))

    def _place(self, mark: str) -> None:
        """Says where a class stands. Saving adds the inverse links."""
        graph, tree, node, facet = self.graph, self.tree, self._node(mark), facet_of(mark)
        if not facet:
            graph.add(node, RDF.type, KOS.MainClass)
            for place, cited in enumerate(reversed(tree.children(mark)), 1):
                graph.add(self._node(cited), KOS.citationOrder, Literal(place))
            return
        graph.add(node, SKOS.broader, self._node(tree.parents[mark]))
        if mark in tree.serials:
            graph.add(node, KOS.insertionNumber, Literal(tree.serials[mark]))
        if facet == mark:
            graph.add(node, RDF.type, KOS.Facet)
            return
        graph.add(node, KOS.inFacet, self._node(facet))
        if any(is_node_label(caption.value) for caption in self.captions(mark)):
            graph.add(node, RDF.type, KOS.NodeLabel)

    def _set(self, subject: Node, link: NamedNode, values: Iterable[Term]) -> None:
        about = self.graph.subjects.setdefault(subject, {})
        if kept := dict.fromkeys(values):
            about[link] = kept
        else:
            about.pop(link, None)

    def _drop(self, subject: Node, link: NamedNode, unwanted: Container[Term]) -> None:
        self._set(subject, link, [v for v in self.graph.values(subject, link) if v not in unwanted])
