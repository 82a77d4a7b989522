"""Numbers that count, as the sections of a book do: 10.9 files before 10.10."""

import re
from collections.abc import Iterator, Sequence

from kos.notation.plain import Plain

_PART = re.compile(r"[0-9]+|[^\W0-9]+")
_ENDS_IN_TEN = re.compile(r"(.*\.)10")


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

    def recognises(self, notations: Sequence[str]) -> bool:
        """Return whether x.9 stands beside x.10, and no leading zero shows decimal fractions."""
        known = set(notations)
        if any(re.search(r"\.0[0-9]", notation) for notation in known):
            return False
        tens = filter(None, map(_ENDS_IN_TEN.fullmatch, known))
        return any(f"{ten[1]}9" in known for ten in tens)


SYSTEM = Outline()
