"""The classes that a number cites, as the double query needs them.

A class has a component as theme when its keys hold the component's, or when the component is a
range that holds the class's. One interval cannot say all that a part means, so a part also gives
what it implies, at the same place: 821.111-1 implies 82-1, and a range its two ends.
"""

from functools import lru_cache
from itertools import takewhile

from kos.notation.system import Component, KeyRange
from kos.notation.udc.hierarchy import list_hosts_above, qualify
from kos.notation.udc.normal_form import Spans, write
from kos.notation.udc.sort_keys import find_covered_keys, find_last_number
from kos.notation.udc.tree import (
    BOUND,
    CHARACTERISTICS,
    OPEN,
    SPECIAL,
    Connection,
    Kind,
    Node,
    UdcGroup,
    UdcNumber,
    is_in_medicine,
    strip_auxiliaries,
)

_SUFFIXES = SPECIAL | {Kind.BORROWED, *CHARACTERISTICS.values()}
#: No schedule defines auxiliaries at a longer number, and this keeps the components few.
_DEEPEST_HOST = len("821.511.141")
_Cited = tuple[str, KeyRange, bool]


def list_components(tree: Node) -> tuple[Component, ...]:
    """Return the classes that a number cites, in citation order.

    A main number comes before the auxiliaries that lead it.
    """
    spans: Spans = {}
    write(tree, spans)
    found = _ComponentCollector(spans)
    found.visit(tree, None, ())
    return tuple(found.components.values())


class _ComponentCollector:
    """A visitor that collects the components of a tree, each once."""

    def __init__(self, spans: Spans) -> None:
        self._spans = spans
        self.components: dict[str, Component] = {}

    def _add(self, cited: tuple[_Cited, ...], start: int, end: int) -> None:
        for notation, keys, is_range in cited:
            if notation not in self.components:
                self.components[notation] = Component(notation, keys, (start, end), is_range)

    def visit(self, node: Node, table: Kind | None, shared: tuple[UdcNumber, ...]) -> None:
        """Collect the components of a node and of all below it.

        `table` is the auxiliary that the node is in, and `shared` the suffixes of its groups.
        """
        if isinstance(node, Connection):
            for operand in node.operands:
                self.visit(operand, table, shared)
            return
        start, own_end, _ = self._spans[id(node)]
        suffixes = [a for a in node.auxiliaries if isinstance(a, UdcNumber) and a.kind in _SUFFIXES]
        if isinstance(node, UdcGroup):
            if node.kind is Kind.GROUP:
                self.visit(node.content, None, (*suffixes, *shared))
            else:
                self._add(_cite(UdcGroup(node.kind, node.content)), start, own_end)
                self.visit(node.content, node.kind, ())
        # The place in (=1:73) and the main number in (0:791) only serve to name a people or a form.
        elif table in (None, node.kind):
            self._add_number(node, [*suffixes, *shared], table is not None)
        for auxiliary in node.auxiliaries:
            if auxiliary.kind not in BOUND:
                self.visit(auxiliary, None, ())

    def _add_number(self, number: UdcNumber, suffixes: list[UdcNumber], inside: bool) -> None:
        start, end, _ = self._spans[id(number)]
        host = strip_auxiliaries(number)
        if suffixes and not host.end:
            # The narrowest class comes first, so that it can be the base theme.
            chain = suffixes[: 1 + len(list(takewhile(_can_go_on, suffixes)))]
            if len(chain) > 1 and chain[-1].end:
                chain.pop()
            whole = qualify(host, *chain, inside=inside)
            self._add(_cite(whole), start, self._spans[id(chain[-1])][2])
        self._add(_cite(host), start, end)
        for suffix in suffixes:
            self._add(_cite_with_suffix(host, suffix, inside), start, self._spans[id(suffix)][2])


def _can_go_on(suffix: UdcNumber) -> bool:
    return not suffix.end and suffix.kind is not Kind.BORROWED


@lru_cache(maxsize=1 << 16)
def _cite(node: Node) -> tuple[_Cited, ...]:
    """Return the class that a node names and, for a range, its two ends.

    The ends are needed because 63 shares a member with 622/631, yet neither holds the other.
    """
    last = find_last_number(node)
    cited = [(write(node), find_covered_keys(node), bool(last.end))]
    if last.end and node is last:
        for end in (last.start, last.end):
            if end != OPEN:
                cited += _cite(UdcNumber(last.kind, end))
    return tuple(cited)


@lru_cache(maxsize=1 << 16)
def _cite_with_suffix(host: UdcNumber, suffix: UdcNumber, inside: bool) -> tuple[_Cited, ...]:
    """Return `suffix` attached to its host, and to each class above that may define it."""
    hosts = [UdcNumber(host.kind, end) for end in (host.start, host.end) if end and end != OPEN]
    if suffix.kind in SPECIAL or (suffix.kind is not Kind.BORROWED and is_in_medicine(host)):
        hosts += (above for above in list_hosts_above(host) if len(above.start) <= _DEEPEST_HOST)
    ends = [UdcNumber(suffix.kind, end) for end in (suffix.start, suffix.end) if suffix.end]
    return tuple(
        _cite(qualify(above, member, inside=inside))[0]
        for above in hosts
        for member in (suffix, *ends)
    )
