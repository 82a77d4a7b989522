"""Search by structure: does a query find a classmark?

Both are flattened first: every operand gets the auxiliaries that it has in effect, as key ranges.
An index that holds the terms of each classmark can find the candidates for a query by looking
for one term with all the facets of each of the query's; `finds` then decides.
"""

from collections.abc import Iterator
from typing import NamedTuple

from kos.notation.system import KeyRange
from kos.notation.udc.sort_keys import find_covered_keys, find_last_number
from kos.notation.udc.themes import list_components
from kos.notation.udc.tree import (
    Connection,
    Kind,
    Node,
    UdcGroup,
    UdcNumber,
    strip_auxiliaries,
    walk,
)

_NAMED_BY_ANOTHER_TABLE = (Kind.FORM, Kind.ETHNICITY)


class Facet(NamedTuple):
    """A main number, an auxiliary or a name. The keys of different tables never meet."""

    covers: KeyRange
    is_range: bool

    def finds(self, other: "Facet") -> bool:
        """Return whether `other` is within this class, or is a range that shares a member."""
        if other.is_range:
            return self.covers.low < other.covers.high and other.covers.low < self.covers.high
        return self.covers.holds(other.covers)


class Operand(NamedTuple):
    """The facets of one operand: its own number, then its auxiliaries and those of its groups."""

    facets: tuple[Facet, ...]

    def finds(self, other: "Operand") -> bool:
        """Return whether each facet of this operand finds a facet of `other`."""
        return all(any(map(facet.finds, other.facets)) for facet in self.facets)


class _Joined(NamedTuple):
    """Operands or further groups of them, joined by one kind of sign."""

    kind: Kind
    parts: "tuple[_Shape, ...]"


_Shape = Operand | _Joined


def list_terms(tree: Node, *, query: bool = False) -> list[Operand]:
    """Return the operands of a tree, each with its facets.

    A classmark's terms hold all that it can be found by; a `query`'s only what it asks for.
    """
    return [
        shape for shape in _walk_shape(_make_shape(tree, (), query)) if isinstance(shape, Operand)
    ]


def flatten(classmark: Node) -> tuple[str, list[Operand]]:
    """Return the pattern in which a classmark's terms are joined, and the terms.

    `finds` depends on nothing else, so classmarks that agree in these need only one test.
    """
    shape = _make_shape(classmark, (), False)
    return _write_pattern(shape), [part for part in _walk_shape(shape) if isinstance(part, Operand)]


def _write_pattern(shape: _Shape) -> str:
    if isinstance(shape, Operand):
        return "."
    return f"{shape.kind}({''.join(map(_write_pattern, shape.parts))})"


def finds(query: Node, classmark: Node) -> bool:
    """Return whether a search for `query` finds `classmark`."""
    return _finds(_make_shape(query, (), True), _make_shape(classmark, (), False))


def _make_facet(node: Node) -> Facet:
    return Facet(find_covered_keys(node), bool(find_last_number(node).end))


def _list_facets(node: Node, query: bool) -> list[Facet]:
    """Return the facets of one number, or of one auxiliary with all that is inside it."""
    if isinstance(node, Connection):
        return [facet for operand in node.operands for facet in _list_facets(operand, query)]
    if isinstance(node, UdcNumber):
        own = [_make_facet(strip_auxiliaries(node))]
    elif node.kind is Kind.GROUP:
        own = _list_facets(node.content, query)
    elif not query:
        own = _list_implied_facets(UdcGroup(node.kind, node.content))
    else:
        own = [_make_facet(member) for member in _list_members(node.kind, node.content)]
    return own + [facet for other in node.auxiliaries for facet in _list_facets(other, query)]


def _list_implied_facets(auxiliary: UdcGroup) -> list[Facet]:
    implied = [Facet(found.covers, found.is_range) for found in list_components(auxiliary)]
    implied += map(_make_facet, _list_members(auxiliary.kind, auxiliary.content))
    return list(dict.fromkeys(implied))


