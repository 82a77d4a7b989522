"""Liu's Flexible Faceted Notation System. In 8TbCe, the main class 8 has the terms Tb and Ce.

Marks are ordinal: they file by code point, and show a class's facet but not its parent.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from kos.errors import NotationError
from kos.notation.system import LENGTH, Classmark, Component, KeyRange, NotationSystem

#: The symbol of a main class. It has at most one capital, since a second could not be told from a
#: facet's letter.
SYMBOL = re.compile(r"[0-9]+(?:\.[0-9]+)?|[A-Z][0-9]*")
#: Joins further capitals to a facet's letter, so that C~M files after all of C and before D.
#: It is the only common sign that sorts after the small letters.
EXTENDER = "~"
FACET = re.compile(rf"[A-Z](?:{EXTENDER}[A-Z])*")

_TERM = re.compile(rf"{FACET.pattern}[a-z]*")
_SINGLE = re.compile(rf"({SYMBOL.pattern})({_TERM.pattern})?(?<!a)")


@dataclass(frozen=True, slots=True)
class Mark:
    """The notation of a main class, a facet, a class or a compound of classes."""

    symbol: str
    #: The terms in citation order. Each is a facet's letter and the small letters of a class.
    terms: tuple[str, ...] = ()

    @staticmethod
    def from_terms(symbol: str, terms: Iterable[str]) -> "Mark":
        """Return the mark of a compound, with its terms put in citation order.

        By the principle of inversion, what files last is cited first.
        """
        return Mark(symbol, tuple(sorted(set(terms), reverse=True)))

    def __str__(self) -> str:
        return self.symbol + "".join(self.terms)

    @property
    def parts(self) -> list[str]:
        """The marks of the classes that this mark cites."""
        return [self.symbol + term for term in self.terms] or [self.symbol]

    @property
    def facet(self) -> str:
        """The mark of the first term's facet, or "" for a main class."""
        letter = FACET.match(self.terms[0]) if self.terms else None
        return self.symbol + letter[0] if letter else ""

    @property
    def rotations(self) -> list[str]:
        """The notations that have each term in the lead once, beginning with the mark itself."""
        terms = self.terms
        turns = range(len(terms) or 1)
        return [str(Mark(self.symbol, terms[turn:] + terms[:turn])) for turn in turns]


def parse(typed: str) -> Mark:
    """Parse a typed mark into citation order. Raises `NotationError` if it is malformed.

    Terms may come in any order, with spaces between them and the symbol before each.
    """
    if mark := parse_single(typed):
        return mark
    text = "".join(typed.split())
    symbol = SYMBOL.match(text)
    if not symbol:
        raise NotationError(f"{typed!r} does not begin with the symbol of a main class, such as 8")
    terms: list[str] = []
    at = symbol.end()
    while at < len(text):
        if terms and symbol[0][0].isdigit() and text.startswith(symbol[0], at):
            at += len(symbol[0])
        term = _TERM.match(text, at)
        if not term:
            raise NotationError(f"{typed!r} needs a facet's capital after {text[:at]!r}")
        if term[0].endswith("a"):
            raise NotationError(f"{typed!r} has the term {term[0]}, but no mark ends in a")
        terms.append(term[0])
        at = term.end()
    return Mark.from_terms(symbol[0], terms)


def parse_single(notation: str) -> Mark | None:
    """Parse the exact mark of one main class, facet or class. Return None for any other text."""
    found = _SINGLE.fullmatch(notation)
    return Mark(found[1], (found[2],) if found[2] else ()) if found else None


class Ffns(NotationSystem):
    """The notation of the faceted schedules that kos builds."""

    name = "ffns"
    expresses_hierarchy = False
    successor_covers_withdrawn = True

    def normal(self, notation: str) -> str:
        """Return the mark without spaces, and with its terms in citation order."""
        return notation if _SINGLE.fullmatch(notation) else str(parse(notation))

    def key(self, notation: str) -> str:
        """Return the mark itself, since marks file by code point."""
        return self.spelling(notation)

    def may_ignore_case(self, typed: str) -> bool:
        """Return True only for lower case, since the compound 8TbCe is not the class 8Tbce."""
        return typed.islower()

    def covers(self, notation: str) -> KeyRange:
        """Return the keys of a facet's classes, or of a class and the compounds that it leads.

        A class does not cover longer marks, since 8Tbc need not be under 8Tb.
        """
        key = self.key(notation)
        mark = parse_single(key)
        is_facet = mark is not None and mark.facet == key
        return KeyRange(key, key + (EXTENDER if is_facet else "a"))

    def broader(self, notation: str) -> Iterator[str]:
        """Yield the compound with ever fewer terms, then its facet and its main class."""
        with suppress(NotationError):
            mark = parse(notation)
            for count in range(len(mark.terms) - 1, 0, -1):
                yield str(Mark(mark.symbol, mark.terms[:count]))
            if mark.terms:
                if mark.facet != mark.parts[0]:
                    yield mark.facet
                yield mark.symbol

    def read(self, typed: str) -> Classmark:
        """Read a typed mark as a classmark with one component for each term."""
        LENGTH.check(len(typed), "The classmark")
        mark = parse(typed)
        normal = str(mark)
        components, start, end = [], 0, len(mark.symbol)
        for part in mark.parts:
            end += len(part) - len(mark.symbol)
            components.append(Component(part, self.covers(part), (start, end)))
            start = end
        reordered = normal != "".join(typed.split())
        warnings = ("A compound was put in citation order",) if reordered else ()
        return Classmark(normal, normal, tuple(components), warnings)

    def recognises(self, notations: Sequence[str]) -> bool:
        """Return whether each mark's facet and main class are present, and most are classes."""
        present = set(notations)
        classes = 0
        for notation in present:
            mark = parse_single(notation)
            if not mark or not {mark.symbol, mark.facet or mark.symbol} <= present:
                return False
            classes += notation[-1].islower()
        return classes > len(present) / 2


SYSTEM = Ffns()
