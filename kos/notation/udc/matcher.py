"""Search by structure: does a query find a classmark?

Both are flattened first: every operand gets the auxiliaries that it has in effect, as key ranges.
An index that holds the `terms` of each classmark can find the candidates for a query by looking
for one term with all the facets of each of the query's; `finds` then decides.
"""

from collections.abc import Iterator
from typing import NamedTuple

from kos.notation.system import KeyRange
from kos.notation.udc.sort_keys import covers, last_number
from kos.notation.udc.themes import list_components
from kos.notation.udc.tree import Connection, Group, Kind, Node, UdcNumber, strip_auxiliaries, walk

_NAMED_BY_ANOTHER_TABLE = (Kind.FORM, Kind.ETHNICITY)


class Facet(NamedTuple):
    """A main number, an auxiliary or a name. The keys of different tables never meet."""

    covers: KeyRange
    is_range: bool

    def finds(self, other: "Facet") -> bool:
        """A class finds what is narrower, and any range that shares a member with it."""
        if other.is_range:
            return self.covers.low < other.covers.high and other.covers.low < self.covers.high
        return self.covers.holds(other.covers)


class Operand(NamedTuple):
    """One operand: its own number first, then its auxiliaries and those of its groups."""

    facets: tuple[Facet, ...]

    def finds(self, other: "Operand") -> bool:
        return all(any(map(facet.finds, other.facets)) for facet in self.facets)


class _Joined(NamedTuple):
    kind: Kind
    parts: "tuple[_Shape, ...]"


_Shape = Operand | _Joined


def list_terms(tree: Node, *, query: bool = False) -> list[Operand]:
    """A classmark's terms hold all that it can be found by; a `query`'s only what it asks for."""
    return [shape for shape in _within(_shape(tree, (), query)) if isinstance(shape, Operand)]


def flatten(classmark: Node) -> tuple[str, list[Operand]]:
    """How its terms are joined, and the terms. `finds` depends on nothing else."""
    shape = _shape(classmark, (), False)
    return _pattern(shape), [part for part in _within(shape) if isinstance(part, Operand)]


def _pattern(shape: _Shape) -> str:
    if isinstance(shape, Operand):
        return "."
    return f"{shape.kind}({''.join(map(_pattern, shape.parts))})"


def finds(query: Node, classmark: Node) -> bool:
    return _finds(_shape(query, (), True), _shape(classmark, (), False))


def _facet(node: Node) -> Facet:
    return Facet(covers(node), bool(last_number(node).end))


def _facets(node: Node, query: bool) -> list[Facet]:
    """Of one number, or of one auxiliary with all that is inside it."""
    if isinstance(node, Connection):
        return [facet for operand in node.operands for facet in _facets(operand, query)]
    if isinstance(node, UdcNumber):
        own = [_facet(strip_auxiliaries(node))]
    elif node.kind is Kind.GROUP:
        own = _facets(node.content, query)
    elif not query:
        own = _implied(Group(node.kind, node.content))
    else:
        own = [_facet(member) for member in _members(node.kind, node.content)]
    return own + [facet for other in node.auxiliaries for facet in _facets(other, query)]


def _implied(auxiliary: Group) -> list[Facet]:
    implied = [Facet(found.covers, found.is_range) for found in list_components(auxiliary)]
    implied += map(_facet, _members(auxiliary.kind, auxiliary.content))
    return list(dict.fromkeys(implied))


def _members(table: Kind, content: Node) -> Iterator[Node]:
    """(44+460) asks for (44) and for (460), in any order; (=1:73) is one thing."""
    if isinstance(content, Connection) and (
        content.kind is Kind.ADDITION or table not in _NAMED_BY_ANOTHER_TABLE
    ):
        for operand in content.operands:
            yield from _members(table, operand)
    else:
        yield Group(table, content)


def _has_subject(node: Node) -> bool:
    """Whether this is a square group of main numbers, as that of 339[633.73] is."""
    if not (isinstance(node, Group) and node.kind is Kind.GROUP):
        return False
    return any(part.kind is Kind.MAIN for part in walk(node.content))


def _shape(node: Node, shared: tuple[Facet, ...], query: bool) -> _Shape:
    if isinstance(node, Connection):
        return _joined(node.kind, [_shape(operand, shared, query) for operand in node.operands])
    related = [_shape(other, shared, query) for other in node.auxiliaries if _has_subject(other)]
    own = tuple(other for other in node.auxiliaries if not _has_subject(other))
    if isinstance(node, Group) and node.kind is Kind.GROUP:
        added = [facet for other in own for facet in _facets(other, query)]
        shape = _shape(node.content, (*added, *shared), query)
    else:
        shape = Operand((*_facets(_with(node, own), query), *shared))
    return _joined(Kind.RELATION, [shape, *related]) if related else shape


def _with(node: UdcNumber | Group, auxiliaries: tuple[Node, ...]) -> Node:
    plain = strip_auxiliaries(node) if isinstance(node, UdcNumber) else node
    return plain._replace(auxiliaries=auxiliaries)


def _joined(kind: Kind, parts: list[_Shape]) -> _Joined:
    """[1:2]:3 is 1:2:3."""
    return _Joined(kind, tuple(inner for part in parts for inner in _spread(part, (kind,))))


def _spread(shape: _Shape, kinds: tuple[Kind, ...]) -> Iterator[_Shape]:
    if isinstance(shape, _Joined) and shape.kind in kinds:
        for part in shape.parts:
            yield from _spread(part, kinds)
    else:
        yield shape


def _within(shape: _Shape) -> Iterator[_Shape]:
    yield shape
    if isinstance(shape, _Joined):
        for part in shape.parts:
            yield from _within(part)


def _finds(query: _Shape, classmark: _Shape) -> bool:
    if isinstance(query, Operand):
        return any(isinstance(part, Operand) and query.finds(part) for part in _within(classmark))
    return any(isinstance(part, _Joined) and _fits(query, part) for part in _within(classmark))


def _fits(query: _Joined, joined: _Joined) -> bool:
    if query.kind is joined.kind is Kind.FIXED_RELATION:
        rest = iter(joined.parts)
        return all(any(_finds(wanted, part) for part in rest) for wanted in query.parts)
    if query.kind is joined.kind and _assignable(query.parts, joined.parts):
        return True
    # A fixed relation is a relation too.
    parts = tuple(_spread(joined, (Kind.RELATION, Kind.FIXED_RELATION)))
    widened = len(parts) > len(joined.parts) or joined.kind is Kind.FIXED_RELATION
    return query.kind is Kind.RELATION and widened and _assignable(query.parts, parts)


def _assignable(wanted: tuple[_Shape, ...], parts: tuple[_Shape, ...]) -> bool:
    """Whether each of the `wanted` finds a part of its own: matching by augmenting paths."""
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
