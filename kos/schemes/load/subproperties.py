"""Saying in plain SKOS what a file says with narrower properties and types.

Those of ISO 25964, XKOS and a few others are known, since files use them without declaring them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pyoxigraph import Literal, NamedNode

from kos.formats.tables.scheme_columns import RELATIONS
from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import OWL, RDF, RDFS, SKOS, Namespace, Node, Statement, Term

ISO = Namespace("http://purl.org/iso25964/skos-thes#")
XKOS = Namespace("http://rdf-vocabulary.ddialliance.org/xkos#")
_GETTY = Namespace("http://vocab.getty.edu/ontology#")
_GND = Namespace("https://d-nb.info/standards/elementset/gnd#")
_MADS = Namespace("http://www.loc.gov/mads/rdf/v1#")
_FINTO = Namespace("http://purl.org/finnonto/schema/skosext#")

_KINDS = ("Generic", "Partitive", "Instantial")
_ASSOCIATIONS = (
    *("causal", "causes", "causedBy", "sequential", "precedes", "succeeds", "previous", "next"),
    *("temporal", "before", "after", "disjoint"),
)
#: The SKOS properties that may have narrower ones, each with those that are well known.
_PROPERTIES: dict[NamedNode, Iterable[NamedNode]] = {
    SKOS.broader: (
        *(space[f"broader{kind}"] for space in (ISO, _GETTY, _FINTO) for kind in _KINDS),
        *(_GND[f"broaderTerm{kind}"] for kind in ("General", *_KINDS)),
        *(XKOS.specializes, XKOS.isPartOf, _GETTY.broader, _GETTY.broaderPreferred),
        _MADS.hasBroaderAuthority,
    ),
    SKOS.narrower: (
        *(ISO[f"narrower{kind}"] for kind in _KINDS),
        *(XKOS.generalizes, XKOS.hasPart, _GETTY.narrower, _MADS.hasNarrowerAuthority),
    ),
    SKOS.related: (*(XKOS[name] for name in _ASSOCIATIONS), _MADS.hasReciprocalAuthority),
    SKOS.member: (ISO.subGroup,),
    SKOS.inScheme: (ISO.microThesaurusOf,),
    SKOS.topConceptOf: (),
    SKOS.hasTopConcept: (),
    SKOS.notation: (_MADS.code,),
    SKOS.prefLabel: (_MADS.authoritativeLabel,),
    SKOS.altLabel: (),
    SKOS.hiddenLabel: (),
    **{SKOS[relation]: () for relation in RELATIONS},
}
_INVERSES = {SKOS.broader: SKOS.narrower, SKOS.narrower: SKOS.broader}
_TYPES: dict[NamedNode, Iterable[NamedNode]] = {
    SKOS.Concept: (),
    SKOS.ConceptScheme: (),
    SKOS.Collection: (ISO.ConceptGroup, ISO.ThesaurusArray, XKOS.ClassificationLevel),
}
_OF_COLLECTIONS = (SKOS.member, SKOS.memberList, ISO.superGroup, ISO.superOrdinate)
_SKOS_TYPES = {*_TYPES, SKOS.OrderedCollection}


def find_narrower_terms(
    graph: MemoryGraph, known: dict[NamedNode, Iterable[NamedNode]], *links: NamedNode
) -> dict[NamedNode, NamedNode]:
    """Return the key of `known` that each term comes under, as listed there or by the `links`.

    A file may include the SKOS ontology, whose own terms are left to mean what they do.
    """
    below: dict[Term, list[NamedNode]] = defaultdict(list)
    for node, about in graph.subjects.items():
        for link in links:
            if link in about and isinstance(node, NamedNode):
                for above in about[link]:
                    below[above].append(node)
    found = {term: top for top, terms in known.items() for term in (top, *terms)}
    waiting = list(found)
    for above in waiting:
        for term in below[above]:
            if term not in found and not term.value.startswith(SKOS.iri):
                found[term] = found[above]
                waiting.append(term)
    return {term: top for term, top in found.items() if term != top}


def find_skos_properties(graph: MemoryGraph) -> dict[NamedNode, NamedNode]:
    """Return the SKOS property that each narrower or equivalent one implies, notes aside."""
    links = RDFS.subPropertyOf, OWL.equivalentProperty
    known = {top: list(terms) for top, terms in _PROPERTIES.items()}
    implied = find_narrower_terms(graph, _PROPERTIES, *links) | {top: top for top in _INVERSES}
    for node, about in graph.subjects.items():
        for other in about.get(OWL.inverseOf, ()):
            if isinstance(node, NamedNode) and isinstance(other, NamedNode):
                for term, opposite in ((node, other), (other, node)):
                    if term not in implied and implied.get(opposite) in _INVERSES:
                        known[_INVERSES[implied[opposite]]].append(term)
    return find_narrower_terms(graph, dict(known), *links)


def add_plain_skos(graph: MemoryGraph) -> list[Statement]:
    """Add the SKOS statements that narrower properties and types imply, and return the new ones."""
    implied = find_skos_properties(graph)
    found: list[Statement] = []
    for node, about in graph.subjects.items():
        for link in [link for link in about if link in implied]:
            for value in about[link]:
                found += _restate(graph, node, implied[link], value)
        if ISO.superGroup in about:
            found += [(group, SKOS.member, node) for group in graph.nodes(node, ISO.superGroup)]
    added = [statement for statement in found if graph.add(*statement)]
    typed = list(_find_types(graph))
    graph.extend(typed)
    return added + typed


def _restate(graph: MemoryGraph, node: Node, link: NamedNode, value: Term) -> Iterator[Statement]:
    """Yield the plain statement, unless it would rival the class's own caption or number."""
    own = graph.literals(node, link)
    if link == SKOS.prefLabel and isinstance(value, Literal) and value not in own:
        is_second = any(caption.language == value.language for caption in own)
        yield node, SKOS.altLabel if is_second else link, value
    elif link == SKOS.notation:  # Never a number: a store would make 4 of 004.
        yield from [(node, link, Literal(value.value))] if not own else []
    else:
        yield node, link, value


def _find_types(graph: MemoryGraph) -> Iterator[Statement]:
    """Yield the SKOS type of each resource that lacks one, where its type or members tell it."""
    implied = find_narrower_terms(graph, _TYPES, RDFS.subClassOf)
    ordered = find_narrower_terms(graph, {SKOS.OrderedCollection: ()}, RDFS.subClassOf)
    implied |= dict.fromkeys(ordered, SKOS.Collection)
    for node, about in graph.subjects.items():
        types = about.get(RDF.type, {})
        if not _SKOS_TYPES.isdisjoint(types):
            continue
        if kinds := [top for term, top in implied.items() if term in types]:
            yield node, RDF.type, kinds[0]
        elif any(link in about for link in _OF_COLLECTIONS):
            yield node, RDF.type, SKOS.Collection
