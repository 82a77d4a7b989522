"""The Universal Decimal Classification: numbers such as [622+669](485):338.5, read as trees."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from kos.errors import KosError
from kos.notation.system import LAST, Classmark, KeyRange, NotationSystem
from kos.notation.udc import hierarchy, sort_keys
from kos.notation.udc.normal_form import write
from kos.notation.udc.parser import Parsed, parse
from kos.notation.udc.themes import list_components
from kos.notation.udc.tree import Connection, Group, Kind, Node, UdcNumber
from kos.notation.udc.typed_text import UdcError

__all__ = [
    "SYSTEM",
    "Connection",
    "Group",
    "Kind",
    "Node",
    "Parsed",
    "UdcError",
    "UdcNumber",
    "parse",
    "write",
]

#: A schedule lists the signs themselves as classes.
_SIGN_KEYS = {
    "+": sort_keys.MARKS[Kind.ADDITION],
    "/": sort_keys.RANGE,
    ":": sort_keys.MARKS[Kind.RELATION],
    "::": sort_keys.MARKS[Kind.FIXED_RELATION],
    "[]": sort_keys.MARKS[Kind.GROUP],
    "*": sort_keys.MARKS[Kind.BORROWED],
    "A/Z": sort_keys.MARKS[Kind.NAME],
}
# Dewey's slashes, primes and spans would pass for UDC signs, so they prove nothing.
_ONLY_IN_UDC = re.compile(
    r'^[="]|[0-9]\([0-9=]|^\((?:0\.|=|[0-9]{1,2}\))|\.[0-9]+/\.|/-|[0-9]{3}\.[0-9]{3}\.[0-9]'
)
_ODD_IN_UDC = re.compile(r"[^\W\d]|[0-9]{4}|^[0-9]{1,2}\.[1-9]")


@lru_cache(maxsize=1 << 16)
def _scheduled(notation: str) -> Parsed | None:
    try:
        return parse(notation, partial=True)
    except KosError:
        return None


class Udc(NotationSystem):
    name = "udc"

    def normal(self, notation: str) -> str:
        if (sign := "".join(notation.split())) in _SIGN_KEYS:
            return sign
        return (_scheduled(notation) or parse(notation, partial=True)).normal

    def spelling(self, notation: str) -> str:
        try:
            return self.normal(notation)
        except KosError:
            return " ".join(notation.split())

    def key(self, notation: str) -> str:
        if parsed := _scheduled(notation):
            return sort_keys.key(parsed.tree, parsed.normal)
        text = self.spelling(notation)
        return _SIGN_KEYS.get(text, f"~{text}")

    def covers(self, notation: str) -> KeyRange:
        if parsed := _scheduled(notation):
            return sort_keys.covers(parsed.tree)
        key = self.key(notation)
        return KeyRange(key, key + (" " if key[0] == "~" else LAST))

    def broader(self, notation: str) -> Iterator[str]:
        if parsed := _scheduled(notation):
            seen = {parsed.normal}
            for above in map(write, hierarchy.list_broader(parsed.tree)):
                if above not in seen:
                    seen.add(above)
                    yield above

    def read(self, typed: str) -> Classmark:
        tree, normal, warnings = parse(typed)
        return Classmark(normal, sort_keys.key(tree, normal), list_components(tree), warnings)

    def recognises(self, notations: Sequence[str]) -> bool:
        """Nearly all are UDC numbers, and some have a shape that no Dewey number has."""
        known = set(notations)
        padded = any(f"{digit}00" in known for digit in range(10))
        if padded or not (any(map(_ONLY_IN_UDC.search, known)) or _unpadded(known)):
            return False
        numbers = [notation for notation in notations if _scheduled(notation)]
        odd = sum(bool(_ODD_IN_UDC.search(n.partition('"')[0])) for n in numbers)
        return len(numbers) >= 0.9 * len(notations) and odd <= 0.2 * len(numbers)


def _unpadded(known: set[str]) -> bool:
    """Main classes of one digit, and 53 and 531.1 without 530: main numbers alone can tell."""
    if len(known & set("012356789")) < 5:
        return False
    deep = (n for n in known if re.fullmatch(r"[0-9]{3}\.[0-9]+", n))
    return any(n[0] in known and n[:2] in known and f"{n[:2]}0" not in known for n in deep)


SYSTEM = Udc()
