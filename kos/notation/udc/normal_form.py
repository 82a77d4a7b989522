"""The normal form: the one way to write a tree. It keeps the order in which parts were cited."""

from collections.abc import Iterator

from kos.notation.udc.tree import CHARACTERISTICS, Connection, Kind, Node, UdcGroup, UdcNumber

#: For the `id` of each node: where it starts, where its own digits end, and where it ends.
Spans = dict[int, tuple[int, int, int]]

_SIGNS = {
    Kind.ADDITION: "+",
    Kind.RELATION: ":",
    Kind.FIXED_RELATION: "::",
    Kind.NATIONALITY: ".",
    Kind.LANGUAGE: "=",
    Kind.ETHNICITY: "=",
    **dict.fromkeys((*CHARACTERISTICS.values(), Kind.SPECIAL_HYPHEN), "-"),
    Kind.VIEWPOINT: ".",
    Kind.SPECIAL_POINT: ".",
    Kind.SPECIAL_APOSTROPHE: "'",
    Kind.BORROWED: "*",
}
DELIMITERS = {
    Kind.GROUP: ("[", "]"),
    **dict.fromkeys((Kind.FORM, Kind.PLACE, Kind.ETHNICITY), ("(", ")")),
    Kind.TIME: ('"', '"'),
}
_NEVER_SHORTENED = (Kind.TIME, Kind.BORROWED)


def write(node: Node, spans: Spans | None = None) -> str:
    """Return a node's normal form, as it is written on its own.

    If `spans` is given, it is filled with the places of the node's parts.
    """
    return _write(node, None, False, 0, spans)


def list_interruptions(number: UdcNumber) -> Iterator[tuple[str, Node]]:
    """Yield each auxiliary that leads or interrupts a number, with the digits just before it."""
    done = 0
    for cut, auxiliary in zip(number.cuts, number.auxiliaries, strict=False):
        end = cut + max(cut - 1, 0) // 3
        yield number.start[done:end], auxiliary
        done = end


def _write(node: Node, table: Kind | None, inner: bool, at: int, spans: Spans | None) -> str:
    """Return the text of a node that starts at offset `at`.

    `table` is the auxiliary that the node is in; its `inner` operands share its delimiters.
    """
    if isinstance(node, Connection):
        sign, text = _SIGNS[node.kind], ""
        for operand in node.operands:
            text += sign if text else ""
            text += _write(operand, table, inner, at + len(text), spans)
        auxiliaries: tuple[Node, ...] = ()
    elif isinstance(node, UdcGroup):
        opening, closing = DELIMITERS[node.kind]
        within = None if node.kind is Kind.GROUP else node.kind
        text = opening + _write(node.content, within, bool(within), at + 1, spans) + closing
        auxiliaries = node.auxiliaries
    else:
        text, auxiliaries = _write_digits(node), node.auxiliaries
        if node.cuts:
            rest, text = text, ""
            for digits, auxiliary in list_interruptions(node):
                text, rest = text + digits, rest[len(digits) :]
                text += _write(auxiliary, None, False, at + len(text), spans)
            text, auxiliaries = text + rest, auxiliaries[len(node.cuts) :]
        elif node.kind in DELIMITERS and not (inner or table is node.kind is Kind.ETHNICITY):
            text = text.join(DELIMITERS[node.kind])
    own = len(text)
    for auxiliary in auxiliaries:
        text += _write(auxiliary, table, False, at + len(text), spans)
    if spans is not None:
        spans[id(node)] = (at, at + own, at + len(text))
    return text


def _write_digits(number: UdcNumber) -> str:
    sign, start, end = _SIGNS.get(number.kind, ""), number.start, number.end
    if not end:
        return sign + start
    shared = start.rpartition(".")[0]
    if shared and end.startswith(shared + ".") and number.kind not in _NEVER_SHORTENED:
        return f"{sign}{start}/{end[len(shared) :]}"
    return f"{sign}{start}/{sign}{end}"
