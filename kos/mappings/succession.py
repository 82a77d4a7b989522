"""Which numbers of a new edition take the place of an old one, and whether someone must look."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from kos.formats.mapping_records import ClassName, Status
from kos.mappings.between import find_mappings
from kos.mappings.class_finder import ClassFinder
from kos.mappings.model import ClassMapping
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.text import words

# The reasons for review. docs/mappings.md explains each.
SPLIT, REUSED, PROPOSED, INEXACT = "split", "reused", "proposed", "inexact"
RECAPTIONED, UNMAPPED, BUILT, UNKNOWN = "recaptioned", "unmapped", "built-number", "unknown"


class Successors(NamedTuple):
    """The new numbers for an old one."""

    numbers: tuple[str, ...]
    #: Why someone must look, or "" if the one number is certain.
    review: str = ""
    #: Whether they rest on a proposal or on captions, and not on confirmed mappings.
    is_guess: bool = False


class Succession:
    """The way from the numbers of one edition to those of another."""

    def __init__(self, old: Scheme, new: Scheme) -> None:
        self.old, self.new = ClassFinder(old), ClassFinder(new)
        #: The mappings from each old number, with the proposals that are still open.
        self.mappings: dict[str, list[ClassMapping]] = {}
        for mapping in find_mappings(old, new, proposed=True):
            self.mappings.setdefault(mapping.source.notation, []).append(mapping)
        self.mappings.pop("", None)
        #: The old classes that are mapped to each new number.
        self._arrivals: dict[str, list[Heading]] = defaultdict(list)
        for number, mappings in self.mappings.items():
            for mapping in mappings if number in self.old.by_number else ():
                self._arrivals[mapping.target.notation].append(self.old.by_number[number])
        self._by_caption: dict[str, list[Heading]] = defaultdict(list)
        for heading in self.new.by_number.values():
            for caption in () if heading.deprecated else _fold_captions(heading):
                self._by_caption[caption].append(heading)

    def locate(self, number: str) -> str | None:
        """Return the old number that decides for this one: itself, or that which it is built on."""
        if number in self.mappings or number in self.old.by_number:
            return number
        scheme = self.old.scheme
        if not self.old.builds_numbers:
            found = self.old.find(ClassName(number))
            return found.notation if found else None
        for above in scheme.system.broader(number):
            if above in self.mappings or above in self.old.by_number:
                return above
        nearest = scheme.nearest(number)
        return nearest.notation if nearest else None

    def follow(self, number: str) -> Successors:
        """Return the new numbers for any old one, be it listed or built."""
        base = self.locate(number)
        if base is None:
            return Successors((), UNKNOWN)
        found = self._follow_mappings(base) if base in self.mappings else self._follow_caption(base)
        if base == number or not self.old.builds_numbers:
            return found
        if found.numbers == (base,):
            return found._replace(numbers=(number,))
        return found._replace(review=found.review or BUILT)

    def _follow_mappings(self, number: str) -> Successors:
        mappings = self.mappings[number]
        targets = [mapping.target for mapping in mappings]
        numbers = self._sort(str(target) for target in targets)
        if any(mapping.status is Status.PROPOSED for mapping in mappings):
            return Successors(numbers, PROPOSED, is_guess=True)
        if len(numbers) > 1:
            return Successors(numbers, SPLIT)
        target = self.new.find(targets[0])
        if not target or not target.notation or self.new.is_deprecated(target):
            return Successors((), UNMAPPED)
        if self.is_reused(number, numbers):
            return Successors(numbers, REUSED)
        is_inexact = all(
            mapping.relation in ("narrowMatch", "relatedMatch") for mapping in mappings
        )
        return Successors(numbers, INEXACT if is_inexact else "")

    def _follow_caption(self, number: str) -> Successors:
        """Follow a class that no mapping names. It is certain only if it has not changed."""
        before = self.old.by_number[number]
        after = self.new.by_number[number] if self.new.is_in_use(number) else None
        if after and _is_same(before, after):
            return Successors((number,))
        numbers = self._find_by_caption(before) or self._find_by_subdivisions(before)
        if not after:
            return Successors(numbers, UNMAPPED, is_guess=True)
        if self.is_reused(number, numbers) or (not numbers and self._has_taken_caption(after)):
            return Successors(numbers, REUSED, is_guess=True)
        return Successors(numbers or (number,), RECAPTIONED, is_guess=True)

    def _has_taken_caption(self, after: Heading) -> bool:
        """Return whether a new class has the caption of an old one that is mapped to it."""
        return any(
            _fold_captions(before) & _fold_captions(after)
            for before in self._arrivals.get(after.notation, ())
        )

    def _find_by_caption(self, before: Heading) -> tuple[str, ...]:
        """Return the number of the one class at that depth which has taken on a class's caption."""
        found = set()
        for caption in _fold_captions(before):
            for after in self._by_caption.get(caption, ()):
                earlier = self.old.by_number.get(after.notation)
                if after.depth == before.depth and not (earlier and _is_same(earlier, after)):
                    found.add(after.notation)
        return tuple(found) if len(found) == 1 else ()

    def _find_by_subdivisions(self, before: Heading) -> tuple[str, ...]:
        """Return the classes that are as far above the successors of a class's subdivisions."""
        found = []
        for below in self.old.scheme.descendants(before) if before.children else ():
            for mapping in self.mappings.get(below.notation, ()):
                if target := self.new.by_uri.get(mapping.target.uri):
                    found.append(self._climb(target, below.depth - before.depth, before.notation))
        return self._sort(filter(None, found))

    def _climb(self, start: Heading, steps: int, stop: str) -> str:
        """Return the number so many steps above a new class, or `stop` if that comes sooner."""
        numbers = [heading.notation for heading in (*self.new.scheme.trail(start), start)]
        passed = numbers[-max(steps, 0) - 1 :]
        return stop if stop in passed else passed[0]

    def is_reused(self, number: str, successors: tuple[str, ...]) -> bool:
        """Return whether a number has lost all its topics, and yet is in use in the new edition."""
        return bool(successors) and number not in successors and self.new.is_in_use(number)

    def _sort(self, numbers: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(set(numbers), key=self.new.scheme.system.key))


def _fold_captions(heading: Heading) -> set[str]:
    return {" ".join(words(caption)) for caption in heading.captions.values()}


def _is_same(before: Heading, after: Heading) -> bool:
    """Return whether two classes have a caption in common, or none that can be compared."""
    if before.captions == after.captions or _fold_captions(before) & _fold_captions(after):
        return True
    old, new = ({tag.partition("-")[0] for tag in h.captions} for h in (before, after))
    return old.isdisjoint(new) and "" not in old | new
