"""A compound taken apart: what it means, its rotations, and what is broader and narrower."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from kos.errors import NotFoundError
from kos.faceted.formula import ClassKind, kind_of, marked, require_faceted, successor
from kos.notation import ffns
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


@dataclass(frozen=True)
class CompoundPart:
    heading: Heading
    facet: Heading | None
    #: For a withdrawn class, the one that it leads to.
    successor: Heading | None

    def as_json(self) -> dict[str, Any]:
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
    def __init__(self, scheme: Scheme, mark: ffns.Mark) -> None:
        self._scheme, self._mark, self.notation = require_faceted(scheme), mark, str(mark)
        self.main = self._find(mark.symbol)
        #: In citation order.
        self.parts = [self._part(mark.symbol + term) for term in mark.terms]
        self._headings = [part.heading for part in self.parts]

    @staticmethod
    def read(scheme: Scheme, typed: str) -> "Compound":
        LENGTH.check(len(typed), "The compound")
        return Compound(require_faceted(scheme), ffns.parse(typed))

    def _find(self, mark: str) -> Heading:
        if heading := marked(self._scheme, mark):
            return heading
        raise NotFoundError(f"The schedule {self._scheme.id} has no class {mark}")

    def _part(self, mark: str) -> CompoundPart:
        heading = self._find(mark)
        onward = successor(self._scheme, heading) if heading.deprecated else None
        return CompoundPart(heading, marked(self._scheme, ffns.parse(mark).facet), onward)

    @property
    def caption(self) -> str:
        return self._caption(self._headings)

    @property
    def rotations(self) -> list[Variant]:
        headings = self._headings
        return [
            Variant(notation, self._caption(headings[turn:] + headings[:turn]))
            for turn, notation in enumerate(self._mark.rotations)
        ]

    @property
    def current(self) -> str:
        """Its mark today, where a term has since been moved or removed."""
        now = [part.successor or part.heading for part in self.parts]
        if len({ffns.parse(heading.notation).symbol for heading in now}) > 1:
            return self.notation
        kept = [h for h in now if h in self._headings or kind_of(h) == ClassKind.CLASS]
        return self._variant(kept).notation

    @cached_property
    def broader(self) -> list[Variant]:
        """Each term in turn goes up to the class above it, or is dropped where there is none."""
        found = []
        for heading in self._headings:
            above = [h for h in self._scheme.trail(heading) if kind_of(h) == ClassKind.CLASS]
            others = [other for other in self._headings if other != heading]
            implied = any(step in self._scheme.trail(o) for o in others for step in above[-1:])
            found.append(self._variant(others if implied else others + above[-1:]))
        return list(dict.fromkeys(found))

    @cached_property
    def narrower(self) -> list[Variant]:
        """Each term in turn goes down to each class below it."""
        return [
            self._variant([*(other for other in self._headings if other != heading), below])
            for heading in self._headings or [self.main]
            for below in self._classes_below(heading)
        ]

    def _classes_below(self, heading: Heading) -> list[Heading]:
        """The nearest, through facets and node labels."""
        found, waiting = [], self._scheme.children(heading)[::-1]
        while waiting:
            child = waiting.pop()
            if kind_of(child) != ClassKind.CLASS:
                waiting += self._scheme.children(child)[::-1]
            elif ffns.parse_single(child.notation):
                found.append(child)
        return found

    def _variant(self, headings: list[Heading]) -> Variant:
        marks = [ffns.parse(heading.notation) for heading in headings] or [self._mark]
        terms = (term for mark in marks[: len(headings)] for term in mark.terms)
        cited = sorted(headings, key=lambda heading: heading.notation, reverse=True)
        return Variant(str(ffns.Mark.citing(marks[0].symbol, terms)), self._caption(cited))

    def _caption(self, headings: list[Heading]) -> str:
        return ": ".join(heading.caption for heading in headings or [self.main])

    def as_json(self) -> dict[str, Any]:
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
