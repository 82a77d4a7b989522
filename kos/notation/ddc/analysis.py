"""Taking a built Dewey number apart, into its base and the classes that were added to it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kos.notation.ddc.number import insert_point
from kos.notation.ddc.patterns import load_patterns
from kos.notation.ddc.rules import (
    NO_RULES,
    AddInstruction,
    BuildingRules,
    find_stem,
    format_stem,
    is_add_table,
    measure_longest,
)

#: No built number comes near this. The limit bounds the work that a longer one can cause.
MOST_DIGITS = 60

_ZEROS = re.compile(r"(?<=[1-9])0+(?=[1-9])")
_PLACE = re.compile(r"09[3-9]")


class Part(NamedTuple):
    """Some digits of a built number, with the class that they were taken from."""

    #: The class, or "" where the digits are none of their own, as a historical period is not.
    notation: str
    #: Where the digits are among those of the whole number.
    start: int
    end: int
    #: The digits before these that only introduce them, such as extra zeros.
    facet: str = ""
    #: The class's first digits, if they were left out.
    root: str = ""
    #: The number of the class whose instruction added it, if one did.
    instruction: str = ""
    #: Whether only the general patterns account for it, and the schedule does not.
    by_pattern: bool = False

    def shift(self, by: int) -> "Part":
        """Return the part as it stands `by` digits further to the right."""
        return self._replace(start=self.start + by, end=self.end + by)


class Analysis(NamedTuple):
    """A number as its base and parts. One that is not built is its own base."""

    number: str
    base: str
    #: In the order of their digits. A place may lie within the base, as in history.
    parts: tuple[Part, ...] = ()
    #: The last digits, if nothing accounts for them.
    rest: str = ""

    @property
    def classes(self) -> list[Part]:
        """The parts that are classes."""
        return [part for part in self.parts if part.notation]

    @property
    def by_patterns(self) -> bool:
        """Whether any part rests on the general patterns."""
        return any(part.by_pattern for part in self.parts)

    @property
    def digits(self) -> str:
        """The digits of the whole number, among which the parts have their places."""
        stem = find_stem(self.number)
        return stem[1] if stem else ""

    def locate(self, part: Part) -> tuple[int, int]:
        """Return where a part is in the text of the number, which has a point or a table's name."""
        if self.number.startswith("T") or ":" in self.number:
            before = len(self.number) - len(self.digits)
            return before + part.start, before + part.end
        return part.start + (part.start >= 3), part.end + (part.end > 3)

    def locate_base(self) -> tuple[int, int]:
        """Return where the base is in the text of the number. Zeros that pad it may be a part's."""
        is_padded = self.parts and len(self.base) == 3
        return 0, len(self.base.rstrip("0") if is_padded else self.base)


class _Split(NamedTuple):
    """The length of a number's base, and the parts that follow."""

    base: int
    parts: list[Part]

    @property
    def end(self) -> int:
        return max([self.base, *(part.end for part in self.parts)])


def analyse(notation: str, rules: BuildingRules = NO_RULES) -> Analysis:
    """Take a number in normal form apart by a schedule's rules, or else by the general patterns."""
    stem = find_stem(notation)
    if stem is None or len(stem[1]) > MOST_DIGITS:
        return Analysis(notation, notation)
    table, digits = stem
    split = _Analyser(rules).split(table, digits)
    if not split.parts:
        return Analysis(notation, notation)
    base = format_stem(table, digits[: split.base])
    if not table and not split.parts[0].notation.startswith("T1"):
        # An instruction's base is written as it stands in the number: 91, or 920.0.
        base = insert_point(notation.replace(".", "")[: split.base])
    return Analysis(notation, base, tuple(split.parts), digits[split.end :])


