"""What a reader asks for: a class of a scheme, or a number that its schedule does not list."""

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
    readers: tuple[ClassmarkReader, ...]
    coverage: Coverage
    #: The ids of the classes asked for; none for a number that the schedule does not list.
    listed: tuple[int, ...] = ()
    unlisted: str = ""

    @staticmethod
    def of_classes(scheme: Scheme, headings: Iterable[Heading]) -> list["QueryClass"]:
        readers, coverage = tuple(find_readers(scheme.state, scheme.dataset)), load_coverage(scheme)
        return [QueryClass(readers, coverage, (heading.id,)) for heading in headings]

    @staticmethod
    def of_number(state: State, id: str, notation: str) -> "QueryClass":
        """`id` names a scheme or view; or, with no schedule, a system or a catalogue's code."""
        LENGTH.check(len(notation), "The class number")
        if not state.find(KIND, id) and _is_code(state, id):
            reader = choose_reader(state, id)
            return QueryClass(
                (reader,), _no_schedule(reader.notation), (), _normal(reader, notation)
            )
        scheme = Scheme(state, id)
        readers, coverage = tuple(find_readers(state, scheme.dataset)), load_coverage(scheme)
        by_uri = scheme.by_uri(notation)
        headings = [by_uri] if by_uri else scheme.by_notation(notation)
        if headings:
            return QueryClass(readers, coverage, tuple(heading.id for heading in headings))
        return QueryClass(readers, coverage, (), _normal(readers[0], notation))

    @property
    def identity(self) -> Hashable:
        """What tells this target from others in the same scheme, as a key for caches."""
        return self.readers, self.listed, self.unlisted

    @cached_property
    def keys(self) -> list[KeyRange]:
        """What it takes in, where the system goes by keys."""
        if self.unlisted:
            return [self.coverage.system.covers(self.unlisted)]
        return [keys for id in self.listed for keys in self.coverage.keys.get(id, ())]

    @cached_property
    def classes(self) -> set[int]:
        """Those whose themes it may take in, where the system goes by links. 0 stands for none."""
        if self.unlisted:
            return self.coverage.at_or_under(self.coverage.classes_numbered(self.unlisted)) or {0}
        return self.coverage.at_or_under(self.listed)

    def admits(self, notation: str) -> bool:
        """Whether it takes in a theme of one of its `classes`."""
        if self.unlisted in ("", notation):
            return True
        # With no schedule, nothing tells that 757 is under 75.
        return bool(self.coverage.uris) and self.unlisted in self.coverage.system.broader(notation)

    def matches(self, component: Component) -> bool:
        if self.coverage.by_keys:
            return any(
                covers_component(keys, component.covers, component.is_range) for keys in self.keys
            )
        linked = self.coverage.classes_numbered(component.notation) or {0}
        return not linked.isdisjoint(self.classes) and self.admits(component.notation)

    def places(self, classmark: Classmark) -> list[tuple[int, int]]:
        """The stretches of the normal form that match, in order and apart."""
        merged: list[tuple[int, int]] = []
        for start, end in sorted(c.at for c in classmark.components if self.matches(c)):
            if merged and start <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
            else:
                merged.append((start, end))
        return merged


def _is_code(state: State, id: str) -> bool:
    stated = (name for dataset in state.datasets(CATALOGUE) for name in load_readers(dataset))
    return id.lower() in NAMES or id.lower() in stated


@cache
def _no_schedule(system: NotationSystem) -> Coverage:
    return Coverage(system, (), {})


def _normal(reader: ClassmarkReader, notation: str) -> str:
    """As a schedule would have it, or else as a catalogue would."""
    try:
        return reader.notation.normal(notation)
    except NotationError:
        return reader.notation.read(notation).components[0].notation
