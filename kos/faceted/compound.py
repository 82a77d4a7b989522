"""A compound taken apart: what it means, its rotations, and what is broader and narrower."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from kos.errors import NotFoundError
from kos.faceted.formula import ClassKind, classify, find_by_mark, find_successor, require_faceted
from kos.notation import ffns
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


@dataclass(frozen=True)
class CompoundPart:
    """One term of a compound: its class and that class's facet."""

    heading: Heading
    facet: Heading | None
    #: For a withdrawn class, the one that it leads to.
    successor: Heading | None

    def as_json(self) -> dict[str, Any]:
        """Return the class with its facet and any successor, as the API gives it."""
        return {
            **self.heading.as_json(),
            "facet": self.facet.as_json() if self.facet else None,
            "deprecated": self.heading.deprecated,
            "successor": self.successor.as_json() if self.successor else None,
        }


@dataclass(frozen=True)
class Variant:
    """The compound with its terms turned, or with one of them changed."""

    notation: str
    caption: str


class Compound:
    """A mark that cites several classes, looked up in its schedule."""

    def __init__(self, scheme: Scheme, mark: ffns.Mark) -> None:
        self._scheme, self._mark, self.notation = require_faceted(scheme), mark, str(mark)
        self.main = self._find(mark.symbol)
        #: The terms, in citation order.
        self.parts = [self._make_part(mark.symbol + term) for term in mark.terms]
        self._headings = [part.heading for part in self.parts]

    @staticmethod
    def read(scheme: Scheme, typed: str) -> "Compound":
        """Parse a typed mark and look it up. Raises `NotFoundError` for an unknown class."""
        LENGTH.check(len(typed), "The compound")
        return Compound(require_faceted(scheme), ffns.parse(typed))

    def _find(self, mark: str) -> Heading:
        if heading := find_by_mark(self._scheme, mark):
            return heading
        raise NotFoundError(f"The schedule {self._scheme.id} has no class {mark}")

    def _make_part(self, mark: str) -> CompoundPart:
        heading = self._find(mark)
        onward = find_successor(self._scheme, heading) if heading.deprecated else None
        return CompoundPart(heading, find_by_mark(self._scheme, ffns.parse(mark).facet), onward)

    @property
    def caption(self) -> str:
        """The captions of the terms, joined by colons."""
        return self._join_captions(self._headings)

    @property
    def rotations(self) -> list[Variant]:
        """The compound with each term in the lead once, beginning with itself."""
        headings = self._headings
        return [
            Variant(notation, self._join_captions(headings[turn:] + headings[:turn]))
            for turn, notation in enumerate(self._mark.rotations)
        ]

    @property
    def current(self) -> str:
        """The compound's mark today, which differs if a term has been moved or removed."""
        now = [part.successor or part.heading for part in self.parts]
        if len({ffns.parse(heading.notation).symbol for heading in now}) > 1:
            return self.notation
        cited = [h for h in now if h in self._headings or classify(h) == ClassKind.CLASS]
        return self._make_variant(cited).notation

    @cached_property
    def broader(self) -> list[Variant]:
        """The compounds in which one term has gone up a class, or is dropped if it cannot."""
        found = []
        for heading in self._headings:
            above = [h for h in self._scheme.trail(heading) if classify(h) == ClassKind.CLASS]
            others = [other for other in self._headings if other != heading]
            # Going up adds nothing if another term is already under that class.
            implied = above and any(above[-1] in self._scheme.trail(other) for other in others)
            found.append(self._make_variant(others if implied else others + above[-1:]))
        return list(dict.fromkeys(found))

    @cached_property
    def narrower(self) -> list[Variant]:
        """The compounds in which one term has gone down to a class below it."""
        return [
            self._make_variant([*(other for other in self._headings if other != heading), below])
            for heading in self._headings or [self.main]
            for below in self._list_classes_below(heading)
        ]

    def _list_classes_below(self, heading: Heading) -> list[Heading]:
        """Return the nearest classes below a heading, passing through facets and node labels."""
        found, waiting = [], self._scheme.children(heading)[::-1]
        while waiting:
            child = waiting.pop()
            if classify(child) != ClassKind.CLASS:
                waiting += self._scheme.children(child)[::-1]
            elif ffns.parse_single(child.notation):
                found.append(child)
        return found

    def _make_variant(self, headings: list[Heading]) -> Variant:
        marks = [ffns.parse(heading.notation) for heading in headings] or [self._mark]
        terms = (term for mark in marks[: len(headings)] for term in mark.terms)
        cited = sorted(headings, key=lambda heading: heading.notation, reverse=True)
        return Variant(
            str(ffns.Mark.from_terms(marks[0].symbol, terms)), self._join_captions(cited)
        )

    def _join_captions(self, headings: list[Heading]) -> str:
        return ": ".join(heading.caption for heading in headings or [self.main])

    def as_json(self) -> dict[str, Any]:
        """Return the compound with its parts and variants, as the API gives it."""
        return {
            "notation": self.notation,
            "caption": self.caption,
            "rotations": self._mark.rotations,
            "main_class": self.main.as_json(),
            "parts": [part.as_json() for part in self.parts],
            "current": self.current,
            "broader": [vars(variant) for variant in self.broader],
            "narrower": [vars(variant) for variant in self.narrower],
        }
