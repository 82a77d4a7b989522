"""Puts documents in shelf order with their marks, and writes the order as a shelf list."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from kos.catalogue.catalogue import Catalogue
from kos.formats.tables.headers import join_values
from kos.progress import Report
from kos.shelving.document_set import DocumentSet
from kos.shelving.marks import fill_marks
from kos.shelving.options import Plan
from kos.shelving.quality import Quality
from kos.store.draft import batches

_HEADER = ("shelf_mark", "id", "title", "creator", "year", "classmarks", "subjects")
_BATCH = 2_000


class ShelfPlace(NamedTuple):
    """A shelf mark with the document that has it."""

    mark: str
    #: The document's id.
    id: str


@dataclass(frozen=True)
class Arrangement:
    """An order with its marks and quality. Unlike a `Shelf`, it is not stored."""

    plan: Plan
    places: list[ShelfPlace]
    quality: Quality

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[ShelfPlace]:
        return iter(self.places)

    def position(self, id: str) -> int | None:
        """Return a document's position from the left, or None if it is not in the order."""
        return next((n for n, place in enumerate(self.places) if place.id == id), None)

    def stretch(self, start: int, length: int) -> list[ShelfPlace]:
        """Return up to `length` places, beginning at the position `start`."""
        return self.places[start : start + length]

    def as_json(self) -> dict[str, Any]:
        """Return the ids and marks in order, with the quality and the plan."""
        return {
            "order": [place.id for place in self.places],
            "marks": [place.mark for place in self.places],
            **self.quality.as_json(),
            **self.plan.as_json(),
        }


def arrange(documents: DocumentSet, plan: Plan, report: Report) -> Arrangement:
    """Order documents by a plan, and give each a new mark."""
    report.stage("Ordering")
    order = documents.order(plan)
    warn_of_unplaced(documents, plan, report)
    ids = (documents.records[row].id for row in order.tolist())
    places = list(map(ShelfPlace, fill_marks([None] * len(order)), ids))
    return Arrangement(plan, places, documents.measure(order, plan))


def warn_of_unplaced(documents: DocumentSet, plan: Plan, report: Report) -> None:
    """Warn of each document that gives the plan nothing to go by, and if all are alike."""
    if plan.method.is_classification:
        warning = f"A document has no classmark in {plan.method.upper()}, and stands at the end"
    else:
        warning = (
            f"A document has nothing to be compared by ({plan.features}), so its place is arbitrary"
        )
    for record in documents.unplaced(plan):
        report.warn(warning, record.id)
    if len(documents) > 1 and not (documents.profiles(plan.features).counts < len(documents)).any():
        report.warn(
            "No feature tells the documents apart, so Q is 0. Compare them by other features"
        )


def make_shelf_list(
    catalogue: Catalogue, places: Iterable[ShelfPlace]
) -> Iterator[tuple[object, ...]]:
    """Yield a header, then a row for each place whose document the catalogue still has."""
    yield _HEADER
    for batch in batches(places, _BATCH):
        marks = {place.id: place.mark for place in batch}
        for record in catalogue.by_ids(marks):
            details = record.details
            yield (
                *(marks[record.id], record.id, details.title, details.creator, details.year),
                join_values(assigned.classmark.normal for assigned in record.classmarks.assigned),
                join_values(dict.fromkeys(subject.whole for subject in details.subjects)),
            )
