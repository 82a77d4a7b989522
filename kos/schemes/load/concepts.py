"""Deciding which resources of RDF files are the scheme's classes, and what each goes by."""

import re
from collections import defaultdict
from collections.abc import Collection

from pyoxigraph import BlankNode, Literal, NamedNode

from kos.formats.scheme_records import Mapping, Text
from kos.formats.tables.scheme_columns import RELATIONS
from kos.notation.system import NotationSystem
from kos.progress import Report
from kos.schemes.load.hierarchy import rank_notation
from kos.schemes.load.subproperties import XKOS
from kos.schemes.load.to_rdf import add_mapped_heading
from kos.schemes.memory_graph import MemoryGraph, Values
from kos.store.uris import slug
from kos.vocab import KOS, RDF, RDFS, SKOS, SKOSXL, XSD, Node, Statement, Term

_GROUPS = (SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection)
_NOT_CONCEPTS = (
    *(*_GROUPS, SKOSXL.Label),
    *(XKOS.Correspondence, XKOS.ConceptAssociation, XKOS.ExplanatoryNote),
)
_PLACING = (SKOS.broader, SKOS.narrower, SKOS.topConceptOf, SKOS.inScheme)
_NAMING = (SKOS.prefLabel, SKOSXL.prefLabel, SKOS.notation)
_MAPPINGS = {SKOS[relation]: relation for relation in RELATIONS}


def type_concepts(graph: MemoryGraph) -> list[Statement]:
    """Type as a concept each resource that is evidently one, and return what was added."""
    linked: set[Term] = set()
    for about in graph.subjects.values():
        for link in (SKOS.broader, SKOS.narrower, SKOS.hasTopConcept):
            linked.update(about.get(link, ()))
    found: list[Statement] = []
    for node, about in graph.subjects.items():
        types = about.get(RDF.type, {})
        if SKOS.Concept in types or any(kind in types for kind in _NOT_CONCEPTS):
            continue
        placed = node in linked or any(link in about for link in _PLACING)
        # One that only has children may be a class of another file, so it needs a name too.
        shown = SKOS.broader in about or (placed and any(name in about for name in _NAMING))
        if shown and SKOS.hasTopConcept not in about:
            found.append((node, RDF.type, SKOS.Concept))
    graph.extend(found)
    return found


def name_blank_nodes(graph: MemoryGraph, scheme_uri: NamedNode) -> MemoryGraph:
    """Return the graph with a URI for each class, scheme or collection that is a blank node."""
    names: dict[Term, NamedNode] = {}
    taken = set(graph.subjects)
    for node, about in graph.subjects.items():
        if isinstance(node, BlankNode) and _is_class_or_group(about):
            name = graph.text(node, SKOS.notation) or graph.text(node, SKOS.prefLabel)
            uri = NamedNode(f"{scheme_uri.value}/{slug((name or node.value)[:100])}")
            names[node] = NamedNode(f"{uri.value}_{node.value}") if uri in taken else uri
            taken.add(names[node])
    if not names:
        return graph
    return MemoryGraph((names.get(s, s), p, names.get(o, o)) for s, p, o in graph.statements())


def _is_class_or_group(about: dict[NamedNode, Values]) -> bool:
    if any(kind in about.get(RDF.type, ()) for kind in (SKOS.Concept, *_GROUPS)):
        return True
    return any(link in about for link in (*_NAMING, *_PLACING, SKOS.member, SKOS.memberList))


# Concepts of other vocabularies


def set_aside_foreign(graph: MemoryGraph, report: Report) -> None:
    """Take the type skos:Concept from the concepts that are described only as mapping targets."""
    for concept in _find_foreign(graph):
        graph.remove(concept, RDF.type, SKOS.Concept)
        report.warn(
            "A concept of another vocabulary was read as the target of a mapping, and is no class. "
            "To make it one, add --property class=skos:Concept",
            concept.value,
        )


def _find_foreign(graph: MemoryGraph) -> list[Node]:
    """Return the concepts of each vocabulary in the graph that consists of mapping targets."""
    concepts = graph.instances(SKOS.Concept)
    known = set(concepts)
    mapped = [(c, t) for c in concepts for t in _list_targets(graph, c) if t in known]
    if not mapped:
        return []
    vocabulary = _tell_vocabularies(graph, concepts)
    mapped = [(c, t) for c, t in mapped if vocabulary[c] != vocabulary[t]]
    # Where no concept scheme is described, the classes are those that state the mappings.
    has_scheme = "" in vocabulary.values()
    own = {""} if has_scheme else {vocabulary[concept] for concept, _ in mapped}
    targets = {target for _, target in mapped}
    if has_scheme:
        targets.update([up for target in targets for up in graph.nodes(target, SKOS.broader)])
    own.update(vocabulary[concept] for concept in concepts if concept not in targets)
    for concept in concepts:
        for other in graph.nodes(concept, SKOS.broader) + graph.nodes(concept, SKOS.narrower):
            if other in known and vocabulary[other] != vocabulary[concept]:
                own.update((vocabulary[concept], vocabulary[other]))
    return [concept for concept in concepts if vocabulary[concept] not in own]


