"""The review list: what the rules could not settle."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import itemgetter

from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.derived.cache import Cache

#: The kind of item that an amendment becomes when it can no longer be applied as it was made.
GROUND_CHANGED = "ground-changed"
#: The fact that names the version which a view had before amendments were written into it.
PATCHED_FROM = "patchedFrom"


@dataclass(frozen=True)
class ReviewItem:
    uri: str
    kind: str
    #: The number of the class that it concerns, which the view may lack.
    number: str
    #: As `Amendment.entry`.
    entry: str
    class_uri: str | None
    target: str | None
    #: How many a class has, where a catalogue proposes to keep or drop it.
    documents: str | None
    #: The ID of the amendment whose ground has changed.
    amendment: str | None

    def as_json(self) -> dict[str, str | int | None]:
        details: dict[str, str | int] = {"amendment": self.amendment} if self.amendment else {}
        if self.documents:
            details["documents"] = int(self.documents)
        return {"kind": self.kind, "class": self.number, "target": self.target, **details}


_DERIVED: Cache[list[tuple[tuple[str, ...], ReviewItem]]] = Cache(8)
_LISTS: Cache[dict[bool, list[ReviewItem]]] = Cache(16)


def list_review_items(view: Scheme, settled: bool = False) -> list[ReviewItem]:
    """The open items, or else those that editors have settled, in filing order."""
    return list(_LISTS.get([view.dataset], lambda: _lists(view))[settled])


def filter_items(view: Scheme, items: list[ReviewItem], kind: str, under: str) -> list[ReviewItem]:
    """Those of one kind, and in or under one class of the view or its source. "" is any."""
    if under:
        scheme = view if view.by_notation(under) else view.source or view
        top = scheme.get(under)
        entries = {heading.slug for heading in (top, *scheme.descendants(top))}
        if (full := view.source) and (original := full.by_slug(top.slug)):
            entries.update(heading.slug for heading in full.descendants(original))
        items = [item for item in items if item.entry in entries]
    return [item for item in items if kind in ("", item.kind)]


def _read(view: Scheme, query: str) -> Iterator[list[str | None]]:
    rows = view.state.engine.select(
        sparql_files.prepare_query(f"views/{query}", graph=view.dataset.graph)
    )
    return ([term and term.value for term in row] for row in rows)


def _items(view: Scheme, query: str) -> list[tuple[tuple[str, ...], ReviewItem]]:
    """In filing order, each with its key."""
    filed = []
    for uri, kind, number, entry, class_uri, target, documents, *held in _read(view, query):
        amendment = held[0].partition("#amendment-")[2] if held and held[0] else None
        names = (uri or "", kind or "", number or "", entry or "")
        item = ReviewItem(*names, class_uri, target, documents, amendment)
        filed.append(((view.system.key(item.number), item.kind, target or "", item.uri), item))
    return sorted(filed, key=itemgetter(0))


def _lists(view: Scheme) -> dict[bool, list[ReviewItem]]:
    """What the rules left is read once for each derivation, not after each amendment."""
    version = view.dataset.facts.get(PATCHED_FROM, view.dataset.version)
    as_derived = replace(view.dataset, version=version)
    derived = _DERIVED.get([as_derived], lambda: _items(view, "review.rq"), view.uri)
    settled = {uri for (uri,) in _read(view, "settled.rq")}
    lists: dict[bool, list[ReviewItem]] = {False: [], True: []}
    for _, item in heapq.merge(derived, _items(view, "held.rq"), key=itemgetter(0)):
        lists[item.uri in settled].append(item)
    return lists
