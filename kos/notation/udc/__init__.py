"""The Universal Decimal Classification: numbers such as [622+669](485):338.5, read as trees."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from kos.errors import KosError, NotationError
from kos.notation.system import LAST, Classmark, KeyRange, NotationSystem
from kos.notation.udc import hierarchy, sort_keys
from kos.notation.udc.normal_form import write
from kos.notation.udc.parser import Parsed, parse
from kos.notation.udc.themes import list_components
from kos.notation.udc.tree import Connection, Kind, Node, UdcGroup, UdcNumber
from kos.notation.udc.typed_text import UdcError

__all__ = [
    "SYSTEM",
    "Connection",
    "Kind",
    "Node",
    "Parsed",
    "UdcError",
    "UdcGroup",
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
_YEAR_AFTER_AUXILIARY = re.compile(r"\) +(?:1[5-9]|20)[0-9]{2}(?![0-9])")
_ODD_IN_UDC = re.compile(r"[^\W\d]|[0-9]{4}|^[0-9]{1,2}\.[1-9]")


@lru_cache(maxsize=1 << 16)
def _parse_or_none(notation: str) -> Parsed | None:
    """Parse a number as a schedule may write it. Return None if that fails."""
    try:
        return parse(notation, partial=True)
    except KosError:
        return None


class Udc(NotationSystem):
    """The notation of the Universal Decimal Classification."""

    name = "udc"

    def normal(self, notation: str) -> str:
        """Return the normal form of a number, or of a sign that a schedule lists as a class."""
        if (sign := "".join(notation.split())) in _SIGN_KEYS:
            return sign
        return (_parse_or_none(notation) or parse(notation, partial=True)).normal

    def spelling(self, notation: str) -> str:
        """Return the normal form, or the text as it stands if it is malformed or too long."""
        try:
            return self.normal(notation)
        except KosError:
            return " ".join(notation.split())

    def key(self, notation: str) -> str:
        """Return a sort key in UDC filing order. Text that cannot be parsed files last."""
        if parsed := _parse_or_none(notation):
            return sort_keys.make_key(parsed.tree, parsed.normal)
        text = self.spelling(notation)
        return _SIGN_KEYS.get(text, f"~{text}")

    def covers(self, notation: str) -> KeyRange:
        """Return the keys of all numbers that begin as this one does, or lie in its range."""
        if parsed := _parse_or_none(notation):
            return sort_keys.find_covered_keys(parsed.tree)
        key = self.key(notation)
        return KeyRange(key, key + (" " if key[0] == "~" else LAST))

    def broader(self, notation: str) -> Iterator[str]:
        """Yield the number with its auxiliaries, and then its digits, cut from the right."""
        if parsed := _parse_or_none(notation):
            seen = {parsed.normal}
            for above in map(write, hierarchy.list_broader(parsed.tree)):
                if above not in seen:
                    seen.add(above)
                    yield above

    def read(self, typed: str) -> Classmark:
        """Parse a compound number as a classmark with a component for each class it cites."""
        if _YEAR_AFTER_AUXILIARY.search(typed):
            raise NotationError(f"{typed!r} has a year after a space, which would join its number")
        tree, normal, warnings = parse(typed)
        return Classmark(normal, sort_keys.make_key(tree, normal), list_components(tree), warnings)

    def is_auxiliary(self, notation: str) -> bool:
        """Return whether a number begins with a sign, as those of the auxiliary tables do."""
        return bool(notation) and not notation[0].isdigit()

    def recognises(self, notations: Sequence[str]) -> bool:
        """Return whether nearly all are UDC numbers, and some have a shape that Dewey lacks."""
        known = set(notations)
        padded = any(f"{digit}00" in known for digit in range(10))
        if padded or not (any(map(_ONLY_IN_UDC.search, known)) or _has_unpadded_hierarchy(known)):
            return False
        numbers = [notation for notation in notations if _parse_or_none(notation)]
        odd = sum(bool(_ODD_IN_UDC.search(n.partition('"')[0])) for n in numbers)
        return len(numbers) >= 0.9 * len(notations) and odd <= 0.2 * len(numbers)


def _has_unpadded_hierarchy(known: set[str]) -> bool:
    """Return whether the numbers are unpadded as in UDC: 5, 53 and 531.1, but no 530."""
    if len(known & set("012356789")) < 5:
        return False
    deep = (n for n in known if re.fullmatch(r"[0-9]{3}\.[0-9]+", n))
    return any(n[0] in known and n[:2] in known and f"{n[:2]}0" not in known for n in deep)


SYSTEM = Udc()
