"""The review list: what the rules could not settle."""

from dataclasses import dataclass

from kos.schemes.scheme import Scheme
from kos.store import queries
from kos.store.memo import Memo

#: The kind of item that an amendment becomes when it can no longer be applied as it was made.
GROUND_CHANGED = "ground-changed"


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
    settled: bool

    def as_json(self) -> dict[str, str | int | None]:
        details: dict[str, str | int] = {"amendment": self.amendment} if self.amendment else {}
        if self.documents:
            details["documents"] = int(self.documents)
        return {"kind": self.kind, "class": self.number, "target": self.target, **details}


_LISTS: Memo[list[ReviewItem]] = Memo(16)


def review_list(view: Scheme, settled: bool = False) -> list[ReviewItem]:
    """The open items, or else those that editors have settled, in filing order."""
    items = _LISTS.get(view.dataset.version, lambda: _read(view))
    return [item for item in items if item.settled == settled]


def chosen(view: Scheme, items: list[ReviewItem], kind: str, under: str) -> list[ReviewItem]:
    """Those of one kind, and in or under one class of the view or its source. "" is any."""
    if under:
        scheme = view if view.by_notation(under) else view.source or view
        top = scheme.get(under)
        entries = {heading.slug for heading in (top, *scheme.descendants(top))}
        if (full := view.source) and (original := full.by_slug(top.slug)):
            entries.update(heading.slug for heading in full.descendants(original))
        items = [item for item in items if item.entry in entries]
    return [item for item in items if kind in ("", item.kind)]


def _read(view: Scheme) -> list[ReviewItem]:
    rows = view.state.engine.select(queries.prepared("views/review.rq", graph=view.dataset.graph))
    items = []
    for row in rows:
        uri, kind, number, entry, class_uri, target, documents, amendment, settled = (
            term and term.value for term in row
        )
        names = (uri or "", kind or "", number or "", entry or "")
        amendment = amendment and amendment.partition("#amendment-")[2]
        items.append(ReviewItem(*names, class_uri, target, documents, amendment, bool(settled)))
    return sorted(items, key=lambda i: (view.system.key(i.number), i.kind, i.target or "", i.uri))
