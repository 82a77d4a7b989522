"""Numbers that count, as the sections of a book do: 10.9 files before 10.10."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from kos.notation.plain import Plain

_PART = re.compile(r"[0-9]+|[^\W0-9]+")
_DIGITS = re.compile("[0-9]{1,9}")


def _pad_digits(part: re.Match[str]) -> str:
    """Put the length before a run of digits, so that runs sort by value."""
    if not part[0].isdecimal():
        return part[0]
    digits = part[0].lstrip("0")
    return f"{len(digits):03}{digits}"


class Outline(Plain):
    """A notation whose parts are whole numbers."""

    name = "outline"

    def key(self, notation: str) -> str:
        """Return a sort key in which each run of digits files by its value."""
        # The star of "2*" heads the group 2.1, 2.2 and so on.
        return _PART.sub(_pad_digits, self.spelling(notation).removesuffix("*"))

    def broader(self, notation: str) -> Iterator[str]:
        """Yield the number with ever more parts cut from the right."""
        normal = self.spelling(notation)
        ends = [part.end() for part in _PART.finditer(normal)]
        return (normal[:end] for end in reversed(ends[:-1]))

    def make_group_finder(self, numbers: Collection[str]) -> Callable[[str], str | None]:
        """Return a function that finds the range above a number. The key alone places a star."""
        return super().make_group_finder({n for n in numbers if not n.endswith("*")})

    def recognises(self, notations: Sequence[str]) -> bool:
        """Return whether the numbers count, and no leading zero shows decimal fractions."""
        if any(re.search(r"\.0[0-9]", notation) for notation in notations):
            return False
        siblings: dict[str, dict[str, None]] = defaultdict(dict)
        for notation in notations:
            for run in _DIGITS.finditer(notation):
                siblings[notation[: run.start()]][run[0]] = None
        if any(stem[-1:] == "." and {"9", "10"} <= runs.keys() for stem, runs in siblings.items()):
            return True
        telling = [list(runs) for runs in siblings.values() if len(set(map(len, runs))) > 1]
        return sum(map(_are_serial, telling)) > len(telling) / 2


def _are_serial(runs: list[str]) -> bool:
    """Return whether runs of digits, in the file's order, count, so that 10 is not under 1."""
    if any(run[0] == "0" and run != "0" for run in runs):
        return False
    values, known = list(map(int, runs)), set(runs)
    if {"9", "10"} <= known and len(values) >= max(values) / 2:
        return True
    if values != sorted(values) or runs == sorted(runs):
        return False
    # Decimal subdivisions that are listed level by level also rise. Each has its parent.
    shortest = min(map(len, runs))
    longer = [run for run in runs if len(run) > shortest]
    lacks_parents = sum(run[:-1] not in known for run in longer) > len(longer) / 3
    tens = [value for value in values if value % 10 == 0]
    has_tens = tens == values or (max(values) < 100 and any(run.endswith("0") for run in longer))
    is_dense = max(values) < min(20, 1.25 * len(values))
    return has_tens or (lacks_parents and shortest == 1 and max(values) < 1000) or is_dense


SYSTEM = Outline()
