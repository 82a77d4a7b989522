"""Reads and stores a view with its recipe and amendments, which each have a graph of their own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from hashlib import sha1
from typing import Any, NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.classmarks.assigned import CATALOGUE
from kos.errors import NotFoundError
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import KIND, Scheme
from kos.store.derived.cache import Cache
from kos.store.draft import Draft
from kos.store.state import State
from kos.store.uris import slug
from kos.views.amendments.model import Amendment, read_amendments
from kos.views.recipe import Recipe
from kos.views.recipe_file import RecipeFile, parse_recipe
from kos.views.review import list_review_items
from kos.views.rules.rulebook import Rulebook
from kos.vocab import KOS, RDF, Statement

RECIPE, AMENDMENTS = "recipe", "amendments"

_RULES = "rules"
_RECIPES: Cache[Recipe] = Cache(16)


class _StoredAmendments(NamedTuple):
    """What the graph of a view's amendments holds."""

    amendments: list[Amendment]
    as_derived: dict[str, str]


_STORED: Cache[_StoredAmendments] = Cache(4)


def _read_stored(state: State, id: str) -> _StoredAmendments:
    dataset = state.find(AMENDMENTS, id)
    if not dataset:
        return _StoredAmendments([], {})

    def read() -> _StoredAmendments:
        graph = MemoryGraph(state.engine.statements(dataset.graph))
        as_derived = {
            graph.text(node, KOS.entryName) or "": graph.text(node, RDF.value) or ""
            for node in graph.instances(KOS.DerivedEntry)
        }
        return _StoredAmendments(read_amendments(graph), as_derived)

    return _STORED.get([dataset], read)


def is_view(state: State, id: str) -> bool:
    """Return whether `id` names a view, as against a scheme that was loaded from a file.

    A recipe alone does not show this: loading a scheme in a view's place leaves the recipe unused.
    """
    scheme = state.find(KIND, id)
    return bool(scheme and scheme.derived_from and state.find(RECIPE, id))


class View(Scheme):
    """A scheme that was derived from another, with its recipe and amendments."""

    def __init__(self, state: State, id: str, lang: str | None = None) -> None:
        super().__init__(state, id, lang)
        if not is_view(state, id):
            raise NotFoundError(f"{id} is not a view: it was loaded from a file, not derived")

    @property
    def recipe(self) -> Recipe:
        """The recipe from which the view was derived."""
        dataset = self.state.dataset(RECIPE, self.id)

        def read() -> Recipe:
            graph = MemoryGraph(self.state.engine.statements(dataset.graph))
            text = graph.text(NamedNode(f"{self.uri}#recipe"), RDF.value) or ""
            return parse_recipe(text, f"The recipe of {self.id}").recipe

        return _RECIPES.get([dataset], read)

    @property
    def recipe_file(self) -> RecipeFile:
        """The recipe and the amendments, from which the view can be derived elsewhere."""
        return RecipeFile(self.id, self.recipe, self.amendments)

    @cached_property
    def _stored(self) -> _StoredAmendments:
        return _read_stored(self.state, self.id)

    @cached_property
    def amendments(self) -> list[Amendment]:
        """All amendments, including suspended ones, in the order in which they apply."""
        return list(self._stored.amendments)

    def amendment(self, id: str) -> Amendment:
        """Return the amendment with this ID. Raises `NotFoundError` if there is none."""
        for amendment in self.amendments:
            if amendment.id == id:
                return amendment
        raise NotFoundError(f"The view {self.id} has no amendment {id!r}")

    def amendments_of(self, entry: str) -> list[Amendment]:
        """Return the amendments of one entry, in the order in which they apply."""
        return [amendment for amendment in self.amendments if amendment.entry == entry]

    @cached_property
    def as_derived(self) -> dict[str, str]:
        """Each amended entry as the rules left it, so that an amendment can be withdrawn.

        The keys are entry names, and the values come from `EntryGraph.pack`.
        """
        return dict(self._stored.as_derived)

    def entry_name(self, name: str) -> str:
        """Return the entry name, as in `Amendment.entry`, for a class's number, URI or slug.

        The class may be in the view or only in its source, or may have been there once.
        """
        for scheme in filter(None, (self, self.source)):
            found = scheme.by_uri(name) or next(iter(scheme.by_notation(name)), None)
            if heading := found or scheme.by_slug(name):
                return heading.slug
        return name if self.amendments_of(name) else slug(self.system.spelling(name))

    def changes(self, rulebook: Rulebook | None = None) -> list[str]:
        """Return the inputs, such as "scheme/full", that have changed since the view was derived.

        The view is stale if there are any. The rules are compared only if `rulebook` is given.
        """
        then = _read_versions(self.state.dataset(RECIPE, self.id).facts)
        now = _find_current_versions(
            self.state, then, rulebook.version if rulebook else then[_RULES]
        )
        return [name for name in then if then[name] != now[name]]

    def find_suspended(self) -> set[str]:
        """Return the IDs of the amendments that are suspended and wait for review."""
        return {item.amendment for item in list_review_items(self) if item.amendment}

    def status(self, rulebook: Rulebook) -> dict[str, Any]:
        """Return the view's details as JSON, with whether it is stale and what waits for review."""
        changed, amended = self.changes(rulebook), self.state.find(AMENDMENTS, self.id)
        return self.as_json() | {
            "draft": self.dataset.is_draft,
            "stale": bool(changed),
            "changed": changed,
            "open": len(list_review_items(self)),
            "amendments": amended.entities if amended else 0,
        }


