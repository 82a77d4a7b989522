"""Changes to a faceted schedule. Each is one step of the data folder's history."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from kos.errors import KosError
from kos.faceted.build import ScheduleBuilder
from kos.faceted.formula import is_editable, list_rows, require_faceted
from kos.faceted.neighbourhood import Neighbourhood
from kos.faceted.plan import PlannedClass, plan_from_outline, plan_from_scheme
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
    """The result of building a schedule: its classes, and any warnings."""

    id: str
    #: The classes in schedule order. Each has "uri", "notation", "caption", "kind" and "depth".
    classes: list[dict[str, str | int]]
    warnings: list[str]


@dataclass(frozen=True)
class Edited:
    """The result of one edit: where the class now is, and which marks were withdrawn."""

    #: The mark of the class from now on, or of its successor.
    notation: str
    #: Each mark that was withdrawn, with the mark that it now leads to.
    withdrawn: dict[str, str]
    warnings: list[str]


class ScheduleEditor:
    """Builds and edits the faceted schedule with one ID."""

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
        """Build the schedule from an outline file.

        If the schedule exists, its classes keep their marks unless `afresh`.
        """
        report = Report(self._progress)
        plan = plan_from_outline(Source(Path(outline), encoding=encoding), report)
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
        """Build the schedule from the hierarchy of a loaded scheme.

        `plan_from_scheme` says how main classes and facets are chosen.
        """
        if scheme == self._id:
            raise KosError(f"The schedule needs an ID of its own, or it would replace {scheme}")
        report = Report(self._progress)
        with self._folder.write(f"Build the schedule {self._id} from {scheme}", report) as draft:
            source = Scheme(draft, scheme, check_language(lang))
            plan = plan_from_scheme(source, symbol, mains, facets, report)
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
        plan: list[PlannedClass],
        lang: str | None,
        title: str | None,
        report: Report,
    ) -> Built:
        schedule.lang = lang or schedule.lang
        ScheduleBuilder(schedule, report).build(plan, lang)
        if title or not schedule.graph.values(schedule.scheme_uri, DCT.title):
            title = title or ", ".join(p.names[0] for p in plan if p.depth == MAIN_CLASS)
            schedule.graph.replace(schedule.scheme_uri, DCT.title, literal(title, ""))
        classes = [row.as_json() for row in list_rows(schedule.save(report))]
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
        """Insert a class under `under`, or a facet if `under` is a main class.

        It goes last, or next after the child `after`, or first if `after` is the parent. With
        `over`, it takes the place of those children, which go under it.
        """
        if over and (after or letter):
            raise KosError("A class that takes others under it stands where they stood")
        names, place = _parse_names(caption), _parse_position(under, after)
        with self._edit(f"Insert {names[0]} under {place.under}") as (schedule, report):
            tree = schedule.tree
            for sibling in schedule.find_captioned(names[0]):
                if tree.parents.get(sibling) == place.under:
                    report.warn("Another class under the same parent has that caption", sibling)
            if over:
                mark = tree.interpose(place.under, set(map(ffns.SYSTEM.spelling, over)))
            else:
                mark = tree.insert(place, letter)
            schedule.set_names(mark, names, check_language(lang))
        return Edited(mark, {}, report.warnings)

    def move(
        self, notation: str, under: str, *, after: str | None = None, letter: str | None = None
    ) -> Edited:
        """Move a class with all that is under it, to a place given as for `insert`.

        The classes get new marks unless the old ones file there too.
        """
        mark, place = ffns.SYSTEM.spelling(notation), _parse_position(under, after)
        with self._edit(f"Move {mark} under {place.under}") as (schedule, report):
            moves = schedule.tree.move(mark, place, letter)
            schedule.carry_over(moves)
        return Edited(moves.get(mark, mark), moves, report.warnings)

    def remove(self, notation: str, *, into: str | None = None, whole: bool = False) -> Edited:
        """Remove a class, and with `whole` all that is under it.

        Its mark is withdrawn, and leads on to `into`, or else to its parent.
        """
        mark = ffns.SYSTEM.spelling(notation)
        with self._edit(f"Remove {mark}") as (schedule, report):
            successors = schedule.tree.remove(mark, into and ffns.SYSTEM.spelling(into), whole)
        return Edited(successors[mark], successors, report.warnings)

    def rename(self, notation: str, caption: str, *, lang: str | None = None) -> Edited:
        """Replace a class's caption and synonyms in one language. Its mark stays."""
        mark, names = ffns.SYSTEM.spelling(notation), _parse_names(caption)
        with self._edit(f"Rename {mark} to {names[0]}") as (schedule, report):
            schedule.tree.position(mark)
            schedule.set_names(mark, names, check_language(lang))
        return Edited(mark, {}, report.warnings)

    @contextmanager
    def _edit(self, action: str) -> Iterator[tuple[Schedule, Report]]:
        """Open the schedule in a draft, and save it as one step when the block ends."""
        report = Report(self._progress)
        with self._folder.write(f"{action} in {self._id}", report) as draft:
            stored = require_faceted(Scheme(draft, self._id))
            if not is_editable(stored):
                raise KosError(f"{self._id} is a view. Edit the schedule that it was derived from")
            schedule_type = Neighbourhood if PATCHABLE in stored.dataset.facts else Schedule
            schedule = schedule_type(draft, self._id, stored)
            yield schedule, report
            schedule.save(report)


def _parse_names(caption: str) -> tuple[str, ...]:
    CAPTION.check(len(caption), "The caption")
    if not (names := split_names(caption)):
        raise KosError("The caption is empty")
    return names


def _parse_position(under: str, after: str | None) -> TreePosition:
    return TreePosition(ffns.SYSTEM.spelling(under), after and ffns.SYSTEM.spelling(after))
