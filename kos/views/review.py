"""The review list: what the rules could not settle."""

from dataclasses import dataclass

from kos.schemes.scheme import Scheme
from kos.store import queries


@dataclass(frozen=True)
class ReviewItem:
    uri: str
    kind: str
    #: The number of the class whose entry it concerns, or the number that the frame names.
    number: str
    class_uri: str | None
    target: str | None

    def as_json(self) -> dict[str, str | None]:
        return {"kind": self.kind, "class": self.number, "target": self.target}


def review_list(view: Scheme) -> list[ReviewItem]:
    """In filing order."""
    rows = view.state.engine.select(queries.prepared("views/review.rq", graph=view.dataset.graph))
    items = [
        ReviewItem(uri or "", kind or "", number or "", class_uri, target)
        for uri, kind, number, class_uri, target in ([t and t.value for t in row] for row in rows)
    ]
    return sorted(
        items, key=lambda item: (view.system.key(item.number), item.kind, item.target or "")
    )
