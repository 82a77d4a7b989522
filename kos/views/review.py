"""Reads a view's review list, which holds what the rules left for an editor to decide."""

import heapq
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from hashlib import sha1
from operator import itemgetter

from kos.errors import KosError
from kos.notation import ddc
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.derived.cache import Cache
from kos.views.rules.note_text import without_cut

#: The kind of review item that stands for a suspended amendment. See `Amendment.ground`.
SUSPENDED = "ground-changed"
#: The kinds of item that the standard rules make. An installation's own rules may make others.
KINDS = (
    *("verify-segmentation", "built-number", "unconvertible", "same-hierarchy", "frame-missing"),
    *("manual-note", "dropped-number", "lost-note", "table-3", "usage-keep", "usage-drop"),
)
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


@dataclass(frozen=True)
class ItemFilter:
    """A choice among a view's review items. An empty field allows any."""

    kind: str = ""
    #: The number of a class of the view or its source, which the items are in or under.
    under: str = ""
    #: The items' target, with or without the digits after its slash.
    target: str = ""


def filter_items(view: Scheme, items: list[ReviewItem], chosen: ItemFilter) -> list[ReviewItem]:
    """Return the items that a filter chooses."""
    if chosen.target:
        items = [i for i in items if chosen.target in (i.target, shorten_target(view, i))]
    if under := chosen.under:
        scheme = view if view.by_notation(under) else view.source or view
        top = scheme.get(under)
        entries = {heading.slug for heading in (top, *scheme.descendants(top))}
        if (full := view.source) and (original := full.by_slug(top.slug)):
            entries.update(heading.slug for heading in full.descendants(original))
        items = [item for item in items if item.entry in entries]
    return [item for item in items if chosen.kind in ("", item.kind)]


def spell_target(item: ReviewItem) -> str:
    """Return an item's target in full, such as 762.1 for ".1" in a note of 762, or else ""."""
    target = item.target or ""
    return item.number.partition(".")[0] + target if re.match(r"\.[0-9]", target) else target


def shorten_target(view: Scheme, item: ReviewItem) -> str:
    """Return the target that an item has once it is accepted, or "" if it has none."""
    return without_cut(spell_target(item)) if view.system is ddc.SYSTEM else spell_target(item)


def group_by_target(view: Scheme, items: list[ReviewItem]) -> list[tuple[str, list[ReviewItem]]]:
    """Return the items of each kind and target, after that target, with the largest group first."""
    groups: dict[tuple[str, str], list[ReviewItem]] = {}
    for item in items:
        groups.setdefault((item.kind, shorten_target(view, item)), []).append(item)
    order = sorted(groups, key=lambda key: (-len(groups[key]), view.system.key(key[1]), key))
    return [(target, groups[kind, target]) for kind, target in order]


def list_acceptable(view: Scheme, chosen: ItemFilter) -> list[ReviewItem]:
    """Return the open items that a filter chooses, without the suspended amendments."""
    if chosen.kind == SUSPENDED:
        raise KosError("A suspended amendment is not accepted. Confirm or withdraw each one")
    items = list_review_items(view)
    kinds = {*KINDS, *(item.kind for item in (*items, *list_review_items(view, settled=True)))}
    if chosen.kind and chosen.kind not in kinds:
        listed = ", ".join(sorted(kinds - {SUSPENDED}))
        raise KosError(f"There is no kind of item {chosen.kind!r}. Choose from: {listed}")
    return [item for item in filter_items(view, items, chosen) if not item.amendment]


def compute_list_revision(view: Scheme, items: list[ReviewItem]) -> str:
    """Return a short hash that changes with a list of items, and when the view is derived again."""
    uris = " ".join(item.uri for item in items)
    return sha1(f"{_get_derived_version(view)} {uris}".encode()).hexdigest()[:12]


def _get_derived_version(view: Scheme) -> str:
    return view.dataset.facts.get(PATCHED_FROM, view.dataset.version)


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
    as_derived = replace(view.dataset, version=_get_derived_version(view))
    derived = _DERIVED.get([as_derived], lambda: _read_items(view, "review.rq"), view.uri)
    settled = {uri for (uri,) in _select(view, "settled.rq")}
    lists: dict[bool, list[ReviewItem]] = {False: [], True: []}
    for _, item in heapq.merge(derived, _read_items(view, "suspended.rq"), key=itemgetter(0)):
        lists[item.uri in settled].append(item)
    return lists