class _Analyser:
    """Splits digits. An added number is split in its turn, since it may be built too."""

    def __init__(self, rules: BuildingRules) -> None:
        self._rules, self._patterns = rules, load_patterns()
        #: Instructions can lead back to each other, so each number is split only once.
        self._splits: dict[tuple[str, str], _Split] = {}

    def split(self, table: str, digits: str) -> _Split:
        """Return the base and parts that begin these digits of a table, or of the schedules."""
        if (table, digits) not in self._splits:
            self._splits[table, digits] = _Split(len(digits), [])
            self._splits[table, digits] = self._find_split(table, digits)
        return self._splits[table, digits]

    def _find_split(self, table: str, digits: str) -> _Split:
        listed = measure_longest(self._rules.subjects, table, digits)
        for rules in (self._rules, self._patterns):
            incomplete = None
            for split in self._follow_instructions(rules, table, digits, listed):
                if split.end == len(digits):
                    return split
                incomplete = incomplete or split
            if incomplete:
                return incomplete
        if table:
            return _Split(self._measure_table_number(table, digits), [])
        return self._find_standard_subdivision(digits, listed) or _Split(len(digits), [])

    def _follow_instructions(
        self, rules: BuildingRules, table: str, digits: str, listed: int
    ) -> Iterator[_Split]:
        """Yield each way in which instructions give the digits, the longest base first.

        The first `listed` digits are a class that the schedule does not call built. Only a place
        is looked for within those.
        """
        if not rules.instructions:
            return
        for base in range(len(digits) - 1, 0, -1):
            for instruction in rules.instructions.get((table, digits[:base]), ()):
                if base < listed and instruction.table != "2":
                    continue
                parts = self._add(instruction, digits, base, listed)
                if not parts:
                    continue
                if instruction.is_enumerated or (base < listed and not instruction.stands_at):
                    yield _widen_base(parts, listed, instruction.is_enumerated)
                    continue
                before = self._split_base(table, digits[:base])
                yield _Split(before.base, before.parts + parts)

    def _split_base(self, table: str, digits: str) -> _Split:
        """Return the parts of an instruction's base, if the schedule shows that it is built too."""
        rules, stem, split = self._rules, (table, digits), self.split(table, digits)
        is_listed_as_built = stem in rules.classes and stem not in rules.subjects
        is_built = is_listed_as_built or all(part.instruction for part in split.parts)
        return split if is_built and split.end == len(digits) else _Split(len(digits), [])

    def _add(
        self, instruction: AddInstruction, digits: str, at: int, listed: int = 0
    ) -> list[Part]:
        """Return the parts that an instruction, and all that may follow it, finds from `at` on."""
        parts = self._take_source(instruction, digits, at)
        if not parts:
            return []
        for further in instruction.then:
            parts += self._add(further._replace(is_final=True), digits, _find_end(parts))
        if not instruction.is_final:
            parts += self._take_standard_subdivisions(digits, max(_find_end(parts), listed))
        return parts

    def _take_source(self, instruction: AddInstruction, digits: str, at: int) -> list[Part]:
        """Return the number that an instruction added at `at`, with its own parts."""
        source = instruction.find_source(digits[at:])
        if source is None:
            return []
        table, root, facet = instruction.table, instruction.root, instruction.facet
        start, stands_at = at + len(facet), instruction.stands_at
        if table is None:
            end = start + _count_before_zero(digits, start)
            return [Part("", start, end, facet, "", stands_at, not stands_at)]
        base, inner = self.split(table, source)
        if base < len(root) or any(part.start < len(root) for part in inner):
            base, inner = len(source), []
        parts = [part.shift(start - len(root)) for part in inner]
        if base > len(root):
            notation, end = format_stem(table, source[:base]), start + base - len(root)
            parts.insert(0, Part(notation, start, end, facet, root, stands_at, not stands_at))
        return parts

    def _measure_table_number(self, table: str, digits: str) -> int:
        """Return how many of the digits make a number of a table. The next zero ends it."""
        listed = measure_longest(self._rules.classes, table, digits)
        if is_add_table(table):
            return listed
        if undivided := measure_longest(self._patterns.undivided, table, digits):
            if listed <= undivided:
                return undivided
            return listed + _count_before_zero(digits, listed)
        known = max(listed, measure_longest(self._patterns.classes, table, digits))
        return known + _count_before_zero(digits, known)

    def _find_standard_subdivision(self, digits: str, listed: int) -> _Split | None:
        """Split a schedule number at the first zero that can begin a number of Table 1."""
        rules, patterns = self._rules, self._patterns
        for zeros in _ZEROS.finditer(digits):
            base, start = zeros.start(), zeros.end() - 1
            is_place = bool(_PLACE.match(digits, start))
            if listed > (start + 2 if is_place else base):
                continue
            stem = digits[:base]
            is_listed = ("", stem) in rules.classes and self._lists_table_1(digits[start:])
            # A summary lists 320, but none of the subjects from 320.1 to 320.8.
            by_schedule = stem in rules.zeros or (is_listed and base >= 3)
            needed = rules.zeros.get(stem, 1) if by_schedule else patterns.count_zeros(stem)
            # Even a base with extra zeros seldom has a subject at 09, and the patterns list those.
            is_history = is_place or (digits.startswith("09", start) and base < 3)
            if len(zeros[0]) < needed and (stem in rules.zeros or not is_history):
                continue
            if not by_schedule and measure_longest(patterns.subjects, "", digits) > base:
                continue
            if parts := self._take_standard_subdivisions(digits, base, lenient=is_listed):
                parts[0] = parts[0]._replace(by_pattern=not is_listed)
                return _Split(base, parts)
        return None

    def _lists_table_1(self, digits: str) -> bool:
        return measure_longest(self._rules.classes, "1", digits) > 1

    def _take_standard_subdivisions(
        self, digits: str, at: int, *, lenient: bool = False
    ) -> list[Part]:
        """Return the numbers of Table 1 that follow `at`, after any extra zeros.

        Unless `lenient`, they must be known numbers that reach the end or lead to a place.
        """
        added = digits[at:]
        extra = len(added) - len(added.lstrip("0")) - 1
        if not 0 <= extra <= 3:
            return []
        parts = self._take_source(AddInstruction("1", facet="0" * extra), digits, at)
        if not parts:
            return []
        own = digits[parts[0].start : parts[0].end]
        parts[0] = parts[0]._replace(by_pattern=not self._lists_table_1(own))
        if not parts[-1].notation.startswith("T2"):
            parts += self._take_standard_subdivisions(digits, _find_end(parts))
        is_known = ("1", own) in self._patterns.classes or ("1", own) in self._rules.classes
        has_place = any(part.notation.startswith("T2") for part in parts)
        is_sound = is_known and (has_place or _find_end(parts) == len(digits))
        return parts if is_sound or lenient else []


def _find_end(parts: list[Part]) -> int:
    return max(part.end for part in parts)


def _count_before_zero(digits: str, start: int) -> int:
    """Return how many digits there are from `start` to the next zero, or to the end."""
    return len(digits[start:].partition("0")[0])


def _widen_base(parts: list[Part], listed: int, is_enumerated: bool) -> _Split:
    """Return a split whose base takes in a place that the schedules print as part of a class."""
    base = listed
    if is_enumerated:
        has_period = len(parts) > 1 and not parts[1].notation
        base = max(base, parts[1].end if has_period else parts[0].end)
    later = [part for part in parts[1:] if part.end > base and part.start >= listed]
    return _Split(base, [parts[0], *later])
