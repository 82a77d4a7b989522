"""Looking up many numbers among the children of a class, however many children it has."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from kos.classmarks.coverage import find_outer_ranges
from kos.notation.system import KeyRange
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


class _Children(NamedTuple):
    """The numbered children of one class, by their first key and the widest first."""

    headings: list[Heading]
    ranges: list[KeyRange]
    #: For each child, the place of the last earlier child whose range reaches it, or -1.
    outer: list[int]


class SchemeWithSortedChildren(Scheme):
    """A scheme that reads each class's children once, and not for every look-up."""

    def __init__(self, scheme: Scheme) -> None:
        super().__init__(scheme.state, scheme.id, scheme.lang)
        self._sorted: dict[int, _Children] = {}

    def _sort_children(self, parent: Heading | None) -> _Children:
        id = parent.id if parent else 0
        if id not in self._sorted:
            pairs = [(child.covers, child) for child in self.children(parent) if child.covers]
            pairs.sort(key=lambda pair: pair[0].high, reverse=True)
            pairs.sort(key=lambda pair: pair[0].low)
            ranges = [covers for covers, _ in pairs]
            headings = [child for _, child in pairs]
            self._sorted[id] = _Children(headings, ranges, list(find_outer_ranges(ranges)))
        return self._sorted[id]

    def find_covering_child(self, parent: Heading | None, keys: KeyRange) -> Heading | None:
        """Return the narrowest child of a class, or top class, that covers the keys."""
        children = self._sort_children(parent)
        place = bisect_right(children.ranges, keys.low, key=lambda covers: covers.low) - 1
        while place >= 0 and children.ranges[place].high < keys.high:
            place = children.outer[place]
        return children.headings[place] if place >= 0 else None

    def has_child_within(self, parent: Heading | None, keys: KeyRange) -> bool:
        """Return whether a child of the class, or a top class, begins within the keys."""
        ranges = self._sort_children(parent).ranges
        place = bisect_left(ranges, keys.low, key=lambda covers: covers.low)
        return place < len(ranges) and ranges[place].low < keys.high
