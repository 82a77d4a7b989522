"""Turning class records into RDF. The same records always give the same triples."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode

from kos.formats.scheme_records import BuildStep, ClassRecord, Mapping
from kos.notation.system import LENGTH, NotationSystem
from kos.progress import Report
from kos.schemes.load.hierarchy import choose_number
from kos.schemes.load.merge_records import merge_records
from kos.schemes.load.parents import ParentFinder
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.notes import describe_note, make_order
from kos.store.uris import slug
from kos.vocab import KOS, OWL, RDF, SKOS, Node, Statement


class RecordWriter:
    """A writer that adds records to a graph, which may already hold classes from RDF files."""

    def __init__(
        self,
        graph: MemoryGraph,
        scheme_uri: NamedNode,
        system: NotationSystem,
        report: Report,
        namespace: str | None = None,
    ) -> None:
        """Prepare to mint URIs under `scheme_uri`, or in the scheme's own `namespace` if given."""
        self._graph, self._scheme_uri, self._system = graph, scheme_uri, system
        self._report, self._namespace = report, namespace
        self._by_name: dict[str, Node] = {c.value: c for c in graph.instances(SKOS.Concept)}
        self._by_number: dict[str, Node] = {}
        for _, concept in sorted(self._by_name.items()):
            if number := choose_number(graph, concept, system):
                self._by_number.setdefault(number, concept)

    def add_classes(self, records: Iterable[ClassRecord]) -> list[Node]:
        """Add a class for each record, after merging the records that describe the same one.

        Returns the classes whose place is left to their number.
        """
        classes = [
            (self._identify(r), r) for r in merge_records(records, self._system, self._report)
        ]
        numbers = ParentFinder(self._system, self._by_number)
        unplaced = []
        for concept, record in self._report.track(classes, "Describing classes", len(classes)):
            if not self._link_to_parents(concept, record, numbers):
                unplaced.append(concept)
            self._graph.extend(self._describe_class(concept, record))
            self._attach(concept, record)
        return unplaced

    def add_supplements(self, records: Iterable[ClassRecord]) -> None:
        """Add the notes, index terms and mappings of records to classes that exist already."""
        numbers = ParentFinder(self._system, self._by_number)
        by_class: dict[Node, ClassRecord] = {}
        for record in self._report.track(records, "Adding index terms and mappings"):
            name = record.uri or record.local_id or ""
            exact = self._by_name.get(name) or numbers.find_exact(record.notation)
            mappings = record.mappings if exact else list(map(_move_mapping_up, record.mappings))
            concepts = [exact] if exact else self._find_stand_ins(record, numbers)
            for concept in concepts:
                whole = by_class.setdefault(concept, ClassRecord(""))
                whole.notes += record.notes
                whole.index_terms += record.index_terms
                whole.mappings += mappings
        for concept, record in by_class.items():
            self._attach(concept, record)

    def _identify(self, record: ClassRecord) -> Node:
        """Return the URI of a record's class, and register it under the record's names."""
        number = record.notation
        LENGTH.check(len(number), f"The class number {number[:20]}…")
        concept: Node | None = NamedNode(record.uri) if record.uri else None
        if concept is None and not record.local_id:
            concept = self._by_number.get(number)
        if concept is None:
            name = number
            if not number or number in self._by_number:
                name = f"{number}_{record.local_id}".lstrip("_")
            own = self._namespace + quote(name) if self._namespace else None
            concept = NamedNode(own or f"{self._scheme_uri.value}/{slug(name)}")
        for name in filter(None, (concept.value, record.local_id)):
            self._by_name[name] = concept
        if number:
            self._by_number.setdefault(number, concept)
        return concept

    def _link_to_parents(self, concept: Node, record: ClassRecord, numbers: ParentFinder) -> bool:
        """Link a class to the parents that its record names. Return whether that settles them."""
        is_settled = record.parents is not None or bool(self._graph.values(concept, SKOS.broader))
        for name in record.parents or ():
            if parent := self._by_name.get(name) or numbers.find_exact(name):
                self._graph.add(concept, SKOS.broader, parent)
            else:
                is_settled = False
                self._report.warn(
                    "A class's parent is not in the files, so its place is left to its number",
                    f"{name}, above {record.notation or concept.value}",
                )
        return is_settled

    def _find_stand_ins(self, record: ClassRecord, numbers: ParentFinder) -> list[Node]:
        """Return the classes that get a supplement whose own number is not a class, and warn."""
        where = " ".join(filter(None, (record.notation or record.uri, f"({record.origin})")))
        if record.notation and (members := numbers.find_within(record.notation)):
            self._report.warn("A term or note for a span goes to the classes in that span", where)
            return members
        if record.notation and (nearest := numbers.find_above(record.notation)):
            self._report.warn(
                "A term or note for a number that is not a class goes to the nearest class above",
                where,
            )
            return [nearest]
        self._report.warn("A term or note is left out, as no class covers its number", where)
        return []

    def _describe_class(self, concept: Node, record: ClassRecord) -> Iterator[Statement]:
        yield concept, RDF.type, SKOS.Concept
        if record.notation and not self._graph.values(concept, SKOS.notation):
            yield concept, SKOS.notation, Literal(record.notation)
        for lang, caption in record.captions.items():
            yield concept, SKOS.prefLabel, literal(caption, lang)
        if record.deprecated:
            yield concept, OWL.deprecated, Literal(True)
        if record.optional:
            yield concept, KOS.optional, Literal(True)
        if record.segmented:
            yield concept, KOS.segmentedNumber, Literal(record.segmented)
        if record.built:
            yield concept, KOS.built, Literal(True)
        for position, step in enumerate(record.steps, 1):
            node = mint_part_uri(self._scheme_uri, concept, "step", position)
            yield from _describe_step(concept, node, position, step)

    def _attach(self, concept: Node, record: ClassRecord) -> None:
        """Add a record's notes, index terms and mappings to a class."""
        graph = self._graph
        first = len(graph.values(concept, KOS.note)) + 1
        for position, note in enumerate(dict.fromkeys(record.notes), first):
            node = mint_part_uri(self._scheme_uri, concept, "note", position)
            graph.extend(describe_note(concept, node, position, note))
        for term in record.index_terms:
            graph.add(concept, KOS.indexTerm, literal(*term))
        for mapping in dict.fromkeys(record.mappings):
            if mapping.uri:
                graph.add(concept, SKOS[mapping.relation], NamedNode(mapping.uri))
            if mapping.label or mapping.vocabulary:
                add_mapped_heading(graph, self._scheme_uri, concept, mapping)


