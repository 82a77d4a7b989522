"""The tests that SPARQL cannot make, or not quickly. They filter the rows of some checks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from pyoxigraph import DefaultGraph, Literal, NamedNode

from kos.errors import NotationError
from kos.formats.scheme_records import NoteKind
from kos.notation import ddc
from kos.reports.checks.children import SchemeWithSortedChildren
from kos.reports.checks.reachability import Reachability
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import list_notes
from kos.store.engine import Embedded
from kos.vocab import SKOS, Term

Row = tuple[Term, ...]


class Judge:
    """The filters for one scheme, which decide which rows of a check's query are findings."""

    def __init__(self, scheme: Scheme, copy: Embedded) -> None:
        """Prepare the filters. `copy` must have the scheme as its default graph."""
        self._scheme = SchemeWithSortedChildren(scheme)
        self._system, self._copy = scheme.system, copy
        self._has_add_instruction: dict[int, bool] = {}

    def sift(self, check: str, rows: Iterable[Row]) -> Iterable[Row]:
        """Return the findings among a check's rows. For most checks that is all of them."""
        judges: dict[str, Callable[[Iterable[Row]], Iterator[Row]]] = {
            "cycle": self._find_cycles,
            "only-transitive": self._find_only_transitive,
            "redundant-parent": self._find_redundant_parents,
            "s27-related-to-ancestor": self._find_related_ancestors,
            "s46-mapping-clash": self._find_exact_matches,
            "invalid-notation": self._find_invalid_numbers,
            "outside-parent": self._find_outside_parent,
            "reference-to-nowhere": self._find_dangling_references,
            "separate-cluster": self._find_separate_clusters,
        }
        return judges[check](rows) if check in judges else rows

    @cached_property
    def _classes(self) -> dict[str, Heading]:
        return {heading.uri: heading for heading in self._scheme.classes()}

    def _read_links(self, forward: list[NamedNode], backward: list[NamedNode]) -> Reachability:
        """Return the graph that these properties make, with `backward` ones turned round."""
        links: list[tuple[Term, Term]] = []
        for link in {*forward, *backward}:
            quads = self._copy.store.quads_for_pattern(None, link, None, DefaultGraph())
            for start, _, end, _ in quads:
                if link in forward:
                    links.append((start, end))
                if link in backward:
                    links.append((end, start))
        return Reachability(links)

    @cached_property
    def _broader(self) -> Reachability:
        return self._read_links([SKOS.broader], [])

    def _find_cycles(self, rows: Iterable[Row]) -> Iterator[Row]:
        for concept, parent in rows:
            if self._broader.leads_to(parent, concept):
                yield concept, parent

    def _find_only_transitive(self, rows: Iterable[Row]) -> Iterator[Row]:
        for concept, above in rows:
            if not self._broader.leads_to(concept, above):
                yield concept, above

    def _find_redundant_parents(self, rows: Iterable[Row]) -> Iterator[Row]:
        for concept, above, parent in rows:
            if self._broader.leads_to(parent, above):
                yield concept, above, parent

    def _find_related_ancestors(self, rows: Iterable[Row]) -> Iterator[Row]:
        if related := list(rows):
            hierarchy = self._read_links(
                [SKOS.broader, SKOS.broaderTransitive], [SKOS.narrower, SKOS.narrowerTransitive]
            )
            for concept, above in related:
                if hierarchy.leads_to(concept, above):
                    yield concept, above

    def _find_exact_matches(self, rows: Iterable[Row]) -> Iterator[Row]:
        if inexact := list(rows):
            exact = self._read_links([SKOS.exactMatch], [SKOS.exactMatch])
            for concept, other, relation in inexact:
                if exact.leads_to(concept, other):
                    yield concept, other, relation

    def _explain_invalid(self, notation: str) -> str | None:
        """Return why the notation system refuses a number, or None if it accepts it."""
        try:
            self._system.normal(notation)
        except NotationError as error:
            return str(error)
        return None

    def _find_invalid_numbers(self, rows: Iterable[Row]) -> Iterator[Row]:
        for (concept,) in rows:
            if reason := self._explain_invalid(self._classes[concept.value].notation):
                yield concept, Literal(reason)

    def _find_outside_parent(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Yield the rows of classes whose valid number none of their parents covers."""
        if not self._system.expresses_hierarchy:
            return
        for row in rows:
            child, parent = (self._classes[concept.value] for concept in row)
            if self._explain_invalid(child.notation) or self._explain_invalid(parent.notation):
                continue
            ranges = [above.covers for above in self._scheme.parents(child) if above.covers]
            if not (child.covers and any(keys.holds(child.covers) for keys in ranges)):
                yield row

    def _find_separate_clusters(self, links: Iterable[Row]) -> Iterator[Row]:
        """Yield the first class and size of each cluster of linked classes but the largest."""
        classes = self._classes
        neighbours: dict[Term, list[Term]] = defaultdict(list)
        for one, other in links:
            if one.value in classes and other.value in classes:
                neighbours[one].append(other)
                neighbours[other].append(one)
        clusters = []
        for first in sorted(neighbours, key=lambda concept: classes[concept.value].id):
            size, waiting = 0, [first]
            while waiting:
                if found := neighbours.pop(waiting.pop(), None):
                    size += 1
                    waiting += found
            if size:
                clusters.append((first, size))
        clusters.sort(key=lambda cluster: -cluster[1])
        return ((first, Literal(size)) for first, size in clusters[1:])

    def _find_dangling_references(self, rows: Iterable[Row]) -> Iterator[Row]:
        return (row for row in rows if not self._is_provided_for(row[1].value))

    def _is_provided_for(self, target: str) -> bool:
        """Return whether a number is a class, is a span with classes in it, or can be built."""
        scheme = self._scheme
        if scheme.by_notation(target):
            return True
        nearest = scheme.nearest(target)
        if scheme.has_child_within(nearest, self._system.covers(target)):
            return True
        if nearest is None:
            return False
        if self._system is not ddc.SYSTEM:
            return self._is_compound(target)
        if _is_standard_subdivision(self._system.spelling(target), nearest.notation):
            return True
        return any(map(self._allows_adding, (nearest, *scheme.ancestors(nearest))))

    def _allows_adding(self, heading: Heading) -> bool:
        if heading.id not in self._has_add_instruction:
            kinds = {note.kind for note in list_notes(self._scheme.properties(heading))}
            self._has_add_instruction[heading.id] = NoteKind.ADD_INSTRUCTION in kinds
        return self._has_add_instruction[heading.id]

    def _is_compound(self, target: str) -> bool:
        try:
            parts = self._system.read(target).components
        except NotationError:
            return False
        return len(parts) > 1 and all(self._scheme.by_notation(part.notation) for part in parts)


def _is_standard_subdivision(number: str, base: str) -> bool:
    """Return whether a Dewey number is `base` with a notation from Table 1 added.

    Table 1 begins with a zero, and can be added to any class without an instruction.
    """
    digits, start = number.replace(".", ""), base.replace(".", "").rstrip("0")
    return digits.startswith(f"{start}0") and len(digits) > len(start) + 1 and "." in number
