"""Which classes of a scheme cover the components that classmarks cite."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from hashlib import sha1
from itertools import islice
from typing import NamedTuple

from kos.classmarks.building_rules import load_full_rules
from kos.classmarks.reader import SELF_EVIDENT, read_dewey
from kos.notation.ddc.rules import NO_RULES, BuildingRules
from kos.notation.system import LENGTH, Classmark, Component, KeyRange, NotationSystem
from kos.schemes.scheme import Scheme
from kos.store.derived.cache import Cache
from kos.store.graphs import GraphInfo


class CoveredNumber(NamedTuple):
    """A number that a class stands for: its own, or in a view that of a class it absorbs."""

    covers: KeyRange
    notation: str
    #: The `Heading.id` of the class.
    owner: int


def covers_component(keys: KeyRange, covers: KeyRange, is_range: bool) -> bool:
    """Return whether a component lies within the keys, or is a range with a member there."""
    return covers.low < keys.high and keys.low < covers.high if is_range else keys.holds(covers)


def find_outer_ranges(ranges: Iterable[KeyRange]) -> Iterator[int]:
    """Yield for each of the sorted ranges the place of the last earlier one that reaches it.

    That is -1 if there is none. Following these places from the last range that begins before a
    key meets all that contain the key.
    """
    reaching: list[tuple[int, str]] = []
    for place, (low, high) in enumerate(ranges):
        while reaching and reaching[-1][1] <= low:
            reaching.pop()
        yield reaching[-1][0] if reaching else -1
        reaching.append((place, high))


class Coverage:
    """The numbers that fall under each class: its own, and all that the classes below it cover."""

    def __init__(
        self,
        system: NotationSystem,
        graphs: Sequence[GraphInfo],
        uris: Mapping[int, str],
        numbers: Sequence[CoveredNumber] = (),
        links: Sequence[tuple[int, int]] = (),
        rules: BuildingRules = NO_RULES,
    ) -> None:
        """Take the graphs that it rests on, and links that are each a parent and its child."""
        self.system, self.graphs, self.uris = system, graphs, uris
        #: How the scheme builds numbers, if it is one of the DDC.
        self.rules = rules
        self.by_keys = system.name in SELF_EVIDENT
        self.numbers = sorted(numbers)
        self._parents: dict[int, list[int]] = defaultdict(list)
        self.children: dict[int, list[int]] = defaultdict(list)
        for parent, child in links:
            self._parents[child].append(parent)
            self.children[parent].append(child)

    @cached_property
    def digest(self) -> str:
        """A hash that changes with the classes, their numbers and hierarchy, but not wording."""
        facts = (self.system.name, self.uris, self.numbers, sorted(self._parents.items()))
        rules = "" if self.rules is NO_RULES else self.rules.digest
        return sha1(f"{facts!r}{rules}".encode()).hexdigest()

    def take_apart(self, classmark: Classmark) -> Classmark:
        """Return a classmark with the components that it has in this scheme.

        Only a Dewey schedule changes them, by its own instructions for building numbers.
        """
        return classmark if self.rules is NO_RULES else read_dewey(classmark.normal, self.rules)

    def at_or_under(self, classes: Iterable[int]) -> set[int]:
        """Return these classes with all that are below them."""
        return _follow_links(classes, self.children)

    def classes_of(self, component: Component) -> set[int]:
        """Return the narrowest classes that cover a component."""
        if not self.by_keys:
            return self.classes_numbered(component.notation)
        covers, numbers = component.covers, self.numbers
        place = bisect_right(self._lows, covers.low) - 1
        near = []
        if component.is_range:
            near = numbers[place + 1 : bisect_left(self._lows, covers.high)]
        while place >= 0:
            near.append(numbers[place])
            place = self._outer[place]
        return self.narrowest(
            {n.owner for n in near if covers_component(n.covers, covers, component.is_range)}
        )

    def narrowest(self, classes: set[int]) -> set[int]:
        """Return those of the classes that are not above another of them."""
        parents = self._parents
        return classes - _follow_links((p for c in classes for p in parents.get(c, ())), parents)

    def classes_numbered(self, notation: str) -> set[int]:
        """Return the classes with this number, or else with the nearest broader number."""
        for candidate in (notation, *islice(self.system.broader(notation), LENGTH.value)):
            if candidate in self.owners:
                return self.owners[candidate]
        return set()

    @cached_property
    def owners(self) -> dict[str, set[int]]:
        """The classes that stand for each number."""
        owners: dict[str, set[int]] = {}
        for number in self.numbers:
            owners.setdefault(number.notation, set()).add(number.owner)
        return owners

    @cached_property
    def keys(self) -> dict[int, list[KeyRange]]:
        """The ranges of keys that each class covers.

        They include a number that the schedule puts under a class whose own range lacks it.
        """
        keys: dict[int, list[KeyRange]] = {}
        for covers, _, owner in self.numbers:
            waiting = [owner]
            while waiting:
                at = waiting.pop()
                known = keys.setdefault(at, [])
                # In this order, an earlier range that holds this one is nearly always the last.
                if not (known and known[-1].holds(covers)):
                    while known and covers.holds(known[-1]):
                        known.pop()
                    known.append(covers)
                    waiting += self._parents.get(at, ())
        return keys

    @cached_property
    def _lows(self) -> list[str]:
        return [number.covers.low for number in self.numbers]

    @cached_property
    def _outer(self) -> list[int]:
        return list(find_outer_ranges(number.covers for number in self.numbers))


def _follow_links(start: Iterable[int], links: Mapping[int, list[int]]) -> set[int]:
    """Return the classes that can be reached from these by following links, and these too."""
    reached = set(start)
    waiting = list(reached)
    while waiting:
        for other in links.get(waiting.pop(), ()):
            if other not in reached:
                reached.add(other)
                waiting.append(other)
    return reached


_COVERAGES: Cache[Coverage] = Cache(32)


def load_coverage(scheme: Scheme) -> Coverage:
    """Return the coverage of a scheme's classes, cached until it or one of its sources changes."""
    graphs = scheme.list_sources()
    return _COVERAGES.get(graphs, lambda: _read(scheme, graphs))


