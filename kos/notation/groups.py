"""Numbers that head others in a scheme with no notation system: 31-33, and 11-XX or 11Axx."""

import re
from collections.abc import Collection

from kos.notation.system import LAST

_PLACEHOLDER = re.compile(r"(.*[0-9].*?)[-. ]?(?:x{2,}|X{2,}|(?<=[0-9.])[x*]|(?<=\.)-[a-z])")
_RANGE = re.compile(r"((?:[A-Z]+ )?[^\s–-]+) ?[–-] ?((?:[A-Z]+ )?[^\s–-]+)")


class GroupNumbers:
    """The ranges and placeholders among a scheme's numbers."""

    def __init__(self, numbers: Collection[str]) -> None:
        self._numbers = numbers
        #: Each placeholder by the characters that its members begin with.
        self._placeholders = {
            _strip_placeholder(n): n for n in numbers if _strip_placeholder(n) != n
        }
        self._ranges = _find_ranges(numbers)

    def above(self, number: str) -> str | None:
        """Return the range or placeholder that a number lies under, unless a class is nearer.

        A range under nothing gives "": it does not belong under the class that it begins with.
        """
        first, last = self._ranges.get(
            number, (_strip_placeholder(number), _strip_placeholder(number))
        )
        longest = len(first) if first != last else len(first) - 1
        nearest = self._range_around(number, first, last)
        for length in range(longest, 0, -1):
            start = first[:length]
            if nearest and length < len(self._ranges[nearest][0]):
                break
            if not last.startswith(start):
                continue
            if start in self._numbers and start != number:
                return start if nearest or number in self._ranges else None
            if start in self._placeholders:
                return self._placeholders[start]
        return nearest or ("" if number in self._ranges else None)

    def _range_around(self, number: str, first: str, last: str) -> str | None:
        """Return the narrowest range that holds all from `first` to `last`."""
        around = []
        for name, (low, high) in self._ranges.items():
            fits = len(low) <= len(first) and low <= first[: len(low)] and last[: len(high)] <= high
            if fits and name != number:
                around.append((high, low, name))
        # Of those that end first, the one that begins last.
        around.sort(key=lambda found: found[1], reverse=True)
        return min(around, key=lambda found: found[0] + LAST)[2] if around else None


def _strip_placeholder(number: str) -> str:
    found = _PLACEHOLDER.fullmatch(number)
    return found[1] if found else number


def _find_ranges(numbers: Collection[str]) -> dict[str, tuple[str, str]]:
    """Return the ends of each range, or none where a hyphen evidently means something else."""
    ranges = {}
    for number in numbers:
        found = _RANGE.fullmatch(number)
        if not found or len(found[1]) != len(found[2]):
            continue
        if found[1] >= found[2] or _strip_placeholder(number) != number:
            return {}
        ranges[number] = found[1], found[2]
    return ranges
