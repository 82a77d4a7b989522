"""The notation of the Dewey Decimal Classification.

`number` parses a number. `analysis` takes a built one apart and `synthesis` puts one together, both
by the `BuildingRules` of a schedule and by the general patterns in `patterns.toml`.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from kos.errors import NotationError
from kos.notation import ddc_typed
from kos.notation.ddc.analysis import analyse
from kos.notation.ddc.number import Number, insert_point, parse
from kos.notation.ddc.rules import NO_RULES, BuildingRules
from kos.notation.system import (
    LAST,
    LENGTH,
    Classmark,
    Component,
    KeyRange,
    NotationSystem,
    NumberParts,
)

__all__ = ["SYSTEM", "Dewey", "Number", "insert_point", "parse"]

#: The Nippon Decimal Classification writes spans so. In Dewey a slash marks a cut in a number.
_SPAN_WITH_SLASH = re.compile(r"[0-9]{3}/[0-9]{3}")
_COMPLEMENT = str.maketrans("0123456789", "9876543210")


def _make_key_prefix(number: Number) -> str:
    return f"T{number.table}:" if number.table else ""


class Dewey(NotationSystem):
    """The notation of the Dewey Decimal Classification."""

    name = "ddc"

    def normal(self, notation: str) -> str:
        """Return the number without segmentation marks or brackets, and with spans in full."""
        if ddc_typed.PLAIN.fullmatch(notation):
            return notation
        number = parse(notation)
        if number is None:
            raise NotationError(f"{notation!r} is not a Dewey number, such as 616.8 or T2--73")
        return str(number)

    def key(self, notation: str) -> str:
        """Return a sort key that files the schedules first, then the tables, then all else."""
        number = parse(notation)
        if number is None:
            return f"Z{self.spelling(notation)}"
        # A span files before its first number, and the wider of two spans first.
        tail = f"-{number.end.translate(_COMPLEMENT)}!" if number.end else "."
        return f"{_make_key_prefix(number)}{number.start}{tail}{number.entry}"

    def covers(self, notation: str) -> KeyRange:
        """Return the keys of the numbers that begin with this one, or lie in this span."""
        number = parse(notation)
        if number is None or number.entry:
            key = self.key(notation)
            return KeyRange(key, key + LAST)
        prefix, first = _make_key_prefix(number), number.strip_padding(number.start)
        last = number.strip_padding(number.end) if number.end else first
        if len(last) < len(first) == 3:
            last = number.end
        return KeyRange(prefix + first, prefix + last + LAST)

    def broader(self, notation: str) -> Iterator[str]:
        """Yield the number with ever more digits cut from the right."""
        number = parse(notation)
        return iter(dict.fromkeys(map(str, number.truncate())) if number else ())

    def read(self, typed: str, rules: BuildingRules = NO_RULES) -> Classmark:
        """Read a catalogue's Dewey number. Raises `NoClassError` for a flag such as B or [Fic].

        Its components are the whole number, and then the parts that `rules` find in it.
        """
        LENGTH.check(len(typed), "The classmark")
        number = parse(typed)
        is_span = number and min(len(number.start), len(number.end)) >= 3
        if number and (number.table or (is_span and number.start < number.end)):
            normal = str(number)
            whole = Component(normal, self.covers(normal), (0, len(normal)), bool(number.end))
            return Classmark(normal, self.key(normal), (whole,))
        normal, _, warnings = ddc_typed.read(typed)
        whole = Component(normal, self.covers(normal), (0, len(normal)))
        return Classmark(normal, self.key(normal), (whole, *_list_parts(normal, rules)), warnings)

    def is_unused(self, notation: str) -> bool:
        """Return whether a number is in square brackets, as the schedules print an unused one."""
        return notation.lstrip().startswith("[")

    def split(self, notation: str) -> NumberParts:
        """Return the table and the ends of the span. Those in an add table make no span."""
        number = parse(notation)
        if number is None:
            return NumberParts()
        ends = (number.start, number.end) if number.end and not number.entry else ()
        span = tuple(str(Number(digits, table=number.table)) for digits in ends)
        return NumberParts(number.table, span)

    def recognises(self, notations: Sequence[str]) -> bool:
        """Return whether nearly all are Dewey numbers, and most have at least three digits."""
        if any("/" in text and _SPAN_WITH_SLASH.fullmatch(text) for text in notations):
            return False
        numbers = [number for number in map(parse, notations) if number]
        whole = [number for number in numbers if number.table or len(number.start) >= 3]
        # Only Dewey pads its main classes and divisions, or has tables.
        telling = any(n.table or n.start[1:] == "00" or n.start[2:] == "0" for n in whole)
        pointed = any(len(number.start) > 3 for number in whole)
        return (
            (telling or pointed)
            and len(numbers) >= 0.95 * len(notations)
            and len(whole) >= 0.8 * len(notations)
        )


@lru_cache(maxsize=1 << 16)
def _list_parts(normal: str, rules: BuildingRules) -> tuple[Component, ...]:
    """Return each class that was added to the base of a built number, once."""
    components: dict[str, Component] = {}
    analysis = analyse(normal, rules)
    for part in analysis.classes:
        component = Component(part.notation, SYSTEM.covers(part.notation), analysis.locate(part))
        components.setdefault(part.notation, component)
    components.pop(normal, None)
    return tuple(components.values())


SYSTEM = Dewey()
