"""UDC trees as XML, valid against ontology/udc.xsd."""

from collections.abc import Mapping, Sequence

from lxml import etree

from kos.notation.udc import Connection, Kind, Node, UdcGroup, UdcNumber, write
from kos.notation.udc.display import write_range_ends

NAMESPACE = "https://w3id.org/kos-service/udc"

_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
Element = etree._Element


def build_concept(
    tree: Node, edition: int | None = None, descriptions: Mapping[str, str] | None = None
) -> Element:
    """Return the `concept` element of a number. `descriptions` are by language tag."""
    root = _make_root("concept")
    root.set("notation", write(tree))
    if edition is not None:
        root.set("edition", str(edition))
    for language, text in (descriptions or {}).items():
        _add_child(root, "description", {_LANGUAGE: language}).text = text
    _add_node(root, tree)
    return root


def serialise(concepts: Sequence[Element]) -> bytes:
    """Return an XML document whose root is the one concept, or else a `concepts` element."""
    root = concepts[0] if len(concepts) == 1 else _make_root("concepts")
    if len(concepts) != 1:
        root.extend(concepts)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _make_root(name: str) -> Element:
    return etree.Element(f"{{{NAMESPACE}}}{name}", nsmap={"udc": NAMESPACE})


def _add_child(parent: Element, name: str, attributes: dict[str, str] | None = None) -> Element:
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{name}", attributes)


def _add_node(parent: Element, node: Node) -> Element:
    element = _add_child(parent, node.kind.value)
    if isinstance(node, Connection):
        for operand in node.operands:
            _add_node(element, operand)
        return element
    if isinstance(node, UdcGroup):
        _add_node(
            element if node.kind is Kind.GROUP else _add_child(element, "content"), node.content
        )
    elif node.end:
        element.attrib.update(dict(zip(("number", "to"), write_range_ends(node), strict=True)))
    else:
        element.set("number", write(UdcNumber(node.kind, node.start)))
    added = [_add_node(element, auxiliary) for auxiliary in node.auxiliaries]
    for auxiliary, cut in zip(
        added, node.cuts if isinstance(node, UdcNumber) else (), strict=False
    ):
        auxiliary.set("after-digits", str(cut))
    return element
