"""What every notation system offers.

A scheme is filed, browsed and searched through `NotationSystem` alone, so a new system is one
module. Only the features that exist for one system name it, such as Dewey's abridgment rules, the
ways of citing numbers in notes, and the search in UDC compounds.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from kos.errors import NotationError
from kos.limits import Limit

LENGTH = Limit("KOS_NOTATION_LENGTH", 500, "characters")

#: Sorts after any character of a key and is legal in XML, so `prefix + LAST` ends a range.
LAST = "\ufffd"


class KeyRange(NamedTuple):
    """The sort keys from `low` up to, but without, `high`."""

    low: str
    high: str

    def holds(self, other: "KeyRange") -> bool:
        return self.low <= other.low and other.high <= self.high


@dataclass(frozen=True, slots=True)
class Component:
    """One class that a classmark cites."""

    notation: str
    covers: KeyRange
    #: The characters of the classmark's normal form that stand for it.
    at: tuple[int, int]
    #: A range such as 622/624 has each of its members as a theme; a plain class has not.
    is_range: bool = False


@dataclass(frozen=True, slots=True)
class Classmark:
    """A number as a catalogue gives it to a document."""

    normal: str
    key: str
    #: In citation order: the first is the base theme.
    components: tuple[Component, ...]
    #: What had to be mended in the typed text.
    warnings: tuple[str, ...] = ()


class NumberParts(NamedTuple):
    """What a schedule's number says about its class, besides where it files."""

    #: The auxiliary table that the class is in, or "".
    table: str = ""
    #: The first and last number, if the class is a span.
    span: tuple[str, ...] = ()


class NotationSystem(ABC):
    name: ClassVar[str]
    #: Whether a class's number always lies within its parent's, so that a check can rely on it.
    expresses_hierarchy: ClassVar[bool] = True
    #: Whether the documents under a withdrawn number are found under the class that replaced it.
    successor_covers_withdrawn: ClassVar[bool] = False

    @abstractmethod
    def normal(self, notation: str) -> str:
        """The one spelling of a schedule's number. Raises `NotationError` if it is none."""

    @abstractmethod
    def key(self, notation: str) -> str:
        """Text that sorts in filing order. Never fails: schedules hold odd numbers too."""

    @abstractmethod
    def covers(self, notation: str) -> KeyRange:
        """The keys of the class and of all that its number takes in. Never fails."""

    @abstractmethod
    def broader(self, notation: str) -> Iterator[str]:
        """The numbers that a class above this one could have, nearest first. Never fails."""

    def read(self, typed: str) -> Classmark:
        """A classmark as a catalogue holds it. Raises `NotationError` if it names no class."""
        LENGTH.check(len(typed), "The classmark")
        normal = self.normal(typed)
        component = Component(normal, self.covers(normal), (0, len(normal)))
        return Classmark(normal, self.key(normal), (component,))

    def recognises(self, notations: Sequence[str]) -> bool:
        """Whether a scheme with just these numbers evidently uses this system."""
        return False

    def spelling(self, notation: str) -> str:
        """The normal form where there is one, and otherwise the text as it stands."""
        try:
            return self.normal(notation)
        except NotationError:
            return " ".join(notation.split())

    def accepts(self, notation: str) -> bool:
        """Return whether a schedule's number is valid in this system."""
        try:
            return bool(self.normal(notation))
        except NotationError:
            return False

    def is_auxiliary(self, notation: str) -> bool:
        """Return whether a number is an auxiliary, which only qualifies a main number."""
        return False

    def is_unused(self, notation: str) -> bool:
        """Return whether a number is written as the system writes one that is no longer used."""
        return False

    def may_ignore_case(self, typed: str) -> bool:
        """Return whether a number that no class has may be taken for one in another case."""
        return True

    def split(self, notation: str) -> NumberParts:
        """Return the table and span that a schedule's number names, for storing with its class."""
        return NumberParts()

    def make_group_finder(self, numbers: Collection[str]) -> Callable[[str], str | None]:
        """Return a function that finds which of `numbers` heads the group that a number is in.

        It is for headings that `covers` cannot recognise from one number alone, such as 31-33.
        """
        return lambda notation: None