def _read(scheme: Scheme, graphs: Sequence[GraphInfo]) -> Coverage:
    """Read a scheme's coverage. In a view, a class also covers the classes that it absorbed."""
    # A class that a release dropped is outside the tree, where no reader would find its documents.
    numbers = {
        CoveredNumber(KeyRange(low, high), text, id)
        for id, _, text, low, high in scheme.list_current_numbers()
        if text
    }
    if scheme.system.successor_covers_withdrawn:
        numbers.update(_list_inherited(scheme))
    if len(graphs) > 1 and (source := scheme.source):
        full = _COVERAGES.get(graphs[1:], lambda: _read(source, graphs[1:]))
        absorbed_by: dict[str, list[int]] = defaultdict(list)
        for uri, id, _ in scheme.list_origins():
            absorbed_by[uri].append(id)
        for covers, notation, owner in full.numbers:
            numbers.update(
                CoveredNumber(covers, notation, id) for id in absorbed_by.get(full.uris[owner], ())
            )
    uris, links = {id: uri for id, uri, *_ in scheme.list_numbers()}, scheme.list_links()
    return Coverage(scheme.system, graphs, uris, list(numbers), links, load_full_rules(scheme))


def _list_inherited(scheme: Scheme) -> Iterator[CoveredNumber]:
    """Yield each withdrawn number for its successor, since documents may still have it."""
    for old in scheme.list_deprecated():
        for new in scheme.by_uris(scheme.properties(old).links("dct:isReplacedBy")):
            if old.covers:
                yield CoveredNumber(old.covers, old.notation, new.id)
