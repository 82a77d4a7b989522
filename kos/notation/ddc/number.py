"""Parsing Dewey numbers: 616.8, the span 152-158, T2--73 in a table, 811-818:4 in an add table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from kos.notation import ddc_typed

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
