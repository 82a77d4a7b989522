"""UDC trees as RDF, in the terms of ontology/kos.ttl.

A node's members are `rdf:_1`, `rdf:_2` and so on, so that one triple gives both place and order.
The compound is itself the root, and the other nodes are hash URIs under it.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import count

from pyoxigraph import Literal, NamedNode

from kos.notation.udc import Kind, Node, UdcGroup, UdcNumber, write
from kos.notation.udc.display import write_range_ends
from kos.notation.udc.tree import BOUND, SPECIAL, list_children, strip_auxiliaries, walk
from kos.vocab import KOS, RDF, SKOS, Statement

#: Gives the URI of the classmark with this normal form.
Link = Callable[[str], NamedNode]

_TYPES = {
    Kind.MAIN: KOS.UdcMainNumber,
    Kind.ADDITION: KOS.UdcAddition,
    Kind.RELATION: KOS.UdcRelation,
    Kind.FIXED_RELATION: KOS.UdcFixedRelation,
    Kind.NATIONALITY: KOS.UdcRelation,
    Kind.GROUP: KOS.UdcGroup,
    Kind.LANGUAGE: KOS.UdcLanguage,
    Kind.FORM: KOS.UdcForm,
    Kind.PLACE: KOS.UdcPlace,
    Kind.ETHNICITY: KOS.UdcEthnicity,
    Kind.TIME: KOS.UdcTime,
    Kind.PROPERTY: KOS.UdcProperty,
    Kind.MATERIAL: KOS.UdcMaterial,
    Kind.PROCESS: KOS.UdcProcess,
    Kind.PERSON: KOS.UdcPerson,
    Kind.VIEWPOINT: KOS.UdcViewpoint,
    **dict.fromkeys(SPECIAL, KOS.UdcSpecialAuxiliary),
    Kind.BORROWED: KOS.UdcBorrowedNotation,
    Kind.NAME: KOS.UdcName,
}


def describe_concept(
    tree: Node,
    uri: NamedNode,
    link: Link | None = None,
    edition: int | None = None,
    descriptions: Mapping[str, str] | None = None,
) -> Iterator[Statement]:
    """Yield the number as a `skos:Concept` with its tree. `descriptions` are by language tag."""
    yield uri, RDF.type, SKOS.Concept
    yield uri, SKOS.notation, Literal(write(tree))
    if edition is not None:
        yield uri, KOS.udcEdition, Literal(str(edition))
    for language, text in (descriptions or {}).items():
        yield uri, SKOS.prefLabel, Literal(text, language=language)
    yield from describe_structure(tree, uri, link)


def list_parts(tree: Node) -> list[UdcNumber]:
    """Return the numbers that mean something alone, which `describe_structure` links to."""
    numbers = (node for node in walk(tree) if isinstance(node, UdcNumber) and node is not tree)
    own = [strip_auxiliaries(tree)] if isinstance(tree, UdcNumber) and tree.auxiliaries else []
    return list(
        dict.fromkeys([*own, *(strip_auxiliaries(n) for n in numbers if n.kind not in BOUND)])
    )


def describe_structure(tree: Node, uri: NamedNode, link: Link | None = None) -> Iterator[Statement]:
    """Return the statements of a number's tree.

    With `link`, each number of `list_parts` is a shared node, which the caller describes once.
    """
    statements: list[Statement] = []
    serial = count(1)
    leaves: dict[UdcNumber, NamedNode] = {}

    def mint_node() -> NamedNode:
        return NamedNode(f"{uri.value}#n{next(serial)}")

    def add_member(node: Node) -> NamedNode:
        if not isinstance(node, UdcNumber) or node.auxiliaries:
            return describe(node, mint_node())
        if node not in leaves:
            if link and node.kind not in BOUND:
                leaves[node] = link(write(node))
            else:
                leaves[node] = describe(node, mint_node())
                statements.append((leaves[node], SKOS.notation, Literal(write(node))))
            statements.append((uri, KOS.udcPart, leaves[node]))
        return leaves[node]

    def describe(node: Node, subject: NamedNode) -> NamedNode:
        members, kind = list_children(node), _TYPES[node.kind]
        if isinstance(node, UdcNumber) and members:
            members, kind = (strip_auxiliaries(node), *members), KOS.UdcQualifiedNumber
        elif isinstance(node, UdcGroup):
            kind = KOS.UdcGroup if node.kind is Kind.GROUP else KOS.UdcCompoundAuxiliary
        statements.append((subject, RDF.type, kind))
        for position, child in enumerate(members, 1):
            statements.append((subject, RDF[f"_{position}"], add_member(child)))
        if isinstance(node, UdcNumber):
            statements.extend(_describe_details(node, subject))
        return subject

    describe(tree, uri)
    return iter(statements)


def _describe_details(number: UdcNumber, subject: NamedNode) -> Iterator[Statement]:
    if number.cuts:
        yield subject, KOS.udcInterruptions, Literal(" ".join(map(str, number.cuts)))
    if number.end and not number.auxiliaries:
        first, last = write_range_ends(number)
        yield subject, KOS.udcFrom, Literal(first)
        yield subject, KOS.udcTo, Literal(last)
