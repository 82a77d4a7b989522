"""What a schedule, or the general patterns, say about building Dewey numbers."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha1
from typing import NamedTuple

from kos.notation.ddc.number import Number, parse

#: A table and digits without padding: ("", "51") is 510, and ("2", "44") is T2--44. An add table
#: goes by the number that it stands under, so ("616.1-616.9", "06") is 616.1-616.9:06.
Stem = tuple[str, str]


def is_add_table(table: str) -> bool:
    """Return whether the table of a stem is an add table, and not one of Tables 1 to 6."""
    return len(table) > 2


def find_stem(notation: str) -> Stem | None:
    """Return the stem of a single number, or None for a span or what is no Dewey number."""
    number = parse(notation)
    if number is None:
        return None
    if number.entry:
        table, _, digits = str(number).rpartition(":")
        return None if "-" in digits else (table, digits)
    return None if number.end else (number.table, number.strip_padding(number.start))


def format_stem(table: str, digits: str) -> str:
    """Return the class number for a stem."""
    if is_add_table(table):
        return f"{table}:{digits}"
    if table:
        return str(Number(digits, table=table))
    return str(Number(digits.rstrip("0").ljust(3, "0")))


class AddInstruction(NamedTuple):
    """What may be added to a base, as in "the numbers following 627.1 in 627.12-627.13"."""

    #: The table of the numbers to add, or "" for the schedules. None stands for digits that are
    #: no class of their own, such as a country's historical periods.
    table: str | None
    #: The digits of the first and last of those numbers.
    first: str = "0"
    last: str = "9"
    #: The digits that they all begin with, and that are not added.
    root: str = ""
    #: The digits that go between the base and what is added.
    facet: str = ""
    #: What may be added next, in this order. Each can be left out.
    then: tuple["AddInstruction", ...] = ()
    #: Whether no standard subdivision can follow, other than those in `then`.
    is_final: bool = False
    #: Whether the schedules print the results as classes, so that each is a base in its turn.
    is_enumerated: bool = False
    #: The number of the class that gives the instruction, or "" for a general pattern.
    stands_at: str = ""

    def find_source(self, added: str) -> str | None:
        """Return the digits of the number that these were taken from, if it is one to add."""
        if not added.startswith(self.facet) or added == self.facet:
            return None
        digits = self.root + added.removeprefix(self.facet)
        is_before = digits.ljust(len(self.first), "0") < self.first
        return None if is_before or digits[: len(self.last)] > self.last else digits


def make_instruction(source: Number, root: str = "") -> AddInstruction:
    """Return the instruction to add the numbers of a span or class, without their root."""
    last = source.strip_padding(source.end or source.start)
    return AddInstruction(source.table, source.start, last, root)


@dataclass(frozen=True, eq=False)
class BuildingRules:
    """All that decides how numbers are built and taken apart. It holds numbers, and no text."""

    #: The instructions for each base, in the order in which they are tried.
    instructions: Mapping[Stem, Sequence[AddInstruction]] = field(default_factory=dict)
    #: Every single number that is listed, in the schedules and in the tables.
    classes: Set[Stem] = frozenset()
    #: The classes that are not built numbers, however much they look it.
    subjects: Set[Stem] = frozenset()
    #: How many zeros begin the standard subdivisions of a base, where that is known.
    zeros: Mapping[str, int] = field(default_factory=dict)

    @cached_property
    def tables(self) -> frozenset[str]:
        """The tables that have classes listed."""
        return frozenset(table for table, _ in self.classes)

    @cached_property
    def digest(self) -> str:
        """A hash that changes whenever the rules do."""
        parts = (self.instructions.items(), self.classes, self.subjects, self.zeros.items())
        return sha1(repr([sorted(part) for part in parts]).encode()).hexdigest()


NO_RULES = BuildingRules()


def measure_longest(stems: Set[Stem], table: str, digits: str) -> int:
    """Return the length of the longest of the stems that the digits begin with, or 0."""
    if stems:
        for length in range(len(digits), 0, -1):
            if (table, digits[:length]) in stems:
                return length
    return 0
