"""Giving every class of a plan its mark. Those that the schedule already has keep theirs."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby, pairwise

from kos.errors import KosError
from kos.faceted.plan import PlannedClass
from kos.faceted.schedule import Schedule
from kos.faceted.tree import Tree, get_facet
from kos.formats.outline import FACET, MAIN_CLASS
from kos.notation import ffns
from kos.progress import Report
from kos.schemes.text import choose_language, fold


class ScheduleBuilder:
    """Assigns marks to the classes of a plan, and puts them into a schedule."""

    def __init__(self, schedule: Schedule, report: Report) -> None:
        self._schedule, self._report = schedule, report
        self._old = schedule.tree
        self._marks: dict[PlannedClass, str] = {}
        # A new mark must not be one that this very build withdraws.
        self._spent = Tree({}, dict.fromkeys((*self._old.order, *self._old.withdrawn), ""))

    def build(self, plan: Sequence[PlannedClass], lang: str | None) -> None:
        """Make the schedule match the plan, withdrawing the classes that the plan lacks."""
        for main, below in _split_sections(plan, MAIN_CLASS):
            self._mark_main_class(main)
            facets = list(_split_sections(below, FACET))
            self._mark_facets(main.symbol, [facet for facet, _ in facets])
            for facet, classes in facets:
                self._mark_classes(self._marks[facet], classes)
        path: list[str] = []
        parents = {}
        for planned in plan:
            del path[planned.depth :]
            parents[self._marks[planned]] = path[-1] if path else ""
            path.append(self._marks[planned])
        self._schedule.tree = Tree(parents, self._old.withdrawn, self._old.serials)
        self._withdraw_the_rest()
        for planned in plan:
            if planned.about:
                self._schedule.describe(self._marks[planned], planned.about)
            else:
                self._schedule.set_names(self._marks[planned], planned.names, lang)

    def _mark_main_class(self, main: PlannedClass) -> None:
        symbol = main.symbol
        for other in (planned.symbol for planned in self._marks if planned.depth == MAIN_CLASS):
            if other.startswith(symbol) or symbol.startswith(other):
                raise KosError(
                    f"{main.place}: the main classes {other} and {symbol} would file among each "
                    "other. No symbol may begin with another"
                )
        if symbol in self._old.withdrawn:
            raise KosError(f"{main.place}: {symbol} was withdrawn, and no mark is used again")
        self._choose(main, symbol)

    def _mark_facets(self, main: str, facets: list[PlannedClass]) -> None:
        low = main
        for facet in (facet for facet in facets if facet.symbol):
            try:
                low = self._old.check_facet_letter(main, facet.symbol, low, None)
            except KosError as error:
                raise KosError(f"{facet.place}: {error}") from None
            self._choose(facet, low)
        old = self._old.children(main) if main in self._old.parents else []
        for run, low, high in list(self._find_unmarked_runs(main, facets)):
            self._reuse_marks(
                [mark for mark in old if low < mark and not (high and high <= mark)], run
            )
        self._assign_new_marks(main, facets)
        for facet in facets:
            if not facet.symbol and ffns.EXTENDER in (mark := self._marks[facet]):
                self._report.warn("No letter was free for a facet, so its mark is longer", mark)

    def _mark_classes(self, facet: str, classes: Sequence[PlannedClass]) -> None:
        if facet in self._old.parents:
            self._reuse_marks(self._old.subtree(facet)[1:], classes)
        self._assign_new_marks(facet, classes)

    def _choose(self, planned: PlannedClass, mark: str) -> None:
        if mark in self._old.parents and self._fold_caption(mark) != fold(planned.names[0]):
            self._report.warn("A main class or facet keeps its mark under a new caption", mark)
        self._marks[planned] = mark

    def _reuse_marks(self, old: Sequence[str], plan: Sequence[PlannedClass]) -> None:
        """Reuse as many old marks as can stay in order, matching classes by their captions."""
        captions = [self._fold_caption(mark) for mark in old], [fold(p.names[0]) for p in plan]
        for was, now, size in SequenceMatcher(None, *captions, False).get_matching_blocks():
            self._marks.update(zip(plan[now : now + size], old[was : was + size], strict=True))

    def _assign_new_marks(self, within: str, plan: Sequence[PlannedClass]) -> None:
        for run, low, high in list(self._find_unmarked_runs(within, plan)):
            try:
                marks = self._spent.make_marks(within, low, high, len(run))
            except KosError as error:
                raise KosError(f"{run[0].place}: {error}") from None
            self._marks.update(zip(run, marks, strict=True))

    def _find_unmarked_runs(
        self, within: str, plan: Sequence[PlannedClass]
    ) -> Iterator[tuple[list[PlannedClass], str, str | None]]:
        """Yield each run of classes without marks, and the marks on either side of it."""
        runs = [list(run) for _, run in groupby(plan, self._marks.__contains__)]
        for place, run in enumerate(runs):
            if run[0] not in self._marks:
                low = self._marks[runs[place - 1][-1]] if place else within
                yield run, low, self._marks[runs[place + 1][0]] if place + 1 < len(runs) else None

    def _withdraw_the_rest(self) -> None:
        """Withdraw the old marks that the plan no longer uses.

        Each leads to a new class with its caption, or else to where its parent now is.
        """
        old, tree = self._old, self._schedule.tree
        arrivals: dict[tuple[str, bool], list[str]] = {}
        for planned, mark in self._marks.items():
            if mark not in old.parents:
                key = fold(planned.names[0]), planned.depth > FACET
                arrivals.setdefault(key, []).append(mark)
        moves, successors = {}, {}
        for mark in (mark for mark in old.order if mark not in tree.parents):
            parent = old.parents[mark]
            if namesakes := arrivals.get(
                (self._fold_caption(mark), get_facet(mark) not in ("", mark))
            ):
                moves[mark] = successors[mark] = namesakes.pop(0)
                self._report.warn(
                    "A class has moved, and has a new mark", f"{mark} to {moves[mark]}"
                )
            else:
                successors[mark] = successors.get(parent, parent)
                self._report.warn("A class is no longer there, and its mark is withdrawn", mark)
        tree.withdraw(successors)
        self._schedule.carry_over(moves)

    def _fold_caption(self, mark: str) -> str:
        captions = {c.language or "": c.value for c in self._schedule.captions(mark)}
        lang = choose_language(captions, None, self._schedule.lang or "")
        return "" if lang is None else fold(captions[lang])


def _split_sections(
    plan: Sequence[PlannedClass], depth: int
) -> Iterator[tuple[PlannedClass, Sequence[PlannedClass]]]:
    """Yield each class at that depth, with all that is under it."""
    starts = [place for place, planned in enumerate(plan) if planned.depth == depth]
    for start, end in pairwise([*starts, len(plan)]):
        yield plan[start], plan[start + 1 : end]
