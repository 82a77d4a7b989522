"""Works out what a query asks for: a class, or a number that the schedule does not list."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property

from kos.classmarks.assigned import CATALOGUE, load_readers
from kos.classmarks.coverage import Coverage, covers_component, load_coverage
from kos.classmarks.reader import ClassmarkReader, choose_reader, find_readers
from kos.errors import NotationError
from kos.notation import NAMES
from kos.notation.system import LENGTH, Classmark, Component, KeyRange, NotationSystem
from kos.schemes.heading import Heading
from kos.schemes.scheme import KIND, Scheme
from kos.store.state import State


@dataclass(frozen=True)
class QueryClass:
    """The class that a double query asks for, and the test of which themes it covers."""

    readers: tuple[ClassmarkReader, ...]
    coverage: Coverage
    #: The ids of the classes asked for. It is empty for a number that the schedule does not list.
    listed: tuple[int, ...] = ()
    #: The normal form of such a number.
    unlisted: str = ""

    @staticmethod
    def of_classes(scheme: Scheme, headings: Iterable[Heading]) -> list["QueryClass"]:
        """Return a query class for each of these classes of a scheme."""
        readers, coverage = tuple(find_readers(scheme.state, scheme.dataset)), load_coverage(scheme)
        return [QueryClass(readers, coverage, (heading.id,)) for heading in headings]

    @staticmethod
    def of_number(state: State, id: str, notation: str) -> "QueryClass":
        """Return the query class for a class number or URI.

        `id` names a scheme or view. To search without a schedule, it may instead name a notation
        system, or a scheme code that a catalogue's records state.
        """
        LENGTH.check(len(notation), "The class number")
        if not state.find(KIND, id) and is_code(state, id):
            reader = choose_reader(state, id)
            return QueryClass(
                (reader,), _make_empty_coverage(reader.notation), (), _normalise(reader, notation)
            )
        scheme = Scheme(state, id)
        readers, coverage = tuple(find_readers(state, scheme.dataset)), load_coverage(scheme)
        by_uri = scheme.by_uri(notation)
        headings = [by_uri] if by_uri else scheme.by_notation(notation)
        if headings:
            return QueryClass(readers, coverage, tuple(heading.id for heading in headings))
        return QueryClass(readers, coverage, (), _normalise(readers[0], notation))

    @property
    def identity(self) -> Hashable:
        """A cache key that tells this query class from others in the same scheme."""
        return self.readers, self.listed, self.unlisted

    @cached_property
    def keys(self) -> list[KeyRange]:
        """The ranges of sort keys that it covers, if the notation system goes by keys."""
        if self.unlisted:
            return [self.coverage.system.covers(self.unlisted)]
        return [keys for id in self.listed for keys in self.coverage.keys.get(id, ())]

    @cached_property
    def classes(self) -> set[int]:
        """The ids of the classes whose themes it may cover, if the system goes by links.

        The id 0 stands for the themes that are in no class.
        """
        if self.unlisted:
            return self.coverage.at_or_under(self.coverage.classes_numbered(self.unlisted)) or {0}
        return self.coverage.at_or_under(self.listed)

    def admits(self, notation: str) -> bool:
        """Return whether it covers a theme that is known to be in one of its `classes`."""
        if self.unlisted in ("", notation):
            return True
        # With no schedule, nothing tells that 757 is under 75.
        return bool(self.coverage.uris) and self.unlisted in self.coverage.system.broader(notation)

    def matches(self, component: Component) -> bool:
        """Return whether it covers a component of a classmark."""
        if self.coverage.by_keys:
            return any(
                covers_component(keys, component.covers, component.is_range) for keys in self.keys
            )
        linked = self.coverage.classes_numbered(component.notation) or {0}
        return not linked.isdisjoint(self.classes) and self.admits(component.notation)

    def places(self, classmark: Classmark) -> list[tuple[int, int]]:
        """Return the start and end of each matching part of a classmark, merging any that touch."""
        merged: list[tuple[int, int]] = []
        components = self.coverage.take_apart(classmark).components
        for start, end in sorted(c.at for c in components if self.matches(c)):
            if merged and start <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
            else:
                merged.append((start, end))
        return merged


def is_code(state: State, id: str) -> bool:
    """Return whether an ID names a notation system, or a scheme that a catalogue states."""
    stated = (name for dataset in state.datasets(CATALOGUE) for name in load_readers(dataset))
    return id.lower() in NAMES or id.lower() in stated


@cache
def _make_empty_coverage(system: NotationSystem) -> Coverage:
    return Coverage(system, (), {})


def _normalise(reader: ClassmarkReader, notation: str) -> str:
    """Return a number's normal form as a schedule has it, or else as a catalogue would."""
    try:
        return reader.notation.normal(notation)
    except NotationError:
        return reader.notation.read(notation).components[0].notation
