"""Broader queries, nearest first: what to offer when a query finds nothing."""

import heapq
from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import TypeVar

from kos.notation.udc.hierarchy import list_broader, truncate
from kos.notation.udc.matcher import finds
from kos.notation.udc.normal_form import write
from kos.notation.udc.query import All, Either, Not, Query, Sought, Words, list_sought_numbers
from kos.notation.udc.tree import Connection, Kind, Node, UdcNumber, walk
from kos.notation.udc.verdict import check

T = TypeVar("T")

#: The cost of each change: how far it takes a query from what was asked.
_CUT_A_DIGIT, _LOOSEN_A_SIGN, _DROP_A_PART = 1, 1, 4
#: The ways to widen multiply. After so many tries, or with more parts than this, each number is
#: only cut from the right.
_TRIES, _FEW_PARTS = 60, 12


def widen_query(query: Query) -> Iterator[Query]:
    """Yield queries that find more than this one does, nearest first."""
    if _count_parts(query) <= _FEW_PARTS:
        yield from islice(_list_by_distance(query), _TRIES)
    for tree in islice(list_sought_numbers(query), _FEW_PARTS):
        cut = [tree, *list_broader(tree)]
        # The last few are the top classes, which nearly any catalogue has.
        yield from filter(None, map(_reparse, cut[:_FEW_PARTS] + cut[_FEW_PARTS:][-_FEW_PARTS:]))


def _count_parts(query: Query) -> int:
    if isinstance(query, Sought):
        return sum(isinstance(node, UdcNumber) for node in walk(query.tree))
    if isinstance(query, Words):
        return len(query.text.split())
    return (
        _count_parts(query.operand)
        if isinstance(query, Not)
        else sum(map(_count_parts, query.operands))
    )


def _list_by_distance(query: Query) -> Iterator[Query]:
    """Yield every broader query once, in the order of the total cost of its changes."""
    order, seen = count(1), set()
    waiting = [(0, 0, query)]
    while waiting:
        distance, _, nearest = heapq.heappop(waiting)
        if nearest in seen:
            continue
        seen.add(nearest)
        if distance:
            yield nearest
        for step, wider in _widen_query_once(nearest):
            heapq.heappush(waiting, (distance + step, next(order), wider))


def _reparse(tree: Node) -> Sought | None:
    """Return the query that a tree's text parses as, since an offer must work when typed."""
    parsed = check(write(tree), partial=True).parsed
    return Sought(parsed.tree) if parsed else None


def _widen_query_once(query: Query) -> Iterator[tuple[int, Query]]:
    """Yield each query that is one change broader, after the cost of that change."""
    if isinstance(query, Sought):
        for step, tree in _widen_tree_once(query.tree):
            if (wider := _reparse(tree)) and finds(wider.tree, query.tree):
                yield step, wider
        if isinstance(query.tree, Connection):
            apart = [_reparse(operand) for operand in query.tree.operands]
            if all(apart):
                yield _LOOSEN_A_SIGN, All(tuple(filter(None, apart)))
    elif isinstance(query, Words):
        if isinstance(query.meaning, All):
            yield from _widen_query_once(query.meaning)
    elif isinstance(query, All | Either):
        for step, operands in _change_one_part(query.operands, _widen_query_once):
            if isinstance(query, All) or len(operands) == len(query.operands):
                yield step, type(query)(operands) if operands[1:] else operands[0]


def _widen_tree_once(node: Node) -> Iterator[tuple[int, Node]]:
    """Yield each tree that is one change broader, after the cost of that change."""
    if isinstance(node, Connection):
        if node.kind is Kind.FIXED_RELATION:
            yield _LOOSEN_A_SIGN, node._replace(kind=Kind.RELATION)
        for step, operands in _change_one_part(node.operands, _widen_tree_once):
            yield step, Connection(node.kind, operands) if operands[1:] else operands[0]
        return
    if isinstance(node, UdcNumber):
        node = node._replace(cuts=())
    for step, auxiliaries in _change_one_part(node.auxiliaries, _widen_tree_once):
        yield step, node._replace(auxiliaries=auxiliaries)
    if isinstance(node, UdcNumber):
        for above in islice(truncate(node), 1):
            yield _CUT_A_DIGIT, above._replace(auxiliaries=node.auxiliaries)
    else:
        for step, content in _widen_tree_once(node.content):
            yield step, node._replace(content=content)


def _change_one_part(
    parts: tuple[T, ...], widen: Callable[[T], Iterator[tuple[int, T]]]
) -> Iterator[tuple[int, tuple[T, ...]]]:
    """Yield the parts with one widened or dropped, after the cost of that change.

    The last cited matters least, so it is changed first.
    """
    for at in reversed(range(len(parts))):
        for step, wider in widen(parts[at]):
            yield step, (*parts[:at], wider, *parts[at + 1 :])
        yield _DROP_A_PART, parts[:at] + parts[at + 1 :]