def list_views(state: State, lang: str | None = None) -> list[View]:
    """Return all views in the order of their IDs."""
    return [View(state, d.id, lang) for d in state.datasets(RECIPE) if is_view(state, d.id)]


def _read_versions(facts: Mapping[str, str]) -> dict[str, str]:
    """Return the version that each input had when the view was derived."""
    return dict(pair.split("=") for pair in facts["derivedFromVersions"].split())


def _make_facts(versions: Mapping[str, str]) -> dict[str, str]:
    return {"derivedFromVersions": " ".join(map("=".join, versions.items()))}


def _find_current_versions(state: State, names: Iterable[str], rules: str) -> dict[str, str]:
    """Return the current version of each named input, or "" for one that is gone."""
    found = {name: state.find(*name.split("/")) for name in names if name != _RULES}
    return {name: d.version if d else "" for name, d in found.items()} | {_RULES: rules}


def store_recipe(draft: Draft, view: Scheme, recipe: Recipe, rulebook: Rulebook) -> None:
    """Store a view's recipe, with the current versions of its inputs."""
    node = NamedNode(f"{view.uri}#recipe")
    statements: list[Statement] = [
        (NamedNode(view.uri), KOS.recipe, node),
        (node, RDF.type, KOS.Recipe),
        (node, RDF.value, Literal(str(RecipeFile(view.id, recipe)))),
    ]
    names = [f"{KIND}/{id}" for id in (recipe.source, *recipe.other_schemes) if id != view.id]
    names += [f"{CATALOGUE}/{recipe.usage}"] if recipe.usage else []
    facts = _make_facts(_find_current_versions(draft, names, rulebook.version))
    draft.replace_graph(RECIPE, view.id, statements, derived_from=view.dataset.graph, facts=facts)


def store_amendments(
    draft: Draft, view: Scheme, amendments: Sequence[Amendment], as_derived: Mapping[str, str]
) -> None:
    """Replace a view's stored amendments, and the unamended form of each entry they change."""
    old = _read_stored(draft, view.id)
    # Most changes only add to the list, which may hold thousands. Then the rest is left alone.
    is_addition = (
        0 < len(old.amendments) < len(amendments)
        and old.amendments == list(amendments[: len(old.amendments)])
        and old.as_derived.items() <= as_derived.items()
    )
    kept = old if is_addition else _StoredAmendments([], {})
    numbered = list(enumerate(amendments, 1))[len(kept.amendments) :]
    statements = [s for at, made in numbered for s in made.statements(view.uri, at)]
    entries = {made.entry for made in amendments if not made.action.changes_frame}
    for entry in entries - kept.as_derived.keys():
        node = NamedNode(f"{view.uri}#derived-{sha1(entry.encode()).hexdigest()[:12]}")
        statements += [
            (node, RDF.type, KOS.DerivedEntry),
            (node, KOS.entryName, Literal(entry)),
            (node, RDF.value, Literal(as_derived[entry])),
        ]
    if is_addition:
        with draft.edit(AMENDMENTS, view.id) as stored:
            stored.add(statements)
            stored.entities = len(amendments)
    elif statements:
        graph = view.dataset.graph
        draft.replace_graph(
            AMENDMENTS, view.id, statements, entities=len(amendments), derived_from=graph
        )
    elif dataset := draft.find(AMENDMENTS, view.id):
        draft.drop(dataset)


@contextmanager
def keep_views_current(draft: Draft) -> Iterator[None]:
    """Keep views from turning stale during a change that leaves the content of graphs as it is.

    A change of base URL is one: it gives every graph a new version.
    """
    changed = {view.id: view.changes() for view in list_views(draft)}
    yield
    for id, names in changed.items():
        dataset = draft.dataset(RECIPE, id)
        then = _read_versions(dataset.facts)
        versions = _find_current_versions(draft, then, then[_RULES]) | {
            name: then[name] for name in names
        }
        draft.register(replace(dataset, facts=_make_facts(versions)))
