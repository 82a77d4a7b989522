"""Adding what SKOS implies but files leave out, such as inverse links and top classes."""

from collections import Counter
from hashlib import sha1

from pyoxigraph import NamedNode

from kos.progress import Report
from kos.schemes.load.hierarchy import Hierarchy
from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import DCT, KOS, RDF, SKOS, SKOSXL, VOID, Node, Statement, Term

_LABELS = [(SKOSXL[name], SKOS[name]) for name in ("prefLabel", "altLabel", "hiddenLabel")]


class Inference:
    """The steps that add implied statements to a graph. `added` lists what they added."""

    def __init__(self, graph: MemoryGraph, scheme_uri: NamedNode, report: Report) -> None:
        self._graph, self._scheme_uri, self._report = graph, scheme_uri, report
        self.added: list[Statement] = []

    def _infer(self, subject: Node, predicate: NamedNode, value: Term) -> None:
        if self._graph.add(subject, predicate, value):
            self.added.append((subject, predicate, value))

    def add_labels_and_members(self) -> None:
        """Add a plain label for each SKOS-XL label, and `skos:member` for each listed member."""
        graph = self._graph
        for node, about in list(graph.subjects.items()):
            for reified, plain in _LABELS:
                if reified not in about:
                    continue
                for label in graph.nodes(node, reified):
                    for form in graph.literals(label, SKOSXL.literalForm):
                        self._infer(node, plain, form)
            if SKOS.memberList in about:
                for member in graph.members(node):
                    self._infer(node, SKOS.member, member)

    def add_inverse_links(self, concepts: list[Node]) -> None:
        """Add the inverse of each broader, narrower and related link between the classes."""
        known = set(concepts)
        pairs = (
            (SKOS.narrower, SKOS.broader),
            (SKOS.broader, SKOS.narrower),
            (SKOS.related, SKOS.related),
        )
        for link, inverse in pairs:
            for concept in concepts:
                for other in self._graph.nodes(concept, link):
                    if other in known:
                        self._infer(other, inverse, concept)
                    elif link != SKOS.related:
                        self._report.warn(
                            "A broader or narrower class is not in these files", other.value
                        )

    def add_schemes(self, hierarchy: Hierarchy) -> list[Node]:
        """Put each class in a concept scheme and name the top classes. Return the schemes."""
        graph = self._graph
        aliases = self._read_scheme_names()
        declared = set(aliases.values())
        for scheme in sorted(declared, key=str):
            for top in graph.nodes(scheme, SKOS.hasTopConcept):
                if top in hierarchy.parents:
                    self._infer(top, SKOS.topConceptOf, scheme)
        only = next(iter(declared)) if len(declared) == 1 else None
        schemes_of: dict[Node, list[Node]] = {}
        for concept in hierarchy.depths:  # From the top down, so that parents come first.
            named = graph.nodes(concept, SKOS.inScheme) + graph.nodes(concept, SKOS.topConceptOf)
            own = [aliases.get(scheme.value, scheme) for scheme in named]
            inherited = [
                s for parent in hierarchy.parents[concept] for s in schemes_of.get(parent, ())
            ]
            schemes_of[concept] = list(
                dict.fromkeys(own or inherited or [only or self._scheme_uri])
            )
            for scheme in schemes_of[concept]:
                self._infer(concept, SKOS.inScheme, scheme)
        schemes = sorted({scheme for found in schemes_of.values() for scheme in found}, key=str)
        for scheme in schemes:
            self._infer(scheme, RDF.type, SKOS.ConceptScheme)
        self._add_tops(hierarchy, schemes_of, aliases)
        return schemes

    def _read_scheme_names(self) -> dict[str, Node]:
        """Return each concept scheme by its URI and by other identifiers that classes may use."""
        schemes = self._graph.instances(SKOS.ConceptScheme)
        names = {}
        for scheme in schemes:
            for predicate in (DCT.identifier, VOID.uriSpace):
                for name in self._graph.values(scheme, predicate):
                    names[name.value] = scheme
        return names | {scheme.value: scheme for scheme in schemes}

    def _add_tops(
        self, hierarchy: Hierarchy, schemes_of: dict[Node, list[Node]], aliases: dict[str, Node]
    ) -> None:
        """Link the schemes to their top classes, which include any that the tree begins with."""
        graph = self._graph
        stated = {
            concept: [aliases.get(s.value, s) for s in graph.nodes(concept, SKOS.topConceptOf)]
            for concept in hierarchy.parents
        }
        with_tops = {scheme for schemes in stated.values() for scheme in schemes}
        tops = set(hierarchy.list_tops(graph))
        for concept, tops_of in stated.items():
            if concept in tops and not tops_of:
                tops_of = schemes_of[concept]
                if not with_tops.isdisjoint(tops_of):
                    self._report.warn(
                        "A class with no parent is not named as a top class, but is listed as one",
                        graph.text(concept, SKOS.notation) or concept.value,
                    )
            for scheme in tops_of:
                self._infer(concept, SKOS.topConceptOf, scheme)
                self._infer(scheme, SKOS.hasTopConcept, concept)

    def declare(self) -> None:
        """Say in the graph what was added: a property as a whole, or else each statement."""
        graph, scheme_uri = self._graph, self._scheme_uri
        added = Counter(predicate for _, predicate, _ in self.added)
        whole = {
            predicate
            for predicate, count in added.items()
            if count == sum(len(about.get(predicate, ())) for about in graph.subjects.values())
        }
        graph.extend((scheme_uri, KOS.inferredProperty, predicate) for predicate in whole)
        for subject, predicate, value in self.added:
            if predicate not in whole and subject != scheme_uri:
                digest = sha1(f"{subject} {predicate} {value}".encode()).hexdigest()[:16]
                node = NamedNode(f"{scheme_uri.value}#inferred-{digest}")
                graph.add(scheme_uri, KOS.inferredStatement, node)
                graph.add(node, RDF.subject, subject)
                graph.add(node, RDF.predicate, predicate)
                graph.add(node, RDF.object, value)
