"""Working out the sources of graphs that were written before kos recorded them.

The registry tells only what each view's source is now. The history tells what it was then.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from kos.store.graphs import GraphInfo, TextSources
from kos.store.privacy.provenance import (
    AMENDMENTS,
    KINDS_WITHOUT_TEXT,
    SCHEME,
    find_inputs,
    read_private_ids,
)
from kos.store.state import State

# These match what older releases wrote, so they must not follow later changes of wording.
_LOAD = re.compile(r"Load the scheme (\S+)")
_REMOVE = re.compile(r"Remove the scheme (\S+)")
_DERIVE = re.compile(r"Derive (\S+) (?:again|from (\S+))")
_AMEND = re.compile(r"(?:Amend|(?:Withdraw|Confirm) the amendment \S+ of) (\S+)(?: at .*)?")
_BUILD = re.compile(r"Build the schedule (\S+) from (\S+)")


def recover_sources(
    state: State, actions: Sequence[str], withheld: Mapping[str, tuple[str, list[str]]]
) -> list[GraphInfo]:
    """Return each graph that lacks a record of its sources, with one. In doubt it names more.

    `actions` is the state's history, oldest first, and `withheld` is from its manifest.
    """
    prefix = state.addresses.mint("graph", SCHEME).value + "/"
    owners = {}
    for dataset in state.datasets():
        if dataset.text_sources.schemes or dataset.kind in KINDS_WITHOUT_TEXT:
            continue
        owner = dataset.graph if dataset.kind == SCHEME else dataset.derived_from
        if owner and owner.value.startswith(prefix):
            owners[dataset.kind, dataset.id] = owner.value.removeprefix(prefix)
    if not owners:
        return []

    replay = _Replay(state, _drop_undone(actions))
    recovered = []
    for (kind, id), owner_id in owners.items():
        dataset = state.dataset(kind, id)
        sources = replay.sources_of(owner_id)
        if kind != SCHEME:
            sources |= replay.recipes.get(owner_id, TextSources())
        if kind == AMENDMENTS:
            sources |= replay.amendments.get(id, TextSources())
        if kind == SCHEME and not dataset.derived_from and "alsoUses" not in dataset.facts:
            sources = _own_text(id)
        _, private_ids = withheld.get(f"{kind}/{id}", ("", []))
        sources |= TextSources(frozenset(private_ids))
        recovered.append(replace(dataset, text_sources=sources))
    return recovered


def _own_text(id: str) -> TextSources:
    return TextSources(frozenset([id]))


def _drop_undone(actions: Sequence[str]) -> list[str]:
    """Return the history without the undo steps and the changes that they took back."""
    standing: list[str] = []
    for action in actions:
        if not action.startswith("Undo: "):
            standing.append(action)
        elif standing:
            standing.pop()
    return standing


class _Replay:
    """Follows the text of each scheme through the history."""

    def __init__(self, state: State, actions: Sequence[str]) -> None:
        self._state, self._private = state, read_private_ids(state)
        self._schemes: dict[str, TextSources] = {}
        self._source_ids: dict[str, str] = {}
        self._no_longer_views: set[str] = set()
        #: These two stay behind when a scheme is loaded in a view's place.
        self.recipes: dict[str, TextSources] = {}
        self.amendments: dict[str, TextSources] = {}
        # The history is cut at its old end. For what is older, the registry is all there is.
        for dataset in state.datasets(SCHEME):
            self._schemes[dataset.id] = self._trace_registry(dataset)
            if dataset.derived_from:
                self._source_ids[dataset.id] = dataset.derived_from.value.rpartition("/")[2]
        for action in actions:
            self._apply(action)

    def sources_of(self, id: str) -> TextSources:
        """Return the sources that the scheme has at this point of the history."""
        return self._schemes.get(id, _own_text(id))

    def _trace_registry(self, dataset: GraphInfo) -> TextSources:
        """Return the sources of a scheme as far as the registry tells them."""
        ids, waiting = {dataset.id}, [dataset]
        while waiting:
            current = waiting.pop()
            waiting += [d for d in find_inputs(self._state, current) if d.id not in ids]
            ids.update(current.facts.get("alsoUses", "").split())
            if current.derived_from:
                ids.add(current.derived_from.value.rpartition("/")[2])
        return TextSources(frozenset(ids))

    def _apply(self, action: str) -> None:
        """Follow the text through one line of the history."""
        if found := _LOAD.fullmatch(action):
            self._replace(found[1], _own_text(found[1]))
            self._no_longer_views.add(found[1])
        elif found := _REMOVE.fullmatch(action):
            self._schemes.pop(found[1], None)
            self.amendments.pop(found[1], None)
        elif found := _DERIVE.fullmatch(action):
            id = found[1]
            if found[2]:
                self._source_ids[id] = found[2]
            if id in self._no_longer_views:
                self._no_longer_views.remove(id)
                self.amendments.pop(id, None)
            sources = self._trace_inputs(id)
            if id in self.amendments and self._state.find(AMENDMENTS, id):
                sources |= self.amendments[id]
            self._replace(id, sources)
            self.recipes[id] = sources
        elif found := _AMEND.fullmatch(action):
            # Keeping or dropping a class derives the view again.
            id = found[1]
            self._schemes[id] = self.sources_of(id) | self._trace_inputs(id)
            self.amendments[id] = self._schemes[id]
        elif found := _BUILD.fullmatch(action):
            # A schedule keeps some of the one that it replaces, but nothing of a view.
            id = found[1]
            was_view = id in self.recipes and id not in self._no_longer_views
            retained = _own_text(id) if was_view else self.sources_of(id)
            self._schemes[id] = retained | self.sources_of(found[2])
            self._no_longer_views.add(id)

    def _trace_inputs(self, id: str) -> TextSources:
        """Return the sources of a view that is derived now. Only its latest frame is known."""
        view = self._state.find(SCHEME, id)
        also_used = view.facts.get("alsoUses", "").split() if view else []
        sources = _own_text(id)
        for other in filter(None, (self._source_ids.get(id), *also_used)):
            sources |= self.sources_of(other)
        return sources

    def _replace(self, id: str, sources: TextSources) -> None:
        """Give a scheme new sources. If it is private, note that in all that hold its old text."""
        if id in self._private:
            for other, other_sources in self._schemes.items():
                if id in other_sources.schemes:
                    self._schemes[other] = other_sources | TextSources(replaced=frozenset([id]))
        self._schemes[id] = sources
