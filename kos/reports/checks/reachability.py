"""Whether links lead from one node to another, in a graph that may have cycles.

A SPARQL property path walks the graph again for each pair that it is asked about, which takes
quadratic time in a deep or wide hierarchy. This walks it once.
"""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from kos.vocab import Term


class Reachability:
    """An index of which nodes lead to which.

    It answers at once for a tree, and with a short search where classes have several parents.
    """

    def __init__(self, links: Iterable[tuple[Term, Term]]) -> None:
        """Index the links, each of which leads from a node to the one above it."""
        ids: dict[Term, int] = {}
        pairs = [(ids.setdefault(a, len(ids)), ids.setdefault(b, len(ids))) for a, b in links]
        # The nodes of a cycle all reach one another, so they are treated as one group.
        groups = _group_cycles(pairs, len(ids))
        self._groups = {node: groups[id] for node, id in ids.items()}
        self._cyclic: set[int] = set()
        self._above: dict[int, set[int]] = {group: set() for group in groups}
        below: dict[int, list[int]] = {group: [] for group in groups}
        for lower, upper in pairs:
            if groups[lower] == groups[upper]:
                self._cyclic.add(groups[lower])
            else:
                self._above[groups[lower]].add(groups[upper])
                below[groups[upper]].append(groups[lower])

        # Groups are numbered as a walk down from the top leaves them. All from `_first` to a
        # group's own number are under it, and none outside `_lowest` to its own number is.
        self._number: dict[int, int] = {}
        self._first: dict[int, int] = {}
        self._lowest: dict[int, int] = {}
        waiting = [(group, False) for group, above in self._above.items() if not above]
        while waiting:
            group, is_leaving = waiting.pop()
            if is_leaving:
                self._number[group] = len(self._number)
                lowest_below = [self._lowest[lower] for lower in below[group]]
                self._lowest[group] = min([self._number[group], *lowest_below])
            elif group not in self._first:
                self._first[group] = len(self._number)
                waiting.append((group, True))
                waiting += [(lower, False) for lower in below[group]]

    def leads_to(self, start: Term, end: Term) -> bool:
        """Return whether one or more links lead from `start` to `end`."""
        if start not in self._groups or end not in self._groups:
            return False
        origin, goal = self._groups[start], self._groups[end]
        if origin == goal:
            return goal in self._cyclic
        waiting, seen = [origin], {origin}
        while waiting:
            group = waiting.pop()
            if self._first[goal] <= self._number[group] <= self._number[goal]:
                return True
            if self._lowest[goal] <= self._number[group] < self._number[goal]:
                waiting += self._above[group] - seen
                seen |= self._above[group]
        return False


def _group_cycles(links: list[tuple[int, int]], size: int) -> list[int]:
    """Return a number for each node, which the nodes that reach one another share."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for start, end in links:
        sorter.add(start, end)
    try:
        sorter.prepare()
    except CycleError:
        # Imported here, since that takes longer than checking a small scheme.
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        matrix = coo_array(([True] * len(links), tuple(zip(*links, strict=True))), (size, size))
        _, groups = connected_components(matrix, connection="strong")
        return [int(group) for group in groups]
    return list(range(size))
