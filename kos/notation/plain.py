"""Notation with no grammar of its own: it files character by character."""

from collections.abc import Callable, Collection, Iterator

from kos.errors import NotationError
from kos.notation.groups import GroupNumbers
from kos.notation.system import LAST, KeyRange, NotationSystem


class Plain(NotationSystem):
    """The notation of any scheme that no other system recognises."""

    name = "plain"
    expresses_hierarchy = False

    def normal(self, notation: str) -> str:
        """Return the number with single spaces. Raises `NotationError` if it is empty."""
        normal = " ".join(notation.split())
        if not normal:
            raise NotationError("The class number is empty")
        return normal

    def key(self, notation: str) -> str:
        """Return the number itself, since it files by code point."""
        return self.spelling(notation)

    def covers(self, notation: str) -> KeyRange:
        """Return the keys of all numbers that begin with this one."""
        key = self.key(notation)
        return KeyRange(key, key + LAST)

    def broader(self, notation: str) -> Iterator[str]:
        """Yield the number with ever more characters cut from the right."""
        normal = self.spelling(notation)
        return (normal[:end] for end in range(len(normal) - 1, 0, -1))

    def make_group_finder(self, numbers: Collection[str]) -> Callable[[str], str | None]:
        """Return a function that finds the range or placeholder, such as 11-XX, above a number."""
        return GroupNumbers(numbers).above


SYSTEM = Plain()
