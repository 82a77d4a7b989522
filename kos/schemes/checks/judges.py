"""What a query cannot tell. Each judge sifts the rows of the query of its name."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from pyoxigraph import Literal

from kos.errors import NotationError
from kos.formats.schedule import NoteKind
from kos.notation import ddc
from kos.schemes.heading import Heading
from kos.schemes.records import notes_of
from kos.schemes.scheme import Scheme
from kos.vocab import Term

Row = tuple[Term, ...]

#: Systems whose numbers say nothing certain of the hierarchy.
_WITHOUT_GRAMMAR = ("plain", "outline", "ffns")


class Judge:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme, self._system = scheme, scheme.system

    def sift(self, check: str, rows: Iterable[Row]) -> Iterable[Row]:
        judges: dict[str, Callable[[Iterable[Row]], Iterator[Row]]] = {
            "invalid-notation": self._refused,
            "outside-parent": self._misfiled,
            "reference-to-nowhere": self._dangling,
            "separate-cluster": self._clusters,
        }
        return judges[check](rows) if check in judges else rows

    @cached_property
    def _classes(self) -> dict[str, Heading]:
        return {heading.uri: heading for heading in self._scheme.classes()}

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
        for row in () if self._system.name in _WITHOUT_GRAMMAR else rows:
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
        low, high = self._system.covers(target)
        below = scheme.children(nearest)
        if any(other.covers and low <= other.covers.low < high for other in below):
            return True
        if nearest is None:
            return False
        if self._system is not ddc.SYSTEM:
            return self._is_compound(target)
        if _is_standard_subdivision(self._system.spelling(target), nearest.notation):
            return True
        notes = (
            note
            for heading in (nearest, *scheme.ancestors(nearest))
            for note in notes_of(scheme.properties(heading))
        )
        return any(note.kind == NoteKind.ADD_INSTRUCTION for note in notes)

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
