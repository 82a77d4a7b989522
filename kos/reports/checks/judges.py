"""What a query cannot tell. Each judge sifts the rows of the query of its name."""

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
    def __init__(self, scheme: Scheme, copy: Embedded) -> None:
        """`copy` has the scheme as its default graph."""
        self._scheme = SchemeWithSortedChildren(scheme)
        self._system, self._copy = scheme.system, copy
        self._has_add_instruction: dict[int, bool] = {}

    def sift(self, check: str, rows: Iterable[Row]) -> Iterable[Row]:
        judges: dict[str, Callable[[Iterable[Row]], Iterator[Row]]] = {
            "cycle": self._find_cycles,
            "only-transitive": self._find_only_transitive,
            "redundant-parent": self._find_redundant_parents,
            "s27-related-to-ancestor": self._find_related_ancestors,
            "s46-mapping-clash": self._find_exact_matches,
            "invalid-notation": self._refused,
            "outside-parent": self._misfiled,
            "reference-to-nowhere": self._dangling,
            "separate-cluster": self._clusters,
        }
        return judges[check](rows) if check in judges else rows

    @cached_property
    def _classes(self) -> dict[str, Heading]:
        return {heading.uri: heading for heading in self._scheme.classes()}

    def _read_links(self, forward: list[NamedNode], backward: list[NamedNode]) -> Reachability:
        links: list[tuple[Term, Term]] = []
        for link in {*forward, *backward}:
            for start, _, end, _ in self._copy.store.quads_for_pattern(
                None, link, None, DefaultGraph()
            ):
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

    def _refusal(self, notation: str) -> str | None:
        try:
            self._system.normal(notation)
        except NotationError as error:
            return str(error)
        return None

    def _refused(self, rows: Iterable[Row]) -> Iterator[Row]:
        for (concept,) in rows:
            if refusal := self._refusal(self._classes[concept.value].notation):
                yield concept, Literal(refusal)

    def _misfiled(self, rows: Iterable[Row]) -> Iterator[Row]:
        if not self._system.expresses_hierarchy:
            return
        for row in rows:
            child, parent = (self._classes[concept.value] for concept in row)
            if not (self._refusal(child.notation) or self._refusal(parent.notation)) and not any(
                above.covers and child.covers and above.covers.holds(child.covers)
                for above in self._scheme.parents(child)
            ):
                yield row

    def _clusters(self, links: Iterable[Row]) -> Iterator[Row]:
        """The first class of each but the largest."""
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

    def _dangling(self, rows: Iterable[Row]) -> Iterator[Row]:
        return (row for row in rows if not self._is_provided_for(row[1].value))

    def _is_provided_for(self, target: str) -> bool:
        """Whether the number is a span with classes in it, or could be built from a class."""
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
    """Table 1 begins with a zero, and can be added to any class without an instruction."""
    digits, start = number.replace(".", ""), base.replace(".", "").rstrip("0")
    return digits.startswith(f"{start}0") and len(digits) > len(start) + 1 and "." in number
