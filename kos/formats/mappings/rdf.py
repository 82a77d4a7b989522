"""Mappings in RDF: XKOS associations, SKOS mapping properties and `dct:isReplacedBy`."""

from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import NamedNode

from kos.formats.mapping_records import (
    RELATIONS,
    ClassName,
    MappingOptions,
    MappingRecord,
    read_relation,
    read_score,
    read_status,
)
from kos.formats.rdf import reader
from kos.formats.scheme_records import ReadOptions
from kos.formats.source import Source
from kos.progress import Report
from kos.vocab import DCT, KOS, SKOS, XKOS, Node, Term

#: The relation that each property between two classes states.
_LINKS = {
    **{SKOS[name]: name for name in RELATIONS},
    SKOS.mappingRelation: "",
    DCT.isReplacedBy: "",
}


def recognises(source: Source) -> bool:
    """Return whether the file is RDF in any syntax."""
    return reader.recognises(source)


def read_mappings(
    source: Source, options: MappingOptions, report: Report
) -> Iterator[MappingRecord]:
    """Yield a mapping for each pair of classes in an association, and for each direct link."""
    statements = reader.read_scheme(source, ReadOptions(options.base_iri), report).statements
    values: dict[tuple[Term, NamedNode], list[Term]] = defaultdict(list)
    for subject, link, value in statements:
        values[subject, link].append(value)

    def get_text(node: Term, link: NamedNode) -> str:
        return next((value.value for value in values.get((node, link), ())), "")

    def name_class(node: Term) -> ClassName:
        return ClassName(get_text(node, SKOS.notation), node.value)

    def list_side(association: Node, link: NamedNode, number: NamedNode) -> list[ClassName]:
        classes, stated = values.get((association, link), []), get_text(association, number)
        if stated and len(classes) < 2:
            return [ClassName(stated, get_text(association, link))]
        return list(map(name_class, classes))

    sides = (XKOS.sourceConcept, KOS.sourceNumber, XKOS.targetConcept, KOS.targetNumber)
    for association in dict.fromkeys(s for s, link, _ in statements if link in sides):
        origin = f"{source.name}, {association}"
        relation = read_relation(get_text(association, KOS.mappingType), origin, report)
        status = read_status(get_text(association, KOS.mappingStatus), origin, report)
        score = read_score(get_text(association, KOS.score), origin, report)
        for old in list_side(association, *sides[:2]) or [ClassName()]:
            for new in list_side(association, *sides[2:]) or [ClassName()]:
                yield MappingRecord(old, new, origin, relation, status, score)
    for subject, link, value in statements:
        if link in _LINKS:
            yield MappingRecord(name_class(subject), name_class(value), source.name, _LINKS[link])
        elif link == DCT.replaces:
            yield MappingRecord(name_class(value), name_class(subject), source.name)
