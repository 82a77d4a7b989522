"""Library of Congress Classification: QA76.76.O63, the ranges QA71-90 and KJ-KKZ."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from kos.errors import NotationError
from kos.notation import call_numbers
from kos.notation.system import LAST, LENGTH, Classmark, Component, KeyRange, NotationSystem

_LETTERS = r"K[A-Z]{0,2}|DAW|DJK|[A-HJ-NP-VZ][A-Z]?"
_NUMBER = r"[0-9]{1,4}(?:\.[0-9]+)?"
_CUTTER = re.compile(r"[A-Z][0-9]*")
_START = re.compile(rf"({_LETTERS})(?:({_NUMBER})((?:\.?[A-Z][0-9]+)*(?:\.?[A-Z])?))?")
_ONLY_CUTTER = re.compile(r"\.?([A-Z][0-9]*)")
_CALL_NUMBER = re.compile(
    rf"(?P<letters>(?i:{_LETTERS}))(?P<gap> ?)(?P<number>[0-9]{{1,4}}(?: ?\.[0-9]+)?)(?![0-9/-])"
    r"(?P<cutters>(?:[ .]*[A-Z][0-9]+)*+(?:[ .]*[A-Z](?![A-Za-z]))?)(?P<rest>.*)"
)
#: After a location or format, only a Cutter, a decimal or a subclass shows a number to be LCC.
_AFTER_PREFIX = re.compile(r"[A-Z]{2,3}[0-9]|[A-Z][0-9]{1,4}(?:\.[0-9]|[ .]+[A-Z][0-9])")
_ITEM_PART = re.compile(r"[A-Z][0-9]+|[0-9]+|[^\W\d_]+")
_DASHES = str.maketrans("–—‐‑−", "-----")
_COMPLEMENT = {code: 158 - code for code in range(32, 127)}
#: DAW and DJK are subclasses of their own, unlike the K subclasses of three letters.
_NO_LONGER_LETTERS = ("DA", "DJ")


class _SchedulePoint(NamedTuple):
    """One point in the schedules."""

    letters: str
    number: str = ""
    cutters: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.letters}{self.number}{'.' if self.cutters else ''}{' '.join(self.cutters)}"

    @property
    def stem(self) -> str:
        """The text that begins the key of everything at or under this point."""
        whole, point, fraction = self.number.partition(".")
        number = whole and f"{int(whole):04}{point}{fraction}"
        return " ".join(filter(None, (self.letters, number, *self.cutters)))

    @property
    def key(self) -> str:
        """The sort key of the point itself."""
        return f"{self.stem} #"

    @property
    def limit(self) -> str:
        """A key that sorts after everything at or under this point."""
        return self.stem + " " * (self.stem in _NO_LONGER_LETTERS) + LAST

    def truncate(self) -> Iterator["_SchedulePoint"]:
        """Yield the point with ever fewer Cutters, then decimals, then letters."""
        for count in range(len(self.cutters), -1, -1):
            yield self._replace(cutters=self.cutters[:count])
        for length in range(len(self.number) - 1, self.number.find("."), -1):
            if "." in self.number:
                yield _SchedulePoint(self.letters, self.number[:length].rstrip("."))
        for length in range(len(self.letters), 0, -1):
            yield _SchedulePoint(self.letters[:length])


def _tidy(notation: str) -> str:
    return "".join(notation.split()).translate(_DASHES).upper().rstrip(".")


def _parse_point(text: str) -> _SchedulePoint | None:
    found = _START.fullmatch(text)
    return found and _SchedulePoint(
        found[1], found[2] or "", tuple(_CUTTER.findall(found[3] or ""))
    )


@lru_cache(maxsize=1 << 16)
def _parse(notation: str) -> tuple[_SchedulePoint, _SchedulePoint] | None:
    """Return the first and last point of a schedule's number, or None if it is malformed.

    Brackets are ignored, since they only mark the number as disused.
    """
    first, dash, last = re.sub(r"[()\[\]]", "", _tidy(notation)).partition("-")
    start = _parse_point(first)
    end = start and (_parse_range_end(start, last) if dash else start)
    if not (start and end):
        return None
    # A range that runs backwards is a slip, and still files at its start.
    return start, end if start.stem < end.limit else start


def _parse_range_end(start: _SchedulePoint, text: str) -> _SchedulePoint | None:
    """Parse the end of a range, which leaves out what it shares with the start."""
    if start.cutters and (cutter := _ONLY_CUTTER.fullmatch(text)):
        return start._replace(cutters=(*start.cutters[:-1], cutter[1]))
    if text.startswith("."):
        return _parse_point(start.letters + start.number.partition(".")[0] + text)
    return _parse_point(start.letters + text if text[:1].isdecimal() else text)


def _make_item_key(text: str) -> str:
    """Return the key of an item part: years and volumes file by value, Cutters as decimals."""
    parts = _ITEM_PART.findall(text)
    return "".join(f" {part.zfill(6) if part.isdecimal() else part.upper()}" for part in parts)


def _repair(typed: str) -> tuple[str, list[str]]:
    """Return a call number with common typing slips repaired, and a warning for each."""
    text = " ".join(re.sub(r"[\[\]]", "", typed).split()).rstrip("+. ")
    warnings = []
    words, rest = call_numbers.split_prefix(text)
    if words and _AFTER_PREFIX.match(rest) and not call_numbers.counts_items(words[-1]):
        text = rest
        warnings.append("Words before an LCC number were passed over")
    if re.match(r"0[A-Z]{1,3}[0-9]", text):
        text = text[1:]
        warnings.append("A zero before the letters of an LCC number was dropped")
    if slip := re.match(r"[A-Z]{1,3}[0-9]+l(?=[0-9.])", text):
        text = f"{slip[0][:-1]}1{text[slip.end() :]}"
        warnings.append("A letter l among the digits of an LCC number was read as 1")
    return text, warnings


class LibraryOfCongress(NotationSystem):
    """The notation of the Library of Congress Classification."""

    name = "lcc"

    def normal(self, notation: str) -> str:
        """Return the number in capitals, with a point before its first Cutter."""
        ends = _parse(notation)
        if ends is None:
            raise NotationError(f"{notation!r} is not an LCC number, such as QA76.76 or QA71-90")
        tidy = _tidy(notation)
        return tidy if "-" in tidy or "(" in tidy else str(ends[0])

    def key(self, notation: str) -> str:
        """Return a sort key that files by letters, then by number, then by Cutters."""
        ends = _parse(notation)
        if ends is None:
            return f"~{self.spelling(notation)}"
        start, end = ends
        # A range files before its first number, and the wider of two ranges first.
        return start.key if start == end else f"{start.stem} !{end.stem.translate(_COMPLEMENT)}!"

    def covers(self, notation: str) -> KeyRange:
        """Return the keys from the number's first point to the end of its last."""
        ends = _parse(notation)
        if ends is None:
            return KeyRange(self.key(notation), self.key(notation) + LAST)
        return KeyRange(ends[0].stem, ends[1].limit)

    def broader(self, notation: str) -> Iterator[str]:
        """Yield the shorter numbers that cover this one, nearest first.

        Ranges cannot be guessed: a range is above the numbers that it `covers`.
        """
        ends, own = _parse(notation), self.covers(notation)
        for place in dict.fromkeys(ends[0].truncate() if ends else ()):
            covered = KeyRange(place.stem, place.limit)
            if covered != own and covered.holds(own):
                yield str(place)

    def read(self, typed: str) -> Classmark:
        """Read a call number as a classmark whose one component is a single point.

        That is why BF175 is in BF173-175.5, though BF175.9 is not.
        """
        LENGTH.check(len(typed), "The classmark")
        text, warnings = _repair(typed)
        found = _CALL_NUMBER.fullmatch(text)
        if found is None or "-" in found["rest"][:1]:
            if text.isupper() and (ends := _parse(text)):
                normal = self.normal(text)
                whole = Component(normal, self.covers(normal), (0, len(normal)), ends[0] != ends[1])
                return Classmark(normal, self.key(normal), (whole,))
            raise NotationError(f"{typed!r} is not an LCC call number, such as QA76.76.O63")
        if not found["letters"].isupper():
            warnings.append("Small letters in an LCC number were read as capitals")
        if found["gap"] or " " in found["number"]:
            warnings.append("A space inside an LCC number was closed up")
        if re.match(r"[.,]?[0-9]|\.?[a-z][0-9]", found["rest"]):
            warnings.append("The end of an LCC number is no Cutter, and only orders the item")
        number, cutters = found["number"].replace(" ", ""), _CUTTER.findall(found["cutters"])
        place = _SchedulePoint(found["letters"].upper(), number, tuple(cutters))
        notation, item = str(place), found["rest"].lstrip(". ")
        point = Component(notation, KeyRange(place.key, place.key + LAST), (0, len(notation)))
        key = f"{place.stem}{_make_item_key(item)} #"
        return Classmark(f"{notation} {item}".rstrip(), key, (point,), tuple(warnings))

    def recognises(self, notations: Sequence[str]) -> bool:
        """Return whether nearly all are LCC numbers, and many have a shape typical of LCC.

        Those shapes are ranges, Cutters and subclasses.
        """
        in_capitals = filter(str.isupper, notations)
        parsed = [ends for ends in map(_parse, in_capitals) if ends]
        numbered = [(start, end) for start, end in parsed if start.number]
        # Other schemes of letters and digits pad with zeros, as in A01.
        padded = any(start.number.startswith("0") for start, _ in numbered)
        telling = sum(a != b or bool(a.cutters) or len(a.letters) > 1 for a, b in numbered)
        return len(parsed) >= 0.95 * len(notations) and telling > len(numbered) / 4 and not padded


SYSTEM = LibraryOfCongress()
