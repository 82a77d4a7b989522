"""A faceted schedule that is being changed: its tree of marks, and all else that its graph says."""

from collections.abc import Container, Iterable, Mapping, Sequence

from pyoxigraph import Literal, NamedNode

from kos.errors import KosError
from kos.faceted.formula import find_by_name
from kos.faceted.tree import Tree, get_facet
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
    """A schedule in memory, as a `Tree` of marks and a graph, until it is saved to the draft."""

    def __init__(self, draft: Draft, id: str, stored: Scheme | None = None) -> None:
        """Start an empty schedule, or one with all the content of `stored`."""
        self._draft, self._id, self._revises = draft, id, stored is not None
        self.scheme_uri = draft.addresses.mint("scheme", check_id(id))
        self.lang = stored.default_language if stored else None
        #: The metadata for the graph registry, such as the scheme that it was built from.
        self.facts = dict(stored.dataset.facts) if stored else {}
        self.graph = MemoryGraph()
        #: The node of each single mark. Other concepts, such as compounds that a loaded file lists,
        #: are left as they are.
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
        if stray := tree.find_misplaced():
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

    def _mint_uri(self, mark: str) -> NamedNode:
        return NamedNode(f"{self.scheme_uri.value}/{slug(mark)}")

    def _ensure_node(self, mark: str) -> Node:
        if mark not in self._nodes:
            node = self._nodes[mark] = self._mint_uri(mark)
            self.graph.add(node, RDF.type, SKOS.Concept)
            self.graph.add(node, SKOS.notation, Literal(mark))
        return self._nodes[mark]

    def captions(self, mark: str) -> list[Literal]:
        """Return a class's caption in each language."""
        return sorted(self.graph.literals(self._ensure_node(mark), SKOS.prefLabel), key=str)

    def find_captioned(self, caption: str) -> list[str]:
        """Return the marks of stored classes with a caption, in any language or case.

        Accents are ignored too.
        """
        found = find_by_name(Scheme(self._draft, self._id), caption)
        return [h.notation for h in found if fold(caption) in map(fold, h.captions.values())]

    def set_names(self, mark: str, names: Sequence[str], lang: str | None = None) -> None:
        """Replace a class's caption and synonyms in one language.

        By default that is a language in which the class, or else its parent, has a caption.
        """
        node = self._ensure_node(mark)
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
        """Replace the values of each of these properties of a class."""
        for link, values in about.items():
            self._set(self._ensure_node(mark), link, values)

    def carry_over(self, moves: Mapping[str, str]) -> None:
        """Move what is said of each class, and the links to it, from its old mark to its new."""
        onward: dict[Term, Node] = {
            self._ensure_node(o): self._ensure_node(n) for o, n in moves.items()
        }
        for old, new in moves.items():
            about = self.graph.subjects[self._ensure_node(old)]
            self._set(self._ensure_node(new), SKOS.prefLabel, about.get(SKOS.prefLabel, ()))
            for link in [link for link in about if link not in _OF_THE_MARK]:
                self._set(self._ensure_node(new), link, about.pop(link))
        for subject, about in self.graph.subjects.items():
            for link, values in about.items():
                if link not in (DCT.isReplacedBy, RDF.subject) and not onward.keys().isdisjoint(
                    values
                ):
                    self._set(subject, link, [onward.get(value, value) for value in values])

    def save(self, report: Report) -> Scheme:
        """Write the whole schedule to the draft, and return the stored scheme."""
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
        """Return whether an edit can later be saved a few classes at a time.

        It must be one tree at our own URIs, without the parts and terms that saving works on.
        """
        graph, classes = self.graph, set(self._nodes.values())
        allowed: dict[NamedNode, Container[Term]] = {
            SKOS.inScheme: {self.scheme_uri},
            SKOS.broader: classes,
            SKOS.narrower: classes,
            KOS.indexTerm: (),
        }
        return (
            classes == set(map(self._mint_uri, self._nodes))
            and graph.subjects.keys() <= {self.scheme_uri, *classes}
            and all(
                value in values
                for link, values in allowed.items()
                for node in classes
                for value in graph.values(node, link)
            )
        )

    def _arrange(self, marks: Sequence[str]) -> None:
        """Make the graph say of these classes what the tree does. They include their parents."""
        tree = self.tree
        ours = set(map(self._ensure_node, marks))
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
            self.graph.replace(self._ensure_node(mark), OWL.deprecated, Literal(True))
            if successor := tree.withdrawn[mark]:
                self.graph.replace(
                    self._ensure_node(mark), DCT.isReplacedBy, self._ensure_node(successor)
                )

    def _place(self, mark: str) -> None:
        """Add the statements of where a class stands. Saving adds the inverse links."""
        graph, tree, node, facet = self.graph, self.tree, self._ensure_node(mark), get_facet(mark)
        if not facet:
            graph.add(node, RDF.type, KOS.MainClass)
            for place, cited in enumerate(reversed(tree.children(mark)), 1):
                graph.add(self._ensure_node(cited), KOS.citationOrder, Literal(place))
            return
        graph.add(node, SKOS.broader, self._ensure_node(tree.parents[mark]))
        if mark in tree.serials:
            graph.add(node, KOS.insertionNumber, Literal(tree.serials[mark]))
        if facet == mark:
            graph.add(node, RDF.type, KOS.Facet)
            return
        graph.add(node, KOS.inFacet, self._ensure_node(facet))
        if any(is_node_label(caption.value) for caption in self.captions(mark)):
            graph.add(node, RDF.type, KOS.NodeLabel)

    def _set(self, subject: Node, link: NamedNode, values: Iterable[Term]) -> None:
        about = self.graph.subjects.setdefault(subject, {})
        if distinct := dict.fromkeys(values):
            about[link] = distinct
        else:
            about.pop(link, None)

    def _drop(self, subject: Node, link: NamedNode, unwanted: Container[Term]) -> None:
        self._set(subject, link, [v for v in self.graph.values(subject, link) if v not in unwanted])
