"""Makes every change to a view. `Library.views` and the workbench pages both come through here."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from kos.errors import ConflictError, KosError
from kos.formats.source import Source, clean
from kos.progress import Progress, Report
from kos.store.draft import Draft, now
from kos.store.folder import Folder
from kos.store.privacy.public_store import mark_as_draft
from kos.store.uris import check_id
from kos.views.amendments.apply import amend, find_amended_parts, has_lost_target
from kos.views.amendments.entry_graph import EntryGraph
from kos.views.amendments.local_classes import find_same_in_source
from kos.views.amendments.model import Action, Amendment
from kos.views.amendments.preview import Effect, preview
from kos.views.amendments.save import patch
from kos.views.amendments.validate import check_revision, make_acceptances, make_amendment
from kos.views.derive import abridge
from kos.views.recipe import Recipe
from kos.views.recipe_file import RecipeFile, parse_recipe
from kos.views.review import ItemFilter, compute_list_revision, list_acceptable, list_review_items
from kos.views.rules.note_text import same_words
from kos.views.rules.rulebook import Rule, Rulebook, read_rule
from kos.views.rules.runner import try_out
from kos.views.view import View, is_view


@dataclass(frozen=True)
class Derived:
    """The outcome of deriving a view."""

    id: str
    classes: int
    warnings: list[str]
    #: The open review items, each with the keys "kind", "class" and "target".
    review: list[dict[str, Any]]
    #: Whether it is a draft, which only editors see.
    draft: bool = False


class Workbench:
    """Derives and amends the views of one data folder. Each change is one write.

    Where a method takes `seen`, that is the revision of the entry that the editor saw. The method
    raises `ConflictError` if the entry has changed since.
    """

    def __init__(self, folder: Folder, progress: Progress | None = None) -> None:
        self._folder, self._progress = folder, progress
        self.rulebook = Rulebook(folder.path)

    def view(self, id: str, lang: str | None = None) -> View:
        """Return a view as it is now. Raises `NotFoundError` if `id` names none."""
        return View(self._folder.current(), id, lang)

    def derive(
        self, given: RecipeFile, report: Report | None = None, *, as_draft: bool = False
    ) -> Derived:
        """Derive and store the view that a recipe file describes.

        A view that exists already keeps its amendments, and gains those of the file that it lacks.
        If it is a draft, it stays one even without `as_draft`.
        """
        id, report = given.id, report or Report(self._progress)
        # Use the recipe as it will be read back, so that deriving again gives the same view.
        recipe = parse_recipe(str(RecipeFile(check_id(id), given.recipe)), "The recipe").recipe
        with self._folder.write(f"Derive {id} from {recipe.source}", report) as draft:
            amendments = View(draft, id).amendments if is_view(draft, id) else []
            known = {amendment.id for amendment in amendments}
            amendments = amendments + [made for made in given.amendments if made.id not in known]
            derived = self._derive(draft, id, recipe, amendments, report)
            if as_draft:
                mark_as_draft(draft, View(draft, id).dataset)
            return replace(derived, draft=as_draft or derived.draft)

    def derive_again(self, id: str) -> Derived:
        """Derive a view from its stored recipe and amendments, and the current source."""
        report = Report(self._progress)
        with self._folder.write(f"Derive {id} again", report) as draft:
            view = View(draft, id)
            return self._derive(draft, id, view.recipe, view.amendments, report)

    def _derive(
        self, draft: Draft, id: str, recipe: Recipe, amendments: Sequence[Amendment], report: Report
    ) -> Derived:
        view = abridge(draft, id, recipe, amendments, self.rulebook, report)
        review = [item.as_json() for item in list_review_items(view)]
        return Derived(id, view.size, report.warnings, review, view.dataset.is_draft)

    def preview(self, id: str, asked: Amendment) -> list[Effect]:
        """Return the entries as an amendment would leave them, without saving it."""
        view = self.view(id, asked.lang or None)
        return preview(view, make_amendment(view, asked), self.rulebook)

    def amend(
        self, id: str, asked: Sequence[Amendment], author: str, seen: str | None = None
    ) -> list[Amendment]:
        """Save all of these amendments or none, and return them as they were saved.

        Each is checked against the view as it stands, not as the one before it would leave it.
        """
        what = str(asked[0]) if len(asked) == 1 else f"{len(asked):,} amendments"
        numbers = ", ".join(dict.fromkeys(amendment.number for amendment in asked[:5]))
        action = clean(f"Amend {id} at {numbers} ({author}): {what}")[:200]
        report = Report(self._progress)
        with self._folder.write(action, report) as draft:
            view = View(draft, id)
            check_revision(view, asked[0].entry, seen)
            made = [
                _sign(one, author) for one in dict.fromkeys(make_amendment(view, a) for a in asked)
            ]
            decided = {amendment.question for amendment in made} - {None}
            earlier = [a for a in view.amendments if a.question not in decided]
            self._save(draft, view, [*earlier, *made], made, report)
        return made

    def accept_all(
        self, id: str, chosen: ItemFilter, author: str, seen: str | None = None
    ) -> list[Amendment]:
        """Accept the open items that a filter chooses, in one write, and return the amendments.

        Here `seen` is the revision of the list of those items. Nothing is written if it is empty.
        """
        items = list_acceptable(before := self.view(id), chosen)
        revision = compute_list_revision(before, items)
        conflict = ConflictError("The list has changed since you opened it, so nothing was saved")
        if seen not in (None, revision):
            raise conflict
        if not items:
            return []
        report, count = Report(self._progress), f"{len(items):,} item{'s' * (len(items) > 1)}"
        with self._folder.write(clean(f"Accept {count} of {id} ({author})")[:200], report) as draft:
            view = View(draft, id)
            if compute_list_revision(view, list_acceptable(view, chosen)) != revision:
                raise conflict
            made = [_sign(one, author) for one in make_acceptances(view, items)]
            self._save(draft, view, [*view.amendments, *made], made, report)
        return made

    def withdraw(self, id: str, amendment_id: str, seen: str | None = None) -> Amendment:
        """Undo an amendment, and return it."""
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
        """Put a suspended amendment back in force, with a precondition that holds now."""
        report = Report(self._progress)
        with self._folder.write(f"Confirm the amendment {amendment_id} of {id}", report) as draft:
            view = View(draft, id)
            suspended = view.amendment(amendment_id)
            check_revision(view, suspended.entry, seen)
            precondition = find_precondition(view, suspended)
            if precondition == suspended.ground:
                raise KosError("That amendment is in force already")
            if precondition is None:
                raise KosError(f"{_explain_loss(view, suspended)}. Withdraw it, and amend afresh")
            made = _sign(replace(suspended, ground=precondition), author)
            amendments = [made if other == suspended else other for other in view.amendments]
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
        """Store the amendments, and derive the view again if those in `changed` need that."""
        if any(needs_deriving(view, amendment) for amendment in changed):
            abridge(draft, view.id, view.recipe, amendments, self.rulebook, report)
        else:
            patch(draft, view, amendments, {made.entry for made in changed}, view.as_derived)

    def add_rule(self, source: Source) -> Rule:
        """Check the rule in a file, and add it to the installation's own rules."""
        rule = read_rule(source)
        self.rulebook.check(rule)
        try_out(rule)
        self.rulebook.add(rule)
        return rule


