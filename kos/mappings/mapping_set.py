"""A set of mappings in its own graph: SKOS mapping triples, and an XKOS correspondence.

Each mapping is an `xkos:ConceptAssociation`, which also has the numbers of its classes. So a set
outlives its schemes, and finds its classes again when a scheme is loaded with other URIs.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha1
from typing import Any, NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.errors import KosError, NotFoundError
from kos.formats.mapping_records import ClassName, Status
from kos.mappings.model import ClassMapping
from kos.schemes.heading import make_node
from kos.store.derived.cache import Cache
from kos.store.draft import Draft
from kos.store.graphs import VERSION_SIGN, GraphInfo
from kos.store.state import State
from kos.vocab import DCT, KOS, RDF, SKOS, XKOS, XSD, Node, Statement

#: The kind under which the graphs of mapping sets are registered.
KIND = "mappings"


class _Contents(NamedTuple):
    mappings: list[ClassMapping]
    by_source: dict[str, list[ClassMapping]]
    by_target: dict[str, list[ClassMapping]]


_CONTENTS: Cache[_Contents] = Cache(16)


class MappingSet:
    """The mappings that are stored under one ID, from the scheme `old_id` to `new_id`."""

    def __init__(self, state: State, id: str) -> None:
        dataset = state.find(KIND, id)
        if not dataset:
            known = ", ".join(other.id for other in state.datasets(KIND))
            hint = f"Choose from: {known}" if known else "None are loaded yet"
            raise NotFoundError(f"There are no mappings {id!r}. {hint}")
        self.state, self.id, self.dataset = state, id, dataset
        self.old_id, self.new_id = dataset.facts["fromScheme"], dataset.facts["toScheme"]
        self.uri = state.addresses.mint(KIND, id).value

    @property
    def _contents(self) -> _Contents:
        return _CONTENTS.get([self.dataset], lambda: _read_graph(self.state, self.dataset))

    @property
    def mappings(self) -> Sequence[ClassMapping]:
        """All mappings, the rejected ones too, in the order of their numbers."""
        return self._contents.mappings

    def list_from(self, uri: str) -> Sequence[ClassMapping]:
        """Return the mappings that lead from a class of the old scheme."""
        return self._contents.by_source.get(uri, ())

    def list_to(self, uri: str) -> Sequence[ClassMapping]:
        """Return the mappings that lead to a class of the new scheme."""
        return self._contents.by_target.get(uri, ())

    def as_json(self) -> dict[str, Any]:
        """Return the summary that lists of mapping sets show."""
        statuses = [mapping.status for mapping in self.mappings]
        return {
            "id": self.id,
            "from": self.old_id,
            "to": self.new_id,
            "mappings": self.dataset.entities,
            "proposed": statuses.count(Status.PROPOSED),
            "rejected": statuses.count(Status.REJECTED),
            "uri": self.uri,
        }


def list_mapping_sets(state: State, scheme_id: str | None = None) -> list[MappingSet]:
    """Return all mapping sets, or those from or to one scheme, in the order of their IDs."""
    found = [MappingSet(state, dataset.id) for dataset in state.datasets(KIND)]
    return [one for one in found if scheme_id in (None, one.old_id, one.new_id)]


def save_mappings(
    draft: Draft,
    id: str,
    old_id: str,
    new_id: str,
    mappings: Iterable[ClassMapping],
    *,
    revises: bool = False,
) -> GraphInfo:
    """Store mappings as the set `id`, in place of any other. It is private if a scheme is.

    `revises` keeps it as private as it was, for mappings that a scheme no longer accounts for.
    """
    for scheme_id in (old_id, new_id):
        if VERSION_SIGN in scheme_id:
            raise KosError(f"{scheme_id} is an earlier release. Only a present one can be mapped")
    mappings = list(mappings)
    statements = dict.fromkeys(describe_set(draft, id, old_id, new_id, mappings))
    return draft.replace_graph(
        KIND,
        id,
        statements.keys(),
        entities=sum(mapping.status is not Status.REJECTED for mapping in mappings),
        facts={"fromScheme": old_id, "toScheme": new_id, "alsoUses": f"{old_id} {new_id}"},
        revises=revises,
    )


def mint_mapping_uri(set_uri: str, mapping: ClassMapping) -> str:
    """Return the URI of a mapping, which stays the same while its two classes do."""
    ends = "\n".join((*mapping.source, *mapping.target))
    return f"{set_uri}#m-{sha1(ends.encode()).hexdigest()[:16]}"


def describe_set(
    state: State, id: str, old_id: str, new_id: str, mappings: Iterable[ClassMapping]
) -> Iterator[Statement]:
    """Yield the statements of a set. Only a confirmed mapping is also a plain SKOS triple."""
    whole = state.addresses.mint(KIND, id)
    yield whole, RDF.type, XKOS.Correspondence
    yield whole, DCT.identifier, Literal(id)
    for scheme_id in (old_id, new_id):
        yield whole, XKOS.compares, state.addresses.mint("scheme", scheme_id)
    for mapping in mappings:
        node = NamedNode(mint_mapping_uri(whole.value, mapping))
        source, target, relation, status, score = mapping
        # A client that knows only XKOS must not take a proposal for part of the correspondence.
        if status is Status.CONFIRMED:
            yield whole, XKOS.madeOf, node
            yield node, RDF.type, XKOS.ConceptAssociation
        yield from _describe_end(node, source, XKOS.sourceConcept, KOS.sourceNumber)
        yield from _describe_end(node, target, XKOS.targetConcept, KOS.targetNumber)
        yield node, KOS.mappingType, SKOS[relation]
        if status is not Status.CONFIRMED:
            yield node, KOS.mappingStatus, Literal(status.value)
        if score is not None:
            yield node, KOS.score, Literal(f"{score:f}", datatype=XSD.decimal)
        # Two editions may share a class's URI, and nothing maps to itself.
        if status is Status.CONFIRMED and source.uri and target.uri not in ("", source.uri):
            yield make_node(source.uri), SKOS[relation], make_node(target.uri)


def _describe_end(
    node: NamedNode, end: ClassName, to_class: NamedNode, to_number: NamedNode
) -> Iterator[Statement]:
    if end.uri:
        yield node, to_class, make_node(end.uri)
    if end.notation:
        yield node, to_number, Literal(end.notation)


def _read_graph(state: State, dataset: GraphInfo) -> _Contents:
    described: dict[Node, dict[NamedNode, str]] = defaultdict(dict)
    for subject, link, value in state.engine.statements(dataset.graph):
        described[subject][link] = value.value
    mappings = [_read_mapping(found) for found in described.values() if KOS.mappingType in found]
    contents = _Contents(sorted(mappings, key=lambda mapping: mapping.pair), {}, {})
    for mapping in contents.mappings:
        contents.by_source.setdefault(mapping.source.uri, []).append(mapping)
        contents.by_target.setdefault(mapping.target.uri, []).append(mapping)
    return contents


def _read_mapping(values: dict[NamedNode, str]) -> ClassMapping:
    get = values.get
    return ClassMapping(
        ClassName(get(KOS.sourceNumber, ""), get(XKOS.sourceConcept, "")),
        ClassName(get(KOS.targetNumber, ""), get(XKOS.targetConcept, "")),
        values[KOS.mappingType].removeprefix(SKOS.iri),
        Status(get(KOS.mappingStatus, Status.CONFIRMED)),
        float(values[KOS.score]) if KOS.score in values else None,
    )