def _list_members(table: Kind, content: Node) -> Iterator[Node]:
    """Yield what an auxiliary asks for: (44+460) has two members, but (=1:73) is one thing."""
    if isinstance(content, Connection) and (
        content.kind is Kind.ADDITION or table not in _NAMED_BY_ANOTHER_TABLE
    ):
        for operand in content.operands:
            yield from _list_members(table, operand)
    else:
        yield UdcGroup(table, content)


def _has_subject(node: Node) -> bool:
    """Return whether the node is a square group of main numbers, as in 339[633.73]."""
    if not (isinstance(node, UdcGroup) and node.kind is Kind.GROUP):
        return False
    return any(part.kind is Kind.MAIN for part in walk(node.content))


def _make_shape(node: Node, shared: tuple[Facet, ...], query: bool) -> _Shape:
    if isinstance(node, Connection):
        return _join(node.kind, [_make_shape(operand, shared, query) for operand in node.operands])
    related = [
        _make_shape(other, shared, query) for other in node.auxiliaries if _has_subject(other)
    ]
    own = tuple(other for other in node.auxiliaries if not _has_subject(other))
    if isinstance(node, UdcGroup) and node.kind is Kind.GROUP:
        added = [facet for other in own for facet in _list_facets(other, query)]
        shape = _make_shape(node.content, (*added, *shared), query)
    else:
        shape = Operand((*_list_facets(_replace_auxiliaries(node, own), query), *shared))
    return _join(Kind.RELATION, [shape, *related]) if related else shape


def _replace_auxiliaries(node: UdcNumber | UdcGroup, auxiliaries: tuple[Node, ...]) -> Node:
    plain = strip_auxiliaries(node) if isinstance(node, UdcNumber) else node
    return plain._replace(auxiliaries=auxiliaries)


def _join(kind: Kind, parts: list[_Shape]) -> _Joined:
    """Join the parts, merging groups of the same kind, since [1:2]:3 is 1:2:3."""
    return _Joined(kind, tuple(inner for part in parts for inner in _spread(part, (kind,))))


def _spread(shape: _Shape, kinds: tuple[Kind, ...]) -> Iterator[_Shape]:
    if isinstance(shape, _Joined) and shape.kind in kinds:
        for part in shape.parts:
            yield from _spread(part, kinds)
    else:
        yield shape


def _walk_shape(shape: _Shape) -> Iterator[_Shape]:
    yield shape
    if isinstance(shape, _Joined):
        for part in shape.parts:
            yield from _walk_shape(part)


def _finds(query: _Shape, classmark: _Shape) -> bool:
    if isinstance(query, Operand):
        return any(
            isinstance(part, Operand) and query.finds(part) for part in _walk_shape(classmark)
        )
    return any(isinstance(part, _Joined) and _fits(query, part) for part in _walk_shape(classmark))


def _fits(query: _Joined, joined: _Joined) -> bool:
    """Return whether each part of the query finds a part of `joined`, as their signs allow."""
    if query.kind is joined.kind is Kind.FIXED_RELATION:
        rest = iter(joined.parts)
        return all(any(_finds(wanted, part) for part in rest) for wanted in query.parts)
    if query.kind is joined.kind and _can_assign(query.parts, joined.parts):
        return True
    # A fixed relation is a relation too.
    parts = tuple(_spread(joined, (Kind.RELATION, Kind.FIXED_RELATION)))
    widened = len(parts) > len(joined.parts) or joined.kind is Kind.FIXED_RELATION
    return query.kind is Kind.RELATION and widened and _can_assign(query.parts, parts)


def _can_assign(wanted: tuple[_Shape, ...], parts: tuple[_Shape, ...]) -> bool:
    """Return whether each of `wanted` finds a part of its own, by a search of augmenting paths."""
    if len(wanted) > len(parts):
        return False
    options = [[at for at, part in enumerate(parts) if _finds(one, part)] for one in wanted]
    holders: dict[int, int] = {}

    def place(one: int, tried: set[int]) -> bool:
        for at in options[one]:
            if at not in tried:
                tried.add(at)
                if at not in holders or place(holders[at], tried):
                    holders[at] = one
                    return True
        return False

    return all(place(one, set()) for one in range(len(wanted)))