def _tell_vocabularies(graph: MemoryGraph, concepts: list[Node]) -> dict[Node, str]:
    """Return "" for each concept of a scheme that the files describe, or else its scheme's URI.

    A concept that names no scheme goes with the others in its namespace.
    """
    described: set[Term] = set(graph.instances(SKOS.ConceptScheme))
    tops = {top for about in graph.subjects.values() for top in about.get(SKOS.hasTopConcept, ())}
    stated: dict[Node, str] = {}
    by_namespace: dict[str, str] = {}
    for concept in concepts:
        schemes = graph.values(concept, SKOS.inScheme)
        is_top = concept in tops or graph.values(concept, SKOS.topConceptOf)
        if is_top or not described.isdisjoint(schemes):
            stated[concept] = by_namespace[_get_namespace(concept)] = ""
        elif scheme := graph.text(concept, SKOS.inScheme):
            stated[concept] = scheme
            by_namespace.setdefault(_get_namespace(concept), scheme)
    namespaces = {concept: _get_namespace(concept) for concept in concepts}
    return {c: by_namespace.get(name, name) for c, name in namespaces.items()} | stated


def _get_namespace(node: Node) -> str:
    return re.sub("[^/#:]*$", "", node.value.rstrip("/"))


def _list_targets(graph: MemoryGraph, concept: Node) -> list[Node]:
    links = _MAPPINGS.keys() & graph.subjects[concept].keys()
    return [target for link in links for target in graph.nodes(concept, link)]


def label_mappings(graph: MemoryGraph, scheme_uri: NamedNode) -> None:
    """Make a mapped heading of each mapping whose target is no class, but has a label here."""
    concepts = graph.instances(SKOS.Concept)
    outside = graph.subjects.keys() - concepts
    for concept in concepts:
        for link in [link for link in graph.subjects[concept] if link in _MAPPINGS]:
            for target in filter(outside.__contains__, graph.nodes(concept, link)):
                headings = graph.nodes(concept, KOS.mappedHeading)
                is_new = all(target not in graph.values(h, KOS.mappedTo) for h in headings)
                if is_new and (label := _choose_label(graph, target, concept)):
                    mapping = Mapping(label, target.value, None, _MAPPINGS[link])
                    add_mapped_heading(graph, scheme_uri, concept, mapping)


def _choose_label(graph: MemoryGraph, target: Node, concept: Node) -> Text | None:
    """Return a label of the target, if it can be in a language of the class's captions."""
    labels = graph.literals(target, SKOS.prefLabel) or graph.literals(target, RDFS.label)
    for label in graph.nodes(target, SKOSXL.prefLabel):
        labels += graph.literals(label, SKOSXL.literalForm)
    wanted = {caption.language for caption in graph.literals(concept, SKOS.prefLabel)}
    labels.sort(
        key=lambda label: (label.language not in wanted, label.language != "en", str(label))
    )
    return Text(labels[0].value, labels[0].language or "") if labels else None


def warn_of_strays(graph: MemoryGraph, report: Report) -> None:
    """Warn of each resource that has a SKOS caption or number, but that nothing will show."""
    shown = {node for kind in (SKOS.Concept, *_GROUPS) for node in graph.instances(kind)}
    named = [n for n, about in graph.subjects.items() if any(link in about for link in _NAMING)]
    if strays := [node for node in named if node not in shown]:
        linked = {value for _, _, value in graph.statements()}
        for node in strays:
            if node not in linked:
                report.warn(
                    "A resource with a caption or number is no class, and is not shown. To make it "
                    "one, name its type with --property class=IRI",
                    node.value,
                )


# Notations


def choose_notations(
    graph: MemoryGraph, named: Collection[NamedNode], system: NotationSystem | None, report: Report
) -> None:
    """Say which of a class's notations it goes by, so that one datatype gives all the numbers.

    That is a datatype in `named`, or else the one that numbers the most classes in `system`.
    """
    numbered: dict[NamedNode, set[Node]] = defaultdict(set)
    several = []
    for concept in graph.instances(SKOS.Concept):
        notations = graph.literals(concept, SKOS.notation)
        for notation in notations:
            if not system or system.accepts(notation.value):
                numbered[notation.datatype].add(concept)
        if len({notation.datatype for notation in notations}) > 1:
            several.append(concept)

    def rank_datatype(datatype: NamedNode) -> tuple[bool, int, bool, str]:
        return (
            datatype not in named,
            -len(numbered[datatype]),
            datatype != XSD.string,
            str(datatype),
        )

    def rank(notation: Literal) -> tuple[tuple[bool, int, bool, str], str]:
        return rank_datatype(notation.datatype), notation.value

    for concept in several:
        if graph.values(concept, KOS.preferredNotation) and not named:
            continue
        notations = graph.literals(concept, SKOS.notation)
        chosen = min(notations, key=rank)
        if chosen != min(notations, key=rank_notation):
            graph.replace(concept, KOS.preferredNotation, chosen)
        if not named:
            report.warn(
                f"A class has notations of several datatypes, and goes by {chosen.datatype.value}. "
                "To choose another, add --property notation=DATATYPE"
            )
