"""Liu's Flexible Faceted Notation System. In 8TbCe, the main class 8 has the terms Tb and Ce.

Marks are ordinal: they file by code point, and show a class's facet but not its parent.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from kos.errors import NotationError
from kos.notation.system import LENGTH, Classmark, Component, KeyRange, NotationSystem

#: A second capital could not be told from a facet's letter.
SYMBOL = re.compile(r"[0-9]+(?:\.[0-9]+)?|[A-Z][0-9]*")
#: Joins further capitals to a facet's letter, so that C~M files after all of C and before D.
#: It is the only common sign that sorts after the small letters.
EXTENDER = "~"
FACET = re.compile(rf"[A-Z](?:{EXTENDER}[A-Z])*")

_TERM = re.compile(rf"{FACET.pattern}[a-z]*")
_SINGLE = re.compile(rf"({SYMBOL.pattern})({_TERM.pattern})?(?<!a)")


@dataclass(frozen=True, slots=True)
class Mark:
    symbol: str
    #: Each is a facet's letter and the small letters of a class in it. In citation order.
    terms: tuple[str, ...] = ()

    @staticmethod
    def citing(symbol: str, terms: Iterable[str]) -> "Mark":
        """By the principle of inversion, what files last is cited first."""
        return Mark(symbol, tuple(sorted(set(terms), reverse=True)))

    def __str__(self) -> str:
        return self.symbol + "".join(self.terms)

    @property
    def parts(self) -> list[str]:
        """The marks of the classes that it cites."""
        return [self.symbol + term for term in self.terms] or [self.symbol]

    @property
    def facet(self) -> str:
        """The mark of the first term's facet. A main class has none."""
        letter = FACET.match(self.terms[0]) if self.terms else None
        return self.symbol + letter[0] if letter else ""

    @property
    def rotations(self) -> list[str]:
        """With each term in the lead once, beginning with the mark itself."""
        terms = self.terms
        turns = range(len(terms) or 1)
        return [str(Mark(self.symbol, terms[turn:] + terms[:turn])) for turn in turns]


def parse(typed: str) -> Mark:
    """Terms may come in any order, with spaces between them and the symbol before each."""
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
    return Mark.citing(symbol[0], terms)


def parse_single(notation: str) -> Mark | None:
    """The mark of one main class, facet or class, if that is just what the text is."""
    found = _SINGLE.fullmatch(notation)
    return Mark(found[1], (found[2],) if found[2] else ()) if found else None


class Ffns(NotationSystem):
    name = "ffns"
    expresses_hierarchy = False
    successor_covers_withdrawn = True

    def normal(self, notation: str) -> str:
        return notation if _SINGLE.fullmatch(notation) else str(parse(notation))

    def key(self, notation: str) -> str:
        return self.spelling(notation)

    def may_ignore_case(self, typed: str) -> bool:
        """Return True only for lower case, since the compound 8TbCe is not the class 8Tbce."""
        return typed.islower()

    def covers(self, notation: str) -> KeyRange:
        """A class covers its compounds only: 8Tbc need not be under 8Tb."""
        key = self.key(notation)
        mark = parse_single(key)
        is_facet = mark is not None and mark.facet == key
        return KeyRange(key, key + (EXTENDER if is_facet else "a"))

    def broader(self, notation: str) -> Iterator[str]:
        with suppress(NotationError):
            mark = parse(notation)
            for kept in range(len(mark.terms) - 1, 0, -1):
                yield str(Mark(mark.symbol, mark.terms[:kept]))
            if mark.terms:
                if mark.facet != mark.parts[0]:
                    yield mark.facet
                yield mark.symbol

    def read(self, typed: str) -> Classmark:
        LENGTH.check(len(typed), "The classmark")
        mark = parse(typed)
        normal = str(mark)
        components, start, end = [], 0, len(mark.symbol)
        for part in mark.parts:
            end += len(part) - len(mark.symbol)
            components.append(Component(part, self.covers(part), (start, end)))
            start = end
        mended = normal != "".join(typed.split())
        warnings = ("A compound was put in citation order",) if mended else ()
        return Classmark(normal, normal, tuple(components), warnings)

    def recognises(self, notations: Sequence[str]) -> bool:
        """Every class has its facet and main class, and most are classes."""
        present = set(notations)
        classes = 0
        for notation in present:
            mark = parse_single(notation)
            if not mark or not {mark.symbol, mark.facet or mark.symbol} <= present:
                return False
            classes += notation[-1].islower()
        return classes > len(present) / 2


SYSTEM = Ffns()
