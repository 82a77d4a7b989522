"""Numbers that count, as the sections of a book do: 10.9 files before 10.10."""

import re
from collections.abc import Iterator, Sequence

from kos.notation.plain import Plain

_PART = re.compile(r"[0-9]+|[^\W0-9]+")
_ENDS_IN_TEN = re.compile(r"(.*\.)10")


def _by_value(part: re.Match[str]) -> str:
    if not part[0].isdecimal():
        return part[0]
    digits = part[0].lstrip("0")
    return f"{len(digits):03}{digits}"


class Outline(Plain):
    name = "outline"

    def key(self, notation: str) -> str:
        # The star of "2*" heads the group 2.1, 2.2 and so on.
        return _PART.sub(_by_value, self.spelling(notation).removesuffix("*"))

    def broader(self, notation: str) -> Iterator[str]:
        normal = self.spelling(notation)
        ends = [part.end() for part in _PART.finditer(normal)]
        return (normal[:end] for end in reversed(ends[:-1]))

    def recognises(self, notations: Sequence[str]) -> bool:
        """x.9 beside x.10 shows counting, unless leading zeros show decimal fractions."""
        known = set(notations)
        if any(re.search(r"\.0[0-9]", notation) for notation in known):
            return False
        tens = filter(None, map(_ENDS_IN_TEN.fullmatch, known))
        return any(f"{ten[1]}9" in known for ten in tens)


SYSTEM = Outline()
