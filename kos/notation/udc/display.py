"""Ways to show a UDC tree: as plain data, as lines to read, and as entries of a KWOC index."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from kos.notation.udc.hierarchy import qualify
from kos.notation.udc.normal_form import Spans, write
from kos.notation.udc.tree import (
    BOUND,
    Connection,
    Kind,
    Node,
    UdcGroup,
    UdcNumber,
    strip_auxiliaries,
)

LABELS = {
    Kind.MAIN: "main number",
    Kind.ADDITION: "addition",
    Kind.RELATION: "relation",
    Kind.FIXED_RELATION: "relation in fixed order",
    Kind.NATIONALITY: "nationality, in the old form",
    Kind.GROUP: "group",
    Kind.LANGUAGE: "language",
    Kind.FORM: "form",
    Kind.PLACE: "place",
    Kind.ETHNICITY: "ethnicity",
    Kind.TIME: "time",
    Kind.PROPERTY: "property",
    Kind.MATERIAL: "material",
    Kind.PROCESS: "relation or process",
    Kind.PERSON: "persons",
    Kind.VIEWPOINT: "point of view",
    Kind.SPECIAL_HYPHEN: "special auxiliary",
    Kind.SPECIAL_POINT: "special auxiliary",
    Kind.SPECIAL_APOSTROPHE: "special auxiliary",
    Kind.BORROWED: "notation from outside the UDC",
    Kind.NAME: "name",
}


def as_json(tree: Node) -> dict[str, Any]:
    """Return a tree as nested dictionaries.

    Each node has its `type`, and as `notation` its stretch of the normal form.
    """
    spans: Spans = {}
    normal = write(tree, spans)

    def convert(node: Node) -> dict[str, Any]:
        start, _, end = spans[id(node)]
        data: dict[str, Any] = {"type": node.kind.value, "notation": normal[start:end]}
        if isinstance(node, Connection):
            return data | {"operands": list(map(convert, node.operands))}
        if isinstance(node, UdcGroup):
            data["content"] = convert(node.content)
        else:
            data["number"] = write(strip_auxiliaries(node))
            if node.end:
                data["from"], data["to"] = write_range_ends(node)
        if node.auxiliaries:
            data["auxiliaries"] = list(map(convert, node.auxiliaries))
        if isinstance(node, UdcNumber):
            for auxiliary, cut in zip(data.get("auxiliaries", ()), node.cuts, strict=False):
                auxiliary["after_digits"] = cut
        return data

    return convert(tree)


def write_range_ends(number: UdcNumber) -> tuple[str, str]:
    """Return the first and the last class of a range, each in full and with its signs."""
    return write(UdcNumber(number.kind, number.start)), write(UdcNumber(number.kind, number.end))


def draw_outline(tree: Node) -> Iterator[tuple[str, str]]:
    """Yield a row for each node: its notation behind the lines of the tree, and its label."""

    def draw_rows(data: dict[str, Any], branch: str, indent: str) -> Iterator[tuple[str, str]]:
        label = LABELS[Kind(data["type"])]
        if "from" in data:
            label += f", from {data['from']} to {data['to']}"
        yield branch + data.get("number", data["notation"]), label
        below = data.get("operands") or [data["content"]] if "number" not in data else []
        below += data.get("auxiliaries", [])
        for child in below:
            more = child is not below[-1]
            yield from draw_rows(
                child, indent + ("├─ " if more else "└─ "), indent + ("│  " if more else "   ")
            )

    return draw_rows(as_json(tree), "", "")


class KwocEntry(NamedTuple):
    """One part of a number, as a keyword out of context. The context is the whole number."""

    keyword: str
    kind: Kind
    #: The start and end of the part in the normal form.
    at: tuple[int, int]


def list_kwoc_entries(tree: Node) -> list[KwocEntry]:
    """Return an entry for each distinct part of a number.

    A special auxiliary or a name is entered together with its host, the number that it follows.
    """
    spans: Spans = {}
    write(tree, spans)
    entries: dict[str, KwocEntry] = {}

    def add(part: Node, kind: Kind, start: int, end: int) -> None:
        keyword = write(part)
        entries.setdefault(keyword, KwocEntry(keyword, kind, (start, end)))

    def enter(node: Node, table: Kind | None, shared: list[Node]) -> None:
        if isinstance(node, Connection):
            for operand in node.operands:
                enter(operand, table, shared)
            return
        bound = [other for other in node.auxiliaries if other.kind in BOUND] + shared
        if isinstance(node, UdcNumber):
            start, end, _ = spans[id(node)]
            add(strip_auxiliaries(node), node.kind, start, end)
            inside = table is not None and node.kind is not Kind.MAIN
            for other in bound:
                add(qualify(node, other, inside=inside), other.kind, start, spans[id(other)][2])
        elif node.kind is Kind.GROUP:
            enter(node.content, None, bound)
        else:
            enter(node.content, node.kind, [])
        for other in node.auxiliaries:
            if other.kind not in BOUND:
                enter(other, None, [])

    enter(tree, None, [])
    return list(entries.values())
