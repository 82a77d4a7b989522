"""All that changes a view. The command line and the pages both come through here."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from kos.errors import KosError
from kos.formats.source import Source, clean
from kos.progress import Progress, Report
from kos.store.draft import Draft, now
from kos.store.folder import Folder
from kos.store.uris import check_id
from kos.views.amendments.apply import amend, find_amended_parts
from kos.views.amendments.entry_graph import EntryGraph
from kos.views.amendments.model import Amendment
from kos.views.amendments.preview import Effect, preview
from kos.views.amendments.save import patch
from kos.views.amendments.validate import check_revision, make_amendment
from kos.views.derive import abridge
from kos.views.recipe import Recipe
from kos.views.recipe_file import RecipeFile, parse_recipe
from kos.views.review import list_review_items
from kos.views.rules.note_text import same_words
from kos.views.rules.rulebook import Rule, Rulebook, read_rule
from kos.views.rules.runner import try_out
from kos.views.view import View, is_view


@dataclass(frozen=True)
class Derived:
    id: str
    classes: int
    warnings: list[str]
    #: The open items. Each has "kind", "class" and "target".
    review: list[dict[str, Any]]


class Workbench:
    """Where a method takes `seen`, the entry's revision, it refuses if that is not the latest."""

    def __init__(self, folder: Folder, progress: Progress | None = None) -> None:
        self._folder, self._progress = folder, progress
        self.rulebook = Rulebook(folder.path)

    def view(self, id: str, lang: str | None = None) -> View:
        return View(self._folder.current(), id, lang)

    def derive(self, given: RecipeFile, report: Report | None = None) -> Derived:
        """A view that exists keeps its amendments, and gains those of the file that it lacks."""
        id, report = given.id, report or Report(self._progress)
        # As it will be read back, so that deriving again cannot give anything else.
        recipe = parse_recipe(str(RecipeFile(check_id(id), given.recipe)), "The recipe").recipe
        with self._folder.write(f"Derive {id} from {recipe.source}", report) as draft:
            amendments = View(draft, id).amendments if is_view(draft, id) else []
            known = {amendment.id for amendment in amendments}
            amendments = amendments + [made for made in given.amendments if made.id not in known]
            return self._derive(draft, id, recipe, amendments, report)

    def derive_again(self, id: str) -> Derived:
        report = Report(self._progress)
        with self._folder.write(f"Derive {id} again", report) as draft:
            view = View(draft, id)
            return self._derive(draft, id, view.recipe, view.amendments, report)

    def _derive(
        self, draft: Draft, id: str, recipe: Recipe, amendments: Sequence[Amendment], report: Report
    ) -> Derived:
        view = abridge(draft, id, recipe, amendments, self.rulebook, report)
        review = [item.as_json() for item in list_review_items(view)]
        return Derived(id, view.size, report.warnings, review)

    def preview(self, id: str, asked: Amendment) -> list[Effect]:
        view = self.view(id, asked.lang or None)
        return preview(view, make_amendment(view, asked), self.rulebook)

    def amend(
        self, id: str, asked: Sequence[Amendment], author: str, seen: str | None = None
    ) -> list[Amendment]:
        """Saves all or none. Each is made on the view as it stands, not on the one before it."""
        what = str(asked[0]) if len(asked) == 1 else f"{len(asked):,} amendments"
        numbers = ", ".join(dict.fromkeys(amendment.number for amendment in asked[:5]))
        action = clean(f"Amend {id} at {numbers} ({author}): {what}")[:200]
        report = Report(self._progress)
        with self._folder.write(action, report) as draft:
            view = View(draft, id)
            check_revision(view, asked[0].entry, seen)
            made = [
                _signed(one, author)
                for one in dict.fromkeys(make_amendment(view, a) for a in asked)
            ]
            decided = {amendment.entry for amendment in made if amendment.action.changes_frame}
            kept = [
                a for a in view.amendments if not (a.action.changes_frame and a.entry in decided)
            ]
            self._save(draft, view, [*kept, *made], made, report)
        return made

    def withdraw(self, id: str, amendment_id: str, seen: str | None = None) -> Amendment:
        report = Report(self._progress)
        with self._folder.write(f"Withdraw the amendment {amendment_id} of {id}", report) as draft:
            view = View(draft, id)
            amendment = view.amendment(amendment_id)
            check_revision(view, amendment.entry, seen)
            others = [other for other in view.amendments if other != amendment]
            self._save(draft, view, others, [amendment], report)
        return amendment

    def confirm(
        self, id: str, amendment_id: str, author: str, seen: str | None = None
    ) -> Amendment:
        """Applies an amendment whose ground has changed, on the ground as it is now."""
        report = Report(self._progress)
        with self._folder.write(f"Confirm the amendment {amendment_id} of {id}", report) as draft:
            view = View(draft, id)
            held = view.amendment(amendment_id)
            check_revision(view, held.entry, seen)
            ground = find_precondition(view, held)
            if ground == held.ground:
                raise KosError("That amendment is in force already")
            if ground is None:
                raise KosError("What it changed is gone. Withdraw it, and amend the entry afresh")
            made = _signed(replace(held, ground=ground), author)
            amendments = [made if other == held else other for other in view.amendments]
            self._save(draft, view, amendments, [made], report)
        return made

    def _save(
        self,
        draft: Draft,
        view: View,
        amendments: Sequence[Amendment],
        changed: Sequence[Amendment],
        report: Report,
    ) -> None:
        if any(amendment.action.changes_frame for amendment in changed):
            abridge(draft, view.id, view.recipe, amendments, self.rulebook, report)
        else:
            patch(draft, view, amendments, {made.entry for made in changed}, view.as_derived)

    def add_rule(self, source: Source) -> Rule:
        rule = read_rule(source)
        self.rulebook.check(rule)
        try_out(rule)
        self.rulebook.add(rule)
        return rule


def find_precondition(view: View, amendment: Amendment) -> str | None:
    """What an amendment would rest on in its turn, or None if what it changes is gone."""
    if amendment.action.changes_frame:
        heading = view.source and view.source.by_slug(amendment.entry)
        return heading.captions.get(amendment.lang, "") if heading else None
    made = view.amendments_of(amendment.entry)
    derived = EntryGraph.unpack(view, amendment.entry, view.as_derived[amendment.entry])
    found = find_amended_parts(amend(derived, made[: made.index(amendment)]), amendment)
    grounds = [subject.ground for subject in found]
    holds = any(same_words(ground, amendment.ground) for ground in grounds)
    return amendment.ground if holds else next(iter(grounds), None)


def _signed(amendment: Amendment, author: str) -> Amendment:
    return replace(amendment, author=clean(author), time=now(), id=uuid.uuid4().hex[:8])
