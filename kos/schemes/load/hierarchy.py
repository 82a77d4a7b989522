"""The tree that SKOS links make, once loops are cut so that every class can be reached."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from pyoxigraph import Literal

from kos.notation.system import NotationSystem
from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import KOS, SKOS, XSD, Node


def choose_number(graph: MemoryGraph, concept: Node, system: NotationSystem) -> str:
    """Return the number that a class goes by, in its normal form, or "" if it has none."""
    notation = choose_notation(graph, concept)
    return notation and system.spelling(notation)


def choose_notation(graph: MemoryGraph, concept: Node) -> str:
    """Return the notation that loading preferred, or else the first by `rank_notation`, or ""."""
    notations = graph.literals(concept, SKOS.notation)
    if len(notations) < 2:
        return notations[0].value if notations else ""
    preferred = [n for n in notations if n in graph.values(concept, KOS.preferredNotation)]
    return min(preferred or notations, key=rank_notation).value


def rank_notation(notation: Literal) -> tuple[bool, str]:
    """Return a key by which a notation with a datatype comes last, as being another scheme's."""
    return notation.datatype != XSD.string, notation.value


def sort_for_filing(graph: MemoryGraph, concepts: Iterable[Node]) -> list[Node]:
    """Return the classes in the order of their `kos:sortKey`."""
    return sorted(concepts, key=lambda c: (graph.text(c, KOS.sortKey) or "", c.value))


@dataclass
class Hierarchy:
    """The parents and children of all classes of a graph."""

    #: Every class with its parents, both in filing order. These links form no loop.
    parents: dict[Node, list[Node]]
    #: The links from child to parent that were left out, because each closed a loop.
    cut: list[tuple[Node, Node]] = field(default_factory=list)

    @staticmethod
    def of(graph: MemoryGraph, concepts: list[Node]) -> "Hierarchy":
        """Return the hierarchy that `skos:broader` makes, with its loops cut.

        `concepts` must be in filing order, so that a loop is always cut at the same link.
        """
        rank = {concept: position for position, concept in enumerate(concepts)}
        parents = {
            concept: sorted(
                (node for node in graph.nodes(concept, SKOS.broader) if node in rank),
                key=rank.__getitem__,
            )
            for concept in concepts
        }
        hierarchy = Hierarchy(parents)
        hierarchy._cut_loops()
        return hierarchy

    @cached_property
    def children(self) -> dict[Node, list[Node]]:
        """The children of each class, in filing order."""
        children: dict[Node, list[Node]] = {concept: [] for concept in self.parents}
        for concept, parents in self.parents.items():
            for parent in parents:
                children[parent].append(concept)
        return children

    def list_tops(self, graph: MemoryGraph) -> list[Node]:
        """Return the classes with no parent that are in use, or lead to one that is."""
        return [c for c, above in self.parents.items() if not above and self._is_needed(graph, c)]

    def _is_needed(self, graph: MemoryGraph, concept: Node) -> bool:
        waiting, seen = [concept], {concept}
        while waiting:
            if not graph.is_deprecated(found := waiting.pop()):
                return True
            waiting += set(self.children[found]) - seen
            seen.update(self.children[found])
        return False

    def _cut_loops(self) -> None:
        """Cut each loop, walking down from the top classes and then from any left over."""
        children = self.children
        tops = [concept for concept, parents in self.parents.items() if not parents]
        seen: set[Node] = set()
        for start in (*tops, *self.parents):
            if start not in seen:
                self._walk(self._find_highest_above(start), children, seen)
        for child, parent in self.cut:
            children[parent].remove(child)

    def _find_highest_above(self, concept: Node) -> Node:
        """Return a top class, or the member of a loop that is met twice on the way up."""
        path: set[Node] = set()
        while self.parents[concept] and concept not in path:
            path.add(concept)
            concept = self.parents[concept][0]
        return concept

    def _walk(self, start: Node, children: dict[Node, list[Node]], seen: set[Node]) -> None:
        """Walk down from a class, and cut each link that leads back into the path."""
        seen.add(start)
        on_path = {start}
        stack: list[tuple[Node, Iterator[Node]]] = [(start, iter(children[start]))]
        while stack:
            parent, remaining = stack[-1]
            child = next(remaining, None)
            if child is None:
                on_path.discard(stack.pop()[0])
            elif child in on_path:
                self.parents[child].remove(parent)
                self.cut.append((child, parent))
            elif child not in seen:
                seen.add(child)
                on_path.add(child)
                stack.append((child, iter(children[child])))

    @cached_property
    def depths(self) -> dict[Node, int]:
        """The depth of each class by the shortest way from a top class, which has depth 1."""
        children = self.children
        depths = {concept: 1 for concept, parents in self.parents.items() if not parents}
        waiting = deque(depths)
        while waiting:
            parent = waiting.popleft()
            for child in children[parent]:
                if child not in depths:
                    depths[child] = depths[parent] + 1
                    waiting.append(child)
        return depths
