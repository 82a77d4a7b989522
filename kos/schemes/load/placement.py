"""Placing the classes whose parent the files do not give, by their numbers.

In Dewey, UDC and LCC the number says where a class belongs. In any other notation that is a guess.
"""

import re
from collections.abc import Iterator

from kos.errors import KosError
from kos.formats.guesses import HIERARCHY
from kos.notation import are_serial
from kos.notation.system import NotationSystem
from kos.progress import Report
from kos.schemes.load.hierarchy import choose_number
from kos.schemes.load.parents import ParentFinder
from kos.schemes.load.subproperties import ISO
from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import KOS, SKOS, Node, Statement

#: For each value of `--hierarchy`, whether numbers place the classes that have no parent.
_DECLARED = {None: None, "numbers": True, "stated": False}
#: The share of a scheme's classes that must bear out a hierarchy by number.
_MOST = 0.6


def parse_hierarchy(name: str | None) -> bool | None:
    """Return whether the user wants classes placed by number, or None if the files decide."""
    if name not in _DECLARED:
        raise KosError(f"The hierarchy cannot be {name!r}. Choose from: numbers, stated")
    return _DECLARED[name]


def link_through_arrays(graph: MemoryGraph) -> list[Statement]:
    """Put a class that only an array ties to its parent under that parent. Return the links."""
    concepts = set(graph.instances(SKOS.Concept))
    arrays = graph.instances(SKOS.Collection) + graph.instances(SKOS.OrderedCollection)
    if not arrays:
        return []
    above: dict[Node, list[Node]] = {node: [] for node in (*concepts, *arrays)}
    for node in above:
        above[node] += graph.nodes(node, SKOS.broader) + graph.nodes(node, ISO.superOrdinate)
        for below in graph.nodes(node, SKOS.narrower) + graph.nodes(node, ISO.subordinateArray):
            above.get(below, []).append(node)
    unlinked = {node for node in above if concepts.isdisjoint(above[node])}
    for array in arrays:
        for member in unlinked.intersection(graph.members(array)):
            above[member].append(array)
    links: list[Statement] = []
    for concept in sorted(unlinked & concepts, key=str):
        reached = list(above[concept])
        for node in reached:
            if node not in concepts:
                reached += [up for up in above.get(node, ()) if up not in reached]
        links += [(concept, SKOS.broader, up) for up in reached if up in concepts and up != concept]
    return [link for link in links if graph.add(*link)]


def find_orphans(graph: MemoryGraph, declared: bool | None) -> list[Node]:
    """Return the classes of RDF files that have no parent there, but are not meant as top classes.

    Such a class names a parent that is missing, or else is not among the top classes that the files
    name although they give others a parent.
    """
    concepts = graph.instances(SKOS.Concept)
    placed = _read_parents(graph, concepts)
    tops = {top for about in graph.subjects.values() for top in about.get(SKOS.hasTopConcept, ())}
    tops.update(concept for concept in concepts if graph.values(concept, SKOS.topConceptOf))
    return [
        concept
        for concept in concepts
        if not (concept in placed or concept in tops or graph.is_deprecated(concept))
        and (declared or (tops and placed) or graph.values(concept, SKOS.broader))
    ]


def _read_parents(graph: MemoryGraph, concepts: list[Node]) -> dict[Node, Node]:
    """Return a parent for each class that the files give one, in either direction."""
    known = set(concepts)
    parents: dict[Node, Node] = {}
    for concept in concepts:
        links = [(child, concept) for child in graph.nodes(concept, SKOS.narrower)]
        links += [(concept, parent) for parent in graph.nodes(concept, SKOS.broader)]
        parents.update((c, p) for c, p in links if c != p and c in known and p in known)
    return parents


