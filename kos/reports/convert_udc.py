"""Abridging a UDC number part by part."""

from collections.abc import Callable, Container

from kos.errors import KosError
from kos.notation import udc
from kos.notation.udc import Connection, Kind, Node, UdcGroup, UdcNumber
from kos.notation.udc.hierarchy import list_hosts_above, qualify, truncate
from kos.notation.udc.tree import BOUND, OPEN, strip_auxiliaries, walk


class CompoundConverter:
    """A converter of UDC numbers to the form that they have in one view."""

    def __init__(
        self, retained: Container[str], find_retained: Callable[[str], str | None]
    ) -> None:
        """Prepare to convert to the `retained` numbers of a view.

        `find_retained` gives the number of the narrowest retained class that covers a number.
        """
        self._retained, self._find_retained = retained, find_retained

    def abridge(self, number: str) -> tuple[str, bool]:
        """Return a number's abridged form, and whether each main number had a class to go to."""
        if number in self._retained:
            return number, True
        tree = udc.parse(number).tree
        mains = (n for n in walk(tree) if isinstance(n, UdcNumber) and n.kind is Kind.MAIN)
        return udc.write(self._abridge_node(tree)), all(
            self._shorten(strip_auxiliaries(main)) for main in mains
        )

    def _abridge_node(self, node: Node) -> Node:
        if udc.write(node) in self._retained:
            return node
        if isinstance(node, Connection):
            if node.kind is Kind.NATIONALITY or _names_a_people(node):
                return node._replace(
                    operands=(node.operands[0], *map(self._abridge_node, node.operands[1:]))
                )
            operands = tuple(dict.fromkeys(map(self._abridge_node, node.operands)))
            return node._replace(operands=operands) if len(operands) > 1 else operands[0]
        if isinstance(node, UdcGroup):
            content = self._abridge_node(node.content)
            auxiliaries = self._abridge_auxiliaries(None, node.auxiliaries)
            # Brackets around what has become one number say nothing.
            if isinstance(content, UdcNumber) and not content.auxiliaries:
                return content._replace(auxiliaries=auxiliaries)
            return UdcGroup(node.kind, content, auxiliaries)
        host = self._shorten(strip_auxiliaries(node)) or strip_auxiliaries(node)
        auxiliaries = self._abridge_auxiliaries(host, node.auxiliaries)
        digits = len(host.start.replace(".", ""))
        in_place = len(auxiliaries) == len(node.auxiliaries) and not host.end
        cuts = tuple(cut for cut in node.cuts if in_place and cut < digits)
        return host._replace(auxiliaries=auxiliaries, cuts=cuts)

    def _abridge_auxiliaries(
        self, host: UdcNumber | None, auxiliaries: tuple[Node, ...]
    ) -> tuple[Node, ...]:
        abridged = (
            self._abridge_bound(host, a) if a.kind in BOUND else self._abridge_node(a)
            for a in auxiliaries
        )
        return tuple(dict.fromkeys(auxiliary for auxiliary in abridged if auxiliary))

    def _abridge_bound(self, host: UdcNumber | None, auxiliary: Node) -> Node | None:
        """Return as much of a special auxiliary or name as the view lists for its host."""
        if host is None or not isinstance(auxiliary, UdcNumber):
            return None
        for shorter in (strip_auxiliaries(auxiliary), *truncate(auxiliary)):
            for above in (host, *list_hosts_above(host)):
                if udc.write(qualify(above, shorter)) in self._retained:
                    return shorter
        return None

    def _shorten(self, number: UdcNumber) -> UdcNumber | None:
        """Return the retained form of one number or range, or None if it has none."""
        if udc.write(number) in self._retained:
            return number
        if number.end and OPEN not in (number.start, number.end):
            first, last = (self._shorten(UdcNumber(number.kind, e)) for e in number[1:3])
            if first and last:
                end = last.end or last.start
                if first == last or first.start.startswith(end):
                    return last
                if end.startswith(first.start):
                    return first
                return UdcNumber(number.kind, first.start, end)
        if found := _parse_simple(self._find_retained(udc.write(number)), number.kind):
            return found
        return next((n for n in truncate(number) if udc.write(n) in self._retained), None)


def _names_a_people(node: Connection) -> bool:
    """Return whether a node is like (=1:73), whose 1 is not a class but says a place follows."""
    return node.operands[0] == UdcNumber(Kind.ETHNICITY, "1")


def _parse_simple(notation: str | None, kind: Kind) -> UdcNumber | None:
    """Return a class's number if it is of that kind and can stand in a classmark, or None.

    The heading (...) of a table cannot.
    """
    try:
        tree = udc.parse(notation).tree if notation and OPEN not in notation else None
    except KosError:
        return None
    return strip_auxiliaries(tree) if isinstance(tree, UdcNumber) and tree.kind is kind else None
