"""Library of Congress Classification: QA76.76.O63, the ranges QA71-90 and KJ-KKZ."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from kos.errors import NotationError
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
_ITEM_PART = re.compile(r"[A-Z][0-9]+|[0-9]+|[^\W\d_]+")
_DASHES = str.maketrans("–—‐‑−", "-----")
_COMPLEMENT = {code: 158 - code for code in range(32, 127)}
#: DAW and DJK are subclasses of their own, unlike the K subclasses of three letters.
_NO_LONGER_LETTERS = ("DA", "DJ")


class _Place(NamedTuple):
    """One point in the schedules."""

    letters: str
    number: str = ""
    cutters: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.letters}{self.number}{'.' if self.cutters else ''}{' '.join(self.cutters)}"

    @property
    def stem(self) -> str:
        """What the keys of all that is at or under this place begin with."""
        whole, point, fraction = self.number.partition(".")
        number = whole and f"{int(whole):04}{point}{fraction}"
        return " ".join(filter(None, (self.letters, number, *self.cutters)))

    @property
    def key(self) -> str:
        return f"{self.stem} #"

    @property
    def limit(self) -> str:
        return self.stem + " " * (self.stem in _NO_LONGER_LETTERS) + LAST

    def truncations(self) -> Iterator["_Place"]:
        for kept in range(len(self.cutters), -1, -1):
            yield self._replace(cutters=self.cutters[:kept])
        for length in range(len(self.number) - 1, self.number.find("."), -1):
            if "." in self.number:
                yield _Place(self.letters, self.number[:length].rstrip("."))
        for length in range(len(self.letters), 0, -1):
            yield _Place(self.letters[:length])


def _tidy(notation: str) -> str:
    return "".join(notation.split()).translate(_DASHES).upper().rstrip(".")


def _place(text: str) -> _Place | None:
    found = _START.fullmatch(text)
    return found and _Place(found[1], found[2] or "", tuple(_CUTTER.findall(found[3] or "")))


@lru_cache(maxsize=1 << 16)
def _parse(notation: str) -> tuple[_Place, _Place] | None:
    """The first and last place of a schedule's number. Brackets only mark it as disused."""
    first, dash, last = re.sub(r"[()\[\]]", "", _tidy(notation)).partition("-")
    start = _place(first)
    end = start and (_end(start, last) if dash else start)
    if not (start and end):
        return None
    # A range that runs backwards is a slip, and still files at its start.
    return start, end if start.stem < end.limit else start


def _end(start: _Place, text: str) -> _Place | None:
    """The end of a range leaves out what it shares with the start."""
    if start.cutters and (cutter := _ONLY_CUTTER.fullmatch(text)):
        return start._replace(cutters=(*start.cutters[:-1], cutter[1]))
    if text.startswith("."):
        return _place(start.letters + start.number.partition(".")[0] + text)
    return _place(start.letters + text if text[:1].isdecimal() else text)


def _item_key(text: str) -> str:
    """Years, ordinals and volumes file by value, and Cutters as decimals."""
    parts = _ITEM_PART.findall(text)
    return "".join(f" {part.zfill(6) if part.isdecimal() else part.upper()}" for part in parts)


def _mend(typed: str) -> tuple[str, list[str]]:
    text = " ".join(re.sub(r"[\[\]]", "", typed).split()).rstrip("+. ")
    warnings = []
    if re.match(r"0[A-Z]{1,3}[0-9]", text):
        text = text[1:]
        warnings.append("A zero before the letters of an LCC number was dropped")
    if slip := re.match(r"[A-Z]{1,3}[0-9]+l(?=[0-9.])", text):
        text = f"{slip[0][:-1]}1{text[slip.end() :]}"
        warnings.append("A letter l among the digits of an LCC number was read as 1")
    return text, warnings


class LibraryOfCongress(NotationSystem):
    name = "lcc"

    def normal(self, notation: str) -> str:
        ends = _parse(notation)
        if ends is None:
            raise NotationError(f"{notation!r} is not an LCC number, such as QA76.76 or QA71-90")
        tidy = _tidy(notation)
        return tidy if "-" in tidy or "(" in tidy else str(ends[0])

    def key(self, notation: str) -> str:
        ends = _parse(notation)
        if ends is None:
            return f"~{self.spelling(notation)}"
        start, end = ends
        # A range files before its first number, and the wider of two ranges first.
        return start.key if start == end else f"{start.stem} !{end.stem.translate(_COMPLEMENT)}!"

    def covers(self, notation: str) -> KeyRange:
        ends = _parse(notation)
        if ends is None:
            return KeyRange(self.key(notation), self.key(notation) + LAST)
        return KeyRange(ends[0].stem, ends[1].limit)

    def broader(self, notation: str) -> Iterator[str]:
        """Ranges cannot be guessed: a range is above the numbers that it `covers`."""
        ends, own = _parse(notation), self.covers(notation)
        for place in dict.fromkeys(ends[0].truncations() if ends else ()):
            covered = KeyRange(place.stem, place.limit)
            if covered != own and covered.holds(own):
                yield str(place)

    def read(self, typed: str) -> Classmark:
        """Its component is a single point: BF175 is in BF173-175.5, though BF175.9 is not."""
        LENGTH.check(len(typed), "The classmark")
        text, warnings = _mend(typed)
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
        place = _Place(found["letters"].upper(), number, tuple(cutters))
        notation, item = str(place), found["rest"].lstrip(". ")
        point = Component(notation, KeyRange(place.key, place.key + LAST), (0, len(notation)))
        key = f"{place.stem}{_item_key(item)} #"
        return Classmark(f"{notation} {item}".rstrip(), key, (point,), tuple(warnings))

    def recognises(self, notations: Sequence[str]) -> bool:
        """Nearly all are LCC numbers, with the ranges, Cutters or subclasses that tell them."""
        parsed = [ends for n in notations if n.isupper() and (ends := _parse(n))]
        numbered = [(start, end) for start, end in parsed if start.number]
        # Other schemes of letters and digits pad with zeros, as in A01.
        padded = any(start.number.startswith("0") for start, _ in numbered)
        telling = sum(a != b or bool(a.cutters) or len(a.letters) > 1 for a, b in numbered)
        return len(parsed) >= 0.95 * len(notations) and telling > len(numbered) / 4 and not padded


SYSTEM = LibraryOfCongress()
