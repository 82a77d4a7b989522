"""The graph registry: one graph that describes each of the others, in VoID and PROV."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from pyoxigraph import Literal, NamedNode

from kos.vocab import DCT, KOS, PROV, RDF, VOID, XSD, Statement, Term

#: The kind of graph that holds a release which a later one has replaced.
EARLIER_RELEASE = "release"
#: This joins a scheme's ID and a version, as in "short@2". No ID that a user gives can have it.
VERSION_SIGN = "@"


@dataclass(frozen=True)
class TextSources:
    """The schemes whose text a graph holds, by ID. They decide whether it is private."""

    #: The graph's own ID if it is a scheme, and all that it drew on, however indirectly.
    schemes: frozenset[str] = frozenset()
    #: The schemes that were private, and have been replaced since the text was taken.
    replaced: frozenset[str] = frozenset()

    def __or__(self, other: "TextSources") -> "TextSources":
        return TextSources(self.schemes | other.schemes, self.replaced | other.replaced)

    def select_private(self, marked: Iterable[str]) -> frozenset[str]:
        """Return the IDs that make the graph private, given those that are marked."""
        return self.schemes.intersection(marked) | self.replaced


@dataclass(frozen=True)
class GraphInfo:
    """What the registry records of a named graph. Its kind, such as "scheme", and ID name it."""

    kind: str
    id: str
    graph: NamedNode
    #: This changes whenever the graph does, so it names the graph's indexes.
    version: str
    modified: str
    triples: int
    #: How many classes or documents it holds.
    entities: int = 0
    derived_from: NamedNode | None = None
    #: Further properties, by their local name in the ontology.
    facts: Mapping[str, str] = field(default_factory=dict)
    text_sources: TextSources = TextSources()
    #: Whether it is an editors' draft, or quotes one. Unlike private text, a draft can be released.
    is_draft: bool = False

    @property
    def is_edition(self) -> bool:
        """Whether it is a scheme, a view or a release, and so no mere part of its source."""
        return self.kind in ("scheme", EARLIER_RELEASE)

    def statements(self) -> Iterator[Statement]:
        """Yield the statements that describe the graph in the registry."""
        graph = self.graph
        yield graph, RDF.type, VOID.Dataset
        yield graph, KOS.datasetKind, Literal(self.kind)
        yield graph, DCT.identifier, Literal(self.id)
        yield graph, KOS.version, Literal(self.version)
        yield graph, DCT.modified, Literal(self.modified, datatype=XSD.dateTime)
        yield graph, VOID.triples, Literal(self.triples)
        yield graph, VOID.entities, Literal(self.entities)
        if self.derived_from:
            yield graph, PROV.wasDerivedFrom, self.derived_from
        if ids := self.text_sources.schemes:
            yield graph, KOS.holdsTextOf, Literal(" ".join(sorted(ids)))
        if ids := self.text_sources.replaced:
            yield graph, KOS.holdsReplacedTextOf, Literal(" ".join(sorted(ids)))
        if self.is_draft:
            yield graph, KOS.draft, Literal("true")
        for name, value in self.facts.items():
            yield graph, KOS[name], Literal(value)


def read_registry(statements: Iterable[Statement]) -> dict[tuple[str, str], GraphInfo]:
    """Return the graphs that a registry describes, keyed and sorted by kind and ID."""
    described: dict[NamedNode, dict[NamedNode, Term]] = defaultdict(dict)
    for subject, predicate, value in statements:
        if isinstance(subject, NamedNode):
            described[subject][predicate] = value
    datasets = (_read_entry(*item) for item in described.items() if KOS.datasetKind in item[1])
    return {(d.kind, d.id): d for d in sorted(datasets, key=lambda d: (d.kind, d.id))}


def _read_entry(graph: NamedNode, values: dict[NamedNode, Term]) -> GraphInfo:
    source = values.get(PROV.wasDerivedFrom)
    facts = {
        predicate.value.removeprefix(KOS.iri): value.value
        for predicate, value in values.items()
        if predicate.value.startswith(KOS.iri)
    }
    text_sources = TextSources(
        frozenset(facts.pop("holdsTextOf", "").split()),
        frozenset(facts.pop("holdsReplacedTextOf", "").split()),
    )
    return GraphInfo(
        kind=facts.pop("datasetKind"),
        id=values[DCT.identifier].value,
        graph=graph,
        version=facts.pop("version"),
        modified=values[DCT.modified].value,
        triples=int(values[VOID.triples].value),
        entities=int(values[VOID.entities].value),
        derived_from=source if isinstance(source, NamedNode) else None,
        is_draft=bool(facts.pop("draft", "")),
        facts=facts,
        text_sources=text_sources,
    )
