"""Changes to a faceted schedule. Each is one step of the data folder's history."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from kos.errors import KosError
from kos.faceted.build import Builder
from kos.faceted.formula import is_editable, require_faceted, rows
from kos.faceted.neighbourhood import Neighbourhood
from kos.faceted.plan import Planned, plan_of_outline, plan_of_scheme
from kos.faceted.schedule import PATCHABLE, Schedule
from kos.faceted.tree import TreePosition
from kos.formats.outline import MAIN_CLASS, split_names
from kos.formats.source import Source
from kos.limits import Limit
from kos.notation import ffns
from kos.progress import Progress, Report
from kos.schemes.load.read_files import check_language
from kos.schemes.memory_graph import literal
from kos.schemes.scheme import KIND, Scheme
from kos.store.draft import Draft
from kos.store.folder import Folder
from kos.vocab import DCT

CAPTION = Limit("KOS_CAPTION_LENGTH", 2000, "characters")


@dataclass(frozen=True)
class Built:
    id: str
    #: In schedule order. Each has "uri", "notation", "caption", "kind" and "depth".
    classes: list[dict[str, str | int]]
    warnings: list[str]


@dataclass(frozen=True)
class Edited:
    #: The mark of the class from now on, or of its successor.
    notation: str
    #: Each mark that was withdrawn, with the mark that it now leads to.
    withdrawn: dict[str, str]
    warnings: list[str]


class ScheduleEditor:
    def __init__(self, folder: Folder, id: str, progress: Progress | None = None) -> None:
        self._folder, self._id, self._progress = folder, id, progress

    def build(
        self,
        outline: str | PathLike[str],
        *,
        lang: str | None = None,
        title: str | None = None,
        encoding: str | None = None,
        afresh: bool = False,
    ) -> Built:
        """Where the schedule exists, its classes keep their marks unless `afresh`."""
        report = Report(self._progress)
        plan = plan_of_outline(Source(Path(outline), encoding=encoding), report)
        with self._folder.write(f"Build the schedule {self._id}", report) as draft:
            schedule = self._start(draft, afresh)
            return self._build(schedule, plan, check_language(lang), title, report)

    def build_from(
        self,
        scheme: str,
        *,
        symbol: str | None = None,
        mains: Sequence[str] = (),
        facets: Sequence[str] = (),
        lang: str | None = None,
        title: str | None = None,
        afresh: bool = False,
    ) -> Built:
        """From a loaded scheme. `plan_of_scheme` says how main classes and facets are chosen."""
        if scheme == self._id:
            raise KosError(f"The schedule needs an ID of its own, or it would replace {scheme}")
        report = Report(self._progress)
        with self._folder.write(f"Build the schedule {self._id} from {scheme}", report) as draft:
            source = Scheme(draft, scheme, check_language(lang))
            plan = plan_of_scheme(source, symbol, mains, facets, report)
            schedule = self._start(draft, afresh)
            # It repeats the source's wording, so it is private if that is.
            schedule.facts["alsoUses"] = scheme
            return self._build(
                schedule, plan, source.lang or source.default_language, title, report
            )

    def _start(self, draft: Draft, afresh: bool) -> Schedule:
        old = Scheme(draft, self._id) if draft.find(KIND, self._id) and not afresh else None
        return Schedule(draft, self._id, old if old and is_editable(old) else None)

    def _build(
        self,
        schedule: Schedule,
        plan: list[Planned],
        lang: str | None,
        title: str | None,
        report: Report,
    ) -> Built:
        schedule.lang = lang or schedule.lang
        Builder(schedule, report).build(plan, lang)
        if title or not schedule.graph.values(schedule.home, DCT.title):
            title = title or ", ".join(p.names[0] for p in plan if p.depth == MAIN_CLASS)
            schedule.graph.replace(schedule.home, DCT.title, literal(title, ""))
        classes = [row.as_json() for row in rows(schedule.save(report))]
        return Built(self._id, classes, report.warnings)

    def insert(
        self,
        caption: str,
        under: str,
        *,
        after: str | None = None,
        over: Collection[str] = (),
        letter: str | None = None,
        lang: str | None = None,
    ) -> Edited:
        """Last under its parent, or next `after` a child, or first if `after` is the parent.

        With `over`, it takes those children under it. Under a main class it is a facet.
        """
        if over and (after or letter):
            raise KosError("A class that takes others under it stands where they stood")
        names, place = _names(caption), _place(under, after)
        with self._edit(f"Insert {names[0]} under {place.under}") as (schedule, report):
            tree = schedule.tree
            for sibling in schedule.captioned(names[0]):
                if tree.parents.get(sibling) == place.under:
                    report.warn("Another class under the same parent has that caption", sibling)
            if over:
                mark = tree.interpose(place.under, set(map(ffns.SYSTEM.spelling, over)))
            else:
                mark = tree.insert(place, letter)
            schedule.name(mark, names, check_language(lang))
        return Edited(mark, {}, report.warnings)

    def move(
        self, notation: str, under: str, *, after: str | None = None, letter: str | None = None
    ) -> Edited:
        """With all that is under it. They get new marks unless the old ones file there too."""
        mark, place = ffns.SYSTEM.spelling(notation), _place(under, after)
        with self._edit(f"Move {mark} under {place.under}") as (schedule, report):
            moves = schedule.tree.move(mark, place, letter)
            schedule.carry(moves)
        return Edited(moves.get(mark, mark), moves, report.warnings)

    def remove(self, notation: str, *, into: str | None = None, whole: bool = False) -> Edited:
        """Its mark leads on to `into`, or to its parent. `whole` removes what is under it too."""
        mark = ffns.SYSTEM.spelling(notation)
        with self._edit(f"Remove {mark}") as (schedule, report):
            successors = schedule.tree.remove(mark, into and ffns.SYSTEM.spelling(into), whole)
        return Edited(successors[mark], successors, report.warnings)

    def rename(self, notation: str, caption: str, *, lang: str | None = None) -> Edited:
        mark, names = ffns.SYSTEM.spelling(notation), _names(caption)
        with self._edit(f"Rename {mark} to {names[0]}") as (schedule, report):
            schedule.tree.position(mark)
            schedule.name(mark, names, check_language(lang))
        return Edited(mark, {}, report.warnings)

    @contextmanager
    def _edit(self, action: str) -> Iterator[tuple[Schedule, Report]]:
        report = Report(self._progress)
        with self._folder.write(f"{action} in {self._id}", report) as draft:
            stored = require_faceted(Scheme(draft, self._id))
            if not is_editable(stored):
                raise KosError(f"{self._id} is a view. Edit the schedule that it was derived from")
            reading = Neighbourhood if PATCHABLE in stored.dataset.facts else Schedule
            schedule = reading(draft, self._id, stored)
            yield schedule, report
            schedule.save(report)


def _names(caption: str) -> tuple[str, ...]:
    CAPTION.check(len(caption), "The caption")
    if not (names := split_names(caption)):
        raise KosError("The caption is empty")
    return names


def _place(under: str, after: str | None) -> TreePosition:
    return TreePosition(ffns.SYSTEM.spelling(under), after and ffns.SYSTEM.spelling(after))