def needs_deriving(view: View, amendment: Amendment) -> bool:
    """Return whether making, confirming or withdrawing an amendment derives the view again.

    A local class can be patched in where no entry was before, but it cannot be patched out.
    """
    is_known_class = amendment.action == Action.ADD_CLASS and amendment.entry in view.as_derived
    return amendment.action.changes_frame or is_known_class


def _explain_loss(view: View, amendment: Amendment) -> str:
    """Return why a suspended amendment can no longer be applied."""
    if amendment.action == Action.ADD_CLASS and (same := find_same_in_source(view, amendment)):
        return f"The full edition now has a class with the amendment's number: {same}"
    if amendment.action == Action.ADD_CLASS:
        return "The class that the amendment's class was under is gone"
    if has_lost_target(view, amendment):
        return f"The amendment's target, {amendment.text}, is gone"
    return "What the amendment changed is gone"


def find_precondition(view: View, amendment: Amendment) -> str | None:
    """Return the precondition that an amendment would have if it were made now.

    It is judged after the entry's earlier amendments. None means that what it changes is gone.
    """
    if amendment.action.changes_frame:
        heading = view.source and view.source.by_slug(amendment.entry)
        return heading.captions.get(amendment.lang, "") if heading else None
    made = view.amendments_of(amendment.entry)
    derived = EntryGraph.unpack(view, amendment.entry, view.as_derived[amendment.entry])
    found = find_amended_parts(amend(derived, made[: made.index(amendment)]), amendment)
    preconditions = [part.precondition for part in found]
    holds = any(same_words(precondition, amendment.ground) for precondition in preconditions)
    return amendment.ground if holds else next(iter(preconditions), None)


def _sign(amendment: Amendment, author: str) -> Amendment:
    """Return the amendment with its author, the present time and a new ID."""
    return replace(amendment, author=clean(author), time=now(), id=uuid.uuid4().hex[:8])
