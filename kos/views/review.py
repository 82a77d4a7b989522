"""Reads a view's review list, which holds what the rules left for an editor to decide."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import itemgetter

from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.derived.cache import Cache

#: The kind of review item that stands for a suspended amendment. See `Amendment.ground`.
SUSPENDED = "ground-changed"
#: The key in `GraphInfo.facts` for the version that a view had before it was amended.
PATCHED_FROM = "patchedFrom"


@dataclass(frozen=True)
class ReviewItem:
    """One question for an editor about one entry of a view."""

    uri: str
    kind: str
    #: The number of the class that it concerns, which the view may lack.
    number: str
    #: The name of the entry, as in `Amendment.entry`.
    entry: str
    class_uri: str | None
    target: str | None
    #: How many documents the class has, if a catalogue proposes to keep or drop it.
    documents: str | None
    #: The ID of the suspended amendment, if the item stands for one.
    amendment: str | None

    def as_json(self) -> dict[str, str | int | None]:
        """Return the item as `kos view review --json` prints it."""
        details: dict[str, str | int] = {"amendment": self.amendment} if self.amendment else {}
        if self.documents:
            details["documents"] = int(self.documents)
        return {"kind": self.kind, "class": self.number, "target": self.target, **details}


_DERIVED: Cache[list[tuple[tuple[str, ...], ReviewItem]]] = Cache(8)
_LISTS: Cache[dict[bool, list[ReviewItem]]] = Cache(16)


def list_review_items(view: Scheme, settled: bool = False) -> list[ReviewItem]:
    """Return a view's open items in filing order, or with `settled` the settled ones."""
    return list(_LISTS.get([view.dataset], lambda: _read_lists(view))[settled])


def filter_items(view: Scheme, items: list[ReviewItem], kind: str, under: str) -> list[ReviewItem]:
    """Return the items of one kind that are in or under one class of the view or its source.

    An empty `kind` or `under` allows any.
    """
    if under:
        scheme = view if view.by_notation(under) else view.source or view
        top = scheme.get(under)
        entries = {heading.slug for heading in (top, *scheme.descendants(top))}
        if (full := view.source) and (original := full.by_slug(top.slug)):
            entries.update(heading.slug for heading in full.descendants(original))
        items = [item for item in items if item.entry in entries]
    return [item for item in items if kind in ("", item.kind)]


def _select(view: Scheme, query: str) -> Iterator[list[str | None]]:
    rows = view.state.engine.select(
        sparql_files.prepare_query(f"views/{query}", graph=view.dataset.graph)
    )
    return ([term and term.value for term in row] for row in rows)


def _read_items(view: Scheme, query: str) -> list[tuple[tuple[str, ...], ReviewItem]]:
    """Return the items that a query finds, in filing order, each after its sort key."""
    filed = []
    for uri, kind, number, entry, class_uri, target, documents, *suspended in _select(view, query):
        amendment = suspended[0].partition("#amendment-")[2] if suspended and suspended[0] else None
        names = (uri or "", kind or "", number or "", entry or "")
        item = ReviewItem(*names, class_uri, target, documents, amendment)
        filed.append(((view.system.key(item.number), item.kind, target or "", item.uri), item))
    return sorted(filed, key=itemgetter(0))


def _read_lists(view: Scheme) -> dict[bool, list[ReviewItem]]:
    """Return the open items under False and the settled ones under True.

    The items that the rules made are read once for each derivation, not after each amendment.
    """
    version = view.dataset.facts.get(PATCHED_FROM, view.dataset.version)
    as_derived = replace(view.dataset, version=version)
    derived = _DERIVED.get([as_derived], lambda: _read_items(view, "review.rq"), view.uri)
    settled = {uri for (uri,) in _select(view, "settled.rq")}
    lists: dict[bool, list[ReviewItem]] = {False: [], True: []}
    for _, item in heapq.merge(derived, _read_items(view, "suspended.rq"), key=itemgetter(0)):
        lists[item.uri in settled].append(item)
    return lists
