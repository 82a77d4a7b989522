"""A schedule as marks alone. Every change keeps sorted marks in the order of the hierarchy."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, takewhile

from kos.errors import KosError, NotFoundError
from kos.faceted import mark_letters
from kos.notation import ffns
from kos.notation.system import LENGTH


@dataclass(frozen=True)
class TreePosition:
    """A place among the children of `under`.

    It is next after the child `after`, last if `after` is None, and first if `after` is `under`.
    """

    under: str
    after: str | None = None


def get_facet(mark: str) -> str:
    """Return the mark of a class's facet. A facet is its own, and a main class has ""."""
    return ffns.parse(mark).facet


class Tree:
    """The marks of a schedule with their parents, and the marks that have been withdrawn."""

    def __init__(
        self,
        parents: Mapping[str, str],
        withdrawn: Mapping[str, str] | None = None,
        serials: Mapping[str, int] | None = None,
    ) -> None:
        #: Each mark in use with its parent, which is "" for a main class.
        self.parents = dict(parents)
        #: Each mark that is no longer used with its successor, or "".
        self.withdrawn = dict(withdrawn or {})
        #: The number of the insertion that made each mark. Marks of the first build have none.
        self.serials = dict(serials or {})
        self._latest = max(self.serials.values(), default=0)
        #: The marks in use, in schedule order.
        self.order = sorted(self.parents)

    def find_misplaced(self) -> str | None:
        """Return the first mark that does not file under its parent, as in some loaded files."""
        path = [""]
        for mark in self.order:
            parent, facet = self.parents[mark], get_facet(mark)
            while path and path[-1] != parent:
                path.pop()
            above = ffns.parse(mark).symbol if mark == facet else facet
            if not path or not (parent == above if mark == facet else parent.startswith(above)):
                return mark
            if parent and not facet:
                return mark
            path.append(mark)
        return None

    def subtree(self, mark: str) -> list[str]:
        """Return the marks of a class and all that is under it, in order."""
        inside = {mark: None}
        for later in islice(self.order, self.position(mark) + 1, None):
            if self.parents[later] not in inside:
                break
            inside[later] = None
        return list(inside)

    def children(self, mark: str) -> list[str]:
        """Return the marks directly under a class, in order."""
        return [below for below in self.subtree(mark) if self.parents[below] == mark]

    def depth(self, mark: str) -> int:
        """Return how many classes stand above a mark, which is 0 for a main class."""
        depth = 0
        while mark := self.parents[mark]:
            depth += 1
        return depth

    def insert(self, place: TreePosition, letter: str | None = None) -> str:
        """Add a class and return its mark.

        Under a main class it is a facet, whose `letter` may be chosen.
        """
        gap = self._find_gap(place, letter)
        if get_facet(place.under):
            (mark,) = self._make_class_marks(gap, place.under, 1)
        else:
            mark = self._make_facet_mark(gap, place.under, letter)
        self._add({mark: place.under})
        return mark

    def interpose(self, under: str, children: Collection[str]) -> str:
        """Add a class between a parent and a run of its children, and return its mark.

        The children keep their marks.
        """
        siblings = self.children(under)
        if not get_facet(under):
            raise KosError("Nothing can stand between a main class and its facets")
        for child in children:
            self._check_child(child, under)
        first = siblings.index(min(children))
        if skipped := set(siblings[first : siblings.index(max(children))]).difference(children):
            raise KosError(
                f"{min(skipped)} files between the classes to be grouped. Group it too, or move it"
            )
        mark = self.insert(TreePosition(under, siblings[first - 1] if first else under))
        self.parents.update(dict.fromkeys(children, mark))
        return mark

    def move(self, mark: str, place: TreePosition, letter: str | None = None) -> dict[str, str]:
        """Move a class with its subtree, and return the new mark for each old one.

        The result is empty where the old marks already file at the new place.
        """
        moving, gap = self.subtree(mark), self._find_gap(place, letter)
        facet, is_facet = get_facet(mark), get_facet(mark) == mark
        if not facet:
            raise KosError(f"{mark} is a main class, and files by its symbol")
        if place.under in moving:
            raise KosError(f"{mark} cannot go under itself or a class below it")
        if is_facet and get_facet(place.under):
            raise KosError(f"{mark} is a facet, and can only go under a main class")
        if not is_facet and not get_facet(place.under):
            raise KosError(f"{mark} is a class. Name a facet of {place.under} for it to go under")
        stays = place.under == self.parents[mark] if is_facet else get_facet(place.under) == facet
        if stays and not letter and 0 <= gap - self.position(mark) <= len(moving):
            self.parents[mark] = place.under
            return {}
        if is_facet:
            new = self._make_facet_mark(gap, place.under, letter, leaving=mark)
            marks = [new + old.removeprefix(mark) for old in moving]
        else:
            marks = self._make_class_marks(gap, place.under, len(moving))
        renamed = dict(zip(moving, marks, strict=True))
        self._add(
            {new: renamed.get(self.parents[old], place.under) for old, new in renamed.items()}
        )
        self.withdraw(renamed)
        return renamed

    def remove(self, mark: str, into: str | None = None, whole: bool = False) -> dict[str, str]:
        """Withdraw a class, and return the successor of each withdrawn mark.

        Its children go up to its parent, or are withdrawn with it if `whole`.
        """
        subtree, parent = self.subtree(mark), self.parents[mark]
        leaving = subtree if whole else [mark]
        if not parent:
            raise KosError(f"{mark} is a main class. Build the schedule again without it")
        if get_facet(mark) == mark and leaving != subtree:
            raise KosError(f"The facet {mark} still has classes. Move them, or remove them with it")
        successor = into or parent
        self.position(successor)
        if successor in leaving:
            raise KosError(f"{successor} is being removed, so it cannot be the successor")
        self.parents.update(dict.fromkeys(self.children(mark), parent))
        successors = dict.fromkeys(leaving, successor)
        self.withdraw(successors)
        return successors

    def withdraw(self, successors: Mapping[str, str]) -> None:
        """Take marks out of use. Marks that led to them now lead straight to their successors."""
        self.withdrawn = {
            **{old: successors.get(new, new) for old, new in self.withdrawn.items()},
            **successors,
        }
        self.parents = {m: parent for m, parent in self.parents.items() if m not in successors}
        self.order = [mark for mark in self.order if mark not in successors]

    def make_marks(
        self, within: str, low: str, high: str | None, number: int, share: Fraction | None = None
    ) -> list[str]:
        """Return unused marks between `low` and `high`, for the facets or classes of `within`.

        `low` may be `within` itself.
        """
        are_facets = not get_facet(within)

        def digits(mark: str) -> str:
            return mark.removeprefix(within).replace(ffns.EXTENDER, "").lower()

        def belongs(mark: str) -> bool:
            rest = mark.removeprefix(within)
            return rest != mark and bool(
                ffns.FACET.fullmatch(rest) if are_facets else rest.islower()
            )

        if high == f"{within}A":
            raise KosError(f"No facet can file before {high}. Move that one to a later letter")
        bounds = digits(low), high and digits(high)
        taken = set(map(digits, filter(belongs, self.withdrawn)))
        if share is None:
            chosen = mark_letters.spread(*bounds, number, taken)
        else:
            chosen = [mark_letters.choose_between(*bounds, share, taken)]
        marks = [within + (ffns.EXTENDER.join(c.upper()) if are_facets else c) for c in chosen]
        LENGTH.check(max(map(len, marks)), "The new mark")
        return marks

    def check_facet_letter(self, main: str, letter: str, low: str, high: str | None) -> str:
        """Return the mark for a letter that the editor chose, if it files between the two.

        Raises `KosError` if it does not file between `low` and `high`, or was withdrawn.
        """
        mark = main + letter
        if not ffns.FACET.fullmatch(letter) or letter.endswith(f"{ffns.EXTENDER}A"):
            raise KosError(f"A facet's letter is a capital from A to Z, not {letter!r}")
        if mark in self.withdrawn:
            raise KosError(
                f"{mark} was withdrawn, and no mark is used again. Choose another letter"
            )
        if mark <= low or (high and mark >= high):
            neighbour = f"after {low}" if mark <= low else f"before {high}"
            raise KosError(
                f"{mark} does not file {neighbour}. Facets are lettered in filing order, "
                "which is the reverse of citation order"
            )
        return mark

    def position(self, mark: str) -> int:
        """Return a mark's index in `order`. Raises `KosError` if the mark is not in use."""
        if mark in self.withdrawn:
            onward = f": see {self.withdrawn[mark]}" if self.withdrawn[mark] else ""
            raise KosError(f"{mark} is no longer in use{onward}")
        if mark not in self.parents:
            raise NotFoundError(f"The schedule has no class {mark!r}")
        return bisect_left(self.order, mark)

    def _check_child(self, child: str, parent: str) -> None:
        self.position(child)
        if self.parents[child] != parent:
            raise KosError(f"{child} is not directly under {parent}")

    def _find_gap(self, place: TreePosition, letter: str | None) -> int:
        """Return how many marks file before the place. A facet's letter alone can give a place."""
        position = self.position(place.under)
        if letter and get_facet(place.under):
            raise KosError("Only a facet's letter can be chosen. Classes get theirs by machine")
        if letter and not place.after:
            return bisect_left(self.order, place.under + letter)
        if place.after == place.under:
            return position + 1
        if place.after:
            self._check_child(place.after, place.under)
        return self.position(self.subtree(place.after or place.under)[-1]) + 1

    def _make_class_marks(self, gap: int, under: str, number: int) -> list[str]:
        facet, low = get_facet(under), self.order[gap - 1]
        high = next((mark for mark in self.order[gap : gap + 1] if get_facet(mark) == facet), None)
        share = self._choose_share(gap, under, high) if number == 1 else None
        return self.make_marks(facet, low, high, number, share)

    def _make_facet_mark(self, gap: int, main: str, letter: str | None, leaving: str = "") -> str:
        facets = [facet for facet in self.children(main) if facet != leaving]
        before = bisect_right(facets, self.order[gap - 1])
        low, high = [main, *facets][before], next(iter(facets[before:]), None)
        if not letter:
            return self.make_marks(main, low, high, 1)[0]
        if main + letter in self.parents:
            raise KosError(f"{main + letter} is in use. Choose another letter")
        return self.check_facet_letter(main, letter, low, high)

    def _choose_share(self, gap: int, under: str, high: str | None) -> Fraction:
        # Where several levels end, a gap takes a last child of each and so fills sooner.
        depth = self.depth(under) + 1
        next_depth = self.depth(high) if high else self.depth(get_facet(under)) + 1
        places = self.depth(self.order[gap - 1]) - depth + 2, depth - next_depth + 2
        neighbours = map(self.serials.get, self.order[gap - 1 : gap + 1])
        return mark_letters.choose_share(places, self._count_run(gap), self._latest in neighbours)

    def _count_run(self, gap: int) -> int:
        """Count the insertions in a row that narrowed this gap: from the left +, the right -."""
        left = self._list_serials(reversed(self.order[:gap]))
        right = self._list_serials(self.order[gap:])
        before, after = next(left, 0), next(right, 0)
        if before == after:
            return 0
        latest, other, run = max(before, after), min(before, after), 1
        for serial in takewhile(lambda serial: serial > other, left if before > after else right):
            if serial < latest:
                latest, run = serial, run + 1
        return run if before > after else -run

    def _list_serials(self, marks: Iterable[str]) -> Iterator[int]:
        """Yield the insertion number of each mark, as far as the end of the facet."""
        return (self.serials.get(m, 0) for m in takewhile(lambda m: m[-1].islower(), marks))

    def _add(self, parents: Mapping[str, str]) -> None:
        self._latest += 1
        self.parents.update(parents)
        for mark in parents:
            insort(self.order, mark)
            self.serials[mark] = self._latest
