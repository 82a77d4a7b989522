"""`library.views` and `library.rules`: the editors' workbench, in plain values."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from kos.errors import KosError
from kos.formats.source import Source
from kos.library.values import File, Json
from kos.store.folder import Folder
from kos.views.amendments.model import Action, Amendment
from kos.views.amendments.side_by_side import SideBySide
from kos.views.recipe_file import RecipeFile, parse_recipe, read_recipe
from kos.views.review import ItemFilter, filter_items, list_review_items
from kos.views.translation import list_untranslated
from kos.views.view import list_views
from kos.views.workbench import Derived, Workbench

#: What a caller may say of an amendment. kos fills in its other fields.
_DETAILS = ("of", "text", "kind", "lang", "target", "under")


class Views:
    """The views of a data folder, with their recipes, review lists and amendments.

    A method that takes the `revision` of an entry refuses if the entry has changed since.
    """

    def __init__(self, folder: Folder, workbench: Workbench) -> None:
        self._folder, self._workbench = folder, workbench

    def all(self) -> list[Json]:
        """Return each view with its counts, and say whether it needs deriving again."""
        rulebook = self._workbench.rulebook
        return [view.status(rulebook) for view in list_views(self._folder.current())]

    def recipe(self, id: str) -> str:
        """Return the recipe and amendments of a view as TOML."""
        return str(self._workbench.view(id).recipe_file)

    def apply(self, file: File, *, id: str | None = None, draft: bool = False) -> Derived:
        """Derive the view that a recipe file describes, under `id` if that is given."""
        return self._derive(read_recipe(Source(Path(file))), id, draft)

    def apply_text(self, toml: str, *, id: str | None = None, draft: bool = False) -> Derived:
        """Derive the view that the text of a recipe describes, under `id` if that is given."""
        return self._derive(parse_recipe(toml, "The recipe"), id, draft)

    def _derive(self, given: RecipeFile, id: str | None, draft: bool) -> Derived:
        return self._workbench.derive(replace(given, id=id or given.id), as_draft=draft)

    def review(
        self, id: str, *, kind: str = "", under: str = "", settled: bool = False, target: str = ""
    ) -> list[Json]:
        """Return the open or the settled review items of a view, in filing order."""
        view = self._workbench.view(id)
        items = filter_items(
            view, list_review_items(view, settled), ItemFilter(kind, under, target)
        )
        return [item.as_json() for item in items]

    def entry(self, id: str, notation: str, lang: str | None = None) -> Json:
        """Return the full and the abridged entry of a class, with the entry's revision."""
        view = self._workbench.view(id, lang)
        return SideBySide(view, view.entry_name(notation)).as_json()

    def untranslated(self, id: str) -> list[Json]:
        """Return the texts that the frame of a mixed view still has in another language."""
        return [text.as_json() for text in list_untranslated(self._workbench.view(id))]

    def amendments(self, id: str) -> list[Json]:
        """Return the amendments of a view, oldest first. "held" marks a suspended one."""
        view = self._workbench.view(id)
        suspended = view.find_suspended()
        return [made.as_json() | {"held": made.id in suspended} for made in view.amendments]

    def preview(self, id: str, action: str, *notations: str, **details: str) -> list[Json]:
        """Return each entry that `amend` would change, as text "before" and "after"."""
        effects = []
        for amendment in self._describe(id, action, notations, details):
            effects += self._workbench.preview(id, amendment)
        return [effect.as_json() for effect in effects]

    def amend(
        self,
        id: str,
        action: str,
        *notations: str,
        author: str,
        revision: str | None = None,
        **details: str,
    ) -> list[Json]:
        """Make one amendment to each of the classes, and return the amendments.

        `action` is named as its command is, such as "reword". `details` are `of` (the old
        wording), `text` (the new), and `kind`, `lang` and `target` to tell notes or items apart.
        `under` is the number of the class that a local class goes under.
        """
        amendments = self._describe(id, action, notations, details)
        return [made.as_json() for made in self._workbench.amend(id, amendments, author, revision)]

    def accept_all(
        self,
        id: str,
        *,
        author: str,
        kind: str = "",
        under: str = "",
        target: str = "",
        revision: str | None = None,
    ) -> list[Json]:
        """Accept the open items that `review` lists, in one step, and return the amendments.

        Suspended amendments stay open. Here `revision` is that of the list.
        """
        made = self._workbench.accept_all(id, ItemFilter(kind, under, target), author, revision)
        return [amendment.as_json() for amendment in made]

    def _describe(
        self, id: str, action: str, notations: Iterable[str], details: dict[str, str]
    ) -> list[Amendment]:
        """Return the amendments that a caller asks for. The workbench checks what they say."""
        if action not in list(Action):
            raise KosError(f"There is no action {action!r}. Choose from: {', '.join(Action)}")
        for name in details:
            if name not in _DETAILS:
                raise KosError(f"An amendment has no {name!r}. Choose from: {', '.join(_DETAILS)}")
        if not notations:
            raise KosError("Give the number of the class to amend")
        view = self._workbench.view(id)
        if details.get("under"):
            details["under"] = view.entry_name(details["under"])
        return [Amendment(Action(action), view.entry_name(n), **details) for n in notations]

    def withdraw(self, id: str, amendment: str, *, revision: str | None = None) -> Json:
        """Take back the amendment with that ID, and return it."""
        return self._workbench.withdraw(id, amendment, revision).as_json()

    def confirm(self, id: str, amendment: str, *, author: str, revision: str | None = None) -> Json:
        """Apply a suspended amendment to the entry as it is now, and return it under a new ID."""
        return self._workbench.confirm(id, amendment, author, revision).as_json()


class Rules:
    """The abridgment rules of a data folder. `undo` does not take back changes to them."""

    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._rulebook = workbench, workbench.rulebook

    def all(self) -> list[Json]:
        """Return the rules in the order in which they run."""
        off = self._rulebook.switched_off()
        return [
            {"name": rule.name, "file": rule.file, "on": rule.name not in off, "own": rule.own}
            for rule in self._rulebook.rules()
        ]

    def text(self, name: str) -> str:
        """Return the SPARQL of a rule."""
        return self._rulebook.rule(name).text

    def add(self, file: File) -> None:
        """Check and add the rule in a file, which is named like 65-my-rule.ru."""
        self._workbench.add_rule(Source(Path(file)))

    def remove(self, name: str) -> None:
        """Remove a rule that was added."""
        self._rulebook.remove(name)

    def switch(self, *names: str, on: bool) -> None:
        """Switch rules on or off for every view."""
        self._rulebook.switch(*names, on=on)
