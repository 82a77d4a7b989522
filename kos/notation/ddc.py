"""Dewey numbers: 616.8, the span 152-158, T2--73 in a table, 811-818:4 in an add table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from kos.errors import NotationError
from kos.notation import ddc_typed
from kos.notation.system import (
    LAST,
    LENGTH,
    Classmark,
    Component,
    KeyRange,
    NotationSystem,
    NumberParts,
)

_DASHES = str.maketrans({"–": "-", "‐": "-", "‑": "-", "−": "-", "—": "--"})
_SEGMENTATION_MARKS = re.compile(r"[/'′’]")
_ENTRY = r"(?P<entry>(?::[0-9]+)?:[0-9]+(?:-[0-9]+)?)?"
_IN_SCHEDULE = re.compile(
    rf"(?P<start>[0-9]{{3}}(?:\.[0-9]+)?|[0-9]{{1,2}})"
    rf"(?:-(?P<end>[0-9]{{3}}(?:\.[0-9]+)?|[0-9]{{1,2}}|\.[0-9]+))?{_ENTRY}"
)
_IN_TABLE = re.compile(
    rf"(?:T(?P<named>[1-7][A-C]?)--?|(?P<bare>[1-7][A-C]?)--)(?P<start>[0-9]+)"
    rf"(?:-(?:T?[1-7][A-C]?--|-{{1,2}})?(?P<end>[0-9]+))?{_ENTRY}"
)
#: The Nippon Decimal Classification writes spans so. In Dewey a slash marks a cut in a number.
_SPAN_WITH_SLASH = re.compile(r"[0-9]{3}/[0-9]{3}")
_COMPLEMENT = str.maketrans("0123456789", "9876543210")


def insert_point(digits: str) -> str:
    """Return the digits of a Dewey number with a point after the third."""
    return f"{digits[:3]}.{digits[3:]}" if len(digits) > 3 else digits


@dataclass(frozen=True, slots=True)
class Number:
    """A Dewey number or span, in the schedules or a table. Its digits have no point."""

    start: str
    end: str = ""
    table: str = ""
    #: The place in an add table under the number: ":4", or ":2:4" in the second such table.
    entry: str = ""

    def __str__(self) -> str:
        if not (self.end or self.table):
            return insert_point(self.start) + self.entry
        ends = [digits for digits in (self.start, self.end) if digits]
        if self.table:
            return f"T{self.table}--{'-'.join(ends)}{self.entry}"
        return "-".join(map(insert_point, ends)) + self.entry

    def strip_padding(self, digits: str) -> str:
        """Return `digits` without the zeros that only pad a schedule number to three."""
        if self.table or len(digits) != 3:
            return digits
        return digits.rstrip("0") or "0"

    def truncate(self) -> Iterator["Number"]:
        """Yield the numbers left by cutting digits from the right, nearest first.

        A schedule number of under three digits is given both padded with zeros and unpadded.
        """
        if self.entry:
            yield Number(self.start, self.end, self.table)
        for length in range(len(self.start), 0, -1):
            stem = self.start[:length]
            if self.end and not self.end.startswith(stem):
                continue
            padded = stem if self.table else stem.ljust(3, "0")
            for digits in dict.fromkeys((padded, stem)):
                shorter = Number(digits, table=self.table)
                if self.end or (digits != self.start and len(digits) <= len(self.start)):
                    yield shorter


@lru_cache(maxsize=1 << 17)
def parse(notation: str) -> Number | None:
    """Parse a number from a schedule or a note. Return None if it is not a Dewey number."""
    if ddc_typed.PLAIN.fullmatch(notation):
        return Number(notation.replace(".", ""))
    text = _SEGMENTATION_MARKS.sub("", notation.strip().translate(_DASHES))
    text = re.sub(r"\s*-\s*", "-", text).rstrip(".").upper()
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1]
    if found := _IN_TABLE.fullmatch(text):
        table = found["named"] or found["bare"]
        return Number(found["start"], found["end"] or "", table, found["entry"] or "")
    if found := _IN_SCHEDULE.fullmatch(text):
        start, end = found["start"].replace(".", ""), found["end"] or ""
        end = start[:3] + end[1:] if end.startswith(".") else end.replace(".", "")
        return Number(start, end, entry=found["entry"] or "")
    return None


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

    def read(self, typed: str) -> Classmark:
        """Read a catalogue's Dewey number. Raises `NoClassError` for a flag such as B or [Fic]."""
        LENGTH.check(len(typed), "The classmark")
        number = parse(typed)
        is_span = number and min(len(number.start), len(number.end)) >= 3
        if number and (number.table or (is_span and number.start < number.end)):
            normal = str(number)
            whole = Component(normal, self.covers(normal), (0, len(normal)), bool(number.end))
            return Classmark(normal, self.key(normal), (whole,))
        normal, _, warnings = ddc_typed.read(typed)
        cited = ((normal, (0, len(normal))), *ddc_typed.find_table_numbers(normal))
        components = tuple(Component(part, self.covers(part), at) for part, at in cited)
        return Classmark(normal, self.key(normal), components, warnings)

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


SYSTEM = Dewey()
