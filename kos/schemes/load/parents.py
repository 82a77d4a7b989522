"""Finding the classes of a scheme by their numbers, while it is being loaded."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property

from kos.notation.system import KeyRange, NotationSystem
from kos.vocab import Node


class ParentFinder:
    """The classes of a scheme by number, for finding those above or within a number."""

    def __init__(self, system: NotationSystem, classes: dict[str, Node]) -> None:
        self._system = system
        self.classes = classes

    def find_exact(self, notation: str) -> Node | None:
        """Return the class with just that number, or None."""
        return self.classes.get(self._system.spelling(notation))

    def find_above(self, notation: str) -> Node | None:
        """Return the nearest other class, which may be a span, whose number covers this one."""
        group = self._find_group(notation)
        if group is not None:
            return self.classes.get(group)
        number = self._enclosing.get(notation)
        candidates = [number] if number else self._system.broader(notation)
        return next((self.classes[c] for c in candidates if c in self.classes), None)

    def find_within(self, notation: str) -> list[Node]:
        """Return the highest classes that a span covers, or none if the number is not a span."""
        span = self._system.covers(notation)
        first, end = (bisect_left(self._ranges, key, key=lambda r: r[0].low) for key in span)
        inside = {number for covers, number in self._ranges[first:end] if span.holds(covers)}
        highest = sorted(number for number in inside if self._enclosing.get(number) not in inside)
        if highest and self._system.spelling(notation) in self._system.broader(highest[0]):
            return []
        return [self.classes[number] for number in highest]

    @cached_property
    def _find_group(self) -> Callable[[str], str | None]:
        return self._system.make_group_finder(self.classes)

    @cached_property
    def _ranges(self) -> list[tuple[KeyRange, str]]:
        """The keys that each number covers, with each range after all that contain it."""
        ranges = [(self._system.covers(n), n) for n in sorted(self.classes, key=self._system.key)]
        ranges.sort(key=lambda item: item[0].high, reverse=True)
        ranges.sort(key=lambda item: item[0].low)
        return ranges

    @cached_property
    def _enclosing(self) -> dict[str, str]:
        """For each number, the narrowest other number that covers it."""
        enclosing: dict[str, str] = {}
        open_ranges: list[tuple[KeyRange, str]] = []
        for covers, number in self._ranges:
            while open_ranges and not open_ranges[-1][0].holds(covers):
                open_ranges.pop()
            if open_ranges:
                enclosing[number] = open_ranges[-1][1]
            open_ranges.append((covers, number))
        return enclosing