class Placement:
    """The places that their numbers give to the classes of one graph."""

    def __init__(
        self, graph: MemoryGraph, system: NotationSystem, declared: bool | None, report: Report
    ) -> None:
        self._graph, self._system, self._declared, self._report = graph, system, declared, report
        concepts = graph.instances(SKOS.Concept)
        self._numbers = {c: n for c in concepts if (n := choose_number(graph, c, system))}
        self._stated = _read_parents(graph, concepts)
        # Of the classes that share a number, the first is found.
        self._finder = ParentFinder(system, {n: c for c, n in reversed(self._numbers.items())})

    def place(self, orphans: list[Node], unplaced: list[Node]) -> list[Statement]:
        """Put classes under the nearest by number, and return the links.

        `orphans` come from RDF, and are marked so that checks still report them.
        """
        links = self._link([*orphans, *unplaced])
        marked = set(orphans)
        self._graph.extend((c, KOS.broaderByNumber, p) for c, _, p in links if c in marked)
        return links

    def _link(self, classes: list[Node]) -> list[Statement]:
        parents = {c: parent for c in classes if (parent := next(self._climb(c), None))}
        if self._declared is False or not parents:
            return []
        if not (self._declared or self._system.expresses_hierarchy):
            parents = self._keep_supported(parents)
        links: list[Statement] = []
        for child, parent in parents.items():
            if not self._lies_under(parent, child):
                self._stated[child] = parent
                links.append((child, SKOS.broader, parent))
        return [link for link in links if self._graph.add(*link)]

    def _climb(self, concept: Node) -> Iterator[Node]:
        """Yield the classes above a class by number, nearest first."""
        seen = {concept}
        number = self._numbers.get(concept)
        while number and (above := self._finder.find_above(number)) and above not in seen:
            seen.add(above)
            yield above
            number = self._numbers[above]

    def _lies_under(self, concept: Node, ancestor: Node) -> bool:
        seen = set()
        while concept in self._stated and concept not in seen and concept != ancestor:
            seen.add(concept)
            concept = self._stated[concept]
        return concept == ancestor

    def _keep_supported(self, parents: dict[Node, Node]) -> dict[Node, Node]:
        """Return the links that the scheme as a whole supports, and report the guess."""
        kept = parents
        stated = [(c, p) for c, p in self._stated.items() if {c, p} <= self._numbers.keys()]
        if stated:
            if sum(parent in self._climb(c) for c, parent in stated) < _MOST * len(stated):
                kept = {}
        elif not self._is_decimal():
            nearest = ((c, next(self._climb_by_parts(c), None)) for c in parents)
            kept = {child: parent for child, parent in nearest if parent}
        if not stated and kept == parents and all(map(self._is_evident, kept, kept.values())):
            return kept
        for child, parent in (parents | kept).items():
            example = f"{self._numbers[child]} under {self._numbers[parent]}"
            HIERARCHY.decide(self._report, example, supported=child in kept)
        return kept

    def _is_evident(self, child: Node, parent: Node) -> bool:
        """Return whether a link needs no warning, as with 2.1 under 2 and 2.15 under 2.1."""
        return self._ends_at_break(parent, child) or "." in self._numbers[parent]

    def _climb_by_parts(self, concept: Node) -> Iterator[Node]:
        return (above for above in self._climb(concept) if self._ends_at_break(above, concept))

    def _ends_at_break(self, above: Node, concept: Node) -> bool:
        """Return False if the lower number only adds digits to digits, or letters to letters."""
        start, number = self._numbers[above], self._numbers[concept]
        joint = number[len(start) - 1 : len(start) + 1]
        return not (number.startswith(start) and (joint.isdecimal() or joint.isalpha()))

    def _is_decimal(self) -> bool:
        """Return whether a further digit or letter evidently makes a subdivision, as 21 of 2."""
        numbers = list(self._numbers.values())
        if are_serial(numbers):
            return False
        if all(re.match(r"[^\W\d]{3}", number) for number in numbers):  # These are words.
            return False
        shortest = min(map(len, numbers))
        longer = [c for c, number in self._numbers.items() if len(number) > shortest]
        return sum(any(self._climb(c)) for c in longer) >= _MOST * len(longer)
