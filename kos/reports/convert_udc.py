"""Abridging a UDC number part by part."""

from collections.abc import Callable, Container

from kos.errors import KosError
from kos.notation import udc
from kos.notation.udc import Connection, Group, Kind, Node, UdcNumber
from kos.notation.udc.hierarchy import list_hosts_above, qualify, truncate
from kos.notation.udc.tree import BOUND, OPEN, strip_auxiliaries, walk


class CompoundConverter:
    def __init__(self, retained: Container[str], home: Callable[[str], str | None]) -> None:
        """`home` gives the number of the narrowest retained class that takes a number in."""
        self._retained, self._home = retained, home

    def abridge(self, number: str) -> tuple[str, bool]:
        """Its abridged form, and whether each of its main numbers had a class to go to."""
        if number in self._retained:
            return number, True
        tree = udc.parse(number).tree
        mains = (n for n in walk(tree) if isinstance(n, UdcNumber) and n.kind is Kind.MAIN)
        return udc.write(self._node(tree)), all(
            self._shorter(strip_auxiliaries(main)) for main in mains
        )

    def _node(self, node: Node) -> Node:
        if udc.write(node) in self._retained:
            return node
        if isinstance(node, Connection):
            if node.kind is Kind.NATIONALITY or _names_a_people(node):
                return node._replace(
                    operands=(node.operands[0], *map(self._node, node.operands[1:]))
                )
            operands = tuple(dict.fromkeys(map(self._node, node.operands)))
            return node._replace(operands=operands) if len(operands) > 1 else operands[0]
        if isinstance(node, Group):
            content = self._node(node.content)
            auxiliaries = self._auxiliaries(None, node.auxiliaries)
            # Brackets around what has become one number say nothing.
            if isinstance(content, UdcNumber) and not content.auxiliaries:
                return content._replace(auxiliaries=auxiliaries)
            return Group(node.kind, content, auxiliaries)
        host = self._shorter(strip_auxiliaries(node)) or strip_auxiliaries(node)
        auxiliaries = self._auxiliaries(host, node.auxiliaries)
        digits = len(host.start.replace(".", ""))
        in_place = len(auxiliaries) == len(node.auxiliaries) and not host.end
        cuts = tuple(cut for cut in node.cuts if in_place and cut < digits)
        return host._replace(auxiliaries=auxiliaries, cuts=cuts)

    def _auxiliaries(
        self, host: UdcNumber | None, auxiliaries: tuple[Node, ...]
    ) -> tuple[Node, ...]:
        kept = (self._bound(host, a) if a.kind in BOUND else self._node(a) for a in auxiliaries)
        return tuple(dict.fromkeys(auxiliary for auxiliary in kept if auxiliary))

    def _bound(self, host: UdcNumber | None, auxiliary: Node) -> Node | None:
        """A special auxiliary or a name stays as far as the view lists it for its host."""
        if host is None or not isinstance(auxiliary, UdcNumber):
            return None
        for shorter in (strip_auxiliaries(auxiliary), *truncate(auxiliary)):
            for above in (host, *list_hosts_above(host)):
                if udc.write(qualify(above, shorter)) in self._retained:
                    return shorter
        return None

    def _shorter(self, number: UdcNumber) -> UdcNumber | None:
        if udc.write(number) in self._retained:
            return number
        if number.end and OPEN not in (number.start, number.end):
            first, last = (self._shorter(UdcNumber(number.kind, e)) for e in number[1:3])
            if first and last:
                end = last.end or last.start
                if first == last or first.start.startswith(end):
                    return last
                return (
                    first
                    if end.startswith(first.start)
                    else UdcNumber(number.kind, first.start, end)
                )
        if found := _plain(self._home(udc.write(number)), number.kind):
            return found
        return next((n for n in truncate(number) if udc.write(n) in self._retained), None)


def _names_a_people(node: Connection) -> bool:
    """In (=1:73) the 1 is no class to be shortened, but says that a place follows."""
    return node.operands[0] == UdcNumber(Kind.ETHNICITY, "1")


def _plain(notation: str | None, kind: Kind) -> UdcNumber | None:
    """A class that can stand in a classmark, as the heading (...) of a table cannot."""
    try:
        tree = udc.parse(notation).tree if notation and OPEN not in notation else None
    except KosError:
        return None
    return strip_auxiliaries(tree) if isinstance(tree, UdcNumber) and tree.kind is kind else None
