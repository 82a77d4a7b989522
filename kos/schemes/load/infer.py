"""What SKOS implies but files leave out: types, plain labels, inverse links, scheme and tops."""

from collections import Counter
from hashlib import sha1

from pyoxigraph import NamedNode

from kos.progress import Report
from kos.schemes.load.hierarchy import Hierarchy
from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import DCT, KOS, RDF, RDFS, SKOS, SKOSXL, VOID, Node, Statement, Term

_LABELS = [(SKOSXL[name], SKOS[name]) for name in ("prefLabel", "altLabel", "hiddenLabel")]
_NOT_CONCEPTS = (SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection, SKOSXL.Label)
_PLACING = (SKOS.broader, SKOS.narrower, SKOS.topConceptOf, SKOS.inScheme)
_NAMING = (SKOS.prefLabel, SKOSXL.prefLabel, SKOS.notation)


def type_concepts(graph: MemoryGraph) -> list[Statement]:
    """Statements that a resource is a concept, where the file shows it without saying so."""
    subtypes = {SKOS.Concept} | {
        node for node in graph.subjects if SKOS.Concept in graph.values(node, RDFS.subClassOf)
    }
    linked = {
        node
        for subject in graph.subjects
        for link in (SKOS.broader, SKOS.narrower, SKOS.hasTopConcept)
        for node in graph.values(subject, link)
    }
    found: list[Statement] = []
    for node, about in graph.subjects.items():
        types = about.get(RDF.type, {})
        if SKOS.Concept in types or any(kind in types for kind in _NOT_CONCEPTS):
            continue
        placed = node in linked or any(link in about for link in _PLACING)
        # One that only has children may be a class of another file, so it needs a name too.
        shown = SKOS.broader in about or (placed and any(name in about for name in _NAMING))
        if shown or not subtypes.isdisjoint(types):
            found.append((node, RDF.type, SKOS.Concept))
    graph.extend(found)
    return found


class Inference:
    """Adds to a graph, and remembers what it added."""

    def __init__(self, graph: MemoryGraph, home: NamedNode, report: Report) -> None:
        self._graph, self._home, self._report = graph, home, report
        self.added: list[Statement] = []

    def _infer(self, subject: Node, predicate: NamedNode, value: Term) -> None:
        if self._graph.add(subject, predicate, value):
            self.added.append((subject, predicate, value))

    def labels_and_members(self) -> None:
        graph = self._graph
        for node, about in list(graph.subjects.items()):
            for reified, plain in _LABELS:
                for label in graph.nodes(node, reified) if reified in about else ():
                    for form in graph.literals(label, SKOSXL.literalForm):
                        self._infer(node, plain, form)
            if SKOS.memberList in about:
                for member in graph.members(node):
                    self._infer(node, SKOS.member, member)

    def inverse_links(self, concepts: list[Node]) -> None:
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
                            "A hierarchy link leads to no class of these files", other.value
                        )

    def schemes(self, hierarchy: Hierarchy) -> list[Node]:
        """Puts each class in a scheme and names the top classes. Gives the schemes."""
        graph = self._graph
        aliases = self._scheme_names()
        declared = set(aliases.values())
        for scheme in sorted(declared, key=str):
            for top in graph.nodes(scheme, SKOS.hasTopConcept):
                if top in hierarchy.parents:
                    self._infer(top, SKOS.topConceptOf, scheme)
        only = next(iter(declared)) if len(declared) == 1 else None
        of: dict[Node, list[Node]] = {}
        for concept in hierarchy.depths:  # From the top down, so that parents come first.
            named = graph.nodes(concept, SKOS.inScheme) + graph.nodes(concept, SKOS.topConceptOf)
            own = [aliases.get(scheme.value, scheme) for scheme in named]
            inherited = [s for parent in hierarchy.parents[concept] for s in of.get(parent, ())]
            of[concept] = list(dict.fromkeys(own or inherited or [only or self._home]))
            for scheme in of[concept]:
                self._infer(concept, SKOS.inScheme, scheme)
        schemes = sorted({scheme for found in of.values() for scheme in found}, key=str)
        for scheme in schemes:
            self._infer(scheme, RDF.type, SKOS.ConceptScheme)
        self._tops(hierarchy, of, aliases)
        return schemes

    def _scheme_names(self) -> dict[str, Node]:
        """Classes may name their scheme by one of its other identifiers."""
        schemes = self._graph.instances(SKOS.ConceptScheme)
        names = {
            name.value: scheme
            for scheme in schemes
            for predicate in (DCT.identifier, VOID.uriSpace)
            for name in self._graph.values(scheme, predicate)
        }
        return names | {scheme.value: scheme for scheme in schemes}

    def _tops(
        self, hierarchy: Hierarchy, of: dict[Node, list[Node]], aliases: dict[str, Node]
    ) -> None:
        graph = self._graph
        stated = {
            concept: [aliases.get(s.value, s) for s in graph.nodes(concept, SKOS.topConceptOf)]
            for concept in hierarchy.parents
        }
        with_tops = {scheme for schemes in stated.values() for scheme in schemes}
        for concept, parents in hierarchy.parents.items():
            tops_of = stated[concept]
            if not parents and not tops_of and not graph.is_deprecated(concept):
                tops_of = of[concept]
                if not with_tops.isdisjoint(tops_of):
                    self._report.warn(
                        "A class with no parent is not named as a top class, but is listed as one",
                        graph.text(concept, SKOS.notation) or concept.value,
                    )
            for scheme in tops_of:
                self._infer(concept, SKOS.topConceptOf, scheme)
                self._infer(scheme, SKOS.hasTopConcept, concept)

    def declare(self) -> None:
        """Says in the graph what was added: a property as a whole, or else each statement."""
        graph, home = self._graph, self._home
        added = Counter(predicate for _, predicate, _ in self.added)
        whole = {
            predicate
            for predicate, count in added.items()
            if count == sum(len(about.get(predicate, ())) for about in graph.subjects.values())
        }
        graph.extend((home, KOS.inferredProperty, predicate) for predicate in whole)
        for subject, predicate, value in self.added:
            if predicate not in whole and subject != home:
                digest = sha1(f"{subject} {predicate} {value}".encode()).hexdigest()[:16]
                node = NamedNode(f"{home.value}#inferred-{digest}")
                graph.add(home, KOS.inferredStatement, node)
                graph.add(node, RDF.subject, subject)
                graph.add(node, RDF.predicate, predicate)
                graph.add(node, RDF.object, value)