def add_mapped_heading(
    graph: MemoryGraph, scheme_uri: NamedNode, concept: Node, mapping: Mapping
) -> None:
    """Add a mapping's label and vocabulary to a class, after its other mapped headings."""
    position = len(graph.values(concept, KOS.mappedHeading)) + 1
    node = mint_part_uri(scheme_uri, concept, "heading", position)
    graph.extend(_describe_mapped_heading(concept, node, position, mapping))


def mint_part_uri(scheme_uri: NamedNode, concept: Node, name: str, position: int) -> NamedNode:
    """Return the URI of a class's note or other part. We mint none in another's namespace."""
    address = concept.value
    if not address.startswith(f"{scheme_uri.value}/"):
        return NamedNode(f"{scheme_uri.value}#{slug(address)}-{name}-{position}")
    return NamedNode(f"{address.partition('#')[0]}#{name}-{position}")


def _move_mapping_up(mapping: Mapping) -> Mapping:
    """Return what the mapping of a narrower number says of the class above that number."""
    loose = mapping.relation in ("broadMatch", "relatedMatch")
    return replace(mapping, relation="relatedMatch" if loose else "narrowMatch")


def _describe_step(
    concept: Node, node: NamedNode, position: int, step: BuildStep
) -> Iterator[Statement]:
    yield concept, KOS.buildStep, node
    yield node, KOS.order, make_order(position)
    parts = (
        (KOS.baseNumber, step.base),
        (KOS.addedDigits, step.added),
        (KOS.resultNumber, step.result),
        (KOS.fromTable, step.table),
        (KOS.droppedDigits, step.root),
    )
    yield from ((node, predicate, Literal(text)) for predicate, text in parts if text)


def _describe_mapped_heading(
    concept: Node, node: NamedNode, position: int, mapping: Mapping
) -> Iterator[Statement]:
    yield concept, KOS.mappedHeading, node
    yield node, KOS.order, make_order(position)
    yield node, KOS.relation, SKOS[mapping.relation]
    if mapping.label:
        yield node, RDF.value, literal(*mapping.label)
    if mapping.vocabulary:
        yield node, KOS.vocabulary, Literal(mapping.vocabulary)
    if mapping.uri:
        yield node, KOS.mappedTo, NamedNode(mapping.uri)
